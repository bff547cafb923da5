"""Failure probabilities from the errors that spans carry."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import notice, tr, warning
from faultcast.reliability.architecture.loading import Architecture
from faultcast.reliability.architecture.solvers.solver import Hazards
from faultcast.reliability.architecture.traces.records import ObservedErrors

Counted = Literal["all", "user"]
"""Which errors are failures: all of them, or only those that reach the user."""


@dataclass(frozen=True, eq=False)
class CallErrors:
    """The calls, failed calls and visits of the modules whose numbers are in `modules`."""

    modules: np.ndarray
    calls: np.ndarray
    errors: np.ndarray
    visits: np.ndarray
    notes: tuple[str, ...]

    def added_to(self, others: Hazards, generator: np.random.Generator | None = None) -> Hazards:
        """Return the hazards with each of these modules' probability of failing in a visit.

        A call is several visits if control leaves and comes back, so its probability of failing
        is spread over them. With a `generator`, that probability is drawn from its posterior.
        """
        if generator is None:
            per_call = self.errors / self.calls
        else:
            # Jeffreys's prior adds half an error. It is shared out, or many modules that never
            # failed would together outweigh the errors that were seen.
            prior = 0.5 / len(self.modules)
            per_call = generator.beta(self.errors + prior, self.calls - self.errors + 0.5)
        chances = others.chances.copy()
        chances[self.modules] = 1 - (1 - per_call) ** (self.calls / self.visits)
        return replace(others, chances=chances)


@dataclass(frozen=True, eq=False)
class UserErrors:
    """How many of all `runs` failed for the user through each of the `modules`."""

    modules: np.ndarray
    errors: np.ndarray
    runs: int
    notes: tuple[str, ...]

    def added_to(self, others: Hazards, generator: np.random.Generator | None = None) -> Hazards:
        """Return the hazards with the probability that a run ends in each module's error.

        Retries make the calls of one run depend on each other, so runs are counted and not calls.
        """
        counts = np.append(self.errors, self.runs - self.errors.sum()).astype(float)
        if generator is not None:
            counts = generator.gamma(
                counts + np.append(np.full(len(self.errors), 0.5 / len(self.errors)), 0.5)
            )
        endings = np.zeros(len(others.rates))
        endings[self.modules] = counts[:-1] / counts.sum()
        return replace(others, endings=endings)


SpanErrors = CallErrors | UserErrors


def check_counted(architecture: Architecture, counted: str, *, scored: bool) -> None:
    if counted not in get_args(Counted):
        known = listed(get_args(Counted))
        text = tr(
            "--errors must be one of {known}; got {value}.", known=known, value=quoted(counted)
        )
        raise InputError(text)
    if counted == "user" and not (architecture.traces and architecture.traces.errors):
        text = tr(
            "--errors user needs --traces with spans from OpenTelemetry, Jaeger or Zipkin, since "
            "only spans say which requests failed."
        )
        raise InputError(text, kind="missing")
    if counted == "user" and scored:
        text = tr("Scores take the place of errors in spans. Give --scores or --errors, not both.")
        raise InputError(text, kind="conflict")


def span_errors(
    architecture: Architecture, names: list[str], counted: Counted
) -> SpanErrors | None:
    """Return the counts for those of `names` that were traced, if they say anything of failures."""
    traces = architecture.traces
    if traces is None or (observed := traces.errors) is None:
        return None
    # The flow lists the traced modules first, in the same order.
    modules = np.flatnonzero(np.isin(traces.names, names) & (observed.calls > 0))
    if counted == "user":
        return _user_errors(observed, modules, architecture.origin)
    if not observed.errors[modules].any():
        return None
    text = tr(
        "Failure probabilities come from errors in spans: {errors:,} of {runs:,} traces have one, "
        "and in {failed:,} it reached the root span. Each counts as a failure of the module where "
        "it began, even if a caller recovered.",
        errors=observed.runs_with_errors,
        runs=observed.runs,
        failed=observed.failed_runs,
    )
    return CallErrors(
        modules=modules,
        calls=observed.calls[modules],
        errors=observed.errors[modules],
        visits=np.bincount(traces.modules)[modules],
        notes=(notice(text, kind="span_errors"),),
    )


def _user_errors(observed: ObservedErrors, modules: np.ndarray, origin: str) -> UserErrors:
    if not len(modules):
        text = tr("it says how every traced module fails, so no span counts. Leave out --errors.")
        raise InputError(text, kind="conflict", place=origin)
    text = tr(
        "A request failed if its root span has an error or answered with a server error. It counts "
        "as one failure of the module where that error began."
    )
    notes = [notice(text, kind="span_errors")]
    errors = observed.user_errors[modules]
    if replaced := int(observed.user_errors.sum() - errors.sum()):
        text = tr(
            "{count:,} of the failed requests began in modules whose failures the model states, "
            "and the model's figures are used for those.",
            count=replaced,
        )
        notes.append(warning(text, kind="left_out"))
    return UserErrors(modules, errors, observed.runs, tuple(notes))
