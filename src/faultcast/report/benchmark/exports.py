"""The files that a benchmark leaves in its folder."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from faultcast.messages import printable, tr
from faultcast.report.benchmark import tables
from faultcast.report.benchmark.drawings import Drawing, drawings
from faultcast.report.benchmark.latex import latex
from faultcast.report.benchmark.svg import svg
from faultcast.report.benchmark.tables import Result
from faultcast.report.common.table import TextTable
from faultcast.tables.writing import write_csv, write_json, write_text
from faultcast.training.benchmark import RESULT

FILES = (
    *("scores.csv", "by-table.csv", "ranks.csv", "benchmark.md", "benchmark.tex"),
    *("ranks.svg", "critical-difference.svg", RESULT),
)
_TABLES_ACROSS = 8
_KEYS = ["measure", "learner"]


def write_exports(folder: Path, result: Result, scores: pd.DataFrame) -> None:
    figures = drawings(result)
    measures = {result["measure"]: result} | result["other_measures"]
    by_table, ranks = [], []
    for measure, standings in measures.items():
        frame = pd.DataFrame(standings["by_table"], dtype=float)
        by_table.append(frame.set_index([[measure] * len(frame), frame.index]))
        ranks += [{"measure": measure} | _flat(row) for row in standings["ranks"]]
    wide = pd.concat(by_table).rename(columns=lambda n: f"{n} " if n in _KEYS else n)
    blocks = _blocks(result, figures)
    write_csv(folder / "scores.csv", scores)
    write_csv(folder / "by-table.csv", wide.reset_index(names=_KEYS))
    write_csv(folder / "ranks.csv", pd.DataFrame(ranks).astype({"tables_ahead": "Int64"}))
    write_text(folder / "benchmark.md", _markdown(blocks, figures))
    write_text(folder / "benchmark.tex", latex(blocks))
    for stem, drawing in figures.items():
        write_text(folder / f"{stem}.svg", svg(drawing))
    write_json(folder / RESULT, result)


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    gap = row["minus_size"] or {}
    low, high = gap.get("interval") or (None, None)
    ends = {"minus_size": gap.get("value"), "minus_size_low": low, "minus_size_high": high}
    return row | ends | {key: gap.get(key) for key in ("tables_ahead", "cohens_d", "cliffs_delta")}


def _blocks(result: Result, figures: dict[str, Drawing]) -> list[str | TextTable | Drawing]:
    measure = result["measure"]
    sentences = [result["answer"], tables.design(result), tables.friedman(result)]
    blocks = [
        " ".join(filter(None, sentences)),
        *result["cautions"],
        tables.ranking(result["ranks"], measure),
        *figures.values(),
        *tables.factor_rankings(result),
        *(tables.measures_table(result, effort=effort) for effort in (False, True)),
        *tables.by_table(result, measure, _TABLES_ACROSS),
        *tables.by_table(result, "popt" if measure != "popt" else "roc_auc", _TABLES_ACROSS),
        tables.data_table(result),
    ]
    return [block for block in blocks if block]


def _markdown(blocks: list[str | TextTable | Drawing], figures: dict[str, Drawing]) -> str:
    parts, stems = [f"# {tr('Benchmark')}"], {id(figure): stem for stem, figure in figures.items()}
    for block in blocks:
        if isinstance(block, Drawing):
            parts += [f"![{block.title}]({stems[id(block)]}.svg)", _escaped(block.caption)]
        elif isinstance(block, TextTable):
            columns = range(len(block.header))
            rule = [":--" if at in block.text_columns else "--:" for at in columns]
            header, *rows = ([*map(_escaped, row)] for row in (block.header, *block.rows))
            lines = (f"| {' | '.join(row)} |" for row in (header, rule, *rows))
            parts += ["\n".join(lines), _escaped(block.caption)]
        else:
            parts.append(_escaped(block))
    return "\n\n".join(parts) + "\n"


def _escaped(text: str) -> str:
    """An underscore within a word means nothing to Markdown, so `random_forest` stays as it is."""
    return re.sub(r"[\\`*\[\]<>|&~$#@]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
