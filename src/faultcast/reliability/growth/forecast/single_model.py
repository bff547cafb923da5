"""The forecast of the one model that `--model` names.

An estimate is that of the maximum-likelihood fit, as the model's authors give it. Its range comes
from posterior draws of the same model, whose level does not drift.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.estimation.fit_result import parameters_of, without_first
from faultcast.reliability.growth.estimation.goodness_of_fit import Checks, checks_of
from faultcast.reliability.growth.estimation.likelihood import Likelihood
from faultcast.reliability.growth.estimation.mle import Optimum, optimum
from faultcast.reliability.growth.forecast import neural
from faultcast.reliability.growth.forecast.backtest import (
    Split,
    log_error,
    naive_forecast,
    splits_of,
)
from faultcast.reliability.growth.forecast.combination import DEFAULT_HORIZON, with_rare_faults
from faultcast.reliability.growth.forecast.options import SCHNEIDEWIND, GrowthOptions
from faultcast.reliability.growth.forecast.posterior import ModelDraws, PosteriorDraws
from faultcast.reliability.growth.forecast.sampling import (
    POSTERIOR_DRAWS,
    WeightedDraws,
    failures_per_count,
    resampled,
    sampled,
)
from faultcast.reliability.growth.forecast.tabulated import (
    HazardDraws,
    error_factors,
    hazard_draws,
    path_draws,
)
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models import registry
from faultcast.reliability.growth.models.hazard_rate import Stretches
from faultcast.reliability.growth.models.nhpp import GOEL_OKUMOTO, Curve
from faultcast.reliability.growth.trend import dispersion

# A network's root mean square error on other histories, which counts as one more of its trials.
_USUAL_NETWORK_ERROR = 0.9
# A network's intensity is its mean forecast over this share of the span, since its steps are noisy.
_SMOOTHING = 0.05
_MAX_CELLS = 2_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelForecast:
    """What one model says of a history.

    Attributes
    ----------
    draws : PosteriorDraws
        The source of every range and probability.
    best : PosteriorDraws or None
        The one future of the best fit, which is the source of every estimate.
    no_estimate : str or None
        Why there is no such fit, or why the draws cannot be trusted.
    leaves_no_fault : bool
        Whether that fit rules out any further failure. It then sets no estimate.
    past_forecasts : tuple of float
        What the model forecast from each origin of the back-test.
    """

    name: str
    draws: PosteriorDraws
    best: PosteriorDraws | None
    has_total: bool
    past_forecasts: tuple[float, ...]
    no_estimate: str | None = None
    leaves_no_fault: bool = False
    checks: Checks | None = None
    training: neural.Training | None = None


class UnfittableError(InputError):
    """The model gives the history no likelihood at all, so it has nothing to say."""

    def __init__(self, name: str, reason: str | None, history: History) -> None:
        template = N_("{name} cannot be fitted: {reason}. Choose another --model.")
        model = registry.models().get(name)
        if history.exact and model and registry.suits(model, exact=False):
            template = N_("{name} cannot be fitted: {reason}. Try counts, with --intervals.")
        super().__init__(
            tr(template, name=name, reason=reason), kind="conflict", place=history.origin
        )
        self.reason = reason or ""


def model_forecast(
    history: History, options: GrowthOptions, progress: Progress = silent
) -> ModelForecast:
    """Return the forecast of `options.model`, or raise `UnfittableError`."""
    splits = splits_of(history, DEFAULT_HORIZON * history.span)
    if options.is_network:
        return _of_network(history, options, splits, progress)
    return _of_fit(history, options, splits)


def as_fitted(history: History, options: GrowthOptions) -> History:
    """Return the history in the intervals to which the single models are fitted."""
    if options.is_network or (count := options.interval_count(history)) is None:
        return history.for_fitting()
    joined = history.coarsened(count)
    if history.fixed is None or history.exact:
        return joined
    fixed = replace(history, counts=history.fixed).found_by(joined.times)
    return replace(joined, fixed=np.diff(fixed, prepend=0.0))


def network_validation(history: History, options: GrowthOptions) -> neural.Validation:
    settings = options.network(history)
    held_out = options.validation or settings.intervals // 3
    return neural.validation_of(str(options.model_name), history, held_out, settings, options.seed)


@np.errstate(all="ignore")
def posterior_of(likelihood: Likelihood, seed: int = 0) -> tuple[PosteriorDraws, bool]:
    """Return draws of the future under one model, and whether their sampling converged."""
    history, model = likelihood.history, likelihood.model
    generator, spread = np.random.default_rng(seed), dispersion(history)
    per_count = failures_per_count(history, spread)

    def weighted(values: list[np.ndarray]) -> WeightedDraws:
        points = np.hstack([c.to_axis(v) for c, v in zip(model.coordinates, values, strict=True)])
        log_weights = _in_chunks(likelihood, points, history)[None] / per_count
        return WeightedDraws(values, log_weights, np.zeros_like(log_weights))

    drawn = sampled(model, weighted, generator)
    if np.isinf(drawn.log_weights.max()):
        raise UnfittableError(model.name, tr("no value of its parameters suits the data"), history)
    values = np.hstack(drawn.values)[resampled(drawn.log_weights, generator)[1]]
    means = generator.gamma(history.failures / per_count, per_count, (POSTERIOR_DRAWS, 1))
    return with_rare_faults(_futures(likelihood, values, means, spread), seed), drawn.has_converged


@np.errstate(all="ignore")
def _of_fit(history: History, options: GrowthOptions, splits: list[Split]) -> ModelForecast:
    name, fitted = str(options.model), _optimum(history, options)
    draws, has_converged = posterior_of(fitted.likelihood, options.seed)
    best, no_estimate, checks = best_future(fitted), None, None
    if fitted.status == "no estimate":
        no_estimate = fitted.reason
    elif not has_converged:
        no_estimate = tr("the sampling of its parameters did not converge")
    if best and fitted.point is not None:
        checks = checks_of(fitted.likelihood.history, fitted.likelihood.fitted(fitted.point)[0])
    leaves_no_fault = isinstance(best, HazardDraws) and not best.left().any()
    return ModelForecast(
        name=name,
        draws=draws,
        best=None if leaves_no_fault else best,
        leaves_no_fault=leaves_no_fault,
        has_total=not fitted.likelihood.model.unlimited,
        past_forecasts=tuple(_past_forecast(split, options) for split in splits),
        no_estimate=no_estimate,
        checks=checks,
    )


def _optimum(history: History, options: GrowthOptions) -> Optimum:
    name, data = str(options.model), as_fitted(history, options)
    if setting := SCHNEIDEWIND.get(name):
        first = getattr(options, setting)
        if data.exact or first > len(data.times) - 2:
            raise UnfittableError(name, tr("it needs more intervals"), history)
        data = without_first(data, first, pool=setting == "pool_first")
    if not data.failures:
        raise UnfittableError(name, tr("no failure is left to fit"), history)
    fitted = optimum(GOEL_OKUMOTO if setting else registry.named(name, options.easy_share), data)
    if fitted.point is None:
        raise UnfittableError(name, fitted.reason, history)
    # Toward a power law the total grows so slowly that the edge of the range stops it early.
    if fitted.total and np.isinf(parameters_of(fitted, fitted.point).get("a", 0)):
        reason = tr("the likelihood keeps rising as the total grows")
        return replace(fitted, status="no estimate", reason=reason)
    return fitted


def best_future(fitted: Optimum) -> PosteriorDraws | None:
    """Return the future under the maximum-likelihood fit, as a single draw."""
    if fitted.point is None or fitted.status == "no estimate":
        return None
    likelihood = fitted.likelihood
    values = np.hstack(likelihood.values(fitted.point[None]))
    return _futures(likelihood, values, np.array([[likelihood.failures]]), 1.0)


def _past_forecast(split: Split, options: GrowthOptions) -> float:
    try:
        fitted = _optimum(split.known, options)
        future = best_future(fitted) or posterior_of(fitted.likelihood, options.seed)[0]
    except UnfittableError:
        return naive_forecast(split.known, split.horizon)
    return float(np.median(future.expected(split.horizon)))


@np.errstate(all="ignore")
def _futures(
    likelihood: Likelihood, values: np.ndarray, means: np.ndarray, spread: float
) -> PosteriorDraws:
    """Return the future of each row of `values`, given the failures that it expects so far."""
    history, model = likelihood.history, likelihood.model
    columns = list(values.T[:, :, None])
    if isinstance(model, Curve):
        log_levels = np.log(means) - model.log_share(np.ones(1), *columns)
        return PosteriorDraws((ModelDraws(model, columns, log_levels),), history.span, spread)
    past = Stretches.of(history)
    distinct, rows = np.unique(values, axis=0, return_inverse=True)
    exposures = _in_chunks(
        lambda own: model.exposure(past, *own.T[:, :, None]).sum(1), distinct, history
    )
    return hazard_draws(model, history, columns, means / exposures[rows.ravel(), None], spread)


def _in_chunks(
    function: Callable[[np.ndarray], np.ndarray], rows: np.ndarray, history: History
) -> np.ndarray:
    """Apply a function that works through the whole history for each row, in bounded memory."""
    size = max(_MAX_CELLS // len(history.times), 1)
    return np.concatenate([function(rows[at : at + size]) for at in range(0, len(rows), size)])


def _of_network(
    history: History, options: GrowthOptions, splits: list[Split], progress: Progress
) -> ModelForecast:
    """A network has no interval of its own, so its ranges come from its errors in the back-test."""
    name, settings, seed = str(options.model_name), options.network(history), options.seed
    past, errors = [], [_USUAL_NETWORK_ERROR]
    for done, split in enumerate(splits, start=1):
        forecast = neural.network_forecast(name, split.known, split.horizon, settings, seed)
        past.append(naive_forecast(split.known, split.horizon) if forecast is None else forecast)
        errors.append(log_error(past[-1], split.actual))
        progress(tr("Training"), done, len(splits) + 1)
    steps = neural.FURTHEST_SPANS * settings.intervals
    counts, training = neural.continued(
        name, neural.binned(history, settings), steps, settings, seed
    )
    progress(tr("Training"), len(splits) + 1, len(splits) + 1)
    if not np.isfinite(counts).all():
        raise UnfittableError(name, tr("its training diverged"), history)

    def futures(factors: np.ndarray) -> PosteriorDraws:
        return path_draws(
            counts,
            history.span / settings.intervals,
            int(np.ceil(_SMOOTHING * settings.intervals)),
            factors,
            DEFAULT_HORIZON * history.span,
            history.span,
            dispersion(history),
        )

    return ModelForecast(
        name=name,
        draws=futures(error_factors(errors, POSTERIOR_DRAWS)),
        best=futures(np.ones(1)),
        has_total=False,
        past_forecasts=tuple(past),
        training=training,
    )
