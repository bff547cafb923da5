"""The wording that the reports on block diagrams, fault trees and Markov chains share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from faultcast.messages import N_, is_english, tr, tr_plural
from faultcast.reliability.time_units import unit_name
from faultcast.report.common.table import NOTHING, TextTable, quantity, share

_PLURALS = {
    **{"millisecond": N_("milliseconds"), "second": N_("seconds"), "minute": N_("minutes")},
    **{"hour": N_("hours"), "day": N_("days"), "week": N_("weeks"), "month": N_("months")},
    **{"year": N_("years"), "time unit": N_("time units")},
}
_FIGURES = {
    **{"availability": N_("availability"), "reliability": N_("reliability"), "mttf": N_("MTTF")},
    **{"steady_availability": N_("steady availability"), "probability": N_("exact probability")},
    "average_unavailability": N_("average unavailability"),
}
AVERAGE = N_("Average unavailability (PFDavg)")

Column = tuple[str, str, Callable[[Any], str]]
"""A heading, the key of its value in each row, and the function that formats it."""


def units(time_unit: str | None) -> str:
    """Return the plural of a model's time unit. A unit that the user made up is not translated."""
    name = unit_name(time_unit or "time unit")
    return tr(_PLURALS[name]) if name in _PLURALS else f"{name}s"


def moment(time: float, time_unit: str | None) -> str:
    """Return a time as it follows the word "at"."""
    if time_unit is None:
        return tr("time {time:,g}", time=time)
    if time == 1 and is_english():
        return f"1 {unit_name(time_unit)}"
    return tr("{time:,g} {units}", time=time, units=units(time_unit))


def with_interval(value: str, *interval: str) -> str:
    if not interval:
        return value
    return tr("{value} (90%: {low} to {high})", value=value, low=interval[0], high=interval[1])


def missing_figures(undefined: Mapping[str, str]) -> list[str]:
    """Return a sentence for each reason why some figures are withheld."""
    names_by_reason: dict[str, list[str]] = {}
    for name, reason in undefined.items():
        if name in _FIGURES:
            names_by_reason.setdefault(reason, []).append(tr(_FIGURES[name]))
    return [
        tr("There is no {figures}: {reason}.", figures=tr(" or ").join(names), reason=reason)
        for reason, names in names_by_reason.items()
    ]


def with_ties(name: str, shares: np.ndarray) -> str:
    """Return the name that has the greatest share, and how many others have the same."""
    ties = int(np.isclose(shares, shares.max(), rtol=1e-6, atol=0).sum()) - 1
    if not ties:
        return name
    return tr_plural(
        "{name} (tied with {count:,} other)", "{name} (tied with {count:,} others)", ties, name=name
    )


def importance_columns() -> list[Column]:
    return [
        (tr("Fussell-Vesely"), "fussell_vesely", share),
        (tr("Birnbaum"), "birnbaum", _short),
        ("RAW", "raw", _short),
        ("RRW", "rrw", _short),
    ]


def importance_caption() -> str:
    return tr(
        "Fussell-Vesely importance is the share of the system's unavailability that would go if "
        "this failure could not happen. Birnbaum importance is the probability that it decides "
        "the system's state. RAW is the factor by which unavailability rises when it is certain, "
        "and RRW the factor by which it falls when it is impossible."
    )


def ranked_table(
    rows: Sequence[Mapping[str, Any]], columns: Sequence[Column], top: int, caption: str
) -> TextTable:
    """Return the first `top` rows, without the columns that are empty in all of them."""
    cells = {heading: [shown(row[key]) for row in rows[:top]] for heading, key, shown in columns}
    cells = {heading: column for heading, column in cells.items() if set(column) != {NOTHING}}
    if len(rows) > top:
        rest = tr("These are the first {shown:,} of {count:,}.", shown=top, count=len(rows))
        caption = f"{caption} {rest}".strip()
    return TextTable.of_columns(cells, caption)


def _short(value: float) -> str:
    return quantity(value, 4)
