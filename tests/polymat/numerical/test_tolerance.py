import warnings

import numpy as np
import pytest
from scipy.linalg import block_diag

import polymat
from polymat import GF, Matrix, PolyMatrix, Polynomial, RationalMatrix, ToleranceWarning
from polymat_stability import analyze
from tests.disguises import disguised, random_matrix, rotation, structured, summary
from tests.polymat.numerical.test_eigenvalues import assert_same_values

pytestmark = pytest.mark.filterwarnings("error")
TOL = 1e-9


def size(matrix):
    return max((abs(np.asarray(x)).max(initial=0) for x in matrix.coefficients), default=0)


@pytest.mark.parametrize(
    "F",
    [PolyMatrix.zeros(*shape) for shape in [(0, 0), (0, 3), (2, 0), (2, 3)]]
    + [PolyMatrix(x) for x in ["[2]", "[1, 2; 2, 4]", "[1, s; 0, 1]", "[i*s, s^2]"]]
    + [PolyMatrix("[1e-100*s^2, 1e50*s; 1e-150*s, 1]")],
)
def test_empty_zero_constant_and_badly_scaled_input(F):
    G = F.to_float()
    for grade in None, 3:
        exact = F.eigenstructure(grade=grade)
        assert summary(G.eigenstructure(tol=TOL, grade=grade)) == summary(exact)
        assert G.partial_multiplicities_at_infinity(tol=TOL, grade=grade) == exact[2]
    assert G.rank(tol=TOL) == F.rank() and G(1).rank(tol=TOL) == F(1).rank()
    assert G.right_minimal_indices(tol=TOL) == F.right_minimal_indices()
    assert G.left_minimal_indices(tol=TOL) == F.left_minimal_indices()
    assert G.left_kernel(tol=TOL).shape == F.left_kernel().shape
    assert G(1).left_kernel(tol=TOL).shape == F(1).left_kernel().shape
    assert polymat.gcld(G, G, tol=TOL).shape == polymat.gcld(F).shape
    assert polymat.are_right_coprime(G, tol=TOL) == polymat.are_right_coprime(F)
    assert size(G @ polymat.solve_right(G, G, tol=TOL) - G) <= TOL * size(G)


def test_noise_hides_no_structure_without_a_warning():
    clear = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        F = structured(rng)
        G, exact = disguised(rng, F, is_complex=seed % 3 == 0), F.eigenstructure()
        if seed % 4 == 0:
            rows, columns = (np.diag(10.0 ** rng.uniform(-9, 9, n)) for n in F.shape)
            G = (rows @ G @ columns).substitute(Polynomial([0, 1e4]))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ToleranceWarning)
            found, kernel = G.eigenstructure(tol=TOL), G.right_kernel(tol=TOL)
            divisor = polymat.gcrd(G, tol=TOL)
        if not caught:
            clear += 1
            assert summary(found) == summary(exact), seed
            assert kernel.column_degrees == exact.right_indices
            assert size(G @ kernel) <= TOL * size(G)
            assert sorted(divisor.row_degrees) == sorted(polymat.gcrd(F).row_degrees)
    assert clear >= 36


