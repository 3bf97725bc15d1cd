import subprocess
import sys

import pytest
from hypothesis.strategies import sampled_from

from polymat import QQ, InputTypeError, InvalidInputError, PolyMatrix
from polymat_stability import CRITERIA, Inertia, analyze, find_counterexample, inertia, strategies
from tests.criteria import definite_implies_stable, theorem_4_8, without_the_triangular_step

SCALARS = strategies.with_inertia(size=1, field=QQ)


@pytest.mark.parametrize(
    ("criterion", "kind"),
    [(definite_implies_stable, "false stable"), (without_the_triangular_step, "false not stable")],
)
def test_false_claims_get_small_counterexamples(criterion, kind):
    found = find_counterexample(criterion).counterexample
    assert found.kind == kind
    assert analyze(found.matrix, criterion).stable != inertia(found.matrix).stable
    assert found.exact == inertia(found.matrix)
    assert (found.matrix.shape, found.matrix.degree) == ((2, 2), 1)


def test_shrinking_stays_in_a_given_strategy():
    matrices = strategies.with_inertia((0, 2, 0), column_degrees=[1, 1], field=QQ)
    found = find_counterexample(lambda F: True, matrices).counterexample
    assert found.matrix == PolyMatrix("[s - 1, 0; 0, s - 1]")


def test_theorem_4_8_stands():
    result = find_counterexample(theorem_4_8, trials=40)
    assert not result and result.counterexample is None
    assert 0 < result.stable < result.applicable == 40 < result.tried < 400
    assert str(result).startswith("no counterexample\n40 of")


def test_the_built_in_routes_are_criteria():
    assert not find_counterexample(CRITERIA["hankel"], trials=20)


@pytest.mark.parametrize(
    ("criterion", "kind"),
    [
        (lambda F: True, "false stable"),
        (lambda F: False, "false not stable"),
        (lambda F: None if inertia(F).stable else Inertia(0, F.degree, 0), "wrong inertia"),
    ],
)
def test_kinds(criterion, kind):
    result = find_counterexample(criterion, SCALARS)
    assert result.counterexample.kind == kind and str(result).startswith(kind)
    assert result.counterexample.matrix.degree <= 2
    others = {"false stable", "false not stable", "wrong inertia"} - {kind}
    assert not find_counterexample(criterion, SCALARS, kinds=others, trials=15)


def test_an_empty_search_says_that_it_is_no_evidence():
    result = find_counterexample(lambda F: None, trials=3)
    assert result.applicable == 0 < result.tried
    assert str(result).startswith("no evidence")


def test_repeated_and_singular_matrices_are_not_counted():
    matrices = sampled_from(["s + 1", "1 + s", "[s, s; 1, 1]", "s - 1"])
    result = find_counterexample(CRITERIA["determinant"], matrices)
    assert (result.tried, result.applicable, result.stable) == (2, 2, 1)


def test_an_error_in_the_criterion_is_raised_with_its_matrix():
    def faulty(F):
        return {1: None}[F.degree]

    with pytest.raises(KeyError) as caught:
        find_counterexample(faulty, SCALARS)
    assert caught.value.__notes__[0].startswith("faulty raised this on the matrix\n[s^2")
    with pytest.raises(InputTypeError, match="returned a str"):
        find_counterexample(lambda F: "yes", SCALARS)


def test_bad_arguments():
    with pytest.raises(InputTypeError):
        find_counterexample("hankel")
    with pytest.raises(InputTypeError):
        find_counterexample(theorem_4_8, ["s + 1"])
    with pytest.raises(InvalidInputError):
        find_counterexample(theorem_4_8, kinds="wrong")


def test_a_fresh_process_agrees_and_leaves_no_file(tmp_path):
    criterion = "lambda F: True if F.degree > 2 else None"
    program = f"""
import sys, polymat_stability
assert not {{"hypothesis", "matplotlib", "scipy", "sympy", "dask"}} & set(sys.modules)
print(polymat_stability.find_counterexample({criterion}, seed=5))
"""
    command = [sys.executable, "-c", program]
    output = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True)
    here = find_counterexample(lambda F: True if F.degree > 2 else None, seed=5)
    assert output.stdout == f"{here}\n"
    assert not list(tmp_path.iterdir())
