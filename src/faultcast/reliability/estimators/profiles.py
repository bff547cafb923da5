"""Read an operational profile: the kinds of input, and the runs that belong to each."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import counted, tr, warning
from faultcast.reliability.estimators.runs import Partition
from faultcast.tables.junit import Run
from faultcast.tables.reader import TableSource, read_table

_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W_\d][^\W_\dA-Z]*|\d+")


def read_profile(
    source: TableSource, runs: Sequence[Run] = ()
) -> tuple[list[Partition], list[str]]:
    """Read `partition` and `probability`, and also `runs` and `failures` unless runs are given.

    A test belongs to the first partition that is a word of its name, or a pattern for it.
    """
    table = read_table(source)
    names = table.text(table.find("partition", "--profile")).tolist()
    keys = () if runs else ("runs", "failures")
    counts = (table.numbers(table.find(key, "--profile")) for key in keys)
    numbers = np.array([table.numbers(table.find("probability", "--profile")), *counts])
    if (wrong := ~(numbers >= 0).all(axis=0) | (numbers[1:] % 1 > 0).any(axis=0)).any():
        raise InputError(
            tr("a number is missing, negative or not whole."),
            place=table.place(int(wrong.argmax())),
        )
    if not runs:
        stated = zip(names, *numbers.tolist(), strict=True)
        return [Partition(name, p, int(ran), int(failed)) for name, p, ran, failed in stated], []
    totals, doubtful = np.zeros((len(names) + 1, 2), dtype=int), 0
    for run in runs:
        fits = [index for index, name in enumerate(names) if _belongs(run.test, name)]
        totals[fits[0] if fits else -1] += 1, run.failure is not None
        doubtful += len(fits) > 1
    labelled = zip([*names, tr("left out, in no partition")], totals.tolist(), strict=True)
    notes: list[str] = [
        tr("{name}: {runs}, {failed:,} failed.", name=name, runs=counted(ran, "run"), failed=failed)
        for name, (ran, failed) in labelled
        if ran
    ]
    if doubtful:
        notes.append(
            warning(
                tr(
                    "{runs} fit several partitions, and count in the first.",
                    runs=counted(doubtful, "run"),
                ),
                kind="ambiguous",
            )
        )
    rows = zip(names, numbers[0].tolist(), totals.tolist(), strict=False)
    return [Partition(name, chance, ran, failed) for name, chance, (ran, failed) in rows], notes


def _belongs(test: str, partition: str) -> bool:
    """Match by pattern or by word: `pay` is a word of test_pay and PayTest, but not of payload."""

    def words(text: str) -> str:
        return f" {' '.join(_WORD.findall(text)).casefold()} "

    return fnmatchcase(test, partition) or (
        "*" not in partition and words(partition) in words(test)
    )
