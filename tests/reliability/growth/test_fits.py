from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from faultcast import InputError
from faultcast.reliability.growth import History, HistoryOptions, fit, read_history
from faultcast.reliability.growth.estimation.fit_details import complexity_class
from faultcast.reliability.growth.estimation.fit_result import (
    CURVE,
    FIX_BY_FIX,
    fit_all,
    schneidewind,
)
from faultcast.reliability.growth.models import registry
from faultcast.reliability.growth.models.nhpp import Curve
from histories import BELL, NTDS, equal_faults, steady
from support import shared

ntds, bell = History.from_gaps(NTDS), History.from_counts(BELL)


def truncated(whole):
    return lambda t: (whole.cdf(t) - whole.cdf(0)) / whole.sf(0)


def in_log(family):
    return lambda p: lambda t: family(p["location"], p["scale"]).cdf(np.log(t))


def cut(family):
    return lambda p: truncated(family(p["location"], p["scale"]))


# Each curve from its reported parameters, by SciPy's distributions or its published formula.
SHARES = {
    "goel-okumoto": lambda p: stats.expon(scale=1 / p["b"]).cdf,
    "complexity-index": lambda p: stats.gamma(p["s"] + 1, scale=1 / p["b"]).cdf,
    "delayed-s-shaped": lambda p: stats.gamma(2, scale=1 / p["b"]).cdf,
    "inflection-s-shaped": lambda p: (
        lambda t: (1 - np.exp(-p["b"] * t)) / (1 + p["c"] * np.exp(-p["b"] * t))
    ),
    "weibull": lambda p: stats.weibull_min(p["shape"], scale=p["scale"]).cdf,
    "two-fault-types": lambda p: (
        lambda t: 1 - 0.9 * np.exp(-p["b1"] * t) - 0.1 * np.exp(-p["b2"] * t)
    ),
    "musa-okumoto": lambda p: lambda t: np.log1p(p["b"] * t),
    "gamma": lambda p: stats.gamma(p["shape"], scale=1 / p["b"]).cdf,
    "pareto": lambda p: stats.lomax(p["shape"], scale=p["scale"]).cdf,
    "truncated-normal": cut(stats.norm),
    "log-normal": in_log(stats.norm),
    "truncated-logistic": cut(stats.logistic),
    "log-logistic": in_log(stats.logistic),
    "truncated-extreme-value-max": cut(stats.gumbel_r),
    "log-extreme-value-max": in_log(stats.gumbel_r),
    "truncated-extreme-value-min": cut(stats.gumbel_l),
}


def test_every_curve_has_an_oracle_here():
    assert set(SHARES) == {n for n, m in registry.models().items() if isinstance(m, Curve)}


@pytest.mark.parametrize(("name", "exact"), list(product(SHARES, (False, True))))
def test_a_curve_reports_the_likelihood_of_its_parameters_and_none_nearby_is_higher(name, exact):
    generator = np.random.default_rng(1)
    if name in ("pareto", "two-fault-types", "musa-okumoto"):
        times = 20 * generator.pareto(1.5, 400)
    else:
        times = generator.gamma(2.5, 15, 400)
    times = np.sort(times[times < 100])
    ends = np.append(np.arange(4.0, 60, 4), [70, 85, 100])
    counts = np.histogram(times, np.append(0, ends))[0]
    own = fit(History.from_times(times, 100) if exact else History.from_counts(counts, ends), name)

    def height(values):
        parameters = dict(zip(own.parameters, values, strict=True))
        share, a = SHARES[name](parameters), parameters["a"]
        if exact:
            slopes = (share(times * (1 + 1e-5)) - share(times * (1 - 1e-5))) / (2e-5 * times)
            return np.log(a * slopes).sum() - a * share(100.0)
        return stats.poisson.logpmf(counts, a * np.diff(share(ends), prepend=0)).sum()

    values = np.array(list(own.parameters.values()))
    assert own.status == "ok"
    assert own.log_likelihood == approx(height(values), abs=1e-3)
    assert own.aic == approx(2 * len(values) - 2 * own.log_likelihood)
    for nudge in product((0.99, 1, 1.01), repeat=len(values)):
        assert height(values * nudge) < own.log_likelihood + 1e-3


