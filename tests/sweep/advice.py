"""Follows each piece of advice on a screen, and checks that the complaint is then gone.

Every value that a sentence names must help. Of the directions that it offers, such as "a smaller
K or a narrower window", one must help within a few tries.
"""

import re
from dataclasses import replace
from fractions import Fraction

import numpy as np

from explorer.state.settings import labels
from numerics import GaborError
from tests.sweep.audit import NUMBER, sentences

_ADVICE = r"\b((?:Use|Try|Choose|Switch) .*?)\.(?= |$)"
_KEYS = {"α": "alpha", "β": "beta", "L": "L", "K": "K", "steps": "steps", "hop": "hop", "a": "hop"}
_KEYS |= {"M": "M", "tolerance": "tolerance", "αβ": "beta"}
_NAME = f"({'|'.join(sorted(_KEYS, key=len, reverse=True))})"
_NAMED_VALUES = (
    rf"α (?:=|near) (?P<alpha>{NUMBER})(?:,| and) β (?:=|near) (?P<beta>{NUMBER})",
    *(
        rf"\b{name}(?: =|,? such as) (?P<{_KEYS[name]}>{NUMBER})"
        for name in ("β", "L", "K", "tolerance")
    ),
    rf"(?P<steps>{NUMBER}) steps or fewer",
)
#: The factors that "smaller" and "larger" are tried with.
_FACTORS = (Fraction(3, 2), 4, 16, 256)


def check(case, texts_at):
    """`texts_at` gives the words on the screen at other settings, and whether they are refused."""
    audit = case.audit
    for advice in dict.fromkeys(advice for (advice,) in audit.read(_ADVICE)):

        def helps(change, advice=advice):
            try:
                moved = _with(case.settings, change)
            except GaborError:
                return False
            texts, is_refused = texts_at(moved)
            told = (_masked(sentence) for text in texts for sentence in sentences(text))
            return not is_refused and _masked(f"{advice}.") not in told

        values, rest = _values(advice)
        tries = [change for way in _directions(case, rest) for change in way]
        if "with αβ between 0.01 and 2" in advice:
            beta = min(max(case.asked.density, Fraction(1, 100)), 2) / case.settings.alpha
            values = [change | {"beta": beta} for change in values]
        if "if that fails too" in advice:
            values, tries = [], [*values, *tries]
        audit.holds("advice can be followed", bool(values or tries), advice)
        for change in values:
            audit.holds("an advised value helps", helps(change), advice, change)
        if tries:
            audit.holds("an advised direction helps", any(map(helps, tries)), advice)


def _masked(sentence):
    return re.sub(NUMBER, "#", sentence)


def _with(settings, change):
    whole = {"L", "K", "steps", "hop", "M"}
    return replace(settings, **{k: round(v) if k in whole else v for k, v in change.items()})


def _values(advice):
    """The changes that the sentence names by value, and the rest of the sentence."""
    found = []
    for pattern in _NAMED_VALUES:
        for match in re.finditer(pattern, advice):
            found.append({name: Fraction(text) for name, text in match.groupdict().items()})
        advice = re.sub(pattern, "", advice)
    return found, advice


def _directions(case, advice):
    """For each direction that the sentence offers, the changes to try."""
    settings = case.settings
    bank = getattr(case.scene, "sampling", None)
    now = {"hop": bank.a, "M": bank.M} if bank else {}

    def scaled(key, factors):
        value = now.get(key, getattr(settings, key))
        if key in ("hop", "M"):
            return [now | {key: value * factor} for factor in factors if now]
        return [{key: (value + (key == "L")) * factor} for factor in factors]

    for way, *names in re.findall(rf"(smaller|larger) {_NAME}(?: or {_NAME})?\b", advice):
        factors = _FACTORS if way == "larger" else [1 / Fraction(factor) for factor in _FACTORS]
        yield from (scaled(_KEYS[name], factors) for name in names if name)
    if "a denser lattice" in advice:
        yield [{"alpha": settings.alpha / n, "beta": settings.beta / n} for n in (2, 4, 8)]
    if "a window about as wide as √(α/β)" in advice:
        # Stretching the lattice to the window is the same as shrinking the window to the lattice.
        factor = width_of(case.window) / float(settings.alpha / settings.beta) ** 0.5
        factor = Fraction(f"{factor:.1g}")
        yield [{"alpha": settings.alpha * factor, "beta": settings.beta / factor}]
    if "a simpler αβ such as 2/3" in advice:
        yield [{"beta": Fraction(2, 3) / settings.alpha}]
    if "a β that is not a whole number" in advice:
        yield [{"beta": settings.beta - Fraction(1, 2)}]
    if "the paper's section" in advice:
        yield [{"section": "paper"}]
    if "a hop below M" in advice and now:
        yield [now | {"hop": now["M"] // 2}]
    if "another dual" in advice:
        yield [{"hear": key} for key in labels("hear") if key != settings.hear]
    if "Smooth off" in advice:
        yield [{"smooth": "no"}]


def width_of(window):
    """That of the Gaussian with the same spread in time."""
    x = np.linspace(*window.extent, 4001)
    energy = window(x) ** 2
    mean = np.average(x, weights=energy)
    return float(np.sqrt(4 * np.pi * np.average((x - mean) ** 2, weights=energy)))
