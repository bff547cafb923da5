"""Make the manual's picture of each report, in docs/pictures/.

Usage: pictures.py [NAME...]

It needs Chromium, and the folders `promise` and `jureczko` in data/raw or in
FAULTCAST_TEST_DATA. The picture `risk` is of Puma, which is cloned from GitHub, or from the clone
that FAULTCAST_PUMA names.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).parents[1].resolve()
PICTURES = ROOT / "docs" / "pictures"
FAULTCAST = [sys.executable, "-m", "faultcast"]
VIEWPORT = {"width": 1100, "height": 860}
OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]

# A repository that the shipped model was not trained on, at its commit in configs/corpus.yaml.
_PUMA = os.environ.get("FAULTCAST_PUMA", "https://github.com/puma/puma")
_PUMA_COMMIT = "ff2e2126ee2f0f97e21c57ce1967afde1b6f05a1"
_TRAIN = "train promise/kc2.arff promise/cm1.arff --config trees.yaml --out model"
_ANT = [f"jureczko/ant-1.{number}.csv" for number in (5, 6, 7)]
# The last command of each list writes the report. A command that has already run is skipped.
REPORTS = {
    "risk": ["score puma"],
    "training": [_TRAIN],
    "evaluation": [_TRAIN, "evaluate promise/pc1.arff --model model/model.fcm"],
    # PROMISE's copy of CM1 has its counts of lines in the wrong columns.
    "monitoring": [
        "train promise/kc2.arff promise/pc1.arff --config linear.yaml --out other",
        "monitor promise/cm1.arff --model other/model.fcm",
    ],
    "comparison": [
        _TRAIN,
        "train promise/kc2.arff promise/cm1.arff --config linear.yaml --out linear",
        "compare faultcast/1 faultcast/2",
    ],
    "timeline": [
        *(f"train {' '.join(_ANT[:count])} --config trees.yaml --name ant" for count in (1, 2, 3)),
        "promote ant --rollback --reason '1.7 was labelled too early'",
        "compare ant@champion",
    ],
    "study": ["study promise/kc2.arff promise/cm1.arff --config study.yaml"],
    "growth": ["growth configs/failures.csv --target-intensity 1/hour"],
    "architecture": ["architecture configs/architecture/shop.yaml --time 100"],
    "blocks": ["blocks configs/blocks/plant.yaml --time 1000"],
    "fault-tree": ["blocks configs/fault-trees/cooling.yaml"],
    "chain": ["chain configs/chains/updates.yaml --time 2000"],
}
_LEARNERS = (
    *("logistic_regression", "random_forest", "svm", "k_nearest_neighbours", "decision_tree"),
    *("adaboost", "gradient_boosting", "extra_trees", "anchored_trees", "lightgbm"),
    *("mlp", "rbf", "rnn", "lstm"),
)
# A few learners are enough to show a report, and take seconds.
_SETTINGS = {
    "trees.yaml": ("logistic_regression", "anchored_trees", "lightgbm"),
    "linear.yaml": ("logistic_regression", "decision_tree"),
    "study.yaml": ("decision_tree", "k_nearest_neighbours", "random_forest"),
}


def main(names: list[str]) -> None:
    if unknown := set(names) - {*REPORTS, "workbench"}:
        sys.exit(f"No such picture: {', '.join(sorted(unknown))}")
    PICTURES.mkdir(exist_ok=True)
    os.environ.pop("MLFLOW_TRACKING_URI", None)
    browser = os.environ.get("FAULTCAST_BROWSER") or shutil.which("chromium")
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = _inputs(Path(scratch))
        launched = playwright.chromium.launch(executable_path=browser, args=OFFLINE)
        page = launched.new_page(viewport=VIEWPORT, bypass_csp=True)
        page.set_default_timeout(300_000)
        reports: dict[str, Path] = {}
        for name in names or [*REPORTS, "workbench"]:
            print(name, flush=True)
            if name == "workbench":
                _workbench(page, folder)
                continue
            if name == "risk":
                subprocess.run(["git", "clone", "--quiet", _PUMA, folder / "puma"], check=True)
                reset = ["git", "reset", "--quiet", "--hard", _PUMA_COMMIT]
                subprocess.run(reset, cwd=folder / "puma", check=True)
            for command in REPORTS[name]:
                if command not in reports:
                    reports[command] = folder / f"{len(reports)}.html"
                    words = [*FAULTCAST, *shlex.split(command), "--report", reports[command]]
                    words = words[:-2] if command.startswith("promote") else words
                    subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            page.set_viewport_size(VIEWPORT | {"height": 1250} if name == "risk" else VIEWPORT)
            page.goto(reports[command].as_uri())
            if name == "risk":
                page.locator(".short-list .link").first.click()
                page.evaluate("scrollTo(0, 0)")
            if name == "timeline":
                heading = page.get_by_role("heading", name="The champions of ant")
                heading.evaluate("heading => heading.scrollIntoView()")
            _save(page, name)


def _inputs(folder: Path) -> Path:
    data = Path(os.environ.get("FAULTCAST_TEST_DATA", ROOT / "data" / "raw"))
    for name in ("promise", "jureczko"):
        (folder / name).symlink_to(data.resolve() / name)
    (folder / "configs").symlink_to(ROOT / "configs")
    for name, learners in _SETTINGS.items():
        settings = {
            "select": {"selectors": ["stepwise", "lightgbm", "pca"]},
            "learners": {key: {"enabled": key in learners} for key in _LEARNERS},
            "run": {"jobs": 1},
        }
        settings |= {"study": {"samples": 1}} if name == "study.yaml" else {}
        (folder / name).write_text(json.dumps(settings))
    return folder


def _workbench(page: Page, folder: Path) -> None:
    command = [*FAULTCAST, "serve", "--port", "0"]
    page.set_viewport_size(VIEWPORT)
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as server:
        try:
            page.goto(re.search(r"http://\S+", server.stderr.readline())[0] + "#blocks")
            page.locator("#results:not(.stale) section").first.wait_for()
            _save(page, "workbench")
        finally:
            server.terminate()


def _save(page: Page, name: str) -> None:
    page.wait_for_timeout(1500)  # Plotly lays its figures out after the page has loaded.
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(PICTURES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
