"""The fast lane and the tests to run, on ten repositories that were set aside before either.

Usage: review_advice.py CLONES

CLONES says where each repository is cloned, such as "clones/{owner}/{name}". Each must have its
commit below as HEAD.
"""

import sys
from pathlib import Path

import numpy as np

import faultcast
from faultcast.code.git.repository import Repository
from harness import header, row

COMMITS = {
    "BookStackApp/BookStack": "6f1c54d018f7d55301eb4c31055b04769f5924d7",
    "fluentassertions/fluentassertions": "a1941438af00881a50742a2c5169db4731d22f7f",
    "jdbi/jdbi": "5dff7084d112dd6e5bdccbf8fe501e644f7a56d0",
    "knex/knex": "e25d54bcb707714a17f5a5744eba5c4246bb4d1d",
    "lobsters/lobsters": "57268d762e1c2c95b7a8e64ee8deb259cddd8cc0",
    "miniflux/v2": "106cdd09e1557222303f3ed1376e1dadf0638621",
    "nats-io/nats.go": "850f889cf3d63bfd1a549ab9af59f0145146fb41",
    "react-hook-form/react-hook-form": "d29f3ee09cc24aa29da6127e7657106fb06c76f5",
    "simonw/datasette": "481df7ff6d78a8ccf919984d27f27201b081bd53",
    "urllib3/urllib3": "6a8536b6e1b0cbe69ae801337c599951e527ae29",
}


def figures_of(repository: str) -> dict:
    owner, name = repository.split("/")
    path = Path(sys.argv[1].format(owner=owner, name=name))
    if Repository.at(path).commit() != COMMITS[repository]:
        sys.exit(f"Check out {COMMITS[repository]} in {path}.")
    return faultcast.backtest(path, level="file").to_dict()


def table(columns: dict[str, tuple[str, ...]]) -> None:
    """Print the figure under each path of keys. A repository with too few changes has none."""
    header("Repository", *columns)
    rows = []
    for name, figures in results.items():
        rows.append([figure(figures, keys) for keys in columns.values()])
        row(name, *("" if value is None else value for value in rows[-1]))
    row("**Mean**", *np.nanmean(np.array(rows, dtype=float), axis=0))


def figure(figures: dict, keys: tuple[str, ...]) -> float | None:
    for key in keys:
        figures = figures and figures[key]
    return figures


results = {name: figures_of(name) for name in COMMITS}
table(
    {
        "Changes": ("tests", "count"),
        "faultcast": ("tests", "model"),
        "Names alone": ("tests", "names"),
    }
)
table(
    {
        "Changes": ("changes", "count"),
        "Later fixed": ("changes", "blamed"),
        "In the fast lane": ("changes", "lanes", "fast", "share"),
        "Of the later fixed": ("changes", "lanes", "fast", "share_of_blamed"),
        "The same, by size": ("changes", "lanes", "smallest", "share_of_blamed"),
        "ROC-AUC": ("changes", "rankings", "model", "roc_auc"),
        "Lines added": ("changes", "rankings", "lines_added", "roc_auc"),
    }
)
