"""--help groups commands by job, and flags by subject."""

import re
from typing import Annotated

import pytest
import typer
from typer.main import get_command
from typer.testing import CliRunner

from faultcast.cli import options
from faultcast.cli.help import GroupedFlags
from faultcast.cli.main import app

COMMANDS = get_command(app).commands


def sections(program, *words):
    text = CliRunner().invoke(program, [*words, "--help"], prog_name="faultcast").stdout
    assert not re.search(r"^(?!    faultcast ).{81}", text, re.MULTILINE)
    found = re.findall(r"^(\S.*):\n((?: .*\n)+)", text, re.MULTILINE)
    return {title: re.findall(r"^  ([-\w]+)", rows, re.MULTILINE) for title, rows in found}


def test_every_command_is_listed_once_under_its_job():
    jobs = sections(app)
    assert jobs.pop("Options") == ["--version", "-h"]
    assert next(iter(jobs.values()))[:2] == ["score", "review"]
    assert sorted(name for names in jobs.values() for name in names) == sorted(COMMANDS)


@pytest.mark.parametrize("name", sorted(set(COMMANDS) - {"estimate"}))
def test_every_flag_is_listed_once(name):
    groups = sections(app, name)
    groups.pop("Arguments", None)
    flags = [each for each in COMMANDS[name].params if each.param_type_name == "option"]
    expected = ["-h", *(min(flag.opts, key=len) for flag in flags if not flag.hidden)]
    assert sorted(flag for group in groups.values() for flag in group) == sorted(expected)


def test_flags_with_no_group_come_first_and_groups_follow_the_signature():
    program = typer.Typer(rich_markup_mode=None, add_completion=False)

    @program.command(cls=GroupedFlags)
    def command(
        sheet: options.Sheet = None,
        out: str = "",
        cost: Annotated[int, options.flag("N", "A cost.", group="Costs")] = 0,
        label: options.Label = None,
        top: int = 0,
        encoding: options.Encoding = None,
        as_json: options.AsJson = False,
        delimiter: options.Delimiter = None,
        decimal: options.Decimal = None,
        positive: options.Positive = None,
        size: options.Size = None,
    ): ...

    assert list(sections(program).items()) == [
        ("Options", ["--top", "--help"]),
        (options.READING, ["--sheet", "--encoding", "--delimiter", "--decimal"]),
        (options.OUTPUT, ["--out", "--json"]),
        ("Costs", ["--cost"]),
        (options.COLUMNS, ["--label", "--positive", "--size"]),
    ]


def test_a_few_flags_need_no_groups():
    assert list(sections(app, "fetch")) == ["Arguments", "Options"]
