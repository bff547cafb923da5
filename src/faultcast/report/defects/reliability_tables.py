"""The content of reliability.json as tables."""

from typing import Any

from faultcast.messages import N_, tr
from faultcast.report.common.table import TextTable, amount

_MODULES_SHOWN = 10
ILLUSTRATIVE = N_(
    "Illustrative: the fault rate and the time shares are examples, not measurements."
)


def reliability_table(estimate: dict[str, Any]) -> TextTable:
    mark, modules = _mark(estimate), estimate["defective_modules"]
    found = "" if modules["found"] is None else tr("{count:,} were found", count=modules["found"])
    rows = [
        [tr("Defective modules"), amount(modules["expected"]), found],
        _row(tr("Faults"), estimate["expected_faults"]),
    ]
    sentences = [tr("Time shares are {source}.", source=estimate["time_shares"])]
    if estimate["fault_rate"] is None:
        sentences.append(tr("Set reliability.fault_rate for a failure rate and R(t)."))
    else:
        rows.append(_row(tr("Failure rate") + mark, estimate["failure_rate"]))
        rows += [_row(f"R({at['time']:g}){mark}", at, digits=4) for at in estimate["reliability"]]
        sentences += [
            tr("The fault rate is {rate:g}{mark}.", rate=estimate["fault_rate"], mark=mark),
            tr("Ranges cover chance in the fault counts. The rates' also cover doubt in the total.")
            if "architecture" in estimate
            else tr("Ranges cover chance in the fault counts only."),
        ]
    header = [estimate["project"], tr("Expected"), tr("90% range")]
    return TextTable(header, rows, " ".join(sentences))


def share_table(estimate: dict[str, Any]) -> TextTable:
    rows = [
        [
            module["module"],
            f"{module['expected_faults']:.2f}",
            f"{module['time_share']:.2%}",
            f"{module['failure_share']:.2%}",
        ]
        for module in estimate["modules"][:_MODULES_SHOWN]
    ]
    shares = [name + _mark(estimate) for name in (tr("Share of time"), tr("Share of failures"))]
    header = [tr("Module"), tr("Expected faults"), *shares]
    return TextTable(header, rows, tr("reliability.json lists every module."))


def _mark(estimate: dict[str, Any]) -> str:
    return " " + tr("(illustrative)") if estimate["illustrative"] else ""


def _row(name: str, estimate: dict[str, float], digits: int | None = None) -> list[str]:
    value, low, high = (
        amount(estimate[key]) if digits is None else f"{estimate[key]:.{digits}g}"
        for key in ("value", "low", "high")
    )
    return [name, value, tr("{low} to {high}", low=low, high=high)]
