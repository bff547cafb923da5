"""The edits that release 0.2.0 left in a browser come back, with their undo."""

import json

import pytest

from browsing import figure, press, shows
from support import SAMPLES

pytestmark = pytest.mark.xdist_group("browser")


def test_a_fault_tree_an_architecture_and_a_target_come_back(page):
    page.goto("#defects")
    for key, value in json.loads((SAMPLES.parent / "0.2.0/browser.json").read_text()).items():
        page.evaluate("pair => localStorage.setItem(...pair)", [key, json.dumps(value)])
    page.goto("#growth")
    shows(page, "under 3 an hour")
    page.goto("#architecture")
    shows(page, "Order 3: 8 states and 11 transitions")
    assert figure(page, "R(100)") == "0.968767"
    page.goto("#blocks")
    shows(page, "no_cooling at 720 hours is 0.00201548")
    press(page, "Undo")
    shows(page, "no_cooling at 720 hours is 0.000230354")
