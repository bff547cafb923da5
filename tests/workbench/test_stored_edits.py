"""What the browser stores belongs to the served folder, and what a release stored comes back."""

import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from browsing import (
    add,
    apply,
    downloaded,
    enter,
    figure,
    node,
    places,
    press,
    restore,
    results,
    settle,
    shows,
    type_text,
    upload,
)
from repositories import buggy_repo
from support import SAMPLES

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture
def address(serve, tmp_path):
    (tmp_path / "first" / "app").mkdir(parents=True)
    (tmp_path / "first" / "app" / "cart.py").write_text("def total(x):\n    return sum(x)\n")
    return serve(tmp_path / "first")


def stored(name):
    return json.loads((SAMPLES.parent / name).read_text())


def test_what_release_0_1_left_comes_back(page):
    restore(page, stored("format-1/browser.json"))
    page.goto("#growth")
    shows(page, "under 2 an hour")
    page.goto("#blocks")
    shows(page, "Works: gateway and")
    press(page, "Undo")
    shows(page, "Works: router and")


def test_a_fault_tree_an_architecture_and_a_target_come_back(page):
    restore(page, stored("0.2.0/browser.json"))
    page.goto("#growth")
    shows(page, "under 3 an hour")
    page.goto("#architecture")
    shows(page, "Order 3: 8 states and 11 transitions")
    assert figure(page, "R(100)") == "0.968767"
    page.goto("#blocks")
    shows(page, "no_cooling at 720 hours is 0.00201548")
    press(page, "Undo")
    shows(page, "no_cooling at 720 hours is 0.000230354")


def test_scores_a_draft_and_a_model_that_broke_the_release_s_page_come_back(page):
    sample = stored("0.2.0/browser-scores.json")
    restore(page, sample)
    page.goto("#defects")
    expect(page.locator("[name=folder]")).to_have_value("app")
    expect(page.locator("[name=budget]")).to_have_value("30")
    page.goto("#growth")
    shows(page, "An earlier version of faultcast sent them")

    page.goto("#blocks")
    assert figure(page, "Availability at 20") == "0.941639"  # As that release showed it.
    shows(page, "Illustrative")  # Its preset repair rate.
    expect(page.locator("[name=source]")).to_have_value("half: typed")
    moved = dict(sample["faultcast.1.blocks"]["places"])["app"]
    assert places(page)[0] == ["app", *(round(at, 1) for at in moved)]

    page.goto("#architecture")
    expect(page.get_by_role("alert")).to_contain_text("got 'basket -> payment'")
    assert "basket -> payment" in page.locator("[name=source]").input_value()
    press(page, "Undo")
    shows(page, "store costs the system most")


def test_another_folder_on_the_same_port_has_its_own_state(page, serve, tmp_path):
    restore(page, stored("0.2.0/browser.json"))
    page.goto("#defects")
    page.locator("[name=folder]").select_option("app")
    press(page, "Send the scores to the other pages")
    expect(page.get_by_text("Sent.")).to_be_visible()
    page.goto("#blocks")
    shows(page, "no_cooling")

    buggy_repo(tmp_path / "second", weeks=3, files=2)
    serve(tmp_path / "second")
    enter(page, "time", 5)  # The page that was left open finds that the folder has changed.
    shows(page, "Works: router")
    expect(page.locator("#folder")).to_have_text("second")
    expect(page.locator("[name=scores]")).to_be_hidden()
    page.goto("#growth")
    shows(page, "under 1 an hour")
    page.goto("#defects")
    expect(page.locator("[name=folder]")).to_have_value(".")
    shows(page, "Scored with")  # A question still under way would reload the page below.

    serve(tmp_path / "first")
    page.goto("?again#blocks")
    shows(page, "no_cooling at 5 hours")
    expect(page.locator(".origin")).to_contain_text("From first/app, sent")


def test_a_draft_that_is_too_large_for_local_storage_outlives_a_reload(page):
    page.goto("#blocks")
    page.evaluate("localStorage.setItem('other', 'x'.repeat(5 * 2 ** 20 - 300))")
    add(page, "cache")
    type_text(page, "half: typed")
    settle(page)
    page.wait_for_function("() => dispatchEvent(new Event('beforeunload', { cancelable: true }))")
    page.reload()
    expect(node(page, "cache")).to_be_visible()
    expect(page.locator("[name=source]")).to_have_value("half: typed")


def test_sent_scores_give_the_commands_figures_and_say_where_they_came_from(
    page, command, tmp_path
):
    repo = buggy_repo(tmp_path / "first" / "repo", weeks=60, files=3).path
    command("score", repo, "--out", "scores.csv")
    scores = pd.read_csv("scores.csv")
    page.goto("#defects")
    page.locator("[name=folder]").select_option("repo")
    shows(page, "Scored with the repository model")
    page.locator("[name=budget]").fill("50")
    press(page, "Send the scores to the other pages")  # Leaving the field starts a new scoring.
    expect(page.get_by_text("Sent.")).to_be_visible()

    names = ["pkg/m0.py::f0_0", "pkg/m0.py::hot0", "pkg/m1.py::f1_1"]
    steps = [
        {"from": a, "to": b, "rate": 1} for a, b in zip(names, names[1:] + names, strict=False)
    ]
    page.goto("#architecture")
    expect(page.locator("[name=fault-rate], [name=failure-rate]:visible")).to_have_count(0)
    apply(page, json.dumps({"modules": dict.fromkeys(names), "transitions": steps}))
    page.locator("[name=scores]").check()
    enter(page, "failure-rate", 0.002)
    shows(page, re.compile(rf"From first/repo, sent .* Modules: {len(scores)}\. Scored with the"))
    saved = downloaded(page, "Save", tmp_path)
    answer = json.loads(command("architecture", saved, "--scores", "scores.csv", "--json"))
    costliest = answer["modules"][0]
    shows(page, f"{costliest['name']} costs the system most: {costliest['share']:.1%}")
    assert float(figure(page, "R(100)")) == pytest.approx(answer["reliability"], abs=1e-6)

    days = pd.date_range(scores["as_of"][0], periods=8, freq="7D").strftime("%Y-%m-%d")
    pd.DataFrame({"date": days, "failures": [4, 3, 3, 2, 1, 1, 0, 1]}).to_csv("w.csv", index=False)
    prior = json.loads(command("growth", "w.csv", "--scores", "scores.csv", "--json"))["prior"]
    assert prior["faults"] == pytest.approx(scores["expected_fixes"].sum())
    page.goto("#growth")
    upload(page, "upload", tmp_path / "w.csv")
    page.locator("[name=scores]").check()
    shows(page, "This uses the scores from Defects")
    expect(results(page)).to_contain_text(f"{prior['faults']:.1f}")
