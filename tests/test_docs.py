"""The commands in the docs and in --help are real, and the docs' links lead somewhere."""

import inspect
import re
import shutil
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import pictures
from command_reference import command_reference
from documented_values import PRINTED
from faultcast.cli.main import app
from manual import blocks, commands, run
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def leaves(command):
    children = getattr(command, "commands", {})
    return [leaf for child in children.values() for leaf in leaves(child)] or [command]


def parse(words):
    command, (_, *rest) = get_command(app), words
    while hasattr(command, "commands") and rest:
        command = command.commands[rest.pop(0)]
    return command.make_context(command.name, rest)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_command_on_a_page_parses_and_every_link_has_a_target(page):
    for words in commands(blocks(page, "(?:sh|console)")):
        assert not parse(words).args
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("group", [[], ["estimate"]])
def test_no_summary_in_a_list_of_commands_is_cut_short(group):
    listed = CliRunner().invoke(app, [*group, "--help"]).stdout.partition("Options:")[2]
    assert listed and "..." not in listed


@pytest.mark.parametrize("command", leaves(get_command(app)), ids=lambda leaf: leaf.name)
def test_every_help_has_an_example_that_parses(command):
    examples = commands(inspect.cleandoc(command.help).partition("Example:")[2])
    assert command.name in [parse(words).command.name for words in examples]


def test_the_reference_has_every_command_with_its_flags():
    sections = re.split(r"^#+ (?:estimate )?", command_reference(), flags=re.MULTILINE)
    by_name = {section.partition("\n")[0]: section for section in sections}
    for command in leaves(get_command(app)):
        shown = re.findall(
            r"--[\w-]+", "".join(re.findall("<code.*?</code>", by_name[command.name]))
        )
        flags = [name for flag in command.params if not flag.hidden for name in flag.opts]
        assert {name for name in flags if name.startswith("--")} <= set(shown)
    assert "How many modules to list. Default: `10`. At least 1. |" in by_name["architecture"]
    assert "One of `aic`, `aicc`, `bic`, `hqic`. Default: `hqic`. |" in by_name["architecture"]


def needs_only_configs(words):
    outputs = {words[n + 1] for n, word in enumerate(words) if word == "--out"}
    read = {word for word in words if re.search(r"\.(csv|ya?ml|json)$", word)} - outputs
    is_quick = words[1] not in ("train", "study")
    return is_quick and read and all(word.startswith("configs/") for word in read)


@pytest.mark.parametrize(
    "words",
    [words for page in PAGES for words in commands(blocks(page)) if needs_only_configs(words)],
    ids=" ".join,
)
def test_the_analyses_of_the_files_in_configs_run(words):
    shutil.copytree(ROOT / "configs", "configs")
    done = CliRunner().invoke(app, words[1:], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    assert done.stdout or Path(words[words.index("--out") + 1]).read_text()


@pytest.mark.parametrize("page", PRINTED)
def test_a_page_s_python_prints_the_right_value(page, capsys):
    shutil.copytree(ROOT / "configs", "configs")
    exec(blocks(ROOT / f"docs/{page}.md", "python"), {})
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(PRINTED[page](), rel=1e-6)


def test_the_paths_in_the_guide_for_contributors_exist():
    text = (ROOT / "docs/contributing.md").read_text("utf-8")
    paths = re.findall(r"`((?:src|tests|tools|configs)/[\w./-]*)`", text)
    assert len(paths) > 15
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_every_picture_is_made_by_the_script_and_shown_on_a_page():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    shown = set(re.findall(r"pictures/([\w-]+)\.png", text))
    stored = {path.stem for path in ROOT.glob("docs/pictures/*.png")}
    assert shown == stored == {*pictures.REPORTS, "workbench"}


def test_the_manual_builds_and_loads_nothing_from_another_host(tmp_path):
    run(["mkdocs", "build", "--strict", "-f", ROOT / "mkdocs.yml", "-d", tmp_path])
    built = {path.relative_to(tmp_path).as_posix(): path for path in tmp_path.rglob("*.html")}
    index = built["index.html"].read_text("utf-8")
    assert [name for name in built if f'href="{name}"' not in index] == ["404.html"]
    assert '<h3 id="estimate-mills">' in built["commands.html"].read_text("utf-8")
    assert "read_table" in built["api/faultcast.html"].read_text("utf-8")
    for path in built.values():
        assert not re.search(r'<(script|link|img)[^>]*="(https?:)?//', path.read_text("utf-8"))
