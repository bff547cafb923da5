"""The earlier fixes, what got worse, the tests and the people that a review names."""

import json
import re

import pytest
from typer.testing import CliRunner

import faultcast
from faultcast.cli.main import app as program
from faultcast.code.files.codeowners import CodeOwners
from faultcast.code.git.remote import pages_at
from repositories import function
from reviewing import FIXES, GUARD, edit, reviewed, said, small_edit

pytestmark = pytest.mark.xdist_group("review")

CART = "shop/cart.py"
EMPTY, NEGATIVE, TWICE = FIXES
RETRY = "    retry_the_whole_order(order)\n"


def fixes(app):
    return [(fix["subject"], fix["is_undone"]) for fix in reviewed(app)["earlier_fixes"]]


def printed(app, *flags):
    return CliRunner().invoke(program, ["review", str(app.path), *flags]).stdout


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (*FIXES[NEGATIVE][::-1], [(NEGATIVE, True)]),
        (GUARD, "", [(EMPTY, True)]),
        (GUARD, "    # if not items:\n    #     return Decimal(0)\n", [(EMPTY, True)]),
        ("    label = ", f"{RETRY}    label = ", [(TWICE, True)]),
        ("discount, 0)", "discount, 1)", [(NEGATIVE, False)]),
        (GUARD, "    if len(items) == 0:\n        return 0\n", [(EMPTY, False)]),
        ("    label = ", "    check(order)\n    label = ", []),
        ("amount - discount, 0", "amount-discount,0", []),
        ("round(amount, 2)", "round(amount, 3)", []),
    ],
)
def test_a_fix_that_is_undone_is_told_from_one_that_is_edited(app, old, new, expected):
    edit(app, CART, old, new)
    assert fixes(app) == expected


def test_an_undone_fix_comes_first_with_its_link_and_takes_the_careful_lane(app):
    app.git("remote", "add", "origin", "https://me:secret@git.example.invalid/team/shop.git")
    app.git("mv", CART, "shop/basket.py")
    app.commit(295, "Rename")
    edit(app, "shop/basket.py", GUARD, "")
    edit(app, "shop/basket.py", "discount, 0)", "discount, 1)")
    review = faultcast.review(app.path, base="HEAD")
    undone, edited = review.to_dict()["earlier_fixes"]
    commit = app.git("rev-parse", "main~2")
    assert (undone["commit"], undone["path"], undone["line"]) == (commit, "shop/basket.py", 2)
    assert (edited["subject"], edited["line"], review.lane) == (NEGATIVE, 3, "careful")
    link = f"[{commit[:8]}](https://git.example.invalid/team/shop/commit/{commit})"
    first = review.to_text("markdown").splitlines()[3]
    assert (
        first.startswith("- **Undoes a fix.**") and f"`{EMPTY}` ({link}), from 29 Jan 2020" in first
    )
    results = json.loads(review.to_text("sarif"))["runs"][0]["results"]
    assert [result["ruleId"] for result in results] == ["change-risk", "undone-fix"]


def test_a_check_that_moves_and_widens_is_not_undone(app):
    edit(app, CART, GUARD, "")
    edit(app, CART, "    log_the", "    if not items or not amount:\n        return 0\n    log_the")
    assert fixes(app) == [(EMPTY, False)]


def test_moving_a_function_touches_no_fix_and_deleting_its_file_undoes_none(app):
    text = (app.path / CART).read_text()
    total, ship = text.split("\n\n\n")
    (app.path / CART).write_text(ship)
    app.append("shop/m0.py", f"{total}\n")
    assert fixes(app) == [] and reviewed(app)["unrated"] == []
    app.git("checkout", "-q", ".")
    (app.path / CART).unlink()
    assert fixes(app) == [(NEGATIVE, False), (EMPTY, False)]


