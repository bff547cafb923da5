"""Nine feature selectors, and their vote."""

from faultcast.training.selection.vote import SELECTORS, Vote, check_selectors, select

__all__ = ["SELECTORS", "Vote", "check_selectors", "select"]
