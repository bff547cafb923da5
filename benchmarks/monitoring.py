"""False alarms and caught damage of `monitor` on series of releases, beside Evidently.

Usage: monitoring.py FOLDER [--evidently PYTHON] [--projects NAME...]

FOLDER keeps the models between runs. PYTHON is an interpreter that has Evidently.
"""

import argparse
import json
import os
import subprocess
import zlib
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

import faultcast
from faultcast.evaluation.monitoring.checks import broken_in
from faultcast.scoring.inputs import read_inputs
from faultcast.tables.labelled import label_table
from faultcast.tables.projects import project_of, release_of
from harness import data, header, row
from monitoring_damage import FURTHER, MAIN, cases

# The thresholds were chosen on these, on NASA's tables and on mined ones.
CHOSEN_ON = ("ant", "ivy", "activemq")
REPEATS = 10
LEARNERS = ("logistic_regression", "lightgbm")
REAL = "Real"


def series() -> dict[str, list[Path]]:
    found = defaultdict(list)
    for path in [*data("jureczko/*.csv"), *data("other/activemq-*.csv")]:
        found[project_of(path.stem)].append(path)
    return {name: sorted(paths, key=lambda p: release_of(p.stem)) for name, paths in found.items()}


def trained(tables: list[Path], folder: Path) -> faultcast.Model:
    """Train two learners. No check of columns depends on which they are."""
    from faultcast.training.learners.registry import LEARNERS as EVERY

    if not (folder / "model.fcm").exists():
        settings = {
            "learners": {name: {"enabled": name in LEARNERS} for name in EVERY},
            "select": {"selectors": ["pca"]},
            "split": {"folds": 3},
            "evaluate": {"resamples": 100},
            "track": {"enabled": False},
            "run": {"jobs": 1},
        }
        faultcast.train(tables, folder, settings=settings)
    return faultcast.load_model(folder)


def metrics_of(path: Path) -> pd.DataFrame:
    """Return every metric of a table, whether or not a model reads it."""
    labelled = label_table(faultcast.read_table(path), faultcast.RoleOptions())
    return labelled.table.to_frame()[[*labelled.roles.predictors]]


def named_broken(frame: pd.DataFrame, model: faultcast.Model) -> set[str]:
    """Run the part of `monitor` that decides `broken`."""
    table = faultcast.read_table(frame)
    inputs = read_inputs(table, model.manifest, model.origin)
    return {one.column for one in broken_in(model, table, faultcast.RoleOptions(), inputs)}


def replay(earlier: list[Path], path: Path, folder: Path) -> tuple[list[dict], dict]:
    """Return a record of each case, and the real release's result."""
    model = trained(earlier, folder)
    table, real = metrics_of(path), faultcast.monitor(path, model)
    pd.concat([metrics_of(one) for one in earlier]).to_parquet(folder / "reference.parquet")
    random = np.random.default_rng(zlib.crc32(path.stem.encode()))
    records = []
    for kind, frame, columns in [(REAL, table, []), *cases(table, [*table], REPEATS, random)]:
        named = named_broken(frame, model)
        record = {"release": path.stem, "kind": kind, "columns": columns}
        record |= {"caught": bool(named & set(columns) or (named and not columns))}
        record |= {"only_those": named <= set(columns), "file": None}
        # Evidently takes seconds, so it gets the first case of each main kind.
        is_main = kind == REAL or (kind in MAIN and project_of(path.stem) not in CHOSEN_ON)
        if is_main and all(one["kind"] != kind for one in records):
            record["file"] = str(folder / f"case-{len(records)}.parquet")
            frame.to_parquet(record["file"])
        records.append(record)
    return records, real.to_dict()


def add_evidently(records: list[dict], python: str) -> None:
    asked = [one for one in records if one["file"]]
    script = Path(__file__).parent / "oracles" / "evidently_drift.py"
    printed = subprocess.run(
        [python, script, *(one["file"] for one in asked)],
        env=os.environ | {"DO_NOT_TRACK": "1"},
        check=True,
        stdout=subprocess.PIPE,
    ).stdout
    for one, line in zip(asked, printed.splitlines(), strict=True):
        found = json.loads(line)
        drifted = set(found["columns"])
        one["dataset"], one["failed"] = found["dataset"], found["failed"]
        one["column"] = bool(drifted & set(one["columns"]) if one["columns"] else drifted)
        one["drifted"] = len(drifted)


def show_releases(results: dict[str, dict], records: pd.DataFrame) -> None:
    header("Release", "Verdict", "Drift", "ROC-AUC", "Size", "Expected", "Defective", "Evidently")
    peer = records[records["kind"] == REAL].set_index("release")
    for name, result in results.items():
        found = result["performance"]
        drifted = peer.loc[name].get("drifted")
        row(
            name,
            result["verdict"] + (f" ({', '.join(found['lost'])})" if found["lost"] else ""),
            f"{result['drift']['value']:.0%}",
            found["roc_auc"],
            found["size_roc_auc"],
            f"{found['predicted_rate']:.0%}",
            f"{found['observed_rate']:.0%}",
            "" if drifted is None else f"{drifted:.0f}{', drift' * peer.loc[name, 'dataset']}",
        )


def show_damage(records: pd.DataFrame) -> None:
    held_out = ~records["release"].map(project_of).isin(CHOSEN_ON)

    def share(flags: pd.Series | None) -> str:
        known = pd.Series([]) if flags is None else flags.dropna().astype(bool)
        return f"{known.mean():.1%} of {len(known)}" if len(known) else ""

    header("Table", "Chosen on", "Held out", "No other", "Evidently: table", "Evidently: column")
    groups = {kind: [kind] for kind in (REAL, *MAIN)} | {"All of those": list(MAIN)}
    groups |= {kind: [kind] for kind in FURTHER} | {"All damage": [*MAIN, *FURTHER]}
    for name, kinds in groups.items():
        chosen = records["kind"].isin(kinds)
        rows = records[chosen & held_out]
        row(
            name,
            share(records["caught"][chosen & ~held_out]),
            share(rows["caught"]),
            share(rows["only_those"][rows["caught"]]),
            share(rows.get("dataset")),
            share(rows.get("column")),
        )
    if "failed" in records:
        print(f"\nEvidently raised an error, which counts as an alarm: {share(records['failed'])}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--evidently")
    parser.add_argument("--projects", nargs="+")
    arguments = parser.parse_args()
    records, results = [], {}
    for project, paths in series().items():
        for count, path in enumerate(paths[1:], 1):
            if project in (arguments.projects or [project]):
                found, results[path.stem] = replay(
                    paths[:count], path, arguments.folder / path.stem
                )
                records += found
    if arguments.evidently:
        add_evidently(records, arguments.evidently)
    frame = pd.DataFrame(records)
    frame.to_csv(arguments.folder / "cases.csv", index=False)
    show_releases(results, frame)
    show_damage(frame)


if __name__ == "__main__":
    main()
