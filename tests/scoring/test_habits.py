"""Tables as they come back from pandas and from spreadsheets."""

import numpy as np
import pytest

import faultcast
from faultcast import InputError, RoleOptions
from support import modules


def test_the_training_table_is_known_again_when_sorted_and_saved_anew(model):
    modules(400).sort_values("churn").to_csv("again.csv", sep=";", index=False)
    assert (
        faultcast.evaluate(model, "again.csv").metrics["verdict"]["outcome"]
        == "trained on these rows"
    )


def test_pandas_default_json_with_a_named_index(model):
    table = modules(3)
    table.set_index("file").to_json("columns.json")
    assert model.score("columns.json").equals(model.score(table))


def test_a_repeated_name_that_pandas_numbered(model):
    table = modules(5).rename(columns={"file": "name.1"}).assign(name="app")
    assert model.score(table)["module"].tolist() == table["name.1"].tolist()


def test_labels_that_are_ticks_or_that_say_the_opposite(model):
    table = modules(200, seed=1)
    defective = table.pop("bugs") > 0
    ticked = table.assign(defects=np.where(defective, "x", ""))
    free = table.assign(defect_free=~defective)
    for own, positive in ((ticked, "x"), (free, "false")):
        with pytest.raises(InputError, match="--positive"):
            faultcast.evaluate(model, own)
        metrics = faultcast.evaluate(model, own, roles=RoleOptions(positive=positive)).metrics
        assert (metrics["rows"], metrics["defective"]) == (200, defective.sum())
    with pytest.raises(InputError, match="write 0 there"):
        faultcast.evaluate(model, table.assign(bugs=np.where(defective, 2, np.nan)))
