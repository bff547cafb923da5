"""A module's growth curve, as its model file states it or from its failure history."""

from faultcast.errors import InputError
from faultcast.messages import place, tr
from faultcast.reliability.architecture.loading import Architecture
from faultcast.reliability.architecture.model_file.schema import Growth
from faultcast.reliability.growth.reading.reader import read_plain_history
from faultcast.reliability.observed_rates import RateCurve, fitted_curve, stated_curve
from faultcast.reliability.units import in_model_units


def curve_of(architecture: Architecture, name: str, seed: int) -> tuple[RateCurve, list[str]]:
    """Return the curve of a module that has `failures` or `growth`, and notes on it."""
    module, unit = architecture.document.module(name), architecture.time_unit
    growth = module.growth or Growth()
    where = place(architecture.origin, key=f"modules.{name}.growth")
    has_parameters = any(value is not None for key, value in growth if key != "model")
    if module.failures and not has_parameters:
        history = read_plain_history(architecture.folder / module.failures)
        curve, note = fitted_curve(history, unit, seed, growth.model, where)
        return curve, [*history.notes, note]
    if module.failures or growth.model or not (growth.a and growth.b and growth.tested):
        text = tr(
            "give either a model's name, with the module's `failures` to fit it to, or a curve's "
            "`a`, `b` and `tested`, and perhaps `s`."
        )
        raise InputError(text, kind="conflict" if module.failures else "missing", place=where)
    tested = in_model_units(growth.tested, unit, where, rate=False)
    return stated_curve(growth.a, growth.b, growth.s or 0, tested), []
