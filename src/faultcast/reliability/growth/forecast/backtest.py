"""A rolling-origin back-test of every forecaster, on the user's own history."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.faults import Range
from faultcast.reliability.growth.estimation.mle import optimum
from faultcast.reliability.growth.forecast.combination import with_network
from faultcast.reliability.growth.forecast.model_averaging import futures_of
from faultcast.reliability.growth.forecast.neural import NETWORKS, NetworkSettings, network_forecast
from faultcast.reliability.growth.history import MIN_FAILURES, History
from faultcast.reliability.growth.models.nhpp import Curve, log_between
from faultcast.reliability.growth.models.registry import models

COMBINED, CURVES, NAIVE, BEST_AIC = "combined", "curves", "naive", "best-aic"
CLEARLY_LOWER_ERROR = 0.2
"""By this much, one forecaster's error must be under another's to count."""

_ORIGINS = 5
_FIRST_ORIGIN = 0.4
_LONGEST_HORIZON = 0.2
_MAX_POINTS = 1000
# Five networks on five overlapping trials win by luck too easily for a lesser margin to count.
_CLEAR_WIN_RATIO = 0.5


@dataclass(frozen=True, eq=False)
class Split:
    """What was `known` at an earlier time, and the `actual` failures from then until `end`."""

    known: History
    end: float
    actual: float

    @property
    def horizon(self) -> float:
        return self.end - self.known.span


@dataclass(frozen=True)
class Trial:
    """The forecasts of the failures from `origin` to `end`, made from the history before."""

    origin: float
    end: float
    actual: float
    combined: Range
    forecasts: dict[str, float]


@dataclass(frozen=True)
class Backtest:
    trials: tuple[Trial, ...]

    @property
    def errors(self) -> dict[str, float]:
        """For each forecaster, the mean of |ln(1 + forecast) - ln(1 + actual)|."""
        names = self.trials[0].forecasts if self.trials else ()
        return {name: float(self._log_errors(name).mean()) for name in names}

    @property
    def covered(self) -> int:
        return sum(t.combined.low <= t.actual <= t.combined.high for t in self.trials)

    @property
    def earned(self) -> str | None:
        """The RBF or Elman network, if any, that beat the combination clearly and every time."""
        if len(self.trials) < _ORIGINS or NETWORKS.keys() - self.trials[0].forecasts.keys():
            return None
        errors = self.errors
        best = min(NETWORKS, key=errors.__getitem__)
        clear = errors[best] < _CLEAR_WIN_RATIO * min(errors[COMBINED], errors[NAIVE])
        return (
            best if clear and (self._log_errors(best) <= self._log_errors(COMBINED)).all() else None
        )

    def adding(self, name: str, forecasts: Sequence[float]) -> "Backtest":
        """Return the back-test with one more forecaster, given its forecast in each trial."""
        pairs = zip(self.trials, forecasts, strict=True)
        return Backtest(tuple(replace(t, forecasts=t.forecasts | {name: own}) for t, own in pairs))

    def _log_errors(self, name: str) -> np.ndarray:
        return np.array([log_error(trial.forecasts[name], trial.actual) for trial in self.trials])


def log_error(forecast: float, actual: float) -> float:
    return float(abs(np.log1p(forecast) - np.log1p(actual)))


def backtest(
    history: History,
    horizon: float,
    networks: NetworkSettings | None,
    seed: int,
    progress: Progress = silent,
) -> Backtest:
    """Forecast from five origins. No prior is used, since scores may postdate an origin.

    With no `networks`, only the default forecast and the naive one are tried.
    """
    splits, trials = splits_of(history, horizon), []
    for done, split in enumerate(splits, start=1):
        trials.append(_trial(split, networks, seed))
        progress(tr("Back-testing"), done, len(splits))
    return Backtest(tuple(trials))


def splits_of(history: History, horizon: float) -> list[Split]:
    horizon = min(horizon, _LONGEST_HORIZON * history.span)
    splits: dict[float, Split] = {}
    for origin in np.linspace(_FIRST_ORIGIN * history.span, history.span - horizon, _ORIGINS):
        known = history.until(origin)
        if known.failures >= MIN_FAILURES and len(np.unique(known.times)) > 2:
            end = known.span + horizon
            if not history.exact:  # Whole intervals only, so that what happened is known.
                later = history.times[len(known.times) :]
                end = float(later[np.abs(later - end).argmin()])
            splits[known.span] = Split(known, end, float(history.found_by(end)) - known.failures)
    return list(splits.values())


def naive_forecast(history: History, horizon: float) -> float:
    """Return the failures in the last stretch that is as long as the horizon."""
    stretch = min(horizon, history.span)
    earlier = history.found_by(history.span - stretch) if stretch < history.span else 0.0
    return float((history.failures - earlier) * horizon / stretch)


@np.errstate(all="ignore")
def best_aic_forecast(history: History, horizon: float) -> float:
    """Forecast by the curve of least AIC, or at a constant rate if none has an estimate."""
    history = history.for_fitting()
    if len(history.times) > _MAX_POINTS:
        history = history.coarsened(_MAX_POINTS)
    curves = [model for model in models().values() if isinstance(model, Curve)]
    fits = [(optimum(curve, history), curve) for curve in curves]
    best, curve = min(fits, key=lambda pair: np.inf if pair[0].aic is None else pair[0].aic)
    if best.aic is None or best.point is None:
        return history.failures * horizon / history.span
    times = np.array([1, 1 + horizon / history.span])
    now, then = curve.log_share(times, *best.likelihood.values(best.point[None]))[0]
    return float(history.failures * np.exp(log_between(now, then) - now))


def _trial(split: Split, networks: NetworkSettings | None, seed: int) -> Trial:
    known, horizon = split.known, split.horizon
    curves = futures_of(known, seed=seed)
    combined, naive = with_network(curves, known).forecast(horizon), naive_forecast(known, horizon)
    forecasts = {COMBINED: combined.value, CURVES: curves.forecast(horizon).value, NAIVE: naive}
    if networks:
        forecasts[BEST_AIC] = best_aic_forecast(known, horizon)
        for name in NETWORKS:
            failures = network_forecast(name, known, horizon, networks, seed)
            forecasts[name] = naive if failures is None else failures
    return Trial(known.span, split.end, split.actual, combined, forecasts)
