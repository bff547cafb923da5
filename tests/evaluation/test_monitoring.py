"""Drift, decay and the verdict of `monitor`, and the gates of `monitor` and `evaluate`."""

import copy
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import roc_auc_score
from typer.testing import CliRunner

import faultcast
from faultcast.cli.main import app
from faultcast.evaluation.monitoring import decay
from faultcast.evaluation.monitoring.evaluation_gate import Gate
from faultcast.report.monitoring.page import monitoring_report
from support import SAMPLES, modules, only


def unlabelled(rows=600, seed=7):
    return modules(rows, seed).drop(columns="bugs")


def with_chances(table, chances):
    return table.assign(bugs=(np.random.default_rng(0).random(len(table)) < chances).astype(int))


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_new_modules_of_the_same_kind_are_ok(model):
    table = modules(600, 7)
    result = faultcast.monitor(table, model)
    assert (result.verdict, result.conclusive, dict(result.unchecked)) == ("ok", True, {})
    scores, is_defective, found = model.score(table), table["bugs"] > 0, result.performance
    assert found.roc_auc == pytest.approx(roc_auc_score(is_defective, scores["probability"]))
    assert found.size_roc_auc == pytest.approx(roc_auc_score(is_defective, table["loc"]))
    assert found.predicted_rate == pytest.approx(scores["probability"].mean())
    wilson = stats.binomtest(int(is_defective.sum()), 600).proportion_ci(method="wilson")
    assert found.observed_interval == pytest.approx(tuple(wilson), abs=1e-5)
    evaluated = faultcast.evaluate(model, table).metrics["models"]["model"]
    assert [*found.lead_interval] == evaluated["minus_size"]["roc_auc"]["interval"]


def test_the_training_table_has_no_drift_and_proves_nothing(model):
    result = faultcast.monitor(modules(400).sample(frac=1, random_state=0), model)
    assert result.verdict == "ok" and result.drift.value < 0.02
    assert result.performance is None and "trained on" in result.unchecked["decayed"]


def test_drift_is_the_distance_that_a_change_moves_the_predictions(model):
    table = modules(400).drop(columns="bugs")
    changed = table.assign(churn=table["churn"] * 2.5)
    before, after = (model.score(one)["probability"] for one in (table, changed))
    result = faultcast.monitor(changed, model)
    exact = stats.wasserstein_distance(before, after) / before.mean()
    assert result.drift.value == pytest.approx(exact, abs=0.02)
    assert result.drift.interval[0] < exact < result.drift.interval[1]
    assert result.verdict == "drifted" and result.text.endswith("most of all in 'churn'.")
    first, *others = result.drift.metrics
    assert first.effect == pytest.approx(after.mean() - before.mean(), abs=0.01)
    assert all(other.drift < first.drift / 10 for other in others)


def test_a_large_change_in_a_metric_that_predicts_nothing_is_ok(model):
    table = unlabelled()
    result = faultcast.monitor(table.assign(noise=table["noise"] * 2.5), model)
    assert result.verdict == "ok"
    assert max(result.drift.metrics, key=lambda one: one.distance).distance > 0.4


def test_small_honest_tables_do_not_drift(model):
    results = [faultcast.monitor(unlabelled(30, seed), model) for seed in range(1, 21)]
    assert max(result.drift.value for result in results) > results[0].drift.limit
    assert {result.verdict for result in results} == {"ok"}


@pytest.mark.parametrize(
    "chances, lost",
    [
        (lambda p, size: p, ()),
        (lambda p, size: 1 - p, ("chance", "calibration")),
        (lambda p, size: p.mean(), ("chance", "calibration of the riskiest")),
        (lambda p, size: 0.9 * size**2, ("behind size",)),
        (lambda p, size: p / 3, ("calibration",)),
    ],
)
def test_decay_is_named_by_what_was_lost(model, chances, lost):
    table = unlabelled(1500)
    probability = model.score(table)["probability"]
    labelled = with_chances(table, chances(probability, table["loc"].rank(pct=True)))
    result = faultcast.monitor(labelled, model)
    assert result.performance.lost[: len(lost) or None] == lost
    assert result.verdict == ("decayed" if lost else "ok")


