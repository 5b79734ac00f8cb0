"""A lesson file as students get it: opened at any step, and inside a course site."""

import html
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from explorer.state.lessons import tour
from tests.browser.shown import assert_same, shown
from tests.explorer.lessons import lesson_file
from tests.harness import PAINTED, App, static_site

SIZE = (1280, 720)
# Pauses a run at its first picture, which a test from outside would miss.
PAUSE_AT_ONCE = """page => page.parentNode.addEventListener("updated", () => {
    const button = page.querySelector(".player[data-state='playing'] button")
    button?.click()
})"""
ENERGY = """async (audio) => {
    const bytes = await (await fetch(audio.src)).arrayBuffer()
    const sound = await new OfflineAudioContext(1, 1, 44100).decodeAudioData(bytes)
    return sound.getChannelData(0).reduce((sum, sample) => sum + sample ** 2, 0)
}"""
#: By a step's id, the sounds that its text asks for.
HEARD = {
    14: [("original", "compact"), ("result", "compact"), ("result", "canonical")],
    18: [("original", "shortest"), ("result", "shortest")],
}
TUNE = "tab=tune&weights=-1,1&L=1&K=120&along=alpha&across=L"
SOUND = "tab=sound&edit=noise&duration=0.25"
STEPS = [
    {"link": "tab=atoms&atoms=all&beta=1", "plot": ["dots", "sum"], "play": "beta=1:0.8:0.1"},
    {"link": "L=2&pin=tp:-1,1:1/2:1:3:900:paper", "plot": ["duals", "decay"]},
    {"link": "L=2", "plot": ["duals", "decay"]},
    {"link": SOUND, "plot": "residual", "control": ["level", "original", "result"]},
    {"link": f"{SOUND}&start=2", "plot": "sonogram"},
    {"link": "tab=atoms", "plot": ["dots", "atom"], "vary": "pick"},
    *({"link": f"{TUNE}&aim={aim}", "plot": "along"} for aim in ("condition", "needed_L")),
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A static host's folder and address."""
    folder = tmp_path_factory.mktemp("site")
    steps = [step | {"title": f"Part {place}."} for place, step in enumerate(STEPS, 1)]
    (folder / "lesson.html").write_text(lesson_file(steps), "utf-8")
    with static_site(folder) as address:
        yield folder, address


@pytest.fixture
def open_file(browser):
    files = []

    def opened(url, **options):
        files.append(App(browser, url, SIZE, **options))
        return files[-1]

    yield opened
    for file in files:
        file.context.close()


def has_title(file, title):
    expect(file.page.locator(".banner .lead")).to_contain_text(title.replace("_", ""))


def open_directly(file, url, number, title):
    file.page.goto("about:blank")
    file.page.goto(f"{url}#{number}")
    file.page.wait_for_function(PAINTED)
    has_title(file, title)


def sounds_by_clicker(app, presses):
    """After each press: the button that is lit, the dual that is chosen, and the sound's energy."""
    audio = app.page.locator("audio")
    for _ in range(presses):
        before = audio.get_attribute("src") or ""
        app.page.keyboard.press("PageDown")
        expect(audio).to_have_attribute("src", re.compile(f"^(?!{before}$)blob"))
        expect(audio).to_be_visible()
        dual = app.page.locator(".tools:not([hidden]) [data-control='hear'] select").input_value()
        yield audio.get_attribute("aria-label"), dual, audio.evaluate(ENERGY)


@pytest.mark.timeout(600)
def test_every_step_of_the_tour_opened_directly_shows_what_the_page_shows(
    visit, open_file, tmp_path
):
    (path := tmp_path / "tour.html").write_text(lesson_file(()), "utf-8")
    assert path.stat().st_size < 8e6
    app, file, seen = visit("mode=present", SIZE), open_file(path.as_uri()), []
    app.page.locator(".page").evaluate(PAUSE_AT_ONCE)
    for number, step in enumerate(tour(), 1):
        app.press("Next step" if number > 1 else "Tour")
        has_title(app, step.title)
        open_directly(file, path.as_uri(), number, step.title)
        if app.page.locator(".player").get_attribute("data-cue") == "play":
            # A file has the axes of the step's run, as the page has under Play.
            app.page.keyboard.press("PageDown")
            expect(app.page.locator(".player")).not_to_have_attribute("data-state", "waiting")
            if (opening := step.play.value_in(step.settings)) != step.play.values[0]:
                app.slider(step.play.name).fill(step.play.text(opening))
        app.eventually(lambda: assert_same(shown(file), shown(app)))
        seen.append(shown(file))
        if expected := HEARD.get(step.id):
            heard, on_page = (list(sounds_by_clicker(side, len(expected))) for side in (file, app))
            assert [sound[:2] for sound in heard] == [sound[:2] for sound in on_page] == expected
            energies = [energy for *_, energy in heard]
            assert energies == pytest.approx([energy for *_, energy in on_page], rel=1e-4)
            assert len(set(energies)) == len(expected)
    # Backwards in one visit, each picture follows one that it did not follow before.
    for step, direct in list(zip(tour(), seen, strict=True))[-2::-1]:
        file.page.keyboard.press("PageUp")
        has_title(file, step.title)
        file.eventually(lambda direct=direct: assert_same(shown(file), direct))
    assert file.faults == []


def test_a_pin_or_an_excerpt_does_not_stay_for_the_next_step(site, open_file, visit):
    file = open_file(f"{site[1]}/lesson.html#2")
    file.eventually(lambda: shown(file)[1]["duals"]["sources"]["duals.compact.pin"])
    file.press("Next step")
    has_title(file, "Part 3.")
    assert [name for name in shown(file)[1]["duals"]["sources"] if name.endswith(".pin")] == []

    app = visit(f"{STEPS[4]['link']}&focus=sonogram", SIZE)
    file.press("Next step")
    has_title(file, "Part 4.")
    file.press("Next step")
    app.eventually(lambda: assert_same(shown(file), shown(app)))
    open_directly(file, f"{site[1]}/lesson.html", 5, "Part 5.")
    app.eventually(lambda: assert_same(shown(file), shown(app)))
    assert shown(file)[1]["sonogram"]["ranges"][:2] == [2, 2.25]


def test_an_axis_becomes_linear_or_logarithmic_with_what_it_shows(site, open_file):
    file = open_file(f"{site[1]}/lesson.html#7")
    for number, scale in ((8, "LinearScale"), (7, "LogScale"), (8, "LinearScale")):
        file.choose("Step", f"{number}. Part {number}.")
        has_title(file, f"Part {number}.")

        def check(scale=scale):
            figure = shown(file)[1]["along"]
            low, high = figure["ranges"][2:]
            middle = (low * high) ** 0.5 if scale == "LogScale" else (low + high) / 2
            bottom, centre, top = (file.pixel("along", 1, y)[1] for y in (low, middle, high))
            assert figure["axes"][1] == scale
            assert centre == pytest.approx((bottom + top) / 2, abs=1)

        file.eventually(check)
    assert file.faults == []


def test_a_new_axis_label_is_painted_even_if_a_layout_comes_first(site, open_file):
    file = open_file(f"{site[1]}/lesson.html#3")
    file.page.evaluate(
        """() => {
            const {fillText} = CanvasRenderingContext2D.prototype
            window.painted = []
            CanvasRenderingContext2D.prototype.fillText = function (...given) {
                painted.push(given[0])
                fillText.apply(this, given)
            }
            const named = (name) => Bokeh.documents[0].get_model_by_name(name)
            const source = named("duals.axes")
            source.data = {...source.data, label: ["across", "up"]}
            Bokeh.index.find_one(named("duals")).repaint()
        }"""
    )
    file.page.wait_for_function("painted.includes('across') && painted.includes('up')")


def test_a_value_that_the_slider_has_can_be_typed_in_any_form(site, open_file):
    file = open_file(f"{site[1]}/lesson.html")
    for typed, stop in (("0.8", "0"), ("0,9", "1"), (" 4 / 5", "0"), ("1.0", "2")):
        file.type("β", typed)
        expect(file.slider("beta")).to_have_value(stop)
    for typed in ("0.85", "", "1/0", "<b>"):
        file.type("β", "9/10")
        expect(file.page.locator(".stored")).to_have_attribute("data-refused", "false")
        file.type("β", typed)
        file.sees("It needs the Gabor Explorer app")
        expect(file.field("β")).to_have_value("0.9")


def test_the_original_plays_everywhere_and_the_result_where_it_is_marked(site, open_file):
    file = open_file(f"{site[1]}/lesson.html#4")
    slider, audio = file.slider("level"), file.page.locator("audio")
    has_title(file, "Part 4.")
    last, box = int(slider.get_attribute("max")), slider.bounding_box()
    boxes = [mark.bounding_box() for mark in file.page.locator(".sounding span").all()]
    # A thumb is 16 pixels wide.
    middles = np.array([mark["x"] + mark["width"] / 2 - box["x"] - 8 for mark in boxes])
    marked, heard = np.rint(middles * last / (box["width"] - 16)).tolist(), []
    for stop in range(last + 1):
        slider.fill(str(stop))
        file.page.get_by_role("button", name="Original").dispatch_event("click")
        expect(audio).to_be_visible()
        file.page.get_by_role("button", name="Result").dispatch_event("click")
        heard += [stop] * (audio.get_attribute("aria-label") == "result")
    assert heard == marked
    assert 6 <= len(marked) < last
    file.sees("only at the positions marked ♪")


def test_in_a_frame_far_down_a_site_it_opens_and_leaves_the_site_where_it_is(browser, site, server):
    folder, address = site
    lesson = (folder / "lesson.html").read_text("utf-8")
    sources = [
        f'srcdoc="{html.escape(lesson)}"',
        f'sandbox="allow-scripts" srcdoc="{html.escape(lesson)}"',
        f'src="{server.url}?tour=3"',
    ]
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    for source in sources:
        frame = f'<iframe width="1000" height="600" {source}></iframe>'
        (folder / "course.html").write_text(f'<p style="height: 4000px">Week 3</p>{frame}', "utf-8")
        page.goto(f"{address}/course.html?{len(source)}")
        expect(page.frame_locator("iframe").locator(".card:visible").first).to_be_visible()
        expect(page.frame_locator("iframe").locator(".dial[data-marked='true']")).to_be_visible()
        assert (page.evaluate("scrollY"), faults) == (0, [])
    page.close()


def test_it_works_under_a_policy_without_eval_and_names_what_a_stricter_one_forbids(
    browser, site, open_file
):
    def under(*directives):
        return f"{site[1]}/lesson.html?policy=default-src 'none';{';'.join(directives)}"

    scripts, styles = "script-src 'unsafe-inline'", "style-src 'unsafe-inline'"
    free = open_file(f"{site[1]}/lesson.html#3")
    file = open_file(f"{under(scripts, styles, 'img-src data:', 'media-src blob:')}#3")
    file.eventually(lambda: assert_same(shown(file), shown(free)))
    file.choose("Step", "6. Part 6.")
    has_title(file, "Part 6.")

    def click():
        file.page.mouse.click(*file.pixel("dots", 2.05, 1.05))
        assert [shown(file)[1]["dots"]["sources"]["dots.picked"][1:]] == [[2, 1]]

    file.eventually(click)
    file.choose("Step", "4. Part 4.")
    file.press("Result")
    file.page.wait_for_function("() => document.querySelector('audio').duration === 0.25")
    assert file.faults == []

    file.page.goto(f"{under(scripts, styles)}#4")
    file.press("Result")
    file.sees("Content-Security-Policy forbids the lesson’s sounds")
    file.page.goto(under(scripts))
    file.sees("Content-Security-Policy forbids the lesson’s inline styles")
    file.page.goto(under(styles))
    file.sees("Content-Security-Policy may forbid inline scripts")
