"""Equations as MathML, which a browser sets with no download."""

from functools import lru_cache

from latex2mathml.converter import convert


@lru_cache(maxsize=256)
def mathml(latex: str) -> str:
    """The markup for an equation that is written in LaTeX. It must hold no text of a user's."""
    return convert(latex, display="block")
