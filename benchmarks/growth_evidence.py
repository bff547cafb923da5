"""How short a history can support `release`: by its intervals, its failures and its days.

Each case is judged on its trend alone, with no minimum, at the tightest target on intensity that
it meets with 90% confidence. So at most a tenth of the releases should be wrong.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from faultcast.reliability.growth import History
from faultcast.reliability.growth.forecast.combination import combined_draws
from faultcast.reliability.growth.trend import trend_of
from growth_data import CUTS, real_histories
from harness import header, row

Cases = Iterable[tuple[History, float]]
"""Histories, each with the rate that followed it."""

BINS, SIMULATIONS = 24, 400
LEVELS = (0.9, 0.95, 0.975, 0.99)


def judged(cases: Cases) -> list[str]:
    """Return the releases, and the share that were wrong at each level of confidence."""
    wrong = [
        rate > np.quantile(combined_draws(history).intensity(), LEVELS)
        for history, rate in cases
        if history.failures >= 5 and trend_of(history).growth
    ]
    return [str(len(wrong)), *(f"{share:.0%}" for share in np.mean(wrong, axis=0))]


def real_stretches(intervals: int) -> Iterator[tuple[History, float]]:
    """Cut each history into 24 intervals. A stretch of them is judged by the next 3."""
    for _, _, history in real_histories():
        binned = history.coarsened(BINS)
        for first in range(0, len(binned.times) - intervals - 2, 4):
            now = first + intervals
            ends = binned.times[first:now] - binned.starts[first]
            rate = binned.counts[now : now + 3].sum() / (binned.times[now + 2] - binned.starts[now])
            yield History.from_counts(binned.counts[first:now], ends), rate


def real_thinned(failures: int) -> Iterator[tuple[History, float]]:
    """Keep so many of the failures at random. What followed is thinned in proportion."""
    generator = np.random.default_rng(failures)
    for _, _, history in real_histories():
        for known in (history.until(cut * history.span) for cut in CUTS):
            if known.failures >= failures:
                counts = generator.multivariate_hypergeometric(known.counts.astype(int), failures)
                later = history.until(known.span + 0.2 * history.span)
                rate = (later.failures - known.failures) / (later.span - known.span)
                yield History.from_counts(counts, known.times), rate * failures / known.failures


def simulated(intervals: int, failures: int | None, weekends: bool = False):
    """Half of the rates are steady, and half fall by a factor of up to 20. All come in bursts."""
    generator = np.random.default_rng([intervals, failures or 0])
    for _ in range(SIMULATIONS):
        decay = generator.choice([0, generator.uniform(0, 3)])
        means = np.exp(-decay * (np.arange(intervals + 1) + 0.5) / intervals)
        means *= (failures or generator.uniform(3, 30) * intervals) / means[:-1].sum()
        # The pace of testing varies from one interval to the next, by up to a half.
        shape = generator.uniform(0.1, 0.5) ** -2
        pace = generator.gamma(shape, 1 / shape, intervals)
        if weekends:
            pace *= np.where((np.arange(intervals) + generator.integers(7)) % 7 < 5, 1.36, 0.1)
        if failures:
            counts = generator.multinomial(failures, means[:-1] * pace / (means[:-1] @ pace))
        else:
            counts = generator.poisson(means[:-1] * pace)
        yield History.from_counts(counts), means[-1]


def main() -> None:
    wrong = [f"Wrong at {level:.1%}" for level in LEVELS]
    columns = ("Real releases", *wrong, "Simulated releases", *wrong)
    header("Intervals", *columns)
    for size in (2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16):
        row(size, *judged(real_stretches(size)), *judged(simulated(size, None)))
    header("Failures", *columns)
    for size in (5, 7, 10, 15, 25):
        row(size, *judged(real_thinned(size)), *judged(simulated(20, size)))
    header("Days, with quiet weekends", *columns[len(wrong) + 1 :])
    for size in (7, 10, 14, 21, 28):
        row(size, *judged(simulated(size, None, weekends=True)))


if __name__ == "__main__":
    main()
