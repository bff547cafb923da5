"""The rank statistics, against published values, SciPy and simulation."""

import numpy as np
import pytest
from scipy import stats

from faultcast.evaluation import ranks
from faultcast.evaluation.ranks import Evidence


def test_the_scott_knott_packages_example_gets_its_ranks():
    """The test reads only the means and deviations of the example's 1,000 rows, which these are."""
    means = [7.68493, 3.35733, 1.32629, 5.45618, 5.1401, 8.85547, 5.40162, 8.70679, 12.1849]
    spreads = [1.17536, 0.89607, 0.46962, 1.03957, 1.47, 1.29745, 1.02917, 1.32818, 1.26616]
    noise = stats.zscore(np.random.default_rng(0).normal(size=(1000, 9)), ddof=1)
    scores, expected = means + spreads * noise, [3, 6, 7, 4, 5, 2, 4, 2, 1]
    assert ranks.scott_knott_esd(scores).tolist() == expected
    assert Evidence.of([scores], overlap=0).scott_knott_ranks().tolist() == expected


def test_the_small_example_in_the_packages_readme_gets_its_ranks():
    scores = np.array([[5, 1, 4], [6, 8, 3], [7, 10, 15], [7, 10.1, 15]]).T
    assert ranks.scott_knott_esd(scores).tolist() == [3, 2, 1, 1]


@pytest.mark.parametrize("seed", range(5))
def test_friedmans_test_agrees_with_scipy_ties_included(seed):
    scores = np.random.default_rng(seed).integers(4, size=(9, 3 + seed)) / 10
    ours, theirs = ranks.friedman(ranks.ranks_within(scores)), stats.friedmanchisquare(*scores.T)
    assert (ours.statistic, ours.p_value) == pytest.approx(tuple(theirs))


@pytest.mark.parametrize(("methods", "quantile"), [(2, 1.960), (4, 2.569), (7, 2.949), (10, 3.164)])
def test_the_critical_difference_follows_demsars_table(methods, quantile):
    """Demšar, 2006, table 5. His example of 4 methods on 14 tables gives 1.25."""
    test = ranks.friedman(np.tile(np.arange(1.0, methods + 1), (14, 1)))
    expected = quantile * np.sqrt(methods * (methods + 1) / (6 * 14))
    assert test.critical_difference == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("count", [2, 3, 10, 50])
def test_for_two_methods_the_split_is_tested_by_the_paired_t_test(count):
    units = np.random.default_rng(count).normal([0, 0.4], [1, 2], (count, 2))
    test = stats.ttest_rel(*units.T)
    assert ranks.partition_p_value(units) == pytest.approx(test.pvalue, abs=0.02)
    assert Evidence.of(list(units[:, None]), None).interval(0, 1) == pytest.approx(
        tuple(test.confidence_interval())
    )
    corrected = 2 * stats.t.sf(abs(test.statistic) / np.sqrt(1 + count / 4), count - 1)
    evidence = Evidence.of([units], overlap=1 / 4)
    p_value = ranks.partition_p_value(evidence.units, evidence.inflation)
    assert p_value == pytest.approx(corrected, abs=0.02)


def simulated_ranks(generator, gaps, tables):
    """Each learner's luck on a table lasts through all 25 splits, and some have more of it."""
    luck = generator.normal(0, np.linspace(0.01, 0.025, len(gaps)), (tables, 1, len(gaps)))
    noise = generator.normal(0, 0.04, (tables, 25, 1)) + generator.normal(0, 0.02, (tables, 25, 4))
    scores = generator.uniform(0.6, 0.9, (tables, 1, 1)) + gaps + luck + noise
    return Evidence.of(list(scores), 1 / 4).scott_knott_ranks()


def test_equal_learners_are_rarely_split_and_a_gap_is_usually_found():
    generator = np.random.default_rng(0)
    equal = [simulated_ranks(generator, np.zeros(4), 10).max() > 1 for _ in range(150)]
    found = [simulated_ranks(generator, np.array([0.03, 0, 0, 0]), 10) for _ in range(100)]
    assert np.mean(equal) <= 0.1
    assert np.mean([rank[0] < rank[1:].min() for rank in found]) >= 0.8


def test_repeating_the_splits_adds_no_evidence():
    tables = list(np.random.default_rng(1).normal([0.7, 0.71], 0.03, (6, 5, 2)))
    for some in (tables, tables[:1]):
        repeated = Evidence.of([np.tile(splits, (200, 1)) for splits in some], 1 / 4)
        assert repeated.scott_knott_ranks().tolist() == [1, 1]


def test_a_sure_but_negligible_difference_shares_a_rank():
    splits = np.random.default_rng(0).normal(0.7, 0.05, (12, 25, 1)) + np.array([0, 0.002, 0.05, 0])
    assert Evidence.of(list(splits), 1 / 4).scott_knott_ranks().tolist() == [2, 2, 1, 2]


def test_cliffs_delta_counts_every_pair():
    one, other = np.random.default_rng(0).integers(6, size=(2, 30)) / 7
    assert ranks.cliffs_delta(one, other) == pytest.approx(np.sign(one[:, None] - other).mean())
