"""Score a snapshot's functions or files with the repository model."""

import numpy as np
import pandas as pd

from faultcast.code.history.dates import DAY, date_of
from faultcast.code.history.state import History
from faultcast.code.metrics.table import Level
from faultcast.code.snapshot import Snapshot
from faultcast.messages import counted, tr
from faultcast.scoring.model import DECIMALS
from faultcast.scoring.predictions import PRIORITY, Predictions
from faultcast.scoring.repository.model import WINDOW_DAYS, RepositoryModel
from faultcast.scoring.repository.priority import priority
from faultcast.scoring.repository.reasons import fix_finder, history_reasons
from faultcast.tables import provenance

MIN_CHANGES = 20
MIN_DAYS = 30


def why_too_short(history: History | Snapshot) -> str | None:
    """Say what is lacking, if the history is too short for the repository model."""
    times = [change.time for change in history.changes if change.files]
    days = (max(times) - min(times)) // DAY if times else 0
    if len(times) >= MIN_CHANGES and days >= MIN_DAYS:
        return None
    return tr(
        "its history has {changes} to code over {days}, and {min_changes} over {min_days} days are "
        "needed.",
        changes=counted(len(times), "change"),
        days=counted(days, "day"),
        min_changes=MIN_CHANGES,
        min_days=MIN_DAYS,
    )


def score_snapshot(
    model: RepositoryModel, snapshot: Snapshot, level: Level, reference: Snapshot | None = None
) -> Predictions:
    """With a `reference`, the units are compared with its units and take its rate of fixes."""
    metrics = snapshot.units(level).frame
    predicted = model.predict(snapshot, level, reference)
    order = priority(predicted["expected_faults"].to_numpy(), metrics, level)
    columns = {
        **{name: metrics[name] for name in ("module", "path", "line")},
        "size": metrics["loc"],
        **{name: predicted[name] for name in ("probability", "expected_faults", "predicted")},
        "flags": metrics["problem"],
        "end_line": metrics["end_line"],
        "expected_fixes": predicted["expected_fixes"],
        PRIORITY: order.round(DECIMALS),
        provenance.AS_OF: date_of(snapshot.now),
        provenance.WINDOW_DAYS: WINDOW_DAYS,
    }

    def reasons(rows: np.ndarray) -> list[str]:
        return history_reasons(snapshot, level, rows)

    fixes = fix_finder(snapshot, level)
    return Predictions(pd.DataFrame(columns), [], reasons, fixes, has_quick_reasons=True)
