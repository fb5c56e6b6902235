"""Reading and writing files."""

from .matrices import format_matrix, parse_matrix, read_matrix, write_matrix
from .models import load

__all__ = ["format_matrix", "load", "parse_matrix", "read_matrix", "write_matrix"]
