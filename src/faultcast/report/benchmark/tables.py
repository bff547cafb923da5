"""A benchmark's tables and sentences, which every format shares."""

import math
from dataclasses import replace
from typing import Any

from faultcast.evaluation.ranks import ALPHA
from faultcast.evaluation.scorecard import SIZE_ALONE
from faultcast.messages import N_, tr, tr_context, tr_plural
from faultcast.report.common.table import NOTHING, TextTable, number, with_range, words
from faultcast.training.benchmark import EFFORT_MEASURES, LOWER_IS_BETTER

Result = dict[str, Any]
"""The content of benchmark.json."""

BEST = "*"
_PROTOCOLS = {
    "grouped": N_("{repeats} × {folds} folds"),
    "bootstrap": N_("out-of-sample bootstrap × {repeats}"),
    "next-release": N_("next release × {repeats}"),
    "leave-one-project-out": N_("other projects × {repeats}"),
}
_FACTORS = {
    "base_learner": N_("Learner"),
    "selector": N_("Selector"),
    "rebalance": N_("Rebalancing"),
}
_ORDINARY = ("roc_auc", "average_precision", "mcc", "f1", "brier")


def standings_of(result: Result, measure: str) -> dict[str, Any] | None:
    return result if measure == result["measure"] else result["other_measures"].get(measure)


def name_of(learner: str) -> str:
    """A learner keeps the name that --learner takes."""
    return tr_context("a row of a table", "size alone") if learner == SIZE_ALONE else learner


def design(result: Result) -> str:
    protocol = tr(_PROTOCOLS[result["protocol"]], repeats=result["repeats"], folds=result["folds"])
    return tr_plural(
        "{measure} on {count} table; {protocol}.",
        "{measure} on {count} tables; {protocol}.",
        len(result["by_table"]),
        measure=words(result["measure"]),
        protocol=protocol,
    )


def friedman(result: Result) -> str | None:
    if not (test := result["friedman"]):
        return None
    p = test["p_value"]
    figures = {
        "statistic": test["statistic"],
        "df": test["degrees_of_freedom"],
        "p": f"< {number(0.001)}" if p < 0.001 else f"= {number(p)}",
    }
    if p > ALPHA:
        return tr("Friedman χ²({df}) = {statistic:.1f}, p {p}: mean ranks may be equal.", **figures)
    return tr(
        "Friedman χ²({df}) = {statistic:.1f}, p {p}; critical difference {gap:.2f}.",
        gap=test["critical_difference"],
        **figures,
    )


def short_ranking(
    result: Result, rows: list[dict[str, Any]], factor: str = "base_learner"
) -> TextTable:
    """The ranks in 80 columns."""
    gaps = [row["minus_size"] or {} for row in rows]
    columns = {
        tr("Rank"): [str(row["scott_knott_rank"]) for row in rows],
        tr(_FACTORS[factor]): [name_of(row["learner"]) for row in rows],
        tr("Mean"): [_score(row["mean"], result["measure"]) for row in rows],
        tr("Minus size"): [_gap(gap, result["measure"]) for gap in gaps],
        tr("Ahead"): [number(gap.get("tables_ahead"), "d") for gap in gaps],
        tr("Mean rank"): [number(row["mean_rank"], ".1f") for row in rows],
    }
    return TextTable.of_columns(columns, "", (1,))


def ranking(rows: list[dict[str, Any]], measure: str, heading: str = N_("Learner")) -> TextTable:
    gaps, form = [row["minus_size"] or {} for row in rows], f"+{_form(measure)}"
    return TextTable(
        [
            *(tr("Rank"), tr(heading), words(measure), tr("Minus size"), tr("Ahead")),
            *(tr("Mean rank"), tr("Cohen's d"), tr("Cliff's δ")),
        ],
        [
            [
                str(row["scott_knott_rank"]),
                name_of(row["learner"]),
                _score(row["mean"], measure),
                with_range(gap.get("value"), gap.get("interval"), form),
                number(gap.get("tables_ahead"), "d"),
                number(row["mean_rank"], ".2f"),
                number(gap.get("cohens_d"), "+.2f"),
                number(gap.get("cliffs_delta"), "+.2f"),
            ]
            for row, gap in zip(rows, gaps, strict=True)
        ],
        tr(
            "Scott-Knott ESD ranks; the data does not separate those that share one. The mean "
            "difference from size alone has its 95% interval. Ahead counts the tables on which "
            "size was beaten. A positive effect size is better than size."
        ),
        (1,),
        tuple(at for at, row in enumerate(rows) if row["scott_knott_rank"] == 1),
    )


