"""`benchmark`: its splits, its scores, its answer, and what it survives."""

import json
import os
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.base import BaseEstimator
from sklearn.dummy import DummyClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.metrics import average_precision_score, matthews_corrcoef, roc_auc_score
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier

from faultcast import InputError, benchmark
from faultcast.cli import benchmark as command
from faultcast.report.benchmark.drawings import cliques
from faultcast.training.benchmark.protocols import Design, plan
from faultcast.training.benchmark.wording import answer
from faultcast.training.data.ingest import read_labelled
from faultcast.training.settings import load_settings
from support import modules

QUIET = {"track": {"enabled": False}, "run": {"jobs": 1}}
TABLES = {name: modules(120 + 30 * n, seed=n) for n, name in enumerate("abcdef")}
QUICK = ["naive_bayes", ("guess", DummyClassifier())]


def run(tables=TABLES, learners=QUICK, settings=QUIET, **arguments):
    return benchmark(tables, learners, settings=settings, **{"repeats": 1, "folds": 3} | arguments)


def written(tables):
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)
    return [f"{name}.csv" for name in tables]


def planned(tables, folds=5, **benchmark):
    settings = load_settings(None, {"benchmark": benchmark, "split": {"folds": folds}})
    return plan(read_labelled(written(tables), settings.data)[0], Design.of(settings), settings)


class Picky(GaussianNB):
    def fit(self, X, y):
        if len(X) < 90:
            raise RuntimeError("too small")
        return super().fit(X, y)


class Broken(BaseEstimator):
    def fit(self, X, y):
        return self

    def predict_proba(self, X):
        raise KeyError("no such column")


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    learners = [*QUICK, "logistic_regression", Picky(), Broken()]
    return run(learners=learners, out=tmp_path_factory.mktemp("benchmark"))


def test_the_scores_are_those_of_a_plain_loop_over_the_same_splits(result):
    table = TABLES["b"]
    X, y = table.drop(columns=["file", "bugs"]), (table["bugs"] > 0).to_numpy()
    logs = (np.sign(X) * np.log1p(X.abs())).to_numpy()
    scores = result.scores.query("table == 'b'").set_index(["learner", "fold"])
    for split in planned({"b": table}, repeats=1, folds=3).splits:
        train, test = split.train, split.tests["b"]
        predicted = GaussianNB().fit(logs[train], y[train]).predict_proba(logs[test])[:, 1]
        expected = [
            roc_auc_score(y[test], predicted),
            average_precision_score(y[test], predicted),
            matthews_corrcoef(y[test], predicted >= 0.5),
        ]
        found = scores.loc["naive_bayes", split.fold][["roc_auc", "average_precision", "mcc"]]
        assert found.tolist() == pytest.approx(expected, abs=1e-3)
        size = scores.loc["size_alone", split.fold]["roc_auc"]
        assert size == pytest.approx(roc_auc_score(y[test], X["loc"][test]))


def test_the_ranks_follow_from_the_tables_means(result):
    by_table = result.by_table.fillna(0)
    assert result.ranks["mean_rank"].equals(by_table.rank(ascending=False).mean(axis=1))
    expected = stats.friedmanchisquare(*by_table.to_numpy()).pvalue
    assert result.to_dict()["friedman"]["p_value"] == pytest.approx(expected)
    ranks = result.ranks["scott_knott_rank"]
    assert ranks["naive_bayes"] == 1 < ranks["size_alone"] < ranks["guess"]
    assert result.to_dict()["other_measures"]["brier"]["ranks"][-1]["learner"] == "guess"


def test_a_failure_is_recorded_and_counts_against_the_learner(result):
    content, by_table = result.to_dict(), result.by_table
    assert {"learner": "picky", "table": "a", "cause": "too small"} in content["failures"]
    assert by_table.loc["picky"].isna().tolist() == [True, *[False] * 5]
    assert by_table.loc["picky", "b":].equals(by_table.loc["naive_bayes", "b":])
    assert result.ranks["mean"]["picky"] < result.ranks["mean"]["naive_bayes"]
    assert "broken" not in result.ranks.index
    assert content["cautions"][1].endswith("('no such column'). It has no rank.")


