"""The frame operator on ℂ^K: its bounds, and the duality defect of a pair of windows."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import EPS, Floats, finite_vector
from numerics.errors import GaborError
from numerics.frames.blocks import Blocks, adjoint, as_stack, product
from numerics.released import renamed


class FrameBounds(NamedTuple):
    """The best A and B in A‖f‖² ≤ ‖C_g f‖² ≤ B‖f‖²."""

    A: float
    B: float

    @property
    def condition(self) -> float:
        """B/A, which is infinite where there is no frame."""
        return self.B / self.A if self.A > 0 else math.inf


def frame_bounds(g: ArrayLike, a: int, M: int) -> FrameBounds:
    """A and B: the extreme eigenvalues of the frame operator S = C*_g C_g on ℂ^K.

    An A that is only rounding is given as 0.

    Parameters
    ----------
    g : array of shape (K,)
    a, M : int
        The hop and the number of channels. Both divide K.

    Examples
    --------
    >>> np.round(frame_bounds([1.0, 2, 0, 0], a=2, M=2), 12).tolist()
    [2.0, 8.0]
    """
    window = finite_vector("g", g)
    layout = Blocks.of(a, M, window)
    return bounds_of_blocks(np.linalg.svd(as_stack(layout.split(window)), compute_uv=False), layout)


def relative_floor(bounds: FrameBounds) -> float:
    """eps · (4 + √(B/A)): about the relative error that rounding leaves in a dual or a signal.

    B/A counts up to 1e16, so the floor is finite without a frame too.

    Parameters
    ----------
    bounds : FrameBounds

    Examples
    --------
    >>> print(f"{relative_floor(FrameBounds(A=1, B=36)):.1e}")
    2.2e-15
    """
    return EPS * (4 + math.sqrt(min(bounds.condition, 1e16)))


def duality_defect(g: ArrayLike, gamma: ArrayLike, a: int, M: int) -> float:
    """‖C*_γ C_g − I‖: the worst relative reconstruction error over all signals.

    Parameters
    ----------
    g, gamma : arrays of shape (K,)
    a, M : int
        The hop and the number of channels. Both divide K.

    Examples
    --------
    >>> from numerics import canonical_dual
    >>> g = [3.0, 2, 1, 0, 1, 2]
    >>> duality_defect(g, canonical_dual(g, 2, 3), 2, 3) < 1e-14
    True
    """
    window, dual = finite_vector("g", g), finite_vector("gamma", gamma)
    if len(dual) != len(window):
        raise GaborError(
            f"gamma has {len(dual)} samples and g has {len(window)}. "
            f"Discretize both with K = {len(window)}."
        )
    layout = Blocks.of(a, M, window, dual)
    mixed = as_stack(product(layout.split(dual), adjoint(layout.split(window))))
    return float(np.linalg.svd(layout.M * mixed - np.eye(layout.p), compute_uv=False).max())


def bounds_of_blocks(singular_values: Floats, layout: Blocks) -> FrameBounds:
    """A and B from the singular values of all of a window's blocks."""
    least, most = float(singular_values.min()), float(singular_values.max())
    if layout.p > layout.q or least <= 8 * EPS * most:
        least = 0.0
    return FrameBounds(layout.M * least * least, layout.M * most * most)


__getattr__ = renamed(
    __name__,
    canonical_dual="numerics.frames.canonical.canonical_dual",
    canonical_tight="numerics.frames.canonical.canonical_tight",
)
