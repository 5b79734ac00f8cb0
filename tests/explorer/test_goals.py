"""Goals: on any readout, never met by the samples of no frame, and tried when a lesson loads."""

import re
from pathlib import Path

import pytest

from explorer.results.goal import judged
from explorer.results.goal_search import goal_warnings
from explorer.results.motion import run_of
from explorer.results.redraw import Request, result_of
from explorer.results.sound.lab import SoundLab
from explorer.specs import spec_of
from explorer.state.lesson_file import read_lesson
from explorer.state.lessons import replace_tour, steps_from, tour
from explorer.tabs import TABS
from numerics import Lattice, TotallyPositive, predicted_rate


def step_of(link, goal, **entries):
    [step] = steps_from([{"title": "T", "text": "Look.", "link": link, "goal": goal, **entries}])
    return step


@pytest.fixture
def verdicts():
    """The verdict on a step as it opens, or one for each value that it plays."""

    def judge(*arguments, **entries):
        replace_tour([step := step_of(*arguments, **entries)])
        request, scenes = (
            Request(step.settings, SoundLab(), None),
            spec_of(step.settings.tab).scenes,
        )
        results = run_of(step.play, request, scenes) if step.play else [result_of(request, scenes)]
        return [judged(step.goal, result.readouts) for result in results]

    yield judge
    replace_tour(())


@pytest.mark.parametrize("goal", ["A > 0", "B/A < 1e30"])
@pytest.mark.parametrize(
    "link",
    [
        # The grid moves β off a proved hole, misses a zero at αβ = 1, and misses a computed hole.
        "alpha=0.45&beta=2&family=eb&weights=0,0&tab=inside",
        "alpha=1&beta=1&K=121",
        "alpha=2/9&beta=15/4&family=eb&weights=0,0&tab=atoms",
    ],
)
def test_no_goal_on_the_bounds_is_met_where_the_line_has_no_frame(verdicts, link, goal):
    [(is_met, sentence)] = verdicts(link, goal)
    assert not is_met
    assert sentence.endswith("It counts only with a usable frame on ℝ.")


def test_a_goal_is_judged_at_each_value_that_plays(verdicts):
    link = "family=eb&weights=0,0&alpha=0.45&tab=why"
    assert [v.is_met for v in verdicts(link, "A > 0", play="beta=1, 2, 1.5")] == [True, False, True]


@pytest.mark.parametrize("tab", ["duals", "why", pytest.param("sound", marks=pytest.mark.slow)])
def test_a_goal_may_name_a_readout_that_its_tab_does_not_show(verdicts, tab):
    link = f"weights=-1,1&alpha=1/2&tab={tab}&duration=0.05"
    rate = predicted_rate(TotallyPositive([-1, 1]), Lattice(1 / 2, 1))
    [(is_met, sentence)] = verdicts(link, f"rho > {0.9 * rate:.2f}")
    assert is_met
    assert float(re.search(r"It is (.*)\.$", sentence)[1]) == pytest.approx(rate, rel=0.02)
    assert not verdicts(link, f"rho > {1.1 * rate:.2f}")[0].is_met
    assert verdicts(link, "redundancy > 1.9")[0].is_met


def test_a_goal_on_the_bank_is_written_with_its_unit(verdicts):
    link = "family=sine&weights=2&alpha=1&beta=1/2&hop=256&M=512&hear=canonical"
    [(is_met, sentence)] = verdicts(link, "leakage < -10")
    assert is_met
    assert re.fullmatch(r"Goal met: .* < −10 dB\. It is −[\d.]+ dB\.", sentence)


@pytest.mark.parametrize(
    ("link", "goal", "entries", "warning"),
    [
        ("v=1", "B/A < 2", {"control": "L"}, r"no nearer than 174 at the 41 settings tried"),
        ("v=1", "B/A < 2", {}, r"no nearer than 174 here, and no control acts on it"),
        ("L=0", "distance < 1e-30", {"play": "L=0:5"}, r"no nearer than \S+e-1\d at the 41"),
        ("family=gaussian", "distance < 1", {"control": "L"}, "has no value .* No dual of the"),
        ("family=eb&weights=0,0&alpha=0.45&beta=2", "A > 0", {"control": "K"}, "no frame on ℝ"),
        ("tab=iterations&source=monster", "B/A < 2", {"control": "alpha"}, "Use source=current"),
    ],
)
def test_a_goal_that_cannot_be_met_is_reported(link, goal, entries, warning):
    [found] = goal_warnings([step_of(link, goal, **entries)])
    assert re.match(f"Step 1, “T”, has the goal .*{warning}", found)


@pytest.mark.parametrize(
    ("link", "goal", "entries"),
    [
        ("v=1", "B/A < 4.5", {"control": "weights"}),
        ("v=1", "B/A < 1.1", {"control": ["alpha", "beta"]}),
        ("L=0", "distance < 1e-9", {"play": "L=0:5"}),
        ("v=1", "B/A < 2", {"control": "family"}),
        ("tab=sound&hear=latency&latency=2000", "delay < 1500", {"control": "latency"}),
    ],
)
def test_a_goal_within_reach_is_not_reported(link, goal, entries):
    assert goal_warnings([step_of(link, goal, **entries)]) == []


def test_the_goals_of_the_tour_and_of_the_released_one_are_within_reach():
    plots = {key: tab.plot_keys() for key, tab in TABS.items()}
    released = read_lesson(Path(__file__).with_name("stored") / "lesson-3.toml", plots)
    assert sum(step.goal is not None for step in released) == 3
    assert goal_warnings(released) == goal_warnings(tour()) == []
