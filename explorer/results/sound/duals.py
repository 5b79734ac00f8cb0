"""The sampled window and its duals on ℓ²(ℤ): the pairs that are heard, drawn and exported."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import numerics
from explorer.released import renamed
from explorer.results import budget, lattices
from explorer.results.cache import attempt, stage
from explorer.results.scene import problem, readable
from explorer.results.sound.grid import Sampling
from explorer.results.sound.periodic import periodic_dual, synthesise_periodic
from explorer.results.system import DUAL_NAMES, cut_to
from explorer.state.families import FAMILIES
from explorer.state.settings import PAGE_MAX_K, Settings
from numerics import (
    CompactDual,
    GaborError,
    Lattice,
    LimitError,
    NoDualError,
    NoFrameError,
    Samples,
)
from numerics.bank import FilterBank, measures
from numerics.bank.design.canonical import cut_canonical_dual, cut_tails
from numerics.bank.design.latency import latency_dual
from numerics.bank.design.shortest import shortest_dual
from numerics.bank.design.smooth import smooth_dual
from numerics.bank.polyphase import frames_meeting
from numerics.checks import Complexes, Floats
from numerics.limits import MAX_DEFECT

#: The duals that are solved for on an interval, and can be smoothed there.
FINITE = ("shortest", "latency")
PERIODIC = "periodic"
#: The duals as they read in a legend. All keys but the last are values of the setting `hear`.
LABELS = DUAL_NAMES | {
    "shortest": "shortest dual",
    "latency": "dual by latency",
    PERIODIC: "periodic γ°",
}
#: The noise gain, in dB, past which even the best dual calls for a warning.
_NEARLY_SINGULAR = 60
# Only half of each frame's coefficients are stored, which leaves room for the window's tails.
_MOST_COEFFICIENTS = budget.MOST_COEFFICIENTS * 5 // 4
#: For one window: its length times the number of frames.
_MOST_PRODUCTS = budget.SYSTEM_WORK // 2
# The factor by which α or β is lowered, to see whether that way leads to a frame at all.
_FAR = 256


class DualChoice(NamedTuple):
    """One dual of a sampled window, with only the settings that it depends on."""

    key: str
    L: int = 0
    rule: str = ""
    #: Whether a cut keeps the support of γ_L.
    has_compact: bool = False
    latency: int = 0
    #: In channels, or 0 for no smoothing.
    knee: float = 0


@dataclass(frozen=True)
class Pairs:
    """g with each dual that exists. `problems` says why any other does not."""

    sampling: Sampling
    g: Samples
    #: The duals on ℓ²(ℤ), by their keys.
    duals: Mapping[str, Samples]
    #: The dual that is played and exported, which need not exist.
    choice: DualChoice
    problems: tuple[str, ...]
    #: One period of γ° on ℂ^K, where it is heard in place of the dual that was asked for.
    periodic: Floats | None = None

    @property
    def heard(self) -> str:
        return self.choice.key

    @property
    def playable(self) -> list[str]:
        return [*self.duals, *([] if self.periodic is None else [PERIODIC])]

    @property
    def latency(self) -> int | None:
        """The latency of the pair that is heard, if it can run as a stream."""
        gamma = self.duals.get(self.heard)
        return None if gamma is None else cut_tails(self.g, 0).last - cut_tails(gamma, 0).first

    def name(self, key: str = "") -> str:
        """Name a dual for a sentence; by default, the dual that is heard."""
        key = key or self.heard
        smooth = "smooth " if self._is_smooth(key) else ""
        return f"the {smooth}{LABELS[key]}" if key in (*FINITE, PERIODIC) else LABELS[key]

    def label(self, key: str = "") -> str:
        """Name a dual for a legend; by default, the dual that is heard."""
        key = key or self.heard
        return "smooth dual" if self._is_smooth(key) else LABELS[key]

    def _is_smooth(self, key: str) -> bool:
        return key == self.heard and bool(self.choice.knee)

    def bank(self, key: str = "") -> FilterBank:
        """Build the bank with the dual that is heard, unless `key` names another."""
        key = key or self.heard
        if key == PERIODIC:
            raise NoDualError(
                "There is no filter bank to export: the periodic γ° fits this one excerpt only. "
                "Export the sound as WAV, or use a smaller hop."
            )
        if key not in self.duals:
            raise NoDualError(
                f"There is nothing to hear or export: this design lacks {self.name(key)}. "
                + " ".join(self.problems)
            )
        return FilterBank(self.g, self.duals[key], self.sampling.a, self.sampling.M, warn=False)

    def synthesise(self, key: str, c: Complexes, length: int) -> Floats:
        if key != PERIODIC or self.periodic is None:
            return self.bank(key).synthesise(c, length)
        a, M = self.sampling.a, self.sampling.M
        first_frame = frames_meeting(self.g, a, length).start
        return synthesise_periodic(c, first_frame, self.periodic, a, M, length)


def layer_of(key: str) -> str:
    """The finite duals share one layer of a plot, and the periodic γ° takes that of γ°."""
    return "chosen" if key in FINITE else "canonical" if key == PERIODIC else key


def heard_dual(settings: Settings) -> str:
    """The key of the dual that is chosen: γ° in place of γ_L, in a family that has none."""
    lacking = settings.hear == "compact" and FAMILIES[settings.family].why_no_compact
    return "canonical" if lacking else settings.hear


def dual_choice(settings: Settings, key: str) -> DualChoice:
    if key in FINITE:
        knee = float(settings.knee) if settings.smooth == "yes" else 0
        return DualChoice(key, latency=settings.latency if key == "latency" else 0, knee=knee)
    if key in ("compact", "cut"):
        has_compact = not FAMILIES[settings.family].why_no_compact
        return DualChoice(key, settings.L, settings.rule, has_compact)
    return DualChoice(key)


def finite_dual_settings(settings: Settings) -> dict[str, bool]:
    """Tell for each setting of a finite dual whether it acts on the dual that is chosen."""
    is_finite = settings.hear in FINITE
    return {
        "latency": settings.hear == "latency",
        "smooth": is_finite,
        "knee": is_finite and settings.smooth == "yes",
    }


def heard_choice(settings: Settings, sampling: Sampling) -> DualChoice:
    """Return the dual that is chosen, or γ° if that is a γ_L which fails where γ° exists."""
    choice = dual_choice(settings, heard_dual(settings))
    if choice.key != "compact" or isinstance(attempt(dual_of, sampling, choice), Samples):
        return choice
    return DualChoice("canonical") if isinstance(attempt(canonical, sampling), Samples) else choice


def dual_of(sampling: Sampling, choice: DualChoice) -> Samples:
    if choice.knee:
        return _smoothed(sampling, choice)
    match choice.key:
        case "compact":
            return _compact(sampling, choice.L, choice.rule)
        case "cut":
            return _cut(sampling, choice.L, choice.rule, choice.has_compact)
        case "shortest":
            return _shortest(sampling)
        case "latency":
            return _by_latency(sampling, choice.latency)
    return canonical(sampling)


def pairs_of(settings: Settings, sampling: Sampling) -> Pairs:
    """g with γ°, γ_L and the dual that is heard. Raises only if g cannot be sampled."""
    g, heard = sampled_window(sampling), heard_choice(settings, sampling)
    found = {"canonical": attempt(canonical, sampling)}
    if not FAMILIES[settings.family].why_no_compact:
        found["compact"] = attempt(dual_of, sampling, dual_choice(settings, "compact"))
    if isinstance(found["canonical"], Samples):
        found[heard.key] = attempt(dual_of, sampling, heard)
    duals = {key: dual for key, dual in found.items() if isinstance(dual, Samples)}
    refusals = {key: why for key, why in found.items() if isinstance(why, GaborError)}
    problems = _problems(settings, sampling, duals, refusals)
    return Pairs(sampling, g, duals, heard, tuple(map(problem, filter(None, problems))))


def with_periodic(pairs: Pairs, period: int) -> Pairs:
    """With γ° on ℂ^K to hear, if it exists and there is otherwise no γ°, or no dual at all."""
    is_needed = "canonical" not in pairs.duals and (pairs.heard == "canonical" or not pairs.duals)
    gamma = attempt(_periodic, pairs.sampling, period) if is_needed else None
    if gamma is None or isinstance(gamma, GaborError):
        return pairs
    told = problem(
        f"What plays is the periodic γ°, which takes the excerpt as one period of {len(gamma)} "
        "samples. It is exact, but cannot stream, and an edit can wrap round."
    )
    problems = (*pairs.problems, told)
    return replace(pairs, choice=DualChoice(PERIODIC), problems=problems, periodic=gamma)


def affordable_pairs(settings: Settings, sampling: Sampling, length: int) -> Pairs:
    """The pairs that one request may run over a sound of this length."""
    a, M, width = sampling.a, sampling.M, len(sampled_window(sampling).values)
    frames, most = (length + width) // a + 1, min(_MOST_COEFFICIENTS // M, _MOST_PRODUCTS // width)
    if frames > most:
        helps = {
            "a shorter excerpt": 2 * width // a < most,
            "a larger hop": 2 * (length + width) // min(M, width) < most,
        }
        ways = " or ".join(filter(helps.__getitem__, helps)) or "a shorter window"
        raise LimitError(
            f"{length} samples with a hop of {a}, M = {M} and a window of {width} samples are more "
            f"work than one request may take. Use {ways}."
        )
    pairs = pairs_of(settings, sampling)
    kept, problems = {}, list(pairs.problems)
    for key, dual in pairs.duals.items():
        if frames * len(dual.values) <= _MOST_PRODUCTS:
            kept[key] = dual
        else:
            problems.append(
                f"With {len(dual.values)} samples, {pairs.name(key)} is too long to run over this "
                "sound. Use a shorter excerpt."
            )
    return replace(pairs, duals=kept, problems=tuple(map(problem, problems)))


def _problems(
    settings: Settings,
    sampling: Sampling,
    duals: Mapping[str, Samples],
    refusals: Mapping[str, GaborError],
) -> list[str]:
    window, used, a, M = sampling.window, sampling.lattice, sampling.a, sampling.M
    is_typed = (settings.hop and settings.M) or sampling.given
    asked = used if is_typed else Lattice(settings.alpha, settings.beta)
    verdict, least = window.verdict(used), refusals.get("canonical")
    if a > M:
        # No M closes the gaps between shifts that do not meet.
        needs_M = _is_wide(sampling) and len(sampled_window(sampling).values) > a
        return [
            f"This is no frame: a hop of {a} with M = {M} gives fewer coefficients than samples. "
            f"Use {'an M above the hop' if needs_M else 'a hop below M'}."
        ]
    problems = [lattices.mismatch(window, asked, used, has_dual=bool(duals))]
    if verdict.is_frame is False:
        if (own := window.verdict(asked)).is_frame is False:
            problems, used, verdict = [], asked, own
        problems.append(f"There is no frame on ℝ at {used}, and so no γ_L. {verdict.reason}")
        if least is None:
            return [*problems, "The sampled window still gives one, and its γ° is shown."]
        if isinstance(least, LimitError):
            problems.append("The sampled window has no γ° that dies away within reach.")
        return [*problems, f"Use {_way_to_a_frame(sampling, used)}."]
    if isinstance(least, NoFrameError):
        lead = "This is no frame, or too nearly none to tell:"
        if duals or verdict.is_frame:
            lead = "This is a frame, but too nearly singular for γ°:"
        return [
            *problems,
            f"{lead} with a hop of {a} and M = {M}, its lower bound is lost in rounding. "
            f"Use {_easier(sampling)}.",
        ]
    problems += dict.fromkeys(map(str, refusals.values()))
    if "canonical" in duals:
        gain = measures.noise_gain(sampled_window(sampling), duals["canonical"], a, M)
        if gain > _NEARLY_SINGULAR:
            problems.append(
                f"This frame is nearly singular: even γ° raises noise by {readable(gain)} dB."
            )
    return problems


def _way_to_a_frame(sampling: Sampling, lattice: Lattice) -> str:
    """Name the size whose change leads out of the theorem that denies a frame."""
    ways = {
        "a smaller hop": Lattice(lattice.alpha / _FAR, lattice.beta),
        "a larger M": Lattice(lattice.alpha, lattice.beta / _FAR),
    }
    helpful = [way for way in ways if sampling.window.verdict(ways[way]).is_frame is not False]
    return helpful[-1 if _is_wide(sampling) else 0] if helpful else " with ".join(ways)


def _is_wide(sampling: Sampling) -> bool:
    """Whether g is wide for its lattice. It then leaves gaps in frequency, which no hop closes."""
    energy = sampled_window(sampling).values ** 2
    variance = np.cov(np.arange(len(energy)), aweights=energy, bias=True)
    return bool(4 * math.pi * variance > sampling.a * sampling.M)


def _easier(sampling: Sampling) -> str:
    """Describe a design whose duals are well conditioned, and so short and quick to find."""
    return "a window nearer to M in length" + " with a smaller hop" * (2 * sampling.a > sampling.M)


@stage("the window")
def sampled_window(sampling: Sampling) -> Samples:
    if sampling.given:
        return Samples(np.array(sampling.window.weights[1:]), -(sampling.given // 2))
    first, last = sampling.window.sample_range(sampling.step)
    if last - first > PAGE_MAX_K:
        raise LimitError(
            f"At a hop of {sampling.a} the window is {last - first} samples long, past the limit "
            f"of {PAGE_MAX_K}. Use a shorter window."
        )
    g = numerics.sample(sampling.window, sampling.step)
    if not g.values.any():
        raise NoFrameError(
            f"At a hop of {sampling.a} every sample misses the window, so there is no frame. "
            "Use a longer window."
        )
    return cut_tails(g)


@stage("the canonical dual")
def canonical(sampling: Sampling) -> Samples:
    g = sampled_window(sampling)
    try:
        return cut_canonical_dual(g, sampling.a, sampling.M, work=budget.SYSTEM_WORK)
    except LimitError:
        raise LimitError(
            f"With a hop of {sampling.a} and M = {sampling.M}, γ° does not die away within the "
            f"limits on size and work. Use {_easier(sampling)}."
        ) from None


@stage("γ_L")
def _compact(sampling: Sampling, L: int, rule: str) -> Samples:
    a, M = sampling.a, sampling.M
    dual = numerics.compact_dual(sampling.window, sampling.lattice, L, rule)
    if a * dual.work_per_comb > budget.SYSTEM_WORK or a * dual.rows > budget.MOST_COEFFICIENTS // 2:
        raise LimitError(
            f"γ_L for L = {L} with a hop of {a} and M = {M} is more work than one request may "
            "take. Use a smaller L, or a hop further below M."
        )
    gamma = _sampled_dual(dual, sampling)
    defect = measures.defect(sampled_window(sampling), gamma, a, M)
    if not defect <= MAX_DEFECT:
        raise dual.refusal(defect)
    return gamma


def _sampled_dual(dual: CompactDual, sampling: Sampling) -> Samples:
    """At the places of g's samples. Given samples lack the factor √step, so γ takes it twice."""
    step = sampling.step / 2 if sampling.offset else sampling.step
    values, first = numerics.sample(dual, step)
    if sampling.offset:
        values, first = values[1 - first % 2 :: 2], first // 2
    scale = float(sampling.step) / math.sqrt(step) if sampling.given else 1
    return Samples(scale * values, first)


