"""English results in another language, by a catalogue of sentences with gaps.

In a key, {} stands for text that is kept, such as a number or a user's name for something, and
{*} for text that is translated in turn. Its value refers to them as {0}, {1} and so on.
"""

import json
import re
from functools import cache
from importlib.resources import files

LANGUAGES = ("en", "uk")
_LONGEST = 5000
_GAP = re.compile(r"(\{\*?\})")
_SENTENCE_END = re.compile(r"(?<=[.]) (?=[A-Z])")


@cache
def catalogue(language: str) -> dict[str, str]:
    if language == "en":
        return {}
    return json.loads(files("faultcast.workbench").joinpath(f"{language}.json").read_text("utf-8"))


@cache
def _patterns(language: str) -> list[tuple[re.Pattern[str], list[bool], str]]:
    """The most specific first."""
    found = []
    for key in sorted(
        filter(_GAP.search, catalogue(language)), key=lambda k: -len(_GAP.sub("", k))
    ):
        parts = _GAP.split(key)
        pattern = "".join("(.+?)" if n % 2 else re.escape(own) for n, own in enumerate(parts))
        found.append(
            (re.compile(pattern), [own == "{*}" for own in parts[1::2]], catalogue(language)[key])
        )
    return found


def translated(text: str, language: str) -> str:
    """What the catalogue lacks stays in English."""
    if language == "en" or len(text) > _LONGEST or not any(map(str.isalpha, text)):
        return text
    bare = text.strip()
    return text.replace(
        bare, " ".join(_sentence(own, language) for own in _SENTENCE_END.split(bare))
    )


def _sentence(text: str, language: str) -> str:
    if text in catalogue(language):
        return catalogue(language)[text]
    for pattern, nested, value in _patterns(language):
        if found := pattern.fullmatch(text):
            gaps = zip(found.groups(), nested, strict=True)
            return value.format(
                *(_sentence(own, language) if inner else own for own, inner in gaps)
            )
    return text
