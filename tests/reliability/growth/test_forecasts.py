import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from faultcast import InputError
from faultcast.reliability.faults import Range
from faultcast.reliability.growth import (
    Costs,
    History,
    HistoryOptions,
    Prior,
    Target,
    analyse,
    read_history,
    read_prior,
    summary,
)
from faultcast.reliability.growth.cautions import contradiction
from faultcast.reliability.growth.forecast import model_averaging
from faultcast.reliability.growth.forecast.backtest import Backtest, Trial, backtest, log_error
from faultcast.reliability.growth.forecast.combination import combined_draws
from faultcast.reliability.growth.forecast.drift import MEMORIES, Drift
from faultcast.reliability.growth.forecast.model_averaging import futures_of
from faultcast.reliability.growth.forecast.neural import NETWORKS, NetworkSettings, network_forecast
from faultcast.reliability.growth.models.nhpp import GOEL_OKUMOTO
from faultcast.reliability.growth.release.judgement import verdict_alone
from faultcast.tables.writing import to_json
from histories import BELL, equal_faults, steady
from support import shared


def left(history, prior=None):
    futures = futures_of(history, prior)
    return futures.counts(futures.left())


def test_with_no_drift_the_filter_is_the_multinomial_likelihood():
    counts, generator = np.array([0.0, 4, 7, 0, 2]), np.random.default_rng(0)
    shares = generator.dirichlet(np.ones(5), 6)
    log_likelihoods = Drift(counts, np.full(5, 0.2)).evaluate(shares, generator)[0][
        np.inf == MEMORIES
    ][0]
    peer = stats.multinomial.logpmf(counts, 13, shares)
    assert log_likelihoods - log_likelihoods[0] == approx(peer - peer[0])


def test_sampling_one_curve_gives_the_posterior_that_quadrature_gives(monkeypatch):
    monkeypatch.setattr(model_averaging, "CURVES", (GOEL_OKUMOTO,))
    counts = np.array([20.0, 15, 12, 8, 7, 5, 4, 3])
    normals = np.linspace(-6, 3, 4001)
    decays = GOEL_OKUMOTO.coordinates[0].prior(normals)
    shares = -np.diff(np.exp(-np.outer(decays, np.arange(9) / 8))) / -np.expm1(-decays[:, None])
    log_likelihoods = Drift(counts, np.full(8, 1 / 8)).evaluate(shares, np.random.default_rng(0))[0]
    weights = np.exp(log_likelihoods - log_likelihoods.max()).sum(0) * stats.norm.pdf(normals)
    exact = np.interp([0.25, 0.5, 0.75], np.cumsum(weights) / weights.sum(), decays)
    (strand,) = futures_of(History.from_counts(counts)).strands
    assert np.quantile(strand.values[0], [0.25, 0.5, 0.75]) == approx(exact, rel=0.08)


def test_ranges_cover_what_simulated_testing_goes_on_to_find():
    covered, faults_covered = [], []
    for seed in range(40):
        whole = equal_faults(150, 2.4, seed, span=120)
        known = whole.until(100)
        futures = futures_of(known)
        coming, rest = futures.counts(futures.expected(20)), futures.counts(futures.left())
        covered.append(coming.low <= whole.failures - known.failures <= coming.high)
        faults_covered.append(rest.low <= 150 - known.failures <= rest.high)
    assert min(np.mean(covered), np.mean(faults_covered)) >= 0.85


def test_a_steady_rate_is_forecast_to_go_on_and_gets_no_count_or_release():
    result = analyse(steady(seed=3), target=Target(faults=1e6), costs=Costs(test=1, field=9))
    assert result.forecast.failures.value == approx(40, rel=0.25)
    assert (result.answers.faults_left, result.cost) == (None, None)
    assert result.verdict.outcome == "keep testing"


def test_a_rising_rate_has_no_total_by_any_model():
    plain = summary(analyse(History.from_counts([1, 2, 4, 5, 8, 9, 13, 14, 15, 16])))
    assert {model["total_faults"] for model in plain["models"]} == {None}
    assert plain["faults_left"]["reason"] == "there is no reliability growth"


def test_release_needs_a_target_that_is_met():
    finished, halfway = equal_faults(150, 12), equal_faults(150, 1.5)
    assert analyse(finished, target=Target(faults=5)).verdict.outcome == "release"
    assert analyse(finished).verdict.outcome == "inconclusive"
    assert analyse(halfway, target=Target(faults=5)).verdict.outcome == "keep testing"
    few = History.from_times([1, 2, 3], 1000)
    assert analyse(few, target=Target(faults=5)).verdict.outcome == "inconclusive"


def space_verdict(history, faults):
    """The verdict of `analyse`, without the fits and the back-test that it does not rest on."""
    return verdict_alone(history, Target(faults=faults)).outcome


def space_runs(count, tests):
    path = shared("failures/space.csv")  # The program holds 36 faults.
    options = (HistoryOptions(column=f"run{run + 1}", until=tests) for run in range(count))
    return [read_history(path, own) for own in options]


def test_space_runs_with_more_faults_left_than_the_target_are_not_released_at_100_tests():
    unready = [history for history in space_runs(20, 100) if 36 - history.failures > 3]
    assert len(unready) > 15
    assert np.mean([space_verdict(history, 3) == "release" for history in unready]) <= 0.1


def test_a_release_on_space_is_not_wrong_at_the_tightest_target_on_faults():
    wrong = []
    for history in space_runs(12, 600):
        draws = combined_draws(history)
        tightest = draws.quantile(draws.left(), 0.9, draws.rare_faults)
        assert space_verdict(history, tightest) == "release" != space_verdict(history, tightest - 1)
        wrong.append(36 - history.failures > tightest)
    assert np.mean(wrong) <= 0.1


