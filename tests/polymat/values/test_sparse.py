import io
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import polymat
from polymat import COMPLEX, GF, QQ, QQ_I, REAL, LimitError, Matrix, PolyMatrix, Polynomial

s = Polynomial("s")
LARGE = 30_000


def twins(rng, kind, shape, count):
    """One matrix, held sparse and dense. Its numbers are small enough to add without rounding."""
    arrays = rng.integers(-4, 5, (count, *shape)) * (rng.random((count, *shape)) < 0.4)
    arrays = {"i": arrays, "f": arrays / 4, "c": arrays / 2 + 1j * arrays[::-1]}[kind]
    held = PolyMatrix.from_coefficients([sparse.coo_array(array) for array in arrays])
    return held, PolyMatrix.from_coefficients(arrays)


def chain(size, dtype=float):
    K = sparse.diags_array([-1, 2, -1], offsets=[-1, 0, 1], shape=(size, size), dtype=dtype)
    return PolyMatrix.second_order(mass=sparse.eye_array(size, dtype=dtype), stiffness=K)


OPERATIONS = [
    lambda F: F,
    lambda F: F.T,
    lambda F: F.vee,
    lambda F: -F,
    lambda F: F + F.derivative(),
    lambda F: F - F,
    lambda F: 3 * F,
    lambda F: F * 0,
    lambda F: F * 0.5j,
    lambda F: F / 3.0,
    lambda F: F * (s**2 - 2),
    lambda F: F @ F.T,
    lambda F: F[::-1, 1:],
    lambda F: F[:, :0],
    lambda F: F.paraconjugate(),
    lambda F: F.reversal(4),
    lambda F: F.derivative(2),
    lambda F: F.substitute("2*s - 1"),
    lambda F: F.to_float(),
    lambda F: PolyMatrix(F, COMPLEX),
    lambda F: PolyMatrix.block([[F, F * s], [F.derivative(), -F]]),
    lambda F: pickle.loads(pickle.dumps(F)),
]


@pytest.mark.parametrize("kind", "ifc")
@pytest.mark.parametrize(("shape", "count"), [((0, 0), 1), ((0, 2), 2), ((1, 1), 1), ((3, 4), 3)])
def test_sparse_and_dense_storage_agree(kind, shape, count):
    held, dense = twins(np.random.default_rng(1), kind, shape, count)
    for operation in OPERATIONS:
        result, expected = operation(held), operation(dense)
        assert type(result) is PolyMatrix
        assert result.is_sparse
        assert not expected.is_sparse
        for name in ("field", "shape", "degree", "column_degrees", "row_degrees"):
            assert getattr(result, name) == getattr(expected, name)
        assert (hash(result), repr(result)) == (hash(expected), repr(expected))
        assert result == expected


@pytest.mark.parametrize("kind", "ifc")
def test_dense_algorithms_and_operands_work(kind):
    held, dense = twins(np.random.default_rng(2), kind, (4, 4), 3)
    assert held.det() == dense.det()
    assert held(2) == dense(2)
    assert held + dense == 2 * dense
    assert dense @ held == dense @ dense
    assert held * Fraction(1, 4) == dense / 4
    assert held.to_exact(decimal=True) == dense
    assert held.hcdc == dense.hcdc
    assert polymat.from_json(polymat.to_json(held)) == dense
    assert held != held + PolyMatrix.identity(4)


def test_fields_are_those_of_dense_input():
    ints, floats = sparse.eye_array(2, dtype=np.int8), sparse.eye_array(2)
    for terms, field, is_sparse in [
        ([ints, [[1, 2], [3, 4]]], QQ, True),
        ([ints, np.eye(2, dtype=bool)], QQ, True),
        ([ints, floats], REAL, True),
        ([floats, "[1/2, 0; 0, 1]"], REAL, True),
        ([ints, np.eye(2) * 1j], COMPLEX, True),
        ([ints, "[1/2, 0; 0, 1]"], QQ, False),
        ([ints, "[i, 0; 0, 1]"], QQ_I, False),
        ([ints, Matrix.identity(2, GF(7))], GF(7), False),
        ([ints.astype(np.uint64) * np.uint64(2**63)], QQ, False),
    ]:
        F = PolyMatrix.from_coefficients(terms)
        dense = [x.toarray() if sparse.issparse(x) else x for x in terms]
        assert (F.field, F.is_sparse) == (field, is_sparse)
        assert PolyMatrix.from_coefficients(dense) == F
    assert PolyMatrix(floats / 2, QQ) == PolyMatrix("[1/2, 0; 0, 1/2]")


def test_integers_neither_wrap_nor_round():
    big = 2**62 + 1
    F = PolyMatrix(sparse.csr_array([[big]]))
    assert (F + F)[0, 0] == Polynomial([2 * big])
    assert (F * -3)[0, 0] == Polynomial([-3 * big])
    assert (F @ F)[0, 0] == Polynomial([big**2])
    assert (-PolyMatrix(sparse.csr_array([[-(2**63)]])))[0, 0] == Polynomial([2**63])
    assert F.to_float() != F


def test_an_assembly_of_symmetric_elements_is_symmetric():
    rng = np.random.default_rng(3)
    nodes, elements = rng.integers(0, 6, (2, 500)), rng.random(500)
    places = nodes.T.ravel(), nodes[::-1].T.ravel()
    assembly = sparse.coo_array((np.repeat(elements, 2), places))
    F = PolyMatrix(assembly)
    assert F == F.T == PolyMatrix(assembly.toarray())


