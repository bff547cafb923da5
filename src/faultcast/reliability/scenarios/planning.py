"""Plan scenarios from a usage model, fill in their values, and advise on the strategy."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from math import prod
from typing import Any, Literal

import numpy as np

from faultcast.errors import InputError, listed, past_limit
from faultcast.messages import N_, tr
from faultcast.progress import Progress, reported, silent
from faultcast.reliability.scenarios import steering
from faultcast.reliability.scenarios.covering import Outline, covering_outlines
from faultcast.reliability.scenarios.switching import (
    DEFAULT_COST_RATIO,
    ComplexFailures,
    SwitchAdvice,
    complex_failures,
    switch_advice,
)
from faultcast.reliability.scenarios.usage import Usage
from faultcast.reliability.scenarios.values import Mixing, Row, invalid_rows, valid_rows
from faultcast.reliability.scenarios.walks import covering_walks
from faultcast.tables.reader import TableSource
from faultcast.versions import versioned

MAX_STEPS = 2_000_000
_MAX_PAIRS = 2_000_000
_FEW_VARIABLES, _MANY_VARIABLES, _MANY_MODULES = 7, 30, 1000
Strategy = Literal["black-box", "white-box"]


@dataclass(frozen=True)
class Step:
    """A visit that gives each variable a class. `invalid` names one that should be refused.

    `computed` names those of the variables that the tester must lead the program to set.
    """

    module: str
    values: Row
    invalid: str | None = None
    computed: tuple[str, ...] = ()


Scenario = tuple[Step, ...]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Test scenarios and what they cover, as `plan` returns them.

    Attributes
    ----------
    scenarios : tuple
        Each scenario is a tuple of steps, which have a `module`, `values` and `invalid`. Its
        `computed` names the values that the program sets, and not the tester.
    covered : int
        How many modules are covered or, for white box, how many uses of a variable by a module.
    uncovered : tuple
        The modules, or the pairs of module and variable, that no walk can cover.
    counts : dict
        The tests needed for each module alone: `exhaustive`, `each` class once, and all `pairs`.
    advice : str
        Which strategy suits the number of variables.
    switch : SwitchAdvice or None
        For black box, whether it is time to switch to white box.
    complex_failures : ComplexFailures or None
        After failures, what the share of those with three or more variables calls for.

    Examples
    --------
    >>> from faultcast.reliability.scenarios import load_usage, plan
    >>> result = plan(load_usage({"modules": {"login": {}}}), coverage=2)
    >>> result.covered, [[step.module for step in steps] for steps in result.scenarios]
    (1, [['login'], ['login']])
    """

    strategy: Strategy
    scenarios: tuple[Scenario, ...]
    covered: int
    uncovered: tuple[Any, ...]
    counts: dict[str, int]
    advice: str
    notes: tuple[str, ...]
    switch: SwitchAdvice | None = None
    complex_failures: ComplexFailures | None = None


