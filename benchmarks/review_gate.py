"""Replay `review --fail-percentile 95` over the last 500 changes of each held-out repository.

Usage: review_gate.py CLONES, where CLONES is as in `faultcast corpus --clones`.
"""

import sys

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.scoring.models import repository_model
from faultcast.scoring.review.commits import review_commits
from faultcast.scoring.review.percentiles import fails_gate
from faultcast.training.corpus.clones import find_clone
from harness import header, row
from repository_peer import CORPUS

header("Repository", "Changes stopped")
for pinned in CORPUS.held_out:
    repository = Repository.at(find_clone(pinned, sys.argv[1], fetch=False))
    revisions = f"{pinned.commit}~500..{pinned.commit}"
    rated = review_commits(repository_model(), repository, revisions, FixRule(), Scope())
    row(pinned.name, f"{fails_gate(rated, 95).mean():.1%}")
