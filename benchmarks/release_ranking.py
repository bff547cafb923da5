"""Show how far today's counts move the starter model's ranking from that of the first release.

Usage: release_ranking.py TABLE=FOLDER ...

Each TABLE is what `faultcast measure FOLDER --format csv` printed at commit 7982ba9. Functions are
matched by path and line, and both sets of counts are scored by the same model.
"""

import sys
from pathlib import Path

import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.metrics.scan import scan
from faultcast.code.metrics.table import metrics_frame
from faultcast.scoring.models import starter_model
from harness import header, row

PLACE = ["path", "line"]


def main(pairs: list[str]) -> None:
    model = starter_model()
    header(
        "Repository",
        "Functions then",
        "Now",
        "Matched",
        "Same lines",
        "Same complexity",
        "Spearman",
    )
    for pair in pairs:
        table, _, folder = pair.partition("=")
        then, now = pd.read_csv(table), metrics_frame(scan(Path(folder), Scope()), "function")
        for frame in (then, now):
            scored = model.scored(frame.drop(columns="problem"), id="module").frame
            frame["probability"] = scored["probability"]
        old, new = (frame.drop_duplicates(PLACE, keep=False) for frame in (then, now))
        both = old.merge(new, on=PLACE, suffixes=("_then", ""))
        same = (
            f"{(both[name] == both[f'{name}_then']).mean():.0%}"
            for name in ("loc", "cyclomatic_complexity")
        )
        spearman = both["probability"].corr(both["probability_then"], method="spearman")
        row(Path(folder).name, f"{len(then):,}", f"{len(now):,}", f"{len(both):,}", *same, spearman)


if __name__ == "__main__":
    main(sys.argv[1:])
