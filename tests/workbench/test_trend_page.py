"""The Trend page."""

import json

import pytest
from playwright.sync_api import expect

import faultcast
from browsing import enter, results, shows
from faultcast.report.trend.wording import answer
from repositories import buggy_repo


def test_the_page_gives_the_answer_of_python_with_charts_that_fit_a_phone(page, served):
    repo = buggy_repo(served / "repo", weeks=70, files=4)
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto("#trend")
    shows(page, "Choose the folder of a git repository.")
    page.locator("[name=folder]").select_option("repo")
    enter(page, "months", 12)
    shows(page, answer(faultcast.trend(repo.path, months=12)))
    first = results(page).locator(".figure").first
    first.scroll_into_view_if_needed()
    expect(first.locator(".bars .point")).to_have_count(12)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"folder": "../private"}, "outside the folder"),
        ({"bugs": "../private"}, "outside the folder"),
        ({"months": "1.5"}, "whole number"),
        ({"months": "inf"}, "whole number"),
        ({"top": "0"}, "1 or more"),
    ],
)
def test_a_bad_field_is_refused(ask, fields, said):
    assert said in ask("trend", **fields)


def test_no_note_shows_where_the_served_folder_is(ask, tmp_path):
    buggy_repo(tmp_path / "served" / "repo", weeks=40, files=2)
    shown = json.dumps(ask("trend", folder="repo", months=2, **{"fix-pattern": "no such words"}))
    assert "implausibly few" in shown and str(tmp_path) not in shown
