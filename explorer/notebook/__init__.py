"""The explorer in a notebook."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "embed")
