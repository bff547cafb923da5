"""A benchmark's answer and its cautions in words, from the content of benchmark.json."""

from collections import Counter
from typing import Any

from faultcast.errors import listed
from faultcast.evaluation.ranks import MIN_TABLES_TO_GENERALISE
from faultcast.evaluation.scorecard import SIZE_ALONE
from faultcast.messages import tr, tr_plural

_NAMES_IN_THE_ANSWER = 3


def beats_size(result: dict[str, Any]) -> bool:
    return any(r["learner"] == SIZE_ALONE and r["scott_knott_rank"] > 1 for r in result["ranks"])


def answer(result: dict[str, Any]) -> str:
    ranks, tables = result["ranks"], len(result["by_table"])
    top = [row for row in ranks if row["scott_knott_rank"] == 1]
    best = next(row for row in ranks if row["learner"] != SIZE_ALONE)
    leaders = top if beats_size(result) else [best]
    counts = sorted(row["minus_size"]["tables_ahead"] for row in leaders)
    count = str(counts[0])
    if counts[0] < counts[-1]:
        count = tr("{low} to {high}", low=counts[0], high=counts[-1])
    ahead = tr_plural(
        "ahead of size on {ahead} of {count} table",
        "ahead of size on {ahead} of {count} tables",
        tables,
        ahead=count,
    )
    names = {"name": best["learner"], "ahead": ahead}
    if result["unit"] is None:
        return tr("One split cannot rank learners. {name} scores best, {ahead}.", **names)
    if best not in top:
        return tr("Size alone has the top rank. The best learner is {name}, {ahead}.", **names)
    if leaders is not top:
        return tr("No learner ranks above size alone. The best is {name}, {ahead}.", **names)
    if len(top) == 1:
        return tr("{name} has the top rank, {ahead}.", **names)
    *first, last = [row["learner"] for row in top]
    joined = tr("{first} and {last}", first=", ".join(first), last=last)
    if len(top) > _NAMES_IN_THE_ANSWER:
        joined = listed([*first, last], _NAMES_IN_THE_ANSWER - 1)
    return tr("{names} share the top rank, {ahead}.", names=joined, ahead=ahead)


def cautions(result: dict[str, Any]) -> list[str]:
    """Say what was left out, and what limits the answer."""
    found = []
    ranked = {row["learner"] for row in result["ranks"]}
    for learner in dict.fromkeys(failure["learner"] for failure in result["failures"]):
        failed = [failure for failure in result["failures"] if failure["learner"] == learner]
        text = failure_text(failed[0] | {"table": listed((f["table"] for f in failed), 3)})
        effect = tr("It counts as the worst there.") if learner in ranked else tr("It has no rank.")
        found.append(f"{text} {effect}")
    found += [tr("{table} was left out: {cause}", **table) for table in result["left_out"]]
    tables = result["tables"]
    if unsized := [table["name"] for table in tables if table["size_is_stand_in"]]:
        text = tr(
            "With no size column in {tables}, another metric stands in and effort is not measured.",
            tables=listed(unsized, 3),
        )
        found.append(text)
    if result["unit"] == "splits":
        text = tr(
            "With under {count} tables, the ranks hold for these tables only.",
            count=MIN_TABLES_TO_GENERALISE,
        )
        found.append(text)
    elif len(result["by_table"]) < MIN_TABLES_TO_GENERALISE:
        found.append(tr("With so few tables, even a large difference may go unnoticed."))
    projects = Counter(table["project"] for table in tables)
    if related := [project for project, count in projects.items() if count > 1]:
        text = tr(
            "Each table of {projects} counts as separate evidence. If they are releases that "
            "share modules, the tests are too sure.",
            projects=listed(related, 4),
        )
        found.append(text)
    return found


def failure_text(failure: dict[str, str]) -> str:
    cause = failure["cause"].rstrip(".")
    return tr("{learner} failed on {table} ({cause}).", **failure | {"cause": cause})
