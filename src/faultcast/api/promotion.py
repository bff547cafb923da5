"""Choose the champion by hand."""

from dataclasses import dataclass
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import naming_arguments, tr
from faultcast.versions import versioned


@dataclass(frozen=True)
class ChampionChange:
    """What `promote` did.

    Attributes
    ----------
    model, version : str
        The registered model, and the version that is now its champion.
    previous : str or None
        The champion before. It equals `version` if that was the champion already.
    held_back : str or None
        Why training had held this version back, if it had.
    """

    model: str
    version: str
    previous: str | None
    held_back: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return what `faultcast promote --json` prints."""
        return versioned(vars(self))


@naming_arguments
def promote(
    version: str | None = None, *, rollback: bool = False, reason: str = ""
) -> ChampionChange:
    """Make a registered model the champion, or go back to the champion before.

    This needs the `train` extra. The move is recorded, and training never promotes a model again
    that was rolled back.

    Parameters
    ----------
    version : str, optional
        `MODEL/VERSION`, or a run's name or id. For a rollback it is the model's name, which is
        needed only if several models are registered.
    rollback : bool
        Restore the latest earlier champion that was not itself rolled back.
    reason : str
        Why, for the champion's history.

    Examples
    --------
    >>> import faultcast
    >>> faultcast.promote("faultcast/3", reason="Checked on 2.1").version  # doctest: +SKIP
    '3'
    >>> faultcast.promote(rollback=True).previous  # doctest: +SKIP
    '3'
    """
    from faultcast.training.tracking import comparison, manual, search

    if rollback:
        model, moved = manual.roll_back(version, reason)
        return ChampionChange(model, moved.version, moved.previous)
    if version is None:
        message = tr("Name the version to promote, such as faultcast/3, or give --rollback.")
        raise InputError(message, kind="missing")
    index = comparison.read_index(None)
    run = search.pick_run(index.runs, version, index.champions)
    model, number, previous = manual.promote_run(run, reason)
    was_held = run.tags.get("faultcast.contest") == "lost" and number != previous
    return ChampionChange(
        model, number, previous, run.tags["faultcast.champion"] if was_held else None
    )
