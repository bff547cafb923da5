"""A loaded repository model, and the probabilities that it gives."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from faultcast.code.history.process_metrics import change_sequences
from faultcast.code.metrics.table import Level
from faultcast.code.snapshot import Snapshot
from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.model.archive import damaged
from faultcast.model.features import logistic, relative_logarithms
from faultcast.model.onnx_session import Contents, read_contents
from faultcast.model.repository_manifest import RepositoryManifest, StoredStack, UnitModel
from faultcast.model.stack import Stack
from faultcast.scoring.model import DECIMALS, expected_faults
from faultcast.scoring.repository.fix_rate import (
    PRIOR,
    levelling_offset,
    predicted_count,
    rate_features,
)
from faultcast.scoring.repository.log_odds import UnknownMetricError, log_odds

WINDOW_DAYS = 365
_PRIOR_OF_A_FILE = 0.02


class RepositoryModel:
    """A model of git repositories, with a stack each for functions, files and changes."""

    def __init__(self, source: bytes | Contents, origin: str) -> None:
        manifest, graphs = read_contents(source, origin) if isinstance(source, bytes) else source
        assert isinstance(manifest, RepositoryManifest)
        self.manifest, self.origin, self._graphs = manifest, origin, graphs

    def ranking_logit(
        self, snapshot: Snapshot, level: Level, reference: Snapshot | None = None
    ) -> np.ndarray:
        """Return log-odds that compare the units of `snapshot` with those of `reference`."""
        whole = snapshot.whole
        if reference is None:
            return self._of_whole(whole, level)[snapshot.rows(level)]
        rows, others = whole.units(level).frame, reference.whole.units(level).frame
        return self.rank_rows(level, rows, _sequences(whole, level), others)[snapshot.rows(level)]

    def rank_rows(
        self,
        level: Level,
        rows: pd.DataFrame,
        sequences: np.ndarray,
        reference: pd.DataFrame | None = None,
    ) -> np.ndarray:
        """As `ranking_logit`, for the rows of one snapshot."""
        return self._logit(self.unit_model(level).stack, rows, reference, sequences)

    def baseline_risk(self, snapshot: Snapshot, level: Level) -> np.ndarray:
        """Return the odds of a fix as a metric, scaled so that ln(1 + x) is nearly the log-odds."""
        return (1000 * np.exp(self.ranking_logit(snapshot, level))).round(2)

    def predict(
        self, snapshot: Snapshot, level: Level, reference: Snapshot | None = None
    ) -> pd.DataFrame:
        """Return each unit's chance of a fix within a year, at the level of `reference`'s past.

        `expected_faults` counts the fixes that will touch the unit. `expected_fixes` shares each
        fix among the units that it touches, so that its sum is the number of fixes.
        """
        model, anchor = self.unit_model(level), (reference or snapshot).whole
        anchor_logit = self.ranking_logit(anchor, level)
        if reference is None:
            logit = anchor_logit[snapshot.rows(level)]
        else:
            logit = self.ranking_logit(snapshot, level, reference)
        touches, changes = anchor.units(level).touches, anchor.change_columns
        if not anchor.settings.scope.other_files:
            return levelled(model, logit, anchor_logit, rate_features(touches, changes))
        # A lone Dockerfile that was never fixed must not take the prior of a whole repository.
        rates = rate_features(touches, changes, min(PRIOR, _PRIOR_OF_A_FILE * touches.count))
        predicted = levelled(model, logit, anchor_logit, rates)
        fixes = predicted["expected_fixes"] * _share_of_own_fixes(anchor)
        return predicted.assign(expected_fixes=fixes.round(DECIMALS))

    def probability_of(self, snapshot: Snapshot, level: Level, rows: np.ndarray) -> np.ndarray:
        """Return what `predict` gives for some rows of a whole snapshot of source code.

        The others only calibrate them, so no table of their metrics is made.
        """
        logit = self._of_whole(snapshot, level, rows)
        rates = rate_features(snapshot.units(level).touches, snapshot.change_columns)
        offset = levelling_offset(logit, _fixed_units(self.unit_model(level), rates, len(logit)))
        return logistic(logit[rows] + offset).round(DECIMALS)

    def change_probability(self, changes: pd.DataFrame) -> np.ndarray:
        """Return the chance that a fix replaces one of each change's lines within a year."""
        probability, writes = np.zeros(len(changes)), (changes["lines_added"] > 0).to_numpy()
        if writes.any():
            probability[writes] = logistic(self._logit(self.manifest.change, changes[writes]))
        return probability.round(DECIMALS)

    def unit_model(self, level: Level) -> UnitModel:
        return self.manifest.file if level == "file" else self.manifest.function

    def _of_whole(
        self, snapshot: Snapshot, level: Level, shown: np.ndarray | None = None
    ) -> np.ndarray:
        stack, metrics = self.unit_model(level).stack, snapshot.units(level).columns()
        try:
            return log_odds(
                stack, self._graphs, metrics, partial(_sequences, snapshot, level), shown
            )
        except UnknownMetricError as error:
            raise self._lacking(str(error)) from None

    def _lacking(self, metric: str) -> InputError:
        return damaged(self.origin, tr("it needs the unknown metric {name!r}", name=metric))

    def _logit(
        self,
        stored: StoredStack,
        rows: pd.DataFrame,
        reference: pd.DataFrame | None = None,
        sequences: np.ndarray | None = None,
    ) -> np.ndarray:
        if unknown := [one.metric for one in stored.inputs if one.metric not in rows]:
            raise self._lacking(unknown[0])
        values = relative_logarithms(rows, stored.inputs, rows if reference is None else reference)
        return Stack.of_repositories(stored, self._graphs).log_odds(values, sequences=sequences)


def _sequences(snapshot: Snapshot, level: Level) -> np.ndarray:
    steps = change_sequences(snapshot.units(level).touches, snapshot.change_columns)
    return steps.reshape(len(steps), -1)


def _fixed_units(model: UnitModel, rates: Mapping[str, float], units: int) -> float:
    return min(predicted_count(model.fixed_units, rates), 0.8 * units)


def _share_of_own_fixes(others: Snapshot) -> float:
    """A fix that also edits source code is counted there, so that all rows sum to the fixes."""
    columns = others.change_columns
    is_own = np.array([change.id not in others.settings.verdicts for change in others.changes])
    weights = columns.faded(730) * columns.is_fix
    return float((weights[is_own].sum() + 0.5) / (weights.sum() + 0.5))


def levelled(
    model: UnitModel, logit: np.ndarray, anchor_logit: np.ndarray, rates: Mapping[str, float]
) -> pd.DataFrame:
    """Shift `logit` so that the probabilities of `anchor_logit` sum to the predicted count."""
    fixed_units = _fixed_units(model, rates, len(anchor_logit))
    offset = levelling_offset(anchor_logit, fixed_units)
    probability = logistic(logit + offset).round(DECIMALS)
    faults = expected_faults(logit + offset, model.counts)
    share = (
        predicted_count(model.fixes, rates)
        / expected_faults(anchor_logit + offset, model.counts).sum()
    )
    # As many units are predicted defective as are expected to be fixed.
    ranked = np.sort(anchor_logit)[::-1]
    threshold = ranked[round(fixed_units) - 1] if round(fixed_units) else np.inf
    columns = {
        "probability": probability,
        # Where a few units draw every fix, each draws more than the corpus would suggest.
        "expected_faults": (faults * max(share, 1)).round(DECIMALS),
        "predicted": (logit >= threshold).astype(int),
        "expected_fixes": (faults * share).round(DECIMALS),
    }
    return pd.DataFrame(columns)
