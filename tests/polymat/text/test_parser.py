import json
import random
from fractions import Fraction

import pytest
import sympy

from polymat import parse_parametric
from polymat.errors import InvalidInputError, LimitError, ParseError, PolymatError
from polymat.fields.gaussian import GaussianRational
from polymat.text import (
    parse_matrix,
    parse_polynomials,
    parse_rational_functions,
    parse_rational_matrix,
)

s = sympy.Symbol("s")
HALF = Fraction(1, 2)


def coefficients(text):
    shape, entries = parse_matrix(text)
    return shape, [entry.coeffs() for entry in entries]


def as_sympy(polynomial):
    terms = enumerate(polynomial.coeffs())
    return sum(((c.real + sympy.I * c.imag) * s**k for k, c in terms), sympy.S.Zero)


@pytest.mark.parametrize(
    "text",
    [
        "[s^2+1, -1/2; 2*i*s, 0]",
        "[s^2+1 -0.5; 2i*s 0]",
        "[s^2 + 1  -.5\n 2js  0]",
        "[s^2 +1, -5e-1; 2 i s, 0]",
        "F = [s.^2 + 1, ...  \n -1/2; % first row\n 2j*s, 0];",
        "syms s\nF(s) = [s^2 +\n 1, -1/2;\r\n 2*I*s, 0,]",
        "[s^2 + 1, -1/2]\n[  s*2i,    0]",
        "[[s**2 + 1, -1/2],\n [2j*s, 0],\n]  # nested",
        "sp.Matrix([[s**2 + 1, -0.5], [2*I*s, 0]])",
        "[[s^2+1 -0.5]\n [2is 0.]]",
        '[["s^2 +1", -0.5], [\'2 i s\', "0"]]',
        "{{1 + x^2, -5*^-1}, (* note *) {2 I x, 0}}",
        r"{{1 + \[Lambda]^2, -1/2}, {2 \[ImaginaryI] \[Lambda], 0}}",
        "Matrix([[s**2 + 1, -1/2], [2*I*s, 0]])",
        "Matrix([\n[lambda**2 + 1, -1/2],\n[2*I*λ,    0]])",
        r"\begin{bmatrix} s^{2} + 1 & -\frac{1}{2} \\ 2 i s & 0 \\ \end{bmatrix}",
        r"\[F=\begin{pmatrix}\lambda^2+1&-\tfrac12\\[2mm]2{\rm i}\lambda&0\end{pmatrix}.\]",
        r"$\left[\begin{array}{cc} s \cdot s+1 & -0.5\\2\,\mathrm{i}\,s & 0\end{array}\right]$",
        "\ufeff[λ² + 1,\u00a0−½; 2·i·λ, 0]",
        "[(z+i)(z-i), -2⁻¹; (1+i)^2z, z-z]",
        "s^2+1, -1/2\n2is, 0",
    ],
)
@pytest.mark.filterwarnings("ignore:I was read as the imaginary unit")
def test_every_notation_gives_the_same_matrix(text):
    assert coefficients(text) == ((2, 2), [[1, 0, 1], [-HALF], [0, 2j], []])


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("[s -1]", (1, 2)),
        ("[s - 1]", (1, 1)),
        ("[s-1]", (1, 1)),
        ("[s- 1]", (1, 1)),
        ("s -1", (1, 1)),
        ("[(s -1)]", (1, 1)),
        ("[2 s]", (1, 2)),
        ("{{2 s}}", (1, 1)),
        ("[1 2, 3]", (1, 3)),
        ("[[s -1], [s -2]]", (2, 1)),
        ("s^2\n + 1", (1, 1)),
        ("[s\n-1]", (2, 1)),
        ("[]", (0, 0)),
        ("[[], []]", (2, 0)),
        ("zeros(0, 3)", (0, 3)),
        ("zeros(2, 3)", (2, 3)),
    ],
)
def test_shapes(text, shape):
    parsed = parse_matrix(text)
    assert (parsed.shape, len(parsed.entries)) == (shape, shape[0] * shape[1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-s^2", [0, 0, -1]),
        ("2s^2", [0, 0, 2]),
        ("1/2s", [0, HALF]),
        ("1/2 I", [0.5j]),
        ("s/2/2", [0, Fraction(1, 4)]),
        ("2^3^2", [512]),
        ("2^-1*s", [0, HALF]),
        ("1 - 2 - 3", [-4]),
        ("2*-s", [0, -2]),
        ("s(s+1)", [0, 1, 1]),
        ("0.1", [Fraction(1, 10)]),
        ("1e-400", [Fraction(1, 10**400)]),
        ("1/(1+i)", [GaussianRational(HALF, -HALF)]),
        ("i^4000000000", [1]),
        ("omega_1^2", [0, 0, 1]),
        pytest.param("1" + "0" * 5000, [10**5000], id="long"),
        pytest.param("(" * 1000 + "s" + ")" * 1000, [0, 1], id="deep"),
        pytest.param("-" * 5000 + "s", [0, 1], id="signs"),
    ],
)
def test_values(text, expected):
    assert coefficients(text) == ((1, 1), [expected])


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("", 1, 1, "no matrix"),
        ("[1, 2;\n 3]", 2, 2, "row 2 has 1 entry"),
        ("[1, 2;\r\n 3, s +]", 2, 7, "term is missing"),
        ("[1, (2]", 1, 7, "does not match"),
        ("[1, 2", 1, 1, "never closed"),
        ("1)", 1, 2, "closes nothing"),
        ("[1,,2]", 1, 4, "entry is missing"),
        ("[s, x]", 1, 5, "second variable"),
        ("[s -1, 2]", 1, 4, "unclear"),
        ("1/2i", 1, 4, "unclear"),
        ("1/s", 1, 2, "RationalMatrix"),
        ("s^0.5", 1, 2, "integer"),
        ("2^s", 1, 2, "integer"),
        ("1/(i-i)", 1, 2, "division by zero"),
        ("[1, NaN]", 1, 5, "not a finite"),
        ("-Inf", 1, 2, "not a finite"),
        ("[pi, 1]", 1, 2, "decimal"),
        ("sinh(2)", 1, 1, "cannot be read"),
        ("1.2.3", 1, 4, "operator is missing"),
        ("s + 1 (*2)", 1, 7, "never closed"),
        ("A =\n\n 1.0e+03 *\n\n 1 2\n 3 4", 3, 2, "common factor"),
        ("1½", 1, 2, "mixed number"),
        ("[1, 2]'", 1, 7, "transpose"),
        ("[1, ..., 2]", 1, 5, "left out"),
        (r"\frac{1}s", 1, 9, "fraction"),
        ("__import__('os')", 1, 1, "unexpected character"),
    ],
)
def test_errors_give_the_place_and_the_cause(text, line, column, words):
    with pytest.raises(ParseError, match=words) as caught:
        parse_matrix(text)
    assert (caught.value.line, caught.value.column) == (line, column)


