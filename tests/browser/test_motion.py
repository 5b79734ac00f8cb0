"""Play on the page, and the lesson file beside the page."""

import tomllib
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from explorer.export import EXPORTS_BY_KIND
from explorer.results.sound.lab import SoundLab
from explorer.state.lessons import replace_tour, steps_from, tour
from explorer.state.settings import Settings
from tests.browser.expected import shows
from tests.browser.shown import WORDS
from tests.explorer.scenes import snapshot
from tests.harness import App

# Notes, at each picture that is played, what a reader sees of L and what the plots hold.
# It presses Pause at L = 33, which a test from outside could miss.
WATCH = """page => {
    window.seen = []
    page.parentNode.addEventListener("updated", () => {
        if (page.querySelector(".player").dataset.state !== "playing") return
        const slider = page.querySelector("[aria-label='L']"), source = (name) =>
            Bokeh.documents[0].get_model_by_name(name).data
        seen.push({
            thumb: slider.value, typed: slider.parentNode.querySelector("[type='text']").value,
            marked: source("decay.current").x[0], support: source("duals.support").x1[0],
            finding: page.querySelector("[data-plot='difference'] .finding").textContent,
            axes: JSON.stringify([...source("difference.axes").x, ...source("difference.axes").y]),
        })
        if (slider.value === "33" && !window.hasPaused) {
            window.hasPaused = true
            page.querySelector(".player button").click()
        }
    })
}"""
# A run shares its ranges, so they differ from the page's, and so do the arrows at their edge.
SOURCES = """plot => Bokeh.documents.flatMap((doc) => [...doc.all_models])
    .filter(({name}) => name?.startsWith(`${plot}.`) && !/[.](axes|beyond)$/.test(name))
    .map(({name, data}) => [name, Object.values(data).flatMap(
        (column) => [...column].flatMap((value) => typeof value === "object" ? [...value] : [value])
    ).filter((value) => typeof value === "number")]).sort()"""
HOSTILE = "</script><img src=x onerror='document.title=1'> & <b>bold</b>"
ATOMS = "tab=atoms&family=gaussian&weights=1.5&alpha=3&beta=2"
LESSON = f"""
[[step]]
title = "{HOSTILE}"
text = "{HOSTILE}"
link = "L=2&pin=tp:-1,1:1/2:1:3:900:paper"
plot = ["duals", "error"]
play = "L=0:4"
goal = "distance < 0.02"

[[step]]
title = "Too much."
text = "The second K is refused."
link = "alpha=0.97&L=30"
plot = "spectrogram"
play = "K=900, 2097152"

[[step]]
title = "Atoms."
text = "Click a dot."
link = "{ATOMS}"
plot = ["dots", "atom"]
vary = ["pick"]

[[step]]
title = "A sound."
text = "Listen."
link = "tab=sound&edit=noise&duration=0.25"
plot = "residual"
control = ["result"]
"""


def player(app):
    return app.page.locator(".player button")


def has_stopped(app):
    expect(player(app)).to_have_accessible_name("Play")


def test_play_shows_each_picture_with_its_own_words_and_is_one_step_to_undo(visit):
    app = visit("v=1&L=30")
    sent = []
    session = app.context.new_cdp_session(app.page)
    session.send("Network.enable")
    session.on("Network.webSocketFrameSent", lambda event: sent.append(event["response"]))
    shows(app, L=30)
    app.page.locator(".page").evaluate(WATCH)
    expect(app.page.locator(".dial:has(> .player) [type='range']")).to_have_accessible_name("L")

    player(app).click()
    app.page.wait_for_url("**L=33*")
    has_stopped(app)
    shows(app, L=33)
    player(app).press("Space")
    app.page.wait_for_url("**L=40*")
    has_stopped(app)
    shows(app, L=40)

    seen = app.page.evaluate("seen")
    assert sorted({int(picture["thumb"]) for picture in seen}) == list(range(30, 41))
    assert len({picture["axes"] for picture in seen}) == 1
    for L, picture in {int(picture["thumb"]): picture for picture in seen}.items():
        drawings = snapshot(Settings(L=L)).final_scene().drawings
        assert (int(picture["typed"]), picture["marked"]) == (L, L)
        assert picture["support"] == pytest.approx(drawings["duals"].layers["support"]["x1"][0])
        assert picture["finding"].replace("\xa0", " ") == drawings["difference"].finding
    # One message starts a run and one ends it; those without an id only watch the connection.
    entries = [frame for frame in sent if '["id","' in frame["payloadData"]]
    assert len(entries) == 4
    app.page.keyboard.press("Control+z")
    shows(app, L=30)

    # Another entry stops a run along a weight, and nothing of the run is left in the plots.
    app.slider("weight 4").press("ArrowRight")
    expect(app.page.locator(".weight:has(> .player) input")).to_have_accessible_name("weight 4")
    player(app).click()
    app.page.wait_for_selector(".player[data-state='playing']")
    app.type("Weights", "-1, 1")
    has_stopped(app)
    shows(app, L=30, weights=(-1, 1))


