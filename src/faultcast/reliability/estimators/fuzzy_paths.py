"""Compose fuzzy ratings along the paths through a program."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.reliability.estimators.estimate import Estimate, no_answer
from faultcast.reliability.estimators.fuzzy import SCALE, Rule, fuzzy, membership
from faultcast.tables.names import squash
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.table import Table

_Value = TypeVar("_Value")


def fuzzy_paths(paths: TableSource, rule: Rule = "min") -> Estimate:
    """Compose each path's score with its fuzzy probability, by the largest product.

    Parameters
    ----------
    paths : path or DataFrame
        A row for each `path`. It has the `ratings` of its nodes, or else its `score`. Its
        `probability` is a rating, or a fuzzy set such as `0.8/0.7 + 0.9/0.8`.
    rule : {"min", "max", "sum"}
        How the ratings along a path are combined, as in `fuzzy`.

    Examples
    --------
    >>> import pandas as pd
    >>> from faultcast.reliability import estimators
    >>> paths = pd.DataFrame({"path": ["a"], "score": [0.2], "probability": ["0.5/0.3 + 1/0.4"]})
    >>> estimators.fuzzy_paths(paths)["membership"]
    {'0.3': 0.1, '0.4': 0.2}
    """
    table = read_table(paths)
    given = [name for name in table.columns if squash(name) in ("ratings", "score")]
    if len(given) != 1:
        raise InputError(
            tr("give either a column `ratings` or a column `score`."), place=table.origin
        )
    names = table.text(table.find("path", "--paths"))
    if (wrong := (names.duplicated() | (names == "")).to_numpy()).any():
        where = table.place(int(wrong.argmax()))
        raise InputError(tr("each path needs a name of its own."), place=where)
    is_rated = squash(given[0]) == "ratings"
    scores = _read(table, given[0], partial(_rated, rule=rule) if is_rated else _share)
    likelihoods = _read(table, table.find("probability", "--paths"), _fuzzy_set)
    joined: dict[float, float] = {}
    for score, likelihood in zip(scores, likelihoods, strict=True):
        for point, grade in likelihood.items():
            joined[point] = max(joined.get(point, 0), score * grade)
    if not (any(joined) and any(joined.values())):
        raise no_answer(tr("no path has both a score and a probability above 0."))
    moment = sum(point * grade for point, grade in joined.items())
    return Estimate(
        name="fuzzy-paths",
        values={
            "score": moment / sum(joined),
            "centroid": moment / sum(joined.values()),
            "path_scores": dict(zip(names, scores, strict=True)),
            "membership": {f"{point:.12g}": joined[point] for point in sorted(joined)},
        },
        assumes=tr(
            "A path's score says how error-prone it is. The result ranks designs that were rated "
            "alike, and is not a probability."
        ),
    )


def _read(table: Table, column: str, parse: Callable[[str], _Value]) -> list[_Value]:
    values = []
    for row, cell in enumerate(table.text(column)):
        try:
            values.append(parse(cell))
        except InputError as error:
            raise InputError(error.cause, kind=error.kind, place=table.place(row, column)) from None
    return values


def _rated(cell: str, rule: Rule) -> float:
    return fuzzy(re.split("[;,>]", cell), rule)["score"]


def _share(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (value := float(text.replace(",", "."))) <= 1:
            return value
    raise InputError(tr("{value} is not a number from 0 to 1.", value=quoted(text.strip())))


def _fuzzy_set(cell: str) -> dict[float, float]:
    """Read a rating, or Zadeh's notation, in which a bare number has the membership 1."""
    if not any(map(str.isdigit, cell)):
        return dict(zip(SCALE.round(12).tolist(), membership(cell).tolist(), strict=True))
    terms = [term.rpartition("/") for term in cell.split("+")]
    grades = {_share(point): _share(grade) if slash else 1 for grade, slash, point in terms}
    if len(grades) < len(terms):
        raise InputError(tr("a probability is listed twice. Keep one."), kind="conflict")
    return grades
