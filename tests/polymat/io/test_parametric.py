import pytest

from polymat import (
    FieldError,
    InputTypeError,
    InvalidInputError,
    LimitError,
    ParseError,
    read_parametric,
)


def spelled_out(found):
    """The terms of a 1 × 1 matrix, by the names of their monomials."""
    return {
        "*".join(x for x, k in zip(found.parameters, powers, strict=True) for _ in range(k)): str(
            matrix[0, 0]
        )
        for powers, matrix in found.terms
    }


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("s³ + as² + bs + ab", {"": "s^3", "a": "s^2", "b": "s", "a*b": "1"}),
        ("ms^2 + cs + λ", {"m": "s^2", "c": "s", "λ": "1"}),
        ("ax^2 + px + q", {"a": "s^2", "p": "s", "q": "1"}),
        ("abs^2 + as + b", {"a*b": "s^2", "a": "s", "b": "1"}),
        ("1 + sT", {"": "1", "T": "s"}),
        ("mass*s + bias", {"mass": "s", "bias": "1"}),
        ("z + Ts", {"": "s", "Ts": "1"}),
        ("K_{p}s + K_p + K_{ps} + k_s", {"K_p": "s + 1", "K_ps": "1", "k_s": "1"}),
        ("2ζω_ns + k1k2", {"ζ*ω_n": "2*s", "k1*k2": "1"}),
        (
            r"\zeta\omega_{n} s + K_\mathrm{d} + omega_n",
            {"zeta*omega_n": "s", "K_d": "1", "omega_n": "1"},
        ),
        ("s + c/m", {"m": "s", "c": "1"}),
        ("p(s) = s + k = 0", {"": "s", "k": "1"}),
        ("s^2 + as = -k", {"": "s^2", "a": "s", "k": "1"}),
        ("det([s + k]) == 0;", {"": "s", "k": "1"}),
        ("1 - 2z^-1 + kz⁻²", {"": "s^2 - 2*s", "k": "1"}),
        # No root comes from adding quotients, or from a quotient of quotients.
        ("1 + K/s + 1/(s(s + 1)) = 0", {"": "s^2 + s + 1", "K": "s + 1"}),
        ("1 + K(1/s)/(1 + 1/s) = 0", {"": "s + 1", "K": "1"}),
        ("1 + K/(s(1 + 1/s)) = 0", {"": "s + 1", "K": "1"}),
    ],
)
def test_text_as_it_is_written(text, terms):
    assert spelled_out(read_parametric(text)) == terms


def test_known_names_settle_the_reading():
    found = read_parametric("ms*s^2 + cs*s + ks", ["ks"])
    assert spelled_out(found) == {"ms": "s^2", "cs": "s", "ks": "1"}
    assert read_parametric("s^2 + Ks + Ki", ["K"]).parameters == ("K", "Ki")
    assert spelled_out(read_parametric("1/2s + iv", "v")) == {"": "1/2*s", "v": "i"}
    assert read_parametric("a*y + b", variable="y").parameters == ("a", "b")


def test_a_word_in_the_place_of_the_variable_is_noted():
    assert "'missing' was read as the variable" in read_parametric("missing + v", "v").notes[0]


def test_notes_tell_of_products_and_of_a_cancelled_pole():
    assert read_parametric("s^2 + as + 1").notes == ("read as products: as = a*s",)
    found = read_parametric("1 + K(s - 1)/((s - 1)(s + 2)) = 0")
    assert spelled_out(found) == {"": "s^2 + s - 2", "K": "s - 1"}
    assert "cancels a pole" in found.notes[0]


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("m*s^2 + c*s + ks", ParseError, "one name or k"),
        ("1 + K*G(s) = 0", ParseError, "function"),
        ("s + c/2m", ParseError, "unclear"),
        ("1 + K/s(s + 1) = 0", ParseError, "unclear"),
        ("s + pi*k", ParseError, "cannot be read"),
        ("s + tanh(k)", ParseError, "cannot be read"),
        ("s + k =", ParseError, "two sides"),
        ("K/(s + 1)", InvalidInputError, "= 0"),
        ("[1/s, k; 0, 1] = 0", InvalidInputError, "denominator"),
        ("a*y + b", InvalidInputError, "which of a, b, y"),
        ("s" + "".join(f" + a{k}" for k in range(33)), LimitError, "limit of 32"),
        ("(a + b + c + d + e + f + s)^60", LimitError, "limit"),
        ("zeros(9000, 9000)", LimitError, "limit"),
        ([1, 2], InputTypeError, "text or SymPy"),
    ],
)
def test_refusals(text, error, cause):
    with pytest.raises(error, match=cause):
        read_parametric(text)


def test_sympy_agrees_with_text():
    sympy = pytest.importorskip("sympy")
    s, k, T = sympy.symbols("s k T")
    loop = 1 + k / (s * (T * s + 0.5))
    assert read_parametric(sympy.Eq(loop, 0)) == read_parametric("1 + k/(s*(T*s + 0.5)) = 0")
    assert read_parametric(loop).symbols == (k, T)
    matrix = sympy.Matrix([[s + k / T, sympy.I], [k**2, s]])
    assert read_parametric(matrix, [T]) == read_parametric(str(matrix).replace("I", "i"), ["T"])
    with pytest.raises(FieldError, match="evalf"):
        read_parametric(s + sympy.sqrt(2) * k)
    for other in k / (s + 1), s + sympy.exp(-T * s), s + k + sympy.Symbol("k", real=True):
        with pytest.raises(InvalidInputError):
            read_parametric(other)
