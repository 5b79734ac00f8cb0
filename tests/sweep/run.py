"""One seed is one position of all sliders, on one tab, with every check of what it shows."""

import time
import traceback
import warnings
from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from unittest.mock import patch

import numpy as np

from explorer.results.frameset import scene as frame_map
from explorer.results.readouts import readouts_for
from explorer.results.scene import Scene
from explorer.state.families import FAMILIES
from explorer.state.own_window import FILE, OwnWindow
from explorer.state.settings import Settings, labels
from explorer.state.storage import to_link
from numerics import GaborError, Lattice
from tests.explorer.scenes import assert_drawable, snapshot
from tests.sweep import atoms, duals, frameset, inside, iterations, shared, sound, why
from tests.sweep.audit import Audit

CHECKS = {
    "duals": duals.check,
    "atoms": atoms.check,
    "why": why.check,
    "frameset": frameset.check,
    "inside": inside.check,
    "iterations": iterations.check,
    "sound": sound.check,
}
#: The paper's two families have the most settings, so they come up more often.
_FAMILIES = [*FAMILIES, "tp", "eb"]
#: Seeds in a row that hold every pair of a tab and a family.
ROUND = len(CHECKS) * len(_FAMILIES)


@dataclass
class Tally:
    settings: Counter = field(default_factory=Counter)
    checked: Counter = field(default_factory=Counter)
    #: Claims that the independent computation could not decide.
    skipped: Counter = field(default_factory=Counter)
    #: Sentences that no check reads.
    unread: Counter = field(default_factory=Counter)
    #: The processor time of the page's own work, by seed.
    seconds: Counter = field(default_factory=Counter)
    refusals: int = 0
    faults: list = field(default_factory=list)


