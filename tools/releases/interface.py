"""Describe the commands, the public Python names and the workbench's routes as lists of facts.

A later commit keeps a release's promise if it has every fact that the release had, and adds no
fact that begins with `requires`.
"""

import dis
import inspect
import pkgutil
import sys
from collections.abc import Iterable, Iterator
from enum import Enum
from importlib import import_module
from pathlib import Path
from types import UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from typer.main import get_command

import faultcast
from faultcast.cli.main import app

Subjects = dict[str, list[str]]

_STORE = "STORE_ATTR"
# The guide for contributors names these. Only their import paths are promised.
_EXTENSION_POINTS = {
    "versions": ("FORMAT_VERSION",),
    "messages": ("tr", "tr_plural", "N_"),
    "training.selection.voting": ("SELECTORS",),
    "training.selection.base": ("SelectorInput", "Selection"),
    "training.learners.registry": ("LEARNERS",),
    "training.learners.onnx_export": ("by_skl2onnx",),
    "reliability.growth.models.nhpp": ("Curve",),
    "reliability.growth.models.hazard_rate": ("Hazard",),
    "reliability.growth.models.parameters": ("Coordinate",),
    "reliability.growth.models.registry": ("models",),
    "code.metrics.parsing.languages": ("Language", "GRAMMARS"),
    "tables.exports": ("Export", "EXPORTS"),
}


def breaks(released: Subjects, current: Subjects) -> list[str]:
    """List what would stop a program that was written against `released`."""
    found = []
    for subject, facts in released.items():
        if subject not in current:
            found.append(f"{subject} is gone")
            continue
        for fact in sorted({*facts} ^ {*current[subject]}):
            is_demand = fact.startswith("requires ")
            if fact in facts and not is_demand:
                found.append(f"{subject} lost {fact}")
            elif fact not in facts and is_demand:
                found.append(f"{subject} now {fact}")
    return found


def commands(command: Any = None, name: str = "faultcast") -> Subjects:
    command = command or get_command(app)
    subjects = {name: list(_flags(command))}
    for word, child in getattr(command, "commands", {}).items():
        subjects |= commands(child, f"{name} {word}")
    return subjects


def _flags(command: Any) -> Iterator[str]:
    position, hints = 0, get_type_hints(command.callback) if command.callback else {}
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            position += 1
            names = [f"argument {position}"]
        else:
            names = [*parameter.opts, *parameter.secondary_opts]
        for name in names:
            values = 0 if getattr(parameter, "is_flag", False) else parameter.nargs
            yield name + " VALUE" * values if name.startswith("-") else name
            if parameter.multiple or parameter.nargs < 0:
                yield f"{name} repeated"
            yield from (f"{name}={choice}" for choice in _choices(hints.get(parameter.name)))
            if parameter.required:
                yield f"requires {name}"


def _choices(hint: Any) -> list[str]:
    if get_origin(hint) is Literal:
        return list(get_args(hint))
    if inspect.isclass(hint) and issubclass(hint, Enum):
        return [member.value for member in hint]
    return [choice for inner in get_args(hint) for choice in _choices(inner)]


def public_modules() -> list[str]:
    """List the modules that have an `__all__`, without importing the others."""
    root = Path(faultcast.__file__).parent
    return sorted(
        ".".join(path.relative_to(root.parent).with_suffix("").parts).removesuffix(".__init__")
        for path in root.rglob("*.py")
        if "\n__all__ = " in path.read_text("utf-8")
    )


def public_paths() -> list[str]:
    """List each public name under the package that exports it and the module that defines it."""
    paths = {
        f"faultcast.{home}:{name}" for home, names in _EXTENSION_POINTS.items() for name in names
    }
    for module in map(import_module, public_modules()):
        for name in module.__all__:
            home = getattr(getattr(module, name), "__module__", module.__name__)
            paths |= {f"{module.__name__}:{name}", f"{home}:{name}"}
    return sorted(paths)


def python(paths: Iterable[str]) -> Subjects:
    """Describe those of `paths`, each `module:name`, that can be imported."""
    subjects: Subjects = {}
    for path in paths:
        module, _, name = path.partition(":")
        try:
            value = pkgutil.resolve_name(path)
        except (ImportError, AttributeError):
            continue
        subjects[path] = []
        if name in getattr(sys.modules[module], "__all__", ()):
            subjects |= _described(path, value)
    return subjects


def _described(path: str, value: Any) -> Subjects:
    if not inspect.isclass(value):
        returned = inspect.signature(value).return_annotation
        # A function may have come to return another class too, for a new kind of input.
        kinds = get_args(returned) if isinstance(returned, UnionType) else [returned]
        ours = [kind for kind in kinds if getattr(kind, "__module__", "").startswith("faultcast")]
        result = [f"result{fact}" for kind in ours for fact in _attributes(kind)]
        return {path: [*_parameters(value), *result]}
    bases = [base.__name__ for base in value.__mro__[1:-1] if base.__module__ == "builtins"]
    subjects = {path: [*_attributes(value), *(f"base {name}" for name in bases)]}
    if inspect.isfunction(value.__init__) or not issubclass(value, Exception):
        subjects[path] += _parameters(value)
    for name, method in inspect.getmembers(value, inspect.isroutine):
        if name[0] != "_" and (getattr(method, "__module__", "") or "").startswith("faultcast"):
            subjects[f"{path}.{name}"] = list(_parameters(method))
    return subjects


def _attributes(kind: type) -> list[str]:
    ours = [base for base in kind.__mro__ if base.__module__.startswith("faultcast")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    # Attributes that a plain class sets in its constructor.
    for base in ours:
        if code := getattr(vars(base).get("__init__"), "__code__", None):
            names |= {step.argval for step in dis.get_instructions(code) if step.opname == _STORE}
    return [f".{name}" for name in sorted(names) if name[0] != "_"]


def _parameters(function: Any) -> Iterator[str]:
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield "*args" if parameter.kind == parameter.VAR_POSITIONAL else "**kwargs"
            continue
        if parameter.name.startswith("_"):
            continue
        yield f"{parameter.name}="
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{parameter.name} at {position}"
        if parameter.default is parameter.empty:
            yield f"requires {parameter.name}"


def workbench() -> Subjects:
    server = import_module("faultcast.workbench.app")
    rules = server.create_app(Path()).url_map.iter_rules()
    routes = [f"{method} {rule}" for rule in rules for method in rule.methods - {"HEAD", "OPTIONS"}]
    return {"routes": sorted(routes), "tasks": sorted(server._TASKS)}
