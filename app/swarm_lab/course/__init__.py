"""The course: its source, and the functions that its notebooks import."""

from .checking import check, quiz
from .drawing import beside_theory
from .mysteries import mystery

__all__ = ["beside_theory", "check", "mystery", "quiz"]
