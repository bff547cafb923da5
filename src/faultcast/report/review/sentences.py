"""What a review says. The terminal and Markdown differ only in how they set names and links."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import pandas as pd

from faultcast.code.files.paths import language_of
from faultcast.messages import N_, counted, tr, tr_plural
from faultcast.report.risk.short_list import coverage_fact
from faultcast.scoring.repository.reasons import date_in_words
from faultcast.scoring.review.change import RatedChange
from faultcast.scoring.review.earlier_fixes import EarlierFix
from faultcast.scoring.review.percentiles import (
    CAREFUL,
    FAST,
    MIN_CHANGES_FOR_A_GATE,
    STANDARD,
    fails_gate,
)

FUNCTIONS_SHOWN = 3

_LANES = {FAST: N_("Fast lane"), STANDARD: N_("Standard lane"), CAREFUL: N_("Careful lane")}
_WITHOUT_A_RATING = {
    "no_product_code": N_(
        "This change edits no product code, only such files as tests or documentation."
    ),
    "reformatting": N_("This change only reformats code: its tokens are the same."),
}
_KINDS = {
    "unparsed": N_("cannot be parsed"),
    "migration": N_("migration or SQL"),
    "deletion": N_("deleted code"),
    "other_language": N_("another language"),
    "settings": N_("settings"),
    "dependencies": N_("dependencies"),
    "template": N_("template or style"),
    "excluded": N_("excluded"),
    "vendored": N_("vendored"),
    "generated": N_("generated"),
    "rename": N_("renamed"),
    "other": N_("another kind of file"),
}
_FIXES_SHOWN, _NAMES_SHOWN = 2, 3
_MAX_LINES_OF_FIXES = 3
# One line of a larger fix is seldom the line that mended the bug.
_MAX_LINES_OF_A_FOCUSED_FIX = 50
_MIN_CONDITIONS_FOR_A_TEST = 3
_LIKELY_TEST = 0.05


@dataclass(frozen=True)
class Style:
    """How to set a user's text apart, a fix's title with its commit, and a warning."""

    name: Callable[[str], str] = str
    title: Callable[[EarlierFix], str] = lambda fix: (
        f'"{fix.subject}" ({fix.url or fix.commit[:8]})'
    )
    strong: Callable[[str], str] = str


PLAIN = Style()


def lane(review: RatedChange) -> str:
    return tr(_LANES[review.lane])


def answer(review: RatedChange, style: Style = PLAIN) -> str:
    rating = review.rating.iloc[0]
    if review.kind == "empty":
        return tr(
            "There is nothing to review: no file differs from {base}. To rate the last commit, "
            "give --base HEAD~1.",
            base=style.name(review.base_name),
        )
    if review.kind != "code":
        if review.unrated or review.kind not in _WITHOUT_A_RATING:
            return tr("This change adds no code that the model can rate.")
        return tr(_WITHOUT_A_RATING[review.kind])
    earlier, percentile = int(rating["compared_with"]), int(rating["percentile"])
    if earlier < MIN_CHANGES_FOR_A_GATE:
        return tr(
            "There is too little history to compare this change with ({changes}), so it has no "
            "rating.",
            changes=counted(earlier, "change"),
        )
    facts = {"percentile": percentile, "count": earlier}
    if _is_rated_without_a_grammar(review):
        return tr(
            "This change is riskier than {percentile}% of the last {count:,} changes to scripts, "
            "templates, SQL and the like, which never take the fast lane.",
            **facts,
        )
    if review.unrated:
        return tr(
            "The rated part is riskier than {percentile}% of the last {count:,} changes to code "
            "here.",
            **facts,
        )
    return tr(
        "This change is riskier than {percentile}% of the last {count:,} changes to code here.",
        **facts,
    )


def findings(review: RatedChange, style: Style = PLAIN, top: int | None = None) -> list[str]:
    """Return what a reviewer should act on, the most pressing first. Each is a line of its own."""
    fixes = [*_fixes(review, style)]
    undone = sum(fix.is_undone for fix in review.earlier_fixes)
    return [
        *fixes[:undone],
        *_critical(review, style),
        *unrated(review, style),
        *fixes[undone:],
        *_functions(review, style, top),
        *_left_out(review, style),
    ]


def advice(review: RatedChange, style: Style = PLAIN, top: int | None = None) -> list[str]:
    """Return the findings, and then where to start, what to run and whom to ask."""
    has_a_start = _listed_functions(review, top) or _notable_fixes(review)
    rest = [*_templates(review, style), *_tests(review, style), *_people(review, style)]
    return [*findings(review, style, top), *([] if has_a_start else _start(review, style)), *rest]


def lacks_tests(review: RatedChange) -> bool:
    """Whether the change adds conditions to code that has tests, and edits no test."""
    conditions = review.rating["branches_added"].iloc[0]
    return bool(
        review.tests and not review.has_test_edits and conditions >= _MIN_CONDITIONS_FOR_A_TEST
    )


def function_facts(row: dict[str, Any]) -> str:
    facts = [row["reason"]]
    if untested := row.get("untested_lines_changed"):
        some = tr_plural(
            "{count} changed line is untested.", "{count} changed lines are untested.", untested
        )
        facts.append(some if row["coverage"] else coverage_fact(0))
    elif "coverage" in row and not row["coverage"]:
        facts.append(coverage_fact(row["coverage"]))
    return " ".join(filter(None, facts))


def fix_text(review: RatedChange, fix: EarlierFix, style: Style = PLAIN) -> str:
    place = style.name(f"{fix.path}:{fix.line}")
    if function := _function_at(review, fix):
        place = tr("{function} at {place}", function=style.name(function), place=place)
    facts = {
        "place": place,
        "title": style.title(fix),
        "date": date_in_words(fix.date),
    }
    if fix.is_undone:
        warning = style.strong(tr("Undoes a fix."))
        return f"{warning} " + tr("{place} reverses lines of {title}, from {date}.", **facts)
    if fix.is_removed:
        return tr("{place} removes lines of the fix {title}, from {date}.", **facts)
    return tr("{place} edits the fix {title}, from {date}.", **facts)


def scope(review: RatedChange) -> str:
    if review.base is None:
        return tr("This is the repository's first commit.")
    base = f"{review.base_name} ({review.base[:8]})"
    if review.commit:
        return tr(
            "Compared {commits} with {base}.", commits=counted(review.commits, "commit"), base=base
        )
    if review.is_staged:
        return tr("Compared the staged changes with {base}.", base=base)
    return tr("Compared the work tree with {base}.", base=base)


def gate(changes: pd.DataFrame, limit: float) -> str:
    """Say whether the riskiest of `changes` passed, by how much, and what the gate did not see."""
    rated = changes[changes["compared_with"] >= MIN_CHANGES_FOR_A_GATE]
    failed = int(fails_gate(changes, limit).sum())
    facts = {"percentile": rated["percentile"].max(), "limit": limit}
    if failed:
        text = tr(
            "The gate failed: percentile {percentile:.1f} is above the limit of {limit:g}.", **facts
        )
        over = tr("{failed:,} of {count:,} commits are over it.", failed=failed, count=len(changes))
        return text if len(changes) == 1 else f"{text} {over}"
    if not changes["lines_added"].any():
        text = tr("The gate passed, since there is no new code to rate.")
    elif rated.empty:
        text = tr("The gate passed, since there are too few changes to compare.")
    else:
        text = tr(
            "The gate passed: percentile {percentile:.1f} is within the limit of {limit:g}.",
            **facts,
        )
    if count := int(changes["unrated_files"].sum()):
        unseen = tr_plural(
            "It says nothing of {count:,} file that is not rated.",
            "It says nothing of {count:,} files that are not rated.",
            count,
        )
        return f"{text} {unseen}"
    return text


def _notable_fixes(review: RatedChange) -> list[EarlierFix]:
    return [
        fix
        for fix in review.earlier_fixes
        if fix.is_undone or fix.fix_lines <= max(_MAX_LINES_OF_A_FOCUSED_FIX, 4 * fix.lines)
    ]


def _shown_fixes(review: RatedChange) -> list[EarlierFix]:
    fixes = _notable_fixes(review)
    return fixes[: min(sum(fix.is_undone for fix in fixes) + _FIXES_SHOWN, _MAX_LINES_OF_FIXES)]


def _fixes(review: RatedChange, style: Style) -> Iterator[str]:
    shown = _shown_fixes(review)
    rest = len(_notable_fixes(review)) - len(shown)
    for fix in shown:
        text = fix_text(review, fix, style)
        if rest and fix is shown[-1]:
            text += " " + tr_plural(
                "The change touches {count:,} more fix.",
                "The change touches {count:,} more fixes.",
                rest,
            )
        yield text


def _function_at(review: RatedChange, fix: EarlierFix) -> str | None:
    """Return the innermost touched function that holds the fix's line."""
    rows = review.functions
    # Lines that are removed at a function's edge may have been a function of their own.
    first, last = rows["line"] + fix.is_removed, rows["end_line"] - fix.is_removed
    holds = (rows["path"] == fix.path) & (first <= fix.line) & (last >= fix.line)
    return rows[holds].sort_values("line")["function"].iloc[-1] if holds.any() else None


