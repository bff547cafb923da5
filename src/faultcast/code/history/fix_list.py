"""The changes that were taken for fixes, so that a user can check the labels."""

from collections.abc import Iterable

import pandas as pd

from faultcast.code.git.fix_reasons import reason_of
from faultcast.code.history.dates import date_of
from faultcast.code.history.records import Change

COLUMNS = ["commit", "date", "subject", "signal", "reason"]


def fix_list(changes: Iterable[Change]) -> pd.DataFrame:
    """Return `COLUMNS`, the latest fix first. `reason` puts the deciding `signal` into words.

    A commit is listed once, though it is in the history of source code and in that of other files.
    """
    fixes = {change.id: change for change in changes if change.is_fix and change.id}
    rows = [
        (fix.id, date_of(fix.time), fix.subject, fix.signal, reason_of(fix.signal))
        for fix in sorted(fixes.values(), key=lambda fix: fix.time)[::-1]
    ]
    return pd.DataFrame(rows, columns=COLUMNS)
