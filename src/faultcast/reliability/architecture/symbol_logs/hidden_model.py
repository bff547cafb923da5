"""Read what a model file allows of a hidden Markov model, and what it fixes."""

from dataclasses import dataclass

import numpy as np

from faultcast.errors import InputError, past_limit
from faultcast.messages import N_, place, tr
from faultcast.reliability.architecture.model_file.schema import ArchitectureDocument
from faultcast.reliability.architecture.symbol_logs.baum_welch import Layout
from faultcast.reliability.documents import check_sum_is_one, unknown_module

MAX_MODULES, MAX_SYMBOLS, MAX_UNKNOWNS = 50, 1000, 500


@dataclass(frozen=True, eq=False)
class HiddenModel:
    """`guess` is where the fit starts, and is 0 for whatever the model rules out.

    `free` marks the probabilities to estimate. `faulty` holds each transition's probability of
    failing.
    """

    modules: list[str]
    symbols: list[str]
    layout: Layout
    guess: np.ndarray
    free: np.ndarray
    faulty: np.ndarray


def hidden_model(document: ArchitectureDocument, origin: str) -> HiddenModel:
    modules = list(document.modules)
    emitted = [_emissions(document, name, origin) for name in modules]
    symbols = list(dict.fromkeys(symbol for of_module in emitted for symbol in of_module))
    if len(modules) > MAX_MODULES:
        template = N_("a log of symbols can be fitted to at most {limit:,} modules.")
        raise past_limit(template, MAX_MODULES, origin)
    if len(symbols) > MAX_SYMBOLS:
        raise past_limit(N_("its modules emit over {limit:,} symbols."), MAX_SYMBOLS, origin)
    layout = Layout(len(modules), len(symbols))
    guess, is_fixed = np.zeros(len(layout.rows)), np.zeros(len(layout.rows), dtype=bool)
    start, moves, emissions = layout.split(guess)
    for number, of_module in enumerate(emitted):
        layout.split(is_fixed)[2][number] = None not in of_module.values()
        for symbol, chance in of_module.items():
            emissions[number, symbols.index(symbol)] = 1 if chance is None else chance
    start[:] = document.start is None
    for entry in document.start or ():
        start[_number(entry.path[-1], modules, place(origin, key="start"))] += entry.probability
    faulty = _fill_moves(moves, document, origin)
    free = (guess > 0) & ~is_fixed
    if free.sum() > MAX_UNKNOWNS:
        template = N_(
            "over {limit:,} probabilities are unknown. List the `transitions` that can happen, or "
            "give the probabilities in `emits`."
        )
        raise past_limit(template, MAX_UNKNOWNS, origin)
    return HiddenModel(modules, symbols, layout, layout.normalised(guess), free, faulty)


def _emissions(document: ArchitectureDocument, name: str, origin: str) -> dict[str, float | None]:
    where = place(origin, key=f"modules.{name}.emits")
    if not (emits := document.modules[name].emits):
        text = tr("with a log of symbols, every module must list those that it `emits`.")
        raise InputError(text, kind="missing", place=place(origin, key=f"modules.{name}"))
    known = [chance for chance in emits.values() if chance is not None]
    if 0 < len(known) < len(emits):
        raise InputError(tr("give a probability for every symbol, or for none."), place=where)
    if known:
        check_sum_is_one(sum(known), where)
    return emits


def _fill_moves(moves: np.ndarray, document: ArchitectureDocument, origin: str) -> np.ndarray:
    """Weight the moves that the model allows, and return their probabilities of failing."""
    modules, faulty = list(document.modules), np.zeros_like(moves)
    moves[:, :-1] = not document.transitions
    for index, step in enumerate(document.transitions):
        where = place(origin, key=f"transitions.{index}")
        if step.rate is not None:
            text = tr("a log of symbols gives probabilities. Leave out the `rate`.")
            raise InputError(text, kind="conflict", place=where)
        pair = _number(step.source, modules, where), _number(step.to, modules, where)
        moves[pair] = 1 if step.probability is None else step.probability
        faulty[pair] = step.failure_probability or 0
    stated = np.array([module.exit for module in document.modules.values()], dtype=float)
    exits = np.where(moves.any(axis=1), np.nan_to_num(stated), 1)
    # If the model does not say where runs end, they may end wherever it does not forbid that.
    moves[:, -1] = exits if exits.any() else np.where(np.isnan(stated), 0.1, 0)
    moves[stated == 1, :-1] = 0
    return faulty


def _number(name: str, modules: list[str], where: str) -> int:
    if name not in modules:
        raise unknown_module(name, modules, where)
    return modules.index(name)
