"""Continuous-time Markov chains, from two states to millions, however stiff.

A failure rate can be 1e-12 of the rates around it, and would round away in a generator's diagonal.
So no diagonal is stored, and the solvers add and multiply positive numbers wherever they can.
"""

from faultcast.reliability.markov.chain import Chain, Unsolved
from faultcast.reliability.markov.long_run import Fate, fate, steady_state
from faultcast.reliability.markov.transient import Course, Transient, course

__all__ = ["Chain", "Course", "Fate", "Transient", "Unsolved", "course", "fate", "steady_state"]
