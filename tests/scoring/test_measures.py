"""Oracles: scikit-learn, brute force over every order of ties, and values worked out on paper."""

from itertools import permutations

import numpy as np
import pytest
from sklearn import metrics

from faultcast.evaluation import bootstrap, measures


@pytest.mark.parametrize("seed", range(5))
def test_weighted_measures_agree_with_scikit_learn(seed):
    generator = np.random.default_rng(seed)
    probability = generator.random(200).round(1)
    label = (generator.random(200) < probability).astype(int)
    predicted = (probability > 0.5).astype(int)
    weights = generator.poisson(1, (200, 2)).astype(float)
    ours = (
        measures.ranking(probability, label, weights)
        | measures.decisions(predicted, label, weights)
        | measures.calibration(probability, label, weights)
    )
    oracles = {
        "roc_auc": (metrics.roc_auc_score, probability),
        "average_precision": (metrics.average_precision_score, probability),
        "brier": (metrics.brier_score_loss, probability),
        "accuracy": (metrics.accuracy_score, predicted),
        "precision": (metrics.precision_score, predicted),
        "recall": (metrics.recall_score, predicted),
        "f1": (metrics.f1_score, predicted),
        "mcc": (metrics.matthews_corrcoef, predicted),
    }
    for name, (oracle, given) in oracles.items():
        assert ours[name] == pytest.approx(
            [oracle(label, given, sample_weight=w) for w in weights.T]
        )


def test_calibration_error_on_paper():
    # The bin of 0.15 holds no defect of two, and that of 0.85 one of two.
    found = measures.calibration(
        np.array([0.15, 0.15, 0.85, 0.85]), np.array([0, 0, 1, 0]), np.ones((4, 1))
    )
    assert found["calibration_error"] == pytest.approx((0.15 + 0.35) / 2)


def effort(priority, label, lines):
    found = measures.effort(*map(np.array, (priority, label, lines)), np.ones((len(label), 1)))
    return {name: value[0] for name, value in found.items()}


def test_effort_on_paper():
    label, lines = [0, 1, 0, 1], [10.0, 10.0, 40.0, 40.0]
    # Areas under the curves: 0.525 in this order, 0.825 at best and 0.175 at worst.
    assert effort([4, 3, 2, 1], label, lines) == pytest.approx(
        {"recall_at_20_percent": 0.5, "popt": 1 - 0.3 / 0.65, "clean_before_first": 1}
    )
    assert effort([1, 4, 2, 3], label, lines)["popt"] == pytest.approx(1)
    assert effort([4, 1, 3, 2], label, lines)["popt"] == pytest.approx(0)


def test_ties_count_as_the_mean_over_every_order():
    label, lines = [0, 1, 0, 1, 0], [5.0, 20.0, 10.0, 40.0, 25.0]
    orders = [effort(order, label, lines) for order in permutations(range(5))]
    for name in ("popt", "clean_before_first"):
        assert effort([1] * 5, label, lines)[name] == pytest.approx(
            np.mean([o[name] for o in orders])
        )


def auc_summary(score, label, groups, resamples=200):
    draws = bootstrap.draw(lambda w: {"m": measures.ranking(score, label, w)}, groups, resamples, 0)
    return bootstrap.summarise(draws["m"], {})


def test_intervals_cover_the_true_auc():
    """Two unit normals one apart have an AUC of Phi(1 / sqrt 2) = 0.7602."""
    generator, label, covered = np.random.default_rng(0), np.arange(200) % 2, 0
    for _ in range(100):
        low, high = auc_summary(generator.normal(label), label, np.arange(200))["intervals"][
            "roc_auc"
        ]
        covered += low < 0.7602 < high
    assert 88 <= covered <= 99


def test_copies_of_rows_do_not_narrow_an_interval():
    label = np.arange(100) % 2
    score = np.random.default_rng(0).normal(label)
    copied = auc_summary(*(np.tile(given, 10) for given in (score, label, np.arange(100))))
    alone = auc_summary(score, label, np.arange(100))
    assert copied["intervals"]["roc_auc"] == pytest.approx(alone["intervals"]["roc_auc"])


def test_an_undefined_score_is_null_with_its_reason():
    summary = auc_summary(np.arange(5.0), np.zeros(5, dtype=int), np.arange(5))
    assert summary["roc_auc"] is None
    assert "one class" in summary["undefined"]["roc_auc"]
