"""Other tools' exports are read as they are written. Only their metrics predict."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from faultcast import InputError, ReadOptions, RoleOptions, read_table
from faultcast.tables.labelled import label_table
from faultcast.tables.metrics import MetricColumns

ROWS = 12


def export(header, **columns):
    """Make a table with these columns. Those not given hold small counts."""
    generator = np.random.default_rng(0)
    names = header.split(",")
    return pd.DataFrame({n: columns.get(n, generator.integers(0, 5, ROWS)) for n in names})


def each(template):
    return [template.format(n) for n in range(ROWS)]


def labelled(frame, kind=None, **roles):
    return label_table(read_table(frame, ReadOptions(kind=kind)), RoleOptions(**roles))


def read(content):
    Path("export").write_text(content if isinstance(content, str) else json.dumps(content))
    return read_table("export")


def metrics(table, *keys):
    return MetricColumns(table, table.columns).read(keys).values.tolist()


def test_ck_classes_have_two_kinds_of_lcom():
    frame = export(
        "file,class,type,lcom,lcom*,totalMethodsQty,modifiers,loc,bug",
        file="A.java",
        type=["class", "anonymous", "interface"] * 4,
        **{"class": each("p.A${}"), "lcom*": 0.5},
    )
    table = labelled(frame)
    assert table.roles.module == "class"
    assert table.roles.predictors == ("lcom", "lcom*", "totalMethodsQty", "loc")
    assert table.metrics.read(["lcom", "lcom*"]).values[0].tolist() == [frame["lcom"][0], 0.5]
    assert "lcom*" not in labelled(frame, ignore=["LCOM*"]).roles.predictors


def test_a_model_that_knew_the_starred_lcom_as_lcom_still_finds_it():
    assert metrics(read("lcom*,loc\n0.5,3\n"), "lcom") == [[0.5]]


def test_ck_methods_are_named_with_their_class():
    frame = export(
        "class,method,line,wmc,loc,parametersQty,bug", method="run/0", **{"class": each("p.C{}")}
    )
    table = labelled(frame)
    assert table.table.text(table.roles.module)[1] == "p.C1::run/0"
    assert table.roles.left_out["line"] == "a position in the file"


@pytest.mark.parametrize(
    ("name", "ids"),
    [("transactionid", np.arange(ROWS) ** 2), ("commit_id", each("9f{:038x}"))],
)
@pytest.mark.parametrize("dates", [each("2001/1/2 17:1{}"), 10**9 + np.arange(ROWS) ** 3])
def test_commits_are_named_by_id_and_neither_id_nor_date_predicts(name, ids, dates):
    frame = export(f"when,{name},nf,la,lt,glm_probability,bug", when=dates, **{name: ids})
    roles = labelled(frame).roles
    assert (roles.module, roles.predictors, roles.size) == (name, ("nf", "la", "lt"), "la")


@pytest.mark.parametrize(
    "name",
    [
        *("ownerId", "issue_id", "ticketNumber", "author_date", "commitdate", "unix_timestamp"),
        *("lineno", "EndColumn", "col_offset", "line_start", "spotbugs_warnings", "sonar_bugs"),
    ],
)
def test_a_column_that_is_no_metric_predicts_only_when_kept(name):
    frame = export(f"loc,{name},valid,grid,updates,lines,defects")
    table = labelled(frame)
    assert table.roles.predictors == ("loc", "valid", "grid", "updates", "lines")
    assert any(name in note and note.kind == "left_out" for note in table.notes)
    assert name in labelled(frame, keep=[name]).roles.predictors


def test_a_hash_names_the_rows_only_if_nothing_else_can():
    frame = export("hash,entity,revision,loc,bug", hash=each("f{}"), entity=each("e{}"), revision=7)
    assert labelled(frame).roles.module == "entity"
    assert labelled(frame.drop(columns="entity")).roles.module == "hash"
    assert labelled(frame[["revision", "loc", "bug"]]).roles.module is None


def test_rising_numbers_with_gaps_are_an_id_but_a_sorted_count_is_a_metric():
    steps = np.random.default_rng(0).integers(0, 3, 60)
    frame = pd.DataFrame({"a": np.cumsum(steps + 1), "b": np.cumsum(steps), "bug": steps})
    assert labelled(frame).roles.predictors == ("b",)


SONAR = "key,path,ncloc,complexity,code_smells,bugs,reliability_rating,sqale_index"


def test_sonars_findings_are_neither_label_nor_predictors():
    frame = export(f"{SONAR},post_release_defects", key=each("p:{}.py"), path=each("{}.py"))
    roles = labelled(frame).roles
    assert (roles.label, roles.module) == ("post_release_defects", "path")
    assert roles.predictors == ("ncloc", "complexity")
    alone = frame.drop(columns=roles.label)
    with pytest.raises(InputError, match="'bugs' looks like the analysis tool's own finding"):
        labelled(alone)
    assert labelled(alone, label="bugs").roles.predictors == ("ncloc", "complexity")


def component(path, qualifier="FIL", **measures):
    listed = [{"metric": name, "value": str(value)} for name, value in measures.items()]
    return {"key": f"p:{path}", "path": path, "qualifier": qualifier, "measures": listed}


def test_pages_of_sonars_api():
    new = component("b.py", complexity=2, ncloc=9)
    new["measures"].append({"metric": "new_lines", "period": {"index": 1, "value": "4"}})
    first, second = (
        json.dumps({"paging": {"total": 3}, "baseComponent": component("p"), "components": part})
        for part in ([component("a.py", ncloc=7, complexity=1), component("src", "DIR")], [new])
    )
    table = read(first + second)
    assert table.text("path").tolist() == ["a.py", "b.py"]
    assert metrics(table, "loc", "cyclomatic_complexity") == [[7, 1], [9, 2]]
    assert table.numbers("new_lines")[1] == 4
    assert [note.kind for note in table.notes] == ["left_out"]
    assert "2 of SonarQube's 3" in read(first).notes[0]


def test_sonars_other_answers():
    found = [{"component": key, "metric": "ncloc", "value": "5"} for key in "ab"]
    assert metrics(read({"measures": found}), "loc") == [[5], [5]]
    assert metrics(read({"component": component("a.py", ncloc=7)}), "loc") == [[7]]


def test_sourcemeter():
    frame = export(
        "Hash,Name,LongName,Parent,Line,Column,EndLine,McCC,LLOC,LOC,WarningMajor,Design Rules,"
        "Number of Bugs",
        Hash=each("ab{:038x}"),
        Name="run()",
        LongName=each("p.C{}.run()V")[:6] * 2,
    )
    table = labelled(frame)
    assert (table.roles.module, table.roles.label) == ("LongName", "Number of Bugs")
    assert table.roles.predictors == ("McCC", "LLOC", "LOC")
    assert metrics(table.table, "cyclomatic_complexity") == frame[["McCC"]].values.tolist()


def test_classes_are_not_named_by_their_files():
    names = {"Name": each("p.C{}"), "File": each("src/C{}.java")}
    for kind, column in (("Public Class", "Name"), ("File", "File")):
        frame = export("Kind,Name,File,CountLineCode,bug", Kind=[kind] * 12, **names)
        assert labelled(frame).roles.module == column


def test_understand_needs_one_kind():
    kinds = ["File", "Public Class", "Private Static Method", "Public Constructor"] * 3
    frame = export("Kind,Name,CountLineCode,bug", Kind=kinds, Name=each("n{}"))
    with pytest.raises(InputError, match=r"'Kind'.*function \(6\).*--kind"):
        labelled(frame)
    assert read_table(frame).notes[0].severity == "warning"
    counts = {"file": 3, "Class": 3, "method": 6, "public constructor": 3, "all": 12}
    assert {kind: len(labelled(frame, kind).kept) for kind in counts} == counts
    assert labelled(frame, "class").table.place(1) == "data frame, row 6"
    with pytest.raises(InputError, match="no row is of the kind 'package'"):
        labelled(frame, "package")


def test_a_type_column_of_a_tracker_is_no_kind():
    assert read("key,type\nA-1,Function\nA-2,Class\n").notes == ()


@pytest.mark.parametrize("flags", [[], ["--verbose"], ["-ENS"]])
def test_what_lizard_writes(flags):
    Path("a.py").write_text(
        "def f(x: int | str, y):\n    if x:\n        return y\n\n\ndef f():\n    pass\n"
    )
    command = [sys.executable, "-m", "lizard", "--csv", *flags, "a.py"]
    table = read(subprocess.check_output(command, text=True))
    assert table.text("module").tolist() == ["a.py::f", "a.py::f#2"]
    assert metrics(table, "loc", "cyclomatic_complexity", "parameter_count") == [
        [3, 2, 2],
        [2, 1, 0],
    ]
    predictors = labelled(table.to_frame().assign(bug=[1, 0])).roles.predictors
    assert predictors[:5] == ("NLOC", "CCN", "token", "PARAM", "length")
    assert not {"start", "end"} & set(predictors)


def block(name, first, last, **more):
    place = {"lineno": first, "endline": last, "col_offset": 0}
    return {"type": "function", "name": name, "complexity": first, **place, **more}


def test_radon_cc_gives_each_function_once():
    method = block("m", 6, 9, type="method", classname="C", closures=[block("g", 7, 8)])
    blocks = [block("f", 1, 3), method, block("C", 5, 9, type="class", methods=[method])]
    table = read({"empty.py": [], "bad.py": {"error": "invalid syntax"}, "a.py": blocks})
    assert table.text("module").tolist() == ["a.py::f", "a.py::C.m", "a.py::C.m.g"]
    assert metrics(table, "loc", "cyclomatic_complexity") == [[3, 1], [4, 6], [2, 7]]
    assert "bad.py" in table.notes[-1]


@pytest.mark.parametrize("as_lists", [False, True])
def test_radons_estimate_of_bugs_is_no_label(as_lists):
    names = "h1 h2 N1 N2 vocabulary length calculated_length volume difficulty effort time bugs"
    counts = list(range(12)) if as_lists else dict(zip(names.split(), range(12), strict=True))
    read({"a.py": {"total": counts, "functions": [["f", counts]] if as_lists else {"f": counts}}})
    table = read_table("export", ReadOptions(kind="function"))
    assert metrics(table, "unique_operands", "total_operands") == [[1, 3]]
    with pytest.raises(InputError, match="own finding"):
        label_table(table, RoleOptions())
