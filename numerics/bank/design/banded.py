"""Powers of the frame operator S on an interval of ℤ, by banded Cholesky factorisations.

S couples only samples a multiple of M apart, so it is one banded matrix for each residue
modulo M, and the cost does not depend on lcm(a, M).
"""

import math
from typing import TypeAlias

import numpy as np
from scipy import linalg, special

from numerics.bank.measures import correlations
from numerics.checks import EPS, Floats, Integers
from numerics.pauses import pause
from numerics.sampling import Samples

#: Pairs (w, s) that stand for the operator Σ w (S + s)⁻¹.
PartialFractions: TypeAlias = list[tuple[float, float]]

INVERSE: PartialFractions = [(1, 0)]
_BATCH = 2**18


def inverse_root(A: float, B: float) -> PartialFractions:
    """x^(−1/2) to rounding for A ≤ x ≤ B.

    It is the midpoint rule for (2/π) ∫ dt/(t² + x) over t > 0, after the substitution
    t = √A·sn(u)/cn(u) with the parameter 1 − A/B. The number of terms grows like log(B/A).
    """
    # A power of two keeps the parameter exact.
    ratio = 2.0 ** -min(math.ceil(math.log2(max(B / A, 2))), 52)
    count = math.ceil(math.log(16 / ratio))
    step = special.ellipkm1(ratio) / (2 * count)
    sn, cn, dn, _ = special.ellipj((np.arange(count) + 0.5) * step, 1 - ratio)
    weights, shifts = 2 / np.pi * step * math.sqrt(A) * dn / cn**2, A * (sn / cn) ** 2
    # cn loses its digits on the second half of the range, which t → √(AB)/t maps to the first.
    middle = A / math.sqrt(ratio)
    weights, shifts = [*weights, *(weights * middle / shifts)], [*shifts, *(middle**2 / shifts)]
    return list(zip(weights, shifts, strict=True))


def frame_bands(g: Samples, a: int, M: int) -> Floats:
    """Row k holds the entries (l + kM, l) of S for l = 0..a−1, up to the last above rounding."""
    bands = np.array([sums for k, sums in correlations(g, g, a, M) if k <= 0][::-1])
    return bands[: np.flatnonzero(np.abs(bands).max(axis=1) > EPS * bands[0].min())[-1] + 1]


def apply(fractions: PartialFractions, bands: Floats, phases: Integers, wanted: Floats) -> Floats:
    """Σ w (S + s)⁻¹ on each row of `wanted`, where S[t + k, t] = bands[k, phases[t]]."""
    count, size = phases.shape
    inside = np.add.outer(np.arange(size), np.arange(len(bands))) < size
    solutions, step = np.zeros((count, size)), max(_BATCH // inside.size, 1)
    for i in range(0, count, step):
        for weight, shift in fractions:
            pause()
            # The systems are joined into one long banded matrix, in which nothing couples them.
            lower = (bands.T[phases[i : i + step]] * inside).reshape(-1, len(bands)).T
            lower[0] += shift
            factor = linalg.cholesky_banded(
                lower, overwrite_ab=True, lower=True, check_finite=False
            )
            flat = linalg.cho_solve_banded(
                (factor, True), wanted[i : i + step].ravel(), check_finite=False
            )
            solutions[i : i + step] += weight * flat.reshape(-1, size)
    return solutions
