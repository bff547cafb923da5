"""The estimators that need experts' judgement."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.estimate.shared import present
from faultcast.errors import InputError
from faultcast.messages import tr


def fuzzy(
    ratings: Annotated[
        list[str] | None, Argument(metavar="[RATING...]", help="Such as low or very-high.")
    ] = None,
    rule: Annotated[
        Literal["min", "max", "sum"], Option(help="The weakest link, the best, or a capped sum.")
    ] = "min",
    paths: Annotated[
        str | None, options.flag("TABLE", "Compose the ratings of a program's paths instead.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """One score from ratings in words, or from those along paths.

    \b
    Example:
      faultcast estimate fuzzy medium "very high"
      faultcast estimate fuzzy --paths configs/estimators/paths.csv
    """
    from faultcast.reliability import estimators

    if bool(ratings) == (paths is not None):
        raise InputError(
            tr("Give ratings, or else --paths."), kind="conflict" if ratings else "missing"
        )
    present(
        estimators.fuzzy(ratings or (), rule)
        if paths is None
        else estimators.fuzzy_paths(paths, rule),
        as_json,
    )


def pairwise(
    tables: Annotated[
        list[str], Argument(metavar="TABLE...", help="A matrix of comparisons for each actor.")
    ],
    shares: Annotated[
        list[float] | None, options.flag("P", "Each actor's share of use. Repeat.", "--share")
    ] = None,
    actors: Annotated[
        str | None,
        options.flag(
            "TABLE", "Take the shares from comparisons of the actors, named as the files."
        ),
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
      faultcast estimate pairwise guest.csv member.csv --actors actors.csv
    """
    from faultcast.reliability import estimators
    from faultcast.reliability.estimators.pairwise import read_comparisons, use_case_model
    from faultcast.tables.writing import write_text

    options.check_outputs([*tables, actors], out)
    if shares and actors:
        raise InputError(tr("Give --share or --actors, not both."), kind="conflict")
    estimate = estimators.pairwise(
        *map(read_comparisons, tables),
        shares=shares or () if actors is None else read_comparisons(actors),
        names=[Path(table).stem for table in tables],
    )
    if out:
        write_text(out, use_case_model(estimate, out))
    present(estimate, as_json)
