import pandas as pd
import pytest

from faultcast.tables.metrics import MetricColumns, category_key
from faultcast.tables.reader import read_table


def notes_on(*teams):
    table = read_table(pd.DataFrame({"loc": range(len(teams)), "team": teams}))
    keys = [category_key("team", name) for name in ("Core Team", "Données", "C#")]
    return MetricColumns(table, table.columns).read(keys).notes


@pytest.mark.parametrize("value", ["core team", "Core  Team", "CORE_TEAM", "Donne\u0301es"])
def test_a_category_that_is_spelled_another_way_is_warned_of(value):
    (note,) = notes_on("C#", value)
    assert note.startswith("Warning") and "Spell them alike" in note


def test_an_empty_column_is_warned_of_and_a_new_category_is_not():
    assert "'team' is empty" in notes_on("", "")[0]
    assert notes_on("Core Team", "C++", "") == ()
