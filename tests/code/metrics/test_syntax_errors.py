"""Code that a grammar cannot read is recovered, or else reported. It never stops a scan."""

import multiprocessing
import os
import signal
import sys
from importlib.metadata import version
from types import SimpleNamespace

import pytest

from faultcast.code.metrics import workers
from faultcast.code.metrics.parsing import recovery
from source_samples import measure

RECOVERED = {
    "a brace opened in both arms": (
        "c",
        "int f(int a) {\n#ifdef X\nif (a) {\n#else\nif (!a) {\n#endif\n}\n}\nint g() { return 1; }",
        [("f", 1, 8), ("g", 9, 9)],
    ),
    "a header in each arm": (
        "c",
        "#if A\nint f(int a)\n#else\nint f(long a)\n#endif\n{\nreturn a;\n}",
        [("f", 2, 8)],
    ),
    "a function in each arm": (
        "c",
        "#if A\nint f() { return 1; }\n#else\nint f() { return 2; }\n#endif",
        [("f", 2, 2), ("f", 4, 4)],
    ),
    "macros in headers and as loops": (
        "c",
        "static void printflike(1, 2)\nsay(const char *s, ...)\n{\nEACH(a, b) { x(); }\n"
        "each(c) { y(); }\n}\nAPI(int) WINAPI g(void) { return 1; }",
        [("say", 2, 6), ("g", 7, 7)],
    ),
    "an old-style definition": ("c", "int f(a, b)\nint a;\nint b;\n{\nreturn a;\n}", [("f", 1, 6)]),
    "C linkage in a header": (
        "h",
        '#ifdef __cplusplus\nextern "C" {\n#endif\nint f(int new) { return new; }\n'
        "#ifdef __cplusplus\n}\n#endif",
        [("f", 4, 4)],
    ),
    "macros around a class": (
        "cpp",
        "BEGIN_NAMESPACE\nclass EXPORT A : public B {\nQ_OBJECT\npublic slots:\n"
        "void f() LOCKED(mu) { }\nsignals:\nint g() const { return 1; }\n};\nEND_NAMESPACE\n",
        [("A::f", 5, 5), ("A::g", 7, 7)],
    ),
    "a directive within a statement": (
        "cs",
        'class A {\nvoid F() {\n#if X\nif (a) { }\nelse\n#endif\nif (b) { S($"{x.T("0.##")}"); }'
        "\n}\nvoid G() { }\n}",
        [("A::F", 2, 8), ("A::G", 9, 9)],
    ),
    "syntax that is newer than the grammar": (
        "java",
        "class A {\nvoid f() { }\nint g(int a) ~~ novel {\nreturn a;\n}\nvoid h() { }\n}",
        [("A::f", 2, 2), ("A::g", 3, 5), ("A::h", 6, 6)],
    ),
    "a gap in the Kotlin grammar": (
        "kt",
        "class A {\nfun e() = 2\nabstract fun z()\ncompanion object { fun c() {} }\n}\n"
        "object O { fun o() {} }",
        [("A.e", 2, 2), ("A.c", 4, 4), ("O.o", 6, 6)],
    ),
}


@pytest.mark.parametrize(("language", "source", "spans"), RECOVERED.values(), ids=RECOVERED)
def test_recovery(language, source, spans):
    measured = measure(source, language)
    assert [(f.name, f.line, f.end_line) for f in measured.functions] == spans
    assert measured.problem is None


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("java", "class A { void f() { if (x) { }"),
        ("c", "int f() { if (x) { return 1; }\nint g() { return 2; }"),
        ("js", "function f() { if (x) { y(); }\nfunction g() { }"),
        ("go", "package p\nfunc f() { if x { }\nfunc g() { }"),
        ("rs", "fn f( {{{"),
        ("py", "def f(:\n  x\ndef g():\n  y\n"),
        ("rb", "def f\n if x\nend\n"),
        ("kt", "class A {\n val a = 1\n @a"),
        ("dart", "int f() { if (x) { }"),
    ],
)
def test_what_cannot_be_recovered_is_reported(language, source):
    assert "functions may be missing" in measure(source, language).problem.message


def test_a_parse_that_would_never_end_is_counted_by_its_lines(monkeypatch):
    monkeypatch.setattr("faultcast.code.metrics.parsing.syntax.SECONDS_PER_PARSE", 0.1)
    line = 'if (a > b && b > 0) { use("if {"); }\n'
    source = "class A { fun f() {\nwhile (a) {\n" + line * 145 + '$"{ ' + line * 99 + "}\n}\n}\n"
    measured = measure(source, "kt")
    assert (measured.problem.kind, measured.whole.loc) == ("failed", 249)


