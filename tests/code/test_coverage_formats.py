"""Reading and merging coverage reports."""

import random
from pathlib import Path

import pytest

from coverage_reports import WRITERS, cobertura, go_profile, jacoco, lcov
from faultcast import InputError
from faultcast.code.coverage import formats
from faultcast.code.coverage.reader import read_coverage
from faultcast.messages import is_warning

PATH = "src/é.c"
LINES = {PATH: {2: 3, 3: 0, 5: 1, 9: 0}}


def read(*reports, paths=(PATH,), **known):
    files = [Path(f"report{number}") for number in range(len(reports))]
    for file, report in zip(files, reports, strict=True):
        file.write_bytes(report if isinstance(report, bytes) else report.encode())
    return read_coverage(files, paths, **known)


def warnings(coverage):
    return [note.kind for note in coverage.notes if is_warning(note)]


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_each_format_gives_the_same_lines(write, encoding):
    coverage = read(f"\n{write(LINES)}".replace("\n", "\r\n").encode(encoding))
    assert coverage.uncovered(PATH) == {3, 9}
    assert coverage.share(PATH, 1, 100) == 0.5
    assert coverage.share(PATH, 2, 5) == 2 / 3
    assert coverage.share(PATH, 9, 9) == 0
    assert coverage.share(PATH, 6, 8) is None
    assert coverage.share("other.c", 1, 9) is None
    assert coverage.uncovered("other.c") == frozenset()
    (note,) = coverage.notes
    assert (note.arguments["covered"], note.arguments["executable"]) == (2, 4)


def test_merged_reports_agree_with_sets_of_lines():
    generator = random.Random(0)
    for _ in range(50):
        runs = [
            {line: generator.choice([0, 0, 7]) for line in generator.sample(range(1, 40), 12)}
            for _ in range(3)
        ]
        coverage = read(*(generator.choice(WRITERS)({PATH: lines}) for lines in runs))
        executable = {line for lines in runs for line in lines}
        covered = {line for lines in runs for line, hits in lines.items() if hits}
        assert coverage.uncovered(PATH) == executable - covered
        first, last = sorted(generator.sample(range(45), 2))
        within = executable.intersection(range(first, last + 1))
        expected = len(within & covered) / len(within) if within else None
        assert coverage.share(PATH, first, last) == expected


def test_lcov_records_of_one_file_are_merged():
    first = f"# A comment\nSF:{PATH}\nDA:1,0,c2hh\nDA:2,1.5e+10\nDA:0,0\nDA:4,0\nend_of_record"
    coverage = read(f"{first}SF:./{PATH}\nDA:1,-3\nDA:2,0\nend_of_record\n")
    assert coverage.uncovered(PATH) == {4}
    assert warnings(coverage) == []
    assert warnings(read(f"SF:{PATH}\nDA:1,1\n")) == ["truncated"]


def test_a_go_line_is_covered_if_any_block_on_it_ran():
    blocks = ["3.14,4.10 1 0", "4.10,6.3 1 0", "7.2,8.1 1 0", "10.14,11.2 0 0"]
    profile = "mode: set\n" + "".join(f"m/{PATH}:{block}\n" for block in blocks)
    coverage = read(f"{profile}mode: set\nm/{PATH}:3.14,4.10 1 1\n{profile}")
    assert coverage.uncovered(PATH) == {5, 6, 7}
    assert coverage.share(PATH, 3, 4) == 1


def test_cobertura_method_lines_count_only_where_the_class_has_none():
    method = "<methods><method><lines><line number='3' hits='1'/></lines></method></methods>"
    assert read(cobertura(LINES).replace("<methods/>", method)).uncovered(PATH) == {3, 9}
    assert read(cobertura({PATH: {}}).replace("<methods/>", method)).share(PATH, 3, 3) == 1


def test_lines_that_dotnet_hides_are_passed_over():
    assert read(cobertura({PATH: {1: 1, 0xFEEFEE: 0}})).share(PATH) == 1