@pytest.mark.parametrize(("order", "rank"), [(12, 6), (30, 29)])
def test_a_product_of_low_rank_has_no_eigenvalue(order, rank):
    rng = np.random.default_rng(0)
    F = random_matrix(rng, order, rank, 1) @ random_matrix(rng, rank, order, 1)
    indices = (rank // (order - rank),) * (order - rank)
    assert summary(F.eigenstructure(tol=TOL)) == (rank, 0, (), indices, indices)
    assert F.eigenvalues(tol=TOL).size == 0 and size(F.left_kernel(tol=TOL) @ F) < TOL


def test_eigenvalues_beside_a_long_chain_are_found():
    rng = np.random.default_rng(1)
    F = PolyMatrix.diagonal(["s - 30", "s + 20"] + ["s + 1/2"] * 6) @ random_matrix(rng, 8, 9, 2)
    found = disguised(rng, F).eigenstructure(tol=TOL)
    assert found.right_indices == (16,)
    assert_same_values(found.eigenvalues, [30, -20] + [-0.5] * 6, 1e-6)


def test_a_penalty_does_not_spoil_the_eigenvalues_with_a_tolerance():
    K = np.diag([1e36] + [2.0] * 5) - np.eye(6, k=1) - np.eye(6, k=-1)
    M = 4 * np.eye(6) + np.eye(6, k=1) + np.eye(6, k=-1)
    F = PolyMatrix.second_order(mass=M, damping=M / 64, stiffness=K)
    assert_same_values(F.eigenstructure(tol=1e-12).eigenvalues, F.det().roots())


@pytest.mark.parametrize("order", [1, 2, 3, 5, 8, 16])
def test_the_divisor_of_products_in_floats(order):
    rng = np.random.default_rng(order)
    A, B, G = (random_matrix(rng, order, order, 2, is_complex=order == 3) for _ in range(3))
    assert_same_values(polymat.gcrd(A @ G, B @ G, tol=TOL).eigenvalues(), G.eigenvalues(), 1e-6)
    assert not polymat.are_left_coprime(G @ A, G @ B, tol=TOL)
    assert polymat.gcrd(A, B, tol=TOL) == PolyMatrix.identity(order)


def test_cofactors_multiples_and_equations():
    rng = np.random.default_rng(2)
    A, B, G = (random_matrix(rng, 3, 3, 2) for _ in range(3))
    A, B = A @ G, B @ G
    divisor, (P, Q), (X, Y) = polymat.extended_gcrd(A, B, tol=TOL)
    assert max(map(size, [P @ divisor - A, Q @ divisor - B, X @ A + Y @ B - divisor])) < TOL
    assert polymat.lclm(A, B, tol=TOL).row_degrees == (6, 6, 6)
    with polymat.record_decisions() as record:
        x, y = polymat.solve_diophantine(A, B, G, by="rows", tol=TOL)
    assert x.degree == y.degree == 1 and size(x @ A + y @ B - G) < TOL
    assert record[0].largest_dropped < 1e-12 < 1e-5 < record[0].smallest_kept
    with pytest.raises(polymat.NoSolutionError, match="residual"):
        polymat.solve_diophantine(A, B, np.eye(3), by="rows", tol=TOL)


def test_a_cut_power_series_is_no_solution():
    with pytest.raises(polymat.NoSolutionError):
        polymat.solve_right(
            PolyMatrix.diagonal(["s + 1"] + ["s + 1e3"] * 7), np.eye(8, 1, -1), tol=TOL
        )


def test_least_squares_leave_an_orthogonal_residual():
    rng = np.random.default_rng(3)
    A, B = random_matrix(rng, 2, 3, 1, True), random_matrix(rng, 1, 3, 2)
    X, residual = polymat.least_squares(A, B, by="rows")
    rest, change = (np.array(x.coefficients) for x in (X @ A - B, random_matrix(rng, 1, 2, 1) @ A))
    assert abs(np.vdot(change, rest)) < 1e-12
    assert residual == pytest.approx(np.linalg.norm(rest) / np.linalg.norm(B.coefficients))


@pytest.mark.parametrize("has_rest", [False, True])
@pytest.mark.parametrize("unimodular", ["[1, 0; 0, 1]", "[1, s^2; 0, 1]"])
def test_division(has_rest, unimodular):
    rng = np.random.default_rng(4)
    U, Q = disguised(rng, PolyMatrix(unimodular), noise=0), random_matrix(rng, 3, 2, 2)
    D, R = random_matrix(rng, 2, 2, 2) @ U, random_matrix(rng, 3, 2, 1) @ U * int(has_rest)
    quotient, remainder = (Q @ D + R).T.left_divmod(D.T, tol=TOL)
    assert (quotient.degree, remainder.degree) == (2, R.degree)
    assert size(quotient.T - Q) < TOL and size(remainder.T - R) < TOL


@pytest.mark.parametrize(
    ("common", "first", "second"),
    [
        ([], [0.1], [0.2]),
        ([1.1] * 3, [1.1, 1.1, 2], [3]),
        ([1e6], [2e6], [3e6]),
        ([0.1j, 0.7], [2], [3]),
        ([6.1, 7.1, 8.1], [1, 2, 3], [11, 12]),
    ],
)
def test_the_gcd_of_polynomials(common, first, second):
    p, q = (Polynomial(np.poly(common + x)[::-1]) for x in (first, second))
    assert p.gcd(q, tol=TOL).coefficients == pytest.approx(np.atleast_1d(np.poly(common))[::-1])
    assert p.gcd(0, tol=TOL).coefficients == pytest.approx(p.coefficients)
    assert not Polynomial(0).gcd(0, tol=TOL)


def test_a_close_decision_warns_at_the_callers_line():
    Q = rotation(np.random.default_rng(5), 3)
    F = PolyMatrix(Q @ np.diag([1, 2e-8, 5e-10]) @ Q.T)
    with pytest.warns(ToleranceWarning, match="factor of 100") as caught:
        assert F.rank(tol=TOL) == 2
    assert [x.filename for x in caught] == [__file__]
    found = F.eigenstructure(tol=1e-6)
    assert (found.rank, found.largest_dropped) == (1, pytest.approx(2e-8))


def test_a_row_that_may_be_noise_warns():
    with pytest.warns(ToleranceWarning, match="noise or data"):
        assert PolyMatrix([[1, 2], [3e-14, -1e-14]]).rank(tol=TOL) == 2


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("[2*s^2, s^2; 2*s^2, s^2]", 1e4),
        ("[3*s + 9; 0; 3*s + 9]", 1),
        ("[2*s^2 + 3, -1, 0, s; 4*s^2 + 6, -2, 0, 2*s; 0, 0, 0, 0]", 1),
        ("[-1, -9, 1, 1, 9; 0, 3, 0, 0, -2; 0, 6, 0, 0, -4; 0, -6, 0, 0, 4]", 1),
    ],
)
def test_noise_in_the_place_of_zeros_is_never_taken_for_data_in_silence(text, unit):
    stack = np.array(PolyMatrix(text).to_float().coefficients)
    for seed in range(5):
        noisy = stack + 1e-13 * np.random.default_rng(seed).normal(size=stack.shape)
        F = PolyMatrix.from_coefficients(noisy).substitute(Polynomial([0, unit]))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ToleranceWarning)
            degrees = polymat.gcrd(F, tol=TOL).row_degrees
        assert caught or sorted(degrees) == sorted(polymat.gcrd(text).row_degrees)


