"""Files that have no grammar are scored and reviewed by their history, and data stays out."""

from pathlib import Path

import pandas as pd
import pytest

import faultcast
from faultcast.code.files.kinds import is_code
from faultcast.code.files.other_files import why_not_code
from faultcast.scoring.source_code import SourceOptions, score_source
from repositories import Repo, Script, function

pytestmark = pytest.mark.xdist_group("other files")

HOT = "lib/cart.ex"
QUIET = ["db/0001.sql", "templates/cart.html", "bin/deploy", "Dockerfile", "main.tf", "a.unheard"]
LEFT_OUT = {
    "mix.lock": "lock file",
    "package-lock.json": "lock file",
    "data/prices.csv": "data",
    "config/locales/uk.yml": "data",
    "VERSION": "data",
    "README.md": "documentation",
    "logo.svg": "image or other asset",
    "blob.unheard": "binary",
    "test/cart_test.exs": "test",
    "vendor/lib.sh": "vendored",
}


def lines(name, count):
    return [f"step({name!r}, {number})\n" for number in range(count)]


def history(path, *, python=True, others=True):
    """Every third change fixes the last line of `HOT`, and every sixth fixes Python too."""
    script, hot = Script(), lines("cart", 20)
    texts = {name: "".join(lines(name, 60)) for name in (*QUIET, *LEFT_OUT)}
    texts |= {"bin/deploy": "#!/bin/sh\n" + texts["bin/deploy"], "blob.unheard": "\0\1"}
    code = {f"app/m{n}.py": function("f", n + 1) for n in range(3)}

    def commit(step, message, of_python, of_others):
        script.commit(
            12 * step, message, (of_python if python else {}) | (of_others if others else {})
        )

    commit(0, "Start", code, texts | {HOT: "".join(hot)})
    for step in range(1, 73):
        name = f"app/m{step % 2}.py"
        edited = (
            {name: code[name].replace("+= 0", f"+= {step}")} if step % 3 or step % 6 == 0 else {}
        )
        if step % 3:
            hot.append(f"added({step})\n")
        else:
            hot[-1] = f"mended({step})\n"
        noise = dict.fromkeys(("mix.lock", "VERSION"), f"{step}\n")
        commit(
            step,
            "feat: more" if step % 3 else f"fix: sum {step}",
            edited,
            noise | {HOT: "".join(hot)},
        )
    repo = script.build(path)
    repo.day = 12 * 73
    return repo


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return history(tmp_path_factory.mktemp("mixed") / "repo")


@pytest.fixture
def clone(mixed):
    clone = Repo("clone")
    clone.git("pull", "-q", str(mixed.path), "main")
    clone.day = mixed.day
    return clone


def scored(path, **options):
    return score_source(None, Path(path), SourceOptions(**options))


def test_what_people_write_may_be_code():
    paths = (
        "a.erb b/c.hs k8s/web.yaml .github/workflows/ci.yml CMakeLists.txt Makefile x.ps1 a.scss"
    )
    paths += " res/layout/a.xml templates/mail.txt nginx.conf lib/data/repo.ex Dockerfile.dev"
    assert [*filter(why_not_code, paths.split())] == []


def test_every_file_is_a_row_or_is_counted_by_its_kind(mixed):
    result = scored(mixed.path, level="file")
    assert set(result.frame["path"]) == {HOT, *QUIET, "app/m0.py", "app/m1.py", "app/m2.py"}
    assert result.left_out == pd.Series(LEFT_OUT).value_counts().to_dict()
    chances = result.frame.set_index("path")["probability"]
    assert chances[HOT] > 0.5 > 0.1 > chances[QUIET].max()
    row = chances.index.get_loc(HOT)
    logged = mixed.git("log", "--grep=^fix", "--format=%H", "--", HOT).split()
    assert [fix.commit for fix in result.past_fixes(row)] == logged
    assert result.explained().frame["reasons"][row].startswith("Fixed 11 times in the last year")
    # There are ten fixes a year. Half edit both kinds of file, and count once.
    assert 10 / 1.4 < result.frame["expected_fixes"].sum() < 10 * 1.4


