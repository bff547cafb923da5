"""Convert fitted estimators to ONNX graphs from float32 features to the probability."""

from collections import defaultdict
from typing import Any

import numpy as np
from onnx import GraphProto, ModelProto, TensorProto, helper, numpy_helper

from faultcast.training.learners.anchored_trees import AnchoredTrees
from faultcast.training.learners.nystroem_svm import MARGIN_TO_LOG_ODDS, KernelSvm

_IR_VERSION = 10


def by_skl2onnx(estimator: Any) -> ModelProto:
    from skl2onnx import to_onnx

    example = np.zeros((1, estimator.n_features_in_), dtype=np.float32)
    return to_onnx(estimator, example, "learner", options={"zipmap": False}, target_opset=17)


def by_onnxmltools(estimator: Any) -> ModelProto:
    from onnxmltools import convert_lightgbm
    from onnxmltools.convert.common.data_types import FloatTensorType

    inputs = [("features", FloatTensorType([None, estimator.n_features_in_]))]
    return convert_lightgbm(estimator, "learner", inputs, zipmap=False, target_opset=15)


def of_network(estimator: Any) -> ModelProto:
    return estimator.to_onnx()


def of_forest(forest: Any) -> ModelProto:
    return _model([_tree_ensemble(forest, "probability")], {}, forest.n_features_in_)


def of_anchored_trees(estimator: AnchoredTrees) -> ModelProto:
    slopes = np.zeros((estimator.n_features_in_, 1))
    slopes[0] = estimator.anchor_.coef_[0]
    constants = {"slopes": slopes, "intercept": estimator.anchor_.intercept_, "zero": 0, "one": 1}
    nodes = [
        helper.make_node("Gemm", ["features", "slopes", "intercept"], ["logit"]),
        helper.make_node("Sigmoid", ["logit"], ["by_size"]),
        _tree_ensemble(estimator.forest_, "correction"),
        helper.make_node("Add", ["by_size", "correction"], ["corrected"]),
        helper.make_node("Clip", ["corrected", "zero", "one"], ["probability"]),
    ]
    floats = {name: np.asarray(value, dtype=np.float32) for name, value in constants.items()}
    return _model(nodes, floats, estimator.n_features_in_)


def _tree_ensemble(forest: Any, output: str) -> Any:
    """Build a `TreeEnsemble` node, which skl2onnx does not write.

    For 200 deep trees it is a third the size of the older operator, and loads in half the time.
    """
    trees = [estimator.tree_ for estimator in getattr(forest, "estimators_", [forest])]
    fields: dict[str, list[np.ndarray]] = defaultdict(list)
    splits = leaves = 0
    for tree in trees:
        is_split = tree.children_left >= 0
        # A pruned tree keeps nodes that no split leads to.
        is_leaf = np.zeros_like(is_split)
        is_leaf[[0, *tree.children_left[is_split], *tree.children_right[is_split]]] = True
        is_leaf &= ~is_split
        # The operator numbers splits and leaves separately, and a lone leaf still needs a split.
        number = np.where(is_leaf, leaves + is_leaf.cumsum(), splits + is_split.cumsum()) - 1
        nodes = np.flatnonzero(is_split) if is_split[0] else np.array([0])
        for side, children in (("true", tree.children_left), ("false", tree.children_right)):
            child = children[nodes] if is_split[0] else nodes
            fields[f"nodes_{side}nodeids"].append(number[child])
            fields[f"nodes_{side}leafs"].append(is_leaf[child])
        fields["tree_roots"].append(np.array([splits]))
        fields["nodes_featureids"].append(np.maximum(tree.feature[nodes], 0))
        fields["thresholds"].append(tree.threshold[nodes])
        fields["shares"].append(tree.value[is_leaf, 0, -1] / len(trees))
        splits, leaves = splits + len(nodes), leaves + int(is_leaf.sum())

    joined = {name: np.concatenate(parts) for name, parts in fields.items()}
    thresholds, shares = joined.pop("thresholds"), joined.pop("shares")
    return helper.make_node(
        "TreeEnsemble",
        ["features"],
        [output],
        domain="ai.onnx.ml",
        n_targets=1,
        nodes_splits=numpy_helper.from_array(_rounded_down(thresholds)),
        nodes_modes=numpy_helper.from_array(np.zeros(splits, dtype=np.uint8)),
        leaf_targetids=[0] * leaves,
        leaf_weights=numpy_helper.from_array(shares.astype(np.float32)),
        **{name: numbers.astype(int).tolist() for name, numbers in joined.items()},
    )


def of_svm(svm: KernelSvm) -> ModelProto:
    """Write the graph directly, since skl2onnx has no converter for the Nystroem map.

    It computes in double precision, because the weights are large and nearly cancel.
    """
    constants = {
        "centres": 2 * svm.gamma_ * svm.centres_.T,
        "centre_terms": -svm.gamma_ * (svm.centres_**2).sum(axis=1),
        "row_factors": np.full((svm.n_features_in_, 1), -svm.gamma_),
        "weights": MARGIN_TO_LOG_ODDS * svm.weights_[:, None],
        "intercept": np.array([MARGIN_TO_LOG_ODDS * svm.intercept_]),
    }
    nodes = [
        helper.make_node("Cast", ["features"], ["rows"], to=TensorProto.DOUBLE),
        helper.make_node("Mul", ["rows", "rows"], ["squares"]),
        helper.make_node("MatMul", ["squares", "row_factors"], ["row_terms"]),
        helper.make_node("Gemm", ["rows", "centres", "centre_terms"], ["shared_terms"]),
        helper.make_node("Add", ["shared_terms", "row_terms"], ["exponent"]),
        helper.make_node("Exp", ["exponent"], ["similarity"]),
        *_logistic_of("similarity", "weights", "intercept"),
    ]
    return _model(nodes, constants, svm.n_features_in_)


