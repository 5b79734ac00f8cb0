"""The results of the Inside tab."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "scene")
