"""Damaged input parses, or fails with one clear message. campaign.py runs the same for longer."""

from random import Random

import pytest

from fuzz.mutations import mutant
from fuzz.targets import all_targets

TARGETS = all_targets()
every_target = pytest.mark.parametrize("target", TARGETS.values(), ids=TARGETS)


@every_target
def test_the_seeds_are_valid(target):
    for seed in target.seeds:
        target.read(seed.encode())


@every_target
def test_a_mutant_parses_or_gets_one_clear_message(target):
    for seed in range(60):
        target.check(mutant(Random(seed), target.seeds, target.words))