def of_naive_bayes(estimator: Any) -> ModelProto:
    """Compute in double precision: skl2onnx's graph loses the difference of two large sums."""
    spread = np.log(estimator.var_).sum(axis=1) / 2
    factors = np.concatenate([0.5 / estimator.var_[0], -0.5 / estimator.var_[1]])
    temperature = getattr(estimator, "temperature", None) or 1
    constants = {
        "means": estimator.theta_.reshape(1, -1),
        "factors": factors[:, None] / temperature,
        "intercept": np.diff(np.log(estimator.class_prior_) - spread) / temperature,
    }
    nodes = [
        helper.make_node("Cast", ["features"], ["rows"], to=TensorProto.DOUBLE),
        helper.make_node("Concat", ["rows", "rows"], ["twice"], axis=1),
        helper.make_node("Sub", ["twice", "means"], ["distances"]),
        helper.make_node("Mul", ["distances", "distances"], ["squares"]),
        *_logistic_of("squares", "factors", "intercept"),
    ]
    doubles = {name: value.astype(float) for name, value in constants.items()}
    return _model(nodes, doubles, estimator.n_features_in_)


def of_linear(estimator: Any) -> ModelProto:
    """Write the logistic of a linear margin, which skl2onnx does not give for every such model."""
    constants = {
        "weights": np.asarray(estimator.coef_, dtype=float).reshape(-1, 1),
        "intercept": np.asarray(estimator.intercept_, dtype=float).reshape(1),
    }
    cast = helper.make_node("Cast", ["features"], ["rows"], to=TensorProto.DOUBLE)
    return _model([cast, *_logistic_of("rows", *constants)], constants, len(constants["weights"]))


def _logistic_of(*terms: str) -> list[Any]:
    """Return the nodes from doubles, their weights and an intercept to the probability."""
    return [
        helper.make_node("Gemm", list(terms), ["margin"]),
        helper.make_node("Cast", ["margin"], ["logit"], to=TensorProto.FLOAT),
        helper.make_node("Sigmoid", ["logit"], ["probability"]),
    ]


def serialised(model: ModelProto) -> bytes:
    """Return the same bytes for the same graph, whatever its converter's names and order."""
    graph, names = model.graph, {"": ""}
    _sort_nodes(graph)

    def renamed(name: str) -> str:
        return names.setdefault(name, f"v{len(names)}")

    for node in graph.node:
        node.name = ""
        node.input[:], node.output[:] = [*map(renamed, node.input)], [*map(renamed, node.output)]
    for value in (*graph.input, *graph.output, *graph.initializer):
        value.name = renamed(value.name)
    for value in (*graph.input, *graph.output):
        value.type.tensor_type.shape.dim[0].dim_param = "rows"
    graph.initializer.sort(key=lambda tensor: tensor.name)
    model.opset_import.sort(key=lambda opset: opset.domain)
    del graph.value_info[:]
    graph.name, graph.doc_string = "learner", ""
    return model.SerializeToString()


def _sort_nodes(graph: GraphProto) -> None:
    """Sort depth first from the outputs, without recursion, as an unrolled network is deep."""
    waiting = {name: node for node in graph.node for name in node.output if name}
    wanted = [value.name for value in graph.output]
    places: dict[str, int] = {}
    while wanted:
        node = waiting.get(wanted[-1])
        if node is None:
            wanted.pop()
        elif needed := [name for name in node.input if name in waiting]:
            wanted.append(needed[0])
        else:
            places[node.output[0]] = len(places)
            for name in node.output:
                waiting.pop(name, None)
    graph.node.sort(key=lambda node: places.get(node.output[0], len(places)))


def _rounded_down(thresholds: np.ndarray) -> np.ndarray:
    """Return the float32 thresholds for which `x <= threshold` is the same as with doubles."""
    nearest = thresholds.astype(np.float32)
    return np.where(nearest > thresholds, np.nextafter(nearest, np.float32(-np.inf)), nearest)


def _model(nodes: list[Any], constants: dict[str, np.ndarray], width: int) -> ModelProto:
    graph = helper.make_graph(
        nodes,
        "learner",
        [helper.make_tensor_value_info("features", TensorProto.FLOAT, [None, width])],
        [helper.make_tensor_value_info("probability", TensorProto.FLOAT, [None, 1])],
        [numpy_helper.from_array(value, name) for name, value in constants.items()],
    )
    opsets = [helper.make_opsetid("", 21), helper.make_opsetid("ai.onnx.ml", 5)]
    return helper.make_model(graph, opset_imports=opsets, ir_version=_IR_VERSION)
