import inspect
from importlib import import_module
from typing import get_args

import pytest


def classes_in(hint):
    if inspect.isclass(hint):
        yield hint
    for argument in get_args(hint):
        yield from classes_in(argument)


@pytest.mark.parametrize(
    "name", ["architecture", "blocks", "chains", "estimators", "growth", "scenarios"]
)
def test_a_package_offers_the_classes_that_its_functions_take_and_return(name):
    package = import_module(f"faultcast.reliability.{name}")
    public = [getattr(package, key) for key in package.__all__]
    for function in filter(inspect.isfunction, public):
        for hint in function.__annotations__.values():
            for kind in classes_in(hint):
                if kind.__module__.startswith("faultcast.reliability"):
                    assert kind in public, function.__name__