@pytest.mark.parametrize(
    ("history", "name", "parameters", "log_likelihood"),
    [
        (bell, "goel-okumoto", {"a": 142.315, "b": 0.12460}, -57.219),
        (bell.until(16), "goel-okumoto", {"a": 138.378, "b": 0.13338}, None),
        (bell, "delayed-s-shaped", {"a": 136.922, "b": 0.28367}, -94.604),
        (bell, "gamma", {"a": 155.76, "b": 0.05684, "shape": 1 - 0.3679}, -51.996),
        (ntds, "goel-okumoto", {"a": 33.994, "b": 0.0057902}, -82.690),
        (ntds, "delayed-s-shaped", {"a": 27.492, "b": 0.018579}, None),
        (ntds, "jelinski-moranda", {"N": 31.2159, "rate": 0.0068494}, None),
        (ntds, "moranda-geometric", {"D": 0.20161, "K": 0.95481}, None),
        (ntds, "schick-wolverton", {"N": 26, "rate": 0.001115}, None),
        (
            History.from_gaps([10, 15, 50, 200, 800]),
            "jelinski-moranda",
            {"N": 5, "rate": 0.0034247},
            None,
        ),
        (
            History.from_counts(
                [1, 2, 2, 1, 3, 1, 1, 2, 1, 1], np.cumsum([4, 6, 2, 1, 2, 1, 2, 1, 7, 5])
            ),
            "grouped-jelinski-moranda",
            {"N": 31.156, "rate": 0.020385},
            None,
        ),
        (
            History.from_counts(
                [1, 1, 2, 1, 2, 1, 1, 1, 1, 1], np.cumsum([3, 6, 8, 1, 5, 1, 7, 2, 8, 5])
            ),
            "grouped-jelinski-moranda",
            {"N": 32.282, "rate": 0.009853},
            None,
        ),
    ],
)
def test_recomputed_published_examples(history, name, parameters, log_likelihood):
    own = fit(history, name)
    assert own.parameters == approx(parameters, rel=3e-4)
    assert log_likelihood is None or own.log_likelihood == approx(log_likelihood, abs=1e-3)


@pytest.mark.parametrize(
    ("file", "name", "parameters", "log_likelihood"),
    [
        ("model_data.csv", "goel-okumoto", {"a": 142.880914, "b": 3.4203784e-5}, -974.8065),
        ("model_data.csv", "jelinski-moranda", {"N": 141.902892, "rate": 3.4966516e-5}, None),
        ("musa/sys1.csv", "goel-okumoto", {"a": 141.9331, "b": 3.480839e-5}, -975.3637),
        ("tohma.csv", "goel-okumoto", {}, -359.8777),
        ("tohma.csv", "gamma", {}, -319.5695),
        ("tohma.csv", "weibull", {}, -316.2599),
        ("space.csv", "goel-okumoto", {"a": 34.875, "b": 0.01335}, -38.972),
        ("space.csv", "gamma", {"a": 34.879, "shape": 1 - 0.5546}, -32.138),
        ("sesd.csv", "goel-okumoto", {"a": 24.9, "b": 0.02375}, -25.698),
        ("sesd.csv", "delayed-s-shaped", {"a": 24.9, "b": 0.04681}, None),
        ("sesd.csv", "gamma", {"a": 24.9, "shape": 1 - 0.5236}, -22.174),
    ],
)
def test_reference_fits_of_sfrat_rsrat_and_the_thesis(file, name, parameters, log_likelihood):
    own = fit(read_history(shared(f"failures/{file}")), name)
    closeness = 4e-4 if file[0] == "s" else 2e-6
    assert {key: own.parameters[key] for key in parameters} == approx(parameters, rel=closeness)
    assert log_likelihood is None or own.log_likelihood == approx(log_likelihood, abs=1e-3)


def test_the_index_rests_on_zero_in_every_space_run():
    for run in range(1, 41, 3):
        history = read_history(shared("failures/space.csv"), HistoryOptions(column=f"run{run}"))
        own = fit(history, "complexity-index")
        assert (own.status, own.parameters["s"]) == ("boundary", 0)


def test_jelinski_moranda_on_ntds_in_full():
    own = fit(ntds, "jelinski-moranda")
    assert own.standard_errors["N"] ** 2 == approx(33.10, abs=0.01)
    assert (round(own.total_interval[0]), int(own.total_interval[1])) == (26, 94)
    expected = {"whole_N": 31, "whole_rate": 0.0069482, "mttf": 28.78, "mean_time_to_clear": 328.6}
    assert {key: own.details[key] for key in expected} == approx(expected, rel=2e-4)
    assert fit(ntds, "moranda-geometric").details == approx(
        {"purification": 0.6995, "mttf": 16.51}, rel=3e-4
    )


def test_the_index_on_its_edge_is_goel_okumoto_and_says_so():
    own = fit(bell, "complexity-index")
    assert (own.status, own.details["class"], own.standard_errors) == ("boundary", "simple", None)
    assert own.parameters == approx({"a": 142.315, "b": 0.1246, "s": 0}, rel=1e-4)
    assert [complexity_class(s) for s in (0.659, 0.66, 1.6, 2.28)] == [
        *("simple", "medium", "complex", "very complex")
    ]


def test_a_parameter_that_runs_off_on_an_edge_is_not_passed_off_as_a_number():
    own = fit(bell, "truncated-logistic")
    assert own.status == "boundary"
    assert own.parameters == approx({"a": 142.315, "location": -np.inf, "scale": 1 / 0.1246}, 1e-4)


