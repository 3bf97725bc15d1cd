"""With variable="z", a value and all that is computed from it print in z."""

import copy
import inspect
import pickle

import numpy as np
import pytest
import sympy
from scipy.sparse import eye_array

import polymat
from polymat import (
    InputTypeError,
    InvalidInputError,
    Matrix,
    PolyMatrix,
    Polynomial,
    RationalFunction,
    RationalMatrix,
)

KINDS = Polynomial, PolyMatrix, RationalFunction, RationalMatrix
TEXTS = "z^2 + 2", "[z + 1, z; 1, 1]", "(z + 2)/(z + 3)", "[1/(z + 2), 1; 0, z/(z + 3)]"
p, F, g, R = VALUES = [kind(text, variable="z") for kind, text in zip(KINDS, TEXTS, strict=True)]


def variables(result):
    if isinstance(result, (tuple, list)):
        return {name for part in result for name in variables(part)}
    if isinstance(result, (RationalMatrix, PolyMatrix)):
        return {result.variable, *variables(result.tolist())}
    if isinstance(result, RationalFunction):
        return variables([result.numerator, result.denominator])
    return {result.variable} if isinstance(result, Polynomial) else set()


@pytest.mark.parametrize("value", VALUES, ids=type)
def test_every_method_keeps_the_variable(value):
    plain = type(value)(value, variable="s")
    given = {
        **dict.fromkeys(["other", "divisor", "modulus", "right"], plain),
        **dict.fromkeys(["order", "size", "count", "exponent", "point"], 2),
        **{"X": np.eye(2), "points": [1], "exponents": [0, 1], "p": 7, "tol": 1e-9},
        **{"field": polymat.QQ_I, "polynomial": 2, "function": 2},
    }
    checked = 0
    for name, member in inspect.getmembers(value):
        if name[0] == "_" or "raw" in name or getattr(member, "__self__", None) is type(value):
            continue
        if name == "specialize" or (name == "to_float" and value is R):  # these need other fields
            continue
        if inspect.ismethod(member):
            parameters = inspect.signature(member).parameters.values()
            needed = {x.name: given[x.name] for x in parameters if x.default is x.empty}
            member = member(abs_of) if name == "map" else member(**needed)
        assert variables(member) <= {"z"}, name
        checked += bool(variables(member))
    assert checked >= 5 and variables(plain) == {"s"}


def abs_of(entry):
    return 1 if entry else 0


@pytest.mark.parametrize("value", VALUES, ids=type)
def test_operators_text_and_pickles(value):
    plain = type(value)(str(value))
    assert plain == value and hash(plain) == hash(value) and "z" not in str(plain)
    assert str(value) == str(plain).replace("s", "z") and "z" in value.to_latex()
    assert repr(value).endswith(", variable='z')") and "variable" not in repr(plain)
    results = [-value, value**0, value**2, value / 2, 2 * value, value + plain, plain - value]
    results += [plain * p, p * plain, plain * g, g * plain, value * Polynomial("s")]
    results += [pickle.loads(pickle.dumps(value)), copy.deepcopy(value), type(value)(value)]
    if hasattr(value, "shape"):
        results += [plain @ value, np.eye(2) @ value, Matrix.identity(2) @ value, plain.kron(value)]
        results += [value[0, 0], value[:0, :], value.block([[plain, value]]), *value]
        results += [value.diagonal([1, p]), type(value)([[1, p]]), RationalMatrix(value)]
    assert all(variables(result) == {"z"} for result in results)
    assert b"_variable" not in pickle.dumps(plain)
    assert polymat.to_sympy(value).free_symbols == {sympy.Symbol("z")}
    assert polymat.to_sympy(value, "s").free_symbols == {sympy.Symbol("s")}


def test_functions_and_constructors():
    plain, sparse = PolyMatrix(str(F)), PolyMatrix.from_state_matrix(eye_array(2), variable="z")
    results = [
        *(f(plain, F) for f in (polymat.gcrd, polymat.extended_gcld, polymat.lclm)),
        *(f(plain, F) for f in (polymat.solve_left, polymat.least_squares)),
        *(f(plain, F) for f in (polymat.remainder_operator, RationalMatrix.from_left_fraction)),
        polymat.solve_diophantine(plain, plain, c=F),
        polymat.solve_symmetric(F, np.eye(2)),
        polymat.spectral_factor(RationalFunction("2*z + 5 + 2/z", variable="z"), "disc"),
        plain.right_divmod(F),
        RationalMatrix.from_entries(F, F),
        RationalMatrix.pade(F, 1, 1),
        RationalMatrix.from_state_space([[2]], [[1]], [[1]], variable="z"),
        RationalMatrix.from_markov_parameters([1, 2], variable="z"),
        PolyMatrix.from_coefficients([[[1]], [[2]]], variable="z"),
        Polynomial.from_coefficients([1, 2], variable="z"),
        pickle.loads(pickle.dumps(sparse @ sparse)),
        divmod(Polynomial("s^3"), p),
        Polynomial("s^2")(p),
    ]
    assert all(variables(result) == {"z"} for result in results)
    assert polymat.to_json(F) == polymat.to_json(plain)


def test_a_substitution_is_in_the_variable_of_what_is_put_in():
    assert RationalMatrix("1/s").substitute("(z - 1)/(z + 1)").variable == "z"
    assert str(R.substitute("(1 + s)/(1 - s)")[0, 0]) == "(s - 1)/(s - 3)"
    assert PolyMatrix("s").substitute(p).variable == "z" and F.substitute("2*w").variable == "w"
    assert str(PolyMatrix("s").substitute("z + 1")) == "[s + 1]"


@pytest.mark.parametrize("kind", KINDS)
def test_fields_with_names_of_their_own(kind):
    value = kind("z^2 + p", field=polymat.SymbolField("p"), variable="z")
    assert str(value.specialize(p=2)).strip("[]") == "z^2 + 2"
    assert str(kind("a*z", field=polymat.GF(4), variable="z")).strip("[]") == "a*z"
    with pytest.raises(InvalidInputError, match="is a symbol"):
        kind(value, variable="p")


def test_names():
    assert Polynomial([0, 0, 1], variable="lambda").to_latex() == r"\lambda^{2}"
    assert str(Polynomial("λ + 1", variable="λ")) == "λ + 1"
    assert Polynomial([0, 1], variable="z_1").to_latex() == "z_{1}"
    for name in "", "i", "2", "z^-1", "a b", r"\input":
        with pytest.raises(InvalidInputError, match="cannot name"):
            PolyMatrix([[1]], variable=name)
    with pytest.raises(InputTypeError, match="must be a name"):
        PolyMatrix("z", variable=1)
    for kind in KINDS:
        with pytest.raises(InvalidInputError, match="written in k"):
            kind("k + 1", variable="z")
    for value in VALUES:
        with pytest.raises(InvalidInputError, match="in z and another in w"):
            value + type(value)(value, variable="w")
