"""faultcast review"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

import faultcast
from faultcast.cli import options, source_options
from faultcast.cli.console import note
from faultcast.cli.output import chosen_format, destination
from faultcast.errors import InputError
from faultcast.messages import naming_flags, tr


@naming_flags
def review(
    repository: Annotated[Path, Argument(metavar="[REPO]", help="A git repository.")] = Path(),
    base: Annotated[
        str | None,
        options.flag(
            "REV",
            "Compare with where HEAD left this revision. The default is the pull request's "
            "target in CI, and otherwise the default branch.",
        ),
    ] = None,
    staged: Annotated[
        bool, Option("--staged", help="Rate the staged changes, against HEAD or --base.")
    ] = False,
    commits: Annotated[
        str | None,
        options.flag("RANGE", "Rate each main-line commit in a range, such as v1.0..HEAD."),
    ] = None,
    form: Annotated[
        Literal["table", "markdown", "csv", "json", "sarif", "tests"] | None,
        Option("--format", help="The default is a table. tests prints only the tests' paths."),
    ] = None,
    out: Annotated[
        Path | None, options.flag("FILE", "Write a .md, .csv, .json or .sarif file instead.")
    ] = None,
    fail_percentile: Annotated[
        float | None,
        options.flag("N", "Exit with 1 if riskier than N% of this repository's own changes."),
    ] = None,
    top: Annotated[
        int | None, Option(metavar="N", min=1, help="List this many functions, or commits.")
    ] = None,
    quiet: Annotated[
        bool,
        options.switch("--quiet", "Write no comment if there is nothing to say.", options.OUTPUT),
    ] = False,
    reviewers: Annotated[
        bool | None,
        Option("--reviewers/--no-reviewers", help="Name people who know the touched code, or not."),
    ] = None,
    coverage: source_options.Coverage = None,
    model: Annotated[
        str | None, options.flag("FILE", "A model from `faultcast corpus`, for the shipped one.")
    ] = None,
    include: options.Include = None,
    exclude: options.Exclude = None,
    fix_pattern: source_options.FixPattern = None,
    bugs: options.Bugs = None,
    settings: options.UseSettings = True,
    as_json: options.AsJson = False,
) -> None:
    """Say what to check in a change, and how carefully.

    It rates the branch and the work tree together, against their merge base. It names the earlier
    fixes that they touch, the tests to run, whom to ask, and what it could not rate.

    \b
    Example:
      faultcast review
      faultcast review --base main --fail-percentile 95 --format markdown
      faultcast review --format tests
      faultcast review --commits v1.0..HEAD
    """
    arguments = source_options.arguments_of(faultcast.review, locals())
    chosen = chosen_format("json" if as_json else form, out, ("md", "csv", "json", "sarif"))
    if commits is not None and chosen in ("sarif", "tests"):
        message = tr("--commits cannot be combined with --format {form}.", form=chosen)
        raise InputError(message, kind="conflict")
    options.check_outputs([model, bugs, *map(str, coverage or ())], out)
    result = faultcast.review(repository, **arguments)
    for text in result.notes:
        note(text)
    is_silent = quiet and chosen in ("table", "markdown") and not result.needs_comment
    with destination(out) as stream:
        stream.write("" if is_silent else result.to_text(chosen, top))
    if gate := result.gate:
        if chosen != "table" or is_silent:
            note(gate["text"])
        raise Exit(0 if gate["passed"] else 1)
