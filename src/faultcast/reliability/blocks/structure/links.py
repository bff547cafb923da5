"""Turn a diagram's links into a structure function.

Blocks in series or in parallel are merged into gates. What is left, such as a bridge, is a network.
"""

from collections import defaultdict, deque
from collections.abc import Iterable

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, place, tr
from faultcast.reliability.blocks.structure.voting import with_voting
from faultcast.reliability.boolean.builder import SINK, SOURCE
from faultcast.reliability.coherent.structure import Network, Structure

ENDS = {"in": SOURCE, "out": SINK}
Neighbours = dict[int, set[int]]


def from_links(
    structure: Structure,
    junctions: list[str],
    k_of_n: dict[str, int],
    links: list[tuple[str, str]],
    origin: str,
) -> int:
    """Return the node that holds when working components link `in` to `out`."""
    names = [*structure.names, *junctions, *k_of_n]
    numbers = {name: number for number, name in enumerate(names)} | ENDS
    after, before = _neighbours(numbers, links, origin)
    _check_connected(names, after, before, origin)
    size = len(structure.names)
    conditions = {n: n if n < size else structure.always for n in range(len(names))}
    for name, needed in k_of_n.items():
        if needed > (count := len(before[numbers[name]])):
            message = tr(
                "{name} needs {needed} working links, but only {count} lead to it. Add links, or "
                "lower the number.",
                name=quoted(name),
                needed=needed,
                count=count,
            )
            raise InputError(message, place=place(origin, key=f"k_of_n.{name}"))
    if voters := {numbers[name]: needed for name, needed in k_of_n.items() if needed > 1}:
        root = with_voting(structure, conditions, before, voters, origin)
    elif SINK in _reached(SOURCE, after, range(size)):
        root = structure.always
    else:
        root = _Reduction(structure, conditions, after, before).result()
    if root == structure.always:
        message = tr("`in` is linked to `out` past every component. Remove that link.")
        raise InputError(message, place=origin)
    return root


def _neighbours(
    numbers: dict[str, int], links: list[tuple[str, str]], origin: str
) -> tuple[Neighbours, Neighbours]:
    """Return the blocks that follow each block, and those that precede it."""
    after: Neighbours = {n: set() for n in numbers.values()}
    before: Neighbours = {n: set() for n in numbers.values()}
    for index, link in enumerate(links):
        if unknown := [name for name in link if name not in numbers]:
            message = N_("There is no component or junction {name}. {hint}")
            raise unknown_name(message, unknown[0], numbers, place(origin, key=f"links.{index}"))
        source, target = numbers[link[0]], numbers[link[1]]
        if source in (target, SINK) or target == SOURCE:
            message = tr("No link can loop, enter `in` or leave `out`. Write [from, to].")
            raise InputError(message, place=place(origin, key=f"links.{index}"))
        after[source].add(target)
        before[target].add(source)
    return after, before


def _check_connected(names: list[str], after: Neighbours, before: Neighbours, origin: str) -> None:
    def outside(reached: dict[int, None]) -> str:
        return listed(quoted(name) for number, name in enumerate(names) if number not in reached)

    fed, feeding = _reached(SOURCE, after), _reached(SINK, before)
    if SINK not in fed:
        message = tr("No path of links leads from `in` to `out`. Add the missing link.")
    elif unfed := outside(fed):
        message = tr("No path from `in` reaches {names}. Link it, or remove it.", names=unfed)
    elif dead_ends := outside(feeding):
        message = tr("No path to `out` leaves {names}. Link it, or remove it.", names=dead_ends)
    else:
        return
    raise InputError(message, kind="missing", place=origin)


def _reached(start: int, neighbours: Neighbours, barred: Iterable[int] = ()) -> dict[int, None]:
    """Return the blocks that can be reached without passing a barred one, breadth first."""
    found, queue, closed = {start: None}, deque([start]), set(barred)
    while queue:
        for block in sorted(neighbours[queue.popleft()]):
            if block not in found and block not in closed:
                found[block] = None
                queue.append(block)
    return found


class _Reduction:
    """Series-parallel reduction. `holds` maps each remaining block to the node of its working."""

    def __init__(
        self, structure: Structure, holds: dict[int, int], after: Neighbours, before: Neighbours
    ) -> None:
        self._structure, self._holds, self._after, self._before = structure, holds, after, before
        self._changed = dict.fromkeys(holds)
        self._twins: dict[tuple[frozenset[int], frozenset[int]], int] = {}

    def result(self) -> int:
        while self._changed:
            blocks, self._changed = self._changed, {}
            self._merge_parallel([kept for kept in blocks if kept in self._holds])
            for block in blocks:
                if block in self._holds:
                    self._simplify(block)
        if len(self._holds) == 1:
            return next(iter(self._holds.values()))
        order = [kept for kept in _reached(SOURCE, self._after) if kept >= 0]
        places = {kept: index for index, kept in enumerate(order)} | {SOURCE: SOURCE, SINK: SINK}
        links = ((places[a], places[b]) for a in (SOURCE, *order) for b in sorted(self._after[a]))
        return self._structure.add(
            Network(tuple(self._holds[kept] for kept in order), tuple(links))
        )

    def _sides(self, block: int) -> tuple[frozenset[int], frozenset[int]]:
        return frozenset(self._before[block]), frozenset(self._after[block])

    def _merge_parallel(self, blocks: list[int]) -> None:
        groups = defaultdict(set)
        for block in blocks:
            groups[self._sides(block)].add(block)
        for sides, group in groups.items():
            known = self._twins.get(sides)
            if known in self._holds and known is not None and self._sides(known) == sides:
                group.add(known)
            kept, *others = sorted(group)
            self._twins[sides] = kept
            if others:
                self._holds[kept] = self._structure.gate(
                    1, [self._holds[b] for b in (kept, *others)]
                )
                self._changed[kept] = None
                for other in others:
                    self._remove(other)

    def _simplify(self, block: int) -> None:
        before, after = self._before[block], self._after[block]
        # A link back to where a block was entered from, or on to where it must go, is of no use.
        if len(before) == 1 and (only := min(before)) in after:
            self._unlink(block, only)
        if len(after) == 1 and (only := min(after)) in before:
            self._unlink(only, block)
        if all(after - {source} <= self._after[source] for source in before):
            self._remove(block)  # All that it links is also linked without it.
        elif self._holds[block] == self._structure.always and min(len(before), len(after)) == 1:
            self._bypass(block)
        elif len(before) == 1 and (first := min(before)) >= 0 and len(self._after[first]) == 1:
            self._holds[first] = self._structure.gate(2, [self._holds[first], self._holds[block]])
            self._bypass(block)

    def _bypass(self, block: int) -> None:
        for source in self._before[block]:
            for target in self._after[block] - {source}:
                self._after[source].add(target)
                self._before[target].add(source)
        self._remove(block)

    def _unlink(self, source: int, target: int) -> None:
        self._after[source].discard(target)
        self._before[target].discard(source)
        self._changed |= {source: None, target: None}

    def _remove(self, block: int) -> None:
        for source in sorted(self._before[block]):
            self._unlink(source, block)
        for target in sorted(self._after[block]):
            self._unlink(block, target)
        del self._holds[block]
