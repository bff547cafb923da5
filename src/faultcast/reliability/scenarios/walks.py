"""Black-box scenarios: random walks, until every module has been in enough of them."""

import random
from collections.abc import Sequence
from itertools import accumulate

from faultcast.messages import tr
from faultcast.progress import Progress, reported, silent
from faultcast.reliability.scenarios.usage import Usage


def covering_walks(
    usage: Usage,
    weights: Sequence[float],
    coverage: int,
    length: int,
    from_start: bool,
    seed: int,
    progress: Progress = silent,
) -> list[list[int]]:
    """Draw starts and steps by `weights`, but start every other walk where coverage is short.

    Without that, a module of little weight would keep the walks going for ever.
    """
    generator = random.Random(seed)
    ways = {m: usage.way_in(m) if from_start else [m] for m in range(len(usage.names))}
    modules = [module for module, way in ways.items() if way]
    running = list(accumulate(weights[module] for module in modules))
    covered, walks = [0] * len(weights), []

    def walk_from(first: int) -> None:
        walk = list(ways[first] or ())
        while len(walk) < length and (onward := usage.after[walk[-1]]):
            walk += generator.choices(onward, [weights[m] for m in onward])
        walks.append(walk)
        for module in set(walk):
            covered[module] += 1

    for wanted in reported(range(1, coverage + 1), tr("Choosing walks"), progress):
        for module in generator.sample(modules, len(modules)):
            if covered[module] < wanted:
                walk_from(generator.choices(modules, cum_weights=running)[0])
            if covered[module] < wanted:
                walk_from(module)
    return walks
