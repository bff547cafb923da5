"""The result of a benchmark."""

from copy import deepcopy
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.training.benchmark import MEASURES
from faultcast.training.benchmark.fits import Failure
from faultcast.training.benchmark.methods import Method
from faultcast.training.benchmark.protocols import Design, Plan
from faultcast.training.benchmark.standings import factor_standings, standings
from faultcast.training.benchmark.wording import answer, cautions, failure_text
from faultcast.versions import versioned


@dataclass(frozen=True, eq=False)
class Benchmark:
    """What `benchmark` found.

    Attributes
    ----------
    answer : str
        Which learners have the top rank, and how often they are ahead of size.
    ranks : DataFrame
        For each learner, the best first: `scott_knott_rank`, `mean_rank` and `mean`.
    by_table : DataFrame
        The mean score of each learner (a row) on each table (a column).
    scores : DataFrame
        Every measure of every learner on every split, as in `scores.csv`.
    folder : Path
        Where the exports were written.
    run_id : str or None
        The run in MLflow, if it was tracked.
    """

    _content: dict[str, Any] = field(repr=False)
    scores: pd.DataFrame = field(repr=False)
    folder: Path
    run_id: str | None = None

    @property
    def answer(self) -> str:
        return self._content["answer"]

    @property
    def ranks(self) -> pd.DataFrame:
        return pd.DataFrame(self._content["ranks"]).drop(columns="minus_size").set_index("learner")

    @property
    def by_table(self) -> pd.DataFrame:
        return pd.DataFrame(self._content["by_table"], dtype=float).loc[self.ranks.index]

    def to_dict(self) -> dict[str, Any]:
        """Return the content of `benchmark.json`, which is also what `--json` prints."""
        return deepcopy(self._content)


def summarise(
    design: Design,
    plan: Plan,
    methods: list[Method],
    scores: pd.DataFrame,
    failures: list[Failure],
    measure: str,
) -> dict[str, Any]:
    """Put the chosen measure's standings at the top level, and the rest in `other_measures`."""
    by_measure = {name: standings(scores, name, design.overlap) for name in MEASURES}
    main, described = by_measure.pop(measure), [method.to_dict() for method in methods]
    if main is None:
        cause = tr("no table has a size column, which this measure needs. Name one with --size.")
        raise InputError(cause, kind="missing", place=measure)
    if len(main["ranks"]) == 1:
        raise InputError(
            tr(
                "Every learner failed on every table. {first}",
                first=failure_text(asdict(failures[0])),
            ),
            kind="insufficient_data",
        )
    content = {
        "measure": measure,
        **asdict(design),
        **main,
        "failures": [asdict(failure) for failure in failures],
        "left_out": [{"table": name, "cause": cause} for name, cause in plan.left_out.items()],
        "factors": factor_standings(scores, described, measure, design.overlap),
        "other_measures": {name: found for name, found in by_measure.items() if found},
        "tables": _tables(plan),
        "learners": described,
    }
    return versioned({"answer": str(answer(content)), "cautions": cautions(content)} | content)


def _tables(plan: Plan) -> list[dict[str, Any]]:
    tables = {}
    for split in plan.splits:
        data = split.pool.dataset
        for name in (name for name in split.tests if name not in tables):
            records = [record for record in data.tables if name in (record.name, record.source)]
            tables[name] = {
                "name": name,
                "project": records[0].project,
                "sha256": records[0].sha256,
                "label": records[0].label,
                "rows": sum(record.rows for record in records),
                "defective": sum(record.defective for record in records),
                "metrics": len(data.keys),
                "size": data.names[data.size],
                "size_is_stand_in": data.size_is_stand_in,
            }
    return list(tables.values())
