"""Follows the Sound tab's advice with that tab's controls. Each way that it offers must help.

A way helps if the advice is gone after it, and no other refusal has come in its place.
"""

import re
from fractions import Fraction

import numpy as np

from explorer.results.sound.duals import affordable_pairs
from explorer.results.sound.lab import SoundLab
from explorer.state.settings import DUALS
from explorer.state.sound import changed, with_hop
from numerics import GaborError
from tests.sweep.advice import width_of
from tests.sweep.audit import NUMBER, sentences

# Advice on β is the same on every tab, and advice.py follows it.
_ADVICE = r"\b((?:Use|Choose|Switch) (?!β).*?)\.(?= |$)"
_DESIGN = (
    r"(?:A hop of # and )?(?i:a window that ends|another window), Hann of length #, "
    r"would do it, with a noise gain of # dB\."
)
_FACTORS = (Fraction(3, 2), 4, 16, 256)


def check(settings, audit):
    for (advice,) in dict.fromkeys(audit.read(_ADVICE)):
        listed = re.sub(r"(?i)\b(Use|Choose|Switch) ", "", advice)
        for way in re.split(r",? or (?!more)", listed):
            helps = any(_helps(settings, values, advice) for values in _tries(settings, way))
            audit.holds("an advised way helps", helps, way, advice)
    for hop, length, gain in audit.read(_DESIGN):
        sampling = SoundLab().sampling(settings)
        sizes = with_hop(settings, int(hop), sampling.a, sampling.M) if hop else {}
        moved = changed(
            changed(settings, sizes), {"family": "hann", "weights": (Fraction(length),)}
        )
        bank = _pairs(moved).bank()
        impulses = np.eye(bank.a, 4 * bank.M, bank.M)
        back = [bank.synthesise(bank.analyse(impulse), 4 * bank.M) for impulse in impulses]
        is_kept = bank.latency <= settings.latency and np.allclose(back, impulses, 0, 1e-10)
        audit.holds("an advised design keeps to the latency", is_kept, bank.latency)
        norms = np.linalg.norm(bank.g.values) * np.linalg.norm(bank.gamma.values) * bank.M / bank.a
        audit.figure("noise gain", gain, 20 * np.log10(norms), 9, 0.051)


def _pairs(settings):
    lab = SoundLab()
    length = len(lab.samples(settings, "original"))
    return affordable_pairs(settings, lab.sampling(settings), length)


def _helps(settings, values, advice):
    try:
        pairs = _pairs(changed(settings, values))
    except GaborError:
        return False
    told = (re.sub(NUMBER, "#", part) for text in pairs.problems for part in sentences(text))
    # A latency that is too short has its own advice, which may only now come up.
    has_dual = pairs.heard in pairs.duals or (
        "latency" not in values and "canonical" in pairs.duals
    )
    return has_dual and re.sub(NUMBER, "#", f"{advice}.") not in told


def _tries(settings, way):
    """The entries that a user might make for this way, from the smallest change on."""
    if way == "an earlier start, such as 0":
        return [{"start": Fraction(0)}]
    sampling = SoundLab().sampling(settings)
    a, M, step = sampling.a, sampling.M, sampling.step

    def hops(*sizes):
        return [with_hop(settings, min(max(round(size), 1), 2**16), a, M) for size in sizes]

    def fitted(hop):
        """The window's width becomes M/2, M or 3M. A file's cannot, so M moves instead."""
        width = Fraction(f"{width_of(sampling.window):.2g}")
        if sampling.given:
            sizes = (round(times * width / step) for times in (2, 1))
            return [{"hop": max(hop * size // M, 1), "M": size} for size in sizes]
        alpha = width * hop / M
        return [{"hop": hop, "M": M, "alpha": each} for each in (2 * alpha, alpha, alpha / 3)]

    if named := re.fullmatch(r"a latency of (\d+) or more", way):
        return [{"latency": int(named[1]), "smooth": "no"}]
    narrowed = {"weights": tuple(weight / 100 for weight in settings.weights)}
    smaller = [min(a, M) / factor for factor in _FACTORS]
    ways = {
        ("a smaller hop", "a hop below M", "a hop further below M"): lambda: hops(*smaller),
        ("a larger hop",): lambda: hops(*(a * factor for factor in _FACTORS)),
        ("a larger M", "an M above the hop"): lambda: [
            {"hop": a, "M": round(max(a, M) * factor)} for factor in _FACTORS
        ],
        ("a shorter window",): lambda: [*fitted(a), narrowed],
        ("a longer window", "a window nearer to M in length"): lambda: fitted(a),
        ("a window nearer to M in length with a smaller hop",): lambda: [
            *fitted(M // 2),
            *fitted(M // 5),
        ],
        ("a smaller hop with a larger M",): lambda: [
            with_hop(settings, max(a // times, 1), a, M * times) for times in (2, 4, 16)
        ],
        ("a β that is not a whole number",): lambda: [{"beta": settings.beta - Fraction(1, 10)}],
        ("β ≤ 1",): lambda: [{"beta": Fraction(1)}],
        ("a smaller L",): lambda: [{"L": settings.L // 4}, {"L": 0}],
        ("a larger L",): lambda: [{"L": 2 * settings.L + 10}],
        ("a shorter excerpt",): lambda: [{"duration": Fraction(1, n)} for n in (10, 1000)],
        ("another dual",): lambda: [{"hear": key} for key in DUALS if key != settings.hear],
        ("Smooth off",): lambda: [{"smooth": "no"}],
    }
    return next((tries() for names, tries in ways.items() if way in names), [])
