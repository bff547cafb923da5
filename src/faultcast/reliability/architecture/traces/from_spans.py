"""Turn spans into traces. At each moment, control is with the latest span that is still open."""

from collections import Counter, defaultdict

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import counted, notice, tr, tr_plural, warning
from faultcast.reliability.architecture.traces.call_tree import visits_of
from faultcast.reliability.architecture.traces.failed_requests import failed_in
from faultcast.reliability.architecture.traces.records import ObservedErrors, Traces
from faultcast.reliability.architecture.traces.span_formats import java_logging
from faultcast.reliability.architecture.traces.span_formats.registry import SpanExport
from faultcast.reliability.architecture.traces.span_formats.span import NAME, SERVICE, Span
from faultcast.reliability.architecture.traces.span_tree import SpanTree


def traces_from_spans(export: SpanExport, origin: str) -> Traces:
    """Make a run of each trace.

    A span's module is the value of `export.attribute`. By default that is its service or, if all
    spans come from one service, its name.
    """
    notes: list[str] = []
    timed = list(export.formats) != [java_logging.TITLE]
    trees = _whole_traces(export, _usable_spans(export.spans, timed, notes), notes)
    services = {span.labels.get(SERVICE) for tree in trees for span in tree.spans}
    attribute = export.attribute or (SERVICE if len(services - {None}) > 1 else NAME)
    spans = sum(len(tree.spans) for tree in trees)
    labelled = sum(attribute in span.labels for tree in trees for span in tree.spans)
    if not labelled:
        text = tr("no span has {key}. See --module-from.", key=quoted(attribute))
        text = text if spans else tr("it holds no whole trace with times. Export the spans again.")
        raise InputError(text, kind="missing", place=origin)
    trees = [tree for tree in trees if any(attribute in span.labels for span in tree.spans)]
    if moved := sum(tree.correct_clock_skew() for tree in trees):
        notes.append(
            tr_plural(
                "{count:,} span started before its caller, and was moved to correct clock skew.",
                "{count:,} spans started before their callers, and were moved to correct clock "
                "skew.",
                moved,
            )
        )
    if labelled < spans:
        notes.append(
            tr_plural(
                "{count:,} span has no {key}, and counts toward the span around it.",
                "{count:,} spans have no {key}, and count toward the spans around them.",
                spans - labelled,
                key=attribute,
            )
        )
    visits = [_visits(tree, attribute, timed) for tree in trees]
    modules, names = pd.factorize(np.array([m for run in visits for m, _ in run], dtype=object))
    counts = tr(
        "read {spans} in {traces} ({format}). A span's module is its {key}; to change that, give "
        "--module-from.",
        spans=counted(spans, "span"),
        traces=counted(len(trees), "trace"),
        format=listed(export.formats),
        key=attribute,
    )
    return Traces(
        names=list(names),
        modules=modules,
        firsts=np.array([step == 0 for run in visits for step in range(len(run))]),
        durations=np.array([nanoseconds for run in visits for _, nanoseconds in run]) / 1e9,
        unit="second" if timed else None,
        origin=origin,
        errors=_observed_errors(trees, attribute, list(names), timed),
        notes=(
            *(notice(text, place=origin) for text in (counts, *notes)),
            *export.notes,
            *(() if timed else [_untimed_warning(origin)]),
        ),
    )


def _usable_spans(spans: list[Span], timed: bool, notes: list[str]) -> list[Span]:
    """Drop spans that were exported twice, and fragments that have no times."""
    failed = {(span.trace, span.id) for span in spans if span.failed and span.start < 0}
    usable = [span for span in spans if span.start >= 0 or not timed]
    if untimed := len(spans) - len(usable):
        notes.append(
            tr_plural(
                "{count:,} span has no times, and was left out.",
                "{count:,} spans have no times, and were left out.",
                untimed,
            )
        )
    distinct: dict[object, Span] = {}
    for index, span in enumerate(usable):
        # Formats round times differently, so a repeat is known by its ids and its service.
        key: object = (span.trace, span.id, span.labels.get(SERVICE)) if span.id else index
        if key in distinct and abs(distinct[key].start - span.start) > 1000:
            key = (key, span.start)
        distinct.setdefault(key, span._replace(failed=True) if span[:2] in failed else span)
    if repeats := len(usable) - len(distinct):
        notes.append(
            tr_plural(
                "{count:,} span repeats an earlier one, and was left out.",
                "{count:,} spans repeat earlier ones, and were left out.",
                repeats,
            )
        )
    return list(distinct.values())


def _whole_traces(export: SpanExport, spans: list[Span], notes: list[str]) -> list[SpanTree]:
    """Group spans by trace, and drop the traces that lost spans where a file is cut or damaged."""
    by_trace = defaultdict(list)
    for span in spans:
        by_trace[span.trace].append(span)
    trees = [SpanTree(run) for trace, run in by_trace.items() if trace not in export.damaged_traces]
    # A root is exported last. If no trace has one, the caller is outside the export.
    rooted = [tree for tree in trees if tree.has_root]
    trees = rooted if export.is_cut and rooted else trees
    if lost := len(by_trace) - len(trees):
        notes.append(
            tr_plural(
                "{count:,} trace is incomplete, and was left out.",
                "{count:,} traces are incomplete, and were left out.",
                lost,
            )
        )
    if rootless := len(trees) - len(rooted):
        notes.append(
            tr_plural(
                "{count:,} trace has no root span, so part of it may be missing.",
                "{count:,} traces have no root span, so parts of them may be missing.",
                rootless,
            )
        )
    return trees


def _visits(tree: SpanTree, attribute: str, timed: bool) -> list[tuple[str, float]]:
    spans = [span for span in tree.spans if attribute in span.labels]
    if not timed:
        return [(span.labels[attribute], np.nan) for span in spans]
    # Parents come first, so a child with exactly its parent's times is taken to be within it.
    return visits_of((span.start, span.end, span.labels[attribute]) for span in spans)


def _observed_errors(
    trees: list[SpanTree], attribute: str, names: list[str], timed: bool
) -> ObservedErrors:
    outcomes = Counter(call for tree in trees for call in tree.calls(attribute))
    errors = np.array([outcomes[name, True] for name in names])
    origins = [failed_in(tree, attribute, timed=timed) for tree in trees]
    blamed = Counter(origins)
    erring = [any(span.failed for span in tree.spans) for tree in trees]
    return ObservedErrors(
        calls=errors + np.array([outcomes[name, False] for name in names]),
        errors=errors,
        user_errors=np.array([blamed[name] for name in names]),
        runs=len(trees),
        runs_with_errors=sum(erring),
        recovered_runs=sum(erred and not at for erred, at in zip(erring, origins, strict=True)),
        failed_runs=sum(
            any(s.failed and parent < 0 for s, parent in zip(t.spans, t.parents, strict=True))
            for t in trees
        ),
    )


def _untimed_warning(origin: str) -> str:
    text = tr(
        "Java's `logging` and `console` exporters write no times, parents or services. Each span "
        "is read as one visit, in the order of ending, so shares of time are shares of spans. For "
        "the true control flow, set OTEL_TRACES_EXPORTER=logging-otlp."
    )
    return warning(text, kind="untimed_spans", place=origin)
