"""An analysis from settings as people type them, for the command and the workbench."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.analysis import Growth, analyse
from faultcast.reliability.growth.assumptions import Assumption, Kind
from faultcast.reliability.growth.forecast.options import GrowthOptions, flag_of
from faultcast.reliability.growth.history import Clock, History
from faultcast.reliability.growth.reading.prior_from_scores import read_prior
from faultcast.reliability.growth.reading.time_arguments import (
    Amount,
    duration_of,
    number_of,
    rate_of,
    reading_of,
)
from faultcast.reliability.growth.release.costs import Costs
from faultcast.reliability.growth.release.targets import Target
from faultcast.reliability.growth.units import rate_text, time_text, unit_length

_MODEL_SETTINGS = (
    *("model", "next_failures", "drop_first", "pool_first", "easy_share", "seed"),
    *("window", "hidden", "activation", "epochs", "training_error", "validation"),
)
_SETTINGS = {
    *("target_intensity", "target_faults", "target_reliability", "mission", "confidence"),
    *("max_open", "allow_open", "test_cost", "field_cost", "fix_cost", "risk_cost", "warranty"),
    *("lifetime", "scores", "scores_at", "scores_window", "scores_spread", "day_first"),
    *("horizon", "every", "intervals", "require_sufficiency", *_MODEL_SETTINGS),
}
# A row that is this many units of the clock long may be what a bare number refers to.
_LONG_ROW = 1.5


def assess(history: History, *, progress: Progress = silent, **settings: Any) -> Growth:
    """Analyse a history as `faultcast growth` does.

    Parameters
    ----------
    history : History
        The failures so far.
    progress : callable, optional
        Called with a step's name, the units done and the units in all.
    **settings
        The command's flags for the target, costs, scores and forecast, such as `target_intensity`
        and `max_open`. `--next` is `next_failures`, and `None` leaves a flag out. A number may be
        text with its unit. Where a bare one could be in two units, a release must hold in both.

    Examples
    --------
    >>> from faultcast.reliability.growth import History, assess
    >>> history = History.from_counts([27, 16, 11, 10, 11, 7, 2, 5, 3, 1])
    >>> assess(history, target_intensity="8 bugs", confidence="80%").verdict.outcome
    'release'
    """
    if unknown := settings.keys() - _SETTINGS:
        raise TypeError(f"assess() got an unexpected keyword argument {min(unknown)!r}")
    given = {name: value for name, value in settings.items() if value is not None}
    clock, prior = history.clock, None
    history, target = with_target(history, given)
    if "scores" in given:
        belief = _numbers(given, spread="scores_spread") | _times(
            given, clock, window="scores_window"
        )
        at, day_first = given.get("scores_at"), given.get("day_first")
        prior = read_prior(given["scores"], history, at=at, day_first=day_first, **belief)
    options = GrowthOptions(
        **_times(given, clock, horizon="horizon", every="every"),
        **{name: given[name] for name in _MODEL_SETTINGS if name in given},
        intervals=_count_or_word(given.get("intervals")),
    )
    costs = _costs(given, clock)
    return analyse(
        history, target=target, costs=costs, prior=prior, options=options, progress=progress
    )


def with_target(history: History, given: dict[str, Any]) -> tuple[History, Target]:
    """Return the typed target, and the history with whatever had to be guessed about that."""
    clock = history.clock
    fields = _numbers(given, faults="target_faults", reliability="target_reliability")
    fields |= _numbers(given, confidence="confidence", max_open="max_open")
    rate = mission = None
    if "target_intensity" in given:
        rate = rate_of(given["target_intensity"], clock, "--target-intensity")
        fields |= {"intensity": rate.value, "per": rate.unit}
    if "mission" in given:
        mission = duration_of(given["mission"], clock, "--mission")
        fields["mission"] = mission.value
    fields |= {name: given.get(name, False) for name in ("allow_open", "require_sufficiency")}
    target = Target(**fields)
    if target.reliability is None:
        mission = None

    def doubted(own: History) -> History:
        for assumption in _unit_guesses(own, rate, mission):
            own = replace(own, assumptions=(replace(assumption, history=own), *own.assumptions))
        return own

    groups = {name: doubted(group) for name, group in history.groups.items()}
    return replace(doubted(history), groups=groups), target


def _unit_guesses(
    history: History, rate: Amount | None, mission: Amount | None
) -> list[Assumption]:
    clock, guesses = history.clock, []
    row, row_unit = _row_length(history)

    def doubt_rate(kind: Kind, other: float, per: str | None, remedy: str) -> None:
        assert rate
        assumed = tr(
            "the target means {rate}",
            rate=rate_text(rate.value, clock, rate.unit or clock.one_unit, 4),
        )
        alternative = tr("it means {rate}", rate=rate_text(other, clock, per, 4))
        guesses.append(Assumption(kind, assumed, alternative, remedy, target={"intensity": other}))

    if rate and rate.as_decimal:
        remedy = tr("Write --target-intensity with no comma.")
        doubt_rate("unit", rate.as_decimal, rate.unit or clock.one_unit, remedy)
    if rate and rate.unit is None and row > _LONG_ROW:
        typed = f"{rate.value:g}/{row_unit}"
        remedy = tr("Give its unit, as in --target-intensity {rate}.", rate=typed)
        doubt_rate(
            "unit",
            rate.value / row,
            row_unit if row == unit_length(clock, row_unit) else None,
            remedy,
        )
    if mission and mission.unit is None and row > _LONG_ROW:
        assumed = tr("the mission lasts {time}", time=time_text(mission.value, clock))
        longer, typed = mission.value * row, f"{mission.value:g} {row_unit}s"
        alternative = tr("it lasts {time}", time=time_text(longer, clock))
        remedy = tr("Give its unit, as in --mission '{time}'.", time=typed)
        guesses.append(Assumption("unit", assumed, alternative, remedy, target={"mission": longer}))
    busiest = history.tests and history.tests.busiest_pace
    if busiest and clock.per_day and busiest > 1.1 * clock.per_day:
        changes, scale = {}, busiest / clock.per_day
        if rate and rate.unit not in (None, "test", "run"):
            changes["intensity"] = rate.value / scale
        if mission and mission.unit not in (None, "test", "run"):
            changes["mission"] = mission.value * scale
        if changes:
            assumption = Assumption(
                "pace",
                tr(
                    "tests are run at their mean pace, {count:,.0f} a week", count=7 * clock.per_day
                ),
                tr("they are run at their busiest, {count:,.0f} a week", count=7 * busiest),
                tr("Give the target in tests, as in --target-intensity '1 per 100 tests'."),
                target=changes,
            )
            guesses.append(assumption)
    return guesses


def _row_length(history: History) -> tuple[float, str]:
    """Return the length of a usual row where the file does not name its clock, and its unit."""
    clock = history.clock
    if history.exact or not (clock.first_day or history.tests):
        return 1.0, clock.one_unit
    length = float(np.median(history.times - history.starts))
    if history.tests:
        return (clock.per_day, "day") if clock.per_day else (length, "test")
    unit = "week" if length < 28 else "month" if length < 365 else "year"
    whole = unit_length(clock, unit)
    return whole if abs(length / whole - 1) < 0.1 else length, unit


def _costs(given: dict[str, Any], clock: Clock) -> Costs | None:
    costs = _numbers(given, field="field_cost", fix="fix_cost", risk="risk_cost")
    costs |= _times(given, clock, warranty="warranty")
    if "lifetime" in given:
        costs["lifetime"] = reading_of(
            given["lifetime"], clock, "--lifetime", given.get("day_first")
        )
    if "test_cost" in given:
        rate = rate_of(given["test_cost"], clock, "--test-cost")
        costs |= {"test": rate.value, "per": rate.unit}
    if costs and not ("test" in costs and costs.keys() & {"field", "risk"}):
        cause = tr("The cheapest release needs --test-cost, and --field-cost or --risk-cost.")
        raise InputError(cause, kind="missing")
    return Costs(**costs) if costs else None


def _count_or_word(value: Any) -> Any:
    if isinstance(value, str):
        with suppress(ValueError):
            return int(value)
    return value


def _numbers(given: dict[str, Any], **names: str) -> dict[str, Any]:
    return {
        key: number_of(given[name], flag_of(name)) for key, name in names.items() if name in given
    }


def _times(given: dict[str, Any], clock: Clock, **names: str) -> dict[str, Any]:
    typed = {key: name for key, name in names.items() if name in given}
    return {
        key: duration_of(given[name], clock, flag_of(name)).value for key, name in typed.items()
    }
