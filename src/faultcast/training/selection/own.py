"""The user's own selector: any scikit-learn transformer that has `get_support`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.training.own_estimators import OwnEstimator, cause_of, check_own_name, own_estimator
from faultcast.training.selection.base import Selection, SelectorInput


@dataclass(frozen=True)
class OwnSelector:
    name: str
    estimator: OwnEstimator
    arguments: dict[str, Any]

    @classmethod
    def of(cls, entry: Mapping[str, Any], place: str) -> Self:
        section = {key: value for key, value in entry.items() if key != "name"}
        estimator, arguments = own_estimator(section, place)
        return cls(str(entry.get("name", estimator.name)), estimator, arguments)

    def check(self, place: str) -> str:
        """Refuse what is no selector, and return the name."""
        check_own_name(self.name, place)
        if not hasattr(self.estimator.checked(self.arguments, place), "get_support"):
            raise InputError(
                tr("{name} is no selector: it has no `get_support`.", name=self.name), place=place
            )
        return self.name

    def __call__(self, data: SelectorInput) -> Selection:
        try:
            selector = self.estimator.build(self.arguments, data.seed)
            selector.fit(data.X.copy(), data.y.copy())
            return Selection(np.arange(data.width)[selector.get_support()])
        except Exception as error:  # The user's code may raise anything.
            raise InputError(
                tr("the selector failed ({cause}).", cause=cause_of(error)), place=self.name
            ) from error
