"""A model's text is judged by the server, is never lost, and is saved as the screen shows it."""

import json
import re
import signal
from random import Random

import pytest
from playwright.sync_api import expect
from ruamel.yaml import YAML

from browsing import (
    add,
    apply,
    downloaded,
    drag,
    enter,
    figure,
    link,
    node,
    places,
    press,
    results,
    settle,
    shows,
    type_text,
    upload,
)
from faultcast.cli.console import reporting_errors
from fuzz.mutations import mutant

pytestmark = pytest.mark.xdist_group("browser")

SHOP = """# Rates are per hour.
modules:
  basket: {failure_rate: 0.001}  # As measured.
  payment: {failure_rate: 0.004}
  store: {failure_rate: 0.002}
transitions:
  - {from: basket, to: payment, rate: 30}
  - {from: payment, to: store, rate: 10}
  - {from: store, to: basket, rate: 20}
histories:
  - {path: [payment, store], failure_rate: 0.009}
"""
RUN = """start: web
modules:
  web: {failure_probability: 0.01, exit: 0.5}
  db: {failure_probability: 0.1}
transitions:
  - {from: web, to: db, probability: 0.5}
  - {from: db, to: web, probability: 1}
"""
LINKED = """defaults: {mtbf: 1000 h, mttr: 4 h}
components:
  lb: {failure_rate: 0.0005}
  web1: {}
  web2:
k_of_n: {pool: 1}
links:
  - [in, lb]
  - [lb, web1]
  - [lb, web2]
  - [web1, pool]
  - [web2, pool]
  - [pool, out]
"""
WRITTEN = """components:
  mains: {failure_rate: 0.002}
  battery: {failure_probability: 0.1}
  pump: {weibull: {shape: 2, scale: 900}}
groups:
  power: mains or battery
works: power and atleast(1, pump, mains)
"""
TREE = """gates:
  outage: no_flow or (grid and not spare)
  no_flow: atleast(2, p1, p2, valve)
events:
  grid: {failure_rate: 0.001}
  valve: {failure_probability: leak}
house_events: {spare: false}
parameters: {leak: 0.01}
common_causes:
  pumps: {model: beta-factor, members: [p1, p2], failure_probability: 0.02, factors: 0.1}
"""
WORDS = [" -> ", "null", "true", "[]", "{}", "- ", ": ", "__proto__", "constructor", "in", "out"]
VALUES = ["0", "1", "0.3", "7", "1e-9", "-2", ".inf", "2024-01-01", "~", "[a]", "{}", "a, b", "web"]
# It does in one call what `apply` does in six.
APPLY = """async (text) => {
  const [box, inputs] = ["[name=source]", "#inputs"].map((one) => document.querySelector(one));
  box.value = text;
  box.dispatchEvent(new Event("input"));
  [...inputs.querySelectorAll("button")].find((one) => one.textContent === "Apply").click();
  await new Promise((done) => new MutationObserver(() => inputs.ariaBusy === "false" && done())
    .observe(inputs, { attributeFilter: ["aria-busy"] }));
  const texts = (one) => [...document.querySelectorAll(one)].map((found) => found.textContent);
  const line = document.querySelector(".faulty-line:not([hidden])")?.dataset.line;
  return [box.value, ...["[role=alert]", "#results"].map(texts), line];
}"""


@pytest.fixture(scope="module")
def address(serve, served):
    return serve(served)


def alert(page):
    return page.get_by_role("alert")


def words(text):
    return " ".join(text.split())


