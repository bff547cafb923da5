"""The metrics that PROMISE, NASA MDP and Softlab name differently, under one key each."""

from collections.abc import Sequence
from dataclasses import dataclass

from faultcast.messages import N_, tr
from faultcast.tables.names import as_in_header, squash


@dataclass(frozen=True)
class KnownMetric:
    key: str
    words: str
    aliases: str = ""  # Separated by spaces.


# Model files store these keys. Add to the aliases freely; never rename a key.
KNOWN_METRICS = {
    metric.key: metric
    for metric in (
        KnownMetric("loc", N_("lines of code"), "LOC_TOTAL total_loc lines_of_code"),
        KnownMetric("cyclomatic_complexity", N_("cyclomatic complexity"), "v(g)"),
        KnownMetric("essential_complexity", N_("essential complexity"), "ev(g)"),
        KnownMetric("design_complexity", N_("design complexity"), "iv(g)"),
        KnownMetric("halstead_length", N_("Halstead length"), "n"),
        KnownMetric("halstead_volume", N_("Halstead volume"), "v"),
        KnownMetric("halstead_level", N_("Halstead level"), "l"),
        KnownMetric("halstead_difficulty", N_("Halstead difficulty"), "d"),
        KnownMetric("halstead_content", N_("Halstead content"), "i halstead_intelligence"),
        KnownMetric("halstead_effort", N_("Halstead effort"), "e"),
        KnownMetric(
            "halstead_error", N_("Halstead error estimate"), "b HALSTEAD_ERROR_EST halstead_bugs"
        ),
        KnownMetric("halstead_time", N_("Halstead time"), "t HALSTEAD_PROG_TIME"),
        KnownMetric("executable_loc", N_("executable lines"), "lOCode LOC_EXECUTABLE"),
        KnownMetric("comment_loc", N_("comment lines"), "lOComment LOC_COMMENTS"),
        KnownMetric("blank_loc", N_("blank lines"), "lOBlank LOC_BLANK"),
        KnownMetric(
            "code_and_comment_loc",
            N_("lines with code and a comment"),
            "locCodeAndComment lOCodeAndComment",
        ),
        KnownMetric("unique_operators", N_("distinct operators"), "uniq_Op NUM_UNIQUE_OPERATORS"),
        KnownMetric("unique_operands", N_("distinct operands"), "uniq_Opnd NUM_UNIQUE_OPERANDS"),
        KnownMetric("total_operators", N_("operators"), "total_Op NUM_OPERATORS"),
        KnownMetric("total_operands", N_("operands"), "total_Opnd NUM_OPERANDS"),
        KnownMetric("branch_count", N_("branches")),
        KnownMetric("halstead_vocabulary", N_("Halstead vocabulary")),
        KnownMetric("parameter_count", N_("parameters"), "formal_parameters"),
        KnownMetric(
            "normalized_cyclomatic_complexity",
            N_("complexity per line"),
            "NORMALIZED_CYLOMATIC_COMPLEXITY",
        ),
    )
}

# The columns that can give a module's size, in order of preference.
SIZE_KEYS = (
    *("loc", "sloc", "nloc", "ncloc", "countlinecode", "ckoonumberoflinesofcode"),
    *("numberoflinesofcode", "tloc", "tlocsum", "codelines", "kloc", "lines", "linecount"),
    *("countline", "numberoflines", "executable_loc", "lloc", "size"),
)
_VARIANT_MARKS = "*'′"

_KEY_OF = {
    squash(name): metric.key
    for metric in KNOWN_METRICS.values()
    for name in (metric.key, *metric.aliases.split())
}
_PROMISE_ONLY = {"vg", "evg", "ivg", "uniqop", "uniqopnd", "totalop", "totalopnd", "locode"}

# Words for the Chidamber-Kemerer family, as the Jureczko tables name it.
_CLASS_METRIC_WORDS = {
    "wmc": N_("methods"),
    "dit": N_("depth of inheritance"),
    "noc": N_("subclasses"),
    "cbo": N_("coupled classes"),
    "rfc": N_("methods that a call can reach"),
    "lcom": N_("lack of cohesion"),
    "lcom3": N_("normalised lack of cohesion"),
    "ca": N_("classes that use it"),
    "ce": N_("classes that it uses"),
    "npm": N_("public methods"),
    "dam": N_("share of private fields"),
    "moa": N_("fields of user-defined types"),
    "mfa": N_("share of inherited methods"),
    "cam": N_("cohesion among methods"),
    "ic": N_("coupled parent classes"),
    "cbm": N_("coupling to inherited methods"),
    "amc": N_("mean method size"),
    "maxcc": N_("highest method complexity"),
    "avgcc": N_("mean method complexity"),
}


def metric_keys(columns: Sequence[str]) -> dict[str, str]:
    """Return each column's key: a known metric's, or else the squashed name.

    PROMISE's one-letter names count only in a table that looks like PROMISE's, because
    elsewhere `t` or `n` can be anything.
    """
    squashed = {column: squash(as_in_header(column, columns)) for column in columns}
    present = set(squashed.values())
    letters = present & _KEY_OF.keys() & set("nvldiebt")
    is_promise = bool(present & _PROMISE_ONLY) or (len(letters) >= 3 and "loc" in present)
    keys = {
        column: name if len(name) == 1 and not is_promise else _KEY_OF.get(name, name)
        for column, name in squashed.items()
    }
    # A closing star or prime marks a variant of a metric that stands beside it, as in `lcom*`.
    variants = [column for column in columns if column.endswith(tuple(_VARIANT_MARKS))]
    plain = {keys[column] for column in keys.keys() - variants} | {"lcom"}
    return keys | {c: keys[c] + c[-1] for c in variants if keys[c] in plain}


def key_of(name: str) -> str:
    """Return the key of a metric named in a setting, where a lone letter is PROMISE's."""
    key = _KEY_OF.get(squash(name), squash(name))
    return key + name[-1] if name.endswith(tuple(_VARIANT_MARKS)) else key


def in_standard_order(keys: Sequence[str]) -> list[str]:
    """Sort known metrics first and the rest by name, so that column order changes no result."""
    return [key for key in KNOWN_METRICS if key in keys] + sorted(set(keys) - set(KNOWN_METRICS))


def in_words(key: str, name: str) -> str:
    """Return a metric's name for a sentence, with the column's name where that differs."""
    words = KNOWN_METRICS[key].words if key in KNOWN_METRICS else _CLASS_METRIC_WORDS.get(key)
    if words is None:
        return name
    return tr(words) if name == key or squash(words) == squash(name) else f"{tr(words)} [{name}]"
