"""Which column of a test log holds the results, and what each result means."""

import re
from typing import Literal

import numpy as np

from faultcast.tables.table import Table
from faultcast.trackers import vocabulary
from faultcast.trackers.coded import Coded, coded
from faultcast.trackers.column_names import column_key, key_of, keys_of
from faultcast.trackers.fields import Fields

Result = Literal["passed", "failed", "not run", "unknown"]

_WORDS: dict[Result, str] = {
    "passed": """pass, passed, passing, ok, p, success, successful, succeeded, green, xfail,
        xfailed, ✓, ✔, ✅, bestanden, erfolgreich, réussi, succès, aprobado, correcto, aprovado,
        passou, superato, geslaagd, zaliczony, пройден, пройдено, успешно, успішно, 合格, 成功,
        通过, 통과, 성공""",
    "failed": """fail, failed, failing, failure, f, ko, nok, not ok, ng, error, errored, broken,
        red, flaky, crash, crashed, timeout, timed out, ✗, ✘, ❌, fehlgeschlagen, nicht bestanden,
        échec, échoué, fallido, falhou, reprovado, fallito, mislukt, niezaliczony, провален,
        провалено, не пройден, не пройдено, 不合格, 失敗, 失败, 실패""",
    "not run": """skip, skipped, ignored, disabled, pending, untested, not run, no run,
        not executed, unexecuted, not tested, not applicable, n/a, blocked, todo, cancelled,
        canceled, übersprungen, ignoré, omitido, пропущен, пропущено""",
}
_RESULTS = {key: result for result, words in _WORDS.items() for key in keys_of(words)}
_HEADING = re.compile(
    "(test|run|execution|last)?(results?|outcome|verdict|conclusion|passfail)|ergebnis|resultat"
    "|resultado|esito|wynik|результат|結果|结果|결과"
)
_STATUS = re.compile("(test|run|execution)?(status|state)|статус")
_TRUTH_HEADING = re.compile("(is|has)?(?:(?P<passed>pass(ed)?|success(ful)?|ok)|fail(ed)?)")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_TEST = re.compile(
    "(test|testcase|case|scenario|spec|check)(name|id|title|key)?|nodeid|тест|testfall|prueba"
)
_SETTING = re.compile(
    "(test)?(suite|class|classname|file|browser|platform|os|device|environment|env|config(uration)?)"
)
_MAX_RESULTS = 30


def result_column(table: Table) -> str | None:
    """Return the column of results, if the table has a row for each test that was run."""
    names_tests = any(_TEST.fullmatch(column_key(column)) for column in table.columns)
    found = (column for column in table.columns if _holds_results(table, column, names_tests))
    column = next(found, None)
    return None if column is None or _lists_bugs(table) else column


def results_in(table: Table, column: str) -> Coded[Result] | None:
    """Return each row's result, or `None` if the column has too many values to hold results."""
    cells, key = coded(table.text(column)), column_key(column)
    truths = {True: _RESULTS["passed"], False: _RESULTS["failed"]}
    words = dict(_RESULTS)
    if heading := _TRUTH_HEADING.fullmatch(key):
        words |= {word: truths[truth == bool(heading["passed"])] for word, truth in _TRUTHS.items()}
    elif _HEADING.fullmatch(key):  # Not 0 and 1, which an exit code uses the other way round.
        words |= {"true": truths[True], "false": truths[False]}
    if len(cells.values) > _MAX_RESULTS:
        return None
    return cells.map(lambda cell: words.get(key_of(cell), "unknown") if cell else "not run")


def _holds_results(table: Table, column: str, names_tests: bool) -> bool:
    key = column_key(column)
    if table.cells[column].head(500).nunique() > _MAX_RESULTS:
        return False
    if _HEADING.fullmatch(key) and names_tests:
        return True
    if (results := results_in(table, column)) is None:
        return False
    sizes = results.counts(np.arange(len(table)))
    if _TRUTH_HEADING.fullmatch(key):  # With no names of tests, 0 and 1 may be counts.
        return names_tests and not sizes["unknown"]
    if _HEADING.fullmatch(key) or _STATUS.fullmatch(key):
        return sizes["passed"] > 0 and sizes["passed"] + sizes["failed"] > sizes["unknown"]
    return sizes["passed"] > 0 and sizes["failed"] > 0 and not sizes["unknown"]


def naming_columns(table: Table) -> list[str]:
    """Return the columns that together tell one test from another."""
    keys = {column: column_key(column) for column in table.columns}
    names = [column for column, key in keys.items() if _TEST.fullmatch(key)]
    names = names or [column for column, key in keys.items() if key in ("name", "title", "summary")]
    return names and [*names, *(column for column, key in keys.items() if _SETTING.fullmatch(key))]


def _lists_bugs(table: Table) -> bool:
    """Whether it is a tracker's export, which may have a field for the result of a retest."""
    fields = Fields(table)
    # `Regression` is a type of test too.
    types = {name for row in fields.values("type").values for name in row} - {"Regression"}
    states = map(vocabulary.is_open_state, fields.first("state").values)
    has_closed_reports = False in states and fields.has("created") and fields.has("title")
    return any(map(vocabulary.is_bug_type, types)) or fields.has("resolution") or has_closed_reports
