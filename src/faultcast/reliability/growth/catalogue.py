"""Every growth model, by name."""

from faultcast.errors import InputError, quoted, suggestion
from faultcast.reliability.growth import curves, hazards

Model = curves.Curve | hazards.Hazard
EASY_SHARE = 0.9


def models(easy_share: float = EASY_SHARE) -> dict[str, Model]:
    if not 0 < easy_share < 1:
        raise InputError(f"--easy-share must be between 0 and 1; got {easy_share:g}.")
    every: tuple[Model, ...] = (
        curves.GOEL_OKUMOTO,
        curves.COMPLEXITY_INDEX,
        curves.DELAYED_S,
        curves.INFLECTION_S,
        curves.WEIBULL,
        curves.two_fault_types(easy_share),
        curves.MUSA_OKUMOTO,
        curves.GAMMA,
        curves.PARETO,
        curves.TRUNCATED_NORMAL,
        curves.LOG_NORMAL,
        curves.TRUNCATED_LOGISTIC,
        curves.LOG_LOGISTIC,
        curves.TRUNCATED_EXTREME_MAX,
        curves.LOG_EXTREME_MAX,
        curves.TRUNCATED_EXTREME_MIN,
        hazards.JELINSKI_MORANDA,
        hazards.SCHICK_WOLVERTON,
        hazards.GROUPED_JELINSKI_MORANDA,
        hazards.GROUPED_SCHICK_WOLVERTON,
        hazards.MORANDA_GEOMETRIC,
        hazards.LITTLEWOOD_VERRALL,
        hazards.LITTLEWOOD,
    )
    return {model.name: model for model in every}


def named(name: str, easy_share: float = EASY_SHARE) -> Model:
    known = models(easy_share)
    if name not in known:
        raise InputError(f"There is no growth model {quoted(name)}. {suggestion(name, known)}")
    return known[name]


def suits(model: Model, exact: bool) -> bool:
    return isinstance(model, curves.Curve) or (model.takes == "times") == exact
