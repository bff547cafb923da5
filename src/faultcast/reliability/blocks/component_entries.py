"""Turn a component's entry in a diagram's file, together with the defaults, into a `Component`."""

from math import inf
from typing import Any

from faultcast.errors import InputError, unknown_name
from faultcast.messages import N_, place, tr
from faultcast.reliability.blocks.schema import BlocksDocument, ComponentEntry, Weibull
from faultcast.reliability.coherent.components import Component
from faultcast.reliability.documents import only_one_of
from faultcast.reliability.units import in_model_units

_LIVES = ("failure_rate", "weibull", "sources")
_FAILURE_KEYS = (*_LIVES, "failure_probability")
_RATES_OF_MEANS = {"mtbf": "failure_rate", "mttr": "repair_rate"}
_RATES = ("failure_rate", "repair_rate", "standby_failure_rate")

Settings = dict[str, Any]


def uses_units(document: BlocksDocument) -> bool:
    """Return whether any duration or rate is written with a unit."""
    entries = (document.defaults, *document.components.values())
    return isinstance(document.mission_time, str) or any(
        isinstance(value, str)
        for entry in entries
        for value in (
            *(getattr(entry, key) for key in (*_RATES, *_RATES_OF_MEANS)),
            entry.weibull and entry.weibull.scale,
        )
    )


def given_settings(entry: ComponentEntry, time_unit: str | None, origin: str, key: str) -> Settings:
    """Return the keys that an entry sets, in the model's time unit and with mean times as rates."""
    given = {name: getattr(entry, name) for name in entry.model_fields_set}
    for name in (*_RATES, *_RATES_OF_MEANS):
        if isinstance(given.get(name), str):
            where = place(origin, key=f"{key}.{name}")
            given[name] = in_model_units(given[name], time_unit, where, rate=name in _RATES)
    if (life := entry.weibull) is not None:
        where = place(origin, key=f"{key}.weibull.scale")
        scale = in_model_units(life.scale, time_unit, where, rate=False)
        given["weibull"] = Weibull(shape=life.shape, scale=scale)
    for mean, rate in _RATES_OF_MEANS.items():
        if mean in given:
            if rate in given:
                raise only_one_of([mean, rate], place(origin, key=key))
            time = given.pop(mean)
            given[rate] = None if time is None else 1 / time
    return given


def with_defaults(given: Settings, defaults: Settings) -> Settings:
    """A component that sets any failure key ignores all failure keys in `defaults`."""
    if any(given.get(key) is not None for key in _FAILURE_KEYS):
        defaults = {key: value for key, value in defaults.items() if key not in _FAILURE_KEYS}
    if given.get("repair_rate", 1) in (0, None):
        defaults = {key: value for key, value in defaults.items() if key != "repairs"}
    return {key: value for key, value in (defaults | given).items() if value is not None}


def make_component(
    settings: Settings, standby: int | None, crews: dict[str, int], where: str
) -> Component:
    if len(lives := [key for key in _LIVES if key in settings]) > 1:
        raise only_one_of(lives, where)
    if not lives and "failure_probability" not in settings:
        message = tr(
            "Say how it fails, with failure_rate, mtbf, weibull, sources or failure_probability. "
            "A component that never fails has a failure_rate of 0."
        )
        raise InputError(message, kind="missing", place=where)
    if settings.get("repairs") and not settings.get("repair_rate"):
        message = tr("`repairs` needs a `repair_rate` or an `mttr`. Add one.")
        raise InputError(message, kind="missing", place=where)
    if "standby_failure_rate" in settings and (standby is None or "weibull" in settings):
        message = tr("`standby_failure_rate` needs `standby_while` and a constant failure rate.")
        raise InputError(message, kind="conflict", place=where)
    if "crew" in settings and (crew := settings["crew"]) not in crews:
        message = N_("There is no crew {name}. {hint}")
        raise unknown_name(message, crew, crews, where, tr("List it in `crews`."))
    repairs = settings.get("repairs", "unlimited") if settings.get("repair_rate") else 0
    life = settings.get("weibull")
    return Component(
        rate=settings.get("failure_rate", 0.0),
        weibull=life and (life.shape, life.scale),
        lost=settings.get("failure_probability", 0.0),
        repair_rate=settings.get("repair_rate", 0.0) if repairs else 0.0,
        repairs=inf if repairs == "unlimited" else repairs,
        crew=settings.get("crew") if repairs else None,
        standby=standby,
        standby_rate=settings.get("standby_failure_rate", 0.0),
    )
