"""Least-norm solutions of Pᵀγ = t for banded P, by QR from both ends, many systems at once.

A sweep factorises P block by block from one edge. After each block it keeps only the part of R
that reaches into the remaining columns: a small triangle. The triangle's rows are orthonormal
combinations of P's rows, so a solution in terms of them has the same norm as γ itself.
"""

import numpy as np

from numerics.checks import Floats, Integers
from numerics.pauses import pause

# A column with less than this share outside the span of those before it depends on them.
_DEPENDENT = 1e-14


def absorb(
    carry: Floats, block: Floats, columns: int, *, watch_rank: bool = False
) -> tuple[Floats, Floats]:
    """Add the rows of `block` to a sweep, and eliminate its first `columns` columns.

    Returns the new triangle, and the matrix that unfolds weights on its rows into weights on
    the old triangle's rows followed by those of `block`. With `watch_rank`, a system in which
    an eliminated column depends on earlier ones gets NaN for both.
    """
    pause()
    count, size, _ = carry.shape
    stack = np.zeros((count, size + block.shape[1], columns + size))
    stack[:, :size, :size] = carry
    stack[:, size:] = block[:, :, : columns + size]
    if size == 0 or np.count_nonzero(carry[:, -1, -1]) == count:
        Q, R = np.linalg.qr(stack)
        unfold = Q[:, :, columns:]
    else:
        # Used as a pivot, a zero row would fill with rounding errors and raise the rank of P.
        # Moved to the bottom, it stays exactly zero.
        system = np.arange(count)[:, None]
        order = np.argsort(~stack.any(axis=2), axis=1, kind="stable")
        Q, R = np.linalg.qr(stack[system, order])
        unfold = np.empty((*stack.shape[:2], size))
        unfold[system, order] = Q[:, :, columns:]
    if watch_rank:
        sizes = np.abs(R[:, :columns, :columns])
        lost = (sizes.diagonal(axis1=1, axis2=2) <= _DEPENDENT * sizes.max(axis=1)).any(axis=1)
        R[lost] = unfold[lost] = np.nan
    return R[:, columns:, columns:], unfold


def meet(
    left: Floats, middle: Floats, right: Floats, target: Floats, order: Integers
) -> tuple[Floats, Floats, Floats, Floats]:
    """Solve the dense problem between the two sweeps, taking the columns in the given order.

    Returns the weights on the rows of `left`, `middle` and `right`, and for each system the
    smallest share of a column that is independent of the columns before it.
    """
    pause()
    count, size, _ = left.shape
    height, width = middle.shape[1:]
    matrix = np.zeros((width, height + 2 * size, count))
    matrix[:size, :size] = left.T
    matrix[:, size : size + height] = middle.T
    matrix[width - size :, size + height :] = right.T[::-1]
    weights, independence = _least_norm(matrix[order], target[order])
    return (
        weights[:size].T,
        weights[size : size + height].T,
        weights[size + height :].T,
        independence,
    )


def _least_norm(columns: Floats, target: Floats) -> tuple[Floats, Floats]:
    """Householder QR with row pivoting, which stays accurate for rows of very different sizes.

    `columns` has shape (width, height, systems), and is overwritten.
    """
    width, height, count = columns.shape
    system = np.arange(count)
    scale = np.maximum(np.abs(columns).max(axis=1), np.finfo(float).tiny)
    columns /= scale[:, None]
    remaining = target[:, None] / scale
    weights = np.zeros((height, count))
    independence = np.empty((width, count))
    for k, mirror in enumerate(columns):
        pivot = np.abs(mirror).argmax(axis=0)
        top = mirror[pivot, system]
        independence[k] = np.sqrt(np.einsum("rs,rs->s", mirror, mirror))
        # A dependent column is skipped. If its condition then fails, the residual shows it.
        length = np.where(independence[k] > 0, np.copysign(independence[k], top), np.inf)
        mirror[pivot, system] += np.copysign(independence[k], top)
        mirror /= np.sqrt(length * (length + top))
        rest = columns[k + 1 :]
        rest -= np.einsum("crs,rs->cs", rest, mirror)[:, None] * mirror
        weight = -remaining[k] / length
        remaining[k + 1 :] -= rest[:, pivot, system] * weight
        rest[:, pivot, system] = 0
        weights[pivot, system] += weight
    for mirror in columns[::-1]:
        weights -= np.einsum("rs,rs->s", weights, mirror) * mirror
    return weights, independence.min(axis=0)
