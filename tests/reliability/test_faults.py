import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson

from faultcast.reliability.faults import expose, poisson_faults


def test_expected_faults_invert_the_poisson_law_up_to_the_cap():
    means = np.array([0.01, 0.7, 3.0])
    assert poisson_faults(poisson.sf(0, means)) == pytest.approx(means)
    assert poisson_faults(np.array([1.0])) == pytest.approx(math.log(100))


def test_rate_and_reliability_on_paper():
    exposure = expose(
        pd.DataFrame({"module": ["a", "b"], "expected_faults": [1.0, 6.0]}), np.array([3, 1])
    )
    assert exposure.failure_rate(0.01).value == pytest.approx(0.01 * (0.75 + 1.5))
    assert exposure.reliability(0.01, 100).value == pytest.approx(math.exp(-2.25))
    assert exposure.modules["module"].tolist() == ["b", "a"]
    assert exposure.modules["failure_share"].tolist() == pytest.approx([2 / 3, 1 / 3])


def test_the_range_agrees_with_simulation():
    generator = np.random.default_rng(0)
    faults, time = generator.gamma(1, 0.3, 200), generator.random(200)
    rate = expose(pd.DataFrame({"module": "m", "expected_faults": faults}), time).failure_rate(1)
    simulated = generator.poisson(faults, (20_000, 200)) @ time / time.sum()
    assert [rate.low, rate.high] == pytest.approx(np.quantile(simulated, [0.05, 0.95]), rel=0.02)
