"""Seeded damage of the kinds that a faulty export does to a table of metrics."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

Generator = np.random.Generator
Damage = Callable[[pd.DataFrame, list[str], Generator], list[str]]
"""Changes the table in place, given its metrics in random order. Returns the columns changed."""

FACTORS = (8, 10, 24, 60, 100, 1000, 1024, 1e6)


def unit(table, metrics, random):
    table[metrics[0]] *= random.choice(FACTORS) ** random.choice([-1, 1])
    return metrics[:1]


def several_units(table, metrics, random):
    chosen = metrics[: random.integers(2, len(metrics) + 1)]
    table[chosen] *= random.choice(FACTORS) ** random.choice([-1, 1])
    return chosen


def rounded_unit(table, metrics, random):
    table[metrics[0]] = (table[metrics[0]] / random.choice(FACTORS)).round(random.integers(3))
    return metrics[:1]


def constant(table, metrics, random):
    column = table[metrics[0]]
    table[metrics[0]] = random.choice([0, 1, -1, column.median(), column.mean(), column.max()])
    return metrics[:1]


def several_zeroed(table, metrics, random):
    chosen = metrics[: random.integers(2, 6)]
    table[chosen] = 0.0
    return chosen


def swapped(table, metrics, random):
    table[metrics[:2]] = table[metrics[1::-1]].to_numpy()
    return metrics[:2]


def mostly_missing(table, metrics, random):
    table.loc[random.random(len(table)) < random.uniform(0.55, 1.1), metrics[0]] = np.nan
    return metrics[:1]


def gaps_filled(table, metrics, random):
    gaps = random.random(len(table)) < random.uniform(0.6, 0.95)
    table.loc[gaps, metrics[0]] = random.choice([0, -1, 999_999])
    return metrics[:1]


def columns_shifted(table, metrics, random):
    in_order = [name for name in table if name in metrics]
    chosen = in_order[random.integers(len(in_order) - 2) :]
    table[chosen] = np.roll(table[chosen].to_numpy(), 1, axis=1)
    return chosen


def copied(table, metrics, random):
    table[metrics[0]] = table[metrics[1]]
    return metrics[:2]


def standardised(table, metrics, random):
    column = table[metrics[0]]
    table[metrics[0]] = (column - column.mean()) / column.std()
    return metrics[:1]


def shuffled(table, metrics, random):
    table[metrics[0]] = random.permutation(table[metrics[0]].to_numpy())
    return metrics[:1]


MAIN: dict[str, Damage] = {
    "One unit changed": unit,
    "Several units changed": several_units,
    "One unit changed, then rounded": rounded_unit,
    "One column constant": constant,
    "Several columns zeroed": several_zeroed,
    "Two columns swapped": swapped,
    "One column mostly missing": mostly_missing,
}
FURTHER: dict[str, Damage] = {
    "Gaps filled with 0, -1 or 999999": gaps_filled,
    "Columns shifted by one": columns_shifted,
    "One column copied over another": copied,
    "One column standardised": standardised,
    "One column shuffled": shuffled,
}


def cases(
    table: pd.DataFrame, metrics: list[str], repeats: int, random: Generator
) -> Iterator[tuple[str, pd.DataFrame, list[str]]]:
    """Yield each kind's name, a damaged copy and its damaged columns, `repeats` times."""
    table = table.astype(dict.fromkeys(metrics, float))
    for kind, damage in (MAIN | FURTHER).items():
        done = 0
        while done < repeats:
            copy = table.copy()
            columns = damage(copy, random.permutation(metrics).tolist(), random)
            if not copy.equals(table):
                done += 1
                yield kind, copy, columns
