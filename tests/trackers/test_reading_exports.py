"""Exports as each tracker writes them. All are invented."""

import json
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast import InputError
from faultcast.code.git.bug_ids import read_bug_ids
from faultcast.messages import is_warning
from faultcast.reliability.growth import HistoryOptions, read_history
from faultcast.trackers import vocabulary

DAY = "2025-03-03"


def saved(content):
    path = Path("export.csv" if isinstance(content, str) else "export.json")
    text = content.replace("/ ", "\n") if isinstance(content, str) else json.dumps(content)
    path.write_text(text, encoding="utf-8")
    return path


def read(content, **options):
    return read_history(saved(content), HistoryOptions(**options))


def jira(number, kind, status, category, resolution, priority):
    status = {"name": status, "statusCategory": {"key": category}}
    fields = {"created": f"{DAY}T09:30:00.000+0000", "status": status, "labels": []}
    fields |= {"issuetype": {"name": kind}, "priority": {"name": priority}}
    fields["resolution"] = resolution and {"name": resolution}
    return {"id": f"10{number}", "key": f"A-{number}", "fields": fields}


def github(number, state, labels, **more):
    labels = [{"name": name} for name in labels]
    return {"id": 900 + number, "number": number, "state": state, "labels": labels} | (
        {"created_at": f"{DAY}T09:30:00Z", "title": "x"} | more
    )


def azure(number, kind, state, reason, severity):
    fields = {"WorkItemType": kind, "State": state, "Reason": reason, "CreatedDate": DAY}
    fields = {f"System.{name}": value for name, value in fields.items()}
    return {"id": number, "fields": fields | {"Microsoft.VSTS.Common.Severity": severity}}


def rows(names, *values):
    return [dict(zip(names.split(), row, strict=True)) for row in values]


