import json
from pathlib import Path

import pytest

from diagrams import BRIDGE, linked
from faultcast import InputError
from faultcast.cli.times import model_time
from support import ROOT


def test_json_has_the_documented_keys(cli):
    model = linked(BRIDGE, failure_rate=0.005, repair_rate=0.05, repairs=1)
    Path("bridge.json").write_text(json.dumps(model))
    result = json.loads(cli("blocks", "bridge.json", "--time", 100, "--json").stdout)
    assert result["availability"] == pytest.approx(0.962836218)
    assert {"function", "down", "failed", "reliability", "mttf", "states"} < set(result)


@pytest.mark.parametrize(
    ("command", "model"), [("blocks", "blocks/plant"), ("chain", "chains/updates")]
)
def test_the_examples_with_their_reports_and_exports(cli, command, model):
    done = cli(command, ROOT / f"configs/{model}.yaml", "--report", "r.html", "--export", "out")
    for text in ("Illustrative", "Steady availability"):
        assert text in done.stdout and text in Path("r.html").read_text()
    assert len(list(Path("out").iterdir())) == 5


def test_names_stay_text(cli):
    name = "=<img/src=x>"
    Path("m.json").write_text(
        json.dumps({"components": {name: {"failure_rate": 1, "repair_rate": 1}}, "works": name})
    )
    cli("blocks", "m.json", "--report", "r.html", "--export", ".")
    assert "<img/src=x>" not in Path("r.html").read_text()
    assert f"'{name} down" in Path("states.csv").read_text()


TREE = ROOT / "configs" / "fault-trees" / "cooling.yaml"


def test_a_fault_tree_opens_on_its_answer_and_its_report_draws_it(cli):
    lines = cli("blocks", TREE, "--report", "r.html", "--samples", 50).stdout.splitlines()
    assert lines[0] == "The probability of no_cooling at 720 hours is 0.000230354."
    assert max(map(len, lines)) <= 80
    for text in ("The tree, shaded by importance", "2/3", "Minimal cut set", "RRW"):
        assert text in Path("r.html").read_text()


def test_a_tree_goes_to_open_psa_and_gives_the_same_figures_from_there(cli):
    cli("blocks", TREE, "--save", "tree.xml")
    first, second = (json.loads(cli("blocks", m, "--json").stdout) for m in (TREE, "tree.xml"))
    assert first == second
    assert "would be overwritten" in cli("blocks", "tree.xml", "--save", "tree.xml", code=2).stderr


def test_a_tree_s_names_and_labels_stay_text(cli):
    name = "<img/src=x>"
    model = {"gates": {"g": name}, "events": {name: {"mtbf": 9}}, "labels": {"g": name}}
    Path("m.json").write_text(json.dumps(model))
    cli("blocks", "m.json", "--report", "r.html")
    page = Path("r.html").read_text()
    assert name not in page and "\\u003cimg" not in page.replace('"\\u003cimg', "")


@pytest.mark.parametrize(
    ("command", "model"),
    [
        ("blocks", "blocks/plant"),
        ("blocks", "fault-trees/cooling"),
        ("chain", "chains/updates"),
        ("architecture", "architecture/shop"),
    ],
)
def test_the_time_takes_a_unit(cli, command, model):
    done = cli(command, ROOT / f"configs/{model}.yaml", "--time", "2 days", "--json")
    result = json.loads(done.stdout)
    assert result["time"] == {"hour": 48, "second": 172_800}[result["time_unit"]]


@pytest.mark.parametrize(("text", "cause"), [("soon", "give a time"), ("2 days", "`time_unit`")])
def test_a_time_that_cannot_be_converted_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        model_time(text, None)
