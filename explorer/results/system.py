"""A design's Gabor system and its duals: what every tab starts from."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

import numerics
from explorer.results import budget, lattices
from explorer.results.cache import attempt, stage
from explorer.results.scene import Drawing, Note, problem, readable
from explorer.state.entry import format_number
from explorer.state.families import FAMILIES
from explorer.state.settings import PAGE_MAX_DENSITY, PAGE_MAX_K, Design
from numerics import FrameBounds, GaborError, Grid, Lattice, LimitError, Samples, Window
from numerics.checks import Floats

#: Empty plots, which the system's `problems` explain.
NO_COMPACT = Drawing.lacking("There is no γ_L here")
NO_CANONICAL = Drawing.lacking("There is no γ° here")
NO_DUAL = Drawing.lacking("There is no dual here")
DUAL_NAMES = {"compact": "γ_L", "canonical": "γ°", "cut": "cut γ°"}
_JUMP = (
    "g jumps, and {}. On ℝ single points do not count, so the duals in ℂ^K, which the readouts "
    "and the reconstruction use, differ from those on ℝ."
)
_STILL_A_FRAME = "The sampled system in ℂ^K{} is still a frame, and its γ° is shown."
_POORLY_CONDITIONED = 1e10


@dataclass(frozen=True)
class Compact:
    """γ_L on a grid."""

    samples: Samples
    periodised: Floats
    support: tuple[float, float]
    defect: float


@dataclass(frozen=True)
class System:
    """A dual that does not exist is None, and `problems` says why."""

    design: Design
    window: Window
    grid: Grid
    g: Floats
    bounds: FrameBounds
    canonical: Floats | None
    compact: Compact | None
    problems: tuple[Note, ...]

    @property
    def only_cuts(self) -> bool:
        """Whether the family has no dual of compact support, so that L cuts γ° instead."""
        return bool(FAMILIES[self.design.family].why_no_compact)

    @property
    def notes(self) -> tuple[Note, ...]:
        """Remarks on behaviour that is correct, but may surprise."""
        if self.only_cuts:
            is_moot = self.problems and self.cut() is None
            return () if is_moot else (Note(FAMILIES[self.design.family].why_no_compact, "L"),)
        if self.canonical is None or line_window(self.window, self.grid) == self.window:
            return ()
        is_endless = math.isinf(self.window.support[1] - self.window.support[0])
        how = "the sample there is the mean of both sides"
        return (
            Note(_JUMP.format(how if is_endless else "a sample falls exactly on its end"), "K"),
        )

    @property
    def interval(self) -> tuple[float, float] | None:
        """Where γ_L lives, or what the cut keeps of γ°."""
        if self.compact is not None:
            return self.compact.support
        cut, step = self.cut(), self.grid.step
        return None if cut is None else (float(cut.first * step), float(cut.last * step))

    @property
    def without_distance(self) -> Drawing | None:
        """The empty plot that stands for a comparison of γ_L with γ°, if either is missing."""
        if self.compact is None:
            return NO_DUAL if self.canonical is None else NO_COMPACT
        return NO_CANONICAL if self.canonical is None else None

    @property
    def distance(self) -> float | None:
        """‖P_K S(γ_L − γ°)‖₂."""
        if self.compact is None or self.canonical is None:
            return None
        return float(np.linalg.norm(self.compact.periodised - self.canonical))

    @property
    def floor(self) -> float:
        """The distance between duals that is only rounding; 0 where there is no γ°."""
        return 0 if self.canonical is None else floor_of(self.window, self.grid)

    def canonical_on_line(self) -> Samples | None:
        """γ° without wrap-around, if it exists and decays within reach."""
        lattice = self.grid.lattice
        if self.canonical is None or self.window.verdict(lattice).is_frame is False:
            return None
        found = attempt(canonical_on_line, self.window, self.grid)
        return None if isinstance(found, GaborError) else found

    def cut(self) -> Samples | None:
        """γ° on the support of γ_L or, where the family has none, on |x| ≤ (L + 1)/β."""
        whole = self.canonical_on_line() if self.compact or self.only_cuts else None
        if whole is None:
            return None
        if self.compact is None:
            return cut_to(whole, self.grid.M, self.design.L)
        return whole.between(self.compact.samples.first, self.compact.samples.last)

    def duals(self) -> dict[str, Floats]:
        """The synthesis windows in ℂ^K that exist: "compact", "canonical" and "cut"."""
        found = {} if self.canonical is None else {"canonical": self.canonical}
        if self.compact is not None:
            found["compact"] = self.compact.periodised
        if (cut := self.cut()) is not None:
            found["cut"] = cut.periodised(self.grid.K)
        return found

    def for_line(self) -> "System":
        """The system whose samples are those of the functions on ℝ, even at a jump of g."""
        window = line_window(self.window, self.grid)
        return self if window == self.window else _system(self.design, window, self.grid)


def system_of(design: Design, grid: Grid | None = None) -> System:
    """Raise a GaborError where not even the window can be drawn."""
    return _system(design, *window_and_grid(design, grid))


def window_and_grid(design: Design, grid: Grid | None = None) -> tuple[Window, Grid]:
    """Check the design against the page's limits, and solve nothing."""
    window = lattices.window_of(design)
    check_density(design)
    grid = grid or lattices.grid_for(design)
    budget.check_system(window, grid, design.L, design.rule)
    return window, grid


