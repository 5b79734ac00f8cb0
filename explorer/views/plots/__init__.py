"""How a plot is described, and how the page draws it."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "spec")
