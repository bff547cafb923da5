"""The gate of `evaluate`, for a table and for a repository."""

from dataclasses import dataclass
from typing import Any, Literal

from faultcast.errors import InputError
from faultcast.evaluation import verdict
from faultcast.messages import tr

_LEVEL_WITH_SIZE = (verdict.UNCLEAR, "no better than size")
_VERDICTS = (verdict.BETTER, *_LEVEL_WITH_SIZE, verdict.WORSE, verdict.CHANCE)


@dataclass(frozen=True)
class Gate:
    """Each method returns why the gate fails, or `None`. Without evidence it fails."""

    fail_on: Literal["unclear", "worse"] | None
    fail_below: float | None

    def __post_init__(self) -> None:
        if self.fail_below is not None and not 0 <= self.fail_below <= 1:
            raise InputError(
                tr("--fail-below is a ROC-AUC, from 0 to 1; got {limit:g}.", limit=self.fail_below)
            )

    def of_table(self, metrics: dict[str, Any]) -> str | None:
        """`metrics` is what `evaluate TABLE --json` prints."""
        doubt = tr("The gate failed: a column is broken.") if metrics["broken"] else None
        return self._failure(metrics["verdict"], metrics["models"]["model"]["roc_auc"], doubt)

    def of_repository(self, figures: dict[str, Any]) -> str | None:
        """`figures` is what `evaluate REPO --json` prints."""
        seen = tr("The gate failed: the model was trained on this repository.")
        roc_auc = figures["rankings"] and figures["rankings"]["model"]["roc_auc"]
        doubt = seen if figures["in_training_corpus"] else None
        return self._failure(figures["verdict"], roc_auc, doubt)

    def _failure(
        self, judged: dict[str, str], roc_auc: float | None, doubt: str | None
    ) -> str | None:
        outcome, least = judged["outcome"], self.fail_below
        if self.fail_on is None and least is None:
            return None
        if doubt:
            return doubt
        if outcome not in _VERDICTS or (least is not None and roc_auc is None):
            return tr("The gate failed: there is too little evidence for a verdict.")
        passing = (verdict.BETTER, *(_LEVEL_WITH_SIZE if self.fail_on == "worse" else ()))
        if self.fail_on and outcome not in passing:
            return tr("The gate failed: the verdict is {verdict}.", verdict=repr(outcome))
        if least is not None and roc_auc is not None and roc_auc < least:
            return tr(
                "The gate failed: ROC-AUC is {auc:.4f}, below {least:g}.", auc=roc_auc, least=least
            )
        return None
