"""Small trees, whose roots older versions of onnxruntime misread."""

import numpy as np
import onnx
import pytest
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.tree import DecisionTreeClassifier

from faultcast.model import onnx_session
from faultcast.model.tree_roots import with_distinct_sides
from faultcast.training.learners.onnx_export import of_forest

LABEL = np.arange(12) % 4 == 0


def small_forest(seed):
    values = np.random.default_rng(seed).normal(size=(12, 3)).astype(np.float32)
    forest = ExtraTreesClassifier(5, bootstrap=True, random_state=seed).fit(values, LABEL)
    return forest, values, of_forest(forest).SerializeToString()


def roots_with_two_sides_alike(content):
    (node,) = onnx.load_from_string(content).graph.node
    ints = {attribute.name: attribute.ints for attribute in node.attribute}
    true, false = ints["nodes_truenodeids"], ints["nodes_falsenodeids"]
    return sum(true[root] == false[root] for root in ints["tree_roots"])


@pytest.mark.parametrize("seed", range(20))
def test_a_small_forest_keeps_its_probabilities(monkeypatch, seed):
    monkeypatch.setattr(onnx_session, "_MISREADS_ROOTS", True)
    forest, values, content = small_forest(seed)
    ours = onnx_session.Graph(content, "", "").probability(values)
    assert ours == pytest.approx(forest.predict_proba(values)[:, 1], abs=1e-6)


def test_the_rewritten_graph_is_valid_and_has_no_root_with_two_sides_alike():
    graphs = [small_forest(seed)[2] for seed in range(20)]
    assert sum(map(roots_with_two_sides_alike, graphs)) > 5
    for content in map(with_distinct_sides, graphs):
        onnx.checker.check_model(content)
        assert roots_with_two_sides_alike(content) == 0


def test_a_tree_that_never_split_is_rewritten_too():
    stump = DecisionTreeClassifier().fit(np.zeros((12, 1)), LABEL)
    content = with_distinct_sides(of_forest(stump).SerializeToString())
    assert roots_with_two_sides_alike(content) == 0
