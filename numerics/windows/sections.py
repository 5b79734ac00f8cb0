"""The section and the banded basis that define γ_L, and their defaults for a finite window."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from numerics.checks import EPS, Floats, simplest_between, simplest_fraction
from numerics.errors import GaborError
from numerics.lattice import Lattice
from numerics.sampling import Function

# Shares of the peak: what rounding leaves of a zero, and the least step that counts as a jump.
_ZERO, _JUMP = 1e-14, 1e-12
#: Steps of the search for the true ends of a support.
_SCAN = 2**13


@dataclass(frozen=True)
class Section:
    """The finite section P_L(x): columns k1..k2, and the rows x + αj from `start` to `end`."""

    k1: int
    k2: int
    start: Fraction
    end: Fraction
    includes_start: bool
    includes_end: bool

    def rows(self, x: Fraction, alpha: Fraction) -> tuple[int, int]:
        """The paper's i1 and i2."""
        low, high = (self.start - x) / alpha, (self.end - x) / alpha
        return (
            math.ceil(low) if self.includes_start else math.floor(low) + 1,
            math.floor(high) if self.includes_end else math.ceil(high) - 1,
        )


@dataclass(frozen=True, eq=False)
class SplineBasis:
    """The duality conditions in banded form: Σ_j γ(y_j) φ(βy_j − l + shift) = target_l.

    φ lives on [0, width], and target_l is zero except for l = first_target, first_target + 1, ...
    φ is scaled so that the residual's ℓ¹ norm bounds the duality defect in the maximum norm.
    """

    width: Fraction
    shift: int | Fraction
    target: Floats
    first_target: int
    #: Whether φ(0) and φ(width) are non-zero.
    jumps: tuple[bool, bool]
    #: (gaps, from_end) -> φ(gap + i), or φ(width − gap − i), for i = 0..band−1.
    rows: Callable[[Floats, bool], Floats]
    #: Whether φ is known not to vanish inside [0, width]. If not, the sweeps watch their rank.
    positive: bool = True

    @property
    def band(self) -> int:
        """The most entries in one row."""
        return math.ceil(self.width) + all(self.jumps)


def spline_section(
    start: Fraction, end: Fraction, jumps: tuple[bool, bool], lattice: Lattice, L: int
) -> Section:
    """The paper's section for a spline, for a window on [start, end] with these `jumps`."""
    beta, density = lattice.beta, lattice.density
    k2 = math.floor(((end - start) * beta + density) / (2 * (1 - density))) + 1 + L
    reach = (k2 + 1) / beta
    return Section(-k2, k2, end - reach, start + reach, not jumps[1], not jumps[0])


class FiniteWindow:
    """The ends, jumps, section and basis of a window of finite length, from its values alone."""

    def __init__(
        self, window: Function, *, continuous: bool = False, ends: Sequence[float] | None = None
    ) -> None:
        self._window, self._continuous = window, continuous
        self._ends = start, end = tuple(map(float, ends or window.support))
        self.start, self.end = simplest_fraction(start), simplest_fraction(end)
        beyond = (end - start) * np.array([1e-9, 0.01, 0.1, 0.37, 1])
        x = np.r_[np.linspace(start, end, 65), start - beyond, end + beyond]
        sizes = np.abs(window.checked_values(x))
        self._peak = sizes[:65].max()
        if sizes[65:].max() > _ZERO * self._peak:
            where = x[65 + sizes[65:].argmax()]
            raise GaborError(
                f"{type(window).__name__} is not zero at x = {where:.10g}, outside its support "
                f"[{start:g}, {end:g}]. Return 0 there, or widen `support`."
            )
        self.jumps = bool(sizes[0] > _ZERO * self._peak), bool(sizes[64] > _ZERO * self._peak)

    def trimmed(self, lattice: Lattice) -> "FiniteWindow":
        """Without the zeros at the ends of a support that was declared too wide, if they matter.

        More than 1/β − α of them leave an outer column of the section empty for some x.
        """
        start, end = self._ends
        margin = (end - start) / _SCAN
        if self._window.checked_values(np.array([start + margin, end - margin])).all():
            return self
        x = np.linspace(start, end, _SCAN + 1)
        if not len(used := np.flatnonzero(self._window.checked_values(x))):
            return self
        first = self._edge(x[used[0]], x[used[0] - 1]) if used[0] > 1 else start
        last = self._edge(x[used[-1]], x[used[-1] + 1]) if used[-1] < _SCAN - 1 else end
        if max(first - start, end - last) < 1 / lattice.beta - lattice.alpha + 1e-9 * margin:
            return self
        return FiniteWindow(self._window, continuous=self._continuous, ends=(first, last))

    def _edge(self, inside: float, outside: float) -> float:
        """Where the window ends between a non-zero and a zero value, rounded outward."""
        length = math.copysign(self._ends[1] - self._ends[0], outside - inside)
        for _ in range(9):
            x = np.linspace(outside, inside, 33)
            first = max(int((self._window.checked_values(x) != 0).argmax()), 1)
            outside, inside = x[first - 1], x[first]
        near, far = (Fraction(outside + share * length) for share in (-4 * EPS, 1e-9))
        return float(simplest_between(min(near, far), max(near, far)))

    def section(self, lattice: Lattice, L: int) -> Section:
        return spline_section(self.start, self.end, self.jumps, lattice, L)

    def basis(self, lattice: Lattice) -> SplineBasis:
        """The shifts of the window itself, which are banded as they stand."""
        beta, (start, end) = lattice.beta, self._ends

        def rows(gaps: Floats, from_end: bool) -> Floats:
            depth = (gaps[:, None] + np.arange(basis.band)) / float(beta)
            return self._at(end - depth if from_end else start + depth) / float(beta)

        width = (self.end - self.start) * beta
        basis = SplineBasis(width, -self.start * beta, np.ones(1), 0, self.jumps, rows, False)
        return basis

    def _at(self, x: Floats) -> Floats:
        """The values at x. A point that misses a jump only by rounding is put back on it."""
        if self._continuous:
            return self._window.checked_values(x)
        slack = 8 * EPS * max(map(abs, self._ends))
        below, values, above = self._window.checked_values(np.add.outer([-slack, 0, slack], x))
        on_jump = np.abs(above - below) > _JUMP * self._peak
        if on_jump.any():
            meant = [self._meant(point, slack) for point in x[on_jump].tolist()]
            values[on_jump] = self._window.checked_values(np.array(meant))
        return values

    def _meant(self, x: float, slack: float) -> float:
        for point in (*self._ends, 0.0):
            if abs(x - point) <= slack:
                return point
        return float(simplest_between(Fraction(x - slack), Fraction(x + slack)))