def test_coefficients_that_fall_off_gradually_warn():
    F = PolyMatrix("[1e-10*s^3 + 1e-5*s^2 + s + 1e-8; s]")
    with pytest.warns(ToleranceWarning, match="gradually"):
        F.eigenstructure(tol=TOL)


def test_large_columns_do_not_set_the_unit_of_time():
    F = PolyMatrix("[4*s, 2*s + 6, 4*s + 9, -2*s - 3; 4*s, -4*s, -5*s, s]")
    G = F.substitute(Polynomial([0, 1e4])) @ np.diag([1e9, 1e-5, 1e-5, 1e-9])
    assert summary(G.eigenstructure(tol=TOL)) == summary(F.eigenstructure())
    assert PolyMatrix("[1e12*s, -1e12*s; 1 - 6*s, -1]").rank(tol=TOL) == 2
    column = PolyMatrix("[1; 2*s^2 + 2*s + 2; s^2]") * Polynomial("3 - 2*s^2")
    assert polymat.gcrd(column.substitute(Polynomial([0, 1e-5])), tol=TOL).degree == 2


def test_noise_does_not_set_the_unit_of_time():
    assert PolyMatrix("[1, s + 1e-13; 2, 2*s - 1e-13; 3, 3*s + 2e-13]").rank(tol=TOL) == 1


def test_a_long_chain_does_not_absorb_a_large_eigenvalue():
    A = block_diag(np.eye(8, 9, 1), [[1000, 1], [0, 1000]])
    B = block_diag(np.eye(8, 9), np.eye(2))
    for seed in range(8):
        F = disguised(np.random.default_rng(seed), PolyMatrix.from_coefficients([-A, B]))
        found = F.eigenstructure(tol=TOL)
        assert found.right_indices == (8,) and found.eigenvalues == pytest.approx([1000] * 2, abs=1)


def test_a_huge_degree_is_refused_before_memory_is_taken(monkeypatch):
    F = PolyMatrix("[s^1000 + 1, s^999 + 2]")
    monkeypatch.setattr(polymat.limits, "_available", lambda: 2**20)
    monkeypatch.setattr(polymat.limits, "MAX_COEFFICIENTS", 10**6)
    for call in F.eigenstructure, lambda tol: F[0, 0].gcd(F[0, 1], tol=tol):
        with pytest.raises(polymat.LimitError):
            call(tol=TOL)


def test_an_even_rectangular_matrix_is_scaled_evenly():
    rng = np.random.default_rng(124)
    F = structured(rng)
    disguised(rng, F)
    stack = np.array(F.to_float().coefficients)
    G = PolyMatrix.from_coefficients(stack + 1e-12 * rng.normal(size=stack.shape))
    assert sorted(polymat.gcrd(G, tol=TOL).row_degrees) == sorted(polymat.gcrd(F).row_degrees)


