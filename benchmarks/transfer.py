"""ROC-AUC away from the training data, from `train` and then `score`.

Usage: transfer.py releases [TABLE...]   each release from the one before; default: Jureczko's
       transfer.py projects [TABLE...]   each project from the others; default: PROMISE's

The design was chosen on seed 0, so this runs seed 1.
"""

import sys
import time
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import faultcast
from faultcast.evaluation.measures import roc_auc
from faultcast.tables.projects import project_of, release_of
from faultcast.training.data.ingest import ingest
from faultcast.training.settings import DataSettings
from harness import data, header, row
from peers import PEERS, peer_scores

WITH_PREVIOUS = "With --previous"
SETTINGS = {"seed": 1, "split": {"protocols": []}, "track": {"enabled": False}}


def next_releases(tables: list[Path]) -> list[tuple[list[Path], Path]]:
    ordered = sorted(tables, key=lambda path: (project_of(path.stem), release_of(path.stem)))
    return [([a], b) for a, b in pairwise(ordered) if project_of(a.stem) == project_of(b.stem)]


def other_projects(tables: list[Path]) -> list[tuple[list[Path], Path]]:
    return [([other for other in tables if other != held], held) for held in tables]


def aucs(known: list[Path], unseen: Path, task: str) -> dict[str, float]:
    target = "same-project" if task == "releases" else "other-project"
    with TemporaryDirectory() as out:
        started = time.perf_counter()
        run = faultcast.train(known, out, settings=SETTINGS | {"stack": {"target": target}})
        seconds = time.perf_counter() - started
        model = faultcast.load_model(run.model)
    variants = {"faultcast": None} | ({WITH_PREVIOUS: known[-1]} if task == "releases" else {})
    dataset = ingest([*known, unseen], DataSettings())
    train, test = (np.flatnonzero((dataset.table == len(known)) == side) for side in (False, True))
    scores = {
        name: model.score(unseen, impute_missing=True, previous=previous)["probability"].to_numpy()[
            dataset.row[test] - 1
        ]
        for name, previous in variants.items()
    } | peer_scores(dataset, train, test, seconds)
    return {name: roc_auc(dataset.label[test], values) for name, values in scores.items()}


def main(task: str, *paths: str) -> None:
    split, default = {
        "releases": (next_releases, "jureczko/*.csv"),
        "projects": (other_projects, "promise/*.arff"),
    }[task]
    others = [*([WITH_PREVIOUS] if task == "releases" else []), *PEERS]
    header("Scored", "faultcast", *others)
    results = []
    for known, unseen in split([Path(path) for path in paths] or data(default)):
        results.append(aucs(known, unseen, task))
        row(unseen.stem, *results[-1].values())
    table = pd.DataFrame(results)
    row("Mean", *table.mean())
    over_size = table.sub(table["Size alone"], axis=0)
    worst = over_size.apply(lambda column: column.nsmallest(-(-len(table) // 4)).mean())
    row("Lead over size in the worst quarter", *worst)
    gaps = table.rsub(table["faultcast"], axis=0)[others]
    means = np.array(
        [gaps.sample(frac=1, replace=True, random_state=n).mean() for n in range(2000)]
    )
    low, high = np.quantile(means, [0.025, 0.975], axis=0)
    row(
        "Our lead",
        "",
        *(
            f"{m:+.4f} ({a:+.3f} to {b:+.3f})"
            for m, a, b in zip(gaps.mean(), low, high, strict=True)
        ),
    )
    row("Ahead on", "", *(f"{wins} of {len(gaps)}" for wins in (gaps > 0).sum()))


if __name__ == "__main__":
    main(*sys.argv[1:])
