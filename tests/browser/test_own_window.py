"""A window that is drawn by mouse, keyboard and finger, or loaded from a file."""

import json
from fractions import Fraction
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from numpy.testing import assert_allclose

from numerics import Classic


def weights_in_address(app):
    text = parse_qs(urlsplit(app.page.evaluate("location.href")).query)["weights"][0]
    return [float(Fraction(number)) for number in text.split(",")]


def drawn_at(app, x):
    curve = app.data("window.g")
    return np.interp(x, curve["x"], curve["y"])


def centre(app, place):
    box = app.page.locator(".handle").nth(place).bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def test_a_drawing_starts_from_the_screen_and_follows_mouse_and_keys(visit):
    app = visit("family=hann&weights=2&alpha=1/2&L=1")
    app.choose("Family", "Drawn")
    heights = Classic("hann", 2)(np.linspace(-1, 1, 17)[1:-1])
    app.eventually(lambda: assert_allclose(weights_in_address(app), [2, *heights], atol=0.005))
    app.eventually(lambda: assert_allclose(centre(app, 3), app.pixel("window", -0.5, 0.5), atol=1))
    dual = app.data("duals.compact")["y"]

    app.page.mouse.move(*centre(app, 3))
    app.page.mouse.down()
    app.page.mouse.move(*app.pixel("window", -0.5, 0.9), steps=3)
    app.page.mouse.up()
    app.eventually(lambda: assert_allclose(weights_in_address(app)[4], 0.9, atol=0.02))
    app.eventually(lambda: assert_allclose(drawn_at(app, -0.5), weights_in_address(app)[4]))
    assert not np.array_equal(app.data("duals.compact")["y"], dual)

    before = weights_in_address(app)
    for key in ("ArrowRight", "ArrowDown", "Shift+ArrowDown"):
        app.page.keyboard.press(key)
    before[5] -= 0.11
    app.eventually(lambda: assert_allclose(weights_in_address(app), before))


def test_a_finger_drags_a_point_below_zero(visit):
    app = visit(
        "family=drawn&weights=2,0.5,1,0.5&alpha=1/2&L=1&focus=window", (390, 844), touch=True
    )
    app.eventually(lambda: assert_allclose(centre(app, 2), app.pixel("window", 0.5, 0.5), atol=1))
    app.swipe(centre(app, 2), app.pixel("window", 0.5, -0.1))
    app.eventually(lambda: assert_allclose(weights_in_address(app), [2, 0.5, 1, -0.1], atol=0.02))


def test_a_file_is_its_visitors_alone_and_travels_in_a_settings_file(visit):
    samples = np.kaiser(31, 5)
    app = visit("family=file&alpha=1/2&L=1")
    app.sees("its file is gone")
    app.upload("Window file", "zeros.txt", b"0\n0\n0\n")
    app.sees("All its samples are 0")
    app.upload("Window file", "<b>k.txt", "\n".join(map(repr, samples.tolist())).encode())
    app.sees("“<b>k.txt”: a window of 31 samples.")
    x = np.linspace(-1, 1, 33)[1:-1]
    app.eventually(lambda: assert_allclose(drawn_at(app, x), samples, atol=1e-5))
    _, saved = app.export("Settings")
    assert json.loads(saved)["window"]["samples"] == pytest.approx(samples, abs=0)

    other = visit(urlsplit(app.page.url).query)
    other.sees("its file is gone")
    other.upload("Load", "settings.json", saved)
    other.eventually(lambda: assert_allclose(drawn_at(other, x), samples, atol=1e-5))


def test_a_file_shows_its_shape_on_any_tab_and_can_be_read_again(visit):
    app = visit("family=file&tab=sound&hop=2&M=8&hear=shortest&duration=0.01")

    def heights():
        points = app.page.locator(".shape polyline:visible").get_attribute("points").split()
        return [100 - float(point.split(",")[1]) for point in points]

    app.upload("Window file", "w.txt", b"10, 20,\n40, 60,\n80, 100,\n")
    app.sees("only the rising half")
    assert heights() == [10, 20, 40, 60, 80, 100]
    app.choose("Read as", "column 2")
    app.sees("Column 2 is read")
    app.choose("Mirror", "Yes, with the middle sample once")
    app.sees("are mirrored")
    assert heights() == [20, 60, 100, 60, 20]
    app.press("Undo")
    app.eventually(lambda: assert_allclose(heights(), [20, 60, 100]))
    assert b"GABOR_G_LENGTH 3" in app.export("Filter bank, C header")[1]
