import json

import numpy as np
import pytest
import scipy.io

from polymat import PolyMatrix, polyeig
from polymat.numerical import spectrum as module
from polymat.numerical.eigenvalues import count_zeros
from tests.polymat.numerical.test_eigenvalues import assert_same_values


def definite(rng, size):
    factor = rng.normal(size=(size, size))
    return factor @ factor.T + np.eye(size)


def wild_coefficients(rng, n):
    return rng.normal(size=(4, n, n)) * 10.0 ** rng.uniform(-20, 20, (4, 1, 1))


def wild_units(rng, n):
    terms = rng.normal(size=(3, n, n)) + 1j * rng.normal(size=(3, n, n))
    return terms * 10.0 ** rng.uniform(-30, 30, (n, 1)) * 10.0 ** rng.uniform(-30, 30, n)


def wild_entries(rng, n):
    return rng.normal(size=(3, n, n)) * 10.0 ** rng.uniform(-12, 12, (3, n, n))


def graded(rng, n):
    grades = 10.0 ** rng.uniform(-10, 10, n)
    return np.array([definite(rng, n) * np.outer(grades, grades), *[definite(rng, n)] * 2])


def gyroscopic_with_penalties(rng, n):
    K, spin = definite(rng, n) * 1e9, rng.normal(size=(n, n))
    K[[0, 1], [0, 1]] = 1e36
    return np.array([K, definite(rng, n) + spin - spin.T, definite(rng, n) * 1e-3])


def multiplier_and_massless_node(rng, n):
    terms = np.zeros((3, n + 1, n + 1))
    terms[:, :n, :n] = definite(rng, n) * 1e11, definite(rng, n), definite(rng, n) * 1e-4
    terms[0, n, :n] = terms[0, :n, n] = rng.normal(size=n)
    terms[0, 0, 0], terms[2, 1], terms[2, :, 1] = 1e30, 0, 0
    return terms


@pytest.mark.parametrize(
    "make",
    [
        wild_coefficients,
        wild_units,
        wild_entries,
        graded,
        gyroscopic_with_penalties,
        multiplier_and_massless_node,
    ],
)
def test_each_eigenvalue_is_accurate_and_on_its_side(make):
    for seed in range(4):
        terms = make(np.random.default_rng(seed), 4)
        roots = PolyMatrix.from_coefficients(terms).det().roots()
        values = module.spectrum(terms, len(roots), 0).values
        assert_same_values(values, roots, 1e-10)
        assert (values.real < 0).sum() == (roots.real < 0).sum()
        pairs = polyeig(*terms)
        assert_same_values(pairs.eigenvalues[: len(roots)], roots, 1e-10)
        assert pairs.backward_errors.max() < 1e-12


@pytest.mark.parametrize("name", ["q200_penalty", "beam200_dashpot"])
def test_stable_models_stay_on_the_left(corpus, name):
    models = json.loads((corpus / "models/expected.json").read_text())
    model = next(x for x in models if x["name"] == name)
    parts = scipy.io.loadmat(corpus / f"models/{name}.mat")
    values = PolyMatrix.from_coefficients([parts[key] for key in "KDM"]).eigenvalues()
    assert len(values) == 2 * model["size"] and values.real.max() < 0
    for pair in model["oscillating"]:
        assert abs(values / complex(*pair) - 1).min() < 1e-8


def test_double_penalty_modes_keep_their_damping():
    mass = np.kron(definite(np.random.default_rng(0), 3), np.eye(2))
    values = polyeig(np.diag([1e36] * 4 + [1.0] * 2), mass * 1024, mass).eigenvalues
    assert values[abs(values) > 1e10].real == pytest.approx([-512] * 8, rel=1e-4)


def test_a_free_undamped_chain_has_exact_zeros_and_stays_on_the_axis():
    K = 2 * np.eye(25) - np.eye(25, k=1) - np.eye(25, k=-1)
    K[0, 0] = K[-1, -1] = 1
    F = PolyMatrix.second_order(mass=np.eye(25), stiffness=K)
    values = F.eigenvalues()
    assert count_zeros(F) == (values == 0).sum() == 2 and not values.real.any()
    assert values.imag[26:] == pytest.approx(2 * np.sin(np.arange(1, 25) * np.pi / 50))


def test_a_value_that_did_not_converge_has_no_tiny_backward_error(monkeypatch):
    monkeypatch.setattr(module, "_MAX_SOLVES", 1)
    K = np.diag([1e36] * 3 + [4.0] * 49) + np.eye(52, k=1) + np.eye(52, k=-1)
    terms = K, np.eye(52), definite(np.random.default_rng(0), 52)
    values, _, errors = polyeig(*terms)
    monkeypatch.undo()
    wrong = abs(values[:, None] / polyeig(*terms).eigenvalues - 1).min(axis=1) > 1e-3
    assert wrong.any() and errors[wrong].min() > 1e-6


def test_a_scale_that_flushes_the_leading_coefficient_loses_no_eigenvalue():
    values = polyeig([[1e-300]], [[0]], [[1e300]], [[0]], [[1e-300]]).eigenvalues
    assert np.sort(abs(values)) == pytest.approx([1e-300] * 2 + [1e300] * 2, abs=0)
