"""Cyclomatic complexity, cognitive complexity and nesting depth, worked out from their rules."""

import random

import pytest

from source_samples import measure

WRAPPERS = {
    "c": "int f(int n) {{\n{}\n}}",
    "cs": "class A {{ int f(int? n) {{\n{}\n}} }}",
    "java": "class A {{ int f(int n) {{\n{}\n}} }}",
    "js": "function f(n) {{\n{}\n}}",
    "kt": "fun f(n: Int) {{\n{}\n}}",
    "go": "package p\nfunc f(n int) {{\n{}\n}}",
    "rs": "fn f(n: u8) {{\n{}\n}}",
    "swift": "func f(n: Int) {{\n{}\n}}",
    "php": "<?php function f($n) {{\n{}\n}}",
    "py": "def f(n):\n {}\n",
    "rb": "def f(n)\n{}\nend",
    "scala": "def f(n: Int) = {{\n{}\n}}",
    "lua": "function f(n)\n{}\nend",
    "zig": "fn f(n: u8) !void {{\n{}\n}}",
    "m": "@implementation A\n- (int)f:(int)n {{\n{}\n}}\n@end",
}


def control_flow(language, body):
    measured = measure(WRAPPERS[language].format(body), language)
    assert measured.problem is None
    row = measured.functions[0]
    return row.cyclomatic_complexity, row.cognitive_complexity, row.nesting_depth


@pytest.mark.parametrize(
    ("language", "body", "expected"),
    [
        ("scala", "n match { case 1 if a => 1; case 2 => 2; case _ => 3 }", (4, 1, 1)),
        ("scala", "if (a && b) 1 else if (c) 2 else try x() catch { case e: E => 3 }", (5, 6, 2)),
        ("lua", "for i = 1, n do if a or b then x() elseif c then y() else z() end end", (5, 6, 2)),
        ("zig", "switch (try g(n)) { 1, 2 => x(a orelse b), else => y() catch {} }", (5, 3, 2)),
        ("m", "for (id x in y) { @try { [x run:^{ if (a) b(); }]; } @catch (E *e) {} }", (4, 6, 3)),
        ("kt", "a.forEach blåLoop@{ if (it) return@blåLoop }", (2, 2, 2)),
        ("java", "x();", (1, 0, 0)),
        ("java", "o: for (;;) { while (a) { if (b) continue o; } }", (4, 7, 3)),
        ("java", "for (;;) { if (a) break; }", (3, 3, 2)),
        ("java", "switch (n) { case 1: case 2: x(); default: y(); }", (3, 1, 1)),
        ("java", "try { if (a) x(); } catch (E e) { if (b) y(); } finally { }", (4, 4, 2)),
        ("java", "run(() -> { if (a) x(); });", (2, 2, 2)),
        ("java", "if (a) x(); else { if (b) y(); }", (3, 4, 2)),
        ("java", "if (a) if (b) y();", (3, 3, 2)),
        ("java", "return a && b && c || d || e && g;", (6, 3, 0)),
        ("java", "return a && !(b && c);", (3, 2, 0)),
        ("java", "return n * f(n - 1);", (1, 1, 0)),
        ("java", "return other.f(n) + super.f(n) + elf(n);", (1, 0, 0)),
        ("c", "do { goto out; } while (a ? b : c);", (3, 4, 2)),
        ("c", "#ifdef A\nx();\n#else\ny();\n#endif", (2, 0, 0)),
        ("cs", "return n switch { 1 => 5, 2 => 6, 3 => 7, _ => 0 };", (4, 1, 1)),
        ("cs", "foreach (var x in (int?[])a) y = x?.b ?? 0;", (4, 1, 1)),
        ("js", "const { a = 1 } = p.catch(x); return `${a ? 1 : 2}`;", (3, 1, 1)),
        ("kt", "when (n) { 1 -> a()\n 2 -> b()\n else -> c ?: d }", (4, 1, 1)),
        ("go", "select {\ncase <-a:\ncase <-b:\ndefault:\n}", (3, 1, 1)),
        ("rs", "match x? { 1 if a => 1, 2 => 2, _ => 3 }", (5, 1, 1)),
        ("rs", "let Some(a) = b else { return }; assert!(a && c);", (3, 0, 0)),
        ("swift", "guard let a = b, c else { return }", (3, 2, 1)),
        ("php", "return match ($n) { 1 => 2, 3 => 4, default => 0 };", (3, 1, 1)),
        ("php", "while ($a) { if ($b) break 2; elseif ($c) x(); else if ($d) y(); }", (5, 6, 2)),
        ("py", "return [x for x in n if x] if n else None", (4, 1, 1)),
        ("py", "match n:\n  case 1: pass\n  case _: pass", (3, 1, 1)),
        ("rb", "n.each { |x| y unless x }\ncase n when 1 then 2 else 3 end", (3, 3, 2)),
    ],
)
def test_rules(language, body, expected):
    assert control_flow(language, body) == expected


def test_a_call_to_an_overload_is_not_recursion():
    source = "class A { void f() { f(1); } void f(int n) { } }"
    assert [row.cognitive_complexity for row in measure(source, "java").functions] == [0, 0]


def random_block(generator, level):
    """Return statements, with the branches, cognitive complexity and depth that they were given."""
    text, branches, cognitive, depth = "x();", 0, 0, level
    for _ in range(generator.randrange(3) if level < 4 else 0):
        heads = generator.choice([["while (a)"], ["if (a)"], ["if (a)", "else if (b)", "else"]])
        branches += len(heads) - ("else" in heads)
        cognitive += len(heads) + level
        for head in heads:
            inner = random_block(generator, level + 1)
            text += f"{'' if head.startswith('else') else chr(10)} {head} {{ {inner[0]} }}"
            branches, cognitive = branches + inner[1], cognitive + inner[2]
            depth = max(depth, inner[3])
    return text, branches, cognitive, depth


@pytest.mark.parametrize("language", ["c", "cs", "java", "js", "kt", "rs", "swift", "php"])
def test_random_programs_have_the_complexity_that_they_were_built_with(language):
    generator = random.Random(0)
    for _ in range(15):
        text, branches, cognitive, depth = random_block(generator, 0)
        assert control_flow(language, text) == (branches + 1, cognitive, depth)


@pytest.mark.parametrize("name", ["blåLoop", "цикл", "循环"])
@pytest.mark.parametrize(
    ("language", "source"),
    [
        (
            "kt",
            "fun f() {\n a.m L@{ if (it) return@L 'å' }\n L@ for (x in a) break@L\n}\nfun L() = 1",
        ),
        ("rb", "def L(a)\n x(L: ?å) if :L\nend"),
        ("rs", "fn L() { 'L: loop { if a { break 'L; } } }"),
        ("c", "int L() { L: if (a) goto L; }"),
        ("js", "class A { #L = 1; f() { L: for (;;) { if (this.#L) break L; } } }"),
    ],
)
def test_a_name_counts_the_same_in_any_alphabet(language, source, name):
    plain, other = (measure(source.replace("L", word), language) for word in ("plain", name))
    assert other.problem is None
    assert [f[4:] for f in other.functions] == [f[4:] for f in plain.functions] != []
    assert [f.name.replace(name, "plain") for f in other.functions] == [
        f.name for f in plain.functions
    ]
