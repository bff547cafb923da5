"""What a repository model's file says about itself. docs/model-file.md describes each field."""

from typing import Any, Self

from pydantic import Field, model_validator

from faultcast.model.manifest import Counts, Record
from faultcast.versions import FORMAT_VERSION

REPOSITORY_FORMAT = "faultcast-repository-model"


class Input(Record):
    """ln(metric + floor), less its mean in the snapshot if it is relative, then standardised."""

    metric: str
    floor: float = Field(gt=0)
    is_relative: bool
    mean: float = 0.0
    spread: float = Field(default=1.0, gt=0)


class StoredLearner(Record):
    """An ONNX graph, and the weight of its log-odds.

    It reads a sequence of changes, or the inputs that `metrics` names, or else all of them.
    """

    name: str = Field(pattern=r"^[a-z0-9_]+$")
    sha256: str
    weight: float
    reads_sequence: bool = False
    metrics: tuple[str, ...] = ()


class StoredStack(Record):
    inputs: tuple[Input, ...] = Field(min_length=1)
    intercept: float
    learners: tuple[StoredLearner, ...] = Field(max_length=64)
    metric_weights: dict[str, float] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _uses_only_its_inputs(self) -> Self:
        used = {*self.metric_weights, *(key for one in self.learners for key in one.metrics)}
        if unknown := used - {one.metric for one in self.inputs}:
            raise ValueError(f"undeclared metrics {sorted(unknown)}")
        return self


class Rate(Record):
    """A linear model of the logarithm of next year's count, over `rate_features`."""

    intercept: float
    weights: dict[str, float]


class UnitModel(Record):
    """The model of functions or of files. The stack ranks them, and the rates calibrate it."""

    stack: StoredStack
    fixed_units: Rate
    fixes: Rate
    counts: Counts


class CorpusSource(Record):
    """A repository of the corpus. Any clone of it has the same `first_commit`."""

    name: str
    commit: str
    first_commit: str


class RepositoryManifest(Record):
    """`change_quantiles` describe the corpus's changes, for a repository with few of its own."""

    format: str = REPOSITORY_FORMAT
    format_version: int = FORMAT_VERSION
    faultcast_version: str
    fix_rule: int
    function: UnitModel
    file: UnitModel
    change: StoredStack
    change_quantiles: tuple[float, ...] = Field(min_length=1)
    corpus: tuple[CorpusSource, ...]
    scores: dict[str, Any] | None = None
    cautions: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _changes_have_no_past(self) -> Self:
        if any(learner.reads_sequence for learner in self.change.learners):
            raise ValueError("a learner of changes reads a sequence")
        return self

    @property
    def members(self) -> tuple[StoredLearner, ...]:
        return (*self.function.stack.learners, *self.file.stack.learners, *self.change.learners)
