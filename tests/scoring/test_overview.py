"""What a tech lead sees of `score`: findings, sums, several repositories, settings and Markdown."""

import json
import re
import shutil
from io import StringIO
from pathlib import Path

import pandas as pd
import pytest
from markdown_it import MarkdownIt
from typer.testing import CliRunner

import faultcast
from coverage_reports import lcov
from faultcast import InputError
from faultcast.api.scoring import predict
from faultcast.cli.main import app
from faultcast.code.files.codeowners import CodeOwners
from faultcast.report.risk.backtest import verdict
from faultcast.report.risk.page import risk_view
from faultcast.scoring.overview.folders import folder_finder
from repositories import Script, function

pytestmark = pytest.mark.xdist_group("overview")

HOSTILE = "pay/a|b`<img src=x>.py"
OWNERS = "/pay/ @Pay\n/search/ @search @pay\n/web/*.py @web\n"
FILES = [
    *(f"pay/m{n}.py" for n in range(3)),
    HOSTILE,
    *(f"{folder}/m{n}.py" for folder in ("search", "web", "web/forms") for n in range(3)),
    "main.py",
]


def history(path, message_of, days=600):
    """Ann keeps fixing `pay/`, and leaves 200 days before the end. Bob edits the rest."""
    script = Script()

    def source(name, step):
        edited = function("work", 3).replace("return x", f"return settled(x, {step})")
        return {name: edited + function("rest", 4)}

    script.commit(0, "Start", {"CODEOWNERS": OWNERS}, "bob")
    for name in FILES:
        script.commit(1, "Add a module", source(name, 0), "ann" if "pay/" in name else "bob")
    for step, day in enumerate(range(4, days, 4), 1):
        if day < days - 200 and step % 4:
            script.commit(day, message_of(day, True), source(FILES[step % 5 % 4], step), "ann")
        elif step % 4 == 0:
            script.commit(day, message_of(day, False), source(FILES[4 + step % 7], step), "bob")
    return script.build(path)


def usual(day, is_payment):
    return "fix: wrong *sum* for @all" if is_payment else "Do more"


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    repo = history(tmp_path_factory.mktemp("overview") / "shop", usual)
    repo.git("remote", "add", "origin", "git@git.example.invalid:team/shop.git")
    return repo


@pytest.fixture
def copy(shop):
    return Path(shutil.copytree(shop.path, "copy")).resolve()


