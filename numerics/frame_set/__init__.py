"""Which lattices give a frame on ℝ: theorems, estimates of the bounds, and the Zak transform."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "estimates")
