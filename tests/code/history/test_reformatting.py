"""An edit only reformats if the tokens are equal, in one hunk and in the whole file."""

import ast
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

from faultcast.code.files.paths import language_of
from faultcast.code.git.repository import Repository
from faultcast.code.history import reformatting
from faultcast.code.history.diffs import with_patches
from faultcast.code.history.mainline import read_mainline
from repositories import Script

EDITS = [
    ("js", 'a.split(" ")', 'a.split("")'),
    ("java", 'f("a, b");', 'f("a b");'),
    ("go", 'f("a, b")', 'f("a,b")'),
    ("java", "f('a');", 'f("a");'),
    ("php", "<?php f('$a');", '<?php f("$a");'),
    ("rb", "f('#{a}')", 'f("#{a}")'),
    ("c", "f(a, -b);", "f(a -b);"),
    ("c", "x = a - -b;", "x = a--b;"),
    ("c", "int a b;", "int ab;"),
    ("c", 'char *a[] = {\n"x",\n"y"\n};', 'char *a[] = {\n"x"\n"y"\n};'),
    ("c", "#define A (x)", "#define A(x)"),
    ("c", "#define A 1\n+ 2", "#define A 1 + 2"),
    ("c", "// why\nstop();", "// why stop();"),
    ("cpp", 's = R"x(\na b\n)x";', 's = R"x(\na  b\n)x";'),
    ("cs", 's = @"\na\nb\n";', 's = @"\na\n\nb\n";'),
    ("java", 's = """\na b\n""";', 's = """\na  b\n""";'),
    ("js", "s = `\n${a} b\n`", "s = `\n${a}  b\n`"),
    ("js", "s = `${f(`x`)}\n b\n`", "s = `${f(`x`)}\n  b\n`"),
    ("js", "a.replace(/, /g, b)", "a.replace(/,/g, b)"),
    ("js", "if (/'/.test(a)) f(' ')", "if (/'/.test(a)) f('  ')"),
    ("ts", "return a", "return\na"),
    ("js", "[a, , b] = c", "[a, b] = c"),
    ("go", "s := `\na\n`", "s := `\n a\n`"),
    ("kt", "val x = a\n-b", "val x = a -b"),
    ("lua", "s = [[\na\n]]", "s = [[\n a\n]]"),
    ("php", "<?php $s = <<<A\na b\nA;", "<?php $s = <<<A\na  b\nA;"),
    ("rb", "s = <<~SQL\n  a\n  b\nSQL", "s = <<~SQL\n  a\n    b\nSQL"),
    ("rb", "stop\nif a\nend", "stop if a\nend"),
    ("rs", 'let s = "\na\n";', 'let s = "\n a\n";'),
    ("rs", "let a = (b,);", "let a = (b);"),
    ("py", "a = (b,)", "a = (b)"),
    ("py", "a = b,", "a = b"),
    ("py", "a[b,]", "a[b]"),
    ("py", "if a:\n    b()\n    c()", "if a:\n    b()\nc()"),
    ("py", 's = """\na\n"""', 's = """\n a\n"""'),
    ("py", '", ".join(a)', '",".join(a)'),
    ("vue", '<template><a title="x y"/></template>', '<template><a title="xy"/></template>'),
    # These follow a blank line that lies within a string.
    ("rb", "a\n\ns = <<A\n\nb\nc d\n\ne\nA\n\nf", "a\n\ns = <<A\n\nb\nc  d\n\ne\nA\n\nf"),
    ("py", 'a\n\ns = """\n\nb\nc d\n\ne"""\n\nf', 'a\n\ns = """\n\nb\nc  d\n\ne"""\n\nf'),
]
LAYOUTS = [
    ("c", "int f(int a,int b){return a+-b;}", "int f(int a, int b)\n{\n\treturn a + -b;\n}"),
    ("c", "#define A 1 + \\\n 2\nint a;", "#define A 1 + \\\n\t2\n\nint a;"),
    ("c", "/* It's a\n * note. */\nint a;", "/* It's a\n   * note. */\nint  a;"),
    ("cs", "int a;\nint b;", "int a;\r\nint b;\r"),
    ("js", "f('a b', {c:1})", 'f("a b", {\n  c: 1,\n})'),
    ("js", "a = b/c/d; e=/ /", "a = b / c / d; e = / /"),
    ("go", "f(a, b)", "f(\n\ta,\n\tb,\n)"),
    ("kt", "a.b().c()", "a.b()\n    .c()"),
    ("rb", "f('a',b)", 'f("a", b)'),
    ("rs", "fn f<'a>(x:&'a str){g(x)}", "fn f<'a>(x: &'a str) {\n    g(\n        x,\n    )\n}"),
    ("py", "def f():\n  '''A.\n  B.\n  '''\n  g(a)", 'def f():\n\t"""A.\n\tB.\n\t"""\n\tg(a)'),
    ("py", "f(a)\nb = [1,2]", "f(\n    a,\n)\n\n\nb = [1, 2]"),
]


