"""Scores summed by folder, owner or repository: their sentence, table and chart."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from faultcast.messages import N_, printable, tr, tr_plural
from faultcast.report.common.table import TextTable, number
from faultcast.report.risk import short_list
from faultcast.scoring.overview.authors import QUIET_DAYS
from faultcast.scoring.overview.roll_up import NO_OWNER, By, RollUp
from faultcast.scoring.predictions import Predictions
from faultcast.tables.provenance import AS_OF

if TYPE_CHECKING:
    from faultcast.report.common.page import Block

ROWS = 10
FIRST_QUIET = N_("The first of that code:")
_ROWS_ON_A_PAGE = 50
_LEAST_ROOM = 8
_QUIET_NAMED = 3
_HEADINGS = {"folder": N_("Folder"), "owner": N_("Owner"), "repository": N_("Repository")}
_TITLES = {"folder": N_("By folder"), "owner": N_("By owner"), "repository": N_("By repository")}


def title(by: By) -> str:
    return tr(_TITLES[by])


def answer(summed: RollUp, style: Callable[[str], str] = str) -> str:
    """`style` sets a user's text."""
    first, total = summed.frame.iloc[0], summed.total
    facts = {
        "name": style(_name(first[summed.by])),
        "share": first[summed.risk] / (total[summed.risk] or 1),
        "lines": first["size"] / (total["size"] or 1),
    }
    if summed.risk == "expected_fixes":
        return tr(
            "{name} should get {share:.0%} of the fixes, in {lines:.0%} of the lines.", **facts
        )
    return tr("{name} should hold {share:.0%} of the faults, in {lines:.0%} of the lines.", **facts)


def table(scored: Predictions, summed: RollUp, most: int) -> TextTable:
    """The rows past the first `most` become one, so that the table adds up to its last row."""
    total, columns = summed.total, [*summed.total]
    groups = [(_name(row[summed.by]), row) for row in summed.frame.to_dict("records")]
    if len(groups) > most + 1:
        rest = summed.frame[columns].iloc[most:]
        name = tr_plural("{count:,} other", "{count:,} others", len(rest))
        groups[most:] = [(name, rest.sum().to_dict())]
    groups.append((tr("Total"), total))
    average = total[summed.risk] / (total["size"] or 1)

    def cells(key: str, form: str) -> list[str]:
        return [number(sums[key], form) for _, sums in groups]

    shown = {
        tr(_HEADINGS[summed.by]): [name for name, _ in groups],
        tr("Lines"): cells("size", ",.0f"),
        tr("Fixes") if summed.risk == "expected_fixes" else tr("Faults"): cells(
            summed.risk, ",.1f"
        ),
        tr("For size"): [
            f"{sums[summed.risk] / (sums['size'] * average or 1):.1f}×" for _, sums in groups
        ],
    }
    if "untested_risk" in total:
        shown[tr("Untested")] = cells("untested_risk", ",.1f")
    if summed.quiet:
        shown[tr("Quiet")] = cells("quiet_modules", ",.3g" if summed.is_shared else ",.0f")
    rows = list(zip(*shown.values(), strict=True))
    return TextTable([*shown], rows, " ".join(_legend(scored, summed)), (0,), (len(rows) - 1,))


def _legend(scored: Predictions, summed: RollUp) -> Iterator[str]:
    frame = scored.frame
    if AS_OF in frame:
        yield tr("These are expected {when}.", when=short_list.horizon(frame))
    if not frame["module"].equals(frame["path"]):
        yield tr("Only the lines in functions count.")
        yield from short_list.other_files_summary(scored)
    yield tr('"For size" is the risk of a line, where the average is 1.')
    if "untested_risk" in summed.total:
        yield tr('"Untested" is the part in lines that no test runs.')
    if summed.is_shared:
        yield tr("Code with several owners is shared evenly.")
    names = set(summed.frame[summed.by]) if summed.by == "folder" else set()
    if any(name.rpartition("/")[0] in names for name in names):
        yield tr("A subfolder with its own row counts only there.")
    if summed.quiet:
        yield tr(
            '"Quiet" counts risky code whose authors have made no commit in {days} days.',
            days=QUIET_DAYS,
        )


def quiet_rows(
    scored: Predictions, summed: RollUp, most: int = _QUIET_NAMED
) -> list[short_list.Row]:
    return scored.frame.loc[summed.quiet[:most]].to_dict("records")


def screen(scored: Predictions, summed: RollUp, most: int = ROWS) -> list[str]:
    listing = table(scored, summed, most)
    lines = [*short_list.paragraph(answer(summed)), "", *table_lines(listing), ""]
    named = f" {tr(FIRST_QUIET)}" if summed.quiet else ""
    lines += short_list.paragraph(listing.caption + named)
    for row in quiet_rows(scored, summed):
        chance = short_list.percent(row["probability"])
        lines += short_list.entry(chance, short_list.place_of(row), short_list.name_of(row), "")
    return lines


def above_the_list(scored: Predictions, summed: RollUp, top: int | None) -> list[str]:
    """Return the screen for several inputs: a row for each, and then the first findings of all."""
    lines = table_lines(table(scored, replace(summed, quiet=[]), ROWS))
    room = max(short_list.LINES_OF_ENTRIES - len(lines) - 1, _LEAST_ROOM)
    return [*lines, "", *short_list.short_list(scored, top, room)]


def table_lines(listing: TextTable) -> list[str]:
    """A name that is too long for its column gets a line of its own, and is never cut."""
    rows = [[printable(cell) for cell in row] for row in (listing.header, *listing.rows)]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    first = min(first, short_list.WIDTH - sum(widths) - 2 * len(widths))
    lines = []
    for name, *cells in rows:
        figures = "".join(f"{cell:>{width + 2}}" for cell, width in zip(cells, widths, strict=True))
        lines += (
            [f"{name:{first}}{figures}"] if len(name) <= first else [name, " " * first + figures]
        )
    return lines


def blocks(scored: Predictions, summed: RollUp, *, in_full: bool) -> "list[Block]":
    """Only a page that was asked for these sums gets their chart, which adds megabytes to it."""
    if not in_full:
        return [answer(summed), table(scored, summed, ROWS)]
    return [answer(summed), [_figure(summed)], table(scored, summed, _ROWS_ON_A_PAGE)]


def _figure(summed: RollUp) -> Any:
    from faultcast.report.common.figures import COLOURS, GREY, share_bars

    frame = summed.frame.head(ROWS)
    is_fixes = summed.risk == "expected_fixes"
    figure = share_bars(
        tr("Share of the risk, and of the lines"),
        [*map(_name, frame[summed.by])],
        height=130 + 34 * len(frame),
        showlegend=True,
        legend={"yref": "container", "y": 0, "yanchor": "bottom"},
    )
    for column, name, colour in (
        (summed.risk, tr("Expected fixes") if is_fixes else tr("Expected faults"), COLOURS[1]),
        ("size", tr("Lines"), GREY),
    ):
        shares = (frame[column] / (summed.total[column] or 1)).tolist()
        figure.add_bar(x=shares, orientation="h", name=name, marker_color=colour, hoverinfo="x")
    return figure


def _name(group: str) -> str:
    return tr("(no owner)") if group == NO_OWNER else group