@pytest.mark.parametrize(
    ("remote", "pages"),
    [
        ("git@github.com:team/shop.git", "https://github.com/team/shop/commit/"),
        ("ssh://git@gitlab.example.org:2222/a/b/c", "https://gitlab.example.org/a/b/c/-/commit/"),
        (
            "https://x:token@bitbucket.org/team/shop.git/",
            "https://bitbucket.org/team/shop/commits/",
        ),
        ("http://git.example.org:3000/a/b.git", "http://git.example.org:3000/a/b/commit/"),
        (
            "git@ssh.dev.azure.com:v3/org/pro/shop",
            "https://dev.azure.com/org/pro/_git/shop/commit/",
        ),
        *[(remote, None) for remote in ("/srv/shop.git", "../shop", "work:a/b", "file:///a.b/c")],
        *[(remote, None) for remote in ("https://a.example/b) [x](c", "C:/a.b/c", "")],
    ],
)
def test_the_page_of_a_commit(remote, pages):
    assert pages_at(remote) == pages


def test_a_function_has_a_reason_only_if_it_got_worse_or_is_often_fixed(app):
    branches = "".join(f"    if amount > {n}:\n        amount -= 1\n" for n in range(8))
    edit(app, CART, "    log_the", f"{branches}    log_the")
    app.append("shop/m0.py", function("knotty", 20) + function("plain", 1))
    small_edit(app)
    reasons = {row["function"]: row["reason"] for row in reviewed(app)["functions"]}
    assert reasons == {
        "total": "Complexity rose from 3 to 11, in a function fixed 2 times in the last year.",
        "knotty": "New, with a complexity of 21.",
        "plain": "",
        "words": "",
    }
    assert "plain" not in said(app) and "plain" in printed(app, "--top", "4")


def test_the_tests_to_run_are_named_and_it_is_said_that_none_was_updated(app):
    edit(app, CART, "round(amount, 2)", "round(amount, 3)")
    assert printed(app, "--format", "tests", "--top", "1") == "tests/test_cart.py\n"
    assert re.search("(None of them was|It was not) updated", said(app))
    app.append("tests/test_cart.py", "    total([], 1)\n")
    assert "tests/test_cart.py" in said(app) and "updated" not in said(app)


def test_the_authors_of_the_touched_lines_are_named_but_not_the_changes_own(app):
    owners = "* @all\n/shop/ @shop-team cy@example.invalid\n"
    app.commit(
        293, "Own", {".github/CODEOWNERS": owners, ".mailmap": "Bo Lind <Bo@example.invalid>\n"}
    )
    edit(app, CART, GUARD, "    if items is None:\n        return 0\n")
    edit(app, CART, "discount, 0)", "discount, 1)")
    edit(app, CART, "round(amount, 2)", "round(amount, 3)")
    app.commit(300, "Round", author="Cy")
    people = [(one["name"], one["source"]) for one in reviewed(app, base="HEAD~1")["reviewers"]]
    assert people == [("Bo Lind", "history"), ("Ann", "history"), ("@shop-team", "codeowners")]
    assert "`@shop-team`" in said(app, "markdown", base="HEAD~1")
    unnamed = printed(app, "--base", "HEAD~1", "--no-reviewers", "--json")
    assert json.loads(unnamed)["reviewers"] == [] and "Lind" not in unnamed


def test_neither_someone_who_left_nor_the_person_at_the_keyboard_is_named(app, monkeypatch):
    monkeypatch.setenv("GIT_AUTHOR_NAME", "Cy")
    monkeypatch.setenv("GIT_AUTHOR_EMAIL", "home@example.invalid")
    app.commit(500, "Later", {"shop/m0.py": "x = 1\n"}, "Ed")
    edit(app, CART, "amount", "price")
    edit(app, CART, "Decimal(0)", "0")
    assert [one["name"] for one in reviewed(app, base="HEAD")["reviewers"]] == ["Bo"]


GITHUB = "* @all\n*.js @js # Scripts\n/docs/* @docs\napps/ @apps\n/apps/free\n"
GITHUB += "src/db @db\nmy\\ notes/ @me\n"
GITLAB = (
    "* @all\n[Data] @data\nsrc/db/\n!src/db/seed.sql\n^[Docs][2] @docs\n*.md\n[data]\n*.csv @csv\n"
)


