"""The exact algebra. An input (p, d) has size p, degree d, and integers from −9 to 9."""

import operator
from dataclasses import replace

import polymat
from polymat import GF, QQ, QQ_I, GaussianRational, PolyMatrix, Polynomial
from tests.benchmarks.harness import Job
from tests.benchmarks.peers import ours, pari, sage, sympy


def dense(random, rows, columns, degree, field=QQ, bound=9):
    def number():
        if field is QQ_I:
            return GaussianRational(random.randint(-bound, bound), random.randint(-bound, bound))
        return random.randint(-bound, bound)

    terms = [[[number() for _ in range(columns)] for _ in range(rows)] for _ in range(degree + 1)]
    return PolyMatrix.from_coefficients(terms, field)


def unit_triangular(random, size, degree, field):
    rows = dense(random, size, size, degree, field).tolist()
    upper = [[x if i < j else int(i == j) for j, x in enumerate(row)] for i, row in enumerate(rows)]
    return PolyMatrix(upper, field)


def square(size, degree, count=1, **numbers):
    return lambda random: tuple(dense(random, size, size, degree, **numbers) for _ in range(count))


def wide(size, degree, **numbers):
    return lambda random: (dense(random, size, 2 * size, degree, **numbers),)


def unreduced(size, degree, **numbers):
    """L·T·A, with L and T unit triangular of degrees 1 and 2."""

    def make(random):
        matrix = dense(random, size, size, degree, **numbers)
        lower = unit_triangular(random, size, 1, matrix.field).T
        return (lower @ unit_triangular(random, size, 2, matrix.field) @ matrix,)

    return make


def multiples(size, degree, **numbers):
    """A·G and B·G, with G of degree 2."""

    def make(random):
        divisor = dense(random, size, size, 2, **numbers)
        return tuple(factor @ divisor for factor in square(size, degree, 2, **numbers)(random))

    return make


