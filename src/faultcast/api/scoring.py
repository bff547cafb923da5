"""Score source code or a table."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from faultcast.api import arguments
from faultcast.api.arguments import AnyPath
from faultcast.code.files.kinds import is_code
from faultcast.errors import InputError, listed, quoted
from faultcast.messages import naming_arguments, tr
from faultcast.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

    from faultcast.scoring.model import Model
    from faultcast.scoring.overview.scores import Overview
    from faultcast.scoring.predictions import Predictions
    from faultcast.scoring.repository.model import RepositoryModel
    from faultcast.tables.reader import TableSource
    from faultcast.tables.table import Table

READING = ("sheet", "kind", "encoding", "delimiter", "decimal", "header_row")
FOR_TABLES = ("id", "ignore", "impute_missing", *READING, "previous", "label", "positive")
FOR_CODE = (
    *("level", "since", "at", "include", "exclude", "all_files"),
    *("bugs", "fix_pattern", "coverage", "by", "depth", "list_fixes"),
)
GROUPS = ("folder", "owner", "repository")


@naming_arguments
def score(
    source: "TableSource | Sequence[AnyPath]",
    model: "AnyPath | Model | RepositoryModel | None" = None,
    *,
    top: int | None = None,
    budget: float | str | None = None,
    explain: bool = False,
    level: Literal["function", "file"] | None = None,
    by: Literal["folder", "owner", "repository"] | None = None,
    depth: int | None = None,
    list_fixes: bool = False,
    since: str | None = None,
    at: str | None = None,
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
    all_files: bool = False,
    fix_pattern: str | None = None,
    bugs: "TableSource | None" = None,
    coverage: AnyPath | Sequence[AnyPath] = (),
    settings: bool = True,
    ceiling: AnyPath | None = None,
    id: str | None = None,
    ignore: Sequence[str] = (),
    impute_missing: bool = False,
    previous: "TableSource | None" = None,
    label: str | None = None,
    positive: str | None = None,
    progress: Progress = silent,
    **reading: Any,
) -> "pd.DataFrame":
    """Give each function, file or row of a table its probability of a defect.

    Parameters
    ----------
    source : path, list of paths, DataFrame or Table
        A repository, a folder or file of code, several of those, or a table of metrics.
    model : model or address, optional
        As for `load_model`. The default is `repository` for code with history, else `starter`.
    top, budget, explain : optional
        Keep only the first `top` of the ranking. Mark in `review` what to read within a share of
        the lines, such as 0.2. Add the column `reasons`.
    level, since, at : optional
        For code: a row for each `function` or `file`; only what changed since a revision; the code
        and history as of a commit or date.
    by, depth : optional
        Sum the rows by `folder`, `owner` or `repository`. Take folders `depth` levels deep; by
        default, one that holds over a fifth of the lines is split.
    list_fixes : bool
        Return the changes that were taken for fixes, with the signal that decided each.
    include, exclude, all_files : optional
        Paths to bring back and to leave out, as in .gitignore. Whether to take all tests, vendored
        and generated code.
    settings : bool
        Whether faultcast.toml fills in the arguments that are not given.
    fix_pattern, bugs : optional
        What marks a commit as a fix: a regular expression, or an id in a tracker's export.
    coverage, ceiling : path, optional
        Coverage reports, to rank untested risk. A folder above which no history is read.
    id, ignore, impute_missing, previous, label, positive : optional
        For a table, as in `Model.score`. `label` and `positive` describe `previous`.
    progress : callable, optional
        Called with a step's name, the work done and its total.
    **reading
        How to read a table's file: the fields of `ReadOptions`, such as `sheet`.

    Returns
    -------
    DataFrame
        What `faultcast score` writes as CSV. `attrs["notes"]` holds what a user should know.

    Examples
    --------
    >>> import faultcast, pathlib
    >>> _ = pathlib.Path("cart.py").write_text("def total(prices): return sum(prices)")
    >>> faultcast.score("cart.py")["module"].tolist()
    ['cart.py::total']
    """
    options = {name: value for name, value in locals().items() if name != "reading"}
    if unknown := reading.keys() - READING:
        raise TypeError(f"score() got an unexpected keyword argument {min(unknown)!r}")
    scored = predict(**options, **reading)
    if list_fixes:
        table = scored.fix_list().iloc[:top]
        table.attrs = {"notes": scored.notes}
        return table
    if by is None:
        return scored.table(top, explain)
    from faultcast.scoring.overview.roll_up import roll_up

    summed = roll_up(scored, by, depth)
    table = summed.frame.iloc[:top]
    table.attrs = {"notes": scored.notes, "total": summed.total}
    return table


def predict(source: "TableSource | Sequence[AnyPath]", **options: Any) -> "Overview":
    """As `score`, but return every row with the means to explain any, as a screen or page needs."""
    from faultcast.scoring.overview.scores import Origin, Overview, gates_of

    given = arguments.given(options)
    arguments.check(given.get("level"), top=given.get("top"), depth=given.get("depth"))
    if given.get("by", GROUPS[0]) not in GROUPS:
        message = tr(
            "--by is one of {names}; got {text}.", names=listed(GROUPS), text=quoted(given["by"])
        )
        raise InputError(message)
    if "depth" in given and given.get("by") != "folder":
        raise InputError(tr("--depth applies only to sums by folder."), kind="conflict")
    if "by" in given and "list_fixes" in given:
        raise InputError(tr("--list-fixes cannot be combined with --by."), kind="conflict")
    share = _share(given["budget"]) if "budget" in given else None
    sources = [*source] if isinstance(source, list | tuple) else [source]
    if paths := code_paths(sources):
        from faultcast.api.overview import score_code

        arguments.refuse(given, FOR_TABLES, os.fspath(paths[0]), is_code=True)
        scored = score_code(paths, dict.fromkeys(("model", *FOR_CODE)) | options)
    else:
        place = os.fspath(sources[0]) if isinstance(sources[0], str | os.PathLike) else None
        arguments.refuse(given, FOR_CODE, place, is_code=False)
        scored = Overview.of(_of_table(sources[0], given), origins=[Origin(gates=gates_of(given))])
    return scored if share is None else Overview.of(scored.within_budget(share))


def code_paths(sources: Sequence[Any]) -> list[Path]:
    """Return the inputs as paths of source code, or none if the one input is a table."""
    if not sources:
        raise InputError(tr("There is no input. Name a repository or a table."), kind="missing")
    paths = []
    for source in sources:
        path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
        if path not in (None, "-") and not os.path.lexists(path):
            message = tr("No such file or directory. Check the path.")
            raise InputError(message, kind="missing", place=path)
        if path is not None and (Path(path).is_dir() or is_code(Path(path))):
            paths.append(Path(path))
        elif len(sources) > 1:
            message = tr("Only source code can be scored together. Score a table by itself.")
            raise InputError(message, kind="conflict", place=path)
    return paths


def read_tables(source: "TableSource", given: dict[str, Any]) -> "tuple[Table, Table | None]":
    """Return a table and the `previous` one, both read as `given` says."""
    from faultcast.tables import ReadOptions, read_table

    reading = ReadOptions(**{name: given[name] for name in READING if name in given})
    previous = given.get("previous")
    if all(isinstance(table, str) and table == "-" for table in (source, previous)):
        raise InputError(tr("Only one table can come from stdin. Name a file for --previous."))
    earlier = None if previous is None else read_table(previous, reading)
    return read_table(source, reading), earlier


def _of_table(source: "TableSource", given: dict[str, Any]) -> "Predictions":
    model = arguments.for_tables(given.get("model"))  # First, since pandas is imported meanwhile.
    from faultcast.tables import RoleOptions

    if "previous" not in given and ("label" in given or "positive" in given):
        message = tr("--label and --positive describe the table in --previous. Give that too.")
        raise InputError(message, kind="missing")
    table, previous = read_tables(source, given)
    scored = model.scored(
        table,
        id=given.get("id"),
        ignore=arguments.several(given.get("ignore")),
        impute_missing="impute_missing" in given,
        previous=previous,
        previous_roles=RoleOptions(label=given.get("label"), positive=given.get("positive")),
        progress=given.get("progress", silent),
    )
    return replace(scored, model=model.origin)


def _share(budget: float | str) -> float:
    text = str(budget).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = 0
    if not 0 < share <= 1:
        raise InputError(
            tr("--budget is a share of the lines, such as 20%; got {text}.", text=quoted(text))
        )
    return share
