"""The user's own learners and selectors: scikit-learn objects, or the import paths of them.

A path is plain text until `with_imports` wraps it. That is done only to what the user named, so no
other file can make faultcast import anything.
"""

import hashlib
import inspect
import pkgutil
import re
import secrets
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from faultcast.errors import InputError, quoted
from faultcast.messages import tr

ESTIMATOR = "estimator"
# Holds the arguments whose names faultcast would read itself, such as `estimator`.
ARGUMENTS = "arguments"
NAMED_CONFIG = "FAULTCAST_CONFIG"


class OwnEstimator:
    """A class, an object or the import path of either. `folders` are searched last for a path."""

    def __init__(self, target: Any, folders: tuple[str, ...] = ()) -> None:
        self.target, self.folders = target, folders

    def __repr__(self) -> str:
        if inspect.isclass(self.target):
            return f"{self.target.__module__}.{self.target.__qualname__}"
        return self.target if isinstance(self.target, str) else _text_of(self.target)

    @property
    def name(self) -> str:
        """A name for one that was given none, such as `linear_svc`."""
        target = self.target
        if not isinstance(target, str):
            target = (target if inspect.isclass(target) else type(target)).__name__
        last = re.split("[.:]", target)[-1]
        return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", last).lower()

    def load(self) -> Any:
        found = self.target
        if isinstance(found, str):
            sys.path += [folder for folder in self.folders if folder not in sys.path]
            found = pkgutil.resolve_name(found)
        if not callable(getattr(found, "fit", None)):
            raise TypeError(tr("it has no method `fit`"))
        return found

    def build(self, arguments: Mapping[str, Any], seed: int) -> Any:
        """Return a new estimator. Each `random_state` that the user left unset gets `seed`."""
        from sklearn.base import clone

        estimator: Any
        found, given = self.load(), built_arguments(arguments, seed)
        if inspect.isclass(found):
            direct = {key: given.pop(key) for key in list(given) if "__" not in key}
            takes_seed = "random_state" in inspect.signature(found).parameters
            estimator = found(**({"random_state": seed} if takes_seed else {}) | direct)
        else:
            estimator = clone(found, safe=False)
        current = estimator.get_params() if hasattr(estimator, "get_params") else {}
        unset = [k for k, v in current.items() if k.endswith("random_state") and v is None]
        changes = dict.fromkeys(unset, seed) | given
        if changes:
            estimator.set_params(**changes)
        return estimator

    def checked(self, arguments: Mapping[str, Any], place: str) -> Any:
        """Build it once, so that a wrong path or argument is reported before any training."""
        try:
            estimator = self.build(arguments, 0)
            if hasattr(estimator, "_parameter_constraints"):
                estimator._validate_params()
        except Exception as error:  # The user's code may raise anything.
            raise InputError(
                tr(
                    "cannot make {estimator} ({cause}). Give a path such as "
                    "sklearn.svm.SVC, with the arguments that the class takes.",
                    estimator=quoted(self),
                    cause=cause_of(error),
                ),
                place=place,
            ) from error
        return estimator

    def fingerprint(self) -> str:
        """Return a digest that changes with the object's state, and with its module's source."""
        import joblib

        found = self.load()
        parts = found.get_params().values() if _is_instance(found) else ()
        modules = {name for part in (found, *parts) for name in _defining_modules(part)}
        try:
            digest = hashlib.sha256(joblib.hash(found).encode())
            for name in sorted(modules - set(sys.builtin_module_names)):
                digest.update(Path(inspect.getfile(sys.modules[name])).read_bytes())
        except Exception:  # A lambda or a notebook's class has no source, so no later run matches.
            return secrets.token_hex()
        return digest.hexdigest()


def with_imports(settings: Any, folder: Path | None = None) -> Any:
    """Return the settings with each estimator wrapped. `folder` holds the file they came from."""
    folders = tuple(str(path.absolute()) for path in (folder, Path()) if path)

    def wrapped(value: Any, key: object = None, parent: object = None) -> Any:
        is_estimator = hasattr(value, "fit")
        if key == ESTIMATOR and (is_estimator or isinstance(value, str)):
            return OwnEstimator(value, folders)
        if parent == "learners" and is_estimator:
            return {ESTIMATOR: OwnEstimator(value)}
        if parent == "selectors" and (is_estimator or (isinstance(value, str) and "." in value)):
            return {ESTIMATOR: OwnEstimator(value, folders)}
        if parent == "selectors" and isinstance(value, tuple) and len(value) == 2:
            return {"name": value[0], ESTIMATOR: OwnEstimator(value[1], folders)}
        if isinstance(value, Mapping):
            return {name: wrapped(inner, name, key) for name, inner in value.items()}
        if type(value) in (list, tuple):
            return type(value)(wrapped(inner, None, key) for inner in value)
        return value

    return wrapped(settings)


