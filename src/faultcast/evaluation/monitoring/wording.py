"""The result of monitoring in words: the answer, its evidence, and what to do."""

from typing import TYPE_CHECKING

from faultcast.errors import listed, quoted
from faultcast.evaluation.monitoring.decay import Performance
from faultcast.evaluation.monitoring.drift import Drift, MetricDrift
from faultcast.messages import N_, counted, tr
from faultcast.model.summary import MIN_ROWS

if TYPE_CHECKING:
    from faultcast.evaluation.monitoring.result import Monitoring

_MAX_RESPONSIBLE = 3
_DECAYED = {
    "chance": N_("Decayed: the model ranks these modules no better than chance."),
    "behind size": N_("Decayed: size alone ranks these modules better than the model does."),
    "lead": N_("Decayed: the model has lost the lead over size that it had in training."),
    "calibration": N_("Decayed: the model's probabilities no longer match the rate of defects."),
    "calibration of the riskiest": N_(
        "Decayed: the model's highest probabilities no longer match the rate of defects."
    ),
}


def answer(result: "Monitoring") -> str:
    drift, performance = result.drift, result.performance
    if result.broken:
        columns = listed((quoted(one.column) for one in result.broken), 8)
        if not any(one.is_used for one in result.broken):
            return tr("Broken: check {columns}, which this model does not read.", columns=columns)
        return tr(
            "Broken: the model cannot be trusted on this table. Check {columns}.", columns=columns
        )
    if performance and performance.lost:
        return tr(_DECAYED[performance.lost[0]])
    if drift and drift.is_material:
        return tr(
            "Drifted: the modules differ from those of training, most of all in {metrics}.",
            metrics=listed(quoted(one.metric) for one in responsible(drift)),
        )
    if not result.conclusive:
        return tr(
            "Too few rows to tell: the table has {rows}, and {needed} are needed.",
            rows=counted(result.rows, "row"),
            needed=MIN_ROWS,
        )
    if result.unchecked:
        return tr("OK, as far as could be checked.")
    return tr("OK: no column is broken, and the model has neither drifted nor decayed.")


def advice(result: "Monitoring") -> str:
    performance = result.performance
    if result.broken and not any(one.is_used for one in result.broken):
        return tr("The scores are not affected. Mend the export before you train on this table.")
    if result.broken:
        return tr(
            "Mend the export, and do not score or train on this table. If the change is meant, "
            "retrain on tables of the new form."
        )
    if performance and performance.lost:
        if performance.lost[0] == "chance":
            return tr(
                "Check that the labels are not inverted, or joined to the wrong rows. If they are "
                "right, retrain with this table."
            )
        if performance.lost[0] in ("behind size", "lead"):
            return tr("Retrain with this table. Until then, ranking by size does as well.")
        return tr(
            "If these labels are complete, retrain with this table. Until then, trust the "
            "model's ranking and not its probabilities."
        )
    if result.verdict == "drifted":
        if "decayed" not in result.unchecked:
            return tr(
                "The labels show no decay, so keep the model. Add this table when you retrain."
            )
        return tr(
            "Trust the model's ranking more than its probabilities. When these modules have "
            "labels, monitor again, and retrain with them."
        )
    if not result.conclusive:
        return tr("Monitor a whole release, or several batches together.")
    if "decayed" in result.unchecked:
        return tr("Keep using the model, and monitor it again when there are new labels.")
    return tr("Keep using the model.")


def responsible(drift: Drift) -> list[MetricDrift]:
    """Return the metrics that cause at least a third as much drift as the first."""
    top = drift.metrics[:_MAX_RESPONSIBLE]
    return [one for one in top if one.drift >= top[0].drift / 3]


def of_drift(drift: Drift) -> str:
    return tr(
        "The probabilities drifted by {value:.0%} of their mean ({low:.0%} to {high:.0%}). The "
        "limit is {limit:.0%}, and chance gives up to {chance:.0%}. Their mean is {mean:.1%}, "
        "against {before:.1%} for modules like those of {reference}.",
        value=drift.value,
        low=drift.interval[0],
        high=drift.interval[1],
        limit=drift.limit,
        chance=drift.by_chance,
        mean=drift.mean,
        before=drift.training_mean,
        reference=quoted(drift.reference) if drift.reference else tr("the training tables"),
    )


def of_performance(found: Performance) -> list[str]:
    texts = []
    if found.lead_interval:
        texts.append(
            tr(
                "ROC-AUC is {auc:.3f}, against {size:.3f} for size alone: a lead of {lead:+.3f} "
                "({low:+.3f} to {high:+.3f}).",
                auc=found.roc_auc,
                size=found.size_roc_auc,
                lead=found.lead,
                low=found.lead_interval[0],
                high=found.lead_interval[1],
            )
        )
        if found.validated_lead is not None:
            texts.append(tr("In training the lead was {lead:+.3f}.", lead=found.validated_lead))
    rates = [
        (
            N_(
                "The model expected {predicted:.1%} of the modules to be defective, and "
                "{observed:.1%} are ({low:.1%} to {high:.1%})."
            ),
            (found.predicted_rate, found.observed_rate, *found.observed_interval),
        )
    ]
    if "calibration of the riskiest" in found.lost:
        template = N_(
            "Of the riskiest fifth it expected {predicted:.1%}, and {observed:.1%} are "
            "({low:.1%} to {high:.1%})."
        )
        figures = (found.riskiest_predicted_rate, found.riskiest_observed_rate)
        rates.append((template, (*figures, *found.riskiest_observed_interval)))
    for template, (predicted, observed, low, high) in rates:
        texts.append(tr(template, predicted=predicted, observed=observed, low=low, high=high))
    return texts
