"""Whatever the cache holds from earlier states of a repository, it changes no answer."""

import random
from pathlib import Path

import pandas as pd
import pytest

import faultcast
from faultcast.code import bundles, cache
from faultcast.code.history import loading
from faultcast.code.history.files import PackedHistory
from faultcast.code.metrics import workers
from faultcast.code.metrics.measure import measure_content
from repositories import buggy_repo, function

SETTINGS = [
    ("faultcast.toml", 'exclude = ["pkg/m1.py"]\n'),
    ("faultcast.toml", 'include = ["tests/"]\n'),
    ("faultcast.toml", 'fix-pattern = "step"\n'),
    (".gitattributes", "pkg/m2.py linguist-generated\n"),
    (".mailmap", "a <a@example.invalid> <b@example.invalid>\n"),
]


@pytest.fixture(autouse=True)
def _everything_is_stored(monkeypatch):
    monkeypatch.setenv("FAULTCAST_CACHE", str(Path("cache").resolve()))
    monkeypatch.setattr(bundles, "MIN_ROWS", 1)
    monkeypatch.setattr(bundles, "MIN_NEW_ROWS", 2)
    monkeypatch.setattr(loading, "MIN_STEPS_FOR_A_CHECKPOINT", 4)
    monkeypatch.setattr(loading, "CHECKPOINT_LAG", 3)
    monkeypatch.setattr(workers, "measure_all", lambda jobs, _: [measure_content(*j) for j in jobs])


def act(repo, pick, action):
    file = pick.choice(sorted(repo.path.glob("[pt]*/*.py")))
    text, number = file.read_text(), pick.randrange(10**6)
    if action == "edit":
        file.write_text(text.replace("    return x\n", f"    x -= {number}\n    return x\n", 2))
    elif action == "rename":
        file.rename(repo.path / pick.choice(["pkg", "tests"]) / f"test{number}x.py")
    elif action == "delete":
        file.unlink()
    elif action == "copy":  # The same content, with another history.
        (repo.path / f"pkg/n{number}.py").write_text(text)
    elif action == "swap":
        other = pick.choice(sorted(repo.path.glob("pkg/*.py")))
        file.write_text(other.read_text())
        other.write_text(text)
    elif action == "rebase":  # The same tree, with another history.
        repo.git("reset", "-q", "--soft", f"HEAD~{pick.randint(1, 6)}")
        repo.commit(repo.day + 20, "fix: all at once")
    elif action == "settings":
        name, content = pick.choice(SETTINGS)
        (repo.path / name).write_text(content)
        repo.commit(repo.day + 1, "Change the settings")
    elif action == "ignore":
        repo.commit(
            repo.day, "Ignore", {".git-blame-ignore-revs": repo.git("rev-parse", "@~3") + "\n"}
        )


def answers(repo, staged):
    review = faultcast.review(repo.path, "HEAD~1", staged=staged).to_dict()
    return review, faultcast.score(repo.path, explain=True)


@pytest.mark.parametrize("seed", range(2))
def test_warm_equals_cold(seed, monkeypatch):
    pick, repo = random.Random(seed), buggy_repo(weeks=24, seed=seed, files=7)
    tests = {f"tests/test_m{n}.py": function(f"test_f{n}_1", n) for n in range(4)}
    repo.commit(repo.day, "Add tests", tests)
    answers(repo, staged=False)
    actions = ["rename", "delete", "copy", "swap", "rebase", "settings", "settings", "ignore"]
    for action in pick.sample(actions, len(actions)):
        for one in (action, "edit"):
            act(repo, pick, one)
        state = pick.choice(["on disk", "staged", "committed"])
        if state != "on disk":
            repo.git("add", "-A")
        if state == "committed":
            repo.commit(repo.day + 9, pick.choice(["fix: a crash", "feat: more"]), author="b")
        review, scores = answers(repo, state == "staged")
        with monkeypatch.context() as cold:
            cold.setattr(cache, "look_up", lambda *_, **__: {})
            cold.setattr(cache, "keep", lambda *_: None)
            cold_review, cold_scores = answers(repo, state == "staged")
        assert review == cold_review, (action, state)
        pd.testing.assert_frame_equal(scores, cold_scores, check_exact=True)
        assert scores.attrs == cold_scores.attrs


def test_a_warm_review_unpacks_only_the_history_of_the_touched_file(monkeypatch):
    repo = buggy_repo(weeks=24)
    edited, unpacked, unpack = repo.path / "pkg/m3.py", [], PackedHistory.unpacked
    monkeypatch.setattr(loading, "MIN_STEPS_FOR_A_CHECKPOINT", 1)
    repo.append("pkg/m3.py", function("first", 1))
    faultcast.review(repo.path)
    edited.write_text(edited.read_text() + function("second", 1))
    monkeypatch.setattr(PackedHistory, "unpacked", lambda f: unpacked.append(f.blob) or unpack(f))
    assert len(faultcast.review(repo.path).to_dict()["functions"]) == 2
    both = {repo.git("rev-parse", "HEAD:pkg/m3.py"), repo.git("hash-object", "pkg/m3.py")}
    assert {blob.decode() for blob in unpacked} == both
