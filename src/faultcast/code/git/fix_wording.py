"""What one line of text, such as a title or a changelog entry, says of a change's purpose."""

import re

from faultcast.code.git import fix_vocabulary as vocabulary
from faultcast.code.git.fix_translation import in_english

_CODE = re.compile(r"``?[^`]*``?|https?://\S+")
_WORD = re.compile(r"[^\W_][\w']*|#\d|[,;]")
_GITMOJI = re.compile(
    r"\W{0,3}?(?:(🐛|🚑|🩹|🔒|:bug:|:ambulance:)|✨|♻|📝|🎨|⚡|✅|🔖|⬆|:[a-z_]+: )"
)
# "[tag] ", "(tag) ", "type(scope)!: ", "APP-12 ", "Fixed - " and Symfony's "bug #12 ".
_PREFIX = re.compile(
    r"[^\w\[(]{0,4}(?:[\[(](?P<tag>[^\])]{1,40})[\])]:?"
    r"|(?P<type>[\w.,/+-]{1,40}(?: [\w/-]{1,15})?)(?:\((?P<scope>[^)]{0,60})\))?!?(?: ?:| -)(?!:)"
    r"|(?P<kind>bug|feature|minor|security) #\d+"
    r"|(?!cve)[a-z]{2,10}-\d+\b|#\d+)\s*"
)
# "Fixes #12" closes an issue, which may as well be a request for a feature.
CLOSING_REFERENCE = re.compile(
    r"\b(?:(fix(?:e[sd])?)|close[sd]?|resolve[sd]?)\b:? ?"
    r"(?:(?:issue )?#? ?\d+\b(?![-. ]?\w)|[\w./-]{0,60}#\d+|gh-\d+|https?://\S+)"
)
_NOT_A_FIX = re.compile(
    r"fixed[- ](?:point|size|width|length|height|rate|delay)|(?:go|cargo|auto)[ -]fix\w*|--fix"
    r"|regression tests?|(?:linear|logistic) regression|bug report\w*|race detector"
)
_MOST_PREFIXES = 3
_LONGEST_OBJECT = 4


def wording_signals(title: str, *, translate: bool = False) -> set[str]:
    """Return the names of the signals that a title gives. `fix_signals.WEIGHTS` explains them."""
    text = title.lower().replace("’", "'")
    signals: set[str] = set()
    if text.startswith("revert"):
        text = text.partition('"')[0]  # What it quotes describes the change that it undoes.
    if closing := CLOSING_REFERENCE.search(text):
        fixes = "title_fixes_issue" if closing.start() <= 1 else "fixes_issue"
        signals.add(fixes if closing[1] else "closes_issue")
        text = CLOSING_REFERENCE.sub("", text).replace("[]", "").lstrip(" ,.:")
    text = _NOT_A_FIX.sub("code", _CODE.sub("code", text))
    text = _read_prefixes(in_english(text) if translate else text, signals)
    words = _WORD.findall(text)
    if words:
        _read_verb(words, signals)
        _read_words(text, words, signals)
    if not text.isascii():
        _read_stems(text, signals)
    if signals & {"fix_type", "other_type"}:
        signals.discard("fix_word")
    # "Do not remove imports" says what the product does, and is no change to its imports.
    if text.startswith(("do not ", "don't ")):
        signals.discard("non_product")
    return signals


def _read_prefixes(text: str, signals: set[str]) -> str:
    """Note the type that the title declares, and return the title without its prefixes."""
    if emoji := _GITMOJI.match(text):
        signals.add("fix_type" if emoji[1] else "other_type")
        text = text[emoji.end() :]
    for _ in range(_MOST_PREFIXES):
        prefix = _PREFIX.match(text)
        if prefix is None:
            break
        names = _WORD.findall(prefix["tag"] or prefix["type"] or prefix["kind"] or "")
        if not vocabulary.FIX_TYPES.isdisjoint(names):
            signals.add("fix_type")
            subject = prefix["scope"] or names[-1]
            if subject in vocabulary.NON_PRODUCT and subject not in ("format", "types"):
                signals.add("non_product")
        elif prefix["kind"] or (len(names) == 1 and names[0] in vocabulary.OTHER_TYPES):
            if "fix_type" not in signals:
                signals.add("other_type")
        elif not vocabulary.SYMPTOMS.isdisjoint(names):
            signals.add("symptom")
        text = text[prefix.end() :]
    return text


def _read_verb(words: list[str], signals: set[str]) -> None:
    verb = words[1] if words[0] in ("also", "minor", "small") and len(words) > 1 else words[0]
    if verb in vocabulary.CORRECTIVE_VERBS or words[:2] in (["make", "sure"], ["do", "not"]):
        signals.add("corrective_verb")
    elif verb in vocabulary.FEATURE_VERBS:
        is_repair = not {"missing", "check", "guard"}.isdisjoint(words[1:3])
        signals.add("corrective_verb" if is_repair and verb.startswith("add") else "feature_verb")
    elif verb in vocabulary.MAINTENANCE_VERBS:
        signals.add("maintenance")


def _read_words(text: str, words: list[str], signals: set[str]) -> None:
    present = set(words)
    if not present.isdisjoint(vocabulary.FIX_WORDS):
        signals.add("fix_word")
    if (
        not present.isdisjoint(vocabulary.SYMPTOMS)
        or vocabulary.SYMPTOM_PHRASES.search(text) is not None
    ):
        signals.add("symptom")
    if not present.isdisjoint(vocabulary.EXPECTATIONS):
        signals.add("corrective_verb")
    if not present.isdisjoint(vocabulary.NEGATIONS):
        signals.add("negation")
    if not present.isdisjoint(vocabulary.CONDITIONS):
        signals.add("condition")
    if not present.isdisjoint(vocabulary.MAINTENANCE):
        signals.add("maintenance")
    if not present.isdisjoint(vocabulary.COSMETIC) or (
        not present.isdisjoint(vocabulary.NON_PRODUCT) and _is_about_non_product(words)
    ):
        signals.add("non_product")


def _is_about_non_product(words: list[str]) -> bool:
    """Tell "fix the flaky test" and "fix a link in the docs" from "fix crash in comment parser"."""
    for index, word in enumerate(words):
        if word not in vocabulary.NON_PRODUCT:
            continue
        following = words[index + 1] if index + 1 < len(words) else "#"
        if following[0] not in "#,;" and following not in vocabulary.AFTER_NON_PRODUCT:
            continue
        before = words[:index]
        if index <= _LONGEST_OBJECT and vocabulary.PREPOSITIONS.isdisjoint(before):
            return True
        if word in vocabulary.NON_PRODUCT_PLACES and "in" in before[-3:]:
            return True
    return False


def _read_stems(text: str, signals: set[str]) -> None:
    if vocabulary.FIX_STEMS.search(text):
        signals.add("fix_word")
    if vocabulary.NON_PRODUCT_STEMS.search(text):
        signals.add("non_product")
    if vocabulary.FEATURE_STEMS.search(text):
        signals.add("feature_verb")
