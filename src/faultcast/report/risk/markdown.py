"""Scores as Markdown, for a job's summary, an issue or a wiki."""

from collections.abc import Iterator

from faultcast.messages import is_warning, tr
from faultcast.report.common.markdown import code_span, markdown_table
from faultcast.report.defects.score_tables import (
    ROWS_ON_A_SCREEN,
    gate_results,
    ranking_listing,
    totals,
)
from faultcast.report.risk import roll_ups, short_list
from faultcast.scoring.overview.roll_up import RollUp
from faultcast.scoring.overview.scores import Overview
from faultcast.scoring.predictions import Predictions

_FIXES_LINKED = 3


def risk_markdown(
    scored: Overview, top: int | None, explain: bool, summed: RollUp | None, *, has_list: bool
) -> str:
    """Warnings are part of the text, since whoever reads it does not see the log."""
    parts = ["### " + tr("Defect risk"), *(text for _, text in gate_results(scored, code_span))]
    shown = short_list.to_show(scored) if has_list else scored
    if shown.frame.empty:
        parts.append(tr("Nothing has changed that could be scored."))
    elif "path" not in shown.frame:
        listing = ranking_listing(scored, top or ROWS_ON_A_SCREEN, explain=explain)
        parts += [totals(scored.frame), markdown_table(listing)]
    else:
        parts += (
            _sums(scored, summed, None if has_list else top) if summed and len(summed.frame) else []
        )
        parts += _findings(shown, top) if has_list else []
    parts += [code_span(note) for note in scored.notes if is_warning(note)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _sums(scored: Overview, summed: RollUp, top: int | None) -> Iterator[str]:
    yield roll_ups.answer(summed, code_span)
    yield markdown_table(roll_ups.table(scored, summed, top or roll_ups.ROWS))
    if summed.quiet:
        yield tr(roll_ups.FIRST_QUIET)
        yield "\n".join(f"- {_place(row)}" for row in roll_ups.quiet_rows(scored, summed))


def _findings(scored: Predictions, top: int | None) -> Iterator[str]:
    entries, items = short_list.entries(scored, top), []
    for entry in entries:
        # Only the repository model's reasons hold no name from the user's code.
        facts = short_list.facts_of(entry.row)
        is_plain = scored.has_quick_reasons or not facts
        items.append(f"- {_place(entry.row)} {facts if is_plain else code_span(facts)}".rstrip())
        for fix, address in short_list.linked_fixes(entry)[:_FIXES_LINKED]:
            commit = f"[{fix.commit[:8]}]({address})" if address else fix.commit[:8]
            items.append(f"  - {fix.date} {commit} {code_span(fix.subject)}")
        if entry.others:
            items.append(f"  - {short_list.others_of(entry, code_span)}")
    yield from (short_list.heading(scored), "\n".join(items), short_list.summary(scored, entries))


def _place(row: short_list.Row) -> str:
    names = filter(None, (short_list.place_of(row), short_list.name_of(row)))
    return f"**{short_list.percent(row['probability'])}** {' '.join(map(code_span, names))}"
