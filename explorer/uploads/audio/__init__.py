"""Read and write recordings."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "recording")
