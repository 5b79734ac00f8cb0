"""What a visitor's uploads, presets, refused entries and undo keep."""

import gc
import io
import tracemalloc
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import soundfile

from explorer import session as session_module
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import is_upload_gone
from explorer.session import Session
from explorer.state.lessons import presets, tour
from explorer.state.link import from_link, to_link
from explorer.state.own_window import OwnWindow
from numerics import GaborError

ROWS = np.arange(4000)
LEFT, RIGHT = np.sin(ROWS / 3).round(4) / 2, np.cos(ROWS / 7).round(4) / 2


class AtOnce:
    """Runs a session's errands on the spot."""

    def submit(self, work, done, refuse, doing):
        try:
            (result,) = work()
        except GaborError as refusal:
            refuse(str(refusal))
        else:
            done(result)


def table(clock="time (ms)", step=0.125, faulty_row=None):
    lines = [f"{step * n:.6f},{LEFT[n]},{RIGHT[n]}" for n in ROWS]
    if faulty_row:
        lines[faulty_row] = f"{step * faulty_row},#N/A,0.5"
    return "\n".join([f"{clock},left,right", *lines]).encode()


def array(samples):
    file = io.BytesIO()
    np.save(file, samples)
    return file.getvalue()


def flac(*, damaged=False):
    file = io.BytesIO()
    soundfile.write(file, np.random.default_rng(0).uniform(-1, 1, 40000), 22050, format="FLAC")
    content = file.getvalue()
    return content[:30000] + bytes(500) + content[30500:] if damaged else content


def opened(link="tab=sound", *files):
    session = Session(from_link(link), AtOnce())
    for place, content in enumerate(files):
        session.upload_sound(f"file {place}", content)
    return session


def with_an_excerpt():
    session = opened("tab=sound", table())
    session.change(column=3, start=Fraction(1, 10), duration=Fraction(1, 5))
    return session


def heard(session):
    return session.lab.samples(session.settings, "original")


def assert_has_the_excerpt(session):
    assert session.lab.rate(session.settings) == 8000
    np.testing.assert_allclose(heard(session), RIGHT[800:2400], atol=1e-15)


@pytest.mark.parametrize(
    "content",
    [table(faulty_row=3000), flac(damaged=True), array(np.r_[LEFT, np.nan]), b""],
    ids=["#N/A", "damaged", "NaN", "empty"],
)
def test_a_bad_upload_costs_neither_the_good_one_nor_a_step_of_undo(content):
    session = with_an_excerpt()
    before = session.settings, session.history.past
    session.upload_sound("bad", content)
    assert "“bad” was not loaded" in session.notices[0]
    assert (session.settings, session.history.past) == before
    assert_has_the_excerpt(session)


def test_redo_opens_a_file_with_a_bad_cell_so_that_its_good_part_can_be_chosen():
    session = with_an_excerpt()
    session.upload_sound("bad", table(faulty_row=3000))
    session.redo()
    session.change(duration=Fraction(1, 4))
    assert session.lab.name == "bad"
    np.testing.assert_allclose(heard(session), LEFT[:2000], atol=1e-15)


@pytest.mark.parametrize("content", [None, flac(), table()], ids=["built-in", "other", "same"])
def test_undo_brings_back_a_sound_and_redo_its_successor(content):
    session = with_an_excerpt()
    session.upload_sound("next", content) if content else session.use_sound(SoundLab())
    after, successor = session.settings, heard(session)
    session.undo()
    assert_has_the_excerpt(session)
    session.redo()
    assert session.settings == after
    np.testing.assert_array_equal(heard(session), successor)
    for _ in range(3):
        session.undo()
    assert (session.lab.upload, session.settings) == (None, opened().settings)


