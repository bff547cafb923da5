"""Block diagrams: the structure function, availability, reliability and the weakest components."""

from faultcast.reliability.blocks.analysis import BlocksResult, analyse
from faultcast.reliability.blocks.summary import summary
from faultcast.reliability.blocks.system import System, load_system

__all__ = ["BlocksResult", "System", "analyse", "load_system", "summary"]
