"""Draw from a corpus's mined tables the rows that the learners see."""

from pathlib import Path

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.model.features import relative_logarithms
from faultcast.model.repository_manifest import Input
from faultcast.training.corpus.mining import STEP_PREFIX, read_tables, sequences_of
from faultcast.training.corpus.settings import CorpusSettings, Unit
from faultcast.training.data.dataset import CorpusRows, Dataset, TableRecord
from faultcast.training.data.ingest import named_metrics

_NO_METRICS = {"module", "path", "snapshot", "years_back", "repository", "commit", "time"}
_LABELS = {"bugs", "fix_share", "is_blamed"}
# Every snapshot gets one base rate and a capped weight, so the learners learn ranks alone.
_CLEAN_FOR_EACH_FIXED = {"function": 6, "file": 2}
_MAX_FIXED_IN_A_SNAPSHOT = 250
_MAX_CHANGES_OF_A_REPOSITORY = 1500
_MIN_POSITIVE_ROWS = 30
_FLOOR_QUANTILE = 0.4


def ingest_corpus(folder: Path, settings: CorpusSettings, unit: Unit) -> Dataset:
    """Draw a case-control sample of each snapshot, or a capped one of each repository's changes."""
    generator = np.random.default_rng(settings.seed)
    tables = [table for table in read_tables(folder, settings.repositories, unit) if len(table)]
    if unit == "change":
        size = "lines_added"
        groups = [t.assign(bugs=t["is_blamed"], module=t["commit"], snapshot="") for t in tables]
        drawn = [
            (generator.permutation(len(g))[:_MAX_CHANGES_OF_A_REPOSITORY], 0.0) for g in groups
        ]
    else:
        size, ratio = "loc", _CLEAN_FOR_EACH_FIXED[unit]
        groups = [group for table in tables for _, group in table.groupby("snapshot")]
        drawn = [_case_control(group["bugs"].to_numpy() > 0, ratio, generator) for group in groups]
    parts = [
        (g.iloc[at], g, offset) for g, (at, offset) in zip(groups, drawn, strict=True) if len(at)
    ]
    rows = pd.concat([sample for sample, _, _ in parts]) if parts else pd.DataFrame()
    _require_enough(rows, unit, folder)
    known = [c for c in rows if c not in _NO_METRICS | _LABELS and not c.startswith(STEP_PREFIX)]
    data = settings.data
    wanted = set(named_metrics(known, data.metrics, str) or known)
    wanted -= set(named_metrics(known, data.ignore, str, "data.ignore"))
    keys = [key for key in known if key in wanted or key == size]
    inputs = [_input(rows[key], is_relative=unit != "change") for key in keys]
    return Dataset(
        values=np.vstack(
            [relative_logarithms(sample, inputs, whole) for sample, whole, _ in parts]
        ),
        keys=keys,
        names={key: key for key in keys},
        size=size,
        size_is_stand_in=False,
        labelling=None,
        faults=rows["bugs"].to_numpy(dtype=float),
        table=np.repeat(np.arange(len(parts)), [len(sample) for sample, _, _ in parts]),
        row=rows.index.to_numpy() + 1,
        modules=rows["module"].tolist(),
        tables=[_record(sample) for sample, _, _ in parts],
        corpus=CorpusRows(
            inputs,
            sequences_of(rows),
            rows[size].to_numpy(dtype=float),
            np.array([offset for _, _, offset in parts]),
        ),
    )


def _record(sample: pd.DataFrame) -> TableRecord:
    repository, date = sample["repository"].iloc[0], sample["snapshot"].iloc[0]
    return TableRecord(
        name=f"{repository} {date}".strip(),
        source=repository,
        project=repository,
        label="bugs",
        rows=len(sample),
        defective=int((sample["bugs"] > 0).sum()),
        release=tuple(map(int, date.split("-"))) if date else None,
        is_snapshot=bool(date),
    )


def _case_control(
    is_fixed: np.ndarray, ratio: int, generator: np.random.Generator
) -> tuple[np.ndarray, float]:
    fixed, clean = np.flatnonzero(is_fixed), np.flatnonzero(~is_fixed)
    count = min(len(fixed), len(clean) // ratio, _MAX_FIXED_IN_A_SNAPSHOT)
    if not count:
        return fixed[:0], 0.0
    rows = [generator.permutation(fixed)[:count], generator.permutation(clean)[: count * ratio]]
    return np.concatenate(rows), float(np.log(ratio * len(fixed) / len(clean)))


def _require_enough(rows: pd.DataFrame, unit: Unit, folder: Path) -> None:
    positive = rows[rows["bugs"] > 0] if len(rows) else rows
    if len(positive) < _MIN_POSITIVE_ROWS or positive["repository"].nunique() < 2:
        message = tr(
            "the corpus has too few fixes to learn from: {count:,} rows of the {unit} table have "
            "one, and {needed} are needed, from two repositories or more. Add repositories with "
            "over a year of history.",
            count=len(positive),
            unit=unit,
            needed=_MIN_POSITIVE_ROWS,
        )
        raise InputError(message, kind="insufficient_data", place=folder)


def _input(values: pd.Series, *, is_relative: bool) -> Input:
    """The floor is a typical positive value, so that zero lies near the small values."""
    floor = values[values > 0].quantile(_FLOOR_QUANTILE) if values.any() else 1
    return Input(metric=str(values.name), floor=max(floor, 1e-3), is_relative=is_relative)