def test_a_right_prior_helps_early_and_a_wrong_one_fades():
    def error(decays, faults):
        histories = [equal_faults(200, decays, seed) for seed in range(8)]
        prior = faults and Prior(faults)
        return np.mean([log_error(own.failures + left(own, prior).value, 200) for own in histories])

    assert error(0.2, 200) < 0.6 * error(0.2, None)
    assert error(2.3, 1000) < 0.3  # 90% of the faults are found.
    assert error(5, 1000) < min(0.1, 0.2 * error(0.2, 1000))


def test_the_prior_covers_only_the_faults_found_after_its_date():
    history = steady(rate=3, seed=1)
    assert left(history, Prior(400, time=40, spread=1.2)).value == approx(400, rel=0.1)
    assert left(history, Prior(400, spread=1.2)).value == approx(400 - history.failures, rel=0.1)


@pytest.mark.parametrize(("time", "seen"), [(40, 0), (35, 25), (45, 0)])
def test_a_prior_with_a_window_speaks_of_that_window_alone(time, seen):
    steady = History.from_counts([5] * 40)
    prior = Prior(seen + 40, time=time, spread=1.1, window=10)
    result = analyse(steady, prior=prior)
    ahead = np.diff(result.futures.expected([max(time - 40, 0), time - 30]))
    alone = np.diff(futures_of(steady).expected([max(time - 40, 0), time - 30]))
    assert abs(np.median(ahead) - 40) < abs(np.median(alone) - 40)
    assert result.answers.faults_left is None  # Neither the history nor the prior knows a total.
    assert "far more" in contradiction(steady, Prior(2, time=10, window=10))
    assert contradiction(steady, Prior(50, time=10, window=10)) is None


def test_scores_bring_their_date_and_window():
    scores = pd.DataFrame({"expected_faults": [1, 2], "as_of": "2024-01-31", "window_days": 14})
    daily = read_history(pd.DataFrame({"created": ["2024-01-01", "2024-01-09", "2024-02-03"]}))
    assert read_prior(scores, daily) == Prior(3, time=31, window=14)
    assert read_prior(scores, daily, at=5, window=np.inf) == Prior(3, time=5)
    assert read_prior(scores.assign(expected_fixes=[0.5, 1]), daily).faults == 1.5
    weekly = read_history(pd.DataFrame({"week": [1, 2, 3], "failures": [9, 4, 2]}))
    assert read_prior(scores, weekly) == Prior(3, window=2)
    with pytest.raises(InputError, match="--scores-window"):
        read_prior(scores, History.from_counts([9, 4, 2]))
    with pytest.raises(InputError, match="row 2, column 'as_of'"):
        read_prior(scores.assign(as_of=["2024-01-31", "2024-02-01"]), daily)


def test_a_prior_that_the_data_contradict_gets_a_warning():
    history = equal_faults(200, 5)
    assert contradiction(history, Prior(220)) is None
    assert "far more" in contradiction(history, Prior(20))
    assert "far fewer" in contradiction(history, Prior(3000))


def test_the_backtest_sees_nothing_after_its_origin():
    bell = History.from_counts(BELL)
    changed = replace(bell, counts=np.append(BELL[:20], [50] * 5))
    one, other = (backtest(own, 5, NetworkSettings(), 0).trials for own in (bell, changed))
    assert [trial.forecasts for trial in one] == [trial.forecasts for trial in other]
    assert (one[-1].origin, one[-1].actual, one[-1].forecasts["naive"]) == (20, 7, 13)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_network_learns_a_cycle_that_no_curve_can_follow(name):
    counts = np.tile([0, 0, 0, 0, 0, 9, 9, 9, 9, 9], 16)
    size = NetworkSettings(window=10, hidden=30)
    quiet = network_forecast(name, History.from_counts(counts[:150]), 4, size)
    busy = network_forecast(name, History.from_counts(counts[5:155]), 4, size)
    assert quiet < 10 and busy > 26


def test_a_network_is_named_the_winner_only_after_a_clear_and_steady_win():
    def earned(elman):
        others = dict.fromkeys([*NETWORKS, "combined", "naive"], 20.0)
        trials = (Trial(0, 1, 10, Range(20, 5, 30), others | {"elman": own}) for own in elman)
        return Backtest(tuple(trials)).earned

    assert earned([11] * 5) == "elman"
    assert earned([16] * 5) is earned([10, 10, 10, 10, 21]) is earned([10] * 3) is None


def test_the_same_seed_gives_the_same_result():
    history = History.from_counts(BELL)
    assert summary(analyse(history)) == summary(analyse(history))


counted = st.lists(st.sampled_from([0, 0, 1, 2, 7, 5000]), min_size=2, max_size=12)
gapped = st.lists(st.sampled_from([0, 1e-4, 1, 3, 1e5]), min_size=2, max_size=12)


@settings(max_examples=15)
@given(
    counted.filter(lambda own: sum(own) > 1).map(History.from_counts)
    | gapped.filter(any).map(History.from_gaps)
)
@pytest.mark.filterwarnings("error")
def test_any_history_gives_strict_json_with_ordered_ranges(history):
    result = analyse(history, target=Target(faults=1), costs=Costs(test=1, field=9))
    plain = json.loads(to_json(summary(result)))
    assert (
        0 <= plain["forecast"]["low"] <= plain["forecast"]["failures"] <= plain["forecast"]["high"]
    )
    for model in plain["models"]:
        assert model["total_faults"] is None or model["total_faults"] >= history.failures * 0.999999
        assert (model["aic"] is None) == (model["status"] == "no estimate")
