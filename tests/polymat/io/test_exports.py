"""What finite-element programs, Octave and spreadsheets export."""

import bz2
import datetime
import io
import json
import lzma
import random
import sys

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from polymat import (
    FileFormatError,
    InputWarning,
    Matrix,
    MissingExtraError,
    PolymatError,
    PolyMatrix,
    ShapeError,
    read,
    read_model,
)
from polymat.io.numerals.long_lists import read_numerals
from tests import exports
from tests.exports import K, M, file, workbook

F = PolyMatrix.second_order(mass=M, stiffness=K)
HALF = {"layout": "triplets", "symmetric": True}


def one(source, **options):
    return read([source], **options).coefficient(0)


@pytest.mark.parametrize(
    ("text", "name", "options"),
    [
        (exports.BOEING, "k", {}),
        (exports.RUTHERFORD, "k", {}),
        (exports.MARKET, "k", {}),
        (exports.ABAQUS_STIFFNESS, "job_STIF1.mtx", {}),
        (exports.ABAQUS_STIFFNESS, "k.txt", {"layout": "triplets"}),
        (exports.UPPER, "job.sti", {}),
        (exports.UPPER, "k.txt", HALF),
        ("3 3 6\n" + exports.UPPER, "k.txt", HALF),
        (exports.TRIPLETS, "k.csv", {"layout": "auto"}),
        (exports.TRIPLETS.replace(",", ";").replace(".", ","), "k.csv", HALF),
        ("0 0 650.5\n1 0 -250\n1 1 100\n1 1 300\n1 2 -150\n2 2 .0015", "k", HALF),
        ("650.5 -250 0\n0 400 -150\n0 0 .0015", "k", {"symmetric": True}),
    ],
)
def test_every_format_gives_the_same_matrix(text, name, options):
    windows = text.replace("\n", "\r\n")
    for data in text, windows, windows.encode("utf-16"), bz2.compress(text.encode()):
        assert one(file(data, name), **options) == Matrix(K)
    exact = one(file(lzma.compress(text.encode()), f"{name}.xz"), decimal=True, **options)
    assert exact == Matrix(K).to_exact(decimal=True)


def test_matrices_are_aligned_by_their_labels(tmp_path):
    parts = file(exports.ABAQUS_STIFFNESS, "k.mtx"), "0", file(exports.ABAQUS_MASS, "m.mtx")
    model = read_model(parts)
    assert (model.matrix, model.matrix.is_sparse) == (F, True)
    assert model.labels == ("node -1 dir 1", "node 7 dir 2", "node 12 dir 6")
    (path := tmp_path / "model.pch").write_text(exports.DMIG)
    for model in read_model(path), read_model([f"{path}:kaax", "0", f"{path}:MAAX"]):
        assert (model.matrix, model.labels) == (F, ("node 5 dir 3", "node 5 dir 5", "point 20"))
        assert "zero at 1 of 3 unknowns" in model.notes[0]


def test_what_stands_between_and_above_the_entries():
    assert read(file(exports.DMIG.replace("\n+K1", "\n# a comment\n+K1"))) == F
    text = "*Matrix Input, name=K, type=unsymmetric, scale factor=1.0\n" + exports.ABAQUS_STIFFNESS
    assert one(file(text, "k.mtx")) == Matrix(np.tril(K))


def test_calculix_names_its_unknowns_in_a_third_file(tmp_path):
    texts = {"sti": exports.UPPER, "mas": "1 1 2.\n2 2 1.25\n3 3 0.\n", "dof": "4.1\n4.3\n9.2\n"}
    for ending, text in texts.items():
        (tmp_path / f"job.{ending}").write_text(text)
    model = read_model([tmp_path / "job.sti", "0", tmp_path / "job.mas"])
    assert (model.matrix, model.labels) == (F, ("node 4 dir 1", "node 4 dir 3", "node 9 dir 2"))


def test_triplets_share_their_first_index_and_their_shape():
    def damping(stiffness, dashpot):
        return read([file(stiffness), file(dashpot)], layout="triplets").coefficient(1)

    assert damping("0 0 1\n2 2 1", "1 1 5") == Matrix(np.diag([0, 5, 0]))
    assert damping("1 1 1\n3 3 1", "1 1 5") == Matrix(np.diag([5, 0, 0]))
    assert damping(exports.MARKET, "1 1 5 -1") == Matrix(np.diag([5 - 1j, 0, 0]))
    with pytest.raises(FileFormatError, match="number them alike"):
        damping("0 0 1\n2 2 1", "1 1 5\n3 3 5")
    with pytest.raises(ShapeError, match="row 4"):
        damping(exports.MARKET, "4 4 5")