HUGE = [
    "s^999999999",
    "9^9^9",
    "1e999999999",
    "1e-" + "9" * 5000,
    "(s+1)^1000000",
    "(s+1)^100000",
    "((s+1)^300)^300",
    "(s^60000)(s^60000)",
    "(s+1)^1000 * 9^999999",
    "(s+1)^1000 + 9^-999999",
    "2^1e999999",
    "[" * 100_000,
    "9" * 1_000_001,
    "zeros(1000000000, 1000000000)",
    "zeros(9000, 9000)",
    "[" + "s^100000," * 200 + "]",
]


@pytest.mark.parametrize("text", HUGE, ids=[text[:24] for text in HUGE])
def test_limits(text):
    with pytest.raises(LimitError):
        parse_matrix(text)


def test_single_expressions_share_one_variable():
    assert [p.coeffs() for p in parse_polynomials(["x -1", "2"])] == [[-1, 1], [2]]
    with pytest.raises(ParseError, match="second variable"):
        parse_polynomials(["x", "s"])


def test_quotients():
    shape, entries = parse_rational_matrix("[1/(s+1) + s^-2, (s/(s+i))^2 / 3]")
    values = [as_sympy(top) / as_sympy(bottom) for top, bottom in entries]
    assert shape == (1, 2)
    assert sympy.simplify(values[0] - 1 / (s + 1) - s**-2) == 0
    assert sympy.simplify(values[1] - (s / (s + sympy.I)) ** 2 / 3) == 0
    for text in ["1/(s+1)(s+2)", "1/2s"]:
        with pytest.raises(ParseError, match="unclear"):
            parse_rational_functions([text])


