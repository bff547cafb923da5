import subprocess
import sys
from pathlib import Path

from faultcast.code.files.paths import Scope
from faultcast.code.git.repository import Repository
from faultcast.code.metrics import scan as scanning
from faultcast.code.metrics import workers
from faultcast.code.metrics.scan import scan, scan_blobs
from repositories import Repo, function
from source_samples import write_tree


def test_the_cache_goes_by_content_and_may_be_damaged(monkeypatch):
    monkeypatch.setenv("FAULTCAST_CACHE", "cache")
    write_tree({f"src/m{n}.py": function("f", n) for n in range(20)} | {"src/bad.rs": "fn f( {{"})
    cold, parsed, parse = scan(Path("src"), Scope()), [], workers.measure_all
    monkeypatch.setattr(workers, "measure_all", lambda jobs, _: parsed.extend(jobs) or parse(jobs))
    assert scan(Path("src"), Scope()) == cold
    write_tree({"src/m1.py": function("g", 1)})
    edited = scan(Path("src"), Scope())
    assert (len(parsed), edited.files["m1.py"].functions[0].name) == (1, "g")
    next(Path("cache").iterdir()).write_text("This is no database.")
    assert scan(Path("src"), Scope()) == scan(Path("src"), Scope()) == edited
    assert len(parsed) == 1 + 21, "the damaged cache was not replaced"


def test_a_warm_measure_imports_no_parser_and_no_pandas():
    write_tree({"a.py": function("f", 1)})
    scan(Path(), Scope())
    command = [sys.executable, "-X", "importtime", "-m", "faultcast", "measure", "."]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "sqlite3" in imported
    assert not imported & {"tree_sitter", "lizard", "pandas"}


def test_progress_ends_although_two_files_are_the_same():
    code, calls = function("twice_over", 3), []
    write_tree({"a.py": code, "b.py": code})
    scan(Path(), Scope(), lambda *call: calls.append(call))
    assert calls == [("measure", 1, 1)]


def test_absent_and_oversized_blobs_are_left_out(monkeypatch):
    monkeypatch.setattr(scanning, "MAX_SOURCE_BYTES", 200)
    repo = Repo()
    repo.commit(0, "Start", {"a.py": function("blob", 1), "big.py": function("blob", 30)})
    blobs = {name: repo.git("rev-parse", f"HEAD:{name}") for name in ("a.py", "big.py")}
    blobs |= {"absent.py": "1" * 40, "tests/b.py": blobs["a.py"]}
    scanned = scan_blobs(Repository.at(repo.path), blobs, Scope())
    assert list(scanned.files) == ["a.py"]
    assert scanned.left_out == {
        "big.py": "over 4 MB",
        "absent.py": "unreadable",
        "tests/b.py": "test",
    }
