"""Replay the series of releases, retraining after each, with damaged retrainings before it.

Usage: retraining.py [TABLE...]. The default is Jureczko's releases and ActiveMQ's.

Each retraining is on all the releases so far, and on the newest alone. To save time, the stack has
three small learners and three selectors.
"""

import os
import sys
from collections import Counter
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import faultcast
from faultcast.tables import RoleOptions, read_table
from faultcast.tables.labelled import label_table
from faultcast.tables.projects import project_of, release_of
from faultcast.training.learners.registry import LEARNERS
from harness import data, header, row

MEMBERS = {
    "logistic_regression": {},
    "anchored_trees": {"n_estimators": 40},
    "lightgbm": {"n_estimators": 100, "learning_rate": 0.05},
}
SETTINGS = {
    "seed": 1,
    "select": {"selectors": ["stepwise", "lightgbm", "pca"]},
    "learners": {name: MEMBERS.get(name, {"enabled": False}) for name in LEARNERS},
    "split": {"folds": 3},
    "evaluate": {"resamples": 200},
    "run": {"jobs": 1},
}
DAMAGE = {
    "Inverted": lambda label: 1 - label,
    "Shuffled": np.random.default_rng(1).permutation,
    "Joined one row off": lambda label: np.roll(label, 1),
}


def plain(path, folder, name=None, damage=lambda label: label):
    """Copy a table with only its names, its metrics and a label of 0 or 1."""
    table = label_table(read_table(path), RoleOptions())
    columns = {"module": table.table.text(table.roles.module).to_numpy()}
    columns |= {metric: table.table.numbers(metric) for metric in table.roles.predictors}
    copy = Path(folder, name or path.name)
    copy.parent.mkdir(exist_ok=True)
    pd.DataFrame(columns | {"bugs": damage((table.faults > 0).astype(int))}).to_csv(
        copy, index=False
    )
    return copy


def replay(series, foreign, folder, is_cumulative, causes):
    """Yield each release's ROC-AUC under the rule's champion, the newest model, and size."""
    name = f"{project_of(series[0].stem)}-{is_cumulative}"
    settings, good, champion = SETTINGS | {"track": {"model_name": name}}, [], None
    for release, following in zip(series, [*series[1:], None], strict=True):
        earlier = good if is_cumulative else []
        damaged = {k: plain(release, folder / k, damage=f) for k, f in DAMAGE.items()}
        if foreign:  # Under this project's name, so that only its content gives it away.
            damaged["Another project"] = plain(foreign, folder / "foreign", release.name)
        for kind, table in damaged.items() if champion else ():
            run = faultcast.train([*earlier, table], folder / "out", settings=settings)
            causes[kind][run.promotion["cause"]] += 1
            if run.promotion["promoted"]:
                faultcast.promote(name, rollback=True)
        good = [*good, plain(release, folder / "good")]
        run = faultcast.train([*earlier, good[-1]], folder / "out", settings=settings)
        causes["Undamaged"][run.promotion["cause"]] += 1
        newest = faultcast.load_model(run.model)
        champion = newest if run.promotion["promoted"] else champion
        if following:
            table = plain(following, folder / "good")
            ours, theirs = (
                faultcast.evaluate(m, table).metrics["models"] for m in (champion or newest, newest)
            )
            # With no champion yet, a team has only size to go by.
            scores = (
                ours["model" if champion else "size_alone"],
                theirs["model"],
                ours["size_alone"],
            )
            yield following.stem, run.promotion["cause"], *(score["roc_auc"] for score in scores)


def main(paths):
    paths.sort(key=lambda path: (project_of(path.stem), release_of(path.stem)))
    projects = [list(series) for _, series in groupby(paths, lambda path: project_of(path.stem))]
    causes = {kind: Counter() for kind in ("Undamaged", *DAMAGE, "Another project")}
    with TemporaryDirectory() as scratch:
        os.environ["MLFLOW_TRACKING_URI"] = f"sqlite:///{scratch}/mlflow.db"
        for is_cumulative in (True, False):
            title = "All releases so far" if is_cumulative else "The newest release alone"
            header(title, "The last decision", "The champion", "The newest model", "Size")
            scores = []
            for series in projects:
                columns = read_table(series[0]).columns
                alike = [
                    s[-1]
                    for s in projects
                    if s is not series and read_table(s[-1]).columns == columns
                ]
                for result in replay(
                    series, next(iter(alike), None), Path(scratch), is_cumulative, causes
                ):
                    row(*result)
                    scores.append(result[2:])
            row("Mean", "", *(f"{mean:.4f}" for mean in np.mean(scores, axis=0)))
    header("Retraining", "Decisions")
    for kind, counts in causes.items():
        row(kind, ", ".join(f"{cause} {count}" for cause, count in counts.most_common()))


if __name__ == "__main__":
    main([*map(Path, sys.argv[1:])] or data("jureczko/*.csv") + data("other/activemq-*.csv"))
