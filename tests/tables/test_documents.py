from pathlib import Path

import pytest
from pydantic import create_model

from faultcast import InputError
from faultcast.tables.documents import read_document, validate
from faultcast.tables.yaml_locations import line_of_key

pytestmark = pytest.mark.filterwarnings("error")


def read(text):
    Path("d.yaml").write_text(text)
    return read_document(Path("d.yaml"))


def ninefold(first, form, alias="*a{}"):
    """Twelve levels, each of nine aliases for the one before."""
    levels = (f"a{n + 1}: &a{n + 1} " + form % ", ".join([alias.format(n)] * 9) for n in range(12))
    return "\n".join([f"a0: &a0 {first}", *levels])


@pytest.mark.parametrize(
    ("text", "content"),
    [
        ("a: &x 1\nb: &x 2\nc: *x", {"a": 1, "b": 2, "c": 2}),
        ("a: &x {k: 1}\nb: {<<: *x, m: 2}", {"a": {"k": 1}, "b": {"k": 1, "m": 2}}),
        ("%YAML 1.1\n---\na: 1e5", {"a": 1e5}),
    ],
)
def test_what_yaml_allows_is_read_with_no_warning(text, content):
    assert read(text) == content


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ninefold("[1]", "[%s]"), "aliases expand"),
        (ninefold("{k: 1}", "{<<: [%s]}"), "aliases expand"),
        (ninefold("[1]", "!!pairs [%s]", "k: *a{}"), "aliases expand"),
        (f"a: &a {'x' * 2000}\nb: &b [{'*a,' * 200}]\nc: [{'*b,' * 200}]", "aliases expand"),
        ("a: &a [*a]", "aliases expand"),
        ("a: " + "[" * 2000, "nests past the limit"),
        ("- " * 2000, "nests past the limit"),
        ("a: 1\nb: !!bool x", "line 2.*'x' is no bool"),
        ("a: !!int ''", "line 1.*is no int"),
        ("a: 0x" + "f" * 5000, "line 1.*is no int"),
        ("a: 2024-02-30", "line 1.*is no timestamp"),
        ('a: "\\UFFFFFFFF"', "not valid YAML"),
        ("a: !!omap [k: 1, k: 2]", "a repeated key"),
        ("%YAML 1.3\n---\na: 1", "version"),
        ('"a\\nb": 1\n"a\\nb": 2', 'line 2.*duplicate key "a b"'),
    ],
    ids=lambda text: text[-30:],
)
def test_a_faulty_document_gets_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(("text", "place"), [("", "d.yaml"), ("name:\n", "d.yaml, at name")])
def test_what_is_left_empty_is_called_so(text, place):
    Path("d.yaml").write_text(text)
    with pytest.raises(InputError, match=f"^{place}: it is empty"):
        validate(create_model("Named", name=(str, ...)), read_document(Path("d.yaml")), "d.yaml")


@pytest.mark.parametrize(("key", "line"), [("a", 1), ("a.1.b.c", 4), ("a.1.x", 3), ("z", None)])
def test_the_line_of_a_key(key, line):
    Path("d.yaml").write_text("a:\n- 1\n- b: 2\n  b.c: 3\n")
    assert line_of_key(Path("d.yaml"), key) == line