def test_multiples_and_cofactors_of_singular_matrices():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        A = structured(rng, 3)
        B = PolyMatrix.from_coefficients(rng.integers(-1, 2, (2, A.shape[0], 1)))
        B = A * Polynomial([0, 1]) if seed % 2 else B
        found = polymat.lcrm(A, B, tol=TOL)
        assert sorted(found.column_degrees) == sorted(polymat.lcrm(A, B).column_degrees), seed
        divisor, (P, _), (X, Y) = polymat.extended_gcld(A, B, tol=TOL)
        assert max(size(divisor @ P - A), size(A @ X + B @ Y - divisor)) < 1e-7, seed


def test_a_zero_row_in_small_units_is_still_an_equation():
    with pytest.raises(polymat.NoSolutionError):
        polymat.solve_right([[1e-20], [0], [1e-16]], [[1e-20], [1e-17], [1e-16]], tol=TOL)


def test_noise_in_a_monomial_does_not_hide_a_solution():
    A, B = PolyMatrix("[s^2 + 1e-13*s + 2e-13]"), PolyMatrix("[s^3 + s^2 + 3e-13*s - 1e-13]")
    assert size(polymat.solve_right(A, B, tol=TOL) - PolyMatrix("[s + 1]")) < TOL


def test_a_doubtful_refusal_says_so():
    with pytest.raises(polymat.NoSolutionError, match="close to tol"):
        polymat.solve_right([[1], [1]], [[1], [1 + 6e-9]], tol=TOL)


def test_division_by_an_unreduced_matrix_in_another_unit_of_time():
    unit = Polynomial([0, 1e-6])
    D, F = (PolyMatrix(x).substitute(unit) for x in ("[s + 1, s; s, s + 2]", "[s^3 + 1, s + 5]"))
    found, exact = F.right_divmod(D, tol=TOL), F.right_divmod(D)
    assert size((found.quotient - exact.quotient).substitute(Polynomial([0, 1e6]))) < 1e-7


def test_equations_at_the_ends_of_the_range():
    for factor in 5e307 * (1 + 1j), 1e-320j:
        X, residual = polymat.least_squares([[factor]], [[factor]])
        assert X.coefficient(0)[0, 0] == pytest.approx(1) and residual < 1e-15
    with pytest.raises(polymat.NonFiniteError, match="solution is too large"):
        polymat.solve_right([[1e-320]], [[1.0]], tol=TOL)


@pytest.mark.parametrize("method", ["rank", "right_kernel", "left_kernel"])
def test_an_exact_answer_about_rounding_warns_only_the_user(method):
    rng = np.random.default_rng(6)
    F = random_matrix(rng, 3, 1, 1) @ random_matrix(rng, 1, 3, 0)
    for matrix in F, F(0):
        with pytest.warns(ToleranceWarning, match=rf"within rounding it is 1.*{method}\(tol="):
            getattr(matrix, method)()
        getattr(matrix.to_exact(), method)()
    assert F.is_regular() and F.det_degree() == 3 and analyze(F).proved
    getattr(Matrix([[1.0, 2], [2, 4]]), method)()
    getattr(Matrix([[1e36, 1], [1, 1e-3]]), method)()


CALLS = [
    lambda F, tol: F.rank(tol=tol),
    lambda F, tol: F.eigenstructure(tol=tol),
    lambda F, tol: F.eigenvalues(tol=tol),
    lambda F, tol: F.left_kernel(tol=tol),
    lambda F, tol: F.right_divmod(F, tol=tol),
    lambda F, tol: F(0).rank(tol=tol),
    lambda F, tol: F[0, 0].gcd(F[0, 0], tol=tol),
    lambda F, tol: polymat.gcrd(F, F, tol=tol),
    lambda F, tol: polymat.solve_left(F, F, tol=tol),
    lambda F, tol: RationalMatrix(F).zeros(tol=tol),
    lambda F, tol: RationalMatrix.from_state_space(F(0), F(0), F(0), tol=tol),
]


@pytest.mark.parametrize("call", CALLS)
def test_a_bad_tolerance_is_refused(call):
    for tol in -1e-9, float("nan"), float("inf"), 1, "1e-9", True:
        with pytest.raises(polymat.InvalidInputError, match="tol must be"):
            call(PolyMatrix("s + 1"), tol)
    with pytest.raises(polymat.FieldError, match="tol has no meaning"):
        call(PolyMatrix("s + 1", GF(7)), TOL)
