"""Checks of the Frame set tab."""

import numpy as np

from numerics import Lattice
from tests.sweep import on_line
from tests.sweep.audit import number

UNCHECKED = {
    "It defines the plot, and `_boxes` checks the plot against it": (
        r"For αβ = p/q, each \(x, ω\) has a q × p matrix, whose least singular value is σ",
        r"A is the least σ²/β",
    ),
}


def check(case):
    audit, window, lattice = case.audit, case.window, case.asked
    for alpha, beta in audit.read(r"At α = #, β = #:"):
        audit.figure("α", alpha, float(lattice.alpha), 6)
        audit.figure("β", beta, float(lattice.beta), 6)
    for _ in audit.read(r"proved to be no frame\..*"):
        audit.holds("no frame on ℝ", on_line.has_zero(window, lattice), lattice)
    is_proved = audit.read(r"proved to be a frame(?: \([^)]*\))?\. Checked by computer:")
    is_checked = audit.read(r"checked by computer to be a frame\. On ℝ:")
    is_zero = audit.read(r"undecided, but probably no frame, as A is zero to rounding\. On ℝ:")
    is_open = audit.read(r"undecided, as the check cannot keep A away from 0\. On ℝ:")
    ratios = audit.read(r", # ≤ B/A ≤ #")
    for texts in audit.read(r"(?:# ≤ )?A ≤ #, (?:# ≤ )?B ≤ #\."):
        A, B = np.reshape([number(text or "0") for text in texts], (2, 2))
        audit.holds("one level", sum(map(bool, (is_proved, is_checked, is_zero, is_open))) == 1)
        audit.holds("proved", bool(is_proved) == bool(window.verdict(lattice).is_frame))
        audit.holds("checked", is_proved or bool(is_checked) == (A[0] > 0), A)
        audit.holds("zero to rounding", not is_zero or A[1] < 2e-22 * B[0], A, B)
        for low, high in ratios:
            found = number(low) / max(B[0] / A[1], 1), number(high) / (B[1] / A[0])
            audit.holds("B/A on ℝ", np.allclose(found, 1, rtol=0.032), low, high, A, B)
        _bounds(case, A, B)
    for most, is_zero in audit.read(
        r"These bounds hold only on the grid\. On ℝ, A (?:≤ #|(= 0))\."
    ):
        audit.holds("A far too high", number(case.values["A"]) > 1.98 * number(most or "0"))
        if is_zero:
            audit.holds("no frame on ℝ", on_line.has_zero(window, lattice), lattice)
        else:
            audit.holds("the same end of A", f"A ≤ {most}," in case.scene.drawings["map"].finding)
    _boxes(case)
    if (spots := case.scene.drawings["map"].layers.get("targets")) is not None:
        for place in case.rng.integers(len(spots["at"]), size=2):
            _spot(audit, window, {name: column[place] for name, column in spots.items()})


def _bounds(case, A, B):
    """No value that a scan meets may lie outside, and the inner ends must be reached."""
    audit, window, lattice = case.audit, case.window, case.asked
    refined = on_line.refined_bounds(window, lattice)
    if not (found := refined or on_line.section_bounds(window, lattice)):
        audit.holds("A on ℝ", None)
        return
    # The sparse route squares the matrix, and so sees less deep and only three digits.
    floor = (1e-24 if lattice.density.numerator <= 40 else 1e-13) * B[1]
    audit.holds("A at least", A[0] <= 1.002 * found[0] + floor, A, found)
    audit.holds("B at most", found[1] <= 1.002 * B[1], B, found)
    if refined:
        weakest = case.scene.drawings["boxes"].layers.get("weakest")
        there = _least(case, weakest["x"][0], weakest["y"][0]) if weakest else None
        reached = min(found[0], found[0] if there is None else there**2 / float(lattice.beta))
        is_true = reached <= 1.002 * A[1] + floor
        audit.holds("A at most", is_true or (None if there is None else False), A, reached)
        if B[0] > 1.1 * found[1]:
            found = on_line.refined_bounds(window, lattice, fine=True)
        audit.holds("B at least", B[0] <= 1.1 * found[1] or _is_jagged(window), B, found)


