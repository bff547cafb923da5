"""Rank what is both risky and untested, from a report of test coverage."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from faultcast.code.coverage.reader import Coverage, read_coverage
from faultcast.code.metrics.scan import Scan
from faultcast.scoring.model import DECIMALS
from faultcast.scoring.predictions import PRIORITY, Predictions

# Code that every test runs can still be wrong, and it keeps its order among its like.
_RISK_LEFT_WHEN_COVERED = 0.05


def coverage_of(reports: Sequence[Path], scan: Scan, changed_at: Mapping[str, int]) -> Coverage:
    """Match reports against all source files, so that a test is not taken for its namesake."""
    paths = [*scan.files, *(path for path in scan.left_out if not path.endswith("/"))]
    lines = {path: file.whole.end_line for path, file in scan.files.items()}
    return read_coverage(reports, paths, line_counts=lines, changed_at=changed_at)


def with_coverage(scored: Predictions, coverage: Coverage) -> Predictions:
    """Add the column `coverage`, and scale the priority by what the tests leave."""
    frame = scored.frame
    shares = coverage_shares(frame, coverage)
    size = frame["size"]
    per_kloc = 1000 * frame["expected_faults"] / (size + max(size.median(), 1))
    priority = frame.get(PRIORITY, per_kloc) * untested_weight(frame["path"], shares)
    # JSON has no NaN.
    known = shares.astype(object).where(shares.notna(), None)
    frame = frame.assign(coverage=known, **{PRIORITY: priority.round(DECIMALS)})
    return replace(scored, frame=frame, notes=[*scored.notes, *coverage.notes])


def coverage_shares(frame: pd.DataFrame, coverage: Coverage) -> pd.Series:
    """Return each row's covered share of lines, or NaN where the report says nothing."""
    spans = zip(frame["path"], frame["line"], frame["end_line"], strict=True)
    is_of_files = "module" in frame and frame["module"].equals(frame["path"])
    share = coverage.share if is_of_files else coverage.function_share
    return pd.Series([share(*span) for span in spans], frame.index, dtype=float).round(4)


def untested_weight(paths: pd.Series, shares: pd.Series) -> np.ndarray:
    """Return how much of each row's risk the tests leave."""
    return 1 - (1 - _RISK_LEFT_WHEN_COVERED) * covered_shares(paths, shares)


def covered_shares(paths: pd.Series, shares: pd.Series) -> np.ndarray:
    """Fill in the shares that the report does not know.

    Many tools leave out a file that no test loads, so such a file counts as untested if the report
    has others with its suffix. Anything else counts as average.
    """
    suffix, is_known = paths.str.rpartition(".")[2], shares.notna()
    is_unloaded = suffix.isin(suffix[is_known]) & ~paths.isin(paths[is_known])
    return shares.mask(is_unloaded, 0).fillna(shares.mean() if is_known.any() else 0).to_numpy()
