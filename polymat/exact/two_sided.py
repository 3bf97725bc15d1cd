"""The exact equations with an unknown on each side: A·X + Y·B = C and F·X~ + X·F~ = B."""

from polymat.errors import NoSolutionError
from polymat.exact.determinant import determinant
from polymat.exact.division import adjugate, divide
from polymat.exact.equations import solve
from polymat.fields import QQ_I, Field, Raw
from polymat.fields.extension.decisions import budgeted
from polymat.fields.gaussian import GaussianPoly, GaussianRational
from polymat.values import AnyPolyArray, PolyArray


@budgeted
def solve_two_sided(
    left: AnyPolyArray, right: AnyPolyArray, sides: AnyPolyArray
) -> tuple[AnyPolyArray, AnyPolyArray]:
    """Return X and Y with A·X + Y·B = C. For a regular A, A⁻¹·Y is strictly proper."""
    first, second = _determinant(left), _determinant(right)
    inverse = _inverse_modulo(second, first, left.field) if first and second else None
    if inverse is not None:
        # Modulo det A, which is a multiple of A, the inverse of B is its adjugate times this.
        entries = [x * inverse for x in (sides @ adjugate(right)).raw_entries()]
        y = sides.from_raw_entries(sides.field, sides.shape, entries)
    else:
        x, y = _by_kronecker(left, right, sides)
        if not first:
            return x, y
    y = divide(y, left, "rows").remainder
    return divide(sides - y @ right, left, "rows").quotient, y


def solve_symmetric(matrix: AnyPolyArray, sides: AnyPolyArray) -> AnyPolyArray:
    """Return an X with F·X~ + X·F~ = B, where B~ = B.

    If F·Z + Y·F~ = B, its paraconjugate says the same of Y~ and Z~, and the mean of the two is the
    equation. With F⁻¹·Y strictly proper, F⁻¹·X has half the polynomial part of F⁻¹·B·F~⁻¹.
    """
    try:
        z, y = solve_two_sided(matrix, matrix.paraconjugate(), sides)
    except NoSolutionError:
        raise NoSolutionError(
            "there is no polynomial solution. There is one for every right-hand side only if the "
            "matrix is regular, and has no eigenvalue on the imaginary axis or mirrored in it"
        ) from None
    return (y + z.paraconjugate()) / 2


def _determinant(matrix: PolyArray) -> Raw:
    """Return the raw determinant, or zero for a matrix that is not square."""
    rows, columns = matrix.shape
    return determinant(matrix).raw if rows == columns else matrix.field.polynomial([])


def _inverse_modulo(value: Raw, modulus: Raw, field: Field) -> Raw | None:
    """Return a u with u·value ≡ 1, or None if the two have a common factor."""
    if field is QQ_I:
        turned = _turned(modulus, 1)
        if _turned(value, 1) == turned.conjugate():
            # Along the axis the two are a ± i·b with real a and b, whose cofactors FLINT finds
            # far faster. If a·c + b·d = 1, then (a − i·b)·(c + i·d) and its conjugate add up to 2.
            common, c, d = turned.real.xgcd(turned.imag)
            return _turned(GaussianPoly(c / 2, d / 2), -1) if common.degree() == 0 else None
    common, cofactor, _ = value.xgcd(modulus)
    return cofactor if common.degree() == 0 else None


def _turned(polynomial: GaussianPoly, quarters: int) -> GaussianPoly:
    """Return p(i^quarters·s)."""
    units = [GaussianRational(*parts) for parts in ((1, 0), (0, 1), (-1, 0), (0, -1))]
    terms = enumerate(polynomial.coeffs())
    return GaussianPoly.from_coefficients([x * units[k * quarters % 4] for k, x in terms])


def _by_kronecker(
    left: AnyPolyArray, right: AnyPolyArray, sides: AnyPolyArray
) -> tuple[AnyPolyArray, AnyPolyArray]:
    """Solve for the entries of X and Y as one column, of the least degree."""
    field, (rows, columns) = sides.field, sides.shape
    on_x = left.kron(left.identity(columns, field))
    on_y = left.identity(rows, field).kron(right.T)
    stacked = sides.from_raw_entries(field, (rows * columns, 1), sides.raw_entries())
    try:
        entries = solve(left.hstack([on_x, on_y]), stacked).raw_entries()
    except NoSolutionError:
        raise NoSolutionError(
            "there is no polynomial solution: [A, C; 0, B] and [A, 0; 0, B] differ in their "
            "invariant factors"
        ) from None
    return (
        sides.from_raw_entries(field, (left.shape[1], columns), entries[: on_x.shape[1]]),
        sides.from_raw_entries(field, (rows, right.shape[0]), entries[on_x.shape[1] :]),
    )
