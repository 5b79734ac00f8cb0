"""Checks of what every tab shows: the readouts, and the verdicts above the plots."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from explorer.results.cache import attempt
from explorer.results.scene import Scene, hull
from explorer.results.system import System, system_of
from explorer.state.settings import Settings
from numerics import GaborError, Grid, Lattice, compact_dual
from numerics.dual.poles import pole_of
from tests import oracle
from tests.sweep import dense, on_line
from tests.sweep.audit import Audit, number
from tests.sweep.dense import EPS, MOST_WORK, Dense


@dataclass
class Case:
    """One screen. The page's own γ_L and long γ° are used only after they pass their checks."""

    settings: Settings
    #: None where the settings are refused.
    scene: Scene | None
    #: The sidebar's readouts.
    values: dict
    audit: Audit
    rng: np.random.Generator

    @cached_property
    def window(self):
        return self.settings.window()

    @property
    def asked(self):
        return Lattice(self.settings.alpha, self.settings.beta)

    @cached_property
    def grid(self):
        return Grid(self.settings.alpha, *map(int, self.values["lattice"].split(",")))

    @cached_property
    def system(self) -> System:
        return system_of(self.settings.design, self.grid)

    @cached_property
    def model(self):
        return self.model_of(self.window)

    def model_of(self, window):
        """None if the matrices are too large."""
        a, M, K = self.grid.a, self.grid.M, self.grid.K
        if Dense.work(a, M, K) > MOST_WORK:
            return None
        return Dense(dense.wrapped(*dense.sampled(window, self.grid.step), K), a, M)

    def duals(self):
        """By the page's names, in ℂ^K."""
        system, K = self.system, self.grid.K
        found = {} if system.canonical is None else {"γ°": self.model.canonical}
        if system.compact:
            found["γ_L"] = dense.wrapped(*system.compact.samples, K)
        if (cut := self.cut()) is not None:
            found["cut γ°"] = dense.wrapped(*cut, K)
        return found

    def cut(self, system=None):
        system = system or self.system
        whole = system.canonical_on_line() if system.compact or system.only_cuts else None
        if whole is None:
            return None
        reach = (self.settings.L + 1) * self.grid.M
        kept = system.compact.samples if system.compact else None
        first, last = (kept.first, kept.last) if kept else (-reach, reach)
        return dense.between(whole, first, last), first


def window_values(case):
    """The other checks take the window's values from the library, so these come first."""
    start, end = case.window.extent
    x = case.rng.uniform(max(start, -3), min(end, 3), 2)
    expected = dense.textbook_values(case.settings, x)
    found = case.window(x)
    case.audit.holds("window", np.allclose(found, expected, 1e-9, 1e-15), x, found, expected)


def verdicts(case):
    audit, window, asked = case.audit, case.window, case.asked
    for _ in audit.read(
        r"The curve starts from L = 0, where LTFAT's section gives no dual of this window\."
        r"|The 'ltfat' section with L = 0 has too few columns to give a dual\."
    ):
        lowest = attempt(compact_dual, window, asked, 0, "ltfat")
        audit.holds("no γ_0", case.settings.rule == "ltfat" and isinstance(lowest, GaborError))
    failing = [
        asked
        for pattern in (
            r"The lattice asked for(?:, α = #.*?)? is no frame[.;]",
            r"αβ = # is above 1: [^.]*\.",
            r"Critical density, αβ = 1: there is no frame on ℝ and no γ_L\.",
        )
        for _ in audit.read(pattern)
    ]
    for alpha, beta in audit.read(r"There is no frame on ℝ at α = #, β = #, and so no γ_L\."):
        failing.append(Lattice(Fraction(alpha), Fraction(beta)))
    for lattice in set(failing):
        audit.holds("no frame on ℝ", on_line.has_zero(window, lattice), lattice)
    for _ in audit.read(
        r"The β = # that was asked for is proved to give a frame\.|On ℝ this is a frame"
    ):
        bounds = on_line.refined_bounds(window, asked)
        resolved = bounds and bounds[0] > 1e-13 * bounds[1]
        audit.holds("frame on ℝ", resolved or None)
    for alpha, length in audit.read(r"α = # is not below N = #, the length of the window[^.]*\."):
        audit.figure("window length", length, np.ptp(window.support), 9)
        audit.holds("uncovered", number(alpha) >= number(length), alpha, length)
    for (beta,) in audit.read(r"There is no γ_L at the integer β = #: the spline's shifts [^.]*\."):
        audit.holds("an integer β", int(beta) == case.grid.lattice.beta >= 2, beta)
    for lattice in set(failing):
        # tests/numerics checks each theorem. Here it must be the one that applies.
        reason = window.verdict(lattice).reason
        for _ in audit.read(re.escape(reason)) if reason else ():
            audit.holds("the theorem denies a frame", window.verdict(lattice).is_frame is False)
    for _ in audit.read(r"Critical density, αβ = 1: there is no γ_L\."):
        audit.holds("no theorem", window.verdict(asked).is_frame is None)
    for _ in audit.read(
        r"Critical density, αβ = 1: there is no γ_L, though .*? a basis on ℝ\."
        r"|At αβ = 1 this window gives a basis, whose only dual is γ°\."
    ):
        found = on_line.scanned_bounds(window, asked)
        audit.holds("a basis on ℝ", asked.density == 1 and found[0] > 1e-13 * found[1], found)


