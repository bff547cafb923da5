"""The whole Markov chain of a small system, with a name and a type for each state."""

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.blocks.analysis import BlocksResult
from faultcast.reliability.chains.named import MAX_STATES, NamedChain
from faultcast.reliability.coherent.state_space import OUTSIDE, Lump, state_space
from faultcast.reliability.coherent.subsystems import Subsystem
from faultcast.reliability.markov.chain import Unsolved
from faultcast.reliability.rate_arguments import NO_FAULT_RATE


def named_chain(result: BlocksResult) -> NamedChain:
    system, counts = result.system, result.states["system"]
    try:
        if result.rated.ranks_only:
            raise Unsolved(tr(NO_FAULT_RATE))
        if counts.working + counts.down >= MAX_STATES:
            raise Unsolved(tr("it has more than the limit of {limit:,} states", limit=MAX_STATES))
        everything = Subsystem(system.root, tuple(range(len(system.names))), dependent=True)
        space = state_space(system, everything, whole=True, lumped=False)
    except Unsolved as limit:
        message = tr("Its chain cannot be exported: {reason}.", reason=limit.reason)
        raise InputError(message, kind="too_large", place=system.origin) from None
    words = [
        [_stage(lump, system.names[lump.members[0]], row) for lump in space.lumps]
        for row in space.counts
    ]
    names = [", ".join(filter(None, stages)) or tr("all up") for stages in words]
    types = np.where(space.working, "working", "down").tolist()
    targets, start = np.where(space.targets == OUTSIDE, len(names), space.targets), space.start
    if space.outside or (space.targets == OUTSIDE).any():
        names.append(tr("failed"))
        types.append("failed")
        start = np.append(start, space.outside)
    return NamedChain.of(names, types, start, space.sources, targets, space.rates)


def _stage(lump: Lump, name: str, row: np.ndarray) -> str:
    stage = int(row[lump.first : lump.lost + 1].argmax())
    if stage in (0, lump.stages - 1):
        return tr("{name} lost", name=name) if stage else ""
    times = f" ({(stage + 1) // 2})" if lump.stages > 4 else ""
    text = tr("{name} down", name=name) if stage % 2 else tr("{name} repaired", name=name)
    return text + times
