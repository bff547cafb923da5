"""A review as SARIF. Each result lies on changed lines, since a pull request shows no others."""

from faultcast.report.defects.sarif import Json, location, message, rule, sarif_log
from faultcast.report.review import sentences
from faultcast.scoring.review.change import RatedChange

_FUNCTIONS_SHOWN = 5
_RULES = [
    rule(
        "change-risk",
        "ChangeRisk",
        "This change edits code that is likely to need a fix",
        "A statistical model ranks this among the changed functions to read first. It has found "
        "no defect. Review the changed lines, and check that a test runs them.",
    ),
    rule(
        "undone-fix",
        "UndoneFix",
        "This change reverses lines of an earlier bug fix",
        "Check that the bug which the earlier commit fixed does not come back.",
    ),
]


def review_sarif(review: RatedChange, top: int | None, *, fails: bool) -> Json:
    answer = sentences.answer(review)
    found = [
        (
            location(
                row["function"], row["path"], row["first_changed_line"], row["last_changed_line"]
            ),
            " ".join(filter(None, [f"{row['function']}:", sentences.function_facts(row), answer])),
        )
        for row in review.functions.head(top or _FUNCTIONS_SHOWN).to_dict("records")
    ]
    if not found:
        places = review.outside_functions[:1]
        found = [(location(at.path, at.path, at.line, at.line), answer) for at in places]
    facts = {"percentile": float(review.rating["percentile"].iloc[0]), "lane": review.lane}
    level = "error" if fails else "note"
    results: list[Json] = [
        {"level": level, "message": message(text), "locations": [where], "properties": facts}
        for where, text in found
    ]
    results += [
        {
            "ruleIndex": 1,
            "level": "warning",
            "message": message(sentences.fix_text(review, fix)),
            "locations": [location(fix.commit, fix.path, fix.line, fix.line)],
        }
        for fix in review.earlier_fixes
        if fix.is_undone
    ]
    return sarif_log(_RULES, results, [answer, *sentences.unrated(review), *review.notes])
