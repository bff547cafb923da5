"""Compare the names and spans of functions with those that an independent tool finds.

Usage: function_spans.py [--differences] LANGUAGE=FOLDER ...

It needs Universal Ctags, `bca` (from big-code-analysis-cli), a JDK, and Node with `typescript` and
`scalameta-parsers` on NODE_PATH, each only for the languages that use it. Agreement is the number
of functions that both sides found, over the number that either found.
"""

import ast
import json
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import lizard

from faultcast.code.files.paths import Scope
from faultcast.code.metrics.scan import scan
from harness import header, row

ORACLES = Path(__file__).parent / "oracles"


class Span(NamedTuple):
    path: str
    name: str
    first: int
    last: int


def output(command: list, paths: list[str]) -> list[str]:
    given = "\n".join(paths)
    done = subprocess.run(command, input=given, capture_output=True, text=True, check=True)
    return done.stdout.splitlines()


def python_ast(paths: list[str]) -> Iterator[Span]:
    def within(node: ast.AST, path: str, scope: str) -> Iterator[Span]:
        for child in ast.iter_child_nodes(node):
            is_function = isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef)
            if is_function:
                yield Span(path, scope + child.name, child.lineno, child.end_lineno)
            is_scope = is_function or isinstance(child, ast.ClassDef)
            yield from within(child, path, f"{scope}{child.name}." if is_scope else scope)

    for path in paths:
        yield from within(ast.parse(Path(path).read_bytes()), path, "")


def ctags(paths: list[str]) -> Iterator[Span]:
    for line in output(["ctags", "-o-", "-L-", "--output-format=json", "--fields=+neK"], paths):
        tag = json.loads(line)
        if tag.get("kind") in ("function", "func") and not tag["name"].startswith("__anon"):
            yield Span(tag["path"], tag["name"], tag["line"], tag.get("end", 0))


def tabbed(*command: object) -> Callable[[list[str]], Iterator[Span]]:
    def spans(paths: list[str]) -> Iterator[Span]:
        for line in output(list(command), paths):
            path, name, first, last = line.split("\t")
            yield Span(path, name, int(first), int(last))

    return spans


def bca(paths: list[str]) -> Iterator[Span]:
    """Yield its functions, apart from closures and declarations without a body."""
    path, lines = "", []
    for line in output(["bca", "functions", *paths], []):
        if line.startswith("In file "):
            path = line.removeprefix("In file ")
            lines = Path(path).read_text(errors="replace").split("\n")
        elif found := re.search(r"- (.*): from line (\d+) to line (\d+)", line):
            span = Span(path, found[1], int(found[2]), int(found[3]))
            text = "\n".join(lines[span.first - 1 : span.last])
            if span.name in ("get", "set", "init") and path.endswith(".cs"):
                has_body = not re.search(rf"\b{span.name};", text)
            elif path.endswith((".cs", ".php")):
                has_body = "=>" in text or text.rstrip()[-1:] != ";"
            else:
                has_body = not path.endswith(".kt") or re.search(r"\{|\)[^()]*=", text)
            if has_body and span.name != "<anonymous>":
                yield span


def by_lizard(paths: list[str]) -> Iterator[Span]:
    for path in paths:
        for function in lizard.analyze_file(path).function_list:
            yield Span(path, function.name, function.start_line, function.end_line)


def unnamed_by_lizard(paths: list[str]) -> Iterator[Span]:
    """For the languages in which lizard spells selectors and callbacks in its own way."""
    return (span._replace(name="") for span in by_lizard(paths) if span.name != "(component)")


def by_zig_fmt(paths: list[str]) -> Iterator[Span]:
    """`zig fmt` puts a function's closing brace alone on a line, at the function's own indent."""
    header = r'^( *)(?:(?:pub|inline|noinline|export) )*fn (\w+|@".*?")\('
    for path in paths:
        lines = Path(path).read_text().split("\n")
        for first, line in enumerate(lines, 1):
            if (found := re.match(header, line)) and not line.endswith(";"):
                last = first if line.endswith("}") else lines.index(found[1] + "}", first) + 1
                yield Span(path, found[2], first, last)


class Check(NamedTuple):
    """`unlisted` matches our names for what the tool leaves out, such as closures."""

    suffixes: str
    tool: str
    spans: Callable[[list[str]], Iterator[Span]]
    unlisted: str = "^$"
    starts_at_annotations: bool = False


