"""A visitor's own window: traced, read from a file, or given by a program."""

import gc
import inspect
import io
import json
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import numerics as gabor
from explorer.export.arrays import to_npz
from explorer.export.script import to_script
from explorer.results.cache import cache
from explorer.results.readouts import describe
from explorer.session import Session
from explorer.state.drawn import drawn_window, traced
from explorer.state.entry import EntryError
from explorer.state.families import FAMILIES
from explorer.state.link import from_link, to_link
from explorer.state.own_window import OwnWindow
from explorer.state.storage import from_json, to_json
from explorer.tabs import TABS
from explorer.uploads.audio.recording import write_wav
from explorer.uploads.window import open_window
from tests.explorer.scenes import assert_drawable, scene, settings_of

SAMPLES = np.kaiser(63, 7) * np.linspace(0.9, 0.7, 63)
LINK = "alpha=1/2&L=1&K=240&steps=2&duration=0.05"


def with_file(link=LINK, samples=SAMPLES):
    return settings_of(link).with_own(OwnWindow.from_samples("mine.txt", samples))


def as_text(values):
    return "\n".join(map(str, values)).encode()


def as_npy(values):
    np.save(file := io.BytesIO(), values)
    return file.getvalue()


@pytest.mark.parametrize("family", [key for key in FAMILIES if key != "file"])
def test_a_tracing_follows_the_window_and_survives_a_link(family):
    window = settings_of(f"family={family}").window()
    settings = replace(settings_of("family=drawn"), weights=traced(window))
    assert from_link(to_link(settings)) == (settings, ())
    x = np.arange(-2000, 2001) / 100
    ours, its = settings.window()(x), window(x)
    likeness = np.correlate(ours, its, "same").max() / np.linalg.norm(ours) / np.linalg.norm(its)
    assert likeness > 0.99


def test_the_hat_is_traced_exactly_and_raw_integers_are_scaled():
    assert traced(gabor.ExponentialBSpline([0, 0]), 3) == (2, Fraction(1, 2), 1, Fraction(1, 2))
    assert drawn_window(traced(gabor.Polyline([2**30], 2), 1)) == gabor.Polyline([1], 2)


@pytest.mark.parametrize("weights", ["2", "2,0,0", "-1,1"])
def test_a_link_with_no_usable_drawing_says_so(weights):
    settings, (problem,) = from_link(f"family=drawn&weights={weights}")
    assert settings.weights == FAMILIES["drawn"].start
    assert "not 0" in problem or "Use length = 0.01 or more" in problem


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (as_text(SAMPLES), 0),
        (b"n,w\n" + "".join(f"{n},{w}\n" for n, w in enumerate(SAMPLES)).encode(), 0),
        (", ".join(map(str, SAMPLES)).encode(), 0),
        (as_npy(SAMPLES), 0),
        (write_wav(SAMPLES, 8000), 2**-14),
    ],
    ids=["lines", "table", "row", "npy", "wav"],
)
def test_a_file_gives_its_samples(content, error):
    own, note = open_window("w", content)
    assert_allclose(own.samples, SAMPLES, rtol=0, atol=error)
    assert "a window of 63 samples" in note


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_text([0] * 9), "All its samples are 0"),
        (as_npy(SAMPLES * 1j), "complex"),
        (as_text(SAMPLES + 1j), "complex"),
        (as_text(["1+2i", "3-1i", "2+0i"]), "complex"),
        (as_npy(np.hanning(65_537)), "65,537 samples, and a window may have 65,536"),
        (b"hann\nplease\n", "number"),
        (as_npy([1, np.nan, 1]), "not a finite number"),
        (as_npy([1e200, 2e200, 1e200]), "Scale"),
    ],
    ids=range(8),
)
def test_a_file_that_is_no_window_is_refused_with_the_cause(content, cause):
    with pytest.raises(EntryError, match=f"^“w.txt”.*({cause})"):
        open_window("w.txt", content)


@pytest.mark.parametrize("tab", TABS)
def test_a_file_is_drawn_on_every_tab_and_the_shared_cache_keeps_nothing_of_it(tab):
    settings = with_file(f"{LINK}&tab={tab}")
    assert_drawable(scene(settings))
    assert settings.own.results.size > 0
    # Any entry that was made from the window has it in its key, and would keep its owner alive.
    held = {id(part) for part in reachable_from(cache)}
    assert id(settings.own) not in held


