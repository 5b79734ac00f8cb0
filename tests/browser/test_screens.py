"""Every tab and step of the tour on a projector and on a phone, by where the elements lie."""

from numpy.testing import assert_allclose, assert_array_less
from playwright.sync_api import expect

from explorer.state.lessons import tour
from explorer.state.tabs import TAB_NAMES
from tests.browser.geometry import (
    measured,
    phone_faults,
    projector_faults,
    side_faults,
    step_faults,
)

PROJECTORS, PHONE, TABLET = [(1280, 720), (1920, 1080)], (390, 844), (768, 1024)
LAPTOP = 1366, 768


def check(app, faults, where):
    def is_faultless():
        assert faults(measured(app)) == [], where

    app.eventually(is_faultless)


def resize(app, size):
    app.page.set_viewport_size({"width": size[0], "height": size[1]})


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def is_open(app, name):
    expect(app.page.get_by_role("tab", name=name)).to_have_attribute("aria-selected", "true")


def test_a_projector_shows_every_step_and_tab_whole(visit):
    app, sizes = visit("mode=present", PROJECTORS[0]), list(PROJECTORS)

    def check_both_sizes(faults, where):
        check(app, faults, (where, sizes[0]))
        sizes.reverse()
        resize(app, sizes[0])
        check(app, faults, (where, sizes[0]))

    for place, step in enumerate(tour()):
        # The first presses play the step that is open, and its sounds.
        for _ in app.page.locator(".player").get_attribute("data-cue").split():
            app.page.keyboard.press("PageDown")
        app.page.keyboard.press("PageDown")
        app.sees(f"Tour, {place + 1} of")
        check(app, lambda f, s=step: projector_faults(f) + step_faults(f, s), step.title)
        if step.id == 3:
            app.slider("L").fill("30")
            app.sees("Goal met")
    app.press("Reset")
    for name in TAB_NAMES.values():
        app.open_tab(name)
        is_open(app, name)
        check_both_sizes(projector_faults, name)
    # The spectrogram shares its time axis with a plot that is hidden here.
    app.eventually(lambda: assert_allclose(app.x_range("sonogram"), [0, 3]))

    app.open_tab("Duals")
    is_open(app, "Duals")
    app.press("Spectrogram")
    app.page.wait_for_url("**focus=spectrogram*")
    assert measured(app)["seen"]["plots"] == ["spectrogram"]
    app.page.keyboard.press("Escape")
    app.type("Weights", ", ".join(["1/2", "-1/3"] * 4))
    expect(app.slider("weight 8")).to_be_visible()
    check(app, projector_faults, "eight weights")
    app.press("All controls")
    expect(app.page.locator("[data-spilt]")).to_have_count(0)


def test_a_phone_shows_every_step_and_tab_and_follows_a_finger(visit):
    app = visit(size=PHONE, touch=True)
    page = app.page

    def faults(found):
        return phone_faults(found, PHONE[0])

    assert "duals" in measured(app)["seen"]["plots"]
    support, (x, y) = app.data("duals.support")["x1"], centre(app.slider("L"))
    app.swipe((x, y), (x - 60, y))
    app.eventually(lambda: assert_array_less(app.data("duals.support")["x1"], support))
    expect(app.field("L, dual")).to_have_value(L := app.slider("L").input_value())

    app.swipe((x + 70, y), (x + 70, y - 80))
    expect(page.locator(".dock")).not_to_have_js_property("scrollTop", 0)
    assert app.slider("L").input_value() == L

    view, (x, y) = app.x_range("duals"), app.pixel("duals", 0, 0)
    app.swipe((x, y), (x - 20, y - 250))
    page.wait_for_function("scrollY > 150")
    assert app.x_range("duals") == view

    page.get_by_role("button", name="Menu").tap()
    page.get_by_role("button", name="Toggle theme").tap()
    page.wait_for_url("**theme=dark")
    for name in TAB_NAMES.values():
        page.get_by_role("tab", name=name).tap()
        is_open(app, name)
        check(app, faults, name)
        assert measured(app)["seen"]["plots"], name
    for place, step in enumerate(tour()):
        page.get_by_role("button", name="Next step" if place else "Tour", exact=True).tap()
        app.sees(f"Tour, {place + 1} of")
        check(app, lambda f, s=step: faults(f) + step_faults(f, s), step.title)


def test_a_laptop_shows_at_most_forty_controls_and_nothing_is_cut_off_at_the_side(visit):
    app = visit(size=LAPTOP)
    # Play appears beside the slider last touched.
    app.slider("L").press("ArrowLeft")
    first = measured(app)
    assert len(first["seen"]["plots"]) == 6
    assert {"alpha", "beta", "L", "K", "weight 1", "weight 4"} <= set(first["inView"])
    counts = {}
    for name in TAB_NAMES.values():
        app.open_tab(name)
        is_open(app, name)
        found = measured(app)
        counts[name] = len(found["inView"])
        assert found["buried"] == []
    assert max(counts.values()) <= 40, counts

    for name in ("Duals", "Sound"):
        app.open_tab(name)
        is_open(app, name)
        for size in (PROJECTORS[0], TABLET):
            resize(app, size)
            check(app, lambda found, width=size[0]: side_faults(found, width), (name, size))
