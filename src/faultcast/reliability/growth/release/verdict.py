"""The release decision, and the reason for it."""

from dataclasses import dataclass
from typing import Literal

from faultcast.errors import listed
from faultcast.messages import N_, tr, tr_plural
from faultcast.reliability.growth.bugs import named_by_level
from faultcast.reliability.growth.history import MIN_FAILURES, History
from faultcast.reliability.growth.release.backlog import Backlog
from faultcast.reliability.growth.release.targets import Target, TargetOutlook
from faultcast.reliability.growth.trend import Trend
from faultcast.reliability.growth.units import percent, time_text

Outcome = Literal["release", "keep testing", "inconclusive"]
Cause = Literal[
    "target_met",
    "target_not_met",
    "open_blockers",
    "no_growth",
    "unsupportable_target",
    "no_target",
    "too_few_failures",
    "unknown_types",
    "partial_export",
    "assumption",
    "short_history",
    "failing_tests",
    "open_backlog",
    "no_estimate",
    "poor_fit",
    "models_disagree",
    "insufficient_testing",
    "unknown_sufficiency",
]

WAITING = ("open_blockers", "failing_tests", "open_backlog")
"""The causes that closing bugs would remove."""

_HEADINGS = {
    "release": N_("Release"),
    "keep testing": N_("Keep testing"),
    "inconclusive": N_("Inconclusive"),
    **dict.fromkeys(WAITING, N_("Not yet")),
    "unsupportable_target": N_("Target out of reach"),
}
# From benchmarks/growth_evidence.py. Shorter real histories were wrong twice as often as they
# claimed, so they must leave a fraction of the risk that the confidence allows.
MIN_INTERVALS, MIN_DAYS = 5, 21
SHORT_INTERVALS, _SHORT_RISK = 12, 0.25


@dataclass(frozen=True)
class Verdict:
    """The decision. `reason` is for people, and `cause` is the same for programs."""

    outcome: Outcome
    reason: str
    cause: Cause = "target_not_met"

    @property
    def heading(self) -> str:
        return tr(_HEADINGS.get(self.cause) or _HEADINGS[self.outcome])

    @property
    def text(self) -> str:
        return f"{self.heading}: {self.reason}"


def verdict_of(
    history: History,
    trend: Trend,
    target: Target,
    prospect: TargetOutlook | None,
    backlog: Backlog | None = None,
    objection: Verdict | None = None,
) -> Verdict:
    """Return the verdict on a history as it was read. `judged` checks it against the guesses.

    An `objection` replaces a release, and explains a `prospect` that is missing in spite of growth.
    """
    if history.has_note("unknown_types"):
        reason = tr(
            "the export does not tell bugs from other work. Export its types or labels or, if "
            "every report is a bug, pass --type all."
        )
        return Verdict("inconclusive", reason, "unknown_types")
    if backlog and backlog.to_close(target) > 0:
        return _backlog_verdict(backlog, target)
    if history.has_note("partial_export"):
        reason = tr("the export lacks some of the tracker's reports. Download all of them.")
        return Verdict("inconclusive", reason, "partial_export")
    return trend_verdict(history, trend, target, prospect, objection)