def learner_sections(learners: Any) -> dict[str, dict[str, Any]]:
    """Turn names, estimators, (name, estimator) pairs or a mapping into the section `learners`."""
    if isinstance(learners, Mapping):
        learners = learners.items()
    elif isinstance(learners, str) or hasattr(learners, "fit"):
        learners = [learners]
    sections: dict[str, dict[str, Any]] = {}
    for entry in learners:
        is_pair = isinstance(entry, tuple) and len(entry) == 2
        if not (is_pair or hasattr(entry, "fit")):
            sections.setdefault(str(entry), {})
            continue
        name, own = entry if is_pair else (OwnEstimator(entry).name, entry)
        if name in sections:
            raise InputError(
                tr("two are called {name}. Give (name, estimator) pairs.", name=quoted(name)),
                kind="conflict",
                place="learners",
            )
        sections[name] = dict(own) if isinstance(own, Mapping) else {ESTIMATOR: own}
    return sections


def own_estimator(section: Mapping[str, Any], place: str) -> tuple[OwnEstimator, dict[str, Any]]:
    """Split a section that has the key `estimator` into that and its arguments."""
    arguments = dict(section)
    estimator, nested = arguments.pop(ESTIMATOR), arguments.pop(ARGUMENTS, {})
    if isinstance(estimator, str):
        raise InputError(
            tr(
                "only a settings file that you name may import code. If you trust this one, name "
                "it: {variable}=configs/default.yaml dvc repro",
                variable=NAMED_CONFIG,
            ),
            kind="unsupported",
            place=f"{place}.{ESTIMATOR}",
        )
    if not isinstance(estimator, OwnEstimator) or not isinstance(nested, Mapping):
        raise InputError(
            tr(
                "give an import path and its arguments, as in `{example}`.",
                example="{estimator: sklearn.svm.SVC, C: 2}",
            ),
            place=place,
        )
    return estimator, arguments | dict(nested)


def built_arguments(arguments: Mapping[str, Any], seed: int) -> dict[str, Any]:
    """Build the arguments that are estimators themselves."""

    def built(value: Any) -> Any:
        if isinstance(value, OwnEstimator):
            return value.build({}, seed)
        if isinstance(value, Mapping) and isinstance(value.get(ESTIMATOR), OwnEstimator):
            estimator, inner = own_estimator(value, ESTIMATOR)
            return estimator.build(inner, seed)
        if type(value) in (list, tuple):
            return type(value)(map(built, value))
        return value

    return {key: built(value) for key, value in arguments.items()}


def as_json(value: Any) -> Any:
    """Return settings as JSON can hold them, with each object as its text."""
    if isinstance(value, Mapping):
        return {str(key): as_json(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(inner) for inner in value]
    if hasattr(value, "tolist"):
        return as_json(value.tolist())
    if isinstance(value, float) and not abs(value) < float("inf"):
        return str(value)
    return value if isinstance(value, str | int | float | None) else _text_of(value)


def fingerprints(value: Any) -> list[str]:
    """List the fingerprint of every estimator within some settings."""
    if isinstance(value, OwnEstimator):
        return [value.fingerprint()]
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [found for inner in value for found in fingerprints(inner)]
    return [OwnEstimator(value).fingerprint()] if hasattr(value, "fit") else []


def cause_of(error: Exception) -> str:
    """Return the first line of an error from another library, to quote in a message."""
    return str(error).strip().partition("\n")[0][:300].rstrip(".") or type(error).__name__


def check_own_name(name: str, place: str) -> None:
    """A name becomes a column, a heading and a file within a model."""
    if not re.fullmatch(r"[a-z0-9_]{1,60}", name):
        cause = tr("name it with up to 60 small letters, digits and underscores.")
        raise InputError(cause, place=place)


def _text_of(value: Any) -> str:
    """Return an object's text on one line, less the addresses that differ from run to run."""
    return re.sub(r" at 0x[0-9a-fA-F]+", "", " ".join(repr(value).split()))


def _defining_modules(part: Any) -> list[str]:
    if inspect.isfunction(part):
        return [part.__module__]
    kind = part if inspect.isclass(part) else type(part)
    return [base.__module__ for base in kind.__mro__]


def _is_instance(found: Any) -> bool:
    return hasattr(found, "get_params") and not inspect.isclass(found)
