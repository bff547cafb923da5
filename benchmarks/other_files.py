"""Files that have no grammar, on five applications that were set aside before the design.

Usage: other_files.py CLONES

CLONES says where each repository is cloned, such as "clones/{owner}/{name}".
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.change_table import labelled_changes
from faultcast.code.history.dates import YEAR
from faultcast.code.history.loading import history_settings
from faultcast.code.past_snapshots import LabelledSnapshot, Timeline
from faultcast.evaluation.backtest import MODEL, YEARS_OF_CHANGES, change_rankings, rankings
from faultcast.evaluation.measures import roc_auc
from faultcast.scoring.models import repository_model
from harness import header, row

COMMITS = {
    "BookStackApp/BookStack": "6f1c54d018f7d55301eb4c31055b04769f5924d7",
    "lobsters/lobsters": "57268d762e1c2c95b7a8e64ee8deb259cddd8cc0",
    "miniflux/v2": "106cdd09e1557222303f3ed1376e1dadf0638621",
    "simonw/datasette": "481df7ff6d78a8ccf919984d27f27201b081bd53",
    "teslamate-org/teslamate": "8a692e29346d19cf5786fd1c8682f1628a4a60e0",
}
WAYS = (MODEL, "size", "recent_changes")


def figures(*windows: LabelledSnapshot) -> list[float]:
    """Rank the windows' files as one list. Give its counts, then each way's ROC-AUC and find."""
    metrics = pd.concat([w.snapshot.files.frame for w in windows], ignore_index=True)
    predicted = pd.concat([repository_model().predict(w.snapshot, "file") for w in windows])
    is_fixed = np.concatenate([w.counts("file") > 0 for w in windows]).astype(int)
    shares = np.concatenate([w.counts("file", split=True) for w in windows])
    ranked = rankings(metrics, predicted, "file")
    judged = [
        (roc_auc(is_fixed, ranked[way][0]), shares[ranked[way][1]].sum() / shares.sum())
        if is_fixed.any()
        else (np.nan, np.nan)
        for way in WAYS
    ]
    return [len(metrics), is_fixed.sum(), predicted["probability"].sum(), *np.ravel(judged)]


def table(title: str, results: dict[str, np.ndarray]) -> None:
    header(title, "Files", "Fixed", "Predicted", "faultcast", "Size", "Recent changes")
    for name, cells in (results | {"**Mean**": np.mean([*results.values()], axis=0)}).items():
        pairs = (f"{auc:.3f} / {found:.3f}" for auc, found in cells[3:].reshape(-1, 2))
        row(name, *(f"{count:.0f}" for count in cells[:3]), *pairs)


if __name__ == "__main__":
    tables: dict[str, dict[str, np.ndarray]] = {"No grammar": {}, "Source code": {}, "Both": {}}
    changes = {}
    for repository, head in COMMITS.items():
        owner, name = repository.split("/")
        clone = Repository.at(Path(sys.argv[1].format(owner=owner, name=name)))
        timeline = Timeline(clone, head)
        end = timeline.times[-1] + 1
        years = [(end - back * YEAR, end - (back - 1) * YEAR) for back in (3, 2, 1)]
        code, history = timeline.label(history_settings(clone, head, FixRule(), Scope()), years)
        others, history = timeline.label(history.settings_for_other_files, years)
        for results, sets in zip(tables.values(), ([others], [code], [code, others]), strict=True):
            results[repository] = np.nanmean([*map(figures, *sets)], axis=0)
        changes[repository] = labelled_changes(history, YEARS_OF_CHANGES)
    for title, results in tables.items():
        table(title, results)
    header(
        "Changes to such files", "Changes", "Later fixed", "Predicted", "faultcast", "Lines added"
    )
    for repository, rows in changes.items():
        judged = change_rankings(repository_model(), rows) or {}
        predicted = round(repository_model().change_probability(rows).sum())
        scores = [judged[way]["roc_auc"] if judged else "" for way in (MODEL, "lines_added")]
        row(repository, len(rows), rows["is_blamed"].sum(), predicted, *scores)