def run(*arguments, code=0):
    done = CliRunner().invoke(app, ["score", *map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == code, done.stderr
    return done


def said(*arguments):
    return " ".join(run(*arguments).stdout.split())


def fits_a_screen(text):
    return len(text.splitlines()) <= 24 and max(map(len, text.splitlines())) <= 80


def test_entries_in_one_folder_are_one_finding(shop):
    screen = run(shop.path).stdout
    folders = [place.rpartition("/")[0] for place in re.findall(r"(?m)^ *\S+%  (.+?):\d", screen)]
    assert folders[0] == "pay" and len(set(folders)) == len(folders) > 2
    assert "Also in this folder: work" in screen and fits_a_screen(screen)
    ((_, (_, table, _)), *_), data = risk_view(predict(shop.path), explain=True)
    assert [where.split("\n")[1].rpartition("/")[0] for _, _, where, _ in table.rows] == folders
    assert [data["units"]["rank"][unit] for unit in data["listed"]] == [
        int(row[0]) for row in table.rows
    ]
    assert run(shop.path, "--top", 4).stdout.count("%  pay/") == 4


@pytest.mark.parametrize("level", ["function", "file"])
def test_each_folder_has_the_sums_of_its_rows(shop, level):
    Path("lcov.info").write_text(lcov({name: {2: 1, 3: int("web" in name)} for name in FILES}))
    asked = {"level": level, "coverage": "lcov.info"}
    rows = faultcast.score(shop.path, **asked)
    summed = faultcast.score(shop.path, by="folder", depth=1, **asked).set_index("folder")
    folders = rows["path"].map(lambda path: path.partition("/")[0] if "/" in path else ".")
    covered = rows["coverage"].astype(float)
    untested = rows["expected_fixes"] * (1 - covered.fillna(covered.mean()))
    expected = (
        rows.assign(modules=1, untested_risk=untested).groupby(folders).sum(numeric_only=True)
    )
    for column in ("modules", "size", "expected_fixes", "expected_faults", "untested_risk"):
        assert summed[column].to_dict() == pytest.approx(expected[column].to_dict(), abs=1e-3)
        assert summed.attrs["total"][column] == pytest.approx(expected[column].sum(), abs=1e-3)
    shares = expected / expected.sum()
    relative = (shares["expected_fixes"] / shares["size"]).to_dict()
    assert summed["relative_risk"].to_dict() == pytest.approx(relative, abs=1e-3)
    assert summed.index[0] == "pay" and summed["first_module"].iloc[0].startswith("pay/")


def test_a_large_folder_is_split_and_a_deleted_path_still_has_a_folder():
    paths = ["a.py", "pkg/big/x/a.py", "pkg/big/y/a.py", "pkg/big/a.py", "pkg/small/z/a.py"]
    folder_of = folder_finder(paths, [5, 40, 40, 5, 10])
    assert [*map(folder_of, paths)] == [".", "pkg/big/x", "pkg/big/y", "pkg/big", "pkg/small"]
    assert folder_of("gone/deep/a.py") == "gone"


def test_owners_share_their_code_and_add_up_to_the_whole(shop):
    rows = faultcast.score(shop.path)
    of = rows["expected_fixes"].groupby(rows["path"].str.rpartition("/")[0]).sum()
    printed = json.loads(run(shop.path, "--by", "owner", "--json").stdout)
    assert {row["owner"]: row["expected_fixes"] for row in printed["groups"]} == pytest.approx(
        {
            "@Pay": of["pay"] + of["search"] / 2,
            "@search": of["search"] / 2,
            "@web": of["web"],
            "(no owner)": of["web/forms"] + of[""],
        },
        abs=1e-3,
    )
    assert printed["total"]["expected_fixes"] == pytest.approx(of.sum(), abs=1e-3)
    inside = faultcast.score(shop.path / "web", by="owner")
    assert set(inside["owner"]) == {"@web", "(no owner)"}


def test_the_owners_are_those_of_the_work_tree_or_of_the_commit(copy):
    (copy / "CODEOWNERS").write_text("* @new\n")
    assert list(faultcast.score(copy, by="owner")["owner"]) == ["@new"]
    assert faultcast.score(copy, by="owner", at="HEAD")["owner"][0] == "@Pay"
    (copy / "CODEOWNERS").unlink()
    with pytest.raises(InputError, match="no CODEOWNERS"):
        faultcast.score(copy, by="owner")
    (copy / "CODEOWNERS").symlink_to("main.py")
    with pytest.raises(InputError, match="is a link"):
        faultcast.score(copy, by="owner")
    assert "By owner" not in dict(risk_view(predict(copy), explain=True)[0])


@pytest.mark.parametrize("form", ["table", "json", "markdown"])
def test_sums_of_no_change_are_empty(shop, copy, form):
    asked = ("--since", "HEAD", "--format", form, "--report", "page.html")
    for inputs in ([copy, "--by", "owner"], [copy, shop.path]):
        printed = run(*inputs, *asked).stdout
        assert "[\n]" in printed if form == "json" else "Nothing has changed" in printed


def test_github_has_no_sections():
    text = "src/db @db\n[ab] @x\nlib/\n"
    assert CodeOwners(text, ".github/CODEOWNERS").of("x/src/db/lib/a.py") == []
    assert CodeOwners(text, "CODEOWNERS").of("x/src/db/lib/a.py") == ["@db", "@x"]


def test_risky_code_is_flagged_until_an_author_commits_again_under_any_address(shop, copy):
    rows = faultcast.score(shop.path)
    assert rows["authors_quiet"].tolist() == rows["path"].str.startswith("pay/").tolist()
    summed = faultcast.score(shop.path, by="folder").set_index("folder")
    assert summed["quiet_modules"].sum() == summed.loc["pay", "quiet_modules"] >= 4
    assert summed["quiet_risk"].sum() == pytest.approx(summed.loc["pay", "expected_fixes"])
    screen = run(shop.path, "--by", "folder", "--top", 2).stdout
    assert "no commit in 180 days" in screen and "3 others" in screen and fits_a_screen(screen)
    shop.day = 600
    again = ("commit", "-q", "--allow-empty", "-m", "Say hello", "--author=Ann <home@x.invalid>")
    shop.git("-C", str(copy), *again)
    assert not faultcast.score(copy)["authors_quiet"].any()


def test_several_repositories_give_one_table_and_one_page(shop, copy):
    other = Path(shutil.copytree(shop.path, "other"))
    (other / "faultcast.toml").write_text('exclude = ["web/"]\n')
    both = faultcast.score([copy, other], explain=True)
    for name, rows in both.groupby("repository"):
        alone = faultcast.score(name, explain=True)
        assert rows["module"].tolist() == [f"{name}/{module}" for module in alone["module"]]
        for column in ("probability", "reasons"):
            assert rows[column].tolist() == alone[column].tolist()
    printed = pd.read_csv(StringIO(run("copy", "other", "--format", "csv").stdout))
    assert printed["module"].tolist() == both["module"].tolist()
    screen = run("copy", "other", "--report", "page.html").stdout
    total = f"{both['size'].sum():,} +{both['expected_fixes'].sum():.1f} "
    assert re.search(rf"(?m)^Total +{total}", screen) and fits_a_screen(screen)
    assert "other/pay/m0.py" in Path("page.html").read_text()
    folders = faultcast.score([copy, other], by="folder")["folder"]
    assert {"copy", "copy/web", "other/pay"} < set(folders) and "other/web" not in set(folders)


@pytest.mark.parametrize(
    ("inputs", "options", "error"),
    [
        (["copy", "copy/pay"], {}, "in two of the inputs"),
        (["copy", "plain"], {}, "cannot be compared"),
        (["copy", "table.csv"], {}, "table by itself"),
        (["table.csv"], {"by": "folder"}, "only to source code"),
        (["copy"], {"by": "team"}, "one of folder"),
        (["copy"], {"depth": 2}, "only to sums by folder"),
        (["plain"], {"list_fixes": True}, "not a git repository"),
        ([], {}, "no input"),
    ],
)
def test_what_cannot_be_summed_or_joined_is_refused(copy, inputs, options, error):
    Path("plain").mkdir()
    Path("plain/a.py").write_text(function("f", 1))
    Path("table.csv").write_text("loc\n1\n")
    with pytest.raises(InputError, match=error):
        faultcast.score(inputs, **options)


def test_an_accepted_finding_leaves_the_list_and_the_gate_but_not_the_sums(copy):
    before = faultcast.score(copy)
    limit = before.loc[~before["path"].str.startswith("pay/"), "probability"].max()
    (copy / "faultcast.toml").write_text(f"fail-above = {limit}\n")
    assert "gate failed" in run(copy, code=1).stderr
    run(copy, "--no-settings")
    run(copy, "--fail-above", 1)
    with (copy / "faultcast.toml").open("a") as file:
        file.write('[[accepted]]\npath = "pay/"\nreason = "It is being replaced."\n')
    done = run(copy)
    assert "pay/" not in done.stdout and "8 are accepted" in " ".join(done.stdout.split())
    assert "Accepted findings above the limit: " in done.stderr
    assert "pay/" not in run(copy, "--format", "sarif").stdout.partition('"results"')[2]
    after = faultcast.score(copy / "pay")
    assert set(after["accepted"]) == {"It is being replaced."}
    total = faultcast.score(copy, by="folder").attrs["total"]["expected_fixes"]
    assert total == pytest.approx(before["expected_fixes"].sum(), abs=1e-3)


def test_the_count_of_fixes_is_that_of_the_log(shop):
    fixes = int(shop.git("rev-list", "--count", "--grep=^fix", "HEAD"))
    changes = int(shop.git("rev-list", "--count", "HEAD", "--", "*.py"))
    done = run(shop.path, "--json")
    counts = json.loads(done.stdout)["history"]["."]
    assert (counts["fixes"], counts["changes"]) == (fixes, changes)
    assert f"{fixes} of the repository's {changes} changes" in done.stderr
    assert "implausibly" not in done.stderr and "little to act on" not in said(shop.path)


def test_the_fixes_are_listed_with_the_signal_that_decided(shop, copy):
    log = shop.git("log", "--grep=^fix", "--format=%H %cs").splitlines()
    fixes = faultcast.score(shop.path, list_fixes=True)
    assert (fixes["commit"] + " " + fixes["date"]).tolist() == log
    assert set(fixes["signal"]) == {"fix_type"}
    lines = run(shop.path, "--list-fixes", "--top", 1, "--fix-pattern", "sum").stdout.splitlines()
    assert lines[1].split()[:2] == [str(len(log)), "pattern"] and len(lines) == 4
    assert lines[3] == f"{log[0][:8]} {log[0][-10:]} pattern fix: wrong *sum* for @all"
    printed = json.loads(run(copy / "pay", copy / "web", "--list-fixes", "--json").stdout)
    assert len(printed["fixes"]) == len(log)
    assert "`fix: wrong *sum*" in run(copy, "--list-fixes", "--format", "markdown").stdout


def test_old_fixes_or_tiny_chances_are_little_to_act_on_and_few_fixes_are_doubted():
    old = history("old", lambda day, _: "fix: wrong sum" if day < 300 else "Do more", 1100)
    day = pd.Timestamp(old.git("log", "-1", "--grep=^fix", "--format=%cs"))
    assert said(old.path).startswith(
        f"There is little to act on: this code was last fixed on {day.day} {day:%b %Y}."
    )
    rare = history("rare", lambda day, _: "fix: wrong sum" if day == 4 else "Do more")
    done = run(rare.path)
    assert "every chance is under 10%" in done.stdout and "may be missed" in " ".join(
        done.stdout.split()
    )
    assert "implausibly few" in done.stderr and done.stdout.count("%  ") == 3


@pytest.mark.parametrize(
    "flags", [[], ["--by", "folder"], ["--model", "starter", "--level", "file"]]
)
def test_markdown_keeps_users_text_as_text(copy, flags):
    (copy / "pay").rename(copy / "p|`<b>") if "--by" in flags else None
    text = run(copy, "--format", "markdown", "--top", 8, *flags).stdout
    page = MarkdownIt().enable("table").render(text)
    assert "<img" not in page and "<b>" not in page and "<em>" not in page
    expected = "p|`&lt;b&gt;" if "--by" in flags else "pay/a|b`&lt;img src=x&gt;.py"
    assert f"<code>{expected}" in page


def test_each_past_fix_links_to_its_commit(shop):
    last = shop.git("log", "-1", "--format=%H", "--", "pay/m0.py")
    site = "https://git.example.invalid/team/shop/commit/"
    run(shop.path, "--out", "risk.md", "--top", 4, "--report", "risk.html")
    page = Path("risk.html").read_text()
    assert f'<a href="{site}{last}"' in page and "<img" not in page
    assert f"]({site}{last})" in Path("risk.md").read_text()
    _, data = risk_view(predict(shop.path), explain=True)
    assert data["sites"] == [site] and last in [commit for commit, _, _ in data["commits"]]


def test_at_and_include_reach_the_scores(shop, copy):
    shop.git("-C", str(copy), "reset", "-q", "--hard", "HEAD~30")
    assert run(shop.path, "--at", "HEAD~30", "--format", "csv").stdout == (
        run(copy, "--format", "csv").stdout
    )
    (copy / "test_lab.py").write_text(function("blood", 1))
    assert "blood" not in run(copy, "--json").stdout
    assert "blood" in run(copy, "--json", "--include", "test_lab.py").stdout


def test_the_back_test_names_the_best_baseline():
    found = {"model": (0.4, 0, 0), "size": (0.2, 0.1, 0.3), "recent_changes": (0.3, 0.01, 0.2)}
    found["recent_fixes"] = (0.5, -0.2, -0.01)
    rankings = {
        name: {"found": one, "model_lead_interval": lead} for name, (one, *lead) in found.items()
    }
    result = verdict({"rankings": rankings, "snapshot": "2025-01-02", "fixes": 50})
    assert (result["outcome"], result["best_baseline"]) == ("better than size", "recent_fixes")
    assert "ranking by recent fixes, found 50%. The model did worse." in result["text"]


def mixed(path, elixir_files):
    """Elixir draws a fix every ten days, and the Python functions were last fixed long ago."""
    script = Script()
    python = {f"tools/m{n}.py": function("work", 1) for n in range(3)}
    elixir = {f"lib/m{n}.ex": f"def m{n}(x), do: x\n" * 30 for n in range(elixir_files)}
    script.commit(0, "Start", python | elixir)
    for step, day in enumerate(range(10, 900, 10)):
        edited = {"lib/m0.ex": f"def m0(x), do: x + {day}\n" + elixir["lib/m0.ex"]}
        script.commit(day, "fix: wrong sum", edited)
        edited = {f"tools/m{step % 3}.py": function("work", 1).replace("n x", f"n x + {day}")}
        script.commit(day + 1, "fix: wrong sum" if step < 9 else "Do more", edited)
    return script.build(path)


def test_files_with_no_grammar_lead_the_screen_if_the_fixes_go_there():
    repo = mixed("repo", 6)
    screen = run(repo.path, "--report", "page.html").stdout
    assert screen.splitlines()[2].endswith("%  lib/m0.ex") and fits_a_screen(screen)
    assert "little to act on" not in screen and "little to act on" in said(repo.path / "tools")
    files = faultcast.score(repo.path, level="file")
    fixes = files.loc[files["path"].str.endswith(".ex"), "expected_fixes"].sum()
    assert f"About {fixes:.0f} more should touch only" in " ".join(screen.split())
    assert "`lib/m0.ex` Fixed" in run(repo.path, "--format", "markdown").stdout
    assert faultcast.score(repo.path / "lib/m0.ex")["module"].tolist() == ["m0.ex"]
    gated = run(repo.path, "--list-fixes", "--fail-above", 1)
    assert gated.stdout.count("wrong sum") == len(
        repo.git("log", "--grep=^fix", "--format=%h").split()
    )
    assert "Files with no grammar were not judged: 6." in gated.stderr
    shutil.copytree("repo", "twin")
    assert "repo/lib/m0.ex" in run("repo", "twin").stdout
    repo.append("lib/m1.ex", "def more(x), do: x\n")
    assert "lib/m1.ex" in run(repo.path, "--since", "HEAD").stdout
    stopped = run(repo.path, "--since", "HEAD", "--fail-above", 0.001, code=1)
    assert "no grammar: The gate failed" in stopped.stderr and "passed" not in stopped.stderr


def test_a_trend_covers_the_files_with_no_grammar_if_they_are_most_of_the_code():
    result = faultcast.trend(mixed("elixir", 6).path, months=6)
    assert (result.level, result.top[0].module) == ("file", "lib/m0.ex")
    assert (result.complexity_metric, result.top[0].complexity[-1]) == ("loc", 31)
    assert result.fixes.rate_after == pytest.approx(3, abs=0.5)
    result = faultcast.trend(mixed("python", 1).path, months=6)
    assert result.level == "function" and "no grammar are left out" in result.notes[0]
