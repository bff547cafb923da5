"""Knowing a table again, however it has been saved or sorted since."""

import hashlib

import numpy as np


def outline_of(size: np.ndarray, label: np.ndarray) -> str:
    """A digest of the rows' sizes and labels."""
    rows = zip(size.tolist(), label.tolist(), strict=True)
    pairs = sorted(f"{lines:.6g},{int(mark)}" for lines, mark in rows)
    return hashlib.sha256(" ".join(pairs).encode()).hexdigest()