def settings_for(seed):
    """Tabs and families take turns."""
    rng = np.random.default_rng(seed)

    def slider(low, high, step):
        low, high, step = (Fraction(str(value)) for value in (low, high, step))
        return low + step * int(rng.integers((high - low) // step + 1))

    def choice(name):
        return str(rng.choice(list(labels(name))))

    key = _FAMILIES[seed // len(CHECKS) % len(_FAMILIES)]
    family, tab = FAMILIES[key], list(labels("tab"))[seed % len(CHECKS)]
    weights = [slider(*parameter.span) for parameter in family.parameters]
    if family.has_heights:
        weights += _heights(rng)
    for _ in range(0 if weights else rng.choice([1, 2, 2, 3, 3, 4, 5, 6])):
        weight = slider(-family.reach, family.reach, family.slider_step)
        weights.append(weight or (family.added_weight if family.skips_zero else weight))
    if not (family.parameters or family.skips_zero) and rng.random() < 0.5:
        weights = [weight * int(rng.random() < 0.2) for weight in weights]
    # People stop at round values, and that is where the special cases lie.
    least, step = (0.25, 0.25) if rng.random() < 0.25 else (0.05, 0.01)
    while True:
        alpha, beta = slider(0.05, 3, 0.01), slider(least, 4, step)
        if alpha * beta <= 1 or rng.random() < 0.05:
            break
    if rng.random() < 0.04 and 100 % beta == 0 and 1 / beta <= 3:
        alpha = 1 / beta
    hop, M = (
        (int(rng.integers(8, 300)), int(rng.integers(200, 600))) if rng.random() < 0.2 else (0, 0)
    )
    if key in ("drawn", "hermite") and rng.random() < 0.4:
        # These windows have their holes and poles where αβ is a simple fraction.
        alpha = Fraction(n := int(rng.integers(1, 5)), n + 1) / beta
    settings = Settings(
        family=key,
        weights=tuple(weights),
        alpha=alpha,
        beta=beta,
        L=int(slider(0, 40, 1) if rng.random() < 0.6 else slider(0, 5, 1)),
        K=int(slider(60, 4200, 60)),
        section="ltfat" if rng.random() < 0.1 else "paper",
        tab=tab,
        **{
            "duals": {"signal": choice("signal"), "axis": choice("axis"), "tight": choice("tight")},
            "atoms": {
                "signal": choice("signal"),
                "rebuild": choice("rebuild"),
                "atoms": int(rng.integers(60)),
            },
            "why": {"rebuild": choice("rebuild")},
            "frameset": {"axes": choice("axes")},
            "inside": {"x": slider(0, 1, 0.01)},
            "iterations": {
                "source": choice("source") if rng.random() < 0.15 else "current",
                "steps": int(slider(1, 60, 1)),
                "step": int(slider(0, 8, 1)),
                "relax": slider(0.05, 1.5, 0.01),
                "method": choice("method"),
            },
            "sound": {
                "start": Fraction(1, 2),
                "duration": Fraction(1, 20),
                "edit": choice("edit"),
                "level": slider(-80, 20, 1),
                "hear": choice("hear"),
                "latency": int(rng.integers(3000)),
                "hop": hop,
                "M": M,
                "smooth": choice("smooth"),
            },
        }[tab],
    )
    if key == FILE:
        return settings.with_own(OwnWindow.from_samples("window.txt", _samples(rng, tab)))
    return settings


def _heights(rng):
    """Of one sign or both, with zeros, and now and then odd."""
    tenths = rng.integers(rng.choice([0, -4, -10]), 11, rng.integers(1, 8))
    tenths[rng.integers(len(tenths))] = 10
    if rng.random() < 0.15:
        tenths = np.r_[tenths, -tenths[::-1]]
    return [Fraction(int(value), 10) for value in tenths]


def _samples(rng, tab):
    """What engineers ship: a taper, a box, a low-pass prototype or a padded window."""
    # The Sound tab uses the samples as they are, and its dense checks take long on many.
    count = int(rng.choice([16, 101, 512, 1024 if tab == "sound" else 2**16]))
    taper = np.kaiser(count, rng.uniform(2, 10))
    low_pass = taper * np.sinc(np.linspace(-3, 3, count))
    padded = np.r_[np.zeros(count // 4), np.hanning(count // 2)]
    return (taper, np.ones(count), low_pass, padded)[rng.integers(4)]


def sweep(seeds, tabs=tuple(CHECKS)):
    tally = Tally()
    for seed in seeds:
        settings = settings_for(seed)
        if settings.tab not in tabs:
            continue
        tally.settings.update([f"tab {settings.tab}", f"family {settings.family}"])
        try:
            faults = _faults(settings, seed, tally)
        except Exception:
            faults = [traceback.format_exc(-3)]
        tally.faults += [f"seed {seed}, ?{to_link(settings)}\n    {fault}" for fault in faults]
    return tally


def _faults(settings, seed, tally):
    start = time.process_time()
    with warnings.catch_warnings(action="error"):
        scene = scene_of(settings, seed)
        shown = readouts_for(settings.design, scene)
    tally.seconds[seed] = time.process_time() - start
    if scene is None:
        tally.refusals += 1
        return []
    assert_drawable(scene)
    words = [
        text for drawing in scene.drawings.values() for text in (drawing.finding, drawing.caption)
    ]
    audit = Audit([*scene.problems, *scene.notes, *words, *(shown.notes if shown else ())])
    values = dict(shown.values) if shown else {}
    case = shared.Case(settings, scene, values, audit, np.random.default_rng(seed))
    shared.window_values(case)
    if "lattice" in values and not scene.subject:
        shared.readouts(case)
    CHECKS[settings.tab](case)
    shared.verdicts(case)
    shared.warnings_on_line(case)
    tally.checked += audit.checked
    tally.skipped += audit.skipped
    tally.unread.update(audit.unread())
    return audit.faults


def scene_of(settings, seed) -> Scene | None:
    """None for a refusal. A whole map takes seconds, so most seeds stop at its first picture."""
    shot = snapshot(settings)
    try:
        with patch.object(frame_map, "PASSES", (18,)):
            if settings.tab != "frameset" or seed % 11 == 0:
                return shot.final_scene()
            first = next(shot.scenes(shot.request))
    except GaborError:
        return None
    finding = frame_map.describe(settings.window(), Lattice(settings.alpha, settings.beta), False)
    return replace(first, drawings={"map": replace(first.drawings["map"], finding=finding)})
