"""The canonical dual and the canonical tight window of any window in ℂ^K."""

import math

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Array, Floats, finite_vector
from numerics.errors import NoFrameError
from numerics.frames.blocks import SMALL_BLOCK, Blocks, adjoint, as_stack, from_stack
from numerics.frames.frame_operator import FrameBounds, bounds_of_blocks, frame_bounds
from numerics.limits import MAX_CONDITION


def canonical_tight(g: ArrayLike, a: int, M: int) -> Array:
    """S^(−1/2) g: the window nearest to g that gives a tight frame, with A = B = 1.

    It is its own canonical dual. On each block G = UΣV* it is UV*/√M.

    Parameters
    ----------
    g : array of shape (K,)
        The result has this shape, and is real if g is.
    a, M : int
        The hop and the number of channels. Both divide K.

    Examples
    --------
    >>> tight = canonical_tight([3.0, 2, 1, 0, 0, 0, 1, 2], a=2, M=4)
    >>> np.round(frame_bounds(tight, 2, 4), 12).tolist()
    [1.0, 1.0]
    """
    window = finite_vector("g", g)
    layout = _redundant_layout(window, a, M)
    blocks = as_stack(layout.split(window / max(float(np.abs(window).max()), 1e-300)))
    U, values, Vh = np.linalg.svd(blocks, full_matrices=False)
    _require_frame(bounds_of_blocks(values, layout), a, M, "tight window")
    return layout.join(from_stack(U @ Vh)) / math.sqrt(layout.M)


def canonical_dual(g: ArrayLike, a: int, M: int) -> Array:
    """γ° = S⁻¹g, the dual window of least norm. It is real if g is.

    The blocks are factored rather than squared, so rounding grows like √(B/A), not B/A.

    Parameters
    ----------
    g : array of shape (K,)
    a, M : int
        The hop and the number of channels. Both divide K.

    Returns
    -------
    array of shape (K,)

    Examples
    --------
    >>> canonical_dual([1.0, 2, 4, 5], a=4, M=4).round(12).tolist()
    [0.25, 0.125, 0.0625, 0.05]
    """
    window = finite_vector("g", g)
    layout = _redundant_layout(window, a, M)
    scale = max(float(np.abs(window).max()), 1e-300)
    blocks = layout.split(window / scale)
    with np.errstate(all="ignore"):
        dual = _dual_by_gram_schmidt(blocks) if layout.p <= SMALL_BLOCK else _dual_by_qr(blocks)
        at_least_condition = _squared_norms(blocks).max() * _squared_norms(dual).max()
    if not at_least_condition < MAX_CONDITION:
        _require_frame(frame_bounds(window / scale, a, M), a, M, "dual")
    gamma = layout.join(dual)
    gamma /= layout.M * scale
    return gamma


def _redundant_layout(window: Array, a: int, M: int) -> Blocks:
    layout = Blocks.of(a, M, window)
    if layout.p > layout.q:
        raise NoFrameError(
            f"a = {a} exceeds M = {M}: there are fewer coefficients than samples, so there is no "
            f"frame and no dual. Use a < {M}."
        )
    return layout


def _require_frame(bounds: FrameBounds, a: int, M: int, wanted: str) -> None:
    if bounds.condition < MAX_CONDITION:
        return
    cause = (
        "is singular: its lower bound A is zero to rounding"
        if bounds.A == 0
        else f"has B/A = {bounds.condition:.1e}, too near singular for double precision"
    )
    raise NoFrameError(
        f"The system with a = {a} and M = {M} {cause}, so it has no canonical {wanted}. "
        "Use a denser lattice, or a window about as wide as √(α/β)."
    )


def _squared_norms(blocks: Array) -> Floats:
    """Sums of squares over all axes before the last two."""
    parts = np.ascontiguousarray(blocks).view(float).reshape(-1, math.prod(blocks.shape[-2:]) * 2)
    sums = np.einsum("ij,ij->j", parts, parts)
    return (sums[::2] + sums[1::2]).reshape(blocks.shape[-2:])


def _dual_by_qr(blocks: Array) -> Array:
    """(GG*)⁻¹G = R⁻¹Q* for G* = QR."""
    Q, R = np.linalg.qr(as_stack(adjoint(blocks)))
    try:
        return from_stack(np.linalg.solve(R, Q.conj().swapaxes(-1, -2)))
    except np.linalg.LinAlgError:
        return np.full_like(blocks, np.inf)


def _dual_by_gram_schmidt(blocks: Array) -> Array:
    """The same for few rows: G = TW with T unit lower triangular and the rows of W orthogonal."""
    p = len(blocks)
    rows, duals = blocks.copy(), np.empty_like(blocks)
    overlap = np.zeros((p, p, *blocks.shape[2:]), complex)
    for i in range(p):
        # The second pass restores the orthogonality that cancellation takes from the first.
        for j in 2 * list(range(i)):
            share = (rows[i] * duals[j].conj()).sum(axis=0)
            rows[i] -= share * rows[j]
            overlap[i, j] += share
        np.multiply(rows[i], 1 / _squared_norms(rows[i]), out=duals[i])
    for i in reversed(range(p)):
        for j in range(i):
            duals[j] -= overlap[i, j].conj() * duals[i]
    return duals
