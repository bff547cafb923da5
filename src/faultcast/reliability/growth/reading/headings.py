"""What a column's name says that it holds."""

import re
from typing import Literal

from faultcast.tables.names import squash
from faultcast.trackers.column_names import field_of

Role = Literal["gaps", "times", "counts", "cumulative", "failures", "clock", "length", "created"]
"""`failures` may be counts or cumulative counts. `created` is the date of a tracker's report."""

_FAILURE = (
    "(failures?|faults?|defects?|bugs?|errors?|crashe?s?|incidents?|issues?|відмов.*|помил.*)"
)
_UNIT = "(second|sec|minute|min|hour|hr|day|week|month|test|run|sprint|build|cycle|iteration)s?"
_SUM = "(cumulative|cumulated|cumul|cum|accumulated|running|total|sofar|todate)"
# The first that fits decides.
_PATTERNS: dict[Role, str] = {
    "gaps": ".*(between|interfailure|interarrival|sincelast|sinceprevious).*|if|tbf.*|gap.*",
    "times": f"ft|({_SUM})?{_FAILURE}times?.*|timeof{_FAILURE}.*|failedat",
    "created": "(date)?(created|creation|opened|reported|submitted)(at|on|date|time)?",
    "clock": (
        f"t|({_SUM}|elapsed|end|test|testing|cpu|execution|exec|calendar)*(time.*|{_UNIT}|date)"
        f"(no|number|run|executed|ending|end)?|{_SUM}effort.*|period|interval|elapsed|clock"
        "|час|день|тиждень|дата"
    ),
    "length": "(interval)?(length|duration).*",
    "cumulative": f"cfc|run\\d+|{_SUM}|{_SUM}.*({_FAILURE}|count|found).*|.*{_FAILURE}.*{_SUM}.*",
    "counts": f"fc|(new|daily|weekly){_FAILURE}.*|{_FAILURE}(per|in|this).+",
    "failures": (
        f"(n|no|num|number|count|#)?(of)?(detected|observed|found)?{_FAILURE}"
        "(count|found|detected|observed|reported)?|counts?|found|detected|failed(tests)?"
    ),
}
_UNITS = {"sec": "second", "min": "minute", "hr": "hour", "h": "hour", "s": "second", "d": "day"}
_ROW_NUMBERS = re.compile(
    f"fn|n|no|i|#|id|index|number|column1|unnamed0|{_FAILURE}(no|number|id|#)?"
)


def role_of(column: str) -> Role | None:
    if (field_of(column) or (None,))[0] == "created":
        return "created"
    # A unit in brackets says nothing of the role: `failures (per day)` and `time (h)`.
    for name in (squash(column), squash(re.sub(r"[(\[].*", "", column))):
        for role, pattern in _PATTERNS.items():
            if re.fullmatch(pattern, name):
                return role
    return None


def dates_a_later_event(column: str) -> bool:
    """Whether a tracker's column dates a report's last change, closing or deadline."""
    later = "updat|chang|modif|due|deltats|actualiz|aktualis|geändert|àjour|обновл|оновл|更新"
    is_closing = (field_of(column) or (None,))[0] == "resolved"
    return is_closing or re.search(later, squash(column)) is not None


def says_cumulative(column: str) -> bool:
    """Whether a name leaves no doubt of a running total. `Total` may be that of one interval."""
    return bool(re.search(r"cum|running|sofar|todate|^cfc$|^run\d+$", squash(column)))


def names_a_period(column: str) -> bool:
    """Whether a name such as `week` or `sprint no` numbers the periods, as `hours` need not."""
    periods = "hour|day|week|month|sprint|build|cycle|iteration|period|interval|день|тиждень"
    return re.fullmatch(f"({periods})(no|number|#)?", squash(column)) is not None


def may_number_rows(column: str) -> bool:
    return _ROW_NUMBERS.fullmatch(squash(column)) is not None


def unit_of(column: str | None, otherwise: str = "time units") -> str:
    """Return the plural of the last unit in a column's name."""
    if squash(column or "").endswith("unitsofeffort"):
        return "units of effort"
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", column or "")
    for position, word in reversed(list(enumerate(words))):
        name = word.lower() if len(word) == 1 else word.lower().removesuffix("s")
        timed = name in ("test", "run") and position < len(words) - 1  # As in `test time`.
        if not timed and (re.fullmatch(_UNIT, name) or (name in _UNITS and position)):
            return f"{_UNITS.get(name, name)}s"
    return otherwise


def may_identify(column: str) -> bool:
    """Whether a column's numbers may be identifiers, and not counts."""
    return may_number_rows(column) or bool(
        re.search("(code|id|line|status|version)$", squash(column))
    )


def may_be_effort(column: str) -> bool:
    return bool(
        re.search(
            "hours|effort|testers|testsrun|executed|testcases|^e$|^tests$|^passed$|^runs$",
            squash(column),
        )
    )


def marks_the_start(column: str) -> bool:
    """Whether a column's dates begin their intervals, as those of `week starting` do."""
    return bool(re.search("start|begin|commenc|^from$|^weekof$", squash(column)))
