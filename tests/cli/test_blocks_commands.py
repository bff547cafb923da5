import json
from pathlib import Path

import pytest

from diagrams import BRIDGE, linked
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
