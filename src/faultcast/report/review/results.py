"""The result of a review, and its forms for programs: JSON, a table and SARIF."""

from dataclasses import asdict, dataclass
from io import StringIO
from typing import Any

import pandas as pd

from faultcast.messages import printable
from faultcast.report.defects.sarif import location, message, rule, sarif_log
from faultcast.report.review import markdown, sentences
from faultcast.report.review.text import commit_lines, review_lines, riskiest_commits
from faultcast.scoring.review.change import RatedChange
from faultcast.scoring.review.percentiles import fails_gate
from faultcast.tables.writing import print_csv, to_json
from faultcast.versions import versioned

_FUNCTIONS_SHOWN, _COMMITS_SHOWN = 5, 15
_RULE = rule(
    "change-risk",
    "ChangeRisk",
    "This change edits code that is likely to need a fix",
    "A statistical model ranks this among the changed functions to read first. It has found no "
    "defect. Review the changed lines, and check that a test runs them.",
)


@dataclass(frozen=True, eq=False)
class Review:
    """`rating` has a row for each change. `change` has the details, unless a range was rated."""

    rating: pd.DataFrame
    change: RatedChange | None
    limit: float | None
    notes: list[str]

    @property
    def gate(self) -> dict[str, Any] | None:
        """The `limit` on the percentile, whether the change `passed` it, and that as `text`."""
        if self.limit is None:
            return None
        passed, text = (
            not fails_gate(self.rating, self.limit).any(),
            sentences.gate(self.rating, self.limit),
        )
        return {"limit": self.limit, "passed": passed, "text": text}

    def to_frame(self, top: int | None = None) -> pd.DataFrame:
        """Return what `faultcast review` writes as CSV. `top` keeps a range's riskiest commits."""
        if (change := self.change) is None:
            return riskiest_commits(self.rating, top) if top else self.rating
        counts = {"lines_added": int, "files": int}
        rating = self.rating[["probability", "percentile", *counts, "compared_with"]].astype(counts)
        names = pd.DataFrame({"commit": [change.commit]}, dtype=object)
        row = pd.concat([names, rating.reset_index(drop=True)], axis=1)
        return row.assign(base=pd.Series([change.base], dtype=object), kind=change.kind)

    def to_dict(self, top: int | None = None) -> dict[str, Any]:
        """Return what `faultcast review --json` prints."""
        rows = self.to_frame(top).to_dict("records")
        if (change := self.change) is None:
            return versioned({"commits": rows, "gate": self.gate})
        details = {
            "summary": sentences.answer(change, str),
            "reasons": list(sentences.reasons(change, str)),
            "functions": change.functions.to_dict("records"),
            "left_out": [asdict(coupling) for coupling in change.left_out],
        }
        return versioned({**rows[0], **details, "notes": self.notes, "gate": self.gate})

    def to_text(self, format: str = "table", top: int | None = None) -> str:
        """Return what `faultcast review --format` prints. `top` is the length of its list."""
        change, gate = self.change, self.gate or {}
        shown = top or (_FUNCTIONS_SHOWN if change else _COMMITS_SHOWN)
        if format == "csv":
            print_csv(self.to_frame(top), stream := StringIO())
            return stream.getvalue()
        if format == "json":
            return to_json(self.to_dict(top))
        if format == "sarif" and change:
            return to_json(review_sarif(change, shown, fails=not gate.get("passed", True)))
        if format == "markdown":
            if change:
                return markdown.review_markdown(change, shown, gate.get("text"))
            return markdown.commits_markdown(self.rating, shown, gate.get("text"))
        lines = review_lines(change, shown) if change else commit_lines(self.rating, shown)
        return "".join(f"{printable(line)}\n" for line in lines)


def review_sarif(review: RatedChange, shown: int, *, fails: bool) -> dict[str, Any]:
    """Each result lies on changed lines, since a pull request shows no others."""
    answer = sentences.answer(review, str)
    rows = review.functions.head(shown).to_dict("records")
    found = [
        (
            location(
                row["function"], row["path"], row["first_changed_line"], row["last_changed_line"]
            ),
            f"{row['function']}: {sentences.function_facts(row)} {answer}",
        )
        for row in rows
    ]
    if fails and not found and review.first_hunk:
        path, line = review.first_hunk
        found = [(location(path, path, line, line), answer)]
    results = [
        {
            "level": "error" if fails else "note",
            "message": message(text),
            "locations": [where],
            "properties": {"percentile": float(review.rating["percentile"].iloc[0])},
        }
        for where, text in found
    ]
    return sarif_log(_RULE, results, [answer, *review.notes])
