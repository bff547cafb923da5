"""Whether a model has lost its lead over size, or its calibration, on labelled rows."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.evaluation import bootstrap, holdout, measures
from faultcast.evaluation.curves import Curves, curves
from faultcast.evaluation.scorecard import SIZE_ALONE, EvaluationSet, ModelPredictions
from faultcast.evaluation.verdict import BETTER, MIN_OF_A_CLASS
from faultcast.messages import counted, notice, tr
from faultcast.model.features import logistic
from faultcast.model.summary import MIN_ROWS, sample_of
from faultcast.scoring.inputs import Inputs
from faultcast.scoring.model import DECIMALS, Model
from faultcast.tables.labelled import LabelledTable, label_table
from faultcast.tables.roles import RoleOptions, find_label
from faultcast.tables.table import Table

MAX_ROWS = 30_000
_RESAMPLES = 500
_NEGLIGIBLE_LEAD = 0.01
_USUAL_ROC_AUC = 0.7
# The factors by which the odds of a defect may differ from those predicted.
_ODDS_OF_ALL, _ODDS_OF_RISKIEST = 1.5, 2.0

Loss = Literal["chance", "behind size", "lead", "calibration", "calibration of the riskiest"]
Interval = tuple[float, float]


@dataclass(frozen=True)
class Performance:
    """The model on labelled rows. The ROC-AUC figures are `None` with under 10 rows of a class.

    lost: what shows decay, if anything does.
    seen_rows: the rows that were left out because the model was trained on them.
    lead: ROC-AUC less that of size. `validated_lead` is what cross-validation found in training.
    predicted_rate, observed_rate: the share of defective rows. `riskiest_` is of the top fifth.
    """

    lost: tuple[Loss, ...]
    label: str
    rows: int
    defective: int
    seen_rows: int
    predicted_rate: float
    observed_rate: float
    observed_interval: Interval
    riskiest_predicted_rate: float
    riskiest_observed_rate: float
    riskiest_observed_interval: Interval
    validated_roc_auc: float | None
    validated_lead: float | None
    roc_auc: float | None = None
    roc_auc_interval: Interval | None = None
    size_roc_auc: float | None = None
    lead: float | None = None
    lead_interval: Interval | None = None


@dataclass(frozen=True, eq=False)
class Judgement:
    """`doubt` says why decay could not be checked, or not in full."""

    performance: Performance | None
    curves: Curves
    doubt: str | None
    notes: tuple[str, ...] = ()


def judge(model: Model, table: Table, inputs: Inputs, roles: RoleOptions, seed: int) -> Judgement:
    try:
        labelled, rows = _labelled_sample(table, inputs, roles, seed)
    except InputError as error:
        if roles.label or roles.positive or error.kind in ("unknown_name", "conflict"):
            raise
        doubt = tr("The table has no labels.") if error.kind == "missing" else _unread(error)
        return Judgement(None, {}, doubt)
    labelled, overlap = holdout.without_training_rows(model.manifest, labelled, inputs.values[rows])
    if overlap.no_verdict:
        return Judgement(
            None, {}, tr("The model was trained on these rows, so they prove nothing.")
        )
    values = inputs.values[rows[labelled.kept]]
    label = (labelled.faults[labelled.kept] > 0).astype(int)
    if len(label) < MIN_ROWS:
        doubt = tr(
            "The table has labels for {rows}, and {needed} are needed.",
            rows=counted(len(label), "row"),
            needed=MIN_ROWS,
        )
        return Judgement(None, {}, doubt)
    if label.min() == label.max():
        doubt = tr(
            "{label} is the same in every row, so the labels may not be known yet.",
            label=quoted(labelled.roles.label),
        )
        return Judgement(None, {}, doubt)

    probability = logistic(model.log_odds(values)).round(DECIMALS)
    models = {
        holdout.MODEL: ModelPredictions(probability, probability >= model.manifest.threshold),
        SIZE_ALONE: holdout.size_alone(model.manifest, values, labelled, roles),
    }
    evaluation = EvaluationSet(label, bootstrap.identical_rows(values), models, holdout.MODEL, True)
    found = _calibration(
        probability,
        label,
        label=labelled.roles.label,
        seen_rows=overlap.rows if overlap.left_out else 0,
        **_validated(model.manifest.scores),
    )
    notes = tuple(_notes(table, len(rows), found))
    if min(found.defective, found.rows - found.defective) < MIN_OF_A_CLASS:
        doubt = tr(
            "The ranking cannot be judged on {defective:,} defective and {clean:,} clean rows. It "
            "needs {needed} of each.",
            defective=found.defective,
            clean=found.rows - found.defective,
            needed=MIN_OF_A_CLASS,
        )
        return Judgement(found, {}, doubt, notes)
    was_ahead = (model.manifest.scores or {}).get("verdict") == BETTER
    found, is_clear = _with_ranking(found, evaluation, was_ahead, seed)
    unclear = tr("The labels are too few to tell the model's ranking from chance.")
    return Judgement(found, curves(evaluation), None if is_clear else unclear, notes)


def _labelled_sample(
    table: Table, inputs: Inputs, roles: RoleOptions, seed: int
) -> tuple[LabelledTable, np.ndarray]:
    """Return the labels of a random part of a large table, and that part's positions."""
    column = find_label(table, roles)
    if column in inputs.names:
        cause = tr(
            "the label {name} is one of the model's own metrics. Choose another with --label.",
            name=quoted(column),
        )
        raise InputError(cause, kind="ambiguous", place=table.origin)
    if table.kind(column) == "empty":
        cause = tr("the label {name} is empty in every row.", name=quoted(column))
        raise InputError(cause, kind="missing", place=table.origin)
    rows = np.arange(len(table))
    if len(table) > MAX_ROWS:
        cells = table.cells[column]
        # Under --positive, an empty cell means clean.
        rows = rows if roles.positive else rows[(cells.notna() & (cells != "")).to_numpy()]
        rows = rows[sample_of(len(rows), MAX_ROWS, seed)]
        cells = table.cells.iloc[rows].reset_index(drop=True)
        table = replace(table, cells=cells, places=table.places[rows])
    return label_table(table, replace(roles, label=column)), rows


