"""The flags and models that the commands for repositories share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import faultcast
from faultcast.cli import options
from faultcast.cli.console import note, say
from faultcast.errors import InputError
from faultcast.messages import tr

if TYPE_CHECKING:
    from faultcast.code.git.fix_commits import FixRule
    from faultcast.scoring import Model
    from faultcast.scoring.repository.model import RepositoryModel
    from faultcast.tables import ReadOptions
    from faultcast.tables.table import Table

AnyModel = Annotated[
    str | None,
    options.flag(
        "MODEL",
        "repository, starter, a model's file, or models:/NAME@champion. The default is the "
        "repository model where there is git history, and otherwise the starter.",
    ),
]
FixPattern = Annotated[
    str | None, options.flag("REGEX", "Count a commit as a fix if its message matches this.")
]
Previous = Annotated[
    str | None,
    options.flag(
        "TABLE",
        "The previous release's labelled table. Modules are matched by name, and their past "
        "defects and change in size adjust the scores.",
    ),
]
Coverage = Annotated[
    list[Path] | None,
    options.flag("FILE", "A Cobertura, LCOV, JaCoCo or Go coverage report. Repeat for more."),
]


def open_table_model(address: str | None) -> "Model":
    from faultcast.scoring.model import Model, not_for_tables

    model = faultcast.load_model(address or "starter")
    if not isinstance(model, Model):
        raise not_for_tables(model.origin)
    return model


def open_repository_model(address: str | None) -> "RepositoryModel":
    from faultcast.scoring.models import repository_model
    from faultcast.scoring.repository.model import RepositoryModel

    model = faultcast.load_model(address) if address else repository_model()
    if not isinstance(model, RepositoryModel):
        message = tr(
            "this needs a repository model: the shipped one, or one from `faultcast corpus`. To "
            "judge another model here, evaluate it on a table from `faultcast mine`."
        )
        raise InputError(message, kind="unsupported", place=model.origin)
    return model


def read_previous(previous: str | None, source: str, reading: "ReadOptions") -> "Table | None":
    from faultcast.tables import read_table

    if previous == source == "-":
        raise InputError(tr("Only one table can come from stdin. Name a file for --previous."))
    return None if previous is None else read_table(previous, reading)


def bug_ids(export: str | None) -> tuple[str, ...]:
    if export is None:
        return ()
    from faultcast.code.git.bug_ids import read_bug_ids_with_notes

    ids, notes = read_bug_ids_with_notes(export)
    for text in notes:
        note(text)
    return ids


def fix_rule(pattern: str | None, export: str | None, model: "RepositoryModel") -> "FixRule":
    from faultcast.code.git.fix_commits import FixRule

    return FixRule(pattern, bug_ids(export), version=model.manifest.fix_rule)


def refuse_flags(source: str, *, is_code: bool, **flags: object) -> None:
    """Refuse the flags that were given, and that belong to the other kind of input."""
    if misplaced := [name.replace("_", "-") for name, value in flags.items() if value]:
        message = (
            tr("--{flag} applies only to a table. Leave it out.", flag=misplaced[0])
            if is_code
            else tr("--{flag} applies only to source code. Leave it out.", flag=misplaced[0])
        )
        raise InputError(message, kind="conflict", place=source)


def say_lines(lines: list[str]) -> None:
    for line in lines:
        say(line)