@stage()
def _cut(sampling: Sampling, L: int, rule: str, has_compact: bool) -> Samples:
    whole = canonical(sampling)
    support = _compact(sampling, L, rule) if has_compact else cut_to(whole, sampling.M, L)
    cut = whole.between(support.first, support.last)
    if not cut.values.any():
        raise NoDualError(f"Nothing of γ° is left when L = {L} cuts it. Use a larger L.")
    return cut_tails(cut)


@stage("the shortest dual")
def _shortest(sampling: Sampling) -> Samples:
    g = sampled_window(sampling)
    try:
        return shortest_dual(g, sampling.a, sampling.M, work=budget.SYSTEM_WORK)
    except (NoDualError, LimitError):
        raise NoDualError(
            "No finite dual within 0.1 dB of γ° was found in the work that one request may take. "
            f"Choose another dual, or {_easier(sampling)}."
        ) from None


@stage("the dual for this latency")
def _by_latency(sampling: Sampling, latency: int) -> Samples:
    g = sampled_window(sampling)
    try:
        return latency_dual(g, sampling.a, sampling.M, latency, work=budget.SYSTEM_WORK)
    except LimitError:
        raise LimitError(
            "The dual by latency is more work than one request may take. "
            f"Choose another dual, or {_easier(sampling)}."
        ) from None


@stage("the smooth dual")
def _smoothed(sampling: Sampling, choice: DualChoice) -> Samples:
    """On the interval of the same dual without smoothing."""
    g, plain = sampled_window(sampling), dual_of(sampling, choice._replace(knee=0))
    interval, sizes = (plain.first, plain.last), (sampling.a, sampling.M)
    try:
        return smooth_dual(g, *sizes, *interval, knee=choice.knee, work=budget.SYSTEM_WORK)
    except (NoDualError, LimitError):
        raise NoDualError(
            "No smooth dual that is exact to rounding was found in the work that one request may "
            f"take. Switch Smooth off, or use {_easier(sampling)}."
        ) from None


@stage("the periodic dual")
def _periodic(sampling: Sampling, period: int) -> Floats:
    return periodic_dual(sampled_window(sampling), sampling.a, sampling.M, period)


__getattr__ = renamed(__name__, NAMES="LABELS")
