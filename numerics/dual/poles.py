"""The peaks of ‖γ_L(x + αℤ)‖ over x, and the poles among them.

Without total positivity, the section P_L(x) can lose rank at a single x₀. γ_L then grows like
1/|x − x₀| and is not in L²(ℝ), though it is a dual on every grid that misses x₀.
"""

from typing import NamedTuple

import numpy as np

from numerics.checks import Floats
from numerics.dual.combs import CombSet
from numerics.dual.compact import CompactDual, compact_dual
from numerics.errors import NoDualError
from numerics.windows import ExponentialBSpline, TotallyPositive

_MOST_PHASES, _FEWEST_PHASES = 128, 32
#: About the nanoseconds that the first scan may take.
_SCAN_WORK = 5e7
_MOST_PEAKS = 8
_ZOOM, _ROUNDS = 8, 10
#: Spacings, as shares of α: where a peak is judged, and where one of γ_0's poles is first tried.
_FINEST, _NEAR = 3e-11, 1e-9
#: A peak has levelled off when it is within this factor of a sample two steps away.
_LEVEL = 1.01
#: At a pole that factor is at least 3.
_STEEP = 2


class Peak(NamedTuple):
    #: x/α, in [0, 1).
    phase: float
    is_pole: bool


def pole_of(dual: CompactDual) -> float | None:
    """An x in [0, α) such that γ_L is unbounded near x + αℤ, or None if none is found."""
    phases = [pole.phase for pole in _poles(sharp_peaks(dual))]
    return min(phases) * float(dual.lattice.alpha) if phases else None


def pole_work(dual: CompactDual) -> int:
    """The most that `pole_of` costs, in the units of MAX_WORK."""
    return dual.work_per_comb * (_MOST_PHASES + _MOST_PEAKS * 2 * _ZOOM * _ROUNDS)


def Ls_with_poles(lowest: CompactDual, last: int) -> list[int]:
    """Those L up to `last` for which γ_L has one of the poles of `lowest`, which is γ_0."""
    if not (poles := _poles(_scanned(lowest))):
        return []
    duals = (compact_dual(lowest.window, lowest.lattice, L) for L in range(1, last + 1))
    return [0, *(dual.L for dual in duals if _inherited(dual, poles))]


def sharp_peaks(dual: CompactDual) -> list[Peak]:
    """The highest peaks that are too narrow for a coarse scan, each refined until it levels off."""
    peaks = _scanned(dual)
    if dual.L and not _poles(peaks) and _can_have_poles(dual):
        peaks += _inherited(dual, _poles(_scanned(compact_dual(dual.window, dual.lattice, 0))))
    return peaks


def _can_have_poles(dual: CompactDual) -> bool:
    """No section loses rank where the paper proves that they are totally positive."""
    is_whole = dual.lattice.alpha.denominator == 1 or dual.lattice.beta.numerator == 1
    is_spline = isinstance(dual.window, ExponentialBSpline)
    return not (isinstance(dual.window, TotallyPositive) or (is_spline and is_whole))


def _poles(peaks: list[Peak]) -> list[Peak]:
    return [peak for peak in peaks if peak.is_pole]


def _scanned(dual: CompactDual) -> list[Peak]:
    if not _can_have_poles(dual):
        return []
    count = int(np.clip(_SCAN_WORK // dual.work_per_comb, _FEWEST_PHASES, _MOST_PHASES))
    scan = CombSet(100 * np.arange(count) + 37, np.full(count, 100 * count))
    try:
        norms = np.linalg.norm(dual.on_combs(scan)[0], axis=1)
    except NoDualError:
        return []  # The section is singular on a whole interval, where any peak is noise.
    near, far = (np.maximum(np.roll(norms, steps), np.roll(norms, -steps)) for steps in (1, 2))
    tops = np.flatnonzero((norms >= near) & (norms > _LEVEL * far))
    tops = tops[np.argsort(-norms[tops])[:_MOST_PEAKS]]
    return _refined(dual, (tops + 0.37) / count, 1 / count)


def _inherited(dual: CompactDual, poles: list[Peak]) -> list[Peak]:
    """The poles of γ_0 that γ_L has too. They move with the section's edges, and get narrower."""
    shift = float(dual.L / dual.lattice.density % 1)
    phases = np.add.outer([pole.phase for pole in poles], [-shift, shift]).ravel()
    return _poles(_refined(dual, phases, _NEAR))


def _refined(dual: CompactDual, phases: Floats, spacing: float) -> list[Peak]:
    """Zoom in on the peak that lies within `spacing` of each phase."""
    peaks: list[Peak] = []
    while len(phases):
        spacing /= _ZOOM
        tried = (phases[:, None] + spacing * np.arange(-_ZOOM - 2, _ZOOM + 3)) % 1
        ticks = np.rint(tried.ravel() * 2**48).astype(np.int64) % 2**48
        norms = dual.comb_norms(CombSet(ticks, np.full(len(ticks), 2**48))).reshape(tried.shape)
        norms = np.nan_to_num(norms, nan=1e300, posinf=1e300)
        each, top = np.arange(len(tried)), 2 + norms[:, 2:-2].argmax(axis=1)
        height, beside = norms[each, top], np.maximum(norms[each, top - 2], norms[each, top + 2])
        phases, done = tried[each, top], (height <= _LEVEL * beside) | (spacing < _FINEST)
        peaks += map(Peak, phases[done].tolist(), (height > _STEEP * beside)[done].tolist())
        phases = phases[~done]
    return peaks
