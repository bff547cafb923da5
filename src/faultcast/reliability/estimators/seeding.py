"""Estimate faults by seeding, or by capture and recapture. Totals include those found."""

from bisect import bisect_left
from collections.abc import Callable
from math import exp, inf, log
from typing import TYPE_CHECKING

from scipy.special import betaln

from faultcast.messages import N_, tr
from faultcast.reliability.estimators.estimate import (
    Estimate,
    check_amounts,
    check_confidence,
    check_positive,
    no_answer,
)
from faultcast.reliability.rate_arguments import check_range

if TYPE_CHECKING:
    from faultcast.reliability.growth import History

_MAX_COUNT = 10**7
_AS_EASY = N_(
    "Seeded faults are as hard to find as real ones; easier seeds make the total too low."
)


def mills(
    seeded: int,
    seeded_found: int,
    native_found: int,
    *,
    claim: int | None = None,
    confidence: float = 0.9,
) -> Estimate:
    """Estimate real faults from the share of seeded ones that testing found, by Mills's model.

    Parameters
    ----------
    seeded, seeded_found : int
        The faults that were seeded, and those of them that were found.
    native_found : int
        The real faults that were found.
    claim : int, optional
        Also give the confidence that there are at most this many real faults.
    confidence : float
        The confidence level of the interval.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> estimators.mills(20, 10, 15)["total_faults"]
    30.0
    """
    check_range(1, _MAX_COUNT, seeded=seeded)
    check_range(0, seeded, seeded_found=seeded_found)
    check_range(0, _MAX_COUNT, native_found=native_found, claim=claim)
    if seeded_found == 0:
        raise no_answer(tr("no seeded fault was found, so any total is possible. Test more."))
    total = native_found * seeded / seeded_found
    values = {"total_faults": total, "faults_left": total - native_found}
    draws, warnings = seeded_found + native_found, []
    if claim is not None:
        log_ways = _log_choose(seeded, seeded_found - 1)
        log_all_ways = _log_choose(seeded + claim + 1, claim + seeded_found)
        values["claim_confidence"] = exp(log_ways - log_all_ways) if native_found <= claim else 0.0
        values["claim_confidence_by_finds"] = _more_would_show(seeded, claim, draws, native_found)
        if native_found < claim:
            warnings.append(
                tr(
                    "Mills's own confidence ignores how far the finds fall short of the claim, and "
                    "so drops as the claim gets safer. Go by the confidence by finds."
                )
            )
    interval = _inverted(
        native_found, lambda n: (n + seeded, n, draws), native_found, _MAX_COUNT * 100, confidence
    )
    return _estimate("mills", values, interval, confidence, tr(_AS_EASY), seeded_found, *warnings)


