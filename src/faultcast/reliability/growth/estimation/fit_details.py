"""Quantities that particular models derive from their parameters, such as the MTTF."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import N_
from faultcast.reliability.growth.argument_checks import check_range, check_share
from faultcast.reliability.growth.estimation.jelinski_moranda import JelinskiMoranda
from faultcast.reliability.growth.estimation.mle import Optimum
from faultcast.reliability.growth.models.hazard_rate import GROWTH_FUNCTIONS, Stretches

CLASSES = (N_("simple"), N_("medium"), N_("complex"), N_("very complex"))
_CLASS_CUTS = (0.66, 1.6, 2.28)
_PERCENTILES = (5, 25, 50, 75, 95)


@dataclass(frozen=True)
class Question:
    """How sure a time must be, and which of the failures to come it is about."""

    confidence: float = 0.9
    next_failures: int = 1

    def __post_init__(self) -> None:
        check_share("--confidence", self.confidence)
        check_range("--next", self.next_failures, 1, 1_000_000)


def complexity_class(index: float) -> str:
    return CLASSES[int(np.searchsorted(_CLASS_CUTS, index, side="right"))]


def _index(best: Optimum, parameters: dict[str, float], question: Question) -> dict[str, Any]:
    return {"class": complexity_class(parameters["s"])}


def _jelinski_moranda(
    best: Optimum, parameters: dict[str, float], question: Question
) -> dict[str, Any]:
    """Round N to its likelier whole neighbour and refit the rate, for the times to clear."""
    found, history = best.likelihood.failures, best.likelihood.history
    totals = np.maximum([np.floor(parameters["N"]), np.ceil(parameters["N"])], found)
    points = (found / totals)[:, None]
    choice = best.likelihood(points).argmax()
    rate = best.likelihood.parameters(points[choice])["rate"]
    whole = JelinskiMoranda(history, float(totals[choice]), rate)
    details: dict[str, Any] = {"whole_N": whole.faults, "whole_rate": rate}
    if left := whole.faults - found:
        details |= {
            "mttf": 1 / (rate * left),
            "mean_time_to_clear": whole.mean_time_to_clear(found),
            "time_to_clear_at_90_percent": whole.time_to_clear(0.9, found),
        }
    details |= {
        "confidence": question.confidence,
        "time_to_clear": whole.time_to_clear(question.confidence, found),
        "time_to_clear_from_start": whole.time_to_clear(question.confidence),
    }
    if best.status == "ok":  # On the edge there are no variances.
        fitted = JelinskiMoranda(history, parameters["N"], parameters["rate"])
        with suppress(InputError):
            details |= {"correlation": fitted.correlation, "three_sigma_margin": fitted.margin}
            mixture = asdict(fitted.hyperexponential())
            details |= {f"hyperexponential_{key}": value for key, value in mixture.items()}
    return details


def _purification(
    best: Optimum, parameters: dict[str, float], question: Question
) -> dict[str, Any]:
    remaining = parameters["K"] ** best.likelihood.failures
    return {"purification": 1 - remaining, "mttf": 1 / (parameters["D"] * remaining)}


def _gap_percentiles(
    growth: Callable[..., np.ndarray],
    best: Optimum,
    parameters: dict[str, float],
    question: Question,
) -> dict[str, Any]:
    """Return Littlewood's percentiles of a gap to come, with a flat prior on alpha.

    The next gap is counted from the end of the history, which may be after the last failure.
    """
    assert best.point is not None
    history, ahead = best.likelihood.history, question.next_failures - 1
    values = [value[0, 0] for value in best.likelihood.values(best.point[None])]
    past, shape_of_alpha = Stretches.of(history), history.failures + 1
    evidence = np.log1p(past.length / growth(past, *values)).sum()
    gap = replace(past, fixed=past.fixed + ahead / history.failures)
    psi = history.span * (growth(gap, *values)[-1] + (0 if ahead else past.length[-1]))
    details = {"gap_rate": shape_of_alpha / (psi * evidence)}
    for percent in sorted({*_PERCENTILES, round(100 * question.confidence, 9)}):
        exponent = evidence * np.expm1(-np.log1p(-percent / 100) / shape_of_alpha)
        details[f"gap_percentile_{percent:g}"] = psi * np.expm1(exponent)
    return {"gap": question.next_failures} | {key: float(value) for key, value in details.items()}


DETAILS: dict[str, Callable[[Optimum, dict[str, float], Question], dict[str, Any]]] = {
    "complexity-index": _index,
    "jelinski-moranda": _jelinski_moranda,
    "moranda-geometric": _purification,
    **{name: partial(_gap_percentiles, growth) for name, growth in GROWTH_FUNCTIONS.items()},
}
