"""Reliability growth: from a failure history to the faults left, a forecast and a verdict."""

from faultcast.reliability.growth.analysis import Growth, analyse
from faultcast.reliability.growth.assessment import assess
from faultcast.reliability.growth.estimation.fit_result import Fit, fit
from faultcast.reliability.growth.estimation.jelinski_moranda import (
    Hyperexponential,
    JelinskiMoranda,
)
from faultcast.reliability.growth.forecast.options import GrowthOptions, model_names
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.groups import Group
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.prior_from_scores import read_prior
from faultcast.reliability.growth.reading.reader import read_history
from faultcast.reliability.growth.release.costs import Costs
from faultcast.reliability.growth.release.targets import Target
from faultcast.reliability.growth.summary import summary

__all__ = [
    "Costs",
    "Fit",
    "Group",
    "Growth",
    "GrowthOptions",
    "History",
    "HistoryOptions",
    "Hyperexponential",
    "JelinskiMoranda",
    "Prior",
    "Target",
    "analyse",
    "assess",
    "fit",
    "model_names",
    "read_history",
    "read_prior",
    "summary",
]
