import io
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_equal
from playwright.sync_api import expect

from explorer.results.sound.upload import open_sound
from numerics import Samples
from numerics.bank import FilterBank
from tests.explorer.scenes import settings_of


def wav(samples, rate):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, "DOUBLE", format="WAV")
    return file.getvalue()


def linked(app, name):
    return parse_qs(urlsplit(app.page.url).query)[name][0]


def test_an_engineer_tunes_a_bank_erases_a_box_and_takes_it_away(visit):
    x = np.random.default_rng(0).uniform(-0.4, 0.4, 16000)
    app = visit("tab=sound&weights=-0.15,-0.15,-0.15,-0.15&alpha=1/2&L=2")
    app.upload("Upload a signal", "speech.wav", wav(x, 16000))
    expect(app.field("Hop")).to_have_value("80")
    app.type("Hop", "8 ms")
    # The window keeps its samples, so α grows with the hop.
    expect(app.field("α")).to_have_value("4/5")
    app.type("α", "1/2")
    app.page.get_by_role("textbox", name="M", exact=True).fill("512")
    app.page.keyboard.press("Enter")
    app.sees("channels 31.2 Hz apart")
    expect(app.field("β")).to_have_value("1/2")
    assert (linked(app, "hop"), linked(app, "M")) == ("128", "512")

    app.page.get_by_role("region", name="Noise gain against").scroll_into_view_if_needed()
    app.page.mouse.click(*app.pixel("latency", 14, 5))
    latency = app.eventually(lambda: int(linked(app, "latency")))
    assert latency == pytest.approx(14 * 16, abs=4)
    app.page.get_by_role("switch", name="Smooth").check()
    app.sees("g with the smooth dual by latency")
    app.sees("The textbook pairs have the same hop, M and latency")
    assert app.readout("Latency")[:2] == [str(latency)] * 2
    saved = np.load(io.BytesIO(app.export("Filter bank, NumPy")[1]))
    g, gamma = (Samples(saved[key], int(saved[f"{key}_first"])) for key in ("g", "gamma"))
    delayed = FilterBank(g, gamma, int(saved["a"]), int(saved["M"])).stream().push(x)
    assert_allclose(delayed[latency:], x[:-latency], atol=1e-11)

    app.choose("Coefficients", "Erase a box")
    app.sees("Drag a box")

    def drag():
        if "box=" not in app.page.url:
            app.page.mouse.move(*app.pixel("sonogram", 0.3, 6000))
            app.page.mouse.down()
            app.page.mouse.move(*app.pixel("sonogram", 0.7, 2000), steps=4)
            app.page.mouse.up()
            app.page.wait_for_timeout(500)
        return [float(edge) for edge in linked(app, "box").split(",")]

    assert_allclose(app.eventually(drag), [0.3, 0.7, 2000, 6000], rtol=0.05)
    app.sees("quieter than the sound")
    assert_allclose(app.x_range("sonogram"), [0, 1])
    result = soundfile.read(io.BytesIO(app.export("Reconstructed sound")[1]))[0]
    settings = settings_of(urlsplit(app.page.url).query)
    expected = open_sound("speech.wav", wav(x, 16000))[0].samples(settings, "result")
    assert_allclose(result, expected, atol=2**-15)
    assert np.abs(result - x).max() > 0.1
    app.press("Residual")
    expect(app.page.locator("audio")).to_have_js_property("duration", 1)

    app.choose("Coefficients", "Wiener gain")
    app.sees("The gain takes the SDR from 20.0 dB")
    assert len(app.readout("SDR")) == 3
    app.press("Noisy")
    expect(app.page.locator("audio")).to_have_attribute("aria-label", "noisy")

    app.choose("Family", "Hann")
    app.type("Window", "24 ms")
    app.type("Latency", "16 ms")
    app.eventually(lambda: assert_equal(app.readout("Length of g")[0], "383"))
    app.eventually(lambda: assert_equal(linked(app, "latency"), "256"))
    assert linked(app, "alpha") == "2/3"
    app.type("Hop", "1")
    app.sees("could not keep its length in samples")
    app.type("Hop", "600")
    app.sees("This is no frame")
    app.eventually(lambda: assert_allclose(app.x_range("sonogram"), [0, 1]))


def test_a_long_upload_is_reduced_and_zooming_brings_detail_back(visit):
    file = io.BytesIO()
    soundfile.write(file, np.sin(np.arange(44100 * 60) ** 2 / 1e7), 44100, format="WAV")
    app = visit("tab=sound&family=eb&L=0")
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
    app.page.locator(".tools summary").locator("visible=true").first.click()
    app.type("Start", "55")
    app.sees("220500 samples")
    app.eventually(lambda: assert_allclose(app.x_range("sonogram"), [55, 60]))
