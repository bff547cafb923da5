"""The back-test of a repository, in words and tables."""

from dataclasses import dataclass
from typing import Any

from faultcast.evaluation.backtest import MIN_FIXES, MODEL
from faultcast.messages import N_, counted, tr
from faultcast.report.common.page import Block, Callout, Section, present
from faultcast.report.common.table import TextTable, number, with_range
from faultcast.scoring.repository.reasons import date_in_words
from faultcast.versions import versioned

Figures = dict[str, Any]

_NAMES = {
    MODEL: N_("faultcast"),
    "size": N_("Largest first"),
    "recent_changes": N_("Recent changes"),
    "recent_fixes": N_("Recent fixes"),
    "lines_added": N_("Lines added"),
}
_BASELINES = {
    "size": N_("reading the largest first"),
    "recent_changes": N_("ranking by recent changes"),
    "recent_fixes": N_("ranking by recent fixes"),
}
_AGAINST_THE_BEST = {
    "better": N_("The model beat it."),
    "worse": N_("The model did worse."),
    "no better": N_("The model was no better, within the margin of error."),
}
_AGAINST_SIZE = {
    "better": N_("The model was better than size here."),
    "worse": N_("The model was worse than size here."),
    "no better": N_("The model was no better than size here, within the margin of error."),
}


@dataclass(frozen=True, eq=False)
class Backtest:
    """How well the `model` of that name would have done in a repository over the last year."""

    figures: Figures
    model: str
    notes: list[str]

    def to_dict(self) -> Figures:
        """Return what `faultcast evaluate REPO --json` prints."""
        return versioned({"verdict": verdict(self.figures), **self.figures})


def verdict(figures: Figures) -> dict[str, str]:
    """Return an `outcome` for programs and a `text` for people."""
    rankings = figures["rankings"]
    if rankings is None:
        text = tr(
            "There is no verdict: {fixes} reached the code of {date} in the year that followed, "
            "and {needed} are needed. If fixes are marked in a way of your own, say how with "
            "--fix-pattern or --bugs.",
            fixes=tr("{count} of the fixes", count=figures["fixes"]),
            date=date_in_words(figures["snapshot"]),
            needed=MIN_FIXES,
        )
        return {"outcome": "too few fixes", "text": text}
    best = max(_BASELINES, key=lambda name: rankings[name]["found"])
    text = tr(
        "Ranked as of {date}, the first 20% of lines held {found:.0%} of the next year's {fixes:,} "
        "fixes. The best baseline, {name}, found {baseline:.0%}.",
        date=date_in_words(figures["snapshot"]),
        found=rankings[MODEL]["found"],
        fixes=figures["fixes"],
        name=tr(_BASELINES[best]),
        baseline=rankings[best]["found"],
    )
    outcome = f"{_comparison(rankings['size'])} than size"
    sentences = [text, tr(_AGAINST_SIZE[_comparison(rankings["size"])])]
    if best != "size":
        sentences.insert(1, tr(_AGAINST_THE_BEST[_comparison(rankings[best])]))
        size = tr("Reading the largest first found {size:.0%}.", size=rankings["size"]["found"])
        sentences.insert(2, size)
    return {"outcome": outcome, "best_baseline": best, "text": " ".join(sentences)}


def _comparison(baseline: Figures) -> str:
    low, high = baseline["model_lead_interval"]
    return "better" if low > 0 else "worse" if high < 0 else "no better"


def backtest_blocks(figures: Figures) -> list[Block]:
    """Return the verdict, and what stands behind it."""
    seen = tr("The model was trained on this repository, so these figures flatter it.")
    predicted = tr(
        "It expected about {predicted:,.0f} fixes to these {units}, and there were {actual:,}.",
        predicted=figures["predicted_fixes"],
        units=(
            counted(figures["units"], "file")
            if figures["level"] == "file"
            else counted(figures["units"], "function")
        ),
        actual=figures["fixes"],
    )
    return present(
        verdict(figures)["text"],
        Callout(seen) if figures["in_training_corpus"] else None,
        figures["rankings"] and _ranking_table(figures["rankings"]),
        predicted,
        *_other_files(figures.get("other_files")),
        figures["changes"] and _changes(figures["changes"]),
        figures["changes"] and _lanes(figures["changes"]),
        figures["tests"] and _tests(figures["tests"]),
    )