JIRA_ISSUES = [
    jira(1, "Bug", "Shipped to prod", "done", "Done", "Highest"),
    jira(2, "Bug", "With QA", "indeterminate", None, "Blocker"),
    jira(3, "Story", "To Do", "new", None, "Blocker"),
    jira(4, "Bug", "Done", "done", "Duplicate", "Low"),
]
GITHUB_ISSUES = [
    github(1, "closed", ["kind/bug"], state_reason="completed"),
    github(2, "open", ["P0"], type={"name": "Bug"}),
    github(3, "open", ["error handling", "blocker"]),
    github(4, "closed", ["bug"], state_reason="duplicate"),
    github(5, "open", ["bug", "critical"], pull_request={"merged_at": None}),
]
# In each, 1 is a fixed bug, 2 is an open blocker, 3 is other work, and 4 is no failure.
EXPORTS = {
    "jira": f"""Summary,Issue key,Issue id,Issue Type,Status,Priority,Custom field (Severity),\
Resolution,Created/ a,A-1,11,Bug,Done,High,S1,Fixed,{DAY}/ b,A-2,12,Bug,In QA,Low,S1,,{DAY}\
/ c,A-3,13,Task,Open,Highest,,,{DAY}/ d,A-4,14,Bug,Closed,Low,,Cannot Reproduce,{DAY}""",
    "jira-spanish": """Resumen,Clave de incidencia,Tipo de Incidencia,Estado,Prioridad,Resolución,\
Creada/ a,A-1,Error,Finalizada,Media,Listo,06/ene/25 9:30 AM\
/ b,A-2,Error,En curso,Bloqueante,,06/ene/25 9:30 AM\
/ c,A-3,Historia,Abierta,Media,,06/ene/25 9:30 AM\
/ d,A-4,Error,Cerrada,Media,Duplicado,06/ene/25 9:30 AM""",
    "jira-german": """Zusammenfassung;Vorgangsschlüssel;Vorgangstyp;Status;Priorität;Lösung;\
Erstellt/ a;A-1;Fehler;Fertig;Mittel;Erledigt;13.03.2025 09:30\
/ b;A-2;Fehler;Offen;Kritisch;Nicht erledigt;13.03.2025 09:30\
/ c;A-3;Aufgabe;Offen;Mittel;;13.03.2025 09:30\
/ d;A-4;Fehler;Geschlossen;Mittel;Duplikat;13.03.2025 09:30""",
    "jira-french": f"""Résumé,Clé de ticket,Type de ticket,État,Priorité,Résolution,Création\
/ a,A-1,Bogue,Terminé,Basse,Corrigé,{DAY}/ b,A-2,Anomalie,À faire,Bloquant,,{DAY}\
/ c,A-3,Récit,À faire,Basse,,{DAY}/ d,A-4,Bogue,Fermé,Basse,Doublon,{DAY}""",
    "jira-russian": f"""Тема,Ключ проблемы,Тип задачи,Статус,Приоритет,Решение,Создано\
/ a,A-1,Ошибка,Готово,Низкий,Исправлено,{DAY}/ b,A-2,Ошибка,В работе,Блокирующий,,{DAY}\
/ c,A-3,Задача,Открыта,Низкий,,{DAY}/ d,A-4,Ошибка,Закрыта,Низкий,Дубликат,{DAY}""",
    "unknown-headings": f"""key,Asian tyyppi,status,priority,created/ A-1,Bug,Done,Low,{DAY}\
/ A-2,Bug,Open,Blocker,{DAY}/ A-3,Story,Open,Low,{DAY}/ A-4,Bug,Rejected,Low,{DAY}""",
    "gitlab": f"""Issue ID,Title,State,Created At (UTC),Closed At (UTC),Labels\
/ 1,a,Closed,{DAY},{DAY},type::bug/ 2,b,Open,{DAY},,"bug,severity::1"\
/ 3,c,Open,{DAY},,"feature,severity::1"/ 4,d,Closed,{DAY},{DAY},"bug,duplicate\"""",
    "azure": """ID,Work Item Type,Title,State,Reason,Severity,Priority,Tags,Created Date\
/ 1,Bug,a,Resolved,Fixed,1 - Critical,1,,3/13/2025 9:30:00 AM\
/ 2,Bug,b,Active,Approved,1 - Critical,2,ui; pay,3/13/2025 9:30:00 AM\
/ 3,User Story,c,New,New,,1,,3/13/2025 9:30:00 AM\
/ 4,Bug,d,Closed,As Designed,3 - Medium,2,,3/13/2025 9:30:00 AM""",
    "bugzilla": f"""Bug ID,Status,Resolution,Severity,Summary,Changed,Opened\
/ 1,RESOLVED, ---,normal,a,{DAY},{DAY}/ 2,CONFIRMED, ---,blocker,b,{DAY},{DAY}\
/ 3,NEW, ---,enhancement,c,{DAY},{DAY}/ 4,RESOLVED,WORKSFORME,normal,d,{DAY},{DAY}""",
    "redmine": f"""#,Tracker,Status,Priority,Subject,Updated,Created,Closed\
/ 1,Defect,Closed,Normal,a,{DAY},{DAY},{DAY}/ 2,Defect,Feedback,Immediate,b,{DAY},{DAY},{DAY}\
/ 3,Feature,New,Urgent,c,{DAY},{DAY},/ 4,Defect,Rejected,Low,d,{DAY},{DAY},{DAY}""",
    "redmine-japanese": f"""#,トラッカー,ステータス,優先度,題名,作成日/ 1,バグ,終了,通常,a,{DAY}\
/ 2,バグ,新規,今すぐ,b,{DAY}/ 3,機能,新規,通常,c,{DAY}/ 4,バグ,却下,通常,d,{DAY}""",
    "jira-api": {"startAt": 0, "total": 4, "issues": JIRA_ISSUES},
    "jira-api-pages": [
        {"issues": JIRA_ISSUES[:3], "nextPageToken": "x"},
        {"issues": JIRA_ISSUES[2:]},
    ],
    "github-api": GITHUB_ISSUES,
    "github-api-pages": [GITHUB_ISSUES[:2], GITHUB_ISSUES[2:]],
    "github-search": {"total_count": 5, "items": GITHUB_ISSUES},
    "github-graphql": {
        "data": {
            "repository": {
                "issues": {
                    "nodes": rows(
                        "number state createdAt labels",
                        (1, "CLOSED", DAY, {"nodes": [{"name": "🐛 bug"}]}),
                        (2, "OPEN", DAY, {"nodes": [{"name": "C-bug"}, {"name": "P-critical"}]}),
                        (3, "OPEN", DAY, {"nodes": [{"name": "debugger"}]}),
                        (4, "CLOSED", DAY, {"nodes": [{"name": "bug"}, {"name": "invalid"}]}),
                    )
                }
            }
        }
    },
    "gitlab-api": rows(
        "id iid state created_at type issue_type labels _links",
        (71, 1, "closed", DAY, "ISSUE", "issue", ["bug"], {"closed_as_duplicate_of": None}),
        (72, 2, "opened", DAY, "ISSUE", "issue", ["bug", "priority::critical"], {}),
        (73, 3, "opened", DAY, "TASK", "task", [], {}),
        (74, 4, "closed", DAY, "ISSUE", "issue", ["bug"], {"closed_as_duplicate_of": "/1"}),
    ),
    "azure-api": {
        "count": 4,
        "value": [
            azure(1, "Bug", "Done", "Work finished", "2 - High"),
            azure(2, "Bug", "Committed", "Commitment made", "1 - Critical"),
            azure(3, "Task", "To Do", "New task", None),
            azure(4, "Bug", "Removed", "Removed from the backlog", "4 - Low"),
        ],
    },
    "bugzilla-api": {
        "faults": [],
        "bugs": rows(
            "id type status is_open resolution severity creation_time",
            (1, "defect", "VERIFIED", False, "FIXED", "S1", DAY),
            (2, "defect", "NEEDINFO", True, "", "S1", DAY),
            (3, "enhancement", "NEW", True, "", "--", DAY),
            (4, "defect", "RESOLVED", False, "INVALID", "S3", DAY),
        ),
    },
    "redmine-api": {
        "total_count": 4,
        "issues": rows(
            "id tracker status priority created_on",
            (1, {"name": "Bug"}, {"name": "Live", "is_closed": True}, {"name": "Low"}, DAY),
            (2, {"name": "Bug"}, {"name": "QA", "is_closed": False}, {"name": "Urgent"}, DAY),
            (3, {"name": "Support"}, {"name": "New", "is_closed": False}, {"name": "Low"}, DAY),
            (4, {"name": "Bug"}, {"name": "Rejected", "is_closed": True}, {"name": "Low"}, DAY),
        ),
    },
}


