"""Which scored modules make up each component, and so how many faults it holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from faultcast.errors import InputError, counted, listed, quoted

_MOST_NAMED = 5


@dataclass(frozen=True)
class Allotment:
    """faults: by component, for those that match any module.

    unmatched, shared: the scored modules that no component has, and that several have.
    """

    faults: dict[str, float]
    unmatched: tuple[str, ...]
    shared: tuple[str, ...]

    @property
    def notes(self) -> list[str]:
        return [
            f"{counted(len(names), 'scored module')} {fate}: {listed(names, _MOST_NAMED)}."
            for names, fate in (
                (self.unmatched, "matched nothing in the model, and did not count"),
                (self.shared, "matched several parts of the model, and counted in each"),
            )
            if names
        ]


def matching(patterns: Sequence[str], names: Sequence[str], owner: str) -> np.ndarray:
    """A mask of the names that patterns, written as in .gitignore, take in."""
    from pathspec import GitIgnoreSpec

    try:
        spec = GitIgnoreSpec.from_lines([pattern.removeprefix("./") for pattern in patterns])
    except ValueError as error:
        raise InputError(f"The sources of {quoted(owner)}: {error}. Correct it.") from None
    found = set(spec.match_files(set(names), separators=("\\",)))
    return np.array([name in found for name in names], dtype=bool)


def allot(scores: pd.DataFrame, sources: Mapping[str, Sequence[str] | None]) -> Allotment:
    """A component with no patterns takes the modules of its own name or path."""
    paths, modules = scores["path"].tolist(), scores["module"].tolist()
    values = scores["expected_faults"].to_numpy()
    matches, faults = np.zeros(len(scores)), {}
    index = _Namesakes(paths, modules) if None in sources.values() else None
    for name, patterns in sources.items():
        if patterns is None:
            rows = index.rows(name) if index else []
        else:
            mask = matching(patterns, paths, name)
            if not mask.any():
                mask = matching(patterns, modules, name)
            rows = np.flatnonzero(mask).tolist()
            if not rows:
                raise InputError(
                    f"The sources of {quoted(name)} ({listed(patterns)}) match no scored module. "
                    f"The scores' paths look like {quoted(paths[0])}."
                )
        if rows:
            faults[name] = float(values[rows].sum())
            matches[rows] += 1
    names = np.array(paths, dtype=object)
    unmatched, shared = pd.unique(names[matches == 0]), pd.unique(names[matches > 1])
    return Allotment(faults, tuple(unmatched), tuple(shared))


class _Namesakes:
    """Scores and traces are often made from different folders, so one path may end the other."""

    def __init__(self, paths: list[str], modules: list[str]) -> None:
        self._whole: dict[str, list[int]] = {}
        self._endings: dict[str, set[str]] = {}
        self._folders: dict[str, list[int]] = {}
        for row, (path, module) in enumerate(zip(paths, modules, strict=True)):
            parts = path.replace("\\", "/").split("/")
            for name in {"/".join(parts), module}:
                self._whole.setdefault(name, []).append(row)
            for cut in range(1, len(parts)):
                self._folders.setdefault("/".join(parts[:cut]), []).append(row)
                self._endings.setdefault("/".join(parts[cut:]), set()).add("/".join(parts))

    def rows(self, name: str) -> list[int]:
        if found := self._whole.get(name) or self._folders.get(name):
            return found
        if len(longer := self._endings.get(name, set())) == 1:
            return self._whole[next(iter(longer))]
        parts = name.split("/")
        shorter = ("/".join(parts[cut:]) for cut in range(1, len(parts)))
        return next((self._whole[ending] for ending in shorter if ending in self._whole), [])
