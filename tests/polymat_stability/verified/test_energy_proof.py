"""Each step of the sparse proof against the norm that it bounds, with poor guesses."""

from fractions import Fraction
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

from polymat_stability.guesses.undamped import Invariant
from polymat_stability.verified import energy_proof as proof
from polymat_stability.verified import shifted, small_problem
from polymat_stability.verified.energy import Uncertain
from polymat_stability.verified.obstacle import Obstacle
from polymat_stability.verified.rounding import Ball, entry_radii
from polymat_stability.verified.shifted import Dominator, Shifted

SHIFT = 2.0**-12
ONE, TURN = np.eye(2), np.array([[0.0, 1], [-1, 0]])
SOFT = np.array([[1, -0.9], [-0.9, 1]])
# K, D and M, with a diagonal of K that needs no scaling.
MODELS = {
    "undamped": (ONE, 0 * ONE, np.diag([4, 1.0])),
    "soft": (SOFT, 0 * ONE, ONE),
    "dashpot": (ONE, np.full((2, 2), 0.3), np.diag([9, 1.0])),
    "one way": (ONE, np.array([[0, 3.0], [0, 0]]), np.diag([400, 1.0])),
    "negative damping": (ONE, np.diag([0.1, -0.4]), np.diag([4, 1.0])),
    "barely negative": (ONE, np.diag([0.1, -2 * SHIFT - 3e-5]), np.diag([4, 1.0])),
    "gyroscopic": (ONE, 0.5 * TURN, np.diag([9, 1.0])),
    "slow rotor": (SOFT, 0.01 * TURN, ONE),
    "faint skew": (SOFT, 3e-5 * TURN, 1e-6 * ONE),
    "heavy": (ONE, np.array([[30, -3.0], [-3, 1]]), 1e-6 * ONE),
    "complex": (ONE, np.diag([0.01j, -0.05j]), np.diag([4, 1.0])),
    "friction": (ONE + 0.5 * TURN, 0 * ONE, np.diag([9, 1.0])),
    "skew mass": (ONE, 0 * ONE, np.diag([9, 1.0]) + 0.2 * TURN),
    "massless": (ONE, 0 * ONE, np.diag([1, 0.0])),
}


def norm(matrix):
    return np.linalg.norm(matrix, 2) if matrix.size else 0


def root(matrix):
    return scipy.linalg.cholesky(matrix.toarray())


def prepared(terms, accuracy):
    """With a sharp bound on the lowest eigenvalue, whose usual room would hide a missing term."""

    def lowest(matrix, _):
        return max(0.99999 * np.linalg.eigvalsh(matrix.toarray())[0], 0)

    with mock.patch.object(shifted, "sparse_lowest_eigenvalue_bound", lowest):
        terms = list(map(sp.csr_array, terms))
        return Shifted(terms, [entry_radii(x, accuracy) for x in terms], SHIFT, 0)


def moved(terms, accuracy):
    """K̃, C and M of a softer and heavier neighbour."""
    K, D, M = (x + sign * accuracy * abs(x) for x, sign in zip(terms, (-1, 1, 1), strict=True))
    return K + SHIFT * D + SHIFT**2 * M, D + 2 * SHIFT * M, M


@pytest.fixture(
    scope="module",
    params=[*((x, 0) for x in MODELS), ("undamped", 0.02), ("heavy", 0.02), ("soft", 1e-3)],
    ids=str,
)
def case(request):
    """A model, and T for a neighbour, in coordinates in which the norm is Euclidean."""
    name, accuracy = request.param
    terms = [x.astype(MODELS[name][1].dtype) for x in MODELS[name]]
    model, (K, C, M) = prepared(terms, accuracy), moved(terms, accuracy)
    R, S = root(model.energy.matrix), root(model.mass_dominator.matrix)
    frame = scipy.linalg.block_diag(R, S)
    T = np.block([[-np.linalg.solve(K, np.hstack([C, M]))], [ONE, 0 * ONE]])
    T = frame @ T @ np.linalg.inv(frame)
    case = SimpleNamespace(model=model, K=K, C=C, M=M, R=R, S=S, frame=frame, T=T)
    cut, modes = cut_and_modes(case, 1, 0)
    case.first_steps = modes, proof.bound_outside(model, cut, modes)
    return case


def test_the_dominators_dominate(case):
    model, inverse = case.model, np.linalg.inv(case.R)
    for term, dominator in (case.M, model.mass_dominator), (case.C, model.damping_dominator):
        unit = np.linalg.inv(root(dominator.matrix))
        assert norm(unit.conj().T @ term @ unit) <= 1
    excess = inverse.conj().T @ (model.mass_dominator.matrix - case.M) @ np.linalg.inv(case.S)
    assert norm(excess) ** 2 <= model.mass_dominator.excess
    assert norm(case.R @ np.linalg.solve(case.K, case.R.conj().T)) <= 1 / (
        1 - model.stiffness_error
    )


