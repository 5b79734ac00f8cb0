"""The controls that change settings."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "inputs")
