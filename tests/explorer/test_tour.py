"""That each step of the tour shows what its text says, over all that it plays."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from explorer.results.goal import judged
from explorer.results.readouts import readouts_for
from explorer.results.sound.lab import SoundLab
from explorer.results.system import system_of
from explorer.state.lessons import tour
from numerics import Lattice, compact_dual, lattice_bounds
from tests.explorer.scenes import scene, settings_of
from tests.explorer.test_lessons import changed

STEPS = {lesson.id: lesson for lesson in tour()}
_ATOMS = "tab=atoms&family=gaussian&weights=1.5&alpha=1"
RELEASED = {
    1: "weights=-1/2,1/2&alpha=1/2&beta=1&L=0&signal=clicks",
    2: "weights=-1,1&alpha=4/5&beta=1&L=0&K=1200&signal=clicks",
    3: "L=5",
    4: "weights=-1/2,1/2,1/4&L=3&tab=inside&x=0.25",
    5: "weights=-1,1&alpha=1&beta=1&K=121",
    6: "tab=iterations&source=gaussian&steps=64&step=56",
    7: "weights=-1/2,1/2&tab=frameset",
    8: "family=eb&weights=0,0&alpha=1/3&beta=5/2&L=4&tab=frameset",
    9: f"{_ATOMS}&beta=1/2&atoms=0",
    10: f"{_ATOMS}&beta=1/2&atoms=0",
    11: f"{_ATOMS}&beta=3/2&atoms=all",
    12: f"{_ATOMS}&beta=4/5&atoms=3&rebuild=window",
    13: f"{_ATOMS}&beta=4/5&atoms=3",
    14: "weights=1/4,1/2,1&alpha=3/4&beta=1&L=0&tab=sound&edit=noise&level=-40",
}


def step(number, changes=""):
    """The settings of a step of the tour after the action that it asks for; its text stays."""
    settings = changed(STEPS[number].settings, changes)
    assert STEPS[number].holds(settings)
    return settings


def played(number, most=5):
    lesson = STEPS[number]
    return [lesson.play.at(lesson.settings, value) for value in lesson.play.thinned(most).values]


def test_a_released_link_to_a_step_still_shows_that_steps_text():
    for number, link in RELEASED.items():
        released = settings_of(f"{link}&tour={number}")
        assert STEPS[number].holds(released)
        assert step(number).differences(released) <= {"show_g", "show_cut", "step"}


def test_a_step_that_asks_for_a_drag_plays_through_where_it_opens():
    for lesson in tour():
        asks = re.search(
            r"\b(drag (?!a box)|lower β|take the|then the result with)", lesson.text, re.IGNORECASE
        )
        assert bool(asks) == bool(lesson.play), lesson.title
        if lesson.play:
            assert lesson.play.setting in lesson.controls
            assert lesson.play.value_in(lesson.settings) in lesson.play.values, lesson.title


def test_each_goal_is_open_at_first_and_can_be_met():
    solutions = {number: played(number)[-1] for number in (3, 15, 20)}
    solutions[7] = step(7, "alpha=0.4&beta=0.4")
    assert {lesson.id for lesson in tour() if lesson.goal} == set(solutions)
    for number, solution in solutions.items():
        verdicts = [
            judged(STEPS[number].goal, readouts_for(settings.design, None)).is_met
            for settings in (step(number), solution)
        ]
        assert verdicts == [False, True], number


def test_the_overlap_runs_from_A_to_B_and_the_duals_sum_is_flat():
    for settings in (*played(15), step(15, "alpha=0.05"), step(15, "alpha=3")):
        layers = scene(settings).drawings["overlap"].layers
        total, bounds = layers["sum"]["y"], [layers[name]["y"][0] for name in "AB"]
        assert_allclose([total.min(), total.max()], bounds, atol=1e-12)
    for settings in (*played(16), step(16, "alpha=1.9")):
        assert_allclose(scene(settings).drawings["partition"].layers["canonical"]["y"], 1)


def test_the_summary_draws_a_dual_that_ends():
    drawings = scene(step(19)).drawings
    assert_allclose(drawings["partition"].layers["compact"]["y"], 1)
    assert np.abs(np.concatenate(drawings["partition"].layers["others"]["paths"])[:, 1]).max() == 0
    assert not drawings["pair"].layers["compact"]["y"][[0, -1]].any()


def test_each_step_of_L_divides_the_distance_by_the_predicted_rate():
    distances = [readouts_for(step(3, f"L={L}").design, None).numbers["distance"] for L in (5, 25)]
    predicted = scene(step(3)).drawings["decay"].layers["predicted"]
    rate = -np.diff(np.log(predicted["y"])) / np.diff(predicted["x"])
    assert np.log(distances[0] / distances[1]) / 20 == pytest.approx(rate[0], rel=0.05)


def test_the_dots_of_a_row_lie_on_gamma_L_and_sweep_out_a_whole_step():
    opening, starts = step(4), []
    gamma = compact_dual(opening.window(), Lattice(opening.alpha, opening.beta), opening.L)
    for settings in played(4):
        dots = scene(settings).drawings["row"].layers["row"]
        assert_allclose(dots["y"], gamma(dots["x"]), atol=1e-10)
        starts.append(dots["x"][np.abs(dots["x"]).argmin()])
    assert np.ptp(starts) >= 0.7 * float(step(4).alpha)


def test_the_canonical_dual_lets_less_noise_through():
    def noise(hear):
        settings, lab = step(14, f"hear={hear}"), SoundLab()
        return np.linalg.norm(lab.samples(settings, "result") - lab.samples(settings, "original"))

    assert 0 < noise("canonical") < 0.7 * noise("compact")


def test_a_weight_moves_the_zak_zero_and_never_removes_it():
    zeros = [scene(settings).drawings["modulus"].layers["zero"] for settings in played(17)]
    assert len({float(zero["x"][0]) for zero in zeros}) == len(zeros)
    for settings, zero in zip(played(17), zeros, strict=True):
        shifts = np.arange(-60, 61)
        terms = settings.window()(zero["x"][0] + shifts)
        assert abs(terms @ np.exp(-2j * np.pi * shifts * zero["y"][0])) < 1e-6


def test_schulz_needs_five_steps_and_janssens_form_then_falls_apart():
    errors = scene(step(6)).drawings["errors"].layers
    janssen = errors["schulz-janssen"]["y"]
    assert janssen[5] < 1e-13 < min(janssen[4], errors["cg"]["y"][5], errors["frame"]["y"][5])
    assert (janssen[45] / janssen[15]) ** (1 / 30) == pytest.approx(2, rel=0.05)
    assert janssen[min(60, len(janssen) - 1)] > 0.1


@pytest.mark.parametrize("number", [1, 13, 14])
def test_a_step_that_does_not_mention_the_cut_dual_does_not_draw_it(number):
    drawings = scene(step(number)).drawings
    assert not any(drawings[key].has("cut") for key in STEPS[number].plots)


def test_the_steps_on_atoms_show_what_they_say():
    def error(number, changes):
        return np.abs(scene(step(number, changes)).drawings["missing"].layers["missing"]["y"]).max()

    assert error(11, "beta=0.8") < 1e-14 < 0.3 < error(11, "")
    assert error(13, "atoms=all") < 1e-14 < 0.3 < error(12, "atoms=all")
    before, after = (scene(step(10, move)).drawings["dots"].layers for move in ("", "alpha=0.7"))
    assert before["image"] is after["image"]
    assert len(before["waiting"]["x"]) < len(after["waiting"]["x"])


@pytest.mark.parametrize("number", [1, 2])
def test_gamma_L_is_exact_at_every_L_while_the_cut_dual_improves(number):
    errors = [
        scene(replace(step(number, f"L={L}"), show_cut="yes")).drawings["error"].layers
        for L in (0, 3, 6)
    ]
    assert max(layers["compact"]["y"].max() for layers in errors) < 1e-14
    first, second, third = (layers["cut"]["y"].max() for layers in errors)
    assert first > 10 * second > 100 * third > 1e-10


def test_a_slightly_lower_beta_brings_gamma_L_back():
    assert system_of(step(5)).compact is None
    assert system_of(step(5, "beta=0.9")).compact.defect < 1e-13


def test_the_hat_fails_on_the_slit_and_not_beside_it():
    hat = step(8).window()
    assert hat.verdict(Lattice(1 / 3, 5 / 2)).is_frame is False
    assert min(lattice_bounds(hat, Lattice(alpha, 5 / 2)).A for alpha in (0.33, 0.34)) > 0
