"""A chain's state at given times, by whichever of three methods suits its size and stiffness."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlogy

from faultcast.progress import Progress, silent
from faultcast.reliability.markov.chain import Chain, Unsolved, has_settled
from faultcast.reliability.markov.exponential import stepped
from faultcast.reliability.markov.occupation import Occupation

_SMALL, _MOST_DENSE = 150, 1200
_MOST_WORK, _MOST_STEPS, _TRIAL_STEPS = 2e10, 50_000, 600
_MOST_BASIS, _SHIFT = 40, 12


@dataclass(frozen=True, eq=False)
class Course:
    """By time: the chances of being in the chain and of having left, each with all its digits.

    values: the state probabilities times each row of the weights, a column each.
    """

    remaining: np.ndarray
    lost: np.ndarray
    values: np.ndarray
    method: str


def course(
    chain: Chain, times: ArrayLike, weights: np.ndarray | None = None, progress: Progress = silent
) -> Course:
    """`times` must not fall. `weights` has a column a state, and nothing negative."""
    times = np.asarray(times, dtype=float)
    seen = np.vstack([np.ones(len(chain)), chain.loss, *(() if weights is None else weights)])
    found, method = None, "uniformisation"
    if len(chain) > _SMALL:
        found = _uniformised(chain, times, seen, progress)
    if found is None and len(chain) <= _MOST_DENSE:
        found, method = _dense(chain, times, seen), "matrix exponential"
    elif found is None:
        found, method = _projected(chain, times, seen, progress), "rational Krylov"
    values, lost = np.maximum(found[0], 0), np.clip(found[1], 0, 1)
    remaining = np.where(lost < 0.5 * chain.start.sum(), chain.start.sum() - lost, values[:, 0])
    return Course(np.minimum(remaining, 1), lost, values[:, 2:], method)


Found = tuple[np.ndarray, np.ndarray]


def _dense(chain: Chain, times: np.ndarray, seen: np.ndarray) -> Found:
    rates = np.zeros((len(chain) + 1,) * 2)
    rates[:-1] = np.column_stack([chain.inflow.T.toarray(), chain.loss])
    rows = stepped(rates, np.append(chain.start, 0), times)
    return rows[:, :-1] @ seen.T, rows[:, -1]


def _uniformised(
    chain: Chain, times: np.ndarray, seen: np.ndarray, progress: Progress
) -> Found | None:
    """Steps at one Poisson rate. Once the shape settles, only an exponential decay is left."""
    rate = 1.02 * chain.leaving.max() or 1.0
    needed, work = _steps_to_cover(rate * times[-1]), chain.inflow.nnz + 5 * len(chain)
    most = min(_MOST_STEPS, _MOST_WORK / work, len(chain) ** 3 / work)
    steps = int(needed if needed <= most else min(_TRIAL_STEPS, most))
    here, stay, rows = chain.start.astype(float), rate - chain.leaving, [seen @ chain.start]
    for step in range(1, steps + 1):
        before, here = here, chain.inflow @ here
        here += stay * before
        here /= rate
        rows.append(seen @ here)
        if step % 8 == 0:
            progress("Following the chain", step, steps)
            if rows[-1][0] < 1e-290 or has_settled(before, here, seen, needed):
                break
    else:
        if steps < needed:
            return None
    progress("Following the chain", steps, steps)
    decay = rows[-1][1] / rows[-1][0] if rows[-1][0] else 0.0
    # By this time the steps taken are surely past, and the rest of them are known with no work.
    settled = _steps_to_cover(len(rows)) / rate
    more = np.arange(1, _steps_to_cover(rate * settled) - len(rows))
    table = np.vstack([rows, np.exp(more * np.log1p(-decay / rate))[:, None] * rows[-1]])
    lost, counts = np.append(0, np.cumsum(table[:-1, 1])) / rate, np.arange(len(table))
    means = rate * np.minimum(times, settled)[:, None]
    chances = np.exp(xlogy(counts, means) - means - gammaln(counts + 1))
    chances /= chances.sum(axis=1, keepdims=True)
    values, later = chances @ table, -decay * np.maximum(times - settled, 0)
    return values * np.exp(later)[:, None], chances @ lost - values[:, 0] * np.expm1(later)


def _steps_to_cover(mean: float) -> float:
    return np.ceil(mean + 9 * np.sqrt(mean) + 40)


@np.errstate(over="ignore")
def _projected(chain: Chain, times: np.ndarray, seen: np.ndarray, progress: Progress) -> Found:
    """Shift-and-invert Arnoldi. It sees only slow change, so fast rates cost nothing."""
    shift = _SHIFT / times[-1]
    resolve = Occupation(replace(chain, loss=chain.loss + shift))
    # The start is smoothed by one solve, which the formula below undoes.
    first = shift * resolve(chain.start)
    basis, steps = [first / np.linalg.norm(first)], np.zeros((_MOST_BASIS + 1, _MOST_BASIS))
    earlier = np.array(np.inf)
    for size in range(1, _MOST_BASIS + 1):
        progress("Projecting the chain", size, _MOST_BASIS)
        new = shift * (resolve(np.maximum(basis[-1], 0)) - resolve(np.maximum(-basis[-1], 0)))
        for _ in range(2):
            for place, old in enumerate(basis):
                overlap = old @ new
                steps[place, size - 1] += overlap
                new -= overlap * old
        steps[size, size - 1] = np.linalg.norm(new)
        found = _from_modes(steps[:size, :size], np.array([seen @ b for b in basis]), shift, times)
        found *= np.linalg.norm(first)
        found[times == 0] = np.append(seen @ chain.start, 0)
        error = np.abs(found - earlier) / (np.abs(found).max(axis=0) + 1e-300)
        if steps[size, size - 1] < 1e-11 or (error.max() < 1e-5 and error[-1].max() < 1e-9):
            break
        earlier = found
        basis.append(new / steps[size, size - 1])
    else:
        if error.max() > 1e-4:
            raise Unsolved(f"its chain of {len(chain):,} states is too stiff to follow that far")
    progress("Projecting the chain", _MOST_BASIS, _MOST_BASIS)
    return found[:, :-1], found[:, -1]


@np.errstate(all="ignore")
def _from_modes(steps: np.ndarray, seen: np.ndarray, shift: float, times: np.ndarray) -> np.ndarray:
    """By time: each weighted sum, and last the integral of the loss."""
    factors, modes = np.linalg.eig(steps)
    parts = np.linalg.solve(modes, np.eye(len(steps))[0])[:, None] * (modes.T @ seen)
    decays = shift * (1 / factors - 1)
    # A mode that rounding made to grow fast is one that has long died away.
    alive = (np.abs(factors) > 1e-12) & (decays.real > -shift / _SHIFT)
    exponents = -np.outer(times, decays[alive])
    values = np.exp(exponents) / factors[alive] @ parts[alive]
    # The smoothed start has lost seen[1] / shift already; the modes carry on from there.
    spans = np.where(exponents == 0, 1, np.expm1(exponents) / exponents) * times[:, None]
    lost = seen[0, 1] / shift + (spans - np.exp(exponents) / shift) @ parts[alive, 1]
    return np.column_stack([values, lost]).real
