"""The first screen of `score` for source code: a short list, each entry with its reason."""

from collections.abc import Iterator
from textwrap import wrap
from typing import Any

import pandas as pd

from faultcast.evaluation.measures import INSPECTED_SHARE
from faultcast.messages import counted, tr, tr_plural
from faultcast.report.defects.score_tables import budget_text, picked_share
from faultcast.scoring.predictions import PRIORITY, Predictions
from faultcast.scoring.repository.reasons import date_in_words
from faultcast.tables.provenance import AS_OF, WINDOW_DAYS

WIDTH = 80
ENTRIES = 8
_INDENT = " " * 6


def short_list(scored: Predictions, count: int) -> list[str]:
    """Return the lines of the screen."""
    frame, shown = scored.frame, scored.riskiest(count).explained().frame
    if frame.empty:
        return [tr("Nothing has changed that could be scored.")]
    lines = [*paragraph(heading(frame)), ""]
    for row in shown.to_dict("records"):
        lines += entry(percent(row["probability"]), place_of(row), name_of(row), facts_of(row))
    return [*lines, "", *paragraph(" ".join(summary(scored, len(shown))))]


def heading(frame: pd.DataFrame) -> str:
    if "coverage" in frame:
        return tr("Test these first. They have the most untested risk for their size.")
    if PRIORITY in frame:
        return tr("Review or test these first. They have the most risk for their size.")
    return tr("Review or test these first. They are the likeliest to hold a defect.")


def summary(scored: Predictions, shown: int) -> Iterator[str]:
    """Say what the percentages mean, and what the whole amounts to."""
    frame = scored.frame
    is_by_file = frame["module"].equals(frame["path"])
    units = counted(len(frame), "file") if is_by_file else counted(len(frame), "function")
    if AS_OF in frame:
        yield tr(
            "Each figure is the chance of a bug fix within {days} days of {day}.",
            days=int(frame[WINDOW_DAYS].iloc[0]),
            day=date_in_words(frame[AS_OF].iloc[0]),
        )
    else:
        yield tr("Each figure is the chance of a defect.")
    yield tr("These are {shown:,} of {units}.", shown=shown, units=units)
    if "expected_fixes" in frame and "change" not in frame:
        fixes = round(float(frame["expected_fixes"].sum()))
        yield tr_plural(
            "Expect about {count:,} fix in all.", "Expect about {count:,} fixes in all.", fixes
        )
    if "review" in frame:
        yield budget_text(frame)
    elif PRIORITY in frame and "change" not in frame and "coverage" not in frame:
        share = picked_share(scored.within_budget(INSPECTED_SHARE).frame, "expected_faults")
        yield tr(
            "The first 20% of lines (--budget 20%) should get {share:.0%} of them.", share=share
        )


def entry(figure: str, place: str, name: str, facts: str) -> list[str]:
    """A path is never cut or broken, so that a terminal can still open it."""
    first = f"{figure:>4}  {place}"
    fits = len(first) + 2 + len(name) <= WIDTH
    lines = [f"{first}  {name}".rstrip()] if fits or not name else [first, _INDENT + name]
    return lines + paragraph(facts, _INDENT)


def paragraph(text: str, indent: str = "") -> list[str]:
    return wrap(
        text,
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def percent(probability: float) -> str:
    return (
        "<1%" if probability < 0.005 else ">99%" if probability >= 0.995 else f"{probability:.0%}"
    )


def place_of(row: dict[str, Any]) -> str:
    return row["path"] if row["module"] == row["path"] else f"{row['path']}:{row['line']}"


def name_of(row: dict[str, Any]) -> str:
    return row["module"].removeprefix(row["path"]).removeprefix("::")


def coverage_fact(share: float | None) -> str:
    if share is None:
        return tr("Not in the coverage report.")
    return (
        tr("{share} tested.", share=percent(share) if share < 1 else "100%")
        if share
        else tr("Untested.")
    )


def facts_of(row: dict[str, Any]) -> str:
    facts = [coverage_fact(row["coverage"])] if "coverage" in row else []
    if row.get("new") and PRIORITY not in row:  # The repository model's reason says so itself.
        facts.append(tr("New."))
    elif "change" in row and not row["new"]:
        facts.append(tr("Was {chance}.", chance=percent(row["previous_probability"])))
    return " ".join([*facts, row["reasons"]]).strip()
