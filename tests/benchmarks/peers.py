"""The peers as contenders. Their data, like ours, is a tuple of `PolyMatrix` values."""

from fractions import Fraction
from functools import cache
from importlib import import_module
from math import prod

from polymat import GF, QQ, GaussianRational, NumberField, PolyMatrix, Polynomial
from tests.benchmarks.harness import Contender, same

PARI_STACK_BYTES = 2**28
PARI_MAX_STACK_BYTES = 2**32


def ours(call, answer=same):
    def prepare(matrices):
        return [PolyMatrix.from_coefficients(matrix.coefficients) for matrix in matrices]

    return Contender("polymat", lambda matrices: call(*matrices), prepare, answer)


@cache
def _sage():
    modules = import_module("sage.all__sagemath_modules")
    import_module("sage.all__sagemath_flint")
    return modules


def sage(call):
    """SageMath's dense polynomial matrices, over QQ or GF(p)."""

    def convert(matrix):
        modulus = matrix.field.characteristic
        base = _sage().GF(modulus) if modulus else _sage().QQ
        ring = _sage().PolynomialRing(base, "s")
        entries = [ring([base(c) for c in x.coefficients]) for row in matrix.tolist() for x in row]
        return _sage().matrix(ring, *matrix.shape, entries)

    def answer(value):
        if isinstance(value, (list, tuple)):
            return tuple(map(answer, value))
        if hasattr(value, "nrows"):
            return PolyMatrix([[answer(entry) for entry in row] for row in value.rows()])
        if hasattr(value, "degree"):
            field, rationals = _field_of(value.base_ring()), map(_sage().QQ, value.list())
            return Polynomial([_fraction(x.numerator(), x.denominator()) for x in rationals], field)
        return int(value)

    return Contender("Sage", lambda x: call(*x), lambda x: list(map(convert, x)), answer, _sage)


@cache
def _sage_ring(field):
    """SageMath's polynomials over an extension field with one generator, or with symbols."""
    sage = _sage()
    if field.characteristic:
        modulus = sage.PolynomialRing(sage.GF(field.characteristic), "a")(field.modulus)
        base = sage.GF(field.order, "a", modulus=modulus)
    elif field.symbols:
        # One symbol over another: without Singular, fractions in several are not cancelled.
        base = sage.QQ
        for name in field.symbols:
            base = sage.PolynomialRing(base, name).fraction_field()
    else:
        minimal = sage.PolynomialRing(sage.QQ, "x")(
            list(field.minimal_polynomial(field.generator.core))
        )
        base = import_module("sage.rings.number_field.number_field").NumberField(minimal, "g")
    return sage.PolynomialRing(base, "s")


def to_sage(matrix):
    ring, field = _sage_ring(matrix.field), matrix.field

    base = level = ring.base_ring()
    generators = []
    for _ in field.symbols or [field.generator]:
        generators, level = [base(level.gen()), *generators], level.base_ring()

    def number(value):
        parts = (field.monomials if field.characteristic else field.encode)(value.core)
        top, bottom = (
            sum(
                (base(_sage().QQ(c)) * prod(map(pow, generators, powers)) for powers, c in part),
                base(0),
            )
            for part in parts
        )
        return top / bottom

    entries = [ring(list(map(number, x.coefficients))) for row in matrix.tolist() for x in row]
    return _sage().matrix(ring, *matrix.shape, entries)


def from_sage(value, field):
    if hasattr(value, "nrows"):
        return PolyMatrix([[from_sage(x, field) for x in row] for row in value.rows()], field)
    texts = map(str, value.list())
    if isinstance(field, NumberField):
        texts = (text.replace("g", str(field.generator)) for text in texts)
    return Polynomial(list(map(field, texts)), field)


def sage_over(field, call):
    """SageMath's dense polynomial matrices over an extension field."""
    return Contender(
        "Sage",
        lambda matrices: call(*matrices),
        lambda matrices: list(map(to_sage, matrices)),
        lambda value: from_sage(value, field),
        _sage,
    )


def _field_of(ring):
    return GF(int(ring.characteristic())) if ring.characteristic() else QQ


@cache
def _pari():
    _sage()
    pari = import_module("cypari2").Pari()
    pari.allocatemem(PARI_STACK_BYTES, PARI_MAX_STACK_BYTES, silent=True)
    pari.default("debugmem", 0)
    pari.default("nbthreads", 1)
    return pari


def pari(call):
    """PARI's matrices of polynomials. `call` takes the interpreter first."""

    def number(value, field):
        if field.characteristic:
            return _pari().Mod(value, field.characteristic)
        return _pari()(value.real) + _pari()(value.imag) * _pari()("I")

    def convert(matrix):
        entries = [
            _pari().Polrev([number(c, matrix.field) for c in entry.coefficients])
            for row in matrix.tolist()
            for entry in row
        ]
        return _pari().matrix(*matrix.shape, entries)

    def answer(value):
        if value.type() == "t_VEC":
            return tuple(map(answer, value))
        if value.type() == "t_MAT":
            rows, columns = map(int, value.matsize())
            return PolyMatrix([[answer(value[i, j]) for j in range(columns)] for i in range(rows)])
        numbers = list(value.Vecrev())
        if numbers and numbers[-1].type() == "t_INTMOD":
            return Polynomial([int(x.lift()) for x in numbers], GF(int(numbers[-1].mod())))
        parts = [[_fraction(*_ratio(y)) for y in (x.real(), x.imag())] for x in numbers]
        return Polynomial([GaussianRational(a, b) if b else a for a, b in parts])

    return Contender(
        "PARI",
        lambda matrices: call(_pari(), *matrices),
        lambda matrices: list(map(convert, matrices)),
        answer,
        _pari,
    )


def sympy(call):
    """SymPy's DomainMatrix over the dense polynomial ring, which is its fastest form."""

    def load():
        return import_module("sympy")

    def convert(matrix):
        ring = load().QQ.old_poly_ring(load().Symbol("s"))
        rows = [
            [
                ring.new([ring.dom(x.numerator, x.denominator) for x in y.coefficients[::-1]])
                for y in row
            ]
            for row in matrix.tolist()
        ]
        return import_module("sympy.polys.matrices").DomainMatrix(rows, matrix.shape, ring)

    def answer(value):
        if hasattr(value, "shape"):
            return PolyMatrix([list(map(answer, row)) for row in value.to_list()])
        return Polynomial([_fraction(x.numerator, x.denominator) for x in value.to_list()[::-1]])

    return Contender("SymPy", lambda x: call(*x), lambda x: list(map(convert, x)), answer, load)


def _ratio(value):
    return value.numerator(), value.denominator()


def _fraction(numerator, denominator):
    return Fraction(int(numerator), int(denominator))
