"""Measure Dart and Objective-C++, which have no tree-sitter grammar here, with lizard."""

import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import lizard
from lizard_ext.halstead_classifier import get_classifier
from lizard_ext.lizardcognitive import LizardExtension as CognitiveComplexity
from lizard_ext.lizardcpre import LizardExtension as FirstArmOnly
from lizard_ext.lizardns import LizardExtension as NestedStructures

from faultcast.code.metrics.records import FileMetrics, FunctionMetrics, Problem

_MAX_STRAY_RETURNS = 2
_IMPORT = re.compile(r"\s*[#@]?\s*(?:import|include)\b")


def measure_with_lizard(text: str, language: str) -> FileMetrics:
    measured = _LizardRun(text, language).file_metrics()
    if measured.problem and language == "mm":
        retried = _LizardRun(text, language, FirstArmOnly()).file_metrics()
        if not retried.problem:
            return retried._replace(problem=Problem("first arms"))
    return measured


class _LizardRun:
    """Runs lizard's stages, except the one that lets a comment hide a function or end the file."""

    def __init__(self, text: str, language: str, *first_stages: Any) -> None:
        self._language = language
        self._lines = text.removesuffix("\n").split("\n") if text else []
        self._context = lizard.FileInfoBuilder(f"file.{language}")
        self._tokens: dict[Any, list[str]] = defaultdict(list)
        self._commented: set[int] = set()
        reader = lizard.get_reader_for(f"file.{language}")(self._context)
        self._classifier = get_classifier(reader)
        tokens = reader.generate_tokens(text)
        for stage in (
            *first_stages,
            lizard.preprocessing,
            self._drop_comments,
            lizard.line_counter,
            lizard.condition_counter,
            CognitiveComplexity(),
            NestedStructures(),
            self._collect_tokens,
        ):
            tokens = stage(tokens, reader)
        for _ in reader(tokens, reader):
            pass

    def file_metrics(self) -> FileMetrics:
        info, top_level = self._context.fileinfo, self._context.global_pseudo_function
        listed = dict.fromkeys(f for f in info.function_list if f.name != "*global*")
        functions = [
            self._metrics(f, f.start_line, f.end_line, self._tokens.get(f, []))
            for f in sorted(listed, key=lambda f: f.start_line)
        ]
        stray = [t for owner, tokens in self._tokens.items() if owner not in listed for t in tokens]
        everything = [token for tokens in self._tokens.values() for token in tokens]
        outside = self._metrics(top_level, 1, len(self._lines), stray)._replace(
            name="",
            loc=max(info.nloc - sum(f.loc for f in functions), 0),
            comment_loc=0,
            blank_loc=0,
        )
        parts = (*functions, outside)
        whole = self._metrics(top_level, 1, len(self._lines), everything)._replace(
            name="",
            loc=info.nloc,
            cyclomatic_complexity=max(sum(part.cyclomatic_complexity for part in parts) - 1, 1),
            parameter_count=sum(part.parameter_count for part in parts),
            nesting_depth=max(part.nesting_depth for part in parts),
            cognitive_complexity=sum(part.cognitive_complexity for part in parts),
        )
        imports = sum(bool(_IMPORT.match(line[:200])) for line in self._lines)
        problem = self._problem(everything, stray)
        return FileMetrics(None, problem, whole, outside, tuple(functions), imports)

    def _drop_comments(self, tokens: Iterator[str], reader: Any) -> Iterator[str]:
        for token in tokens:
            if reader.get_comment_from_token(token) is None:
                yield token
            else:
                line, breaks = self._context.current_line, token.count("\n")
                self._commented.update(range(line, line + breaks + 1))
                yield from "\n" * breaks

    def _collect_tokens(self, tokens: Iterator[str], reader: Any) -> Iterator[str]:
        context, by_function = self._context, self._tokens
        for token in tokens:
            by_function[context.current_function].append(token)
            yield token

    def _metrics(self, function: Any, first: int, last: int, tokens: list[str]) -> FunctionMetrics:
        counts = defaultdict(list)
        for token, count in Counter(tokens).items():
            counts[self._classifier.classify(token)].append(count)
        operators, operands = counts[self._classifier.OPERATOR], counts[self._classifier.OPERAND]
        return FunctionMetrics(
            name=function.name,
            line=first,
            end_line=max(first, min(last, len(self._lines))),
            fingerprint=zlib.crc32("\0".join(tokens).encode(errors="replace")),
            loc=function.nloc,
            comment_loc=len(self._commented.intersection(range(first, last + 1))),
            blank_loc=sum(not line.strip() for line in self._lines[first - 1 : last]),
            cyclomatic_complexity=function.cyclomatic_complexity,
            parameter_count=function.parameter_count,
            unique_operators=len(operators),
            unique_operands=len(operands),
            total_operators=sum(operators),
            total_operands=sum(operands),
            nesting_depth=getattr(function, "max_nested_structures", 0),
            cognitive_complexity=getattr(function, "cognitive_complexity", 0),
        )

    def _problem(self, everything: list[str], stray: list[str]) -> Problem | None:
        if everything.count("{") + everything.count("${") != everything.count("}"):
            return Problem("brackets")
        if self._language == "mm" and stray.count("return") > _MAX_STRAY_RETURNS:
            return Problem("stray statements")
        return None
