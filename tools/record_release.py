"""Record what a release offers to other programs. The tests hold every later commit to it.

Usage: record_release.py NAME

Run it with the release importable as `faultcast`, and tests/ on PYTHONPATH. It writes the release's
interface to tests/releases/NAME.json, and samples of what it stores to tests/samples/NAME/.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from releases import interface, outputs, samples

RECORDS = Path(__file__).parents[1] / "tests" / "releases"


def main(name: str) -> None:
    path = RECORDS / f"{name}.json"
    if path.exists():
        sys.exit(f"{path} exists. A release's record is never written again.")
    if not (samples.FOLDER / name).exists():
        samples.freeze(name)
    record = {
        "commands": interface.commands(),
        "python": interface.python(interface.public_paths()),
        "workbench": interface.workbench(),
    }
    with TemporaryDirectory() as folder:
        outputs.write_inputs(Path(folder))
        record["outputs"] = {line: outputs.fields(line, Path(folder)) for line in outputs.COMMANDS}
    sections = (f"{json.dumps(key)}: {{\n{_lines(part)}\n}}" for key, part in record.items())
    path.write_text("{\n" + ",\n".join(sections) + "\n}\n", "utf-8")


def _lines(subjects: interface.Subjects) -> str:
    return ",\n".join(f" {json.dumps(key)}: {json.dumps(facts)}" for key, facts in subjects.items())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
