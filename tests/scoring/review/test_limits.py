"""A file past a limit costs little, is named, and keeps a change out of the fast lane."""

import tracemalloc

import pytest

from faultcast.code.files.paths import Scope
from faultcast.code.git.blobs import MAX_SOURCE_BYTES, PAST_THE_LIMIT
from faultcast.code.git.repository import Repository
from faultcast.code.metrics import measure
from faultcast.code.metrics.scan import scan
from faultcast.errors import InputError
from reviewing import edit, reviewed, small_edit

pytestmark = pytest.mark.xdist_group("review")


def nested(depth):
    return "".join(f"function f{n}() {{\n" for n in range(depth)) + "}\n" * depth


def unrated(result):
    assert result["lane"] != "fast"
    return {file["path"]: file["kind"] for file in result["unrated"]}


def test_the_limits_on_functions_are_exact(monkeypatch):
    def problem(text, language="js"):
        found = measure.measure_content(text.encode(), language, True).problem
        return found and found.kind

    # The innermost function spans 2 lines, and each other one 2 more: n (n + 1) in all.
    assert (problem(nested(999)), problem(nested(1000))) == (None, "limit")
    monkeypatch.setattr(measure, "MAX_FUNCTIONS", 3)
    for language, line in (("py", "def f(): pass\n"), ("dart", "void f() {}\n")):
        assert (problem(line * 3, language), problem(line * 4, language)) == (None, "limit")


def test_a_file_of_nested_functions_is_named_whenever_it_is_edited(app):
    app.commit(300, "Nest", {"web/nest.js": nested(1100)})
    assert unrated(reviewed(app)) == {"web/nest.js": "unparsed"}
    edit(app, "web/nest.js", "f7()", "f7(x)")
    assert unrated(reviewed(app, base="HEAD")) == {"web/nest.js": "unparsed"}
    assert "web/nest.js: its functions are too many" in " ".join(scan(app.path, Scope()).notes)


def test_a_large_file_is_named_and_never_held(app):
    size = 6 * MAX_SOURCE_BYTES
    small_edit(app)
    assert reviewed(app)["lane"] == "fast"
    app.append("web/big.js", "count++\n" * (size // 8))
    tracemalloc.start()
    try:
        results = [reviewed(app)]
        app.git("add", "-A")
        results.append(reviewed(app, staged=True))
        app.commit(300, "Add")
        results.append(reviewed(app))
        app.append("web/big.js", "count--\n")
        results.append(reviewed(app, base="HEAD"))  # Its history holds the file now.
        assert tracemalloc.get_traced_memory()[1] < size
    finally:
        tracemalloc.stop()
    assert [*map(unrated, results)] == [{"web/big.js": "other"}] * 4
    assert "Too large: web/big.js." in " ".join(scan(app.path, Scope()).notes)


def test_blobs_keep_their_order_around_large_and_absent_ones(app):
    texts = [f"{n}\n" for n in range(3)] + ["x" * (MAX_SOURCE_BYTES + extra) for extra in (0, 1)]
    blobs = [app.git("hash-object", "-w", "--stdin", input=text) for text in texts]
    contents = [*(text.encode() for text in texts[:-1]), PAST_THE_LIMIT, None]
    order = [*[0, 1, 2] * 20, 4, 5, 3, 4, 4, *[2, 5, 0] * 20]
    asked = [[*blobs, "0" * 40][at] for at in order]
    repository = Repository.at(app.path)
    assert [*map(contents.index, repository.contents(asked))] == order

    damaged = app.path / ".git/objects" / blobs[3][:2] / blobs[3][2:]
    start = damaged.read_bytes()[:1000]
    damaged.unlink()
    damaged.write_bytes(start)
    with pytest.raises(InputError, match="unable to read"):
        list(repository.contents(blobs))
