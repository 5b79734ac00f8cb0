"""Bounds over boxes for the singular values of small Zibulski–Zeevi matrices.

On a box, Z is the bilinear interpolant of its four corners, up to an error of second order. The
greatest singular value is convex in Z. The least is at least λ_min(Re U*Z) for any U of norm 1,
which is concave in Z. So for the interpolant, both bounds are extreme at a corner.
"""

import numpy as np

from numerics.checks import Array, Complexes, Floats
from numerics.frame_set.entries import Entries, Size
from numerics.frame_set.extremes import Matrices

# Failures often lie at a half, a third or a quarter of a turn.
_FIRST_ANGLES = np.pi * np.array([0, 1 / 2, 2 / 3, 1])
# About the nanoseconds of one call of `judge` without its boxes.
_CALL_WORK = 7e5


def dense_work(size: Size) -> float:
    """About the nanoseconds that one box takes."""
    return 2e4 + size.work + size.rows * size.columns * (500 + 4 * min(size.rows, size.columns))


class DenseMatrices(Matrices):
    """Many boxes are judged at once, and with no loss of digits to squaring."""

    def __init__(self, entries: Entries) -> None:
        self.entries, self.spent = entries, 0.0
        self.box_work = dense_work(entries.size)
        self.point_work = self.box_work / 8

    def first_boxes(self) -> Floats:
        ends = np.array([_FIRST_ANGLES[:-1], _FIRST_ANGLES[1:]]).T
        return np.hstack([np.tile([0.0, self.entries.pieces], (len(ends), 1)), ends])

    def judge(self, found: Array, side: int, record: float, slack: float) -> None:
        self.spent += _CALL_WORK + self.box_work * len(found)
        places, angles, each = found["box"][:, :2], found["box"][:, 2:], np.arange(len(found))
        distinct, which = np.unique(places @ [1, 1j], return_inverse=True)
        strips = self.entries.strips(np.stack([distinct.real, distinct.imag], axis=1))
        # A row's phase changes no singular value. Taken about the row's middle, it turns least.
        sizes, slots = np.abs(strips.ends).max(axis=1), np.arange(self.entries.slots)[:, None]
        middles = (sizes * slots).sum(axis=1) / np.maximum(sizes.sum(axis=1), 1e-300)
        rates = (slots - middles[:, None]) / self.entries.width
        turning = self.entries.norm(sizes * rates**2)[which] * np.diff(angles)[:, 0] ** 2 / 8
        errors, margin = np.array([strips.bend[which], turning]), strips.margin[which]

        corners = self._matrices(strips.ends[which], middles[which], angles)
        flat = corners.reshape(len(found), 4, *corners.shape[3:])
        if side > 0:
            floors, blame = _concave_floors(corners)
            corner = floors.argmin(axis=1)
            values = np.linalg.svd(flat[each, corner], compute_uv=False)[:, -1]
            losses = errors + blame * (values - floors[each, corner])
        else:
            tall = flat if self.entries.rows >= self.entries.width else _adjoint(flat)
            floors = -np.sqrt(np.linalg.eigvalsh(_adjoint(tall) @ tall)[..., -1])
            corner, values, losses = floors.argmin(axis=1), floors.min(axis=1), errors
        floor = floors.min(axis=1) - errors.sum(axis=0) - margin
        found["floor"], found["axis"] = np.maximum(found["floor"], floor), losses.argmax(axis=0)
        is_sure = strips.is_sure[which, corner // 2]
        found["reached"] = np.where(is_sure, values + margin, np.inf if side > 0 else 0)
        found["margin"] = margin * is_sure
        found["corner"] = np.stack([places[each, corner // 2], angles[each, corner % 2]], axis=1)

    def values(self, side: int, places: Floats, angles: Floats, tolerance: float) -> Floats:
        entries = self.entries.strips(np.stack([places, places], axis=1)).ends[:, :1]
        middles, pick = np.zeros((1, self.entries.rows)), -1 if side > 0 else 0
        matrices = (self._matrices(each[None], middles, angles[None])[0, 0] for each in entries)
        return np.array([np.linalg.svd(each, compute_uv=False)[:, pick] for each in matrices])

    def _matrices(self, values: Floats, middles: Floats, angles: Floats) -> Complexes:
        """Z by box, x and θ, from the entries by box and x, and from each box's angles."""
        p, q, slots = self.entries.width, self.entries.rows, self.entries.slots
        turns = 1j * angles[:, None, :, None, None] / p
        terms = values[:, :, None] * np.exp(turns * np.arange(slots)[:, None])
        padded = np.zeros((*terms.shape[:3], slots + -slots % p, q), complex)
        padded[..., :slots, :] = terms * np.exp(-turns * middles[:, None, None, None])
        folded = padded.reshape(*terms.shape[:3], -1, p, q).sum(axis=3)
        return folded[..., (self.entries.top[:, None] - np.arange(p)) % p, np.arange(q)[:, None]]


def _concave_floors(corners: Complexes) -> tuple[Floats, Floats]:
    """λ_min(Re U*Z) by box and corner, where U is the polar factor of the corners' mean.

    The second result gives the shares of x and of θ in what that loses against σ_min.
    """
    left, values, right = np.linalg.svd(corners.mean(axis=(1, 2)), full_matrices=False)
    turned = _adjoint(left @ right)[:, None, None] @ corners
    floors = np.linalg.eigvalsh(turned + _adjoint(turned))[..., 0] / 2
    changes = np.array([np.diff(corners, axis=axis).mean(axis=(1, 2)) for axis in (1, 2)])
    squares = (np.abs(changes @ _adjoint(right)) ** 2).sum(axis=2)
    blame = (squares * ((values[:, -1:] + 1e-300) / (values + 1e-300))).sum(axis=2) + 1e-300
    return floors.reshape(-1, 4), blame / blame.sum(axis=0)


def _adjoint(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(-1, -2)
