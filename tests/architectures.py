"""Random higher-order models, and runs simulated from them with no help from the product."""

from itertools import product

import numpy as np
import pandas as pd


def random_model(seed, *, discrete, size=4, order=3):
    """Every pair is linked; some histories have transitions and failure rates of their own."""
    generator, names = np.random.default_rng(seed), [f"m{n}" for n in range(size)]
    key = "probability" if discrete else "rate"

    def steps():
        weights = generator.dirichlet(np.ones(size)) * (0.8 if discrete else 3)
        failing = generator.choice([0, 0.02], size)
        return [
            {"to": to, key: own, "failure_probability": chance}
            for to, own, chance in zip(names, weights.tolist(), failing.tolist(), strict=True)
        ]

    def timing():
        return {"duration": generator.uniform(0.2, 2), "exit": 0.2} if discrete else {}

    paths = [own for length in range(2, order + 1) for own in product(names, repeat=length)]
    return {
        "order": order,
        "modules": {
            name: {"failure_rate": generator.uniform(0, 0.1), **timing()} for name in names
        },
        "transitions": [{"from": name, **step} for name in names for step in steps()],
        "histories": [
            {
                "path": list(path),
                "failure_rate": generator.uniform(0, 0.4),
                **timing(),
                "transitions": steps(),
            }
            for path in paths
            if generator.random() < 0.3
        ],
    }


def simulate(model, generator):
    """One life: its length, the module that failed, and how many runs it took."""
    rules = {(name,): own | {"transitions": []} for name, own in model["modules"].items()}
    for step in model["transitions"]:
        rules[step["from"],]["transitions"].append(step)
    rules |= {tuple(own["path"]): own for own in model["histories"]}
    visited, time, runs = ("m0",), 0.0, 1
    while True:
        rule = next(rules[visited[cut:]] for cut in range(len(visited)) if visited[cut:] in rules)
        weights = np.cumsum(
            [own.get("rate", own.get("probability")) for own in rule["transitions"]]
        )
        stay = rule.get("duration") or generator.exponential(1 / weights[-1])
        failure = generator.exponential(1 / rule["failure_rate"])
        time += min(stay, failure)
        if failure < stay:
            return time, visited[-1], runs
        if generator.random() < rule.get("exit", 0):
            visited, runs = ("m0",), runs + 1
            continue
        step = rule["transitions"][np.searchsorted(weights, generator.random() * weights[-1])]
        if generator.random() < step["failure_probability"]:
            return time, visited[-1], runs
        visited = (*visited, step["to"])[-model["order"] :]


def traces_of_order(order, seed, runs=150, size=4):
    generator, rows = np.random.default_rng(seed), []
    chances = generator.dirichlet(np.ones(size), (size,) * order).cumsum(-1)
    for run in range(runs):
        recent = (0,) * order
        for step in range(generator.geometric(1 / 60)):
            rows.append((run, f"m{recent[-1]}", float(step)))
            recent = (*recent[1:], int(np.searchsorted(chances[recent], generator.random())))
    return pd.DataFrame(rows, columns=["run", "module", "time"])
