"""The other tabs, the presets and the tour."""

import io
from fractions import Fraction
from urllib.parse import urlsplit

import numpy as np
import soundfile
from numpy.testing import assert_allclose, assert_array_less
from playwright.sync_api import expect

import numerics as gabor
from explorer.state.lessons import presets, tour
from tests.browser.expected import PAPER

WINDOW = PAPER["family"](PAPER["weights"])


def wait_for_lesson(app, lesson):
    app.sees(lesson.text[-40:].replace("_", ""))
    expect(app.page.locator(".cards:visible")).to_have_attribute("data-stale", "false")


def test_a_preset_of_each_tab_and_every_step_of_the_tour_draws(visit):
    app = visit()
    for preset in {preset.settings.tab: preset for preset in presets()}.values():
        app.choose("Preset", preset.title)
        wait_for_lesson(app, preset)
    for place, step in enumerate(tour()):
        app.press("Next step" if place else "Tour")
        wait_for_lesson(app, step)
    app.press("Leave the tour")
    expect(app.page.get_by_text("Tour, 8")).to_have_count(0)


def test_the_map_reads_out_refines_and_moves_the_explorer(visit):
    app = visit("tab=frameset")
    app.sees("proved to be a frame")

    app.page.mouse.move(*app.pixel("map", 0.49, 1.01))
    expect(app.page.get_by_text("bounds:").locator("..")).to_contain_text("B/A ≈")
    app.page.mouse.click(*app.pixel("map", 0.49, 1.01))

    def lattice():
        return [float(Fraction(app.field(name).input_value())) for name in ("α, time", "β, freq")]

    app.eventually(lambda: assert_allclose(lattice(), [0.49, 1.01], atol=0.05))
    density = np.prod(lattice())
    app.zoom("map", (0.3, 1.5), (0.7, 0.5))
    app.eventually(lambda: assert_array_less(0.29, app.data("map.cells")["x0"].min()))
    assert_allclose(app.x_range("map"), [0.3, 0.7], atol=0.01)

    app.press("Find the best")
    app.sees("the estimated B/A is least near")
    app.eventually(lambda: assert_array_less(float(app.readout("B/A")[0]), 5))
    assert_allclose(np.prod(lattice()), density)

    app.choose("Preset", "Holes in the hat's frame set")
    app.eventually(lambda: assert_allclose(app.x_range("map"), [0, 3]))
    app.sees("A hole may be")
    app.page.mouse.move(*app.pixel("map", 0.15, 2.02))
    app.sees("proved to be no frame")


def test_the_inside_tab_follows_x(visit):
    app = visit("tab=inside&L=3")
    app.type("x, as a share", "1/2")
    dual = gabor.compact_dual(WINDOW, gabor.Lattice(PAPER["alpha"], 1), 3)
    rows = np.array(gabor.section_indices(dual, Fraction(1, 3))[0])
    app.eventually(lambda: assert_allclose(app.data("row.row")["x"], (1 + 2 * rows) / 3))
    assert_allclose(app.data("row.row")["y"], dual((1 + 2 * rows) / 3), atol=1e-12)


def test_divergence_is_drawn(visit):
    app = visit("tab=iterations&source=gaussian")
    app.type("Steps", "100")
    app.type("At step", "100")
    app.sees("it has overflowed")
    janssen, vector = (app.data(f"errors.schulz-{form}")["y"] for form in ("janssen", "vector"))
    assert_allclose(janssen[21:41] / janssen[20:40], 2, rtol=0.05)
    assert np.isfinite(janssen).all()
    assert vector[5:].max() < 1e-13


def test_an_upload_is_drawn_played_exported_and_private(visit):
    samples = np.random.default_rng(0).uniform(-0.4, 0.4, (10230, 2))
    file = io.BytesIO()
    soundfile.write(file, samples, 8000, "DOUBLE", format="WAV")
    app = visit("tab=sound")
    app.upload("Upload a signal", "<img src=x>.wav", file.getvalue())
    app.sees("“<img src=x>.wav”: 10230 samples at 8000 Hz")
    app.sees("channels")
    app.eventually(lambda: assert_allclose(app.x_range("sonogram"), [0, 10230 / 8000]))

    result, rate = soundfile.read(io.BytesIO(app.export("Reconstructed sound")[1]))
    assert rate == 8000
    assert_allclose(result, samples.mean(axis=1), atol=2**-15)
    app.press("Residual")
    expect(app.page.locator("audio")).to_have_js_property("duration", 10230 / 8000)

    visit(urlsplit(app.page.url).query).sees("Built-in sound: ")
    app.upload("Upload a signal", "empty.wav", b"")
    app.sees("“empty.wav” was not loaded")
    app.sees("10230 samples")


def test_a_table_offers_its_columns(visit):
    app = visit("tab=sound")
    app.upload("Upload a signal", "table.csv", b"t;left;right\n0;0,5;0,1\n1;-0,5;0,2\n2;0,25;0\n")
    app.eventually(lambda: assert_allclose(app.data("recording.signal")["y"], [0.5, -0.5, 0.25]))
    app.choose("Column", "3. right")
    app.eventually(lambda: assert_allclose(app.data("recording.signal")["y"], [0.1, 0.2, 0]))


def test_a_long_upload_is_reduced_and_zooming_brings_detail_back(visit):
    file = io.BytesIO()
    soundfile.write(file, np.sin(np.arange(44100 * 60) ** 2 / 1e7), 44100, format="WAV")
    app = visit("tab=sound")
    app.upload("Upload a signal", "long.wav", file.getvalue())
    app.sees("2097152 samples at 44100 Hz, an excerpt of 60 s")
    # A round trip later, any stray report of the old ranges has had its effect.
    app.choose("Coefficients", "Threshold")
    app.sees("Coefficients: threshold")
    whole = app.data("sonogram.image")
    assert_allclose(whole["dw"], 2**21 / 44100, rtol=0.01)
    assert len(whole["image"]) <= 400 * 900
    app.zoom("sonogram", (10, 8000), (12, 1000))
    app.eventually(lambda: assert_allclose(app.data("sonogram.image")["dw"], 2, atol=0.3))
    assert_allclose(app.x_range("residual"), [10, 12], atol=0.2)
    app.type("Start", "55")
    app.sees("220500 samples")
    app.eventually(lambda: assert_allclose(app.x_range("sonogram"), [55, 60]))
