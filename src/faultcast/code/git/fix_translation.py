"""Put the key words of a title into English, if it says "fix" in another language.

The English rule can then tell the fix of a total from that of a typo or of a test. Any other title
is left as it is, so no verdict on English changes.
"""

import re
from functools import cache, lru_cache

from faultcast.code.git.fix_languages import DOCS, FIX_STEMS, LANGUAGES, TYPO_STEMS, Language

_WORD = re.compile(r"(?<![\w/.-])[^\W\d_]+(?![\w/(=]|[.-]\w)")
# A clause starts the title, or follows a prefix such as "api:" or "[APP-12]", or a comma.
_CLAUSE_START = re.compile(r"(?:^|[:\]),;.] | - |^\W*\w+-\d+ |#\d+ )\W*$")
_ENGLISH = re.compile(r"\b(?:the|and|not|should|value|values|val|variable|code|instruction|type)\b")
_ENGLISH_WORDS = {
    "typo": "typo",
    "upkeep": "comment",
    "tests": "tests",
    "within": "in",
    "of": "of",
    "add": "add",
}
_FORMS_OF_FIX = ("fix", "openers", "with_fault")


def in_english(text: str) -> str:
    """`text` is in lower case."""
    if not text.isascii():
        text = re.sub(TYPO_STEMS, " typo ", re.sub(FIX_STEMS, " fix ", text))
    words = list(_WORD.finditer(text))
    verbs, languages = set(), []
    for word in words:
        for language in _may_say_fix(word[0]):
            if _says_fix(language, word, words):
                verbs.add(word.start())
                languages.append(language)

    def translated(word: re.Match[str]) -> str:
        if word.start() in verbs:
            return "fix"
        found = (
            english
            for field, english in _ENGLISH_WORDS.items()
            for language in languages
            if _is_one_of(getattr(language, field), word)
        )
        return next(found, "docs" if _is_one_of(DOCS, word) else word[0])

    return _WORD.sub(translated, text) if verbs else text


def _says_fix(language: Language, word: re.Match[str], words: list[re.Match[str]]) -> bool:
    if _is_one_of(language.fix, word):
        return True
    text = word.string
    is_first = _CLAUSE_START.search(text, 0, word.start()) and text[word.end() :][:1] in (" ", ":")
    if is_first and _is_one_of(language.openers, word) and not _ENGLISH.search(text):
        return True
    return _is_one_of(language.with_fault, word) and any(
        _is_one_of(language.faults, other) for other in words
    )


@lru_cache(maxsize=50_000)
def _may_say_fix(word: str) -> list[Language]:
    """Most words are no form of "fix", and a history repeats them often."""
    return [
        language
        for language in LANGUAGES.values()
        if _any_of(*(getattr(language, field) for field in _FORMS_OF_FIX)).match(word)
    ]


def _is_one_of(entries: str, word: re.Match[str]) -> bool:
    """The word is matched in its place, since an entry may look at its neighbour."""
    return _any_of(entries).match(word.string, word.start()) is not None


@cache
def _any_of(*entries: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{'|'.join(' '.join(entries).split()) or '(?!)'})\b")