def unrated(review: RatedChange, style: Style = PLAIN) -> Iterator[str]:
    """Every kind is named, by one or two of its files."""
    groups = [
        (kind, [f.path for f in files]) for kind, files in groupby(review.unrated, lambda f: f.kind)
    ]
    if groups:
        most = 1 if len(groups) > 2 else 2
        parts = (f"{_some(paths, style, most)} ({tr(_KINDS[kind])})" for kind, paths in groups)
        if _is_rated_without_a_grammar(review):
            yield tr("Check by hand: {files}.", files="; ".join(parts))
        else:
            yield tr("Not rated: {files}.", files="; ".join(parts))


def _is_rated_without_a_grammar(review: RatedChange) -> bool:
    return review.kind == "code" and bool(review.paths) and not any(map(language_of, review.paths))


def _critical(review: RatedChange, style: Style) -> Iterator[str]:
    if review.critical:
        yield tr(
            "Critical, so never in the fast lane: {files}.", files=_some(review.critical, style)
        )


def _listed_functions(review: RatedChange, top: int | None) -> list[dict[str, Any]]:
    """Unless a number is asked for, a function is listed only if there is something to say."""
    rows = review.functions.to_dict("records")
    if top:
        return rows[:top]
    # Where a fix is quoted, that the function was fixed is no news.
    quoted = {(fix.path, _function_at(review, fix)) for fix in _shown_fixes(review)}
    rows = [
        row
        for row in rows
        if row["is_worse"]
        or row.get("untested_lines_changed")
        or (row["path"], row["function"]) not in quoted
    ]
    return [row for row in rows if function_facts(row)][:FUNCTIONS_SHOWN]


