"""Failure histories from users' tables and trackers' exports."""

from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.reader import read_groups, read_history
from faultcast.reliability.growth.reading.scored import read_prior

__all__ = ["HistoryOptions", "read_groups", "read_history", "read_prior"]
