"""Scored modules, riskiest first."""

import pandas as pd

from faultcast.errors import counted
from faultcast.report.listing import Listing

_ROWS_ON_A_PAGE = 1000


def ranking_listing(scores: pd.DataFrame, most: int) -> Listing:
    top = scores.sort_values("probability", ascending=False, kind="stable").head(most)
    extra = [name for name in ("reasons", "flags") if name in top and (top[name] != "").any()]
    rows = [
        [
            row["module"],
            f"{row['probability']:.3f}",
            f"{row['expected_faults']:.2f}",
            "defective" if row["predicted"] else "",
            *(row[name] for name in extra),
        ]
        for row in top.to_dict("records")
    ]
    header = ["Module", "Probability", "Faults", "Predicted", *map(str.capitalize, extra)]
    total = scores.attrs["totals"]["modules"]
    caption = (
        f"The riskiest {len(top):,} of {total:,}; --format csv gives all."
        if len(top) < total
        else ""
    )
    return Listing(header, rows, caption, text_columns=(0, 4, 5))


def totals(scores: pd.DataFrame) -> str:
    total = scores.attrs["totals"]
    return (
        f"{counted(total['modules'], 'module')}: {total['predicted']:,} predicted defective, "
        f"{total['expected_faults']:,.1f} faults expected."
    )


def ranking_report(scores: pd.DataFrame, source: str, model: str) -> str:
    # Plotly and Jinja stay off the start-up path of a plain `score`.
    from faultcast.report.figures import styled
    from faultcast.report.page import Block, Callout, page

    counts = (scores["probability"] * 20).astype(int).clip(upper=19).value_counts().sort_index()
    spread = styled("Modules by risk", "Probability", "Modules", height=300, xaxis_range=[0, 1])
    spread.add_bar(x=((counts.index + 0.5) / 20).tolist(), y=counts.tolist(), width=0.045)
    summary: list[Block] = [totals(scores), *map(Callout, scores.attrs["notes"])]
    return page(
        f"Defect risk in {source}",
        f"Scored with {model}",
        [
            ("Summary", [*summary, [spread]]),
            ("Modules", [ranking_listing(scores, _ROWS_ON_A_PAGE)]),
        ],
    )
