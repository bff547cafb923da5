"""A model file's manifest. docs/model-file.md describes each field."""

import base64
from typing import Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    field_validator,
    model_serializer,
    model_validator,
)

from faultcast.versions import FORMAT_VERSION

FORMAT = "faultcast-model"
PAIRED_METRICS = 128


class Record(BaseModel):
    """A part of a manifest. Unknown keys and numbers that are not finite are refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Metric(Record):
    """A metric that the model needs, with its name and values in the training data."""

    key: str
    name: str
    median: float
    low: float
    high: float


class Feature(Record):
    """One input of a learner: a function of metrics, then centred and scaled.

    log: the signed logarithm of the one metric.
    ratio: that of the first less that of the second.
    remainder: that of the first less the sum of the others.
    """

    kind: Literal["log", "ratio", "remainder"]
    metrics: tuple[str, ...] = Field(min_length=1)
    mean: float = 0.0
    spread: float = Field(default=1.0, gt=0)


class Member(Record):
    """A learner in the stack: its graph, its inputs and the weight of its log-odds."""

    name: str = Field(pattern=r"^[a-z0-9_]+$")
    sha256: str
    features: tuple[Feature, ...]
    weight: float


class Counts(Record):
    """A defective module holds 1 + exp(intercept + slope x capped log-odds) faults."""

    intercept: float
    slope: float
    highest_log_odds: float


class PreviousWeights(Record):
    """How `--previous` adjusts the log-odds. See `scoring/previous_release.py`.

    slope: multiplies the stack's log-odds, measured from those of the training base rate.
    faults, new, unchanged, change: the weights of the four features of a module's history.
    pairs: the number of pairs of consecutive releases that they were fitted on.
    """

    slope: float = Field(gt=0)
    faults: float
    new: float
    unchanged: float
    change: float
    pairs: int = 0

    @property
    def of_features(self) -> list[float]:
        return [self.faults, self.new, self.unchanged, self.change]


class Source(Record):
    """A table that the model was trained on."""

    name: str
    sha256: str | None
    rows: int
    defective: int
    outline: str | None = None


class Seen(Record):
    """The training rows: in base64, four bytes of a digest of each one's `keys` and label.

    twins: the share of defective rows that duplicate another. About as many new rows will
        match a training row by chance.
    """

    keys: tuple[str, ...] = Field(min_length=1)
    rows: str
    twins: float = Field(ge=0, le=1)

    @field_validator("rows")
    @classmethod
    def _is_whole(cls, rows: str) -> str:
        if len(base64.b64decode(rows, validate=True)) % 4:
            raise ValueError("cut short")
        return rows


class Distribution(Record):
    """One metric in training: some of its values, and how many rows lie below and at each.

    known: the rows that had a value.
    is_whole: whether all those values were whole numbers, as a count's are.
    """

    values: tuple[float, ...]
    below: tuple[int, ...]
    at: tuple[int, ...]
    known: int
    is_whole: bool

    @model_validator(mode="after")
    def _is_cumulative(self) -> Self:
        if not len(self.values) == len(self.below) == len(self.at):
            raise ValueError("lists of unequal length")
        reached = 0
        for below, at in zip(self.below, self.at, strict=True):
            if below < reached or at < 1:
                raise ValueError("counts out of order")
            reached = below + at
        if reached != self.known or list(self.values) != sorted(set(self.values)):
            raise ValueError("values out of order")
        return self


class TableSummary(Record):
    """One training table, or with no `name` all of them, with a distribution for each metric.

    correlations, larger: square matrices over the first `PAIRED_METRICS`, row by row and in
        percent: Spearman's correlation, and the share of rows in which one exceeds the other.
    """

    name: str | None
    rows: int = Field(gt=0)
    metrics: tuple[Distribution, ...]
    correlations: tuple[int, ...]
    larger: tuple[int, ...]

    @model_validator(mode="after")
    def _has_every_pair(self) -> Self:
        paired = min(len(self.metrics), PAIRED_METRICS)
        if not len(self.correlations) == len(self.larger) == paired**2:
            raise ValueError("pairs are missing")
        return self


class Manifest(Record):
    format: str = FORMAT
    format_version: int = FORMAT_VERSION
    faultcast_version: str
    stack: str
    level: Literal["function", "file"]
    # For a model of mined history: how fixes were told from other commits.
    labelling: str | None
    metrics: tuple[Metric, ...] = Field(min_length=1)
    size: str
    size_is_stand_in: bool
    size_weight: float
    metric_weights: dict[str, float] = Field(default_factory=dict)
    intercept: float
    members: tuple[Member, ...] = Field(max_length=64)
    threshold: float = Field(ge=0, le=1)
    counts: Counts | None
    # Size alone as a model of its own, so that `evaluate` has its baseline: intercept, slope
    # and threshold.
    size_alone: tuple[float, float, float]
    data: tuple[Source, ...]
    seen: Seen | None = None
    scores: dict[str, Any] | None
    cautions: tuple[str, ...] = ()
    previous: PreviousWeights | None = None
    summary: tuple[TableSummary, ...] = Field(default=(), max_length=64)
    # The keys of training metrics that the model does not read. They follow its own in `summary`.
    unused: tuple[str, ...] = ()

    @model_serializer(mode="wrap")
    def _omit_absent_keys(self, serialise: Any) -> dict[str, Any]:
        """Earlier releases refuse a key that they do not know, and read the model without it."""
        fields = serialise(self)
        for key in ("previous", "summary", "unused"):
            if not getattr(self, key):
                fields.pop(key, None)
        return fields

    @property
    def keys(self) -> list[str]:
        return [metric.key for metric in self.metrics]

    @property
    def size_column(self) -> int:
        return self.keys.index(self.size)

    @model_validator(mode="after")
    def _uses_only_its_metrics(self) -> Self:
        if not all(member.features for member in self.members):
            raise ValueError("a member has no features")
        features = [feature for member in self.members for feature in member.features]
        used = {
            self.size,
            *self.metric_weights,
            *(key for feature in features for key in feature.metrics),
        }
        if unknown := used - set(self.keys):
            raise ValueError(f"undeclared metrics {sorted(unknown)}")
        summarised = len(self.metrics) + len(self.unused)
        if any(len(table.metrics) != summarised for table in self.summary):
            raise ValueError("the summary is of other metrics")
        return self
