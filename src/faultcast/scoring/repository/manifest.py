"""What a repository model's file says about itself. docs/corpus.md describes each field."""

from typing import Any

from pydantic import Field

from faultcast.scoring.model_file.archive import REPOSITORY_FORMAT
from faultcast.scoring.model_file.manifest import Counts, Record
from faultcast.versions import FORMAT_VERSION


class Input(Record):
    """ln(metric + floor), less its mean in the snapshot if it is relative, then standardised."""

    metric: str
    floor: float = Field(gt=0)
    is_relative: bool
    mean: float = 0.0
    spread: float = Field(default=1.0, gt=0)


class Learner(Record):
    """An ONNX graph, and the weight of its log-odds. It reads the inputs, or a sequence."""

    name: str = Field(pattern=r"^[a-z0-9_]+$")
    sha256: str
    weight: float
    reads_sequence: bool = False


class Stack(Record):
    inputs: tuple[Input, ...] = Field(min_length=1)
    intercept: float
    learners: tuple[Learner, ...] = Field(min_length=1, max_length=16)


class Rate(Record):
    """A linear model of the logarithm of next year's count, over `rate_features`."""

    intercept: float
    weights: dict[str, float]


class UnitModel(Record):
    """The model of functions or of files. The stack ranks them, and the rates set their level."""

    stack: Stack
    fixed_units: Rate
    fixes: Rate
    counts: Counts


class Source(Record):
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
    change: Stack
    change_quantiles: tuple[float, ...] = Field(min_length=1)
    corpus: tuple[Source, ...]
    scores: dict[str, Any] | None = None

    @property
    def members(self) -> tuple[Learner, ...]:
        return (*self.function.stack.learners, *self.file.stack.learners, *self.change.learners)