def trend_verdict(
    history: History,
    trend: Trend,
    target: Target,
    prospect: TargetOutlook | None,
    objection: Verdict | None = None,
) -> Verdict:
    """Return the verdict on the failures alone, whatever is still open."""
    if history.failures < MIN_FAILURES:
        reason = tr(
            "there are too few failures to judge by: {count:g}, where {needed} are needed.",
            count=history.failures,
            needed=MIN_FAILURES,
        )
        return Verdict("inconclusive", reason, "too_few_failures")
    finding = (
        tr("the rate of failures is rising")
        if trend.rising
        else tr("failures are not clearly thinning out")
    )
    if not target:
        reason = tr(
            "no target was given. Set --target-intensity, --target-faults, or "
            "--target-reliability with --mission."
        )
        if not trend.growth:
            reason = tr("{finding}, and {reason}", finding=finding, reason=reason)
        return Verdict("inconclusive", reason, "no_target")
    wanted = target.clause(history.clock, of_bugs=history.tracker is not None)
    asked = f"{100 * target.confidence:g}%"
    if not target.is_supportable:
        reason = tr(
            "no amount of testing can make it {asked} sure that {target}, because a few rare "
            "faults leave no trace. Set --target-faults to {fewest} or more, or use "
            "--target-intensity.",
            asked=asked,
            target=wanted,
            fewest=target.fewest_faults,
        )
        is_likely = trend.growth and prospect is not None and prospect.chance >= 0.5
        outcome: Outcome = "inconclusive" if is_likely else "keep testing"
        return Verdict(outcome, reason, "unsupportable_target")
    if trend.growth and prospect is None and objection:
        return objection
    if not trend.growth or prospect is None:
        reason = tr(
            "{finding}, so nothing yet shows that {target}.",
            finding=finding,
            target=wanted,
        )
        return Verdict("keep testing", reason, "no_growth")
    words = {"chance": percent(prospect.chance), "target": wanted, "asked": asked}
    if prospect.chance >= target.confidence:
        if short := shortness(history, target, prospect.chance):
            return Verdict("inconclusive", short, "short_history")
        reason = tr("it is {chance} sure that {target} ({asked} was asked for).", **words)
        return objection or Verdict("release", reason, "target_met")
    reason = tr("the chance that {target} is {chance}, and {asked} was asked for.", **words)
    return Verdict("keep testing", reason, "target_not_met")


def _backlog_verdict(backlog: Backlog, target: Target) -> Verdict:
    if backlog.blockers and not target.allow_open:
        reason = tr_plural(
            "{count:,} bug that blocks a release is still open: {bugs}.",
            "{count:,} bugs that block a release are still open: {bugs}.",
            len(backlog.blockers),
            bugs=named_by_level(backlog.blockers),
        )
        return Verdict("keep testing", reason, "open_blockers")
    if backlog.failing_tests and not target.allow_open:
        reason = tr_plural(
            "{count:,} test failed in the latest run: {tests}.",
            "{count:,} tests failed in the latest run: {tests}.",
            len(backlog.failing_tests),
            tests=listed(backlog.failing_tests, 5),
        )
        return Verdict("keep testing", reason, "failing_tests")
    reason = tr(
        "more bugs are open than --max-open allows: {count:,.0f}, against {limit:,.0f}.",
        count=backlog.open,
        limit=target.max_open,
    )
    return Verdict("keep testing", reason, "open_backlog")


def shortness(history: History, target: Target, chance: float) -> str | None:
    """Say why a history is too short for a release, which it would otherwise earn."""
    if history.exact:
        return None
    intervals, least = len(history.times), None
    if history.clock.first_day and history.span < MIN_DAYS:
        least = tr("it covers {time}", time=time_text(history.span, history.clock))
    if intervals < MIN_INTERVALS:
        least = tr_plural("it has {count} interval", "it has {count} intervals", intervals)
    if least:
        return tr(
            "the history is too short to support a release: {length}. It needs {intervals} "
            "intervals or more and, on a calendar, {days} days.",
            length=least,
            intervals=MIN_INTERVALS,
            days=MIN_DAYS,
        )
    needed = 1 - (1 - target.confidence) * _SHORT_RISK
    # A target on faults has its own margin, in the allowance for rare faults.
    is_on_rate = target.intensity is not None or target.reliability is not None
    if is_on_rate and intervals < SHORT_INTERVALS and chance < needed:
        return tr(
            "it is {chance} sure that the target is met, but a history of under {intervals} "
            "intervals often misleads, and must be {needed:g}% sure.",
            chance=percent(chance),
            intervals=SHORT_INTERVALS,
            needed=100 * needed,
        )
    return None
