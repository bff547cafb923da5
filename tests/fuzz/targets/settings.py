"""faultcast.toml, and the table in pyproject.toml."""

from functools import partial

from faultcast.settings.parsing import parse_settings
from faultcast.settings.patterns import Accepted
from fuzz.targets import ORIGIN, Target

KEYS = """exclude = [
  "legacy/", # Old.
  "*.py",
]
fix-pattern = '\\bBUG-\\d+'
model = "risk/model.fcm"
fail-percentile = 95
"""
FINDING = 'path = "a/*.py"\nfunction = "f"\nreason = """It goes\nin May."""\n'
WORDS = ["[", "]", "[[", "{", "}", "=", ".", '"', "'''", "\\", "\\u001b", "..", "nan", "tool", "0"]


def settings(content, is_pyproject):
    if file := parse_settings(content, ORIGIN, is_pyproject=is_pyproject):
        assert Accepted(file.values.accepted or ()).reason("a/b.py", "f") != ""
        assert not file.values.model or 0 < file.place_of("model").line <= content.count(b"\n") + 1


TARGETS = {
    "settings": Target(
        partial(settings, is_pyproject=False), [f"{KEYS}[[accepted]]\n{FINDING}"], WORDS
    ),
    "pyproject": Target(
        partial(settings, is_pyproject=True),
        [f"[project]\nname = 'a'\n[tool.faultcast]\n{KEYS}[[tool.faultcast.accepted]]\n{FINDING}"],
        WORDS,
    ),
}
