"""The results of the Atoms tab."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "scene")
