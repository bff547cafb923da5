"""Components and their structure function: all that the solvers need of a system."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from faultcast.reliability.boolean.bdd import Bdd
from faultcast.reliability.coherent.compile_bdd import compile_bdd
from faultcast.reliability.coherent.components import Component
from faultcast.reliability.coherent.structure import Structure


@dataclass(frozen=True, eq=False, kw_only=True)
class CoherentSystem:
    """A system that no failure can make work. `root` is the node that holds while it works."""

    origin: str
    structure: Structure
    root: int
    components: tuple[Component, ...]
    _bdds: dict[int, Bdd] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return self.structure.names

    @property
    def crews(self) -> Mapping[str, int]:
        """The number of repairers in each crew."""
        return {}

    @cached_property
    def dependents(self) -> set[int]:
        """The spares, and the components whose crew has fewer repairers than components."""
        members = Counter(component.crew for component in self.components if component.repairable)
        short = {crew for crew, size in self.crews.items() if size < members[crew]}
        return {
            number
            for number, component in enumerate(self.components)
            if component.standby is not None or (component.repairable and component.crew in short)
        }

    def bdd(self, node: int | None = None) -> Bdd:
        """Return the binary decision diagram of the whole system, or of one node."""
        node = self.root if node is None else node
        if node not in self._bdds:
            self._bdds[node] = compile_bdd(self.structure, node, self.origin)
        return self._bdds[node]

    decision = bdd  # Its name in version 0.1.
