"""The report of scores lists what the terminal lists, and its treemap holds every unit."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from faultcast.report.common.table import TextTable
from faultcast.report.risk.page import risk_report, risk_view
from faultcast.report.risk.short_list import short_list
from faultcast.report.risk.treemap import MAX_MODULES, relative_risk, treemap_data
from faultcast.scoring.models import starter_model
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.source_code import SourceOptions, score_source
from repositories import buggy_repo


@pytest.fixture(scope="module")
def repo(tmp_path_factory):
    return buggy_repo(tmp_path_factory.mktemp("treemap") / "repo", weeks=40)


def of_table(names, **columns):
    defaults = {"probability": 0.4, "expected_faults": 0.5, "predicted": 0, "flags": ""}
    frame = pd.DataFrame({"module": names, **defaults, **columns})
    return Predictions(frame, [], lambda rows: ["large"] * len(rows))


@pytest.mark.parametrize(
    ("model", "options", "budget"),
    [
        (None, {}, None),
        (None, {}, 0.05),
        (None, {"level": "file"}, None),
        (None, {"since": "HEAD~6"}, None),
        (starter_model, {}, None),
        (starter_model, {"level": "file"}, 0.3),
    ],
)
def test_the_page_opens_on_the_terminal_s_list(repo, model, options, budget):
    scored = score_source(model and model(), repo.path, SourceOptions(**options))
    scored = scored.within_budget(budget) if budget else scored
    ((_, (heading, table, summary)), *_), data = risk_view(scored, explain=True, top=5)
    entries = [
        f"{chance} {' '.join(reversed(where.splitlines()))} {why}"
        for _, chance, where, why in table.rows
    ]
    heading = heading.removesuffix("These fit the review budget.")
    assert " ".join([heading, *entries, summary]).split() == " ".join(short_list(scored, 5)).split()
    units = data["units"]
    assert sum(units["lines"]) == scored.frame["size"].sum()
    for rank, (_, chance, where, _) in enumerate(table.rows, start=1):
        unit = units["rank"].index(rank)
        assert data["paths"][units["path"][unit]] in where and units["name"][unit] in where
        assert data["texts"][units["chance"][unit]] == chance


def test_each_function_has_a_reason_and_the_fixes_that_git_lists(repo):
    _, data = risk_view(score_source(None, repo.path, SourceOptions()), explain=True)
    log = repo.git("log", "--format=%H|%cs|%s", "--grep=^fix").splitlines()
    units = data["units"]
    assert sum(units["fix_count"]) == len(log) == 20
    for name, fixes, reason in zip(units["name"], units["fixes"], units["reason"], strict=True):
        expected = [line for line in log if line.endswith(f" in {name}")]
        assert ["|".join(data["commits"][at]) for at in fixes] == expected
        assert data["texts"][reason]


def test_no_change_and_an_empty_budget_each_give_a_page(repo):
    unchanged = score_source(None, repo.path, SourceOptions(since="HEAD"))
    assert "Nothing has changed" in risk_report(unchanged, "repo", "m", explain=True)
    nothing = score_source(None, repo.path, SourceOptions()).within_budget(1e-6)
    sections, data = risk_view(nothing, explain=True)
    assert not any(isinstance(block, TextTable) for block in sections[0][1])
    assert set(data["units"]["rank"]) == {0}


def test_risk_is_a_multiple_of_that_of_the_average_line():
    frame = pd.DataFrame({"size": [10, 30], "priority": [5.0, 1.0], "expected_faults": [3, 1.25]})
    assert relative_risk(frame).tolist() == [2.5, 0.5]
    # Each costs a median unit's 20 lines more, so they have 0.1 and 0.025 faults a line.
    assert relative_risk(frame.drop(columns="priority")) == pytest.approx([16 / 7, 4 / 7])
    assert relative_risk(frame.assign(priority=0.0)).tolist() == [0, 0]


def test_a_table_s_classes_and_files_become_paths():
    names = ["org.app.Main", "src\\io.c", "/a//b.py", "main.py", "v1.2", "/"]
    data = treemap_data(of_table(names, size=10), [])
    assert data["paths"] == ["org/app/Main", "src/io.c", "a/b.py", "main.py", "v1.2", "?"]
    assert data["units"]["module"] == names


def test_a_measured_function_lies_in_its_file_and_a_row_with_no_name_has_a_tile():
    data = treemap_data(of_table(["cli/a.py::Console.say", "std::sort"], size=10), [])
    assert (data["paths"], data["units"]["name"]) == (
        ["cli/a.py", "std::sort"],
        ["Console.say", ""],
    )
    assert treemap_data(of_table([1, 2], size=10), [])["paths"] == ["Row 1", "Row 2"]


def test_with_a_budget_the_page_opens_on_all_that_it_picked(repo):
    scored = score_source(None, repo.path, SourceOptions()).within_budget(0.4)
    ((_, (heading, table, _)), *_), _ = risk_view(scored, explain=True)
    assert "budget" in heading and len(table.rows) == scored.frame["review"].sum() > 8


@pytest.mark.parametrize(
    ("rows", "columns"), [(3, {}), (3, {"size": 0}), (MAX_MODULES + 1, {"size": 1})]
)
def test_a_table_with_no_sizes_or_too_many_rows_has_no_treemap(rows, columns):
    sections, data = risk_view(of_table(np.arange(rows).astype(str), **columns), explain=False)
    assert data is None and len(sections[0][1][1].rows) == min(rows, 8)


def test_costly_reasons_are_worked_out_once_and_only_for_the_listed_rows():
    asked = []
    scored = replace(
        of_table([f"m{n}" for n in range(1000)], size=5),
        reasons=lambda rows: asked.extend(rows) or ["large"] * len(rows),
    )
    risk_view(scored, explain=True)
    assert sorted(asked) == list(range(200))


def test_the_report_of_a_repository_is_small_and_strict_json(repo):
    text = risk_report(score_source(None, repo.path, SourceOptions()), "repo", "m", explain=True)
    [data] = re.findall(r'id="treemap">(.*?)</script>', text)
    assert len(json.loads(data, parse_constant=pytest.fail)["units"]["name"]) == 60
    assert len(text) < 100_000
