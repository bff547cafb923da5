"""What each group of metrics adds to the repository model, with whole repositories left out.

Usage: repository_ablation.py DIR, where DIR is the --out of `faultcast corpus`.
Each figure is the ROC-AUC of the logistic regression. The held-out repositories are not read.
"""

import json
import re
import sys
from pathlib import Path

from faultcast.code.metrics.table import FILE_ONLY, METRICS
from faultcast.training.corpus.export import mean_roc_auc
from faultcast.training.corpus.ingest import ingest_corpus
from faultcast.training.corpus.settings import UNITS
from faultcast.training.data.features import fit_features
from faultcast.training.data.splits import make_splits
from faultcast.training.learners.cross_fit import out_of_fold_predict
from faultcast.training.learners.spec import learner_specs
from harness import header, row
from repository_peer import CORPUS

# A metric belongs to the first group that matches.
OF_UNITS = {
    "Code": f"^({'|'.join((*METRICS, *FILE_ONLY))})$",
    "Surroundings": "file_|folder|size_class|namesake|verb|coupl|adjacent|peripheral",
    "Present lines": "young|origins|lines_from",
    "Earlier fixes": "fix|blamed",
    "Earlier changes": "",
}
OF_CHANGES = {
    "The repository's rates": "^repository",
    "History of the lines": "^line_|replaced",
    "History of the files": "exposure|^file_",
    "Message": "is_fix",
    "The diff": "",
}


def ablate(folder, unit):
    dataset, groups = ingest_corpus(folder / "tables", CORPUS, unit), {}
    (split,) = make_splits(dataset, CORPUS.of_unit(unit).split, CORPUS.seed)
    spec = next(spec for spec in learner_specs(CORPUS) if spec.name == "logistic_regression")
    patterns = OF_CHANGES if unit == "change" else OF_UNITS
    for key in dataset.keys:
        name = next(name for name, pattern in patterns.items() if re.search(pattern, key))
        groups.setdefault(name, []).append(key)

    def area(keys):
        _, X = fit_features(dataset, split.train, keys)
        predicted = out_of_fold_predict(spec, X, dataset.label, split.inner_splits)
        return mean_roc_auc(dataset, predicted)

    header(f"Metrics of a {unit}", "Count", "Alone", "All but these")
    row("All", len(dataset.keys), area(dataset.keys), "")
    for name in patterns:
        others = [one for one in dataset.keys if one not in groups[name]]
        row(name, len(groups[name]), area(groups[name]), area(others))
    ballots = json.loads((folder / "votes.json").read_text())[unit]["ballots"]
    for votes in (1, 5):
        voted = [one for one in dataset.keys if len(ballots.get(one, ())) >= votes]
        row(f"With {votes} or more of 9 votes", len(voted), area(voted), "")


for kind in UNITS:
    ablate(Path(sys.argv[1]), kind)
