"""Source code in every language that tree-sitter parses, and notebooks."""

import json

from faultcast.code.metrics.measure import measure_content
from fuzz.targets import JSON_WORDS, Target
from source_samples import SAMPLES

_WORDS = [
    *[
        "\n#if X\n",
        "\n#if 0\n",
        "\n#else\n",
        "\n#endif\n",
        "\nMACRO(x)\n",
        "template <",
        "operator",
    ],
    *["{", "}", "(", ")", "/*", '"""', 'R"(', '$"{', "${", "#{", "<<~A\n", "`", "=>", "->", "@"],
    *["class A ", "namespace ", "def ", "fn f() ", "func ", "fun ", "get ", " else ", "end\n"],
    *["#[cfg(test)]", "m! { fn f() {} }", "function () {}", "() => ", "[&]() {\n}", " = "],
]
_SOURCES = {suffix: code for suffix, (_, code) in SAMPLES.items()} | {
    "scala": 'object A:\n  def f(a: Int)(b: B) = a match\n    case 1 if b => s"${a}"\n  // c\n',
    "lua": "function M:f(a)\n  if a then return [[x]] end\n  on('b', function() end) -- c\nend\n",
    "zig": 'const A = struct {\n  fn f(a: u8) !void { try g(a); }\n};\ntest "a" { f(1); }\n',
    "m": "#import <a.h>\n@implementation A\n- (int)f:(id)a {\n  [a do:^{ g(); }];\n}\n@end\n",
    "vue": '<template><p v-if=a/></template>\n<!-- c -->\n<script lang="ts">\nf(() => 1)</script>',
    "svelte": "<script>\nfunction f() {}\n</script>\n{#if a}<a on:click={() => f('}')}/>{/if}\n",
}
_NOTEBOOK = {
    "cells": [{"cell_type": "code", "source": ["%time x\n", "def f(x):\n", "  return x"]}],
    "metadata": {"kernelspec": {"language": "python"}},
}


def check(content, language):
    measured = measure_content(content, language, False)
    last = measured.whole.end_line
    for row in (measured.whole, measured.outside, *measured.functions):
        assert min(row[1:]) >= 0
        assert 1 <= row.line <= row.end_line <= last
        assert row.loc <= measured.whole.loc or row.loc == 1
        assert row.unique_operators <= row.total_operators
        assert row.unique_operands <= row.total_operands


def source_code(content):
    """The first line is the suffix, so that mutants also reach the parsers of other languages."""
    suffix, _, code = content.partition(b"\n")
    language = suffix.decode(errors="replace")
    check(code, language if language in _SOURCES else [*_SOURCES][len(code) % len(_SOURCES)])


TARGETS = {
    "source": Target(
        source_code, [f"{suffix}\n{code}" for suffix, code in _SOURCES.items()], _WORDS
    ),
    "notebooks": Target(
        lambda content: check(content, "ipynb"),
        [json.dumps(_NOTEBOOK), json.dumps(_NOTEBOOK, indent=1)],
        [*JSON_WORDS, '"source"', '"worksheets"', "%%", "\\n", "\\ud800", "!ls \\\\\\n"],
    ),
}