@pytest.mark.parametrize("protocol", ["grouped", "bootstrap"])
def test_copies_of_a_row_or_module_are_never_on_both_sides(protocol):
    table = modules(90)
    table = pd.concat([table, table[:30].assign(file="copy" + table["file"]), table[30:60]])
    table.iloc[120:, 1] += 1  # The same modules, a release later.
    twin = np.r_[:90, :60]
    splits = planned({"app": table}, protocol=protocol, repeats=3).splits
    assert len({split.train.tobytes() for split in splits}) == len(splits) >= 3
    for split in splits:
        assert not set(twin[split.train]) & set(twin[split.tests["app"]])
        assert set(twin[split.train]) | set(twin[split.tests["app"]]) == set(twin)


def test_releases_and_projects_are_tested_only_after_other_ones():
    names = ("app-1.10", "app-1.9", "app-2.0", "lib")
    tables = dict(zip(names, TABLES.values(), strict=False))
    tables["lib"] = pd.concat([tables["lib"], tables["app-1.9"][:5]])

    def trained_on(protocol):
        made = planned(tables, protocol=protocol)
        return made.left_out, {
            name: pd.Series(split.pool.dataset.sources[split.train]).value_counts().to_dict()
            for split in made.splits
            for name in split.tests
        }

    left_out, found = trained_on("next-release")
    assert found == {"app-1.10": {"app-1.9": 150}, "app-2.0": {"app-1.9": 150, "app-1.10": 120}}
    assert list(left_out) == ["lib"]
    _, found = trained_on("leave-one-project-out")
    assert found["app-2.0"] == {"lib": 210}
    assert found["lib"] == {"app-1.10": 120, "app-1.9": 145, "app-2.0": 180}


def test_a_learner_that_memorises_gains_nothing_from_selection_tuning_or_rebalancing():
    noise = modules(100).assign(bugs=np.random.default_rng(0).integers(4, size=100) == 0)
    found = run(
        {"twice": pd.concat([noise, noise])},
        [("memory", KNeighborsClassifier(1))],
        QUIET | {"tune": {"method": "grid", "spaces": {"memory": {"p": [1]}}}},
        selectors=["none", ("best", SelectKBest(k=2))],
        rebalance=["none", "over"],
    )
    names = ["memory", "memory+best", "memory+best+over", "memory+over", "size_alone"]
    assert sorted(found.ranks.index) == names
    assert found.ranks["mean"].max() < 0.65
    assert found.ranks["mean"]["memory"] != found.ranks["mean"]["memory+best"]
    assert list(found.to_dict()["factors"]) == ["selector", "rebalance"]


def test_an_interrupted_run_resumes_to_the_same_files_and_a_change_is_fitted_again():
    def files(folder):
        return {p.name: p.read_bytes() for p in Path(folder).iterdir() if p.suffix != ".jsonl"}

    def splits_fitted(**arguments):
        totals = [0]
        run(**{"tables": tables, "out": "cut"} | arguments, progress=lambda *p: totals.append(p[2]))
        return totals[-1]

    def interrupt(step, done, total):
        if done == 5:
            raise KeyboardInterrupt

    tables = dict(list(TABLES.items())[:2])
    run(tables, out="whole")
    with pytest.raises(KeyboardInterrupt):
        run(tables, out="cut", progress=interrupt)
    os.truncate("cut/journal.jsonl", Path("cut/journal.jsonl").stat().st_size - 20)
    assert splits_fitted() == 3
    assert files("cut") == files("whole")
    assert splits_fitted() == 0
    assert splits_fitted(learners=[("guess", DummyClassifier(strategy="uniform"))]) == 6
    assert splits_fitted(tables=tables | {"a": tables["a"][1:]}) == 3


def test_a_small_table_is_left_out_and_a_copy_is_refused():
    tiny = TABLES["b"].assign(bugs=(np.arange(150) < 2).astype(int))
    found = run({"a": TABLES["a"], "tiny": tiny}).to_dict()
    assert (list(found["by_table"]), found["left_out"][0]["table"]) == (["a"], "tiny")
    with pytest.raises(InputError, match="too few defective rows"):
        run({"tiny": tiny})
    with pytest.raises(InputError, match="again: the same as a"):
        run({"a": TABLES["a"], "again": TABLES["a"][::-1]})
    relabelled = TABLES["a"].assign(bugs=np.roll(TABLES["a"]["bugs"], 1))
    assert len(planned({"a": TABLES["a"], "b": relabelled}, repeats=1).splits) == 10


