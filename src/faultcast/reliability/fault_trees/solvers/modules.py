"""Split a Boolean graph into modules: parts that share no event with the rest.

A module is solved on its own and then counts as one event, which keeps the decision diagrams small.

References
----------
Y. Dutuit and A. Rauzy, "A linear-time algorithm to find modules of fault trees", IEEE Transactions
on Reliability 45(3), 1996.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count

from faultcast.reliability.boolean.builder import Gate, Gates


def modularise(gates: Gates, root: int) -> list[Gates]:
    """Return the gates of each module, with its root last. Inner modules come first.

    An input that is not among a module's gates is an event, or the root of an inner module.
    """
    gates = coalesced(gates, root)
    gates = _with_grouped_inputs(gates, _module_roots(gates, root))
    roots = _module_roots(gates, root)
    return [
        {node: gates[node] for node in _post_order(gates, module, roots)}
        for module in _post_order(gates, root, set())
        if module in roots
    ]


def _post_order(gates: Gates, root: int, excluded: set[int]) -> Iterator[int]:
    """Yield the gates under `root`, each after its inputs, without entering the excluded ones."""
    seen, path = {root}, [(root, iter(gates[root].inputs))]
    while path:
        for literal in path[-1][1]:
            if (node := literal >> 1) in gates and node not in seen and node not in excluded:
                seen.add(node)
                path.append((node, iter(gates[node].inputs)))
                break
        else:
            yield path.pop()[0]


def coalesced(gates: Gates, root: int) -> Gates:
    """Merge each `and` gate into its parent, if that is its only one and is an `and` too."""
    uses = Counter(literal >> 1 for gate in gates.values() for literal in gate.inputs)
    merged: Gates = {}
    pending = [root]
    while pending:
        if (node := pending.pop()) in merged or node not in gates:
            continue
        gate = gates[node]
        if gate.operator == "and":
            inputs, unopened = dict[int, None](), list(reversed(gate.inputs))
            while unopened:
                inner = gates.get((literal := unopened.pop()) >> 1)
                if (
                    inner
                    and inner.operator == "and"
                    and not literal & 1
                    and uses[literal >> 1] == 1
                ):
                    unopened += reversed(inner.inputs)
                else:
                    inputs[literal] = None
            gate = Gate("and", tuple(inputs))
        merged[node] = gate
        pending += (literal >> 1 for literal in gate.inputs)
    return merged


def _module_roots(gates: Gates, root: int) -> set[int]:
    """Return the gates whose descendants a depth-first walk visits only from within the gate."""
    clock = count()
    first, last, left = {root: next(clock)}, dict[int, int](), dict[int, int]()
    path = [(root, iter(gates[root].inputs))]
    while path:
        for literal in path[-1][1]:
            last[node := literal >> 1] = next(clock)
            if node not in first:
                first[node] = last[node]
                if node in gates:
                    path.append((node, iter(gates[node].inputs)))
                    break
        else:
            node = path.pop()[0]
            left[node] = last[node] = next(clock)
    roots = set()
    for node, leaving in left.items():
        inputs = [literal >> 1 for literal in gates[node].inputs]
        earliest, latest = min(map(first.__getitem__, inputs)), max(map(last.__getitem__, inputs))
        if first[node] < earliest and latest < leaving:
            roots.add(node)
        # From here on, a gate's times span those of all its descendants.
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return roots


def _with_grouped_inputs(gates: Gates, roots: set[int]) -> Gates:
    """Make a new module of the events and modules that always stand together in `and` gates."""
    parents: dict[int, list[int]] = defaultdict(list)
    for node, gate in gates.items():
        for literal in gate.inputs:
            parents[literal].append(node)
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for literal, nodes in parents.items():
        is_independent = literal >> 1 in roots or literal >> 1 not in gates
        in_and_gates = all(gates[node].operator == "and" for node in nodes)
        if is_independent and in_and_gates and literal ^ 1 not in parents:
            groups[tuple(nodes)].append(literal)
    grouped, replacements, numbers = {}, dict[int, int](), count(max(gates) + 1)
    for nodes_of_group, literals in groups.items():
        is_whole_gate = len(nodes_of_group) == 1 and len(gates[nodes_of_group[0]].inputs) == len(
            literals
        )
        if len(literals) > 1 and not is_whole_gate:
            grouped[node := next(numbers)] = Gate("and", tuple(literals))
            replacements |= dict.fromkeys(literals, 2 * node)
    for node, gate in gates.items():
        if gate.operator == "and":
            inputs = dict.fromkeys(replacements.get(literal, literal) for literal in gate.inputs)
            gate = Gate("and", tuple(inputs))
        grouped[node] = gate
    return grouped
