"""Read traces from a table of run, module and time."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from unicodedata import normalize

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import N_, counted, notice, tr
from faultcast.reliability.architecture.traces.call_tree import visits_of
from faultcast.reliability.architecture.traces.records import Traces
from faultcast.reliability.time_units import SECONDS, unit_name
from faultcast.tables.names import squash
from faultcast.tables.numbers import is_number
from faultcast.tables.table import Table
from faultcast.tables.writing import undefused

_RUNS = ("run", "runid", "trace", "traceid", "test", "session", "sessionid", "case", "caseid")
_MODULES = (
    *("module", "component", "service", "servicename", "file", "path", "activity", "state"),
    *("name", "operationname"),
)
_SYMBOLS = ("symbol", "event", "message", "observation")
_TIMES = ("time", "timestamp", "ts", "start", "starttime", "started")
_DURATIONS = ("duration", "selftime")
_FEW_RUNS = 10
# In each unit, a time in this century is 1 to 4 times this far from 1970.
_EPOCHS = {"second": 1e9, "millisecond": 1e12, "microsecond": 1e15, "nanosecond": 1e18}
_ENDS = ("end", "endtime", "ended", "stop")
_LARGEST = 1e30
# These limits keep differences within the 292 years that 64 bits of nanoseconds can hold.
_YEARS = (1950, 2200)


def is_trace_table(table: Table) -> bool:
    """Tell traces from an adjacency matrix, which has one row and one column for each module."""
    columns = {squash(column): column for column in table.columns}
    if "module" not in columns or not columns.keys() & {*_RUNS, *_TIMES}:
        return False
    return not set(map(squash, table.text(columns["module"]).unique())) <= columns.keys()


def traces_from_table(table: Table, *, symbols: bool = False) -> Traces:
    """Read a row as a visit, which lasts until the run's next unless it has a duration or end.

    With `symbols`, a table that has no column `module` may show what each visit wrote instead.
    """
    columns = {squash(column): column for column in reversed(table.columns)}
    run, module, symbol = (
        next((columns[k] for k in keys if k in columns), None)
        for keys in (_RUNS, _MODULES, _SYMBOLS)
    )
    if are_symbols := bool(symbols and symbol and "module" not in columns):
        module = symbol
    if module is None and symbol:
        text = tr(
            "it has the column {column} and no `module`. To estimate the control flow from such a "
            "log, give `faultcast architecture` a model that lists what each module `emits`.",
            column=quoted(symbol),
        )
        raise InputError(text, kind="missing", place=table.origin)
    if module is None:
        text = tr(
            "there is no column `module` among {columns}. Traces are a table of run, module and "
            "time, or spans from OpenTelemetry, Jaeger or Zipkin.",
            columns=listed(map(quoted, table.columns)),
        )
        raise InputError(text, kind="missing", place=table.origin)
    modules, names = pd.factorize(_filled(table, module))
    runs = pd.factorize(_filled(table, run))[0] if run else np.zeros(len(table), dtype=int)
    notes = [] if run else [tr("it has no column `run`, and is taken as one run.")]
    notes += _alike_names(names)
    lasting, durations_unit = _named(table, _DURATIONS)
    durations = _numbers(table, lasting) if lasting else None
    times, ends, unit = _clock(table, with_ends=durations is None)
    if times is not None and ends is not None:
        durations, durations_unit = ends - times, unit
    if not run and times is None and durations is None and len(names) == len(table):
        notes += _doubts_about_a_list(table)
    if durations is not None and (wrong := ~(durations >= 0) & ~np.isnan(durations)).any():
        raise InputError(tr("the duration is negative."), place=table.place(int(wrong.argmax())))
    if times is not None and np.isnan(times).any():
        text = tr("the time is missing. Fill it in, or remove the row.")
        raise InputError(text, kind="missing", place=table.place(int(np.isnan(times).argmax())))

    order = np.argsort(runs, kind="stable")
    firsts = np.diff(runs[order], prepend=-1) != 0
    if times is not None and (np.diff(times[order])[~firsts[1:]] < 0).any():
        order = np.lexsort((times, runs))
        notes.append(tr("its rows were put in order of time."))
    modules = modules[order]
    if durations is not None:
        durations, comparable = durations[order], durations_unit is None or unit is not None
        if unit and durations_unit:
            durations, durations_unit = durations * SECONDS[durations_unit] / SECONDS[unit], None
        elif unit:
            notes.append(
                tr("its durations are taken to be in {unit}s, as its times are.", unit=unit)
            )
        ends = None if ends is None else ends[order]
        may_nest = comparable and not are_symbols
        if times is not None and may_nest and _overlap(times[order], ends, durations, firsts):
            modules, firsts, durations = _flattened(modules, firsts, times[order], durations)
            notes.append(tr("its visits overlap, so control is taken to be with the innermost."))
        unit = durations_unit or unit
    elif times is not None:
        durations = np.where(np.roll(firsts, -1), np.nan, np.diff(times[order], append=0))
    else:
        durations = np.full(len(table), np.nan)
    if firsts.sum() < _FEW_RUNS:
        notes.append(
            tr(
                "with only {runs}, the ranges are too narrow.",
                runs=counted(int(firsts.sum()), "run"),
            )
        )
    return Traces(
        names=undefused(pd.Series(names, dtype="str")).tolist(),
        modules=modules,
        firsts=firsts,
        durations=durations,
        unit=unit,
        origin=table.origin,
        are_symbols=are_symbols,
        notes=(*table.notes, *(notice(text, place=table.origin) for text in notes)),
    )


def _alike_names(names: Iterable[str]) -> list[str]:
    """They are not merged, since a class `Cart` and a function `cart` may both exist."""
    spellings = defaultdict(list)
    for name in names:
        spellings[normalize("NFKC", name).casefold().rstrip(".")].append(name)
    alike = [quoted(name) for group in spellings.values() if len(group) > 1 for name in group]
    if not alike:
        return []
    text = tr(
        "{names} are spelled almost alike, but count as different modules.", names=listed(alike)
    )
    return [text]


def _doubts_about_a_list(table: Table) -> list[str]:
    """Rows that name each module once, beside other columns, are more likely its metrics."""
    if len(table.columns) == 1:
        return []
    text = tr(
        "it has no runs or times and names each module once, so it looks like a list of modules. "
        "Traces are a table of run, module and time, or spans from OpenTelemetry, Jaeger or Zipkin."
    )
    # The keys of any JSON object would pass for modules.
    if table.place_word == "record":
        raise InputError(text, kind="missing", place=table.origin)
    return [text]


def _overlap(
    times: np.ndarray, ends: np.ndarray | None, durations: np.ndarray, firsts: np.ndarray
) -> bool:
    """Tell whether visits overlap by more than the rounding of their times would explain."""
    if ends is not None:
        return bool(((ends[:-1] > times[1:] + _slack(times)) & ~firsts[1:]).any())
    tick = np.min(np.diff(np.unique(times)), initial=np.inf)
    late = (times + 0.9 * durations)[:-1] > times[1:] + tick * 1.01
    return bool((late & ~firsts[1:]).any())


def _slack(times: np.ndarray) -> float:
    """Return the floating-point error of a sum of such times."""
    return 2 * float(np.spacing(np.abs(times).max()))


def _flattened(
    modules: np.ndarray, firsts: np.ndarray, times: np.ndarray, durations: np.ndarray
) -> list[np.ndarray]:
    ends = times + np.nan_to_num(durations)
    spans = list(zip(times.tolist(), ends.tolist(), modules.tolist(), strict=True))
    runs = (
        visits_of(spans[a:b], _slack(ends[a:b]))
        for a, b in pairwise([*np.flatnonzero(firsts), len(spans)])
    )
    rows = [(module, step == 0, time) for run in runs for step, (module, time) in enumerate(run)]
    return [np.array(column) for column in zip(*rows, strict=True)]


def _filled(table: Table, column: str) -> pd.Series:
    texts = table.text(column)
    if (empty := (texts == "").to_numpy()).any():
        text = tr(
            "the cell is empty, as in {rows}. Fill it in.", rows=counted(int(empty.sum()), "row")
        )
        raise InputError(text, kind="missing", place=table.place(int(empty.argmax()), column))
    return texts


def _named(table: Table, stems: tuple[str, ...]) -> tuple[str | None, str | None]:
    """Return the first column named by a stem, and the unit that follows it, as in `time_ms`."""
    for column in table.columns:
        for stem in stems:
            if column in (f"{stem}s", f"{stem}s".title()):  # This s is a plural, not seconds.
                return column, None
            rest = squash(column).removeprefix(stem).removeprefix("in")
            if squash(column).startswith(stem) and (not rest or unit_name(rest) in SECONDS):
                return column, unit_name(rest) if rest else None
    return None, None


def _clock(
    table: Table, *, with_ends: bool
) -> tuple[np.ndarray | None, np.ndarray | None, str | None]:
    """Return the starts and the ends, measured from one origin in one unit, and that unit."""
    start, unit = _named(table, _TIMES)
    end, end_unit = _named(table, _ENDS) if with_ends else (None, None)
    if start is None:
        return None, None, None
    if table.kind(start) == "text":
        moments = _moments(table, start)
        origin = moments.min()

        def seconds(stamps: pd.Series) -> np.ndarray:
            return (stamps - origin).dt.total_seconds().to_numpy()

        return seconds(moments), seconds(_moments(table, end)) if end else None, "second"
    times = _numbers(table, start)
    epochs = (name for name, epoch in _EPOCHS.items() if epoch < times.min() < 4 * epoch)
    unit = unit or next(epochs, end_unit)
    factor = SECONDS[end_unit] / SECONDS[unit] if unit and end_unit else 1
    return times, _numbers(table, end) * factor if end else None, unit


def _numbers(table: Table, column: str) -> np.ndarray:
    values = table.numbers(column)
    if (wrong := np.abs(values) > _LARGEST).any():
        row = int(wrong.argmax())
        text = tr("{value:g} is past the limit of {limit:g}.", value=values[row], limit=_LARGEST)
        raise InputError(text, kind="too_large", place=table.place(row, column))
    return values


def _moments(table: Table, column: str) -> pd.Series:
    """Read ISO 8601 timestamps. An empty cell gives NaT."""
    texts = table.text(column)
    # pandas would read `now` and `today` off the machine's clock, and 2024 as a year.
    dated = texts.where(texts.str.match("[0-9]{4}") & ~texts.str.fullmatch("[0-9.]+"))
    moments = pd.to_datetime(dated, format="ISO8601", utc=True, errors="coerce")
    if (wrong := (~moments.dt.year.between(*_YEARS) & (texts != "")).to_numpy()).any():
        row = int(wrong.argmax())
        if pd.notna(moments.iloc[row]):
            template = N_("{value} is outside the years {first} to {last}.")
        elif is_number(texts.iloc[row]):
            template = N_("{value} is a number among timestamps. Write starts and ends alike.")
        else:
            template = N_(
                "{value} is neither a number nor a time such as 2024-03-25T14:05:09.250Z."
            )
        text = tr(template, value=quoted(texts.iloc[row]), first=_YEARS[0], last=_YEARS[1])
        raise InputError(text, kind="malformed", place=table.place(row, column))
    return moments
