"""Everything that a verdict may ask about one history. Each part is worked out when first used."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.forecast.backtest import Backtest, backtest
from faultcast.reliability.growth.forecast.combination import DEFAULT_HORIZON, combined_draws
from faultcast.reliability.growth.forecast.estimates import why_no_count
from faultcast.reliability.growth.forecast.options import GrowthOptions
from faultcast.reliability.growth.forecast.posterior import PosteriorDraws
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.forecast.single_model import (
    ModelForecast,
    UnfittableError,
    as_fitted,
    model_forecast,
)
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.release.sufficiency import Sufficiency, sufficiency_of
from faultcast.reliability.growth.release.targets import Target
from faultcast.reliability.growth.trend import Trend, trend_of


@dataclass(frozen=True, eq=False)
class Evidence:
    """The whole history, each group and each other reading are judged from one of these."""

    history: History
    options: GrowthOptions = field(default_factory=GrowthOptions)
    prior: Prior | None = None
    progress: Progress = silent

    def on(self, other: History) -> "Evidence":
        """Return the evidence of another history, which may be on another clock."""
        every = self.options.every
        if every and other.span:
            every *= other.span / self.history.span
        return Evidence(other, replace(self.options, every=every), self.prior)

    @cached_property
    def trend(self) -> Trend:
        return trend_of(self.history)

    @cached_property
    def default(self) -> PosteriorDraws:
        """The draws of the default forecast, whether or not a model was chosen."""
        return combined_draws(self.history, self.prior, self.options.seed)

    @cached_property
    def chosen(self) -> ModelForecast | UnfittableError | None:
        if self.options.model is None:
            return None
        try:
            return model_forecast(self.history, self.options, self.progress)
        except UnfittableError as error:
            return error

    @property
    def model(self) -> ModelForecast | None:
        return self.chosen if isinstance(self.chosen, ModelForecast) else None

    @property
    def draws(self) -> PosteriorDraws | None:
        """The draws that give the answers, unless the chosen model cannot be fitted."""
        if self.chosen is None:
            return self.default
        return self.model.draws if self.model else None

    @cached_property
    def default_backtest(self) -> Backtest:
        """Its horizon is fixed, as is that of the errors from which a network's ranges come."""
        horizon = DEFAULT_HORIZON * self.history.span
        return backtest(self.history, horizon, None, self.options.seed, self.progress)

    @property
    def model_backtest(self) -> Backtest:
        """The chosen model against the default forecast and the naive one."""
        assert self.model
        return self.default_backtest.adding(self.model.name, self.model.past_forecasts)

    @cached_property
    def sufficiency(self) -> Sufficiency:
        """Whether the index has settled. That is enough only once the target is met too."""
        fitted = as_fitted(self.history, self.options)
        found = sufficiency_of(fitted, self.options.every, self.progress)
        if self.trend.growth:
            return found
        return Sufficiency(
            "insufficient", tr("there is no reliability growth"), found.windows, None
        )

    def why_no_outlook(self, needs_total: bool) -> str | None:
        """Say why nothing can be said of the time to a target, or of the faults left."""
        no_growth = why_no_count(self.history, self.trend)
        if self.options.model is None:
            return None if self.prior and self.prior.window is None else no_growth
        return no_growth or self.why_no_answer(needs_total)

    def why_no_answer(self, needs_total: bool) -> str | None:
        """Say why the chosen model cannot answer, whatever the trend."""
        chosen, name = self.chosen, self.options.model_name
        if chosen is None:
            return None
        if isinstance(chosen, UnfittableError):
            return tr("{name} cannot be fitted: {reason}", name=name, reason=chosen.reason)
        if chosen.no_estimate:
            return tr("{name} has no estimate: {reason}", name=name, reason=chosen.no_estimate)
        if needs_total and not chosen.has_total:
            return tr("{name} has no total of faults", name=name)
        return None

    def default_chance(self, target: Target) -> float:
        return float(target.chance(self.default)[0])
