"""Write the manual's command reference from the commands themselves."""

import inspect
import re
import textwrap
from collections.abc import Iterator

from typer.main import get_command

from faultcast.cli.help import grouped_flags
from faultcast.cli.main import app


def command_reference() -> str:
    jobs: dict[str, dict] = {}
    for name, command in get_command(app).commands.items():
        jobs.setdefault(command.rich_help_panel, {})[name] = command
    lines, sections = ["| Job | Command | Use |", "|---|---|---|"], []
    for job, commands in jobs.items():
        for position, (name, command) in enumerate(commands.items()):
            summary = _text(command.get_short_help_str(200))
            lines.append(f"| {'' if position else job} | [{name}](#{name}) | {summary} |")
            sections += _section(name, command)
    return "\n\n".join(["\n".join(lines), *sections])


def _section(name: str, command) -> Iterator[str]:
    context = command.context_class(command, info_name=name)
    description, _, example = inspect.cleandoc(command.help).replace("\b", "").partition("Example:")
    yield f"{'#' * (2 + name.count(' '))} {name}"
    yield _text(description.strip())
    yield f"```sh\n{textwrap.dedent(example).strip()}\n```"
    for title, flags in grouped_flags(command).items():
        rows = (f"| {_names(flag, context)} | {_meaning(flag, context)} |" for flag in flags)
        yield "\n".join([f"| {title} | |", "|---|---|", *rows])
    for word, child in getattr(command, "commands", {}).items():
        yield from _section(f"{name} {word}", child)


def _names(flag, context) -> str:
    shown = flag.get_help_record(context)[0]
    # Typer writes a value's type or choices in angle brackets.
    shown = re.sub(r" ?<[^>]*>", "" if flag.param_type_name == "argument" else " VALUE", shown)
    return f'<code style="white-space: nowrap">{_text(shown)}</code>'


def _meaning(flag, context) -> str:
    """Return a flag's help, with what --help puts in brackets as sentences."""
    names, text = flag.get_help_record(context)
    sentences = [_text(flag.help or "")]
    if choices := re.search(r"<(.*\|.*)>", names):
        sentences.append(f"One of `{choices[1].replace('|', '`, `')}`.")
    for fact in filter(None, text.removeprefix(flag.help or "").strip()[1:-1].split("; ")):
        fact = fact.replace("x>=", "at least ").replace("env var", "environment variable")
        fact = re.sub(r"(.*)<=x<=(.*)", r"from \1 to \2", fact)
        kind, _, value = fact.partition(": ")
        sentences.append(f"{kind.capitalize()}: `{value}`." if value else f"{fact.capitalize()}.")
    return " ".join(sentences)


def _text(text: str) -> str:
    """Keep help from being read as Markdown, but for its code spans."""
    pieces = text.split("`")
    pieces[::2] = [re.sub(r"[<>&*_|\[\]\\]", lambda c: f"&#{ord(c[0])};", p) for p in pieces[::2]]
    return "`".join(pieces)
