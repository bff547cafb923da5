"""Run each command on small inputs, and list the JSON keys and CSV columns that it writes."""

import csv
import json
import math
import os
import shlex
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, chdir
from datetime import date, timedelta
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from typer.testing import CliRunner

from faultcast.cli.main import app
from releases.repository import import_commits, write_repository
from tracker_servers import serving

SAMPLES = Path(__file__).parents[2] / "tests" / "samples" / "format-1"

# Whatever a command writes into out/ is recorded. Add commands here; never change one.
# TRACKER is a server on this machine, and `--stage a|b` runs the command for each stage in turn.
COMMANDS = (
    "measure repo --json",
    "measure repo --level file --out out/metrics.csv",
    "mine repo --out out/history.csv --fixes out/fixes.csv",
    "score repo --explain --budget 50% --json",
    "score repo --level file --since HEAD~3 --out out/scores.csv",
    "score repo --model mined.fcm --out out/scores.csv",
    "score repo --top 3 --format sarif",
    "score table.csv --model model.fcm --explain --out out/scores.csv",
    "evaluate table.csv --model model.fcm --json",
    "train table.csv --config quick.yaml --out out",
    "compare --json",
    "study table.csv --config study.yaml --json",
    "growth counts.csv --target-faults 5 --target-intensity 1 --target-reliability 0.5"
    " --mission 1 --test-cost 1 --field-cost 50 --json",
    "growth fixes.csv --scores scores.csv --by subject --json",
    "architecture architecture.yaml --time 100 --target-mttf 50000 --export out --json",
    "architecture --traces traces.csv --scores scores.csv --fault-rate 0.01 --json",
    "trace --out out/traces.csv --root repo -- PYTHON repo/m0.py",
    "blocks blocks.yaml --time 100 --export out --json",
    "chain chain.yaml --time 100 --export out --json",
    "scenarios architecture.yaml --json",
    "scenarios architecture.yaml --strategy white-box --out out/scenarios.csv",
    "estimate early --kind computation --loops 12,8,1 --io 26 --assignments 53 --json",
    "estimate regression --statements 5000 --complexity 120 --json",
    "estimate halstead repo --json",
    "estimate ibm --new 20 --changed 140 --json",
    "estimate mills --seeded 37 --seeded-found 30 --native-found 31 --claim 40 --json",
    "estimate basin --instructions 10000 --sampled 1000 --native-found 7 --json",
    "estimate two-teams --first 25 --second 30 --both 15 --json",
    "estimate quality --seeded 37 --seeded-total 30 --native-total 40 --native-found 31 --json",
    "estimate nelson --runs 500 --failures 3 --json",
    "estimate corcoran --runs 100 --failures 5:0.9 --failures 3:0.5 --json",
    "estimate volkov --start 0.2 --gain 0.25 --limit 0.95 --fixes 10 --target 0.9 --json",
    "estimate shooman --first 40 100 0 --second 12 100 35 --json",
    "estimate fuzzy medium high --json",
    "estimate pairwise pairs.csv --json",
    "score project --since HEAD~3 --coverage lcov.info --fail-rise 0.9 --explain --json",
    "score project --explain --budget 20% --out out/scores.csv",
    "score table.csv --model model.fcm --previous earlier.csv --json",
    "evaluate project --json",
    "review project --base HEAD~3 --coverage lcov.info --fail-percentile 100 --json",
    "review project --base HEAD~3 --out out/review.csv",
    "review project --base HEAD~3 --format sarif",
    "review project --commits HEAD~5..HEAD --fail-percentile 100 --json",
    "review project --commits HEAD~5..HEAD --out out/commits.csv",
    "corpus corpus.yaml --out out --stage mine|prune|vote|learn|stack|validate|track",
    "compare faultcast/1 faultcast/2 --json",
    "issues github TRACKER/shop/app --out out/issues.csv",
    "issues jira TRACKER --project APP --out out/issues.csv",
    "issues jira TRACKER --jql type=Bug --out out/issues.json",
    "growth bugs.csv --target-intensity 2/week --in-version 1.0 --end 2025-09-01 --json",
    "blocks fault-tree.yaml --samples 100 --json",
    "blocks fault-tree.yaml --save out/tree.json",
)
_TRAIN = next(line for line in COMMANDS if line.startswith("train"))
_METRICS = ("loc", "churn", "methods", "noise", "delta")
_UNUSED_LEARNERS = (
    *("random_forest", "svm", "k_nearest_neighbours", "adaboost", "gradient_boosting"),
    *("extra_trees", "anchored_trees", "lightgbm", "mlp", "rbf", "rnn", "lstm"),
)
# The keys under these depend on what was fitted.
_FITTED_MAPS = {"parameters", "standard_errors", "weights", "ballots"}
# The folders in which `corpus` keeps its working files, whose layout is not promised.
_WORKING_FOLDERS = {"tables", "learners", "held-out"}
_CORPUS = {
    "repositories": [{"url": "one"}, {"url": "two", "commit": "main"}],
    "held_out": [{"url": "project"}],
    "years": 3,
    "folds": 2,
    "seed": 0,
    "correlation_threshold": 0.98,
    "selectors": ["pca"],
    "votes_needed": 1,
    "learners": ["logistic_regression"],
    "experiment": "faultcast-corpus",
    "run": {"jobs": 1},
}


