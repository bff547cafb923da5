"""The stack by columns, against the code that training uses, and against onnxruntime."""

import numpy as np
import pytest

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.history.process_metrics import change_sequences
from faultcast.code.source import Source
from faultcast.model import tree_columns
from faultcast.scoring.models import baseline_model, repository_model
from faultcast.scoring.repository import log_odds
from repositories import buggy_repo


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    source = Source(buggy_repo(tmp_path_factory.mktemp("odds") / "repo", weeks=60).path, Scope())
    return source.with_history(source.history(FixRule())).snapshot


@pytest.mark.parametrize("level", ["function", "file"])
@pytest.mark.parametrize("load", [repository_model, baseline_model])
def test_columns_give_what_a_table_gives(snapshot, level, load):
    model, units = load(), snapshot.units(level)
    steps = change_sequences(units.touches, snapshot.change_columns)
    expected = model.rank_rows(level, units.frame, steps.reshape(len(steps), -1))
    assert model.ranking_logit(snapshot, level) == pytest.approx(expected, abs=1e-12)


def test_trees_by_columns_agree_with_onnxruntime():
    graphs = repository_model()._graphs
    steps = np.random.default_rng(0).normal(0, 6000, (70, 3000)).clip(-24576, 24576).astype("i2")
    expected = graphs["function_lightgbm"].probability(steps.T.astype("f4", order="C") / 4096)
    found = tree_columns.tree_probability(graphs.contents["function_lightgbm"], [*steps], 4096)
    assert found == pytest.approx(expected, abs=5e-7)
    assert tree_columns.tree_probability(graphs.contents["function_mlp"], [*steps], 4096) is None


@pytest.mark.parametrize("error", [0, 0.01], ids=["read well", "misread"])
def test_a_few_rows_have_the_chances_that_they_have_among_all(snapshot, monkeypatch, error):
    model, rows, read = repository_model(), np.array([2, 7, 30]), tree_columns.tree_probability
    monkeypatch.setattr(log_odds, "MIN_ROWS_FOR_COLUMNS", 1)
    monkeypatch.setattr(log_odds, "_ROWS_TO_COMPARE", 2)
    monkeypatch.setattr(
        tree_columns, "tree_probability", lambda *a: None if (p := read(*a)) is None else p + error
    )
    expected = model.predict(snapshot, "function")["probability"].to_numpy()[rows]
    assert model.probability_of(snapshot, "function", rows) == pytest.approx(expected, abs=1.1e-6)
