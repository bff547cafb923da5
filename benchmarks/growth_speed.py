"""The CPU time of `growth` on a Jira export of 200,000 rows, against `pandas.read_csv`."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from faultcast.reliability.growth import read_history
from harness import FAULTCAST, header, row

ROWS, REPEATS = 200_000, 3


def export() -> pd.DataFrame:
    """An invented export in Jira's own spelling, in which nearly every date is distinct."""
    generator = np.random.default_rng(0)

    def among(*values: str) -> np.ndarray:
        return generator.choice(values, ROWS)

    def minutes(mean_days: float) -> pd.TimedeltaIndex:
        return pd.to_timedelta(generator.exponential(mean_days, ROWS) % 3000 * 1440, "min")

    created = pd.Timestamp("2012-01-02") + minutes(700).sort_values()
    resolved, is_open = created + minutes(20), generator.random(ROWS) < 0.05
    versions, form = [f"{n // 10}.{n % 10}" for n in range(10, 70)], "%d/%b/%y %I:%M %p"
    return pd.DataFrame(
        {
            "Issue key": [f"APP-{number + 1}" for number in range(ROWS)],
            "Summary": [f"Saving order {number} fails, now and then" for number in range(ROWS)],
            "Issue Type": among("Bug", "Bug", "Bug", "Story", "Task"),
            "Status": np.where(is_open, "Open", "Done"),
            "Priority": among("Blocker", "High", "Medium", "Medium", "Low"),
            "Resolution": np.where(is_open, "", among("Fixed", "Fixed", "Fixed", "Duplicate")),
            "Created": created.strftime(form),
            "Resolved": np.where(is_open, "", resolved.strftime(form)),
            "Affects Version/s": among(*versions),
            "Fix Version/s": among(*versions),
            "Component/s": among(*(f"part-{number}" for number in range(40))),
            "Labels": among("", "", *(f"topic-{number}" for number in range(100))),
        }
    )


def in_process(function, path: Path) -> float:
    started = time.process_time()
    function(path)
    return time.process_time() - started


def as_process(*command: object) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "jira.csv")
        export().to_csv(path, index=False)
        pandas = (sys.executable, "-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", path)
        growth = (*FAULTCAST, "growth", path, "--target-intensity", "2/week")
        header("CPU seconds", "faultcast", "pandas.read_csv", "Ratio")
        for name, measure, ours, theirs in (
            ("read_history, in process", in_process, (read_history, path), (pd.read_csv, path)),
            ("The whole command", as_process, growth, pandas),
        ):
            one, other = (min(measure(*own) for _ in range(REPEATS)) for own in (ours, theirs))
            row(name, one, other, f"{one / other:.1f}")


if __name__ == "__main__":
    main()
