"""Every growth model, by name.

To add a model, define a `Curve` in `nhpp.py` or a `Hazard` in `hazard_rate.py`, and list it in
`models`. It is then fitted and reported, and `--model` can name it.
A curve with finite faults also joins the forecast.
"""

from faultcast.errors import InputError, quoted, suggestion
from faultcast.messages import tr
from faultcast.reliability.growth.argument_checks import check_share
from faultcast.reliability.growth.models import hazard_rate, nhpp

Model = nhpp.Curve | hazard_rate.Hazard
EASY_SHARE = 0.9
ON_REQUEST = (hazard_rate.LITTLEWOOD_VERRALL_QUADRATIC, hazard_rate.LITTLEWOOD_VERRALL_MUSA)
"""Variants of a model that is already ranked. They are fitted only when they are named."""


def models(easy_share: float = EASY_SHARE) -> dict[str, Model]:
    check_share("--easy-share", easy_share)
    every: tuple[Model, ...] = (
        nhpp.GOEL_OKUMOTO,
        nhpp.COMPLEXITY_INDEX,
        nhpp.DELAYED_S,
        nhpp.INFLECTION_S,
        nhpp.WEIBULL,
        nhpp.two_fault_types(easy_share),
        nhpp.MUSA_OKUMOTO,
        nhpp.GAMMA,
        nhpp.PARETO,
        nhpp.TRUNCATED_NORMAL,
        nhpp.LOG_NORMAL,
        nhpp.TRUNCATED_LOGISTIC,
        nhpp.LOG_LOGISTIC,
        nhpp.TRUNCATED_EXTREME_MAX,
        nhpp.LOG_EXTREME_MAX,
        nhpp.TRUNCATED_EXTREME_MIN,
        hazard_rate.JELINSKI_MORANDA,
        hazard_rate.SCHICK_WOLVERTON,
        hazard_rate.GROUPED_JELINSKI_MORANDA,
        hazard_rate.GROUPED_SCHICK_WOLVERTON,
        hazard_rate.MORANDA_GEOMETRIC,
        hazard_rate.LITTLEWOOD_VERRALL,
        hazard_rate.LITTLEWOOD,
        *ON_REQUEST,
    )
    return {model.name: model for model in every}


def named(name: str, easy_share: float = EASY_SHARE) -> Model:
    known = models(easy_share)
    if name not in known:
        cause = tr(
            "There is no growth model {name}. {hint}",
            name=quoted(name),
            hint=suggestion(name, known),
        )
        raise InputError(cause, kind="unknown_name")
    return known[name]


def suits(model: Model, exact: bool) -> bool:
    return isinstance(model, nhpp.Curve) or (model.takes == "times") == exact
