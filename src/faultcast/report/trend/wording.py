"""A trend in sentences, which the screen and the page share."""

from collections.abc import Iterator, Sequence

from faultcast.evaluation.trend.rates import MIN_EVENTS, MIN_PERIODS, Comparison
from faultcast.evaluation.trend.result import Trend, UnitTrend
from faultcast.messages import N_, tr
from faultcast.report.common.table import number
from faultcast.scoring.repository.reasons import date_in_words

CLEAN_UP = N_(
    "A clean-up counts as a recent change, which raises a rank at first. Judge it by complexity "
    "and by later fixes."
)
_DIRECTIONS = {
    "rose": N_("rose"),
    "fell": N_("fell"),
    "unclear": N_("unclear"),
    "too few": N_("too few"),
}


def answer(trend: Trend) -> str:
    """A recent burst is no trend, but a team will want to know of it."""
    last = trend.periods[-1] if trend.periods else None
    if last is None or last.actual <= max(last.expected_interval[1], MIN_EVENTS):
        return _direction_of_fixes(trend)
    burst = tr(
        "Since {day}, existing code had {count:,} fixes, above the expected range of up to "
        "{most:,}.",
        day=date_in_words(last.start),
        count=last.actual,
        most=last.expected_interval[1],
    )
    return f"{_direction_of_fixes(trend)} {burst}"


def _direction_of_fixes(trend: Trend) -> str:
    """Say whether fixes rose or fell, and whether the amount of work explains it."""
    fixes = trend.fixes
    if fixes.ratio_interval is None:
        return tr(
            "There is too little to show a trend: {count:,} of the changes since {day} were fixes. "
            "It takes {fixes} fixes and {months} months.",
            count=fixes.before + fixes.after,
            day=date_in_words(trend.since),
            fixes=MIN_EVENTS,
            months=MIN_PERIODS,
        )
    rates = {
        "after": rate(fixes.rate_after),
        "before": rate(fixes.rate_before),
        "day": date_in_words(trend.halfway),
    }
    if fixes.direction == "unclear":
        return tr(
            "There is no clear trend: {after} fixes a month since {day}, against {before} before. "
            "That is within the usual swings.",
            **rates,
        )
    text = (
        tr("Fixes rose to {after} a month since {day}, from {before} before.", **rates)
        if fixes.direction == "rose"
        else tr("Fixes fell to {after} a month since {day}, from {before} before.", **rates)
    )
    return f"{text} {share_of_changes(trend)}"


def share_of_changes(trend: Trend) -> str:
    return tr(
        "They were {after:.0%} of the changes, against {before:.0%}.",
        after=trend.fixes.after / max(trend.changes.after, 1),
        before=trend.fixes.before / max(trend.changes.before, 1),
    )


def ratio(trend: Trend) -> str | None:
    low, high = trend.fixes.ratio_interval or (None, None)
    if high is None:
        return None
    return tr(
        "With 95% confidence, the later rate is {low:.2f} to {high:.2f} times the earlier.",
        low=low,
        high=high,
    )


def cautions(trend: Trend) -> Iterator[str]:
    if trend.in_training_corpus:
        yield tr("The model was trained on this repository, so these figures flatter it.")


def forecast_error(trend: Trend) -> str:
    """Set the model's error beside that of the trivial forecast."""
    periods = trend.periods
    inside = sum(p.expected_interval[0] <= p.actual <= p.expected_interval[1] for p in periods)
    return tr(
        "The count was in the expected range in {inside} of {count} periods. The model was off by "
        "{model} fixes on average, and the rate of the year before by {baseline}.",
        inside=inside,
        count=len(periods),
        model=rate(sum(abs(p.expected - p.actual) for p in periods) / len(periods)),
        baseline=rate(sum(abs(p.baseline - p.actual) for p in periods) / len(periods)),
    )


def turnover(trend: Trend) -> str:
    return tr(
        "Since {day}, {entered} entered the top {size} and {left} left.",
        day=date_in_words(trend.compared_with),
        size=len(trend.top),
        entered=len(trend.entered),
        left=len(trend.left),
    )


def complexity(trend: Trend) -> str:
    return tr("Lines") if trend.complexity_metric == "loc" else tr("Complexity")


def direction(comparison: Comparison) -> str:
    return tr(_DIRECTIONS[comparison.direction])


def rate(value: float) -> str:
    return number(value, ".1f" if value < 100 else ",.0f")


def unit_cells(trend: Trend, unit: UnitTrend) -> tuple[str, str, str]:
    """Return its rank, complexity and fixes, each as it was and as it is."""
    then = trend.dates.index(trend.compared_with)
    return (
        arrow([unit.rank[then] or tr("new"), unit.rank[-1] or tr("gone")]),
        arrow(
            [value for value in (unit.complexity[then], unit.complexity[-1]) if value is not None]
        ),
        arrow([unit.fixes_before, unit.fixes_after]),
    )


def arrow(values: Sequence[int | str]) -> str:
    return " → ".join(map(str, values))


def farthest_fallen(trend: Trend) -> list[UnitTrend]:
    """A step from just inside the top to just outside is noise, so it comes last."""
    return sorted(trend.left, key=lambda unit: (unit.rank[-1] is None, -(unit.rank[-1] or 0)))