@pytest.mark.parametrize("layout", ["auto", "triplets"])
def test_a_header_tells_the_order_of_triplets(layout):
    for text in (
        "col,row,value\n1,1,4\n2,1,5\n1,2,6",
        "# value i j\n4 1 1\n5 1 2\n6 2 1",
        ",row,col,data\n0,0,0,4\n1,0,1,5\n2,1,0,6",
    ):
        assert one(file(text), layout=layout) == Matrix([[4, 5], [6, 0]])


def test_three_columns_stay_dense_with_a_note():
    text = "1 1 2\n2 2 1\n3 3 1.5"
    with pytest.warns(InputWarning, match="triplets"):
        assert one(file(text)) == Matrix([[1, 1, 2], [2, 2, 1], [3, 3, 1.5]])
    assert "triplets" in read_model([file(text)], layout="auto").notes[0]
    assert read_model([file(text)], layout="dense").notes == ()
    assert read_model([file("2 0 0\n0 1 0\n0 0 3")]).notes == ()
    with pytest.raises(FileFormatError, match="layout="):
        read([file(exports.TRIPLETS), file(text)], layout="auto")
    assert one(file(exports.UPPER), layout="triplets", symmetric=False) == Matrix(np.triu(K))


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        (exports.UPPER, "k.mtx", "one triangle.*symmetric=True"),
        (exports.MARKET.partition("\n")[2], "k.mtx", "MatrixMarket"),
        ("2 2 1\n1 1 5", "k", "may be an entry"),
        ("3 3 9\n" + exports.UPPER, "k", "may be an entry"),
        ("1.5 1 2\n1 1 1", "k.sti", "no list of entries"),
        (exports.BOEING[:-5], "k", "cut short"),
        (exports.BOEING.replace("RSA", "RSE"), "k", "unassembled"),
        (exports.BOEING.replace("RSA", "RZA"), "k", "diagonal is not zero"),
        (exports.BOEING.replace("12233", "12234"), "k", "line 6.*index"),
        (exports.RUTHERFORD.replace("rua", "rsa"), "k", "both sides"),
        (exports.DMIG, "k", "KAAX.*MAAX.*colon"),
        (exports.DMIG + "DMIG,MAAX,5,5,,5,5,1.", "k", "twice"),
        (exports.DMIG + "DMIG,B,5,5,,5,5,1.", "k", "header"),
        (exports.DMIG.replace("1.25", "1.2.5"), "k", "line 11"),
        (exports.DMIG + "=,=,*1,=,,*1,=,=", "k", "line 14 neither begins"),
        (exports.DMIG.replace("\n+K1", "\n+K2"), "k", "right below its entry"),
        (
            exports.BOEING.replace("1P,3D", "3F").replace(".", "0").replace("1104", "11.4"),
            "k",
            "decimal point",
        ),
        ("*MATRIX INPUT, NAME=K, SCALE FACTOR=2.\n" + exports.ABAQUS_MASS, "k.mtx", "SCALE"),
        ("*USER ELEMENT, NODES=1, LINEAR\n1, 2\n*MATRIX,TYPE=MASS\n1.,", "k.mtx", "assembled"),
        (exports.OCTAVE[:-3], "k", "cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "k.xls", "xlsx"),
        (bz2.compress(b"1 2")[:-5], "k", "bzip2"),
    ],
)
def test_errors(text, name, words):
    with pytest.raises(FileFormatError, match=words):
        one(file(text, name), layout="auto")


def test_octave():
    model = read_model(file(exports.OCTAVE))
    assert (model.matrix, model.sources) == (F, ("K", "zero", "M"))
    assert read(file(exports.OCTAVE.replace("\n", "  \r\n"))) == F
    assert read(file(exports.OCTAVE), coefficients="more.P") == PolyMatrix("[s+1, 2; 3, s+4]")
    assert read(file(exports.OCTAVE), coefficients="more.Z") == PolyMatrix("[0, 0; 1.5-2i, 0]")


def test_a_workbook(monkeypatch):
    mass = [["Mass in kg"], [], [None, "a", "b", "c"], *zip("abc", *M.tolist(), strict=True)]
    assert read(file(workbook(K=K.tolist(), M=mass, About=[["some words"]]))) == F
    assert read(file(workbook(F=[["s + 1", 0.5], [0, "s^2"]]))) == PolyMatrix("[s+1, 1/2; 0, s^2]")
    for cell in datetime.date(2024, 1, 2), datetime.time(1, 2), "=A1+1", True, "#REF!":
        for rows in [[cell, 1], [1, 2]], [[1, cell], [2, cell]], [[1, 2], [cell, cell]]:
            with pytest.raises(FileFormatError, match=r"line \d, column"):
                one(file(workbook(K=rows)))
    with pytest.raises(FileFormatError, match=r"D is no matrix.*date"):
        read(file(data := workbook(K=[[1]], M=[[1]], D=[[datetime.date(2024, 1, 2)]])))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(MissingExtraError, match="excel"):
        read(file(data))


