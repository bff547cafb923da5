"""Estimate reliability from runs that passed or failed."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, exp, inf, log

import numpy as np
from scipy.special import betaincinv, chdtrc, gammaincinv

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.reliability.estimators.estimate import (
    Estimate,
    check_amounts,
    check_confidence,
    check_positive,
    no_answer,
)
from faultcast.reliability.rate_arguments import LARGEST, check_range


@dataclass(frozen=True)
class Partition:
    """One kind of input in an operational profile.

    Attributes
    ----------
    name : str
        What messages call it.
    probability : float
        Its share of the inputs in real use.
    runs, failures : int
        The tests that were run on it, and those that failed.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> kinds = [estimators.Partition("read", 0.9, 100, 0)]
    >>> kinds.append(estimators.Partition("write", 0.1, 100, 10))
    >>> round(estimators.nelson(profile=kinds)["reliability"], 2)
    0.99
    """

    name: str
    probability: float
    runs: int
    failures: int


def nelson(
    runs: int | None = None,
    failures: int = 0,
    *,
    profile: Sequence[Partition] = (),
    series: int | None = None,
    confidence: float = 0.9,
) -> Estimate:
    """Estimate the probability that a run passes, with a lower bound, by Nelson's model.

    Parameters
    ----------
    runs, failures : int
        The runs that were made, and those that failed.
    profile : sequence of Partition
        The runs by kind of input, in place of `runs` and `failures`.
    series : int, optional
        Also give the probability that this many runs in a row all pass.
    confidence : float
        The confidence level of the interval.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> estimators.nelson(500, 3)["reliability"]
    0.994
    """
    check_confidence(confidence)
    check_range(1, LARGEST, series=series)
    if (runs is None) == (not profile):
        raise InputError(
            tr("Give --runs and --failures, or --junit, or a --profile with its own runs.")
        )
    values: dict[str, float] = {}
    if runs is None:
        failing, worst, values = _by_profile(profile, confidence)
    else:
        check_range(1, LARGEST, runs=runs)
        check_range(0, runs, failures=failures)
        failing = failures / runs
        worst = betaincinv(failures + 1, runs - failures, confidence) if failures < runs else 1.0
    values = {"reliability": 1 - failing, "lower_bound": 1 - float(worst)} | values
    intervals = {"reliability": (values["lower_bound"], 1.0)}
    if series:
        values["series_reliability"] = values["reliability"] ** series
        intervals["series_reliability"] = (values["lower_bound"] ** series, 1.0)
    warnings = [tr("No run failed, which proves only the lower bound.")] if failing == 0 else []
    if values.get("profile_p_value", 1) < 0.05:
        warnings.append(
            tr("The tests are spread unlike the profile, and have been weighted to match it.")
        )
    return Estimate(
        name="nelson",
        values=values,
        intervals=intervals,
        confidence=confidence,
        assumes=tr(
            "Inputs are drawn at random as in real use, and nothing is fixed between runs. "
            "A hand-written test suite is not such a sample."
        ),
        warnings=tuple(warnings),
    )


def _by_profile(profile: Sequence[Partition], confidence: float) -> tuple[float, float, dict]:
    """Return the failure probability, its upper bound, and how well the tests fit the profile.

    The bound is Fay and Feuer's for a weighted sum of counts, which is conservative.
    """
    for partition in profile:
        if not (0 <= partition.probability <= 1 and 0 <= partition.failures <= partition.runs):
            raise InputError(
                tr(
                    "The partition {name} needs a probability from 0 to 1, and no more failures "
                    "than runs.",
                    name=quoted(partition.name),
                )
            )
    if abs((whole := sum(partition.probability for partition in profile)) - 1) > 1e-3:
        raise InputError(
            tr("The profile's probabilities sum to {total:.6g}. They must sum to 1.", total=whole)
        )
    used = [partition for partition in profile if partition.probability]
    if untested := [quoted(partition.name) for partition in used if not partition.runs]:
        raise no_answer(
            tr("{names} comes up in use and was never run. Test it.", names=listed(untested))
        )
    rows = [
        (partition.probability / whole, partition.runs, partition.failures) for partition in used
    ]
    chances, runs, failures = np.array(rows).T
    weights, expected = chances / runs, chances * runs.sum()
    mean, variance = weights @ failures + weights.max(), weights**2 @ failures + weights.max() ** 2
    worst = min(gammaincinv(mean**2 / variance, confidence) * variance / mean, 1)
    misfit = float(((runs - expected) ** 2 / expected).sum())
    fit = {"chi_square": misfit, "profile_p_value": float(chdtrc(max(len(used) - 1, 1), misfit))}
    return float(weights @ failures), worst, fit


def corcoran(runs: int, failures: Sequence[tuple[int, float]] = ()) -> Estimate:
    """Estimate a run's reliability after the failures seen have been fixed, by Corcoran's model.

    Parameters
    ----------
    runs : int
        The runs that were made.
    failures : sequence of tuple
        For each type of failure, its count and the probability that its fix works.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> round(estimators.corcoran(100, [(5, 0.9), (3, 0.5)])["reliability"], 3)
    0.966
    """
    check_range(1, LARGEST, runs=runs)
    for count, chance in failures:
        check_amounts(failures=count)
        check_range(0, 1, fix_chance=chance)
    failed = sum(count for count, _ in failures)
    check_range(0, runs, failures=failed)
    mended = sum(chance * (count - 1) for count, chance in failures if count)
    return Estimate(
        name="corcoran",
        values={"reliability": (runs - failed + mended) / runs, "before_fixes": 1 - failed / runs},
        assumes=tr(
            "Inputs are drawn as in real use, and fixes add no faults. One failure of each "
            "type is kept, to stand for the types not yet seen."
        ),
        warnings=() if failed else (tr("No run failed: use nelson for a lower bound."),),
    )


def volkov(
    start: float,
    gain: float,
    fixes: int,
    *,
    harm: float | None = None,
    limit: float | None = None,
    target: float | None = None,
) -> Estimate:
    """Project a run's reliability over fixes that can also do harm.

    Each fix changes the reliability R to gain + (1 - gain - harm) R.

    Parameters
    ----------
    start : float
        The reliability before any fix.
    gain : float
        The share of failing runs that a fix repairs.
    fixes : int
        The number of fixes.
    harm, limit : float, optional
        The share of passing runs that a fix breaks, or else the value that R tends to.
    target : float, optional
        Also give the number of fixes that reach this reliability.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> round(estimators.volkov(0.2, 0.5, 2)["reliability"], 2)
    0.8
    """
    check_range(0, 1, start=start, harm=harm, target=target)
    check_range(1e-9, 1, gain=gain, limit=limit)
    check_amounts(fixes=fixes)
    if harm is not None and limit is not None:
        raise InputError(tr("Give --harm or --limit, not both."), kind="conflict")
    limit = limit or gain / (gain + (harm or 0))
    if (kept := 1 - gain / limit) < -1e-12:
        raise no_answer(
            tr("gain and harm sum to over 1, so reliability would swing with each fix.")
        )
    values = {"reliability": limit - (limit - start) * max(kept, 0) ** fixes, "limit": limit}
    values["harm"] = gain / limit - gain
    if target is not None:
        if start < target and (limit < target or (limit == target and kept > 0)):
            raise no_answer(
                tr(
                    "no number of fixes reaches {target:g}, since it tends to {limit:g}.",
                    target=target,
                    limit=limit,
                )
            )
        if start >= target:
            needed = 0
        elif kept > 0:
            needed = ceil(log((limit - target) / (limit - start)) / log(kept) - 1e-9)
        else:
            needed = 1
        values["fixes_to_target"] = needed
    warnings = (
        (tr("It starts above its limit, so fixes only make it worse."),) if start > limit else ()
    )
    return Estimate(
        name="volkov",
        values=values,
        assumes=tr("Every fix helps and harms by the shares that you give, which no data check."),
        warnings=warnings,
    )


def shooman(
    first_failures: int,
    first_time: float,
    first_fixed: int,
    second_failures: int,
    second_time: float,
    second_fixed: int,
    *,
    instructions: int | None = None,
    mission: float | None = None,
    confidence: float = 0.9,
) -> Estimate:
    """Estimate faults from the fall in failure rate between two test periods, by Shooman's model.

    The failure rate is taken to be C x (total - fixed) / instructions.

    Parameters
    ----------
    first_failures, first_time, first_fixed
        The failures in the earlier period, its length, and all faults fixed before it.
    second_failures, second_time, second_fixed
        The same for the later period.
    instructions : int, optional
        The size of the program, which adds the constant C to the result.
    mission : float, optional
        Also give the reliability of a run of this length.
    confidence : float
        The confidence level of the interval.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> round(estimators.shooman(40, 100, 0, 12, 100, 35)["total_faults"])
    50
    """
    check_confidence(confidence)
    check_amounts(first_failures=first_failures, second_failures=second_failures)
    check_amounts(first_fixed=first_fixed, second_fixed=second_fixed)
    check_positive(
        first_time=first_time, second_time=second_time, mission=mission, instructions=instructions
    )
    before, after = first_failures / first_time, second_failures / second_time
    if second_fixed <= first_fixed:
        raise no_answer(
            tr("no fault was fixed between the two periods. Count fixes from the start.")
        )
    if after >= before:
        raise no_answer(
            tr(
                "the failure rate went from {before:.3g} to {after:.3g}, and must fall. "
                "With no growth, the total has no finite estimate.",
                before=before,
                after=after,
            )
        )
    if second_failures == 0:
        raise no_answer(
            tr("the second period had no failure, so its rate is unknown. Test for longer.")
        )

    def total_at(ratio: float) -> float:
        return (second_fixed - ratio * first_fixed) / (1 - ratio) if ratio < 1 else inf

    # Given all the failures, those of the second period are binomial.
    tail = (1 - confidence) / 2
    shares = betaincinv(
        [second_failures, second_failures + 1],
        [first_failures + 1, first_failures],
        [tail, 1 - tail],
    )
    low, high = (
        total_at(float(share / (1 - share)) * first_time / second_time) for share in shares
    )
    total = total_at(after / before)
    if total < second_fixed + 1:
        raise no_answer(
            tr(
                "the total comes to {total:.3g}, which leaves no fault to cause the later "
                "failures.",
                total=total,
            )
        )
    values = {"total_faults": total, "faults_left": total - second_fixed, "failure_rate": after}
    if instructions:
        values["constant"] = before * instructions / (total - first_fixed)
    if mission:
        values["reliability"] = exp(-after * mission)
    return Estimate(
        name="shooman",
        values=values,
        intervals={"total_faults": (max(low, second_fixed + 1), high)},
        confidence=confidence,
        assumes=tr(
            "Faults are equally likely to cause failures, and none is fixed within a period. "
            "With more than two periods, `faultcast growth` uses them all."
        ),
    )