def refusal(case):
    audit, density = case.audit, float(case.asked.density)
    for shown, limit in audit.read(r"αβ = # is past the limit of #: .*? like 1/\(1 − αβ\)\."):
        audit.figure("αβ", shown, density, 12)
        audit.holds("past the limit", number(limit) < density < 1, limit)


def empty_plots(case):
    for _ in case.audit.read(r"There is no [^.;]*; the message above says why\."):
        case.audit.holds("a message says why", bool(case.scene.problems or case.scene.notes))


def warnings_on_line(case):
    audit, window, asked = case.audit, case.window, case.asked
    said = audit.read(r"There is probably no frame at α = #, β = #: .*? can miss that\.")
    is_due = case.settings.tab not in ("frameset", "sound") and not case.scene.subject
    # The Tune tab tells of a hole in its own sentence, which its checker has read.
    is_due &= not any(text.endswith("cannot count as good.") for text in case.scene.problems)
    is_open = window.verdict(asked).is_frame is None
    nearly = r"There is at best a nearly singular frame at .*?, B/A is at least #\. .*? miss that\."
    for (least,) in (is_nearly := audit.read(nearly)):
        audit.holds("nearly no frame", on_line.is_as_bad_as(window, asked, float(least)), least)
    if said:
        found = on_line.refined_bounds(window, asked, fine=True)
        audit.holds("probably no frame", found and found[0] < 1e-11 * found[1], found)
    elif is_due and is_open and not is_nearly and asked.density.numerator < 9:
        found = on_line.refined_bounds(window, asked)
        audit.holds("a hole is told", found and found[0] > 1e-28 * found[1], found)
    for _ in audit.read(r"No theorem here decides the β = # that was asked for\."):
        audit.holds("no theorem", is_open)
    for (density,) in audit.read(r"An odd window gives no frame where .*?, as # is [^.]*\."):
        x = np.linspace(*window.extent, 101)
        is_odd = np.allclose(window(x), -window(x[::-1]))
        audit.holds("odd", is_odd and (1 - Fraction(density)).numerator == 1, density)
    for (shown,) in audit.read(r"On ℝ, γ_L has a pole: its section loses rank at x ≈ #,.*? grid\."):
        lattice, L = case.grid.lattice, case.settings.L
        x = pole_of(compact_dual(window, lattice, L))
        audit.figure("place of the pole", shown, x, 4)
        _, matrix, _ = dense.section(case.settings, window, lattice, L, Fraction(x))
        least = None if matrix is None else np.linalg.svd(matrix, compute_uv=False)[-1]
        audit.holds("pole", least and least < 1e-8 * np.abs(case.system.g).max(), x, least)


