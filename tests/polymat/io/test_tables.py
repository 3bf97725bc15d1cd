"""CSV files, plain tables and Matrix Market files."""

import gzip
import io
import random

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from polymat import QQ, REAL, Matrix, PolyMatrix
from polymat.errors import FileFormatError, LimitError, NonFiniteError, PolymatError
from polymat.io import read, read_model

BANNER = "%%MatrixMarket matrix "


def table(text, **options):
    return read([io.BytesIO(text.encode() if isinstance(text, str) else text)], **options).hcdc


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2\n0.001,4000\n",
        "1.5, -2,\r\n\r\n1e-3, 4000,\r\n,,\r\n",
        "  1.5   -2\r 1.0D-03 4.0E+03",
        "1.5\t−2\n.001\t4000\t\n",
        "1,5\t-2\n0,001\t4000",
        "1,5;-2\n1,0E-03;4.000,00\n",
        "sep=;\n1,5;-2;\n0,001;4 000;",
        "1.5;-2\n0.001;4000",
        '"1,5","-2"\n"0,001","4000"',
        '1.5,-2\n0.001,"4,000"',
        "1.5 -2;\n0.001 4000;",
        "# comment\n1.5,-2  # first\n% comment\n0.001,4000",
        "Stiffness [N/m], 2 by 2, März\n\nx1,x2\n1.5,-2\n0.001,4000\nEnd of data",
        "Model 7,\na,b\n1.5,-2\n0.001,4000",
        ",u,v\nu,1.5,-2\nv,0.001,4000",
        "dof,left,right\nleft,1.5,-2\nright,0.001,4000",
        ",0,1\n0,1.5,-2\n1,0.001,4000",
        "```csv\nx,y\nN/m,-\n1.5,-2\n0.001,4000\n```",
        "0,1\n1.5,-2\n0.001,4000",
        ",1.5,-2\n,0.001,4000",
        "| a | b |\n|---|---|\n| 1.5 | -2 |\n| 0.001 | 4000 |",
        BANNER + "array real general\n% comment\n\n2 2\n1.5\n1e-3\n-2\n4000\n",
        BANNER + "Coordinate Real General\n2 2 5\n1 1 1\n2 1 1d-3\n1 2 -2\n2 2 4e3\n1 1 .5",
    ],
)
def test_every_spelling_gives_the_same_matrix(text):
    assert table(text) == Matrix([[1.5, -2], [0.001, 4000]])
    assert table(text, decimal=True) == Matrix("[3/2, -2; 1/1000, 4000]")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    data = "Dämpfung\r\n1,5;2\r\n3;4\r\n".encode(encoding)
    assert table(data) == table(gzip.compress(data)) == Matrix([[1.5, 2], [3, 4]])


def test_fields():
    assert table("1,2\n3,4").field is QQ
    assert table("1,2\n3,4.0").field is REAL
    assert table(f"1/3,{10**30 + 1}") == Matrix(f"[1/3, {10**30 + 1}]")
    assert table("0.1+2i, -3.5j\n(1e1-1j), 1 - i") == Matrix([[0.1 + 2j, -3.5j], [10 - 1j, 1 - 1j]])
    assert table("0.10000000000000000001", decimal=True) == Matrix("0.10000000000000000001")
    assert table("K = [0.1 2; 3 4];") == Matrix("[1/10, 2; 3, 4]")