def test_no_dtd_or_entity_is_loaded():
    Path("report.dtd").write_text("not a DTD <")
    assert read(jacoco(LINES)).uncovered(PATH) == {3, 9}
    for entity in ('SYSTEM "report.dtd"', '"text"'):
        with pytest.raises(InputError, match="entities are refused"):
            read(f"<!DOCTYPE coverage [<!ENTITY e {entity}>]><coverage>&e;</coverage>")


@pytest.mark.parametrize(
    ("report", "kind", "line", "words"),
    [
        ("", "insufficient_data", None, "no executable line"),
        ("mode: set\n", "insufficient_data", None, "no executable line"),
        (jacoco({PATH: {}}), "insufficient_data", None, "no executable line"),
        ("Name Stmts Miss", "unsupported", None, "not a Cobertura"),
        ("<html></html>", "unsupported", None, "not a Cobertura"),
        ('{"files": {}}', "unsupported", None, "JSON"),
        ("SQLite format 3\0", "unsupported", None, "coverage.py"),
        ("<coverage><project/></coverage>", "unsupported", None, "Clover"),
        ("<CoverageSession/>", "unsupported", None, "OpenCover"),
        (jacoco(LINES).replace(" mi='2' ci='3'", ""), "unsupported", 1, "which lines ran"),
        ("TN:\nDA:1,1\n", "malformed", 2, "no SF:"),
        ("SF:a\nDA:x,1\n", "malformed", 2, "'x' is not a line number"),
        ("SF:a\nDA:1,NaN\n", "malformed", 2, "'NaN' is not a count"),
        ("SF:a\n\n<<<<<<< HEAD\n", "malformed", 3, "not an LCOV record"),
        ("mode: set\na.go:1.1,2.2 1", "malformed", 2, "not a block"),
        ("mode: set\na.go:3.1,2.2 1 1", "malformed", 2, "ends before"),
        ("mode: set\na.go:1.1,999999999.2 1 1", "too_large", 2, "limit"),
        ("\n" + cobertura(LINES)[:-60], "malformed", 8, "cut short"),
        (cobertura(LINES).replace(" hits='0'", ""), "malformed", 5, "no hits attribute"),
        (cobertura(LINES).replace("UTF-8", "none"), "malformed", 1, "encoding"),
        ("<report>" + "<group>" * 200, "too_large", 1, "nested"),
        (go_profile({f"{n}.go": {999_999: 1} for n in range(101)}), "too_large", None, "limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_report_gets_one_error_with_its_place(report, kind, line, words):
    with pytest.raises(InputError, match=words) as caught:
        read(report)
    error = caught.value
    assert (error.kind, error.place.file, error.place.line) == (kind, "report0", line)


def test_missing_and_oversized_files_are_refused(monkeypatch):
    for file in ("absent.xml", "."):
        with pytest.raises(InputError, match="cannot be read"):
            read_coverage([Path(file)], [PATH])
    monkeypatch.setattr(formats, "MAX_REPORT_BYTES", 10)
    with pytest.raises(InputError, match="past the limit"):
        read(lcov(LINES))


@pytest.mark.parametrize("timestamp", [1_700_000_000, 1_700_000_000_000])
def test_a_report_older_than_its_files_is_stale(timestamp):
    report = cobertura(LINES, timestamp=timestamp)
    assert warnings(read(report, changed_at={PATH: 1_700_000_600})) == []
    assert warnings(read(report, changed_at={PATH: 1_701_000_000})) == ["stale_coverage"]


def test_a_report_of_lines_or_files_that_are_gone_is_stale():
    assert warnings(read(lcov(LINES), line_counts={PATH: 9})) == []
    assert warnings(read(lcov(LINES), line_counts={PATH: 7})) == ["stale_coverage"]
    assert warnings(read(lcov(LINES | {"src/gone.c": {1: 1}}))) == ["stale_coverage"]
    others = {"tests/test_a.c": {1: 1}, "/usr/include/stdio.h": {1: 1}}
    assert warnings(read(lcov(LINES | others))) == []