@pytest.mark.parametrize("name", ["negative damping", "slow rotor", "complex", "skew mass"])
def test_low_estimates_are_not_trusted(monkeypatch, name):
    honest = shifted.largest_eigenvalue
    monkeypatch.setattr(shifted, "largest_eigenvalue", lambda *x: honest(*x) / 4)
    for sign in 1, -1:
        K, D, M = (x.astype(MODELS[name][1].dtype) for x in MODELS[name])
        model, (_, C, M) = prepared((K, sign * D, M), 0), moved((K, sign * D, M), 0)
        if name == "negative damping":
            with pytest.raises(Obstacle, match="negative part"):
                model.damping_dominator  # noqa: B018
            continue
        for term, dominator in (M, model.mass_dominator), (C, model.damping_dominator):
            unit = np.linalg.inv(root(dominator.matrix))
            assert norm(unit.conj().T @ term @ unit) <= 1


def test_the_shift_of_the_coefficients_is_rounded():
    model = prepared([np.array([[x]]) for x in (1.0, 1e-20, 1e-20)], 0)
    assert model.stiffness.mid[0, 0] == 1 and Fraction(model.stiffness.error) > 1e-20 * SHIFT


@pytest.mark.parametrize(("stiffness", "accuracy"), [(SOFT, 0.1), (2 * SOFT - 1.5 * ONE, 0)])
def test_a_stiffness_that_may_not_be_definite_is_declined(stiffness, accuracy):
    with pytest.raises(Obstacle):
        prepared((stiffness, 0 * ONE, ONE), accuracy)


@pytest.mark.parametrize(("accuracy", "damage"), [(0, 0.5), (1.5e-3, 0), (1.5e-3, 1)])
def test_solutions_are_enclosed_in_the_norm_of_the_energy(accuracy, damage):
    model, force = prepared(MODELS["soft"], accuracy), np.ones((2, 1))
    honest = model.energy_factors
    model.factors = model.energy_factors = SimpleNamespace(solve=lambda x: damage * honest.solve(x))
    unit, K = Uncertain(sp.csr_array(ONE), 0.0), model.energy.matrix
    for (mid, errors), matrix in (
        (model.displacements((unit, force)), moved(MODELS["soft"], accuracy)[0]),
        (model.representers(unit, force), K.toarray()),
    ):
        assert norm(root(K) @ (mid + np.linalg.solve(matrix, force))) <= errors


def cut_and_modes(case, soft, angle):
    """The highest cut with that many soft vectors, and those, turned by an angle."""
    model = case.model
    K, C, M = (
        x.matrix.toarray() for x in (model.energy, model.damping_dominator, model.mass_dominator)
    )
    edges = np.linalg.eigvals(np.block([[np.linalg.solve(K, np.hstack([C, M]))], [ONE, 0 * ONE]]))
    edge = 1 / np.sort(edges.real)[-1 - soft]
    cut = proof.cut_at(model, 0.9999 * edge, 2)
    vectors = scipy.linalg.eigh(cut.matrix.toarray(), K)[1]
    assert soft or proof.cut_at(model, 1.0001 * edge, 2).soft
    return cut._replace(soft=soft), 0.1 * (vectors + angle * vectors[:, ::-1])[:, :soft]


@pytest.mark.parametrize(("soft", "angle"), [(0, 0), (1, 0.2)])
def test_the_operator_is_small_on_the_others(case, soft, angle):
    cut, modes = cut_and_modes(case, soft, angle if case.M[1, 1].real > 0.1 else 0)
    outside = proof.bound_outside(case.model, cut, modes)
    span = np.linalg.qr(case.R @ modes).Q
    others = scipy.linalg.block_diag(
        *(np.linalg.qr(x @ modes, "complete").Q[:, soft:] for x in (case.R, case.S))
    )
    forces = np.hstack([case.C, case.M]) @ np.linalg.solve(case.frame, others)
    forces = np.linalg.solve(case.R.conj().T, forces)
    assert norm(span.conj().T @ forces) <= outside.leak
    rest = case.R.conj().T @ (forces - span @ (span.conj().T @ forces))
    image = np.vstack([case.R @ np.linalg.solve(case.K, rest), case.T[2:] @ others])
    assert norm(image) <= outside.norm


@pytest.mark.parametrize("modes", [np.zeros((2, 0)), np.array([[0.0], [1]])])
def test_a_missing_soft_vector_is_noticed(modes):
    model = prepared(MODELS["undamped"], 0)
    with pytest.raises(Obstacle, match="did not find"):
        proof.bound_outside(model, proof.cut_at(model, 0.9, 2), modes)


@pytest.mark.parametrize(("kept", "noise"), [(0, 0), (2, 0), (2, 0.05)])
def test_the_remainder_bounds_the_schur_complement(monkeypatch, case, kept, noise):
    modes, outside = case.first_steps
    rng, T, seen = np.random.default_rng(0), case.T, {}
    values, vectors = np.linalg.eig(T)
    V = np.linalg.qr(vectors[:, np.argsort(-abs(values))[:kept]]).Q
    if not np.iscomplexobj(T):
        V = np.linalg.svd(np.hstack([V.real, V.imag]))[0][:, :kept]
    V = 0.01 * (V + noise * rng.normal(size=V.shape))
    matrix = np.linalg.pinv(V) @ T @ V + noise * rng.normal(size=(kept, kept))
    honest = small_problem.block_diagonalise

    def spoiled(*arguments):
        found = honest(*arguments)
        seen["X"] = found.vectors
        return found._replace(inverse=0.6 * found.inverse, blocks=1.01 * found.blocks)

    central = proof.Group(np.zeros(0, int), 0j, 1e-9)
    monkeypatch.setattr(small_problem, "block_diagonalise", spoiled)
    monkeypatch.setattr(
        small_problem, "enclose_groups", lambda *x: seen.update(problem=x) or [central]
    )
    guess = Invariant(*np.split(np.linalg.solve(case.frame, V), 2), matrix)
    with np.errstate(all="ignore"):
        groups, _ = proof.enclose_inside(case.model, modes, outside, guess)
    if not kept:
        assert groups[0].radius >= norm(T)
        return
    (diagonal, bound, _, (rows, columns, gain, floor)), X = seen["problem"], seen["X"]
    Y, rho = np.linalg.inv(X), norm(T - V @ np.linalg.pinv(V) @ T)
    assert (abs(Y @ matrix @ X - np.diag(diagonal)) <= bound).all()
    assert (np.linalg.norm(Y, axis=1) <= rows).all()
    residuals = np.linalg.norm((T @ V - V @ matrix) @ X, axis=0)
    assert (norm(np.linalg.pinv(V)) * residuals <= columns).all()
    assert rho < floor
    for modulus in floor, 3 * floor, 100 * floor:
        assert 1 + norm(T - T @ V @ np.linalg.pinv(V)) / (modulus - rho) <= gain(np.array(modulus))


def test_a_leak_meets_the_softest_stiffness():
    # Here the leak is 3.06 at most, and all else is small.
    model = prepared((ONE, np.array([[0, 3.0], [0, 0]]), 1e-6 * ONE), 0.02)
    pairs, V = proof._Pairs(model), np.zeros((4, 0))
    gram = pairs.form.gram(proof.Block.exact(V))
    _, whole = proof._operator_norms(pairs, ONE[:, :1], proof.Outside(0.01, 3.06), V, gram)
    assert whole >= 3.06 / 0.98


@pytest.mark.parametrize(
    ("bound", "count", "words"), [(np.nan, 0, "overflow"), (1, 2, "independent")]
)
def test_bounds_that_are_not_finite_end_the_proof(bound, count, words):
    model, same = prepared(MODELS["undamped"], 0), np.ones((2, count))
    guess, outside = Invariant(same, same, np.eye(count)), proof.Outside(bound, bound)
    with pytest.raises(Obstacle, match=words):
        proof.enclose_inside(model, ONE[:, :1], outside, guess)


def spanned(seed):
    """The Gram matrices of `_through_span` for a V near U, and the norm of TΠP."""
    rng = np.random.default_rng(seed)
    T, U, V = rng.normal(size=(3, 5, 5)) + 1j * rng.normal(size=(3, 5, 5))
    T, U = T * 10 ** rng.uniform(-2, 2, 5), U[:, :3] * 10 ** rng.uniform(-2, 2, 3)
    V = U[:, :2] / abs(U[0, :2]) + 0.1 * V[:, :2]
    P = np.eye(5) - V @ np.linalg.pinv(V)
    return [x.conj().T @ x for x in (T @ U, U, P @ U)], norm(T @ U @ np.linalg.pinv(U) @ P)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_through_the_span_is_sharp_and_trusts_no_guess(monkeypatch, seed):
    grams, truth = spanned(seed)
    balls = list(map(Ball.around, grams))
    assert truth <= proof._through_span(*balls) < 1.1 * truth
    honest = scipy.linalg.eigh
    for factors in [0.01, 0.01, 0.01], [1, 1, 0.01], [1, 1, 0], [1, 1, np.nan]:
        squares, basis = honest(*grams[:2])
        answers = [(squares, basis * factors)]
        monkeypatch.setattr(
            scipy.linalg, "eigh", lambda *x, a=answers: a.pop() if a else honest(*x)
        )
        assert not proof._through_span(*balls) < truth


