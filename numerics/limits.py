"""Limits on size and work. Each is checked before anything large is allocated."""

from fractions import Fraction

MAX_WEIGHTS = 16
MAX_HEIGHTS = 2**16
MAX_L = 2000
MAX_K = 2**22
#: Largest αβ for γ_L, whose support grows like 1/(1 − αβ).
MAX_DENSITY = Fraction(999, 1000)
#: Most values in one array of samples or of coefficients.
MAX_VALUES = 2**25
#: Most arithmetic in one call, in units of about a nanosecond on one core.
MAX_WORK = 2 * 10**10

#: A window that reconstructs worse than this is not returned as a dual.
MAX_DEFECT = 1e-8
#: Past this B/A, rounding alone puts the canonical dual's defect near MAX_DEFECT.
MAX_CONDITION = 1e15
