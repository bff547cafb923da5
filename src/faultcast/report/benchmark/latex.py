"""A benchmark as LaTeX: tables for booktabs, and figures for TikZ in the paper's own font."""

import re

from faultcast.messages import printable
from faultcast.report.benchmark.drawings import DOT_RADIUS, FONT_SIZE, Drawing
from faultcast.report.common.table import TextTable

_PREAMBLE = r"% \input this file after \usepackage{booktabs,graphicx,tikz}."
# The default font encoding prints several of these as other characters.
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "–": "--"}
    | {"χ": r"$\chi$", "²": "$^2$", "δ": r"$\delta$", "×": r"$\times$"}
)
_SIDES = {"start": "base west", "middle": "base", "end": "base east"}


def latex(blocks: list[str | TextTable | Drawing]) -> str:
    parts = [
        _table(block)
        if isinstance(block, TextTable)
        else _figure(block)
        if isinstance(block, Drawing)
        else _text(block)
        for block in blocks
    ]
    return "\n\n".join([_PREAMBLE, *parts]) + "\n"


def _text(text: str) -> str:
    return re.sub(r"(?<![^ (])-(?=\d)", "$-$", printable(text).translate(_ESCAPES))


def _table(table: TextTable) -> str:
    sides = "".join("l" if at in table.text_columns else "r" for at in range(len(table.header)))
    rows = [
        [rf"\textbf{{{_text(cell)}}}" if at in table.strong_rows else _text(cell) for cell in row]
        for at, row in enumerate(table.rows)
    ]
    header, *body = (" & ".join(row) + r" \\" for row in ([*map(_text, table.header)], *rows))
    lines = [rf"\begin{{tabular}}{{{sides}}}", r"\toprule", header, r"\midrule", *body]
    content = _fitted([*lines, r"\bottomrule", r"\end{tabular}"])
    return _float("table", [rf"\caption{{{_text(table.caption)}}}", r"\small", *content])


def _figure(drawing: Drawing) -> str:
    font = rf"font=\fontsize{{{FONT_SIZE}}}{{{FONT_SIZE}}}\selectfont"
    lines = [rf"\begin{{tikzpicture}}[x=1pt, y=-1pt, inner sep=0, {font}]"]
    for line in drawing.lines:
        path = " -- ".join(f"({x:.1f},{y:.1f})" for x, y in line.points)
        lines.append(rf"\draw[line width={line.width}pt{', black!30' * line.is_faint}] {path};")
    lines += [rf"\fill ({x:.1f},{y:.1f}) circle ({DOT_RADIUS}pt);" for x, y in drawing.dots]
    lines += [
        rf"\node[anchor={_SIDES[label.anchor]}] at ({label.x:.1f},{label.y + 0.3 * FONT_SIZE:.1f}) "
        f"{{{_text(label.text)}}};"
        for label in drawing.labels
    ]
    caption = rf"\caption{{{_text(f'{drawing.title}. {drawing.caption}')}}}"
    return _float("figure", [*_fitted([*lines, r"\end{tikzpicture}"]), caption])


def _fitted(lines: list[str]) -> list[str]:
    """Shrink what is wider than the column, and leave the rest alone."""
    return [r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%", *lines, "}"]


def _float(kind: str, lines: list[str]) -> str:
    return "\n".join([rf"\begin{{{kind}}}[htbp]", r"\centering", *lines, rf"\end{{{kind}}}"])