TYPESCRIPT = tabbed("node", ORACLES / "functions.js")
CHECKS = {
    "C": Check("c", "ctags", ctags),
    "C++": Check("cc cpp h hpp", "ctags", ctags),
    "C#": Check("cs", "bca", bca, r"\)$|::operator ", True),
    "Java": Check("java", "javac", tabbed("java", ORACLES / "Functions.java"), r"\)$", True),
    "Kotlin": Check("kt", "bca", bca, r"\)$|\.(init|constructor|get|set)$", True),
    "JavaScript": Check("js jsx mjs cjs", "TypeScript's compiler", TYPESCRIPT),
    "TypeScript": Check("ts", "TypeScript's compiler", TYPESCRIPT),
    "TSX": Check("tsx", "TypeScript's compiler", TYPESCRIPT),
    "Python": Check("py", "`ast`", python_ast),
    "Go": Check("go", "ctags", ctags),
    "Rust": Check("rs", "bca", bca, r"\)$"),
    "Ruby": Check("rb", "bca", bca),
    "PHP": Check("php", "bca", bca, r"\)$", True),
    "Swift": Check("swift", "lizard", by_lizard, r"\)$"),
    "Objective-C": Check("m", "lizard", unnamed_by_lizard, r"\)$"),
    "Scala": Check("scala", "Scalameta", tabbed("node", ORACLES / "scala_functions.js"), r"\)$"),
    "Lua": Check("lua", "lizard", unnamed_by_lizard),
    "Zig": Check("zig", "`zig fmt`'s layout", by_zig_fmt),
    "Vue": Check("vue", "lizard", unnamed_by_lizard),
    "Svelte": Check("svelte", "lizard", unnamed_by_lizard),
}


def agree(ours: Span, theirs: Span, check: Check) -> bool:
    """Only `ast` qualifies names as faultcast does, so the others give the end of ours."""
    name, wanted = (span.name.replace(" ", "") for span in (ours, theirs))
    is_named = name == wanted if check.spans is python_ast else name.endswith(wanted)
    if check.starts_at_annotations:
        return (is_named or name.endswith(f"{wanted}.get")) and theirs.first <= ours.first
    return is_named and ours.first == theirs.first


def compare(language: str, folder: Path, show_differences: bool) -> None:
    check = CHECKS[language]
    # Rust's and Zig's tests stand among the code, where the other tool finds them too.
    files = {
        str(folder / name): measured
        for name, measured in scan(
            folder, Scope(all_files=language in ("Rust", "Zig"))
        ).files.items()
        if name.rpartition(".")[2] in check.suffixes.split()
    }
    unmatched = defaultdict(list)
    for path, measured in files.items():
        lines = Path(path).read_text(errors="replace").split("\n")
        for f in measured.functions:
            is_go_literal = language == "Go" and not lines[f.line - 1].startswith("func ")
            if not is_go_literal:
                unmatched[path, f.end_line].append(Span(path, f.name, f.line, f.end_line))
    both, only_theirs = 0, []
    # Named functions choose first, since an empty name agrees with any.
    for theirs in sorted(check.spans(list(files)), key=lambda span: -len(span.name)):
        candidates = unmatched[theirs.path, theirs.last]
        if ours := next((span for span in candidates if agree(span, theirs, check)), None):
            candidates.remove(ours)
            both += 1
        else:
            only_theirs.append(theirs)
    left = (span for spans in unmatched.values() for span in spans)
    only_ours = [span for span in left if not re.search(check.unlisted, span.name)]
    share = both / (both + len(only_ours) + len(only_theirs))
    counts = (f"{count:,}" for count in (both, len(only_ours), len(only_theirs)))
    row(language, folder.name, check.tool, *counts, f"{share:.2%}")
    if show_differences:
        sides = [(span, "faultcast") for span in only_ours] + [(s, check.tool) for s in only_theirs]
        for span, side in sorted(sides, key=lambda pair: (pair[0].path, pair[0].first)):
            print(f"  {side}: {span.path}:{span.first}-{span.last} {span.name}", file=sys.stderr)


if __name__ == "__main__":
    header("Language", "Repository", "Tool", "Both", "Only faultcast", "Only the tool", "Agreement")
    for argument in sys.argv[1:]:
        if argument != "--differences":
            language, _, folder = argument.partition("=")
            compare(language, Path(folder), "--differences" in sys.argv)