@pytest.mark.parametrize(
    ("text", "path", "owners"),
    [
        *[
            (GITHUB, "a/b.js", "@js"),
            (GITHUB, "docs/a.md", "@docs"),
            (GITHUB, "docs/x/a.md", "@all"),
        ],
        *[
            (GITHUB, "x/apps/a.js", "@apps"),
            (GITHUB, "apps/free/a", ""),
            (GITHUB, "src/db/a", "@db"),
        ],
        *[(GITHUB, "x/src/db/a", "@all"), (GITHUB, "my notes/a", "@me")],
        *[(GITLAB, "x/src/db/a.md", "@all @data @docs"), (GITLAB, "src/db/seed.sql", "@all")],
        (GITLAB, "src/db/a.csv", "@all @csv"),
    ],
)
def test_codeowners_as_each_host_documents_it(text, path, owners):
    assert CodeOwners(text).of(path) == owners.split()


def test_the_comment_is_silent_only_with_nothing_to_say(app):
    small_edit(app)
    assert printed(app, "--quiet", "--format", "markdown") == ""
    assert json.loads(printed(app, "--quiet", "--json"))["needs_comment"] is False
    app.append("db/1.sql", "DROP TABLE orders;\n")
    assert "db/1.sql" in printed(app, "--quiet", "--format", "markdown")


def test_a_comment_with_everything_to_say_fits_15_lines(app):
    app.commit(293, "Own", {"CODEOWNERS": "* @all\n"})
    for old, new in FIXES.values():
        edit(app, CART, new or "    label = ", old if new else f"{RETRY}    label = ")
    edit(app, "web/Cart.vue", '"paid"', '"!paid"')
    for n in range(9):
        app.append(f"shop/new{n}.py", function(f"knotty{n}", 30))
        app.append(f"db/{n}.sql", "DROP TABLE orders;\n")
    lines = (
        faultcast.review(app.path, base="HEAD", fail_percentile=50).to_text("markdown").splitlines()
    )
    assert len(lines) <= 15 and sum("Undoes a fix" in line for line in lines) == 3


def test_no_name_or_title_reaches_a_log_as_a_command_or_an_escape(app):
    odd = "::error::a\x1b[2J\x9b##[error]b##vso[task.complete]"
    name = f"{odd}\n::warning::c.py"
    app.commit(293, "Add", {name: function("f", 1), f"{odd}/test_c.py": "import c\n"})
    edit(app, name, "x += 0", "x += 1")
    app.commit(
        294, f"fix: {'wrong ' * 9}{odd}", {"CODEOWNERS": f"* @{odd}\n"}, "##[error]Zed\x1b[0m"
    )
    edit(app, name, "x += 1", "x += 0")
    app.append(f"{odd}/test_c.py", "import d\n")
    app.append(f"{odd}.sql", "--\n")
    change, commits = (
        faultcast.review(app.path, base="HEAD"),
        faultcast.review(app.path, commits="main.."),
    )
    forms = ("table", "markdown", "csv", "json")
    texts = [*map(change.to_text, (*forms, "sarif", "tests")), *map(commits.to_text, forms)]
    for form in ("table", "csv", "json", "sarif"):
        scored = CliRunner().invoke(program, ["score", str(app.path), "--top=99", "--format", form])
        texts += [scored.stdout, scored.stderr]
        assert "error" in scored.stdout
    for text in texts:
        assert not re.search(r"(?m)^\s*::|##\w*\[|[\x1b\x9b\r]", text), text
    assert json.loads(change.to_text("json"))["earlier_fixes"][0]["path"] == name


def test_a_sarif_result_keeps_its_fingerprint_when_its_lines_move(app):
    def fingerprints():
        results = json.loads(faultcast.review(app.path).to_text("sarif"))["runs"][0]["results"]
        return sorted(
            value for result in results for value in result["partialFingerprints"].values()
        )

    app.append("shop/m0.py", function("one", 3) + function("two", 3))
    before = fingerprints()
    edit(app, "shop/m0.py", "def one", "# A remark.\n\n\ndef one")
    assert fingerprints() == before and len(set(before)) == 2