def test_an_unclear_mark_is_settled_by_an_option():
    for text in ['"1,234",2', "1.234;2"]:
        with pytest.raises(FileFormatError, match=r"line 1, column 1.*decimal_mark="):
            table(text)
    assert table('"1,234",2', decimal_mark=",") == table("1,234;2") == Matrix([[1.234, 2]])
    assert table('"1,234",2', decimal_mark=".") == Matrix([[1234, 2]])


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        ("", FileFormatError, "empty"),
        ("only words", FileFormatError, "no numbers"),
        ("1,2\n3", FileFormatError, "line 2 has 1"),
        ("1,,2\n3,4,5", FileFormatError, "line 1, column 2: the cell is empty"),
        ("1,2\n3,4kg", FileFormatError, "line 2, column 2"),
        ("1,2\n3,4%", FileFormatError, "line 2, column 2"),
        ("nan,nan\n1,2", FileFormatError, "line 1, column 1.*finite"),
        ("#REF!,1\n1,2", FileFormatError, "line 1, column 1"),
        ("1.5,(2.5)", FileFormatError, "may be negative"),
        ("1.5j,(2.5)", FileFormatError, "may be negative"),
        ("n/a,n/a\n1,2", FileFormatError, "line 1, column 1"),
        (",v,u\nu,1,2\nv,3,4", FileFormatError, "another order"),
        ("1,2]" + " #" * 50 + "\n3,4", FileFormatError, "line 1, column 2"),
        ("1,5;2.5", FileFormatError, "decimal point"),
        ("0,1\n1,2\n3,4", FileFormatError, "may number the columns"),
        ("s,1\n1,2", FileFormatError, "constant"),
        ("1.0,1e-400", NonFiniteError, "column 2.*decimal=True"),
        ("1.0,1e400", NonFiniteError, "column 2.*decimal=True"),
        (BANNER + "coordinate real general\n1000000000 1000000000 1\n1 1 1", LimitError, "limit"),
        (BANNER + "array real general\n1000000000 1000000000\n1", LimitError, "limit"),
        (BANNER + "coordinate real general\n2 2 2\n1 1 1", FileFormatError, "announces 2"),
        (BANNER + "coordinate real general\n2 2 1\n0 1 1", FileFormatError, "line 3.*index"),
        (BANNER + "coordinate real general\n2 2 1\n1 1 1,5", FileFormatError, "line 3.*1,5"),
        (BANNER + "coordinate pattern general\n2 2 1\n1 1", FileFormatError, "pattern"),
        (BANNER + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", FileFormatError, "both sides"),
    ],
)
@pytest.mark.filterwarnings("ignore:in '4kg', kg was read as a variable")
def test_errors(text, error, words):
    with pytest.raises(error, match=words):
        table(text)


@pytest.mark.parametrize("kind", [np.asarray, sparse.coo_array])
@pytest.mark.parametrize("factor", [1, 0.25, 0.5 + 2j])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
def test_matrix_market_as_scipy_writes_it(kind, factor, symmetry):
    base = np.array([[1, 0, 2], [3, -4, 0], [7, 5, 6]]) * factor
    mirror = {"general": 0, "symmetric": base.T, "skew-symmetric": -base.T}
    matrix = base + mirror.get(symmetry, base.conj().T)
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, kind(matrix), symmetry=symmetry)
    assert table(stream.getvalue()) == table(stream.getvalue(), decimal=True) == Matrix(matrix)


def test_one_file_a_coefficient(tmp_path):
    (tmp_path / "K.csv").write_text("Stiffness\n2,-1\n-1,2.5\n")
    model = read_model([tmp_path / "K.csv", "0", "I"])
    assert model.matrix == PolyMatrix("[s^2 + 2, -1; -1, s^2 + 2.5]")
    assert model.sources == (str(tmp_path / "K.csv"), "zero", "the identity")
    assert model.notes[0].endswith("skipped as title or header: line 1")
    with pytest.raises(FileFormatError, match=r"read\(\[stiffness"):
        read(tmp_path / "K.csv")


def test_a_table_of_polynomials(tmp_path):
    (tmp_path / "F.csv").write_text("first;second\ns -0,5;2s\n0;s^2\n")
    assert read(tmp_path / "F.csv") == PolyMatrix("[s - 1/2, 2s; 0, s^2]")


@pytest.mark.filterwarnings("ignore::polymat.InputWarning")
def test_any_text_gives_a_matrix_or_our_error():
    rng, refused = random.Random(5), 0
    seeds = ["a;b\n1,5;2\n3;4", ",0,1\n0,1.5,2\n1,3,4i", "1 2\n3 4"]
    seeds.append(BANNER + "coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 .5 1e1")
    for _ in range(2000):
        characters = list(rng.choice(seeds))
        for _ in range(rng.randint(1, 4)):
            start = rng.randint(max(len(characters) - 28, 0), len(characters))
            new = rng.choices(',;.\t \n"-+e019is|#(]²', k=rng.randint(0, 2))
            characters[start : start + rng.randint(0, 3)] = new
        stream = io.StringIO("".join(characters))
        try:
            read(rng.choice([stream, [stream]]), decimal=rng.random() < 0.3)
        except PolymatError:
            refused += 1
    assert 200 < refused < 1900
