"""The signals of the fix rule."""

import random
import re
from pathlib import Path

import pytest

from faultcast.code.git.fix_commits import MAX_FIX_LINES, FixRule
from faultcast.code.git.fix_evidence import ChangelogEntry, FixEvidence
from faultcast.code.git.fix_messages import parse_message
from faultcast.code.git.fix_signals import WEIGHTS, fix_signals


def is_fix(message, *merged, **evidence):
    return FixRule().is_fix(FixEvidence(message, merged, **evidence))


@pytest.mark.parametrize(
    "message",
    [
        "Fix crash on save",
        "fix(parser)!: keep the last token",
        "fix: format string overflow",
        "BUG: the mean of no rows",
        "[APP-12] Fixed the total",
        "bug #4012 Initialise the lexer first (someone)",
        "🐛 Round the total down",
        ":bug: Round the total down",
        "Fix #12: round the total down",
        "unix: fix fd leak",
        "Fix crash in comment parser",
        "Fix off-by-one, update docs",
        "Add a check to avoid a crash",
        "Don't close the socket twice",
        "Prevent a deadlock",
        "Handle an empty header",
        "The total should not count refunds",
        "Bound the length\n\nA crafted header made the reader crash.",
        "Bound the length\n\nThis is CVE-2020-1234.",
        "Merge commit from fork",
        'Revert "Cache the total"\n\nIt gave incorrect totals after a refund.',
        "Исправлена ошибка при сохранении",
        "Виправлено збереження",
        "修复保存时的错误",
        "保存時のバグを修正",
        "저장 버그 수정",
        "Fehler beim Speichern behoben",
        "Corrige error al guardar",
        "Correção do cálculo do total",
        "Correction du calcul du total",
        "Naprawiono zapis pliku",
        "Kaydetme hatası düzeltildi",
        "Sửa lỗi khi lưu",
    ],
)
def test_fixes(message):
    assert is_fix(message)


@pytest.mark.parametrize(
    "message",
    [
        "",
        "Support more input",
        "Support more input (#4)\n\n* wip\n* fix review remarks\n* fix a crash in the new code",
        "Adjust a constant",
        "Fix typo",
        "Fix review remarks",
        "fix: lint",
        "fix(docs): broken link",
        "docs: fix the example",
        "chore: fix a broken import",
        "Fix formatting",
        "Fix the build on Windows",
        "Fix flaky test",
        "Fix compiler warnings in the parser",
        "Fix the merge conflict",
        "Apply go fix",
        "Add crash reporter",
        "Add fixed-point math",
        "Add a regression test",
        "Add prefix and debug options",
        "Add a --quiet flag\n\nFixes #12",
        "Add caching\n\nThis may fix things later.",
        "feat: fix-point iteration",
        "✨ Handle empty headers",
        "perf: avoid a copy when the list is empty",
        "Rename `fix` to `repair`",
        "Bump parser from 1.2 to 1.3",
        'Revert "Fix the crash"',
        "Исправлена опечатка",
        "Добавлен обработчик ошибок",
        "修复文档",
        "新增导出功能",
        "Tippfehler behoben",
        "Corrige la documentación",
    ],
)
def test_other_changes(message):
    assert not is_fix(message)


MERGES = [
    "Merge pull request #7 from team/{branch}\n\n{title}",
    "Merge branch '{branch}' into 'main'\n\n{title}\n\nSee merge request team/app!7",
    "Merge branch '{branch}' into 'main'\n\nResolve \"{title}\"",
    "Merged in {branch} (pull request #7)\n\n{title}\n\nApproved-by: A",
    "Pull request #7: {title}\n\nMerge in APP/app from {branch} to main",
    "Merge pull request 7 from {branch} into main\n\n{title}",
    "Merge pull request '{title}' (#7) from {branch} into main",
    "Auto merge of #7 - someone:{branch}, r=other\n\n{title}",
    "Merge topic '{branch}'\r\n\r\n{title}\r\n",
]


