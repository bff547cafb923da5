"""The change model against labels that rest on people's word, beside the lines that a change adds.

Usage: change_labels.py CLONES [development]

CLONES says where each repository is cloned, such as "clones/{owner}/{name}". It needs
hosseinkshvrz/apachejit too. The model learns from none of these repositories. Its inputs and its
share of size were chosen on the development part.
"""

import sys
from functools import cache
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.change_table import change_table
from faultcast.code.history.loading import history_settings, load_history
from faultcast.evaluation.measures import roc_auc
from faultcast.scoring.models import repository_model
from harness import header, row

COMMITS = {
    "DPDK/dpdk": "38f72e500b3b159eca3ba2f4ca0e46a26a7cb057",
    "apache/activemq": "d41658715bba77aaa56f46b4b2a0c0adc1107961",
    "apache/kafka": "b56b848682079052e98ecde9a15a8f6b8860c599",
    "apache/zeppelin": "7a472fe0fd63493e933d0549a808e21db38d68d8",
    "apache/zookeeper": "d784e4dc8e042bd622500f861163bb315fa856fe",
}
# Each repository, with the first and the last year of its changes. DPDK's trailers begin in 2015.
PARTS = {
    "development": [
        ("DPDK/dpdk", 2015, 2019),
        ("apache/activemq", 2003, 2019),
        ("apache/zookeeper", 2003, 2019),
    ],
    "test": [
        ("DPDK/dpdk", 2020, 2024),
        ("apache/kafka", 2003, 2019),
        ("apache/zeppelin", 2003, 2019),
    ],
}


def clone(name: str) -> Repository:
    owner, name = name.split("/")
    return Repository.at(Path(sys.argv[1].format(owner=owner, name=name)))


@cache
def apachejit(file: str, column: str = "commit_id") -> frozenset[str]:
    (content,) = clone("hosseinkshvrz/apachejit").contents([f"HEAD:data/{file}.csv"])
    return frozenset(pd.read_csv(BytesIO(content))[column])


def labelled(name: str) -> pd.DataFrame:
    """ApacheJIT's commits are those that passed its filters. Its links say which are faulty."""
    repository, head = clone(name), COMMITS[name]
    history = load_history(repository, head, history_settings(repository, head, FixRule(), Scope()))
    table = change_table(history)
    if name == "DPDK/dpdk":
        named = [number for change in history.changes for number in change.names]
        return table.assign(is_faulty=table.index.isin(named))
    linked = apachejit("keys_apachejava_ast")
    project = name.partition("/")[2].upper().replace("ACTIVEMQ", "AMQ")
    causes = linked & apachejit(f"commit_links_{project}", "bug_hash")
    table = table[table["commit"].isin(linked | apachejit("keys_clean_ast"))]
    return table.assign(is_faulty=table["commit"].isin(causes))


def report(name: str, first: int, last: int) -> None:
    table = labelled(name)
    table = table[pd.to_datetime(table["time"], unit="s").dt.year.between(first, last)]
    rated = table[table["lines_added"] > 0]
    is_faulty = rated["is_faulty"].to_numpy(dtype=int)
    ours, size = repository_model().change_probability(rated), rated["lines_added"].to_numpy()
    draws = np.random.default_rng(0).integers(len(rated), size=(200, len(rated)))
    leads = [roc_auc(is_faulty[at], ours[at]) - roc_auc(is_faulty[at], size[at]) for at in draws]
    areas, (low, high) = (
        [roc_auc(is_faulty, s) for s in (ours, size)],
        np.quantile(leads, [0.025, 0.975]),
    )
    row(
        f"{name}, {first} to {last}" if name == "DPDK/dpdk" else name,
        *(f"{len(rated):,}", f"{is_faulty.sum():,}", *areas),
        f"{areas[0] - areas[1]:+.3f} ({low:+.3f} to {high:+.3f})",
        f"{1 - is_faulty.sum() / table['is_faulty'].sum():.0%}",
    )


header(
    "Repository", "Changes", "Faulty", "faultcast", "Lines added", "Lead", "Faulty and not rated"
)
for part in PARTS[sys.argv[2] if len(sys.argv) > 2 else "test"]:
    report(*part)
