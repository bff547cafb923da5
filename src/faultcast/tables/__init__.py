"""Read any user table, find what its columns mean, and write tables safely."""

from faultcast.tables.options import ReadOptions
from faultcast.tables.reader import read_table
from faultcast.tables.roles import RoleOptions

__all__ = ["ReadOptions", "RoleOptions", "read_table"]
