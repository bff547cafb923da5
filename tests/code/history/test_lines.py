"""The pass over history, against `git blame` and against itself from a cold cache."""

import multiprocessing
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from faultcast.code import cache
from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history import diffs, loading
from faultcast.code.history.dates import DAY, YEAR, repaired
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.history.mainline import read_mainline
from faultcast.processes import start_method
from repositories import START, Repo, Script, function


@pytest.fixture(autouse=True)
def _cache(monkeypatch):
    monkeypatch.setenv("FAULTCAST_CACHE", str(Path("cache").resolve()))
    monkeypatch.setattr(loading, "MIN_STEPS_FOR_A_CHECKPOINT", 1)
    monkeypatch.setattr(loading, "CHECKPOINT_LAG", 1)


def history_of(path, revision="HEAD"):
    repository = Repository.at(path)
    head = repository.commit(revision)
    return load_history(repository, head, history_settings(repository, head, FixRule(), Scope()))


def state(history):
    files = {p: (f.born, f.blob, f.lines, f.edits, f.activity) for p, f in history.files.items()}
    return history.changes, files, history.change_features.tobytes()


def cold(path, revision="HEAD"):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cache, "look_up", lambda *_, **__: {})
        patch.setattr(cache, "keep", lambda *_: None)
        return state(history_of(path, revision))


def random_history(seed, commits=30):
    """Edits, moved blocks, renames, deletions, merges and a wrong date, with awkward content."""
    generator, script, files = np.random.default_rng(seed), Script(), {}
    odd = ["", "}", "-- a/x", "++ b/x", "@@ -1 +1 @@", "commit 0", "diff --git", "é\r", "\\ No"]

    def fresh(count):
        words = (f"value_{generator.integers(10**9)} = call()" for _ in range(count))
        return [str(generator.choice(odd)) if generator.random() < 0.2 else w for w in words]

    for number in range(commits):
        before = {path: lines[:] for path, lines in files.items()}
        for _ in range(generator.integers(1, 4)):
            kind = generator.choice(["add", "edit", "edit", "edit", "move", "rename", "delete"])
            path = str(generator.choice(sorted(files))) if files else None
            if kind == "add" or len(files) < 3:
                files[f"d{number % 3}/ф {number}.py"] = fresh(generator.integers(0, 30))
            elif kind == "rename":
                files[f"moved/{number}.js"] = files.pop(path)
            elif kind == "delete":
                del files[path]
            else:
                start = generator.integers(len(files[path]) + 1)
                end = start + generator.integers(6)
                block, files[path][start:end] = files[path][start:end], fresh(generator.integers(5))
                if kind == "move":
                    files[str(generator.choice(sorted(files)))] += block
        ending = "\n" * (generator.random() < 0.8)
        texts = {
            p: "\n".join(lines) + ending for p, lines in files.items() if before.get(p) != lines
        }
        texts |= dict.fromkeys(before.keys() - files.keys())
        day = 9 * number + 400 * (number == 17)
        message = "fix: crash" if generator.random() < 0.4 else "feat: more"
        if number % 5 == 4:
            side = script.commit(day, message, texts, "b", "side", start=script.tips["main"])
            script.commit(day, "Merge branch 'side'", texts, merge=side)
        else:
            script.commit(day, message, texts)
    return script.build()


@pytest.mark.parametrize("seed", range(4))
def test_each_line_has_the_writer_that_git_blame_gives(seed):
    repo = random_history(seed)
    history = history_of(repo.path)
    assert sorted(history.files) == sorted(Repository.at(repo.path).blobs("HEAD"))
    for path, file in history.files.items():
        blamed = Repository.at(repo.path).run(
            "blame", "--first-parent", "--root", "-ls", "--", path
        )
        writers = [line[:40] for line in blamed.split("\n")[:-1]]
        assert [history.changes[writer].id for writer, _, _ in file.lines] == writers


