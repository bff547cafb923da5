"""What a user types is neither lost nor misread, in a real browser."""

import math

import pytest
from playwright.sync_api import expect
from ruamel.yaml import YAML

from browsing import add, downloaded, enter, figure, node, press, results, shows, upload
from support import ROOT

pytestmark = pytest.mark.xdist_group("browser")

PLANT = ROOT / "configs" / "blocks" / "plant.yaml"
SHOP = ROOT / "configs" / "architecture" / "shop.yaml"


@pytest.fixture
def saved(page, tmp_path):
    return lambda: YAML(typ="safe").load(downloaded(page, "Save", tmp_path))


def unfold(page, words):
    page.get_by_text(words, exact=True).first.click()


def test_tab_selects_the_next_value_so_that_typing_replaces_it(page, saved):
    page.goto("#blocks")
    enter(page, "failure_rate", 0.002)
    shows(page, "Availability")
    page.keyboard.type("7\t")
    assert saved()["defaults"] == {"failure_rate": 0.002, "repair_rate": 7}

    page.goto("#architecture")
    unfold(page, "The matrix, from row to column")
    page.get_by_role("textbox", name="web → basket").fill("5")
    page.keyboard.press("Tab")
    shows(page, "states")
    page.keyboard.type("7\t")
    assert [step["rate"] for step in saved()["transitions"][:2]] == [5, 7]


def test_escape_drops_what_is_typed_and_a_reload_enters_it(page, saved):
    page.goto("#blocks")
    node(page, "router").click()
    page.locator("[name=failure_rate]").fill("9")
    page.keyboard.press("Escape")
    expect(node(page, "router")).to_be_focused()
    page.locator("[name=repair_rate]").fill("3")
    page.reload()
    assert saved()["components"]["router"] == {"failure_rate": 0.0005, "repair_rate": 3}


def test_two_tabs_keep_each_other_s_edits(page, saved):
    page.goto("#blocks")
    other = page.context.new_page()
    other.goto("#blocks")
    add(other, "first")
    expect(node(page, "first")).to_be_visible()
    add(page, "second")
    expect(node(other, "second")).to_be_visible()
    assert {"first", "second"} <= saved()["components"].keys()


def test_a_draft_outlives_edits_until_it_is_applied_or_discarded(page):
    page.goto("#blocks")
    unfold(page, "The file")
    source = page.locator("[name=source]")
    source.fill("components: [")
    node(page, "web2").press("Delete")
    shows(page, "router and web1 and")
    expect(source).to_have_value("components: [")
    press(page, "Apply")
    expect(page.locator("details .error")).to_contain_text("not valid YAML")
    press(page, "Discard")
    expect(page.get_by_text("This text is not applied")).to_be_hidden()
    expect(page.get_by_role("alert")).to_have_count(0)

    source.fill("components: {a: {failure_rate: 0.01}}\nworks: a")
    press(page, "Apply")
    shows(page, f"{math.exp(-1):.6f}")
    expect(page.get_by_role("button", name="Discard")).to_be_disabled()


@pytest.mark.parametrize("name", ["grid", "and", 'the "big" one', "2"])
def test_a_new_name_reaches_every_expression(page, name):
    page.goto("#blocks")
    upload(page, "open", PLANT)
    shows(page, "generator")
    before = figure(page, "Availability at 100")
    expect(page.get_by_role("button", name="Link", exact=True)).to_have_count(0)
    for old, new in (("mains", name), (name, "line")):
        node(page, old).click()
        enter(page, "name", new)
        assert figure(page, "Availability at 100") == before


def test_a_value_displaces_its_rivals_and_histories_are_in_view(page, saved):
    page.goto("#architecture")
    node(page, "store").click()
    expect(page.get_by_label("Failure rate on the path payment > store")).to_have_value("0.009")
    enter(page, "sources", "store/*")
    assert saved()["modules"]["store"] == {"sources": ["store/*"]}
    expect(page.get_by_role("alert")).to_contain_text("“Use the scores from Defects”")


