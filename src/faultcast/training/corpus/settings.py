"""A corpus's settings: its repositories, and any section of a training run's settings."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from faultcast.messages import tr
from faultcast.tables.documents import read_document, validate
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.own_estimators import with_imports
from faultcast.training.settings import Section, Settings, merge_settings

Unit = Literal["function", "file", "change"]
UNITS: tuple[Unit, ...] = ("function", "file", "change")

# A corpus has many rows, and its folds hold out whole repositories. So more metrics earn their
# place, and the fitted weights need no shrinkage.
_DEFAULTS = {
    "split": {"inner_folds": 5, "transfer_folds": 0},
    "prune": {"threshold": 0.98},
    "select": {"votes_needed": 1, "most_rows": 12_000},
    "stack": {"prior_share": 0, "size_share": 0, "ridge": 1, "least_share": 0.05},
    "track": {"experiment": "faultcast-corpus", "model_name": "faultcast-repository"},
}


class CorpusRepository(Section):
    """`url` is an address that git can clone, or the path of a local repository."""

    url: str = Field(pattern=r"^[^-]")
    commit: str = "HEAD"

    @property
    def name(self) -> str:
        """The last two parts of the address, such as `pallets/click`."""
        parts = self.url.replace("\\", "/").replace(":", "/").removesuffix(".git").split("/")
        return "/".join([part for part in parts if part.strip(".")][-2:])


class _ShortKeys(Section):
    """Short forms of the settings that a corpus most often changes."""

    folds: int | None = Field(default=None, ge=2)
    correlation_threshold: float | None = Field(default=None, gt=0, le=1)
    selectors: tuple[str, ...] | None = None
    votes_needed: int | None = Field(default=None, ge=0)
    learners: tuple[str, ...] | None = Field(default=None, min_length=1)
    experiment: str | None = None

    def in_full(self) -> dict[str, Any]:
        folds, names = self.folds, self.learners
        sections: dict[str, dict[str, Any]] = {
            "split": {"folds": folds and min(folds, 50), "inner_folds": folds and min(folds, 20)},
            "prune": {"threshold": self.correlation_threshold},
            "select": {"selectors": self.selectors, "votes_needed": self.votes_needed},
            "learners": {n: {"enabled": n in names} for n in (*LEARNERS, *names)} if names else {},
            "track": {"experiment": self.experiment},
        }
        if "experiment" in self.model_fields_set:
            sections["track"]["enabled"] = self.experiment is not None
        return {
            name: {key: value for key, value in section.items() if value is not None}
            for name, section in sections.items()
        }


class CorpusSettings(Settings):
    """held_out: repositories that only the `validate` stage reads.

    years: there is a snapshot at each of so many years before a repository's commit.
    changes: sections that apply to the stack of changes alone.
    """

    is_corpus: ClassVar[bool] = True

    repositories: tuple[CorpusRepository, ...] = Field(min_length=2)
    held_out: tuple[CorpusRepository, ...] = ()
    years: int = Field(default=5, ge=1, le=30)
    changes: dict[Literal["data", "prune", "select", "learners", "stack"], Any] = Field({})

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        names = [repository.name for repository in (*self.repositories, *self.held_out)]
        if repeated := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(tr("{name} is listed twice.", name=repeated))
        return self

    def of_unit(self, unit: Unit) -> "CorpusSettings":
        """Only functions are tested in folds, and only if no repository is held out."""
        document = merge_settings(self.model_dump(), self.changes if unit == "change" else {})
        if self.split.protocols == ("auto",) and (self.held_out or unit != "function"):
            document["split"]["protocols"] = ()
        return validate(CorpusSettings, document, "changes")


def read_corpus(path: Path, changes: Mapping[str, Any] | None = None) -> CorpusSettings:
    document = read_document(path)
    if isinstance(document, dict):
        short = {
            key: document.pop(key)
            for key in _ShortKeys.model_fields
            if key in document and not (key == "learners" and isinstance(document[key], dict))
        }
        in_full = validate(_ShortKeys, short, str(path)).in_full()
        document = merge_settings(merge_settings(_DEFAULTS, in_full), document)
    validate(CorpusSettings, document, str(path))
    document = merge_settings(with_imports(document, path.parent), with_imports(changes or {}))
    return validate(CorpusSettings, document, "settings")
