"""The window families, one to a file."""

from numerics.windows.asymmetric import Asymmetric
from numerics.windows.base import Section, SplineBasis, Verdict, Window
from numerics.windows.classic import Classic
from numerics.windows.exponential_spline import ExponentialBSpline
from numerics.windows.gaussian import Gaussian
from numerics.windows.hermite import Hermite
from numerics.windows.polyline import Polyline
from numerics.windows.sech import Sech
from numerics.windows.totally_positive import TotallyPositive

__all__ = [
    "Asymmetric",
    "Classic",
    "ExponentialBSpline",
    "Gaussian",
    "Hermite",
    "Polyline",
    "Sech",
    "Section",
    "SplineBasis",
    "TotallyPositive",
    "Verdict",
    "Window",
]
