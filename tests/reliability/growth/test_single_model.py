"""The answers of one model, against closed forms and simulation."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from faultcast import InputError
from faultcast.reliability.growth import GrowthOptions, History, fit, model_names
from faultcast.reliability.growth.estimation.mle import optimum
from faultcast.reliability.growth.forecast import neural
from faultcast.reliability.growth.forecast.estimates import forecast_of
from faultcast.reliability.growth.forecast.neural import NetworkSettings
from faultcast.reliability.growth.forecast.single_model import (
    as_fitted,
    model_forecast,
    network_validation,
    posterior_of,
)
from faultcast.reliability.growth.models.registry import named
from histories import BELL, NTDS, equal_faults

bell, ntds = History.from_counts(BELL), History.from_gaps(NTDS)


def forecast(history, name, **options):
    return model_forecast(history, GrowthOptions(model=name, **options))


def now(best, mission):
    futures = (best.left(), best.intensity(), best.reliability(mission), best.expected(mission))
    return [own.item() for own in futures]


def test_goel_okumoto_answers_from_its_published_parameters():
    left = 142.315 * np.exp(-0.1246 * 25)
    more = left * -np.expm1(-0.1246 * 2)
    expected = [left, 0.1246 * left, np.exp(-more), more]
    assert now(forecast(bell, "goel-okumoto").best, 2) == approx(expected, rel=1e-3)


def test_the_index_model_answers_from_the_gamma_distribution():
    history = History.from_times(np.sort(np.random.default_rng(0).gamma(2.2, 5, 300))[:280])
    a, b, s = fit(history, "complexity-index").parameters.values()
    curve, end = stats.gamma(s + 1, scale=1 / b), history.span
    more = a * (curve.sf(end) - curve.sf(end + 0.5))
    expected = [a * curve.sf(end), a * curve.pdf(end), np.exp(-more), more]
    assert now(forecast(history, "complexity-index").best, 0.5) == approx(expected)


def test_jelinski_moranda_answers_as_a_pure_death_process():
    left, rate = 31.2159 - 26, 0.0068494
    expected = [left, left * rate, np.exp(-left * rate * 40), left * -np.expm1(-rate * 40)]
    assert now(forecast(ntds, "jelinski-moranda").best, 40) == approx(expected, rel=1e-3)


def test_littlewood_answers_from_the_pareto_time_of_each_fault():
    history = History.from_times(np.sort(10 * np.random.default_rng(0).pareto(1.5, 300))[:280])
    total, alpha, beta = fit(history, "littlewood").parameters.values()
    left, each = total - 280, stats.lomax(alpha, scale=beta + history.span)
    expected = [left, left * each.pdf(0), each.sf(9) ** left, left * each.cdf(9)]
    assert now(forecast(history, "littlewood").best, 9) == approx(expected, rel=1e-3)


def test_schick_wolverton_s_intensity_is_not_the_zero_of_the_moment_after_a_failure():
    rates = 0.01 * (60 - np.arange(45))
    history = History.from_gaps(np.random.default_rng(0).rayleigh(rates**-0.5))
    own, best = fit(history, "schick-wolverton"), forecast(history, "schick-wolverton").best
    gap = stats.rayleigh(scale=(own.parameters["rate"] * (own.parameters["N"] - 45)) ** -0.5)
    assert own.intensity == 0
    assert now(best, 2)[1:3] == approx([1 / gap.mean(), gap.sf(2)])
    assert best.wait_for(1).value == approx(gap.median(), rel=0.01)


def test_the_geometric_model_s_forecast_is_near_the_mean_of_its_simulated_futures():
    first, ratio = fit(ntds, "moranda-geometric").parameters.values()
    rates = first * ratio ** np.arange(26, 90)
    times = np.random.default_rng(0).exponential(1 / rates, (4000, len(rates))).cumsum(1)
    expected = forecast(ntds, "moranda-geometric").best.expected(250).item()
    assert expected == approx((times < 250).sum(1).mean(), rel=0.03)


def test_the_ranges_hold_the_truth_nine_times_in_ten_when_the_model_is_right():
    held = []
    for seed in range(60):
        history = equal_faults(150, 2.5, seed)
        draws, has_converged = posterior_of(optimum(named("goel-okumoto"), history).likelihood)
        low, high = np.quantile(draws.intensity(), [0.05, 0.95])
        held.append(has_converged and low <= 150 * 0.025 * np.exp(-2.5) <= high)
    assert 0.8 <= np.mean(held) < 1


@pytest.mark.parametrize("name", model_names())
def test_every_model_gives_a_sound_future(name):
    needs_times = name.startswith(("jelinski", "schick", "moranda", "littlewood"))
    history = equal_faults(80, 2) if needs_times else bell
    own = forecast(history, name, drop_first=2, pool_first=2, window=4, hidden=4)
    after = history.span * np.array([0, 0.01, 0.2, 3, 300])
    expected = own.draws.expected(after)
    assert np.isfinite(expected).all() and (expected[:, 0] == 0).all()
    assert (np.diff(expected) >= -1e-9 * expected[:, 1:]).all()
    assert (own.draws.intensity(after) >= 0).all()
    assert ((chance := own.draws.reliability(1.0, after)) >= 0).all() and (chance <= 1).all()
    assert own.has_total == (own.draws.left().min() < 1e12)
    assert len(own.past_forecasts) == 5


@pytest.mark.filterwarnings("error")
def test_a_failure_at_time_zero_is_fitted_or_points_to_intervals():
    history = History.from_times([0, 0, 1, 1, 1, 2, 5, 5, 9, 30], 100)
    assert forecast(history, "goel-okumoto").best
    with pytest.raises(InputError, match="Try counts, with --intervals"):
        forecast(history, "complexity-index")
    assert forecast(history, "complexity-index", intervals=50).best


@pytest.mark.parametrize("name", ["weibull", "grouped-jelinski-moranda", "rbf"])
def test_a_model_s_back_test_sees_nothing_after_its_origins(name):
    changed = replace(bell, counts=np.append(BELL[:20], [50] * 5))
    assert forecast(bell, name).past_forecasts == forecast(changed, name).past_forecasts


@pytest.mark.parametrize(("failures", "intervals"), [(136, 10), (100, 10), (99, 9), (1000, 15)])
def test_the_published_rule_gives_five_intervals_for_each_factor_of_ten(failures, intervals):
    history = History.from_times(np.arange(1, failures + 1) ** 2)
    fitted = as_fitted(history, GrowthOptions(intervals="published"))
    assert fitted.times == approx(np.linspace(0, history.span, intervals + 1)[1:])
    assert fitted.failures == failures


def test_joined_intervals_keep_their_failures_and_their_fixes():
    history = replace(bell, fixed=np.floor(bell.counts / 2))
    fitted = as_fitted(history, GrowthOptions(intervals=5))
    assert fitted.counts.tolist() == np.reshape(BELL, (5, 5)).sum(1).tolist()
    assert fitted.fixed.tolist() == history.fixed.reshape(5, 5).sum(1).tolist()


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("rbf", [{"activation": "gaussian"}, {"epochs": 20}, {"window": 5}, {"intervals": 60}]),
        ("elman", [{"activation": "sine"}, {"activation": "linear"}, {"epochs": 6}, {"hidden": 3}]),
    ],
)
def test_each_of_a_network_s_options_changes_its_forecast(name, changes):
    usual = {"intervals": 25, "epochs": 12 if name == "elman" else None}
    owns = [forecast(bell, name, **usual | change) for change in ({}, *changes)]
    assert len({round(own.best.expected(5).item(), 6) for own in owns}) == len(owns)


@pytest.mark.parametrize("activation", neural.ACTIVATIONS)
def test_an_activation_s_derivative_is_its_slope(activation):
    function, slope = neural.ACTIVATIONS[activation]
    points = np.linspace(-3, 3, 13)
    assert slope(points) == approx((function(points + 1e-6) - function(points)) / 1e-6, abs=1e-5)


@pytest.mark.parametrize("name", ["rbf-gaussian", "elman"])
def test_training_stops_at_the_first_epoch_that_reaches_the_error(name):
    def training(**settings):
        counts = np.tile([0.0, 0, 0, 9, 9, 9], 10)
        return neural.continued(name, counts, 1, NetworkSettings(6, 12, **settings), 0)[1]

    stopped = training(training_error=0.1)
    assert 1 < stopped.epochs < neural.PUBLISHED_EPOCHS
    assert stopped.error <= 0.1 < training(epochs=stopped.epochs - 1).error


def test_validation_scores_the_held_out_cumulative_failures():
    history = History.from_counts([4] * 100 + [6] * 50)
    found = network_validation(history, GrowthOptions(model="rbf"))
    shortfall = np.mean((2 * np.arange(1, 51)) ** 2)
    assert found.intervals == 50
    assert (found.r_squared, found.mse, found.naive_mse) == approx((1, shortfall, shortfall))


def test_a_network_s_range_is_as_wide_as_its_past_errors():
    def width(counts):
        found = forecast(History.from_counts(counts), "rbf").draws.intensity()
        return np.quantile(found, 0.95) / np.median(found)

    assert 1.5 < width([40] * 30) < 2.5 < 5 < width(np.repeat([40, 2, 90, 3, 70, 40], 5))


def test_the_range_of_a_tiny_forecast_is_in_whole_failures():
    history = History.from_counts([40, 20, 5, 1, *[0] * 12])
    model = forecast(history, "goel-okumoto")
    failures = forecast_of(history, model.draws, 3, model.best).failures
    assert (failures.low, failures.high) == (0, 1) and 0 < failures.value < 0.01
