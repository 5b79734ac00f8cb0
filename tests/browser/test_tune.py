"""Tuning by hand, from a click on a readout to one step of undo."""

import pytest
from playwright.sync_api import expect

SMALL = "weights=-1,1&K=120&L=2"


def ratio(app):
    return float(app.readout("B/A")[0])


def test_a_readout_becomes_the_aim_and_a_click_on_a_plot_moves_the_design(visit):
    app = visit(SMALL)
    assert app.page.locator("[data-strip='fresh']").count() == 0
    app.page.get_by_role("rowheader", name="Lower bound A").click()
    app.sees("Lower bound A along δ₁")
    app.sees("Of these 80 values")
    dots = app.data("along.designs")
    x, y = dots["x"][50], dots["y"][50]
    app.page.mouse.click(*app.pixel("along", x, y))
    expect(app.field("Weights")).to_have_value(f"{x:g}, 1")

    def reads_the_same():
        assert float(app.readout("Lower bound A")[0]) == pytest.approx(y, rel=1e-3)

    app.eventually(reads_the_same)


def test_the_sliders_of_any_tab_carry_strips_until_the_aim_is_cleared(visit):
    app = visit(f"{SMALL}&aim=condition&tab=inside")
    for name in ("weight 1", "alpha", "L", "x"):
        expect(app.slider(name)).to_have_attribute("data-strip", "fresh")
    expect(app.slider("x")).to_have_attribute("title", "This does not change B/A.")
    app.press("Clear the aim")
    expect(app.slider("alpha")).to_have_attribute("data-strip", "")
    app.page.wait_for_function("!location.search.includes('aim')")


def test_improve_is_one_step_of_undo_and_a_hopeless_limit_changes_nothing(visit):
    app = visit(f"{SMALL}&tab=tune")
    app.sees("B/A along δ₁")
    before = ratio(app)
    app.press("Improve")
    app.sees("a better one may exist")

    def has(check):
        assert check(ratio(app))

    app.eventually(lambda: has(lambda now: now < before / 10))
    app.page.keyboard.press("Control+z")
    app.eventually(lambda: has(lambda now: now == before))
    app.type("Limits", "B/A < 1")
    app.sees("this design breaks the limit B/A < 1")
    app.press("Improve")
    app.sees("The design stays as it was.")
    expect(app.field("Weights")).to_have_value("-1, 1")


def test_a_row_of_the_sound_table_opens_the_banks_controls_and_a_linear_axis(visit):
    app = visit("tab=sound&family=hann&alpha=1/2&hop=16&M=32&L=0&duration=0.1&across=L")
    app.page.get_by_role("rowheader", name="Noise gain", exact=True).click()
    app.sees("Noise gain along length")
    expect(app.field("Hop")).to_have_value("16")
    scale = "Bokeh.documents[0].get_model_by_name('along').y_scale.type"
    assert app.page.evaluate(scale) == "LinearScale"
    app.choose("Aim", "B/A")
    app.sees("B/A along length")
    app.page.wait_for_function(f"{scale} == 'LogScale'")
    expect(app.page.get_by_role("textbox", name="Hop")).to_have_count(0)
