import numpy as np
import pytest
from pytest import approx
from scipy import stats

from faultcast import InputError
from faultcast.reliability.growth import Costs, History, Target, read_history
from faultcast.reliability.growth.forecast.posterior import ModelDraws, PosteriorDraws
from faultcast.reliability.growth.models.nhpp import DELAYED_S, GOEL_OKUMOTO, two_fault_types
from faultcast.reliability.growth.release.costs import cost_curve
from faultcast.reliability.growth.release.sufficiency import sufficiency_of
from faultcast.reliability.growth.release.targets import prospect_of
from faultcast.reliability.growth.trend import dispersion, laplace, trend_of
from histories import BELL, NTDS, equal_faults, steady
from support import shared


def certain(curve, total, *values, now=1.0, dispersion=1.0):
    """One known curve, with its coordinates given for a span of `now`."""
    strand = ModelDraws(curve, [np.array([[value]]) for value in values], np.log([[total]]))
    return PosteriorDraws((strand,), now, dispersion)


# Yamada's two fault types: a = 3266.4, b = (0.1467, 0.0953), seen from month 1.
yamada = certain(two_fault_types(0.9), 3266.4, 0.9 * 0.1467 + 0.1 * 0.0953, 0.0953 / 0.1467)


@pytest.mark.parametrize(
    ("test", "months"),
    [
        (10, [27.4, 37.9, 44.3, 58.3, 64.4]),
        (20, [22.3, 32.6, 38.8, 52.4, 58.4]),
        (30, [19.4, 29.6, 35.7, 49.1, 54.9]),
        (100, [10.8, 20.7, 26.6, 39.5, 45.0]),
    ],
)
def test_the_corrected_table_of_cheapest_release_times(test, months):
    costs = [Costs(test=test, fix=1, field=field, lifetime=100) for field in (2, 5, 10, 50, 100)]
    found = [1 + cost_curve(yamada.expected, own, None, 99).best_time for own in costs]
    assert found == approx(months, abs=0.06)


@pytest.mark.parametrize(
    ("reliability", "months"),
    [
        (0.5, [13.37, 24.99, 30.10, 42.26, 47.56, 52.80]),
        (0.7, [18.13, 29.91, 35.12, 47.58, 53.05, 58.46]),
        (0.9, [27.03, 39.20, 44.64, 57.75, 63.55, 69.31]),
    ],
)
def test_the_corrected_table_of_times_to_a_reliability(reliability, months):
    targets = [Target(reliability=reliability, mission=x) for x in (0.01, 0.05, 0.1, 0.5, 1, 2)]
    assert [1 + prospect_of(own, yamada).sure_time for own in targets] == approx(months, abs=0.08)


def test_costs_with_risk_and_a_warranty_agree_with_brute_force():
    costs = Costs(test=25, fix=20, field=500, risk=7000, warranty=8)
    curve = cost_curve(certain(GOEL_OKUMOTO, 142, 0.125).expected, costs, 1, 250)
    times = np.arange(1, 250, 0.001)

    def mean(time):
        return -142 * np.expm1(-0.125 * time)

    whole = 25 * times + 20 * mean(times) + 500 * (mean(times + 8) - mean(times))
    whole += 7000 * (1 - np.exp(mean(times) - mean(times + 1)))
    assert 1 + curve.best_time == approx(times[whole.argmin()], abs=0.05)
    assert curve.saving == approx(whole[0] - whole.min())


def test_dear_testing_makes_now_the_cheapest_time():
    assert cost_curve(yamada.expected, Costs(test=1e4, field=2), None, 99).best_time == 0


def test_answers_from_one_curve_are_its_closed_forms():
    futures, left = certain(GOEL_OKUMOTO, 100, 2.0, now=10), 100 * np.exp(-2)
    assert (futures.left().item(), futures.intensity().item()) == approx((left, 0.2 * left))
    coming = left * (1 - np.exp(-1))
    assert futures.reliability(5).item() == approx(np.exp(-coming))
    counts = futures.counts(futures.expected(5))
    assert [counts.value, counts.low, counts.high] == [
        *stats.poisson(coming).ppf([0.5, 0.05, 0.95])
    ]
    assert futures.wait_for(1).value == approx(-5 * np.log(1 - np.log(2) / left), rel=0.01)
    assert futures.wait_for(14).high == np.inf
    assert Target(faults=15).chance(futures) == approx(stats.poisson(left).cdf(15))


