"""The editor of block diagrams and fault trees, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from browsing import add, downloaded, enter, figure, node, press, restore, shows, upload
from faultcast.reliability import fault_trees
from support import ROOT

pytestmark = pytest.mark.xdist_group("browser")

WEAKEST = re.compile("weakest")


def test_two_of_three_from_mtbf_and_mttr_has_the_closed_form_availability(page, tmp_path):
    up = 240 / (240 + 6)
    page.goto("#blocks")
    press(page, "New")
    enter(page, "mtbf", "10 days")
    enter(page, "mttr", "360 min")
    page.locator("[name=names]").fill("a, b, c")
    press(page, "Add a k-of-n group")
    shows(page, "Works: atleast(2, a, b, c)")
    expect(node(page, "V1")).to_contain_text("2/3")
    closed_form = 3 * up**2 - 2 * up**3
    assert float(figure(page, "Steady availability")) == pytest.approx(closed_form, abs=1e-6)

    exported = fault_trees.load_fault_tree(downloaded(page, "Export Open-PSA", tmp_path))
    assert 1 - fault_trees.analyse(exported).probability == pytest.approx(closed_form)

    enter(page, "needed", 3)
    shows(page, "Works: a and b and c")
    node(page, "b").click()
    enter(page, "mtbf", "1,5 days")
    expect(node(page, "b")).to_have_class(WEAKEST)
    expect(page.locator("#canvas .weakest")).to_have_count(1)


def test_an_expression_that_the_release_stored_is_drawn_edited_and_turned_into_links(page):
    model = {
        "defaults": {"failure_rate": 0.001},
        "components": dict.fromkeys("abcdef"),
        "groups": {"trio": "atleast(2, a, b or c, d)"},
        "works": "trio and (e or f)",
    }
    places = [[name, [110, 50 * row]] for row, name in enumerate("abcdef")]
    state = {"model": model, "places": places, "values": {"time": "100"}, "past": [], "future": []}
    restore(page, {"faultcast.1.blocks": state})
    page.goto("#blocks")
    shows(page, "Works: atleast(2, a, b or c, d) and (e or f)")
    assert node(page, "a").bounding_box()["x"] < node(page, "e").bounding_box()["x"]

    node(page, "2/3").click()
    enter(page, "needed", 1)
    shows(page, "Works: (a or b or c or d) and (e or f)")
    press(page, "Undo")
    node(page, "f").press("Delete")
    add(page, "g")
    shows(page, "Works: atleast(2, a, b or c, d) and e and g")
    before = figure(page, "Availability at 100")
    press(page, "Convert to links")
    expect(page.get_by_role("button", name="Link", exact=True)).to_be_enabled()
    assert figure(page, "Availability at 100") == before


def test_an_open_psa_tree_is_imported_drawn_and_edited(page, tmp_path):
    tree = fault_trees.load_fault_tree(ROOT / "configs" / "fault-trees" / "cooling.yaml")
    fault_trees.save_fault_tree(tree, tmp_path / "cooling.xml")
    page.goto("#blocks")
    upload(page, "open-psa", tmp_path / "cooling.xml")
    shows(page, "no_cooling at 720 hours is 0.000230354")
    expect(node(page, "no_flow")).to_contain_text("2/3")
    node(page, "diesel_serviced").click()
    enter(page, "state", "true")
    expect(node(page, "grid")).to_have_class(WEAKEST)
    node(page, "grid").click()
    enter(page, "name", "the grid")
    shows(page, "the grid matters most")


def test_a_tree_is_built_from_nothing(page):
    page.goto("#blocks")
    press(page, "New fault tree")
    shows(page, "Type the events' names")
    add(page, "a, b")
    node(page, "top").click()
    enter(page, "formula", "atleast(2, a, b)")
    add(page, "c")
    expect(node(page, "top")).to_contain_text("2/3")
    shows(page, "no probability is given for a, b, c")
    for name in "abc":
        node(page, name).click()
        enter(page, "failure_probability", 0.1)
    assert float(figure(page, "Unavailability")) == pytest.approx(3 * 0.1**2 - 2 * 0.1**3)
