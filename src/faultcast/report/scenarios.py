"""Test scenarios as a table to fill in, as Markdown, and as a short overview."""

import re
from collections.abc import Sequence

import pandas as pd

from faultcast.errors import listed
from faultcast.messages import N_, counted, local_number, tr
from faultcast.reliability.scenarios import Plan
from faultcast.reliability.scenarios.planning import Step


def scenario_table(plan: Plan) -> pd.DataFrame:
    rows = [
        (number, place, step.module, _values(step), _computed(step), step.invalid or "", "")
        for number, scenario in enumerate(plan.scenarios, start=1)
        for place, step in enumerate(scenario, start=1)
    ]
    columns = ["scenario", "step", "module", "values", "computed", "invalid", "result"]
    table = pd.DataFrame(rows, columns=columns)
    return table if table["computed"].any() else table.drop(columns="computed")


def scenario_markdown(plan: Plan) -> str:
    lines = [f"# {tr('Test scenarios')}", *(f"\n{_plain(text)}" for text in overview(plan))]
    for number, scenario in enumerate(plan.scenarios, start=1):
        heading = tr("Scenario {number}", number=number)
        lines.append(f"\n## {heading}\n")
        for place, step in enumerate(scenario, start=1):
            line = f"{place}. **{_plain(step.module)}**"
            parts = [_plain(_values(step))]
            if step.computed:
                parts.append(tr("make the program set {values}", values=_plain(_computed(step))))
            if step.values:
                line += f": {'; '.join(filter(None, parts))}"
            if step.invalid:
                line += " " + tr("({name} is invalid)", name=_plain(step.invalid))
            lines.append(line)
    return "\n".join(lines) + "\n"


def overview(plan: Plan) -> list[str]:
    figures = {
        "scenarios": counted(len(plan.scenarios), "scenario"),
        "steps": sum(map(len, plan.scenarios)),
        "covered": plan.covered,
        "total": plan.covered + len(plan.uncovered),
    }
    if plan.strategy == "black-box":
        covered = N_(
            "{scenarios} of {steps:,} steps in all cover {covered:,} of {total:,} modules."
        )
        missed, names = (
            N_("Uncovered, since no walk from the start reaches them: {names}."),
            plan.uncovered,
        )
    else:
        covered = N_(
            "{scenarios} of {steps:,} steps in all cover {covered:,} of {total:,} uses of a "
            "variable by a module."
        )
        missed = N_("Uncovered, since no walk sets the variable first: {names}.")
        names = tuple(tr("{variable} in {module}", variable=v, module=m) for m, v in plan.uncovered)
    texts: list[str] = [tr(covered, **figures)]
    if names:
        texts.append(tr(missed, names=listed(names, 5)))
    if plan.counts["exhaustive"]:
        texts.append(
            tr(
                "Every combination within each module would take {exhaustive} tests. There are "
                "{each:,} classes and {pairs:,} pairs of them.",
                **plan.counts | {"exhaustive": _count(plan.counts["exhaustive"])},
            )
        )
    rules = [rule.text for rule in (plan.switch, plan.complex_failures) if rule]
    return [*texts, plan.advice, *rules]


def _count(number: int) -> str:
    return local_number(f"{number:,}") if number < 10**15 else f"{number:.2g}"


def _values(step: Step) -> str:
    return _settings(step, [name for name in step.values if name not in step.computed])


def _computed(step: Step) -> str:
    return _settings(step, step.computed)


def _settings(step: Step, names: Sequence[str]) -> str:
    return "; ".join(f"{name} = {step.values[name]}" for name in names)


def _plain(text: str) -> str:
    """Escape text, so that Markdown shows it as it is."""
    return re.sub(r"([\\`*_\[\]<>&|~!$#])", r"\\\1", re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text))
