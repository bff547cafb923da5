"""Choose what the first screen lists."""

from posixpath import dirname

import pandas as pd

from faultcast.scoring.predictions import Predictions

CANDIDATES = 24
TINY_CHANCE = 0.1
# A folder with more of the lines than this is the project itself, and no finding.
_LARGEST_SHARE = 0.6


def findings(scored: Predictions) -> list[list[int]]:
    """Group the first rows of the ranking by folder. Groups and their rows keep its order."""
    frame = scored.frame
    files, paths = frame["path"].factorize()
    folders = pd.Series(pd.Series([*map(dirname, paths.tolist())]).array.take(files), frame.index)
    lines = frame["size"].groupby(folders).sum()
    groups: dict[str | int, list[int]] = {}
    for row in scored.riskiest(CANDIDATES).frame.index.tolist():
        is_most = lines[folders[row]] > _LARGEST_SHARE * lines.sum()
        groups.setdefault(row if is_most else folders[row], []).append(row)
    return [*groups.values()]
