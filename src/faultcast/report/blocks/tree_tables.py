"""A fault tree's analysis as sentences and tables."""

from math import floor, isnan, log10

from faultcast.errors import listed
from faultcast.messages import tr
from faultcast.reliability.fault_trees.analysis import FaultTreeResult
from faultcast.reliability.fault_trees.summary import cut_set_probabilities, event_rows
from faultcast.reliability.time_units import HOURS_A_YEAR
from faultcast.report.blocks import wording
from faultcast.report.common.table import (
    ILLUSTRATION,
    TextTable,
    chance,
    duration,
    quantity,
    share,
)


def answer(result: FaultTreeResult) -> str | None:
    """Return the one sentence that says how likely the top event is."""
    top = result.tree.top
    if result.depends_on_time:
        time = wording.moment(result.times[-1], result.tree.time_unit)
        top = tr("{name} at {time}", name=top, time=time)
    if result.bounds:
        return tr(
            "The probability of {top} is between {lower} and {upper}. These are bounds.",
            top=top,
            lower=_rounded_outwards(result.bounds[0], up=False),
            upper=_rounded_outwards(result.bounds[1], up=True),
        )
    if result.probability is None:
        return None
    return tr("The probability of {top} is {value}.", top=top, value=chance(result.probability))


def headlines(result: FaultTreeResult) -> list[str]:
    """Return the sentences that follow the answer: the most important event, and any caveats."""
    texts = []
    if (average := result.average_unavailability) is not None and result.is_tested:
        texts.append(
            tr("Its average over the mission (PFDavg) is {value}.", value=quantity(average, 3))
        )
    rows = event_rows(result)
    if (shares := result.average_shares) is not None and shares.max() > 0:
        texts.append(
            tr(
                "{name} matters most: without it that average would be {share} lower.",
                name=wording.with_ties(result.names[shares.argmax()], shares.round(4)),
                share=share(shares.max()),
            )
        )
    elif result.importance and rows and rows[0]["fussell_vesely"] > 0:
        texts.append(
            tr(
                "{name} matters most: without it the probability would be {share} lower.",
                name=wording.with_ties(rows[0]["name"], result.importance.fussell_vesely),
                share=share(rows[0]["fussell_vesely"]),
            )
        )
    if result.is_tested and result.importance:
        texts.append(tr("The cut sets and importance below are those of the mission's end."))
    if result.cuts.sets == ((),):
        texts.append(tr("The top event holds even when no basic event has occurred."))
    elif result.cuts.complete and not result.cuts.sets:
        texts.append(tr("No combination of basic events can cause the top event."))
    if result.tree.illustrative:
        texts.append(tr(ILLUSTRATION))
    withheld = dict(result.undefined)
    if result.steady_unavailability is None:  # Few other trees have an MTTF to miss.
        withheld.pop("mttf", None)
    return [*texts, *wording.missing_figures(withheld)]


def figures(result: FaultTreeResult) -> TextTable | None:
    rows = []
    if result.probability is not None and result.availability is not None:
        rows.append([tr("Unavailability, exact"), chance(result.probability)])
        rows.append([tr("Availability"), chance(result.availability[-1])])
    if result.average_unavailability is not None and result.depends_on_time:
        rows.append([tr(wording.AVERAGE), chance(result.average_unavailability)])
    if uncertainty := result.uncertainty:
        low, high = (quantity(uncertainty.percentile(percent), 3) for percent in (5, 95))
        mean = tr("Mean of {count:,} samples of the parameters", count=len(uncertainty.samples))
        rows.append([mean, quantity(uncertainty.mean, 3)])
        name = tr("5th to 95th percentile")
        rows.append([f"  {name}", tr("{low} to {high}", low=low, high=high)])
    units = wording.units(result.tree.time_unit)
    if result.mttf is not None:
        mttf = wording.with_interval(*map(quantity, (result.mttf, *(result.mttf_interval or ()))))
        rows.append([tr("MTTF, {units}", units=units), mttf])
    if (steady := result.steady_unavailability) is not None and steady < 1:
        rows.append([tr("Steady availability"), chance(1 - steady)])
        rows.append([f"  {tr('downtime a year')}", duration(steady * HOURS_A_YEAR)])
        if result.outage_rate:
            name = tr("{units} between outages", units=units)
            rows.append([f"  {name}", quantity(1 / result.outage_rate)])
    if result.fault_rate:
        rows.append([tr("Fault rate"), quantity(result.fault_rate)])
    return TextTable(["", tr("Top event")], rows) if rows else None


def cut_sets(result: FaultTreeResult, *, details: bool = True) -> TextTable | None:
    if result.cuts.sets in ((), ((),)):
        return None
    probabilities = cut_set_probabilities(result)
    columns = {tr("Minimal cut set"): [listed(members, 12) for members in result.cut_sets]}
    if not isnan(probabilities[0]):
        columns[tr("Probability")] = [quantity(value, 4) for value in probabilities]
    sentences = []
    if result.probability and result.is_coherent:
        columns[tr("Share")] = [share(min(p / result.probability, 1)) for p in probabilities]
        if details:
            sentences.append(tr("Cut sets can occur together, so their shares may sum past 100%."))
    if not result.cuts.complete:
        sentences.append(
            tr("These are the first {count:,}; --sets lists more.", count=len(probabilities))
        )
    return TextTable.of_columns(columns, " ".join(sentences))


def events(result: FaultTreeResult, top: int, *, details: bool = True) -> TextTable | None:
    if not (rows := event_rows(result)):
        return None
    columns: list[wording.Column] = [
        (tr("Basic event"), "name", str),
        (tr("Probability"), "probability", lambda value: quantity(value, 4)),
        *wording.importance_columns(),
        (tr("Expected faults"), "expected_faults", quantity),
    ]
    return wording.ranked_table(rows, columns, top, wording.importance_caption() if details else "")


def _rounded_outwards(bound: float, *, up: bool) -> str:
    """Round a bound to three digits, in the direction that keeps it a bound."""
    if bound < 1e-300:
        return "0" if not up or not bound else "1e-300"
    unit = 10.0 ** (floor(log10(bound)) - 2)
    return f"{(-floor(-bound / unit) if up else floor(bound / unit)) * unit:.3g}"
