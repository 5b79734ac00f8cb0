"""Checks of the Inside tab."""

import math
import re
from fractions import Fraction

import numpy as np

from numerics.frame_set.band_bounds import Profile
from tests.sweep import dense
from tests.sweep.audit import NUMBER, number

# Keeps the entries off the jumps of a window, on the side that the page takes.
_NUDGE = Fraction(1, 10**11)


def check(case):
    _zeros(case)
    if case.settings.rule == "paper":
        _section(case)
        _norm(case)
    else:
        # dense.section builds only the paper's section.
        for _ in case.audit.read(r"(?:P_L\(x\) is|‖γ_L‖ =|σ ≈|The smallest|For #).*?\.(?= |$)"):
            case.audit.holds("LTFAT's section", None)
    for _ in case.audit.read(r"Only the middle is drawn\."):
        drawing = case.scene.drawings["pregramian"]
        [picture], whole = (
            drawing.layers["image"]["image"],
            re.search(r"(\d+) × (\d+)", drawing.finding),
        )
        is_cut = np.less(picture.shape, [int(size) for size in whole.groups()]).any()
        case.audit.holds("only the middle", is_cut, whole)


def _matrix(case, L, x):
    return dense.section(case.settings, case.window, case.grid.lattice, L, x)


def _section(case):
    audit, x = case.audit, case.settings.x * case.settings.alpha
    for rows, columns, place in audit.read(r"P_L\(x\) is # × # at x = #\."):
        points, _, middle = _matrix(case, case.settings.L, x)
        audit.figure("x", place, float(x), 3)
        # A row that holds only the value at a jump of g is left out.
        spare = 2 * (case.window.for_line() is not case.window)
        audit.holds(
            "rows of the section",
            0 <= len(points) - int(rows) + spare / 2 <= 1.5 * spare,
            rows,
            len(points),
        )
        if case.settings.family != "tp":
            audit.holds("columns of the section", int(columns) == 2 * middle + 1, columns, middle)
    layers = case.scene.drawings["singular"].layers
    for (shown,) in audit.read(r"The smallest comes down to #\."):
        L = int(layers["smallest"]["x"][layers["smallest"]["y"].argmin()])
        values = _singular_values(case, L, x)
        least, most = (None, 0) if values is None else (values[-1], values[0])
        audit.figure("least singular value", shown, least, 2, 1e-13 * most)
    for count, total in audit.read(r"For # of these # L the smallest is under rounding level\."):
        lost = layers["lost"]["x"]
        audit.holds(
            "count of L", (int(count), int(total)) == (len(lost), len(layers["largest"]["x"]))
        )
        values = _singular_values(case, int(lost[0]), x)
        audit.holds(
            "under rounding", None if values is None else values[-1] < 1e-13 * values[0], values
        )


def _singular_values(case, L, x):
    """None if the section is too large, or has an entry on a jump."""
    below, at, above = (_matrix(case, L, x + side * _NUDGE)[1] for side in (-1, 0, 1))
    if at is None:
        return None
    if below.shape != above.shape:
        return (
            None if Profile(case.window, Fraction(1)).jumps else np.linalg.svd(at, compute_uv=False)
        )
    if np.abs(below - above).max() > 1e-6 * at.max():
        return None
    return np.linalg.svd(at, compute_uv=False)


def _norm(case):
    audit, lattice = case.audit, case.grid.lattice
    alpha, beta = float(lattice.alpha), float(lattice.beta)
    for _ in audit.read(r"‖γ_L‖ = #\. The paper's bound .*? is under rounding level\."):
        # Dense matrices in double precision cannot invert such a section.
        audit.holds("norm of γ_L", None)
    pattern = r"‖γ_L‖ = # ≤ √α·β/σ ≈ #, the paper's bound\. σ ≈ # is the least[^.]*\."
    for norm, bound, sigma in audit.read(pattern):
        audit.holds("norm under its bound", number(norm) <= number(bound), norm, bound)
        implied = math.sqrt(alpha) * beta / number(bound)
        audit.figure("σ and the bound", sigma, implied, 2, 0.01 * implied)
        places = [lattice.alpha * Fraction(2 * i + 1, 38) for i in range(19)]
        first = _matrix(case, case.settings.L, places[0])[1]
        if first is None or first.size > 4000 or np.linalg.cond(first) > 1e9:
            audit.holds("norm of γ_L", None)
            continue
        squares, least = [], math.inf
        for _, matrix, middle in (_matrix(case, case.settings.L, x) for x in places):
            _, S, V = np.linalg.svd(matrix, full_matrices=False)
            squares.append(beta**2 * np.sum((V[:, middle] / S) ** 2))
            least = min(least, S[-1])
        audit.holds("σ", number(sigma) <= 1.1 * least, sigma, least)
        # The midpoint rule is trusted only where the integrand is level.
        expected = math.sqrt(alpha * np.mean(squares)) if max(squares) < 3 * min(squares) else None
        audit.figure("norm of γ_L", norm, expected, 3, 0.05 * (expected or 0))


def _zeros(case):
    audit, window, alpha = case.audit, case.window, float(case.settings.alpha)
    shifts = np.arange(math.floor(window.extent[0] / alpha) - 2, window.extent[1] / alpha + 2)

    def zak(x):
        """On the line ω = 1/(2α)."""
        return window(np.asarray(x)[..., None] + alpha * shifts) @ (-1.0) ** shifts

    scan = alpha * (np.arange(41) + 0.01) / 40
    noise = 1e-12 * np.abs(window(scan[:, None] + alpha * shifts)).sum(axis=1).max()
    for omega, listed in audit.read(r"On the line ω = #: zero (.*)\.$"):
        audit.figure("ω of the zeros", omega, 0.5 / alpha, 3)
        listing = type(audit)([listed])
        for (place,) in listing.read(r"at x = #"):
            values = zak(number(place) * np.linspace(0.994, 1.006, 9) + np.linspace(-1e-9, 1e-9, 9))
            audit.holds(
                "zero of Zg", values.min() <= noise and values.max() >= -noise, place, values
            )
        for low, high in listing.read(rf"for all x in \[({NUMBER}), ({NUMBER})\]"):
            values = zak(np.linspace(number(low), number(high), 9)[2:-2])
            audit.holds("zeros of Zg", np.abs(values).max() <= noise, low, high, values)
    for _ in audit.read(r"The phase makes a full turn round a zero[^.]*\."):
        zeros = case.scene.drawings["phase"].layers["zero"]["x"]
        circle = np.exp(2j * np.pi * np.arange(129) / 128) / 120
        waves = np.exp(-2j * np.pi * (0.5 + circle.imag)[:, None] * shifts)
        loops = [
            (window(zero + alpha * (circle.real[:, None] + shifts)) * waves).sum(axis=1)
            for zero in zeros
        ]
        # A loop that passes through another zero has no number of turns.
        loops = [loop for loop in loops if loop.all()]
        turns = [round(np.angle(loop[1:] / loop[:-1]).sum() / (2 * np.pi)) for loop in loops]
        audit.holds("the phase turns", any(turns), zeros, turns)
    for _ in audit.read(r"No zero was found on the line ω = 1/\(2α\) = #\."):
        values, i = zak(scan), np.flatnonzero(np.diff(np.sign(zak(scan))))[0]
        low, high = scan[i : i + 2]
        for _ in range(35):
            middle = (low + high) / 2
            low, high = (middle, high) if zak(middle) * values[i] > 0 else (low, middle)
        audit.holds("a jump, not a zero", abs(zak(low) - zak(high)) > 10 * noise, low)
