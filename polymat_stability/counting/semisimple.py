"""Whether the eigenvalues on the edge of a region are semisimple.

The order of an eigenvalue in the last invariant factor is the size of its largest Jordan block. For
a transfer matrix, the blocks are those of the denominator of a coprime fraction.
"""

from __future__ import annotations

from polymat import PolyMatrix, Polynomial
from polymat_stability.inputs.systems import Subject
from polymat_stability.regions.images import matrix_image
from polymat_stability.regions.shapes import Region
from polymat_stability.roots.counts import root_inertia


def is_semisimple_on_edge(subject: Subject, region: Region) -> bool:
    """Decide it exactly, for a regular matrix or a system."""
    if subject.transfer is not None:
        denominator = subject.transfer.right_fraction().denominator
        return is_semisimple_on_edge(Subject(denominator), region)
    exact = subject.matrix.to_exact()
    # The determinant is cheaper, and mostly enough.
    return not (
        _repeats_on_edge(exact.det(), region)
        and _repeats_on_edge(exact.invariant_factors()[-1], region)
    )


def _repeats_on_edge(polynomial: Polynomial, region: Region) -> bool:
    repeated = polynomial.gcd(polynomial.derivative())
    inside, outside, _ = root_inertia(matrix_image(PolyMatrix(repeated), region)[0, 0])
    return inside + outside < repeated.degree
