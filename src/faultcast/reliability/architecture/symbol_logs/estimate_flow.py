"""Estimate a flow from a log of symbols, and refuse if the log cannot identify its transitions."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import xlogy

from faultcast.errors import InputError, listed, past_limit, quoted, unknown_name
from faultcast.messages import N_, counted, notice, tr, warning
from faultcast.progress import Progress
from faultcast.reliability.architecture.flow import Flow
from faultcast.reliability.architecture.model_file.schema import ArchitectureDocument
from faultcast.reliability.architecture.symbol_logs import baum_welch
from faultcast.reliability.architecture.symbol_logs.baum_welch import Runs
from faultcast.reliability.architecture.symbol_logs.hidden_model import HiddenModel, hidden_model
from faultcast.reliability.architecture.traces.records import Traces

MAX_SYMBOLS, MAX_RUN = 200_000, 5000
_RANDOM_STARTS, _MAX_SWAPS = 7, 8
# A probability that is expected to have been used less often than this is 0.
_UNUSED = 0.02
# A fit within this of the best log-likelihood lies in its 90% confidence region.
_AS_GOOD = 1.35
_NORMAL_95 = 1.6449
_USELESS_ERROR, _LOOSE_ERROR, _SAME = 0.5, 0.15, 0.1


@dataclass(frozen=True)
class EstimatedMove:
    """A transition, or the end of a run if `to` is `None`, with its 90% range."""

    source: str
    to: str | None
    probability: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class SymbolFit:
    """What Baum-Welch made of a log.

    `baseline_log_likelihood` is that of symbols which do not depend on each other.
    """

    flow: Flow
    moves: tuple[EstimatedMove, ...]
    emissions: dict[str, dict[str, float]]
    log_likelihood: float
    baseline_log_likelihood: float
    notes: tuple[str, ...]


def symbol_fit(
    log: Traces, document: ArchitectureDocument, origin: str, progress: Progress
) -> SymbolFit:
    hidden = hidden_model(document, origin)
    layout, runs = hidden.layout, _runs(log, hidden)
    fits, log_likelihoods, converged = _fits(hidden, runs, progress)
    best = int(log_likelihoods.argmax())
    counts = baum_welch.expected_counts(layout, runs, fits[[best]])[1][0]
    model = layout.normalised(np.where(hidden.free & (counts < _UNUSED), 0, fits[best]))
    spread = baum_welch.spread(layout, runs, model, hidden.free)
    errors = layout.split(np.linalg.norm(spread, axis=1))[1]
    _, moves, emissions = layout.split(model)
    rivals = layout.split(fits[log_likelihoods > log_likelihoods[best] - _AS_GOOD])[1]
    _check_identified(hidden.modules, moves, errors, rivals, log.origin)

    seen = baum_welch.posterior(layout, runs, model[None])
    flow = _flow(hidden, model, spread, log, seen.modules[0, runs.places])
    log_likelihood, baseline = float(seen.log_likelihoods[0]), _baseline(log)
    text = tr(
        "read {symbols} in {runs}. Baum-Welch fits them with a log-likelihood of {fit:,.1f}, "
        "against {baseline:,.1f} for symbols that are independent.",
        symbols=counted(len(log.modules), "symbol"),
        runs=counted(int(log.firsts.sum()), "run"),
        fit=log_likelihood,
        baseline=baseline,
    )
    doubts = _doubts(hidden.modules, errors, baseline - log_likelihood, converged[best])
    names, margins = [*hidden.modules, None], _NORMAL_95 * errors
    lows, highs = np.maximum(moves - margins, 0), np.minimum(moves + margins, 1)
    return SymbolFit(
        flow=flow,
        moves=tuple(
            EstimatedMove(hidden.modules[a], names[b], moves[a, b], lows[a, b], highs[a, b])
            for a, b in np.argwhere(moves)
        ),
        emissions={
            name: {symbol: p for symbol, p in zip(hidden.symbols, row, strict=True) if p}
            for name, row in zip(hidden.modules, emissions.tolist(), strict=True)
        },
        log_likelihood=log_likelihood,
        baseline_log_likelihood=baseline,
        notes=(
            notice(text, place=log.origin),
            *(warning(doubt, kind="doubtful_estimate", place=log.origin) for doubt in doubts),
        ),
    )


def _runs(log: Traces, hidden: HiddenModel) -> Runs:
    """Return the log's runs, after checking that the model could have written them."""
    if unknown := [name for name in log.names if name not in hidden.symbols]:
        template = N_("no module `emits` {name}. {hint}")
        raise unknown_name(template, unknown[0], hidden.symbols, log.origin)
    if len(log.modules) > MAX_SYMBOLS:
        template = N_("it has over {limit:,} symbols. Give a sample of its runs.")
        raise past_limit(template, MAX_SYMBOLS, log.origin)
    starts = np.flatnonzero(log.firsts)
    if np.diff(starts, append=len(log.modules)).max() > MAX_RUN:
        template = N_("a run has over {limit:,} symbols. Divide it with a column `run`.")
        raise past_limit(template, MAX_RUN, log.origin)
    symbols = np.array([hidden.symbols.index(name) for name in log.names])[log.modules]
    runs = Runs(symbols, log.firsts)
    with np.errstate(all="ignore"):
        seen = baum_welch.posterior(hidden.layout, runs, hidden.guess[None])
    is_unwritten = seen.chances[0, runs.places] == 0
    is_wrong = is_unwritten | np.isin(runs.places, runs.lasts[seen.endings[0] == 0])
    if is_wrong.any():
        row = int(is_wrong.argmax())
        run = int(np.searchsorted(starts, row, side="right"))
        if is_unwritten[row]:
            template = N_(
                "the model cannot write {symbol} at step {step:,} of run number {run:,}. Check its "
                "`start`, `transitions` and `emits`."
            )
        else:
            template = N_(
                "the model cannot end run number {run:,} after {symbol}, at step {step:,}. Give "
                "an `exit` to the module where it ends, or remove the run if it is cut short."
            )
        symbol, step = quoted(hidden.symbols[symbols[row]]), row - starts[run - 1] + 1
        text = tr(template, symbol=symbol, step=step, run=run)
        raise InputError(text, kind="conflict", place=log.origin)
    return runs


