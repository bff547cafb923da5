"""Mine the repositories of a corpus into labelled tables, and read those back."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.change_table import labelled_changes
from faultcast.code.history.dates import DAY, YEAR, date_of
from faultcast.code.history.loading import history_settings
from faultcast.code.history.process_metrics import change_sequences
from faultcast.code.metrics.table import Level
from faultcast.code.mining import require_full_history
from faultcast.code.past_snapshots import LabelledSnapshot, Timeline
from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.scoring.repository.fix_rate import rate_features
from faultcast.tables.writing import replacing
from faultcast.training.corpus.clones import Clones
from faultcast.training.corpus.settings import CorpusRepository
from faultcast.training.parallel import Workers

LEVELS: tuple[Level, ...] = ("function", "file")
TABLES, HELD_OUT = "tables", "held-out"
"""The folders for the tables of the training repositories, and of the held-out ones."""
STEP_PREFIX = "step_"
# The model also has to serve young projects, so two snapshots come from each one's early days.
_EARLY_DAYS = (120, 365)
_YEARS_OF_CHANGES = 8


def mine_into(
    folder: Path,
    repositories: Sequence[CorpusRepository],
    years: int,
    clones: Clones,
    workers: Workers,
) -> None:
    tasks = [(clones.find(one).resolve(), one.commit, one.name, years) for one in repositories]
    folder.mkdir(parents=True, exist_ok=True)
    results = workers.map(N_("mine"), mine_repository, tasks)
    for repository, tables in zip(repositories, results, strict=True):
        for kind in ("function", "file", "change", "rate", "source"):
            path = _table_path(folder, repository, kind)
            if kind in tables:
                with replacing(path) as scratch:
                    tables[kind].to_parquet(scratch, index=False)
            else:
                path.unlink(missing_ok=True)


def read_tables(
    folder: Path, repositories: Sequence[CorpusRepository], kind: str
) -> Iterator[pd.DataFrame]:
    """Yield one kind of table of each repository. One that is too young has none."""
    for repository in repositories:
        if not (source := _table_path(folder, repository, "source")).exists():
            message = tr("this has not been mined. Run the earlier stages first.")
            raise InputError(message, kind="missing", place=source)
        if (path := _table_path(folder, repository, kind)).exists():
            yield pd.read_parquet(path)


def sequences_of(rows: pd.DataFrame) -> np.ndarray:
    return rows.filter(regex=f"^{STEP_PREFIX}").to_numpy(dtype=np.float32)


def _table_path(folder: Path, repository: CorpusRepository, kind: str) -> Path:
    return folder / f"{repository.name.replace('/', '+')}.{kind}.parquet"


def mine_repository(path: Path, commit: str, name: str, years: int) -> dict[str, pd.DataFrame]:
    """Return the tables `function`, `file`, `change` and `rate`.

    There is a snapshot at each of 1 to `years` years before `commit`. `years_back` is 0 for one
    from the project's early days.
    """
    repository = Repository.at(path)
    head = repository.commit(commit)
    require_full_history(repository)
    timeline = Timeline(repository, head)
    first, end = timeline.times[0], timeline.times[-1] + 1
    starts = {end - back * YEAR: back for back in range(1, years + 1)}
    starts = {start: back for start, back in starts.items() if start >= first + 120 * DAY}
    early = (first + days * DAY for days in _EARLY_DAYS)
    starts |= {start: 0 for start in early if start + YEAR <= min(starts, default=end)}
    settings = history_settings(repository, head, FixRule(), Scope())
    windows, history = timeline.label(settings, [(start, start + YEAR) for start in starts])

    tables: dict[str, list[pd.DataFrame]] = {"function": [], "file": [], "rate": []}
    for window in (window for window in windows if window.snapshot.scan.files):
        when = {"snapshot": date_of(window.start), "years_back": starts[window.start]}
        for level in LEVELS:
            if len(window.snapshot.units(level).frame):
                tables[level].append(_rows(window, level).assign(**when))
                tables["rate"].append(_rate(window, level).assign(**when))
    frames = {key: pd.concat(parts, ignore_index=True) for key, parts in tables.items() if parts}
    changes = labelled_changes(history, _YEARS_OF_CHANGES)
    frames["change"] = changes.assign(years_back=(history.now - changes["time"]) // YEAR)
    roots = repository.run_bare("rev-list", "--first-parent", "--max-parents=0", head)
    frames["source"] = pd.DataFrame({"commit": [head], "first_commit": roots.split()[:1]})
    return {key: frame.assign(repository=name) for key, frame in frames.items()}


def _rows(window: LabelledSnapshot, level: Level) -> pd.DataFrame:
    rows, touches = window.rows(level), window.snapshot.units(level).touches
    sequences = change_sequences(touches, window.snapshot.change_columns).reshape(len(rows), -1)
    numbers = rows.select_dtypes("number").astype("float32")
    parts = [rows[["module", "path"]], numbers, pd.DataFrame(sequences).add_prefix(STEP_PREFIX)]
    return pd.concat(parts, axis=1).assign(fix_share=window.counts(level, split=True))


def _rate(window: LabelledSnapshot, level: Level) -> pd.DataFrame:
    features = rate_features(window.snapshot.units(level).touches, window.snapshot.change_columns)
    outcomes = {
        "fixed_units": int((window.counts(level) > 0).sum()),
        "fixes": len(window.fixes(level)),
    }
    return pd.DataFrame([{"level": level, **features, **outcomes}])
