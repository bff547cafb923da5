"""What `--model` and `--require-sufficiency` may and may not call a release."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from faultcast import InputError
from faultcast.reliability.growth import (
    GrowthOptions,
    History,
    Prior,
    Target,
    analyse,
    assess,
    read_history,
    summary,
)
from faultcast.reliability.growth.assumptions import Assumption
from faultcast.reliability.growth.forecast import neural, sampling
from faultcast.reliability.growth.release.judgement import verdict_alone
from faultcast.report.growth.overview import overview_of
from histories import BELL, equal_faults, steady
from tracker_exports import tracker_export

bell = History.from_counts(BELL)
settled = History.from_times(np.sort(np.random.default_rng(0).gamma(2.2, 5, 500)), 100)
five = History.from_gaps([1, 2, 5, 20, 80], tail=300)
slow = History.from_counts(np.diff(100 * np.arange(21) ** 0.3))


def verdict(history, model, **target):
    return verdict_alone(history, Target(**target), GrowthOptions(model=model))


@pytest.mark.parametrize(
    ("history", "model", "target", "cause"),
    [
        (bell, "goel-okumoto", {"intensity": 3}, "target_met"),
        (bell, "rbf", {"intensity": 9}, "target_met"),
        (equal_faults(200, 6), "jelinski-moranda", {"intensity": 1}, "target_met"),
        # The default forecast would release these two.
        (bell, "rbf", {"intensity": 3}, "target_not_met"),
        (bell, "delayed-s-shaped", {"intensity": 3}, "poor_fit"),
        # Each model's own probability would release these.
        (bell, "goel-okumoto", {"faults": 20}, "models_disagree"),
        (bell, "goel-okumoto", {"reliability": 0.25, "mission": 1}, "models_disagree"),
        (five, "jelinski-moranda", {"intensity": 1}, "poor_fit"),
        (slow, "gamma", {"intensity": 100}, "no_estimate"),
        (bell, "musa-okumoto", {"faults": 10_000}, "no_estimate"),
        (bell, "elman", {"faults": 10_000, "intensity": 100}, "no_estimate"),
        (bell, "jelinski-moranda", {"intensity": 100}, "no_estimate"),
        # The default verdict's own conditions.
        (steady(), "rbf", {"intensity": 100}, "no_growth"),
        (bell, "goel-okumoto", {"faults": 1}, "unsupportable_target"),
        (History.from_counts([60, 20, 6, 2]), "goel-okumoto", {"intensity": 50}, "short_history"),
        (History.from_times([1, 2, 3], 900), "goel-okumoto", {"faults": 9}, "too_few_failures"),
        (read_history(tracker_export()), "goel-okumoto", {"intensity": 9}, "open_blockers"),
    ],
)
def test_the_cause_of_a_model_s_verdict(history, model, target, cause):
    found = verdict(history, model, **target)
    assert (found.cause, found.outcome == "release") == (cause, cause == "target_met")


@pytest.mark.parametrize("seed", range(4))
def test_no_model_releases_what_the_default_forecast_would_not(seed):
    generator = np.random.default_rng(seed)
    size = generator.integers(6, 20)
    history = History.from_counts(generator.poisson(30 * 0.7 ** np.arange(size) + 0.3))
    for model in ("goel-okumoto", "delayed-s-shaped", "grouped-jelinski-moranda"):
        rate = float(np.exp(generator.uniform(-1, 2.5)))
        if verdict(history, model, intensity=rate).outcome == "release":
            assert verdict(history, None, intensity=rate).outcome == "release"


def test_a_release_must_hold_for_the_model_under_each_guess():
    other = History.from_counts([2, 9, 25, 40, 30, 14, 5, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0])
    doubted = replace(bell, assumptions=(Assumption("order", "a", "b", "Say.", other),))
    assert verdict(doubted, None, intensity=3).outcome == "release"
    found = verdict(doubted, "goel-okumoto", intensity=3)
    assert found.cause == "assumption" and "does not fit" in found.reason


def test_sampling_that_did_not_converge_earns_no_release(monkeypatch):
    monkeypatch.setattr(sampling.WeightedDraws, "has_converged", False)
    assert "did not converge" in verdict(bell, "goel-okumoto", intensity=9).reason


def test_a_network_that_diverges_gives_no_answer(monkeypatch):
    monkeypatch.setattr(neural, "_LEARNING_RATE", 50.0)
    with pytest.raises(InputError, match="its training diverged"):
        assess(bell, model="elman", activation="linear", epochs=5, target_intensity=100)


def test_the_answer_holds_the_model_s_figures_and_its_back_test():
    result = summary(assess(bell, model="goel-okumoto", target_intensity=3))
    assert result["verdict"] == "release"
    assert result["faults_left"]["value"] == approx(142.315 - 136, abs=1e-3)
    assert result["intensity"]["value"] == approx(6.315 * 0.1246, rel=1e-3)
    tried, trials = result["model"]["backtest"], result["backtest"]["trials"]
    errors = [
        np.log1p(own["forecasts"]["goel-okumoto"]) - np.log1p(own["actual"]) for own in trials
    ]
    assert tried["error"] == approx(np.abs(errors).mean())
    assert tried["error"] > tried["default_error"] + 0.2
    assert result["warnings"] == [
        "In the back-test, goel-okumoto did clearly worse than the default forecast."
    ]


def test_open_blockers_do_not_hide_an_objection_behind_a_ready_trend():
    history = read_history(tracker_export())
    result = assess(history, target_intensity="7/week", require_sufficiency=True)
    assert result.verdict.cause == "open_blockers" and result.prospect.chance > 0.9
    assert "would allow a release" not in overview_of(result).when


@pytest.mark.parametrize(
    ("history", "outcome", "cause"),
    [
        (settled, "release", "target_met"),
        (bell, "keep testing", "insufficient_testing"),
        (History.from_counts(BELL + [0] * 75), "inconclusive", "unknown_sufficiency"),
    ],
)
def test_sufficiency_is_a_condition_only_when_it_is_required(history, outcome, cause):
    assert verdict(history, None, intensity=3).outcome == "release"
    found = verdict(history, None, intensity=3, require_sufficiency=True)
    assert (found.outcome, found.cause) == (outcome, cause)


def test_each_group_has_its_own_index_sufficiency_and_verdict():
    ends = np.arange(1.0, 101)
    counts = {
        "settled": np.histogram(settled.times, np.append(0, ends))[0],
        "steady": steady(1, 100).counts,
        "empty": np.zeros(100),
    }
    groups = {name: History.from_counts(own) for name, own in counts.items()}
    whole = replace(History.from_counts(sum(counts.values())), groups=groups)
    asked = {"target_intensity": 3, "require_sufficiency": True, "model": "complexity-index"}
    first, second, third = summary(assess(whole, **asked))["groups"]
    assert (first["verdict"], first["sufficiency"]["outcome"]) == ("release", "sufficient")
    assert first["sufficiency"]["index"] == approx(
        stats.gamma.fit(settled.times, floc=0)[0] - 1, 0.05
    )
    assert first["sufficiency"]["class"] == "medium"
    assert (second["verdict"], second["sufficiency"]["outcome"]) == ("keep testing", "insufficient")
    assert (third["verdict"], third["sufficiency"]["index"]) == ("inconclusive", None)
    windows = first["sufficiency"]["windows"][-4:]
    slopes = np.diff([own["index"] for own in windows]) / 5
    assert [own["slope"] for own in windows[1:]] == approx(slopes)


def test_fewer_intervals_change_the_fits_and_hide_nothing_from_the_verdict():
    rising_again = History.from_counts([*BELL, 4, 8, 10, 12, 14])
    result = assess(rising_again, intervals="3", model="goel-okumoto", target_intensity=100)
    assert (result.intervals, result.verdict.cause) == (3, "no_growth")
    first, second, third = np.reshape(rising_again.counts, (3, 10)).sum(1)
    excess = first - third
    # With three equal intervals, the ratio of neighbours' means solves a quadratic.
    total = first + second + third
    ratio = max(np.roots([total + excess, excess, excess - total]))
    assert np.exp(-10 * result.model.fit.parameters["b"]) == approx(ratio, rel=1e-4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"model": "goel-okumot"}, "Did you mean 'goel-okumoto'"),
        ({"model": ""}, "no growth model"),
        ({"model": "hyperexponential"}, "--model jelinski-moranda"),
        ({"model": "littlewood"}, "needs the time of each failure"),
        ({"model": "schneidewind-pooled"}, "needs --pool-first"),
        ({"model": "elman", "activation": "gaussian"}, "tanh, linear, sine"),
        ({"model": "rbf-gaussian", "activation": "mexican-hat"}, "takes the --activation gaussian"),
        ({"activation": "tanh"}, "needs --model rbf or --model elman"),
        ({"model": "weibull", "epochs": 5}, "--epochs needs --model rbf"),
        ({"model": "rbf", "epochs": 0}, "--epochs must be from 1 to 10,000"),
        ({"model": "rbf", "training_error": float("nan")}, "--training-error must be between"),
        ({"model": "rbf", "validation": 145}, "--validation must be from 1 to 139"),
        ({"model": "rbf", "intervals": "published"}, "With 10 intervals, a network's --window"),
        ({"intervals": 2}, "--intervals must be from 3"),
        ({"intervals": "2.5"}, "a whole number, or the word published"),
        ({"intervals": 26}, "cannot split an interval"),
        ({"require_sufficiency": True}, "needs a target"),
        ({"target_faults": 9, "confidence": 0.999}, "--confidence must be from 0.5 to 0.995"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        assess(bell, **settings)


def test_a_prior_is_not_dropped_in_silence():
    with pytest.raises(InputError, match="cannot take --scores"):
        analyse(bell, prior=Prior(150), options=GrowthOptions(model="goel-okumoto"))
