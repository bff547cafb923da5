"""The estimators that need only the code."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note
from faultcast.cli.estimate.shared import count, present
from faultcast.errors import InputError, quoted
from faultcast.messages import tr


def early(
    kind: Annotated[
        Literal["control", "output", "computation", "setup", "utility"],
        Option(help="What the program does."),
    ],
    loop_ifs: Annotated[str, options.flag("N,N..", "Ifs within loops, at depth 1, 2 and on.")] = "",
    loops: Annotated[str, options.flag("N,N..", "Loops with no if, at depth 1, 2 and on.")] = "",
    branches: Annotated[int, count("Branches outside loops.")] = 0,
    own_links: Annotated[int, count("Calls and includes of the application's code.")] = 0,
    system_links: Annotated[int, count("Calls and includes of system libraries.")] = 0,
    io: Annotated[int, count("Input and output statements.")] = 0,
    arithmetic: Annotated[int, count("Arithmetic and logical operators.")] = 0,
    assignments: Annotated[int, count("Assignments, comparisons and declarations.")] = 0,
    comments: Annotated[int, count("Lines with a comment.")] = 0,
    run_time: Annotated[
        float | None, options.flag("T", "The length of a run, for a failure rate.")
    ] = None,
    showing: Annotated[
        float, Option(metavar="P", help="The probability that a fault fails a run.")
    ] = 0.005,
    printed_weights: Annotated[
        bool, Option("--printed-weights", help="Weight loop depths as the source misprints them.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Faults from nine counts in a small program.

    \b
    Example:
      faultcast estimate early --kind computation --loops 12,8,1 --io 26 --assignments 53
    """
    from faultcast.reliability import estimators

    estimate = estimators.early(
        kind,
        loop_ifs=_by_depth(loop_ifs, "--loop-ifs"),
        loops=_by_depth(loops, "--loops"),
        branches=branches,
        own_links=own_links,
        system_links=system_links,
        io=io,
        arithmetic=arithmetic,
        assignments=assignments,
        comments=comments,
        run_time=run_time,
        showing=showing,
        printed_weights=printed_weights,
    )
    present(estimate, as_json)


def regression(
    statements: Annotated[int, count("The statements in the program.")],
    complexity: Annotated[float, options.flag("N", "Its internal and external links.")] = 0,
    as_json: options.AsJson = False,
) -> None:
    """Faults and the field failure rate, from size and complexity.

    \b
    Example:
      faultcast estimate regression --statements 5000 --complexity 120
    """
    from faultcast.reliability import estimators

    present(estimators.regression(statements, complexity), as_json)


def halstead(
    source: Annotated[Path | None, Argument(metavar="[PATH]", help="Source code to count.")] = None,
    operators: Annotated[int, count("All operators.")] = 0,
    operands: Annotated[int, count("All operands.")] = 0,
    distinct_operators: Annotated[int, count("Different operators.")] = 0,
    distinct_operands: Annotated[int, count("Different operands.")] = 0,
    exclude: options.Exclude = None,
    all_files: options.AllFiles = False,
    as_json: options.AsJson = False,
) -> None:
    """Faults from Halstead's volume, of source code or of four counts.

    \b
    Example:
      faultcast estimate halstead src
    """
    from faultcast.reliability import estimators

    counts, volume = (operators, operands, distinct_operators, distinct_operands), None
    if source is None and not any(counts):
        raise InputError(
            tr("Give a folder or file of source code, or the four counts."), kind="missing"
        )
    if source:
        from faultcast.code.files.paths import Scope
        from faultcast.code.metrics.scan import scan
        from faultcast.code.metrics.table import metrics_frame

        scanned = scan(source, Scope(exclude or (), all_files), ProgressLine())
        for text in scanned.notes:
            note(text)
        volume = float(metrics_frame(scanned, "file")["halstead_volume"].sum())
    present(estimators.halstead(*counts, volume=volume), as_json)


def ibm(
    new: Annotated[int, count("New modules in the release.")],
    changed: Annotated[int, count("Old modules that it changes.")] = 0,
    fixed: Annotated[int | None, count("Fixes so far.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """The fixes that a release will need, from its new and changed modules.

    \b
    Example:
      faultcast estimate ibm --new 20 --changed 140
    """
    from faultcast.reliability import estimators

    present(estimators.ibm(new, changed, fixed), as_json)


def _by_depth(text: str, flag: str) -> list[int]:
    parts = [part.strip() for part in text.split(",")] if text else []
    if not all(part.isdecimal() and len(part) < 10 for part in parts):
        raise InputError(
            tr("{flag} takes counts such as 12,8,1; got {value}.", flag=flag, value=quoted(text))
        )
    return [*map(int, parts)]
