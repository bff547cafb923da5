"""The result of monitoring, with its verdict."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, get_args

import pandas as pd

from faultcast.errors import InputError, listed, quoted
from faultcast.evaluation.monitoring import wording
from faultcast.evaluation.monitoring.decay import Performance
from faultcast.evaluation.monitoring.drift import Drift
from faultcast.messages import tr
from faultcast.model.summary import MIN_ROWS
from faultcast.scoring.data_checks.findings import BrokenColumn
from faultcast.versions import versioned

Verdict = Literal["ok", "drifted", "decayed", "broken"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True, eq=False)
class Monitoring:
    """Whether a model can still be trusted on a table, as `monitor` returns it.

    Attributes
    ----------
    verdict : str
        The worst that holds, of `ok`, `drifted`, `decayed` and `broken`.
    conclusive : bool
        False if the verdict is `ok` only because the table has too few rows.
    text, advice : str
        The answer in words, and what to do.
    broken : tuple
        Each broken column, with its `column`, `kind` and `text`.
    drift : object or None
        Its `value` is how far the probabilities moved, as a share of their mean in training.
    performance : object or None
        With labels: `roc_auc` beside `size_roc_auc`, and `predicted_rate` beside `observed_rate`.
    unchecked : mapping
        Why each of `broken`, `drifted` and `decayed` could not be checked, or not in full.
    curves : mapping
        The points of the page's pictures, each as a data frame of `line`, `x` and `y`.
    """

    table: str
    model: str
    rows: int
    broken: tuple[BrokenColumn, ...]
    drift: Drift | None
    performance: Performance | None
    unchecked: Mapping[str, str]
    notes: tuple[str, ...]
    curves: Mapping[str, pd.DataFrame] = field(repr=False)

    @property
    def verdict(self) -> Verdict:
        if self.broken:
            return "broken"
        if self.performance and self.performance.lost:
            return "decayed"
        return "drifted" if self.drift and self.drift.is_material else "ok"

    @property
    def conclusive(self) -> bool:
        return self.verdict != "ok" or self.rows >= MIN_ROWS

    @property
    def text(self) -> str:
        return wording.answer(self)

    @property
    def advice(self) -> str:
        return wording.advice(self)

    def reaches(self, verdict: str) -> bool:
        """Tell whether the verdict is this one, or a worse one."""
        if verdict not in VERDICTS:
            cause = tr(
                "a verdict is one of {known}; got {text}.",
                known=listed(VERDICTS),
                text=quoted(verdict),
            )
            raise InputError(cause, kind="unknown_name")
        return VERDICTS.index(self.verdict) >= VERDICTS.index(verdict)

    def to_dict(self) -> dict[str, Any]:
        """Return what `faultcast monitor --json` prints."""
        names = ("verdict", "conclusive", "text", "advice", "table", "model", "rows")
        content = {name: getattr(self, name) for name in names} | {
            "broken": [asdict(column) for column in self.broken],
            "drift": self.drift and asdict(self.drift),
            "performance": self.performance and asdict(self.performance),
            "unchecked": dict(self.unchecked),
            "notes": self.notes,
        }
        return versioned(_plain(content))


def _plain(value: Any) -> Any:
    """Turn tuples into lists and messages into text, as reading the JSON back would."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [*map(_plain, value)]
    return str(value) if isinstance(value, str) else value
