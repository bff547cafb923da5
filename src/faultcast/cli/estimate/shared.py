"""What the estimators' commands share."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import BadParameter, Option

from faultcast.cli.console import note, say, show
from faultcast.cli.options import confidence

if TYPE_CHECKING:
    from faultcast.reliability.estimators import Estimate

Confidence = Annotated[float, confidence("Of the interval.")]


def count(text: str) -> Any:
    return Option(metavar="N", help=text, show_default=False, callback=_countable)


def _countable(number: int | None) -> int | None:
    if number is not None and number > 10**12:
        raise BadParameter("the limit is 1,000,000,000,000.")
    return number


def present(estimate: "Estimate", as_json: bool) -> None:
    from faultcast.report.estimates import estimate_listing
    from faultcast.tables.writing import to_json

    if as_json:
        print(to_json(estimate.summary()), end="")
    else:
        show(estimate_listing(estimate))
        say(f"Assumes: {estimate.assumes}")
    for text in estimate.warnings:
        note(f"Warning: {text}")
