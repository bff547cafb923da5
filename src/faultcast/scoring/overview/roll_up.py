"""Sum the scores of source code by folder, owner or repository."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.scoring.model import DECIMALS
from faultcast.scoring.overview.authors import QUIET
from faultcast.scoring.overview.findings import TINY_CHANCE
from faultcast.scoring.overview.folders import TOP, folder_finder
from faultcast.scoring.overview.scores import Overview
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.untested import covered_shares

By = Literal["folder", "owner", "repository"]

NO_OWNER = "(no owner)"
_RISKY_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class RollUp:
    """A row for each group, with the most `risk` first. Each sum adds up to its `total`.

    risk: the column that measures it, which is `expected_fixes` where the model gives those.
    quiet: the rows of the scores that are `risky_and_quiet`.
    is_shared: whether any row is shared among several owners.
    """

    by: By
    frame: pd.DataFrame
    total: dict[str, float]
    risk: str
    quiet: list[int]
    is_shared: bool


def roll_up(scored: Overview, by: By, depth: int | None = None) -> RollUp:
    """Code with several owners is shared evenly among them, so that nothing counts twice."""
    frame = scored.frame
    risk = "expected_fixes" if "expected_fixes" in frame else "expected_faults"
    ranked, quiet = scored.riskiest(len(frame)).frame.index, risky_and_quiet(scored)
    amounts = frame.filter(["size", "expected_fixes", "expected_faults", "review"])
    amounts.insert(0, "modules", 1)
    if "coverage" in frame:
        covered = frame["coverage"].astype(float)
        amounts["untested_risk"] = frame[risk] * (1 - covered_shares(frame["path"], covered))
    if QUIET in frame:
        amounts["quiet_risk"] = frame[risk] * frame[QUIET]
        amounts["quiet_modules"] = frame.index.isin(quiet).astype(int)
    names = _groups(scored, by, depth).explode()
    sharers = names.groupby(level=0).transform("size").to_numpy()
    is_shared, rows = bool((sharers > 1).any()), amounts.loc[names.index]
    sums = (rows.div(sharers, axis=0) if is_shared else rows).groupby(names.to_numpy()).sum()
    average = frame[risk].sum() / (frame["size"].sum() or 1)
    sums["relative_risk"] = sums[risk] / sums["size"].replace(0, np.inf) / (average or 1)
    first = names.loc[ranked].drop_duplicates()
    sums["first_module"] = pd.Series(frame.loc[first.index, "module"].to_numpy(), first.to_numpy())
    sums = sums.fillna({"first_module": ""}).sort_values(risk, ascending=False, kind="stable")
    total = {str(name): round(column.sum().item(), DECIMALS) for name, column in amounts.items()}
    table = sums.round(DECIMALS).rename_axis(by).reset_index()
    return RollUp(by, table, total, risk, quiet, is_shared)


def risky_and_quiet(scored: Predictions) -> list[int]:
    """Return, best first, the risky rows whose authors have all gone quiet."""
    if QUIET not in scored.frame:
        return []
    ranked = scored.riskiest(len(scored.frame)).frame
    is_first = ranked["size"].cumsum() - ranked["size"] < _RISKY_SHARE * scored.frame["size"].sum()
    is_risky = (ranked["predicted"] == 1) | (is_first & (ranked["probability"] >= TINY_CHANCE))
    return ranked.index[is_risky & (ranked[QUIET] == 1)].tolist()


def _groups(scored: Overview, by: By, depth: int | None) -> pd.Series:
    """Return each row's list of groups."""
    groups: dict[int, list[str]] = {}
    owners = [origin.owners() if by == "owner" else None for origin in scored.origins]
    if by == "owner" and not any(owners):
        message = tr(
            "There is no CODEOWNERS file at the top of the repository, or in .github, .gitlab or "
            "docs. Add one, or sum by folder."
        )
        raise InputError(message, kind="missing")
    # Both hosts ignore the case of a name.
    spellings: dict[str, str] = {}
    for (origin, rows), owners_of in zip(scored.parts(), owners, strict=True):
        paths = rows["path"].str.removeprefix(origin.folder)
        lines = rows["size"].groupby(paths, sort=False).sum()
        folder_of = folder_finder(lines.index.tolist(), lines.tolist(), depth)
        found: dict[str, list[str]] = {}
        for path in lines.index.tolist():
            if by == "owner":
                names = owners_of(path) if owners_of else []
                known = {spellings.setdefault(name.casefold(), name): None for name in names}
                found[path] = [*known] or [NO_OWNER]
            elif by == "folder":
                folder = origin.folder + folder_of(path)
                found[path] = [folder.removesuffix(f"/{TOP}")]
            else:
                found[path] = [origin.name or TOP]
        groups |= dict(
            zip(rows.index.tolist(), map(found.__getitem__, paths.tolist()), strict=True)
        )
    return pd.Series(groups, dtype=object)