def test_undo_holds_only_the_nearest_files_that_fit_and_none_of_their_results(monkeypatch):
    size = 2**20
    monkeypatch.setattr(session_module, "MAX_BYTES", 2.5 * size)
    session = opened("tab=sound", array(LEFT))
    tracemalloc.start()
    for place in range(8):
        session.upload_sound(str(place), array(np.sin(np.arange(size // 8) * (place + 1))))
    session.use_sound(SoundLab())
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 2.5 * size
    for name in "76":
        session.undo()
        assert session.lab.name == name
    session.undo()
    assert is_upload_gone(session.lab.upload, session.settings)


def test_presets_steps_and_back_keep_the_files_column_rate_and_excerpt():
    session = with_an_excerpt()
    for lesson in (*presets(), *tour()):
        session.start_afresh(lesson.applied_to(session.settings))
        assert_has_the_excerpt(session)
        on_sound = lesson.settings.tab == "sound"
        assert lesson.broken_by(session.settings) == ["upload"] * on_sound
    session.come_back(from_link("tab=sound").settings)
    assert_has_the_excerpt(session)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "files", "rate"),
    [
        ("", [table()], 8000),
        ("", [table("t", 1e-4)], 44100),
        ("fs=16000", [array(LEFT)], 16000),
        ("rate=12000", [table()], 12000),
        ("upload=yes&column=2", [table()], 44100),
        ("", [table(), table(step=0.25)], 4000),
        ("", [table(), flac()], 22050),
    ],
    ids=["unit", "no unit", "fs", "named", "released link", "second table", "recording"],
)
def test_a_table_opens_at_the_rate_of_its_clock_unless_the_link_names_one(link, files, rate):
    session = opened(link, *files)
    assert session.lab.rate(session.settings) == rate
    notes = session.lab.compute(replace(session.settings, fs=44100), None).notes
    assert not any("no effect" in note for note in notes)


def test_a_link_that_names_the_default_rate_is_obeyed_too():
    session = opened("rate=44100")
    session.link_names_rate = True
    session.upload_sound("table", table())
    assert session.settings.rate == 44100


def test_a_file_that_is_uploaded_again_to_its_link_goes_on_with_its_column_and_excerpt():
    link = to_link(with_an_excerpt().settings)
    assert_has_the_excerpt(opened(link, table()))
    np.testing.assert_allclose(heard(opened(link, array(LEFT[:100]))), LEFT[:100], atol=1e-15)


@pytest.mark.parametrize("sizes", ["hop=128&M=512", "hop=128", "M=512"])
def test_a_window_file_leaves_every_tab_on_the_lattice_of_the_bank(sizes):
    session = opened(f"tab=sound&family=hann&alpha=3/4&beta=1/3&{sizes}")
    address = from_link(to_link(replace(session.settings, family="file"))).settings
    own = OwnWindow.from_samples("w", np.hanning(770)[1:-1])
    for arrive in (lambda: session.use_window(own, ""), lambda: session.come_back(address)):
        arrive()
        settings, sampling = session.settings, session.lab.sampling(session.settings)
        assert (sampling.a, sampling.alpha) == (128, settings.alpha)
        assert sampling.lattice.beta == pytest.approx(settings.beta, rel=1e-3)
    session.change(alpha=settings.alpha + Fraction(1, 100))
    assert session.lab.sampling(session.settings).a == 132


@pytest.mark.parametrize(
    ("link", "weights"),
    [("", (-1, 0)), ("", (Fraction(1, 10**20), 1)), ("family=eb", (900, 1)), ("family=hann", (0,))],
)
def test_weights_that_the_family_refuses_stay_out_and_undo_only_clears_the_refusal(link, weights):
    session = opened(link)
    session.change(L=3)
    good = session.settings
    session.change(weights=tuple(map(Fraction, weights)))
    assert session.refusal
    assert session.settings == good
    session.undo()
    assert (session.settings, session.refusal) == (good, "")
    session.undo()
    assert session.settings.L == 20


def test_the_bad_weights_of_a_link_can_be_removed_one_by_one():
    session = opened("weights=0,0,1,-1")
    for _ in range(2):
        session.change(weights=session.settings.weights[1:])
    assert (session.settings.weights, session.refusal) == ((1, -1), "")
