"""Reliability growth: from a failure history to the faults left, a forecast and a verdict."""

from faultcast.reliability.growth.analysis import Growth, GrowthOptions, analyse
from faultcast.reliability.growth.costs import Costs
from faultcast.reliability.growth.fits import Fit, fit
from faultcast.reliability.growth.groups import Group
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.prior import Prior
from faultcast.reliability.growth.reading import HistoryOptions, read_history, read_prior
from faultcast.reliability.growth.summary import summary
from faultcast.reliability.growth.targets import Target

__all__ = [
    "Costs",
    "Fit",
    "Group",
    "Growth",
    "GrowthOptions",
    "History",
    "HistoryOptions",
    "Prior",
    "Target",
    "analyse",
    "fit",
    "read_history",
    "read_prior",
    "summary",
]
