"""The projection onto the span of a Gabor system in ℂ^K that is no frame."""

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Array, finite_vector
from numerics.frames.blocks import Blocks, adjoint, as_stack, from_stack

# Singular values under this share of the largest count as 0: inverting them loses 8 digits.
_WEAKEST = 1e-8


def span_dual(g: ArrayLike, a: int, M: int) -> Array:
    """S⁺g, with which synthesis gives the orthogonal projection onto the span of the atoms.

    For a frame that is γ°. `g` has shape (K,), and so has the result.
    """
    window = finite_vector("g", g)
    layout = Blocks.of(a, M, window)
    U, values, Vh = np.linalg.svd(as_stack(adjoint(layout.split(window))), full_matrices=False)
    kept = values > _WEAKEST * values.max()
    inverses = np.divide(1, values, out=np.zeros_like(values), where=kept)
    return layout.join(adjoint(from_stack(U * inverses[..., None, :] @ Vh))) / layout.M
