"""faultcast promote"""

from typing import Annotated

from typer import Argument, Option

import faultcast
from faultcast.cli import options
from faultcast.cli.console import note, say
from faultcast.messages import naming_flags, tr, warning


def promote(
    version: Annotated[
        str | None,
        Argument(
            metavar="[MODEL/VERSION]",
            help="The version to promote, or its run's name or id. With --rollback, the model's "
            "name, if there are several.",
        ),
    ] = None,
    rollback: Annotated[
        bool, Option("--rollback", help="Go back to the champion before this one.")
    ] = False,
    reason: Annotated[str, options.flag("TEXT", "Why, for the champion's history.")] = "",
    as_json: options.AsJson = False,
) -> None:
    """Make a model the champion, or roll back.

    Training never promotes a model again that was rolled back.

    \b
    Example:
      faultcast promote faultcast/3 --reason "Checked on release 2.1"
      faultcast promote --rollback
    """
    from faultcast.tables.writing import to_json

    change = naming_flags(faultcast.promote)(version, rollback=rollback, reason=reason)
    if change.held_back:
        text = tr("This overrides what training decided. {text}", text=change.held_back)
        note(warning(text, kind="held_back"))
    if as_json:
        print(to_json(change.to_dict()), end="")
    elif change.previous == change.version:
        say(tr("Version {version} of {model} is the champion already.", **vars(change)))
    elif change.previous:
        say(
            tr(
                "Version {version} of {model} is now the champion, in place of version {previous}.",
                **vars(change),
            )
        )
    else:
        say(tr("Version {version} of {model} is now the champion.", **vars(change)))
