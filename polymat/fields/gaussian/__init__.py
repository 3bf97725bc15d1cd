"""Gaussian rationals, which python-flint lacks, as pairs of its rational types.

`GaussianPoly` and `GaussianMat` answer to the method names of ``fmpq_poly`` and ``fmpq_mat``, so
that one algorithm serves every exact field.
"""

from polymat.fields.gaussian.matrix import GaussianMat
from polymat.fields.gaussian.number import GaussianRational, to_fmpq, to_fraction
from polymat.fields.gaussian.polynomial import GaussianPoly, least_denominator, real_parts

__all__ = [
    "GaussianMat",
    "GaussianPoly",
    "GaussianRational",
    "least_denominator",
    "real_parts",
    "to_fmpq",
    "to_fraction",
]
