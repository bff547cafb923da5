"""Settings are read exactly, or refused with the line and the remedy."""

import json
import random
import tomllib

import pytest
from jsonschema import Draft202012Validator
from pathspec import GitIgnoreSpec

from faultcast import InputError
from faultcast.settings.parsing import parse_settings
from faultcast.settings.patterns import from_top
from faultcast.settings.schema import schema_text
from support import ROOT

PYPROJECT = """\
[project]
name = "shop"
description = '''
exlude = "in a text"
'''
dependencies = [
    "faultcast",
]

[tool.ruff]
exlude = ["x"]

[tool.faultcast]
"""


def parsed(text, name="faultcast.toml"):
    content = text if isinstance(text, bytes) else text.encode()
    return parse_settings(content, name, is_pyproject=name == "pyproject.toml")


def refusal(text, name="faultcast.toml"):
    with pytest.raises(InputError) as caught:
        parsed(text, name)
    return caught.value


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('# exlude\ninclude = ["exlude"]\nexlude = ["a"]\n', 3, "Did you mean 'exclude'?"),
        ("\nfail_percentile = 95", 2, "Did you mean 'fail-percentile'?"),
        ("fail-percentile = 101", 1, "less than or equal to 100"),
        ("fail-above = nan", 1, "fail-above"),
        ("fail-above = true", 1, "valid number"),
        ('reviewers = "no"', 1, "true or false"),
        ('exclude = [\n  "a",\n  7,\n]\n', 3, "valid string"),
        (f"exclude = ['a/{'*' * 99}.py']", 1, "too many stars"),
        ('exclude = [\n  "a",\n  "./b",\n]\n', 3, "can match no path"),
        ('fix-pattern = "(bug"', 1, "not a regular expression"),
        ('fix-pattern = "\\bbug"', 1, "single quotes"),
        ('\n\nfix-pattern = "APP-\\d+"', 3, "single quotes"),
        ("exclude = []\nexclude = []\n", 2, "not valid TOML"),
        ("\nexclude = [", 2, "not valid TOML"),
        ("[tool.faultcast]\nexclude = []", 1, "Remove it here"),
        ('[[accepted]]\npath = "a"\nreason = "b"\n[[accepted]]\npath = "c"\n', 4, "required"),
        ('[[accepted]]\npath = "a"\nreason = "b"\n[[accepted]]\nreson = "c"\n', 5, "'reason'?"),
        ('accepted = [\n  {path = "a", reson = "c"},\n]\n', 2, "'reason'?"),
        ('[[accepted]]\npath = "a"\nreason = " "\n', 3, "Say why"),
        ('[[accepted]]\npath = "a"\nreason = "b"\nexclude = ["c"]\n', 4, "Move it above"),
        (b'\nexclude = ["caf\xe9"]', 2, "not UTF-8"),
        ("exclude = " + "[" * 5000, None, "nests too deeply"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_gets_its_line_and_its_remedy(text, line, words):
    error = refusal(text)
    assert (error.place.file, error.place.line) == ("faultcast.toml", line)
    assert words in str(error)


@pytest.mark.parametrize("key", ["model", "bugs", "coverage"])
@pytest.mark.parametrize(
    "path",
    [
        *("../x", "a/../../x", "/etc/x", "C:\\x", "a\\..\\..\\x", "//server/x", ".git/config", "."),
        *("models:/shop@champion", "https://example.invalid/x"),
    ],
)
def test_no_setting_names_an_address_or_a_file_outside(key, path):
    assert "not a file of the repository" in str(refusal(f"{key} = '{path}'"))


def test_pyproject_is_read_only_for_its_own_table():
    assert parsed(PYPROJECT + 'exclude = "a/"', "pyproject.toml").values.exclude == ["a/"]
    assert refusal(PYPROJECT + 'exlude = "a/"', "pyproject.toml").place.line == 14
    assert refusal(PYPROJECT + "exclude = ", "pyproject.toml").kind == "malformed"
    assert refusal("[tool]\nfaultcast = 1", "pyproject.toml").place.line == 2
    others = PYPROJECT.removesuffix("[tool.faultcast]\n")
    assert parsed(others, "pyproject.toml") is None
    assert parsed(others + "[[[", "pyproject.toml") is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_from_windows_is_read(encoding):
    assert parsed('\r\nexclude = "кошик/"\r\n'.encode(encoding)).values.exclude == ["кошик/"]
    assert refusal('include = "a"\r\n\r\nexlude = "b"\r\n'.encode(encoding)).place.line == 3


def test_the_line_is_right_wherever_the_key_stands():
    statements = [
        "# modle = 1",
        "",
        'include = [\n"modle",\n]',
        "fix-pattern = '''\nmodle = 1\n'''",
    ]
    statements += ["level = 'file'", "fail-above = 0.5 # modle", "modle = 'a'"]
    for seed in range(40):
        random.Random(seed).shuffle(statements)
        text = "\n".join(statements)
        assert refusal(text).place.line == text.split("\n").index("modle = 'a'") + 1


@pytest.mark.parametrize("pattern", ["a", "a/", "/a", "a/b.py", "*.py", "**/b.py", "x/*"])
def test_a_respelled_pattern_matches_the_same_files(pattern):
    local, top = (GitIgnoreSpec.from_lines([p]) for p in (pattern, from_top(pattern, "p[1]/q/")))
    for path in ("a", "a/b.py", "x/a/b.py", "x/a", "b.py", "x/c.js"):
        assert top.match_file(f"p[1]/q/{path}") == local.match_file(path)
        assert not top.match_file(f"other/{path}")


def test_the_published_schema_is_current_and_takes_the_manuals_example():
    published = (ROOT / "docs/schemas/faultcast.json").read_text()
    assert published == schema_text(), "run: make schemas"
    example = (ROOT / "docs/settings.md").read_text().split("```toml\n")[1].partition("```")[0]
    validator = Draft202012Validator(json.loads(published))
    assert validator.is_valid(tomllib.loads(example)) and parsed(example).values.accepted
    assert not validator.is_valid({"exlude": []})
