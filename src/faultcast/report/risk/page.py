"""The page for scores: what to look at first, then a treemap of the whole."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.report.common.figures import styled
from faultcast.report.common.page import Block, Bullets, Details, Html, Section, page, present
from faultcast.report.common.table import TextTable
from faultcast.report.defects.score_tables import ranking_listing, totals
from faultcast.report.risk import roll_ups, short_list
from faultcast.report.risk.treemap import embedded, treemap_data
from faultcast.scoring.overview.roll_up import By, RollUp, risky_and_quiet, roll_up
from faultcast.scoring.overview.scores import ACCEPTED, Overview
from faultcast.scoring.predictions import Predictions

_MAX_LISTED = 200


def risk_report(
    scored: Predictions,
    source: str,
    model: str,
    *,
    explain: bool,
    top: int | None = None,
    summed: RollUp | None = None,
) -> str:
    """Return a page that needs no other file. `top` is the length of its short list.

    It opens on `summed`, if that is given.
    """
    by = summed.by if summed else None
    ((_, result), *others), treemap = risk_view(scored, explain=explain, top=top, but_by=by)
    drawn = [(treemap["words"]["title"], [embedded(treemap)])] if treemap else []
    shown = short_list.to_show(scored)
    if "path" in shown.frame and len(shown.frame):
        result = [*result, *present(_past_fixes(short_list.entries(shown, top)))]
    first: list[Section] = [("", result)]
    if summed and len(summed.frame):
        first = [
            ("", roll_ups.blocks(scored, summed, in_full=True)),
            (tr("What to look at first"), result),
        ]
    title = tr("Defect risk in {source}", source=source)
    return page(title, tr("Scored with {model}", model=model), [*first, *drawn, *others])


def risk_view(
    scored: Predictions, *, explain: bool, top: int | None = None, but_by: By | None = None
) -> tuple[list[Section], dict | None]:
    """Return the sections, and the data of the treemap that belongs after the first of them."""
    scored = short_list.to_show(scored)
    frame, has_budget = scored.frame, "review" in scored.frame
    notes: Section = (tr("Notes"), present(Bullets(scored.notes)))
    if frame.empty:
        return [(tr("Result"), [tr("Nothing has changed that could be scored.")]), notes], None
    count = top or (_MAX_LISTED if has_budget else None)
    listed = scored.riskiest(max(count or 0, _MAX_LISTED)).frame.index.to_numpy()
    explained = frame.index.to_numpy() if scored.has_quick_reasons else listed
    reasons = dict(zip(explained, scored.reasons(explained), strict=True)) if explain else {}
    scored = replace(scored, reasons=lambda rows: [reasons.get(row, "") for row in rows])
    rest: list[Section]
    picked = tr("These fit the review budget.") if has_budget else None
    if "path" in frame:
        entries = short_list.entries(scored, count)
        first = [one.position if one.scored is scored else -1 for one in entries]
        summary = short_list.summary(scored, entries)
        heading = " ".join(filter(None, [short_list.heading(scored), picked]))
        result = present(heading, _code_table(scored, entries), summary)
        longer = present(_code_table(scored, short_list.entries(scored, _MAX_LISTED)))
        rest = [
            ("", present(_other_files(scored), _quiet(scored), _accepted(frame))),
            *_sums(Overview.of(scored), but_by),
        ]
    else:
        first = listed[: count or short_list.ENTRIES].tolist()
        table = replace(ranking_listing(scored, len(first), explain=True), caption="")
        result = [" ".join(filter(None, [totals(frame), picked])), table]
        longer = [ranking_listing(scored, _MAX_LISTED, explain=True)]
        rest = [("", [[_histogram(frame)]])]
    more = Details(tr("The first {count:,} of the ranking", count=len(listed)), [("", longer)])
    sections: list[Section] = [
        (tr("Result"), result),
        ("", [more] if len(listed) > len(first) else []),
        *rest,
    ]
    return [*sections, notes], treemap_data(scored, first)


def _code_table(scored: Predictions, entries: list[short_list.Entry]) -> TextTable | None:
    ranked, rows = scored.riskiest(len(scored.frame)).frame.index, [one.row for one in entries]
    columns = {
        "#": [
            str(1 + ranked.get_loc(one.position)) if one.scored is scored else "" for one in entries
        ],
        tr("Chance"): [short_list.percent(row["probability"]) for row in rows],
        tr("Where"): [short_list.where(row) for row in rows],
        tr("Why"): [
            f"{short_list.facts_of(one.row)}\n{short_list.others_of(one)}".strip()
            for one in entries
        ],
    }
    return TextTable.of_columns(columns, "", text_columns=(2, 3)) if rows else None


def _sums(scored: Overview, but_by: By | None) -> Iterator[Section]:
    """A sum with one row would say nothing."""
    kinds: list[By] = ["repository", "folder"]
    with suppress(InputError):  # A CODEOWNERS that cannot be read is an error only if asked for.
        if [origin for origin in scored.origins if origin.owners()]:
            kinds.append("owner")
    for summed in (roll_up(scored, by) for by in kinds if by != but_by):
        if len(summed.frame) > 1:
            yield roll_ups.title(summed.by), roll_ups.blocks(scored, summed, in_full=False)


def _past_fixes(entries: list[short_list.Entry]) -> Details | None:
    """The treemap links every function's fixes. These can be read and printed without it."""
    blocks: list[Block] = []
    for entry in entries:
        items = [
            f"<li>{fix.date} {_commit(fix.commit, address)} {escape(fix.subject)}</li>"
            for fix, address in short_list.linked_fixes(entry)
        ]
        blocks += [short_list.where(entry.row), Html(f"<ul>{''.join(items)}</ul>")] * bool(items)
    return Details(tr("Their past fixes"), [("", blocks)]) if blocks else None


def _commit(commit: str, address: str | None) -> str:
    code = f"<code>{commit[:8]}</code>"
    return f'<a href="{escape(address)}" rel="noreferrer">{code}</a>' if address else code


def _other_files(scored: Predictions) -> Details | None:
    if (whole := scored.other_files()) is None:
        return None
    rows = whole.riskiest(_MAX_LISTED).explained().frame
    return _folded(tr("Files with no grammar, scored whole"), rows, "reasons")


def _quiet(scored: Predictions) -> Details | None:
    rows = replace(scored, frame=scored.frame.loc[risky_and_quiet(scored)[:_MAX_LISTED]])
    title = tr("Risky code whose authors have gone quiet")
    return _folded(title, rows.explained().frame, "reasons")


def _accepted(frame: pd.DataFrame) -> Details | None:
    if ACCEPTED not in frame:
        return None
    accepted = frame[frame[ACCEPTED] != ""].nlargest(_MAX_LISTED, "probability")
    return _folded(tr("Accepted findings"), accepted, ACCEPTED)


def _folded(title: str, frame: pd.DataFrame, why: str) -> Details | None:
    rows = [
        (short_list.percent(row["probability"]), short_list.where(row), row[why])
        for row in frame.to_dict("records")
    ]
    table = TextTable((tr("Chance"), tr("Where"), tr("Why")), rows, text_columns=(1, 2))
    return Details(title, [("", [table])]) if rows else None


def _histogram(frame: pd.DataFrame) -> go.Figure:
    counts, edges = np.histogram(frame["probability"], bins=20, range=(0, 1))
    figure = styled(
        tr("Modules by risk"), tr("Probability"), tr("Modules"), height=300, xaxis_range=[0, 1]
    )
    return figure.add_bar(x=(edges[:-1] + 0.025).tolist(), y=counts.tolist(), width=0.045)
