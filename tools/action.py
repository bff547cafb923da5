"""The GitHub action's review: rate the change once, and publish it in every format.

Usage: action.py FOLDER BASE, with the action's inputs in the environment. Exit code 3 asks for the
libraries that the light install leaves out.
"""

import json
import os
import sys
from pathlib import Path

import faultcast
from faultcast.cli.console import ProgressLine, note, reporting_errors
from faultcast.light import absent_library

FILES = {"markdown": "review.md", "json": "review.json", "tests": "tests.txt"}


def lines(name: str) -> list[str]:
    return [line for line in os.environ[name].splitlines() if line]


def limit() -> float | None:
    try:
        return float(text) if (text := os.environ["FAIL_PERCENTILE"].strip()) else None
    except ValueError:
        raise faultcast.InputError("The input fail-percentile is a number up to 100.") from None


def append(variable: str, text: str) -> None:
    with Path(os.environ[variable]).open("a", encoding="utf-8", newline="") as file:
        file.write(text)


def publish(folder: Path, base: str) -> None:
    review = faultcast.review(
        base=base or None,
        fail_percentile=limit(),
        reviewers={"true": True, "false": False}.get(os.environ["REVIEWERS"]),
        coverage=lines("COVERAGE"),
        include=lines("INCLUDE"),
        exclude=lines("EXCLUDE"),
        fix_pattern=os.environ["FIX_PATTERN"].rstrip("\n") or None,
        model=os.environ["MODEL"] or None,
        settings=os.environ["SETTINGS"] == "true",
        progress=ProgressLine(),
    )
    for text in review.notes:
        note(text)
    facts, gate = review.to_dict(), review.gate or {"passed": True, "text": ""}
    outputs = {
        "lane": review.lane,
        "needs-comment": json.dumps(review.needs_comment),
        "percentile": facts["percentile"],
        "probability": facts["probability"],
        "passed": json.dumps(gate["passed"]),
        "gate": gate["text"],
    }
    sarif = {} if os.environ["SARIF"] == "none" else {"sarif": "review.sarif"}
    for form, name in (FILES | sarif).items():
        (folder / name).write_text(review.to_text(form), encoding="utf-8", newline="")
        outputs[f"{form}-file"] = folder / name
    append("GITHUB_STEP_SUMMARY", review.to_text("markdown"))
    append("GITHUB_OUTPUT", "".join(f"{name}={value}\n" for name, value in outputs.items()))


if __name__ == "__main__":
    with reporting_errors():
        try:
            publish(Path(sys.argv[1]), sys.argv[2])
        except ImportError as error:
            if (library := absent_library(error)) is None:
                raise
            note(f"This review needs {library}, which the light install leaves out.")
            sys.exit(3)
