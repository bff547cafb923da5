import pytest
from playwright.sync_api import expect

from browsing import press, results, shows
from faultcast.api.benchmarking import benchmark
from faultcast.training.tracking.client import mlflow
from stores import copy_run, restore_released_store, run_of
from support import modules

pytestmark = pytest.mark.xdist_group("mlflow")
MARKUP = "<img src=x onerror=alert(1)>"


def tick(page, name):
    page.locator("#runs").get_by_role("checkbox", name=name).click()


def test_runs_are_picked_among_2000_compared_and_promoted(page, served):
    page.goto("#experiments")
    shows(page, "An example")
    restore_released_store(served)
    copy_run(served, run_of(served, "app/1"), 1997, values=lambda number: {"seed": str(number)})
    client = mlflow.MlflowClient(f"sqlite:///{served}/mlflow.db")
    client.update_run(run_of(served, "app/2"), name=MARKUP)
    press(page, "Refresh")
    expect(page.locator("#runs")).to_contain_text("Showing 8 of 1,999 runs.")
    press(page, "More runs")
    expect(page.locator("#runs tbody tr")).to_have_count(59)

    tick(page, "app/2")
    shows(page, "not ranked against each other")
    expect(results(page)).not_to_contain_text("is better than")
    tick(page, "app/3")
    tick(page, "app/2")
    shows(page, "No run is ticked.")
    expect(page.locator("#runs :checked")).to_have_count(0)
    tick(page, "app/2")
    page.locator("[name=find]").fill("prune.threshold")  # All runs share it, so none shows it.
    expect(page.locator("#runs tbody tr")).to_have_count(1)
    page.locator("[name=find]").fill("seed=1500")
    expect(page.locator("#runs tbody tr")).to_have_count(2)  # With the ticked run.
    tick(page, "copy-1500")
    shows(page, f"{MARKUP} (app/2) is better than copy-1500. ROC-AUC is 0.835 against 0.511")
    shows(page, "data.ignore")
    shows(page, "Metrics that others lack")
    curves = results(page).locator(".figures").last.locator(".figure")
    expect(curves).to_have_count(4)
    curves.last.scroll_into_view_if_needed()
    expect(curves.last.locator(".legendtext")).to_have_count(3)
    page.locator("[name=by]").select_option("recall")
    shows(page, "Recall is 0.812 against 0.094")

    press(page, "Promote A")
    expect(page.get_by_role("dialog")).to_contain_text("It replaces version 3")
    expect(page.get_by_role("dialog")).to_contain_text("cannot show which is better")
    page.locator("[name=reason]").fill("Smaller")
    assert int(client.get_registered_model("app").aliases["champion"]) == 3
    page.keyboard.press("Enter")
    shows(page, "Promoted by hand: Smaller")
    assert int(client.get_registered_model("app").aliases["champion"]) == 2
    page.reload()
    shows(page, "(app/2, champion) is better than copy-1500")


def test_a_tracked_benchmark_is_listed_and_shown(page, served, monkeypatch):
    monkeypatch.chdir(served)
    tables, settings = {"a": modules(), "b": modules(seed=1)}, {"run": {"jobs": 1}}
    answers = [
        benchmark(tables, [name], repeats=1, settings=settings | {"track": {"run_name": run}})
        for name, run in (("decision_tree", MARKUP), ("naive_bayes", "latest"))
    ]
    client = mlflow.MlflowClient(f"sqlite:///{served}/mlflow.db")
    run = client.get_run(answers[1].run_id)
    assert run.data.metrics["best.roc_auc"] == answers[1].ranks["mean"]["naive_bayes"]
    page.goto("#experiments")
    shows(page, answers[1].answer)
    page.get_by_role("radio", name=MARKUP).click()
    shows(page, answers[0].answer)
    expect(results(page).locator(".figure").first).to_contain_text("decision_tree")
