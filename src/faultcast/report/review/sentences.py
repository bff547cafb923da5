"""What a review says. The terminal and Markdown differ only in how they set a name apart."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from faultcast.messages import N_, counted, tr, tr_plural
from faultcast.report.risk.short_list import coverage_fact, percent
from faultcast.scoring.review.change import RatedChange
from faultcast.scoring.review.percentiles import MIN_CHANGES_FOR_A_GATE, fails_gate

Name = Callable[[str], str]

_LOW_RISK = {
    "no_product_code": N_("This change edits no product code, so there is no risk to rate."),
    "renames": N_("This change only renames files, so it adds no risk of its own."),
    "reformatting": N_("This change only reformats code, so it adds no risk of its own."),
    "deletions": N_(
        "This change only deletes code. The model rates the lines that a change writes, so check "
        "that nothing still needs what was removed."
    ),
}
_FEW_CHANGES = 50
_MAX_COUPLINGS = 2


def answer(review: RatedChange, name: Name) -> str:
    rating = review.rating.iloc[0]
    if review.kind == "empty":
        return tr(
            "There is nothing to review: no source code differs from {base}. To rate the last "
            "commit, give --base HEAD~1.",
            base=name(review.base_name),
        )
    if review.kind != "code":
        return tr(_LOW_RISK[review.kind])
    earlier, percentile = int(rating["compared_with"]), int(rating["percentile"])
    if earlier < MIN_CHANGES_FOR_A_GATE:
        return tr(
            "There is too little history to compare this change with ({changes}), so it has no "
            "rating.",
            changes=counted(earlier, "change"),
        )
    text = tr(
        "This change is riskier than {percentile}% of this repository's last {count:,} changes.",
        percentile=percentile,
        count=earlier,
    )
    chance = tr(
        "The chance that it needs a fix within a year is about {chance}.",
        chance=percent(rating["probability"]),
    )
    return f"{text} {chance}" if earlier >= _FEW_CHANGES else text


def reasons(review: RatedChange, name: Name) -> Iterator[str]:
    if review.kind != "code":
        return
    rating = review.rating.iloc[0]
    size = tr(
        "It adds {lines} in {files}.",
        lines=counted(int(rating["lines_added"]), "line"),
        files=counted(int(rating["files"]), "file"),
    )
    if review.typical_lines is not None:
        size += " " + tr("A typical change here adds {count:,}.", count=review.typical_lines)
    yield size
    if rating["peripheral_code_added"] > rating["code_added"]:
        yield tr("Most of it is in examples, benchmarks or documentation.")
    elif rating["code_added"] < rating["lines_added"] / 3:
        yield tr("Most of those lines are moved code, comments or blank.")
    if review.most_fixed:
        path, fixes = review.most_fixed
        yield tr_plural(
            "It edits {path}, which had {count} fix in the last year.",
            "It edits {path}, which had {count} fixes in the last year.",
            fixes,
            path=name(path),
        )
    if rating["branches_added"] >= 3 and not rating["test_lines_added"]:
        branches = counted(int(rating["branches_added"]), "condition")
        yield tr("It adds about {branches}, and no lines of tests.", branches=branches)


def function_facts(row: dict[str, Any]) -> str:
    facts = [row["reason"]]
    if "coverage" in row:
        untested = row["untested_lines_changed"]
        facts.insert(
            0,
            tr_plural(
                "{count} changed line is untested.", "{count} changed lines are untested.", untested
            )
            if untested and row["coverage"]
            else coverage_fact(row["coverage"]),
        )
    return " ".join(facts)


def untested_functions(review: RatedChange, shown: int, name: Name) -> Iterator[str]:
    """Name the untested functions that the short list does not reach."""
    if "coverage" in review.functions:
        rest = review.functions.iloc[shown:]
        names = [name(text) for text in rest.loc[rest["untested_lines_changed"] > 0, "function"]]
        if names:
            more = [tr("{count:,} more", count=len(names) - 5)] if len(names) > 5 else []
            yield tr("Also changed and not tested: {names}.", names=", ".join([*names[:5], *more]))


def left_out(review: RatedChange, name: Name) -> Iterator[str]:
    for coupling in review.left_out[:_MAX_COUPLINGS]:
        yield tr(
            "Did you mean to change {path} too? It was part of {together} of the last {changes} "
            "changes to {changed}.",
            path=name(coupling.path),
            together=coupling.together,
            changes=coupling.changes,
            changed=name(coupling.changed_path),
        )


def scope(review: RatedChange, name: Name) -> str:
    if review.base is None:
        return tr("This is the repository's first commit.")
    base = f"{name(review.base_name)} ({review.base[:8]})"
    if review.commit:
        return tr(
            "Compared {commits} with {base}.", commits=counted(review.commits, "commit"), base=base
        )
    if review.is_staged:
        return tr("Compared the staged changes with {base}.", base=base)
    return tr("Compared the work tree with {base}.", base=base)


def gate(changes: pd.DataFrame, limit: float) -> str:
    """Say whether the riskiest of `changes` passed, and by how much."""
    rated = changes[changes["compared_with"] >= MIN_CHANGES_FOR_A_GATE]
    if rated.empty:
        return tr("The gate passed, since there are too few changes to compare.")
    failed, worst = int(fails_gate(changes, limit).sum()), float(rated["percentile"].max())
    facts = {"percentile": worst, "margin": abs(worst - limit), "limit": limit}
    if not failed:
        return tr(
            "The gate passed: percentile {percentile:.1f} is {margin:.1f} below the limit of "
            "{limit:g}.",
            **facts,
        )
    text = tr(
        "The gate failed: percentile {percentile:.1f} is {margin:.1f} above the limit of "
        "{limit:g}.",
        **facts,
    )
    if len(changes) == 1:
        return text
    return f"{text} " + tr(
        "{failed:,} of {count:,} commits are over it.", failed=failed, count=len(changes)
    )