def test_bursts_give_the_negative_binomial_with_that_variance():
    futures = certain(GOEL_OKUMOTO, 100, 2.0, dispersion=4)
    assert futures.at_most(9, np.array(12.0)) == approx(stats.nbinom(12 / 3, 1 / 4).cdf(9))


def test_a_low_intensity_before_the_peak_is_not_the_time_to_the_target():
    futures = certain(DELAYED_S, 100, 0.05)
    after = prospect_of(Target(intensity=0.3), futures).sure_time
    assert futures.intensity().item() < 0.3
    assert after > 20 and futures.intensity(after).item() == approx(0.3, rel=0.01)


def test_laplace_factors_are_the_textbook_ones():
    counts, number = np.array(BELL), np.arange(25)
    grouped = (number @ counts - 12 * 136) / np.sqrt((25**2 - 1) / 12 * 136)
    assert laplace(History.from_counts(BELL)) == approx(grouped)
    times = np.cumsum(NTDS)
    assert laplace(History.from_gaps(NTDS)) == approx((times[:-1].mean() - 125) / 250 * 300**0.5)
    assert laplace(History.from_gaps(NTDS, 50)) == approx((times.mean() - 150) / 300 * 312**0.5)


def test_a_steady_rate_seldom_passes_for_growth_even_in_bursts():
    assert np.mean([trend_of(steady(seed=seed)).growth for seed in range(200)]) < 0.07
    bursts = [5 * np.random.default_rng(seed).poisson(2, 40) for seed in range(200)]
    assert np.mean([trend_of(History.from_counts(own)).growth for own in bursts]) < 0.1
    assert np.mean([dispersion(History.from_counts(own)) for own in bursts]) == approx(5, rel=0.15)


def test_a_peak_that_is_past_is_growth_and_a_relapse_is_not():
    assert trend_of(History.from_counts([0, 1, 2, 4, 8, 12, 18, 25, 20, 14, 9, 6, 3, 1])).growth
    relapse = trend_of(History.from_counts([60, 45, 33, 22, 14, 8, 4, 2, 1, 2, 5, 9, 14, 20]))
    assert not relapse.growth and "on the rise again" in relapse.text


@pytest.mark.parametrize(
    ("file", "until", "total", "refined"),
    [
        ("space", 300, 33.00, 34.3),
        ("space", 600, 34.13, 34.7),
        ("space", 900, 34.60, 35.0),  # The mean run has found 34.60 by then, and the curve is flat.
        ("space", 1200, 34.88, 35.1),
        ("sesd", 600, 24.75, 24.9),
        ("sesd", 1200, 24.90, 24.9),
    ],
)
def test_recomputed_refined_totals(file, until, total, refined):
    own = sufficiency_of(read_history(shared(f"failures/{file}.csv")).until(until), 50)
    assert own.windows[-1].total == approx(total, abs=0.01)
    assert own.refined_total == approx(refined, abs=0.1)


def test_an_index_stuck_on_its_edge_never_proves_sufficiency():
    own = sufficiency_of(History.from_counts(BELL + [0] * 75))
    assert (own.outcome, own.windows[-1].index) == ("inconclusive", 0)


def test_a_settled_index_suffices_only_with_the_target_met():
    times = np.sort(np.random.default_rng(0).gamma(2.2, 5, 500))
    history = History.from_times(times, 100)
    outcomes = [sufficiency_of(history).given(met).outcome for met in (True, False, None)]
    assert outcomes == ["sufficient", "insufficient", "inconclusive"]
    assert sufficiency_of(equal_faults(100, 1)).outcome == "insufficient"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Target(reliability=0.9), "needs --mission"),
        (lambda: Target(reliability=95, mission=1), "between 0 and 1"),
        (lambda: Target(faults=np.nan), "0 or more"),
        (lambda: Target(confidence=90), "--confidence"),
        (lambda: Costs(test=1, field=-1), "--field-cost"),
        (lambda: Costs(test=1, lifetime=5, warranty=5), "not both"),
    ],
)
def test_impossible_settings_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
