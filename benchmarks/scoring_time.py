"""Time and memory of `faultcast score`, as a ratio to importing its two main libraries.

Usage: scoring_time.py MODEL, where MODEL was trained on the five PROMISE sets.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import faultcast
from harness import FAULTCAST, data, header, quickest, row, run


def main(model: str, scratch: Path) -> None:
    modules = faultcast.read_table(data("promise/jm1.arff")[0]).to_frame()
    baseline = quickest([sys.executable, "-c", "import pandas, onnxruntime"])
    print(f"import pandas, onnxruntime: {baseline:.2f} s")
    header("Rows", "Seconds", "Times the import", "Rows a second", "GB")
    for count in (500, 250_000, 500_000, 1_000_000):
        table = modules.sample(count, replace=True, random_state=0)
        table.insert(0, "module", [f"src/part{n % 97}/module_{n}.c" for n in range(count)])
        table.to_csv(scratch / "table.csv", index=False)
        command = [*FAULTCAST, "score", scratch / "table.csv", "--model", model, "--format", "csv"]
        cost = run(command)
        seconds = quickest(command) if count == 500 else cost.seconds
        row(
            f"{count:,}",
            f"{seconds:.2f}",
            f"{seconds / baseline:.2f}",
            f"{count / seconds:,.0f}",
            f"{cost.gigabytes:.2f}",
        )


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(sys.argv[1], Path(temporary))
