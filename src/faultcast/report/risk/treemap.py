"""The data of the treemap of risk, which static/treemap.js draws in a report or the workbench.

A unit is a scored function, file or row of a table. Each column of `units` has a value for each
unit. Paths, reasons and commits are stored once, and the units refer to them by position.
"""

from collections.abc import Hashable, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from jinja2.utils import htmlsafe_json_dumps

from faultcast.code.files.paths import language_of
from faultcast.messages import tr
from faultcast.report.common.page import Html
from faultcast.report.risk.short_list import facts_of, name_of, percent
from faultcast.scoring.overview.authors import QUIET
from faultcast.scoring.overview.scores import ACCEPTED, Overview
from faultcast.scoring.predictions import PRIORITY, Predictions
from faultcast.tables.provenance import WINDOW_DAYS

Value = TypeVar("Value", bound=Hashable)

MAX_MODULES = 100_000
_MAX_FIXES = 30
_IN_A_REASON = (
    *("reasons", "coverage", "new", "previous_probability", QUIET, "review", ACCEPTED, "flags"),
)


def treemap_data(scored: Predictions, listed: Sequence[int]) -> dict[str, Any] | None:
    """Return `None` if there are no sizes to draw. The rows in `listed` are numbered.

    An entry of the short list that is no row of `scored` is listed as -1.
    """
    frame = scored.explained().frame
    is_code = "path" in frame
    if "size" not in frame or not (frame["size"] > 0).any():
        return None
    if not is_code and len(frame) > MAX_MODULES:
        return None
    ranked = scored.riskiest(len(frame)).frame.index
    ranks = pd.Series(np.arange(1, len(ranked) + 1), ranked).reindex(frame.index, fill_value=0)
    paths: dict[str, int] = {}
    texts: dict[str, int] = {}
    places, names = (frame["path"], _names(frame)) if is_code else _split(frame["module"])
    units = {
        "path": [_position(paths, path) for path in places.tolist()],
        "lines": frame["size"].clip(lower=0).fillna(0).tolist(),
        "risk": relative_risk(frame).round(2).tolist(),
        "rank": ranks.tolist(),
        "chance": [_position(texts, percent(chance)) for chance in frame["probability"].tolist()],
        "reason": [_position(texts, reason) for reason in _reasons(frame)],
    }
    if is_code:
        units |= {"name": names, "line": frame["line"].tolist()}
    else:
        units["module"] = frame["module"].astype("str").tolist()
        units |= {"name": names} if any(names) else {}
    sites: dict[str, int] = {}
    commits: dict[tuple[str, ...], int] = {}
    if scored.past_fixes:
        fixes = [scored.past_fixes(row) for row in frame.index.tolist()]
        units["fix_count"] = [*map(len, fixes)]
        units["fixes"] = [
            [
                _position(commits, (fix.commit, fix.date, fix.subject))
                for fix in of_unit[:_MAX_FIXES]
            ]
            for of_unit in fixes
        ]
        units["site"] = [
            site
            for origin, own in Overview.of(scored).parts()
            for site in [_position(sites, origin.commit_pages() or "")] * len(own)
        ]
    tables = {"paths": [*paths], "texts": [*texts], "commits": [*commits], "sites": [*sites]}
    marked = frame.index.get_indexer(listed).tolist()
    return {"units": units, **tables, "listed": marked, "words": _words(frame)}


def relative_risk(frame: pd.DataFrame) -> np.ndarray:
    """Return each unit's risk for its size, as a multiple of that of the average line."""
    size = frame["size"].clip(lower=0).fillna(0).to_numpy(dtype=float)
    if PRIORITY in frame:
        risk = frame[PRIORITY].to_numpy(dtype=float)
    else:  # As in a budget, a unit costs some lines to open, or one-liners would stand out.
        risk = frame["expected_faults"].to_numpy(dtype=float) / (size + (np.median(size) or 1))
    return risk / (np.average(risk, weights=size) or 1)


