"""Advise when to switch from black-box to white-box tests, and when to end those.

Black-box tests are cheaper, so they come first. The rule, equation 4.11 of Yakovyna's thesis, is to
switch once the failure intensity falls below

    first intensity / cost ratio * ln(modules) / (fault complexity * ln(1000)).

The intensity here is the share of a round's scenarios that fail. White-box testing ends by the same
section's 1% rule: more code analysis is due if over 1% of failures involve three or more variables.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log

from faultcast.messages import tr
from faultcast.reliability.rate_arguments import check_range
from faultcast.reliability.scenarios.steering import Round

DEFAULT_COST_RATIO = 15.0
_CONFIDENCE = 0.9
_COMPLEX, _COMPLEX_SHARE = 3, 0.01


@dataclass(frozen=True, kw_only=True)
class SwitchAdvice:
    """Whether to switch to white-box tests. A value that needs more results is `None`.

    Attributes
    ----------
    factor : float
        The share of the first round's intensity below which to switch.
    first_intensity, last_intensity, threshold : float or None
        The shares of scenarios that failed, and the share below which to switch.
    upper_bound : float or None
        The exact one-sided 90% bound on the last intensity.
    switch : bool or None
        Whether the last intensity is below the threshold.
    """

    factor: float
    first_intensity: float | None = None
    last_intensity: float | None = None
    threshold: float | None = None
    upper_bound: float | None = None
    switch: bool | None = None
    text: str


@dataclass(frozen=True, kw_only=True)
class ComplexFailures:
    """The failures that involve three or more variables, and what the 1% rule makes of them.

    Attributes
    ----------
    failures, complex, unknown : int
        All failed scenarios, those with three or more variables, and those whose rows do not say.
    upper_bound : float
        The exact one-sided 90% bound on their share, if every unknown failure is complex.
    analyse_code : bool or None
        Whether they are over 1% of the failures, or `None` if the unknown ones would decide that.
    """

    failures: int
    complex: int
    unknown: int
    upper_bound: float
    analyse_code: bool | None
    text: str


def switch_advice(
    modules: int, rounds: Sequence[Round], cost_ratio: float, fault_complexity: float
) -> SwitchAdvice:
    """Apply the rule to the first and last of the black-box `rounds`."""
    check_range(1, 1e6, cost_ratio=cost_ratio, fault_complexity=fault_complexity)
    factor = log(max(modules, 2)) / (cost_ratio * fault_complexity * log(1000))
    rounds = [round_ for round_ in rounds if round_.scenarios]
    if not rounds:
        text = tr(
            "Switch to white box when the share of failing scenarios falls below {factor:.1%} of "
            "the first round's. Give each round with --results to have that checked.",
            factor=factor,
        )
        return SwitchAdvice(factor=factor, text=text)
    first, last = (round_.failures / round_.scenarios for round_ in (rounds[0], rounds[-1]))
    failures = rounds[-1].failures
    bound = _upper_bound(failures, rounds[-1].scenarios)
    threshold = first * factor
    switch = last < threshold or not failures
    figures = {"first": first, "last": last, "threshold": threshold, "bound": bound}
    if not first and not failures:
        text = tr("Switch to white box: black box found no failure in the first or the last round.")
    elif not switch:
        text = tr(
            "Stay with black box: {last:.1%} of the last round's scenarios failed. Switch to white "
            "box below {threshold:.2%}, since {first:.1%} failed in the first round given.",
            **figures,
        )
    else:
        text = tr(
            "Switch to white box: failing scenarios fell from {first:.1%} to {last:.2%}, below the "
            "threshold of {threshold:.2%}.",
            **figures,
        )
        if bound > threshold:
            caveat = tr(
                "With so few scenarios, the true share could be up to {bound:.1%}.", **figures
            )
            text = tr("{advice} {caveat}", advice=text, caveat=caveat)
    return SwitchAdvice(
        factor=factor,
        first_intensity=first,
        last_intensity=last,
        threshold=threshold,
        upper_bound=bound,
        switch=switch,
        text=text,
    )


def complex_failures(rounds: Sequence[Round]) -> ComplexFailures | None:
    """Apply the 1% rule to the failures of all `rounds`, if there are any."""
    if not (failures := sum(round_.failures for round_ in rounds)):
        return None
    involved = [count for round_ in rounds for count in round_.involved]
    found, unknown = sum(count >= _COMPLEX for count in involved), failures - len(involved)
    bound, analyse_code = _upper_bound(found + unknown, failures), None
    figures = {"found": found, "failures": failures, "unknown": unknown, "bound": bound}
    if found / failures > _COMPLEX_SHARE:
        analyse_code = True
        text = tr(
            "Analyse the code for complex faults: {found:,} of {failures:,} failures involve three "
            "or more variables, which is over 1%.",
            **figures,
        )
    elif (found + unknown) / failures > _COMPLEX_SHARE:
        text = tr(
            "If over 1% of failures involve three or more variables, the code needs more analysis. "
            "For {unknown:,} of {failures:,} that is not known: write the variables, or their "
            "number, in a column `variables`.",
            **figures,
        )
    else:
        analyse_code = False
        text = tr(
            "After white box, go on with black box: {found:,} of {failures:,} failures involve "
            "three or more variables, which is not over 1%.",
            **figures,
        )
        if bound > _COMPLEX_SHARE:
            caveat = tr(
                "With so few failures, the true share could be up to {bound:.1%}.", **figures
            )
            text = tr("{advice} {caveat}", advice=text, caveat=caveat)
    return ComplexFailures(
        failures=failures,
        complex=found,
        unknown=unknown,
        upper_bound=bound,
        analyse_code=analyse_code,
        text=text,
    )


def _upper_bound(events: int, trials: int) -> float:
    """Return Clopper and Pearson's one-sided bound on a share."""
    from scipy.special import betaincinv

    return float(betaincinv(events + 1, trials - events, _CONFIDENCE)) if events < trials else 1.0
