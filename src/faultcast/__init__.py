"""Predict which modules hold defects, and what that means for reliability."""

from typing import TYPE_CHECKING

from faultcast import telemetry  # noqa: F401
from faultcast.lazy import lazy_names

if TYPE_CHECKING:
    from faultcast.api.benchmarking import benchmark
    from faultcast.api.loading import load_model
    from faultcast.api.monitoring import monitor
    from faultcast.api.promotion import promote
    from faultcast.api.repositories import backtest, mine, review
    from faultcast.api.scoring import score
    from faultcast.api.trends import trend
    from faultcast.errors import InputError
    from faultcast.scoring import Model, evaluate
    from faultcast.tables import ReadOptions, RoleOptions, read_table
    from faultcast.training.classifier import DefectClassifier
    from faultcast.training.selection.estimators import CorrelationPruner, VotingSelector
    from faultcast.workflow import train, train_corpus

__version__ = "0.3.0"
__all__ = [
    "CorrelationPruner",
    "DefectClassifier",
    "InputError",
    "Model",
    "ReadOptions",
    "RoleOptions",
    "VotingSelector",
    "backtest",
    "benchmark",
    "evaluate",
    "load_model",
    "mine",
    "monitor",
    "promote",
    "read_table",
    "review",
    "score",
    "train",
    "train_corpus",
    "trend",
]

# Imported on first use, so that --help is quick and scoring loads no training library.
_HOMES = {
    "InputError": "errors",
    "Model": "scoring",
    "evaluate": "scoring",
    "load_model": "api.loading",
    "score": "api.scoring",
    "benchmark": "api.benchmarking",
    "trend": "api.trends",
    "monitor": "api.monitoring",
    **dict.fromkeys(("review", "backtest", "mine"), "api.repositories"),
    "promote": "api.promotion",
    "ReadOptions": "tables",
    "RoleOptions": "tables",
    "read_table": "tables",
    "CorrelationPruner": "training.selection.estimators",
    "DefectClassifier": "training.classifier",
    "VotingSelector": "training.selection.estimators",
    "train": "workflow",
    "train_corpus": "workflow",
}
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