@pytest.fixture
def verdict(command, capsys, tmp_path, monkeypatch):
    """What the command prints for a model's text: its error, or else its result."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(name, text):
        (tmp_path / "model.yaml").write_bytes(text.encode())
        try:
            with reporting_errors():
                return None, command(name, "model.yaml")
        except SystemExit:
            return words(capsys.readouterr().err.removeprefix("Error: ")), None

    return run


def garbled(random, seeds):
    text = mutant(random, seeds, WORDS)[:3000].decode(errors="replace")
    return re.sub("\r\n?", "\n", text)  # As in any text box.


def mistyped(random, seeds):
    """Still YAML for the most part, with a line left out or a value, list or mapping replaced."""
    text = random.choice(seeds)
    pattern = random.choice([r"(?m)^.*\n", r"[\d.]{2,}", r"\w+", r"\{.*\}|\[.*?\]"])
    found = random.choice([*re.finditer(pattern, text)])
    other = "" if found[0].endswith("\n") else random.choice(VALUES)
    return text[: found.start()] + other + text[found.end() :]


def test_200_damaged_files_each_give_the_command_s_own_message_or_result(page, verdict):
    page.set_viewport_size({"width": 375, "height": 300})  # No figure comes into view.
    random, errors, wrong = Random(32), [], []
    for name, seeds, count in (
        ("architecture", [SHOP, RUN], 70),
        ("blocks", [LINKED, WRITTEN, TREE], 130),
    ):
        page.goto(f"#{name}")
        enter(page, "time", "")
        type_text(page, "")
        settle(page)
        for number in range(count):
            text = (mistyped if number % 3 else garbled)(random, seeds)
            draft, alerts, [shown], line = page.evaluate(APPLY, text)
            error, printed = verdict(name, text)
            errors.append(error)
            if error is None:
                figures = re.findall(r"(?<!\S)0\.\d{4,}(?!\S)", printed)
                agrees = not alerts and all(one in shown for one in figures[:2])
            else:
                # Advice that names a flag is put in the page's own terms.
                cause = re.split(r"(?<=\.) [^.]* --", error)[0]
                stated = re.search(r"line (\d+)\)?: ", error)
                agrees = len(alerts) == 1 and words(alerts[0]).startswith(cause)
                agrees &= not stated or line == stated[1]
            if draft != text or not agrees:
                wrong.append((text, error, alerts, line))
    assert not wrong, "\n".join(map(repr, wrong))
    assert errors.count(None) > 20 and len(set(errors)) > 80


@pytest.mark.parametrize(
    ("kind", "good", "bad", "line", "cause"),
    [
        ("architecture", "{from: basket, to: payment, rate: 30}", "basket -> payment", 7, "keys"),
        ("blocks", "[in, lb]", "in, lb", 8, "'in, lb'"),
    ],
)
def test_a_slip_is_shown_at_its_line_and_its_draft_outlives_a_reload(
    page, tmp_path, kind, good, bad, line, cause
):
    def check(name):
        expect(alert(page)).to_have_text(re.compile(rf"^{name}, at \S+ \(line {line}\): .*{cause}"))
        expect(page.locator("[name=source]")).to_have_value(text)
        expect(page.locator(".faulty-line")).to_have_attribute("data-line", str(line))
        shows(page, "Illustrative")

    text = (SHOP if kind == "architecture" else LINKED).replace(good, bad)
    (tmp_path / "mine.yaml").write_text(text)
    page.goto(f"#{kind}")
    type_text(page, "an earlier draft")
    upload(page, "open", tmp_path / "mine.yaml")
    check("mine.yaml")
    press(page, "Apply")
    check("model.yaml")
    page.reload()
    check("model.yaml")
    numbers = page.locator(".line-numbers").inner_text().split()
    assert numbers == [str(n + 1) for n in range(text.count("\n") + 1)]
    press(page, f"Go to line {line}")
    assert page.evaluate("document.activeElement.selectionStart") == text.index(f"  - {bad}")
    press(page, "Undo")
    expect(page.locator("[name=source]")).to_have_value("an earlier draft")


def test_an_error_is_marked_at_its_line_and_node_and_is_worded_by_where_it_was_made(page):
    page.goto("#architecture")
    apply(page, SHOP.replace("to: store, rate: 10", "to: basket, rate: 10"))
    expect(alert(page)).to_contain_text("model.yaml (line 5): no run can reach")
    expect(page.locator(".node.faulty")).to_have_accessible_name("store")
    expect(page.locator("#results")).to_contain_text("There are no results")
    apply(page, SHOP)
    node(page, "basket → payment").press("Enter")
    enter(page, "rate", -3)
    expect(alert(page)).to_have_text(re.compile("^basket → payment, “Rate”: "))
    expect(page.locator(".edge.faulty")).to_have_accessible_name("basket → payment")
    enter(page, "rate", 3)
    enter(page, "time", "soon")
    expect(alert(page)).to_have_text(re.compile("^“Time”: "))

    page.goto("#blocks")
    apply(page, TREE)
    node(page, "valve").click()
    enter(page, "mttr", 4)
    expect(alert(page)).to_have_text(
        "valve: A repair needs “Failure rate”, “MTBF” or “Source paths” beside it."
    )


@pytest.mark.parametrize(
    ("kind", "text", "moved", "row", "key"),
    [
        ("architecture", SHOP, "store", "R(250)", "reliability"),
        ("blocks", LINKED, "web1", "Availability at 250", "availability"),
        ("blocks", WRITTEN, "pump", "Availability at 250", "availability"),
        ("blocks", TREE, "grid", "Unavailability", "probability"),
    ],
    ids=["architecture", "links", "expression", "tree"],
)
def test_time_and_positions_survive_apply_save_and_undo(
    page, command, tmp_path, kind, text, moved, row, key
):
    page.goto(f"#{kind}")
    apply(page, text)
    enter(page, "time", 250)
    settle(page)
    laid_out = places(page)
    drag(page, moved, 30, 25)
    dragged, before = places(page), figure(page, row)
    assert dragged != laid_out
    apply(page, f"# Checked.\n{text}")
    assert places(page) == dragged and figure(page, row) == before
    saved = downloaded(page, "Save", tmp_path)
    assert json.loads(command(kind, saved, "--json"))[key] == pytest.approx(float(before), 1e-5)
    assert saved.read_text().startswith("# Checked.\n")

    for expected in (dragged, laid_out):
        press(page, "Undo")
        assert places(page) == expected and figure(page, row) == before
    enter(page, "time", 7)
    press(page, "New")
    upload(page, "open", saved)
    expect(page.locator("[name=time]")).to_have_value("250")
    assert places(page) == dragged and figure(page, row) == before
    drag(page, moved, -20, 0)
    again = places(page)
    press(page, "Apply")  # The text still has the earlier positions.
    settle(page)
    assert places(page) == again != dragged


def test_save_takes_the_text_on_the_screen_and_edits_keep_its_comments(page, tmp_path):
    page.goto("#architecture")
    type_text(page, SHOP)
    assert "# As measured." in downloaded(page, "Save", tmp_path).read_text()
    node(page, "basket").click()
    enter(page, "name", "cart")
    settle(page)
    edited = page.locator("[name=source]").input_value()
    assert re.search(r"cart: \{failure_rate: 0.001\} +# As measured.", edited)

    # A time that is entered while there is a draft is the newer of the two.
    type_text(page, edited.replace("0.004", "0.005"))
    enter(page, "time", 40)
    press(page, "Apply")
    settle(page)
    saved = YAML(typ="safe").load(downloaded(page, "Save", tmp_path))
    assert (saved["mission_time"], saved["modules"]["payment"]) == (40, {"failure_rate": 0.005})
    type_text(page, "modules: [")
    assert downloaded(page, "Save", tmp_path).read_text() == "modules: ["


def test_a_new_diagram_asks_for_its_values_and_says_what_is_never_repaired(page):
    page.goto("#blocks")
    press(page, "New")
    add(page, "a, b")
    link(page, "in-a", "a-b", "b-out")
    shows(page, "Give an MTBF, a failure rate or a failure probability to: a, b.")
    expect(page.locator(".node.faulty title")).to_have_text(["a", "b"])
    enter(page, "mtbf", 1000)
    node(page, "a").click()
    enter(page, "mttr", "30 min")
    expect(results(page).locator("section").first).to_contain_text("never to be repaired: b.")
    node(page, "b").click()
    enter(page, "mttr", "30 min")
    assert float(figure(page, "Steady availability")) == pytest.approx((1000 / 1000.5) ** 2, 1e-6)
    expect(results(page)).not_to_contain_text(re.compile("never to be repaired|Illustrative"))

    node(page, "a").press("Delete")
    expect(alert(page)).to_contain_text("No path of links leads from “in” to “out”")
    expect(page.locator(".node.faulty title")).to_have_text(["in", "b"])


def test_drawn_links_ask_for_values_and_their_kind_and_start_can_be_changed(page):
    page.goto("#architecture")
    press(page, "New")
    add(page, "a, b, c")
    link(page, "a-b", "a-c")
    shows(page, "Give a rate to: a → b, a → c.")
    for edge, weight in (("a → b", 0.7), ("a → c", 0.2)):
        node(page, edge).press("Enter")
        enter(page, "rate", weight)
    expect(node(page, "a")).to_contain_text("Start")
    page.get_by_label("Transitions hold").select_option("probability")
    expect(alert(page)).to_contain_text("a: the probabilities of its transitions sum to 0.9")
    expect(page.locator("[name=time]")).to_have_count(0)
    node(page, "a").click()
    enter(page, "exit", 0.1)
    node(page, "b").click()
    enter(page, "failure_probability", 0.5)
    shows(page, "of a run0.65")
    first = results(page).locator("section").first
    expect(first.get_by_text(re.compile("never to fail: a, c"))).to_have_count(1)
    page.get_by_label("A run starts at").select_option("b")
    expect(node(page, "b")).to_contain_text("Start")
    expect(alert(page)).to_contain_text("no run can reach 'a', 'c'")


def test_a_probability_replaces_a_rate_and_a_rate_a_probability(page, tmp_path):
    page.goto("#blocks")
    enter(page, "time", 10)
    apply(page, "gates: {top: a}\nevents: {a: {failure_rate: 0.09, repair_rate: 1.3}}")
    node(page, "a").click()
    enter(page, "failure_probability", 0.25)
    shows(page, "The probability of top is 0.25.")
    enter(page, "mtbf", 100)
    saved = YAML(typ="safe").load(downloaded(page, "Save", tmp_path))
    assert (saved["events"], saved["mission_time"]) == ({"a": {"mtbf": 100}}, 10)


def test_a_tree_of_two_files_is_imported_and_deleting_leaves_it_valid(page, tmp_path):
    gates = """<define-fault-tree name="t">
    <define-gate name="top"><or><gate name="g"/><basic-event name="a"/></or></define-gate>
    <define-gate name="g"><atleast min="2"><basic-event name="b"/><basic-event name="c"/>
    <basic-event name="d"/></atleast></define-gate></define-fault-tree>"""
    events = "".join(
        f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>'
        for name in "abcd"
    )
    files = {
        tmp_path / "tree.xml": gates,
        tmp_path / "data.xml": f"<model-data>{events}</model-data>",
    }
    for path, text in files.items():
        path.write_text(f"<opsa-mef>{text}</opsa-mef>")
    page.goto("#blocks")
    upload(page, "open-psa", [*files])
    shows(page, "is 0.1252")
    for name, chance in (("d", "0.109"), ("c", "0.19"), ("g", "0.1")):
        node(page, name).press("Delete")
        assert float(figure(page, "Unavailability")) == float(chance)
    expect(results(page).locator("section").first).to_contain_text("they have no effect: b.")
    node(page, "a").press("Delete")
    expect(results(page).locator("section").first).to_contain_text("never to occur: top.")

    apply(page, TREE)
    for name in ("p1", "spare", "valve"):
        node(page, name).press("Delete")
    enter(page, "time", 100)
    assert float(figure(page, "Unavailability")) == pytest.approx(1 - 0.98 * 0.904837, 1e-5)


@pytest.mark.parametrize("width", [375, 1280])
def test_the_labels_of_a_tree_of_15_nodes_are_read_without_zooming(page, width):
    events = [f"standby_pump_{number}_fails_to_start" for number in range(10)]
    gates = {f"no_flow_in_line_{n}": " and ".join(events[n::4]) for n in range(4)}
    tree = {
        "gates": {"loss_of_cooling": " or ".join(gates), **gates},
        "events": {name: {"failure_probability": 0.1} for name in events},
    }
    page.set_viewport_size({"width": width, "height": 800})
    page.goto("#blocks")
    apply(page, json.dumps(tree))
    labels = page.locator("#canvas .node rect + text").evaluate_all(
        "texts => texts.map(text => [text.textContent, 14 * text.getScreenCTM().a,"
        "text.getBoundingClientRect().toJSON()])"
    )
    canvas = page.locator("#canvas").bounding_box()
    assert {text for text, _, _ in labels} == {*tree["gates"], *events}
    for _, size, box in labels:
        assert size >= 11
        assert canvas["x"] < box["left"] < box["right"] < canvas["x"] + canvas["width"]
        assert canvas["y"] < box["top"] < box["bottom"] < canvas["y"] + canvas["height"]


def test_a_script_s_error_is_shown_and_leaves_the_page_in_use(browser, address):
    page = browser.new_page(base_url=address)
    page.route("**/layout.js", lambda route: route.abort(), times=1)
    page.goto("#blocks")
    expect(alert(page)).to_contain_text("The page's script failed")
    press(page, "Reload")
    shows(page, "Works: router")
    page.evaluate("setTimeout(() => null.length)")
    expect(alert(page)).to_contain_text("reading 'length'")
    shows(page, "Works: router")
    page.close()
