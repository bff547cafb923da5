"""The Baum-Welch algorithm, for a hidden Markov model whose runs end.

A model is one vector of probabilities, and every function takes a row for each of several models,
so that many starting points cost few more steps of Python than one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from faultcast.messages import tr
from faultcast.progress import Progress, silent

_MAX_ROUNDS, _TOLERANCE = 300, 1e-6
_CELLS_AT_ONCE = 4_000_000
_TINY = 1e-300


@dataclass(frozen=True)
class Layout:
    """Where a model's vector holds each probability."""

    modules: int
    symbols: int

    def split(self, models: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return views of the start, the moves and the emissions. The last move ends the run."""
        size, rest = self.modules, models.shape[:-1]
        start, moves, emissions = np.split(models, [size, size * (size + 2)], axis=-1)
        return start, moves.reshape(*rest, size, -1), emissions.reshape(*rest, size, -1)

    @cached_property
    def rows(self) -> np.ndarray:
        """For each probability, the number of the distribution that it belongs to."""
        sizes = [self.modules, *[self.modules + 1] * self.modules, *[self.symbols] * self.modules]
        return np.repeat(np.arange(len(sizes)), sizes)

    def normalised(self, weights: np.ndarray) -> np.ndarray:
        sums = np.add.reduceat(weights, np.flatnonzero(np.diff(self.rows, prepend=-1)), axis=-1)
        return weights / np.maximum(sums, _TINY)[..., self.rows]


class Runs:
    """The distinct runs, longest first, stored step by step so that all of them advance at once.

    `places` says where each symbol of the log is stored.
    """

    def __init__(self, symbols: np.ndarray, firsts: np.ndarray) -> None:
        runs = [tuple(run.tolist()) for run in np.split(symbols, np.flatnonzero(firsts)[1:])]
        distinct = sorted(dict.fromkeys(runs), key=len, reverse=True)
        numbers = {run: number for number, run in enumerate(distinct)}
        kinds, lengths = np.array([numbers[run] for run in runs]), np.array([*map(len, distinct)])
        self.active = np.searchsorted(-lengths, -np.arange(lengths[0]))
        self.offsets = np.append(0, self.active.cumsum())
        run = firsts.cumsum() - 1
        self.places = self.offsets[np.arange(len(run)) - np.flatnonzero(firsts)[run]] + kinds[run]
        self.symbols = np.empty(self.offsets[-1], dtype=int)
        self.symbols[self.places] = symbols
        self.repeats = np.bincount(self.places)
        self.lasts = self.offsets[lengths - 1] + np.arange(len(lengths))
        later = np.arange(self.active[0], len(self.symbols))
        self.previous = later - np.repeat(self.active[:-1], self.active[1:])


@dataclass(frozen=True, eq=False)
class Posterior:
    """What the log says under each model.

    Attributes
    ----------
    counts : numpy.ndarray
        How often each probability is expected to have been used.
    modules : numpy.ndarray
        For each stored symbol, the probability that each module wrote it.
    chances, endings : numpy.ndarray
        Each stored symbol's probability after those before it, and that of each run's end.
    """

    log_likelihoods: np.ndarray
    counts: np.ndarray
    modules: np.ndarray
    chances: np.ndarray
    endings: np.ndarray


def posterior(layout: Layout, runs: Runs, models: np.ndarray) -> Posterior:
    """Run the forward-backward algorithm, scaled at each step."""
    start, moves, emissions = layout.split(models)
    onward, exits = moves[..., :-1], moves[:, None, :, -1]
    seen = emissions.transpose(0, 2, 1)[:, runs.symbols]
    forward, chances = seen.copy(), np.empty((*seen.shape[:2], 1))
    steps = list(zip(runs.offsets.tolist(), runs.active.tolist(), strict=False))
    ones, before = np.ones((layout.modules, 1)), 0
    for at, count in steps:
        now = forward[:, at : at + count]
        now *= forward[:, before : before + count] @ onward if at else start[:, None]
        chances[:, at : at + count] = total = now @ ones
        now /= total + _TINY
        before = at
    endings = (forward[:, runs.lasts] * exits).sum(2)
    seen /= chances + _TINY
    backward, back = np.zeros_like(seen), onward.transpose(0, 2, 1)
    backward[:, runs.lasts] = exits / (endings[..., None] + _TINY)
    for (before, _), (at, count) in zip(steps[-2::-1], steps[:0:-1], strict=True):
        later = slice(at, at + count)
        backward[:, before : before + count] = seen[:, later] * backward[:, later] @ back
    modules, first = forward * backward, runs.active[0]
    visits, counts = modules * runs.repeats[:, None], np.empty_like(models)
    started, moved, emitted = layout.split(counts)
    started[:] = visits[:, :first].sum(1)
    arrivals = (seen * backward * runs.repeats[:, None])[:, first:]
    moved[..., :-1] = onward * (forward[:, runs.previous].transpose(0, 2, 1) @ arrivals)
    moved[..., -1] = visits[:, runs.lasts].sum(1)
    size = len(runs.symbols)
    which = sparse.csr_array(
        (np.ones(size), (runs.symbols, np.arange(size))), (layout.symbols, size)
    )
    emitted[:] = [(which @ of_model).T for of_model in visits]
    log_likelihoods = np.log(chances[..., 0] + _TINY) @ runs.repeats
    log_likelihoods += np.log(endings + _TINY) @ runs.repeats[runs.lasts]
    return Posterior(log_likelihoods, counts, modules, chances[..., 0], endings)


def expected_counts(layout: Layout, runs: Runs, models: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return each model's log-likelihood and counts, a few models at a time to bound memory."""
    size = max(_CELLS_AT_ONCE // (len(runs.symbols) * layout.modules), 1)
    found = (posterior(layout, runs, models[at : at + size]) for at in range(0, len(models), size))
    parts = [(part.log_likelihoods, part.counts) for part in found]
    return tuple(np.concatenate(column) for column in zip(*parts, strict=True))


def fitted(
    layout: Layout, runs: Runs, models: np.ndarray, free: np.ndarray, progress: Progress = silent
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the model that each one converges to, its log-likelihood, and whether it did.

    Only the `free` probabilities change. Each round extrapolates from two steps of Baum-Welch, as
    in Varadhan and Roland's SQUAREM, and keeps the result only if it fits no worse.
    """

    def step(current: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        log_likelihoods, counts = expected_counts(layout, runs, current)
        # A module that never runs keeps its probabilities.
        return log_likelihoods, np.where(
            free, layout.normalised(counts + 1e-100 * current), current
        )

    models, reached = models.copy(), np.full(len(models), -np.inf)
    moving, reach = np.arange(len(models)), np.full(len(models), 4.0)
    for done in range(_MAX_ROUNDS):
        now = models[moving]
        at_first, once = step(now)
        at_once, twice = step(once)
        slope, bend = once - now, twice - 2 * once + now
        ratio = np.sqrt((slope**2).sum(1) / ((bend**2).sum(1) + _TINY))
        length = np.clip(ratio, 1, reach[moving])[:, None]
        leap = np.maximum(now + 2 * length * slope + length**2 * bend, twice / 100)
        at_leap, landed = step(layout.normalised(leap))
        is_better = at_leap >= at_once
        models[moving] = np.where(is_better[:, None], landed, twice)
        reach[moving] = np.maximum(length[:, 0] * np.where(is_better, 4, 0.25), 4)
        reached[moving] = np.maximum(at_leap, at_once)
        moving = moving[reached[moving] - at_first > _TOLERANCE]
        progress(
            tr("Estimating transitions"), done + 1 if len(moving) else _MAX_ROUNDS, _MAX_ROUNDS
        )
        if not len(moving):
            break
    return models, reached, ~np.isin(np.arange(len(models)), moving)


def spread(layout: Layout, runs: Runs, model: np.ndarray, free: np.ndarray) -> np.ndarray:
    """Return a square root of the fit's covariance, from the observed information.

    It is huge in any direction in which the likelihood is flat.
    """
    from scipy.linalg import null_space

    counts = expected_counts(layout, runs, model[None])[1][0]
    varied = np.flatnonzero(free & (counts > 0) & (model < 1))
    if not len(varied):
        return np.zeros((len(model), 0))
    # On this scale the information would be 1 in every direction if the modules were visible.
    scales, nudge = model[varied] / np.sqrt(counts[varied]), 1e-6
    nudged = np.tile(model, (len(varied), 1))
    nudged[np.arange(len(varied)), varied] *= 1 + nudge
    slopes = expected_counts(layout, runs, nudged)[1][:, varied] / nudged[:, varied]
    bends = (slopes - counts[varied] / model[varied]) / (nudge * model[varied, None])
    information = -(bends + bends.T) / 2 * scales * scales[:, None]
    sums = (layout.rows[varied] == np.unique(layout.rows[varied])[:, None]) * scales
    within = null_space(sums / np.linalg.norm(sums, axis=1, keepdims=True))
    values, vectors = np.linalg.eigh(within.T @ information @ within)
    root = np.zeros((len(model), len(values)))
    root[varied] = scales[:, None] * (within @ vectors) / np.sqrt(np.maximum(values, 1e-9))
    return root
