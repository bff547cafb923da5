"""`review`: one change against its base, and each commit of a range."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import faultcast
from coverage_reports import lcov
from faultcast import InputError
from faultcast.code.files.paths import Scope
from faultcast.code.git.changes import default_base
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.report.review.markdown import code_span, review_markdown
from faultcast.report.review.sarif import review_sarif
from faultcast.report.review.text import review_lines
from faultcast.scoring.models import repository_model
from faultcast.scoring.review.change import ReviewOptions, review_change
from faultcast.scoring.review.commits import review_commits
from faultcast.scoring.review.percentiles import fails_gate
from repositories import Repo, buggy_repo, function
from reviewing import edit

pytestmark = pytest.mark.xdist_group("review")

MODEL = repository_model()


@pytest.fixture(scope="module")
def buggy(tmp_path_factory):
    return buggy_repo(tmp_path_factory.mktemp("buggy") / "repo")


@pytest.fixture
def repo(buggy):
    clone = Repo()
    clone.git("remote", "add", "origin", str(buggy.path))
    clone.git("pull", "-q", "origin", "main")
    clone.day = buggy.day
    return clone


def reviewed(repo, **options):
    return review_change(MODEL, Repository.at(repo.path), ReviewOptions(**options))


def rows(repo, revisions):
    return review_commits(MODEL, Repository.at(repo.path), revisions, FixRule(), Scope())


def risky_edit(repo):
    branches = "".join(f"    if x > {n} and y:\n        x = step(x, {n})\n" for n in range(40))
    edit(repo, "pkg/m0.py", "def hot0(x):\n", f"def hot0(x):\n{branches}")
    edit(repo, "pkg/m7.py", "def f7_1(x):\n", "def f7_1(x):\n    x = abs(x)\n")


def test_a_risky_branch_fails_the_gate_and_says_why(cli, repo):
    repo.git("checkout", "-qb", "topic")
    risky_edit(repo)
    repo.commit(repo.day, "Handle more cases")
    lines = cli("review", "--fail-percentile", 95, cwd=repo.path, code=1).stdout.splitlines()
    said = " ".join(" ".join(lines).split())
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert said.startswith("Careful lane.")
    assert "hot0 at pkg/m0.py:30: Complexity rose from 2 to 82, in a function fixed" in said
    assert "Did you mean to change schema.sql too? It was part of 20 of the last 20" in said
    assert lines[-1].startswith("The gate failed: percentile 9") and "above the limit of 95" in said
    assert "example.invalid" not in said


def test_the_work_tree_the_index_the_commit_and_its_row_agree(repo):
    risky_edit(repo)
    on_disk = reviewed(repo)
    assert reviewed(repo, staged=True).kind == "empty"
    repo.git("add", "-A")
    staged = reviewed(repo, staged=True)
    repo.commit(repo.day - 4, "Handle more cases")
    repo.append("schema.sql", "-- not staged\n")
    committed, columns = reviewed(repo), ["probability", "percentile", "lines_added"]
    expected = rows(repo, "HEAD~1..HEAD")[columns].iloc[0].tolist()
    for review in (on_disk, staged, committed):
        assert review.rating[columns].iloc[0].tolist() == expected
        assert review.functions["function"].tolist() == ["hot0", "f7_1"]
    assert [len(review.left_out) for review in (on_disk, staged, committed)] == [1, 1, 0]


def test_a_row_comes_from_what_was_known_before_it(repo, monkeypatch):
    every = rows(repo, "HEAD")
    assert every["commit"].tolist() == repo.git("rev-list", "--reverse", "HEAD").split()
    monkeypatch.setenv("FAULTCAST_CACHE", "knows nothing later")
    pd.testing.assert_frame_equal(rows(repo, "HEAD~100"), every.iloc[:-100])
    last = every.iloc[-1]
    earlier = every["probability"].iloc[:-1].tail(last["compared_with"])
    lower = (earlier < last["probability"]).mean()
    assert last["percentile"] == pytest.approx(100 * lower, abs=2.5)
    assert last["lines_added"] == int(
        repo.git("show", "--numstat", "--format=", "--", "*.py").split()[0]
    )


def test_commits_for_programs(cli, repo):
    done = cli("review", "--commits", "HEAD~5..HEAD", "--format", "csv", cwd=repo.path)
    table = pd.read_csv(io.StringIO(done.stdout))
    assert (len(table), list(table)[:4]) == (
        5,
        ["commit", "probability", "percentile", "lines_added"],
    )
    assert rows(repo, "HEAD..HEAD").empty
    for revisions in ("nowhere..HEAD", "--output=written"):
        with pytest.raises(InputError, match="no range of commits"):
            rows(repo, revisions)


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("empty", lambda repo: None),
        ("no_product_code", lambda repo: repo.append("README.md", "More\n" * 900)),
        ("no_product_code", lambda repo: repo.append("tests/test_a.py", function("test_a", 90))),
        ("renames", lambda repo: repo.git("mv", "pkg", "package")),
        ("reformatting", lambda repo: edit(repo, "pkg/m0.py", "    ", "\t")),
        ("deletions", lambda repo: repo.git("rm", "-q", "pkg/m0.py")),
    ],
)
def test_a_change_that_writes_no_code_passes_any_gate(repo, kind, change):
    change(repo)
    repo.git("add", "-A")
    on_disk, staged = reviewed(repo), reviewed(repo, staged=True)
    repo.commit(repo.day, "Tidy")
    for review in (on_disk, staged, reviewed(repo)):
        assert (review.kind, review.rating["percentile"].iloc[0]) == (kind, 0)
        assert not fails_gate(review.rating, 0).any()


def test_a_change_of_indentation_that_changes_python_is_no_reformatting(repo):
    edit(repo, "pkg/m0.py", "    return x", "        return x")
    assert reviewed(repo).kind == "code"


def test_a_first_commit_has_no_rating_and_passes(cli):
    repo = Repo()
    repo.append("a.py", function("f", 200))
    repo.git("add", "-A")
    said = cli("review", "--staged", "--fail-percentile", 50, cwd=repo.path).stdout
    assert "too little history" in said and "The gate passed" in said and "a.py:1" in said


def test_the_base_is_found_on_a_laptop_and_in_ci(repo, monkeypatch):
    repository = Repository.at(repo.path)
    assert default_base(repository) == "origin/main"
    repo.git("checkout", "-qb", "develop")
    repo.commit(repo.day, "Work of others", {"other.py": "x = 1\n"})
    repo.git("checkout", "-qb", "topic")
    repo.commit(repo.day, "Mine", {"mine.py": "y = 1\n"})
    assert default_base(repository) == "develop"
    monkeypatch.setenv("CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "main")
    assert reviewed(repo).rating["lines_added"].iloc[0] == 2
    monkeypatch.setenv("GITHUB_BASE_REF", "release")
    with pytest.raises(InputError, match="'release', has not been fetched"):
        default_base(repository)


def test_a_shallow_checkout_gets_its_remedy(buggy):
    buggy.git("clone", "-q", "--depth=2", buggy.path.as_uri(), str(Path("shallow").resolve()))
    with pytest.raises(InputError, match="fetch-depth: 0"):
        review_change(MODEL, Repository.at(Path("shallow")), ReviewOptions(base="HEAD~1"))


def test_sarif_lies_on_changed_lines_and_coverage_names_the_untested(repo):
    risky_edit(repo)
    hits = {"pkg/m0.py": dict.fromkeys(range(1, 137), 1), "pkg/m7.py": {15: 1, 16: 0, 17: 1}}
    Path("lcov.info").write_text(lcov(hits))
    review = reviewed(repo, coverage=[Path("lcov.info")])
    (run,) = json.loads(json.dumps(review_sarif(review, 5, fails=True), allow_nan=False))["runs"]
    regions = [r["locations"][0]["physicalLocation"]["region"] for r in run["results"]]
    assert regions == [{"startLine": 30, "endLine": 109}, {"startLine": 16, "endLine": 16}]
    assert np.array_equal(review.functions["untested_lines_changed"], [0, 1])
    assert "- Also changed and not tested: f7_1." in review_lines(review, 1)


def test_names_stay_text_in_markdown(repo):
    name = "pkg/`[x](y) @team <b>|.py"
    repo.append(name, function("__init__", 3))
    assert f"`__init__` at `` {name}:1 ``." in review_markdown(reviewed(repo), None, None)
    assert code_span("a\n# b") == "`a\\n# b`"


def test_the_back_test_counts_the_lanes_that_review_gives(buggy):
    """In this history, each fix rewrites at least the change before it."""
    figures = faultcast.backtest(buggy.path).to_dict()["changes"]
    every = rows(buggy, "HEAD")
    every["is_blamed"] = every["subject"].str.startswith("fix").shift(-1, fill_value=False)
    age = pd.to_datetime(every["date"]).max() - pd.to_datetime(every["date"])
    old = every[age.dt.days >= 365]
    for lane in ("fast", "standard", "careful"):
        own = old[old["lane"] == lane]
        assert figures["lanes"][lane]["count"] == len(own)
        assert figures["lanes"][lane]["blamed"] >= own["is_blamed"].sum()
    fast, smallest = figures["lanes"]["fast"], figures["lanes"]["smallest"]
    assert 0 < fast["count"] == smallest["count"]
    assert fast["share_of_blamed"] == fast["blamed"] / figures["blamed"]
    assert not old.query("lane == 'fast'")["unrated_files"].any() and old["unrated_files"].any()
