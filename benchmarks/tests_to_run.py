"""Fit the weights that rank a change's tests, and judge them with whole repositories left out.

Usage: tests_to_run.py CLONES

CLONES says where each repository is cloned, such as "clones/{owner}/{name}". The weights that it
prints belong in src/faultcast/scoring/review/tests_to_run.py.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import history_settings, load_history
from faultcast.evaluation.named_tests import Case, is_hit, past_cases
from faultcast.scoring.review.tests_to_run import WEIGHTS, WEIGHTS_OF_NAMES
from harness import header, row
from repository_peer import CORPUS

REPOSITORIES = (
    *("docker/compose", "jackc/pgx", "jhy/jsoup", "pallets/werkzeug", "preactjs/preact"),
    *("python-poetry/poetry", "ruby-grape/grape", "sidekiq/sidekiq"),
    *("spectreconsole/spectre.console", "twigphp/Twig"),
)
SIGNALS = {
    "faultcast": list(WEIGHTS),
    "Names alone": list(WEIGHTS_OF_NAMES),
    "Co-change alone": ["co_change", "line_co_change", "activity", "recent_activity"],
    "Text alone": ["mentions_it", "edited_lines", "edited_functions", "whole_file", "size"],
}


def cases_of(name: str) -> list[Case]:
    (head,) = (pinned.commit for pinned in CORPUS.repositories if pinned.name == name)
    owner, name = name.split("/")
    repository = Repository.at(Path(sys.argv[1].format(owner=owner, name=name)))
    history = load_history(repository, head, history_settings(repository, head, FixRule(), Scope()))
    return list(past_cases(repository, history, 200))


def fit(cases: list[Case], names: list[str]) -> dict[str, float]:
    """Maximise the chance given to a change's edited tests together, with a small ridge penalty."""
    X = np.vstack([np.column_stack([signals[name] for name in names]) for signals, _ in cases])
    is_edited = np.concatenate([edited for _, edited in cases])
    case = np.repeat(np.arange(len(cases)), [len(edited) for _, edited in cases])

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = np.exp(X @ weights)
        total, edited = np.bincount(case, odds), np.bincount(case, odds * is_edited)
        gradient = (odds / total[case] - odds * is_edited / edited[case]) @ X + weights
        value = np.log(total / edited).sum() + weights @ weights / 2
        return value / len(cases), gradient / len(cases)

    fitted = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x
    return dict(zip(names, fitted.round(2).tolist(), strict=True))


cases = {name: cases_of(name) for name in REPOSITORIES}
header("Repository", "Changes", *SIGNALS)
shares = []
for half, other in ((REPOSITORIES[:5], REPOSITORIES[5:]), (REPOSITORIES[5:], REPOSITORIES[:5])):
    fitted = [fit([c for name in other for c in cases[name]], names) for names in SIGNALS.values()]
    for name in half:
        shares.append([np.mean([is_hit(case, w) for case in cases[name]]) for w in fitted])
        row(name, len(cases[name]), *shares[-1])
row("**Mean**", "", *np.mean(shares, axis=0))
for signals in (WEIGHTS, WEIGHTS_OF_NAMES):
    print(fit([case for found in cases.values() for case in found], list(signals)))
