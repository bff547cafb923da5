"""Name the formats of other reliability tools, which would otherwise be called invalid YAML."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.tables.documents import read_document, read_text

_GALILEO = N_(
    "this is a Galileo dynamic fault tree, which is not supported. Write a static tree as YAML or "
    "Open-PSA, a spare as `standby_while` in a block diagram, or an order of events for "
    "`faultcast chain`."
)
_PRISM = N_(
    "this is a PRISM or JANI model, which is not supported. List its states and transitions as "
    "YAML for `faultcast chain`."
)
_EVENT_TREE = N_(
    "event trees are not supported. Write each sequence as a gate, with `and` and `not`, and "
    "choose it as the top event."
)
_BY_LINE = {
    r"""toplevel[ \t]+["\w]""": _GALILEO,
    r"endmodule\b|(ctmc|dtmc|mdp|pta)[ \t]*(//|\r?$)": _PRISM,
}
_BY_KEY = {
    "toplevel": _GALILEO,
    "jani-version": _PRISM,
    "event[-_ ]?trees?|initiating[-_ ]?events?": _EVENT_TREE,
}


def read_model(path: Path) -> Any:
    """Return the content of a model's YAML or JSON file."""
    try:
        content = read_document(path)
    except InputError:
        _refuse_by_line(path)
        raise
    if not isinstance(content, dict):
        _refuse_by_line(path)
        return content
    for pattern, message in _BY_KEY.items():
        if any(re.fullmatch(pattern, str(key)) for key in content):
            raise InputError(tr(message), kind="unsupported", place=path)
    return content


def _refuse_by_line(path: Path) -> None:
    text = ""
    with suppress(InputError):
        text = read_text(path) if path.is_file() else ""  # A pipe can be read only once.
    for pattern, message in _BY_LINE.items():
        if re.search(rf"^[ \t]*({pattern})", text, re.MULTILINE):
            raise InputError(tr(message), kind="unsupported", place=path) from None
