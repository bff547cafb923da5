"""White-box scenarios: a few walks that together cover every use of a variable by a module."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from faultcast.messages import tr
from faultcast.progress import Progress, reported, silent
from faultcast.reliability.scenarios.usage import Usage, search, trail

Use = tuple[int, str]
"""A module, and a variable that it uses. A visit covers it once the variable is set."""

_LOOK_AHEAD = 60


@dataclass
class Outline:
    """A walk, and the step at which each of its variables is set."""

    walk: list[int]
    settings: dict[str, int]

    def covers(self, usage: Usage) -> set[Use]:
        return {
            (module, variable)
            for step, module in enumerate(self.walk)
            for variable in usage.uses[module]
            if self.settings.get(variable, len(self.walk)) <= step
        }


def covering_outlines(
    usage: Usage, wanted: list[Use], length: int, from_start: bool, progress: Progress = silent
) -> tuple[list[Outline], list[Use]]:
    """Return walks that cover the `wanted` uses, and the uses that no walk can cover.

    A walk grows past `length` only as far as it must to reach a use.
    """
    missing, outlines, impossible = set(wanted), [], []
    for use in reported(wanted, tr("Choosing walks"), progress):
        if use in missing:
            if (walk := _reaching(usage, use, from_start)) is None:
                impossible.append(use)
                missing.remove(use)
            else:
                outlines.append(_grown(usage, walk, missing, length))
    return list(_pruned(usage, outlines, set(wanted))), impossible


def _reaching(usage: Usage, use: Use, from_start: bool) -> list[int] | None:
    """Return a shortest walk from a module that sets the variable to the one that uses it."""
    parents = {}
    for module, parent in search([use[0]], usage.before):
        parents[module] = parent
        way = usage.way_in(module) if from_start else [module]
        if use[1] in usage.changes[module] and way:
            return way + trail(parents, module)[1:]
    return None


def _grown(usage: Usage, walk: list[int], missing: set[Use], length: int) -> Outline:
    """Extend a walk to the nearest uncovered uses, setting only the variables that they need."""
    outline = Outline([], {})
    settable: dict[str, int] = {}
    while walk:
        for module in walk:
            settable |= dict.fromkeys(usage.changes[module], len(outline.walk))
            outline.walk.append(module)
            for variable in usage.uses[module]:
                if variable in settable and (module, variable) in missing:
                    outline.settings.setdefault(variable, settable[variable])
                    missing.remove((module, variable))
        walk, parents = [], {}
        nearest = search(usage.after[outline.walk[-1]], usage.after)
        for module, parent in islice(nearest, _LOOK_AHEAD):
            parents[module] = parent
            way = trail(parents, module)[::-1]
            if len(outline.walk) + len(way) > length:
                break
            ready = {*settable, *(name for step in way for name in usage.changes[step])}
            if any(name in ready and (module, name) in missing for name in usage.uses[module]):
                walk = way
                break
    return outline


def _pruned(usage: Usage, outlines: list[Outline], wanted: set[Use]) -> Iterator[Outline]:
    """Drop each setting whose uses are covered elsewhere, and each scenario left with none."""
    covered = [outline.covers(usage) & wanted for outline in outlines]
    times = Counter(use for uses in covered for use in uses)
    for outline, uses in zip(outlines, covered, strict=True):
        for variable in list(outline.settings):
            served = [use for use in uses if use[1] == variable]
            if all(times[use] > 1 for use in served):
                times.subtract(served)
                del outline.settings[variable]
        if outline.settings:
            yield outline
