"""A short Python script that rebuilds the readouts and the error curve."""

from fractions import Fraction

from explorer.export.snapshot import VERSION
from explorer.results.cache import attempt
from explorer.results.duals.decay import error_curve
from explorer.results.system import system_of
from explorer.state.families import FAMILIES
from explorer.state.link import to_link
from explorer.state.settings import Settings
from numerics import GaborError, predicted_rate


def to_script(settings: Settings) -> str:
    """Only numbers and names of ours go into it, and only steps that work for this design."""
    system = system_of(settings.design)
    grid, errors = system.grid, attempt(error_curve, system)
    weights = ", ".join(map(_literal, settings.weights))
    window = f"{type(system.window).__name__}([{weights}])"
    if FAMILIES[settings.family].parameters:
        window = repr(system.window)
    section = f'section="{settings.rule}"'
    lines = [
        f"# Gabor Explorer script, format {VERSION}. It needs the package gabor-explorer.",
        f"# Settings: ?{to_link(settings)}",
        "from fractions import Fraction",
        "",
        "import numpy as np",
        "",
        "import numerics as gabor",
        "",
        f"window = gabor.{window}",
        f"grid = gabor.Grid({_literal(grid.alpha)}, a={grid.a}, M={grid.M}, K={grid.K})",
        "g = gabor.discretize(window, grid)",
        "A, B = gabor.frame_bounds(g, grid.a, grid.M)",
        'print("A =", A, " B =", B)',
    ]
    if system.canonical is not None:
        lines += ["canonical = gabor.canonical_dual(g, grid.a, grid.M)"]
        if settings.tight == "yes":
            lines += ["tight = gabor.canonical_tight(g, grid.a, grid.M)"]
    if system.only_cuts and (cut := system.cut()) is not None:
        lines += [
            "# This window has no dual of compact support, so the canonical one is cut.",
            f"cut = gabor.canonical_samples(window, grid).between({cut.first}, {cut.last})",
            "defect = gabor.duality_defect(g, cut.periodised(grid.K), grid.a, grid.M)",
            'print("duality defect of the cut =", defect)',
        ]
    if system.compact is not None:
        lines += [
            f"dual = gabor.compact_dual(window, grid.lattice, L={settings.L}, {section})",
            "gamma_L = gabor.discretize(dual, grid)",
            "defect = gabor.duality_defect(g, gamma_L, grid.a, grid.M)",
            'print("support =", dual.support, " duality defect =", defect)',
        ]
    if system.distance is not None:
        lines += ["distance = np.linalg.norm(gamma_L - canonical)", 'print("distance =", distance)']
    if not isinstance(errors, GaborError):
        lines += [
            f"errors = gabor.dual_decay(window, grid, {len(errors) - 1}, {section})",
            "floor = gabor.rounding_floor(canonical, gabor.FrameBounds(A, B))",
            'print("fit =", gabor.decay_rate(errors, floor))',
        ]
        if not isinstance(attempt(predicted_rate, system.window, grid.lattice), GaborError):
            lines += ['print("predicted rate =", gabor.predicted_rate(window, grid.lattice))']
    return "\n".join(lines) + "\n"


def _literal(value: Fraction) -> str:
    return (
        str(value)
        if value.denominator == 1
        else f"Fraction({value.numerator}, {value.denominator})"
    )
