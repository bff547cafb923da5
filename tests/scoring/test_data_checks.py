"""The summary of the training data, and the columns that it shows to be broken."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy import stats

import faultcast
from faultcast.model.manifest import Manifest
from faultcast.model.summary import quantiles, shares_up_to, square, summarise, summary_of
from faultcast.scoring.data_checks.columns import broken_columns
from faultcast.scoring.data_checks.comparison import distances
from support import SAMPLES, modules, shared


def classes(rows=400, seed=0, scale=1.0):
    """Metrics of the usual shapes: counts, a bounded count, a rare count, a share and a mean."""
    random = np.random.default_rng(seed)
    size = np.log(scale) + random.normal(size=rows)
    methods = 1 + random.poisson(np.exp(1.8 + 0.8 * size))
    loc = np.ceil(np.exp(4.5 + size + 0.3 * random.normal(size=rows)))
    return pd.DataFrame(
        {
            "loc": loc,
            "methods": methods,
            "public": random.binomial(methods, 0.85),
            "calls": random.poisson(np.exp(2.8 + 0.9 * size)),
            "children": random.poisson(2, rows) * (random.random(rows) < 0.2),
            "depth": random.geometric(0.5, rows),
            "cohesion": random.beta(2, 3, rows),
            "churn": random.lognormal(2, 1, rows),
        },
        dtype=float,
    )


def manifest_of(*tables, labelling=None, names=None):
    names = names or [f"app-{number}" for number in range(len(tables))]
    records = [
        SimpleNamespace(name=name, project=name[:3], release=(int(name[4:]),)) for name in names
    ]
    of_row = np.repeat(range(len(tables)), [len(table) for table in tables])
    summary = summary_of(pd.concat(tables).to_numpy(), of_row, records)
    return SimpleNamespace(summary=summary, keys=list(tables[0]), labelling=labelling, unused=())


def kinds(table, manifest):
    found = broken_columns(table[manifest.keys].to_numpy(float), manifest.keys, manifest)
    return {one.column: one.kind for one in found}


@pytest.fixture(scope="module")
def manifest():
    return manifest_of(classes(), classes(seed=1))


def test_the_summary_agrees_with_scipy():
    old, new = classes(2000), classes(seed=1, scale=1.6)
    summary = summarise(old.to_numpy(), "old")
    assert square(summary.correlations) == pytest.approx(stats.spearmanr(old).statistic, abs=0.0051)
    for name, stored in zip(old, summary.metrics, strict=True):
        exact = stats.ks_2samp(old[name], new[name], method="asymp").statistic
        assert exact - 0.03 <= distances(np.sort(new[name]), [stored])[0] <= exact + 1e-9
        assert quantiles(stored, np.array(0.4999)) == pytest.approx(old[name].median(), rel=0.02)


@given(st.lists(st.integers(-5, 400) | st.just(0), min_size=1, max_size=300))
def test_the_stored_distribution_is_within_a_twentieth_of_the_true_one(numbers):
    values = np.array(numbers, dtype=float)
    (stored,) = summarise(values[:, None], None).metrics
    asked = np.arange(-7, 403, 0.5)
    below, through = shares_up_to(stored, asked)
    assert below == pytest.approx((values < asked[:, None]).mean(axis=1), abs=0.0501)
    assert through == pytest.approx((values <= asked[:, None]).mean(axis=1), abs=0.0501)


def test_the_summary_is_small_and_does_not_depend_on_the_order_of_rows():
    table = classes(20_000)
    summary = summarise(table.to_numpy(), None)
    assert summary == summarise(table.sample(frac=1, random_state=0).to_numpy(), None)
    assert max(len(metric.values) for metric in summary.metrics) <= 37


def test_of_many_tables_each_project_keeps_its_latest():
    names = [*(f"app-{number}" for number in range(20)), "lib-1"]
    summary = manifest_of(*(classes(30, seed) for seed in range(21)), names=names).summary
    assert [table.name for table in summary[:4]] == [None, "app-19", "lib-1", "app-18"]
    assert len(summary) == 17


@pytest.mark.parametrize(
    "change",
    [
        lambda table: table["metrics"].pop(),
        lambda table: table["larger"].pop(),
        lambda table: table["metrics"][0]["values"].reverse(),
        lambda table: table["metrics"][0].update(known=0),
        lambda table: table.update(rows=0),
    ],
)
def test_a_summary_that_does_not_add_up_is_refused(model, change):
    fields = json.loads(model.manifest.model_dump_json())
    change(fields["summary"][0])
    with pytest.raises(ValidationError):
        Manifest.model_validate(fields)


@pytest.mark.parametrize("factor", [1e-6, 1e-3, 0.01, 0.1, 10, 60, 100, 1024, 1e300])
def test_a_changed_unit_is_found_in_any_column(manifest, factor):
    table = classes(seed=2)
    for name in table:
        assert kinds(table.assign(**{name: table[name] * factor}), manifest) == {name: "unit"}
    assert kinds(table * factor, manifest) == dict.fromkeys(table, "unit")


@pytest.mark.parametrize("value, kind", [(0, "constant"), (7, "constant"), (np.nan, "missing")])
def test_a_constant_or_empty_column_is_found(manifest, value, kind):
    table = classes(seed=2)
    for name in table:
        assert kinds(table.assign(**{name: value}), manifest) == {name: kind}


def test_any_two_swapped_columns_are_found(manifest):
    table = classes(seed=2)
    for position, first in enumerate(table):
        for second in table.columns[:position]:
            swapped = table.rename(columns={first: second, second: first})
            assert kinds(swapped, manifest) == {first: "swapped", second: "swapped"}


@pytest.mark.parametrize(
    "change, kind",
    [
        (lambda t: t["loc"].mask(t.index % 3 > 0), "missing"),
        (lambda t: t["loc"].mask(t.index % 3 > 0, 0), "constant"),
        (lambda t: t["loc"].mask(t.index % 3 > 0, -1), "negative"),
        (lambda t: (t["loc"] / 1000).round(), "constant"),
        (lambda t: (t["loc"] * 30 + t.index).round(), "unit"),
        (lambda t: stats.zscore(t["loc"]), "negative"),
        (lambda t: np.log(t["loc"]), "unit"),
        (lambda t: t["calls"], "copied"),
        (lambda t: np.roll(t["loc"], 1), "misaligned"),
    ],
)
def test_other_faults_of_an_export_are_found(manifest, change, kind):
    assert kinds(classes(seed=2).assign(loc=change), manifest) == {"loc": kind}


@pytest.mark.parametrize("rows", [1, 2, 8, 29, 30, 99, 100, 300])
def test_no_honest_sample_is_broken_whatever_its_size(manifest, rows):
    for seed in range(2, 8):
        assert not kinds(classes(rows, seed), manifest)
    whole = classes(1500, seed=9).sort_values("loc")
    assert not kinds(whole.head(rows), manifest)
    assert not kinds(whole.tail(rows), manifest)


def test_one_package_may_be_alike_in_a_metric(manifest):
    for depth in (1, 4, 8):
        assert not kinds(classes(25, seed=2).assign(depth=depth, children=0), manifest)


@pytest.mark.parametrize("scale", [0.3, 2, 10])
def test_modules_that_are_all_larger_or_smaller_are_not_broken(manifest, scale):
    assert not kinds(classes(seed=2, scale=scale), manifest)


def test_a_table_is_judged_by_its_own_project_among_several():
    def flat(seed):
        return classes(seed=seed, scale=0.3).assign(depth=1.0, churn=np.nan)

    both = manifest_of(classes(2000), flat(1), names=["app-1", "lib-1"])
    assert not kinds(flat(2), both)
    assert not kinds(pd.concat([flat(2), classes(seed=3)]), both)
    assert kinds(classes(seed=2).assign(depth=1.0), both) == {"depth": "constant"}


def test_a_metric_may_be_counted_as_any_training_project_counts_it():
    other = classes(seed=1, scale=0.2).assign(churn=lambda table: table["churn"] * 20)
    table = classes(seed=2).assign(churn=lambda table: table["churn"] * 20)
    assert kinds(table, manifest_of(classes())) == {"churn": "unit"}
    assert not kinds(table, manifest_of(classes(), other, names=["app-1", "lib-1"]))


def test_a_release_in_which_few_files_changed_is_not_broken():
    def release(seed, changed):
        table = classes(seed=seed)
        added = table["loc"] * np.log1p(table["churn"]) * (table.index % 10 < changed)
        return table.assign(added=added.round(), deleted=(added * table["cohesion"]).round())

    assert not kinds(release(1, changed=2), manifest_of(release(0, changed=10)))


def test_mined_metrics_may_fade_in_a_quiet_year():
    old, new = (classes(seed=s).rename(columns={"churn": "commits30d"}) for s in (0, 1))
    for faded in (new["commits30d"] / 4000, 0.0):
        assert kinds(new.assign(commits30d=faded), manifest_of(old))
        assert not kinds(new.assign(commits30d=faded), manifest_of(old, labelling="{}"))


def test_score_names_a_broken_column_in_a_warning_and_in_every_row(model):
    table = modules(200, 7)
    assert not model.score(table).attrs["notes"]
    scores = model.score(table.assign(loc=table["loc"] / 1000, noise=0))
    (warning,) = [note for note in scores.attrs["notes"] if note.severity == "warning"]
    assert warning.kind == "broken_column"
    assert "'loc' is about" in warning and "'noise' is 0 in every row" in warning
    assert scores["flags"].str.startswith("broken column: loc, noise").all()


def test_a_metric_that_the_user_chose_to_impute_is_not_broken(model):
    scores = model.score(modules(200, 7).drop(columns="noise"), impute_missing=True)
    assert set(scores["flags"]) == {"imputed: noise"}


def test_source_code_is_never_called_broken(tmp_path):
    code = "".join(f"def f{number}():\n    return 1\n" for number in range(120))
    (tmp_path / "alike.py").write_text(code)
    scores = faultcast.score("alike.py")
    assert len(scores) == 120 and not scores["flags"].str.contains("broken").any()


@pytest.mark.parametrize(
    "change, kind",
    [
        (lambda column: column, None),
        (lambda column: column * 3, None),
        (lambda column: column / 1000, "unit"),
        (lambda column: column * 1000, "unit"),
        (lambda column: column * 0, "constant"),
        (lambda column: column.mask(column.index % 4 > 0), "missing"),
    ],
)
def test_a_file_with_no_summary_shows_gross_damage(change, kind):
    manifest = faultcast.load_model(SAMPLES / "model.fcm").manifest
    assert not manifest.summary
    table = modules(200, 7).assign(loc=lambda table: change(table["loc"]))
    assert kinds(table, manifest) == ({"loc": kind} if kind else {})


@pytest.mark.parametrize("project", ["ant", "camel", "ivy", "jedit", "activemq"])
def test_no_public_release_is_broken_by_any_other_of_its_project(project):
    paths = sorted(shared("").glob(f"*/{project}-*.csv"))
    tables = [pd.read_csv(path).filter(regex="^(?!.*[Bb]ug|name|version|File)") for path in paths]
    assert len(tables) >= 2
    for manifest in map(manifest_of, tables):
        assert not any(kinds(table, manifest) for table in tables)