def repeated_factors(size, degree):
    """A·diag(1, …, 1, f, f, f·g)·B, with f and g quadratic."""

    def make(random):
        f, g = (Polynomial([random.randint(1, 9), random.randint(-9, 9), 1]) for _ in range(2))
        left, right = square(size, (degree - 4) // 2, 2)(random)
        return (left @ PolyMatrix.diagonal([1] * (size - 3) + [f, f, f * g]) @ right,)

    return make


def half_rank(size, degree):
    def make(random):
        left, right = (dense(random, size, size // 2, degree // 2) for _ in range(2))
        return (left @ right.T,)

    return make


def unequal(size, degree):
    """One column of the full degree, one of a quarter of it, and the rest of degree 1."""
    degrees = [degree, degree // 4] + [1] * (size - 2)
    return lambda random: (PolyMatrix.hstack(dense(random, size, 1, each) for each in degrees),)


def first(results):
    return results[0]


def canonical_rows(matrix):
    return matrix.popov_form(by="rows")


def canonical(contender, convert):
    """Compare results that are not unique through one that is."""
    return replace(contender, answer=lambda result: convert(contender.answer(result)))


def nontrivial(factors):
    return sorted((x.monic() for x in factors if x.degree > 0), key=lambda x: x.degree)


def diagonal_factors(form):
    return nontrivial(form[k, k] for k in range(min(form.shape)))


def row_popov(shifts=None):
    return [
        ours(lambda f: f.popov_form(by="rows", shifts=shifts)),
        sage(lambda f: f.popov_form(shifts=shifts)),
    ]


def reduction(name):
    mine = ours(lambda f: getattr(f, name)(by="rows"))
    return [canonical(x, canonical_rows) for x in (mine, sage(lambda f: getattr(f, name)()))]


def recorded(name):
    """A row form with its transform. Ours must multiply out, and the forms must agree."""

    def checked(result):
        matrix, (form, transform) = result
        assert transform @ matrix == form
        return form

    mine = ours(lambda f: (f, getattr(f, f"{name}_decomposition")(by="rows")), checked)
    theirs = sage(lambda f: getattr(f, f"{name}_form")(transformation=True)[:1])
    pair = [mine, canonical(theirs, first)]
    return (
        [canonical(x, canonical_rows) for x in pair] if name in ("reduced", "weak_popov") else pair
    )


def checked_smith(result):
    matrix, (form, left, right) = result
    assert left @ matrix @ right == form
    return diagonal_factors(form)


PRODUCT = [ours(operator.matmul), sage(operator.mul), pari(lambda _, a, b: a * b)]
DETERMINANT = [
    ours(PolyMatrix.det),
    sage(lambda f: f.det()),
    pari(lambda interpreter, f: interpreter.matdet(f)),
    sympy(lambda f: f.det()),
]
POPOV = row_popov()
HERMITE = [ours(lambda f: f.hermite_form(by="rows")), sage(lambda f: f.hermite_form())]
FACTORS = [
    ours(PolyMatrix.invariant_factors, nontrivial),
    canonical(sage(lambda f: f.elementary_divisors()), nontrivial),
    canonical(pari(lambda interpreter, f: interpreter.matsnf(f)), nontrivial),
]
SMITH = [
    ours(lambda f: (f, f.smith_decomposition()), checked_smith),
    canonical(sage(lambda f: f.smith_form()[0].diagonal()), nontrivial),
    canonical(pari(lambda interpreter, f: interpreter.matsnf(f, 1)[2]), diagonal_factors),
]
KERNEL = [
    ours(PolyMatrix.right_kernel),
    canonical(sage(lambda f: f.minimal_kernel_basis(row_wise=False)), PolyMatrix.popov_form),
]
GCRD = [
    ours(polymat.gcrd),
    sage(lambda a, b: a.stack(b).popov_form(include_zero_vectors=False)),
]
EXTENDED_GCRD = [
    ours(polymat.extended_gcrd, first),
    sage(lambda a, b: a.stack(b).popov_form(transformation=True, include_zero_vectors=False)[0]),
]
RANK = [ours(PolyMatrix.rank), sage(lambda f: f.rank())]
ADJUGATE = [ours(PolyMatrix.adjugate), sage(lambda f: f.adjugate())]
DIVISION = [ours(lambda f, d: tuple(f.right_divmod(d))), sage(lambda f, d: f.right_quo_rem(d))]


def without(contenders, *names):
    """Leave out peers that lack the field, or that only ever reach the time limit."""
    return [contender for contender in contenders if contender.name not in names]


def table(title, rows, target=None):
    for name, description, make, (mine, *peers), *own_target in rows:
        yield Job(title, name, description, make, mine, peers, *(own_target or [target]))


def headline():
    return [
        ("product", "(32, 8)", square(32, 8, 2), PRODUCT, 3),
        ("determinant", "(32, 8)", square(32, 8), DETERMINANT, 10),
        (
            "determinant over Q(i)",
            "(16, 8)",
            square(16, 8, field=QQ_I),
            without(DETERMINANT, "Sage", "SymPy"),
            10,
        ),
        ("row Popov form of L·T·A", "(32, 4)", unreduced(32, 4), POPOV, 3),
        ("Hermite form", "(8, 8)", square(8, 8), HERMITE, 50),
        ("invariant factors", "(8, 8)", square(8, 8), without(FACTORS, "Sage"), 50),
        ("minimal kernel of p×2p", "(16, 4)", wide(16, 4), KERNEL, 10),
        ("GCRD of A·G and B·G", "(16, 4)", multiples(16, 4), GCRD, 30),
    ]


def not_generic():
    repeated, deficient, uneven = (
        "three nontrivial factors",
        "half rank",
        "column degrees 64, 16, 1, …",
    )
    return [
        (
            "invariant factors",
            f"(6, 8), {repeated}",
            repeated_factors(6, 8),
            without(FACTORS, "Sage"),
        ),
        ("Hermite form", f"(6, 8), {repeated}", repeated_factors(6, 8), HERMITE),
        ("rank", f"(8, 4), {deficient}", half_rank(8, 4), RANK),
        ("determinant", f"(16, 4), {deficient}", half_rank(16, 4), DETERMINANT),
        ("row Popov form", f"(16, 4), {deficient}", half_rank(16, 4), POPOV),
        ("Hermite form", f"(8, 4), {deficient}", half_rank(8, 4), HERMITE),
        ("invariant factors", f"(8, 4), {deficient}", half_rank(8, 4), FACTORS),
        ("minimal kernel", f"(16, 4), {deficient}", half_rank(16, 4), KERNEL),
        ("determinant", f"size 16, {uneven}", unequal(16, 64), DETERMINANT),
        ("row Popov form", f"size 6, {uneven}", unequal(6, 64), POPOV),
        (
            "row Popov form",
            "(8, 4), shifts 0, 4, 8, …",
            square(8, 4),
            row_popov(list(range(0, 32, 4))),
        ),
        (
            "row Popov form",
            "(8, 4), shifts 0, …, 0, 1000",
            square(8, 4),
            row_popov([0] * 7 + [1000]),
        ),
    ]


def each_job(sizes, without_peers=(), **numbers):
    """The jobs of the first table over other numbers."""
    kinds = [
        ("product", lambda *size, **numbers: square(*size, 2, **numbers), PRODUCT),
        ("determinant", square, DETERMINANT),
        ("row Popov form of L·T·A", unreduced, POPOV),
        ("Hermite form", square, HERMITE),
        ("invariant factors", square, FACTORS),
        ("minimal kernel of p×2p", wide, KERNEL),
        ("GCRD of A·G and B·G", multiples, GCRD),
    ]
    return [
        (name, str(size), make(*size, **numbers), without(contenders, *without_peers))
        for (name, make, contenders), size in zip(kinds, sizes, strict=True)
    ]


def with_transforms():
    return [
        ("reduced form of L·T·A", "(16, 4)", unreduced(16, 4), recorded("reduced")),
        ("weak Popov form of L·T·A", "(16, 4)", unreduced(16, 4), recorded("weak_popov")),
        ("Popov form of L·T·A", "(16, 4)", unreduced(16, 4), recorded("popov")),
        ("Hermite form", "(6, 6)", square(6, 6), recorded("hermite")),
        (
            "Hermite form over GF(65537)",
            "(8, 8)",
            square(8, 8, field=GF(65537), bound=32768),
            recorded("hermite"),
        ),
        ("Smith form", "(6, 4)", square(6, 4), SMITH),
        ("GCRD with cofactors", "(8, 4)", multiples(8, 4), EXTENDED_GCRD),
    ]


def small():
    def division(random):
        return dense(random, 4, 4, 8), dense(random, 4, 4, 4)

    return [
        *each_job([(4, 4)] * 7, ["PARI", "SymPy"]),
        ("reduced form of L·T·A", "(4, 4)", unreduced(4, 4), reduction("reduced_form")),
        ("weak Popov form", "(4, 4)", square(4, 4), reduction("weak_popov_form")),
        ("Smith form with transforms", "(4, 4)", square(4, 4), without(SMITH, "PARI")),
        ("rank", "(4, 4)", square(4, 4), RANK),
        ("adjugate", "(4, 4)", square(4, 4), ADJUGATE),
        ("division of degree 8", "(4, 4)", division, DIVISION),
    ]


def growth():
    low, high = (
        each_job([(size, degree) for size in (8, 8, 8, 4, 8, 4, 4)], ["Sage", "PARI", "SymPy"])
        for degree in (8, 80)
    )
    return [
        *(row for pair in zip(low, high, strict=True) for row in pair),
        ("product", "(2, 150)", square(2, 150, 2), PRODUCT),
        ("Hermite form", "(2, 150)", square(2, 150), HERMITE),
    ]


def jobs():
    long = [(16, 4), (12, 4), (12, 4), (4, 4), (4, 4), (6, 2), (4, 4)]
    finite = [(32, 8), (32, 8), (32, 4), (8, 8), (8, 8), (16, 4), (16, 4)]
    yield from table("Exact algebra", headline())
    yield from table("Input that is not generic", not_generic(), 1)
    yield from table("200-bit coefficients", each_job(long, bound=2**200), 1)
    yield from table("GF(65537)", each_job(finite, ["SymPy"], field=GF(65537), bound=32768), 1)
    yield from table("Forms with their transforms", with_transforms(), 1)
    yield from table("Small input", small(), 0.5)
    yield from table("Growth with the degree", growth())
