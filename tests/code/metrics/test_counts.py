"""Lines, tokens and parameters. The oracles are counts worked out on paper, and lizard."""

from pathlib import Path

import lizard
import pytest

import faultcast
from source_samples import SAMPLES, measure

BODY = """ {
    // larger first
    if (a > b && b > 0) {
        return a;
    }

    return b;
}
"""
BARE_BODY = BODY.replace("(a > b && b > 0)", "a > b && b > 0")
# Tokens after the name count. BODY holds the operands a b b 0 a b, and the 14 operators
# { if ( > && > ) { return ; } return ; } of 9 kinds. Each signature adds a b ( , ) and its types.
# Counting starts one token later in JavaScript and TypeScript, and at the name in Go and Rust.
# By language: source, then distinct operators, distinct operands, all operators, all operands.
HALSTEAD = {
    "c": (f"int pick(int a, int b){BODY}", (11, 3, 19, 8)),
    "cpp": (f"int pick(int a, int b){BODY}", (11, 3, 19, 8)),
    "java": (f"class A {{ int pick(int a, int b){BODY}}}", (11, 3, 19, 8)),
    "cs": (f"class A {{ int pick(int a, int b){BODY}}}", (11, 3, 19, 8)),
    "js": (f"function pick(a, b){BODY}", (10, 3, 16, 8)),
    "ts": (f"function pick(a: N, b: N){BODY}", (11, 4, 18, 10)),
    "go": (f"func pick(a, b N) N{BARE_BODY}".replace(";", ""), (9, 5, 13, 11)),
    "rs": (f"fn pick(a: N, b: N) -> N{BARE_BODY}", (12, 5, 18, 12)),
    "py": ("def pick(a, b):\n if a > b and b > 0:\n  return a\n return b\n", (8, 3, 11, 8)),
    "php": ("<?php function pick($a) { return $a . 'x' . \"x\" . 1.5; }", (6, 4, 8, 5)),
}


def halstead(row):
    return row.unique_operators, row.unique_operands, row.total_operators, row.total_operands


@pytest.mark.parametrize("language", SAMPLES)
def test_the_same_function_has_the_same_counts_in_every_language(language):
    name, source = SAMPLES[language]
    measured = measure(source, language)
    (row,) = measured.functions
    assert (row.name, row.line, row.end_line) == (name, 2, 11)
    assert (row.loc, row.comment_loc, row.blank_loc) == (8, 1, 1)
    assert (row.cyclomatic_complexity, row.cognitive_complexity, row.nesting_depth) == (5, 6, 2)
    assert (row.parameter_count, measured.imports, measured.problem) == (2, 1, None)
    assert measured.whole.loc == row.loc + measured.outside.loc


@pytest.mark.parametrize("language", HALSTEAD)
def test_halstead_counts(language):
    source, expected = HALSTEAD[language]
    assert halstead(measure(source, language).functions[0]) == expected


def test_real_python_agrees_with_lizard():
    compared = 0
    for path in sorted(Path(faultcast.__file__).parent.glob("tables/*.py")):
        theirs = {f.start_line: f for f in lizard.analyze_file(str(path)).function_list}
        for ours in measure(path.read_bytes(), "py").functions:
            if other := theirs.get(ours.line):
                assert ours.cyclomatic_complexity == other.cyclomatic_complexity, (path, ours.name)
                compared += 1
    assert compared > 50


def test_apostrophes_in_jsx_text_open_no_string():
    source = """function Head() { return <b>It's here</b>; }
function sum(rows) {
  for (const row of rows) if (row.ok) use(row);
}
function Foot() { return <b>That's all</b>; }
"""
    rows = measure(source, "jsx").functions
    assert [(f.name, f.cyclomatic_complexity) for f in rows] == [
        ("Head", 1),
        ("sum", 3),
        ("Foot", 1),
    ]


def test_each_line_of_a_jsx_tag_is_code():
    source = 'const Go = () => (\n<a\n  id="x"\n  href="/"\n>\n  Go\n  on\n</a>\n);\n'
    measured = measure(source, "tsx")
    assert (measured.whole.loc, measured.functions[0].loc) == (9, 9)


def test_a_docstring_is_a_comment_and_other_strings_are_code():
    source = 'def f():\n    """One.\n    Two.\n    """\n    return """a\n\n    b"""\n'
    f, g = measure(source + 'def g():\n    "Only."\n', "py").functions
    assert (f.loc, f.comment_loc, f.end_line) == (4, 3, 7)
    assert (g.loc, g.comment_loc, g.end_line) == (1, 1, 9)


def test_a_nested_function_takes_its_lines_and_branches_from_its_parent():
    source = "function a() {\n  run(() => {\n    if (x) y();\n  });\n  z();\n}\nw();\n"
    measured = measure(source, "js")
    rows = [(f.line, f.end_line, f.loc, f.cyclomatic_complexity) for f in measured.functions]
    assert rows == [(1, 6, 4, 1), (2, 4, 3, 2)]
    assert (measured.outside.loc, measured.whole.loc) == (1, 7)