def test_a_new_architecture_is_led_step_by_step_and_may_hold_probabilities(page):
    page.goto("#architecture")
    press(page, "New")
    shows(page, "Type the modules' names")
    add(page, "a, b")
    shows(page, "join the modules")
    expect(page.get_by_role("alert")).to_have_count(0)
    page.locator("[name=weights]").select_option("probability")
    for name, chance in (("a", 0.5), ("b", 0.1)):
        node(page, name).click()
        enter(page, "failure_probability", chance)
    press(page, "Link")
    node(page, "a").click()
    node(page, "b").click()
    shows(page, "of a run0.45")


def test_a_file_of_another_kind_leaves_the_model_as_it_is(page):
    page.goto("#blocks")
    upload(page, "open", SHOP)
    expect(page.get_by_role("alert")).to_contain_text("Open it on the page “Architecture”")
    upload(page, "open", ROOT / "configs" / "chains" / "updates.yaml")
    expect(page.get_by_role("alert")).to_contain_text("this is a Markov chain")
    shows(page, "Works: router and")


def test_a_matrix_is_read_again_as_told_and_a_wrong_cell_is_marked(page, saved, tmp_path):
    (tmp_path / "flow.csv").write_text(",a,b\na,0,1\nb,1,0\n")
    page.goto("#architecture")
    upload(page, "open", tmp_path / "flow.csv")
    expect(node(page, "a")).to_be_visible()
    page.locator("[name=matrix]").select_option("rates")
    expect(page.locator("#edits li")).to_have_count(2)
    assert saved()["transitions"][0] == {"from": "a", "to": "b", "rate": 1}
    unfold(page, "The matrix, from row to column")
    cell = page.get_by_role("textbox", name="b → a")
    cell.fill("-2")
    cell.press("Enter")
    expect(cell).to_have_class("faulty")
    expect(page.get_by_role("alert")).to_be_in_viewport()


def test_after_an_outage_there_is_one_error_and_a_way_on(page):
    page.goto("#blocks")
    shows(page, "web2")
    page.route("**/tasks/*", lambda route: route.abort())
    node(page, "web2").press("Delete")
    expect(page.get_by_role("button", name="Try again")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(1)
    assert "web1" in page.locator("[name=source]").input_value()
    page.unroute("**/tasks/*")
    press(page, "Try again")
    shows(page, "router and web1 and")
    assert "web1" in page.locator("[name=source]").input_value()


def test_messages_name_the_page_s_fields_and_leave_out_advice_that_it_cannot_follow(page):
    def worded(*texts):
        return page.evaluate(
            "async texts => texts.map((await import('/static/wording.js')).withFieldNames)", texts
        )

    page.goto("#growth")
    shows(page, "under 1 an hour")
    expected = {
        "Pass --day-first or --month-first.": "Set “Dates”.",
        "If it is not, pass --layout counts.": "If it is not, set “Layout”: “Counts”.",
        "Give --history, --end or --until.": "Set “Testing went on until” or “Use only until”.",
        "It has none. Add them, or give --traces.": "It has none. Add them.",
        "Paths (the smallest 20; --sets lists more)": "Paths (the smallest 20)",
        "It is coarse. Score with --level function.": "It is coarse.",
        "Run `git log --end` on '--end'.": "Run `git log --end` on '--end'.",
        "Її немає. Додайте її або задайте --traces.": "Її немає. Додайте її.",
    }
    assert worded(*expected) == [*expected.values()]


def test_an_example_is_marked_until_its_values_are_called_one_s_own(page, saved):
    page.goto("#blocks")
    enter(page, "mtbf", 1000)
    shows(page, "Illustrative")
    page.get_by_label("The values are").select_option("own")
    expect(results(page)).not_to_contain_text("Illustrative")
    assert "illustrative" not in saved()


def test_a_click_lands_though_leaving_a_field_moves_the_page(page):
    page.goto("#blocks")
    add(page, "router")
    expect(page.get_by_role("alert")).to_contain_text("is taken")  # The next edit removes this.
    page.locator("[name=time]").fill("7")
    page.get_by_text("The file", exact=True).click()
    expect(page.locator("[name=source]")).to_be_visible()
    shows(page, "Availability at 7")