def test_an_interrupt_during_a_parse_stays_an_interrupt(monkeypatch):
    readings = iter([0.0])

    def clock():
        if next(readings, None) is None:
            raise KeyboardInterrupt
        return 0.0

    monkeypatch.setattr("faultcast.code.metrics.parsing.syntax.monotonic", clock)
    with pytest.raises(KeyboardInterrupt):
        measure("def f(x):\n    return x + 1\n" * 500, "py")


def test_a_line_with_many_errors_is_searched_once(monkeypatch):
    pattern, lengths = recovery._BLOCK_OR_BREAK, []

    def search(source, start, end):
        lengths.append(max(end - start, 0))
        return pattern.search(source, start, end)

    monkeypatch.setattr(recovery, "_BLOCK_OR_BREAK", SimpleNamespace(search=search))
    source = "%" + "Â\xa0" * 500 + "x\ndef f(): pass\n"
    assert [row.name for row in measure(source, "py", True).functions] == ["f"]
    # tree-sitter 0.26 joins these errors into one.
    assert len(lengths) > (0 if version("tree-sitter").startswith("0.26.") else 400)
    assert 0 < sum(lengths) <= len(source.encode())


def test_a_character_may_span_two_chunks_of_the_source():
    for padding in range(65_520, 65_536):
        (row,) = measure("#" * padding + "\ndef функція(): pass\n", "py", True).functions
        assert row.name == "функція"


def test_deep_nesting_is_measured():
    depth = 3000
    (row,) = measure("int f() {" + "if (a) {\n" * depth + "}\n" * (depth + 1), "c").functions
    assert (row.nesting_depth, row.cognitive_complexity) == (depth, depth * (depth + 1) // 2)
    rows = measure("f(() => f(() => f(() => {\n" * 500 + "})))\n" * 500, "js").functions
    assert len(rows) == 1500
    assert max(len(row.name) for row in rows) < 400


@pytest.mark.skipif(multiprocessing.get_all_start_methods()[0] != "fork", reason="needs fork")
def test_a_parser_that_crashes_or_hangs_costs_only_its_own_file(monkeypatch):
    parse = workers.measure_content

    def unreliable(content, *rest):
        if content.startswith(b"crash"):
            os.kill(os.getpid(), signal.SIGKILL)
        while content.startswith(b"hang"):
            pass
        return parse(content, *rest)

    monkeypatch.setattr(workers, "measure_content", unreliable)
    monkeypatch.setattr(workers, "SECONDS_PER_FILE", 0.3)
    good = b"def f(): pass\n"
    contents = [good, b"crash\n\nx\n", good, b"hang\n", good]
    results = list(workers.measure_all([(content, "py", False) for content in contents]))
    assert [len(result.functions) for result in results] == [1, 0, 1, 0, 1]
    assert [(r.problem.kind, r.whole.loc) for r in results[1::2]] == [("failed", 2), ("failed", 1)]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits memory")
def test_a_file_that_takes_too_much_memory_costs_only_itself(monkeypatch):
    parse = workers.measure_content

    def greedy(content, *rest):
        if content.startswith(b"fault"):
            raise ZeroDivisionError
        bytes(workers.BYTES_PER_WORKER * 2 * content.startswith(b"greedy"))
        return parse(content, *rest)

    monkeypatch.setattr(workers, "measure_content", greedy)
    results = workers.measure_all([(text, "py", False) for text in (b"greedy\n", b"x = 1\n")])
    assert [result.problem for result in results] == [("failed", 0), None]
    with pytest.raises(ZeroDivisionError):  # A fault of faultcast's own is not blamed on the file.
        list(workers.measure_all([(b"fault\n", "py", False)]))


@pytest.mark.skipif(multiprocessing.get_all_start_methods()[0] != "fork", reason="needs fork")
def test_a_daemon_such_as_a_worker_of_dask_is_shielded_too(monkeypatch):
    monkeypatch.setattr(workers, "measure_content", lambda *_: os.kill(os.getpid(), signal.SIGKILL))

    def measure_and_survive():
        (result,) = workers.measure_all([(b"x = 1\n", "py", False)])
        assert result.problem.kind == "failed" and multiprocessing.current_process().daemon

    daemon = multiprocessing.get_context("fork").Process(target=measure_and_survive, daemon=True)
    daemon.start()
    daemon.join()
    assert daemon.exitcode == 0