def basin(
    instructions: int,
    seeded: int,
    sampled: int,
    seeded_found: int,
    native_found: int,
    *,
    confidence: float = 0.9,
) -> Estimate:
    """Estimate real faults from the inspection of a random sample of the code, by Basin's model.

    Parameters
    ----------
    instructions, sampled : int
        The instructions in the program, and those that were inspected.
    seeded, seeded_found : int
        The faults that were seeded, and those of them in the sample.
    native_found : int
        The real faults in the sample.
    confidence : float
        The confidence level of the interval.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> estimators.basin(10_000, 0, 1000, 0, 7)["total_faults"]
    70
    """
    check_range(1, 10**9, instructions=instructions)
    check_range(0, instructions, seeded=seeded, sampled=sampled)
    check_range(
        max(sampled + seeded - instructions, 0), min(seeded, sampled), seeded_found=seeded_found
    )
    check_range(0, sampled - seeded_found, native_found=native_found)
    unseeded, draws = instructions - seeded, sampled - seeded_found
    if draws == 0:
        raise no_answer(tr("the sample holds no instruction that was not seeded. Sample more."))
    total = min(native_found * (unseeded + 1) // draws, unseeded)
    most = unseeded - draws + native_found
    low, high = _inverted(
        native_found, lambda n: (unseeded, n, draws), native_found, most, confidence
    )
    values = {"total_faults": total, "faults_left": total - native_found}
    assumes = tr("The sample is random, and inspection finds every fault in it.")
    return _estimate("basin", values, (low, min(high, most)), confidence, assumes, native_found)


def two_teams(first: int, second: int, both: int, *, confidence: float = 0.9) -> Estimate:
    """Estimate faults from the overlap of two independent searches, by capture and recapture.

    The total is Rudner's first x second / both. Chapman's less biased form is given too, and stands
    in where there is no overlap.

    Parameters
    ----------
    first, second : int
        The faults that each team found.
    both : int
        The faults that both found.
    confidence : float
        The confidence level of the interval.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> estimators.two_teams(25, 30, 15)["total_faults"]
    50.0
    """
    check_range(0, _MAX_COUNT, first=first, second=second)
    check_range(0, min(first, second), both=both)
    if not (first and second):
        raise no_answer(tr("a team found nothing, so there is no overlap to measure. Search more."))
    found, chapman = first + second - both, (first + 1) * (second + 1) / (both + 1) - 1
    total = first * second / both if both else chapman
    values = {"total_faults": total, "faults_left": total - found, "chapman": chapman}
    values |= {"first_efficiency": both / second, "second_efficiency": both / first}
    interval = _inverted(
        second - both, lambda n: (n, n - first, second), found, _MAX_COUNT * 100, confidence
    )
    assumes = tr(
        "The teams work apart, and faults are equally easy to find. If not, the total is too low."
    )
    warnings = (
        [] if both else [tr("With no overlap, the total is Chapman's, and is only a lower bound.")]
    )
    return _estimate("two-teams", values, interval, confidence, assumes, both, *warnings)


def quality(seeded: int, seeded_total: float, native_found: int, native_total: float) -> Estimate:
    """Estimate the share of all faults that testing has found.

    It is the share of faults that testing can find, times the share of those that it has found.

    Parameters
    ----------
    seeded : int
        The faults that were seeded.
    seeded_total : float
        The total of a growth curve fitted to the failures that seeded faults caused.
    native_found : int
        The real faults that were found.
    native_total : float
        The total of a growth curve fitted to real failures.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> estimators.quality(40, 30, 20, 40)["quality_index"]
    0.375
    """
    check_range(1, _MAX_COUNT, seeded=seeded)
    check_amounts(seeded_total=seeded_total)
    check_positive(native_total=native_total)
    check_range(0, native_total * (1 + 1e-9), native_found=native_found)
    accuracy, coverage = seeded_total / seeded, native_found / native_total
    values = {"quality_index": accuracy * coverage, "accuracy": accuracy, "coverage": coverage}
    if accuracy == 0:
        raise no_answer(tr("the seeded curve has no faults, so any total is possible."))
    too_high = tr("The seeded curve rises past the faults planted, so the index is too high.")
    return Estimate(
        name="quality",
        values=values | {"total_faults": max(native_total / accuracy, native_found)},
        assumes=tr(_AS_EASY),
        warnings=(too_high,) if accuracy > 1 else (),
    )


def fitted_total(history: "History", model: str) -> float:
    """Return the total of faults by a growth model fitted to `history`."""
    from faultcast.reliability.growth import fit

    fitted = fit(history, model)
    if fitted.total_faults is None:
        raise no_answer(
            tr(
                "{model} has no total for {history}: {reason}.",
                model=model,
                history=history.origin,
                reason=fitted.reason or tr("it is unlimited"),
            )
        )
    return fitted.total_faults


def _more_would_show(seeded: int, claim: int, draws: int, native_found: int) -> float:
    """Return the probability that one fault more than claimed would have given more finds."""
    from scipy.stats import hypergeom

    if native_found > claim:
        return 0.0
    return float(hypergeom.sf(native_found, seeded + claim + 1, claim + 1, draws))


def _log_choose(whole: int, part: int) -> float:
    return float(-log(whole + 1) - betaln(whole - part + 1, part + 1))


def _inverted(
    seen: int,
    urn: Callable[[int], tuple[int, int, int]],
    fewest: int,
    most: int,
    confidence: float,
) -> tuple[float, float]:
    """Return the range of totals under which `seen` is in neither tail of its distribution.

    For a total, `urn` gives the hypergeometric population, its marked part and the draws. A
    larger total must make a larger `seen` more likely.
    """
    from scipy.stats import hypergeom

    check_confidence(confidence)
    tail, totals = (1 - confidence) / 2, range(fewest, most + 1)
    low = bisect_left(totals, True, key=lambda n: hypergeom.sf(seen - 1, *urn(n)) > tail)
    past = bisect_left(totals, True, key=lambda n: hypergeom.cdf(seen, *urn(n)) <= tail)
    return fewest + low, inf if past == len(totals) else fewest + max(past - 1, 0)


def _estimate(
    name: str,
    values: dict,
    interval: tuple[float, float],
    confidence: float,
    assumes: str,
    evidence: int,
    *warnings: str,
) -> Estimate:
    found = values["total_faults"] - values["faults_left"]
    left = (max(interval[0] - found, 0), interval[1] - found)
    thin = [tr("It rests on very few finds: go by the interval.")] if evidence < 5 else []
    return Estimate(
        name=name,
        values=values,
        intervals={"total_faults": interval, "faults_left": (round(left[0]), round(left[1], 6))},
        confidence=confidence,
        assumes=assumes,
        warnings=(*warnings, *thin),
    )