def diffs_of(cases):
    script = Script()
    for side in (1, 2):
        files = {f"f{n}.{case[0]}": f"{case[side]}\n" for n, case in enumerate(cases)}
        script.commit(side, "Edit", files)
    repository = Repository.at(script.build().path)
    ((_, patch),) = with_patches(repository, read_mainline(repository, repository.commit())[1:])
    assert len(patch.files) == len(cases)
    return {cases[int(re.findall(r"\d+", diff.path)[0])]: diff for diff in patch.files}


def test_an_edit_to_spaces_commas_or_quotes_that_has_a_meaning_is_an_edit():
    assert [case for case, diff in diffs_of(EDITS).items() if not diff.is_edited] == []


def test_a_change_of_layout_alone_is_none():
    assert [case for case, diff in diffs_of(LAYOUTS).items() if diff.is_edited] == []


def test_beside_another_edit_each_hunk_is_judged_by_itself():
    old = "if a:\n    b()\n    c()\nkeep\nd=1\nkeep\ne(' ')\nkeep\nf = 1"
    new = "if a:\n    b()\nc()\nkeep\nd = 1\nkeep\ne('')\nkeep\nf = 2"
    (diff,) = diffs_of([("py", old, new)]).values()
    assert [hunk.is_reformatting for hunk in diff.hunks] == [False, True, False, False]


def syntax_tree(source):
    """Python's own parser, with the spaces of docstrings left out."""
    with warnings.catch_warnings(action="ignore"):
        tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str):
            node.value.value = node.value.value.split()
    return ast.dump(tree)


def test_python_that_is_called_the_same_has_the_same_syntax_tree():
    source, generator = Path(reformatting.__file__).read_bytes(), np.random.default_rng(0)
    places = [found.span() for found in re.finditer(rb" {4}|[ ,\n]", source)]
    verdicts, expected = [], syntax_tree(source)
    for start, end in generator.permutation(places)[:120]:
        edited = source[:start] + generator.choice([b"", b"  ", b",", b"\n"]) + source[end:]
        try:
            is_same = syntax_tree(edited) == expected
        except SyntaxError:
            continue
        verdicts.append((reformatting.is_same_program(source, edited, "py"), is_same))
    assert (True, False) not in verdicts
    assert verdicts.count((True, True)) > 10
    assert verdicts.count((False, False)) > 5


@pytest.mark.parametrize("suffix", ["c", "cs", "go", "js", "lua", "php", "py", "rb", "rs", "zig"])
def test_unclosed_strings_and_brackets_are_read_to_the_end(suffix):
    generator, language = np.random.default_rng(0), language_of(f"a.{suffix}")
    pieces = [*(bytes([c]) for c in b"\"'`\\/*()[]{},#$\n a"), b'"""', b"<<A", b"${", b"?>", b"R"]
    for _ in range(100):
        text = b"".join(generator.choice(np.array(pieces, dtype=object), 20))
        assert not reformatting.is_same_program(b"x " + text, b"y " + text, language)
