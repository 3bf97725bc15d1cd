"""The quick readers of long files give what the careful ones give, or leave the file to them."""

import random

import numpy as np
import pytest
from scipy import sparse

from polymat import PolymatError, read_model
from polymat.io.formats import boeing
from polymat.io.formats.nastran import dmig, punch
from polymat.io.numerals import long_lists as numerals
from polymat.io.numerals.fixed_fields import field_integers, field_reals
from tests.benchmarks import reading_jobs
from tests.exports import file

BANDS = [np.random.default_rng(0).normal(0, 1e5, 150 - k) for k in range(4)]
LOWER = sparse.diags_array(BANDS, offsets=range(0, -4, -1)).tocsc().tocoo()


def outcome(text, name, symmetric=None):
    try:
        model = read_model([file(text, name)], layout="triplets", symmetric=symmetric)
    except PolymatError as error:
        return str(error)
    return model.matrix, model.labels


@pytest.mark.parametrize("form", reading_jobs.FORMS)
def test_every_form(form, monkeypatch):
    monkeypatch.setattr(numerals, "_CHUNK", 5000)
    name, write, is_symmetric = reading_jobs.FORMS[form]
    expected = (LOWER + sparse.tril(LOWER, -1).T * is_symmetric).toarray()
    for text in write(LOWER), write(LOWER).replace("\n", "\r\n"), write(LOWER).rstrip():
        (found,) = outcome(text, name, None if is_symmetric else False)[0].sparse_coefficients()
        np.testing.assert_allclose(found.toarray(), expected, 1e-9 if "DMIG" in form else 1e-15)


@pytest.mark.parametrize("form", ["Nastran DMIG", "Harwell–Boeing"])
def test_damage_to_fixed_fields_is_treated_alike(form, monkeypatch):
    rng, (name, write, _) = random.Random(0), reading_jobs.FORMS[form]
    text = write(LOWER)
    assert "DMIG" not in form or punch.read_punched(text.encode())[1] == [(1, text.split("\n")[0])]
    for _ in range(12):
        place = rng.randrange(len(text))
        damaged = text[:place] + rng.choice(" 0-+.$*D\n") + text[place + 1 :]
        quick = outcome(damaged, name)
        with monkeypatch.context() as slow:
            for module in dmig, boeing:
                slow.setattr(module, "WORTHWHILE", np.inf)
            assert outcome(damaged, name) == quick


def test_fields_are_checked_to_the_last_character():
    def second(reader, first, field):
        found = reader(b" " * 8 + first + field + b"\n", 8 + np.arange(2) * len(field), len(field))
        return None if found is None else found[1]

    for width in 3, 8, 14:
        assert second(field_integers, b"1".rjust(width), b"907".rjust(width)) == 907
        for field in b"", b"1 2", b"12 ", b"-1", b"1.", b"1:", b"/1", b"\xb1":
            assert second(field_integers, b"1".rjust(width), field.rjust(width)) is None
    assert second(field_integers, b"1".rjust(9), b"123456789") is None
    assert second(field_reals, b"  1.50D+02", b" -2.25D-01") == -0.225
    for field in b" 12.25D-01", b"  2,25D-01", b"  2.25-101", b"  2.25D,01", b"  2.2 D+01":
        assert second(field_reals, b"  1.50D+02", field) is None


def test_columns_of_any_plain_spelling(monkeypatch):
    monkeypatch.setattr(numerals, "_CHUNK", 200)
    rng = random.Random(0)
    whole = ["0", "7", "-3", "+12", "0042", "99999999", "123456789"]
    real = ["1.", ".5", "-0.0", "+2.5E+03", "1D-2", "-3.25d0", "1e5", "4"]
    for _ in range(60):
        width, separator = rng.randint(1, 5), rng.choice([" ", "\t ", ",", " , "])
        choices = [rng.sample(whole, 2) for _ in range(width - 1)] + [rng.sample(real, 3)]
        rows = [list(map(rng.choice, choices)) for _ in range(30)]
        ends = rng.sample(["\n", "\n", " \r\n", "\n ", "\n\n"], 2)
        text = "".join(separator.join(row) + rng.choice(ends) for row in rows)
        expected = [[float(x.lower().replace("d", "e")) for x in row] for row in rows]
        found = numerals.read_numerals(text.encode(), 0, commas=True)
        assert np.column_stack(found).tolist() == expected
    for number in "1e-400", "1D999", "0." + "0" * 400 + "1":
        for indices in "1 1", "0 1", "1 1 1 1", "1.5 1":
            assert numerals.read_numerals(f"{indices} {number}".encode(), 0, commas=True) is None