def plan(
    usage: Usage,
    strategy: Strategy = "black-box",
    *,
    values: Mixing = "each",
    coverage: int = 5,
    length: int = 6,
    from_start: bool = False,
    results: TableSource | Sequence[TableSource] | None = None,
    scores: TableSource | None = None,
    seed: int = 0,
    cost_ratio: float = DEFAULT_COST_RATIO,
    fault_complexity: float = 1.0,
    progress: Progress = silent,
) -> Plan:
    """Generate test scenarios.

    Parameters
    ----------
    usage : Usage
        The result of `load_usage`.
    strategy : {"black-box", "white-box"}
        Black box covers modules by random walks. White box covers each use of a variable.
    values : {"each", "pairs"}
        Whether to try each equivalence class once, or every pair of classes.
    coverage : int
        For black box, the number of scenarios that each module must be in.
    length : int
        The steps in a scenario.
    from_start : bool
        Whether to begin every scenario at the model's start, and not at any module.
    results : path, DataFrame or list of them, optional
        Earlier rounds with their `result` filled in, oldest first. The last one steers the new
        scenarios, and the first and last decide whether to switch to white box. A column
        `variables` may say how many variables, or which, each failure involved.
    scores : path or DataFrame, optional
        Expected faults by file or by function, which steer scenarios toward risky modules.
    seed : int
        The seed of the random walks.
    cost_ratio : float
        How many times as much a white-box test costs as a black-box one.
    fault_complexity : float
        How many unrelated places a typical fix has to change.
    progress : callable, optional
        Called with the name of a step, the units done and the units in all.

    Examples
    --------
    >>> from faultcast.reliability.scenarios import load_usage, plan
    >>> usage = load_usage(
    ...     {
    ...         "modules": {"basket": {"uses": ["quantity"]}},
    ...         "variables": {"quantity": {"valid": [1, 99], "invalid": [0]}},
    ...     }
    ... )
    >>> [steps[0].values for steps in plan(usage, "white-box").scenarios]
    [{'quantity': '1'}, {'quantity': '99'}, {'quantity': '0'}]
    """
    counts = _counts(usage)
    _check(usage, strategy, values, coverage, length, counts)
    tables = results if isinstance(results, list | tuple) else [] if results is None else [results]
    rounds = [steering.read_round(usage, table) for table in tables]
    switch = switch_advice(len(usage.names), rounds, cost_ratio, fault_complexity)
    failed = rounds[-1].suspicion if rounds else None
    faults, notes = (None, []) if scores is None else steering.expected_faults(usage, scores)
    if failed is not None and not failed.any():
        notes.append(
            tr(
                "No scenario failed in the last round, so it steers nothing. Blocked ones do not "
                "count."
            )
        )
    elif failed is not None:
        suspects = [usage.names[n] for n in np.argsort(-failed, kind="stable") if failed[n]]
        notes.append(
            tr("The last round's failures steer it toward {names}.", names=listed(suspects, 5))
        )
    weights = steering.weights_of(len(usage.names), failed, faults)
    uncovered: list[Any]
    if strategy == "black-box":
        walks = covering_walks(usage, weights, coverage, length, from_start, seed, progress)
        seen = {module for walk in walks for module in walk}
        uncovered = [name for number, name in enumerate(usage.names) if number not in seen]
        scenarios, covered = _along_walks(usage, walks, values, progress), len(seen)
        notes += _out_of_reach(usage)
    else:
        wanted = _uses(usage, weights, failed)
        outlines, missed = covering_outlines(usage, wanted, length, from_start, progress)
        uncovered = [(usage.names[module], variable) for module, variable in missed]
        each = reported(outlines, tr("Choosing values"), progress)
        scenarios = (filled for outline in each for filled in _filled(usage, outline, values))
        covered = len(wanted) - len(missed)
    return Plan(
        strategy=strategy,
        scenarios=_within_the_limit(scenarios),
        covered=covered,
        uncovered=tuple(uncovered),
        counts=counts,
        advice=_advice(usage),
        notes=(*usage.notes, *notes),
        switch=switch if strategy == "black-box" else None,
        complex_failures=complex_failures(rounds),
    )


def summary(plan: Plan) -> dict[str, Any]:
    """Return what `faultcast scenarios --format json` prints.

    Examples
    --------
    >>> from faultcast.reliability.scenarios import load_usage, plan, summary
    >>> summary(plan(load_usage({"modules": {"login": {}}}), coverage=1))["scenarios"]
    [[{'module': 'login', 'values': {}, 'invalid': None}]]
    """
    scenarios = [[*map(_plain_step, scenario)] for scenario in plan.scenarios]
    advice = {"switch": plan.switch, "complex_failures": plan.complex_failures}
    plain = {key: value and asdict(value) for key, value in advice.items()}
    return versioned(vars(plan) | {"scenarios": scenarios} | plain)


def _plain_step(step: Step) -> dict[str, Any]:
    return {key: value for key, value in vars(step).items() if key != "computed" or value}


def _out_of_reach(usage: Usage) -> list[str]:
    """Return a note on the variables that no tester sets anywhere, if there are any."""
    entered = {name for names in usage.sets for name in names}
    computed = dict.fromkeys(name for names in usage.computes for name in names)
    if not (inner := [name for name in computed if name not in entered]):
        return []
    text = tr(
        "Black box cannot set the variables that only the program sets: {names}. To cover them, "
        "give --strategy white-box.",
        names=listed(inner, 5),
    )
    return [text]


def _check(
    usage: Usage, strategy: str, values: str, coverage: int, length: int, counts: dict[str, int]
) -> None:
    if strategy not in ("black-box", "white-box") or values not in ("each", "pairs"):
        raise InputError(tr("--strategy is black-box or white-box, and --values is each or pairs."))
    if min(coverage, length) < 1 or len(usage.names) * coverage * length > MAX_STEPS:
        raise InputError(
            tr(
                "--coverage and --length must be 1 or more, and their product with the number of "
                "modules at most {limit:,}.",
                limit=MAX_STEPS,
            )
        )
    if values == "pairs" and counts["pairs"] > _MAX_PAIRS:
        template = N_("there are over {limit:,} pairs of classes. Use --values each.")
        raise past_limit(template, _MAX_PAIRS, usage.origin)
    if strategy == "white-box" and not any(usage.uses):
        raise InputError(
            tr("white box needs `variables`, and each module's `uses`."),
            kind="missing",
            place=usage.origin,
        )


