"""The sentences and tables that the terminal and the page share."""

from collections.abc import Sequence
from textwrap import wrap

from faultcast.evaluation.monitoring import Monitoring, wording
from faultcast.evaluation.monitoring.drift import MetricDrift
from faultcast.messages import N_, tr
from faultcast.report.common.table import TextTable, amount, number

_WIDTH = 80
_MAX_ON_A_SCREEN = 5
_UNCHECKED = {
    "broken": N_("Columns were checked only in part. {reason}"),
    "drifted": N_("Drift was not checked. {reason}"),
    "decayed": N_("Decay was not checked. {reason}"),
}


def screen(result: Monitoring, details: bool) -> list[str | TextTable]:
    """Return lines and tables: the answer, what to do, and then the evidence."""
    blocks: list[str | TextTable] = [*_lines(result.text), *_lines(result.advice), ""]
    found = findings(result)
    for text in found if details else found[:_MAX_ON_A_SCREEN]:
        blocks += _lines(text, "- ")
    if not details and len(found) > _MAX_ON_A_SCREEN:
        blocks.append(tr("--details shows {count} more.", count=len(found) - _MAX_ON_A_SCREEN))
    # Drift and decay mean little until the columns are mended.
    if found and not details:
        return blocks
    blocks += [""] if found else []
    if result.performance:
        blocks += [*_lines(" ".join(wording.of_performance(result.performance))), ""]
    if drift := result.drift:
        blocks += [*_lines(wording.of_drift(drift)), ""]
        if details or drift.is_material:
            blocks.append(metric_table(drift.metrics if details else wording.responsible(drift)))
    for text in unchecked(result):
        blocks += _lines(text)
    return blocks[:-1] if blocks[-1] == "" else blocks


def findings(result: Monitoring) -> list[str]:
    return list(dict.fromkeys(column.text for column in result.broken))


def unchecked(result: Monitoring) -> list[str]:
    templates = dict(_UNCHECKED)
    if result.performance:
        templates["decayed"] = N_("Decay was checked only in part. {reason}")
    return [tr(templates[check], reason=reason) for check, reason in result.unchecked.items()]


def metric_table(metrics: Sequence[MetricDrift], caption: str = "") -> TextTable:
    header = [
        tr("Metric"),
        tr("Drift"),
        tr("Effect"),
        tr("Median"),
        tr("In training"),
        tr("Distance"),
    ]
    rows = [
        [
            one.metric,
            number(one.drift, ".0%"),
            number(one.effect, "+.1%"),
            amount(one.median),
            amount(one.training_median),
            number(one.distance, ".2f"),
        ]
        for one in metrics
    ]
    return TextTable(
        header, rows, caption or tr("Effect is the metric's change to the mean probability.")
    )


def _lines(text: str, bullet: str = "") -> list[str]:
    return wrap(
        text,
        _WIDTH,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )
