"""Plain help in titled groups. Typer shows groups only with rich, which is slow to load."""

from collections.abc import Iterable
from typing import Any

from typer.core import TyperCommand, TyperGroup

from faultcast.cli.options import OUTPUT

_FLAGS_WITHOUT_GROUPS = 10
_ALWAYS_OUTPUT = {"--out", "--format", "--details"}


def grouped_flags(command: Any) -> dict[str, list[Any]]:
    """Return a command's arguments and flags by title: those with no group, then the groups."""
    groups: dict[str, list[Any]] = {"Arguments": [], "Options": []}
    for flag in command.params:
        title = flag.rich_help_panel or (OUTPUT if flag.opts[0] in _ALWAYS_OUTPUT else "Options")
        if flag.param_type_name == "argument":
            title = "Arguments"
        elif len(command.params) <= _FLAGS_WITHOUT_GROUPS:
            title = "Options"
        if not flag.hidden:
            groups.setdefault(title, []).append(flag)
    return {title: flags for title, flags in groups.items() if flags}


def _write(formatter: Any, title: str, rows: Iterable[tuple[str, str] | None]) -> None:
    with formatter.section(title):
        formatter.write_dl([row for row in rows if row], col_max=22)


class GroupedFlags(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups = grouped_flags(self)
        last = "Options" if "Options" in groups else "Help"
        groups.setdefault(last, []).append(self.get_help_option(ctx))
        for title, flags in groups.items():
            _write(formatter, title, (flag.get_help_record(ctx) for flag in flags))


class GroupedCommands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        jobs: dict[str, list[tuple[str, str]]] = {}
        for name, command in self.commands.items():
            row = (name.ljust(width), command.get_short_help_str(formatter.width - 4 - width))
            jobs.setdefault(getattr(command, "rich_help_panel", "Commands"), []).append(row)
        for title, rows in jobs.items():
            _write(formatter, title, rows)
