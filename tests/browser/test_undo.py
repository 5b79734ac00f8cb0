"""Undo, and the zoom that outlives its data, with a real pointer and real keys."""

from urllib.parse import parse_qs, urlsplit

import numpy as np
from playwright.sync_api import expect


def has(app, name, value):
    """Wait until the address holds this value."""
    app.page.wait_for_url(lambda url: parse_qs(urlsplit(url).query)[name] == [value])


def drag(app, name, *shares, pause=0):
    """Drag a slider through these shares of its length, and return the value at the end."""
    box = app.slider(name).bounding_box()
    for place, share in enumerate(shares):
        app.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=3)
        if place == 0:
            app.page.mouse.down()
        elif place == 1:
            app.page.wait_for_timeout(pause)
    value = app.slider(name).input_value()
    app.page.mouse.up()
    return value


def test_a_drag_with_a_pause_is_one_step_and_two_quick_drags_are_two(visit):
    app = visit()
    first = drag(app, "L", 0.5, 0.4, 0.3, pause=1300)
    second = drag(app, "L", 0.3, 0.2, 0.1)
    for _ in range(3):
        app.page.keyboard.press("ArrowRight")
    has(app, "L", str(int(second) + 3))
    for value in (second, first, "20"):
        app.page.keyboard.press("Control+z")
        has(app, "L", value)
    expect(app.reach("button", "Undo")).to_be_disabled()


def test_a_refused_weight_stays_out_of_the_address_and_undo_only_clears_it(visit):
    app = visit("weights=-1,1")
    app.type("L, dual size", "3")
    app.type("Weights", "-1, 0")
    app.sees("Weight 2 is δ = 0")
    has(app, "L", "3")
    has(app, "weights", "-1,1")
    app.page.keyboard.press("Control+z")
    expect(app.page.get_by_text("Weight 2 is δ = 0")).to_be_hidden()
    expect(app.field("Weights")).to_have_value("-1, 1")
    expect(app.slider("L")).to_have_value("3")


def test_a_zoom_stays_while_it_shows_the_data_and_no_longer(visit):
    app = visit("focus=window")
    app.eventually(lambda: app.data("window.g")["x"][0])
    app.zoom("window", (1.5, 0.25), (3, 0.03))
    zoomed = app.x_range("window")
    peak = app.data("window.g")["y"].max()
    app.type("Weights", "-1, 1, 1/3")
    app.eventually(lambda: np.testing.assert_array_less(peak, app.data("window.g")["y"].max()))
    app.page.wait_for_timeout(300)
    assert app.x_range("window") == zoomed
    app.choose("Family", "Hann")
    app.eventually(lambda: np.testing.assert_array_less(app.x_range("window")[0], -0.9))


def test_a_zoom_above_a_new_sample_rate_is_given_up(visit):
    app = visit("tab=sound&family=hann&L=0&focus=sonogram")
    app.eventually(lambda: np.testing.assert_allclose(app.x_range("sonogram"), [0, 3]))
    app.zoom("sonogram", (1, 15000), (2, 10000))
    app.type("fs", "8000")
    app.eventually(lambda: np.testing.assert_allclose(app.x_range("sonogram"), [0, 3]))
    app.eventually(lambda: np.testing.assert_array_less(2.9, app.data("sonogram.image")["dw"][0]))