def readouts(case):
    audit, values, grid, settings = case.audit, case.values, case.grid, case.settings
    audit.figure("redundancy", values["redundancy"], grid.M / grid.a, 4)
    moves = audit.read(r"β = # asked, # used")
    audit.holds("a move of β is told", bool(moves) == (grid.lattice != case.asked), moves)
    for beta, used in moves:
        audit.figure("β asked", beta, float(settings.beta), 9)
        audit.figure("β used", used, grid.a / float(grid.alpha * grid.M), 6)
    for K, used in audit.read(r"K = # asked, # used"):
        audit.holds("K", (int(K), int(used)) == (settings.K, grid.K), K, used)
    for (beta,) in audit.read(r"the grid's β = #"):
        audit.figure("β used", beta, float(grid.lattice.beta), 6)
    if case.model is None:
        audit.holds("readouts", None)
        return
    bounds(case, case.model)
    _sampled_verdicts(case, case.model)
    if case.system.canonical is not None and (whole := case.system.canonical_on_line()) is not None:
        gap = np.linalg.norm(dense.wrapped(*whole, grid.K) - case.model.canonical)
        allowed = (case.model.noise + 1e-9) * np.linalg.norm(whole.values) * 10
        audit.holds("γ° on the line", gap <= allowed, gap, allowed)
    for (shown,) in audit.read(r"There is no γ_L\. The cut γ° has a duality defect of #\."):
        cut = case.duals()["cut γ°"]
        audit.figure(
            "defect of the cut", shown, case.model.defect(cut), 2, case.model.rounding(cut)
        )
    if "support" in values:
        _compact_dual(case, case.model)


def bounds(case, model):
    audit, values = case.audit, case.values
    slack = 100 * EPS * math.sqrt(model.A * model.B) + 1e-27 * model.B
    audit.figure("A", values["A"], model.A, 4, slack)
    audit.figure("B", values["B"], model.B, 4)
    if model.is_frame:
        ratio = model.B / model.A
        audit.figure("B/A", values["condition"], ratio, 4, ratio * model.noise)
    else:
        audit.holds("B/A", number(values["condition"]) > 1e25, values["condition"])


def _sampled_verdicts(case, model):
    audit, ratio = case.audit, model.B / model.A if model.A else math.inf
    for _ in audit.read(r"On ℝ this is proved to be a frame, but its A is too small to compute\."):
        audit.holds("A is tiny", ratio > 1e14, ratio)
    _parity_rules(case, model)
    for _ in audit.read(r"g jumps, and .*? differ from those on ℝ\."):
        other = case.model_of(case.window.for_line())
        audit.holds("a sample on a jump", not np.allclose(other.g, model.g, 1e-13, 0))
    for _ in audit.read(r"The sampled system (?:in ℂ\^K.*? is still a frame|is a basis)[^.]*\."):
        audit.holds("frame in ℂ^K", model.is_frame, ratio)
    for _ in audit.read(
        r"The system with a = # and M = # is singular: [^.]*\.|The sampled system is not a basis\."
    ):
        audit.holds("no frame in ℂ^K", ratio > 1e25, ratio)
    for _, _, shown in audit.read(r"The system with a = # and M = # has B/A = #, too near[^.]*\."):
        audit.figure("B/A", shown, ratio if model.is_frame else None, 2, ratio * model.noise)
    for shown, lost in audit.read(r"B/A = #: this frame is nearly singular.*?about # of[^.]*\."):
        audit.figure("B/A", shown, ratio, 2, ratio * model.noise)
        audit.figure("digits lost", lost, math.log10(ratio) / 2, 1)


def _parity_rules(case, model):
    """The sentences on whether ℂ^K has a basis at αβ = 1."""
    audit, M, columns = case.audit, case.grid.M, case.grid.K // case.grid.M
    is_even = np.allclose(model.g, np.roll(model.g[::-1], 1))
    has_basis = model.is_frame or (
        None if audit.read(r"That proves a basis, but [^.]*\.") else False
    )
    for (shown,) in audit.read(r"K/M = # is odd, so the sampled frequencies miss [^.]*\."):
        audit.holds("parity", int(shown) == columns and columns % 2 == 1 and has_basis, shown)
    for (shown,) in audit.read(r"g is even and M = # is odd, so the sampled times miss [^.]*\."):
        audit.holds("parity", is_even and int(shown) == M and M % 2 == 1 and has_basis, shown)
    for shown in audit.read(r"g is even, and M = # and K/M = # are both even, so [^.]*\."):
        is_true = is_even and shown == (str(M), str(columns)) and M % 2 == columns % 2 == 0
        audit.holds("parity", is_true and not model.is_frame, shown)
    pattern = r"No parity rule covers this window with M = # and K/M = #\..*? has (no|a) zero\."
    for *shown, zero in audit.read(pattern):
        is_true = shown == [str(M), str(columns)] and model.is_frame == (zero == "no")
        audit.holds("a zero on the grid", is_true, shown, zero)


