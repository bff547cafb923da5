"""The Defects page and the report of scores, in a browser."""

import json
import math
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import faultcast
from browsing import add, downloaded, enter, figure, node, press, results, shows, upload
from faultcast.report.risk.page import risk_report
from faultcast.scoring.predictions import PastFix, Predictions
from faultcast.scoring.repository import model as repository_model
from repositories import buggy_repo
from support import modules

MARKUP = "<img src=x onerror=alert(1)><!--<script></script>{count}"
LCOV = "SF:pkg/m0.py\n" + "".join(f"DA:{line},1\n" for line in range(1, 66)) + "end_of_record\n"


def tile(page, name):
    return page.locator(".tiles").get_by_role("button", name=name, exact=True)


def open_report(page, paths, names, sizes, priority=1.0):
    frame = pd.DataFrame({"path": paths, "line": 7, "size": sizes, "priority": priority})
    frame = frame.assign(
        module=frame["path"] + "::" + names, probability=0.25, expected_faults=0.3, predicted=0
    )
    scored = Predictions(
        frame,
        [MARKUP],
        lambda rows: [f"Reason {row}." for row in rows],
        lambda row: [PastFix("0123456789" * 4, "2024-05-03", MARKUP)] * (row == 0),
        has_quick_reasons=True,
    )
    page.set_content(risk_report(scored, MARKUP, MARKUP, explain=True))
    expect(page.locator(".tile").first).to_be_visible()


def test_a_report_zooms_down_to_a_function_and_back_and_keeps_text_as_text(page):
    paths = ["src/main/java/A.java"] * 2 + ["src/main/java/io/B.java", "<b>/__proto__"]
    open_report(page, paths, [MARKUP, "g", "h", "i"], [40, 20, 30, 10], [0.1, 9, 1, 1])
    trail, panel = page.locator(".trail .link"), page.locator(".panel")
    expect(tile(page, "g")).to_have_class("tile level-4")
    expect(tile(page, MARKUP)).to_have_class("tile level-0")
    tile(page, "A.java").click(position={"x": 8, "y": 8})
    expect(trail).to_have_text(["All", "src/main/java", "A.java"])
    larger, smaller = (tile(page, name).bounding_box() for name in (MARKUP, "g"))
    assert larger["width"] * larger["height"] == pytest.approx(
        2 * smaller["width"] * smaller["height"], rel=0.01
    )
    tile(page, MARKUP).press("Enter")
    for text in ("src/main/java/A.java:7", "25%", "Reason 0.", "Rank 4 of 4"):
        expect(panel).to_contain_text(text)
    expect(panel.locator(".fixes li")).to_have_text([f"2024-05-03 01234567{MARKUP}"])
    page.keyboard.press("Escape")
    expect(trail).to_have_count(2)
    press(page, "Zoom out")
    expect(trail).to_have_text(["All"])
    page.locator(".short-list").get_by_role("button", name="i", exact=True).click()
    expect(panel).to_contain_text("<b>/__proto__:7")
    expect(panel).to_contain_text("No past fixes.")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("width", [360, 1366])
def test_the_smallest_of_many_functions_can_be_reached_and_tiles_never_overlap(page, width):
    page.set_viewport_size({"width": width, "height": 768})
    random, count = np.random.default_rng(width), 3000
    sizes = np.r_[1, random.lognormal(2, 1, count - 1).astype(int) + 1]
    paths = [f"pkg/m{n}.py" for n in random.zipf(1.5, count) % 300]
    open_report(page, paths, [f"f{n}" for n in range(count)], sizes, np.r_[9, np.ones(count - 1)])
    for _ in range(2):
        boxes = page.locator(".tile:not(.open)").evaluate_all(
            "tiles => tiles.map(tile => tile.getBoundingClientRect())"
            ".map(box => [box.left, box.top, box.right, box.bottom])"
        )
        starts, ends = np.hsplit(np.array(boxes), 2)
        shared = np.minimum(ends[:, None], ends) - np.maximum(starts[:, None], starts)
        assert 1 < len(boxes) < 300 and (shared.min(axis=2) > 0.5).sum() <= len(boxes)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        page.locator(".short-list .link").first.click()
        expect(page.locator(".tile.selected")).to_have_accessible_name("f0")


def test_a_repository_is_scored_by_its_history_and_back_tested(page, served, command):
    buggy_repo(served / "repo", weeks=90)
    (served / "lcov.info").write_text(LCOV)
    page.goto("#defects")
    shows(page, "Review or test these first")
    page.locator("[name=folder]").select_option("repo")
    shows(page, "Scored with the repository model")
    names = re.findall(r"(?m)^ +\d+%  \S+:\d+  (\w+)$", command("score", served / "repo"))
    assert len(names) > 5
    expect(results(page).locator(".short-list .link")).to_have_text(names)
    page.locator(".short-list").get_by_role("button", name="hot0").click()
    expect(page.locator(".fixes li").first).to_contain_text("fix: wrong result in hot0")
    press(page, "How well did this ranking do last year?")
    shows(page, "the first 20% of lines held")
    enter(page, "coverage", "lcov.info")
    shows(page, "Untested risk for the size")
    press(page, "How well did this ranking do last year?")
    shows(page, "The back-test leaves coverage out")
    expect(results(page).locator(".short-list")).not_to_contain_text("hot0")
    page.locator("[name=model]").select_option("starter")
    shows(page, "Each figure is the chance of a defect.")


