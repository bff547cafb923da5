"""The SDK's own client drives the server."""

import asyncio
import os
import sys
from pathlib import Path

import pytest
from mcp import Client, StdioServerParameters

import faultcast
from faultcast import InputError
from faultcast.code.git.repository import Repository
from faultcast.mcp import advisor, watching
from faultcast.mcp.advisor import Advisor
from faultcast.mcp.server import create_server
from reviewing import GUARD, edit, shop


@pytest.fixture
def app(monkeypatch):
    monkeypatch.delenv("GITHUB_BASE_REF", raising=False)
    monkeypatch.delenv("CI_MERGE_REQUEST_TARGET_BRANCH_NAME", raising=False)
    return shop("app")


def test_an_assistant_asks_edits_and_asks_again_over_stdio(app):
    app.append("shop/new.py", "def fresh():\n    return 1\n")  # It is measured in a child process.
    started = StdioServerParameters(
        command=sys.executable,
        args=["-m", "faultcast", "mcp", str(app.path)],
        env=dict(os.environ),
    )
    strays, steps = [], []

    async def on_message(message):
        strays.extend([message] if isinstance(message, Exception) else [])

    async def on_progress(progress, total, message):
        steps.append(progress)

    async def session():
        async with Client(started, message_handler=on_message) as client:

            async def ask(tool, **arguments):
                result = await client.call_tool(tool, arguments, progress_callback=on_progress)
                return "Error: " * result.is_error + result.content[0].text

            tools = (await client.list_tools()).tools
            assert [tool.name for tool in tools] == ["risk", "review", "tests"]
            assert all(tool.annotations.read_only_hint for tool in tools)
            said = await ask("risk", path="shop/cart.py", function="total")
            assert steps and steps == sorted(set(steps))
            assert "`fix: crash on an empty cart`" in said and "ship" not in said
            assert "Undoes a fix" not in await ask("review")
            edit(app, "shop/cart.py", GUARD, "")
            assert "Undoes a fix" in await ask("review")
            assert (await ask("tests")).splitlines()[1] == "- `tests/test_cart.py`"
            assert (await ask("risk", path="../x.py")).startswith("Error: ")

    asyncio.run(session())
    assert strays == []


def test_the_answers_are_the_commands_own_and_short(app):
    asked, scores = Advisor(app.path / "shop"), faultcast.score(app.path)
    riskiest = scores.nlargest(1, "probability").iloc[0]
    place, name = f"{riskiest['path']}:{riskiest['line']}", riskiest["module"].partition("::")[2]
    said = asked.risk("").splitlines()
    assert said[1].startswith(f"- `{place}` `{name}`: {riskiest['probability']:.0%}, above ")
    assert said[-2] == f"{len(scores) - 5} more have lower chances." and len(said) <= 13
    assert "not for today" in said[-1]
    assert asked.risk(str(app.path / "src/Join.java")) == asked.risk("./src", "both")
    assert asked.tests("shop/cart.py").splitlines()[1] == "- `tests/test_cart.py`"
    assert "Give the path" in asked.tests()
    app.commit(300, "Add limits", {"shop/limits.py": "MOST = 3\n"})
    app.append("README.md", "More\n")
    assert "Run the whole suite" in asked.tests()
    assert asked.risk("shop/limits.py").splitlines()[1].startswith("- `shop/limits.py`: ")
    edit(app, "shop/cart.py", GUARD, "")
    expected = faultcast.review(app.path, reviewers=False).to_text("markdown")
    assert asked.review() == expected.rstrip()


