"""One seed is one position of all sliders, on one tab, with every check of what it shows.

A tab's checker is the module here that has its key as its name. It defines `check(case)`. It may
define UNCHECKED, as in unchecked.py; `varied(settings, rng)`, which sets further settings; and
`refused(settings, message, audit)`, which reads a refusal.
"""

import time
import traceback
import warnings
from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from importlib import import_module
from unittest.mock import patch

import numpy as np

from explorer.results.frameset import scene as frame_map
from explorer.results.readouts import readouts_for
from explorer.results.scene import Scene
from explorer.results.tune import scene as tune_scene
from explorer.state.families import FAMILIES
from explorer.state.link import to_link
from explorer.state.own_window import FILE, OwnWindow
from explorer.state.settings import Settings, labels
from explorer.state.tabs import TAB_NAMES
from numerics import GaborError, Lattice
from tests.explorer.scenes import assert_drawable, snapshot
from tests.sweep import advice, shared
from tests.sweep.audit import Audit
from tests.sweep.unchecked import UNCHECKED

#: The order in which tabs take seeds. It never changes, so that a seed keeps its case.
_TURNS = ("duals", "atoms", "why", "frameset", "inside", "iterations", "sound")
#: The paper's two families have the most settings, so they come up more often.
_FAMILIES = [*FAMILIES, "tp", "eb"]
#: Seeds in a row that hold every pair of a tab and a family.
ROUND = len(_TURNS) * len(_FAMILIES)


@dataclass
class Tally:
    settings: Counter = field(default_factory=Counter)
    checked: Counter = field(default_factory=Counter)
    #: Claims that the independent computation could not decide.
    skipped: Counter = field(default_factory=Counter)
    #: The processor time of the page's own work, by seed.
    seconds: Counter = field(default_factory=Counter)
    refusals: int = 0
    faults: list = field(default_factory=list)


def settings_for(seed, tab):
    """Families take turns."""
    rng = np.random.default_rng(seed)

    def slider(low, high, step):
        low, high, step = (Fraction(str(value)) for value in (low, high, step))
        return low + step * int(rng.integers((high - low) // step + 1))

    def choice(name):
        return str(rng.choice(list(labels(name))))

    key = _FAMILIES[seed // len(_TURNS) % len(_FAMILIES)]
    family = FAMILIES[key]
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
        }.get(tab, {}),
    )
    if key == FILE:
        settings = settings.with_own(OwnWindow.from_samples("window.txt", _samples(rng, tab)))
    varied = getattr(checker_of(tab), "varied", None)
    return varied(settings, rng) if varied else settings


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


def checker_of(tab):
    """The module of this package that has the tab's key as its name."""
    return import_module(f"{__package__}.{tab}")


def cases_of(seeds, tabs=tuple(TAB_NAMES)):
    """Each seed with the tabs whose turn it is. A tab that is not in _TURNS shares the first's."""
    turns = {tab: _TURNS.index(tab) if tab in _TURNS else 0 for tab in tabs}
    return [(seed, tab) for seed in seeds for tab in tabs if seed % len(_TURNS) == turns[tab]]


def sweep(seeds, tabs=tuple(TAB_NAMES)):
    tally = Tally()
    for seed, tab in cases_of(seeds, tabs):
        audit_screen(settings_for(seed, tab), seed, tally)
    return tally


def audit_screen(settings, seed=1, tally=None):
    """Check all that the page shows at these settings, and count it in the tally."""
    tally = tally or Tally()
    tally.settings.update([f"tab {settings.tab}", f"family {settings.family}"])
    try:
        faults = _faults(settings, seed, tally)
    except Exception:
        faults = [traceback.format_exc(-3)]
    tally.faults += [f"seed {seed}, ?{to_link(settings)}\n    {fault}" for fault in faults]
    return tally


def _faults(settings, seed, tally):
    start, checker = time.process_time(), checker_of(settings.tab)
    scene, values, texts = _screen(settings, seed)
    tally.seconds[seed] = time.process_time() - start
    audit = Audit(texts)
    case = shared.Case(settings, scene, values, audit, np.random.default_rng(seed))
    is_too_large = False
    if scene is None:
        tally.refusals += 1
        shared.refusal(case)
        if hasattr(checker, "refused"):
            checker.refused(settings, texts[0], audit)
    else:
        assert_drawable(scene)
        shared.window_values(case)
        if "lattice" in values and not scene.subject:
            shared.readouts(case)
            is_too_large = case.model is None
        checker.check(case)
        shared.verdicts(case)
        shared.warnings_on_line(case)
        shared.empty_plots(case)

    def texts_at(other):
        scene, _, texts = _screen(other, seed)
        return texts, scene is None

    advice.check(case, texts_at)
    lists = (*UNCHECKED.values(), *getattr(checker, "UNCHECKED", {}).values())
    for sentence in dict.fromkeys(audit.unread([pattern for each in lists for pattern in each])):
        # Without the dense matrices, the checks that need them have read nothing.
        audit.holds("a check reads it", None if is_too_large else False, sentence)
    tally.checked += audit.checked
    tally.skipped += audit.skipped
    return audit.faults


def _screen(settings, seed):
    """The scene, the sidebar's readouts and all computed words; for a refusal, only its words."""
    with warnings.catch_warnings(action="error"):
        try:
            scene = scene_of(settings, seed)
        except GaborError as refusal:
            return None, {}, [str(refusal)]
        shown = readouts_for(settings.design, scene)
    words = [
        text for drawing in scene.drawings.values() for text in (drawing.finding, drawing.caption)
    ]
    texts = [*scene.problems, *scene.notes, *words, *(shown.notes if shown else ())]
    return scene, dict(shown.values) if shown else {}, texts


def scene_of(settings, seed) -> Scene:
    """A whole map takes seconds, so most seeds stop at its first picture."""
    shot = snapshot(settings)
    coarse_tuning = patch.multiple(tune_scene, LINE_VALUES=7, SIDE_VALUES=5)
    with patch.object(frame_map, "PASSES", (18,)), coarse_tuning:
        if settings.tab != "frameset" or seed % 11 == 0:
            return shot.final_scene()
        first = next(shot.scenes(shot.request))
    system = settings.window(), Lattice(settings.alpha, settings.beta)
    worded = replace(first.drawings["map"], finding=frame_map.describe(*system, False))
    drawings = {"map": worded, "boxes": frame_map.boxes_drawing(*system)}
    return replace(first, drawings=drawings, readouts=frame_map.sidebar_readouts(settings.design))
