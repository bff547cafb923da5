"""The one forecast behind every answer: the averaged curves, combined with the network.

Each posterior draw of the curves is paired with the network's quantile of the same rank. The two
are averaged on a log scale, which is quantile averaging. The network forecasts up to one span
ahead. After that, each draw goes on in the shape of its curve, from the intensity it has reached.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, ndtri

from faultcast.reliability.growth.forecast import quantile_network
from faultcast.reliability.growth.forecast.model_averaging import futures_of
from faultcast.reliability.growth.forecast.posterior import PosteriorDraws
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.history import History

NETWORK_NAME = "quantile-network"
NETWORK_WEIGHT = 0.75
"""Chosen on half of the systems in `benchmarks/growth_forecasts.py`."""

DEFAULT_HORIZON = 0.2
"""How far ahead the forecast looks by default, in spans."""

# The horizons, in spans, at which the network is asked, and the one at which draws are ranked.
_HORIZONS = np.array([0.05, 0.1, 0.2, 0.35, 0.6, 1.0])
_RANKING_HORIZON = 0.3
# The network's answers are smoothed to an intensity of r (1 + t / scale) ^ -decay, with t in spans.
_SCALE = 0.3
_DECAYS = np.linspace(-3, 6, 181)
# At time zero an intensity is a limit of 0 / 0, so it is taken this far ahead, in spans.
_INSTANT = 1e-6
_TINY = 1e-200


@dataclass(frozen=True, kw_only=True)
class CombinedDraws(PosteriorDraws):
    """Draws that average `curves` with a power-law intensity from the network.

    `log_rates` and `decays` are columns, with a row for each draw.
    """

    curves: PosteriorDraws
    log_rates: np.ndarray
    decays: np.ndarray
    weight: float

    def expected(self, after: ArrayLike) -> np.ndarray:
        after = np.atleast_1d(after)
        near = self._near(np.minimum(after, self.span))[0]
        if not (far := after > self.span).any():
            return np.where(after > 0, near, 0)
        beyond = self.curves.expected(after) - self.curves.expected(self.span)
        return np.where(after > 0, near, 0) + far * self._ratio() * np.maximum(beyond, 0)

    def left(self, after: ArrayLike = 0.0) -> np.ndarray:
        """Return the curves' faults left, raised where needed to cover the forecast.

        The network knows nothing of totals: carried to infinity, it doubled the faults left on
        test runs whose total is known.
        """
        after = np.atleast_1d(after)
        soon = self.expected(after + DEFAULT_HORIZON * self.span) - self.expected(after)
        return np.maximum(self.curves.left(after), soon)

    def intensity(self, after: ArrayLike = 0.0) -> np.ndarray:
        after = np.atleast_1d(after)
        near = self._near(np.minimum(after, self.span))[1]
        if not (far := after > self.span).any():
            return near
        return np.where(far, self._ratio() * self.curves.intensity(after), near)

    def _near(self, after: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the expected failures and their derivative, for times within one span."""
        after = np.maximum(after, _INSTANT * self.span)
        curve = np.maximum(self.curves.expected(after), _TINY)
        growth = _power_law_integral(after / self.span, self.decays)
        network = np.exp(self.log_rates) * growth
        expected = curve ** (1 - self.weight) * network**self.weight
        # A geometric mean's logarithmic derivative is the mean of those of its parts.
        of_curve = np.minimum(self.curves.intensity(after) / curve, 100 / after)
        of_network = (1 + after / self.span / _SCALE) ** -self.decays / growth / self.span
        return expected, expected * ((1 - self.weight) * of_curve + self.weight * of_network)

    def _ratio(self) -> np.ndarray:
        """Return the combined intensity over the curve's, one span ahead."""
        end = np.array([self.span])
        return self._near(end)[1] / np.maximum(self.curves.intensity(end), _TINY)


def combined_draws(history: History, prior: Prior | None = None, seed: int = 0) -> PosteriorDraws:
    """Return the draws from which every answer about a history is taken.

    The network cannot take a prior into account, so with one the curves are used alone.
    """
    curves = futures_of(history, prior, seed)
    if prior is None and history.failures >= quantile_network.MIN_FAILURES:
        curves = with_network(curves, history)
    return with_rare_faults(curves, seed)


def with_network(
    curves: PosteriorDraws, history: History, weight: float = NETWORK_WEIGHT
) -> CombinedDraws:
    log_rates, decays = _power_laws(
        quantile_network.log_quantiles(history, _HORIZONS * history.span)
    )
    order = curves.expected(_RANKING_HORIZON * history.span)[:, 0].argsort(kind="stable")
    scores = ndtri((order.argsort() + 0.5) / len(order))
    levels = ndtri(quantile_network.QUANTILES)
    return CombinedDraws(
        curves.strands,
        curves.span,
        curves.dispersion,
        curves=curves,
        log_rates=np.interp(scores, levels, log_rates)[:, None],
        decays=np.interp(scores, levels, decays)[:, None],
        weight=weight,
    )


def with_rare_faults(draws: PosteriorDraws, seed: int = 0) -> PosteriorDraws:
    """Give each draw a number of faults too rare to have left a trace in the history.

    The number is geometric with a mean of 1: none in half of the draws, one in a quarter, and so
    on. Without it, a quiet end to testing passes for proof that no fault is left.
    """
    counts = np.floor(-np.log2((np.arange(draws.size) + 0.5) / draws.size))
    return replace(draws, rare_faults=np.random.default_rng(seed).permutation(counts)[:, None])


def _power_law_integral(spans: np.ndarray, decays: np.ndarray) -> np.ndarray:
    """Return the integral of (1 + t / scale) ^ -decay from 0 to each time."""
    log_base = np.log1p(spans / _SCALE)
    return _SCALE * log_base * exprel((1 - decays) * log_base)


def _power_laws(log_quantiles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fit a log rate and a decay to each column of quantiles, by least squares over a grid."""
    shapes = np.log(_power_law_integral(_HORIZONS, _DECAYS[:, None]))
    residuals = log_quantiles.T[:, None] - shapes
    best = residuals.var(axis=2).argmin(axis=1)
    return residuals.mean(axis=2)[np.arange(len(best)), best], _DECAYS[best]
