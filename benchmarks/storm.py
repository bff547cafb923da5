"""The Storm model checker, on one of our chains."""

import time

import numpy as np
from scipy import sparse

from faultcast.reliability.markov.chain import Chain


def storm_lost(chain: Chain, until: float) -> tuple[float, float]:
    """The chance of leaving the chain by then, and the seconds to check it, building aside."""
    import stormpy

    size = len(chain)
    rates = sparse.block_array(
        [[chain.inflow.T, chain.loss[:, None]], [None, np.ones((1, 1))]]
    ).tocsr()
    rates.sort_indices()
    builder = stormpy.SparseMatrixBuilder(size + 1, size + 1, rates.nnz)
    for state in range(size + 1):
        own = slice(*rates.indptr[state : state + 2])
        for target, rate in zip(rates.indices[own].tolist(), rates.data[own].tolist(), strict=True):
            builder.add_next_value(state, target, rate)
    labels, first = stormpy.storage.StateLabeling(size + 1), int(chain.start.argmax())
    for name, state in (("init", first), ("lost", size)):
        labels.add_label(name)
        labels.add_label_to_state(name, state)
    parts = stormpy.SparseModelComponents(builder.build(), labels, rate_transitions=True)
    model = stormpy.storage.SparseCtmc(parts)
    (question,) = stormpy.parse_properties(f'P=? [F<={until:f} "lost"]')
    started = time.perf_counter()
    return stormpy.model_checking(model, question).at(first), time.perf_counter() - started
