"""MAT-files and NumPy's files, written by SciPy, NumPy and h5py."""

import io
import random
import struct

import h5py
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from polymat import COMPLEX, QQ, REAL, PolyMatrix
from polymat.errors import (
    FileFormatError,
    LimitError,
    NonFiniteError,
    PolymatError,
    ShapeError,
)
from polymat.io import read, read_model

K, D, M = np.array([[2.0, -1], [-3, 4]]), np.array([[0.1, 0], [0.5, 0]]), np.diag([1.0, 5])
F = PolyMatrix.from_coefficients([K, D, M])


def mat(variables, **options):
    stream = io.BytesIO()
    scipy.io.savemat(stream, variables, **options)
    return io.BytesIO(stream.getvalue())


def saved(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return io.BytesIO(stream.getvalue())


def cell(*matrices):
    return np.fromiter(matrices, object)


def mat73():
    """The layout that MATLAB gives a cell array of a sparse, a complex and a real matrix."""
    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        store, packed = file.create_group("#refs#"), sparse.csc_array(K)
        first = store.create_group("a")
        first.update(
            data=packed.data, ir=packed.indices.astype("u8"), jc=packed.indptr.astype("u8")
        )
        first.attrs["MATLAB_sparse"] = np.uint64(2)
        store["b"] = np.rec.fromarrays([D.T, K.T], names="real,imag")
        store["c"] = M.T
        for node in store.values():
            node.attrs["MATLAB_class"] = np.bytes_("double")
        links = [[node.ref] for node in store.values()]
        file.create_dataset("P", data=links, dtype=h5py.ref_dtype)
        file["P"].attrs["MATLAB_class"] = np.bytes_("cell")
    return io.BytesIO(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:])


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
@pytest.mark.parametrize("kind", [np.asarray, sparse.csc_array])
@pytest.mark.parametrize("factor", [1, 1 + 2j])
def test_versions(options, kind, factor):
    variables = {"A0": kind(K * factor), "A1": kind(D), "A2": kind(M), "note": "text"}
    result = read(mat(variables, **options))
    assert result == PolyMatrix.from_coefficients([K * factor, D, M])
    assert result.field is (REAL if factor == 1 else COMPLEX)


def test_version_73():
    with pytest.raises(FileFormatError, match="damaged"):
        read(io.BytesIO(mat73().getvalue()[:2000]))
    assert read(mat73()) == PolyMatrix.from_coefficients([K, D + 1j * K, M])


@pytest.mark.parametrize(
    ("variables", "sources"),
    [
        ({"M": M, "D": D, "K": K}, ("K", "D", "M")),
        ({"M": M.astype("u1"), "C": D, "K": K.astype("f4"), "n": 2}, ("K", "C", "M")),
        ({"M": M, "D": D, "K": K, "C": np.ones((1, 2))}, ("K", "D", "M")),
        ({"model": {"M": M, "D": D, "K": K}}, ("model.K", "model.D", "model.M")),
        ({"P": cell(K, sparse.csc_array(D), M)}, ("P{1}", "P{2}", "P{3}")),
        ({"P": np.dstack([K, D, M])}, ("P(:,:,1)", "P(:,:,2)", "P(:,:,3)")),
        ({"P": np.array([K, D, M])}, ("P(1,:,:)", "P(2,:,:)", "P(3,:,:)")),
    ],
)
def test_layouts_that_need_no_option(variables, sources):
    others = [name for name in ("n", "C") if name in variables and name not in sources]
    assert read_model(mat(variables)) == (F, sources, tuple(f"not used: {x}" for x in others))


@pytest.mark.parametrize(
    "names", ["A B C", "K D", "M C D K", "M B K", "A0 A2", "A1 A2", "A0 A1 M K D", "A"]
)
def test_an_ambiguous_file_is_listed_with_the_remedy(names):
    with pytest.raises(FileFormatError, match="coefficients=") as caught:
        read(mat(dict.fromkeys(names.split(), K)))
    assert all(f"{name} (2×2)" in str(caught.value) for name in names.split())


def test_named_coefficients():
    variables = {"X": K, "Y": D, "Z": M}
    assert read(mat(variables), coefficients="Z, Y, X", descending=True) == F
    model = read_model(mat(variables), coefficients=["X", "0", "I"])
    assert model.matrix == PolyMatrix.from_coefficients([K, 0 * K, np.eye(2)])
    assert model[1:] == (("X", "zero", "the identity"), ("not used: Y, Z",))
    with pytest.raises(FileFormatError, match=r"no variable 'W'.*X \(2×2\)"):
        read(mat(variables), coefficients=["W"])


