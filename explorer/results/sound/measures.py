"""A filter bank in an engineer's units, beside a Hann window and a pinned design."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from explorer.results.cache import attempt, stage
from explorer.results.lattices import distinct
from explorer.results.readouts import lost_digits
from explorer.results.scene import Drawing, Readouts, decibels, readable
from explorer.results.sound.duals import NAMES, Pairs, sampled_window
from explorer.results.sound.grid import Sampling
from explorer.state.entry import format_number
from explorer.state.settings import Settings
from numerics import GaborError, Grid, Samples
from numerics.bank import FilterBank, measures
from numerics.bank.design.least_norm import fir_dual
from numerics.checks import EPS
from numerics.limits import MAX_K

_NONE, _NO_DUAL = "none", "no dual"
# Any two reconstruction errors below this are both rounding, and neither is the better one.
_EXACT = 1e-11
_ROUNDING = 16 * EPS


@dataclass(frozen=True)
class DualFigures:
    """Lengths and the latency are in samples."""

    length: int
    latency: int
    noise_gain: float
    defect: float


@dataclass(frozen=True)
class Figures:
    a: int
    M: int
    window_length: int
    lobes: measures.Lobes
    #: See `leakage`.
    leakage: float | None
    #: None where there is no such dual.
    dual: DualFigures | None


def bank_table(
    pairs: Pairs, pinned: Pairs | GaborError | None, rate: int
) -> tuple[dict[str, dict[str, str]], Drawing]:
    """The columns by their headings, and the words round them."""
    ours, hann = figures_of(pairs), hann_figures(pairs.sampling.a, pairs.sampling.M)
    table = {"This bank": _column(ours, rate)}
    if isinstance(pinned, Pairs):
        theirs = figures_of(pinned)
        table["Pinned"], finding = _column(theirs, rate), comparison(ours, theirs, "The pin")
    elif pinned is not None:
        table["Pinned"], finding = {}, f"The pin cannot be compared. {pinned}"
    else:
        finding = comparison(ours, hann, "Hann")
    table["Hann"] = _column(hann, rate)
    return table, Drawing(title=f"Filter bank: g with {NAMES[pairs.heard]}", finding=finding)


def figures_of(pairs: Pairs) -> Figures:
    sampling = pairs.sampling
    dual = _dual_figures(pairs.bank()) if pairs.heard in pairs.duals else None
    return Figures(sampling.a, sampling.M, _length(pairs.g), *_selectivity(sampling), dual)


def _dual_figures(bank: FilterBank) -> DualFigures:
    return DualFigures(_length(bank.gamma), bank.latency, bank.noise_gain, bank.defect)


@stage("the lobes")
def _selectivity(sampling: Sampling) -> tuple[measures.Lobes, float | None]:
    g = sampled_window(sampling)
    return measures.lobes(g), leakage(g, sampling.M)


def leakage(g: Samples, M: int) -> float | None:
    """The most, in dB, that a channel takes of a tone two or more channels away, if M allows one.

    Unlike the highest sidelobe, this is fair between spectra with zeros and spectra without.
    """
    if M < 4:
        return None
    fine = fft.next_fast_len(max(32 * len(g.values) // M, 64))
    fine = max(min(fine, MAX_K // M), 1)
    levels = np.abs(fft.rfft(g.periodised(fine * M)))
    return float(decibels(levels[2 * fine :].max() / levels.max(), 20 * np.log10(EPS)))


@stage("the Hann window")
def hann_figures(a: int, M: int) -> Figures:
    """The usual short-time Fourier transform: a periodic Hann window of M samples, and its γ°."""
    g = Samples(np.sin(np.pi * np.arange(M) / M) ** 2 if M > 1 else np.ones(1), 0)
    # No longer than M, the window has its γ° within its own support.
    gamma = attempt(fir_dual, g, a, M, 0, M - 1)
    dual = None if isinstance(gamma, GaborError) else _dual_figures(FilterBank(g, gamma, a, M))
    return Figures(a, M, M, measures.lobes(g), leakage(g, M), dual)


def _column(figures: Figures, rate: int) -> dict[str, str]:
    """By the keys of [bank] in the help files."""
    a, M, dual, lobes = figures.a, figures.M, figures.dual, figures.lobes

    def timed(samples: int) -> str:
        return f"{samples} ({milliseconds(samples, rate)})"

    return {
        "hop": timed(a),
        "M": f"{M} ({hertz(1 / M, rate)})",
        "redundancy": readable(M / a, 4),
        "g": timed(figures.window_length),
        "gamma": timed(dual.length) if dual else _NO_DUAL,
        "latency": timed(dual.latency) if dual else _NO_DUAL,
        "noise_gain": in_decibels(dual.noise_gain, 2) if dual else _NO_DUAL,
        "lobe": hertz(lobes.width, rate),
        "sidelobe": _NONE if lobes.sidelobe is None else in_decibels(lobes.sidelobe),
        "leakage": _NONE if figures.leakage is None else in_decibels(figures.leakage),
        "defect": readable(dual.defect) if dual else _NO_DUAL,
    }


def comparison(ours: Figures, theirs: Figures, name: str) -> str:
    """One line that says which of two banks is better at what; `name` is that of the second."""
    if ours.dual is None:
        return "There is no such dual; the message above says why."
    wins: tuple[list[str], list[str]] = [], []
    other = _costs(theirs)
    for merit, (cost, margin) in _costs(ours).items():
        if merit in other and abs(gap := cost - other[merit][0]) > margin:
            wins[1 if gap > 0 else 0].append(merit)
    sentences = [
        f"{who} is better in {_listed(merits)}."
        for who, merits in zip(("This bank", name), wins, strict=True)
        if merits
    ]
    if theirs.dual is None:
        sentences.append(f"{name} has no such dual.")
    return " ".join(sentences) or f"{name} and this bank are about as good as each other."


def _costs(bank: Figures) -> dict[str, tuple[float, float]]:
    """By merit, a cost and the least difference in it that counts: 2% where it is a logarithm."""
    costs = {
        "main lobe": (math.log(bank.lobes.width), 0.02),
        "leakage": (bank.leakage or 0, 1),
        "redundancy": (math.log(bank.M / bank.a), 0.02),
    }
    if (dual := bank.dual) is None:
        return costs
    return {
        "latency": (math.log(max(dual.latency, 0.5)), 0.02),
        "noise gain": (dual.noise_gain, 0.05),
        **costs,
        "length": (math.log(bank.window_length + dual.length), 0.02),
        "exactness": (math.log10(max(dual.defect, _EXACT)), 1),
    }


def sidebar_readouts(settings: Settings, pairs: Pairs) -> Readouts:
    """Those of γ_L, as on the other tabs but on ℓ²(ℤ)."""
    sampling, values, notes = pairs.sampling, {}, []
    if (compact := pairs.duals.get("compact")) is not None:
        start, end = (float(index * sampling.step) for index in (compact.first, compact.last))
        values["support"] = f"[{start:.4g}, {end:.4g}]".replace("-", "−")
        values["defect"] = readable(pairs.bank("compact").defect)
        period = math.lcm(sampling.a, sampling.M)
        if isinstance(grid := attempt(Grid, sampling.alpha, sampling.a, sampling.M, period), Grid):
            notes.append(lost_digits(sampling.window, grid, settings.L, settings.rule))
        if (least := pairs.duals.get("canonical")) is not None:
            span = min(compact.first, least.first), max(compact.last, least.last)
            gap = compact.between(*span).values - least.between(*span).values
            values["distance"] = readable(distance := float(np.linalg.norm(gap)))
            if distance <= _ROUNDING * np.linalg.norm(least.values):
                notes.append("γ_L equals γ° to rounding.")
    if (beta := sampling.lattice.beta) != settings.beta:
        notes.append(
            f"With a hop of {sampling.a} and M = {sampling.M}: β = {format_number(settings.beta)} "
            f"asked, {distinct(beta, settings.beta)} used."
        )
    return Readouts(values, tuple(filter(None, notes)))


def milliseconds(samples: float, rate: int) -> str:
    return f"{readable(1000 * samples / rate, 3)} ms"


def hertz(cycles_per_sample: float, rate: int) -> str:
    return f"{readable(cycles_per_sample * rate, 3)} Hz"


def in_decibels(level: float, decimals: int = 1) -> str:
    return f"{level:z.{decimals}f} dB".replace("-", "−")


def _length(window: Samples) -> int:
    return int(np.ptp(np.flatnonzero(window.values))) + 1


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
