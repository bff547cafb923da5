"""Run Evidently's default drift report on each table, against the reference.parquet beside it.

It prints a line of JSON for each, and keeps that beside the table, by the table's digest.
"""

import hashlib
import json
import sys
import warnings
from pathlib import Path

import pandas as pd
from evidently import Report
from evidently.presets import DataDriftPreset


def drift(table: Path) -> dict:
    current, reference = map(pd.read_parquet, (table, table.with_name("reference.parquet")))
    try:
        tests = (
            Report([DataDriftPreset()], include_tests=True).run(current, reference).dict()["tests"]
        )
    except ValueError:  # It refuses an empty column.
        return {"dataset": True, "columns": list(current), "failed": True}
    failed = [test["metric_config"]["params"] for test in tests if test["status"] == "FAIL"]
    columns = [one["column"] for one in failed if "column" in one]
    return {"dataset": len(failed) > len(columns), "columns": columns, "failed": False}


warnings.simplefilter("ignore")
for path in map(Path, sys.argv[1:]):
    kept = path.with_name(hashlib.sha256(path.read_bytes()).hexdigest() + ".json")
    if not kept.exists():
        kept.write_text(json.dumps(drift(path)))
    print(kept.read_text())
