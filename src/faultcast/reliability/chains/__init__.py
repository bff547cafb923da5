"""Hand-written Markov chains, with named states and parameters."""

from faultcast.reliability.chains.analysis import ChainResult, analyse
from faultcast.reliability.chains.loading import ChainModel, load_chain
from faultcast.reliability.chains.summary import summary

__all__ = ["ChainModel", "ChainResult", "analyse", "load_chain", "summary"]
