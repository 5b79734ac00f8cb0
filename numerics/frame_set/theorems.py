"""What is proved about which lattices give a frame. docs/frame-set.md has sources and proofs."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from numerics.checks import EPS, ROUNDINGS, Real, is_simple, positive_fraction, show
from numerics.lattice import Lattice

#: The box is decided in q steps for αβ = p/q.
_LONGEST_BOX_TEST = 10**5


class _Outcome(NamedTuple):
    is_frame: bool | None
    reason: str


class Verdict(_Outcome):
    """What is proved about a lattice: `is_frame` is None where no theorem applies.

    A verdict unpacks as `is_frame` and `reason`.
    """

    #: Where the proof is found. It is empty where the reason is the whole proof.
    source: str = ""

    def __new__(cls, is_frame: bool | None, reason: str, source: str = "") -> "Verdict":
        verdict = super().__new__(cls, is_frame, reason)
        verdict.source = source
        return verdict


def _cited(is_frame: bool, claim: str, source: str) -> Verdict:
    return Verdict(is_frame, f"{claim} ({source}).", source)


UNDECIDED = Verdict(None, "No theorem here covers this lattice, so the bounds are computed.")
#: Holds for every continuous window that decays as fast as those here.
ZAK_ZERO = _cited(
    False, "At αβ = 1 the window's Zak transform has a zero, so A = 0", "Balian–Low theorem"
)


def density_verdict(lattice: Lattice) -> Verdict:
    """For any window at all."""
    if lattice.density <= 1:
        return UNDECIDED
    return _cited(
        False,
        f"αβ = {show(lattice.density)} is above 1: there are too few time-frequency shifts to "
        "span all signals, whatever the window",
        "density theorem",
    )


def totally_positive_verdict(order: int, lattice: Lattice) -> Verdict:
    """For a totally positive window with `order` weights, given αβ ≤ 1."""
    if order == 1:
        return _cited(True, "A one-sided exponential gives a frame whenever αβ ≤ 1", "Janssen 1996")
    return _below_one("A totally positive window", "Gröchenig and Stöckler 2013", lattice)


def gaussian_verdict(lattice: Lattice) -> Verdict:
    """For a Gaussian of any width, given αβ ≤ 1."""
    return _below_one("A Gaussian", "Lyubarskii 1992; Seip and Wallstén 1992", lattice)


def sech_verdict(lattice: Lattice) -> Verdict:
    """For a hyperbolic secant of any width, given αβ ≤ 1."""
    return _below_one("A hyperbolic secant", "Janssen and Strohmer 2002", lattice)


def hermite_verdict(order: int, lattice: Lattice) -> Verdict:
    """For a Hermite function of any width, given αβ ≤ 1."""
    if order == 0:
        return gaussian_verdict(lattice)
    if lattice.density == 1:
        return ZAK_ZERO
    if lattice.density * (order + 1) < 1:
        return _cited(
            True,
            f"The Hermite function of order {order} gives a frame whenever αβ < 1/{order + 1}",
            "Gröchenig and Lyubarskii 2007",
        )
    return _odd_verdict(lattice) if order % 2 else UNDECIDED


def polyline_verdict(
    pieces: int, spacing: Fraction, lattice: Lattice, *, zero: Fraction | None, odd: bool
) -> Verdict:
    """For a continuous window of that many linear pieces of equal length, given αβ ≤ 1.

    `zero` is the distance from the middle of the support to the nearest zero inside it, in
    pieces, or None if there is no such zero. `odd` is about that middle.
    """
    general = compact_verdict(pieces * spacing, lattice, continuous=True, positive=zero is None)
    if general.is_frame is not None:
        return general
    if zero is not None and lattice.alpha >= (Fraction(pieces, 2) + zero) * spacing:
        return Verdict(
            False,
            "The window has a zero inside its support, and its shifts by "
            f"α = {show(lattice.alpha)} leave that point uncovered.",
        )
    # It is a sum of hats, whose spectrum is zero at every multiple of 1/spacing but 0.
    bins = lattice.beta * _meant(spacing, lattice)
    if bins.denominator == 1 and bins > 1:
        return _shared_zero(lattice)
    return _odd_verdict(lattice) if odd else UNDECIDED


def compact_verdict(
    length: Real,
    lattice: Lattice,
    *,
    continuous: bool = False,
    positive: bool = False,
    first_zero: Real | None = None,
) -> Verdict:
    """For a bounded window whose support has this length, given αβ ≤ 1.

    `continuous` is on all of ℝ. `positive` is inside the support: a window that is not
    continuous must stay above some positive number there. `first_zero` is a z with
    ĝ(±(z + n)/length) = 0 for n = 0, 1, ...: 2 for Hann and Hamming, 3/2 for the sine.
    """
    alpha = lattice.alpha
    length = length if isinstance(length, int) else _meant(length, lattice)
    if alpha > length or (alpha == length and continuous):
        return _uncovered(length, lattice)
    if continuous and lattice.density == 1:
        return ZAK_ZERO
    bins = lattice.beta * length
    if positive and bins <= 1:
        return _cited(
            True,
            "The window is no longer than 1/β and its shifts leave no gap, so the frame operator "
            "is a positive weight",
            "Daubechies, Grossmann and Meyer 1986",
        )
    if first_zero is not None and bins.denominator == 1 and bins >= 2 * first_zero:
        return _shared_zero(lattice)
    if continuous and positive and 2 * alpha >= length:
        return _cited(
            True,
            "A continuous window that is positive inside its support gives a frame for αβ < 1 "
            "when α is at least half its length",
            "Christensen, Kim and Kim 2015",
        )
    return UNDECIDED


def spline_verdict(lambdas: tuple[float, ...], lattice: Lattice) -> Verdict:
    """For an exponential B-spline, given αβ ≤ 1."""
    N, alpha, beta = len(lambdas), lattice.alpha, lattice.beta
    general = compact_verdict(N, lattice, continuous=N > 1, positive=True)
    if general.is_frame is not None:
        return general
    if 0 in lambdas and beta.denominator == 1 and beta > 1:
        return _shared_zero(lattice)
    if N == 1:
        return _box_verdict(lambdas[0], lattice)
    if alpha.denominator == 1 or beta.numerator == 1:
        return _cited(
            True,
            "An exponential B-spline longer than α gives a frame for αβ < 1 when α or 1/β is a "
            "whole number",
            "Kloos and Stöckler 2014",
        )
    if not any(lambdas) and beta * (N + 3 * alpha) <= 4:
        return _cited(
            True,
            "A B-spline of length N gives a frame for α < N and β ≤ 4/(N + 3α)",
            "Christensen, Kim and Kim 2016",
        )
    return _slit_verdict(lambdas, lattice) if 0 in lambdas else UNDECIDED


def _meant(length: Real, lattice: Lattice) -> Fraction:
    """A window's length, or the α, 2α or multiple of 1/β that it misses only by rounding.

    A window holds its length as a float, which is exact only if it stands for a simple fraction.
    """
    exact = positive_fraction("length", length)
    if is_simple(exact):
        return exact
    edges = lattice.alpha, 2 * lattice.alpha, round(exact * lattice.beta) / lattice.beta
    return next((edge for edge in edges if abs(edge / exact - 1) <= ROUNDINGS * EPS), exact)


def _below_one(window: str, source: str, lattice: Lattice) -> Verdict:
    if lattice.density == 1:
        return ZAK_ZERO
    return _cited(True, f"{window} gives a frame whenever αβ < 1", source)


def _odd_verdict(lattice: Lattice) -> Verdict:
    """For an odd window with a continuous Zak transform."""
    if (1 - lattice.density).numerator != 1:
        return UNDECIDED
    return _cited(
        False,
        f"An odd window gives no frame where αβ = n/(n + 1), as {show(lattice.density)} is",
        "Lyubarskii and Nes 2013",
    )


def _uncovered(length: Fraction | int, lattice: Lattice) -> Verdict:
    return Verdict(
        False,
        f"α = {show(lattice.alpha)} is not below N = {show(Fraction(length))}, the length of the "
        "window, so its shifts leave points uncovered.",
    )


def _shared_zero(lattice: Lattice) -> Verdict:
    kind = "the integer " if lattice.beta.denominator == 1 else ""
    return Verdict(
        False,
        f"The window's spectrum has evenly spaced zeros, and at {kind}β = {show(lattice.beta)} "
        "all its frequency shifts miss the same frequency.",
    )


def _slit_verdict(lambdas: tuple[float, ...], lattice: Lattice) -> Verdict:
    """The pieces of αβ = p/q that fail because the window's integer shifts sum to a constant.

    At β = p/r and q = rm the step α is 1/m. So at ω = 0 the rows j, j + m, j + 2m, ... of the q×p
    Zibulski–Zeevi matrix add up to that constant. With m equal sums the rank is at most q − m + 1,
    which is below p if s = m − 1 − (q − p) ≥ 1.

    At another β on the same αβ, with c = βr/p, the shifts are 1/c apart. Those of a B-spline still
    sum to a constant, except on a share N|c − 1| of each period. The entries lie on a grid of
    1/(pm) periods, and each point of it belongs to one of the m sums. So if N|c − 1|pm ≤ s, some x
    spoils at most s − 1 sums, and the rank stays below p.
    """
    N, beta, polynomial = len(lambdas), lattice.beta, not any(lambdas)
    p, q = lattice.density.as_integer_ratio()
    whole = round(beta)
    gap = abs(beta.numerator - whole * beta.denominator)
    if polynomial and whole > 1 and gap * N * q <= beta.denominator:
        return _cited(
            False,
            f"On αβ = {show(lattice.density)} a B-spline of length {N} fails for every β within "
            f"1/{N * q} of {whole}",
            "Lemvig and Nielsen 2016",
        )
    # The slit round β = p/r is shorter than 1/(Nr) each way, so r is next to p/β.
    below = p * beta.denominator // beta.numerator
    for r in {max(below, 2), max(below + 1, 2)}:
        m, rest = divmod(q, r)
        spare = m - (q - p) - 1
        if rest or spare < 1:
            continue
        if beta * r == p:
            return _cited(
                False,
                "The window's integer shifts sum to a constant, which here leaves too few "
                "independent atoms",
                "Gröchenig 2015",
            )
        if polynomial and abs(beta - Fraction(p, r)) * N * q <= spare:
            return _cited(
                False,
                f"On αβ = {show(lattice.density)} a B-spline of length {N} fails for every β "
                f"within {Fraction(spare, N * q)} of {Fraction(p, r)}",
                "Lemvig 2026",
            )
    return UNDECIDED


def _box_verdict(rate: float, lattice: Lattice) -> Verdict:
    """For exp(rate · x) on [0, 1), given α < 1 < β."""
    if rate:
        return _cited(
            True,
            "An exponential cut to length 1 gives a frame for α ≤ 1 and αβ ≤ 1",
            "proof in the manual's Frame set page",
        )
    (p, q), (top, bottom) = lattice.density.as_integer_ratio(), lattice.beta.as_integer_ratio()
    # αβ, the fractional part of β and 1, over a common denominator.
    density, part, one = p * bottom, top % bottom * q, q * bottom
    # These two cases of the theorem hold for irrational αβ too, and need no test.
    if density <= min(part, one - part) or (top < 2 * bottom and part < density < one):
        is_frame = True
    elif q > _LONGEST_BOX_TEST:
        return UNDECIDED
    else:
        reaches = {q * top // bottom, -(-q * top // bottom)}
        is_frame = all(_is_connected(p, q, reach) for reach in reaches)
    return _cited(
        is_frame,
        f"The frame set of the box is known completely, and an exact test puts this lattice "
        f"{'inside' if is_frame else 'outside'} it",
        "Dai and Sun 2016",
    )


@lru_cache(maxsize=64)
def _is_connected(p: int, q: int, reach: int) -> bool:
    """Whether the edges from ⌊jp/q⌋ to ⌊(jp + reach)/q⌋, for all j, join up the integers."""
    steps: list[list[int]] = [[] for _ in range(p)]
    for start in range(0, p * q, p):
        left, right = start // q, (start + reach) // q
        steps[left].append(right - left)
        steps[right % p].append(left - right)
    # The graph repeats every p, so one integer of each class is visited. Meeting a class again
    # elsewhere shows a shift that maps the component of 0 to itself.
    visited, waiting, shift = {0: 0}, [0], 0
    while waiting:
        here = waiting.pop()
        for step in steps[here % p]:
            there = here + step
            if there % p in visited:
                shift = math.gcd(shift, there - visited[there % p])
            else:
                visited[there % p] = there
                waiting.append(there)
    return len(visited) == p and shift == p
