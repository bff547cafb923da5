"""Run a graph of boosted trees on whole columns of integers.

onnxruntime walks each tree for each row. To compare a column with each threshold is some eight
times as quick on 100,000 rows, and gives the same probabilities but for float32's last digit.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from faultcast.cores import usable_cores
from faultcast.model.tree_roots import parsed_graph

_MAX_LEAVES = 256
_LIMITS = np.iinfo(np.int16)


@dataclass(frozen=True)
class _Split:
    """A side is another split, or the number of a leaf."""

    feature: int
    threshold: int
    up_to: "_Split | int"
    above: "_Split | int"


def tree_probability(
    content: bytes, columns: Sequence[np.ndarray], grid: float
) -> np.ndarray | None:
    """Each feature is a column of int16, over `grid`. A graph of another kind gives `None`.

    What the graph does beside its trees is not read, so compare some rows with onnxruntime's.
    """
    if b"TreeEnsembleClassifier" not in content:
        return None
    try:
        trees = _trees(content, grid)
        total = np.zeros(len(columns[0]), np.float32)
        # onnxruntime sums a share of the trees on each core, and the order decides the last digit.
        for share in np.array_split(np.arange(len(trees)), usable_cores()):
            part = np.zeros_like(total)
            for root, weights in map(trees.__getitem__, share):
                part += weights.take(_leaves(root, columns), mode="wrap")
            total += part
    except (LookupError, ValueError, OverflowError, RecursionError):
        return None
    larger = 1 / (1 + np.exp(-np.abs(total), dtype=float).astype(np.float32))
    return np.where(total < 0, 1 - larger, larger).astype(float)


def _leaves(node: _Split | int, columns: Sequence[np.ndarray]) -> np.ndarray | int:
    """Return each row's leaf. Sums of bytes wrap around, and are much quicker than `np.where`."""
    if isinstance(node, int):
        return node
    up_to, above = _leaves(node.up_to, columns), _leaves(node.above, columns)
    leaves = (columns[node.feature] > node.threshold).view(np.uint8)
    # Leaves are numbered from left to right, so two that are side by side differ by 1.
    if not (isinstance(up_to, int) and isinstance(above, int)):
        leaves *= above - up_to
    leaves += up_to
    return leaves


def _trees(content: bytes, grid: float) -> list[tuple[_Split | int, np.ndarray]]:
    """Return each tree's root, and the weights of its leaves."""
    (ensemble,) = (n for n in parsed_graph(content).node if n.op_type == "TreeEnsembleClassifier")
    given = {one.name: [*one.ints, *one.floats, *one.strings] for one in ensemble.attribute}
    if not {b"BRANCH_LEQ", b"LEAF"}.issuperset(given["nodes_modes"]):
        raise ValueError("another kind of split")
    ids = zip(given["nodes_treeids"], given["nodes_nodeids"], strict=True)
    positions = {name: at for at, name in enumerate(ids)}
    leaf_ids = zip(given["class_treeids"], given["class_nodeids"], strict=True)
    weight_of = dict(zip(leaf_ids, given["class_weights"], strict=True))
    steps = np.floor(np.array(given["nodes_values"]) * grid).clip(_LIMITS.min, _LIMITS.max)
    thresholds = steps.astype(int).tolist()

    def built(tree: int, node: int, weights: list[float]) -> _Split | int:
        at = positions[tree, node]
        if given["nodes_modes"][at] == b"LEAF":
            weights.append(weight_of[tree, node])
            if len(weights) > _MAX_LEAVES:
                raise ValueError("too many leaves")
            return len(weights) - 1
        up_to = built(tree, given["nodes_truenodeids"][at], weights)
        above = built(tree, given["nodes_falsenodeids"][at], weights)
        return _Split(given["nodes_featureids"][at], thresholds[at], up_to, above)

    trees = []
    for tree in dict.fromkeys(given["nodes_treeids"]):
        weights: list[float] = []
        trees.append((built(tree, 0, weights), np.array(weights, np.float32)))
    return trees
