"""Names that are imported on first use: a package's public names, and released module paths."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_GROWTH, _TRAINING = "faultcast.reliability.growth", "faultcast.training"
# Each module that defined a public name in a release, and where its names are found now.
_MOVED_MODULES = {
    **{f"{_GROWTH}.{name}": _GROWTH for name in ("costs", "fits", "prior", "targets")},
    f"{_GROWTH}.reading.scored": _GROWTH,
    f"{_GROWTH}.catalogue": f"{_GROWTH}.models.registry",
    f"{_GROWTH}.curves": f"{_GROWTH}.models.nhpp",
    f"{_GROWTH}.hazards": f"{_GROWTH}.models.hazard_rate",
    f"{_TRAINING}.learners.catalogue": f"{_TRAINING}.learners.registry",
    f"{_TRAINING}.selection.sample": f"{_TRAINING}.selection.base",
    f"{_TRAINING}.selection.vote": f"{_TRAINING}.selection.voting",
    "faultcast.scoring.loading": "faultcast.api.loading",
    "faultcast.scoring.evaluation": "faultcast.evaluation.holdout",
    "faultcast.scoring.evaluation.holdout": "faultcast.evaluation.holdout",
}
_RENAMED = {"Sample": "SelectorInput", "Choice": "Selection"}


def lazy_names(package: str, homes: dict[str, str]) -> Callable[[str], Any]:
    """Return a package's `__getattr__`, given the relative module that holds each name."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f".{homes[name]}", package), name)

    return find


class _MovedModules:
    """An import hook. It comes last, so Python asks it only for a module that has no file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        spec = ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return spec if name in _MOVED_MODULES else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = import_module(_MOVED_MODULES[module.__name__])
        names = {name: getattr(home, name) for name in dir(home) if not name.startswith("_")}
        vars(module).update(
            names, **{old: names[new] for old, new in _RENAMED.items() if new in names}
        )


sys.meta_path.append(_MovedModules())