def _unread(error: InputError) -> str:
    if error.kind == "malformed":
        raise error
    return tr("The labels were not used: {cause}", cause=error.cause)


def _validated(scores: dict[str, Any] | None) -> dict[str, float | None]:
    ours, size = (((scores or {}).get(name) or {}).get("roc_auc") for name in ("model", SIZE_ALONE))
    lead = None if ours is None or size is None else ours - size
    return {"validated_roc_auc": ours, "validated_lead": lead}


def _calibration(probability: np.ndarray, is_defective: np.ndarray, **more: Any) -> Performance:
    riskiest = probability >= np.quantile(probability, 0.8, method="higher")
    predicted, of_riskiest = float(probability.mean()), float(probability[riskiest].mean())
    interval, riskiest_interval = _wilson(is_defective), _wilson(is_defective[riskiest])
    lost: tuple[Loss, ...] = ()
    if _is_off(predicted, interval, _ODDS_OF_ALL):
        lost = ("calibration",)
    elif _is_off(of_riskiest, riskiest_interval, _ODDS_OF_RISKIEST):
        lost = ("calibration of the riskiest",)
    return Performance(
        lost=lost,
        rows=len(is_defective),
        defective=int(is_defective.sum()),
        predicted_rate=predicted,
        observed_rate=float(is_defective.mean()),
        observed_interval=interval,
        riskiest_predicted_rate=of_riskiest,
        riskiest_observed_rate=float(is_defective[riskiest].mean()),
        riskiest_observed_interval=riskiest_interval,
        **more,
    )


def _wilson(is_defective: np.ndarray, z: float = 1.96) -> Interval:
    rows, rate = len(is_defective), is_defective.mean()
    centre = (rate + z**2 / (2 * rows)) / (1 + z**2 / rows)
    margin = z * np.sqrt(rate * (1 - rate) / rows + z**2 / (4 * rows**2)) / (1 + z**2 / rows)
    return float(max(centre - margin, 0)), float(min(centre + margin, 1))


def _is_off(predicted: float, observed: Interval, factor: float) -> bool:
    """Tell whether the whole interval lies beyond the predicted odds by `factor`."""
    least, most = (predicted * by / (1 - predicted + predicted * by) for by in (1 / factor, factor))
    return observed[1] < least or observed[0] > most


def _with_ranking(
    found: Performance, evaluation: EvaluationSet, was_ahead: bool, seed: int
) -> tuple[Performance, bool]:
    """Add the ranking's figures, and tell whether they settle that it is or is not chance."""

    def measure(weights: np.ndarray) -> bootstrap.BootstrapScores:
        return {
            name: measures.ranking(predictions.order, evaluation.label, weights)
            for name, predictions in evaluation.models.items()
        }

    draws = bootstrap.draw(measure, evaluation.groups, _RESAMPLES, seed)
    scores = bootstrap.summarise(draws[holdout.MODEL], {"lead": draws[SIZE_ALONE]})
    worst, best = scores["intervals"]["roc_auc"]
    lead, (low, high) = scores["lead"]["roc_auc"]["value"], scores["lead"]["roc_auc"]["interval"]
    had = (found.validated_lead or 0) * was_ahead
    lost: list[Loss] = []
    if worst <= 0.5 and best < max(found.validated_roc_auc or 0, _USUAL_ROC_AUC):
        lost.append("chance")
    elif high < 0 and lead < -_NEGLIGIBLE_LEAD:
        lost.append("behind size")
    elif had > 2 * _NEGLIGIBLE_LEAD and high < had and lead < had / 2 and low <= _NEGLIGIBLE_LEAD:
        lost.append("lead")
    ranked = replace(
        found,
        lost=(*lost, *found.lost),
        roc_auc=scores["roc_auc"],
        roc_auc_interval=(worst, best),
        size_roc_auc=float(draws[SIZE_ALONE]["roc_auc"][0]),
        lead=lead,
        lead_interval=(low, high),
    )
    return ranked, worst > 0.5 or bool(lost)


def _notes(table: Table, sampled: int, found: Performance) -> list[str]:
    texts = [
        tr(
            "judged on {rows}, {defective:,} defective by {label}.",
            rows=counted(found.rows, "row"),
            defective=found.defective,
            label=quoted(found.label),
        )
    ]
    if sampled == MAX_ROWS < len(table):
        texts.append(tr("the labelled rows were sampled at random."))
    if found.seen_rows:
        rows = counted(found.seen_rows, "row")
        texts.append(tr("left out {rows} that the model was trained on.", rows=rows))
    return [notice(text, kind="labels", place=table.origin) for text in texts]
