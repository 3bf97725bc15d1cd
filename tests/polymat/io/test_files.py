"""Text files, the JSON format, and writing."""

import io
import json
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from polymat import COMPLEX, GF, QQ, QQ_I, REAL, PolyMatrix
from polymat.errors import (
    FieldError,
    FileAccessError,
    FileFormatError,
    LimitError,
    MissingFileError,
    NonFiniteError,
    ParseError,
)
from polymat.io import Model, from_json, parse_parametric, read, read_model, to_json, write

VERSION_1 = {
    "QQ": PolyMatrix("[s - 3/4, (10^20 + 1)s]"),
    "QQ_I": PolyMatrix("[i*s + 1/2 - i/3, 2s]"),
    "GF7": PolyMatrix("[s - 1, 3s]", GF(7)),
    "REAL": PolyMatrix.from_coefficients([[[0.1, 5e-324]], [[1.0, -np.finfo(float).max]]]),
    "COMPLEX": PolyMatrix.from_coefficients([[[0.1 - 0.2j, 0]], [[1j, 2.5]]]),
}


def same(first, second):
    return first == second and first.field == second.field


@pytest.mark.parametrize("name", VERSION_1)
def test_stored_files_of_version_1_keep_opening(name):
    assert same(read(Path(__file__).parent / "version1" / f"{name}.json"), VERSION_1[name])


@pytest.mark.parametrize("field", [QQ, QQ_I, GF(7), GF(2**127 - 1), REAL, COMPLEX], ids=str)
@pytest.mark.parametrize("text", ["[]", "zeros(0, 2)", "[0; 0]", "[s^3/3, -0.1; 0, s; 1, 2]"])
def test_what_is_written_is_read_back(tmp_path, field, text):
    F = PolyMatrix(text, field)
    if field.is_complex:
        F = F * PolyMatrix("1 + 2i")[0, 0]
    others = [".mat", ".npz"] if not field.is_exact else [] if field.characteristic else [".txt"]
    for suffix in [".json", *others]:
        write(F, tmp_path / f"F{suffix}")
        assert read(tmp_path / f"F{suffix}") == F
    assert same(read(tmp_path / "F.json"), F)


def test_very_long_numbers_survive():
    F = PolyMatrix("s/7^9000 + 10^9000")
    assert from_json(to_json(F)) == F


def test_other_programs_read_our_arrays(tmp_path):
    for suffix, load in [(".mat", scipy.io.loadmat), (".npz", lambda path: dict(np.load(path)))]:
        write(VERSION_1["COMPLEX"], tmp_path / f"F{suffix}")
        assert load(tmp_path / f"F{suffix}")["A1"].tolist() == [[1j, 2.5]]


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"format": "other"}, FileFormatError, "not a saved matrix"),
        ({"version": 3}, FileFormatError, "upgrade"),
        ({"field": "ZZ"}, FileFormatError, "field"),
        ({"field": "GF(6)"}, FieldError, "prime"),
        ({"shape": [10**9, 10**9]}, LimitError, "limit"),
        ({"shape": [1, 3]}, FileFormatError, "length 3"),
        ({"coefficients": [[["1/0", "1"]]]}, FileFormatError, "exact number"),
        ({"coefficients": [[[0.1, "1"]]]}, FileFormatError, "exact number"),
        ({"field": "REAL", "coefficients": [[[np.nan, 1]]]}, NonFiniteError, "NaN"),
    ],
)
def test_damaged_json(change, error, words):
    with pytest.raises(error, match=words):
        from_json(json.dumps(json.loads(to_json(VERSION_1["QQ"])) | change))


def test_json_that_is_cut_short_or_too_deep():
    with pytest.raises(FileFormatError, match="damaged"):
        read(io.StringIO(to_json(VERSION_1["QQ"])[:-9]))
    with pytest.raises(LimitError):
        from_json("[" * 1_000_000)


def test_a_format_that_would_change_the_values_is_refused(tmp_path):
    for name, suffix in [("QQ", ".mat"), ("GF7", ".txt"), ("REAL", ".txt")]:
        with pytest.raises(FieldError, match="json"):
            write(VERSION_1[name], tmp_path / f"F{suffix}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("failure", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, failure):
    path = tmp_path / "F.json"
    write(VERSION_1["QQ"], path)

    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((FileAccessError, KeyboardInterrupt)):
        write(VERSION_1["REAL"], path)
    assert list(tmp_path.iterdir()) == [path]
    assert read(path) == VERSION_1["QQ"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")
def test_a_write_keeps_links_and_permissions(tmp_path):
    path, link = tmp_path / "F.json", tmp_path / "link.json"
    path.touch(0o600)
    link.symlink_to(path)
    write(VERSION_1["QQ"], link)
    assert (read(path), link.is_symlink()) == (VERSION_1["QQ"], True)
    assert path.stat().st_mode & 0o777 == 0o600


def test_paths_that_cannot_be_used(tmp_path):
    with pytest.raises(MissingFileError, match="nothing"):
        read(tmp_path / "nothing.mat")
    with pytest.raises(FileAccessError):
        read(tmp_path)
    with pytest.raises(FileAccessError, match="folder does not exist"):
        write(VERSION_1["QQ"], tmp_path / "nowhere" / "F.json")


def test_text_below_a_title_keeps_its_line_numbers():
    model = read_model(io.BytesIO("My model, 2 by 1\r\n\r\n[λ + 0.1;\r\n 2]".encode("utf-16")))
    assert model.matrix == PolyMatrix("[s + 1/10; 2]")
    assert "My model" in model.notes[0]
    with pytest.raises(ParseError, match="line 4, column 4"):
        read(io.StringIO("My model\n\n[s;\n 2 +]"))


def test_a_parameter_gives_matrices_of_one_field():
    parts = parse_parametric("[s + i*v^2, 1]", "v")
    assert parts == (PolyMatrix("[s, 1]"), PolyMatrix("[0, 0]"), PolyMatrix("[i, 0]"))
    assert {part.field for part in parts} == {QQ_I}


def test_labels_travel_beside_the_three_fields():
    F = PolyMatrix("s + 1")
    model = Model(F, labels=["node 1 dir 3"], accuracy=5e-8)
    assert (tuple(model), Model(F).labels, Model._make(model).labels) == ((F, (), ()), None, None)
    for copy in pickle.loads(pickle.dumps(model)), model._replace(notes=("a",)):
        assert (type(copy), copy.labels, copy.accuracy) == (Model, ("node 1 dir 3",), 5e-8)
    with pytest.raises(AttributeError):
        model.labels = None
