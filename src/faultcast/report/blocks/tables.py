"""A block diagram's analysis as sentences and tables."""

from math import log10

from faultcast.errors import listed
from faultcast.messages import local_number, tr
from faultcast.reliability.blocks.analysis import BlocksResult
from faultcast.reliability.blocks.summary import component_rows
from faultcast.reliability.boolean.minimal_sets import MinimalSets
from faultcast.reliability.coherent.probabilities import Probabilities
from faultcast.reliability.time_units import HOURS_A_YEAR
from faultcast.report.blocks import wording
from faultcast.report.common.table import (
    ILLUSTRATION,
    NOTHING,
    TextTable,
    chance,
    duration,
    quantity,
    share,
)

_MAX_FUNCTION_LENGTH = 1500


def answer(result: BlocksResult) -> str | None:
    """Return the one sentence that says how dependable the system is."""
    steady, working = result.steady, result.working
    is_repaired = any(component.repairable for component in result.system.components)
    if steady and steady.holds[0] > 0 and is_repaired:
        return tr(
            "In the long run the availability is {availability}: {downtime} down a year.",
            availability=chance(steady.holds[0]),
            downtime=duration(steady.fails[0] * HOURS_A_YEAR),
        )
    if working is None:
        return None
    return tr(
        "At {time} the availability is {availability} (unavailability {unavailability}).",
        time=wording.moment(result.times[-1], result.system.document.time_unit),
        availability=chance(working.holds[-1]),
        unavailability=quantity(working.fails[-1]),
    )


def headlines(result: BlocksResult) -> list[str]:
    """Return the sentences that follow the answer: the weakest component, and any caveats."""
    texts = []
    if (weakest := component_rows(result)[0])["criticality"] > 0:
        texts.append(
            tr(
                "{name} is the weakest component: when the system is down, repairing it alone "
                "would bring the system back {share} of the time.",
                name=wording.with_ties(weakest["name"], result.criticality),
                share=share(weakest["criticality"]),
            )
        )
    if result.system.document.illustrative:
        texts.append(tr(ILLUSTRATION))
    return [*texts, *wording.missing_figures(result.undefined)]


def system(result: BlocksResult, *, details: bool = True) -> TextTable | None:
    time, units = result.times[-1], wording.units(result.system.document.time_unit)
    rows: list[list[str]] = []

    def add(name: str, figure: Probabilities) -> None:
        interval = figure.interval(-1)
        value = wording.with_interval(chance(figure.holds[-1]), *map(chance, interval or ()))
        rows.append([name, value, figure.method])

    def add_detail(name: str, value: str) -> None:
        rows.append([f"  {name}", value, ""])

    if result.working and result.alive and (down := result.down) is not None:
        add(tr("Availability at {time:,g}", time=time), result.working)
        add_detail(tr("down, awaiting repair"), quantity(down[-1]))
        add_detail(tr("failed for good"), quantity(result.alive.fails[-1]))
    if average := result.average:
        interval = [quantity(1 - end) for end in reversed(average.interval(0) or ())]
        value = wording.with_interval(quantity(average.fails[0]), *interval)
        rows.append([tr(wording.AVERAGE), value, average.method])
    if result.reliability:
        add(tr("R({time:,g}): no outage so far", time=time), result.reliability)
        add_detail(tr("an outage so far"), quantity(result.reliability.fails[-1]))
    if mttf := result.mttf:
        value = wording.with_interval(quantity(mttf.value), *map(quantity, mttf.interval or ()))
        rows.append([tr("MTTF, {units}", units=units), value, mttf.method])
    if (steady := result.steady) and steady.holds[0] > 0:
        add(tr("Steady availability"), steady)
        add_detail(tr("downtime a year"), duration(steady.fails[0] * HOURS_A_YEAR))
        if result.outage_rate:
            add_detail(tr("{units} between outages", units=units), quantity(1 / result.outage_rate))
    if result.rated.fault_rate:
        rows.append([tr("Fault rate"), quantity(result.rated.fault_rate), ""])
    caption = ""
    if steady and steady.holds[0] == 0:
        caption = tr("Repairs are limited or absent, so in the long run it fails for good.")
    header = ["", tr("System"), tr("Method")][: 3 if details else 2]
    rows = [row[: len(header)] for row in rows]
    return TextTable(header, rows, caption, text_columns=(0, 2)) if rows else None


def components(result: BlocksResult, top: int, *, details: bool = True) -> TextTable:
    measures = wording.importance_columns()
    columns: list[wording.Column] = [
        (tr("Component"), "name", str),
        *(measures if details else measures[:2]),
        (tr("Availability"), "availability", chance),
        (tr("Failure rate"), "failure_rate", lambda rate: quantity(rate) if rate else NOTHING),
        (tr("Expected faults"), "expected_faults", quantity),
    ]
    caption = wording.importance_caption() if details else ""
    return wording.ranked_table(component_rows(result), columns, top, caption)


def structure(result: BlocksResult, *, details: bool = True) -> list[str]:
    function, names = result.function, result.system.names
    if function is None:
        function = tr("too long to show here")
    elif len(function) > (_MAX_FUNCTION_LENGTH if details else _MAX_FUNCTION_LENGTH // 5):
        function = tr("too long to show here; see --json")
    texts: list[str] = [tr("Works: {function}", function=function)]
    texts += _sets(tr("Minimal cuts"), result.cuts, names)
    if not details:
        return texts
    counts, series, parallel = (result.states[name] for name in ("system", "series", "parallel"))
    states = tr(
        "States: {working} working and {down} down. All in series would have {series_working} and "
        "{series_down}; all in parallel, {parallel_working} and {parallel_down}.",
        working=_count(counts.working),
        down=_count(counts.down),
        series_working=_count(series.working),
        series_down=_count(series.down),
        parallel_working=_count(parallel.working),
        parallel_down=_count(parallel.down),
    )
    return [*texts, *_sets(tr("Minimal paths"), result.paths, names), states]


def _sets(title: str, found: MinimalSets, names: list[str]) -> list[str]:
    if not found.sets:
        return []
    sets = " ".join(f"{{{listed((names[n] for n in members), 6)}}}" for members in found.sets)
    if not found.complete:
        title = tr(
            "{title} (the smallest {count}; --sets lists more)", title=title, count=len(found.sets)
        )
    return [f"{title}: {sets}"]


def _count(count: int) -> str:
    if count < 10**15:
        return local_number(f"{count:,}")
    exponent, fraction = divmod(log10(count), 1)
    return f"{10**fraction:.2f}e+{exponent:.0f}"
