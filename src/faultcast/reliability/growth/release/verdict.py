"""The release decision, and the reason for it."""

from dataclasses import dataclass
from typing import Literal

from faultcast.errors import listed
from faultcast.messages import N_, tr, tr_plural
from faultcast.reliability.growth.history import MIN_FAILURES, History
from faultcast.reliability.growth.release.backlog import Backlog
from faultcast.reliability.growth.release.targets import Target, TargetOutlook
from faultcast.reliability.growth.trend import Trend
from faultcast.reliability.growth.units import percent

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
]

_HEADINGS = {
    "release": N_("Release"),
    "keep testing": N_("Keep testing"),
    "inconclusive": N_("Inconclusive"),
    "open_blockers": N_("Not yet"),
    "unsupportable_target": N_("Target out of reach"),
}
_BLOCKERS_NAMED = 8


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
) -> Verdict:
    if history.has_note("unknown_types"):
        reason = tr(
            "the export does not tell bugs from other work. Export its types or labels or, if "
            "every report is a bug, pass --type all."
        )
        return Verdict("inconclusive", reason, "unknown_types")
    if backlog and backlog.blockers and not target.allow_open:
        return Verdict("keep testing", _blockers_reason(backlog), "open_blockers")
    if history.has_note("partial_export"):
        reason = tr("the export lacks some of the tracker's reports. Download all of them.")
        return Verdict("inconclusive", reason, "partial_export")
    return trend_verdict(history, trend, target, prospect)


def trend_verdict(
    history: History, trend: Trend, target: Target, prospect: TargetOutlook | None
) -> Verdict:
    """Return the verdict on the failures alone, whatever is still open."""
    if history.failures < MIN_FAILURES:
        reason = tr(
            "there are too few failures to judge by: {count:g}, where {needed} are needed.",
            count=history.failures,
            needed=MIN_FAILURES,
        )
        return Verdict("inconclusive", reason, "too_few_failures")
    if not target:
        reason = tr(
            "no target was given. Set --target-intensity, --target-faults, or "
            "--target-reliability with --mission."
        )
        if not trend.growth:
            reason = tr("failures are not clearly thinning out, and {reason}", reason=reason)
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
    if not trend.growth or prospect is None:
        reason = tr(
            "failures are not clearly thinning out, so nothing yet shows that {target}.",
            target=wanted,
        )
        return Verdict("keep testing", reason, "no_growth")
    words = {"chance": percent(prospect.chance), "target": wanted, "asked": asked}
    if prospect.chance >= target.confidence:
        reason = tr("it is {chance} sure that {target} ({asked} was asked for).", **words)
        return Verdict("release", reason, "target_met")
    reason = tr("the chance that {target} is {chance}, and {asked} was asked for.", **words)
    return Verdict("keep testing", reason, "target_not_met")


def _blockers_reason(backlog: Backlog) -> str:
    by_level: dict[str, list[str]] = {}
    for bug in backlog.blockers:
        name = f"#{bug.id}" if bug.id.isdecimal() else bug.id or bug.title or str(bug.created)
        by_level.setdefault(bug.blocking or "", []).append(name)
    limit = max(_BLOCKERS_NAMED // len(by_level), 2)
    groups = [
        f"{len(names):,} {level} ({listed(names, limit)})"
        for level, names in sorted(by_level.items())
    ]
    return tr_plural(
        "{count:,} bug that blocks a release is still open: {bugs}.",
        "{count:,} bugs that block a release are still open: {bugs}.",
        len(backlog.blockers),
        bugs=listed(groups, _BLOCKERS_NAMED),
    )