def test_powers_are_ordered_by_number():
    variables = {f"A{power}": float(power) for power in reversed(range(12))}
    assert read(mat(variables))[0, 0].coefficients == tuple(range(12))


def test_a_cube_follows_the_custom_of_its_format():
    pencil, cube = PolyMatrix.from_coefficients([K, D]), np.dstack([K, D])
    assert read(mat({"P": cube})) == pencil
    assert read(saved(np.save, np.array([K, D]))) == pencil
    assert read(saved(np.save, cube), power_axis="last") == pencil


def test_integers_stay_exact_and_decimals_can():
    result = read(mat({"A0": np.array([[2**62 + 1]]), "A1": np.array([[200]], "u1")}))
    assert (result, result.field) == (PolyMatrix(f"200s + {2**62 + 1}"), QQ)
    assert read(mat({"A0": 0.1, "A1": 1.0}), decimal=True) == PolyMatrix("s + 1/10")


def test_bad_values_name_their_variable():
    with pytest.raises(NonFiniteError, match="A1"):
        read(mat({"A0": K, "A1": D * np.nan}))
    with pytest.raises(ShapeError, match="A0 is 2×2, A1 is 3×3"):
        read(mat({"A0": K, "A1": np.eye(3)}))


def test_numpy_files():
    assert read(saved(np.savez_compressed, M=M, K=np.asfortranarray(K), D=D.astype(">f8"))) == F
    parts = [saved(sparse.save_npz, sparse.csr_array(K)), saved(np.save, D), mat({"mass": M})]
    assert read(parts) == F


def test_pickles_are_not_loaded(tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "loaded").touch, ()

    with pytest.raises(FileFormatError, match="pickled"):
        read(saved(np.save, cell(Marker())))
    assert not list(tmp_path.iterdir())


def test_headers_that_ask_for_huge_arrays():
    header = {"descr": "<f8", "fortran_order": False, "shape": (3, 10**6, 10**6)}
    with pytest.raises(FileFormatError, match="damaged"):
        read(saved(np.lib.format.write_array_header_1_0, header))
    with pytest.raises(LimitError):
        read(mat({"A0": sparse.csc_array((3_000_000, 90_000))}, do_compression=True))
    with pytest.raises(FileFormatError, match="damaged"):
        read(io.BytesIO(struct.pack("<5i", 0, 10**9, 10**9, 0, 3) + b"A0\0"))


@pytest.mark.parametrize(
    "file",
    [
        mat({"M": sparse.csc_array(M), "D": D + 1j, "K": K}, format="4"),
        mat({"P": cell(K, sparse.csc_array(D + 1j)), "info": {"name": "x"}}),
        mat({"P": cell(K, D)}, do_compression=True),
        saved(np.save, np.array([K, D, M])),
        saved(np.savez, A0=K, A1=D),
    ],
    ids=["v4", "v6", "v7", "npy", "npz"],
)
@pytest.mark.filterwarnings("ignore::polymat.InputWarning")
def test_a_damaged_file_gives_a_matrix_or_our_error(file):
    rng, refused = random.Random(4), 0
    for _ in range(300):
        data = bytearray(file.getvalue())
        for _ in range(rng.randint(1, 3)):
            data[rng.randrange(len(data))] = rng.choice([0, 1, 14, 127, 255, rng.randrange(256)])
        try:
            read(io.BytesIO(data[: rng.choice([None, None, rng.randrange(len(data))])]))
        except PolymatError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    ("name", "names", "given"),
    [
        ("shaft", "K C M", False),
        ("hospital_KD", "K D I", True),
        ("speaker_box", "C B A", True),
        ("surveillance", "A0 A1 A2", False),
        ("schrodinger", "C", False),
        ("utrecht1331", "K D M", False),
    ],
)
def test_original_nlevp_files(corpus, name, names, given):
    path = corpus / "nlevp/original" / f"{name}.mat"
    stored = {**scipy.io.loadmat(path, spmatrix=False), "I": np.eye(24)}
    expected = stored["C"].ravel() if names == "C" else [stored[x] for x in names.split()]
    result = read(path, coefficients=names.split() if given else None)
    assert not result.field.is_exact
    for ours, theirs in zip(result.coefficients, expected, strict=True):
        assert np.array_equal(ours, theirs.toarray() if sparse.issparse(theirs) else theirs)
    if given:
        with pytest.raises(FileFormatError, match=rf"holds {names[0]} \("):
            read(path)