def test_a_wrong_question_gets_its_reason_and_nothing_outside_is_read(app):
    Path("secret.py").write_text("def secret(): pass\n")
    (app.path / "link.py").symlink_to(Path("secret.py").resolve())
    asked = Advisor(app.path)
    for path in ("../secret.py", str(Path("secret.py").resolve()), "link.py"):
        for question in (asked.risk, asked.tests):
            with pytest.raises(InputError, match="outside the repository"):
                question(path)
    assert "secret" not in asked.risk("") + asked.review()
    for question, arguments, words in (
        (asked.risk, ("shop/cart.py", "totl"), "Did you mean 'total'"),
        (asked.risk, ("tests/test_cart.py",), "does not make it safe"),
        (asked.tests, ("README.md",), "no committed file"),
        (asked.risk, ("shop/absent.py",), "No such file"),
        (asked.risk, ("a\0b",), "No such file"),
        (asked.review, ("--output=x",), "no commit is called"),
        (asked.review, ("a\0b",), "no commit is called"),
    ):
        with pytest.raises(InputError, match=words):
            question(*arguments)


def test_the_settings_apply_and_what_authors_wrote_stays_text(app):
    edit(app, "shop/cart.py", "round(amount, 2)", "round(amount, 3)")
    text = "critical = 'shop/'\nexclude = 'web/'\n[[accepted]]\npath = 'cart.py'\nreason = '<b>'"
    app.commit(300, "fix: `x` \x1b[2J [a](b) @team", {"faultcast.toml": text})

    async def session():
        async with Client(create_server(Advisor(app.path))) as client:
            calls = ({"path": "shop/cart.py"}, {"path": "web"})
            return [await client.call_tool("risk", arguments) for arguments in calls]

    cart, web = asyncio.run(session())
    said = cart.content[0].text
    assert "`` fix: `x` \\x1b[2J [a](b) @team ``" in said and web.is_error
    assert "marks this path as critical. The team accepts this risk: `<b>`" in said


def test_a_repeated_question_is_not_computed_again_until_a_named_file_changes(app, monkeypatch):
    app.commit(300, "Agree", {"faultcast.toml": "coverage = 'a.info'", ".gitignore": "*.info\n"})
    calls, predict = [], advisor.predict
    monkeypatch.setattr(advisor, "predict", lambda *a, **k: calls.append(a) or predict(*a, **k))
    asked = Advisor(app.path)
    first = asked.risk("shop/cart.py")
    app.append("other.info", "Ignored.\n")
    assert asked.risk("shop/m0.py") != first == asked.risk("shop/cart.py") and len(calls) == 1
    app.append("a.info", "SF:shop/cart.py\nDA:2,0\nend_of_record\n")
    assert "Untested." in asked.risk("shop/cart.py")


def test_every_kind_of_change_is_noticed(app):
    watcher = watching.Watcher(Repository.at(app.path))
    for change in (
        lambda: app.append("shop/new.py", "x = 1\n"),
        lambda: edit(app, "shop/new.py", "1", "2"),
        lambda: app.git("add", "-A"),
        lambda: app.commit(300, "feat: new"),
        lambda: app.git("switch", "-qc", "topic"),
        lambda: app.git("switch", "-q", "main"),
        lambda: app.git("update-ref", "refs/remotes/origin/main", "HEAD~2"),
        lambda: (app.path / "shop/m0.py").unlink(),
        lambda: (app.path / "shop/m0.py").symlink_to("m1.py"),
        lambda: (app.path / "shop/m1.py").rename(app.path / "shop/m9.py"),
        lambda: app.append(".git/info/exclude", "m9.py\n"),
        lambda: app.append(".git/MERGE_HEAD", "1" * 40),
    ):
        before = watcher.state()
        assert watcher.state() == before
        change()
        assert watcher.state() != before


def test_an_edit_is_noticed_though_a_coarse_clock_leaves_the_files_times_alone(app, monkeypatch):
    file, lstat = app.path / "shop/cart.py", os.lstat
    frozen, now = lstat(file), watching.time.time_ns()
    monkeypatch.setattr(os, "lstat", lambda p: frozen if str(p) == str(file) else lstat(p))
    monkeypatch.setattr(watching.time, "time_ns", lambda: now)
    watcher = watching.Watcher(Repository.at(app.path))
    before = watcher.state()
    edit(app, "shop/cart.py", "amount, 2", "amount, 3")
    now += 60 * 10**9  # The next question comes when the file no longer looks recent.
    after = watcher.state()
    assert before != after == watcher.state()
