"""Is the failure rate falling at all? Laplace's test, allowing for failures that come in bursts."""

from dataclasses import dataclass

import numpy as np

from faultcast.reliability.growth.history import History

BINS = 40
CLEAR = 1.96
# Triples of Poisson evidence that the dispersion starts from, so that a short history stays near 1.
_CALM_TRIPLES = 2


@dataclass(frozen=True)
class Trend:
    """laplace: the factor as published; negative where failures thin out.

    whole, recent: the factor of the history and of its later half, over the root of `dispersion`.
    """

    laplace: float
    dispersion: float
    whole: float
    recent: float

    @property
    def growth(self) -> bool:
        """An S-shaped history falls only in its later half; a relapse there undoes a fall."""
        return self.recent <= -CLEAR or (self.whole <= -CLEAR and self.recent < CLEAR)

    @property
    def text(self) -> str:
        if self.growth:
            finding = "Failures are thinning out"
        elif self.whole <= -CLEAR:
            finding = "No reliability growth: failures thinned out, but are on the rise again"
        elif self.whole >= CLEAR:
            finding = "No reliability growth: failures are coming faster"
        else:
            finding = "No reliability growth: failures are not clearly thinning out"
        return (
            f"{finding} (Laplace trend {self.whole:+.1f}, and {self.recent:+.1f} in the later "
            f"half; under -{CLEAR} is a clear fall)."
        )


def trend_of(history: History) -> Trend:
    spread, factor = dispersion(history), laplace(history)
    recent = laplace(history.since(history.span / 2))
    return Trend(factor, spread, factor / spread**0.5, recent / spread**0.5)


def laplace(history: History) -> float:
    """How far the failures' mean time lies from the middle, in standard errors."""
    if history.span == 0:
        return 0.0
    counts = history.counts
    if history.exact:
        places, variance = history.times / history.span - 0.5, 1 / 12
        if len(places) and places[-1] == 0.5:  # The failure that ended the watch tells nothing.
            places, counts = places[:-1], counts[:-1]
    else:
        places = (history.times + history.starts) / 2 / history.span - 0.5
        variance = places**2 @ (history.times - history.starts) / history.span
    scale = np.sqrt(counts.sum() * variance)
    return float(counts @ places / scale) if scale > 0 else 0.0


def dispersion(history: History) -> float:
    """The variance of counts over their mean: 1 for a Poisson process, and never taken as less.

    Each interval is judged by its share of itself and its neighbours, which a smooth trend leaves
    alone. The first is left out, since a rate can fall very steeply there.
    """
    binned = history.coarsened(BINS)
    counts, lengths = binned.counts[1:], (binned.times - binned.starts)[1:]
    totals, widths = (own[:-2] + own[1:-1] + own[2:] for own in (counts, lengths))
    shares, filled = lengths[1:-1] / widths, totals > 0
    squares = (counts[1:-1] - totals * shares)[filled] ** 2
    pearson = squares / (totals * shares * (1 - shares))[filled]
    return max(float((pearson.sum() + _CALM_TRIPLES) / (len(pearson) + _CALM_TRIPLES)), 1.0)
