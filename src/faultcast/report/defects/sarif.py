"""Scores as SARIF 2.1.0, which code-scanning tools show beside the code."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from faultcast import __version__
from faultcast.messages import printable

Json = dict[str, Any]


def rule(id: str, name: str, summary: str, advice: str) -> Json:
    return {
        "id": id,
        "name": name,
        "shortDescription": {"text": summary},
        "fullDescription": {"text": advice},
        "help": {"text": advice},
    }


_RULE = rule(
    "defect-risk",
    "DefectRisk",
    "Code of this kind often holds a defect",
    "A statistical model ranks this code as likely to hold a defect. It has found no defect: it "
    "suggests where review and tests would do most.",
)


def sarif(findings: pd.DataFrame, notes: list[str], within: Path) -> Json:
    """Findings that are marked in `fails` are errors. Their paths start from `within`."""
    return sarif_log([_RULE], [_result(row, within) for row in findings.to_dict("records")], notes)


def sarif_log(rules: list[Json], results: list[Json], notes: list[str]) -> Json:
    """A result falls under the first rule, unless it has a `ruleIndex`."""
    notifications = [{"level": "note", "message": message(note)} for note in notes]
    run = {
        "tool": {"driver": {"name": "faultcast", "version": __version__, "rules": rules}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "results": [*_identified(rules, results)],
    }
    return {
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    }


def _identified(rules: list[Json], results: list[Json]) -> Iterator[Json]:
    """A fingerprint holds no line or score, so a result keeps it as the code around it changes."""
    seen: Counter[str] = Counter()
    for result in results:
        index, [where] = result.get("ruleIndex", 0), result["locations"]
        file = where.get("physicalLocation", {}).get("artifactLocation", {}).get("uri")
        identity = repr(
            (rules[index]["id"], file, where["logicalLocations"][0]["fullyQualifiedName"])
        )
        seen[identity] += 1
        digest = f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}:{seen[identity]}"
        names = {"ruleId": rules[index]["id"], "ruleIndex": index}
        yield {**names, **result, "partialFingerprints": {"faultcastName/v1": digest}}


def location(name: str, path: str | None, first_line: int, last_line: int) -> Json:
    where: Json = {"logicalLocations": [{"fullyQualifiedName": name}]}
    if path is not None:
        uri = quote(path, errors="surrogateescape")
        where["physicalLocation"] = {
            "artifactLocation": {"uri": uri, "uriBaseId": "%SRCROOT%"},
            "region": {"startLine": max(first_line, 1), "endLine": max(last_line, first_line, 1)},
        }
    return where


def message(text: str) -> dict[str, str]:
    """In SARIF's text, square brackets make a link and braces a placeholder."""
    escapes = {"[": "\\[", "]": "\\]", "{": "{{", "}": "}}"}
    return {"text": "".join(escapes.get(character, character) for character in printable(text))}


def _result(row: dict[str, Any], within: Path) -> Json:
    path = "/".join([*within.parts, row["path"]]) if "path" in row else None
    change = f" ({row['change']:+.2f})" if "change" in row else ""
    reasons = f"; {row['reasons'].removesuffix('.')}" if row["reasons"] else ""
    text = (
        f"{row['module']} has a defect with probability {row['probability']:.2f}{change}{reasons}."
    )
    return {
        "level": "error" if row["fails"] else "warning",
        "rank": round(100 * row["probability"], 1),
        "message": message(text),
        "locations": [location(row["module"], path, row.get("line", 1), row.get("end_line", 1))],
        "properties": {
            key: row[key] for key in ("probability", "expected_faults", "change") if key in row
        },
    }
