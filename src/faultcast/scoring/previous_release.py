"""Adjust a model's scores by what the previous release says about each module.

Defects recur where they were before, and in code that changed. The adjustment is linear in the
log-odds. A model trained on several releases has its own weights; any other uses the defaults.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.messages import counted, notice, tr, warning
from faultcast.model.manifest import Manifest, PreviousWeights
from faultcast.scoring.inputs import Inputs
from faultcast.scoring.module_matching import Matching, match_modules
from faultcast.tables.labelled import label_table
from faultcast.tables.metrics import MetricColumns
from faultcast.tables.projects import project_of, release_of
from faultcast.tables.provenance import snapshots_of
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.roles import RoleOptions
from faultcast.tables.table import Table

DEFAULT_WEIGHTS = PreviousWeights(slope=0.8, faults=0.8, new=0.15, unchanged=-0.22, change=0.15)
# The mean and standard deviation of ln(1 + lines added or removed), in public Java releases.
_TYPICAL_CHANGE, _CHANGE_SPREAD = 1.5, 2.0


@dataclass(frozen=True, eq=False)
class ModuleHistory:
    """For each scored row, its faults in the previous release and its change in size since.

    Both are NaN where they are unknown. `mean_log_faults` is over the whole previous release.
    """

    matching: Matching
    faults: np.ndarray
    size_change: np.ndarray
    mean_log_faults: float

    @classmethod
    def of(
        cls, matching: Matching, sizes: np.ndarray, old_sizes: np.ndarray, old_faults: np.ndarray
    ) -> "ModuleHistory":
        def earlier(values: np.ndarray) -> np.ndarray:
            return np.where(matching.matched, values[matching.previous_row], np.nan)

        mean = float(np.nanmean(np.log1p(old_faults)))
        return cls(matching, earlier(old_faults), sizes - earlier(old_sizes), mean)

    @property
    def features(self) -> np.ndarray:
        """A column for each of `faults`, `new`, `unchanged` and `change`. Unknown counts as 0."""
        columns = [
            np.log1p(self.faults) - self.mean_log_faults,
            ~self.matching.matched,
            self.size_change == 0,
            (np.log1p(np.abs(self.size_change)) - _TYPICAL_CHANGE) / _CHANGE_SPREAD,
        ]
        return np.nan_to_num(np.column_stack(columns))


@dataclass(frozen=True, eq=False)
class Adjustment:
    """What the previous release does to a table's scores. With no match, it does nothing."""

    history: ModuleHistory
    weights: PreviousWeights
    base_logit: float
    notes: tuple[str, ...]

    @property
    def applies(self) -> bool:
        return bool(self.history.matching.matched.any())

    def effects(self, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Return what each feature adds to the log-odds of `rows`."""
        return self.history.features[rows] * self.weights.of_features

    def apply(self, logit: np.ndarray, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        if not self.applies:
            return logit
        shrunk = self.base_logit + self.weights.slope * (logit - self.base_logit)
        return shrunk + self.effects(rows).sum(axis=1)

    def reasons(self, row: int, effects: np.ndarray) -> dict[str, float]:
        """Describe a row's history, with the effect of each statement on its log-odds."""
        faults, change = self.history.faults[row], self.history.size_change[row]
        of_faults, of_being_new, *of_change = effects.tolist()
        if not self.history.matching.matched[row]:
            return {tr("new since the previous release"): of_being_new}
        reasons: dict[str, float] = {}
        if faults > 1:
            defects = counted(int(faults), "defect")
            reasons[tr("{defects} in the previous release", defects=defects)] = of_faults
        elif faults == 1:
            reasons[tr("defective in the previous release")] = of_faults
        elif faults == 0:
            reasons[tr("clean in the previous release")] = of_faults
        if change == 0:
            reasons[tr("the same size as in the previous release")] = sum(of_change)
        elif not np.isnan(change):
            reasons[tr("size changed by {change:+,g}", change=change)] = sum(of_change)
        return reasons


def read_previous(
    previous: TableSource,
    roles: RoleOptions | None,
    table: Table,
    name_column: str | None,
    inputs: Inputs,
    manifest: Manifest,
) -> Adjustment:
    """Match `table` to `previous`. Of `table`, only the names and sizes are used."""
    old, roles = read_table(previous), roles or RoleOptions()
    if old is table or (old.sha256 is not None and old.sha256 == table.sha256):
        raise same_table(old)
    # A column to ignore need not be in both releases.
    roles = replace(roles, ignore=[name for name in roles.ignore if name in old.columns])
    labelled = label_table(old, roles)
    kept = labelled.kept
    if (dates := snapshots_of(old)) is not None:
        kept = kept[dates[kept] == max(dates[kept])]
    size = manifest.size_column
    sizes = np.where(inputs.imputed[:, size], np.nan, inputs.values[:, size])
    old_sizes = MetricColumns(old, old.columns).read([manifest.size]).values[kept, 0]

    names = _names(table, name_column, is_given=roles.id is not None)
    old_names = _names(old, labelled.roles.module, is_given=roles.id is not None)[kept]
    matching = match_modules(names.tolist(), sizes, old_names.tolist(), old_sizes)
    history = ModuleHistory.of(matching, sizes, old_sizes, labelled.faults[kept])

    has_names = (names != "").any() and (old_names != "").any()
    notes = [labelled.notes[len(old.notes)], _matched_note(old, matching, manifest, has_names)]
    if matching.matched.any() and np.isnan(old_sizes).all():
        text = tr(
            "it has no column {name}, so changes in size are not used.",
            name=inputs.names[size],
        )
        notes.append(notice(text, kind="previous_no_size", place=old.origin))
    if _is_later(old.name, table.name):
        text = tr(
            "by its name, this release comes after {table}. Its defects were not known then.",
            table=table.origin,
        )
        notes.append(warning(text, kind="previous_is_later", place=old.origin))
    defective = sum(source.defective for source in manifest.data)
    clean = sum(source.rows for source in manifest.data) - defective
    base_logit = float(np.log((defective + 0.5) / (clean + 0.5)))
    return Adjustment(history, manifest.previous or DEFAULT_WEIGHTS, base_logit, tuple(notes))


def same_table(previous: Table) -> InputError:
    return InputError(
        tr("this is the table being scored. Give --previous the release before it."),
        kind="conflict",
        place=previous.origin,
    )


def _names(table: Table, column: str | None, *, is_given: bool) -> np.ndarray:
    """Row numbers identify nothing across releases, unless the user says that they do."""
    names = pd.Series([""] * len(table)) if column is None else table.text(column)
    return (names if is_given else names.mask(names.str.isdigit(), "")).to_numpy(dtype=object)


def _matched_note(old: Table, matching: Matching, manifest: Manifest, has_names: bool) -> str:
    matched = int(matching.matched.sum())
    if not matched:
        text = (
            tr(
                "it has no module names in common with the scored table, or too few for an earlier "
                "release, so the scores are unchanged."
            )
            if has_names
            else tr(
                "no module names are in common, since a table has no column of names, so the "
                "scores are unchanged. Name that column with --id."
            )
        )
        return warning(text, kind="previous_unmatched", place=old.origin)
    text = tr(
        "matched {matched:,} of {count:,} modules by name ({moved:,} moved). {weights}",
        matched=matched,
        count=len(matching.matched),
        moved=int(matching.moved.sum()),
        weights=tr("Their history is weighted as the model learned from its training releases.")
        if manifest.previous
        else tr("Their history has the default weights."),
    )
    return notice(text, kind="previous_matched", place=old.origin)


def _is_later(name: str, other: str) -> bool:
    release, other_release = release_of(name), release_of(other)
    if release is None or other_release is None or project_of(name) != project_of(other):
        return False
    return release > other_release