def test_they_change_no_other_files_chance(mixed):
    without = history("without", others=False).path
    for level in ("function", "file"):
        alone = scored(without, level=level).frame
        pd.testing.assert_frame_equal(scored(mixed.path, level=level).frame[: len(alone)], alone)


def test_they_have_one_chance_and_stand_beside_the_functions(mixed):
    whole = scored(mixed.path, level="file").frame.set_index("path")["probability"]
    beside = scored(mixed.path).other_files().frame.set_index("path")["probability"]
    assert beside.to_dict() == whole[[HOT, *QUIET]].to_dict()
    for place in ("lib", HOT):
        assert scored(mixed.path / place).frame["probability"].tolist() == [whole[HOT]]
    assert scored(mixed.path / "app").other_files() is None
    assert [is_code(mixed.path / name) for name in ("bin/deploy", HOT, "a.unheard")] == [1, 1, 0]


def test_at_and_since_reach_them(mixed, clone):
    clone.git("reset", "-q", "--hard", "HEAD~7")
    then = scored(clone.path, level="file").frame
    pd.testing.assert_frame_equal(scored(mixed.path, level="file", at="HEAD~7").frame, then)
    clone.append("main.tf", "more = 1\n")
    clone.append("db/0001.sql", "\n\n")
    (row,) = scored(clone.path, level="file", since="HEAD").frame.to_dict("records")
    assert row["path"] == "main.tf" and row["change"] > 0


def test_a_project_with_no_grammar_at_all_is_scored_and_back_tested():
    path = history("elixir", python=False).path
    assert scored(path).riskiest(1).frame["path"].tolist() == [HOT]
    figures = faultcast.backtest(path).figures
    assert (figures["level"], figures["units"], figures["fixes"]) == ("file", 7, 11)
    assert figures["changes"]["blamed"] >= 10 and figures["changes"]["lanes"] is None


def test_a_lone_file_that_was_never_fixed_has_a_small_chance(clone):
    clone.git("rm", "-q", HOT, *(name for name in QUIET if name != "Dockerfile"))
    assert scored(clone.path / "Dockerfile").frame["probability"].item() < 0.05


def test_review_rates_them_and_keeps_them_out_of_the_fast_lane(clone):
    def reviewed():
        return faultcast.review(clone.path, base="HEAD").to_dict()

    clone.append("templates/cart.html", "<!-- A note -->\n")
    small = reviewed()
    assert (small["lane"], small["unrated"]) == ("standard", [])
    clone.append(HOT, "".join(lines("new", 300)))
    clone.append("db/0001.sql", "ALTER TABLE cart DROP COLUMN total;\n")
    large = reviewed()
    assert (large["lane"], large["unrated"]) == (
        "careful",
        [{"path": "db/0001.sql", "kind": "migration"}],
    )
    assert small["percentile"] < 90 < large["percentile"]

    clone.commit(clone.day, "feat: much more")
    one = faultcast.review(clone.path, base="HEAD~1").to_dict()
    (row,) = faultcast.review(clone.path, commits="HEAD~1..HEAD").to_dict()["commits"]
    assert all(row[key] == one[key] for key in ("probability", "percentile", "lane"))


def test_review_sees_a_fix_undone_in_such_a_file(clone):
    clone.git("checkout", "HEAD~1", "--", HOT)
    (fix,) = faultcast.review(clone.path, base="HEAD").to_dict()["earlier_fixes"]
    assert (fix["subject"], fix["path"], fix["is_undone"]) == ("fix: sum 72", HOT, True)


def test_without_history_the_error_says_that_they_need_it():
    Path("plain").mkdir()
    Path("plain/a.sql").write_text("SELECT 1;\n")
    for place in ("plain", "plain/a.sql"):
        with pytest.raises(faultcast.InputError, match=r"only by its history.*not a git"):
            scored(place)