def test_a_clicker_plays_a_step_and_then_goes_on(visit):
    step = next(step for step in tour() if step.play and step.play.name == "L")
    app = visit(f"tour={step.id}&mode=present", (1280, 720))
    app.page.keyboard.press("PageDown")
    app.page.wait_for_url(f"**L={step.play.values[-1]}&*")
    app.sees(step.title)
    app.page.keyboard.press("PageDown")
    app.sees(tour()[tour().index(step) + 1].title)


@pytest.fixture
def lesson_file(tmp_path):
    replace_tour(steps_from(tomllib.loads(LESSON)["step"]))
    try:
        content = EXPORTS_BY_KIND["lesson"].write(snapshot(Settings()))
    finally:
        replace_tour(())
    (path := tmp_path / "lesson.html").write_bytes(content)
    return path


def agree(file, app, plot):
    """Wait until the page, which shows this plot alone, has the file's words and numbers."""

    def compare():
        (words,) = app.page.locator(".page").evaluate(WORDS)
        assert words in file.page.locator(".page").evaluate(WORDS)
        stored, live = (side.page.evaluate(SOURCES, plot) for side in (file, app))
        assert [name for name, _ in stored] == [name for name, _ in live]
        assert sum(len(numbers) for _, numbers in stored) > 100
        for (name, ours), (_, theirs) in zip(stored, live, strict=True):
            assert_allclose(ours, theirs, rtol=1e-6, atol=1e-13, err_msg=name)

    app.eventually(compare)


def test_a_lesson_file_shows_what_the_page_shows_and_asks_for_nothing(browser, visit, lesson_file):
    requests = []
    file = App(browser, lesson_file.as_uri(), (1280, 720))
    file.page.on("request", lambda request: requests.append(request.url))
    file.page.reload()
    file.sees(HOSTILE)
    assert file.page.title().startswith(HOSTILE)
    assert file.page.locator("img, .banner b").count() == 0

    app = visit("L=2&pin=tp:-1,1:1/2:1:3:900:paper&focus=duals")
    agree(file, app, "duals")
    expect(file.page.locator(".goal")).to_have_attribute("data-met", "false")
    file.slider("L").press("ArrowLeft")
    app.type("L, dual size", "1")
    agree(file, app, "duals")
    file.page.keyboard.press("PageDown")
    expect(file.field("L, dual size")).to_have_value("4")
    has_stopped(file)
    app.type("L, dual size", "4")
    agree(file, app, "duals")
    expect(file.page.locator(".goal")).to_have_attribute("data-met", "true")
    file.type("L, dual size", "17")
    file.sees("It needs the Gabor Explorer app")
    expect(file.field("L, dual size")).to_have_value("4")

    file.page.keyboard.press("PageDown")
    file.sees("The second K is refused.")
    file.slider("K").press("End")
    expect(file.page.locator("[data-plot='spectrogram'] .finding")).to_contain_text("Use ")
    expect(file.page.locator("[data-plot='spectrogram'] figure")).to_be_hidden()

    file.page.goto(f"{lesson_file.as_uri()}#3")
    file.page.reload()
    file.sees("Click a dot.")
    app = visit(f"{ATOMS}&focus=atom&pick=9,2")

    def click():
        file.page.mouse.click(*file.pixel("dots", 6.3, 2.2))
        assert [file.data("dots.picked")[axis][0] for axis in "xy"] == [6, 2]

    file.eventually(click)
    file.page.keyboard.press("ArrowRight")
    agree(file, app, "atom")

    file.page.keyboard.press("PageDown")
    file.sees("Listen.")
    file.page.keyboard.press("PageDown")
    expect(file.page.locator("audio")).to_be_visible()
    settings = Settings(tab="sound", edit="noise", duration=Fraction(1, 4))
    wav = SoundLab().wav(settings, "result")
    heard = file.page.locator("audio").evaluate(
        """async (audio, rate) => {
            const bytes = await (await fetch(audio.src)).arrayBuffer()
            const sound = await new OfflineAudioContext(1, 1, rate).decodeAudioData(bytes)
            return [...sound.getChannelData(0)]
        }""",
        int.from_bytes(wav[24:28], "little"),
    )
    assert_allclose(heard, np.frombuffer(wav[44:], "<i2") / 2**15, atol=2**-15)

    asked = {url.split("#")[0] for url in requests if not url.startswith(("blob:", "data:"))}
    assert asked == {lesson_file.as_uri()}
    assert file.faults == []
    file.context.close()
