"""Each page's main path, in a real browser. The command line is the oracle."""

import json
import math
import re
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

from browsing import add, downloaded, enter, figure, node, press, results, shows, upload

pytestmark = pytest.mark.xdist_group("browser")

BRIDGE = "in-A in-B A-C B-C A-D B-E C-D C-E D-out E-out"
MARKUP = "<img src=x onerror=alert(1)><b>bold"


def test_the_bridge_is_drawn_saved_and_read_by_the_command(page, cli, tmp_path):
    page.goto("#blocks")
    press(page, "New")
    add(page, "A, B, C, D, E")
    for name, value in (("failure_rate", 0.005), ("repair_rate", 0.05), ("repairs", 1)):
        enter(page, name, value)
    press(page, "Link")
    for link in BRIDGE.split():
        for end in link.split("-"):
            node(page, end).click()
    shows(page, "0.962836")
    assert figure(page, "Availability at 100") == "0.962836"

    saved = downloaded(page, "Save", tmp_path)
    answer = json.loads(cli("blocks", saved, "--json").stdout)
    assert answer["availability"] == pytest.approx(0.962836218, abs=1e-9)

    press(page, "Browse the states")
    expect(page.locator("#states")).to_contain_text("200 of 883 states")  # 512 + 370 + 1
    expect(page.locator("#states code")).to_have_text(re.compile(r"dP0/dt = -0\.025 P0"))
    page.locator("#states [name=type]").select_option("down")
    expect(page.locator("#states")).to_contain_text("200 of 370 states")
    exported = zipfile.ZipFile(downloaded(page, "Export", tmp_path))
    assert pd.read_csv(exported.open("probabilities.csv")).shape[1] == 1 + 883


def test_a_diagram_is_edited_by_keyboard_alone_and_undone(page):
    page.goto("#blocks")
    shows(page, "router and (web1 or web2) and (db1 or db2)")
    node(page, "web2").press("Delete")
    shows(page, "router and web1 and (db1 or db2)")
    page.keyboard.press("Control+z")
    shows(page, "(web1 or web2)")
    page.keyboard.press("Control+y")
    shows(page, "router and web1 and")

    page.get_by_role("button", name="Link").press("Enter")
    for name in ("router", "pool"):
        node(page, name).press("Enter")
    shows(page, "Works: router and (db1 or db2)")
    before = node(page, "pool").get_attribute("transform")
    page.keyboard.press("ArrowDown")
    assert node(page, "pool").get_attribute("transform") != before


def test_a_reload_keeps_edits_places_drafts_and_undo(page):
    page.goto("#blocks")
    node(page, "router").click()
    enter(page, "name", "gateway")
    shows(page, "Works: gateway and")
    node(page, "db1").drag_to(page.locator("#canvas"), target_position={"x": 400, "y": 40})
    place = node(page, "db1").get_attribute("transform")
    page.get_by_text("The file", exact=True).click()
    page.locator("[name=source]").fill("half: typed")
    page.reload()
    shows(page, "Works: gateway and")
    assert node(page, "db1").get_attribute("transform") == place
    expect(page.locator("[name=source]")).to_have_value("half: typed")
    press(page, "Undo")
    assert node(page, "db1").get_attribute("transform") != place
    press(page, "Undo")
    shows(page, "Works: router and")


def test_an_error_marks_its_component_and_field_and_goes_when_mended(page):
    page.goto("#blocks")
    node(page, "web1").click()
    enter(page, "failure_rate", "-1")
    expect(page.get_by_role("alert")).to_contain_text("web1, “Failure rate”: ")
    expect(node(page, "web1")).to_have_class(re.compile("faulty"))
    expect(page.locator("[name=failure_rate]")).to_have_class("faulty")
    expect(results(page)).to_have_count(0)
    enter(page, "failure_rate", "0.01")
    shows(page, "Availability")
    expect(page.locator(".faulty, .error")).to_have_count(0)


@pytest.mark.parametrize("kind", ["blocks", "architecture"])
def test_names_are_shown_as_text(page, kind):
    page.goto(f"#{kind}")
    node(page, "router" if kind == "blocks" else "store").click()
    enter(page, "name", MARKUP)
    shows(page, MARKUP)
    for plot in results(page).locator(".figure").all():
        plot.scroll_into_view_if_needed()
        expect(plot.locator("svg").first).to_be_visible()
    expect(results(page).locator(".figure", has_text="<").first).to_be_attached()
    expect(page.locator("img, b")).to_have_count(0)


