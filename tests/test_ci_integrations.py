"""The GitHub action, the pre-commit hook and the GitLab job run on a local pull request."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from repositories import Repo, buggy_repo, function
from support import AS_IF_LIGHT, ROOT

pytestmark = pytest.mark.skipif(not shutil.which("bash"), reason="the steps need bash")

load = YAML(typ="safe").load
ACTION = load(ROOT / "action.yml")
PAGE = (ROOT / "docs/ci.md").read_text("utf-8")
EXAMPLES = [load(text) for text in re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)]
PUSHED_FROM = "github.event_name == 'push' && github.event.before || ''"
PULL_REQUEST = {"GITHUB_BASE_REF": "main", "GITHUB_REF": "refs/pull/1/merge"}
ADDED = function("added", 9)


@pytest.fixture(scope="module")
def origin(tmp_path_factory):
    """The target has moved on since the branch left it, and the host has merged the two."""
    repo = buggy_repo(tmp_path_factory.mktemp("host") / "origin", weeks=40)
    repo.git("switch", "-q", "-c", "topic")
    # A step that put the checkout on Python's path would import these.
    traps = dict.fromkeys(["json.py", "faultcast.py"], "raise SystemExit(9)\n")
    repo.commit(290, "feat: more", {"pkg/m0.py": ADDED})
    repo.git("switch", "-q", "main")
    repo.commit(291, "feat: other work", {"pkg/m5.py": function("others", 3), **traps})
    repo.git("switch", "-q", "--detach")
    repo.git("merge", "-q", "--no-ff", "-m", "Merge topic into main", "topic")
    repo.git("update-ref", "refs/pull/1/merge", "HEAD")
    return repo


def check_out(origin, ref="refs/pull/1/merge", *more):
    clone = Repo("work space")
    clone.git("remote", "add", "origin", origin.path.as_uri())
    clone.git("fetch", "-q", "origin", f"+{ref}:refs/remotes/checked/out", *more)
    clone.git("checkout", "-q", "--detach", "refs/remotes/checked/out")
    return clone


def full_checkout(origin):
    return check_out(origin, "refs/pull/1/merge", "+refs/heads/*:refs/remotes/origin/*")


def environment(**variables):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("GITHUB_", "CI_"))}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return inherited | {"PATH": path, **variables}


def run_action(clone, inputs=None, event=PULL_REQUEST, pushed_from="", python=sys.executable):
    """Run the scripts as GitHub's runner does, but for the install. Return the last one run."""
    temp = Path("runner temp").resolve()
    temp.mkdir()
    given = {name: spec.get("default", "") for name, spec in ACTION["inputs"].items()}
    context = {f"inputs.{name}": value for name, value in (given | (inputs or {})).items()}
    context |= {"runner.temp": str(temp), PUSHED_FROM: pushed_from}
    context["steps.install.outputs.python"] = str(python)
    context["steps.install.outputs.libraries"] = str(temp / "lib")

    def evaluated(text):
        return re.sub(r"\$\{\{ (.*?) \}\}", lambda found: context.get(found[1], ""), text)

    for step in ACTION["runs"]["steps"]:
        if "run" not in step or step.get("id") == "install":
            continue
        (temp / "step.sh").write_text(step["run"])
        (temp / "output").write_text("")
        files = {"GITHUB_OUTPUT": temp / "output", "GITHUB_STEP_SUMMARY": temp / "summary"}
        variables = {name: evaluated(value) for name, value in step["env"].items()}
        done = subprocess.run(
            ["bash", "--noprofile", "--norc", "-eo", "pipefail", temp / "step.sh"],
            cwd=clone.path / evaluated(step.get("working-directory", ".")),
            env=environment(
                RUNNER_TEMP=temp, GITHUB_ACTION_PATH=ROOT, **files, **event, **variables
            ),
            capture_output=True,
            text=True,
        )
        for line in (temp / "output").read_text().splitlines():
            name, value = line.split("=", 1)
            context[f"steps.{step['id']}.outputs.{name}"] = value
        if done.returncode:
            break
    return done, {name: evaluated(spec["value"]) for name, spec in ACTION["outputs"].items()}


