"""Replay `review --fail-percentile 95` over the last 500 changes of each held-out repository.

Usage: review_gate.py CLONES, where CLONES is as in `faultcast corpus --clones`.
"""

import sys

import faultcast
from faultcast.scoring.review.percentiles import fails_gate
from faultcast.training.corpus.clones import Clones
from harness import header, row
from repository_peer import CORPUS

header("Repository", "Changes to code stopped")
for pinned in CORPUS.held_out:
    repository = Clones(sys.argv[1]).find(pinned)
    revisions = f"{pinned.commit}~500..{pinned.commit}"
    rated = faultcast.review(repository, commits=revisions).to_frame().query("lines_added > 0")
    row(pinned.name, f"{fails_gate(rated, 95).mean():.1%}")
