"""Knowing training rows again, however they have been saved, sorted or filtered since."""

import base64
import hashlib

import numpy as np
import pandas as pd

from faultcast.scoring.manifest import Seen
from faultcast.tables.metrics import MetricColumns
from faultcast.tables.table import Table

_MARK = np.dtype("<u4")


def outline_of(size: np.ndarray, label: np.ndarray) -> str:
    """A digest of the rows' sizes and labels."""
    rows = zip(size.tolist(), label.tolist(), strict=True)
    pairs = sorted(f"{lines:.6g},{int(mark)}" for lines, mark in rows)
    return hashlib.sha256(" ".join(pairs).encode()).hexdigest()


def fingerprints(values: np.ndarray) -> np.ndarray:
    """One for each row. They are stored, so they must never change."""
    # 52 bits, which JSON holds exactly. float32 forgives a table saved with fewer digits.
    frame = pd.DataFrame(np.nan_to_num(values, nan=np.inf).astype(np.float32) + np.float32(0))
    hashes = pd.util.hash_pandas_object(frame, index=False).to_numpy()
    return (hashes >> np.uint64(12)).astype(np.int64)


def record_of(keys: list[str], values: np.ndarray, label: np.ndarray) -> Seen:
    marks, copies = np.unique(_marks(values) | label, return_counts=True)
    defective = copies[marks % 2 == 1]
    return Seen(
        keys=tuple(keys),
        rows=base64.b64encode(marks.astype(_MARK).tobytes()).decode(),
        twins=round(defective[defective > 1].sum() / defective.sum(), 3),
    )


def recognised(
    record: Seen | None, table: Table, rows: np.ndarray, label: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Which of these rows have a training row's metrics, and which have its label too."""
    metrics = MetricColumns(table, table.columns)
    if record is None or not all(map(metrics.has, record.keys)):
        return np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    known = np.frombuffer(base64.b64decode(record.rows), _MARK)
    marks = _marks(metrics.read(record.keys).values[rows])
    labelled_alike = np.isin(marks | label, known)
    return labelled_alike | np.isin(marks | (1 - label), known), labelled_alike


def _marks(values: np.ndarray) -> np.ndarray:
    """32 bits, with the last left for the label."""
    return fingerprints(values) & 0xFFFF_FFFE
