"""Trackers' exports, as CSV and as their APIs' JSON, and the addresses that `issues` takes."""

import json
from urllib.parse import urlsplit

import numpy as np

from faultcast import InputError
from faultcast.reliability.growth import HistoryOptions, read_history
from faultcast.reliability.growth.export import history_rows
from faultcast.reliability.growth.history import Clock
from faultcast.reliability.growth.reading.time_arguments import rate_of
from faultcast.reliability.growth.release.backlog import backlog_of
from faultcast.tables.writing import to_json
from faultcast.trackers.download.github import locate_repository
from faultcast.trackers.download.jira import locate_search
from faultcast.trackers.versions import Release
from fuzz.targets import JSON_WORDS, ORIGIN, Target, saved

_CSV = """Issue key,Issue Type,Status,Priority,Resolution,Created,Resolved,Labels,Labels
A-1,Bug,Done,Major,Fixed,13/Mar/25 9:30 AM,15/Mar/25 9:30 AM,"ui,severity::1",
A-2,Bug,Open,Blocker,,14/Mar/25 9:30 AM,,"['a', 'b']",P0
A-3,Story,Done,Low,Duplicate,15/Mar/25 9:30 AM,16/Mar/25 9:30 AM,,
"""
_FIELDS = {
    "created": "2025-03-03T09:30:00.000+0000",
    "issuetype": {"name": "Bug"},
    "status": {"name": "QA", "statusCategory": {"key": "new"}},
    "customfield_1": {"value": "S1"},
}
_JIRA = {"total": 2, "names": {"customfield_1": "Severity"}}
_JIRA["issues"] = [{"key": "A-1", "fields": _FIELDS}, {"key": "A-2", "fields": _FIELDS}]
_ISSUE = {"number": 1, "state": "open", "labels": [{"name": "bug"}], "created_at": "2025-03-03"}
_GITHUB = [[_ISSUE], [_ISSUE | {"number": 2, "pull_request": {"url": "x"}}]]
_LOG = "date,test,result\n2025-03-03 9:30 PM,a,failed\n2025-03-04,a,passed\n2025-03-04,b,failed\n"
_JUNIT = (
    '<testsuite timestamp="2025-03-03T02:00:00"><testcase name="a"><error/></testcase></testsuite>'
)
_WORDS = ["Bug", "Closed", "duplicate", "severity::", "P1", "Tracker", "is_open", "2025-03-04", "²"]


def export(content):
    history = read_history(saved(content), HistoryOptions(day_first=True))
    if history.tracker is None:
        return
    rows = history_rows(history)
    assert sum(row["type"] == "Bug" for row in rows) == history.failures and to_json(rows).encode()
    if backlog := backlog_of(history, None):
        assert min(backlog.fixed, backlog.not_fixed, backlog.open - len(backlog.blockers)) >= 0


def results(content):
    history = read_history(saved(content), HistoryOptions(day_first=True))
    if log := history.tests:
        assert history.fixed.sum() <= history.failures <= sum(log.failed) <= log.runs


def typed(content):
    text, clock = content.decode(errors="replace"), Clock(unit="weeks")
    try:
        assert not np.isnan(rate_of(text, clock, "--target-intensity").value)
    except InputError as error:
        raise InputError(error.cause, place=ORIGIN) from None


def version(content):
    asked, _, found = content.decode(errors="replace").partition("|")
    release = Release([asked])
    assert release.is_blocked_by([found], []) or not release.includes(found)


def address(content):
    source = content.decode(errors="replace")
    try:
        is_jira = "jira" in source or "?" in source
        site = (locate_search(source, None, None) if is_jira else locate_repository(source, {}))[0]
    except InputError as error:
        raise InputError(error.cause, place=ORIGIN) from None
    assert urlsplit(site).scheme in ("http", "https") and urlsplit(site).username is None


TARGETS = {
    "versions": Target(version, ["4.2-RC1|Shop/Release 4.2/Sprint 1"], [".x", ".0", "beta", "²"]),
    "test-results": Target(results, [_LOG, _JUNIT], ["failed", "skipped", "<failure/>", "run"]),
    "typed-rates": Target(typed, ["2 bugs/week", "$5,000.5 per 2 months"], ["%", "e9", ".x"]),
    "tracker-csv": Target(export, [_CSV], _WORDS),
    "tracker-json": Target(
        export,
        [json.dumps(_JIRA), json.dumps(_GITHUB)],
        [*JSON_WORDS, *(f'"{word}"' for word in (*_WORDS, "nodes", "data", "custom_fields"))],
    ),
    "tracker-addresses": Target(
        address,
        ["https://a.example/jira/browse/APP?jql=a+order+by+b", "https://a.example/shop/app.git"],
        ["://", "@", "[", ":0", "/projects/", "/repos/", "?filter=", "%22", "..", "shop/app"],
    ),
}
