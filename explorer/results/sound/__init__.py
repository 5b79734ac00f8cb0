"""The results of the Sound tab."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "lab")
