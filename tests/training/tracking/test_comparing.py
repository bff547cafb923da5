import json
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import faultcast
from faultcast.cli.main import app
from faultcast.training.tracking import search
from faultcast.training.tracking.client import active_run, connected, experiment_id, log_values
from faultcast.training.tracking.comparison import compare, read_index
from faultcast.training.tracking.manual import promote_run
from faultcast.training.tracking.paired import MEASURES
from faultcast.training.tracking.promotions import champion_history
from stores import copy_run, run_of

pytestmark = pytest.mark.xdist_group("mlflow")


def command(*arguments):
    done = CliRunner().invoke(app, ["compare", *arguments], catch_exceptions=False)
    return json.loads(done.stdout) if "--json" in arguments else " ".join(done.stdout.split())


def tracked(model):
    return search.pick_run(read_index(None).runs, model, set())


def set_tags(run_id, **tags):
    with connected(create=False) as client:
        for key, value in tags.items():
            client.set_tag(run_id, key, value)


def test_the_best_run_is_found_past_mlflows_first_page(store, monkeypatch):
    def scores(number):
        return {"roc_auc": 0.9 + number / 1e5}

    copy_run(store, run_of(store, "app/2"), 1001, values=scores, tables=())
    direct = compare(None, "roc_auc", 3, with_curves=False)
    assert [run["name"] for run in direct["runs"][1:]] == ["copy-1000", "copy-999", "copy-998"]
    assert direct["groups"] == [{"group": 1, "runs": 1}, {"group": 2, "runs": 1003}]
    monkeypatch.setattr(search, "local_database", lambda: None)  # As with a tracking server.
    assert compare(None, "roc_auc", 3, with_curves=False) == direct


def test_deleted_and_failed_runs_are_left_out(store):
    with connected(create=False) as client:
        client.delete_run(run_of(store, "app/1"))
        client.set_terminated(run_of(store, "app/2"), "FAILED")
    assert [run["model"] for run in command("--json")["runs"]] == ["app/3"]


def test_every_measure_ranks_in_its_own_direction(store):
    for by in MEASURES[:-2]:
        runs = compare(None, by, 5, with_curves=False)["runs"]
        scores = [run["scores"][by] for run in runs if run["group"] == 2]
        assert scores == sorted(scores, reverse=by not in ("brier", "calibration_error"))
    unrecorded = compare(None, "popt", 5, with_curves=False)
    assert {run["rank"] for run in unrecorded["runs"]} == {None}
    assert "did not record popt" in unrecorded["warnings"][-1]
    with pytest.raises(faultcast.InputError, match="Did you mean 'recall'"):
        compare(None, "recal", 5, with_curves=False)


@pytest.mark.parametrize("by", ["recall", "brier"])
def test_picked_runs_get_a_verdict_that_agrees_with_their_scores(store, by):
    result = command("app/1", "app/2", "--by", by, "--json")
    (verdict,), (best, other) = result["verdicts"], result["runs"]
    assert (verdict["outcome"], best["model"], verdict["rows"]) == ("better", "app/2", 150)
    gap = best["scores"][by] - other["scores"][by]
    assert verdict["differences"][0]["value"] == pytest.approx(gap)
    assert other["settings"] == {"data.ignore": "['churn']"}


def test_a_run_is_no_better_than_its_copy(store):
    copy_run(store, run_of(store, "app/2"), 1)
    text = command("app/2", "copy-0", "app/1")
    assert text.startswith("There is no clear difference between") and "+0.000" in text


def test_runs_on_other_data_get_no_verdict(store):
    text = command("app/2", "--report", "runs.html")  # Against the champion.
    assert "not ranked against each other" in text and "is better" not in text
    assert "Rows 300 150" in text and "The champions of app" in Path("runs.html").read_text()


@pytest.mark.parametrize(
    "tags", [{"data.sha256.first": search.DATA_FRAME}, {"faultcast.protocol": "next-release"}, {}]
)
def test_like_counts_do_not_make_other_test_rows_alike(store, tags):
    runs = [run_of(store, model) for model in ("app/1", "app/2")]
    for run_id in runs:
        set_tags(run_id, **tags)
    assert len(set(read_index(None).group_of.values())) == 2
    path = store / "mlartifacts" / runs[0] / "artifacts/predictions.csv"
    rows = pd.read_csv(path)
    rows.assign(label=rows["label"].to_numpy()[::-1]).to_csv(path, index=False)
    outcomes = [verdict["outcome"] for verdict in command(*runs, "--json")["verdicts"]]
    assert outcomes == (["alone", "alone"] if tags else ["different_rows"])


@pytest.mark.parametrize("content", [None, "", "source,row\n1,2\n", "\0{["])
def test_lost_or_damaged_artifacts_withhold_the_verdict_only(store, content):
    for path in (store / "mlartifacts" / run_of(store, "app/1") / "artifacts").iterdir():
        path.unlink() if content is None else path.write_text(content)
    text = command("app/1", "app/2")
    assert text.startswith("No verdict") and "0.511" in text


def test_other_runs_are_listed_and_never_ranked(store):
    """Version 0.2.0 tracked a corpus as such a run."""
    with (
        connected(create=True) as client,
        active_run(experiment_id(client, "corpus"), "big", {"faultcast.kind": "other"}) as run_id,
    ):
        log_values(client, run_id, {"a": {"b": 1}}, {"roc_auc": 0.99, "undefined": float("nan")})
    result = command("--json")
    assert [run["metrics"] for run in result["other_runs"]] == [{"roc_auc": 0.99}]
    assert "big" not in [run["name"] for run in result["runs"]]
    assert command("--experiment", "corpus", "--report", "runs.html").startswith("Other runs")


def test_the_history_joins_the_releases_promotions_to_new_ones(store):
    promote_run(tracked("app/2"), "відкат", replaces="3")
    (history,) = champion_history()
    moves = [(p["version"], p["previous"], p["how"], p["evidence"]) for p in history["promotions"]]
    assert moves == [
        ("2", "3", "manual", {"reason": "відкат"}),
        ("3", "1", "contest", {"rows": 150, "new": 0.8519, "old": 0.6363}),
        ("1", None, "first", {}),
    ]
    assert (history["champion"], history["changed_elsewhere"]) == ("2", False)
    with connected(create=False) as client:
        client.set_registered_model_alias("app", "champion", "1")
    assert champion_history()[0]["changed_elsewhere"]


def test_a_refused_promotion_changes_nothing(store):
    copy_run(store, run_of(store, "app/2"), 1)
    (store / "mlartifacts" / run_of(store, "app/1") / "artifacts/model.fcm").write_text("broken")
    before = champion_history()
    for run, replaces, message in (
        ("app/2", "1", "champion has changed"),
        ("app/1", "3", "models:/app/1"),
        ("copy-0", "3", "no version in the registry"),
    ):
        with pytest.raises(faultcast.InputError, match=message):
            promote_run(tracked(run), replaces=replaces)
    assert champion_history() == before
