import random
from fractions import Fraction

import pytest

from polymat.errors import ParseError
from polymat.fields.gaussian import GaussianPoly, GaussianRational
from polymat.text import (
    format_matrix,
    format_polynomial,
    latex_matrix,
    latex_polynomial,
    parse_matrix,
)


@pytest.mark.parametrize(
    ("coefficients", "plain", "latex"),
    [
        ([], "0", "0"),
        ([-1, Fraction(3, 2), 1], "s^2 + 3/2*s - 1", r"s^{2} + \frac{3}{2} s - 1"),
        ([0, -1], "-s", "-s"),
        ([GaussianRational(1, -1)] * 2, "(1 - i)*s + 1 - i", "(1 - i) s + 1 - i"),
        ([1e-20, -2.5j], "-2.5*i*s + 1e-20", r"-2.5 i s + 1 \cdot 10^{-20}"),
    ],
)
def test_polynomials(coefficients, plain, latex):
    assert (format_polynomial(coefficients), latex_polynomial(coefficients)) == (plain, latex)


def test_rows_are_aligned():
    cells = [["s + 1", "0"], ["-1", "s^2"]]
    assert format_matrix((2, 2), lambda i, j: cells[i][j]) == "[s + 1,   0;\n    -1, s^2]"


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (3, 0), (1, 1), (1, 3), (3, 1), (12, 11)])
def test_output_parses_back(shape):
    rng = random.Random(3)
    numbers = [0, 0, 1, -1, Fraction(-2, 3), 7]
    entries = [
        [GaussianRational(*rng.choices(numbers, k=2)) for _ in range(rng.randint(0, 3))]
        for _ in range(shape[0] * shape[1])
    ]

    def cell(write):
        return lambda row, column: write(entries[row * shape[1] + column])

    texts = [format_matrix(shape, cell(format_polynomial), multiline=x) for x in (True, False)]
    if all(shape):
        texts.append(latex_matrix(shape, cell(latex_polynomial), shorten=False))
    for text in texts:
        assert parse_matrix(text) == (shape, list(map(GaussianPoly.from_coefficients, entries)))


def test_integers_beyond_the_limit_of_python_are_printed():
    assert format_polynomial([10**5000]) == "1" + "0" * 5000


@pytest.mark.parametrize(
    ("matrix", "polynomial"), [(format_matrix, format_polynomial), (latex_matrix, latex_polynomial)]
)
def test_a_large_matrix_is_shortened_and_cannot_be_mistaken_for_the_whole(matrix, polynomial):
    asked = []

    def entry(row, column):
        asked.append((row, column))
        return polynomial([GaussianRational(Fraction(10**90, 7), 1)] * 20)

    text = matrix((5000, 5000), entry, shorten=True)
    assert len(asked) == 64
    assert len(text) < 12_000
    assert text.count("{") == text.count("}")
    assert text.count("(") == text.count(")")
    with pytest.raises(ParseError):
        parse_matrix(text)
