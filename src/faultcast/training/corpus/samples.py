"""Read the mined tables, and draw from them the rows that the learners see."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.model.repository_manifest import Input
from faultcast.scoring.repository.inputs import logarithms, snapshot_means, standardised
from faultcast.training.corpus.mining import STEP_PREFIX
from faultcast.training.corpus.settings import CorpusRepository

Unit = Literal["function", "file", "change"]
UNITS: tuple[Unit, ...] = ("function", "file", "change")

_NO_METRICS = {"module", "path", "snapshot", "years_back", "repository", "commit", "time"}
_LABELS = {"bugs", "fix_share", "is_blamed"}
# Every snapshot gets one base rate and a capped weight, so the learners learn ranks alone.
_CLEAN_FOR_EACH_FIXED = {"function": 6, "file": 2}
_MAX_FIXED_IN_A_SNAPSHOT = 250
_MAX_CHANGES_OF_A_REPOSITORY = 1500
_MIN_POSITIVE_ROWS = 30
_FLOOR_QUANTILE = 0.4


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows for learning. `centred` has the logarithms of `inputs`, less each snapshot's mean.

    stratum: numbers the snapshots. offset: turns the sample's log-odds into the snapshot's.
    """

    inputs: tuple[Input, ...]
    centred: np.ndarray
    sequences: np.ndarray
    bugs: np.ndarray
    repository: np.ndarray
    stratum: np.ndarray
    offset: np.ndarray

    @property
    def label(self) -> np.ndarray:
        return (self.bugs > 0).astype(int)

    def matrix(self, inputs: Sequence[Input]) -> np.ndarray:
        position = {one.metric: at for at, one in enumerate(self.inputs)}
        return standardised(self.centred[:, [position[one.metric] for one in inputs]], inputs)


def table_path(folder: Path, repository: CorpusRepository, kind: str) -> Path:
    return folder / f"{repository.name.replace('/', '+')}.{kind}.parquet"


def read_tables(
    folder: Path, repositories: Sequence[CorpusRepository], kind: str
) -> Iterator[pd.DataFrame]:
    """Yield one kind of table of each repository. One that is too young has none."""
    for repository in repositories:
        if not (source := table_path(folder, repository, "source")).exists():
            message = tr("this has not been mined. Run the earlier stages first.")
            raise InputError(message, kind="missing", place=source)
        if (path := table_path(folder, repository, kind)).exists():
            yield pd.read_parquet(path)


def draw_sample(
    folder: Path, repositories: Sequence[CorpusRepository], unit: Unit, seed: int
) -> Sample:
    """Draw a case-control sample of functions or files, or a capped one of changes."""
    generator = np.random.default_rng(seed)
    tables = [table for table in read_tables(folder, repositories, unit) if len(table)]
    if unit == "change":
        groups = [table.rename(columns={"is_blamed": "bugs"}) for table in tables]
        drawn = [
            (generator.permutation(len(group))[:_MAX_CHANGES_OF_A_REPOSITORY], 0.0)
            for group in groups
        ]
    else:
        groups = [group for table in tables for _, group in table.groupby("snapshot")]
        ratio = _CLEAN_FOR_EACH_FIXED[unit]
        drawn = [_case_control(group["bugs"].to_numpy() > 0, ratio, generator) for group in groups]
    parts = [(group, *draw) for group, draw in zip(groups, drawn, strict=True) if len(draw[0])]
    rows = pd.concat([group.iloc[at] for group, at, _ in parts]) if parts else pd.DataFrame()
    _require_enough(rows, unit, folder)
    inputs = _unscaled_inputs(rows, is_relative=unit != "change")
    sizes = [len(at) for _, at, _ in parts]
    means = np.repeat([snapshot_means(group, inputs) for group, _, _ in parts], sizes, axis=0)
    centred = logarithms(rows, inputs) - means
    scales = zip(inputs, centred.mean(axis=0), centred.std(axis=0), strict=True)
    return Sample(
        tuple(
            one.model_copy(update={"mean": float(mean), "spread": max(float(spread), 1e-3)})
            for one, mean, spread in scales
        ),
        centred,
        sequences_of(rows),
        rows["bugs"].to_numpy(),
        pd.factorize(rows["repository"])[0],
        np.repeat(np.arange(len(parts)) * (unit != "change"), sizes),
        np.repeat([offset for _, _, offset in parts], sizes),
    )


def sequences_of(rows: pd.DataFrame) -> np.ndarray:
    return rows.filter(regex=f"^{STEP_PREFIX}").to_numpy(dtype=np.float32)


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


def _unscaled_inputs(rows: pd.DataFrame, *, is_relative: bool) -> list[Input]:
    """Each floor is a typical positive value, so that zero lies near the small values."""
    inputs = []
    for name, values in rows.items():
        if name not in _NO_METRICS | _LABELS and not str(name).startswith(STEP_PREFIX):
            floor = values[values > 0].quantile(_FLOOR_QUANTILE) if values.any() else 1
            inputs.append(Input(metric=str(name), floor=max(floor, 1e-3), is_relative=is_relative))
    return inputs
