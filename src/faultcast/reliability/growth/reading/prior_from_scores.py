"""Defect scores as a prior, with their date and window put on a history's own clock."""

from math import inf

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.faults import TOTAL_SPREAD
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.history import Clock, History
from faultcast.reliability.growth.reading.cells import amounts
from faultcast.reliability.growth.reading.options import Moment
from faultcast.reliability.growth.reading.time_arguments import reading_of
from faultcast.reliability.growth.units import unit_text
from faultcast.reliability.scores import read_scores
from faultcast.tables.provenance import AS_OF, WINDOW_DAYS
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.table import Table

_FIXES = "expected_fixes"
_DAYS_IN = {"days": 1, "weeks": 7, "months": 30.4375}


def read_prior(
    scores: TableSource,
    history: History,
    *,
    at: Moment | None = None,
    window: float | None = None,
    spread: float = TOTAL_SPREAD,
    day_first: bool | None = None,
) -> Prior:
    """Read defect scores as a prior on the faults in a history.

    Parameters
    ----------
    scores : path, pandas.DataFrame or Table
        Scores as `faultcast score --out` writes them.
    history : History
        The history on whose clock the prior is placed.
    at : float, str or date, optional
        The time of the scored code. The default is as the scores state, or else the start.
    window : float, optional
        For how long the scores hold. The default is as they state, or else for ever.
    spread : float
        Nine times in ten, the truth is within this factor of the scores' total.
    day_first : bool, optional
        Whether 01/02/2024 is in February.

    Examples
    --------
    >>> import pandas as pd
    >>> from faultcast.reliability.growth import History, read_prior
    >>> scores = pd.DataFrame({"module": ["a", "b"], "expected_faults": [12, 30]})
    >>> read_prior(scores, History.from_counts([9, 4, 2])).faults
    42.0
    """
    table, clock = read_table(scores), history.clock
    if at is None and clock.first_day and AS_OF in table.columns:
        at = _stated(table, AS_OF)
    if window is None and WINDOW_DAYS in table.columns:
        window = _window(table, clock)
    return Prior(
        _total(table),
        None if at is None else reading_of(at, clock, "--scores-at", day_first),
        spread,
        None if window == inf else window,
    )


def _total(table: Table) -> float:
    """One fix can touch several functions, so `expected_fixes` counts it once where it is given."""
    faults = float(read_scores(table)["expected_faults"].sum())
    return float(amounts(table, _FIXES).sum()) if _FIXES in table.columns else faults


def _window(table: Table, clock: Clock) -> float:
    _stated(table, WINDOW_DAYS)
    days = float(table.numbers(WINDOW_DAYS)[0])
    if clock.per_day:
        return days * clock.per_day
    if clock.unit not in _DAYS_IN:
        cause = tr(
            "the scores speak of {days:g} days, and the history's clock is in {unit}. Say how many "
            "of those that is, with --scores-window.",
            days=days,
            unit=unit_text(clock),
        )
        raise InputError(cause, kind="missing", place=table.origin)
    return days / _DAYS_IN[clock.unit]


def _stated(table: Table, column: str) -> str:
    texts = table.text(column).to_numpy()
    if (odd := (texts != texts[0]) | (texts == "")).any():
        cause = tr(
            "every row must have the same value here. Give --scores-at and --scores-window instead."
        )
        raise InputError(cause, kind="conflict", place=table.place(int(odd.argmax()), column))
    return str(texts[0])
