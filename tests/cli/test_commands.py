import io
import json
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

from faultcast import read_table
from support import ROOT, modules, only

NEW = modules(60, seed=3)


@pytest.fixture
def score(cli, trained):
    NEW.to_csv("new.csv", index=False)
    return lambda *arguments, **options: cli(
        "score", *arguments, "--model", trained.model, **options
    )


def test_train_says_what_it_chose_and_writes_its_files(cli):
    modules().rename(columns={"bugs": "outcome_7"}).to_csv(
        "app.csv", sep=";", decimal=",", index=False
    )
    Path("quick.json").write_text(json.dumps(only("svm")))
    done = cli(
        "train",
        "app.csv",
        "--out",
        "o",
        "--config",
        "quick.json",
        "--label",
        "outcome_7",
        "--ignore",
        "noise",
    )
    assert "label 'outcome_7', name 'file', size 'loc'; 4 metrics" in done.stderr
    assert done.stdout.startswith("Better than size")
    assert {path.name for path in Path("o").iterdir()} >= {
        "model.fcm",
        "metrics.json",
        "report.html",
        "predictions.csv",
    }


def test_the_leaking_study_cannot_be_trained(cli):
    assert (
        "never saves a model"
        in cli("train", "--config", ROOT / "configs/leakage-study.yaml", code=2).stderr
    )
    assert list(Path().iterdir()) == []


def test_every_format_gives_the_same_scores_in_the_inputs_order(score, model):
    expected = model.score(NEW)[["module", "probability", "expected_faults"]]
    score("new.csv", "--out", "scores.xlsx")
    piped = score("-", "--format", "csv", input=NEW.to_json(orient="records", lines=True)).stdout
    for found in (
        pd.read_csv(io.StringIO(piped)),
        pd.DataFrame(json.loads(score("new.csv", "--format", "json").stdout)["modules"]),
        read_table("scores.xlsx").to_frame(),
    ):
        pd.testing.assert_frame_equal(found[list(expected)], expected)


def test_the_table_ranks_explains_and_keeps_markup_as_text(score, model):
    riskiest = model.score(NEW)["probability"].idxmax()
    NEW.assign(file=NEW["file"].mask(NEW.index == riskiest, "[red]a[/]\x1b[2J")).to_csv(
        "new.csv", index=False
    )
    lines = score("new.csv", "--explain").stdout.splitlines()
    assert lines[2].startswith("[red]a[/]\\x1b[2J")
    assert "higher risk: churn is" in lines[2]
    assert lines[-1].startswith("60 modules:")


def test_evaluate_prints_the_verdict_first(cli, trained):
    modules(300, seed=3).to_csv("next.csv", index=False)
    done = cli("evaluate", "next.csv", "--model", trained.model, "--report", "page.html")
    assert done.stdout.startswith("Better than size")
    assert "Smallest first" in done.stdout and "Smallest first" in Path("page.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "absent.csv: No such file"),
        (["new.csv", "--out", "new.csv"], "would be overwritten"),
        (["new.csv", "--out", "scores.txt"], ".csv, .json, .xlsx"),
        (["new.csv", "--id", "fiel"], "Did you mean 'file'"),
    ],
)
def test_bad_input_gets_one_line_and_code_2(score, arguments, message):
    done = score(*arguments, code=2)
    assert message in done.stderr
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)


def test_a_closed_pipe_ends_quietly_with_the_gates_own_code(trained):
    modules(20_000).to_csv("many.csv", index=False)
    words = ["score", "many.csv", "--model", trained.model, "--format=csv", "--fail-above=0.1"]
    command = [sys.executable, "-m", "faultcast", *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    assert process.returncode == 1


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(
    ("redirection", "code", "error"),
    [
        (">/dev/full", 2, "Error: stdout: cannot be written (No space left on device).\n"),
        (">&-", 2, "Error: stdout: cannot be written (Bad file descriptor).\n"),
        ("--time=-1 2>/dev/full", 2, ""),
        ("2>&-", 0, ""),
    ],
)
def test_a_stream_that_cannot_be_written_never_looks_like_a_failed_gate(redirection, code, error):
    Path("tree.yaml").write_text("gates: {top: a}\nevents: {a: {failure_probability: 0.5}}")
    command = ["sh", "-c", f'"$0" -m faultcast blocks tree.yaml {redirection}', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (code, error)


def test_a_crash_never_looks_like_a_failed_gate():
    script = "import faultcast.cli.main as m, faultcast.__main__ as p; m.main = None; p.main()"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 2


@pytest.mark.parametrize(
    ("command", "library", "extra"),
    [
        ("train", "sklearn", "train"),
        ("study", "sklearn", "train"),
        ("compare", "mlflow", "train"),
        ("init", "dvc", "train"),
        ("serve", "flask", "workbench"),
    ],
)
def test_a_missing_extra_names_its_install_line(command, library, extra):
    script = (
        f"import sys; sys.modules['{library}'] = None; import faultcast.cli.main as m; m.main()"
    )
    done = subprocess.run([sys.executable, "-c", script, command], capture_output=True, text=True)
    assert (done.returncode, f"pip install 'faultcast[{extra}]'" in done.stderr) == (2, True)


@pytest.mark.parametrize("command", ["growth", "blocks", "chain", "architecture", "study", "train"])
def test_a_report_that_cannot_be_written_is_met_before_any_work(cli, command):
    Path("taken").mkdir()
    error = cli(command, "never-read.csv", "--report", "taken", code=2).stderr
    assert error.startswith("Error: taken: cannot be written")


def test_ctrl_c_ends_long_work_quietly():
    parts = {f"c{n}": {"failure_rate": 0.01 * (n + 1), "repair_rate": 0.1} for n in range(21)}
    Path("slow.json").write_text(json.dumps({"components": parts, "works": " or ".join(parts)}))
    # A test run in the background would pass on its own deafness to Ctrl-C.
    hearing = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    for words in (["blocks", "slow.json"], ["serve", "--port", "0"]):
        command = [sys.executable, "-m", "faultcast", *words]
        with subprocess.Popen(
            command, stderr=subprocess.PIPE, text=True, preexec_fn=hearing
        ) as process:
            process.stderr.readline()  # Its first word of progress.
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.stderr.read()
        assert process.returncode in (0, 130)  # It is how a server is meant to end.


def test_help_loads_no_heavy_library():
    script = "import sys, faultcast.cli.main; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
