"""The explorer in a notebook: HoloViews plots, a Panel dashboard, and the whole page."""

from numerics.released import forwarded

__getattr__ = forwarded(__name__, "embed")
