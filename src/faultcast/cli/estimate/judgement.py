"""The estimators that need experts' judgement."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.estimate.shared import present


def fuzzy(
    ratings: Annotated[list[str], Argument(metavar="RATING...", help="Such as low or very-high.")],
    rule: Annotated[
        Literal["min", "max", "sum"], Option(help="The weakest link, the best, or a capped sum.")
    ] = "min",
    as_json: options.AsJson = False,
) -> None:
    """One score from ratings in words.

    \b
    Example:
      faultcast estimate fuzzy medium "very high"
    """
    from faultcast.reliability import estimators

    present(estimators.fuzzy(ratings, rule), as_json)


def pairwise(
    tables: Annotated[
        list[str], Argument(metavar="TABLE...", help="A matrix of comparisons for each actor.")
    ],
    shares: Annotated[
        list[float] | None, options.flag("P", "Each actor's share of use. Repeat.", "--share")
    ] = None,
    out: Annotated[
        Path | None, options.flag("FILE", "Write a new architecture model with these use cases.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Use-case probabilities from comparisons of two at a time.

    \b
    Example:
      faultcast estimate pairwise comparisons.csv --out usage.yaml
    """
    from faultcast.reliability import estimators
    from faultcast.reliability.estimators.pairwise import read_comparisons, use_case_model
    from faultcast.tables.writing import write_text

    options.check_outputs([*tables], out)
    estimate = estimators.pairwise(*map(read_comparisons, tables), shares=shares or ())
    if out:
        write_text(out, use_case_model(estimate, out))
    present(estimate, as_json)
