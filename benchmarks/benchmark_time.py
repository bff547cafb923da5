"""The CPU time of `faultcast benchmark`, as a ratio to a plain scikit-learn loop over its fits.

Both are whole processes on one core, with their imports and their reading of the tables. The loop
computes one measure and writes nothing. On the NASA tables it also lacks the 17 ratios of metrics.
"""

import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import FAULTCAST, data, header, row

LOOP = """
import sys
import numpy as np, pandas as pd
from scipy.io import arff
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import RepeatedStratifiedKFold
from sklearn.naive_bayes import GaussianNB
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

learners = {
    "naive_bayes": GaussianNB(),
    "logistic_regression": LogisticRegression(C=0.02, solver="newton-cholesky"),
    "decision_tree": DecisionTreeClassifier(max_depth=5, min_samples_leaf=20),
    "random_forest": RandomForestClassifier(80, min_samples_leaf=5, max_samples=0.5),
}
repeats, names, *paths = sys.argv[1:]
for path in paths:
    table = pd.read_csv(path).iloc[:, 3:] if "csv" in path else pd.DataFrame(arff.loadarff(path)[0])
    X = np.log1p(table.iloc[:, :-1].to_numpy().clip(0))
    y = ~table.iloc[:, -1].isin([0, b"N"]).to_numpy()
    for train, test in RepeatedStratifiedKFold(n_repeats=int(repeats)).split(X, y):
        scaled = StandardScaler().fit(X[train]).transform(X)
        roc_auc_score(y[test], X[test, 0])
        for name in names.split():
            fitted = learners[name].fit(scaled[train], y[train])
            roc_auc_score(y[test], fitted.predict_proba(scaled[test])[:, 1])
"""
ROUNDS = 2
QUICK = ["naive_bayes", "logistic_regression", "decision_tree"]


def cpu_seconds(command: list) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with TemporaryDirectory() as folder:
        subprocess.run(list(map(str, command)), cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(name: str, tables: list[Path], learners: list[str], repeats: int, *flags: str) -> None:
    named = [word for learner in learners for word in ("--learner", learner)]
    command = ["benchmark", *tables, *named, "--repeats", repeats, "--jobs", 1, *flags]
    plain = [sys.executable, "-c", LOOP, repeats, " ".join(learners), *tables]
    rounds = [(cpu_seconds([*FAULTCAST, *command]), cpu_seconds(plain)) for _ in range(ROUNDS)]
    ours, loop = map(min, zip(*rounds, strict=True))
    fits = f"{len(tables) * len(learners) * repeats * 5:,}"
    row(name, fits, f"{ours:.1f}", f"{loop:.1f}", f"{ours / loop:.2f}")


if __name__ == "__main__":
    nasa, jureczko = data("nasa-mdp-clean/*.arff"), data("jureczko/*.csv")
    header("Tables and learners", "Fits", "Benchmark, s", "Loop, s", "Ratio")
    measure("17 Jureczko, three quick", jureczko, QUICK, 10, "--no-track")
    measure("12 NASA, three quick", nasa, QUICK, 10, "--no-track")
    measure("12 NASA, and a forest", nasa, [*QUICK, "random_forest"], 2, "--no-track")
    measure("17 Jureczko, three quick, in a new MLflow store", jureczko, QUICK, 10)