@pytest.mark.parametrize("merge", MERGES)
def test_a_merge_is_judged_by_its_branch_and_title(merge):
    title = "Check the path before saving"
    parsed = parse_message(merge.format(branch="bugfix/save", title=title))
    assert (parsed.title, parsed.branch) == (title, "bugfix/save")
    assert is_fix(merge.format(branch="bugfix/save", title=title), title)
    assert is_fix(merge.format(branch="hotfix/1.2", title="Save the path"), "Save the path")
    assert is_fix(merge.format(branch="save", title="Fix the total"), "wip")
    assert not is_fix(merge.format(branch="feature/save", title=title), title)
    assert not is_fix(merge.format(branch="fix-typo", title="Spell it right"), "Spell it right")
    assert not is_fix(merge.format(branch="save", title="Save to disk"), "Save", "Fix the crash")


@pytest.mark.parametrize(
    "merge",
    ["Merged PR 7: {}", 'Merge "{}" into main', "Merge #7\n\n7: {} r=a a=b", "Merge #7: {}"],
)
def test_merges_that_name_no_branch(merge):
    assert parse_message(merge.format("Add a total")).title == "Add a total"
    assert is_fix(merge.format("Fix the total"))


def test_a_merge_without_a_title_is_judged_by_its_commits():
    merge = "Merge branch '2.x'\n\n* 2.x:\n  A list of subjects"
    assert is_fix(merge, "Fix the total")
    assert is_fix(merge, "Add a failing test", "Fix the total", "Fix typo")
    assert not is_fix(merge, "Add a total", "Fix the total")
    assert not is_fix(merge, "Fix the total", "Release 2.1.1")
    assert not is_fix(merge, *["Fix the total"] * 30)


@pytest.mark.parametrize(
    ("path", "heading", "text", "expected"),
    [
        ("CHANGELOG.md", "### Fixed", "- Totals after a refund", True),
        ("CHANGELOG.md", "### Added", "### Bug fixes\n\n- Totals after a refund", True),
        ("CHANGELOG.md", "### Fixed", "### Added\n\n- Totals after a refund", False),
        ("CHANGES", "1.2", "* [#7](https://example.org/7): Fix the total.", True),
        ("CHANGES", "1.2", "* Bugfix: the total", True),
        ("CHANGES", "1.2", "* Totals after a refund", False),
        ("news/7.bugfix.rst", "", "Totals count refunds.", True),
        ("news/7.feature.rst", "", "Totals count refunds.", False),
        (".changeset/a.md", "", '---\n"app": patch\n---\n\nfix: count refunds', True),
        (".changeset/a.md", "", '---\n"app": minor\n---\n\nCount refunds', False),
    ],
)
def test_a_changelog_entry_decides_a_neutral_title(path, heading, text, expected):
    assert is_fix("Count refunds", changelog=(ChangelogEntry(path, heading, text),)) == expected


def test_a_test_beside_a_small_edit_tips_the_balance():
    assert not is_fix("Round the total down when it is odd")
    assert is_fix("Round the total down when it is odd", test_lines_added=8)
    assert not is_fix("Round the total down when it is odd", test_lines_added=8, lines_added=90)


def test_bots_and_large_changes_never_fix():
    message = "fix: a crash"
    assert is_fix(message, files=15, lines_added=MAX_FIX_LINES, lines_deleted=0)
    assert not is_fix(message, lines_added=MAX_FIX_LINES, lines_deleted=1)
    assert not is_fix(message, files=16)
    assert not is_fix(message, files=0)
    assert not is_fix(message, is_bot=True)


def test_any_text_gives_known_signals():
    pieces = [*"[]():#`'\"*-/ \n", "fix", "Merge ", "branch ", "revert", "12", "修", "test", "in"]
    generator = random.Random(0)
    for size in [*range(400), 100_000]:
        text = "".join(generator.choices(pieces, k=size))
        change = FixEvidence(text, (text,), changelog=(ChangelogEntry(text, text, text),))
        assert fix_signals(change) <= WEIGHTS.keys()


def test_the_docs_list_every_weight():
    page = (Path(__file__).parents[2] / "docs" / "fix-commits.md").read_text("utf-8")
    rows = re.findall(r"^\|[^|]*\| `(\w+)` \|.*\| (-?\d) \|$", page, re.MULTILINE)
    assert {name: int(weight) for name, weight in rows} == WEIGHTS
