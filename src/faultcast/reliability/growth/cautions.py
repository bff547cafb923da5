"""Warnings that should stand beside a verdict."""

from typing import TYPE_CHECKING

from faultcast.errors import listed
from faultcast.messages import N_, is_warning, tr
from faultcast.reliability.growth.forecast.backtest import CLEARLY_LOWER_ERROR, COMBINED, NAIVE
from faultcast.reliability.growth.forecast.model_averaging import futures_of
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.release.judgement import Check
from faultcast.reliability.growth.units import rate_text

if TYPE_CHECKING:
    from faultcast.reliability.growth.analysis import Growth

_CONTRADICTION_LEVEL = 0.05
# For each kind of assumption, the kinds of the reader's warnings about it.
_NOTES = {
    "type": ("doubtful_types", "unclassified_reports"),
    "layout": ("rising_counts",),
    "effort": ("varying_effort",),
    "missing_rows": ("missing_rows",),
    "order": ("no_times",),
}


def warnings_of(growth: "Growth") -> list[str]:
    history, target, backlog = growth.history, growth.target, growth.backlog
    prefix = tr("Warning: {text}", text="")
    doubts = [check for check in growth.checks if changes_the_verdict(check, growth)]
    # A reader's warning is not repeated where the check of its guess has more to say.
    tried = growth.checks if growth.verdict.outcome == "release" else doubts
    answered = {"unknown_types"}.union(*(_NOTES.get(own.assumption.kind, ()) for own in tried))
    texts = [
        note.removeprefix(prefix)
        for note in history.notes
        if is_warning(note) and getattr(note, "kind", None) not in answered
    ]
    texts += [check.full_text for check in doubts if check.text not in growth.verdict.reason]
    if growth.model:
        said = growth.verdict.reason
        texts += [doubt for doubt in growth.model.doubts if doubt.rstrip(".") not in said]
    if history.tests and history.tests.not_rerun:
        texts.append(
            tr(
                "Some tests failed and were not run again ({count:,}): {tests}.",
                count=len(history.tests.not_rerun),
                tests=listed(history.tests.not_rerun, 4),
            )
        )
    texts += [growth.contradiction] if growth.contradiction else []
    if growth.prior and growth.answers.faults_left and not growth.trend.growth:
        texts.append(tr("With no growth to go by, the faults left rest on the scores alone."))
    if growth.verdict.outcome == "release" and history.tracker and not target.allow_open:
        if backlog is None:
            texts.append(tr("The export does not say which bugs are open. Check for blockers."))
        elif backlog.open and not backlog.has_severity:
            texts.append(tr("The export gives no severities. Check the open bugs for blockers."))
        elif unrated := backlog.by_level.get(""):
            template = N_("Some open bugs have no severity ({count:,}). Check them for blockers.")
            texts.append(tr(template, count=unrated))
    early = float(history.found_by(history.span / 4)) / (history.span / 4)
    if target.intensity and target.intensity >= early > 0:
        texts.append(
            tr(
                "Even the first quarter of testing met the target, at {rate}. Check the target's "
                "unit.",
                rate=rate_text(early, history.clock, target.per),
            )
        )
    errors, trials = growth.backtest.errors, len(growth.backtest.trials)
    if errors and not growth.model and errors[COMBINED] > errors[NAIVE] + CLEARLY_LOWER_ERROR:
        texts.append(
            tr("Earlier in this history, repeating the last stretch was the better forecast.")
        )
    if growth.backtest.covered <= trials - 2:
        texts.append(
            tr(
                "This history changes its pace, so take the ranges as too narrow. Tried on its "
                "own past, they held only {covered} times in {trials}.",
                covered=growth.backtest.covered,
                trials=trials,
            )
        )
    return texts


def changes_the_verdict(check: Check, growth: "Growth") -> bool:
    """Whether a guess must be pointed out: its alternative is unknown, or decides otherwise."""
    if check.verdict is None or check.assumption.kind in ("severity", "state"):
        return not check.allows_release
    if growth.verdict.cause in ("assumption", "partial_export", "short_history"):
        return not check.allows_release
    return check.allows_release != (growth.verdict.outcome == "release")


def contradiction(history: History, prior: Prior, seed: int = 0) -> str | None:
    """Return a warning if the total that the history alone points to is in a tail of the prior."""
    under = prior.chance_under(prior.totals_in(history, futures_of(history, seed=seed))).mean()
    if _CONTRADICTION_LEVEL <= under <= 1 - _CONTRADICTION_LEVEL:
        return None
    return tr(
        "The history contradicts the scores. They predict {predicted:,.1f} faults; {found:,.10g} "
        "have been found, and the history alone points to {direction} in all. Check that both "
        "speak of the same code and date (--scores-at).",
        predicted=prior.faults,
        found=prior.seen_in(history),
        direction=tr("far more") if under > 0.5 else tr("far fewer"),
    )
