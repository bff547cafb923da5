"""The probabilities of a tree's basic events: at their means over time, or as random samples."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.reliability.fault_trees import common_causes
from faultcast.reliability.fault_trees.formulas import (
    LIFE_MODELS,
    MISSION_TIME,
    Call,
    Formula,
    parts_of,
)
from faultcast.reliability.fault_trees.functions import (
    DISTRIBUTIONS,
    FUNCTIONS,
    PROBABILITY,
    RANGES,
    Range,
    is_ordered,
)
from faultcast.reliability.fault_trees.tree import (
    MAX_EVENTS,
    FaultTree,
    defined_twice,
    too_many_events,
)

_ROUNDING = 1e-12
_FOR_EVER = 1e200
LazyPlace = Callable[[], str]


class Life(NamedTuple):
    """A life model, with its arguments at their means, and without the time."""

    model: str
    arguments: tuple[float, ...]

    @property
    def repair_rate(self) -> float:
        return self.arguments[2] if self.model == "glm" else 0.0


class Events:
    """The independent events under a tree's top gate, with common-cause groups expanded.

    Attributes
    ----------
    names : list of str
        The events, in the order of the rows of `at` and `sample`.
    causes : dict
        For each basic event or group member that a gate names, the events that make it fail.
    """

    def __init__(self, tree: FaultTree) -> None:
        self.tree = tree
        self._basic = [name for name in tree.events if name in tree.under_top]
        self.names = list(self._basic)
        self.causes = {name: [number] for number, name in enumerate(self.names)}
        self._levels: dict[str, list[int]] = {}
        for name, group in tree.common_causes.items():
            for event, members in common_causes.events_of(name, group):
                if tree.under_top.isdisjoint(members):
                    continue
                if event in tree.events:
                    raise defined_twice(event, tree.place_of("common_causes", name))
                for member in members:
                    self.causes.setdefault(member, []).append(len(self.names))
                self._levels.setdefault(name, []).append(len(members))
                self.names.append(event)
            if len(self.names) > MAX_EVENTS:
                raise too_many_events(tree.origin)

    @cached_property
    def unquantified(self) -> list[str]:
        """The basic events and groups that have no probability."""
        failures = self.tree.failures
        return [n for n in (*self._basic, *self._levels) if failures[n].probability is None]

    @cached_property
    def operators(self) -> set[str]:
        """The operators that any of the events' probabilities depend on."""
        return set().union(*map(self._operators_of, self._formulas))

    @property
    def is_uncertain(self) -> bool:
        return not self.operators.isdisjoint(DISTRIBUTIONS)

    @property
    def depends_on_time(self) -> bool:
        return MISSION_TIME.operator in self.operators

    @cached_property
    def life_models(self) -> set[str]:
        """How the probabilities change with time: by these life models, or by a "formula"."""
        found = set()
        for formula in self._formulas:
            formula = self._resolved(formula)
            if isinstance(formula, Call) and self._changes(formula):
                *fixed, time = formula.arguments or (0.0,)
                is_plain = time == MISSION_TIME and not any(map(self._changes, fixed))
                is_life = is_plain and formula.operator in LIFE_MODELS
                found.add(formula.operator if is_life else "formula")
        return found

    @property
    def has_ageing_groups(self) -> bool:
        """Whether some common-cause group ages, and is never repaired."""
        lives = self.lives()[len(self._basic) :] if self._levels else []
        return any(life and not life.repair_rate for life in lives)

    def certain(self, probabilities: np.ndarray) -> dict[int, bool]:
        """Return the events that always occur or never do, given their probabilities at one time.

        A failure rate of 0 counts as well as a probability of 0.
        """
        extreme = (probabilities == 0) | (probabilities == 1)
        if not extreme.any() or "formula" in self.life_models:
            return {}
        other_times = self.at(np.array([0, 1, 1e30]), strict=False)
        fixed = extreme & (other_times == probabilities[:, None]).all(axis=1)
        return {event: bool(probabilities[event]) for event in np.flatnonzero(fixed).tolist()}

    def at(self, times: np.ndarray, *, strict: bool = True) -> np.ndarray:
        """Return the probabilities by event and time, with each distribution at its mean.

        A value out of its range is an error if `strict`, and is otherwise moved into the range.
        """
        return self._rows(_Evaluator(self.tree, times, None, len(times), strict))

    def lives(self) -> list[Life | None]:
        """Return each event's life model, if it has one.

        A repaired group's event has the failure rate that gives its own long-run probability.
        """
        evaluator = _Evaluator(self.tree, np.zeros(1), None, 1, strict=False)
        names = [*self._basic, *(name for name, each in self._levels.items() for _ in each)]
        lives: list[Life | None] = []
        for name, final in zip(names, self.in_the_long_run().tolist(), strict=True):
            formula, life = self._resolved(self.tree.failures[name].probability), None
            if isinstance(formula, Call) and self._changes(formula):
                life = evaluator.evaluated(formula)
            if life and life.repair_rate and name in self._levels and final < 1:
                rate = life.repair_rate * final / (1 - final)
                life = life._replace(arguments=(life.arguments[0], rate, life.repair_rate))
            lives.append(life)
        return lives

    def in_the_long_run(self) -> np.ndarray:
        return self.at(np.array([_FOR_EVER]), strict=False)[:, 0]

    def test_schedules(self) -> set[tuple[float, ...]]:
        """Return the interval and the first time of each periodic test."""
        evaluator = _Evaluator(self.tree, np.zeros(1), None, 1, strict=False)
        return {
            evaluator.evaluated(part).arguments[-2:]
            for formula in (*self._formulas, *self.tree.parameters.values())
            for part in parts_of(formula)
            if isinstance(part, Call) and part.operator == "periodic_test"
        }

    def sample(
        self, time: float, generator: np.random.Generator, size: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return probabilities by event and sample, and which samples were moved into range.

        A parameter is drawn once for each sample, so the events that share it move together.
        """
        evaluator = _Evaluator(self.tree, np.asarray(time), generator, size, strict=False)
        return self._rows(evaluator), evaluator.clipped

    def _rows(self, evaluator: "_Evaluator") -> np.ndarray:
        tree, rows = self.tree, np.empty((len(self.names), evaluator.size))
        for row, name in enumerate(self._basic):
            formula = tree.events[name].probability
            rows[row] = evaluator.probability(formula, name, partial(tree.place_of, "events", name))
        row = len(self._basic)
        for name, levels in self._levels.items():
            group, place = tree.common_causes[name], partial(tree.place_of, "common_causes", name)
            total = evaluator.probability(group.total.probability, name, place)
            factors = [evaluator.probability(factor, name, place) for factor in group.factors]
            if evaluator.strict:
                common_causes.check_factors(group, factors, place())
            shares = common_causes.shares(group, factors)
            for level in levels:
                rows[row] = total * shares[level]
                row += 1
        return rows

    @cached_property
    def _formulas(self) -> list[Formula | None]:
        tree = self.tree
        factors = [factor for name in self._levels for factor in tree.common_causes[name].factors]
        return [*(tree.failures[n].probability for n in (*self._basic, *self._levels)), *factors]

    @cached_property
    def _parameter_operators(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for name in self.tree.parameter_order:
            found[name] = _operators(self.tree.parameters[name], found)
        return found

    def _resolved(self, formula: Formula | None) -> Formula | None:
        while isinstance(formula, str):
            formula = self.tree.parameters[formula]
        return formula

    def _operators_of(self, formula: Formula | None) -> set[str]:
        return _operators(formula, self._parameter_operators)

    def _changes(self, formula: Formula | None) -> bool:
        return MISSION_TIME.operator in self._operators_of(formula)


def _operators(formula: Formula | None, of_parameters: dict[str, set[str]]) -> set[str]:
    found = set()
    for part in parts_of(formula):
        if isinstance(part, Call):
            found.add(part.operator)
        elif isinstance(part, str):
            found |= of_parameters[part]
    return found


class _Evaluator:
    """Evaluates formulas for `size` times or, given a generator, for `size` samples."""

    def __init__(
        self,
        tree: FaultTree,
        time: np.ndarray,
        generator: np.random.Generator | None,
        size: int,
        strict: bool,
    ) -> None:
        self.size, self.strict, self.clipped = size, strict, np.zeros(size, dtype=bool)
        self._time, self._generator = time, generator
        self._parameters: dict[str, np.ndarray] = {}
        for name in tree.parameter_order:
            place = partial(tree.place_of, "parameters", name)
            self._parameters[name] = self._value(tree.parameters[name], place)

    def probability(self, formula: Formula | None, name: str, place: LazyPlace) -> np.ndarray:
        if isinstance(formula, float) and 0 <= formula <= 1:
            return np.asarray(formula)
        value = self._value(0.0 if formula is None else formula, place)
        clipped, outlier = self._within(value, PROBABILITY)
        if outlier is not None:
            message = tr(
                "{name} has a probability or factor of {value:g}. It must be from 0 to 1.",
                name=quoted(name),
                value=outlier,
            )
            raise InputError(message, place=place())
        return clipped

    def evaluated(self, life: Call) -> Life:
        values = self._arguments(life, str)[:-1]
        return Life(life.operator, tuple(value.item() for value in values))

    def _value(self, formula: Formula, place: LazyPlace) -> np.ndarray:
        if isinstance(formula, str):
            return self._parameters[formula]
        if not isinstance(formula, Call):
            return np.asarray(float(formula))
        if formula == MISSION_TIME:
            return self._time
        operator = formula.operator
        values = self._arguments(formula, place)
        with np.errstate(all="ignore"):
            if operator not in DISTRIBUTIONS:
                result = FUNCTIONS[operator](*values)
            elif self._generator is None:
                result = DISTRIBUTIONS[operator].mean(*values)
            else:
                result = DISTRIBUTIONS[operator].sample(self._generator, self.size, *values)
        return np.asarray(result, dtype=float)

    def _arguments(self, call: Call, place: LazyPlace) -> list[np.ndarray]:
        values = [self._value(argument, place) for argument in call.arguments]
        for position, allowed in enumerate(RANGES.get((call.operator, len(values)), ())):
            values[position], outlier = self._within(values[position], allowed)
            if outlier is not None:
                message = tr(
                    "Argument {position} of `{operator}` is {value:g}. It must be from {low:g} to "
                    "{high:g}.",
                    position=position + 1,
                    operator=call.operator,
                    value=outlier,
                    low=allowed[0],
                    high=allowed[1],
                )
                raise InputError(message, place=place())
        with np.errstate(all="ignore"):
            if self.strict and not is_ordered(call.operator, values):
                message = tr(
                    "The limits of `{operator}` must rise, and no weight may be negative.",
                    operator=call.operator,
                )
                raise InputError(message, place=place())
        return values

    def _within(self, value: np.ndarray, allowed: Range) -> tuple[np.ndarray, float | None]:
        """Return the value moved into its range and, if that is an error, a value at fault."""
        low, high = allowed
        outside = ~((value >= low) & (value <= high + _ROUNDING) & np.isfinite(value))
        if not outside.any():
            return np.minimum(value, high), None
        self.clipped |= outside
        outlier = float(value[outside][0]) if self.strict else None
        return np.clip(np.nan_to_num(value), low, high), outlier