def test_a_failed_gate_fails_the_action_after_everything_is_published(origin):
    clone, report = full_checkout(origin), "$(touch ran) 'a b'.info"
    lines = "".join(f"DA:{line},0\n" for line in range(1, 85))
    clone.append(report, f"SF:pkg/m0.py\n{lines}end_of_record\n")
    inputs = {"fail-percentile": "0", "coverage": f"{report}\n", "sarif": "write"}
    done, outputs = run_action(clone, inputs)
    assert done.returncode == 1 and "::error title=faultcast::The gate failed" in done.stdout
    summary = Path("runner temp/summary").read_text()
    assert summary == Path(outputs["markdown-file"]).read_text()
    assert "`added`" in summary and "Untested" in summary and "others" not in summary
    review = json.loads(Path(outputs["json-file"]).read_text())
    assert review["base"] == origin.git("rev-parse", "main")
    assert (float(outputs["percentile"]), outputs["passed"]) == (review["percentile"], "false")
    assert (outputs["lane"], outputs["needs-comment"]) == (review["lane"], "true")
    [result] = json.loads(Path(outputs["sarif-file"]).read_text())["runs"][0]["results"]
    assert result["level"] == "error"
    assert any(Path("runner temp/faultcast-cache").iterdir())
    assert not (clone.path / "ran").exists()


def test_a_push_is_compared_with_where_it_started(origin):
    before = origin.git("rev-parse", "main~1")
    done, outputs = run_action(check_out(origin, "main"), event={}, pushed_from=before)
    assert (done.returncode, outputs["passed"], outputs["sarif-file"]) == (0, "true", "")
    assert "`others`" in Path("runner temp/summary").read_text()


def test_the_action_installs_the_other_libraries_when_the_settings_need_one(origin):
    clone, python = full_checkout(origin), Path("light python").resolve()
    clone.append("faultcast.toml", 'bugs = "bugs.csv"\n')
    clone.commit(292, "Cite the tracker", {"bugs.csv": "id,type\n12,bug\n"})
    # It stands for Python without those libraries, until its pip is run.
    run = f"{AS_IF_LIGHT}; del sys.argv[:2]; runpy.run_path(sys.argv[0], run_name='__main__')"
    real, installed = shlex.quote(sys.executable), shlex.quote(f"{python}.installed")
    python.write_text(
        f'#!/bin/sh\nif [ "$3" = pip ]; then touch {installed}\n'
        f'elif [ -e {installed} ]; then exec {real} "$@"\n'
        f'else exec {real} -P -c "import runpy; {run}" "$@"; fi\n'
    )
    python.chmod(0o755)
    done, outputs = run_action(clone, {"base": "HEAD"}, python=python)
    assert (done.returncode, outputs["passed"]) == (0, "true")
    assert Path(f"{python}.installed").exists()
    assert Path("runner temp/summary").read_text() == Path(outputs["markdown-file"]).read_text()


def test_a_shallow_checkout_is_refused_with_its_remedy(origin):
    done, outputs = run_action(check_out(origin, "refs/pull/1/merge", "--depth=1"))
    assert done.returncode == 2 and "shallow" in done.stdout and "fetch-depth: 0" in done.stdout
    assert not any(outputs.values())


@pytest.mark.parametrize(
    ("inputs", "said"),
    [({"base": "--help; touch ran"}, "no commit is called"), ({"sarif": "yes"}, "none, write or")],
)
def test_a_bad_input_is_an_error_and_never_a_pass(origin, inputs, said):
    clone = full_checkout(origin)
    done, outputs = run_action(clone, inputs)
    assert done.returncode == 2 and said in done.stdout + done.stderr
    assert outputs["passed"] == "" and not (clone.path / "ran").exists()


def test_no_expression_is_pasted_into_a_script_and_the_page_lists_every_input_and_output():
    assert not any("${{" in step.get("run", "") for step in ACTION["runs"]["steps"])
    listed = re.findall(r"`([a-z-]+)`", "".join(re.findall(r"(?m)^\| `.*? \|", PAGE)))
    assert listed == [*ACTION["inputs"], *ACTION["outputs"]]


