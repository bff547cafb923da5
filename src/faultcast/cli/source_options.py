"""The flags that the commands for repositories share."""

from collections.abc import Callable
from inspect import signature
from pathlib import Path
from typing import Annotated, Any

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, say

AnyModel = Annotated[
    str | None,
    options.flag(
        "MODEL",
        "repository, starter, a model's file, or models:/NAME@champion. The default is the "
        "repository model where there is git history, and otherwise the starter.",
    ),
]
FixPattern = Annotated[
    str | None,
    options.flag(
        "REGEX", "Count a commit as a fix if its message matches this.", group=options.CODE
    ),
]
Previous = Annotated[
    str | None,
    options.flag(
        "TABLE",
        "The previous release's labelled table. Modules are matched by name, and their past "
        "defects and change in size adjust the scores.",
        group=options.COLUMNS,
    ),
]
Coverage = Annotated[
    list[Path] | None,
    options.flag(
        "FILE",
        "A Cobertura, LCOV, JaCoCo or Go coverage report. Repeat for more.",
        group=options.CODE,
    ),
]


def arguments_of(function: Callable[..., object], flags: dict[str, Any]) -> dict[str, Any]:
    """Pick the flags that were given and that `function` takes, since both are spelled alike."""
    taken = {name: flags[name] for name in signature(function).parameters if name in flags}
    return options.given(**taken, progress=ProgressLine())


def say_lines(lines: list[str]) -> None:
    for line in lines:
        say(line)
