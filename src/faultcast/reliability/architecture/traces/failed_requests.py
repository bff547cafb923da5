"""Tell whether a traced request failed for its user, and in which module that failure began."""

from collections import defaultdict

from faultcast.reliability.architecture.traces.span_formats.span import Span
from faultcast.reliability.architecture.traces.span_tree import SpanTree


def failed_in(tree: SpanTree, attribute: str, *, timed: bool) -> str | None:
    """Return the module whose error reached the user, or `None` if the request succeeded.

    The request failed if its root span did. The error is then followed down through the calls
    that failed and were not retried with success.
    """
    modules, spans = tree.modules(attribute), tree.spans
    blamed = _origin(tree, modules) if timed else _origin_in_a_log(spans)
    if blamed is None:
        return None
    # A span above all modules, such as a gateway's, is counted toward the first of them.
    return modules[blamed] or next(filter(None, modules))


def _has_failed(span: Span) -> bool:
    return span.failed or span.server_error


def _origin(tree: SpanTree, modules: list[str | None]) -> int | None:
    spans = tree.spans
    # Beside a true root, a span whose parent was lost answers to that parent and not to the user.
    tops = [index for index, parent in enumerate(tree.parents) if parent < 0]
    roots = [index for index in tops if not spans[index].parent] or tops
    if not (failed := [index for index in roots if _has_failed(spans[index])]):
        return None
    children = defaultdict(list)
    for index, parent in enumerate(tree.parents):
        children[parent].append(index)

    def operation(index: int) -> tuple[object, ...]:
        """Clients name every call `GET`, so the module that is called tells them apart."""
        called = {modules[child] for child in children[index]} - {modules[index]}
        is_client = modules[index] == modules[tree.parents[index]]
        return (*spans[index].labels.items(), frozenset(called if is_client else ()))

    def causes(caller: int) -> list[int]:
        """Return the failed spans below `caller` that nothing is known to have made good."""
        found, pending = [], [caller]
        for parent in pending:  # The list grows as spans are passed through.
            calls = [call for call in children[parent] if spans[call].start <= spans[caller].end]
            last_success: dict[object, int] = {}
            for call in sorted(calls, key=lambda call: spans[call].start):
                if not any(_has_failed(spans[index]) for index in (call, *children[call])):
                    last_success[operation(call)] = spans[call].start
            for call in calls:
                if last_success.get(operation(call), -1) >= max(
                    spans[call].end, spans[call].start + 1
                ):
                    continue
                if _has_failed(spans[call]):
                    found.append(call)
                elif modules[call] == modules[caller]:
                    # Middleware and clients often let an error through without recording it.
                    pending.append(call)
        return found

    blamed = max(failed, key=lambda index: spans[index].end)
    while found := causes(blamed):
        end = spans[blamed].end
        blamed = max(found, key=lambda index: (spans[index].end <= end, spans[index].end))
    return blamed


def _origin_in_a_log(spans: list[Span]) -> int | None:
    """Spans with no parents are in the order of their ending, so an error rises through a row."""
    roots = [index for index, span in enumerate(spans) if span.shared] or [len(spans) - 1]
    blamed = next((index for index in reversed(roots) if _has_failed(spans[index])), None)
    while blamed and _has_failed(spans[blamed - 1]):
        blamed -= 1
    return blamed
