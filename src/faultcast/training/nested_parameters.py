"""`get_params` and `set_params` for an estimator whose parts are settings and other estimators."""

from collections.abc import Mapping
from typing import Any, Self

from sklearn.base import BaseEstimator

from faultcast.errors import InputError, unknown_name
from faultcast.messages import N_
from faultcast.training.settings import merge_settings


class NestedParameters(BaseEstimator):
    """Lets a search name `PART__parameter` and `settings__section__key`."""

    settings: Mapping[str, Any] | None

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        found = super().get_params(deep)
        if deep:
            try:
                found |= _flattened(self._nested_values())
            except (InputError, TypeError):  # scikit-learn leaves it to `fit` to refuse a value.
                return found
        return found

    def set_params(self, **params: Any) -> Self:
        direct = self.get_params(deep=False)
        # A new list of learners must be in place before their parameters are set.
        for key in sorted(params, key=lambda key: key not in direct):
            if key in direct:
                setattr(self, key, params[key])
                continue
            head, _, rest = key.partition("__")
            part: Any = self._own_parts().get(head, getattr(self, head, None))
            if rest and hasattr(part, "set_params"):
                part.set_params(**{rest: params[key]})
                continue
            if not rest or not (path := self._place_in_settings(head, rest)):
                template = N_("no parameter is called {name}. {hint}")
                raise unknown_name(template, key, self.get_params(), type(self).__name__)
            change = params[key]
            for step in reversed(path):
                change = {step: change}
            self.settings = merge_settings(self.settings or {}, change)
        return self

    def _own_parts(self) -> dict[str, Any]:
        """Return the user's own estimators, by name."""
        raise NotImplementedError

    def _nested_values(self) -> dict[str, Any]:
        """Return the parameters of each part, and the settings with their defaults."""
        raise NotImplementedError

    def _place_in_settings(self, head: str, rest: str) -> list[str]:
        """Return the keys that lead to a parameter within `settings`, or none if it is unknown."""
        return rest.split("__") if head == "settings" else []


def parameters_of(parts: Mapping[str, Any]) -> dict[str, Any]:
    return {name: part.get_params() for name, part in parts.items() if hasattr(part, "get_params")}


def _flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in values.items():
        is_section = isinstance(value, Mapping) and all(isinstance(name, str) for name in value)
        flat |= _flattened(value, f"{prefix}{key}__") if is_section else {f"{prefix}{key}": value}
    return flat
