"""The rows of any tracker's export as reports with the same fields."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from faultcast.trackers import vocabulary
from faultcast.trackers.coded import Coded, combined
from faultcast.trackers.column_names import key_of
from faultcast.trackers.fields import Fields, Values
from faultcast.trackers.versions import split_versions

_PULL_REQUEST_URL = r"/(?:pulls?|merge_requests)/\d+/?$"

Names = tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Reports:
    """Each field of an export, by row. Text is as the tracker wrote it, or else empty.

    Attributes
    ----------
    is_open : Coded
        `None` where the export has no state, resolution or date of closing.
    outcomes : Coded
        The resolutions, the state and the labels that say that a report ended with no fix.
    severity, priority : Coded
        From their own columns, or else from labels such as `severity::1`.
    affected, planned : Coded
        The versions in which a bug was found, and those in which it is to be fixed.
    """

    ids: pd.Series
    titles: pd.Series
    type: Coded[str]
    labels: Values
    resolutions: Values
    outcomes: Values
    is_open: Coded[bool | None]
    severity: Coded[str]
    priority: Coded[str]
    affected: Values
    planned: Values
    components: Values
    is_pull_request: np.ndarray

    @property
    def versions(self) -> Values:
        """The versions that each report affects, or else those that it is planned for."""
        return combined(lambda affected, planned: affected or planned, self.affected, self.planned)

    @property
    def resolution(self) -> Coded[str]:
        """The one value that best says how each closed report ended."""

        def best(is_open: bool | None, outcomes: Names, resolutions: Names) -> str:
            unfixed = filter(vocabulary.is_not_fixed, outcomes)
            return "" if is_open else next(unfixed, resolutions[0] if resolutions else "")

        return combined(best, self.is_open, self.outcomes, self.resolutions)

    @property
    def is_fixed(self) -> np.ndarray:
        return self.is_open.where(lambda flag: flag is False) & ~self.outcomes.where()


def read_reports(fields: Fields) -> Reports:
    labels, states, types = fields.values("labels"), fields.first("state"), fields.values("type")
    resolutions = combined(_resolutions, fields.values("resolution"), fields.filled("duplicate_of"))
    is_open = _open_flags(fields, states, resolutions)
    return Reports(
        ids=fields.texts("id"),
        titles=fields.texts("title"),
        type=types.map(lambda row: next((x for x in row if not vocabulary.is_generic_type(x)), "")),
        labels=labels,
        resolutions=resolutions,
        outcomes=combined(_outcomes, is_open, resolutions, states, labels.map(_unfixed)),
        is_open=is_open,
        severity=_levels(fields.values("severity"), labels, "severity"),
        priority=_levels(fields.values("priority"), labels, "priority"),
        affected=_or_labels(fields.values("version"), labels, "version").map(split_versions),
        planned=_or_labels(fields.values("fix_version"), labels, "fix_version").map(split_versions),
        components=_or_labels(fields.values("component"), labels, "component"),
        is_pull_request=_pull_request_flags(fields, types, states),
    )


def label_values(labels: Values, field: str) -> Values:
    return labels.map(
        lambda row: tuple(value for label in row if (value := vocabulary.label_value(label, field)))
    )


def _or_labels(values: Values, labels: Values, field: str) -> Values:
    return combined(lambda own, labelled: own or labelled, values, label_values(labels, field))


def _levels(values: Values, labels: Values, field: str) -> Coded[str]:
    """Return each report's level. Of several, a blocking one wins, and then an unknown one."""

    def urgency(level: str) -> tuple[bool, int, bool]:
        number = vocabulary.numbered_level(level)
        rank = 2 if number is None else min(number, 2)
        return not vocabulary.is_blocking(level), rank, vocabulary.is_known_level(level)

    def level_of(own: Names, labelled: Names) -> str:
        candidates = (*own, *filter(vocabulary.is_blocking, labelled)) if own else labelled
        return min(candidates, key=urgency, default="")

    return combined(level_of, values, label_values(labels, field))


def _resolutions(names: Names, is_duplicate: bool) -> Names:
    resolved = tuple(name for name in names if not vocabulary.is_unresolved(name))
    return (*resolved, "Duplicate") if is_duplicate else resolved


def _unfixed(names: Names) -> Names:
    return tuple(x for x in names if vocabulary.is_not_fixed(x) or vocabulary.is_not_a_failure(x))


def _outcomes(is_open: bool | None, resolutions: Names, state: str, labels: Names) -> Names:
    # A reopened report can keep the resolution with which it was once closed.
    return _unfixed((*(() if is_open else resolutions), state, *labels))


def _open_flags(fields: Fields, states: Coded[str], resolutions: Values) -> Coded[bool | None]:
    """Decide by the state's name, else by the tracker's own flag, else by the signs of closing."""
    has_signs = fields.has("resolution") or fields.has("resolved")
    has_dates = bool(fields.columns("resolved"))

    def flag_of(
        state: str, category: str, is_open: str, is_closed: str, resolution: Names, is_dated: bool
    ) -> bool | None:
        flag = vocabulary.is_open_state(state)
        if flag is None:
            flag = vocabulary.is_open_state(category)
        if flag is None and (is_open or is_closed):
            flag = vocabulary.is_yes(is_open) if is_open else not vocabulary.is_yes(is_closed)
        if flag is None and has_signs:
            # Azure DevOps gives a reason for every state, so a date of closing is the better sign.
            flag = not (is_dated or (resolution and not (state and has_dates)))
        return True if flag is None and state else flag

    own_flags = fields.first("is_open"), fields.first("is_closed")
    categories, closings = fields.state_categories(), fields.filled("resolved")
    return combined(flag_of, states, categories, *own_flags, resolutions, closings)


def _pull_request_flags(fields: Fields, types: Values, states: Coded[str]) -> np.ndarray:
    flags = states.where(vocabulary.is_pull_request)
    flags |= types.where(lambda row: any(map(vocabulary.is_pull_request, row)))
    if fields.columns("url"):
        flags |= fields.texts("url").str.contains(_PULL_REQUEST_URL).to_numpy(dtype=bool)
    # Elsewhere than on GitHub and GitLab, such a column links a bug to the change that fixes it.
    is_forge = set(map(key_of, states.values)) <= {"", "open", "opened", "closed", "merged"}
    has_api_mark = any(name.startswith("pull_request") for name in fields.columns("pull_request"))
    if has_api_mark or (is_forge and not fields.has("priority")):
        flags |= fields.filled("pull_request").where()
    return flags
