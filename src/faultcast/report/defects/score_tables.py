"""Scored modules as a table, with their totals and the result of a gate."""

from collections.abc import Callable

import pandas as pd

from faultcast.messages import counted, tr
from faultcast.report.common.table import TextTable
from faultcast.scoring.overview.scores import Overview
from faultcast.scoring.predictions import Predictions

ROWS_ON_A_SCREEN = 25


def ranking_listing(scored: Predictions, most: int, *, explain: bool) -> TextTable:
    """List the riskiest modules. With a budget, list only those that it picked."""
    frame, shown = scored.frame, scored.riskiest(most)
    top = (shown.explained() if explain else shown).frame
    columns = {
        tr("Module"): list(top["module"]),
        tr("Probability"): [f"{p:.3f}" for p in top["probability"]],
        tr("Faults"): [f"{faults:.2f}" for faults in top["expected_faults"]],
    }
    for name, heading in (("reasons", tr("Reasons")), ("flags", tr("Flags"))):
        if name in top and (top[name] != "").any():
            columns[heading] = list(top[name])
    captions: list[str] = []
    if "review" in frame:
        captions.append(tr("These have the most faults a line, so larger ones may be left out."))
    if len(top) < (count := int(frame["review"].sum()) if "review" in frame else len(frame)):
        captions.append(
            tr(
                "These are the riskiest {shown:,} of {count:,}; --format csv gives all.",
                shown=len(top),
                count=count,
            )
        )
    return TextTable.of_columns(columns, " ".join(captions), (0, 3, 4))


def totals(frame: pd.DataFrame) -> str:
    text = tr(
        "{modules}: {defective:,} predicted defective, {faults:,.1f} faults expected.",
        modules=counted(len(frame), "module"),
        defective=int(frame["predicted"].sum()),
        faults=frame["expected_faults"].sum(),
    )
    return f"{text} {budget_text(frame)}" if "review" in frame and len(frame) else text


def budget_text(frame: pd.DataFrame) -> str:
    count = int(frame["review"].sum())
    of_lines, of_faults = picked_share(frame, "size"), picked_share(frame, "expected_faults")
    text = tr(
        "The {count:,} to review hold {lines:.0%} of the lines and {faults:.0%} of the expected "
        "faults.",
        count=count,
        lines=of_lines,
        faults=of_faults,
    )
    if count and of_faults < 1.1 * of_lines < 1 and "coverage" not in frame:
        return text + " " + tr("That is no clear gain on picking at random.")
    return text


def picked_share(frame: pd.DataFrame, column: str) -> float:
    return frame.loc[frame["review"] == 1, column].sum() / (frame[column].sum() or 1)


def gate_results(scored: Overview, style: Callable[[str], str] = str) -> list[tuple[bool, str]]:
    """Return whether each gate failed, and why. `style` sets the name of one of several inputs."""
    is_broken = any(getattr(text, "kind", "") == "broken_column" for text in scored.notes)
    broken = tr("The gate failed: a column is broken, so these scores cannot be trusted.")
    # A gate on a change must see all of it. Otherwise a whole file is no match for a function.
    own, is_of_change = scored.gates(), "change" in scored.frame
    whole = scored.other_files() if own and is_of_change else None
    others = Overview.of(whole).gates() if whole else []
    results = []
    for at, gate in enumerate([*own, *others]):
        if at < len(own) and gate.rows.empty and others:
            continue
        text = broken if is_broken else gate_text(gate.rows, gate.column, gate.limit)
        if gate.excused:
            excused = tr("Accepted findings above the limit: {count:,}.", count=gate.excused)
            text = f"{text} {excused}"
        if at >= len(own):
            text = tr("Files with no grammar: {verdict}", verdict=text)
        elif (count := gate.origin.unscored_files) and not (is_of_change and gate.origin.fixes):
            unjudged = tr("Files with no grammar were not judged: {count:,}.", count=count)
            remedy = tr("--level file judges them.") if gate.origin.fixes else ""
            text = f"{text} {unjudged} {remedy}".rstrip()
        named = f"{style(gate.origin.name)}: {text}" if gate.origin.name else text
        results.append((is_broken or len(gate.failing) > 0, named))
    return [*dict.fromkeys(results)]


def gate_text(frame: pd.DataFrame, column: str, limit: float) -> str:
    """Say whether any `probability`, or `change`, is above the limit, and by how much."""
    if frame.empty:
        return tr("The gate passed: there is no module to judge.")
    worst, failed = float(frame[column].max()), int((frame[column] > limit).sum())
    facts = {"modules": counted(failed, "module"), "limit": limit, "worst": worst}
    if column == "change":
        return (
            tr(
                "The gate failed: {modules} up by more than {limit:g}. The largest rise is "
                "{worst:.3f}.",
                **facts,
            )
            if failed
            else tr(
                "The gate passed: the largest rise is {worst:.3f}, and the limit {limit:g}.",
                **facts,
            )
        )
    return (
        tr("The gate failed: {modules} above {limit:g}. The highest is {worst:.3f}.", **facts)
        if failed
        else tr(
            "The gate passed: the highest probability is {worst:.3f}, and the limit {limit:g}.",
            **facts,
        )
    )