@pytest.mark.parametrize(("place", "mid"), [(0, 0.9), (1, 1.1), (2, 0.9)])
def test_the_bound_through_the_span_holds_for_all_members(place, mid):
    balls = [Ball.around(np.eye(1))] * 3
    balls[place] = Ball.around(np.array([[mid]]), np.array([[0.11]]))
    assert 1 <= proof._through_span(*balls) < 1.2


@pytest.mark.parametrize("leak", [0, 3])
def test_what_the_span_does_not_hold_adds_to_its_part(leak):
    # With V = U, ΠP is zero, and TP is T on the pairs normal to U.
    model = prepared(MODELS["undamped"], 0)
    pairs, V = proof._Pairs(model), np.eye(4)[:, ::2]
    gram = pairs.form.gram(proof.Block.exact(V))
    _, bound = proof._operator_norms(pairs, ONE[:, :1], proof.Outside(1.01, leak), V, gram)
    assert 1 <= bound / np.hypot(1.01, leak) < 1.01


def test_a_span_without_a_definite_gram_matrix_gives_no_bound():
    one = Ball.around(np.eye(1))
    assert proof._through_span(one, Ball.around(np.zeros((1, 1))), one) == np.inf


def test_the_least_central_disc_is_kept_and_no_floor_is_lowered(monkeypatch):
    radii, floors = iter([None, 9.0, 5.0, 7.0, None]), []

    def enclose(values, bound, labels, remainder):
        floors.append(remainder.floor)
        return (radius := next(radii)) and [proof.Group(labels, 0j, radius)]

    monkeypatch.setattr(small_problem, "enclose_groups", enclose)
    perturbed, remainder = (
        small_problem.Perturbed(ONE, ONE, abs),
        small_problem.Remainder(ONE, ONE, abs, 1.0),
    )
    (central,) = small_problem._with_least_centre(perturbed, np.zeros(0, int), remainder)
    assert central.radius == 5 and min(floors) == 1


def nearly_singular():
    """A model whose K has exactly the eigenvalue 2**-40, at the vector of ones."""
    model = prepared((ONE - (1 - 2.0**-40) * ONE[::-1], 0 * ONE, 0 * ONE), 0)
    model.lowest = 2.0**-40
    return model


def form_at_ones(matrix):
    return sum(map(Fraction, matrix.toarray().ravel()))


def test_the_rounding_of_the_hermitian_part_is_in_the_stiffness_error(monkeypatch):
    honest = shifted._taylor_coefficient
    monkeypatch.setattr(shifted, "_taylor_coefficient", lambda *x: honest(*x)._replace(error=0.0))
    model = prepared((np.array([[1, -0.75], [-0.75 - 2.0**-53, 1]]), 0 * ONE, 0 * ONE), 0)
    true, computed = form_at_ones(model.stiffness.mid), form_at_ones(model.energy.matrix)
    assert (1 - Fraction(model.stiffness_error)) * computed <= true < computed


def test_a_multiple_of_the_stiffness_is_not_lost_beside_a_large_term():
    model, term = prepared([np.eye(1, dtype=complex)] * 3, 0), 2.0**60 + 1e-5j
    found = model._dominator(Uncertain(sp.csr_array([[term]]), 0.0), "mass", may_lump=False)
    assert found.matrix[0, 0].real > term.real


def test_a_multiple_of_the_stiffness_survives_its_own_rounding():
    model = nearly_singular()
    for error in np.linspace(1, 2, 7):
        found = model._dominator(Uncertain(sp.csr_array((2, 2)), error), "mass", may_lump=False)
        assert form_at_ones(found.matrix) >= 2 * error


def test_the_rounding_of_the_cut_counts():
    model, mass = nearly_singular(), 2.0**-40 + 2.0**-55
    model.stiffness_error, model.damping_dominator = 0.0, Dominator(sp.csr_array((2, 2)), 0.0)
    model.mass_dominator = Dominator(sp.csr_array(mass * ONE), 0.0)
    # The computed A is semidefinite, and the true one is not.
    cut = proof.Cut(1.0, model.energy.matrix - model.mass_dominator.matrix, 0)
    assert form_at_ones(cut.matrix) == 0
    assert proof.bound_outside(model, cut, np.zeros((2, 0))).norm ** 2 >= mass / model.lowest
