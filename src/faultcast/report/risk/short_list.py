"""The first screen of `score` for source code: a few findings, each with its reason."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from textwrap import wrap
from typing import Any

import pandas as pd

from faultcast.evaluation.measures import INSPECTED_SHARE
from faultcast.messages import counted, tr, tr_plural
from faultcast.report.defects.score_tables import budget_text, picked_share
from faultcast.scoring.overview.authors import QUIET
from faultcast.scoring.overview.findings import TINY_CHANCE, findings
from faultcast.scoring.overview.scores import ACCEPTED, Overview
from faultcast.scoring.predictions import PRIORITY, PastFix, Predictions
from faultcast.scoring.repository.reasons import date_in_words
from faultcast.tables.provenance import AS_OF, WINDOW_DAYS

Row = dict[str, Any]

WIDTH = 80
ENTRIES = 8
_INDENT = " " * 6
LINES_OF_ENTRIES = 2 * ENTRIES
_ENTRIES_IF_CALM = 3
_MAX_SHORT_NAME = 32
_ROOM_FOR_THE_REST = 4
_OLD_DAYS = 730


@dataclass(frozen=True)
class Entry:
    """The `row` at `position` in `scored`, and the `others` of its folder that it stands for."""

    scored: Predictions
    position: int
    row: Row
    others: list[Row]


def entries(scored: Predictions, count: int | None, room: int = LINES_OF_ENTRIES) -> list[Entry]:
    """Return the first `count` rows, or else as many findings as fit in `room` lines.

    Files with no grammar follow the functions, unless they should get more of the fixes.
    """
    whole = None if count or "review" in scored.frame else scored.other_files()
    if whole is None:
        return _entries(scored, count, room)
    room -= 1  # The summary names them.
    if whole.frame["expected_fixes"].sum() > scored.frame["expected_fixes"].sum():
        first = _entries(whole, None, room - _ROOM_FOR_THE_REST)
        return first + _worth_a_line(scored, _ROOM_FOR_THE_REST)
    rest = _worth_a_line(whole, min(_ROOM_FOR_THE_REST, room // 3))
    return _entries(scored, None, room - sum(len(entry_lines(one)) for one in rest)) + rest


def _worth_a_line(scored: Predictions, room: int) -> list[Entry]:
    found, is_change = _entries(scored, None, room), "change" in scored.frame
    return [one for one in found if is_change or one.row["probability"] >= TINY_CHANCE]


def _entries(scored: Predictions, count: int | None, room: int) -> list[Entry]:
    frame = scored.frame
    if count or "review" in frame or "change" in frame:
        groups = [[row] for row in scored.riskiest(count or ENTRIES).frame.index.tolist()]
    else:
        groups = findings(scored)[: _ENTRIES_IF_CALM if _why_calm(scored) else ENTRIES]
    firsts = replace(scored, frame=frame.loc[[group[0] for group in groups]]).explained().frame
    chosen: list[Entry] = []
    for (first, *others), row in zip(groups, firsts.to_dict("records"), strict=True):
        entry = Entry(scored, first, row, frame.loc[others].to_dict("records") if others else [])
        room -= len(entry_lines(entry))
        if room < 0 and chosen and not count:
            break
        chosen.append(entry)
    return chosen


def to_show(scored: Predictions) -> Predictions:
    """A change may edit no function, and still edit a file that has no grammar."""
    return (scored.frame.empty and scored.other_files()) or scored


def short_list(scored: Predictions, count: int | None, room: int = LINES_OF_ENTRIES) -> list[str]:
    """Return the lines of the screen."""
    if (scored := to_show(scored)).frame.empty:
        return [tr("Nothing has changed that could be scored.")]
    shown = entries(scored, count, room)
    lines = [line for one in shown for line in entry_lines(one)]
    return [*paragraph(heading(scored)), "", *lines, "", *paragraph(summary(scored, shown))]


def heading(scored: Predictions) -> str:
    frame = scored.frame
    whole = scored.other_files()
    if (calm := _why_calm(scored)) and (whole is None or _why_calm(whole)):
        return calm + " " + tr("These rank first all the same.")
    if "coverage" in frame:
        return tr("Test these first. They have the most untested risk for their size.")
    if PRIORITY in frame:
        return tr("Review or test these first. They have the most risk for their size.")
    return tr("Review or test these first. They are the likeliest to hold a defect.")


def _why_calm(scored: Predictions) -> str | None:
    """Say that there is little to act on, if so. Fixes that were missed would look the same."""
    frame = scored.frame
    if AS_OF not in frame or "change" in frame:
        return None
    counts = [origin.fixes for origin in Overview.of(scored).origins if origin.fixes]
    fixed = [(one.last_fix, one.last_commit) for one in counts if one.last_fix]
    ages = [(date.fromisoformat(now) - date.fromisoformat(then)).days for then, now in fixed]
    if ages and min(ages) > _OLD_DAYS:
        day = date_in_words(max(then for then, _ in fixed))
        text = tr("There is little to act on: this code was last fixed on {day}.", day=day)
    elif frame["probability"].max() < TINY_CHANCE:
        text = tr(
            "There is little to act on: every chance is under {limit:.0%}.", limit=TINY_CHANCE
        )
    else:
        return None
    if any(one.are_too_few or not one.fixes for one in counts):
        return text + " " + tr("But so few changes were taken for fixes that some may be missed.")
    return text


def summary(scored: Predictions, shown: list[Entry]) -> str:
    """Say what the percentages mean, and what the whole amounts to."""
    own = [one for one in shown if one.scored is not scored.other_files()]
    sentences = _summary(scored, len(own), sum(1 + len(one.others) for one in own))
    return " ".join([*sentences, *other_files_summary(scored)])


def other_files_summary(scored: Predictions) -> Iterator[str]:
    if (whole := scored.other_files()) and "change" in whole.frame:
        yield tr(
            "Files with no grammar changed too: {count:,} (--level file).", count=len(whole.frame)
        )
    elif whole and (fixes := round(whole.frame["expected_fixes"].sum())):
        yield tr(
            "About {fixes:,.0f} more should touch only files with no grammar (--level file).",
            fixes=fixes,
        )


def _summary(scored: Predictions, entries: int, shown: int) -> Iterator[str]:
    frame = scored.frame
    if AS_OF in frame:
        yield tr("Each figure is the chance of a bug fix {when}.", when=horizon(frame))
    else:
        yield tr("Each figure is the chance of a defect.")
    if entries < shown:
        yield tr("These findings cover {shown:,} of {units}.", shown=shown, units=units(frame))
    elif shown < len(frame):
        yield tr("These are {shown:,} of {units}.", shown=shown, units=units(frame))
    if ACCEPTED in frame and (accepted := int((frame[ACCEPTED] != "").sum())):
        yield tr_plural(
            "{count:,} is accepted, and not listed.",
            "{count:,} are accepted, and not listed.",
            accepted,
        )
    if "expected_fixes" in frame and "change" not in frame:
        fixes = round(float(frame["expected_fixes"].sum()))
        yield (
            tr_plural(
                "Expect about {count:,} fix to functions.",
                "Expect about {count:,} fixes to functions.",
                fixes,
            )
            if scored.other_files()
            else tr_plural(
                "Expect about {count:,} fix in all.", "Expect about {count:,} fixes in all.", fixes
            )
        )
    if "review" in frame:
        yield budget_text(frame)
    elif PRIORITY in frame and "change" not in frame and "coverage" not in frame:
        share = picked_share(scored.within_budget(INSPECTED_SHARE).frame, "expected_faults")
        yield tr(
            "The first 20% of lines (--budget 20%) should get {share:.0%} of them.", share=share
        )


def horizon(frame: pd.DataFrame) -> str:
    days = int(frame[WINDOW_DAYS].iloc[0])
    if frame[AS_OF].nunique() > 1:
        return tr("within {days} days of each repository's last commit", days=days)
    return tr("within {days} days of {day}", days=days, day=date_in_words(frame[AS_OF].iloc[0]))


def units(frame: pd.DataFrame) -> str:
    is_by_file = frame["module"].equals(frame["path"])
    return counted(len(frame), "file") if is_by_file else counted(len(frame), "function")


def linked_fixes(one: Entry) -> list[tuple[PastFix, str | None]]:
    """Return the entry's past fixes, the latest first, each with its page's address if known."""
    site = Overview.of(one.scored).origin_of(one.position).commit_pages()
    fixes = one.scored.past_fixes(one.position) if one.scored.past_fixes else []
    return [(fix, site and site + fix.commit) for fix in fixes]


def entry_lines(one: Entry) -> list[str]:
    row = one.row
    lines = entry(percent(row["probability"]), place_of(row), name_of(row), facts_of(row))
    return lines + paragraph(others_of(one), _INDENT)


def others_of(one: Entry, style: Callable[[str], str] = str) -> str:
    """Name the likeliest of the folder's other entries, on one line. `style` sets a user's text."""
    names = [
        f"{style(_short_name(row))} ({percent(row['probability'])})"
        for row in sorted(one.others, key=lambda row: -row["probability"])
    ]
    for count in range(len(names), 0, -1):
        named, more = ", ".join(names[:count]), len(names) - count
        text = (
            tr("Also in this folder: {names} and {count} more.", names=named, count=more)
            if more
            else tr("Also in this folder: {names}.", names=named)
        )
        if len(_INDENT + text) <= WIDTH:
            return text
    return tr("Also in this folder: {count} more.", count=len(names)) if names else ""


def _short_name(row: Row) -> str:
    name = name_of(row) or row["path"].rpartition("/")[2]
    return name if len(name) <= _MAX_SHORT_NAME else "…" + name[1 - _MAX_SHORT_NAME :]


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


def where(row: Row) -> str:
    return f"{name_of(row)}\n{place_of(row)}".strip()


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
    quiet = [tr("Its authors have gone quiet.")] if row.get(QUIET) else []
    return " ".join(filter(None, [*facts, row["reasons"], *quiet]))