def reachable_from(root):
    seen, waiting = {}, [root]
    while waiting:
        part = waiting.pop()
        if id(part) not in seen and not (isinstance(part, type) or inspect.isroutine(part)):
            seen[id(part)] = part
            waiting += gc.get_referents(part)
    return seen.values()


def test_a_settings_file_carries_both_windows_at_the_largest_size_and_a_link_neither():
    rng = np.random.default_rng(0)
    first, second = (with_file(samples=rng.normal(size=2**16) * 1e-5) for _ in range(2))
    settings = replace(second, pin=first.design)
    loaded, problems = from_json(to_json(settings).encode())
    assert problems == ()
    assert_array_equal(loaded.own.samples, second.own.samples)
    assert_array_equal(loaded.pin.own.samples, first.own.samples)
    linked = from_link(to_link(settings)).settings
    assert "is gone" in describe(linked.pin)
    with pytest.raises(EntryError, match="its file is gone"):
        scene(linked)


@pytest.mark.parametrize(
    "window", [3, {"samples": "123"}, {"samples": ["x"]}, {"samples": [0]}, {"samples": []}]
)
def test_a_damaged_window_in_a_settings_file_loses_nothing_else(window):
    content = json.loads(to_json(with_file())) | {"window": window}
    settings, (problem,) = from_json(json.dumps(content).encode())
    assert (settings.own, settings.K) == (None, 240)
    assert "window" in problem


def test_exports_hold_the_file():
    settings, made = with_file(), {}
    arrays = np.load(io.BytesIO(to_npz(settings)))
    exec(to_script(settings), made)
    assert_array_equal(arrays["window_samples"], SAMPLES)
    assert made["window"] == gabor.Polyline(SAMPLES, 2)
    assert_allclose(made["gamma_L"], arrays["gamma_L"], atol=1e-14)


def test_a_file_stays_through_a_preset_and_undo_brings_back_the_last_one():
    session = Session(from_link(LINK), errands=None)
    first, second = (OwnWindow.from_samples(name, SAMPLES) for name in "ab")
    session.use_window(first, "")
    scene(session.settings)
    session.change(pin=session.settings.design)
    session.use_window(second, "")
    assert first.results is None
    assert (session.settings.own, session.settings.pin.own) == (second, first)
    session.come_back(from_link(to_link(session.settings)).settings)
    assert (session.settings.own, session.settings.pin.own) == (second, first)
    session.undo()
    assert session.settings.own is first
    session.start_afresh(settings_of("family=hann"))
    assert session.settings.design.own is None
    session.change(family="file")
    assert "“a”, 63 samples" in describe(session.settings)


@dataclass
class Parabola(gabor.Window):
    """Not frozen, so not hashable."""

    height: float
    support = (-1, 1)

    def __call__(self, x):
        return self.height * np.maximum(1 - np.square(x), 0)


def test_a_programs_window_may_be_unhashable_and_may_change_between_calls():
    window = Parabola(1)
    for window.height in (1, 3):
        settings = settings_of(LINK).with_window(window)
        curve = scene(settings).drawings["window"].layers["g"]
        assert_allclose(curve["y"], window(curve["x"]))
    assert describe(settings).startswith("Parabola window")
    assert vars(window) == {"height": 3}


@pytest.mark.parametrize(
    ("window", "link"),
    [
        (gabor.Gaussian(1.5), "family=gaussian&weights=1.5"),
        (gabor.ExponentialBSpline([-1, 1 / 3, 0]), "family=eb&weights=-1,1/3,0"),
        (gabor.Classic("blackman", 3), "family=blackman&weights=3"),
        (gabor.Hermite(2, 1), "family=hermite&weights=2,1"),
    ],
)
def test_a_window_of_a_family_is_shown_as_that_family(window, link):
    assert settings_of("").with_window(window) == settings_of(link)


@pytest.mark.parametrize("text", ["w = 0.1; 0.5; 0.2", "w=0,1; 0,5; 0,2\n"])
def test_a_named_row_with_semicolons_keeps_its_first_sample(text):
    assert list(open_window("w.txt", text.encode())[0].samples) == [0.1, 0.5, 0.2]
