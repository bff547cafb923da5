"""Each value that the page "Published methods" calls ours is what its command gives."""

import json
import re
import shlex
from decimal import Decimal
from functools import cache, reduce

import pytest
from typer.testing import CliRunner

from faultcast.cli.main import app
from faultcast.reliability.growth.forecast import backtest
from manual import blocks, commands
from published_values import PATHS
from support import ROOT, shared
from test_docs import parse

PAGE = ROOT / "docs/published-methods.md"
# A word in backticks, or a number that is not part of a word.
VALUE = re.compile(r"`([^`]+)`|(?<![\w.])(-?\d(?:[\d,]*\d)?(?:\.\d+)?(?:e-\d+)?)")


def rows():
    """Each method's name, command and the cell "Ours"."""
    found, command = {}, None
    for line in PAGE.read_text("utf-8").splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if len(cells) == 6 and cells[0] not in ("Method", "---"):
            command = command if cells[2] == "The same" else cells[2].strip("`")
            assert cells[0] not in found
            found[cells[0]] = command, cells[4]
    return found


ROWS = rows()
TOO_LONG = [name for name, (command, _) in ROWS.items() if command.startswith(("study", "train"))]


@cache
def result_of(command):
    if "(" in command or command.startswith("printed"):
        names = {}
        exec(blocks(PAGE, "python"), names)
        return eval(command, names)
    words = [
        str(shared(f"failures/{word}")) if word == "space.csv" else word
        for word in shlex.split(command)
    ]
    done = CliRunner().invoke(app, [*words, "--json"])
    return json.loads(done.stdout) if done.exit_code == 0 else str(done.exception)


def step(value, key):
    if isinstance(value, list | tuple):
        return value[int(key)] if key.isdigit() else next(v for v in value if v["name"] == key)
    return value[key] if isinstance(value, dict) else getattr(value, key)


def test_every_row_is_held():
    assert set(ROWS) == {*PATHS, *TOO_LONG}


@pytest.mark.parametrize("method", PATHS)
def test_our_values_are_those_of_the_command(method, monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(backtest, "_ORIGINS", 1)  # It is half of the time, and sets no value here.
    command, ours = ROWS[method]
    result, shown = result_of(command), VALUE.findall(ours)
    if ours.startswith("Refused"):
        assert isinstance(result, str) and shown[0][0] in result
        return
    for path, (word, number) in zip(PATHS[method].split(), shown, strict=True):
        value = reduce(step, filter(None, path.split(".")), result)
        if word:
            assert value == word
        else:
            digits = Decimal(number.replace(",", ""))
            assert Decimal(value).quantize(digits) == digits, path


@pytest.mark.parametrize("method", TOO_LONG)
def test_the_study_s_values_are_those_of_its_own_page(method):
    command, ours = ROWS[method]
    assert not parse(["faultcast", *shlex.split(command)]).args
    beside = (ROOT / "docs/leakage.md").read_text("utf-8").partition("Beside the printed")[2]
    assert set(VALUE.findall(ours)) <= set(VALUE.findall(beside))


def test_each_of_the_five_headline_commands_has_a_row():
    headlines = [shlex.join(words[1:]) for words in commands(blocks(PAGE))]
    assert len(headlines) == 5 and set(headlines) <= {command for command, _ in ROWS.values()}
