"""Load a Markov chain's file, and evaluate its parameters and rates."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, place, tr
from faultcast.reliability.chains.formulas import ARITHMETIC, value_of
from faultcast.reliability.chains.named import MAX_STATES, NamedChain
from faultcast.reliability.chains.schema import ChainDocument
from faultcast.reliability.documents import (
    ModelSource,
    check_sum_is_one,
    checked,
    content_of,
    in_dependency_order,
)
from faultcast.reliability.markov.chain import Chain, reachable


@dataclass(frozen=True, eq=False)
class ChainModel:
    """A Markov chain, as `load_chain` returns it.

    Attributes
    ----------
    parameters : dict
        The value of each parameter.
    named : NamedChain
        The states, with their `names` and `types`, and the rates between them.

    Examples
    --------
    >>> from faultcast.reliability import chains
    >>> steps = [{"from": "ok", "to": "out", "rate": 0.002}]
    >>> chains.load_chain({"up": ["ok"], "down": ["out"], "transitions": steps}).named.types
    ['working', 'failed']
    """

    origin: str
    document: ChainDocument
    parameters: dict[str, float]
    named: NamedChain


def load_chain(
    model: ModelSource,
    parameters: Mapping[str, float | str] | None = None,
) -> ChainModel:
    """Read and check a Markov chain.

    Parameters
    ----------
    model : path or dict
        A YAML or JSON file, or its content.
    parameters : dict, optional
        Numbers or formulas that replace the file's parameters of the same names.

    Examples
    --------
    >>> from faultcast.reliability import chains
    >>> model = {
    ...     "parameters": {"mtbf": 500},
    ...     "up": ["ok"],
    ...     "down": ["out"],
    ...     "transitions": [{"from": "ok", "to": "out", "rate": "1 / mtbf"}],
    ... }
    >>> chains.load_chain(model, {"mtbf": 800}).parameters
    {'mtbf': 800.0}
    """
    content, origin = content_of(model, tr("the chain"))
    document = checked(ChainDocument, content, origin)
    values = _parameters(document, parameters or {}, origin)
    names = _state_names(document, origin)
    numbers = {name: number for number, name in enumerate(names)}

    def state(name: str, where: str) -> int:
        if name not in numbers:
            raise unknown_name(
                N_("{name} is in neither `up` nor `down`. {hint}"), name, names, where
            )
        return numbers[name]

    edges, start = [], np.zeros(len(names))
    for index, step in enumerate(document.transitions):
        where = place(origin, key=f"transitions.{index}")
        source, target = state(step.source, where), state(step.to, where)
        if (rate := value_of(step.rate, values, where)) < 0:
            raise InputError(tr("A rate cannot be negative; got {rate:g}.", rate=rate), place=where)
        edges.append((source, target, rate))
    where = place(origin, key="start")
    for name, probability in (document.start or {names[0]: 1}).items():
        start[state(name, where)] = probability
    check_sum_is_one(start.sum(), where)
    sources, targets, rates = np.array(edges).reshape(-1, 3).T
    ends, start = (sources.astype(int), targets.astype(int)), start / start.sum()
    # A rate of zero may cut a state off, and that is how a parameter turns a feature off.
    drawn = Chain.of(*ends, np.ones(len(rates)), 0 * start, start).inflow
    if not (reached := reachable(drawn.T.tocsr(), start > 0)).all():
        apart = listed(quoted(names[n]) for n in np.flatnonzero(~reached))
        message = tr("Nothing leads to {names}. Add a transition, or remove it.", names=apart)
        raise InputError(message, kind="missing", place=origin)
    works = np.arange(len(names)) < len(document.up)
    returns = reachable(Chain.of(*ends, rates, 0 * start, start).inflow, works)
    types = np.where(works, "working", np.where(returns, "down", "failed")).tolist()
    return ChainModel(origin, document, values, NamedChain.of(names, types, start, *ends, rates))


def _state_names(document: ChainDocument, origin: str) -> list[str]:
    names = [*document.up, *document.down]
    if len(names) > MAX_STATES:
        message = tr(
            "{count:,} states are past the limit of {limit:,}.", count=len(names), limit=MAX_STATES
        )
        raise InputError(message, kind="too_large", place=origin)
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        message = tr("The state {name} is listed twice. Keep one.", name=quoted(repeated[0]))
        raise InputError(message, kind="conflict", place=origin)
    return names


def _parameters(
    document: ChainDocument, changes: Mapping[str, float | str], origin: str
) -> dict[str, float]:
    if unknown := [name for name in changes if name not in document.parameters]:
        message = N_("There is no parameter {name} to set. {hint}")
        raise unknown_name(message, unknown[0], document.parameters, origin)
    formulas = document.parameters | {name: str(formula) for name, formula in changes.items()}

    def place_of(name: str) -> str:
        return place(origin, key=f"parameters.{name}")

    uses = {name: ARITHMETIC.names_in(formula) for name, formula in formulas.items()}
    values: dict[str, float] = {}
    for name in in_dependency_order(uses, place_of):
        values[name] = value_of(formulas[name], values, place_of(name))
    return {name: values[name] for name in formulas}
