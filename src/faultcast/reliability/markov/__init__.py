"""Continuous-time Markov chains, from two states to millions, however stiff. It is internal.

A failure rate can be 1e-12 of the rates around it, and would round away in a generator's diagonal.
So no diagonal is stored, and the solvers add and multiply positive numbers wherever they can.
"""
