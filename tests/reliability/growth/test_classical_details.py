"""What follows from Jelinski and Moranda's model, and from Littlewood and Verrall's."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from faultcast import InputError
from faultcast.reliability.growth import History, Hyperexponential, JelinskiMoranda, fit
from histories import BELL, NTDS, equal_faults

five, ntds = History.from_gaps([10, 15, 50, 200, 800]), History.from_gaps(NTDS)
PSI = {
    "littlewood-verrall": lambda i, alpha, beta1, beta2: beta1 + beta2 * i,
    "littlewood-verrall-quadratic": lambda i, alpha, beta1, beta2: beta1 + beta2 * i**2,
    "littlewood-verrall-musa": lambda i, alpha, e0, t0: e0 * t0 * alpha / (e0 - i),
}
TRUE = dict(zip(PSI, [(3, 5, 1), (3, 5, 0.01), (3, 420, 2)], strict=True))


def pareto_gaps(name, count=400):
    scales = PSI[name](np.arange(1, count + 1), *TRUE[name])
    return np.random.default_rng(0).pareto(3, count) * scales


def test_the_textbook_s_variances_and_margin_follow_from_its_parameters():
    model = JelinskiMoranda(five, 5, 0.00098)
    assert model.variances == approx((0.805, 2.264e-7), rel=1e-3)
    assert round(model.correlation, 3) == -0.389
    assert model.margin == approx(2153, abs=1)  # The print rounds the variance first.
    assert model.mean_time_to_clear() == approx(2330, abs=0.5)


def test_hours_to_clear_five_faults_as_in_the_corrected_table():
    levels = (0.97, 0.98, 0.99, 0.995, 0.999)
    fits = [fit(five, "jelinski-moranda", confidence=level).details for level in levels]
    hours = [round(own["time_to_clear_from_start"]) for own in fits]
    assert hours == [1490, 1610, 1813, 2016, 2487]
    assert fits[0]["time_to_clear"] == 0 and "correlation" not in fits[0]


def test_the_time_to_clear_the_rest_is_a_quantile_of_the_last_of_their_times():
    details = fit(ntds, "jelinski-moranda", confidence=0.75).details
    last = np.random.default_rng(0).exponential(1 / details["whole_rate"], (100_000, 5)).max(1)
    assert details["time_to_clear"] == approx(np.quantile(last, 0.75), rel=0.01)


def test_the_correlation_is_that_of_a_numerical_hessian_with_a_quiet_end():
    history = equal_faults(120, 2.5)
    own = fit(history, "jelinski-moranda")
    gaps = np.diff(history.times, prepend=0, append=history.span)

    def height(point):
        rates = point[1] * (point[0] - np.arange(len(gaps)))
        return np.log(rates[:-1]).sum() - rates @ gaps

    best = np.array(list(own.parameters.values()))
    steps = np.diag(1e-4 * best)
    hessian = [
        [sum(s * t * height(best + s * a + t * b) for s in (1, -1) for t in (1, -1)) for b in steps]
        for a in steps
    ]
    covariance = np.linalg.inv(-np.array(hessian) / 4) * np.outer(*[np.diag(steps)] * 2)
    errors = np.sqrt(np.diag(covariance))
    assert own.details["correlation"] == approx(covariance[0, 1] / errors.prod(), rel=1e-3)
    assert own.details["three_sigma_margin"] == approx(3 * errors[0] * gaps[-2], rel=1e-3)
    share, fast, slow = (own.details[key] for key in own.details if key.startswith("hyper"))
    assert slow == approx(3 * errors[0] * best[1], rel=1e-3)
    assert share * fast + (1 - share) * slow == approx(best.prod() + slow)
    assert share / fast + (1 - share) / slow == approx(history.span / history.failures)


def test_the_hyperexponential_model_has_the_rates_and_the_mean_that_it_was_given():
    mixture = Hyperexponential.matching(0.0075, 0.0026, 206.26)
    assert (mixture.fast_share, mixture.fast_rate) == approx((0.6151, 0.010567), rel=1e-4)
    assert integrate.quad(mixture.reliability, 0, np.inf)[0] == approx(206.26)
    rates = [np.log(mixture.reliability(t) / mixture.reliability(t + 0.01)) for t in (0, 3000)]
    assert rates == approx([0.0075e-2, 0.0026e-2], rel=1e-3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Hyperexponential.matching(0.0075, 0.0026, 400), "above 133.3 and below 384.6"),
        (lambda: Hyperexponential.matching(0.001, 0.002, 700), "No hyperexponential model"),
        (lambda: JelinskiMoranda(five, 5, 0.0034247).correlation, "no variances"),
        (lambda: JelinskiMoranda(five, 4, 0.001), "faults must be 5 or more"),
        (lambda: JelinskiMoranda(five, 5, 0.001).time_to_clear(1), "between 0 and 1"),
        (lambda: JelinskiMoranda(History.from_counts(BELL), 150, 0.1), "time of each failure"),
        (lambda: fit(five, "jelinski-moranda", confidence=99), "between 0 and 1"),
    ],
)
def test_what_has_no_answer_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize("name", PSI)
def test_each_growth_function_is_recovered_at_the_peak_of_its_published_density(name):
    gaps, numbers = pareto_gaps(name), np.arange(1, 401)
    own = fit(History.from_gaps(gaps), name)

    def height(values):
        return stats.lomax.logpdf(gaps, values[0], scale=PSI[name](numbers, *values)).sum()

    values = np.array(list(own.parameters.values()))
    assert own.log_likelihood == approx(height(values))
    assert values == approx(TRUE[name], rel=0.5)
    peer = optimize.minimize(lambda x: -height(values * x), np.ones(3), method="Nelder-Mead")
    assert -peer.fun < own.log_likelihood + 1e-3


@pytest.mark.parametrize(("ahead", "tail"), [(1, 0), (1, 300), (4, 300)])
@pytest.mark.parametrize("name", PSI)
def test_a_percentile_agrees_with_integration_over_alpha(name, ahead, tail):
    gaps = pareto_gaps(name)
    own = fit(History.from_gaps(gaps, tail), name, confidence=0.99, next_failures=ahead)
    psi = PSI[name](np.arange(1, 401 + ahead), *own.parameters.values())
    alphas = np.linspace(0.5, 8, 400)
    logs = stats.lomax.logpdf(gaps, alphas[:, None], scale=psi[:400]).sum(1)
    logs += stats.lomax.logsf(tail, alphas, scale=psi[400])
    weights, passed = np.exp(logs - logs.max()), tail if ahead == 1 else 0
    for percent in (5, 50, 99):
        ends = passed + np.array([[own.details[f"gap_percentile_{percent}"]], [0]])
        later, now = stats.lomax.sf(ends, alphas, scale=psi[-1])
        assert np.average(later / now, weights=weights) == approx(1 - percent / 100, rel=1e-4)
