"""The metrics that PROMISE, NASA MDP and Softlab name differently, under one key each."""

from collections.abc import Sequence
from dataclasses import dataclass

from faultcast.tables.names import as_in_header, squash


@dataclass(frozen=True)
class KnownMetric:
    key: str
    words: str
    aliases: tuple[str, ...]


def _metric(key: str, words: str, aliases: str = "") -> KnownMetric:
    return KnownMetric(key, words, tuple(aliases.split()))


# Model files store these keys. Add to the aliases freely; never rename a key.
KNOWN_METRICS = {
    metric.key: metric
    for metric in (
        _metric("loc", "lines of code", "LOC_TOTAL total_loc lines_of_code"),
        _metric("cyclomatic_complexity", "cyclomatic complexity", "v(g)"),
        _metric("essential_complexity", "essential complexity", "ev(g)"),
        _metric("design_complexity", "design complexity", "iv(g)"),
        _metric("halstead_length", "Halstead length", "n"),
        _metric("halstead_volume", "Halstead volume", "v"),
        _metric("halstead_level", "Halstead level", "l"),
        _metric("halstead_difficulty", "Halstead difficulty", "d"),
        _metric("halstead_content", "Halstead content", "i halstead_intelligence"),
        _metric("halstead_effort", "Halstead effort", "e"),
        _metric("halstead_error", "Halstead error estimate", "b HALSTEAD_ERROR_EST halstead_bugs"),
        _metric("halstead_time", "Halstead time", "t HALSTEAD_PROG_TIME"),
        _metric("executable_loc", "executable lines", "lOCode LOC_EXECUTABLE"),
        _metric("comment_loc", "comment lines", "lOComment LOC_COMMENTS"),
        _metric("blank_loc", "blank lines", "lOBlank LOC_BLANK"),
        _metric(
            "code_and_comment_loc",
            "lines with code and a comment",
            "locCodeAndComment lOCodeAndComment",
        ),
        _metric("unique_operators", "distinct operators", "uniq_Op NUM_UNIQUE_OPERATORS"),
        _metric("unique_operands", "distinct operands", "uniq_Opnd NUM_UNIQUE_OPERANDS"),
        _metric("total_operators", "operators", "total_Op NUM_OPERATORS"),
        _metric("total_operands", "operands", "total_Opnd NUM_OPERANDS"),
        _metric("branch_count", "branches"),
        _metric("halstead_vocabulary", "Halstead vocabulary"),
        _metric("parameter_count", "parameters", "formal_parameters"),
        _metric(
            "normalized_cyclomatic_complexity",
            "complexity to a line",
            "NORMALIZED_CYLOMATIC_COMPLEXITY",
        ),
    )
}

_KEY_OF = {
    squash(name): metric.key
    for metric in KNOWN_METRICS.values()
    for name in (metric.key, *metric.aliases)
}
_PROMISE_ONLY = {"vg", "evg", "ivg", "uniqop", "uniqopnd", "totalop", "totalopnd", "locode"}

# Words for the Chidamber-Kemerer family, as the Jureczko tables name it.
_CLASS_METRIC_WORDS = {
    "wmc": "methods",
    "dit": "depth of inheritance",
    "noc": "subclasses",
    "cbo": "coupled classes",
    "rfc": "methods that a call can reach",
    "lcom": "lack of cohesion",
    "lcom3": "normalised lack of cohesion",
    "ca": "classes that use it",
    "ce": "classes that it uses",
    "npm": "public methods",
    "dam": "share of private fields",
    "moa": "fields of user-defined types",
    "mfa": "share of inherited methods",
    "cam": "cohesion among methods",
    "ic": "coupled parent classes",
    "cbm": "coupling to inherited methods",
    "amc": "mean method size",
    "maxcc": "highest method complexity",
    "avgcc": "mean method complexity",
}


def metric_keys(columns: Sequence[str]) -> dict[str, str]:
    """Each column's key: a known metric's, or else the squashed name.

    PROMISE's one-letter names count only in a table that looks like PROMISE's, because
    elsewhere `t` or `n` can be anything.
    """
    squashed = {column: squash(as_in_header(column, columns)) for column in columns}
    present = set(squashed.values())
    letters = present & _KEY_OF.keys() & set("nvldiebt")
    is_promise = bool(present & _PROMISE_ONLY) or (len(letters) >= 3 and "loc" in present)
    return {
        column: name if len(name) == 1 and not is_promise else _KEY_OF.get(name, name)
        for column, name in squashed.items()
    }


def key_of(name: str) -> str:
    """The key for a metric named in a setting, where a lone letter is PROMISE's."""
    return _KEY_OF.get(squash(name), squash(name))


def in_standard_order(keys: Sequence[str]) -> list[str]:
    """Known metrics first, the rest by name, so that a file's column order changes nothing."""
    return [key for key in KNOWN_METRICS if key in keys] + sorted(set(keys) - set(KNOWN_METRICS))


def in_words(key: str, name: str) -> str:
    """A metric as a sentence names it, with the column's name where that differs."""
    words = KNOWN_METRICS[key].words if key in KNOWN_METRICS else _CLASS_METRIC_WORDS.get(key, name)
    if name == key or squash(words) == squash(name):
        return words if key in KNOWN_METRICS or key in _CLASS_METRIC_WORDS else name
    return f"{words} [{name}]"
