"""Extension fields, for (size, degree). Every coefficient has the generator, or both symbols."""

from polymat import GF, NumberField, PolyMatrix, SymbolField
from tests.benchmarks.harness import Job
from tests.benchmarks.peers import ours, sage_over

TABLE = "Number fields, symbols and GF(p^k)"


def dense(random, rows, columns, degree, field):
    def element():
        if field.characteristic:
            return field.from_integer(random.randrange(field.order))
        names = field.names.values() or field.generators
        return sum((random.randint(-9, 9) * x for x in names), random.randint(-9, 9))

    terms = [[[element() for _ in range(columns)] for _ in range(rows)] for _ in range(degree + 1)]
    return PolyMatrix.from_coefficients(terms, field)


def rows_for(field, size, degree):
    def make(*widths):
        return lambda random: tuple(dense(random, size, x, degree, field) for x in widths)

    def job(name, data, own, theirs, **options):
        shape, peers = str((size, degree)), [sage_over(field, theirs)]
        return Job(TABLE, f"{name} over {field}", shape, data, ours(own), peers, 1, **options)

    yield job("product", make(size, size), lambda f, g: f @ g, lambda f, g: f * g)
    yield job("determinant", make(size), lambda f: f.det(), lambda f: f.det())
    yield job("Popov form", make(size), lambda f: f.popov_form(by="rows"), lambda f: f.popov_form())
    # SageMath is spared the normal form, which ours always has.
    yield job(
        "kernel",
        make(size // 2),
        lambda f: f.left_kernel(),
        lambda f: f.minimal_kernel_basis(),
        agree=lambda own, theirs: own == theirs.popov_form(by="rows"),
    )


def jobs():
    yield from rows_for(GF(256), 16, 4)
    yield from rows_for(NumberField("sqrt(2)"), 8, 3)
    yield from rows_for(SymbolField("p", "q"), 4, 2)
