"""Classical estimators for teams with little data. With no answer, they raise `InputError`."""

from faultcast.reliability.estimators.early import early, halstead, ibm, regression
from faultcast.reliability.estimators.estimate import Estimate
from faultcast.reliability.estimators.fuzzy import fuzzy
from faultcast.reliability.estimators.fuzzy_paths import fuzzy_paths
from faultcast.reliability.estimators.pairwise import pairwise
from faultcast.reliability.estimators.runs import Partition, corcoran, nelson, shooman, volkov
from faultcast.reliability.estimators.seeding import basin, mills, quality, two_teams

__all__ = [
    "Estimate",
    "Partition",
    "basin",
    "corcoran",
    "early",
    "fuzzy",
    "fuzzy_paths",
    "halstead",
    "ibm",
    "mills",
    "nelson",
    "pairwise",
    "quality",
    "regression",
    "shooman",
    "two_teams",
    "volkov",
]
