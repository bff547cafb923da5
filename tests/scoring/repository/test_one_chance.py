"""A function has one chance, however its code is named, and `at` gives that of a checkout."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import faultcast
from coverage_reports import lcov
from faultcast import InputError
from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.dates import date_of
from faultcast.code.history.loading import history_settings
from faultcast.code.history.revisions import commit_at
from faultcast.code.mining_settings import from_labelling, go_together, labelling_text, window_of
from faultcast.code.past_snapshots import Timeline
from faultcast.scoring.models import repository_model, starter_model
from faultcast.scoring.source_code import SourceOptions, score_source
from repositories import DAY, START, Repo, Script, function

pytestmark = pytest.mark.xdist_group("one chance")

FILES = ["top.py", "app/a.py", "app/b.py", "app/dist/c.py", "app/examples/d.py", "lib/a.py"]
NUMBERS = ["probability", "expected_faults", "predicted"]


@pytest.fixture(scope="module")
def repo(tmp_path_factory):
    generator, script = np.random.default_rng(0), Script()
    texts = {path: function("f", 1 + n) + function("g", 2) for n, path in enumerate(FILES)}
    script.commit(0, "Start", texts | {"app/test_a.py": function("test", 1)})
    for step in range(1, 41):
        path = FILES[generator.integers(len(FILES) if step % 2 else 2)]
        texts[path] = texts[path].replace("return x", f"return x + {step}", 1)
        marks = {".gitattributes": "lib/* linguist-vendored"} if step == 35 else {}
        message = "feat: more" if step % 2 else "fix: wrong sum"
        script.commit(10 * step, message, {path: texts[path]} | marks)
    repo = script.build(tmp_path_factory.mktemp("one") / "repo")
    repo.append("app/new/e.py", function("untracked", 3))
    return repo


def scored(path, model=None, **options):
    return score_source(model, Path(path), SourceOptions(**options))


def by_module(result, folder=""):
    numbers = result.frame[NUMBERS].set_axis(folder + result.frame["module"])
    return numbers.assign(reasons=result.explained().frame["reasons"].to_numpy())


@pytest.mark.parametrize("level", ["function", "file"])
def test_a_file_its_folder_and_the_repository_give_one_chance(repo, level):
    whole = by_module(scored(repo.path, level=level))
    for place in ("app/", "app/a.py", "app/examples/", "app/new/", "top.py"):
        folder = place[: place.rfind("/") + 1]
        part = by_module(scored(repo.path / place, level=level), folder)
        pd.testing.assert_frame_equal(part, whole[whole.index.str.startswith(place)])


def test_the_starter_gives_one_chance_too(repo):
    whole, part = (scored(repo.path / place, starter_model()) for place in ("", "app/a.py"))
    assert part.frame["probability"].tolist() == whole.frame["probability"].tolist()[:2]


def test_patterns_leave_out_the_same_from_any_folder(repo):
    scope = Scope(exclude=["b.py"], top_exclude=["/top.py"])
    whole, part = (scored(repo.path / place, scope=scope) for place in ("", "app"))
    pd.testing.assert_frame_equal(by_module(part, "app/"), by_module(whole))


def test_a_named_file_is_scored_even_if_it_is_a_test_or_ignored(repo):
    assert scored(repo.path / "app/test_a.py").model == "the repository model"
    repo.append(".git/info/exclude", "scratch/\n")
    repo.append("scratch/a.py", function("mine", 1))
    for place in ("scratch", "scratch/a.py"):
        assert scored(repo.path / place).model == "the starter model"


def test_a_folders_past_snapshot_has_the_chances_of_the_repository(repo):
    repository = Repository.at(repo.path / "app")
    head, start = repository.commit(), START + 405 * DAY - 10 * DAY
    settings = history_settings(repository, head, FixRule(), Scope())
    (window,), _ = Timeline(repository, head).label(settings, [(start, start + 99 * DAY)])
    predicted = repository_model().predict(window.snapshot, "function")
    then = scored(repo.path / "app", at="HEAD~1").frame
    pd.testing.assert_frame_equal(predicted, then[list(predicted)])


@pytest.mark.parametrize(
    ("revision", "place", "options"),
    [
        ("main~10", "", {}),
        ("main~2", "app", {"level": "file"}),
        ("main~3", "app/a.py", {"since": "v1"}),
        ("main~30", "app/a.py", {}),  # Too little history, so the starter scores.
    ],
)
def test_at_gives_the_scores_of_a_checkout(repo, revision, place, options):
    repo.git("tag", "-f", "v1", "main~15")
    checkout = Repo("checkout")
    checkout.git("fetch", "-q", "--tags", str(repo.path), "main")
    checkout.git("reset", "-q", "--hard", repo.git("rev-parse", revision))
    then = scored(checkout.path / place, **options)
    result = scored(repo.path / place, at=revision, **options)
    assert len(result.frame) and result.model == then.model
    pd.testing.assert_frame_equal(result.frame, then.frame)


def test_a_date_means_the_last_commit_of_that_day(repo):
    repository = Repository.at(repo.path)
    for day, revision in ((100, "main~30"), (99, "main~31"), (9999, "main")):
        assert commit_at(repository, date_of(START + day * DAY)) == repo.git("rev-parse", revision)
    for at, why in (("1999-01-01", "begins on"), ("2020-02-30", "calendar"), ("v9", "no commit")):
        with pytest.raises(InputError, match=why):
            scored(repo.path, at=at)


def test_a_table_mined_at_the_top_keeps_its_patterns_for_a_folder():
    text = labelling_text(FixRule(), Scope(["/app/old/"]), is_whole=True)
    assert from_labelling(text, (), Scope(["a"]))[1] == Scope(("a",), top_exclude=("/app/old/",))


@pytest.mark.parametrize(
    ("path", "mark"),
    [
        (".gitattributes", "top.py linguist-generated\n"),
        ("top.py", "# Code generated by x. DO NOT EDIT.\n"),
        ("top.py", f"PADDING = '{'x' * 9000}'\n"),
    ],
    ids=["attribute", "header", "long line"],
)
def test_a_change_cannot_hide_its_files_from_since_by_marking_them(repo, path, mark):
    checkout = Repo("checkout")
    checkout.git("pull", "-q", str(repo.path), "main")
    checkout.append("top.py", function("hidden", 1))
    (checkout.path / path).write_text(mark + (checkout.path / path).read_text())
    assert scored(checkout.path, since="HEAD").frame["module"].tolist() == ["top.py::hidden"]


def test_a_model_mined_at_the_top_gives_one_chance(repo):
    model = faultcast.load_model(Path(__file__).parents[2] / "samples/0.2.0/mined.fcm")
    released, level = model.manifest.labelling, model.manifest.level
    text = labelling_text(FixRule(), Scope(), window_of(released), level, is_whole=True)
    model.manifest = model.manifest.model_copy(update={"labelling": text})
    whole = scored(repo.path, model).frame.set_index("module")["probability"]
    for place in ("app", "app/a.py"):
        part = scored(repo.path / place, model).frame
        assert part["probability"].tolist() == whole["app/" + part["module"]].tolist()
    assert go_together([released, text])
    assert not go_together(
        [text, labelling_text(FixRule(), Scope(include=["a"]), window_of(text), level)]
    )


def test_a_function_has_one_coverage_too(repo):
    def coverage(place, files):
        Path("lcov.info").write_text(lcov({path: {2: hits} for path, hits in files.items()}))
        result = scored(repo.path / place, coverage=[Path("lcov.info")])
        assert not any(getattr(note, "kind", "") == "stale_coverage" for note in result.notes)
        return result.frame["coverage"].tolist()[0]

    assert coverage("app/a.py", {"top.py": 1, "lib/a.py": 1}) is None
    assert coverage("app", {"top.py": 1, "app/a.py": 0, "lib/a.py": 1}) == 0
    assert coverage("app", {"a.py": 1}) == 1  # By itself, this could be lib/a.py.
