"""Failures on ℝ that a grid's samples can miss, and that no theorem announces.

Finding them takes time, so a tab's plots come first and the warning follows.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from explorer.results import budget, lattices
from explorer.results.cache import attempt, is_cached, stage
from explorer.results.scene import Note, Scene, problem
from explorer.results.system import system_of
from explorer.runtime.scheduler import checkpoint
from explorer.state.entry import format_number
from explorer.state.own_window import FILE
from explorer.state.settings import Design, Settings
from numerics import GaborError, Lattice, TotallyPositive, Window, enclose_bounds
from numerics.dual.poles import pole_of, pole_work
from numerics.frame_set.table import bounds_table

# Any positive lower bound shows a frame, so the ends of A may stay this far apart.
_LOOSE = 100
#: The cap on the work of a check, by whether it is quick.
_WORK = {False: 5e8, True: 1e7}
_QUICK_ENTRIES = 400
# From this B/A on, a frame is of no more use than none.
_NEARLY_NONE = 1e12
# A check that ends with no floor for A has not reached its least value, so it warns sooner.
_NEARLY_NONE_IF_UNDECIDED = 1e8


def with_warning(scenes: Iterable[Scene], settings: Settings) -> Iterator[Scene]:
    """A tab's scenes, and the last one again if a warning is then found to go before its problems.

    A warning that is cached is in every scene.
    """
    scene, warning = None, None
    for scene in scenes:
        if (key := _key(scene, settings)) is None:
            warning = ""
        elif is_cached(warning_for, *key):
            warning = warning_for(*key)
        yield _warned(scene, warning or "")
    if scene is not None and key is not None and warning is None:
        checkpoint(can_wait=True)
        if warning := warning_for(*key):
            yield _warned(scene, warning)


def no_frame_on_line(window: Window, lattice: Lattice, *, quick: bool = False) -> str:
    """A sentence on why exactly this lattice gives no usable frame on ℝ; else "".

    The theorems come first, and then the computed bounds. With `quick` those may take only a few
    milliseconds, and the answer is "" if they settle nothing by then.
    """
    verdict = window.verdict(lattice)
    if verdict.is_frame is not None:
        return "" if verdict.is_frame else f"There is no frame on ℝ. {verdict.reason}"
    return _hole(window, lattice, quick)


@stage("the check on ℝ")
def warning_for(design: Design, with_pole: bool) -> str:
    """Warn that the lattice gives no usable frame, or else that γ_L has a pole, if either is so."""
    window, lattice = lattices.window_of(design), Lattice(design.alpha, design.beta)
    if window.verdict(lattice).is_frame is None and (hole := _hole(window, lattice, False)):
        return problem(
            f"{hole} Any dual shown is for a sampled system, which can miss that.", "beta"
        )
    return _pole(design) if with_pole else ""


def _key(scene: Scene, settings: Settings) -> tuple[Design, bool] | None:
    """The arguments of `warning_for`, or None if nothing can be found for this scene."""
    if scene.subject or (settings.tab == "sound" and _has_own_bank(settings)):
        return None
    if isinstance(lattices.window_of(settings), TotallyPositive):
        return None
    # A scene with readouts of its own has another grid, and shows no γ_L on ℝ.
    return settings.design, scene.readouts is None


def _has_own_bank(settings: Settings) -> bool:
    """Whether the Sound tab's bank is given by samples, and not by α and β."""
    is_typed = settings.hop > 0 and settings.M > 0
    overrules = is_typed and Fraction(settings.hop, settings.M) != settings.alpha * settings.beta
    return overrules or settings.family == FILE


def _warned(scene: Scene, warning: str) -> Scene:
    if not warning:
        return scene
    problems = scene.problems
    if "beta" in Note.of(warning).about:
        # Where there is no frame, what stood in the way of γ_L is beside the point.
        problems = tuple(text for text in problems if "L" not in Note.of(text).about)
    return replace(scene, problems=(warning, *problems))


@stage()
def _hole(window: Window, lattice: Lattice, quick: bool) -> str:
    if quick and not _is_suspect(window, lattice):
        return ""
    found = attempt(enclose_bounds, window, lattice, rtol=_LOOSE, work=_WORK[quick])
    if isinstance(found, GaborError):
        return ""
    where = f"at α = {format_number(lattice.alpha)}, β = {format_number(lattice.beta)}"
    if found.is_nearly_zero:
        return f"There is probably no frame {where}: on ℝ the computed A is zero to rounding."
    ratio = found.B[0] / found.A[1]
    if ratio < (_NEARLY_NONE if found.is_frame else _NEARLY_NONE_IF_UNDECIDED):
        return ""
    least = f"1e{math.floor(math.log10(ratio))}"
    return f"There is at best a nearly singular frame {where}: on ℝ, B/A is at least {least}."


def _is_suspect(window: Window, lattice: Lattice) -> bool:
    """Whether the blocks are small, and singular at one of the few places where holes lie most."""
    p, q = lattice.density.as_integer_ratio()
    if p * q > _QUICK_ENTRIES:
        return False
    table = attempt(bounds_table, window, [lattice.density], [lattice.beta])
    return not isinstance(table, GaborError) and table[0].item() == 0


def _pole(design: Design) -> str:
    system = attempt(system_of, design)
    if isinstance(system, GaborError) or system.compact is None:
        return ""
    dual = budget.planned_dual(system.window, system.grid.lattice, design.L, design.rule)
    x = attempt(pole_of, dual) if pole_work(dual) <= budget.SYSTEM_WORK else None
    if not isinstance(x, float):
        return ""
    return problem(
        f"On ℝ, γ_L has a pole: its section loses rank at x ≈ {x:.4g}, and γ_L grows without "
        "bound there or whole steps α away. The samples shown miss the pole, and are a dual on "
        "this grid.",
        "L",
    )
