"""The keys of the settings. `make schemas` writes them to docs/schemas/faultcast.json."""

import re
import sys
import warnings
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from faultcast.code.files.globs import has_too_many_stars
from faultcast.errors import quoted
from faultcast.messages import tr
from faultcast.settings.patterns import matcher


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _pattern(text: str) -> str:
    if has_too_many_stars(text):
        message = tr("{pattern} has too many stars to be matched quickly.", pattern=quoted(text))
        raise ValueError(message)
    try:
        with warnings.catch_warnings(action="ignore"):  # `re` warns of a set within a set.
            matcher((text,))
        # git would take these, and match nothing.
        is_sound = not text.removeprefix("!").startswith(("./", "../", "#"))
    except (ValueError, re.error):
        is_sound = False
    if not is_sound:
        message = tr(
            "{pattern} can match no path. Write it as in .gitignore, such as 'src/legacy/'.",
            pattern=quoted(text),
        )
        raise ValueError(message)
    return text


def _expression(text: str) -> str:
    if "\b" in text:
        raise ValueError(tr("in double quotes, TOML reads \\b as a backspace. Use single quotes."))
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(text)
    except (re.error, RecursionError, OverflowError) as error:
        cause = "".join(filter(str.isprintable, str(error)))
        message = tr("this is not a regular expression: {error}. Correct it.", error=cause)
        raise ValueError(message) from None
    return text


def _path_inside(text: str) -> str:
    """Windows' rules are the stricter: they know both slashes, and drives."""
    path = PureWindowsPath(text)
    leaves = path.anchor or {"..", ".git"} & {part.lower() for part in path.parts}
    if leaves or not path.parts or ":" in text or not text.isprintable():
        message = tr(
            "{path} is not a file of the repository. Give a path that starts at its top, or use "
            "the flag.",
            path=quoted(text),
        )
        raise ValueError(message)
    return path.as_posix()


def _reason(text: str) -> str:
    if not text.strip():
        raise ValueError(tr("it is empty. Say why the risk is accepted."))
    return " ".join(text.split())


def _key(description: str, **limits: Any) -> Any:
    return Field(default=None, description=description, **limits)


_Text = Annotated[str, Field(min_length=1, max_length=2000)]
_Pattern = Annotated[_Text, AfterValidator(_pattern)]
_Patterns = Annotated[list[_Pattern], BeforeValidator(_as_list, str | list[str])]
_File = Annotated[_Text, AfterValidator(_path_inside)]


class _Table(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        strict=True,
        extra="forbid",
        allow_inf_nan=False,
        alias_generator=lambda name: name.replace("_", "-"),
    )


class AcceptedFinding(_Table):
    """Risky code that the team knows of, and has decided to leave as it is."""

    path: _Pattern = Field(description="A file, or a pattern as in .gitignore.")
    function: _Text | None = _key("One function, as `score` names it. Without it, the whole file.")
    reason: Annotated[str, AfterValidator(_reason)] = Field(description="Why it is accepted.")


class Settings(_Table):
    """faultcast.toml, or [tool.faultcast] in pyproject.toml. Paths start at the top."""

    include: _Patterns | None = _key("Paths to take although they look like tests or others' code.")
    exclude: _Patterns | None = _key("Paths to leave out, as in .gitignore.")
    all_files: bool | None = _key("Include vendored, generated and test code.")
    level: Literal["function", "file"] | None = _key("Give one row for each function, or file.")
    fix_pattern: Annotated[_Text, AfterValidator(_expression)] | None = _key(
        "Count a commit as a fix if its message matches this regular expression."
    )
    bugs: _File | None = _key("A tracker's export: a fix cites one of its ids.")
    model: _File | None = _key("A model's file, or `repository` or `starter`.")
    coverage: Annotated[list[_File], BeforeValidator(_as_list, str | list[str])] | None = _key(
        "Cobertura, LCOV, JaCoCo or Go coverage reports."
    )
    reviewers: bool | None = _key("Whether `review` names people who know the touched code.")
    fail_percentile: float | None = _key(
        "`review` fails if riskier than this percentage of the repository's changes.", ge=0, le=100
    )
    fail_above: float | None = _key("`score` fails if any probability is above this.", ge=0, le=1)
    fail_rise: float | None = _key(
        "`score --since` fails if any probability rose by more than this.", ge=0, le=1
    )
    fail_on: Literal["unclear", "worse"] | None = _key(
        "`evaluate` fails unless the model is better than size, or only if it is worse."
    )
    fail_below: float | None = _key("`evaluate` fails if the ROC-AUC is below this.", ge=0, le=1)
    critical: _Patterns | None = _key("A change to these paths never takes the fast lane.")
    accepted: list[AcceptedFinding] | None = _key("Findings to leave out of lists and gates.")


def schema_text() -> str:
    from faultcast.tables.writing import to_json

    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return to_json(dialect | Settings.model_json_schema())


if __name__ == "__main__":
    from faultcast.tables.writing import write_text

    write_text(Path(sys.argv[1], "faultcast.json"), schema_text())