def _within_the_limit(scenarios: Iterator[Scenario]) -> tuple[Scenario, ...]:
    kept, steps = [], 0
    for scenario in scenarios:
        kept.append(scenario)
        if (steps := steps + len(scenario)) > MAX_STEPS:
            template = N_("That takes over {limit:,} steps. Use --values each, or fewer modules.")
            raise past_limit(template, MAX_STEPS)
    return tuple(kept)


def _uses(usage: Usage, weights: list[float], failed: np.ndarray | None) -> list[tuple[int, str]]:
    """List the uses to cover, riskiest first. After failures, list only the suspects."""
    narrowed = failed if failed is not None and failed.any() else None
    wanted = []
    for module in sorted(range(len(weights)), key=lambda m: -weights[m]):
        suspects = usage.document.module(usage.names[module]).suspects
        for variable in usage.uses[module]:
            if narrowed is None or (
                narrowed[module] and (suspects is None or variable in suspects)
            ):
                wanted.append((module, variable))
    return wanted


def _along_walks(
    usage: Usage, walks: list[list[int]], mixing: Mixing, progress: Progress
) -> Iterator[Scenario]:
    """Give each visit the module's next valid row. Each row left over gets its own scenario."""
    variables = usage.document.variables
    visits: Counter[int] = Counter()
    ways_in: dict[int, Scenario] = {}
    rows = cache(lambda names: valid_rows(names, variables, mixing))
    for walk in reported(walks, tr("Choosing values"), progress):
        steps: list[Step] = []
        for module in walk:
            if module not in ways_in or len(steps) < len(ways_in[module]):
                ways_in[module] = tuple(steps)
            valid = rows(tuple(usage.sets[module]))
            steps.append(Step(usage.names[module], valid[visits[module] % len(valid)]))
            visits[module] += 1
        yield tuple(steps)
    for module, before in reported(ways_in.items(), tr("Trying the other values"), progress):
        name, names = usage.names[module], tuple(usage.sets[module])
        yield from ((*before, Step(name, row)) for row in rows(names)[visits[module] :])
        yield from (
            (*before, Step(name, row, bad)) for bad, row in invalid_rows(names, variables, mixing)
        )


def _filled(usage: Usage, outline: Outline, mixing: Mixing) -> Iterator[Scenario]:
    """Repeat a walk for each row of classes. An invalid class is followed to its last use."""
    names, variables = list(outline.settings), usage.document.variables
    rows: list[tuple[str | None, Row]] = [
        (None, row) for row in valid_rows(names, variables, mixing)
    ]
    for bad, row in [*rows, *invalid_rows(names, variables, mixing)]:
        users = (step for step, m in enumerate(outline.walk) if bad in (None, *usage.uses[m]))
        steps = []
        for step, module in enumerate(outline.walk[: max(users) + 1]):
            values = {name: row[name] for name in names if outline.settings[name] == step}
            computed = tuple(name for name in values if name not in usage.sets[module])
            steps.append(
                Step(usage.names[module], values, bad if bad in values else None, computed)
            )
        yield tuple(steps)


def _counts(usage: Usage) -> dict[str, int]:
    classes = {name: len(v.valid) + len(v.invalid) for name, v in usage.document.variables.items()}
    sizes = [
        [classes[name] for name in {*a, *b}] for a, b in zip(usage.uses, usage.changes, strict=True)
    ]
    return {
        "exhaustive": sum(min(prod(of_module), 10**300) for of_module in sizes if of_module),
        "each": sum(map(sum, sizes)),
        "pairs": sum((sum(row) ** 2 - sum(size**2 for size in row)) // 2 for row in sizes),
    }


def _advice(usage: Usage) -> str:
    mean = np.mean([len({*a, *b}) for a, b in zip(usage.uses, usage.changes, strict=True)])
    if mean <= _FEW_VARIABLES:
        choice = tr("black box, with unit tests")
    elif mean <= _MANY_VARIABLES:
        choice = tr("black box first, since it is far cheaper, and then white box")
    else:
        choice = tr("mainly white box")
    advice = tr(
        "With {mean:.1f} variables a module, the rule of thumb is {choice}.",
        mean=mean,
        choice=choice,
    )
    if len(usage.names) > _MANY_MODULES:
        return tr(
            "{advice} Past {limit:,} modules, use coarser ones.", advice=advice, limit=_MANY_MODULES
        )
    return advice
