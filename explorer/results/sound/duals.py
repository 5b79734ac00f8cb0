"""The sampled window and its duals on ℓ²(ℤ): the pairs that are heard, drawn and exported."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numerics
from explorer.results import budget, lattices
from explorer.results.cache import attempt, stage
from explorer.results.scene import readable
from explorer.results.sound.grid import Sampling
from explorer.results.system import DUAL_NAMES, cut_to
from explorer.state.families import FAMILIES
from explorer.state.settings import PAGE_MAX_K, Settings
from numerics import GaborError, Lattice, LimitError, NoDualError, NoFrameError, Samples
from numerics.bank import FilterBank, measures
from numerics.bank.design.canonical import cut_canonical_dual, cut_tails
from numerics.bank.design.latency import latency_dual
from numerics.bank.design.shortest import shortest_dual
from numerics.limits import MAX_DEFECT

#: By the values of the setting `hear`, as they read in a sentence.
NAMES = DUAL_NAMES | {"shortest": "the shortest dual", "latency": "the dual by latency"}
#: The noise gain, in dB, past which even the best dual calls for a warning.
_NEARLY_SINGULAR = 60
# Only half of each frame's coefficients are stored, which leaves room for the window's tails.
_MOST_COEFFICIENTS = budget.MOST_COEFFICIENTS * 5 // 4
#: For one window: its length times the number of frames.
_MOST_PRODUCTS = budget.SYSTEM_WORK // 2


@dataclass(frozen=True)
class Pairs:
    """g with each dual that exists. `problems` says why any other does not."""

    sampling: Sampling
    g: Samples
    duals: Mapping[str, Samples]
    #: The key of the dual that is played and exported, which need not exist.
    heard: str
    problems: tuple[str, ...]

    def bank(self, key: str = "") -> FilterBank:
        """With the dual that is heard, unless `key` names another."""
        key = key or self.heard
        if key not in self.duals:
            raise NoDualError(
                f"There is nothing to hear or export: this design lacks {NAMES[key]}. "
                + " ".join(self.problems)
            )
        return FilterBank(self.g, self.duals[key], self.sampling.a, self.sampling.M)


def layer_of(key: str) -> str:
    """The duals that are computed only when they are heard share one layer of a plot."""
    return key if key in DUAL_NAMES else "chosen"


def heard_dual(settings: Settings) -> str:
    """γ° stands in for the γ_L of a family that has none."""
    lacking = settings.hear == "compact" and FAMILIES[settings.family].why_no_compact
    return "canonical" if lacking else settings.hear


def pairs_of(settings: Settings, sampling: Sampling) -> Pairs:
    """Raises GaborError only where not even the window can be sampled."""
    g, heard = sampled_window(sampling), heard_dual(settings)
    found = {"canonical": attempt(canonical, sampling)}
    if not FAMILIES[settings.family].why_no_compact:
        found["compact"] = attempt(_compact, sampling, settings.L, settings.rule)
    if isinstance(found["canonical"], Samples):
        if not isinstance(found.get("compact"), GaborError):
            found["cut"] = attempt(_cut, sampling, settings.L, settings.rule, "compact" in found)
        if heard == "shortest":
            found[heard] = attempt(_shortest, sampling)
        if heard == "latency":
            found[heard] = attempt(_by_latency, sampling, settings.latency)
    duals = {key: dual for key, dual in found.items() if isinstance(dual, Samples)}
    refusals = {key: why for key, why in found.items() if isinstance(why, GaborError)}
    problems = _problems(settings, sampling, duals, refusals)
    return Pairs(sampling, g, duals, heard, tuple(filter(None, problems)))


def affordable_pairs(settings: Settings, sampling: Sampling, length: int) -> Pairs:
    """Those that one request may run over a sound of this length."""
    a, M, width = sampling.a, sampling.M, len(sampled_window(sampling).values)
    frames = (length + width) // a + 1
    if frames * M > _MOST_COEFFICIENTS or frames * width > _MOST_PRODUCTS:
        raise LimitError(
            f"{length} samples with a hop of {a}, M = {M} and a window of {width} samples are more "
            "work than one request may take. Use a shorter excerpt, a larger α, or a hop nearer "
            "to M."
        )
    pairs = pairs_of(settings, sampling)
    kept, problems = {}, list(pairs.problems)
    for key, dual in pairs.duals.items():
        if frames * len(dual.values) <= _MOST_PRODUCTS:
            kept[key] = dual
        else:
            problems.append(
                f"With {len(dual.values)} samples, {NAMES[key]} is too long to run over this "
                "sound. Use a shorter excerpt."
            )
    return replace(pairs, duals=kept, problems=tuple(problems))


def _problems(
    settings: Settings,
    sampling: Sampling,
    duals: Mapping[str, Samples],
    refusals: Mapping[str, GaborError],
) -> list[str]:
    window, used, a, M = sampling.window, sampling.lattice, sampling.a, sampling.M
    asked = used if settings.hop and settings.M else Lattice(settings.alpha, settings.beta)
    verdict, least = window.verdict(used), refusals.get("canonical")
    if a > M:
        return [
            f"This is no frame: a hop of {a} with M = {M} gives fewer coefficients than samples. "
            "Use a hop below M."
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
        return [*problems, "Use a smaller α or hop, or another M."]
    if isinstance(least, NoFrameError):
        lead = "This is no frame, or too nearly none to tell:"
        if duals or verdict.is_frame:
            lead = "This is a frame, but too nearly singular for γ°:"
        return [
            *problems,
            f"{lead} with a hop of {a} and M = {M}, its lower bound is lost in rounding. "
            "Use a smaller hop, or a window nearer to M in length.",
        ]
    problems += dict.fromkeys(map(str, refusals.values()))
    if "canonical" in duals:
        gain = measures.noise_gain(sampled_window(sampling), duals["canonical"], a, M)
        if gain > _NEARLY_SINGULAR:
            problems.append(
                f"This frame is nearly singular: even γ° raises noise by {readable(gain)} dB."
            )
    return problems


@stage("the window")
def sampled_window(sampling: Sampling) -> Samples:
    first, last = sampling.window.sample_range(sampling.step)
    if last - first > PAGE_MAX_K:
        raise LimitError(
            f"At a hop of {sampling.a} the window is {last - first} samples long, past the limit "
            f"of {PAGE_MAX_K}. Use a smaller hop, a larger α or a narrower window."
        )
    g = numerics.sample(sampling.window, sampling.step)
    if not g.values.any():
        raise NoFrameError(
            f"At a hop of {sampling.a} every sample misses the window, so there is no frame. "
            "Use a larger hop or a smaller α."
        )
    return cut_tails(g)


@stage("the canonical dual")
def canonical(sampling: Sampling) -> Samples:
    g = sampled_window(sampling)
    return cut_canonical_dual(g, sampling.a, sampling.M, work=budget.SYSTEM_WORK)


@stage("γ_L")
def _compact(sampling: Sampling, L: int, rule: str) -> Samples:
    a, M = sampling.a, sampling.M
    dual = numerics.compact_dual(sampling.window, sampling.lattice, L, rule)
    if a * dual.work_per_comb > budget.SYSTEM_WORK or a * dual.rows > budget.MOST_COEFFICIENTS // 2:
        raise LimitError(
            f"γ_L for L = {L} with a hop of {a} and M = {M} is more work than one request may "
            "take. Use a smaller L, or a hop further below M."
        )
    gamma = numerics.sample(dual, sampling.step)
    defect = measures.defect(sampled_window(sampling), gamma, a, M)
    if not defect <= MAX_DEFECT:
        raise dual.refusal(defect)
    return gamma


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
            "Choose another dual, a smaller hop, or a window nearer to M in length."
        ) from None


@stage("the dual for this latency")
def _by_latency(sampling: Sampling, latency: int) -> Samples:
    g = sampled_window(sampling)
    try:
        return latency_dual(g, sampling.a, sampling.M, latency, work=budget.SYSTEM_WORK)
    except LimitError:
        raise LimitError(
            "The dual by latency is more work than one request may take. "
            "Choose another dual, or a window nearer to M in length."
        ) from None
