"""The settings of a training run, in a section for each stage. See configs/default.yaml."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from faultcast.messages import tr
from faultcast.tables.documents import read_document, validate
from faultcast.tables.options import ReadOptions
from faultcast.tables.roles import RoleOptions
from faultcast.training.own_estimators import with_imports

Protocol = Literal["auto", "grouped", "leave-one-project-out", "next-release"]
Measure = Literal[
    "roc_auc",
    "average_precision",
    "mcc",
    "f1",
    "precision",
    "recall",
    "accuracy",
    "brier",
    "calibration_error",
    "recall_at_20_percent",
    "popt",
]
Rebalance = Literal["none", "over", "under", "smote"]
BenchmarkProtocol = Literal["grouped", "bootstrap", "next-release", "leave-one-project-out"]
Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )


class DataSettings(Section):
    tables: tuple[str, ...] = ()
    label: str | None = None
    id: str | None = None
    size: str | None = None
    ignore: tuple[str, ...] = ()
    metrics: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    positive: str | None = None
    sheet: str | None = None
    kind: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None

    @property
    def roles(self) -> RoleOptions:
        return RoleOptions(**self.model_dump(include=set(RoleOptions.__annotations__)))

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(**self.model_dump(include=set(ReadOptions.__annotations__)))


class SplitSettings(Section):
    protocols: tuple[Protocol, ...] = ("auto",)
    folds: int = Field(default=5, ge=2, le=50)
    inner_folds: int = Field(default=3, ge=2, le=20)
    transfer_folds: int = Field(default=3, ge=0, le=20)


class PruneSettings(Section):
    coefficient: Literal["spearman", "pearson"] = "spearman"
    threshold: Share = 0.95
    prefer: tuple[str, ...] = ()


class SelectSettings(Section):
    # Each is a name, or a section with the key `estimator`. `named_selectors` checks them.
    selectors: tuple[Any, ...] = Field(
        default=(
            "boruta",
            "stepwise",
            "exhaustive",
            "random_forest",
            "lightgbm",
            "genetic",
            "pca",
            "panel",
            "autoencoder",
        ),
        min_length=1,
    )
    votes_needed: int | None = Field(default=None, ge=0)
    ratios: bool = True
    most_rows: int = Field(default=4000, ge=100)
    importance_cut: Positive = 1.0
    top_share: float = Field(default=0.5, gt=0, le=1)
    exhaustive_width: int = Field(default=16, ge=2, le=20)
    search_width: int = Field(default=40, ge=2, le=200)
    boruta_rounds: int = Field(default=20, ge=8)
    population: int = Field(default=40, ge=4)
    generations: int = Field(default=30, ge=1)


class LearnSettings(Section):
    rebalance: Rebalance = "none"


class TuneSettings(Section):
    method: Literal["none", "grid", "random"] = "none"
    learners: tuple[str, ...] = ()
    trials: int = Field(default=12, ge=1)
    seconds: Positive = 60
    spaces: dict[str, dict[str, Annotated[list[Any], Field(min_length=1)]]] = {}


class StackSettings(Section):
    save: Literal["full", "neural"] = "full"
    target: Literal["auto", "same-project", "other-project"] = "auto"
    ridge: float = Field(default=10, ge=0)
    prior: dict[str, Share] = {
        "anchored_trees": 0.55,
        "lightgbm": 0.13,
        "logistic_regression": 0.06,
        "rbf": 0.06,
        "rnn": 0.1,
        "lstm": 0.1,
    }
    prior_share: Share = 0.8
    anchor: bool = True
    size_share: Share | None = None
    activity_share: Share = 0.7
    least_share: float = Field(default=0.04, ge=0, lt=1)
    threshold: Literal["mcc", "f1"] = "mcc"


class EvaluateSettings(Section):
    resamples: int = Field(default=500, ge=20, le=100_000)


class ReliabilitySettings(Section):
    project: str | None = None
    fault_rate: Positive | None = None
    architecture: str | None = None
    time_shares: str = "equal"
    times: tuple[Positive, ...] = (10, 100, 1000)
    illustrative: bool = False


class TrackSettings(Section):
    enabled: bool = True
    experiment: str = Field(default="faultcast", min_length=1)
    model_name: str = Field(default="faultcast", pattern=r"^[\w][\w .-]*$")
    run_name: str | None = None
    holdout: str | None = None
    promote: bool = True
    measure: Measure = "roc_auc"
    min_gain: float | None = Field(default=None, ge=0, le=1)


class RunSettings(Section):
    """Where the work runs. These settings do not affect any result."""

    jobs: int | None = Field(default=None, ge=1)
    scheduler: str | None = None


class LogisticEquation(Section):
    intercept: float
    coefficients: dict[str, float] = Field(min_length=1)
    printed_accuracy: Share | None = None


class PrintedScores(Section):
    learner: str
    metrics: Literal["pinned", "all"]
    protocol: Literal["balanced", "oversampled"]
    accuracy: Share
    precision: Share | None = None
    recall: Share | None = None
    f1: Share | None = None


class StudySettings(Section):
    samples: int = Field(default=3, ge=1)
    test_share: float = Field(default=0.2, gt=0, lt=1)
    pinned: tuple[str, ...] = ()
    equation: LogisticEquation | None = None
    printed_for: tuple[str, ...] = ()
    printed: tuple[PrintedScores, ...] = ()


class BenchmarkSettings(Section):
    """What `benchmark` compares. See configs/benchmark.yaml."""

    learners: tuple[str, ...] = ()
    selectors: tuple[Any, ...] = ()
    rebalance: tuple[Rebalance, ...] = ()
    protocol: BenchmarkProtocol | None = None
    repeats: int | None = Field(default=None, ge=1, le=1000)
    measure: Measure = "roc_auc"


class Settings(Section):
    is_corpus: ClassVar[bool] = False

    format_version: Literal[1] = 1
    seed: int = Field(default=0, ge=0, lt=2**31)
    data: DataSettings = DataSettings()
    split: SplitSettings = SplitSettings()
    prune: PruneSettings = PruneSettings()
    select: SelectSettings = SelectSettings()
    learn: LearnSettings = LearnSettings()
    # By learner: changes to its entry in `learners/registry.py`, or the user's own `estimator`.
    learners: dict[str, dict[str, Any]] = {}
    tune: TuneSettings = TuneSettings()
    stack: StackSettings = StackSettings()
    evaluate: EvaluateSettings = EvaluateSettings()
    reliability: ReliabilitySettings = ReliabilitySettings()
    track: TrackSettings = TrackSettings()
    run: RunSettings = RunSettings()
    study: StudySettings | None = None
    benchmark: BenchmarkSettings = BenchmarkSettings()

    @field_validator("learners", mode="before")
    @classmethod
    def _are_sections(cls, learners: Any) -> Any:
        if not isinstance(learners, dict) or not all(
            isinstance(v, dict) for v in learners.values()
        ):
            raise ValueError(
                tr(
                    "give each learner its own keys, as in `{example}`.",
                    example="svm: {enabled: false}",
                )
            )
        return learners


def load_settings(
    path: Path | None = None, changes: Mapping[str, Any] | None = None, *, is_named: bool = True
) -> Settings:
    """Start from the defaults, apply the file, then apply `changes`, nested like the file.

    is_named: whether the user named the file. One that was only found may not import anything.
    """
    document = (read_document(path) if path else None) or {}
    validate(Settings, document, str(path))
    if path and is_named:
        document = with_imports(document, path.parent)
    return validate(Settings, merge_settings(document, with_imports(changes or {})), "settings")


def merge_settings(base: Mapping[str, Any], changes: Mapping[Any, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        is_section = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = merge_settings(base[key], value) if is_section else value
    return merged
