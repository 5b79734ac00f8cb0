"""The results of the Duals tab."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "scene")
