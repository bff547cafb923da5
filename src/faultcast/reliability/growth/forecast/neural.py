"""RBF and Elman networks, fitted to one history, that forecast recursively.

Their input is a window of the cumulative curve, relative to its last point, because neither
network can extrapolate beyond the values that it was trained on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from faultcast.reliability.growth.argument_checks import check_range, check_share
from faultcast.reliability.growth.history import History

INTERVALS = 150
FURTHEST_SPANS = 10
MAX_EPOCHS, PUBLISHED_EPOCHS = 10_000, 5000
_RIDGE = 1.0
_EPOCHS = 60
_LEARNING_RATE = 0.01
_DECAY = 0.01

Array = np.ndarray
Step = Callable[[Array], float]
"""Maps a window to the next value. It may keep a state, so call it in the order of time."""

KERNELS: dict[str, Callable[[Array], Array]] = {
    "gaussian": lambda square: np.exp(-square / 2),
    "multiquadric": lambda square: np.sqrt(1 + square),
    "inverse-multiquadric": lambda square: 1 / np.sqrt(1 + square),
    "mexican-hat": lambda square: (1 - square) * np.exp(-square / 2),
}
ACTIVATIONS: dict[str, tuple[Callable[[Array], Array], Callable[[Array], Array]]] = {
    "tanh": (np.tanh, lambda x: 1 - np.tanh(x) ** 2),
    "linear": (np.positive, np.ones_like),
    "sine": (np.sin, np.cos),
}
"""Each of the Elman network's activations, and its derivative."""