def test_neither_the_given_nor_the_returned_arrays_reach_the_matrix():
    given = sparse.csr_array(([1.0, 0.0, 2.0, 3.0], [1, 0, 1, 1], [0, 2, 4]))
    F = PolyMatrix(given)
    assert given.nnz == 4
    (returned,) = F.sparse_coefficients()
    assert (type(returned), returned.nnz, returned.has_canonical_format) == (
        sparse.csr_array,
        2,
        True,
    )
    for array in (given, returned):
        array.data[:], array.indices[:] = 7, 0
    assert PolyMatrix("[0, 1; 0, 5]") == F


def test_any_matrix_gives_sparse_coefficients():
    constant, linear = PolyMatrix("[s/3, 0; i, 0]").sparse_coefficients()
    assert (constant[1, 0], linear[0, 0], linear.dtype) == (1j, 1 / 3, complex)
    assert PolyMatrix.zeros(2, 2).sparse_coefficients() == ()
    with pytest.raises(polymat.FieldError):
        PolyMatrix("[s]", GF(7)).sparse_coefficients()


def test_bad_sparse_input():
    with pytest.raises(polymat.NonFiniteError, match=r"\(1, 0\)"):
        PolyMatrix(sparse.csr_array([[1, 0], [np.nan, 1]]))
    with pytest.raises(polymat.NonFiniteError):
        chain(3) * 1e308
    with pytest.raises(polymat.ShapeError, match=r"s\^1 is 3×3"):
        PolyMatrix.from_coefficients([sparse.eye_array(2), sparse.eye_array(3)])
    with pytest.raises(polymat.FieldError):
        PolyMatrix(sparse.eye_array(2) * 1j, REAL)
    with pytest.raises(polymat.DivisionByZeroError):
        chain(3) / 0
    with pytest.raises(LimitError, match="2,000,000 rows"):
        PolyMatrix(sparse.coo_array((10**9, 10**9)))
    with pytest.raises(LimitError, match="stores"):
        chain(3)[[0] * 20_000, [0] * 20_000]


@pytest.mark.parametrize("dtype", [float, int])
def test_a_large_matrix_needs_no_dense_copy(dtype):
    F = chain(LARGE, dtype)
    assert F.field is (REAL if dtype is float else QQ)
    assert all(operation(F).is_sparse for operation in OPERATIONS)
    assert F == F.T != 2 * F
    assert hash(F) == hash(F.T)
    assert F.column_degrees == (2,) * LARGE
    assert F[-2:, -2:] == PolyMatrix("[s^2 + 2, -1; -1, s^2 + 2]")
    assert len(str(F) + repr(F) + F._repr_latex_()) < 10_000


@pytest.mark.parametrize(
    "use",
    [
        lambda F: F.coefficients,
        lambda F: F.coefficient(5),
        lambda F: F.entry_degrees,
        lambda F: F.hcdc,
        lambda F: F(1.0),
        lambda F: (F - F).tolist(),
        lambda F: F.to_text(),
        lambda F: F.to_exact(),
        lambda F: F.det(),
        lambda F: F.rank(),
        lambda F: F.eigenvalues(),
        lambda F: F.companion_pencil(),
        lambda F: F.popov_form(),
        lambda F: F.right_kernel(),
        polymat.to_json,
    ],
)
def test_a_dense_copy_that_will_not_fit_is_refused(use):
    with pytest.raises(LimitError):
        use(chain(LARGE))


@pytest.mark.parametrize("suffix", [".mat", ".npz"])
def test_written_files_stay_sparse(tmp_path, suffix):
    path = tmp_path / f"model{suffix}"
    for F in (chain(LARGE), chain(600)[:, 3:] * 1j, chain(600) * 0):
        polymat.write(F, path)
        back = polymat.read(path)
        assert (back.is_sparse, back.field) == (True, F.field)
        assert back == F
    polymat.write(chain(3), path)
    arrays = scipy.io.loadmat(path) if suffix == ".mat" else np.load(path)
    assert arrays["A2"].tolist() == np.eye(3).tolist()


@pytest.mark.parametrize(("part", "value"), [("indices", [9]), ("indptr", [0.5]), ("shape", [1])])
def test_damaged_sparse_members_are_refused(part, value):
    parts = {"data": [1.0], "indices": [0], "indptr": [0, 1], "shape": [1, 1], part: value}
    np.savez(stream := io.BytesIO(), **{f"A0.{name}": x for name, x in parts.items()})
    with pytest.raises(polymat.FileFormatError, match="damaged"):
        polymat.read(io.BytesIO(stream.getvalue()))


@pytest.mark.parametrize(("kind", "field"), [("real", REAL), ("integer", QQ)])
def test_files_and_placeholders_stay_sparse(kind, field):
    text = f"%%MatrixMarket matrix coordinate {kind} symmetric\n{LARGE} {LARGE} 1\n2 1 5\n"
    F = polymat.read([io.StringIO(text), "0", "I"])
    assert (F.is_sparse, F.field) == (True, field)
    assert F[:2, :2] == PolyMatrix("[s^2, 5; 5, s^2]")


@pytest.mark.parametrize("field", [QQ, REAL], ids=str)
def test_a_small_matrix_of_high_degree_takes_no_call_for_each_pair(field, monkeypatch):
    stack = np.random.default_rng(0).integers(-2, 3, (13, 2, 2))
    F = PolyMatrix.from_coefficients(map(sparse.csr_array, stack), field)
    dense = PolyMatrix.from_coefficients(stack, field)
    monkeypatch.setattr("polymat.values.csr.combination", None)
    for operation in (lambda x: x @ x, lambda x: x * dense[0, 0], lambda x: x.substitute("s + 1")):
        found = operation(F)
        assert found.is_sparse
        assert found == operation(dense)
