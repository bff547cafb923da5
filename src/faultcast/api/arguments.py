"""What the public functions do alike with their arguments."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from faultcast.code.files.paths import Scope
from faultcast.errors import InputError, quoted
from faultcast.messages import spelled, tr

if TYPE_CHECKING:
    from faultcast.code.git.fix_commits import FixRule
    from faultcast.scoring.model import Model
    from faultcast.scoring.repository.model import RepositoryModel
    from faultcast.tables.reader import TableSource

AnyPath = str | os.PathLike[str]


def opened(model: "AnyPath | Model | RepositoryModel") -> "Model | RepositoryModel":
    from faultcast.api.loading import load_model  # `measure` needs no model, nor onnxruntime.

    return load_model(model) if isinstance(model, str | os.PathLike) else model


def for_tables(model: "AnyPath | Model | RepositoryModel | None") -> "Model":
    from faultcast.scoring.model import Model, not_for_tables

    if not isinstance(loaded := opened(model or "starter"), Model):
        raise not_for_tables(loaded.origin)
    return loaded


def for_repositories(model: "AnyPath | Model | RepositoryModel | None") -> "RepositoryModel":
    from faultcast.scoring.models import repository_model
    from faultcast.scoring.repository.model import RepositoryModel

    if not isinstance(loaded := opened(model) if model else repository_model(), RepositoryModel):
        message = tr(
            "this needs a repository model: the shipped one, or one from `faultcast corpus`. To "
            "judge another model here, evaluate it on a table from `faultcast mine`."
        )
        raise InputError(message, kind="unsupported", place=loaded.origin)
    return loaded


def fix_rule(
    pattern: str | None, bugs: "TableSource | None", **settings: int
) -> tuple["FixRule", list[str]]:
    """Return the rule that tells fixes from other commits, and notes on the tracker's export."""
    from faultcast.code.git.fix_commits import FixRule

    if bugs is None:
        return FixRule(pattern, **settings), []  # type: ignore[arg-type]
    from faultcast.code.git.bug_ids import read_bug_ids_with_notes

    ids, notes = read_bug_ids_with_notes(bugs)
    return FixRule(pattern, ids, **settings), [*notes]


def scope_of(exclude: Any, all_files: bool = False, ceiling: AnyPath | None = None) -> Scope:
    return Scope(several(exclude), all_files, None if ceiling is None else Path(ceiling).resolve())


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out the options that were not set: `None`, `False` and empty lists."""
    return {
        name: value
        for name, value in values.items()
        if value is not None and (not isinstance(value, bool | list | tuple) or value)
    }


def several(value: Any) -> tuple[Any, ...]:
    """Take one text or path for a list of one, and not for its letters."""
    return (value,) if isinstance(value, str | os.PathLike) else tuple(value or ())


def check(level: str | None = None, **counts: int | None) -> None:
    """Refuse what the command's parser would: an unknown level, or a count below 1."""
    if level not in (None, "function", "file"):
        raise InputError(tr("--level is 'function' or 'file'; got {text}.", text=quoted(level)))
    for name, count in counts.items():
        if count is not None and count < 1:
            raise InputError(
                tr("{name} must be 1 or more; got {count}.", name=spelled(name), count=count)
            )


def refuse(
    options: Mapping[str, object], names: Iterable[str], place: object, is_code: bool
) -> None:
    """Refuse any of `names` that was given, since they belong to the other kind of input."""
    if misplaced := [spelled(name) for name in names if name in options]:
        message = (
            tr("{name} applies only to a table. Leave it out.", name=misplaced[0])
            if is_code
            else tr("{name} applies only to source code. Leave it out.", name=misplaced[0])
        )
        raise InputError(message, kind="conflict", place=place)
