"""How a table was mined, as a text that travels with the table and then with the model.

Scoring must count earlier fixes by the rule that training used, or the metric would change meaning.
"""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.tables.provenance import LABELLING
from faultcast.versions import FORMAT_VERSION

_PATTERNS = ("exclude", "include", "top_exclude", "top_include")


def labelling_text(
    rule: FixRule,
    scope: Scope,
    window_days: int | None = None,
    level: str = "file",
    is_whole: bool = False,
) -> str:
    """Bug ids stay out: they go stale, and a model should not carry a tracker's contents."""
    return json.dumps(
        {
            "format_version": FORMAT_VERSION,
            "window_days": window_days,
            "level": level,
            "fix_rule": rule.version,
            "pattern": rule.pattern,
            "bug_ids": bool(rule.bug_ids),
            "most_files": rule.most_files,
            "exclude": list(scope.exclude),
            "all_files": scope.all_files,
            "whole_repository": is_whole,
            **{name: list(getattr(scope, name)) for name in _PATTERNS if getattr(scope, name)},
        }
    )


def window_of(text: str | None) -> int | None:
    """Return the days after a snapshot in which its fixes were counted."""
    with suppress(ValueError, KeyError, TypeError):
        return int(json.loads(text or "")["window_days"])
    return None


def is_of_whole_repository(text: str | None) -> bool:
    """Whether the table is known to have been mined from a repository's top folder."""
    with suppress(ValueError, KeyError, TypeError):
        return json.loads(text or "")["whole_repository"] is True
    return False


def go_together(texts: Iterable[str]) -> bool:
    """Whether tables with these texts were labelled alike, in whichever folder they were mined."""
    # Version 3 of the fix rule only knows more words than version 2.
    same_rule = (text.replace('"fix_rule": 2,', '"fix_rule": 3,') for text in texts)
    return len({re.sub(r', "whole_repository": \w+', "", text) for text in same_rule}) <= 1


def level_of(text: str | None) -> Literal["function", "file"] | None:
    """Return what a mined table's rows are. The first release mined files alone."""
    with suppress(ValueError, KeyError, TypeError):
        return "function" if json.loads(text or "")["level"] == "function" else "file"
    return "file" if text else None


def from_labelling(
    text: str | None, bug_ids: tuple[str, ...], scope: Scope
) -> tuple[FixRule, Scope]:
    """Return the rule and scope of `text`, with today's bug ids and the patterns of `scope`."""
    try:
        stored = json.loads(text or labelling_text(FixRule(), Scope()))
        version = int(stored["fix_rule"]) if "fix_rule" in stored else 1
        is_newer = stored["format_version"] > FORMAT_VERSION or version > FixRule().version
        pattern = None if stored["pattern"] is None else str(stored["pattern"])
        rule = FixRule(pattern, bug_ids, int(stored["most_files"]), version)
        patterns: dict[str, Any] = {name: tuple(getattr(scope, name)) for name in _PATTERNS}
        for name in _PATTERNS:
            goes_to = f"top_{name.removeprefix('top_')}" if is_of_whole_repository(text) else name
            patterns[goes_to] = (*map(str, stored.get(name, ())), *patterns[goes_to])
        needs_ids = stored["bug_ids"]
        all_files = bool(stored["all_files"]) or scope.all_files
    except (ValueError, KeyError, TypeError, AttributeError):
        message = tr(
            "The model's table had an altered `{name}` cell. Mine it again.", name=LABELLING
        )
        raise InputError(message, kind="malformed") from None
    if is_newer:
        message = tr("The model's table was mined by a newer faultcast. Upgrade this one.")
        raise InputError(message, kind="unsupported")
    if needs_ids and not bug_ids:
        message = tr(
            "This model's fixes were found by a tracker's ids. Give today's export with --bugs."
        )
        raise InputError(message, kind="missing")
    if bug_ids and not needs_ids:
        message = tr("This model's fixes were not found by a tracker's ids. Leave out --bugs.")
        raise InputError(message, kind="conflict")
    return rule, replace(scope, all_files=all_files, **patterns)