def test_a_class_with_no_source_file_is_never_taken_for_an_earlier_one():
    def means(column):
        body = {"predict_proba": lambda self, X: X[:, [0, column]], "__module__": "__main__"}
        learner = type("InANotebook", (GaussianNB,), body)()
        return run({"a": TABLES["a"]}, [learner]).ranks["mean"]["in_a_notebook"]

    assert means(0) != means(1)


def test_a_learners_chatter_stays_out_of_the_json(capsys):
    Path("c.yaml").write_text(
        "learners: {loud: {estimator: sklearn.ensemble.GradientBoostingClassifier, verbose: 1, "
        "n_estimators: 1}}"
    )
    flags = {"learner": ["loud"], "repeats": 1, "jobs": 1, "no_track": True, "as_json": True}
    command.benchmark(written({"a": TABLES["a"]}), config=Path("c.yaml"), **flags)
    printed = capsys.readouterr()
    assert "Train Loss" in printed.err
    assert {row["learner"] for row in json.loads(printed.out)["ranks"]} == {"loud", "size_alone"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"learners": ["sklearn.svm.SVC"]}, "No learner is called 'sklearn.svm.SVC'"),
        ({"learners": ["size"]}, "no learner to compare"),
        ({"learners": [Broken()]}, "Every learner failed"),
        ({"selectors": ["borota"]}, "Did you mean 'boruta'"),
        ({"protocol": "next-release", "folds": None}, "two releases of one project"),
        ({"protocol": "bootstrap"}, "folds= applies only"),
        ({"by": "auc"}, "roc_auc"),
    ],
)
def test_what_cannot_be_compared_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        run({"a": TABLES["a"]}, **arguments)


@pytest.mark.parametrize(
    ("ranks", "text"),
    [
        ((1, 1, 2), "x and y share the top rank, ahead of size on 9 to 10 of 12 tables."),
        ((1, 2, 2), "x has the top rank, ahead of size on 10 of 12 tables."),
        ((1, 1, 1), "No learner ranks above size alone. The best is x, ahead of size on 10 of"),
        ((2, 2, 1), "Size alone has the top rank."),
    ],
)
def test_the_answer_claims_no_more_than_the_ranks(ranks, text):
    rows = [
        {"learner": name, "scott_knott_rank": rank, "minus_size": {"tables_ahead": ahead}}
        for name, rank, ahead in zip(("x", "y", "size_alone"), ranks, (10, 9, 0), strict=True)
    ]
    assert answer({"ranks": rows, "by_table": range(12), "unit": "tables"}).startswith(text)


def test_the_diagram_joins_the_groups_of_demsars_example():
    assert cliques([1.964, 2.0, 2.893, 3.143], 1.12) == [(0, 2), (2, 3)]


def test_the_command_answers_first_and_its_exports_keep_names_as_text(capsys):
    odd = "=a_b|<i>&%#[x]"
    tables = written({odd: TABLES["a"], "learner": TABLES["b"]})
    flags = {
        "learner": ["naive_bayes"],
        "repeats": 1,
        "jobs": 1,
        "no_track": True,
        "out": Path("o"),
    }
    command.benchmark(tables, **flags, report=Path("page.html"))
    lines = capsys.readouterr().out.splitlines()
    command.benchmark(tables, **flags, as_json=True)
    content = json.loads(capsys.readouterr().out)
    assert lines[0] == content["answer"]
    assert max(map(len, lines[1:])) <= 80
    assert content == json.loads(Path("o/benchmark.json").read_text())

    wide = pd.read_csv("o/by-table.csv").set_index(["measure", "learner"])
    means = pd.read_csv("o/scores.csv").groupby(["learner", "table"])["popt"].mean()
    assert wide[f"'{odd}"]["popt", "naive_bayes"] == pytest.approx(means["naive_bayes", f"'{odd}"])
    assert r"=a\_b$|$$<$i$>$\&\%\#{[}x{]}" in Path("o/benchmark.tex").read_text()
    assert r"| =a_b\|\<i\>\&%\#\[x\] |" in Path("o/benchmark.md").read_text()
    assert "<i>&" not in Path("page.html").read_text().partition("<footer>")[0]
    for figure in ("ranks", "critical-difference"):
        assert "naive_bayes" in "".join(ElementTree.parse(f"o/{figure}.svg").getroot().itertext())
    with pytest.raises(InputError, match="only a settings file"):
        command.benchmark(tables, **flags, selector=["sklearn.feature_selection.SelectFdr"])