def embedded(data: dict[str, Any]) -> Html:
    """Return the treemap with its style and script. It links to the last table above it."""
    style, script = (
        files("faultcast.report").joinpath("static", name).read_text("utf-8")
        for name in ("treemap.css", "treemap.js")
    )
    content = htmlsafe_json_dumps(data, separators=(",", ":"), allow_nan=False)
    return Html(
        f"<style>{style}</style>"
        f'<script type="application/json" id="treemap">{content}</script>'
        f'<script type="module">{script}'
        'const data = document.querySelector("#treemap");'
        "const isAbove = (node) => node.compareDocumentPosition(data) & 4;"
        'const list = [...document.querySelectorAll("table")].findLast(isAbove);'
        "data.after(treemap(JSON.parse(data.textContent), list));"
        "</script>"
    )


def _position(table: dict[Value, int], value: Value) -> int:
    return table.setdefault(value, len(table))


def _names(frame: pd.DataFrame) -> list[str]:
    pairs = zip(frame["module"].tolist(), frame["path"].tolist(), strict=True)
    return [name_of({"module": module, "path": path}) for module, path in pairs]


def _reasons(frame: pd.DataFrame) -> list[str]:
    """Many rows have the same facts, which are put into words once."""
    names = [name for name in _IN_A_REASON if name in frame]
    # Of these columns it only matters whether they are there.
    present = dict.fromkeys(name for name in ("path", "change", PRIORITY) if name in frame)

    @cache
    def reason(*facts: Any) -> str:
        return _reason(present | dict(zip(names, facts, strict=True)))

    return [*map(reason, *(frame[name].tolist() for name in names))]


def _reason(row: dict[str, Any]) -> str:
    facts = [facts_of(row) if "path" in row else row["reasons"]]
    if "review" in row:
        facts.append(tr("Within the budget.") if row["review"] else tr("Outside the budget."))
    if row.get(ACCEPTED):
        facts.append(tr("Accepted: {reason}", reason=row[ACCEPTED]))
    if row.get("flags"):
        facts.append(tr("Flags: {flags}.", flags=row["flags"]))
    return "\n".join(filter(None, facts))


def _split(modules: pd.Series) -> tuple[pd.Series, list[str]]:
    """Return a table's paths and functions. `measure` joins them, and a row may have no name."""
    texts = modules.astype("str")
    if texts.str.isdecimal().all():
        return texts.map(lambda number: tr("Row {number}", number=number)), []
    files, _, functions = (column for _, column in texts.str.partition("::").items())
    is_function = files.map(language_of).notna()
    return _as_paths(files.where(is_function, texts)), functions.where(is_function, "").tolist()


def _as_paths(names: pd.Series) -> pd.Series:
    """A table's modules are files, or classes in packages, or just names."""
    names = names.astype("str")
    is_class = ~names.str.contains(r"[/\\ ]") & ~names.map(language_of).notna()
    paths = names.mask(is_class, names.str.replace(r"\.(?=\D)", "/", regex=True))
    return paths.str.replace(r"[/\\]+", "/", regex=True).str.strip("/").replace("", "?")


def _words(frame: pd.DataFrame) -> dict[str, Any]:
    """The script fills in the fields that remain in braces."""
    has_window = WINDOW_DAYS in frame
    return {
        "title": tr("Where the risk is"),
        "hint": tr("Area is lines of code, and the numbers mark the list above. Click to zoom in."),
        "colour": (
            tr("Untested risk for the size:") if "coverage" in frame else tr("Risk for the size:")
        ),
        # static/treemap.js has the limits between these.
        "levels": [
            tr("Under half the average"),
            tr("Below average"),
            tr("Above average"),
            tr("High: over 1.5 times"),
            tr("Very high: over 3 times"),
        ],
        "all": tr("All that changed") if "change" in frame else tr("All"),
        "back": tr("Zoom out"),
        "smaller": tr("{count} smaller"),
        "lines": tr("Lines of code: {count}"),
        "risk": tr("{times} × the average"),
        "rank": tr("Rank {rank} of {count}"),
        "chance": (
            tr("chance of a bug fix within {days} days", days=int(frame[WINDOW_DAYS].iloc[0]))
            if has_window
            else tr("chance of a defect")
        ),
        "first": tr("First in the ranking here"),
        "fixes": tr("Past fixes: {count}"),
        "no_fixes": tr("No past fixes."),
        "older": tr("Older fixes, not shown: {count}"),
    }
