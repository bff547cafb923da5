"""The Laplace trend test, corrected for failures that come in bursts."""

from dataclasses import dataclass, replace

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.growth.history import History

BINS = 40
CRITICAL_VALUE = 1.96
# A rise only words a warning, so a one-sided test at 5% is enough for it.
_RISE = 1.645
_LAST_FAILURES, _LONGEST_SILENCE = 10, 0.2
# The dispersion is shrunk toward 1 by this many pseudo-observations, for short histories.
_PSEUDO_OBSERVATIONS = 2


@dataclass(frozen=True)
class Trend:
    """The result of the Laplace trend test. Negative values mean that the failure rate falls.

    Attributes
    ----------
    laplace : float
        The Laplace factor as published, with no correction.
    dispersion : float
        The variance of the counts over their mean.
    whole, recent : float
        The factor of the whole history and of its later half, over the root of `dispersion`.
    failed_runs : float
        For test results, the same factor with every repeat of a failure counted.
    """

    laplace: float
    dispersion: float
    whole: float
    recent: float
    failed_runs: float = 0.0

    @property
    def growth(self) -> bool:
        """Whether reliability grows: the rate falls, and does not rise again in the later half."""
        # An S-shaped history falls only in its later half.
        falls_lately, falls = self.recent <= -CRITICAL_VALUE, self.whole <= -CRITICAL_VALUE
        return falls_lately or (falls and self.recent < CRITICAL_VALUE)

    @property
    def rising(self) -> bool:
        """Whether failures come faster, in the whole history or in its later half."""
        return not self.growth and max(self.whole, self.recent, self.failed_runs) >= _RISE

    @property
    def text(self) -> str:
        if self.growth:
            finding = tr("Failures are thinning out")
        elif self.whole <= -CRITICAL_VALUE:
            finding = tr("No reliability growth: failures thinned out, but are on the rise again")
        elif self.rising:
            finding = tr("No reliability growth: failures are coming faster")
        else:
            finding = tr("No reliability growth: failures are not clearly thinning out")
        return tr(
            "{finding} (Laplace trend {whole:+.1f}, and {recent:+.1f} in the later half; under "
            "-{limit} is a clear fall).",
            finding=finding,
            whole=self.whole,
            recent=self.recent,
            limit=CRITICAL_VALUE,
        )


def trend_of(history: History) -> Trend:
    spread, factor = dispersion(history), laplace(history)
    recent = laplace(history.since(history.span / 2))
    failed_runs = 0.0
    if history.tests:
        every = replace(history, counts=np.array(history.tests.failed[: len(history.times)], float))
        failed_runs = laplace(every) / dispersion(every) ** 0.5
    return Trend(factor, spread, factor / spread**0.5, recent / spread**0.5, failed_runs)


def laplace(history: History) -> float:
    """Return the distance of the mean failure time from the middle, in standard errors."""
    if history.span == 0:
        return 0.0
    counts = history.counts
    if history.exact:
        offsets, variance = history.times / history.span - 0.5, 1 / 12
        # A failure that ends the observation is not a random time within it.
        if len(offsets) and offsets[-1] == 0.5:
            offsets, counts = offsets[:-1], counts[:-1]
    else:
        offsets = (history.times + history.starts) / 2 / history.span - 0.5
        variance = offsets**2 @ (history.times - history.starts) / history.span
    scale = np.sqrt(counts.sum() * variance)
    return float(counts @ offsets / scale) if scale > 0 else 0.0


def chance_of_silence(history: History) -> float:
    """Return the chance of the silence that ends a table of counts, at the rate just before it.

    Only the first of a long silence is judged, since a falling rate explains the rest.
    """
    if not history.counts.any():
        return 1.0
    active = history.until(history.times[np.flatnonzero(history.counts)[-1]])
    first = int(
        np.searchsorted(np.cumsum(active.counts), active.failures - _LAST_FAILURES, "right")
    )
    failures, length = active.counts[first:].sum(), active.span - active.starts[first]
    silence = min(history.span - active.span, _LONGEST_SILENCE * active.span)
    return float((1 + silence / length) ** -(failures / dispersion(active)))


def dispersion(history: History) -> float:
    """Return the variance of the counts over their mean. It is at least 1, the Poisson value."""
    binned = history.coarsened(BINS)
    return float(local_dispersion(binned.counts, binned.times - binned.starts))


def local_dispersion(counts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Estimate the dispersion of each row of `counts`, in intervals of the given lengths.

    Each count is compared with its share of itself and its two neighbours, which a smooth trend
    does not affect. The first interval is left out, since a rate can fall very steeply there.
    """
    counts, lengths = counts[..., 1:], lengths[1:]
    totals, widths = (x[..., :-2] + x[..., 1:-1] + x[..., 2:] for x in (counts, lengths))
    shares, filled = lengths[1:-1] / widths, totals > 0
    variances = np.where(filled, totals, 1) * shares * (1 - shares)
    pearson = ((counts[..., 1:-1] - totals * shares) ** 2 / variances).sum(-1)
    return np.maximum((pearson + _PSEUDO_OBSERVATIONS) / (filled.sum(-1) + _PSEUDO_OBSERVATIONS), 1)
