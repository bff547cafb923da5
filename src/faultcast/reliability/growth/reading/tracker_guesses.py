"""What is guessed in reading a tracker's export, and what each other guess would make of it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import or_

import numpy as np

from faultcast.errors import quoted
from faultcast.messages import N_, tr
from faultcast.reliability.growth.assumptions import Assumption, Guess, Kind, with_alternatives
from faultcast.reliability.growth.bugs import Bug, named_by_level
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.reading.count_guesses import future_guess
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.tracker import DatedReports
from faultcast.reliability.growth.trend import chance_of_silence
from faultcast.tables.dates import may_be_half_swapped
from faultcast.trackers.completeness import sign_of_missing_reports
from faultcast.trackers.selection import NO_VALUE, value_text, with_counts

Reasons = frozenset[str]
"""The reasons for which doubtful reports are counted after all."""

# This sign counts only beside another, so it can be a weak one.
_SUDDEN_SILENCE = 0.05
# For each reason to leave a report out: what is assumed, the alternative and the remedy.
_LEFT_OUT: dict[Kind, tuple[str, str, str]] = {
    "type": (
        N_("the reports left out by type or label ({values}) are no bugs"),
        N_("they are bugs"),
        N_("Say which types or labels are bugs with --type."),
    ),
    "version": (
        N_("the bugs left out by version ({values}) belong to other releases"),
        N_("they belong to this one"),
        N_("Fill in the version that each affects, or add theirs to --in-version."),
    ),
    "component": (
        N_("the bugs left out by component ({values}) belong to other components"),
        N_("they belong to this one"),
        N_("Fill in their components."),
    ),
}


def tracker_history(
    reports: DatedReports,
    chosen: np.ndarray,
    options: HistoryOptions,
    bounded: Callable[[History], History],
) -> History:
    """Return the history of the chosen reports, with its assumptions."""
    guesses = _left_out(reports, chosen)
    history = with_alternatives(
        Reasons(), guesses, lambda reasons: bounded(reports.history(chosen, reasons))
    )
    assumptions = [
        *_blockers(reports, chosen, history),
        *_whole(reports, options, history),
        *_dates(reports, options, history),
    ]
    return replace(history, assumptions=(*assumptions, *history.assumptions))


def _left_out(reports: DatedReports, chosen: np.ndarray) -> list[Guess[Reasons]]:
    selection = reports.selection
    guesses: list[Guess[Reasons]] = []
    candidates = chosen & reports.counted(Reasons(selection.doubtful))
    for reason, (assumed, alternative, remedy) in _LEFT_OUT.items():
        rule = selection.rules[reason]
        if sizes := rule.counts(candidates & rule.where()):
            values = with_counts({str(name): count for name, count in sizes.most_common()}, 4)
            assumption = Assumption(reason, tr(assumed, values=values), tr(alternative), tr(remedy))
            guesses.append(Guess(assumption, partial(or_, Reasons([reason]))))
    return guesses


def _blockers(reports: DatedReports, chosen: np.ndarray, history: History) -> list[Assumption]:
    """Doubt the items that would block if their level, or their state, were the worse one."""
    tracker, levels, states = history.tracker, reports.levels, reports.selection.reports.is_open
    assert tracker
    rows = chosen & reports.selection.could_block
    may_be_open = states.where(lambda flag: flag is not False)
    if tracker.cutoff:
        may_be_open |= reports.resolved > tracker.cutoff.toordinal()

    def blocked_by(bugs: list[Bug]) -> tuple[History, tuple[Bug, ...]]:
        blockers = tuple(replace(tracker, bugs=tuple(bugs)).known())
        return replace(history, tracker=replace(tracker, bugs=blockers), assumptions=()), blockers

    assumptions = []
    unrated = np.flatnonzero(
        rows & may_be_open & states.where(lambda flag: flag is not None) & levels.unknown.where()
    )
    pairs = zip(reports.bugs(unrated), levels.unknown.at(unrated), strict=True)
    other, bugs = blocked_by([bug._replace(blocking=value_text(str(own))) for bug, own in pairs])
    if bugs:
        commonest = Counter(bug.blocking for bug in bugs).most_common(1)[0][0]
        assumed = tr(
            "the open items whose level is not understood do not block it: {bugs}",
            bugs=named_by_level(bugs),
        )
        remedy = tr("Give them a severity or, if none of them blocks, pass --blocking none.")
        if commonest != value_text(NO_VALUE):
            remedy = tr(
                "Name the levels that block, as in --blocking {level}, or pass --blocking none.",
                level=quoted(commonest),
            )
        assumptions.append(Assumption("severity", assumed, tr("they do"), remedy, other))
    stateless = np.flatnonzero(
        rows & states.where(lambda flag: flag is None) & levels.blocking.where()
    )
    other, bugs = blocked_by([bug._replace(is_open=True) for bug in reports.bugs(stateless)])
    if bugs:
        assumed = tr(
            "the blockers that have no state are closed: {bugs}", bugs=named_by_level(bugs)
        )
        remedy = tr("Export each report's status, or pass --allow-open.")
        assumptions.append(Assumption("state", assumed, tr("they are open"), remedy, other))
    return assumptions


def _whole(reports: DatedReports, options: HistoryOptions, history: History) -> list[Assumption]:
    if options.whole_export:
        return []
    stops_suddenly = chance_of_silence(history) < _SUDDEN_SILENCE
    if (sign := sign_of_missing_reports(reports.selection, stops_suddenly)) is None:
        return []
    remedy = tr("Export every report, or confirm this export with --whole-export.")
    return [Assumption("whole", tr("the export is whole"), sign, remedy)]


def _dates(reports: DatedReports, options: HistoryOptions, history: History) -> list[Assumption]:
    guesses = future_guess(history.has_note("future_failures"), options)
    assumptions = [guess.assumption for guess in guesses]
    table = reports.selection.fields.table
    if options.day_first is None and may_be_half_swapped(table, reports.column, reports.created):
        assumption = Assumption(
            "date_order",
            tr(
                "the dates in {column} are right, though spelled in two ways",
                column=quoted(reports.column),
            ),
            tr("a spreadsheet swapped day and month in those that it converted"),
            tr("Use the tracker's own file, or confirm them with --day-first or --month-first."),
        )
        assumptions.append(assumption)
    return assumptions
