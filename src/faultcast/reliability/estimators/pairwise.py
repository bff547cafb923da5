"""Estimate use-case probabilities by the analytic hierarchy process."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.reliability.estimators.estimate import Estimate
from faultcast.tables.documents import read_document
from faultcast.tables.numbers import MISSING_MARKS
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.square_matrix import square_columns
from faultcast.tables.table import Table
from faultcast.tables.writing import to_json

Comparisons = Mapping[tuple[str, str], float]
"""For two use cases or two actors, how many times as often the first comes up."""

# Saaty's consistency index of random comparisons, from three items on.
_RANDOM_INDEX = (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.53, 1.56, 1.57, 1.59)
_ACCEPTABLE = 0.1
_MAX_CASES = 200


@dataclass(frozen=True)
class _Priorities:
    weights: dict[str, float]
    consistency_ratio: float
    warning: str | None


def pairwise(
    *actors: Comparisons, shares: Sequence[float] | Comparisons = (), names: Sequence[str] = ()
) -> Estimate:
    """Estimate use-case probabilities from pairwise comparisons, by Saaty's method.

    Each actor's probabilities are the principal eigenvector of its matrix of comparisons.

    Parameters
    ----------
    *actors : mapping
        For each actor and each pair of use cases, how many times as often the first comes up.
    shares : sequence of float, or mapping
        Each actor's share of use or, for each pair of actors, how many times as often the first
        uses the system. The default is equal shares.
    names : sequence of str
        The actors' names, by which such a mapping knows them.

    References
    ----------
    T. L. Saaty, The Analytic Hierarchy Process, 1980.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> estimate = estimators.pairwise({("browse", "pay"): 3})
    >>> round(estimate["probabilities"]["browse"], 2)
    0.75
    """
    judged, values = [], {}
    if isinstance(shares, Mapping):
        judged.append(_priorities(shares))
        _check_actors(names, len(actors), judged[0].weights)
        values["actor_shares"] = {name: judged[0].weights[name] for name in names}
        shares = list(values["actor_shares"].values())
    shares = shares or [1.0] * len(actors)
    if (
        not actors
        or len(shares) != len(actors)
        or not (min(shares) >= 0 and 0 < sum(shares) < np.inf)
    ):
        raise InputError(tr("Give one --share, of 0 or more, for each table of comparisons."))
    chances: dict[str, float] = {}
    for comparisons, share in zip(actors, shares, strict=True):
        judged.append(_priorities(comparisons))
        for name, weight in judged[-1].weights.items():
            chances[name] = chances.get(name, 0) + weight * share / sum(shares)
    worst = max(priorities.consistency_ratio for priorities in judged)
    return Estimate(
        name="pairwise",
        values={"probabilities": chances, **values, "consistency_ratio": worst},
        assumes=tr(
            "Each comparison says how many times as often one use case comes up as another."
        ),
        warnings=tuple(priorities.warning for priorities in judged if priorities.warning),
    )


def _priorities(comparisons: Comparisons) -> _Priorities:
    names, matrix = _matrix(comparisons)
    values, vectors = np.linalg.eig(matrix)
    weights, size = np.abs(vectors[:, values.real.argmax()].real), len(names)
    index, warning = max(values.real.max() - size, 0) / (size - 1), None
    ratio = index / _RANDOM_INDEX[min(size - 3, len(_RANDOM_INDEX) - 1)] if size > 2 else 0
    if ratio > _ACCEPTABLE:
        a, b = np.unravel_index((matrix * weights / weights[:, None]).argmax(), matrix.shape)
        warning = tr(
            "The comparisons contradict each other: a ratio over {limit} calls for a "
            "second look, first at {first} against {second}.",
            limit=_ACCEPTABLE,
            first=quoted(names[a]),
            second=quoted(names[b]),
        )
    by_name = dict(zip(names, (weights / weights.sum()).tolist(), strict=True))
    return _Priorities(by_name, round(float(ratio), 12), warning)


def _check_actors(names: Sequence[str], tables: int, compared: Collection[str]) -> None:
    if len(names) != tables or sorted(names) != sorted(compared):
        text = tr(
            "The actors that are compared are {compared}, and the tables of use cases are for "
            "{names}. Give one table for each actor, named after it.",
            compared=listed(map(quoted, compared)),
            names=listed(map(quoted, names)) or tr("no named actor"),
        )
        raise InputError(text, kind="conflict")


def read_comparisons(source: TableSource) -> dict[tuple[str, str], float]:
    """Read a square matrix of comparisons. Cells may be fractions, and one half may be empty."""
    table = read_table(source)
    columns = square_columns(table)
    return {
        (name, other): _ratio(table, row, column, text)
        for other, column in columns.items()
        for row, (name, text) in enumerate(zip(columns, table.text(column), strict=True))
        if text.lower() not in MISSING_MARKS
    }


def use_case_model(estimate: Estimate, path: Path) -> str:
    """Return a model to write at `path`, in which each use case has a diagram of its own name."""
    held = read_document(path) if path.exists() else None
    if held and (not isinstance(held, dict) or held.keys() != {"use_cases"}):
        raise InputError(
            tr("it holds more than use cases, which would be lost. Name a new file."),
            kind="conflict",
            place=path,
        )
    cases = []
    for name, chance in estimate["probabilities"].items():
        files = (name + suffix for suffix in ("", ".mmd", ".puml", ".md"))
        diagram = next((file for file in files if (path.parent / file).is_file()), f"{name}.mmd")
        cases.append({"name": name, "diagram": diagram, "probability": round(chance, 8)})
    return to_json({"use_cases": cases})  # JSON is YAML too.


def _ratio(table: Table, row: int, column: str, text: str) -> float:
    over, _, under = text.replace(",", ".").partition("/")
    try:
        return float(over) / float(under or 1)
    except (ValueError, ZeroDivisionError):
        raise InputError(
            tr(
                "{value} is no ratio, such as 3 or 1/3. If a spreadsheet made it a date, type "
                "0.333 or leave it empty.",
                value=quoted(text),
            ),
            place=table.place(row, column),
        ) from None


def _matrix(comparisons: Comparisons) -> tuple[list[str], np.ndarray]:
    names = list(dict.fromkeys(name for pair in comparisons for name in pair))
    if not 2 <= len(names) <= _MAX_CASES:
        raise InputError(
            tr(
                "Compare from 2 to {limit} use cases or actors; got {count}.",
                limit=_MAX_CASES,
                count=len(names),
            )
        )
    for (first, second), ratio in comparisons.items():
        pair = tr("{first} against {second}", first=quoted(first), second=quoted(second))
        if not 1e-6 <= ratio <= 1e6:
            raise InputError(
                tr(
                    "{pair} must be above 0, and usually from 1/9 to 9; got {value:g}.",
                    pair=pair,
                    value=ratio,
                )
            )
        # 0.33 and 0.14 stand for a third and a seventh.
        if not 0.9 < ratio * comparisons.get((second, first), 1 / ratio) < 1.1:
            raise InputError(
                tr("{pair} is not 1 over the reverse. Correct it, or leave one empty.", pair=pair),
                kind="conflict",
            )
    matrix = np.ones((len(names),) * 2)
    for (a, first), (b, second) in combinations(enumerate(names), 2):
        forth, back = comparisons.get((first, second), 0), comparisons.get((second, first), 0)
        if not (forth or back):
            raise InputError(
                tr(
                    "{first} and {second} are not compared. Add that.",
                    first=quoted(first),
                    second=quoted(second),
                ),
                kind="missing",
            )
        matrix[a, b] = forth if forth >= back else 1 / back
        matrix[b, a] = 1 / matrix[a, b]
    return names, matrix