def _compact_dual(case, model):
    audit, values, grid = case.audit, case.values, case.grid
    samples, step = case.system.compact.samples, float(grid.step)
    gamma = dense.wrapped(*samples, grid.K)
    # Under a steep window γ_L is huge where g has left its extent, so g is sampled there too.
    span = hull([case.window.extent, (step * samples.first, step * samples.last)])
    g = dense.wrapped(*dense.sampled(case.window, grid.step, span), grid.K)
    defect, rounding = model.defect(gamma, g), model.rounding(samples.values)
    audit.holds("γ_L is a dual", defect <= 2e-8, defect)
    audit.figure("defect", values["defect"], defect, 2, rounding)
    low, high = map(number, values["support"].strip("[]").split(", "))
    # The support is that on ℝ, and may leave out what is only rounding.
    on_line = case.system.for_line().compact or case.system.compact
    sizes = np.abs(on_line.samples.values)
    seen = step * (on_line.samples.first + np.flatnonzero(sizes > 1e-14 * sizes.max())[[0, -1]])
    margin = 1e-3 * (high - low)
    audit.holds("support", low - margin <= seen[0] and seen[1] <= high + margin, seen, low, high)
    audit.holds("a dual spans a step", high - low >= float(grid.alpha) - margin, low, high)
    for length, period in audit.read(
        r"γ_L \(# long\) wraps round the period of ℂ\^K \(#\)\. It[^.]*\."
    ):
        audit.figure("length of γ_L", length, high - low, 4, margin)
        audit.figure("period", period, grid.K * step, 4)
    if "distance" in values:
        distance = np.linalg.norm(gamma - model.canonical)
        noise = model.noise * np.linalg.norm(model.canonical)
        audit.figure("distance", values["distance"], distance, 2, noise)
        for _ in audit.read(r"The distance is at the rounding floor[^.]*\."):
            audit.holds("distance is rounding", distance <= noise, distance, noise)
    digits = audit.read(
        r"The section is ill-conditioned.*?right to only # digits\. It is still a dual\."
    )
    _least_norm(case, samples, 10.0 ** (1 - int(digits[0][0])) if digits else 1e-9)


def _least_norm(case, samples, promised):
    """One comb of γ_L against row 0 of the section's pseudoinverse, to the digits promised."""
    settings, grid = case.settings, case.grid
    lattice, x = grid.lattice, int(case.rng.integers(grid.a)) * grid.step
    points, matrix, middle = dense.section(settings, case.window, lattice, settings.L, x)
    # In floating point, a sample on a jump of the window may fall on either side.
    near = (
        []
        if matrix is None
        else [
            case.window(
                points[:, None]
                + e
                - np.arange(-middle, matrix.shape[1] - middle) / float(lattice.beta)
            )
            for e in (-1e-11, 1e-11)
        ]
    )
    is_plain = matrix is not None and np.abs(near[0] - near[1]).max() < 1e-7 * matrix.max()
    if settings.rule != "paper" or matrix is None:
        expected = None
    elif is_plain and (condition := np.linalg.cond(matrix)) < 1e5:
        expected = float(lattice.beta) * np.linalg.pinv(matrix)[middle]
        promised += 1e3 * EPS * condition
    elif settings.family in oracle.WINDOWS and matrix.size < 500:
        design = settings.family, settings.weights, lattice.alpha, lattice.beta, settings.L
        expected = oracle.dual_on_comb(*design, x)[1]
    else:
        expected = None
    if expected is None:
        case.audit.holds("γ_L has least norm", None)
        return
    places = np.rint(points / float(grid.step)).astype(int)
    found = dense.between(samples, places[0], places[-1])[:: grid.a]
    error = np.abs(found - expected * math.sqrt(grid.step)).max() / np.abs(samples.values).max()
    case.audit.holds("γ_L has least norm", error <= promised, error, promised, f"x = {x}")
