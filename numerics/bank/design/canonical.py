"""γ° on ℓ²(ℤ) for any sampled window, cut where it falls below rounding."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import linalg

from numerics.bank.inputs import SamplesLike, as_samples, hop_and_channels, nonzero_part
from numerics.bank.measures import correlations, defect
from numerics.checks import EPS, Floats, Integers, whole_number
from numerics.errors import GaborError, LimitError, NoFrameError
from numerics.frames.frame_operator import canonical_dual
from numerics.frames.unwrapped import NEARLY_SETTLED
from numerics.limits import MAX_DEFECT, MAX_K, MAX_WORK
from numerics.pauses import pause
from numerics.sampling import Samples

# Up to this a/gcd(a, M), the blocks on ℂ^K are small and lcm(a, M) is short.
_SIMPLE = 16
# γ° is followed for this many M at most. If it has not begun to fall by then, it never will.
_LONGEST = 2**13
_POLISHED = 3e-14
_BATCH = 2**18


def cut_tails(window: SamplesLike, level: float = EPS) -> Samples:
    """The window without those ends that stay below `level` times its peak.

    >>> cut_tails([0, 1e-20, 1, 0, 2, 1e-17])
    Samples(values=array([1., 0., 2.]), first=2)
    """
    whole = nonzero_part("window", as_samples("window", window))
    sizes = np.abs(whole.values)
    kept = whole.first + np.flatnonzero(sizes >= level * sizes.max())
    return whole.between(int(kept[0]), int(kept[-1]))


def cut_canonical_dual(g: SamplesLike, a: int, M: int, *, work: int = MAX_WORK) -> Samples:
    """γ° = S⁻¹g on ℓ²(ℤ), the dual of least norm, cut where it falls below rounding.

    Parameters
    ----------
    g : real `Samples`, or a plain array that starts at index 0. It may be longer than M.
    a, M : the hop, and the number of channels.
    work : give up after about this many nanoseconds of arithmetic.

    Returns
    -------
    `Samples`, usually tens of M long if g is longer than M. Rounding leaves a defect of about
    1e-16·√(B/A) for each M of that length.

    Raises
    ------
    NoFrameError if there is no frame, or LimitError if γ° dies away too slowly to hold.

    Examples
    --------
    >>> cut_canonical_dual([1, 2, 2, 1], 2, 4).values.round(12).tolist()
    [0.05, 0.1, 0.1, 0.05]
    """
    a, M = hop_and_channels(a, M)
    window = covering_window(g, a, M)
    peak = float(np.abs(window.values).max())
    unit = Samples(window.values / peak, 0)
    simple = a // math.gcd(a, M) <= _SIMPLE and len(unit.values) > M
    work = whole_number("work", work, 0, 1000 * MAX_WORK)
    gamma = (_on_periods if simple else _on_sections)(unit, a, M, work)
    return Samples(gamma.values / peak, gamma.first + window.first)


def covering_window(g: SamplesLike, a: int, M: int) -> Samples:
    """The non-zero part of g, unless counting shows that there is no frame."""
    window = as_samples("g", g)
    if a > M:
        raise NoFrameError(
            f"a = {a} exceeds M = {M}: there are fewer coefficients than samples, so there is "
            f"no frame and no dual. Use a = {M} or less."
        )
    if len(np.unique(np.flatnonzero(window.values) % a)) < a:
        raise NoFrameError(
            f"With a = {a}, some samples lie under no non-zero sample of any shift of g, so "
            "there is no frame and no dual. Use a smaller a, or a longer window."
        )
    return nonzero_part("g", window)


def _no_frame(
    a: int, M: int, evidence: str = "its lower bound A is zero to rounding"
) -> GaborError:
    return NoFrameError(
        f"With a = {a} and M = {M} there is no frame, or one too near singular to use: "
        f"{evidence}. Use a smaller a, a larger M or a shorter window."
    )


def _tail(values: Floats) -> float:
    """The size of the outer eighths, against the peak."""
    sizes, eighth = np.abs(values), len(values) // 8
    return float(max(sizes[:eighth].max(), sizes[-eighth:].max()) / sizes.max())


def _lengths(width: int, M: int, block: int) -> Iterator[int]:
    """Multiples of `block` that double, from one whose outer eighths lie outside the window."""
    length = block * math.ceil(max(3 * width // 2, 16 * M if width > M else 8 * M) / block)
    while length <= min(MAX_K, _LONGEST * M + 8 * width):
        yield length
        length *= 2


def _on_periods(g: Samples, a: int, M: int, work: int) -> Samples:
    """γ° on ℂ^K, with g in the middle of a period that holds the whole decay."""
    tail, K = 1.0, 0
    for K in _lengths(len(g.values), M, math.lcm(a, M)):
        if work < 400 * K:
            raise _endless(a, M, 0, tail)
        first, settled = (len(g.values) - K) // 2, tail <= NEARLY_SETTLED
        try:
            gamma = canonical_dual(g.between(first, first + K - 1).values, a, M)
        except NoFrameError:
            raise _no_frame(a, M) from None
        tail = _tail(gamma)
        if settled or tail <= 4 * EPS:
            cut = cut_tails(Samples(gamma, first), max(2 * tail, EPS))
            return _polished(g, cut, a, M, work) if tail > _POLISHED else cut
    raise _endless(a, M, K - len(g.values), tail)


def _on_sections(g: Samples, a: int, M: int, work: int) -> Samples:
    """The solution of Sγ = g on an interval that holds the whole decay.

    S couples only samples a multiple of M apart, so each residue is a banded system, and the
    cost does not depend on lcm(a, M).
    """
    bands = np.array([sums for k, sums in correlations(g, g, a, M) if k <= 0][::-1])
    bands = bands[: np.flatnonzero(np.abs(bands).max(axis=1) > EPS * bands[0].min())[-1] + 1]
    tail, tried = 1.0, 0
    for length in _lengths(len(g.values), M, M):
        first, tried = (len(g.values) - length) // 2, length
        phases = (np.arange(first, first + length) % a).reshape(-1, M).T
        wanted = g.between(first, first + length - 1).values.reshape(-1, M).T
        # A few residues tell cheaply that an interval is too short.
        for some in (slice(0, M, -(-M // 8)), slice(M)):
            if phases[some].size * len(bands) * (20 + len(bands) // 4) > work // 2:
                raise _endless(a, M, 0, tail)
            try:
                gamma = _solve_bands(bands, phases[some], wanted[some]).T.ravel()
            except linalg.LinAlgError:
                raise _no_frame(a, M) from None
            if (tail := _tail(gamma)) > EPS:
                break
        else:
            return _polished(g, cut_tails(Samples(gamma, first)), a, M, work)
    raise _endless(a, M, tried - len(g.values), tail)


def _solve_bands(bands: Floats, phases: Integers, wanted: Floats) -> Floats:
    """One positive definite system a row, whose entry (t + k, t) is bands[k, phases[t]]."""
    count, size = phases.shape
    inside = np.add.outer(np.arange(size), np.arange(len(bands))) < size
    solutions, step = np.empty((count, size)), max(_BATCH // inside.size, 1)
    for i in range(0, count, step):
        pause()
        # The systems stand in a row along one diagonal, and nothing couples them.
        lower = (bands.T[phases[i : i + step]] * inside).reshape(-1, len(bands)).T
        factor = linalg.cholesky_banded(lower, overwrite_ab=True, lower=True, check_finite=False)
        flat = linalg.cho_solve_banded(
            (factor, True), wanted[i : i + step].ravel(), check_finite=False
        )
        solutions[i : i + step] = flat.reshape(-1, size)
    return solutions


def _polished(g: Samples, gamma: Samples, a: int, M: int, work: int) -> Samples:
    """Win back digits that a nearly singular S has cost, or refuse.

    If γ reconstructs with the operator I + E, then (I − E)γ does so with I − E².
    """
    phases = np.arange(gamma.first, gamma.last + 1) % a
    miss = defect(g, gamma, a, M)
    while _POLISHED < miss < 1:
        # Each shift by M of γ meets the whole of it, so a round costs the square of its length.
        work -= 4 * len(phases) * (len(phases) + len(g.values)) // M
        if work < 0:
            if miss > MAX_DEFECT:
                raise _endless(a, M, 0, 0)
            break
        values = 2 * gamma.values
        for k, sums in correlations(g, gamma, a, M):
            values -= sums[phases] * gamma.between(gamma.first - k * M, gamma.last - k * M).values
        better = Samples(values, gamma.first)
        if not (less := defect(g, better, a, M)) < miss / 2:
            break
        gamma, miss = better, less
    if not miss <= MAX_DEFECT:
        raise _no_frame(a, M, f"the best window that was found has a defect of {miss:.0e}")
    return gamma


def _endless(a: int, M: int, followed: int, tail: float) -> GaborError:
    if tail > 0.01 and followed >= _LONGEST // 16 * M:
        return _no_frame(a, M, f"γ° has not begun to die away after {followed} samples")
    return LimitError(
        f"γ° at a = {a} and M = {M} does not die away within the limits on size and work. "
        "Use a smaller a, or a shorter window."
    )
