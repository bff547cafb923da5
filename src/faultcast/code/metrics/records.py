"""The metrics of one file and of its functions."""

from typing import Literal, NamedTuple

from faultcast.messages import N_, tr


class FunctionMetrics(NamedTuple):
    """The metrics of a function, of a whole file, or of a file's code outside all functions.

    `line` and `end_line` are the first and last line, counted from 1 as git counts them. In a
    notebook they are lines of the `.ipynb` file. `fingerprint` changes when the tokens change.

    A nested function is a row of its own, and its span lies within its parent's span. Its lines
    of code, tokens and complexity count in its own row alone, and not in the parent's. Only the
    line on which it starts can count as code in both. A line of the file therefore belongs to the
    innermost function whose span holds it.
    """

    name: str
    line: int
    end_line: int
    fingerprint: int
    loc: int
    comment_loc: int
    blank_loc: int
    cyclomatic_complexity: int
    parameter_count: int
    unique_operators: int
    unique_operands: int
    total_operators: int
    total_operands: int
    nesting_depth: int
    cognitive_complexity: int


NOTHING = FunctionMetrics("", 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0)


_PROBLEMS = {
    "syntax": N_("the parser cannot read the code near line {line}, so functions may be missing"),
    "brackets": N_("the brackets do not balance, so functions may be missing"),
    "stray statements": N_("some statements are outside any function, so functions may be missing"),
    "first arms": N_("the braces differ between #if arms, so only the first arms are measured"),
    "failed": N_("the parser failed, so only lines are counted"),
    "limit": N_("its functions are too many or nested too deeply, so only lines are counted"),
}


class Problem(NamedTuple):
    """Why a file's metrics may be incomplete."""

    kind: Literal["syntax", "brackets", "stray statements", "first arms", "failed", "limit"]
    line: int = 0

    @property
    def hides_all_functions(self) -> bool:
        return self.kind in ("failed", "limit")

    @property
    def message(self) -> str:
        return tr(_PROBLEMS[self.kind], line=self.line)


class FileMetrics(NamedTuple):
    """The metrics of one file.

    `kind` is the reason why the file is left out, if it is. `problem` says what the parser could
    not read. `outside` measures the code that is in no function. `functions` are in the order of
    their first lines, so a parent comes before the functions nested in it. `imports` counts the
    import, include, use and require statements.
    """

    kind: str | None
    problem: Problem | None = None
    whole: FunctionMetrics = NOTHING
    outside: FunctionMetrics = NOTHING
    functions: tuple[FunctionMetrics, ...] = ()
    imports: int = 0