def _system(design: Design, window: Window, grid: Grid) -> System:
    g, bounds = sampled_window(window, grid)
    least = attempt(canonical, window, grid)
    only_cuts = FAMILIES[design.family].why_no_compact
    compact = None if only_cuts else attempt(compact_on_grid, window, grid, design.L, design.rule)
    asked, used = Lattice(design.alpha, design.beta), grid.lattice
    first = lattices.mismatch(window, asked, used, has_dual=bounds.A > 0)
    if first and window.verdict(asked).is_frame is not False:
        first += _larger_K(design, window, grid)
    if grid.a == grid.M:
        problems = [first, lattices.critical_density(window, grid)]
    elif all(window.verdict(lattice).is_frame is False for lattice in (asked, used)):
        # One refusal will do, in the user's own numbers.
        problems = [str(attempt(numerics.compact_dual, window, asked, 0))]
        moved = f", at the grid's β = {lattices.distinct(used.beta, asked.beta)},"
        if not isinstance(least, GaborError):
            problems.append(_STILL_A_FRAME.format("" if used == asked else moved))
    else:
        problems = [first, *_problems(bounds, least, compact)]
        if isinstance(least, GaborError) and window.verdict(used).is_frame:
            problems.append("On ℝ this is proved to be a frame, but its A is too small to compute.")
    return System(
        design,
        window,
        grid,
        g,
        bounds,
        None if isinstance(least, GaborError) else least,
        None if isinstance(compact, GaborError) else compact,
        # A problem concerns the lattice, unless it names another subject.
        tuple(
            text if isinstance(text, Note) else problem(text, "beta") for text in problems if text
        ),
    )


def _larger_K(design: Design, window: Window, grid: Grid) -> str:
    """Advise a K whose grid has a frame, if K sets this grid and such a K is found."""
    if attempt(lattices.grid_for, design) != grid:
        return ""
    for K in (min(times * grid.K, PAGE_MAX_K) for times in (4, 16)):
        finer = lattices.grid_for(replace(design, K=K))
        if finer.a < finer.M and budget.system_fits(window, finer, design.L, design.rule):
            is_frame = window.verdict(finer.lattice).is_frame
            if sampled_window(window, finer)[1].A > 0 if is_frame is None else is_frame:
                return f" Use K = {K} to come nearer to it."
    return ""


def _problems(
    bounds: FrameBounds, least: Floats | GaborError, compact: Compact | GaborError | None
) -> list[str]:
    subject = "beta" if isinstance(compact, numerics.NoFrameError) else "L"
    problems: list[str] = [problem(compact, subject)] if isinstance(compact, GaborError) else []
    if isinstance(least, GaborError):
        if isinstance(compact, numerics.NoFrameError):
            return problems
        if isinstance(compact, numerics.NoDualError) and bounds.A == 0:
            # The solver's advice to raise L is of no use where there is no frame.
            return [str(least), problem("No L gives a usable γ_L here either.", "L")]
        return [str(least), *problems]
    if problems:
        return [*problems, problem(_STILL_A_FRAME.format(""), subject)]
    if bounds.condition <= _POORLY_CONDITIONED:
        return []
    return [
        f"B/A = {readable(bounds.condition)}: this frame is nearly singular, so the duals lose "
        f"about {math.log10(bounds.condition) / 2:.0f} of their 16 digits and amplify noise."
    ]


def check_density(design: Design) -> None:
    density = design.alpha * design.beta
    if PAGE_MAX_DENSITY < density < 1:
        beta = Fraction(math.floor(PAGE_MAX_DENSITY / design.alpha * 10**4), 10**4)
        raise LimitError(
            f"αβ = {float(density):.13g} is past the limit of {float(PAGE_MAX_DENSITY)}: the "
            f"support of γ_L grows like 1/(1 − αβ). Use β = {format_number(beta)} or less, or "
            f"exactly β = {format_number(1 / design.alpha)} for the critical density."
        )


@stage("the frame bounds")
def sampled_window(window: Window, grid: Grid) -> tuple[Floats, FrameBounds]:
    g = numerics.discretize(window, grid)
    return g, numerics.frame_bounds(g, grid.a, grid.M)


@stage("the canonical dual")
def canonical(window: Window, grid: Grid) -> Floats:
    return numerics.canonical_dual(sampled_window(window, grid)[0], grid.a, grid.M)


@stage()
def floor_of(window: Window, grid: Grid) -> float:
    return numerics.rounding_floor(canonical(window, grid), sampled_window(window, grid)[1])


def line_window(window: Window, grid: Grid) -> Window:
    """The window itself or, if a sample of the grid falls on a jump, `window.for_line()`."""
    other = window.for_line()
    if other is window:
        return window
    (own, _), (its, _) = (sampled_window(either, grid) for either in (window, other))
    return window if np.abs(own - its).max() <= 1e-12 * np.abs(own).max() else other


def cut_to(whole: Samples, M: int, L: int) -> Samples:
    """The samples on |x| ≤ (L + 1)/β, which grows with L as the support of γ_L does."""
    return whole.between(-(L + 1) * M, (L + 1) * M)


@stage("the canonical dual on ℝ")
def canonical_on_line(window: Window, grid: Grid) -> Samples:
    return numerics.canonical_samples(window, grid, longest=budget.longest_period(grid))


@stage("γ_L")
def compact_on_grid(window: Window, grid: Grid, L: int, rule: str) -> Compact:
    dual = budget.planned_dual(window, grid.lattice, L, rule)
    samples = numerics.sample(dual, grid.step)
    periodised = samples.periodised(grid.K)
    defect = numerics.duality_defect(sampled_window(window, grid)[0], periodised, grid.a, grid.M)
    if not defect <= numerics.limits.MAX_DEFECT:
        raise dual.refusal(defect)
    return Compact(samples, periodised, dual.support, defect)