def test_a_large_diagram_is_summarised_and_still_solved(page, tmp_path):
    names = [f"c{number}" for number in range(300)]
    model = {
        "defaults": {"failure_rate": 1e-5},
        "components": {name: {} for name in names},
        "links": [*zip(["in", *names], [*names, "out"], strict=True)],
    }
    (tmp_path / "long.json").write_text(json.dumps(model))
    page.goto("#blocks")
    upload(page, "open", tmp_path / "long.json")
    expect(page.get_by_text("302 nodes and 301 links are too many")).to_be_visible()
    shows(page, f"{math.exp(-0.3):.6f}")


def test_long_work_shows_progress_and_is_cancelled(page, tmp_path):
    parts = {f"c{n}": {"failure_rate": 0.01 * (n + 1), "repair_rate": 0.1} for n in range(20)}
    model = {"components": parts, "works": " or ".join(parts)}
    (tmp_path / "slow.json").write_text(json.dumps(model))
    page.goto("#blocks")
    shows(page, "router")
    upload(page, "open", tmp_path / "slow.json")
    expect(page.locator(".working:visible")).to_contain_text("chain")
    shows(page, "Availability at 100")  # What is quick does not wait for the rest.
    with page.expect_request(lambda request: request.method == "DELETE"):
        press(page, "Cancel")
    expect(page.locator(".working:visible")).to_have_count(0)
    press(page, "Undo")
    shows(page, "router")


def test_an_architecture_is_edited_as_a_matrix_and_expanded(page, cli, tmp_path):
    page.goto("#architecture")
    shows(page, "5 states and 6 transitions")
    page.get_by_text("The matrix, from row to column").first.click()
    cell = page.get_by_role("textbox", name="basket → payment")
    cell.fill("300")
    cell.press("Tab")
    expect(node(page, "basket → payment")).to_have_count(1)
    enter(page, "order", 3)
    shows(page, "Order 3")
    saved = downloaded(page, "Save", tmp_path)
    answer = json.loads(cli("architecture", saved, "--json").stdout)
    shows(page, f"{answer['states']} states and {answer['transitions']} transitions.")
    assert float(figure(page, "R(100)")) == pytest.approx(answer["reliability"], abs=1e-6)

    node(page, "web > basket > payment", "expanded").click()
    expect(node(page, "basket > payment > store", "expanded")).not_to_have_class(re.compile("dim"))
    expect(node(page, "payment > store > web", "expanded")).to_have_class(re.compile("dim"))
    assert "matrix.csv" in zipfile.ZipFile(downloaded(page, "Export", tmp_path)).namelist()
    enter(page, "order", 18)
    shows(page, "too many to draw")


def test_a_run_starts_where_the_file_says_though_modules_have_numbers(page, tmp_path):
    path = tmp_path / "numbered.yaml"
    path.write_text(
        "modules: {9: {failure_probability: 0.5}, 2: {failure_probability: 0.1}}\n"
        "transitions: [{from: 9, to: 2, probability: 1}]\n"
    )
    page.goto("#architecture")
    upload(page, "open", path)
    shows(page, "of a run0.45")
    add(page, "1")
    expect(page.get_by_role("alert")).to_contain_text("no run can reach '1'")


def test_an_ambiguous_upload_is_settled_beside_its_field(page, tmp_path):
    days = [f"{day:02}/{month:02}/2024" for month in range(1, 7) for day in range(1, 9 - month)]
    rows = [f"X-{number},Bug,{day}" for number, day in enumerate(days)]
    (tmp_path / "jira.csv").write_text("\n".join(["Issue key,Issue Type,Created", *rows]))
    page.goto("#growth")
    upload(page, "upload", tmp_path / "jira.csv")
    expect(page.locator(".field:has([name=day-first]) .error")).to_contain_text("jira.csv")
    page.locator("[name=day-first]").select_option("day")
    shows(page, f"{len(days)} found")


def test_every_page_opens_on_an_example_in_ukrainian(page):
    page.goto("#blocks")
    page.locator("[name=language]").select_option("uk")
    expect(page.locator("html")).to_have_attribute("lang", "uk")
    expect(page.locator("nav a")).to_have_count(6)
    for tab in page.locator("nav a:not([href='#trend'])").all():  # That needs a repository.
        tab.click()
        expect(tab).to_have_attribute("aria-current", "page")
        expect(results(page).locator("h2").first).to_have_text(re.compile("[а-яії]{4}"))
        expect(page.get_by_role("alert")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
