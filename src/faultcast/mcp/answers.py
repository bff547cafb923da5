"""The answers, as a few lines of Markdown. What the repository's authors wrote is set as code."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from faultcast.api.settings import Configured
from faultcast.errors import InputError, quoted, unknown_name
from faultcast.messages import N_, is_warning, tr, tr_plural
from faultcast.report.common.markdown import code_span
from faultcast.report.review.results import Review, as_argument
from faultcast.report.risk.short_list import coverage_fact, name_of, percent, place_of
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.review.change import RatedChange
from faultcast.scoring.review.tests_to_run import FIRST, RankedTest
from faultcast.settings.patterns import matcher
from faultcast.tables.provenance import WINDOW_DAYS

_ROWS, _FIXES, _TESTS, _NOTES = 5, 3, 10, 3
_DOUBTS = ("no_history", "dormant")
_LIKELY_TEST = 0.05
_MAX_NOTE_LENGTH = 300


def risk(scored: Predictions, path: str, function: str, configured: Configured) -> str:
    """Describe the riskiest code at `path`, which is a file, a folder, or empty for all."""
    rows = _chosen(scored.frame, path, function)
    chances = scored.frame["probability"]
    shown, lines = rows.nlargest(_ROWS, "probability"), [_heading(scored.frame)]
    # A model of tables explains itself in metrics, which an assistant cannot act on.
    reasons = (
        scored.reasons(shown.index.to_numpy()) if scored.has_quick_reasons else [""] * len(shown)
    )
    for row, facts, reason in zip(shown.index, shown.to_dict("records"), reasons, strict=True):
        lines.append(_entry(facts, reason, (chances < facts["probability"]).mean(), configured))
        lines += _fixes(scored, row, _FIXES if len(shown) < _ROWS else 1)
    if rest := len(rows) - len(shown):
        lines.append(
            tr_plural(
                "{count:,} more has a lower chance.", "{count:,} more have lower chances.", rest
            )
        )
    return "\n".join([*lines, *_cautions([*configured.notes, *scored.notes])])


def review(result: Review) -> str:
    return "\n".join([result.to_text("markdown").rstrip(), *_cautions(result.notes)])


def tests(ranked: Sequence[RankedTest]) -> str:
    if not ranked:
        return tr("No test can be singled out for this. Run the whole suite.")
    likely = (test for test in ranked[FIRST:] if test.is_edited or test.probability >= _LIKELY_TEST)
    names = [as_argument(test.path) for test in (*ranked[:FIRST], *likely)]
    lines = [f"- {code_span(name)}" for name in names[:_TESTS]]
    if (rest := len(names) - _TESTS) > 0:
        lines[-1] = tr("{names} and {count:,} more", names=lines[-1], count=rest)
    return "\n".join([tr("Run these first. They are no substitute for the whole suite."), *lines])


def tests_of_change(change: RatedChange) -> str:
    if change.kind == "empty":
        return tr("Nothing has changed yet. Give the path of a file that is to be edited.")
    return tests(change.tests)


def rows_at(frame: pd.DataFrame, path: str) -> pd.DataFrame:
    paths = frame["path"]
    return frame[(paths == path) | paths.str.startswith(f"{path}/")] if path else frame


def _heading(frame: pd.DataFrame) -> str:
    if WINDOW_DAYS in frame:
        text = tr("The chance of a bug fix within {days} days.", days=frame[WINDOW_DAYS].iloc[0])
    else:
        text = tr("The chance of a defect, from the code alone.")
    median = tr("The median here is {chance}.", chance=percent(frame["probability"].median()))
    return f"{text} {median}"


def _chosen(frame: pd.DataFrame, path: str, function: str) -> pd.DataFrame:
    if (rows := rows_at(frame, path)).empty:
        message = tr(
            "{path} has no score, which does not make it safe. Tests, documentation, data and what "
            "the settings exclude have none.",
            path=quoted(path),
        )
        raise InputError(message, kind="unknown_name")
    if not function:
        return rows
    names = pd.Series([*map(name_of, rows[["module", "path"]].to_dict("records"))], rows.index)
    # An assistant knows a method by its own name, without its class or an overload's number.
    plain = names.str.replace(r"#\d+$", "", regex=True)
    own = plain.str.replace(r"^.*[.:]", "", regex=True)
    if not (matches := (names == function) | (plain == function) | (own == function)).any():
        raise unknown_name(N_("There is no function {name} here. {hint}"), function, own.unique())
    return rows[matches]


def _entry(row: dict[str, Any], reason: str, lower: float, configured: Configured) -> str:
    name, critical = name_of(row), configured.file and configured.file.values.critical
    facts = [
        tr(
            "{chance}, above {share}% of the rest.",
            chance=percent(row["probability"]),
            share=int(100 * lower),
        ),
        reason,
        coverage_fact(None if pd.isna(row["coverage"]) else row["coverage"])
        if "coverage" in row
        else "",
        tr("The team marks this path as critical.")
        if critical and matcher(tuple(critical))(row["path"])
        else "",
    ]
    if why := configured.accepted.reason(row["path"], name or None):
        facts.append(tr("The team accepts this risk: {reason}", reason=code_span(why)))
    place = " ".join(map(code_span, filter(None, (place_of(row), name))))
    return f"- {place}: {' '.join(filter(None, facts))}"


def _fixes(scored: Predictions, row: int, most: int) -> Iterator[str]:
    for fix in scored.past_fixes(row)[:most] if scored.past_fixes else ():
        yield "  - " + tr(
            "Fixed on {date} by {commit}: {subject}",
            date=fix.date,
            commit=fix.commit[:8],
            subject=code_span(fix.subject),
        )


def _cautions(notes: Sequence[str]) -> list[str]:
    """Keep the notes that bear on how far to trust the answer. They may quote users' text."""
    kept = [n for n in notes if is_warning(n) or getattr(n, "kind", "") in _DOUBTS]
    return [code_span(note[:_MAX_NOTE_LENGTH]) for note in kept[:_NOTES]]
