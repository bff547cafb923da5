"""The settings of a growth analysis, and the names of the models that can answer alone."""

from dataclasses import dataclass
from math import log10
from numbers import Integral
from typing import Literal

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, tr
from faultcast.reliability.growth.argument_checks import (
    check_at_least,
    check_positive,
    check_range,
)
from faultcast.reliability.growth.forecast.neural import (
    ACTIVATIONS,
    INTERVALS,
    KERNELS,
    NETWORKS,
    NetworkSettings,
)
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models.registry import EASY_SHARE, models

SCHNEIDEWIND = {"schneidewind-dropped": "drop_first", "schneidewind-pooled": "pool_first"}
"""Each of Schneidewind's models, and the setting that it needs."""

PUBLISHED = "published"
_MIN_INTERVALS, _MAX_INTERVALS = 3, 1000
_PUBLISHED_KERNEL = "inverse-multiquadric"


@dataclass(frozen=True, kw_only=True)
class GrowthOptions:
    """Settings of `analyse`. Times are in the unit of the history's clock.

    Parameters
    ----------
    model : str, optional
        Answer from this model or network alone, such as `"goel-okumoto"`, `"rbf"` or `"elman"`.
    intervals : int or "published", optional
        Fit the single models to this many equal intervals. The published rule is 5 log10 of the
        number of failures. The trend and the default forecast use the history as it is.
    horizon : float, optional
        How far ahead to forecast. The default is a fifth of the history's span.
    next_failures : int
        The number of further failures to give the waiting time for.
    window, hidden : int
        The inputs and hidden units of the RBF and Elman networks.
    activation : str, optional
        The kernel of the model `"rbf"`, or `"tanh"`, `"linear"` or `"sine"` for `"elman"`.
    epochs : int, optional
        The most epochs for which the chosen network is trained.
    training_error : float, optional
        Its training stops at this mean squared error, with the largest count taken as 1.
    validation : int, optional
        The last intervals on which that network is checked. The default is a third of them.
    every : float, optional
        The test time between refits of the complexity index. The default is 5% of the span.
    easy_share : float
        The share of easy faults in the model with two fault types.
    drop_first, pool_first : int, optional
        The first intervals to leave out, or to join into one, in Schneidewind's model.
    seed : int
        The same seed gives the same result.

    Examples
    --------
    >>> from faultcast.reliability.growth import GrowthOptions
    >>> GrowthOptions(model="rbf", activation="gaussian", horizon=30).model_name
    'rbf-gaussian'
    """

    model: str | None = None
    intervals: int | Literal["published"] | None = None
    horizon: float | None = None
    next_failures: int = 1
    window: int = NetworkSettings.window
    hidden: int = NetworkSettings.hidden
    activation: str | None = None
    epochs: int | None = None
    training_error: float | None = None
    validation: int | None = None
    every: float | None = None
    easy_share: float = EASY_SHARE
    drop_first: int | None = None
    pool_first: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        check_positive("--horizon", self.horizon)
        check_positive("--every", self.every)
        check_range("--next", self.next_failures, 1, 1_000_000)
        check_at_least("--seed", self.seed, 0)
        if isinstance(self.intervals, Integral):
            check_range("--intervals", int(self.intervals), _MIN_INTERVALS, _MAX_INTERVALS)
        elif self.intervals not in (None, PUBLISHED):
            cause = tr(
                "--intervals takes a whole number, or the word published; got {value}.",
                value=quoted(self.intervals),
            )
            raise InputError(cause)
        self._check_model()
        self._check_network()

    @property
    def model_name(self) -> str | None:
        """The chosen model's name, with the kernel of an RBF network."""
        return f"rbf-{self.activation or _PUBLISHED_KERNEL}" if self.model == "rbf" else self.model

    @property
    def is_network(self) -> bool:
        return self.model_name in NETWORKS

    def interval_count(self, history: History) -> int | None:
        if isinstance(self.intervals, str):
            return max(int(5 * log10(max(history.failures, 1)) + 1e-9), _MIN_INTERVALS)
        return self.intervals

    def network(self, history: History) -> NetworkSettings:
        """Return the settings of the chosen network."""
        intervals = self.interval_count(history) or INTERVALS
        if self.intervals and self.window > intervals // 2:
            cause = tr(
                "With {intervals} intervals, a network's --window can be at most {most}; it is "
                "{window}.",
                intervals=intervals,
                most=intervals // 2,
                window=self.window,
            )
            raise InputError(cause, kind="conflict")
        if self.validation is not None:
            check_range("--validation", self.validation, 1, intervals - max(self.window, 1) - 1)
        activation = self.activation or "tanh" if self.model == "elman" else None
        return NetworkSettings(
            self.window,
            self.hidden,
            intervals,
            activation,
            self.epochs,
            self.training_error,
        )

    def _check_model(self) -> None:
        if self.model == "hyperexponential":
            cause = tr(
                "The hyperexponential model smooths Jelinski and Moranda's, and forecasts nothing "
                "by itself. Pass --model jelinski-moranda, which prints it."
            )
            raise InputError(cause, kind="unknown_name")
        if self.model is not None and self.model not in model_names():
            raise unknown_name(
                N_("There is no growth model {name}. {hint}"), self.model, model_names()
            )
        if (needed := SCHNEIDEWIND.get(self.model or "")) and getattr(self, needed) is None:
            cause = tr("--model {name} needs {flag}.", name=self.model, flag=flag_of(needed))
            raise InputError(cause, kind="missing")

    def _check_network(self) -> None:
        known = {"elman": [*ACTIVATIONS], "rbf": [*KERNELS]}
        known |= {f"rbf-{kernel}": [kernel] for kernel in KERNELS}
        for name in ("activation", "epochs", "training_error", "validation"):
            if getattr(self, name) is not None and self.model not in known:
                cause = tr("{flag} needs --model rbf or --model elman.", flag=flag_of(name))
                raise InputError(cause, kind="missing")
        if self.model in known and self.activation not in (None, *known[self.model]):
            cause = tr(
                "--model {name} takes the --activation {known}; got {value}.",
                name=self.model,
                known=listed(known[self.model]),
                value=quoted(self.activation),
            )
            raise InputError(cause, kind="unknown_name")


def model_names() -> list[str]:
    """Return the names that `--model` takes.

    Examples
    --------
    >>> from faultcast.reliability.growth import model_names
    >>> model_names()[:2]
    ['goel-okumoto', 'complexity-index']
    """
    return [*models(), *SCHNEIDEWIND, "rbf", *NETWORKS]


def flag_of(setting: str) -> str:
    return "--" + setting.replace("_", "-")