def _fits(hidden: HiddenModel, runs: Runs, progress: Progress) -> list[np.ndarray]:
    """Fit from the model's guess, from random points, and with alike modules exchanged."""
    layout, free = hidden.layout, hidden.free
    drawn = np.random.default_rng(0).exponential(size=(_RANDOM_STARTS, len(free)))
    starts = np.vstack([hidden.guess, layout.normalised(np.where(free, drawn, hidden.guess))])
    first = baum_welch.fitted(layout, runs, starts, free, progress)
    best = first[0][first[1].argmax()]
    start, moves, emissions = layout.split(best)
    pairs = combinations(range(layout.modules), 2)
    overlaps = {(a, b): np.minimum(emissions[a], emissions[b]).sum() for a, b in pairs}
    listed_symbols = layout.split(hidden.guess)[2] > 0
    alike = [(a, b) for a, b in overlaps if (listed_symbols[a] & listed_symbols[b]).any()]
    exchanged = []
    for a, b in sorted(alike, key=lambda pair: -overlaps[pair])[:_MAX_SWAPS]:
        order = np.arange(layout.modules + 1)
        order[[a, b]] = b, a
        parts = start[order[:-1]], moves[order[:-1]][:, order], emissions[order[:-1]]
        weights = np.concatenate([part.ravel() for part in parts]) + 1e-3
        exchanged.append(layout.normalised(np.where(free, weights, hidden.guess)))
    if not exchanged:
        return list(first)
    second = baum_welch.fitted(layout, runs, np.array(exchanged), free, progress)
    return [np.concatenate(both) for both in zip(first, second, strict=True)]


def _check_identified(
    names: list[str], moves: np.ndarray, errors: np.ndarray, rivals: np.ndarray, origin: str
) -> None:
    """Refuse a likelihood that is flat in some transition, or that has a second peak as high."""
    differs = np.abs(rivals - moves) > np.maximum(3 * errors, _SAME)
    unknown = (errors > _USELESS_ERROR) | (differs.any(axis=0) & moves.any(axis=1, keepdims=True))
    if unknown.any():
        text = tr(
            "this log cannot identify the transitions from {names}, since very different ones "
            "explain it equally well. List only the `transitions` that can happen, give the "
            "probabilities in `emits`, or log more runs or symbols that tell the modules apart.",
            names=listed(quoted(names[module]) for module in np.flatnonzero(unknown.any(axis=1))),
        )
        raise InputError(text, kind="insufficient_data", place=origin)


def _doubts(names: list[str], errors: np.ndarray, shortfall: float, converged: bool) -> list[str]:
    doubts = []
    if len(loose := np.flatnonzero((errors > _LOOSE_ERROR).any(axis=1))):
        text = tr(
            "the transitions from {names} are known only roughly. Log more runs.",
            names=listed(quoted(names[module]) for module in loose),
        )
        doubts.append(text)
    if shortfall > _AS_GOOD:
        doubts.append(
            tr(
                "the model explains it worse than independent symbols do, so its `transitions` or "
                "`emits` are probably wrong."
            )
        )
    if not converged:
        doubts.append(
            tr("Baum-Welch had not converged when it stopped, so a better fit may exist.")
        )
    return doubts


def _baseline(log: Traces) -> float:
    """Return the log-likelihood if each symbol, and each end of a run, were drawn by itself."""
    counts, ends, size = np.bincount(log.modules), log.firsts.sum(), len(log.modules)
    outcomes = np.append(counts, [ends, size - ends])
    return float(xlogy(outcomes, outcomes / size).sum())


def _flow(
    hidden: HiddenModel, model: np.ndarray, spread: np.ndarray, log: Traces, writers: np.ndarray
) -> Flow:
    """`writers` holds, for each symbol of the log, the probability that each module wrote it."""
    start, moves, _ = hidden.layout.split(np.arange(len(model)))
    running = np.flatnonzero(writers.sum(axis=0) > 0)
    start, exits, moves = start[running], moves[running, -1], moves[running][:, running]
    sources, targets = np.nonzero(model[moves])
    weights, size = moves[sources, targets], len(running)
    return Flow(
        modules=[hidden.modules[module] for module in running],
        orders=np.ones(size, dtype=int),
        discrete=True,
        paths=np.arange(size)[:, None],
        start=model[start],
        sources=sources,
        targets=targets,
        weights=model[weights],
        faulty=hidden.faulty[running[sources], running[targets]],
        exits=model[exits],
        durations=_durations(log.durations, writers[:, running]),
        own_rates=np.full(size, np.nan),
        expanded=True,
        visits=writers.sum(axis=0)[running],
        spread=spread[np.concatenate([weights, exits, start])],
    )


def _durations(times: np.ndarray, writers: np.ndarray) -> np.ndarray:
    """Regress on who wrote each symbol, since weighted means would blur modules together."""
    from scipy.optimize import nnls

    timed, durations = ~np.isnan(times), np.full(writers.shape[1], np.nan)
    if (known := writers[timed].sum(axis=0) >= 1).any():
        durations[known] = nnls(writers[timed][:, known], times[timed])[0]
    return durations