def effect_sizes(result: Result) -> TextTable:
    """The columns of `ranking` that `short_ranking` has no room for."""
    whole = ranking(result["ranks"], result["measure"])
    header, *rows = ([row[1], *row[-2:]] for row in (whole.header, *whole.rows))
    return TextTable(header, rows, tr("A positive effect size is better than size."))


def factor_rankings(result: Result) -> list[TextTable]:
    return [
        replace(
            ranking(rows, result["measure"], _FACTORS[factor]),
            caption=tr("Each choice is averaged over the choices of the other factors."),
        )
        for factor, rows in result["factors"].items()
    ]


def measures_table(result: Result, *, effort: bool) -> TextTable | None:
    """Each learner's mean and rank by several measures."""
    ranks = {
        measure: {row["learner"]: row for row in standings["ranks"]}
        for measure in (EFFORT_MEASURES if effort else _ORDINARY)
        if (standings := standings_of(result, measure))
    }
    if not ranks:
        return None
    learners = [row["learner"] for row in result["ranks"]]
    columns = {tr("Learner"): list(map(name_of, learners))} | {
        words(measure): [
            f"{_score(rows[n]['mean'], measure)} ({rows[n]['scott_knott_rank']})"
            if n in rows
            else NOTHING
            for n in learners
        ]
        for measure, rows in ranks.items()
    }
    caption = tr("Means, with their Scott-Knott ESD ranks. MCC and F1 cut at a probability of 0.5.")
    if effort:
        caption = tr(
            "Means, with their Scott-Knott ESD ranks. Modules are read by falling probability per "
            "line; size alone reads the smallest first."
        )
    return TextTable.of_columns(columns, caption)


def by_table(result: Result, measure: str, width: int) -> list[TextTable]:
    """Learners by data sets, in blocks of at most `width` tables. A star marks each best score."""
    standings = standings_of(result, measure)
    if standings is None:
        return []
    learners = [row["learner"] for row in standings["ranks"]]
    choose, columns = min if measure in LOWER_IS_BETTER else max, []
    for table, scores in standings["by_table"].items():
        best = _score(choose(s for s in scores.values() if s is not None), measure)
        cells = [
            tr("failed") if scores[n] is None else _score(scores[n], measure) for n in learners
        ]
        columns.append([table, *(BEST * (cell == best) + cell for cell in cells)])
    blocks = math.ceil(len(columns) / width)
    step, names = math.ceil(len(columns) / blocks), [words(measure), *map(name_of, learners)]
    grids = [
        list(zip(names, *columns[at : at + step], strict=True))
        for at in range(0, len(columns), step)
    ]
    caption = tr(
        "{measure} by table: the mean over its splits. * marks the best.", measure=names[0]
    )
    return [TextTable(grid[0], grid[1:], caption) for grid in grids]


def data_table(result: Result) -> TextTable:
    tables = result["tables"]
    columns = {
        tr("Table"): [table["name"] for table in tables],
        tr("Modules"): [number(table["rows"], ",d") for table in tables],
        tr("Defective"): [number(table["defective"], ",d") for table in tables],
        tr("Metrics"): [number(table["metrics"], ",d") for table in tables],
        tr("Label"): [table["label"] for table in tables],
        tr("Size"): [table["size"] for table in tables],
    }
    return TextTable.of_columns(columns, tr("The tested tables."), (0, 4, 5))


def _form(measure: str) -> str:
    return ".1f" if measure == "clean_before_first" else ".3f"


def _score(value: float, measure: str) -> str:
    return number(value, _form(measure))


def _gap(gap: dict[str, Any], measure: str) -> str:
    text = number(gap.get("value"), f"+{_form(measure)}")
    if interval := gap.get("interval"):
        return f"{text} ± {_score((interval[1] - interval[0]) / 2, measure)}"
    return text
