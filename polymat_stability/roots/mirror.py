"""A quick proof, modulo one prime, that no eigenvalue is on the axis or mirrored in it."""

from __future__ import annotations

from polymat import FieldError, PolyMatrix, Polynomial

# Of the form 4k + 1, so that i has an image.
PRIME = 2**61 - 31


def count_if_unmirrored(matrix: PolyMatrix) -> int | None:
    """Return deg f if f = det F is proved coprime to f̄(−s), else None.

    Where the prime keeps the degree of f, the monic gcd has no such denominator, so its image has
    the same degree and divides both images. An unlucky prime gives None.
    """
    try:
        image = matrix.modulo(PRIME).det()
        conjugate = matrix.bar.modulo(PRIME).det() if matrix.field.is_complex else image
    except FieldError:
        return None
    if image.gcd(conjugate(Polynomial([0, -1], image.field))).degree != 0:
        return None
    return image.degree if image.degree == matrix.det_degree() else None