def _functions(review: RatedChange, style: Style, top: int | None) -> Iterator[str]:
    listed = _listed_functions(review, top)
    for row in listed:
        facts = function_facts(row)
        yield f"{_function(row, style)}: {facts}" if facts else _function(row, style)
    untested = [
        row["function"]
        for row in review.functions.to_dict("records")
        if row.get("untested_lines_changed") and row not in listed
    ]
    if untested:
        yield tr("Also changed and not tested: {names}.", names=_some(untested, style))


def _function(row: dict[str, Any], style: Style) -> str:
    place = style.name(f"{row['path']}:{row['first_changed_line']}")
    return tr("{function} at {place}", function=style.name(row["function"]), place=place)


def _start(review: RatedChange, style: Style) -> Iterator[str]:
    names = [_function(row, style) for row in review.functions.head(2).to_dict("records")]
    places = [style.name(f"{place.path}:{place.line}") for place in review.outside_functions[:2]]
    if names or places:
        yield tr("Read first: {places}.", places="; ".join(names or places))


def _templates(review: RatedChange, style: Style) -> Iterator[str]:
    """A component's markup is in no function, and would be lost beside those that are listed."""
    places = [
        f"{place.path}:{place.line}"
        for place in review.outside_functions
        if place.path.endswith((".vue", ".svelte"))
    ]
    if places and (len(review.functions) or _notable_fixes(review)):
        yield tr("Also edited, outside any function: {places}.", places=_some(places, style))


def _left_out(review: RatedChange, style: Style) -> Iterator[str]:
    for coupling in review.left_out[:1]:
        yield tr(
            "Did you mean to change {path} too? It was part of {together} of the last {changes} "
            "changes to {changed}.",
            path=style.name(coupling.path),
            together=coupling.together,
            changes=coupling.changes,
            changed=style.name(coupling.changed_path),
        )


def _tests(review: RatedChange, style: Style) -> Iterator[str]:
    """The long shots are left to `--format tests`."""
    if review.tests:
        first, *others = review.tests[:_NAMES_SHOWN]
        likely = [test for test in others if test.is_edited or test.probability >= _LIKELY_TEST]
        names = ", ".join(style.name(test.path) for test in (first, *likely))
        text = tr("Tests to run first: {tests}.", tests=names)
        stale = tr("None of them was updated.") if likely else tr("It was not updated.")
        yield text if any(test.is_edited for test in review.tests) else f"{text} {stale}"


def _people(review: RatedChange, style: Style) -> Iterator[str]:
    parts = [
        tr(template, names=_some(names, style))
        for source, template in (
            ("history", N_("Who knows these lines: {names}.")),
            ("codeowners", N_("Code owners: {names}.")),
        )
        if (names := [one.name for one in review.reviewers if one.source == source])
    ]
    if parts:
        yield " ".join(parts)


def _some(names: Sequence[str], style: Style, most: int = _NAMES_SHOWN) -> str:
    shown = ", ".join(map(style.name, names[:most]))
    if len(names) <= most:
        return shown
    return tr("{names} and {count:,} more", names=shown, count=len(names) - most)
