"""Each keyword, line, variable, sheet and trailing byte is used, refused, or named in a note."""

import bz2
import gzip
import io
import json
import lzma
import warnings
import zipfile

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from polymat import (
    FileFormatError,
    InputWarning,
    LimitError,
    Matrix,
    PolymatError,
    PolyMatrix,
    read,
    read_model,
)
from polymat.io import packing
from tests import accounting, exports
from tests.exports import K, M, file, saved, workbook

A, EYE, EMPTY = np.array([[0.0, 1], [-2, 3]]), np.eye(2), np.zeros((0, 0))


def one(data, name="matrix", **options):
    with warnings.catch_warnings(action="error"):
        return read([file(data, name)], **options).coefficient(0)


def mat(**variables):
    return saved(scipy.io.savemat, variables)


def cell(*matrices):
    return np.fromiter(matrices, object)


@pytest.mark.parametrize("name", accounting.SAMPLES)
def test_no_change_goes_unaccounted(name):
    assert list(accounting.failures(name, range(32))) == []


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("scale factor: 1000\n1,2\n3,4", "more than a title"),
        ("Stiffness (x 10^6 N/m)\n1,2\n3,4", "more than a title"),
        ("1,2\n3,4\ntotal,4,6", "more than a title"),
        (",a,b\na,1,2\nb,3,4\nTotal,4,6", "named 'Total'"),
        ("K, halved\n" + exports.SCIPY, "above the entries"),
        ("*TRANSPOSE\n1,2\n3,4", r"\*TRANSPOSE \(line 1\)"),
        ("*MATRIX INPUT\n1,1,1,1,4.\n*BOUNDARY\n1,1,1,1,0.", "BOUNDARY"),
        ("2 1 5\n" + exports.MARKET, "above the banner"),
        (exports.BOEING * 2, "from line 9 on"),
        (exports.BOEING.replace(" 4.0000D+02", "        400"), "'400' was read as 400e-5"),
        ("DMIG,K,0,6,2,0\nDMIG,K,1,1,,1,1,5.\nCELAS2,1,5.,1,1", r"CELAS2 \(line 3\)"),
        ("DMIG,K,0,6,2,0\nDMIG,K,1,1,,1,1,5.\nPARAM,WTMASS,.1", "WTMASS"),
        ("DMIG,K,0,6,2,0\nDMIG,K,1,1,,1,1,5.\nENDDATA\nDMIG,K,2,1,,2,1,5.", "after ENDDATA"),
        (
            exports.OP4.replace("6       2KAA", "4       2KAA").partition("       3      -3")[0],
            "form 4",
        ),
        ("# name: K\n# type: scalar\n1\n" * 2, "more than one K"),
        (mat(K=A) + mat(K=EYE)[128:], "more than one K"),
        (saved(scipy.io.savemat, {"K": A}, format="4") * 2, "more than one K"),
        (mat(K=A, scale=1e3), "without scale"),
        (saved(np.savez, K=A) * 2, "before or after"),
        (workbook(K=[[1]]) + b"more", "4 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_what_could_change_the_answer_is_a_warning_and_a_note(data, words):
    with pytest.warns(InputWarning, match=words) as caught:
        read([file(data)])
    assert str(caught[0].message) in read_model([file(data)]).notes


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (bz2.compress(b"1 2") + b"3 4", "bzip2"),
        (lzma.compress(b"1 2") + b"3 4", "xz"),
        (gzip.compress(b"1 2") + b"3 4", "gzip"),
        (mat(K=A) + b"more", "damaged"),
        ("1.5 %  2.5 %\n3.5 %  4.5 %", "not a number"),
        ("*MATRIX INP, NAME=K,\n** why\n SCALE=2\n1,1,1,1,4.", "SCALE FACTOR"),
        ("*MATRIX INPUT, SHAPE=FULL\n1,1,1,1,4.", "SHAPE"),
        (exports.OP4 + "the end", "line 19"),
        (
            exports.OP4.replace("       2       2       2\n", "       2       3       2\n"),
            "outside",
        ),
        ("K\n1,2\n3,4\nM\n1,0\n0,1", "line 4.*one matrix a sheet"),
        ("   (1,1)        2\n   (2,2)        3", "MATLAB's display"),
        ("  (0, 0)\t1.0\n  :\t:\n  (9, 9)\t1.0", "left entries out"),
        (exports.PETSC.replace("1 2  -2.5e+02\n", ""), "announces 7"),
        (exports.OPENFAST.replace("-4.500E+000 ", ""), "2 rows of 2"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_refusals_name_their_cause(data, words):
    with pytest.raises(FileFormatError, match=words):
        one(data)


@pytest.mark.parametrize(
    "text",
    [
        exports.PETSC,
        exports.SCIPY,
        str(sparse.csr_array(K)),
        "*Matrix In, n=K,\r\n** why\r\n scale f=1.0e0, t=sym\r\n" + exports.ABAQUS_STIFFNESS,
        "K =\n\n" + saved(np.savetxt, K).decode(),
        "dof,a,b,c\n**top**,650.5,-250,0\nmid,-250,400,-150\nend,0,-150,0.0015",
        "node,10,20,30\n10,650.5,-250,0\n20,-250,400,-150\n30,0,-150,0.0015",
        exports.BOEING.replace("D+", "D ").replace("12233", "1223300"),
        exports.BOEING.replace("1.5000D-03", "   1.5-003"),
        bz2.compress(exports.MARKET[:60].encode()) + bz2.compress(exports.MARKET[60:].encode()),
    ],
    ids=range(10),
)
def test_more_spellings_of_one_matrix(text):
    assert one(text) == Matrix(K)


def test_comments_that_could_be_data_are_named():
    model = read_model([file("1,2 # 7\n#3,4\n- - -\n# in N/m\n5,6")])
    assert model.notes == ("matrix: skipped as a comment: line 1, 2, 3",)


def test_an_exact_number_does_not_vanish_beside_doubles():
    for tiny in "[1e-400, 1]", "1e-400,1/3":
        for doubles in "1.5,2", saved(scipy.io.mmwrite, sparse.coo_array([[1.5, 2]])):
            with pytest.warns(InputWarning, match="too small"):
                read([file(tiny), file(doubles)])


def test_printouts_of_scipy():
    matrix = np.array([[0, 0], [0, 1e-7 - 2.5e-9j]])
    assert one(str(sparse.coo_array(matrix))) == Matrix(matrix)
    assert one("  (1, 1)\t2j") == Matrix([[0, 0], [0, 2j]])


def test_op4_in_text():
    expected = PolyMatrix.second_order(mass=M, stiffness=K)
    assert read(file(exports.OP4)) == read(file(exports.OP4.replace("\n", " \r\n\n"))) == expected


@pytest.mark.parametrize("layout", ["dense", "bigmat", "nonbigmat"])
@pytest.mark.parametrize("binary", [True, False])
def test_op4_against_its_writer(tmp_path, layout, binary):
    rng, path = np.random.default_rng(0), tmp_path / "a.op4"
    matrix = rng.normal(size=(9, 7, 2)) @ [1, 1j] * (rng.random((9, 7)) < 0.6)
    with np.printoptions():
        op4 = pytest.importorskip("pyyeti.nastran.op4")
        op4.write(str(path), ["a", "b"], [matrix, matrix.real], binary=binary, sparse=layout)
    assert read(path, coefficients="A,B") == PolyMatrix.from_coefficients([matrix, matrix.real])
    with pytest.raises(FileFormatError, match="damaged"):
        read(file(path.read_bytes() + b"1"), coefficients="A,B")


def test_openfast():
    model = read_model(file(exports.OPENFAST))
    assert model.matrix == PolyMatrix("[s, -1; 4.5, s + 0.25]")
    assert model.labels == ("ED 1st tower mode, m", "ED its derivative, m/s")
    assert "not used: B" in model.notes
    with pytest.warns(InputWarning, match="1 states are in the rotating frame"):
        read(file(exports.OPENFAST.replace("0.0000 rad/s", "0.7301 rad/s")))


def test_a_state_matrix_with_e():
    E = np.diag([2, 0]).astype("u1")
    for state in A, sparse.csc_array(A):
        model = read_model(file(mat(A=state, E=E, B=np.ones((2, 1)), C=EYE, D=EYE)))
        assert model[:2] == (PolyMatrix("[2s, -1; 2, -3]"), ("-A", "E"))
        assert model.notes[0] == "not used: B, C, D"
    assert read(file(mat(sys={"a": A, "e": EMPTY}))) == PolyMatrix.from_state_matrix(A)
    assert read(file(mat(J=E)), coefficients="-j,I") == PolyMatrix("[s - 2, 0; 0, s]")
    for more, words in ({"Ad": EYE}, "without Ad"), ({"Ts": 0.1}, "sample time"):
        with pytest.warns(InputWarning, match=words):
            read(file(mat(A=A, E=E, **more)))
    with pytest.raises(FileFormatError, match="not clear"):
        read(file(mat(A=1e-4, E=2.1e11)))  # an area and Young's modulus


def test_empty_matrices():
    undamped = PolyMatrix.second_order(mass=M, stiffness=K)
    for variables in {"C": EMPTY}, {"C": EMPTY, "D": EMPTY}:
        assert read(file(mat(M=M, K=K, **variables))) == undamped
    assert read(file(mat(P=cell(K, EMPTY, M)))) == undamped
    for trifle in cell(EMPTY), cell(EMPTY, EMPTY), cell(1.0, 2.0), cell(EYE):
        with pytest.raises(FileFormatError, match="not clear"):
            read(file(mat(A=A, options=trifle)))
    with pytest.warns(InputWarning, match="without A"):
        read(file(mat(A=A, k=2.0, m=1.0)))


def test_every_variable_and_sheet_is_named(tmp_path):
    (path := tmp_path / "model.mat").write_bytes(mat(K=K, M=M, note="text", n=3))
    assert read_model(path).notes == ("not used: note, n",)
    assert read_model([f"{path}:K", "0", f"{path}:M"]).notes == (f"{path}: not used: note, n",)
    notes = read_model(
        file(workbook(F=[["s", 1]], D=[], About=[["some words"]])), coefficients="F"
    ).notes
    assert notes == ("not used, being empty: Sheet, D", "not used: About")


def with_formula(result, settings):
    source, stream = zipfile.ZipFile(io.BytesIO(workbook(K=[[2, "=A1"]]))), io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in source.namelist():
            text = source.read(name).decode().replace('fullCalcOnLoad="1"', settings)
            for empty in "<v />", "<v/>", "<v></v>":
                text = text.replace(empty, f"<v>{result}</v>")
            archive.writestr(name, text)
    return stream.getvalue()


@pytest.mark.parametrize("settings", ['fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'])
def test_formulas_of_a_workbook_that_asks_to_be_recalculated(settings):
    assert one(with_formula(0, "")) == Matrix([[2, 0]])
    with pytest.raises(FileFormatError, match=r"column 2.*formula without a stored result"):
        one(with_formula(0, settings))
    with pytest.warns(InputWarning, match="out of date"):
        assert read([file(with_formula(2, settings))]) == PolyMatrix("[2, 2]")


def test_large_contents_are_measured_before_they_are_kept(monkeypatch):
    monkeypatch.setattr(packing, "_MODEST", 2**15)
    monkeypatch.setattr(packing, "_CHUNK", 2**14)
    zeros = (b"0 " * 300 + b"\n") * 300
    assert one(gzip.compress(zeros)) == Matrix(np.zeros((300, 300)))
    with pytest.raises(LimitError, match="times its size"):
        one(bz2.compress(b"0" * 10**6))
    monkeypatch.setattr(packing, "MAX_COEFFICIENTS", 80_000)
    with pytest.raises(LimitError, match="80,000 numbers"):
        one(gzip.compress(zeros))


def test_a_declared_shape_is_checked_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr("polymat.io.variables.MAX_COEFFICIENTS", 9999)
    zeros = {"K": np.zeros((100, 100))}
    for data in saved(scipy.io.savemat, zeros, do_compression=True), saved(np.savez, **zeros):
        with pytest.raises(LimitError, match=r"'K' \(100 × 100\)"):
            one(data)


def test_the_reference_misreads(corpus):
    folder = corpus / "misreads"
    refused = {
        "formula_placeholder.xlsx": "formula without a stored result",
        "abaqus_scale_continued.mtx": "SCALE FACTOR",
        "dmig_after_enddata.bdf": "ENDDATA",
        "dmi.bdf": "a DMI matrix",
        "abaqus_negative_labels.mtx": "negative labels",
        "abaqus_element_by_element.mtx": "element matrices",
        "matlab_display.txt": "common factor",
        "two_blocks.xlsx": "one matrix a sheet",
        "declared_20000x20000_v73.mat": "beyond the limit",
    }
    for case in json.loads((folder / "expected.json").read_text()):
        path = folder / case["file"]
        if path.name in refused:
            for source in path, [path]:
                with pytest.raises(PolymatError, match=refused[path.name]):
                    read(source)
        elif isinstance(case["right"], list):
            assert read([path]).coefficient(0) == Matrix(case["right"]), path.name
    assert read(folder / "blank_line.op4") == PolyMatrix("3s^2 - 0.5s + 2")
    assert (
        read(folder / "empty_damping.mat")
        == PolyMatrix("[1.5, 2; 3, 4]") * PolyMatrix("[s^2 + 1]")[0, 0]
    )
    model = read_model(folder / "openfast_ws03.lin")
    growth = np.linalg.eigvals(-np.asarray(model.matrix.coefficient(0))).real
    assert growth[growth > 0] == pytest.approx([0.00177045], rel=1e-5)
    assert len(set(model.labels)) == 30
