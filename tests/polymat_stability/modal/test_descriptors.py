"""Models with algebraic unknowns cost what their states do."""

import json
import math

import numpy as np
import pytest
import scipy.sparse as sp

import polymat
from polymat import LimitError, PolyMatrix
from polymat_stability import CriterionNotApplicable, analyze, modes
from polymat_stability.counting.condensed import (
    condensable_model,
    condensed_enclosure,
    near_the_axis,
)
from polymat_stability.modal.blocks import Blocks
from polymat_stability.modal.dense import first_run
from polymat_stability.modal.model import RoundedModel
from polymat_stability.modal.request import Request
from tests.descriptors import chain, grid, state_eigenvalues
from tests.structures import assert_holds


def test_a_grid_is_condensed_to_its_states():
    terms = grid(8, 400)
    matrix = PolyMatrix.from_coefficients(terms)
    assert Blocks(RoundedModel.of(matrix, 0.0)).order < 30
    found = modes(matrix)
    assert (found.reach, found.at_zero, len(found)) == (math.inf, 1, 24)
    assert_holds(found, state_eigenvalues(terms), 1e-9)
    for mode in found:
        assert abs((terms[0] + mode.eigenvalue * terms[1]) @ mode.shape).max() < 1e-9


def test_few_masses_on_a_long_chain_are_condensed_at_degree_two():
    K, _, _ = chain(5001)
    M = sp.diags_array((np.arange(5001) % 1000 == 0) * 1.0)
    found = modes(PolyMatrix.from_coefficients([K, M / 8, M]))
    springs = np.r_[1, np.full(5, 1e-3), 0]
    reduced = np.diag(springs[:-1] + springs[1:]) - np.diag(springs[1:-1], 1)
    roots = [np.roots([1, 1 / 8, k]) for k in np.linalg.eigvalsh(reduced, "U")]
    assert found.reach == math.inf and found.verdict == "decaying"
    assert_holds(found, np.concatenate(roots), 1e-12)


def test_few_rows_with_a_derivative_are_condensed_too():
    K, _, _ = chain(300)
    E = sp.csr_array((np.ones(300), (np.zeros(300, int), np.arange(300))), shape=K.shape)
    model = RoundedModel((K, E), 2e-14)
    (disc,) = first_run(model, Request(), condense=True).covering.enclosures
    assert model.condensed_order == 1 and abs(disc.centre + 1 / 300) <= disc.radius < 1e-9


def test_a_large_constant_matrix_has_no_eigenvalue():
    found = modes(PolyMatrix.from_coefficients(chain(6000)[:1]))
    assert found.proved and found.reach == math.inf and not found


def test_growth_inside_a_cluster_is_proved_after_condensing():
    K, M = chain(30, grounded=False)[0], sp.diags_array((np.arange(30) % 10 == 0) * 1.0)
    model = RoundedModel(tuple(map(sp.csr_array, (K, -1e-5 * M, M))), 1e-10)
    disc = first_run(model, Request(), condense=True).covering.enclosures[0]
    assert disc.multiplicity == 2 and disc.nearest < 0 < 4e-6 < disc.least_growth <= 5e-6


def test_all_unknowns_are_kept_where_condensing_needs_more_digits(monkeypatch):
    monkeypatch.setattr("polymat_stability.modal.decoupling.inverse_row_sums", lambda *_: None)
    found = modes(PolyMatrix.from_coefficients(grid(3, 195)))
    assert found.attempts[-1] == "dense, not condensed: covers all that was asked for"
    assert len(found) == 9


def test_a_condensation_that_would_not_fit_is_not_started(monkeypatch):
    monkeypatch.setattr(polymat.limits, "_available", lambda: 2**26)
    with pytest.raises(LimitError, match="needs about"):
        modes(PolyMatrix.from_coefficients(grid(150, 4000)))


@pytest.mark.parametrize("name", ["andes_kundur_dae", "andes_wecc_dae"])
def test_public_grids(corpus, name):
    cases = json.loads((corpus / "descriptors/expected.json").read_text())
    (case,) = (case for case in cases if case["name"] == name)
    found = modes(polymat.read(corpus / f"descriptors/{name}.mat"))
    assert sum(mode.multiplicity for mode in found) == case["finite"] and found.reach == math.inf
    assert found.at_zero == case["at_zero"] and sum(x.side != "left" for x in found) == 1


def test_analyze_counts_a_grid_from_its_states():
    A, E = grid(8, 1200)
    report = analyze(PolyMatrix.from_coefficients([A - E / 1024, E]))
    right = int((state_eigenvalues([A - E / 1024, E]).real > 0).sum())
    assert right and report.inertia == (24 - right, right, 0)
    assert report.robust and report.infinite == 1200 and "condensed to 24" in report.reason


def test_analyze_tells_what_the_modes_prove_of_a_grid_with_a_reference_angle():
    with pytest.raises(LimitError, match=r"within \S+ of 0.*the other 23 eigenvalues decay"):
        analyze(PolyMatrix.from_coefficients(grid(8, 3000)))


def test_the_condensed_counts_cover_the_last_place_and_infinity():
    K, _, _ = chain(300, grounded=False)
    first = sp.csr_array(([1.0], ([0], [0])), shape=K.shape)
    model = condensable_model(PolyMatrix.from_coefficients([K + 2.0**-52 * first, first]))
    assert model.accuracy >= 2.0**-52
    with pytest.raises(CriterionNotApplicable) as refusal:
        condensed_enclosure(model)
    assert near_the_axis.matches(refusal.value)
    almost_one = sp.csr_array(([1.0, 1, 1, 1 - 2.0**-53], ([0, 0, 9, 9], [0, 9, 0, 9])), K.shape)
    with pytest.raises(CriterionNotApplicable, match="infinity"):
        condensed_enclosure(RoundedModel((K + first, almost_one), 0.0))


def test_a_pencil_that_would_not_fit_is_refused_before_any_dense_array(monkeypatch):
    monkeypatch.setattr(polymat.limits, "_available", lambda: 2**26)
    monkeypatch.setattr("polymat_stability.verified.pencil._without_column_powers", None)
    with pytest.raises(LimitError, match="needs about"):
        analyze(PolyMatrix.from_coefficients(grid(2, 1500)), "enclosure")
