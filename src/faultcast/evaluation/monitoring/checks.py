"""Run every check that a model and a table allow."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.evaluation.monitoring.decay import judge
from faultcast.evaluation.monitoring.drift import measure_drift
from faultcast.evaluation.monitoring.result import Monitoring
from faultcast.messages import is_warning, tr
from faultcast.model.features import logistic
from faultcast.model.summary import MIN_ROWS, quantiles, sample_of
from faultcast.progress import Progress, silent
from faultcast.scoring.data_checks import findings
from faultcast.scoring.data_checks.columns import SAMPLED_ROWS, broken_columns
from faultcast.scoring.data_checks.comparison import Comparison, Sample, comparisons
from faultcast.scoring.data_checks.findings import BrokenColumn
from faultcast.scoring.data_checks.single_columns import WHOLE_TABLE
from faultcast.scoring.inputs import Inputs, read_inputs
from faultcast.scoring.model import Model
from faultcast.tables.metrics import MetricColumns
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.roles import RoleOptions
from faultcast.tables.table import Table

PROBABILITY, METRIC = "probability", "metric "
"""The keys of `Monitoring.curves`. A metric's name follows the second."""
NEW, TRAINING = "new", "training"
_MAX_PICTURED = 4
_LEVELS = np.linspace(0.005, 0.995, 100)


def monitor_table(
    model: Model,
    table: TableSource,
    *,
    roles: RoleOptions | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Monitoring:
    """Check a table for broken columns and drift, and for decay if it has labels."""
    roles, manifest, read = roles or RoleOptions(), model.manifest, read_table(table)
    inputs = read_inputs(read, manifest, model.origin, ignore=roles.ignore, impute_missing=True)
    absent = [findings.Finding(findings.ABSENT).about(one, inputs.names) for one in inputs.absent]
    judged = judge(model, read, inputs, roles, seed)
    unchecked = _limits(model, len(read)) | ({"decayed": judged.doubt} if judged.doubt else {})

    rows = sample_of(len(read), SAMPLED_ROWS)
    sample = Sample(_with_gaps(inputs, rows))
    broken = (*absent, *broken_in(model, read, roles, inputs))
    drift, curves = None, dict(judged.curves)
    if "drifted" in unchecked:
        curves[PROBABILITY] = _lines({NEW: logistic(model.log_odds(inputs.values[rows]))})
    else:
        nearest = comparisons(sample, manifest)[0]
        drift, now, before = measure_drift(model, nearest, inputs.names, seed, progress)
        curves[PROBABILITY] = _lines({NEW: now, TRAINING: before})
        pictured = (
            [one.column for one in broken if one.is_used]
            if broken
            else [one.metric for one in drift.metrics]
        )
        for name in pictured[:_MAX_PICTURED]:
            curves[METRIC + name] = _of_metric(nearest, inputs.names.index(name))
    # The only warning among the inputs' notes repeats `broken`.
    notes = [*read.notes, *(note for note in inputs.notes if not is_warning(note)), *judged.notes]
    return Monitoring(
        table=read.name,
        model=model.origin,
        rows=len(read),
        broken=broken,
        drift=drift,
        performance=judged.performance,
        unchecked=unchecked,
        notes=(*notes, *manifest.cautions),
        curves=curves,
    )


def broken_in(
    model: Model, table: Table, roles: RoleOptions, inputs: Inputs
) -> tuple[BrokenColumn, ...]:
    """Check the training metrics that the model does not read too, since the next one may."""
    ignored = {table.find(name, "--ignore") for name in roles.ignore}
    columns, further = MetricColumns(table, set(table.columns) - ignored), {}
    rows = sample_of(len(table), SAMPLED_ROWS)
    for key in model.manifest.unused:
        if key in columns.names:
            with suppress(InputError):  # Scoring passes over text in such a column.
                further[key] = columns.read([key]).values[rows, 0]
    if not further:
        return inputs.broken
    values = np.column_stack([_with_gaps(inputs, rows), *further.values()])
    names = [*inputs.names, *(columns.names[key] for key in further)]
    found = broken_columns(values, names, model.manifest, inputs.absent, [*further])
    by_name = {one.column: one for one in (*inputs.broken, *found)}
    return tuple(replace(one, is_used=name in inputs.names) for name, one in by_name.items())


def _with_gaps(inputs: Inputs, rows: np.ndarray) -> np.ndarray:
    return np.where(inputs.imputed[rows], np.nan, inputs.values[rows])


def _limits(model: Model, rows: int) -> dict[str, str]:
    """Say which checks of the metrics the model's file or the table's length rules out."""
    summary = model.manifest.summary
    if not summary:
        return {
            "broken": tr(
                "Swapped or copied columns and small changes of unit cannot be seen, since the "
                "model's file holds only each metric's median and range."
            ),
            "drifted": tr(
                "The model's file has no summary of its training data. A model that is trained "
                "with this faultcast has one."
            ),
        }
    if summary[0].rows < MIN_ROWS:
        reason = tr("The model was trained on fewer than {count} rows.", count=MIN_ROWS)
        return {"broken": reason, "drifted": reason}
    limits = {}
    if rows < WHOLE_TABLE:
        limits["broken"] = tr(
            "With fewer than {count} rows, only gross damage shows.", count=WHOLE_TABLE
        )
    if rows < MIN_ROWS:
        limits["drifted"] = tr("The table has fewer than {count} rows.", count=MIN_ROWS)
    return limits


def _of_metric(comparison: Comparison, metric: int) -> pd.DataFrame:
    trained = comparison.trained.metrics[metric]
    before = quantiles(trained, _LEVELS) if trained.known else np.array([])
    return _lines({NEW: comparison.sample.columns[metric], TRAINING: before})


def _lines(samples: dict[str, np.ndarray]) -> pd.DataFrame:
    """Return each sample's cumulative distribution."""
    points = [
        (name, x, y)
        for name, values in samples.items()
        if len(values)
        for x, y in zip(np.quantile(values, _LEVELS, method="nearest"), _LEVELS, strict=True)
    ]
    return pd.DataFrame(points, columns=["line", "x", "y"])
