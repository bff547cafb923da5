"""Recorded runs: which module had control, for how long, and which calls failed."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.reliability.time_units import SECONDS


@dataclass(frozen=True, eq=False, kw_only=True)
class ObservedErrors:
    """The errors that spans carry.

    Attributes
    ----------
    calls, errors : numpy.ndarray
        For each module, the calls into it, and those in which an error began.
    user_errors : numpy.ndarray
        For each module, the runs that failed for the user through an error that began in it.
    runs, runs_with_errors, failed_runs : int
        All traces, those with an error in any span, and those with an error in a root span.
    recovered_runs : int
        The traces that have an error, and yet succeeded for the user.
    """

    calls: np.ndarray
    errors: np.ndarray
    user_errors: np.ndarray
    runs: int
    runs_with_errors: int
    failed_runs: int
    recovered_runs: int

    def regrouped(self, groups: np.ndarray, size: int) -> "ObservedErrors":
        """Return the counts for `size` new modules, given the new module of each old one."""
        calls, errors, user_errors = (
            np.bincount(groups, counts, size).astype(int)
            for counts in (self.calls, self.errors, self.user_errors)
        )
        return replace(self, calls=calls, errors=errors, user_errors=user_errors)


@dataclass(frozen=True, eq=False, kw_only=True)
class Traces:
    """The visits of all runs, one run after another.

    Attributes
    ----------
    modules : numpy.ndarray
        For each visit, an index into `names`.
    firsts : numpy.ndarray
        A mask of the visits that begin a run.
    durations : numpy.ndarray
        The length of each visit, or NaN where it is unknown.
    unit : str or None
        The unit of the durations, if the file gives one.
    errors : ObservedErrors or None
        The errors by module, if the traces came from spans.
    are_symbols : bool
        Whether `names` are the symbols that modules wrote to a log, and not the modules.
    """

    names: list[str]
    modules: np.ndarray
    firsts: np.ndarray
    durations: np.ndarray
    unit: str | None
    origin: str
    errors: ObservedErrors | None = None
    notes: tuple[str, ...] = ()
    are_symbols: bool = False

    @property
    def lasts(self) -> np.ndarray:
        """A mask of the visits that end a run."""
        return np.roll(self.firsts, -1)

    def in_unit(self, unit: str | None) -> "Traces":
        """Return the traces with their durations converted to `unit`."""
        if unit is None or self.unit in (None, unit):
            return replace(self, unit=self.unit or unit)
        if unit not in SECONDS:
            text = tr(
                "its times are in {unit}s, which cannot be converted to {other}. Use one of "
                "{known}.",
                unit=self.unit,
                other=quoted(unit),
                known=listed(SECONDS),
            )
            raise InputError(text, kind="conflict", place=self.origin)
        factor = SECONDS[str(self.unit)] / SECONDS[unit]
        return replace(self, durations=self.durations * factor, unit=unit)

    def renamed(self, names: list[str]) -> "Traces":
        """Give each module a new name. Consecutive visits that now share a name are merged."""
        numbers, distinct = pd.factorize(np.array(names, dtype=object))
        modules = numbers[self.modules]
        joins = (modules == np.roll(modules, 1)) & (self.modules != np.roll(self.modules, 1))
        opens = np.flatnonzero(self.firsts | ~joins)
        return replace(
            self,
            names=list(distinct),
            modules=modules[opens],
            firsts=self.firsts[opens],
            durations=np.add.reduceat(self.durations, opens),
            errors=self.errors and self.errors.regrouped(numbers, len(distinct)),
        )