@pytest.mark.parametrize("seed", range(4, 8))
def test_an_incremental_run_equals_a_cold_one(seed):
    repo = random_history(seed)
    stops = sorted({12, *np.random.default_rng(seed).integers(1, 29, 3)}, reverse=True)
    for back in [*stops, 0]:  # HEAD~12 is the commit whose date later ones show to be wrong.
        assert state(history_of(repo.path, f"HEAD~{back}")) == cold(repo.path, f"HEAD~{back}")


def test_a_later_run_asks_git_for_new_commits_alone(monkeypatch):
    repo = random_history(0, commits=10)
    history_of(repo.path)
    asked, diff_tree = [], diffs._diff_tree

    def recording(repository, commits, *arguments):
        asked.extend(commit.id for commit in commits)
        return diff_tree(repository, commits, *arguments)

    monkeypatch.setattr(diffs, "_diff_tree", recording)
    new = repo.commit(200, "feat: one more", {"new.py": "x = 1\n"})
    history_of(repo.path)
    repo.git("reset", "-q", "--hard", "HEAD~4")
    rebased = repo.commit(201, "fix: instead", {"other.py": "y = 1\n"})
    after_the_rebase = state(history_of(repo.path))
    assert list(dict.fromkeys(asked)) == [new, rebased]
    assert after_the_rebase == cold(repo.path)


@pytest.mark.parametrize(
    ("limit", "expected"), [(10**6, [2, 2, 4, 4, 6, 6, 6]), (1, [2] * 15)], ids=["small", "large"]
)
def test_only_small_commits_go_to_git_in_growing_batches(monkeypatch, limit, expected):
    repo = random_history(3)
    in_one_call, sizes, fetch = cold(repo.path), [], diffs._fetch
    monkeypatch.setattr(diffs, "_fetch", lambda *call: sizes.append(len(call[1])) or fetch(*call))
    monkeypatch.setattr(diffs, "usable_cores", lambda: 1)
    monkeypatch.setattr(diffs, "_MIN_COMMITS_A_CALL", 2)
    monkeypatch.setattr(diffs, "_MAX_COMMITS_A_CALL", 6)
    monkeypatch.setattr(diffs, "_BYTES_A_CALL", limit)
    assert cold(repo.path) == in_one_call
    assert sizes == expected


@pytest.mark.parametrize("fault", [None, "raises", "dies"])
def test_worker_processes_give_the_same_history_even_if_they_fail(monkeypatch, fault):
    repo = random_history(3)
    in_threads, parent, parse = cold(repo.path), os.getpid(), diffs.parse_patch

    def parsing(*arguments):
        if os.getpid() != parent:
            Path("in-a-worker").touch()
            assert fault != "raises"
            if fault == "dies":
                os._exit(1)
        return parse(*arguments)

    monkeypatch.setattr(diffs, "parse_patch", parsing)
    monkeypatch.setattr(diffs, "usable_cores", lambda: 2)
    monkeypatch.setattr(diffs, "_MIN_COMMITS_FOR_WORKERS", 1)
    monkeypatch.setattr(diffs, "_MIN_COMMITS_A_CALL", 2)
    assert cold(repo.path) == in_threads
    assert Path("in-a-worker").exists() == (start_method() == "fork")
    assert not multiprocessing.active_children()


def test_every_kind_of_changelog_gives_its_heading():
    names = [name.replace("*", part) for name in diffs._CHANGELOGS for part in ("x", "x/y")]
    names += [name.upper() for name in names]
    for number, name in enumerate(names):
        repo = Repo(Path(f"repo{number}"))
        repo.commit(0, "Start", {name: "## Bugs\n\n- One\n"})
        repo.commit(1, "Go on", {name: "- Two\n"})
        repository = Repository.at(repo.path)
        *_, (_, patch) = diffs.with_patches(
            repository, read_mainline(repository, repository.commit())
        )
        assert patch.changelog == [(name, "## Bugs", "- Two")]