def test_a_lead_is_lost_only_if_the_model_had_one(model):
    table = unlabelled(1500)
    ranks = model.score(table)["probability"].rank(pct=True) + table["loc"].rank(pct=True)
    labelled = with_chances(table, 0.9 * (ranks / 2) ** 2)
    found = faultcast.monitor(labelled, model).performance
    assert found.lead_interval[0] < 0 < found.lead_interval[1] and "lead" in found.lost
    unvalidated = copy.copy(model)
    unvalidated.manifest = model.manifest.model_copy(update={"scores": None})
    assert "lead" not in faultcast.monitor(labelled, unvalidated).performance.lost


def test_training_rows_cannot_hide_decay(model):
    new = with_chances(unlabelled(300), 0.3)
    found = faultcast.monitor(pd.concat([modules(400), new]), model).performance
    assert (found.seen_rows, found.rows, found.lost[0]) == (400, 300, "chance")


@pytest.mark.parametrize(
    "change, words",
    [
        (lambda t: t.drop(columns="bugs"), "no labels"),
        (lambda t: t.assign(bugs=np.nan), "no labels"),
        (lambda t: t.assign(bugs=0), "the same in every row"),
        (lambda t: t.assign(bugs=t["bugs"].where(t.index < 20)), "labels for 20 rows"),
        (lambda t: t.assign(bugs=t["bugs"].where(t["bugs"] > 0)), "If empty means clean"),
        (lambda t: t.head(30), "cannot be judged"),
    ],
)
def test_labels_that_cannot_show_decay_are_said_to(model, change, words):
    result = faultcast.monitor(change(modules(300, 8)), model)
    assert result.verdict == "ok" and words in result.unchecked["decayed"]
    assert "as far as could be checked" in result.text


def test_labels_that_are_wrong_or_were_asked_for_are_an_error(model):
    table = modules(100, 7)
    for wrong, options in (
        (table, {"label": "state"}),
        (table, {"label": "churn"}),
        (table.assign(bugs=["perhaps", *map(str, table["bugs"][1:])]), {}),
    ):
        with pytest.raises(faultcast.InputError):
            faultcast.monitor(wrong, model, **options)


def test_the_labelled_rows_of_a_long_table_are_sampled(model, monkeypatch):
    monkeypatch.setattr(decay, "MAX_ROWS", 500)
    table = modules(3000, 7)
    found = faultcast.monitor(table.assign(bugs=table["bugs"].where(table.index > 2000)), model)
    assert found.performance.rows == 500
    whole = roc_auc_score(table["bugs"] > 0, model.score(table)["probability"])
    assert found.performance.roc_auc == pytest.approx(whole, abs=0.04)


def test_an_absent_column_is_broken_and_another_kind_of_table_is_an_error(model):
    result = faultcast.monitor(unlabelled().drop(columns="churn"), model)
    assert [(one.column, one.kind) for one in result.broken] == [("churn", "missing")]
    with pytest.raises(faultcast.InputError, match="missing 4 of the 5"):
        faultcast.monitor(unlabelled()[["loc"]], model)
    with pytest.raises(faultcast.InputError, match="scores git repositories"):
        faultcast.monitor(unlabelled(), "repository")