def test_a_parameter():
    parts = parse_parametric("[ks^2 + s, k^2 - 1]", "k")
    expected = [[[0, 1], [-1]], [[0, 0, 1], []], [[], [1]]]
    assert [[list(entry.coefficients) for entry in part.tolist()[0]] for part in parts] == expected
    with pytest.raises(InvalidInputError, match="imaginary unit"):
        parse_parametric("s + i", "i")


def random_expression(rng, depth):
    if not depth:
        return rng.choice(["s", "I", "2", "7", "s"])
    left, right = (random_expression(rng, rng.randrange(depth)) for _ in range(2))
    forms = ["{} + {}", "{} - {}", "{}*{}", "({})*({})", "-{} - -{}", "({})**2*{}", "{}/3 - ({})"]
    return rng.choice(forms).format(left, right)


@pytest.mark.filterwarnings("ignore:I was read as the imaginary unit")
def test_expressions_and_printed_matrices_agree_with_sympy():
    rng = random.Random(1)
    for _ in range(40):
        texts = [random_expression(rng, 4) for _ in range(2)]
        matrix = sympy.Matrix([sympy.sympify(text) for text in texts])
        expected = list(matrix.expand())
        for entries in (
            parse_polynomials(texts),
            parse_matrix(str(matrix)).entries,
            parse_matrix(sympy.latex(matrix)).entries,
            parse_matrix(sympy.mathematica_code(matrix)).entries,
            parse_matrix(sympy.octave_code(matrix)).entries,
        ):
            assert [as_sympy(entry).expand() for entry in entries] == expected


@pytest.mark.filterwarnings("ignore::polymat.InputWarning")
def test_any_text_gives_a_matrix_or_our_error():
    rng = random.Random(2)
    pieces = [*"[]{}(),;+-*/^ \n\"'=&.%sixλ²⁻½−0129\\$\0٣", "**", "e9", "...", "zeros", "Matrix"]
    pieces += [r"\frac", r"\begin{bmatrix}", r"\end{bmatrix}", r"\\", "(*", r"\left", "\ud800"]
    seeds = ["[s^2+1, -1; 2s, (s+i)/2]", "{{1, s}, {2 s, 3}}", r"\frac{s}{2}", "zeros(0, 2)", ""]
    outcomes = {True: 0, False: 0}
    for _ in range(6000):
        characters = list(rng.choice(seeds))
        for _ in range(rng.randint(1, 4)):
            start = rng.randint(0, len(characters))
            characters[start : start + rng.randint(0, 2)] = rng.choices(pieces, k=rng.randint(0, 2))
        try:
            shape, entries = rng.choice([parse_matrix, parse_rational_matrix])("".join(characters))
            assert len(entries) == shape[0] * shape[1]
            outcomes[True] += 1
        except PolymatError:
            outcomes[False] += 1
    assert min(outcomes.values()) > 500


def test_the_example_is_the_matrix_printed_in_the_paper(corpus, pytestconfig):
    typed = (pytestconfig.rootpath / "docs/examples/paper_example.txt").read_text("utf-8")
    line = next(x for x in (corpus / "paper.tex").read_text("utf-8").splitlines() if "- 57" in x)
    printed = line[line.index("$") : line.rindex("$") + 1]
    case = json.loads((corpus / "cases/stability_named.json").read_text("utf-8"))[0]
    assert coefficients(typed) == coefficients(printed) == coefficients(json.dumps(case["matrix"]))