def test_of_the_directives_only_an_include_is_code_and_if_0_is_a_comment():
    source = '#include "a.h"\n#define A \\\n  1\n#if 0\nint f() { return 1; }\n#endif\nint x;\n'
    measured = measure(source, "c")
    assert (measured.whole.loc, measured.functions, measured.problem) == (2, (), None)


@pytest.mark.parametrize(
    ("language", "source", "count"),
    [
        ("c", "int f(void) { return 0; }", 0),
        ("c", "int f(void (*g)(int, int), char *v[], ...) { return 0; }", 3),
        ("cs", "class A { void F(int a, params int[] b) { } }", 2),
        ("go", "package p\nfunc (r R) f(a, b int, g func(x, y int)) {}", 3),
        ("js", "const f = a => a;", 1),
        ("py", "def f(a, /, b=(1, 2), *, c, **d,): pass", 4),
        ("swift", "func f(g: (Int, Int) -> Void, b: P = P(x: 1, y: 2)) { }", 2),
    ],
)
def test_parameters(language, source, count):
    assert measure(source, language).functions[0].parameter_count == count


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("js", "import a from 'a';\nconst b = require('b');\n// require('c')\n"),
        ("go", 'package p\nimport (\n"a"\n"b"\n)\n'),
        ("py", "import a\ndef f():\n    from b import c, d\n"),
        ("lua", "local a = require 'a'\nlocal b = require('b')\n"),
    ],
)
def test_imports(language, source):
    assert measure(source, language).imports == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends_change_no_count(encoding, line_end):
    source = HALSTEAD["c"][0].replace("larger first", "більше")
    assert measure(source.replace("\n", line_end).encode(encoding), "c") == measure(source, "c")


def test_lines_are_numbered_as_git_numbers_them():
    assert measure("/* a\rb\fc\u2028d */\nint f() { return 1; }\n", "c").functions[0].line == 2


def test_a_fingerprint_follows_the_code_and_not_its_layout():
    def fingerprint(body, language="py"):
        return measure(f"def f(x):\n{body}", language).functions[0].fingerprint

    original = fingerprint("  if x:\n    g('a')\n  h()\n")
    assert original == fingerprint("  'Doc.'\n  if x:  # why\n\n    g( 'a' )\n  h()\n")
    assert original != fingerprint("  if x:\n    g('b')\n  h()\n")
    assert original != fingerprint("  if x:\n    g('a')\n    h()\n")


INLINE_TESTS = """fn product() {}

#[cfg(test)]
#[allow(unused)]
mod tests {
    use super::*;

    // A comment.
    #[test]
    fn checks() { if x { product() } }
}
#[cfg(all(not(loom), test))]
fn helper() {}
#[tokio::test]
async fn waits() {}
#[cfg(not(test))]
fn real() {}
"""


def test_inline_rust_tests_are_not_product_code():
    measured = measure(INLINE_TESTS, "rs")
    assert [f.name for f in measured.functions] == ["product", "real"]
    whole = measured.whole
    assert (whole.loc, whole.comment_loc, whole.blank_loc, measured.imports) == (3, 0, 1, 0)
    assert len(measure(INLINE_TESTS, "rs", all_files=True).functions) == 5
    assert measure("#![cfg(test)]\nfn f() {}\n", "rs").kind == "test"


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("m", f"int pick(int a, int b){BODY}"),
        ("dart", f"int pick(int a, int b){BODY}"),
        ("scala", f"def pick(a: Int, b: Int): Int ={BODY}"),
        ("zig", f"fn pick(a: u8, b: u8) u8{BODY}".replace("&&", "and")),
        ("vue", f"<script>function pick(a, b){BODY}</script>"),
        ("svelte", f"<script>function pick(a, b){BODY}</script>"),
        ("lua", "function pick(a, b)\n\n\nif a and b then\nreturn a\nend\nreturn b\nend\n"),
    ],
)
def test_one_function_counts_the_same_in_further_languages(language, source):
    row = next(f for f in measure(source, language).functions if f.name == "pick")
    assert (row.line, row.end_line, row.cyclomatic_complexity, row.parameter_count) == (1, 8, 3, 2)
    assert (row.cognitive_complexity, row.nesting_depth) == (2, 1)


def test_a_comment_cannot_hide_code_from_lizard():
    source = (
        "// #lizard forgive\nint f() { return 1; }\n// GENERATED CODE?\nint g() { return 2; }\n"
    )
    assert [function.name for function in measure(source, "dart").functions] == ["f", "g"]


def test_a_components_markup_counts_outside_its_functions():
    source = (
        '<template>\n<p v-if="a">b</p>\n\n<!-- c -->\n</template>\n<script>\nf = () => 1\n</script>'
    )
    measured = measure(source, "vue")
    assert (measured.whole.loc, measured.whole.comment_loc, measured.functions[0].line) == (6, 1, 7)
    assert (measured.outside.loc, measured.outside.cyclomatic_complexity) == (5, 2)
