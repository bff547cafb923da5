"""Models fitted one by one, with their intervals, checks and ranks."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.argument_checks import (
    check_range,
)
from faultcast.reliability.growth.estimation.confidence_intervals import (
    standard_errors,
    total_interval,
)
from faultcast.reliability.growth.estimation.fit_details import DETAILS, Question
from faultcast.reliability.growth.estimation.goodness_of_fit import Checks, checks_of
from faultcast.reliability.growth.estimation.mle import Optimum, Status, optimum
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models import registry
from faultcast.reliability.growth.models.nhpp import GOEL_OKUMOTO, Curve

CURVE, FIX_BY_FIX, PARTIAL = N_("mean curve"), N_("fix by fix"), N_("part of the data")
_USUAL = Question()


@dataclass(frozen=True, kw_only=True)
class Fit:
    """One model's maximum-likelihood fit. With `no estimate`, it holds only the reason.

    Attributes
    ----------
    status : {"ok", "boundary", "no estimate"}
        Whether the maximum is interior, on a bound, or does not exist.
    family, rank
        AIC compares the fits of one family only, and `rank` is this fit's place within it.
    total_faults : float or None
        `None` for a model with unlimited faults, or where `total_withheld`.
    total_interval : tuple of float or None
        The 95% profile-likelihood interval. Its upper end is infinite where the data set none.
    parameters : dict
        A value is infinite or zero where the best fit is a limit, in which the model is simpler.
    highest_log_likelihood : float or None
        With `no estimate`, the value that is approached and never reached.
    expected : numpy.ndarray or None
        The failures that the model expects by each of the history's times.

    Examples
    --------
    >>> from faultcast.reliability.growth import History, fit
    >>> fit(History.from_counts([5, 5, 5, 5]), "goel-okumoto").status
    'no estimate'
    """

    name: str
    formula: str
    family: str
    status: Status
    reason: str | None = None
    log_likelihood: float | None = None
    highest_log_likelihood: float | None = None
    aic: float | None = None
    rank: int | None = None
    total_faults: float | None = None
    total_interval: tuple[float, float] | None = None
    total_withheld: bool = False
    intensity: float | None = None
    parameters: dict[str, float] = field(default_factory=dict)
    standard_errors: dict[str, float] | None = None
    checks: Checks | None = None
    details: dict[str, Any] = field(default_factory=dict)
    expected: np.ndarray | None = field(default=None, repr=False, compare=False)


def fit(
    history: History,
    model: str,
    *,
    easy_share: float = registry.EASY_SHARE,
    confidence: float = Question.confidence,
    next_failures: int = Question.next_failures,
) -> Fit:
    """Fit one growth model by maximum likelihood.

    Parameters
    ----------
    history : History
        The failures to fit.
    model : str
        The model's name, such as `"goel-okumoto"`.
    easy_share : float
        The share of easy faults, for the model `"two-fault-types"`.
    confidence : float
        The probability for Jelinski and Moranda's times to clear, and a further percentile for
        Littlewood and Verrall's models.
    next_failures : int
        Those percentiles are of the gap before this failure to come.

    References
    ----------
    Goel and Okumoto (1979), Time-dependent error-detection rate model for software reliability
    and other performance measures.

    Examples
    --------
    >>> from faultcast.reliability.growth import History, fit
    >>> fitted = fit(History.from_counts([64, 32, 16, 8]), "goel-okumoto")
    >>> round(fitted.total_faults)
    128
    """
    history.check_usable()
    question = Question(confidence, next_failures)
    return _described(optimum(registry.named(model, easy_share), history), question)


def fit_all(
    history: History,
    easy_share: float,
    progress: Progress = silent,
    question: Question = _USUAL,
    named: str | None = None,
) -> list[Fit]:
    """Fit every model that suits the history, and order the fits by family and then by AIC."""
    suited = [
        model
        for name, model in registry.models(easy_share).items()
        if registry.suits(model, history.exact)
        and (name == named or model not in registry.ON_REQUEST)
    ]
    fits = []
    for done, model in enumerate(suited, start=1):
        fits.append(_described(optimum(model, history), question))
        progress(tr("Fitting"), done, len(suited))
    ranked = []
    for family in (CURVE, FIX_BY_FIX):
        members = [fit for fit in fits if fit.family == family]
        members.sort(key=lambda fit: np.inf if fit.aic is None else round(fit.aic, 6))
        ranked += [
            fit if fit.aic is None else replace(fit, rank=n) for n, fit in enumerate(members, 1)
        ]
    return ranked


def schneidewind(history: History, first: int, *, pool: bool) -> Fit:
    """Fit Goel-Okumoto with the `first` intervals pooled into one, or else dropped."""
    flag = "--pool-first" if pool else "--drop-first"
    if history.exact:
        raise InputError(
            tr("{flag} needs counts by interval, not failure times.", flag=flag),
            kind="conflict",
            place=history.origin,
        )
    check_range(flag, first, 1, len(history.times) - 2)
    kept = without_first(history, first, pool=pool)
    dropped = 0.0 if pool else float(history.counts[:first].sum())
    formula = (
        tr("Goel-Okumoto, with the first {count} intervals pooled", count=first)
        if pool
        else tr("Goel-Okumoto, with the first {count} intervals dropped", count=first)
    )
    name = f"schneidewind-{'pooled' if pool else 'dropped'}"
    if kept.failures == 0:
        reason = tr("no failure is left to fit")
        return Fit(name=name, formula=formula, family=PARTIAL, status="no estimate", reason=reason)
    fitted = _described(optimum(GOEL_OKUMOTO, kept))
    fitted = replace(fitted, name=name, formula=formula, family=PARTIAL, expected=None)
    if fitted.total_faults is None or fitted.total_interval is None:
        return fitted
    low, high = fitted.total_interval
    return replace(
        fitted,
        total_faults=fitted.total_faults + dropped,
        total_interval=(low + dropped, high + dropped),
    )


def without_first(history: History, first: int, *, pool: bool) -> History:
    if not pool:
        return history.since(history.times[first - 1])
    counts = np.append(history.counts[:first].sum(), history.counts[first:])
    return History.from_counts(counts, history.times[first - 1 :])


@np.errstate(all="ignore")
def _described(best: Optimum, question: Question = _USUAL) -> Fit:
    likelihood, point, model = best.likelihood, best.point, best.likelihood.model
    bare = Fit(
        name=model.name,
        formula=tr(model.formula),
        family=CURVE if isinstance(model, Curve) else FIX_BY_FIX,
        status=best.status,
        reason=best.reason,
        highest_log_likelihood=best.log_likelihood,
    )
    if point is None or best.log_likelihood is None or best.status == "no estimate":
        return bare
    parameters = parameters_of(best, point)
    expected, intensity = likelihood.fitted(point)
    return replace(
        bare,
        log_likelihood=best.log_likelihood,
        aic=best.aic,
        total_faults=best.total,
        total_interval=None
        if model.unlimited
        else total_interval(likelihood, point, best.log_likelihood),
        intensity=intensity,
        parameters=parameters,
        standard_errors=standard_errors(likelihood, point) if best.status == "ok" else None,
        checks=checks_of(likelihood.history, expected),
        details=DETAILS[model.name](best, parameters, question) if model.name in DETAILS else {},
        expected=expected,
    )


@np.errstate(all="ignore")
def parameters_of(best: Optimum, point: np.ndarray) -> dict[str, float]:
    """Return the parameters, with 0 or infinity for any that only follows a bound near zero."""
    likelihood = best.likelihood
    values = likelihood.parameters(point)
    nudged = likelihood.parameters(np.where(point == likelihood.bounds[0], 2 * point, point))

    def limit(value: float, further_in: float) -> float:
        if np.isclose(value, further_in, rtol=0.02, atol=0):
            return float(value)
        return float(np.sign(value) * np.inf) if abs(value) > abs(further_in) else 0.0

    return {name: limit(values[name], nudged[name]) for name in values}