def states(history):
    bugs = history.tracker.known()
    return sorted((b.id[-1], b.is_fixed, bool(b.is_open and b.blocking)) for b in bugs if b.counted)


@pytest.mark.parametrize("name", EXPORTS)
def test_each_tracker_gives_its_fixed_bug_and_its_open_blocker(name):
    history = read(EXPORTS[name])
    assert history.failures == 2 and not any(map(is_warning, history.notes))
    assert states(history) == [("1", True, False), ("2", False, True)]
    assert [key.removeprefix("a-") for key in read_bug_ids(saved(EXPORTS[name]))] == ["1", "2"]


@settings(max_examples=15)
@given(st.sampled_from(["jira", "gitlab", "azure", "bugzilla", "redmine"]), st.randoms())
def test_the_order_of_rows_and_columns_decides_nothing(name, random):
    frame = pd.read_csv(saved(EXPORTS[name]), dtype=str)
    shuffled = frame.iloc[random.sample(range(4), 4)][random.sample([*frame], frame.shape[1])]
    assert states(read_history(shuffled)) == [("1", True, False), ("2", False, True)]


def test_it_says_what_it_counted_and_why_it_left_out_the_rest():
    history = read(GITHUB_ISSUES)
    assert history.tracker.left_out == {
        "pull_request": {"(none)": 1},
        "type": {"error handling": 1},
        "resolution": {"duplicate": 1},
    }
    assert "counted 2 bugs among 5 reports" in history.notes[0]


def test_with_no_bug_label_it_asks_for_the_flag():
    issues = [github(1, "open", ["question"]), github(2, "open", ["broken"])]
    with pytest.raises(InputError, match=r"none of its labels \(question, broken\).*--type"):
        read(issues)
    assert read(issues, types=["broken"]).failures == 1
    with pytest.raises(InputError, match="lists no bug"):
        read_bug_ids(saved(issues))


def test_type_chooses_among_labels_in_one_cell_and_in_any_language():
    assert read(EXPORTS["gitlab"], types=["bug", "type::bug"]).failures == 2
    assert read(EXPORTS["jira-german"], types=["bug"]).failures == 2
    assert read(EXPORTS["jira-german"], types=["Fehler,Aufgabe"]).failures == 3


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ({"total": 90, "issues": JIRA_ISSUES}, "partial_export"),
        ({"isLast": False, "issues": JIRA_ISSUES}, "partial_export"),
        (f"Issue Type,Created/ Bug,{DAY}/ Incident,{DAY}", "doubtful_types"),
        ([github(1, "open", ["bug"]), github(2, "open", [])], "unclassified_reports"),
        ([github(1, "open", []), github(2, "open", [])], "unknown_types"),
    ],
)
def test_doubts_are_warnings_of_a_kind(content, kind):
    assert [note.kind for note in read(content).notes if is_warning(note)] == [kind]


def test_versions_components_and_severities_filter_and_group():
    text = f"""Issue key,Issue Type,Affects Version/s,Affects Version/s,Component/s,Labels,Created\
/ A-1,Bug,1.10,2.0,ui,severity::1,{DAY}/ A-2,Bug,11.0,,"ui, db",severity::2,{DAY}\
/ A-3,Bug,2.0,,db,,{DAY}"""
    assert read(text, versions=["1.10"]).failures == 1
    assert read(text, versions=["2.0"], components=["DB"]).failures == 1

    def sizes(by):
        groups = read(text, by=by).groups
        return {name: history.failures for name, history in groups.items()}

    assert sizes("version") == {"2.0": 2, "1.10": 1, "11.0": 1}
    assert sizes("component") == {"ui": 2, "db": 2}
    assert sizes("severity") == {"1": 1, "2": 1, "(none)": 1}


@pytest.mark.parametrize("column", ["changeddate", "Updated", "Closed At"])
def test_the_date_of_a_later_event_is_not_taken_for_the_date_of_the_report(column):
    with pytest.raises(InputError, match="date on which each report was created"):
        read(f"bug_id,bug_status,{column}/ 15,RESOLVED,{DAY}/ 18,RESOLVED,{DAY}")


def test_a_plain_list_of_ids_is_all_bugs():
    assert read_bug_ids(saved("id/ 12/ #40")) == ("12", "40")
    assert read_bug_ids(saved("Issue key,Summary/ APP-1,a")) == ("app-1",)


def test_words_that_only_resemble_a_bug_or_a_blocker():
    for label in ("not a bug", "bug bash", "area/error-messages", "regression-test", "debug"):
        assert not vocabulary.is_bug_label(label)
    for label in ("non-blocker", "blocked", "critical-css"):
        assert vocabulary.label_value(label, "severity") is None
