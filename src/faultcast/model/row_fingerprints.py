"""Recognise training rows, however they have been saved, sorted or filtered since."""

import base64
import hashlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from faultcast.model.manifest import Seen
from faultcast.tables.metrics import MetricColumns
from faultcast.tables.table import Table

_DIGEST = np.dtype("<u4")
_METRIC_BITS = 0xFFFF_FFFE  # The last bit of a digest is the label.


def outline_of(size: np.ndarray, label: np.ndarray) -> str:
    """Return a digest of the rows' sizes and labels."""
    rows = zip(size.tolist(), label.tolist(), strict=True)
    pairs = sorted(f"{lines:.6g},{int(defective)}" for lines, defective in rows)
    return hashlib.sha256(" ".join(pairs).encode()).hexdigest()


def fingerprints(values: np.ndarray) -> np.ndarray:
    """Return a fingerprint for each row. Files store them, so this must never change."""
    # 52 bits, which JSON holds exactly. float32 forgives a table saved with fewer digits.
    frame = pd.DataFrame(np.nan_to_num(values, nan=np.inf).astype(np.float32) + np.float32(0))
    hashes = pd.util.hash_pandas_object(frame, index=False).to_numpy()
    return (hashes >> np.uint64(12)).astype(np.int64)


def fingerprints_in(table: Table, keys: Sequence[str], rows: np.ndarray) -> np.ndarray | None:
    """Fingerprint `rows` by the metrics in `keys`. Return `None` if the table lacks any."""
    metrics = MetricColumns(table, table.columns)
    return fingerprints(metrics.read(keys).values[rows]) if all(map(metrics.has, keys)) else None


def record_of(keys: list[str], values: np.ndarray, label: np.ndarray) -> Seen:
    digests, copies = np.unique((fingerprints(values) & _METRIC_BITS) | label, return_counts=True)
    defective = copies[digests % 2 == 1]
    return Seen(
        keys=tuple(keys),
        rows=base64.b64encode(digests.astype(_DIGEST).tobytes()).decode(),
        twins=round(defective[defective > 1].sum() / defective.sum(), 3),
    )


def recognised(
    record: Seen | None, table: Table, rows: np.ndarray, label: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Mark the rows that have a training row's metrics, and those that also have its label."""
    if record is None or (found := fingerprints_in(table, record.keys, rows)) is None:
        return np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    known = np.frombuffer(base64.b64decode(record.rows), _DIGEST)
    digests = found & _METRIC_BITS
    labelled_alike = np.isin(digests | label, known)
    return labelled_alike | np.isin(digests | (1 - label), known), labelled_alike
