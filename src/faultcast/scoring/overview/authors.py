"""Find the code whose authors have all gone quiet."""

import numpy as np

from faultcast.code.metrics.table import Level
from faultcast.code.snapshot import Snapshot

QUIET = "authors_quiet"
QUIET_DAYS = 180


def quiet_modules(snapshot: Snapshot, level: Level) -> set[str]:
    """Return the units that people have edited, none of whom has a recent commit anywhere.

    A person is known by address, through `.mailmap`, and also by name. Bots are nobody.
    """
    changes, units = snapshot.change_columns, snapshot.units(level)
    names = np.array(
        [(one.author or "").rpartition(" <")[0].casefold() for one in snapshot.changes]
    )
    is_human = changes.author >= 0
    is_active = is_human & np.isin(changes.author, changes.author[changes.age <= QUIET_DAYS])
    is_active |= is_human & np.isin(names, names[is_active])
    is_active |= np.array([not change.id for change in snapshot.changes])  # Not yet committed.
    is_quiet = (units.touches.total(is_human) > 0) & (units.touches.total(is_active) == 0)
    return set(units.frame.loc[is_quiet, "module"].tolist())
