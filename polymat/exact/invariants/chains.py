"""The orders of one irreducible factor p of low degree, from constant linear systems.

Modulo p the matrix is one over a field, and its rank falls short by the number of invariant factors
that p divides. Put F·v/p in the place of a column, for each v of an echelon basis of that kernel:
every positive order falls by one, and the count can be repeated (Wilkening and Yu).
"""

import numpy as np

from polymat.fields import Field, Raw
from polymat.values import Matrix, PolyArray


def orders_at(matrix: PolyArray, rank: int, factor: Raw, total: int | None) -> list[int]:
    """Return the positive orders of the factor in the invariant factors, the highest first.

    `total` is their sum, if that is known. It spares the last steps.
    """
    field, (rows, count), degree = matrix.field, matrix.shape, factor.degree()
    entries, orders = matrix.raw_entries(), [0] * rank
    while True:
        echelon, pivots = _over_residues(field, matrix.shape, entries, factor).rref()
        drop = rank - len(pivots) // degree
        orders[:drop] = [order + 1 for order in orders[:drop]]
        if total is not None and drop == 1:
            orders[0] += total - sum(orders)
        if not drop or sum(orders) == total:
            return [order for order in orders if order]
        # The span of the earlier columns is closed under s, so pivots come in whole groups.
        bound = [pivot // degree for pivot in pivots[::degree]]
        free = sorted(set(range(count)).difference(bound))
        vectors = [[field.polynomial([int(i == j)]) for j in free] for i in range(count)]
        for index, row in enumerate(bound):
            lines = range(index * degree, (index + 1) * degree)
            vectors[row] = [
                -field.polynomial([echelon.raw[line, j * degree] for line in lines]) for j in free
            ]
        kernel = matrix.from_raw_entries(field, (count, len(free)), [x for v in vectors for x in v])
        images = (matrix @ kernel).raw_entries()
        for index, column in enumerate(free):
            entries[column::count] = [x // factor for x in images[index :: len(free)]]
        matrix = matrix.from_raw_entries(field, (rows, count), entries)


def _over_residues(field: Field, shape: tuple[int, int], entries: list[Raw], factor: Raw) -> Matrix:
    """Return the matrix of v ↦ F·v modulo the factor, with the unknowns s^t·e_j by j and then t."""
    degree = factor.degree()
    table = np.zeros((len(entries), degree, degree), object)
    for index, entry in enumerate(entries):
        for power in range(degree if entry else 0):
            entry = (entry.left_shift(1) if power else entry) % factor
            table[index, power, : entry.degree() + 1] = entry.coeffs()
    blocks = table.reshape(*shape, degree, degree).transpose(0, 3, 1, 2)
    return Matrix.from_raw_entries(field, blocks.reshape(shape[0] * degree, -1))
