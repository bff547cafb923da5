"""The held-out repositories by file, beside repowise, one year before their pinned commits.

Usage: repository_peer.py CLONES WORK
CLONES is as in `faultcast corpus --clones`. WORK keeps repowise's scores between runs.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.dates import YEAR
from faultcast.code.history.loading import history_settings
from faultcast.code.past_snapshots import Timeline
from faultcast.evaluation.measures import roc_auc
from faultcast.scoring.models import repository_model
from faultcast.training.corpus.clones import Clones
from faultcast.training.corpus.settings import read_corpus
from harness import header, row

CORPUS = read_corpus(Path(__file__).parents[1] / "configs" / "corpus.yaml")
OFFLINE = dict.fromkeys(("DO_NOT_TRACK", "REPOWISE_OFFLINE", "REPOWISE_SKIP_EDITOR_SETUP"), "1")
REPOWISE = ["repowise", "health", "--recompute", "--format", "json"]


def repowise_health(clone, commit, work):
    """Return each file's health at a commit. repowise dates its windows from that commit."""
    kept = work / f"{commit}.json"
    if not kept.exists():
        with TemporaryDirectory() as folder:
            subprocess.run(["git", "clone", "-qsn", clone, folder], check=True)
            subprocess.run(["git", "-C", folder, "checkout", "-q", commit], check=False)
            output = subprocess.check_output(REPOWISE, cwd=folder, env=os.environ | OFFLINE)
        work.mkdir(exist_ok=True)
        kept.write_bytes(output)
    return {file["file_path"]: file["score"] for file in json.loads(kept.read_text())["metrics"]}


def compared(pinned, clones, work):
    """Judge every ranking on the files that both tools score."""
    repository = Repository.at(Clones(clones).find(pinned))
    timeline = Timeline(repository, pinned.commit)
    end = timeline.times[-1] + 1
    settings = history_settings(repository, pinned.commit, FixRule(), Scope())
    (window,), _ = timeline.label(settings, [(end - YEAR, end)])
    files = window.snapshot.files.frame
    health = files["path"].map(repowise_health(repository.path, window.snapshot.commit, work))
    scores = [
        repository_model().predict(window.snapshot, "file")["probability"],
        -health,
        *(files[name] for name in ("loc", "recent_commits", "recent_earlier_fixes")),
    ]
    both = health.notna().to_numpy()
    is_fixed = (window.counts("file") > 0).astype(int)[both]
    areas = [roc_auc(is_fixed, score.to_numpy()[both]) for score in scores]
    row(pinned.name, f"{is_fixed.sum()} of {both.sum()}", int((~both).sum()), *areas)
    return areas


if __name__ == "__main__":
    names = ("faultcast", "repowise", "Size", "Recent changes", "Recent fixes")
    header("Repository", "Fixed files", "Not scored by repowise", *names)
    results = [compared(pinned, sys.argv[1], Path(sys.argv[2])) for pinned in CORPUS.held_out]
    row("Mean", "", "", *np.mean(results, axis=0))