def write_inputs(folder: Path) -> None:
    shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
    shutil.copy(SAMPLES.with_name("0.2.0") / "fault-tree.yaml", folder)
    generator = np.random.default_rng(0)
    table = pd.DataFrame(generator.gamma(2, 30, (150, 5)).round() + 1, columns=_METRICS)
    table["bugs"] = generator.poisson((table["loc"] * table["churn"]) / 8000)
    table.rename(index="m{}.py".format).to_csv(folder / "table.csv", index_label="file")
    earlier = (table * [0.8, 1, 1, 1, 1, 1]).round().rename(index="m{}.py".format)
    earlier.to_csv(folder / "earlier.csv", index_label="file")
    settings = {
        "split": {"folds": 2, "inner_folds": 2},
        "select": {"selectors": ["stepwise", "pca"]},
        "learners": {name: {"enabled": False} for name in _UNUSED_LEARNERS},
        "evaluate": {"resamples": 100},
        "run": {"jobs": 1},
    }
    counts = [27, 16, 11, 10, 11, 7, 2, 5, 3, 1, 4, 7, 2, 5, 5, 6, 0, 5, 1, 1, 2, 1, 2, 1, 1]
    texts = {
        "quick.yaml": json.dumps(settings),
        "study.yaml": json.dumps(settings | {"study": {"samples": 1}}),
        "counts.csv": "hour,failures\n" + "".join(f"{n},{k}\n" for n, k in enumerate(counts, 1)),
        "pairs.csv": "from,a,b,c\na,1,3,5\nb,0.333,1,2\nc,0.2,0.5,1\n",
        "corpus.yaml": json.dumps(_CORPUS),
        "lcov.info": "SF:app/part0/m0.py\n"
        + "".join(f"DA:{line},{line % 2}\n" for line in range(1, 190))
        + "end_of_record\n",
        "bugs.csv": "Issue key,Issue Type,Status,Priority,Created,Resolved,Affects Version/s\n"
        + "".join(map(_bug, range(60))),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    _write_repository(folder / "repo")
    for seed, name in enumerate(("project", "one", "two")):
        write_repository(folder / name, seed)


def _bug(number: int) -> str:
    found = date(2025, 1, 6) + timedelta(round(-60 * math.log(1 - number / 62)))
    status, closed = ("Done", found + timedelta(4)) if number % 9 else ("Open", "")
    return (
        f"APP-{number + 1},Bug,{status},{'Minor' if number % 4 else 'Major'},{found},{closed},1.0\n"
    )


def _write_repository(path: Path) -> None:
    """Write 20 files with three years of fixes and features."""
    stream = []
    for step in range(120):
        message = "fix: wrong result" if step % 2 else "feat: more"
        stream.append(
            f"commit refs/heads/main\ncommitter a <a@example.invalid> "
            f"{1_500_000_000 + step * 9 * 86_400} +0000\ndata {len(message)}\n{message}\n"
        )
        for number in [step * step % 19, step % 17 + 3] if step else range(20):
            body = "    if x > 1:\n        x += 2\n" * (1 + number + step // 10)
            text = f"def f(x):\n{body}    return x + {step}\n"
            stream.append(f"M 644 inline m{number}.py\ndata {len(text)}\n{text}\n")
    import_commits(path, stream)


def run(command: str, folder: Path) -> str:
    """Run a command in a folder, with a cache and a store of runs there. Return what it prints."""
    with ExitStack() as stack:
        if "TRACKER" in command:
            tracker = stack.enter_context(serving("github" if "github" in command else "cloud", 5))
            command = command.replace("TRACKER", tracker.url)
        words = [sys.executable if word == "PYTHON" else word for word in shlex.split(command)]
        stack.enter_context(chdir(folder))
        stack.enter_context(patch.dict(os.environ, FAULTCAST_CACHE=str(folder / "cache")))
        for name in ("MLFLOW_TRACKING_URI", "GITHUB_TOKEN", "GH_TOKEN", "JIRA_API_TOKEN"):
            os.environ.pop(name, None)
        done = CliRunner().invoke(app, words, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def fields(command: str, folder: Path) -> list[str]:
    """Run a command in a folder that `write_inputs` filled, and list its outputs' fields."""
    out = folder / "out"
    if command.startswith("compare") and not (folder / "second").exists():
        if not (folder / "trained").exists():
            fields(_TRAIN, folder)
        if "faultcast/2" in command:
            run("train table.csv --config quick.yaml --ignore noise --out second", folder)
    elif command == _TRAIN:
        (folder / "trained").touch()
    shutil.rmtree(out, ignore_errors=True)
    start, _, stages = command.partition(" --stage ")
    for line in [f"{start} --stage {name}" for name in stages.split("|")] if stages else [command]:
        printed = run(line, folder)
    found = set(_keys(json.loads(printed))) if printed.startswith("{") else set()
    for path in filter(Path.is_file, out.rglob("*")):
        name = path.relative_to(out).as_posix()
        if (top := name.partition("/")[0]) in _WORKING_FOLDERS:
            found.add(f"{top}/")
            continue
        found.add(name)
        if path.suffix == ".json":
            found |= {f"{name}:{key}" for key in _keys(json.loads(path.read_text("utf-8")))}
        elif path.suffix == ".csv":
            header = next(csv.reader(path.read_text("utf-8-sig").splitlines()))
            found |= {f"{name}:{column}" for column in header}
    return sorted(found)


def _keys(value: Any, path: str = "") -> Iterator[str]:
    """Yield the dotted path of each key. `[]` stands for any item, and `*` for any key."""
    if isinstance(value, dict):
        for key, item in value.items():
            is_data = key in _METRICS or path.rpartition(".")[2] in _FITTED_MAPS
            inner = f"{path}.{'*' if is_data else key}"
            yield inner
            yield from _keys(item, inner)
    elif isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")
