"""A lecturer's own lesson, and how any lesson's steps are opened and kept true."""

import codecs
from dataclasses import replace
from fractions import Fraction
from urllib.parse import parse_qsl

import pytest

from explorer.app import use_lesson
from explorer.results.goal import judged
from explorer.results.scene import Readouts
from explorer.session import PageState, Session
from explorer.state.goal import parse_goal
from explorer.state.lessons import as_step, opened, preset_for, replace_tour, tour
from explorer.state.link import from_link
from explorer.state.settings import Settings
from explorer.views.page.banner import Banner
from numerics import GaborError

LESSON = """\
[[step]]
id = 7
title = "Größe <b>"
text = '''Drag L,
and watch γ_L.'''
link = "http://localhost:5006/?v=1&L=3&pin=tp:-1,1:1/2:1:2:900:paper#top"
plot = ["decay", "duals"]
control = "L"
vary = "K"

[[step]]
title = "Inside"
text = "Look."
link = "tab=inside"
"""


@pytest.fixture
def served(tmp_path):
    def serve(content):
        (tmp_path / "my.toml").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        use_lesson(tmp_path / "my.toml")
        return tour()

    yield serve
    replace_tour(())


@pytest.mark.parametrize(
    "content",
    [
        LESSON,
        f"version = 1\n{LESSON}",
        codecs.BOM_UTF8 + LESSON.replace("\n", "\r\n").encode(),
        LESSON.replace("\n", "\r"),
        LESSON.encode("utf-16"),
    ],
    ids=["plain", "version", "BOM and CRLF", "CR", "UTF-16"],
)
def test_a_lesson_replaces_the_tour(served, content):
    first, second = served(content)
    assert (first.id, first.title, first.text) == (7, "Größe <b>", "Drag L,\nand watch γ_L.")
    assert (first.settings.L, first.settings.pin.alpha) == (3, Fraction(1, 2))
    assert (first.plots, first.controls) == (("decay", "duals"), ("L",))
    assert (second.id, second.settings.tab) == (2, "inside")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('title = "Inside"\n', "", "step 2: It has no title"),
        ('"Look."', "3", "step 2: Its text is not text"),
        ('"Look."', "“Look.”", "step 2, line 13: Invalid value.*straight quotes"),
        ("tab=inside", "tab=inside&alpha=x", "step 2: Its link is damaged.*alpha.*not a number"),
        ('link = "tab', 'lnk = "tab', "step 2: “lnk” is unknown"),
        ('"decay"', '"decy"', "step 1: plot = “decy” is unknown. Did you mean decay"),
        ('"decay"', '"phase"', "step 1: The tab duals has no plot phase. Use one of window"),
        ('"decay"', '"decay", "error", "window"', "step 1: It names 4 plots"),
        ('control = "L"', "control = [{}]", "step 1: control = “{}” is unknown"),
        ('vary = "K"', 'vary = "tour!"', "step 1: vary = “tour!” is unknown"),
        ('vary = "K"', 'play = "L=0"', "step 1: play = “L=0” will not do.*A good range is L=0:20"),
        ('vary = "K"', "play = 3", "step 1: Its play is not text"),
        ('vary = "K"', 'goal = "B/A <= 2"', "step 1: goal = “B/A <= 2” is not a readout, < or >"),
        ('vary = "K"', 'goal = "lattice < 2"', "step 1: In its goal, “lattice” names no readout"),
        ('vary = "K"', 'goal = "A > much"', "step 1: In its goal, “much” is not a number"),
        ('vary = "K"', 'goal = "A > 1e999"', "step 1: goal = .* is out of range"),
        ("id = 7", "id = 2", "step 2: Its id, 2, is also that of step 1"),
        ("id = 7", "id = true", "step 1: Its id is “True”"),
        ("id = 7", f"id = {'9' * 5000}", "step 1, line 2: A name or a number is too long"),
        ('"Look."', f"[0x{'f' * 5000}]", "step 2, line 13: A name or a number is too long"),
        ("id = 7", f"{'a.' * 20_000}a = 1", "step 1, line 2: A name or a number is too long"),
        ("id = 7", "[" + '"#" . ' * 8000 + "a]", "step 1, line 2: A name or a number is too long"),
        ("[[step]]\nid", "id", "“id”: It is in no step"),
        ("[[step]]\nid", "version = 2\n[[step]]\nid", "version “2”"),
        (LESSON, "", "step 1: There is none"),
        (LESSON, "step = [1]", "step 1: It is not a table"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_names_the_step_and_the_cause_and_leaves_the_tour(served, old, new, message):
    before = tour()
    with pytest.raises(GaborError, match=f"my.toml, {message}"):
        served(LESSON.replace(old, new))
    assert tour() == before


@pytest.mark.parametrize("quotes", ['"', "'", '"""', "'''"])
def test_a_text_or_a_comment_may_hold_any_number_of_dots_and_digits(served, quotes):
    text = "Go on. " * 50 + "9" * 5000
    steps = served(LESSON.replace('"Look."', f"{quotes}{text}{quotes}  # it's {text}"))
    assert steps[1].text == text


def test_a_legacy_encoding_and_a_missing_file_are_named(served, tmp_path):
    with pytest.raises(GaborError, match="step 1, line 3: The text is not UTF-8"):
        served(LESSON.encode("cp1252", "replace"))
    with pytest.raises(GaborError, match="cannot be read"):
        use_lesson(tmp_path / "absent.toml")


def test_a_copied_step_opens_the_screen_that_it_was_copied_from(served):
    link = "family=eb&weights=0,1/3&tab=inside&x=0.25&pin=tp:-1,1:1/2:1:2:900:paper"
    screen = from_link(f"{link}&focus=phase&theme=dark&tour=4").settings
    _, step = served(as_step(screen) * 2)
    assert (step.settings, step.plots) == (replace(from_link(link).settings, tour=2), ("phase",))


def test_a_steps_words_stay_text_on_the_page(served):
    served(LESSON.replace("Drag L,", "<img src=x onerror='f()'> &amp;"))
    session = Session(opened([("tour", "7")]), errands=None)
    banner = Banner(session)
    banner.show(PageState(session.settings), stale="", problems=(), notes=())
    shown = "".join(node.live.get("html", "") for node in banner.view.walk())
    assert "Größe &lt;b&gt;</span> &lt;img src=x onerror=&#x27;f()&#x27;&gt; &amp;amp;" in shown


def test_a_steps_text_stands_above_a_problem_and_holds_while_it_plays(served):
    step, _ = served(LESSON.replace('vary = "K"', 'play = "weight2=0.5:1:0.25"\ngoal = "B/A < 2"'))
    assert [step.holds(step.play.at(step.settings, v)) for v in step.play.values] == [True] * 3
    session = Session(opened([("tour", "7")]), errands=None)
    banner = Banner(session)
    banner.show(
        PageState(session.settings),
        stale="",
        problems=["Trouble."],
        notes=(),
        readouts=Readouts({}, (), {"condition": 1}),
    )
    shown = "".join(node.live.get("html", "") for node in banner.view.walk())
    assert shown.index("Drag L") < shown.index("Goal met") < shown.index("Trouble.")


@pytest.mark.parametrize(
    ("goal", "numbers", "sentence"),
    [
        ("B/A < 2", {"condition": 1.999996}, "Goal met: B/A < 2. It is 1.999996."),
        ("b/a<2", {"condition": 2.000004}, "Goal: B/A < 2. It is 2."),
        ("B/A < 2", {"condition": float("inf")}, "Goal: B/A < 2. It is ∞."),
        ("A > 1/4", {"A": 0.250004}, "Goal met: Lower bound A > 0.25. It is 0.250004."),
        ("Duality defect < 1e-6", {}, "Goal: Duality defect < 1e-6. It has no value here."),
    ],
)
def test_a_goal_is_judged_on_the_unrounded_number(goal, numbers, sentence):
    assert judged(parse_goal(goal), Readouts({}, (), numbers)) == ("met" in sentence, sentence)


def test_only_a_bare_link_opens_its_step(served):
    first, _ = served(LESSON)
    assert opened(parse_qsl("v=1&tour=7&mode=present")) == (
        replace(first.settings, mode="present"),
        (),
    )
    assert opened(parse_qsl("tour=7&L=9")) == (Settings(tour=7, L=9), ())
    assert opened(parse_qsl("tour=1")).problems == ("The tour has no step with the number 1.",)


def test_a_text_holds_only_while_what_it_rests_on_stays(served):
    step, _ = served(LESSON)
    assert step.broken_by(replace(step.settings, L=9, K=600, theme="dark", focus="error")) == []
    moved = replace(step.settings, beta=Fraction(1, 2), signal="noise", pin=None)
    assert step.broken_by(moved) == ["beta", "pin", "signal"]
    assert preset_for(Settings(theme="dark")) is not None
    assert preset_for(Settings(K=600)) is None


def test_a_steps_pin_ends_with_it_and_the_visitors_own_stays(served):
    first, second = served(LESSON)
    assert second.applied_to(first.applied_to(Settings())).pin is None
    assert second.applied_to(Settings(pin=Settings().design)).pin == Settings().design
