"""The Hermite form by gcds of entries, after Kannan and Bachem: best while no number grows."""

from polymat.exact.forms.packing import height
from polymat.fields import Raw
from polymat.values import PolyArray

MAX_SIZE = 32
"""Beyond this, a change of shifts is faster than the cubic number of products here."""
SPARE_BITS = 256
"""By how much rational entries may outgrow the input before a gcd. Complex gcds cost more."""


def hermite_columns(matrix: PolyArray, *, record: bool) -> list[list[Raw]] | None:
    """Return the nonzero columns of the Hermite form, or None where this is not the way to it.

    With `record`, each column goes on with that of the transform. One column joins at a time and
    the form is restored at once, so that degrees stay those of the Hermite form of a submatrix.
    """
    field, (rows, count) = matrix.field, matrix.shape
    if not 0 < min(rows, count) <= MAX_SIZE:
        return None
    entries, zero, one = matrix.raw_entries(), field.polynomial([]), field.polynomial([1])
    spare = SPARE_BITS // 8 if field.is_complex else SPARE_BITS
    limit = max(map(height, entries)) + spare if field.is_lifted else 0
    basis: dict[int, list[Raw]] = {}
    for joined in range(count):
        unit = [one if row == joined else zero for row in range(count if record else 0)]
        changed = _insert(basis, entries[joined::count] + unit, rows, limit)
        # With a kernel the transform is not unique, and this one would not be the smallest.
        if changed is None or (record and len(basis) <= joined):
            return None
        pivots = sorted(basis)
        # From the last pivot up, so that each column is reduced by finished ones.
        for index in reversed(range(len(pivots))):
            column = basis[pivots[index]]
            for row in pivots[index + 1 :]:
                if row >= changed and column[row].degree() >= basis[row][row].degree():
                    column = _subtract(column, column[row] // basis[row][row], basis[row])
            basis[pivots[index]] = column
    return [basis[row] for row in sorted(basis)]


def _insert(basis: dict[int, list[Raw]], column: list[Raw], rows: int, limit: int) -> int | None:
    """Merge a column into an echelon basis, and return the first pivot whose column changed.

    Give up before the gcd of an entry with more bits than a nonzero `limit`: the cofactors would be
    longer again by a factor of its degree.
    """
    changed = rows
    for row in range(rows):
        entry = column[row]
        if entry.is_zero():
            continue
        if row not in basis:
            scale = 1 / entry.leading_coefficient()
            basis[row] = [x * scale for x in column]
            return min(changed, row)
        held = basis[row]
        if limit and held[row].degree() > 0 and max(height(entry), height(held[row])) > limit:
            return None
        quotient, remainder = divmod(entry, held[row])
        column = _subtract(column, quotient, held)
        if not remainder.is_zero():
            common, u, v = held[row].xgcd(remainder)
            a, b = held[row] // common, remainder // common
            pairs = list(zip(held[row:], column[row:], strict=True))
            basis[row] = held[:row] + [u * x + v * y for x, y in pairs]
            column = column[:row] + [a * y - b * x for x, y in pairs]
            changed = min(changed, row)
    return changed


def _subtract(column: list[Raw], factor: Raw, other: list[Raw]) -> list[Raw]:
    return [x - factor * y if y else x for x, y in zip(column, other, strict=True)]