def _is_jagged(window):
    """None for a window whose peaks a scan of a few x can miss, which leaves the claim open."""
    return None if len(window.breaks) > 6 else False


def _least(case, share, omega, sides=(-1, 1)):
    """The least σ on these sides of this place by direct sums, or None for a large matrix."""
    p, q = case.asked.density.as_integer_ratio()
    width = np.ptp(case.window.extent) * float(case.asked.beta)
    if p * q > 10**4 or q * width > 10**5:
        return None
    places = (float(share) + 1e-13 * np.array(sides) * p * q) * float(case.asked.alpha) / p
    matrices = [on_line.fibres(case.window, case.asked, x, [float(omega)]) for x in places]
    return np.linalg.svd(matrices, compute_uv=False).min()


def _boxes(case):
    audit, layers = case.audit, case.scene.drawings["boxes"].layers
    p, q = case.asked.density.as_integer_ratio()
    for _ in audit.read(r"For αβ > 1 the matrix is wider than tall, so σ = 0 everywhere\."):
        audit.holds("a wide matrix", p > q)
    for _ in audit.read(r"The matrix for this lattice is too large to draw its σ\."):
        audit.holds("a large matrix", q * (1 + np.ptp(case.window.extent) * case.asked.beta) > 1e4)
    for rows, columns in audit.read(r"The matrix is # × #\."):
        audit.holds("the matrix's size", (number(rows), number(columns)) == (q, p))
    if not layers:
        return
    clear, left = (len(layers[key]["x0"]) for key in ("clear", "open"))
    is_cut = audit.read(rf"The largest {clear + left} boxes are drawn\.")
    weakest = _least(case, layers["weakest"]["x"][0], layers["weakest"]["y"][0])
    size = np.abs(case.window(np.linspace(*case.window.extent, 999))).max()
    for _ in audit.read(r"At the ring σ is zero to rounding, so the check stops\."):
        audit.holds("zero at the ring", None if weakest is None else weakest < 1e-9 * size, weakest)
    for open_, count in audit.read(r"The work ran out with # of # boxes not cleared\."):
        audit.holds("boxes left", is_cut or (int(open_), int(count)) == (left, left + clear))
    cleared = r"The check keeps σ above 0 all over (?:its one box|each of # boxes), so no .*?\."
    for (count,) in audit.read(cleared):
        audit.holds("boxes cleared", not left and (is_cut or int(count or 1) == clear))
        audit.holds("no zero", None if weakest is None else weakest > 0)
    pixels = layers["image"]["image"][0]
    places = [np.unravel_index(place, pixels.shape) for place in (pixels.argmax(), pixels.argmin())]
    # A pixel on a jump shows the limit from the right.
    high, low = (
        _least(case, *(np.add((j, i), 0.5) / len(pixels) / (1, 2)), sides=[1]) for i, j in places
    )
    if high is not None and high > 1e-5 * size:
        audit.holds("σ in the picture", abs(low / high - pixels.min()) < 0.03, low, high)


def _spot(audit, window, spot):
    """A tooltip of the map."""
    lattice = Lattice(spot["alpha"], spot["beta"])
    if spot["ratio"] == "∞":
        audit.holds("failure on the map", on_line.has_zero(window, lattice), lattice)
    elif found := on_line.refined_bounds(window, lattice):
        least = number(spot["ratio"].removeprefix("at least "))
        if least * found[0] > 1.1 * found[1]:
            found = on_line.refined_bounds(window, lattice, fine=True)
        is_true = least * found[0] <= 1.1 * found[1]
        is_true = is_true or bool(on_line.is_as_bad_as(window, lattice, least / 1.1, rtol=0.01))
        audit.holds("B/A on the map", is_true, lattice, least, found)
    else:
        audit.holds("B/A on the map", None)