@dataclass(frozen=True)
class NetworkSettings:
    """A network's shape and training. `GrowthOptions` describes each setting."""

    window: int = 10
    hidden: int = 30
    intervals: int = INTERVALS
    activation: str | None = None
    epochs: int | None = None
    training_error: float | None = None

    def __post_init__(self) -> None:
        check_range("--window", self.window, 1, self.intervals // 2)
        check_range("--hidden", self.hidden, 1, 500)
        if self.epochs is not None:
            check_range("--epochs", self.epochs, 1, MAX_EPOCHS)
        check_share("--training-error", self.training_error)

    @property
    def most_epochs(self) -> int | None:
        return self.epochs or (PUBLISHED_EPOCHS if self.training_error else None)


@dataclass(frozen=True)
class Training:
    """How training ended.

    Attributes
    ----------
    epochs : int or None
        It is `None` where the weights were solved for directly.
    error : float
        The mean squared error of the next interval's count, with the largest count taken as 1.
    """

    epochs: int | None
    error: float


@dataclass(frozen=True)
class Validation:
    """A forecast of the cumulative failures in the last `intervals`, from those before them."""

    intervals: int
    r_squared: float
    mse: float
    naive_mse: float


def rbf(
    kernel: str, windows: Array, targets: Array, settings: NetworkSettings, seed: int
) -> tuple[Step, Training]:
    """Fit an RBF network, with centres spread evenly over time.

    The weights are those of ridge regression, unless epochs or a training error are given.
    """
    places = np.linspace(0, len(windows) - 1, settings.hidden)
    centres = windows[np.unique(places.round().astype(int))]

    def squares(inputs: Array) -> Array:
        return ((inputs[:, None] - centres) ** 2).sum(2)

    width = squares(windows).mean() or 1.0
    features = KERNELS[kernel](squares(windows) / width)
    middle, mean = features.mean(0), targets.mean()
    centred, weights = features - middle, np.zeros(len(centres))

    def gradients() -> tuple[Array, list[Array]]:
        errors = mean + centred @ weights - targets
        return errors, [centred.T @ errors / len(targets)]

    if epochs := settings.most_epochs:
        training = _by_adam([weights], gradients, targets, epochs, settings.training_error)
    else:
        weights += np.linalg.solve(
            centred.T @ centred + _RIDGE * np.eye(len(centres)), centred.T @ targets
        )
        training = Training(None, _training_error(gradients()[0], targets))

    def step(window: Array) -> float:
        return mean + (KERNELS[kernel](squares(window[None]) / width)[0] - middle) @ weights

    return step, training


def elman(
    windows: Array, targets: Array, settings: NetworkSettings, seed: int
) -> tuple[Step, Training]:
    """Fit an Elman network, with the context treated as one more input."""
    generator, hidden = np.random.default_rng(seed), settings.hidden
    activate, slope = ACTIVATIONS[settings.activation or "tanh"]
    inputs = np.column_stack([windows, np.ones(len(windows))])
    shapes = ((inputs.shape[1], hidden), (hidden, hidden), (hidden,))
    weights = entry, context, out = [generator.normal(0, 0.3 / s[0] ** 0.5, s) for s in shapes]
    mean = targets.mean()

    def states() -> Array:
        passed = np.vstack([np.zeros(hidden), inputs @ entry])
        for step in range(1, len(passed)):
            passed[step] = activate(passed[step] + passed[step - 1] @ context)
        return passed

    def gradients() -> tuple[Array, list[Array]]:
        passed = states()
        errors = mean + passed[1:] @ out - targets
        shares = errors / len(targets)
        inner = np.outer(shares, out) * slope(inputs @ entry + passed[:-1] @ context)
        return errors, [inputs.T @ inner, passed[:-1].T @ inner, passed[1:].T @ shares]

    epochs = settings.most_epochs or _EPOCHS
    training = _by_adam(weights, gradients, targets, epochs, settings.training_error)
    state = states()[-1]

    def step(window: Array) -> float:
        state[:] = activate(np.append(window, 1) @ entry + state @ context)
        return mean + state @ out

    return step, training


NETWORKS: dict[str, Callable[..., tuple[Step, Training]]] = {
    **{f"rbf-{kernel}": partial(rbf, kernel) for kernel in KERNELS},
    "elman": elman,
}


def network_forecast(
    name: str, history: History, horizon: float, settings: NetworkSettings, seed: int = 0
) -> float | None:
    """Return the failures within the horizon, or `None` if it is too far or training diverged."""
    if horizon > FURTHEST_SPANS * history.span:
        return None
    steps = horizon / history.span * settings.intervals
    counts, _ = continued(name, binned(history, settings), int(np.ceil(steps)), settings, seed)
    failures = float(np.interp(steps, np.arange(len(counts) + 1), np.cumsum([0, *counts])))
    return failures if np.isfinite(failures) else None


def binned(history: History, settings: NetworkSettings) -> Array:
    ends = np.linspace(0, history.span, settings.intervals + 1)[1:]
    return np.diff(history.found_by(ends), prepend=0)


@np.errstate(all="ignore")
def continued(
    name: str, counts: Array, steps: int, settings: NetworkSettings, seed: int
) -> tuple[Array, Training]:
    """Train on `counts`, and return the next `steps` of them. They are NaN if training diverged."""
    unit, size = counts.mean() or 1.0, settings.window
    scaled = counts / unit

    def seen(recent: Array) -> Array:
        return np.cumsum(recent[..., ::-1], axis=-1) / size

    windows = seen(sliding_window_view(scaled[:-1], size))
    step, training = NETWORKS[name](windows, scaled[size:], settings, seed)
    # An error above that of a constant forecast of nothing means that the weights ran away.
    if not training.error <= 1 + 1e-9:
        return np.full(steps, np.nan), training
    series, highest = scaled.tolist(), scaled.max()
    for _ in range(steps):
        series.append(np.clip(step(seen(np.array(series[-size:]))), 0, highest))
    return unit * np.array(series[len(counts) :]), training


def validation_of(
    name: str, history: History, held_out: int, settings: NetworkSettings, seed: int
) -> Validation:
    """Run the published check. The naive forecast keeps the rate of as many intervals before."""
    known, later = np.split(binned(history, settings), [-held_out])
    actual, forecast = later.cumsum(), continued(name, known, held_out, settings, seed)[0].cumsum()
    naive = known[-held_out:].mean() * np.arange(1, held_out + 1)
    varies = np.ptp(actual) > 0 and np.ptp(forecast) > 0
    return Validation(
        held_out,
        float(np.corrcoef(actual, forecast)[0, 1] ** 2) if varies else 0.0,
        float(np.mean((forecast - actual) ** 2)),
        float(np.mean((naive - actual) ** 2)),
    )


def _by_adam(
    weights: list[Array],
    gradients: Callable[[], tuple[Array, list[Array]]],
    targets: Array,
    epochs: int,
    enough: float | None,
) -> Training:
    """Train `weights` in place, for `epochs` or until the error is down to `enough`."""
    means, squares = ([np.zeros_like(weight) for weight in weights] for _ in range(2))
    for done in range(epochs + 1):
        errors, slopes = gradients()
        error = _training_error(errors, targets)
        if done == epochs or not np.isfinite(error) or (done and enough and error <= enough):
            break
        for weight, gradient, first, second in zip(weights, slopes, means, squares, strict=True):
            gradient += _DECAY * weight
            first += 0.1 * (gradient - first)
            second += 0.001 * (gradient**2 - second)
            scale = np.sqrt(second / (1 - 0.999 ** (done + 1))) + 1e-8
            weight -= _LEARNING_RATE * first / (1 - 0.9 ** (done + 1)) / scale
    return Training(done, error)


def _training_error(errors: Array, targets: Array) -> float:
    # The counts have a mean of 1, so the largest is at least that.
    return float(np.mean(errors**2) / max(targets.max(), 1) ** 2)
