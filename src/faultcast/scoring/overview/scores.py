"""The scores of one or more inputs, with what is known of each input."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from faultcast.code.history.fix_list import fix_list
from faultcast.code.history.records import Change
from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.scoring.overview.fix_counts import FixCounts
from faultcast.scoring.predictions import PastFix, Predictions
from faultcast.settings.patterns import Accepted

ACCEPTED, REPOSITORY = "accepted", "repository"

OwnersOf = Callable[[str], list[str]]
_GATES = {"fail_above": "probability", "fail_rise": "change"}
# What stands in a column that only some of several inputs have.
_FILLERS = {ACCEPTED: "", "coverage": None}


@dataclass(frozen=True, eq=False)
class Origin:
    """One input. Among several, it has a `name`, and its paths begin with `folder`.

    gates: the limit of each column. commit_pages: what precedes a commit's id in its address.
    changes: its repository's changes to code, if history was read.
    owners: reads CODEOWNERS, if there is one, for paths that start at the input.
    unscored_files: how many files are no rows because they have no grammar.
    """

    name: str = ""
    folder: str = ""
    gates: Mapping[str, float] = field(default_factory=dict)
    fixes: FixCounts | None = None
    changes: Sequence[Change] = ()
    commit_pages: Callable[[], str | None] = lambda: None
    owners: Callable[[], OwnersOf | None] = lambda: None
    unscored_files: int = 0


class Gate(NamedTuple):
    """A limit on a column of the `rows` of one input. Accepted findings are not among them.

    excused: how many of those are above the limit.
    """

    origin: Origin
    column: str
    limit: float
    rows: pd.DataFrame
    excused: int

    @property
    def failing(self) -> pd.Index:
        return self.rows.index[self.rows[self.column] > self.limit]


@dataclass(frozen=True, eq=False)
class Overview(Predictions):
    """With several `origins`, the column `repository` has each row's origin's name."""

    origins: Sequence[Origin] = (Origin(),)

    @classmethod
    def of(cls, scored: Predictions, **changes: Any) -> "Overview":
        return cls(**{one.name: getattr(scored, one.name) for one in fields(scored)} | changes)

    def riskiest(self, count: int) -> Predictions:
        """An accepted finding keeps its row and its share of each sum, but is not ranked."""
        return self._ranked if count >= len(self.frame) else self._first(count)

    @cached_property
    def _ranked(self) -> Predictions:
        """A report asks for the whole ranking several times."""
        return self._first(len(self.frame))

    def _first(self, count: int) -> Predictions:
        return Predictions.riskiest(replace(self, frame=_unaccepted(self.frame)), count)

    def parts(self) -> Iterator[tuple[Origin, pd.DataFrame]]:
        for origin in self.origins:
            is_own = self.frame[REPOSITORY] == origin.name if origin.name else slice(None)
            yield origin, self.frame[is_own]

    def gates(self) -> list[Gate]:
        gates = []
        for origin, rows in self.parts():
            for column, limit in origin.gates.items():
                judged = _unaccepted(rows)
                excused = int((rows[column].drop(judged.index) > limit).sum())
                gates.append(Gate(origin, column, limit, judged, excused))
        return gates

    def fix_list(self) -> pd.DataFrame:
        """Return the changes that were taken for fixes, the latest first, with their signals."""
        if not all(origin.fixes for origin in self.origins):
            message = tr("--list-fixes needs a model that reads the history of a git repository.")
            reasons = (note for note in self.notes if getattr(note, "kind", "") == "no_history")
            raise InputError(" ".join([message, *reasons]), kind="unsupported")
        tables = [
            fix_list(origin.changes).assign(**({REPOSITORY: origin.name} if origin.name else {}))
            for origin in self.origins
        ]
        # Two folders of one repository have the same fixes.
        fixes = pd.concat(tables).drop_duplicates("commit")
        return fixes.sort_values("date", ascending=False, kind="stable", ignore_index=True)

    def origin_of(self, row: int) -> Origin:
        name = self.frame.at[row, REPOSITORY] if REPOSITORY in self.frame else ""
        return next(origin for origin in self.origins if origin.name == name)


def accepted_reasons(frame: pd.DataFrame, accepted: Accepted) -> list[str]:
    """Return why each row is accepted, or else an empty text."""
    return [
        accepted.reason(path, module.removeprefix(path).removeprefix("::") or None) or ""
        for path, module in zip(frame["path"], frame["module"], strict=True)
    ]


def gates_of(given: Mapping[str, Any]) -> dict[str, float]:
    return {column: given[flag] for flag, column in _GATES.items() if given.get(flag) is not None}


def combined(scored: Sequence[Overview], names: Sequence[str], folders: Sequence[str]) -> Overview:
    """Join the scores of inputs that have one origin each, and put their paths under `folders`."""
    _require_alike(scored, names)
    lengths = (max(one.frame.index, default=-1) + 1 for one in scored)
    starts = [*accumulate(lengths, initial=0)]
    fillers = {key: value for key, value in _FILLERS.items() if any(key in s.frame for s in scored)}
    frames = [
        one.frame.assign(
            **{column: folder + one.frame[column] for column in ("module", "path")},
            **{column: value for column, value in fillers.items() if column not in one.frame},
            **{REPOSITORY: name},
        ).set_index(one.frame.index + start)
        for one, name, folder, start in zip(scored, names, folders, starts, strict=False)
    ]
    frame = pd.concat([one for one in frames if len(one)] or frames[:1])
    if len(twice := frame.loc[frame["module"].duplicated(), "path"]):
        message = tr("{path} is in two of the inputs. Name it once.", path=quoted(twice.iloc[0]))
        raise InputError(message, kind="conflict")

    def reasons(rows: np.ndarray) -> list[str]:
        texts, inputs = np.full(len(rows), "", object), np.searchsorted(starts, rows, "right") - 1
        for at in np.unique(inputs):
            texts[inputs == at] = scored[at].reasons(rows[inputs == at] - starts[at])
        return texts.tolist()

    def past_fixes(row: int) -> list[PastFix]:
        at = int(np.searchsorted(starts, row, "right")) - 1
        return of_input(row - starts[at]) if (of_input := scored[at].past_fixes) else []

    @cache
    def other_files() -> Overview | None:
        found = [(one.other_files(), at) for at, one in enumerate(scored)]
        kept = [(Overview.of(one), names[at], folders[at]) for one, at in found if one]
        return combined(*zip(*kept, strict=True)) if kept else None

    named = zip(scored, names, folders, strict=True)
    return Overview(
        frame,
        [*dict.fromkeys(note for one in scored for note in one.notes)],
        reasons,
        past_fixes if any(one.past_fixes for one in scored) else None,
        ", ".join(dict.fromkeys(one.model for one in scored)),
        all(one.has_quick_reasons for one in scored),
        other_files=other_files,
        origins=[replace(one.origins[0], name=name, folder=folder) for one, name, folder in named],
    )


def _unaccepted(frame: pd.DataFrame) -> pd.DataFrame:
    return frame[frame[ACCEPTED] == ""] if ACCEPTED in frame else frame


def _require_alike(scored: Sequence[Overview], names: Sequence[str]) -> None:
    """A chance of a fix and a chance of a defect cannot share a ranking, nor can two levels."""
    frames = {name: one.frame for one, name in zip(scored, names, strict=True) if len(one.frame)}
    models = dict(zip(names, (one.model for one in scored), strict=True))
    first, *others = [*frames] or [""]
    for name in others:
        pair = (frames[first], frames[name])
        if (set(pair[0]) ^ set(pair[1])) - set(_FILLERS):
            message = tr(
                "{one} was scored with {model} and {other} with {other_model}, so their figures "
                "cannot be compared. Score them apart, or give one --model for all.",
                one=quoted(first),
                model=models[first],
                other=quoted(name),
                other_model=models[name],
            )
            raise InputError(message, kind="conflict")
        if len({frame["module"].equals(frame["path"]) for frame in pair}) > 1:
            message = tr(
                "The settings of {one} and {other} differ in their level. Give --level.",
                one=quoted(first),
                other=quoted(name),
            )
            raise InputError(message, kind="conflict")
