"""Scenarios for 1,000 modules, and the tests that steered walks need against uniform ones."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from faultcast.reliability.scenarios import load_usage, plan
from faultcast.report.scenarios import scenario_table
from harness import FAULTCAST, header, row, run

MODULES, FAULTS, SHOWING, FOUND, TRIALS = 100, 60, 0.03, 0.8, 30
# How unevenly faults fall on modules: the shape of a gamma distribution.
SPREADS = {"Clustered: a fifth of the modules hold 80%": 0.25, "Even": 1000}


def model(size: int, variables: int, seed: int) -> dict:
    generator, names = np.random.default_rng(seed), [f"v{n}" for n in range(size // 2)]
    modules = {}
    for module in range(size):
        uses = generator.choice(names, variables, replace=False).tolist()
        modules[f"m{module}"] = {"uses": uses, "sets": uses[: variables // 2 + 1]}
    links = {(a, int(b)) for a in range(size) for b in generator.integers(size, size=4)}
    return {
        "modules": modules,
        "transitions": [{"from": f"m{a}", "to": f"m{b}"} for a, b in sorted(links)],
        "variables": {name: {"valid": ["a", "b", "c"], "invalid": ["x"]} for name in names},
    }


def tests_needed(seed: int, shape: float, by_results: bool, by_scores: bool) -> int:
    """Each visit shows each of a module's faults by chance, and a fault that shows is fixed."""
    generator, usage = np.random.default_rng(seed), load_usage(model(MODULES, 0, seed))
    risk = generator.gamma(shape, size=MODULES)
    left = generator.multinomial(FAULTS, risk / risk.sum())
    # Scores that are off by a factor of e, typically, and flatter than the truth.
    guess = (risk / risk.mean() + 0.3) * generator.lognormal(size=MODULES)
    scores = pd.DataFrame({"module": usage.names, "expected_faults": guess}) if by_scores else None
    results, tests = None, 0
    while True:
        made, outcomes = plan(usage, results=results, scores=scores, seed=seed + tests), []
        for scenario in made.scenarios:
            before, tests = left.sum(), tests + 1
            for module in (int(step.module[1:]) for step in scenario):
                left[module] -= generator.binomial(left[module], SHOWING)
            outcomes += ["fail" if left.sum() < before else "pass"] * len(scenario)
            if left.sum() <= (1 - FOUND) * FAULTS:
                return tests
        results = scenario_table(made).assign(result=outcomes) if by_results else None


def main(scratch: Path) -> None:
    (scratch / "model.json").write_text(json.dumps(model(1000, 6, 0)))
    header("1,000 modules", "Seconds", "Scenarios")
    for flags in ("", "--values pairs", "--strategy white-box"):
        cost = run(
            [*FAULTCAST, "scenarios", "model.json", "--out", "out.csv", *flags.split()], scratch
        )
        row(
            flags or "Black box",
            f"{cost.seconds:.1f}",
            f"{pd.read_csv(scratch / 'out.csv')['scenario'].max():,}",
        )
    header("Faults", "Uniform", "--results", "--scores", "Both")
    for name, shape in SPREADS.items():
        means = [
            np.mean([tests_needed(seed, shape, *steered) for seed in range(TRIALS)])
            for steered in ((False, False), (True, False), (False, True), (True, True))
        ]
        row(name, *(f"{own:.0f} ({own / means[0]:.2f})" for own in means))


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
