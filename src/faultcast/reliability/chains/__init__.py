"""Hand-written Markov chains, with named states and parameters."""

from faultcast.reliability.chains.analysis import ChainResult, analyse, summary
from faultcast.reliability.chains.loading import ChainModel, load_chain

__all__ = ["ChainModel", "ChainResult", "analyse", "load_chain", "summary"]
