"""The result of a review, in each of its formats."""

from dataclasses import asdict, dataclass
from io import StringIO
from typing import Any

import pandas as pd

from faultcast.errors import InputError, quoted, suggestion
from faultcast.messages import printable, tr
from faultcast.report.review import markdown, sentences
from faultcast.report.review.sarif import review_sarif
from faultcast.report.review.text import commit_lines, review_lines, riskiest_commits
from faultcast.report.risk.short_list import paragraph
from faultcast.scoring.review.change import RatedChange
from faultcast.scoring.review.percentiles import CAREFUL, LANES, STANDARD, fails_gate
from faultcast.tables.writing import print_csv, to_json
from faultcast.versions import versioned

FORMATS = ("table", "markdown", "csv", "json", "sarif", "tests")
_COMMITS_SHOWN = 15


@dataclass(frozen=True, eq=False)
class Review:
    """`rating` has a row for each change. `change` has the details, unless a range was rated.

    `broken_settings` names the file of settings, if the change leaves it invalid.
    """

    rating: pd.DataFrame
    change: RatedChange | None
    limit: float | None
    notes: list[str]
    broken_settings: str | None = None

    @property
    def lane(self) -> str:
        """`fast`, `standard` or `careful`. A range has that of its most demanding commit."""
        return str(max(self.rating["lane"], key=LANES.index, default=STANDARD))

    @property
    def gate(self) -> dict[str, Any] | None:
        """The `limit` on the percentile, whether the change `passed` it, and that as `text`."""
        if self.limit is None:
            return None
        passed = not fails_gate(self.rating, self.limit).any()
        text = sentences.gate(self.rating, self.limit)
        if passed and self.broken_settings:  # Once merged, they would stop every later review.
            passed = False
            text = tr(
                "The gate failed: the change leaves the settings in {file} invalid.",
                file=self.broken_settings,
            )
        return {"limit": self.limit, "passed": passed, "text": text}

    @property
    def needs_comment(self) -> bool:
        """Whether there is more to say than where to start, what to run and whom to ask."""
        if self.lane == CAREFUL or (self.gate and not self.gate["passed"]):
            return True
        if (change := self.change) is None:
            return bool(self.rating["unrated_files"].any())
        return bool(sentences.findings(change)) or sentences.lacks_tests(change)

    def to_frame(self, top: int | None = None) -> pd.DataFrame:
        """Return what `faultcast review` writes as CSV. `top` keeps a range's riskiest commits."""
        if (change := self.change) is None:
            return riskiest_commits(self.rating, top) if top else self.rating
        counts = {"lines_added": int, "files": int}
        rating = self.rating.reset_index(drop=True).astype(counts)
        row = rating[["probability", "percentile", *counts, "compared_with"]]
        row.insert(0, "commit", pd.Series([change.commit], dtype=object))
        row = row.assign(base=pd.Series([change.base], dtype=object), kind=change.kind)
        return row.join(rating[["lane", "unrated_files"]])

    def to_dict(self, top: int | None = None) -> dict[str, Any]:
        """Return what `faultcast review --json` prints."""
        rows = self.to_frame(top).to_dict("records")
        if (change := self.change) is None:
            return versioned({"commits": rows, "gate": self.gate})
        lists = ("unrated", "earlier_fixes", "tests", "reviewers", "outside_functions", "left_out")
        details = {
            "summary": sentences.answer(change),
            "reasons": sentences.findings(change),
            "critical": [*change.critical],
            "needs_comment": self.needs_comment,
            "functions": change.functions.to_dict("records"),
            **{name: [asdict(item) for item in getattr(change, name)] for name in lists},
        }
        return versioned({**rows[0], **details, "notes": self.notes, "gate": self.gate})

    def to_text(self, format: str = "table", top: int | None = None) -> str:
        """Return what `faultcast review --format` prints. `top` is the length of its list."""
        change, gate = self.change, self.gate or {}
        if format not in (known := FORMATS if change else FORMATS[:-2]):
            text = tr("{name} is no format of this review.", name=quoted(format))
            raise InputError(f"{text} {suggestion(format, known)}", kind="unknown_name")
        if format == "csv":
            frame, stream = self.to_frame(top), StringIO()
            print_csv(
                frame if change else frame.assign(subject=frame["subject"].map(printable)), stream
            )
            return stream.getvalue()
        if format == "json":
            return to_json(self.to_dict(top))
        if change is None:
            if format == "markdown":
                return markdown.commits_markdown(
                    self.rating, top or _COMMITS_SHOWN, gate.get("text")
                )
            lines = commit_lines(self.rating, top or _COMMITS_SHOWN)
        elif format == "sarif":
            return to_json(review_sarif(change, top, fails=not gate.get("passed", True)))
        elif format == "markdown":
            return markdown.review_markdown(change, top, gate.get("text"))
        elif format == "tests":
            return "".join(f"{printable(as_argument(test.path))}\n" for test in change.tests[:top])
        else:
            lines = review_lines(change, top)
        return "".join(
            f"{printable(line)}\n" for line in [*lines, *paragraph(gate.get("text", ""))]
        )


def as_argument(path: str) -> str:
    """Keep a test runner from taking a path for a flag, or for a file of arguments."""
    return f"./{path}" if path.startswith(("-", "@", "+", ":")) else path
