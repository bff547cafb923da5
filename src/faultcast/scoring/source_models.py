"""Score source code with a model of tables: the starter, or one that a team has trained."""

from dataclasses import replace

import numpy as np
import pandas as pd

from faultcast.code.metrics.table import Level
from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.scoring.model import DECIMALS, Model
from faultcast.scoring.predictions import Predictions
from faultcast.tables.metrics import MetricColumns
from faultcast.tables.reader import read_table

_FUNCTIONS_NAMED = 3
_NUMBERS = ["line", "size", "probability", "expected_faults", "predicted"]
_COLUMNS = ["module", "path", *_NUMBERS, "flags", "end_line"]


def no_predictions() -> Predictions:
    nothing = pd.DataFrame(columns=_COLUMNS).astype(dict.fromkeys(_NUMBERS, float))
    return Predictions(nothing, [], lambda _: [])


def score_metrics(model: Model, metrics: pd.DataFrame, level: Level) -> Predictions:
    """`metrics` has the rows of the model's own level, which for `level` may be summed by file."""
    if metrics.empty:
        return no_predictions()
    table = read_table(metrics.drop(columns="problem"))
    columns = MetricColumns(table, set(table.columns))
    if unknown := [m.name for m in model.manifest.metrics if not columns.has(m.key)]:
        message = tr(
            "it needs {metrics}, which `faultcast measure` does not give. Score a table that has "
            "them, or train on what `faultcast mine` writes.",
            metrics=listed(map(quoted, unknown)),
        )
        raise InputError(message, kind="missing", place=model.origin)
    scored = model.scored(table, id="module", is_export=False)
    flags = (metrics["problem"] + "; " + scored.frame["flags"]).str.strip("; ")
    places = {name: metrics[name] for name in ("path", "line", "end_line")}
    frame = scored.frame.assign(**places, size=metrics["loc"], flags=flags)
    by_unit = replace(scored, frame=frame[_COLUMNS])
    return by_unit if level == model.manifest.level else _by_file(by_unit.frame, metrics)


def _by_file(functions: pd.DataFrame, metrics: pd.DataFrame) -> Predictions:
    """A file has a defect if any of its functions has, these taken as independent."""
    files = functions.assign(
        clean=np.log1p(-functions["probability"].clip(upper=1 - 10**-DECIMALS)),
        problem=metrics["problem"],
    ).groupby("path", sort=False)
    frame = pd.DataFrame(
        {
            "module": files["path"].first(),
            "path": files["path"].first(),
            "line": 1,
            "size": files["size"].sum(),
            # Not rounded, since large files would then tie at 1.
            "probability": -np.expm1(files["clean"].sum()),
            "expected_faults": files["expected_faults"].sum().round(DECIMALS),
            "predicted": files["predicted"].max(),
            "flags": files["problem"].first(),
            "end_line": files["end_line"].max(),
        }
    ).reset_index(drop=True)

    def reasons(rows: np.ndarray) -> list[str]:
        texts: list[str] = []
        for path in frame["path"].iloc[rows]:
            top = files.get_group(path).nlargest(_FUNCTIONS_NAMED, "probability")
            names = top["module"].str.removeprefix(f"{path}::")
            named = (f"{n} ({p:.2f})" for n, p in zip(names, top["probability"], strict=True))
            texts.append(tr("riskiest: {functions}", functions=", ".join(named)))
        return texts

    return Predictions(frame, [], reasons)
