"""The window families."""

from numerics.windows.base import Section, SplineBasis, Verdict, Window
from numerics.windows.exponential_spline import ExponentialBSpline
from numerics.windows.totally_positive import TotallyPositive

__all__ = ["ExponentialBSpline", "Section", "SplineBasis", "TotallyPositive", "Verdict", "Window"]