def backtest_sections(figures: Figures) -> list[Section]:
    blocks = backtest_blocks(figures)
    if figures["rankings"]:
        blocks.insert(1 + figures["in_training_corpus"], [_found_figure(figures["rankings"])])
    return [(tr("Result"), blocks)]


def _other_files(others: Figures | None) -> list[Block]:
    if not others:
        return []
    text = tr(
        "Files with no grammar are judged apart: {files} had {fixes:,} of the fixes, and about "
        "{predicted:,.0f} were expected.",
        files=counted(others["units"], "file"),
        fixes=others["fixes"],
        predicted=others["predicted_fixes"],
    )
    return present(text, others["rankings"] and _ranking_table(others["rankings"]))


def _ranking_table(rankings: Figures) -> TextTable:
    rows = [
        (
            tr(_NAMES[name]),
            with_range(scores["found"], scores["found_interval"], ".0%"),
            number(scores["roc_auc"]),
        )
        for name, scores in rankings.items()
    ]
    header = (tr("Ranking"), tr("Fixes in 20% of lines (95% interval)"), "ROC-AUC")
    return TextTable(header, rows, strong_rows=(0,))


def _changes(changes: Figures) -> str:
    if changes["rankings"] is None:
        return tr("Too few past changes were later fixed to test `faultcast review` here.")
    model, lines = changes["rankings"][MODEL], changes["rankings"]["lines_added"]
    text = tr(
        "Of {count:,} past changes, {blamed:,} needed a fix within a year. The fifth that `review` "
        "rates riskiest held {found:.0%} of those (ROC-AUC {auc:.3f}), and the largest fifth held "
        "{largest:.0%} ({size_auc:.3f}).",
        count=changes["count"],
        blamed=changes["blamed"],
        found=model["in_riskiest_fifth"],
        auc=model["roc_auc"],
        largest=lines["in_riskiest_fifth"],
        size_auc=lines["roc_auc"],
    )
    if lines["model_lead_interval"][0] > 0:
        return text
    return text + " " + tr("That is no clear gain on counting the lines added.")


def _lanes(changes: Figures) -> str | None:
    if not (lanes := changes["lanes"]):
        return None
    fast, careful = lanes["fast"], lanes["careful"]
    if fast["share_of_blamed"] is None:
        return tr(
            "The fast lane took {fast:,} of {count:,} changes, and {blamed:,} of the {all:,} later "
            "fixed, which are too few to judge it by.",
            fast=fast["count"],
            count=changes["count"],
            blamed=fast["blamed"],
            all=changes["blamed"],
        )
    low, high = fast["share_of_blamed_interval"]
    return tr(
        "The fast lane took {fast:,} of those changes ({share:.0%}), and {blamed:,} of the later "
        "fixed ({missed:.0%}; 95% interval {low:.0%} to {high:.0%}). As many of the smallest "
        "changes held {smallest:,}. The careful lane took {careful:.0%}, and {caught:.0%} of the "
        "later fixed.",
        fast=fast["count"],
        share=fast["share"],
        blamed=fast["blamed"],
        missed=fast["share_of_blamed"],
        low=low,
        high=high,
        smallest=lanes["smallest"]["blamed"],
        careful=careful["share"],
        caught=careful["share_of_blamed"],
    )


def _tests(tests: Figures) -> str:
    if tests["model"] is None:
        return tr("Too few past changes edited a test to judge the tests that `review` names.")
    return tr(
        "In {count:,} changes that edited a test, it was among the first three that `review` names "
        "for {model:.0%}, and by file names alone for {names:.0%}.",
        **{key: tests[key] for key in ("count", "model", "names")},
    )


def _found_figure(rankings: Figures) -> Any:
    from faultcast.report.common.figures import COLOURS, GREY, styled

    found = [scores["found"] for scores in rankings.values()]
    lows, highs = zip(*(scores["found_interval"] for scores in rankings.values()), strict=True)
    figure = styled(
        tr("The next year's fixes that lay in the first 20% of lines"),
        height=320,
        yaxis_tickformat=".0%",
        margin_r=90,
    )
    figure.add_hline(
        0.2, line_dash="dot", annotation_text=tr("at random"), annotation_position="right"
    )
    return figure.add_bar(
        x=[tr(_NAMES[name]) for name in rankings],
        y=found,
        marker_color=[COLOURS[0] if name == MODEL else GREY for name in rankings],
        error_y={
            "array": [high - value for high, value in zip(highs, found, strict=True)],
            "arrayminus": [value - low for low, value in zip(lows, found, strict=True)],
        },
    )