def test_checks_agree_with_the_published_ones_and_with_scipy():
    checks = fit(bell, "goel-okumoto").checks
    assert (checks.r_squared, checks.mse) == approx((0.98198, 35.519), rel=3e-5)
    own = fit(ntds, "goel-okumoto")
    shares = np.expm1(-own.parameters["b"] * ntds.times) / np.expm1(-own.parameters["b"] * 250)
    peer = stats.kstest(shares, "uniform")
    assert (own.checks.ks, own.checks.ks_p) == approx((peer.statistic, peer.pvalue), rel=0.03)


def test_the_interval_of_a_total_is_where_a_direct_profile_falls_by_1_92():
    history = equal_faults(300, 1.5)
    own, times = fit(history, "goel-okumoto"), history.times
    for total in own.total_interval:
        best = optimize.minimize_scalar(
            lambda b, a=total: (
                b * times.sum() - len(times) * np.log(a * b) - a * np.expm1(-100 * b)
            ),
            bounds=(1e-4, 1),
            options={"xatol": 1e-9},
        )
        assert own.log_likelihood + best.fun == approx(1.9207, abs=0.01)


def test_both_littlewood_models_report_the_likelihood_of_their_published_densities():
    generator, number = np.random.default_rng(0), np.arange(1, 201)
    gaps = generator.pareto(3, 200) * (5 + number)
    own = fit(History.from_gaps(gaps), "littlewood-verrall")
    alpha, first, rise = own.parameters.values()
    heights = stats.lomax(alpha, scale=first + rise * number).logpdf(gaps)
    assert (own.log_likelihood, alpha) == (approx(heights.sum()), approx(3, rel=0.5))

    times = np.sort(10 * generator.pareto(1.5, 300))[:280]
    own = fit(History.from_times(times), "littlewood")
    total, alpha, beta = own.parameters.values()
    before = np.append(0, times[:-1])
    heights = stats.lomax((total - np.arange(280)) * alpha, scale=beta + before).logpdf(
        times - before
    )
    assert (own.log_likelihood, total) == (approx(heights.sum()), approx(300, rel=0.1))


def test_lipow_counts_only_the_faults_that_were_fixed():
    fixed = np.floor(0.8 * bell.counts)
    own = fit(replace(bell, fixed=fixed), "grouped-schick-wolverton")
    left = own.parameters["N"] - np.cumsum(fixed) + fixed
    means = own.parameters["rate"] * left * (np.arange(25) + 0.5)
    assert own.log_likelihood == approx(stats.poisson.logpmf(BELL, means).sum())


def test_shoomans_invalid_example_has_no_estimate():
    ends = np.cumsum([5, 8, 2, 1, 5, 1, 1, 2, 5, 5])
    own = fit(History.from_counts([1, 2, 1, 1, 1, 1, 1, 2, 1, 1], ends), "grouped-jelinski-moranda")
    assert (own.status, own.total_faults, own.aic) == ("no estimate", None, None)


@pytest.mark.parametrize("seed", range(25))
def test_a_finite_estimate_exists_just_where_the_closed_form_conditions_say(seed):
    gaps = np.random.default_rng(seed).exponential(1, 20)
    history = History.from_gaps(gaps)
    assert (fit(history, "goel-okumoto").status == "ok") == (
        history.times.mean() < history.span / 2
    )
    exists = np.arange(1, 21) @ gaps / gaps.sum() > 10.5
    assert (fit(history, "jelinski-moranda").status != "no estimate") == exists


def test_ranks_stay_within_a_family_and_a_failed_fit_stops_no_other():
    fits = fit_all(History.from_gaps([0, *NTDS]), 0.9)
    assert {own.status for own in fits} >= {"ok", "no estimate"}
    for family in (CURVE, FIX_BY_FIX):
        ranked = [own for own in fits if own.family == family and own.rank]
        assert [own.rank for own in ranked] == list(range(1, len(ranked) + 1))
        assert (np.diff([own.aic for own in ranked]) > -1e-6).all()


@pytest.mark.parametrize("unit", [1e-6, 3.6e9])
def test_the_unit_of_time_changes_no_total(unit):
    scaled = fit_all(History.from_gaps(np.multiply(NTDS, unit)), 0.9)
    totals = {own.name: own.total_faults or 0 for own in fit_all(ntds, 0.9)}
    assert {own.name: own.total_faults or 0 for own in scaled} == approx(totals, rel=1e-3)


def test_schneidewinds_policies():
    dropped, rest = schneidewind(bell, 3, pool=False), History.from_counts(BELL[3:])
    assert dropped.total_faults == approx(54 + fit(rest, "goel-okumoto").total_faults)
    pooled = schneidewind(bell, 3, pool=True)
    a, b = pooled.parameters.values()
    means = np.diff(-a * np.expm1(-b * np.arange(3, 26)), prepend=0)
    assert pooled.log_likelihood == approx(stats.poisson.logpmf([54, *BELL[3:]], means).sum())
    assert pooled.rank is dropped.rank is None


def test_an_unknown_model_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'weibull'"):
        fit(steady(), "wiebull")
