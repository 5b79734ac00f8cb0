import io

import numpy as np
import soundfile
from numpy.testing import assert_allclose
from playwright.sync_api import expect

TABLE = b"t;<b>left;right\n0;0,5;0,1\n0,0001;-0,5;0,2\n0,0002;0,25;0\n"


def test_a_recording_and_a_table_are_read_kept_private_and_missed_after_a_reload(visit):
    samples = np.random.default_rng(0).uniform(-0.4, 0.4, (10230, 2))
    file = io.BytesIO()
    soundfile.write(file, samples, 8000, "PCM_24", format="FLAC")
    app = visit("tab=sound")
    app.upload("Upload a signal", "<img src=x>.flac", file.getvalue())
    app.sees("“<img src=x>.flac”: 10230 samples at 8000 Hz")
    app.sees("channels")
    app.eventually(lambda: assert_allclose(app.x_range("sonogram"), [0, 10230 / 8000]))
    result, rate = soundfile.read(io.BytesIO(app.export("Reconstructed sound")[1]))
    assert rate == 8000
    assert_allclose(result, samples.mean(axis=1), atol=2**-15)
    app.press("Result")
    expect(app.page.locator("audio")).to_have_js_property("duration", 10230 / 8000)
    expect(app.page.locator(".first-rows")).to_be_hidden()

    app.upload("Upload a signal", "empty.wav", b"")
    app.sees("“empty.wav” was not loaded")
    app.sees("10230 samples")

    def shows(signal):
        app.eventually(lambda: assert_allclose(app.data("recording.signal")["y"], signal, 1e-3))

    marked = app.page.locator(".first-rows .chosen")
    app.upload("Upload a signal", "table.csv", TABLE)
    shows([0.5, -0.5, 0.25])
    expect(marked).to_have_text(["<b>left", "0.5", "−0.5", "0.25"])
    app.choose("Column", "3. right")
    shows([0.1, 0.2, 0])
    expect(marked).to_have_text(["right", "0.1", "0.2", "0"])
    app.press("Use 10000 Hz")
    app.sees("3 samples at 10000 Hz")

    app.page.wait_for_url("**rate=10000**")
    app.page.reload()
    app.sees("The uploaded file is gone")
    app.sees("Built-in sound: ")
    app.press("Built-in sound")
    expect(app.page.get_by_text("The uploaded file is gone")).to_be_hidden()
