"""The course: its source, and the two functions that its notebooks import."""

from .checking import check
from .drawing import beside_theory

__all__ = ["beside_theory", "check"]