def test_the_scores_of_a_folder_are_saved_and_reach_another_page(page, served, cli, tmp_path):
    (served / "app").mkdir()
    for name, branches in (("small", 1), ("middling", 8), ("large", 40)):
        body = "".join(f"    if x > {n}:\n        x = x * {n} - y\n" for n in range(branches))
        (served / "app" / f"{name}.py").write_text(f"def {name}(x, y):\n{body}    return x\n")
    page.goto("#defects")
    shows(page, "Where the risk is")
    page.locator("[name=folder]").select_option("app")
    shows(page, "The starter model was used")
    expect(results(page).locator(".short-list .link")).to_have_text(["large", "middling", "small"])
    scores = downloaded(page, "Save as CSV", tmp_path)
    assert scores.read_text() == cli("score", served / "app", "--format", "csv").stdout
    enter(page, "budget", 30)
    expect(results(page).locator(".short-list .link")).to_have_count(2)

    press(page, "Send the scores to the other pages")
    page.get_by_role("link", name="Block diagram").click()
    press(page, "New")
    add(page, "app")
    node(page, "app").click()
    enter(page, "sources", "*.py")
    press(page, "Link")
    for name in ("in", "app", "app", "out"):
        node(page, name).click()
    page.locator("[name=scores]").check()
    enter(page, "fault-rate", 0.01)
    faults = pd.read_csv(scores)["expected_faults"].sum()
    assert float(figure(page, "Availability at 100")) == pytest.approx(math.exp(-faults), abs=2e-6)


def test_a_table_is_scored_with_a_team_s_model(page, served, trained, tmp_path):
    shutil.copy(trained.model, served / "team.fcm")
    table = modules(30, seed=1).drop(columns="bugs")
    table.to_csv(tmp_path / "next.csv", index=False)
    page.goto("#defects")
    upload(page, "table", tmp_path / "next.csv")
    expect(page.get_by_role("alert")).to_contain_text("next.csv")
    expect(page.locator("[name=model] [value=repository]")).to_have_attribute("hidden", "")
    page.locator("[name=model]").select_option("team.fcm")
    shows(page, "30 modules")
    riskiest = faultcast.load_model(trained.model).score(table, top=1)["module"].item()
    results(page).locator(".short-list .link").first.click()
    expect(page.locator(".panel .place")).to_have_text(riskiest)


def test_an_uploaded_table_gets_its_own_fields_picture_and_words(page, served, command, tmp_path):
    (served / "cli").mkdir()
    body = "class Console:\n    def say(self, x):\n        return x\n\ndef main(y):\n    return y\n"
    (served / "cli" / "console.py").write_text(body)
    command("measure", served / "cli", "--out", "measured.csv")
    page.goto("#defects")
    page.locator("[name=folder]").select_option("cli")
    enter(page, "coverage", "absent.info")
    expect(page.get_by_role("alert")).to_contain_text("absent.info")
    expect(page.get_by_text("How to read a table")).to_be_hidden()
    upload(page, "table", tmp_path / "measured.csv")
    expect(tile(page, "console.py")).to_be_visible()
    expect(tile(page, "Console.say")).to_be_visible()
    for name in ("coverage", "level", "exclude"):
        expect(page.locator(f".field:has([name={name}])")).to_have_attribute("hidden", "")

    measured = pd.read_csv("measured.csv")
    measured.drop(columns=["module", "path", "line"]).to_csv("unnamed.csv", index=False)
    upload(page, "table", tmp_path / "unnamed.csv")
    expect(results(page).locator(".tile:not(.open)")).to_have_text([re.compile("Row")] * 2)

    (tmp_path / "few.csv").write_text("module,loc,complexity\na,10,2\nb,200,30\n")
    upload(page, "table", tmp_path / "few.csv")
    expect(page.get_by_role("alert")).to_contain_text("needs: cyclomatic complexity, distinct")
    expect(page.get_by_role("alert")).to_contain_text("rename columns as 'cyclomatic_complexity'")
    expect(page.locator(".tile")).to_have_count(0)


def test_a_team_s_repository_model_is_opened_from_the_served_folder(ask, tmp_path):
    buggy_repo(tmp_path / "served" / "repo", weeks=20)
    shipped = repository_model.__file__.replace("model.py", "repository.fcm")
    shutil.copy(shipped, tmp_path / "served" / "team.fcm")
    team, default = (ask("defects", folder="repo", model=name) for name in ("team.fcm", ""))
    assert team["scored_with"] == "Scored with team.fcm" and team["scores"] == default["scores"]
    assert set(team["scores"][0]) > {"module", "as_of", "window_days", "expected_faults"}
    assert str(tmp_path) not in json.dumps(team)
    assert "needs a repository model" in ask("defects_backtest", folder="repo", model="starter")


@pytest.mark.parametrize("field", ["folder", "model", "coverage", "bugs"])
@pytest.mark.parametrize("task", ["defects", "defects_backtest"])
def test_no_field_leads_out_of_the_served_folder(ask, task, field):
    assert "outside the folder" in ask(task, **{"folder": ".", field: "../private"})


def test_history_that_begins_above_the_served_folder_is_not_read(ask, tmp_path):
    repo = buggy_repo(weeks=20)
    shutil.move(repo.path / ".git", tmp_path)
    shutil.move(repo.path / "pkg", tmp_path / "served")
    assert "begins outside" in ask("defects_backtest", folder=".")
    assert "wrong result" not in json.dumps(ask("defects", folder="."))
