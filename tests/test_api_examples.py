"""Every public name has an example in its docstring, and the example runs."""

import doctest
import inspect
from importlib import import_module

import pytest

from releases.interface import public_modules
from repositories import buggy_repo

NAMES = [(module, name) for module in public_modules() for name in import_module(module).__all__]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
ALREADY_RUN = set()


@pytest.mark.parametrize(("module", "name"), NAMES, ids=[".".join(pair) for pair in NAMES])
def test_the_examples_of_a_public_name_run(module, name):
    value = getattr(import_module(module), name)
    assert ">>> " in (value.__doc__ or ""), "the docstring has no example"
    if id(value) in ALREADY_RUN:
        return
    ALREADY_RUN.add(id(value))
    if '("shop"' in value.__doc__:
        buggy_repo("shop", weeks=90)
    runner, report = doctest.DocTestRunner(verbose=False, optionflags=FLAGS), []
    # A reader has imported nothing, so an example gets no names from its module.
    for example in doctest.DocTestFinder().find(value, name, inspect.getmodule(value), globs={}):
        runner.run(example, out=report.append)
    assert runner.tries and not runner.failures, "".join(report)
