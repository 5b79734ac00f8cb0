"""Checks of the Frame set tab."""

from numerics import Lattice
from tests.sweep import on_line
from tests.sweep.audit import number


def check(case):
    audit, window, lattice = case.audit, case.window, case.asked
    for alpha, beta in audit.read(r"At α = #, β = #:"):
        audit.figure("α", alpha, float(lattice.alpha), 6)
        audit.figure("β", beta, float(lattice.beta), 6)
    for _ in audit.read(r"proved to be no frame\..*"):
        audit.holds("no frame on ℝ", on_line.has_zero(window, lattice), lattice)
    for (density,) in audit.read(r"Estimated at the simpler lattice with αβ = # and the same β"):
        audit.figure("neighbour", density, float(lattice.density), 2)
        lattice = Lattice(number(density) / lattice.beta, lattice.beta)
    is_nearly_none = audit.read(r"estimated to be no frame, or nearly none\.")
    is_frame = audit.read(r"(?:proved|estimated) to be a frame(?: \([^)]*\))?\.")
    for A, B, ratio in audit.read(r"A ≈ #, B ≈ #, B/A ≈ #\."):
        audit.figure("B/A on ℝ", ratio, number(B) / number(A), 3, 0.011 * number(ratio))
        _bounds(audit, window, lattice, number(A), number(B))
        audit.holds("nearly no frame", not is_nearly_none or number(ratio) > 1e11, ratio)
    for (B,) in audit.read(r"A is zero to rounding\..*B ≈ #\."):
        _bounds(audit, window, lattice, 0, number(B))
        if is_frame:
            audit.holds("frame on ℝ", None)
    if (spots := case.scene.drawings["map"].layers.get("targets")) is not None:
        for place in case.rng.integers(len(spots["at"]), size=2):
            _spot(audit, window, {name: column[place] for name, column in spots.items()})


def _bounds(audit, window, lattice, A, B):
    if found := on_line.refined_bounds(window, lattice):
        # The sparse route squares the matrix, and so sees less deep.
        floor = (1e-24 if lattice.density.numerator <= 40 else 1e-13) * B
        if 0.5 * found[0] - floor > A:
            found = on_line.refined_bounds(window, lattice, fine=True)
        audit.holds("A on ℝ", 0.5 * found[0] - floor <= A <= 1.02 * found[0] + floor, A, found)
        audit.holds("B on ℝ", 0.99 * found[1] <= B <= 1.1 * found[1], B, found)
    elif found := on_line.section_bounds(window, lattice):
        is_true = 1.01 * found[0] + 1e-24 * B >= A and 0.99 * found[1] <= B
        audit.holds("A and B on ℝ, from one side", is_true, A, B, found)
    else:
        audit.holds("A on ℝ", None)


def _spot(audit, window, spot):
    """A tooltip of the map."""
    lattice = Lattice(spot["alpha"], spot["beta"])
    if spot["ratio"] == "∞":
        audit.holds("failure on the map", on_line.has_zero(window, lattice), lattice)
    elif found := on_line.refined_bounds(window, lattice):
        least = number(spot["ratio"].removeprefix("at least "))
        if least * found[0] > 1.1 * found[1]:
            found = on_line.refined_bounds(window, lattice, fine=True)
        audit.holds("B/A on the map", least * found[0] <= 1.1 * found[1], lattice, least, found)
    else:
        audit.holds("B/A on the map", None)