def test_the_hook_rates_what_git_is_about_to_commit(origin):
    [hook], clone = load(ROOT / ".pre-commit-hooks.yaml"), full_checkout(origin)
    script = clone.path / ".git/hooks/pre-commit"
    script.parent.mkdir(exist_ok=True)
    script.write_text(
        f"#!/bin/sh\n{shlex.join([*shlex.split(hook['entry']), '--fail-percentile=0'])}"
    )
    script.chmod(0o755)
    clone.append("pkg/m1.py", function("committed", 9))
    clone.append("pkg/m2.py", function("held_back", 9))
    identity = ["-c", "user.name=a", "-c", "user.email=a@example.invalid"]
    # With a path, git gives the hook an index of its own.
    done = subprocess.run(
        ["git", *identity, "commit", "-m", "More", "pkg/m1.py"],
        cwd=clone.path,
        env=environment(GIT_CONFIG_GLOBAL=os.devnull),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "The gate failed" in done.stderr
    assert "committed" in done.stderr and "held_back" not in done.stderr


@pytest.mark.parametrize("ref", ["topic", "refs/pull/1/merge"])
def test_the_gitlab_job_rates_a_branch_or_its_merged_result(origin, ref):
    [job] = [example["defect-risk"] for example in EXAMPLES if "defect-risk" in example]
    clone = check_out(origin, ref)
    script = [line for line in job["script"] if "pip install" not in line]
    done = subprocess.run(
        ["bash", "-ec", "\n".join(script)],
        cwd=clone.path,
        env=environment(CI_MERGE_REQUEST_TARGET_BRANCH_NAME="main"),
        capture_output=True,
        text=True,
    )
    review = (clone.path / job["artifacts"]["paths"][0]).read_text()
    assert done.returncode == ("The gate failed" in review)
    assert "`added`" in review and "others" not in review

    def after(token):
        variables = recording("curl") | {"COMMENT_TOKEN": token, "CI_API_V4_URL": "API"}
        command = ["bash", "-ec", "\n".join(job["after_script"])]
        return subprocess.check_output(command, cwd=clone.path, env=variables, text=True)

    assert "is not set, or is protected" in after("") and "curl" not in after("")
    lane = json.loads((clone.path / "risk.json").read_text())["lane"]
    assert f"add_labels=lane:{lane}" in after("t") and "body@risk.md" in after("t")


def recording(program):
    """Return an environment in which `program` only prints how it was called."""
    script = Path("programs", program).resolve()
    script.parent.mkdir(exist_ok=True)
    script.write_text(f'#!/bin/sh\necho {program} "$@" "[$LD_LIBRARY_PATH]"\n')
    script.chmod(0o755)
    variables = environment()
    return variables | {"PATH": f"{script.parent}{os.pathsep}{variables['PATH']}"}


@pytest.mark.parametrize(("lane", "needed"), [("fast", "false"), ("careful", "true"), ("", "")])
def test_the_example_keeps_one_label_and_comments_only_when_needed(lane, needed):
    jobs = [example["jobs"]["risk"] for example in EXAMPLES if "jobs" in example]
    script = "\n".join(step["run"] for step in jobs[-1]["steps"] if "run" in step)
    variables = recording("gh") | {"LANE": lane, "NEEDED": needed, "NUMBER": "1", "REVIEW": "r.md"}
    calls = subprocess.check_output(["bash", "-ec", script], env=variables, text=True)
    assert re.findall(r"--add-label lane: (\w+)", calls) == [lane] * bool(lane)
    assert calls.count("--remove-label") == 3 - bool(lane)
    assert ("--create-if-none" in calls) == (needed == "true")


@pytest.mark.parametrize(("system", "is_pinned"), [("Linux", True), ("macOS", False)])
def test_the_install_finds_libpython_and_an_onnxruntime_for_its_machine(system, is_pinned):
    [step] = [step for step in ACTION["runs"]["steps"] if step.get("id") == "install"]
    variables, here = recording("python"), Path.cwd()
    shutil.copytree("programs", "faultcast-venv/bin")
    variables |= {"PYTHON": here / "programs/python", "RUNNER_OS": system, "RUNNER_ARCH": "X64"}
    variables |= {"RUNNER_TEMP": here, "GITHUB_ACTION_PATH": ROOT, "GITHUB_OUTPUT": "output"}
    calls = subprocess.check_output(["bash", "-ec", step["run"]], env=variables, text=True)
    assert calls.count(f"[{here}/programs/../lib") == 3
    assert f"--no-deps {ROOT}" in calls and f"--requirement {here}/faultcast-light.txt" in calls
    assert "-I -m faultcast.light" in Path("faultcast-light.txt").read_text()
    pins = Path(re.search(r"--constraint (\S+)", calls)[1]).read_text()
    assert ("\nonnxruntime==" in pins) == is_pinned and "\npandas==" in pins
