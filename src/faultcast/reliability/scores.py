"""The output of `faultcast score`, or any table like it, as faults by module."""

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed
from faultcast.reliability.faults import poisson_faults
from faultcast.tables.names import squash
from faultcast.tables.provenance import PREVIOUS, RANKED_AMONG
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.table import Table
from faultcast.tables.writing import undefused


def read_scores(source: TableSource, *, whole: bool = True) -> pd.DataFrame:
    """`module`, `path` and `expected_faults`. With no paths, a module's name stands for its own.

    whole: refuse scores that say they are of only some modules.
    """
    table = read_table(source)
    if whole:
        _check_whole(table)
    columns = {squash(column): column for column in reversed(table.columns)}
    column = columns.get("expectedfaults") or columns.get("probability")
    if column is None:
        raise InputError(
            f"{table.origin}: no column `expected_faults` or `probability` among "
            f"{listed(table.columns)}. Write the scores with `faultcast score --out scores.csv`."
        )
    values, is_probability = table.numbers(column), "expectedfaults" not in columns
    bad = ~((values >= 0) & (values <= (1 if is_probability else 1e9)))
    if bad.any():
        rule = "a probability from 0 to 1" if is_probability else "a number of faults, 0 or more"
        raise InputError(f"{table.place(int(bad.argmax()), column)}: expected {rule}. Correct it.")

    def names(*keys: str) -> pd.Series:
        found = next((columns[key] for key in keys if key in columns), None)
        if found is None:
            return pd.Series(np.arange(1, len(table) + 1)).astype("str")
        return undefused(table.text(found)).reset_index(drop=True)

    return pd.DataFrame(
        {
            "module": names("module", "name", "path", "file"),
            "path": names("path", "file", "module", "name"),
            "expected_faults": poisson_faults(values) if is_probability else values,
        }
    )


def _check_whole(table: Table) -> None:
    if PREVIOUS in table.columns:
        held, flag = "the modules that changed", "--since"
    elif RANKED_AMONG in table.columns and (among := table.numbers(RANKED_AMONG)[0]) > len(table):
        held, flag = f"the riskiest {len(table):,} of {among:,.0f} modules", "--top"
    else:
        return
    raise InputError(
        f"{table.origin}: it holds only {held}, so its faults would be too few. "
        f"Score again without {flag}."
    )