@pytest.fixture(autouse=True)
def _print_options_that_pyyeti_changes():
    with np.printoptions():
        yield


@pytest.mark.parametrize("binary", [True, False])
def test_op4_as_pyyeti_writes_it(tmp_path, binary):
    op4, path = pytest.importorskip("pyyeti.nastran.op4"), str(tmp_path / "model.op4")
    for layout in "dense", "bigmat", "nonbigmat":
        op4.write(path, ["kxx", "mxx", "bxx"], [K, M, [[0.0]]], binary=binary, sparse=layout)
        assert read(path) == read([f"{path}:kxx", "0", f"{path}:mxx"]) == F
    with open(path, "rb") as stream, pytest.raises(FileFormatError, match="cut short"):
        read(file(stream.read(150)))
    for names in ["kxx", "mxx", "k4xx"], ["kxx", "mxx", "kxx"]:
        op4.write(path, names, [K, M, K], binary=binary)
        with pytest.raises(FileFormatError, match="not clear"):
            read(path)


def test_other_writers(tmp_path):
    nastran, pandas = pytest.importorskip("pyyeti.nastran"), pytest.importorskip("pandas")
    index = pandas.MultiIndex.from_tuples([(1, 1), (1, 2), (3, 6)], names=["id", "dof"])
    for matrix in K, np.triu(K), K + 2j * np.tril(K):
        nastran.wtdmig(stream := io.StringIO(), {"a": pandas.DataFrame(matrix, index, index)})
        assert one(file(stream.getvalue())) == Matrix(matrix)
    matrix = sparse.random_array((60, 60), density=0.2, format="csc", rng=1)
    scipy.io.hb_write(tmp_path / "a.hb", matrix)
    assert one(tmp_path / "a.hb") == Matrix(matrix)


def test_long_lists_are_read_as_short_ones_are():
    rng = random.Random(0)
    for spelling in "{} {} {!r}", "{:6} {:6}  {:+.16E}\r", "{}, {},{!r}", "{:.1e}\t{:.1e}\t{!r}":
        base, expected, lines = rng.randint(0, 1), np.zeros((20, 20)), ["% a comment", "i j value"]
        for (row, column), _ in np.ndenumerate(expected):
            expected[row, column] = value = rng.choice(
                [0.0, rng.gauss(0, 1) * 10.0 ** rng.randint(-30, 30)]
            )
            lines.append(spelling.format(row + base, column + base, value))
        assert read_numerals("\n".join(lines[2:]).encode(), 0, commas=True) is not None
        assert one(file("\n".join(lines)), layout="triplets") == Matrix(expected)


@pytest.mark.parametrize(
    "line",
    [
        "1 1 1,5",
        "1 1 1.5.2",
        "1 1 1e",
        "1 1 2-1",
        "1 1 2 3",
        "1 1",
        "1 1.5 2",
        "0 1 2",
        "1 1 1e-400",
    ],
)
def test_a_fault_deep_in_a_long_file_is_found(line):
    lines = ["%%MatrixMarket matrix coordinate real general", "2 2 1001", *["1 2 0.25"] * 1000]
    lines.insert(700, line)
    with pytest.raises(PolymatError, match="line 701"):
        one(file("\n".join(lines)))


def test_real_exports(corpus):
    for case in json.loads((corpus / "exports/expected.json").read_text()):
        options = HALF if "triplets" in case["format"] else {}
        for name, expected in case["matrices"].items():
            source = str(corpus / "exports" / case["file"]) + f":{name}" * (
                len(case["matrices"]) > 1
            )
            matrix = read([source], **options)
            (array,) = matrix.sparse_coefficients() or [sparse.csr_array(matrix.shape)]
            assert [list(array.shape), array.nnz] == [expected["shape"], expected["nonzeros"]]
            for row, column, value in expected["entries"]:
                assert array[row, column] == complex(value), (source, row, column)


def test_real_exports_agree_with_pyyeti_and_with_each_other(corpus):
    folder = corpus / "exports"
    frames = pytest.importorskip("pyyeti.nastran").rddmig(str(folder / "nastran_wing.pch"))
    index, model = frames["kaax"].index, read_model(folder / "nastran_wing.pch")
    mass = frames["maax"].reindex(index=index, columns=index, fill_value=0)
    assert model.matrix == PolyMatrix.second_order(
        mass=mass.values, stiffness=frames["kaax"].values
    )
    assert model.labels == tuple(f"node {node} dir {way}" for node, way in index)
    assert one(folder / "bcsstk01.rsa") == one(folder / "bcsstk01.triplet", **HALF)
    np.testing.assert_allclose(one(folder / "ansys_cube.hb"), one(folder / "ansys_cube.mmf"), 1e-14)
    assert "signs of D and K" in read_model(folder / "mess_g600.mat").notes[-1]
