"""An analysis from settings as people type them, for the command and the workbench."""

from typing import Any

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.analysis import Growth, GrowthOptions, analyse
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.reading.prior_from_scores import read_prior
from faultcast.reliability.growth.reading.time_arguments import number_of, reading_of, split_rate
from faultcast.reliability.growth.release.costs import Costs
from faultcast.reliability.growth.release.targets import Target
from faultcast.reliability.growth.units import rate_on


def assess(history: History, *, progress: Progress = silent, **settings: Any) -> Growth:
    """Analyse a history as `faultcast growth` does.

    Parameters
    ----------
    history : History
        The failures so far.
    progress : callable, optional
        Called with a step's name, the units done and the units in all.
    **settings
        The command's flags for the target, costs, scores and forecast. A number may be text.

    Examples
    --------
    >>> from faultcast.reliability.growth import History, assess
    >>> history = History.from_counts([27, 16, 11, 10, 11, 7, 2, 5, 3, 1])
    >>> assess(history, target_intensity="8", confidence=0.8).verdict.outcome
    'release'
    """
    left = {name: value for name, value in settings.items() if value is not None}
    clock, day_first = history.clock, left.pop("day_first", None)

    def numbers(**names: str) -> dict[str, Any]:
        given = {key: name for key, name in names.items() if name in left}
        return {key: number_of(left.pop(name), name) for key, name in given.items()}

    target = numbers(faults="target_faults", reliability="target_reliability")
    target |= numbers(mission="mission", confidence="confidence")
    if "target_intensity" in left:
        digits, per = split_rate(str(left.pop("target_intensity")))
        rate = number_of(digits, "target_intensity")
        target |= {"intensity": rate_on(clock, rate, per, "--target-intensity"), "per": per}
    costs = numbers(test="test_cost", field="field_cost", fix="fix_cost", risk="risk_cost")
    costs |= numbers(warranty="warranty")
    if "lifetime" in left:
        costs["lifetime"] = reading_of(left.pop("lifetime"), clock, "--lifetime", day_first)
    if costs and not ("test" in costs and costs.keys() & {"field", "risk"}):
        cause = tr("The cheapest release needs --test-cost, and --field-cost or --risk-cost.")
        raise InputError(cause, kind="missing")
    scores, at = left.pop("scores", None), left.pop("scores_at", None)
    belief = numbers(window="scores_window", spread="scores_spread") | {"day_first": day_first}
    return analyse(
        history,
        target=Target(**target, allow_open=left.pop("allow_open", False)),
        costs=Costs(**costs) if costs else None,
        prior=None if scores is None else read_prior(scores, history, at=at, **belief),
        options=GrowthOptions(**numbers(horizon="horizon"), **left),
        progress=progress,
    )
