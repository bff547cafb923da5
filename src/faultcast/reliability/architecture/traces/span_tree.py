"""The spans of one trace as a tree of calls."""

from collections import defaultdict
from collections.abc import Iterator

from faultcast.reliability.architecture.traces.span_formats.span import SERVICE, Span


class SpanTree:
    """`spans` lists each parent before its children. `parents` has an index, or -1 for a root."""

    def __init__(self, spans: list[Span]) -> None:
        parents = _parents(spans)
        order = list(_parents_first(parents))
        positions = {index: position for position, index in enumerate(order)}
        self.spans = [spans[index] for index in order]
        self.parents = [positions.get(parents[index], -1) for index in order]

    @property
    def has_root(self) -> bool:
        return any(not span.parent for span in self.spans)

    def correct_clock_skew(self) -> int:
        """Move each span that starts before its caller in another service; return how many.

        The span is centred within its caller, which assumes that the request and the reply took
        equally long. The calls that it makes within its own service move with it.
        """
        shifts, moved = [0] * len(self.spans), 0
        for index, (span, parent) in enumerate(zip(self.spans, self.parents, strict=True)):
            if parent < 0:
                continue
            caller = self.spans[parent]
            if caller.labels.get(SERVICE) == span.labels.get(SERVICE):
                shifts[index] = shifts[parent]
            elif span.start < caller.start:
                spare = (caller.end - caller.start) - (span.end - span.start)
                shifts[index] = caller.start + max(spare, 0) // 2 - span.start
                moved += 1
            if shift := shifts[index]:
                self.spans[index] = span._replace(start=span.start + shift, end=span.end + shift)
        return moved

    def modules(self, attribute: str) -> list[str | None]:
        """Return each span's module, which is its caller's if it lacks the attribute."""
        modules: list[str | None] = []
        for span, parent in zip(self.spans, self.parents, strict=True):
            modules.append(span.labels.get(attribute, modules[parent] if parent >= 0 else None))
        return modules

    def calls(self, attribute: str) -> list[tuple[str, bool]]:
        """Return each call into a module, and whether an error began in it.

        An error passes up through the callers, so only the deepest span with it is blamed.
        """
        modules = self.modules(attribute)
        entries: list[int] = []
        for index, parent in enumerate(self.parents):
            is_inner = parent >= 0 and modules[index] == modules[parent]
            entries.append(entries[parent] if is_inner else index)
        failing, inherited = set(), set()
        for index in reversed(range(len(self.spans))):
            if self.spans[index].failed and index not in inherited:
                failing.add(entries[index])
            if self.spans[index].failed or index in inherited:
                inherited.add(self.parents[index])
        return [
            (module, index in failing)
            for index, module in enumerate(modules)
            if module is not None and entries[index] == index
        ]


def _parents(spans: list[Span]) -> list[int]:
    """Find each span's parent. In Zipkin, both halves of a call may have the same id."""
    clients: dict[str, int] = {}
    servers: dict[str, int] = {}
    for index, span in enumerate(spans):
        if span.id:
            (servers if span.shared else clients).setdefault(span.id, index)
    parents = []
    for span in spans:
        if span.shared and span.id in clients:
            parents.append(clients[span.id])
        else:
            parents.append(servers.get(span.parent, clients.get(span.parent, -1)))
    return parents


def _parents_first(parents: list[int]) -> Iterator[int]:
    """Yield every index after its parent's. A cycle is cut by making one of its spans a root."""
    children = defaultdict(list)
    for index, parent in enumerate(parents):
        children[parent].append(index)
    seen = set()
    for root in (*children[-1], *range(len(parents))):
        if root not in seen:
            parents[root] = -1
            seen.add(root)
            pending = [root]
            for index in pending:  # The list grows as children are found.
                yield index
                fresh = [child for child in children[index] if child not in seen]
                seen.update(fresh)
                pending += fresh