@pytest.mark.parametrize("damage", ["overwritten", "cut", "flipped", "swapped"])
def test_a_damaged_cache_changes_no_result(damage):
    repo = random_history(1, commits=12)
    expected, (file,) = state(history_of(repo.path)), Path("cache").glob("*.sqlite")
    content = bytearray(file.read_bytes())
    if damage == "swapped":
        with sqlite3.connect(file) as database:
            swap = "UPDATE entries SET value = (SELECT max(value) FROM entries) WHERE key GLOB 'p*'"
            database.execute(swap)
            database.execute("UPDATE entries SET value = 7 WHERE key GLOB 'checkpoints*'")
    else:
        content[5000::211] = bytes(len(content[5000::211]))
        file.write_bytes({"overwritten": b"x" * 9000, "cut": content[:6000]}.get(damage, content))
    assert state(history_of(repo.path)) == expected


def test_runs_at_once_agree():
    repo = random_history(2)
    with ThreadPoolExecutor(3) as pool:
        states = list(pool.map(lambda _: state(history_of(repo.path)), range(3)))
    assert states == [cold(repo.path)] * 3


def test_a_function_keeps_its_history_when_it_moves_or_is_reformatted():
    script, body = Script(), function("travels", 3)
    script.commit(0, "Start", {"a.py": function("stays", 9) + body, "b.py": "import os\n"})
    body = body.replace("x += 1", "x += 10")
    script.commit(1, "fix: off by nine", {"a.py": function("stays", 9) + body})
    script.commit(2, "Move it", {"a.py": function("stays", 9), "b.py": f"import os\n{body}"})
    script.commit(3, "Use tabs", {"b.py": "import os\n" + body.replace("    ", "\t")})
    script.commit(
        4, "fix: again", {"b.py": "import os\n" + body.replace("    ", "\t").replace("10", "9")}
    )
    history = history_of(script.build().path)
    assert history.files["b.py"].lines[5] == (4, 4, {0, 1, 2, 4})
    assert history.files["b.py"].lines[3] == (3, 0, {0, 2})
    # The second fix blames the first, and not the move or the reformatting.
    assert [change.blames for change in history.changes] == [[], [0], [], [], [1]]


def test_no_name_or_case_hides_a_source_file():
    script = Script()
    names = ["Main.PY", "a.py", "dir.c/b.Rb", "z.js"]
    script.commit(0, "Start", dict.fromkeys([*names, "commit notes", "dir.c/data"], "x = 1\n"))
    assert sorted(history_of(script.build().path).files) == names


def test_links_submodules_and_binary_files_are_no_source():
    repo = Repo()
    repo.commit(0, "Start", {"a.py": "x = 1\n", "b.ts": "\0video", "c.py": "y = 1\n"})
    (repo.path / "a.py").unlink()
    (repo.path / "a.py").symlink_to("c.py")
    (repo.path / "b.ts").write_text("let a\nlet b\n")
    repo.commit(1, "Change kinds", {"c.py": "y = 2\n"})
    repo.git("update-index", "--add", "--cacheinfo", f"160000,{'1' * 40},lib.js")
    repo.git("commit", "-qm", "Add a submodule")
    (repo.path / "b.ts").write_text("let a\nlet c\n")
    repo.commit(2, "Edit")
    files = history_of(repo.path).files
    assert {path: [line[0] for line in file.lines] for path, file in files.items()} == {
        "b.ts": [1, 3],
        "c.py": [0, 1],
    }


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        ([0, 1, 500, 2, 3], [0, 1, 1, 2, 3]),
        ([0, 1, 500, 501, 2, 3, 4], [0, 1, 1, 1, 2, 3, 4]),
        ([5, 6, -3000, 7], [5, 6, 6, 7]),
        ([-START / DAY, 5, 6], [5, 5, 6]),
        ([0, 3, 2, 4], [0, 3, 3, 4]),
        ([0, 1, 200 * YEAR / DAY], [0, 1, 1]),
    ],
)
def test_wrong_dates_are_repaired(days, expected):
    assert repaired([int(START + day * DAY) for day in days]) == [START + d * DAY for d in expected]