def test_a_training_metric_that_the_model_does_not_read_is_checked_too():
    def with_twin(table):
        return table.assign(statements=table["loc"] // 2)

    settings = only("lightgbm", select={"selectors": ["pca"]}, split={"protocols": []})
    model = faultcast.load_model(faultcast.train(with_twin(modules()), settings=settings).model)
    assert "statements" in model.manifest.unused
    table = with_twin(unlabelled(300, 8))
    for harmless in (table, table.drop(columns="statements"), table.assign(statements="some")):
        assert faultcast.monitor(harmless, model).verdict == "ok"
    result = faultcast.monitor(table.assign(statements=0), model)
    assert [(one.column, one.is_used) for one in result.broken] == [("statements", False)]
    assert "does not read" in result.text and "does not read" in monitoring_report(result)
    assert not model.score(table.assign(statements=0))["flags"].str.contains("broken").any()
    swapped = table.rename(columns={"loc": "statements", "statements": "loc"})
    assert [one.kind for one in faultcast.monitor(swapped, model).broken] == ["swapped"] * 2


def test_an_older_file_says_what_it_cannot_check():
    result = faultcast.monitor(modules(300, 7), SAMPLES / "model.fcm")
    assert result.drift is None and set(result.unchecked) == {"broken", "drifted"}
    assert result.performance.roc_auc > 0.7


@pytest.mark.parametrize(
    "change, verdict, codes",
    [
        (lambda t: t, "ok", (0, 0, 0)),
        (lambda t: t.assign(churn=t["churn"] * 2.5, bugs=None), "drifted", (1, 0, 0)),
        (lambda t: t.assign(bugs=(t["bugs"] == 0).astype(int)), "decayed", (1, 1, 0)),
        (lambda t: t.assign(loc=t["loc"] / 1000), "broken", (1, 1, 1)),
    ],
)
def test_the_command_gives_the_verdict_as_text_json_and_a_gate(trained, change, verdict, codes):
    change(modules(300, 7)).to_csv("new.csv", index=False)
    start = ("monitor", "new.csv", "--model", trained.model)
    done = command(*start)
    lines = done.stdout.splitlines()
    assert done.exit_code == 0 and lines[0].lower().startswith(verdict)
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    expected = faultcast.monitor("new.csv", trained.model).to_dict()
    for gate, code in zip(("drifted", "decayed", "broken"), codes, strict=True):
        done = command(*start, "--json", "--fail-on", gate)
        assert (done.exit_code, json.loads(done.stdout)) == (code, expected)


def test_a_gate_that_could_not_look_does_not_pass(trained):
    modules(1, 7).to_csv("one.csv", index=False)
    modules(200, 7).to_csv("new.csv", index=False)
    result = faultcast.monitor("one.csv", trained.model)
    assert not result.conclusive and result.text.startswith("Too few rows to tell")
    for table, model, gate in (
        ("one.csv", trained.model, "broken"),
        ("new.csv", SAMPLES / "model.fcm", "drifted"),
    ):
        error = command("monitor", table, "--model", model, "--fail-on", gate).exception
        assert error.kind == "insufficient_data"


@pytest.mark.parametrize("rows", [1, 300])
def test_the_page_opens_on_the_answer_and_keeps_names_as_text(model, rows):
    name = "</script><b>loc"
    metrics = [m.model_copy(update={"name": name}) for m in model.manifest.metrics[:1]]
    odd = copy.copy(model)
    odd.manifest = model.manifest.model_copy(
        update={"metrics": (*metrics, *model.manifest.metrics[1:])}
    )
    result = faultcast.monitor(modules(rows, 7).drop(columns="loc"), odd)
    page = monitoring_report(result)
    assert result.broken[0].column == name and name not in page
    assert page.index("Broken: the model") < page.index("Predicted probability")


@pytest.mark.parametrize(
    "change, flags, code",
    [
        (lambda t: t, "--fail-on unclear --fail-below 0.7", 0),
        (lambda t: t, "--fail-below 0.95", 1),
        (lambda t: t.assign(bugs=(t["loc"] > 150).astype(int)), "", 0),
        (lambda t: t.assign(bugs=(t["loc"] > 150).astype(int)), "--fail-on worse", 1),
        (lambda t: t.assign(noise=0), "--fail-on worse", 1),
        (lambda t: t.head(20), "--fail-below 0", 1),
        (lambda t: modules(400), "--fail-on worse", 1),
    ],
)
def test_the_gate_of_evaluate_needs_evidence(trained, change, flags, code):
    change(modules(200, 7)).to_csv("new.csv", index=False)
    done = command("evaluate", "new.csv", "--model", trained.model, "--json", *flags.split())
    assert (done.exit_code, "The gate failed" in done.stderr) == (code, bool(code))
    assert json.loads(done.stdout)["verdict"]


@pytest.mark.parametrize(
    "outcome, is_seen, failing",
    [
        ("better than size", False, []),
        ("better than size", True, ["unclear", "worse"]),
        ("no better than size", False, ["unclear"]),
        ("worse than size", False, ["unclear", "worse"]),
        ("too few fixes", False, ["unclear", "worse"]),
    ],
)
def test_the_gate_of_a_back_test(outcome, is_seen, failing):
    rankings = None if outcome == "too few fixes" else {"model": {"roc_auc": 0.8}}
    figures = {"verdict": {"outcome": outcome}, "rankings": rankings, "in_training_corpus": is_seen}
    assert [on for on in ("unclear", "worse") if Gate(on, None).of_repository(figures)] == failing
    assert Gate(None, 0.81).of_repository(figures) and not Gate(None, None).of_repository(figures)


def test_evaluate_names_a_broken_column_on_its_page(trained):
    modules(200, 7).assign(noise=0).to_csv("new.csv", index=False)
    done = command("evaluate", "new.csv", "--model", trained.model, "--report", "page.html")
    assert "'noise' is 0 in every row" in done.stderr
    assert "is 0 in every row" in Path("page.html").read_text()
