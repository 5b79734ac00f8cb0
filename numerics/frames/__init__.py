"""Gabor systems on ℂ^K: the transform, frame bounds, the canonical dual and iterations."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "frame_operator", "canonical")
