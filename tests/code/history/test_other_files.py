"""The history of files that have no grammar. git's own log is the oracle."""

import pytest

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import history_settings, load_history
from repositories import Repo

ODD = ["a b/[x]*.sql", ":top.sh", "tab\t.erb", "дані/ї.ex", 'q"uote.tf', "Dockerfile"]


def text(name, count):
    return "".join(f"line {number} of {name}\n" for number in range(count))


def history_of(repo):
    repository = Repository.at(repo.path)
    head = repository.commit()
    code = load_history(repository, head, history_settings(repository, head, FixRule(), Scope()))
    return load_history(repository, head, code.settings_for_other_files)


@pytest.mark.parametrize("limit", [24_000, 60, 1])
def test_edits_are_those_in_the_log_however_commits_are_grouped(limit, monkeypatch):
    monkeypatch.setattr("faultcast.code.history.diffs._MAX_PATHSPEC_BYTES", limit)
    monkeypatch.setenv("FAULTCAST_CACHE", f"cache {limit}")
    repo = Repo()
    repo.commit(0, "Start", {name: text(name, 9) for name in (*ODD, "old.hs", "a.py", "a.json")})
    (repo.path / "link.sh").symlink_to(":top.sh")
    repo.git("mv", "old.hs", "new.hs")
    for day, name in enumerate([*ODD, "new.hs"], 1):
        repo.commit(day, "More", {name: text("more", day), "a.py": f"x = {day}\n"})
    files = history_of(repo).files
    assert set(files) == {*ODD, "new.hs"}
    for name, file in files.items():
        log = repo.git(
            "--literal-pathspecs", "log", "--follow", "--numstat", "--format=", "--", name
        )
        added = [int(line.split()[0]) for line in reversed(log.splitlines())]
        assert [lines for _, lines, _ in file.edits] == [lines for lines in added if lines]


def test_a_script_counts_once_it_has_a_shebang_and_an_indent_is_an_edit():
    repo = Repo()
    repo.commit(0, "Start", {"run": "go\n", "a.yml": "a:\nb: 1\n"})
    for day, (name, content) in enumerate(
        [
            ("run", b"stop\n"),
            ("run", b"#!/bin/sh\nstop\n"),
            ("a.yml", b"a:  \n\nb: 1\n"),
            ("a.yml", b"a:  \n\n  b: 1\n"),
            ("wide.sql", "SELECT 1;\n".encode("utf-16")),
        ],
        1,
    ):
        (repo.path / name).write_bytes(content)
        repo.commit(day, "Edit")
    assert [change.files for change in history_of(repo).changes] == [1, 0, 1, 0, 1, 1]


def test_a_large_change_to_code_is_no_fix_of_the_template_that_it_touches():
    repo = Repo()
    repo.commit(0, "fix: crash", {"a.html": "a\n", "a.py": "x = 1\n" * 700})
    repo.commit(1, "fix: crash", {"a.html": "b\n"})
    assert [change.is_fix for change in history_of(repo).changes] == [False, True]
