import numpy as np
import pytest

from numerics import (
    GaborError,
    canonical_dual,
    dgt,
    examples,
    frame_bounds,
    iterate_dual,
    iteration_errors,
    predicted_errors,
)
from numerics.frames.iterations import METHODS
from tests.numerics.cases import analysis_matrix, random_vector, relative_error


def errors(g, method, steps, **options):
    return iteration_errors(iterate_dual(g, 20, 50, method, steps, **options), g, 20, 50)


def test_the_example_windows_have_their_stated_bounds():
    assert frame_bounds(examples.gaussian(), 20, 50) == pytest.approx((2.026448, 2.974359))
    assert frame_bounds(examples.monster_stand_in(), 20, 50) == pytest.approx((2.026448, 6))


@pytest.mark.parametrize("complex_", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_the_iterates_are_the_partial_sums_or_the_krylov_solution(method, complex_):
    g = random_vector(np.random.default_rng(0), 24, complex_)
    matrix = analysis_matrix(g, 4, 6)
    S = matrix.conj().T @ matrix
    relaxation = 1 / np.linalg.norm(S, 2)
    found = iterate_dual(g, 4, 6, method, 3, relaxation=relaxation)
    assert (found.shape, found.dtype) == ((4, 24), g.dtype)
    if method == "cg":
        residual = g - relaxation * S @ g
        basis = np.linalg.qr(np.transpose([residual, S @ residual, S @ S @ residual]))[0]
        step = np.linalg.solve(basis.conj().T @ S @ basis, basis.conj().T @ residual)
        expected = relaxation * g + basis @ step
    else:
        powers = range(4 if method == "frame" else 8)
        rest = np.eye(24) - relaxation * S
        expected = relaxation * sum(np.linalg.matrix_power(rest, n) for n in powers) @ g
    assert relative_error(found[3], expected) < 1e-13


def test_the_error_is_the_norm_of_the_difference_of_the_analysis_operators():
    g = np.random.default_rng(1).standard_normal(24)
    gap = analysis_matrix(canonical_dual(g, 4, 6), 4, 6) - analysis_matrix(g, 4, 6)
    assert iteration_errors(g[None], g, 4, 6)[0] == pytest.approx(np.linalg.norm(gap, 2))


@pytest.mark.parametrize("g", [examples.gaussian(), examples.monster_stand_in()])
def test_janssens_form_doubles_its_error_while_the_others_stay_flat(g):
    janssen = errors(g, "schulz-janssen", 30)
    np.testing.assert_allclose(janssen[16:] / janssen[15:-1], 2, rtol=0.01)
    assert 1e-8 < janssen[30] < 1e-6
    assert errors(g, "schulz-operator", 30)[8:].max() < 2e-15
    assert errors(g, "schulz-vector", 30)[8:].max() < 1e-14


def test_conjugate_gradients_keep_their_predicted_rate_in_the_energy_norm():
    g = examples.monster_stand_in()
    bounds = frame_bounds(g, 20, 50)
    guide = predicted_errors(bounds, 2 / sum(bounds), 8)["cg"]
    gaps = iterate_dual(g, 20, 50, "cg", 8) - canonical_dual(g, 20, 50)
    energy = np.array([np.linalg.norm(dgt(gap, g, 20, 50)) for gap in gaps])
    assert (energy / energy[0] <= 2 * guide / guide[0]).all()
    assert guide[1] / guide[0] == pytest.approx(0.26490, abs=1e-4)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "cg"])
def test_the_predicted_rates_are_upper_bounds(method):
    g = examples.monster_stand_in()
    bounds = frame_bounds(g, 20, 50)
    guide = predicted_errors(bounds, 2 / sum(bounds), 6)[method.split("-")[0]]
    found = errors(g, method, 6)
    assert (found <= guide * (1 + 1e-9) + 1e-14).all()
    assert (found >= guide / 100).all()


@pytest.mark.parametrize("method", METHODS)
def test_divergence_is_a_result(method):
    found = errors(examples.gaussian(), method, 150, relaxation=1.0)
    assert not np.isnan(found).any()
    assert found[-1] < 1e-14 if method == "cg" else found[-1] > 1e30


@pytest.mark.parametrize(
    ("method", "steps", "relaxation", "cause"),
    [("newton", 3, None, "schulz-vector"), ("cg", 10**7, None, "limit"), ("cg", 3, -1, "positive")],
)
def test_bad_requests_are_refused(method, steps, relaxation, cause):
    with pytest.raises(GaborError, match=cause):
        iterate_dual(examples.gaussian(), 20, 50, method, steps, relaxation=relaxation)
