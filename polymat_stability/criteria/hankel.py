"""The criterion of Ni, Hu and Zhan: Theorems 4.7 and 4.8, by columns or rows, with a weight."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from polymat import FieldError, Matrix, PolyMatrix, gcrd, hermitian_inertia
from polymat_stability.hankel.markov import generate_parameters, parameter_count
from polymat_stability.hankel.matrices import assemble_hankel
from polymat_stability.hankel.splitting import parity_parts
from polymat_stability.roots.counts import root_inertia
from polymat_stability.roots.mirror import PRIME
from polymat_stability.verdict import CriterionNotApplicable, Inertia, Verdict, proof_of

# Exact parameters are as long as the determinant of the hcdc. For floats that tells from this size
# on, and for the shorter numbers of exact input from twice that.
_SCREENED_SIZE = 12


class HermitianForm(NamedTuple):
    """A column reduced matrix that meets the hypothesis, and has the eigenvalues of F."""

    matrix: PolyMatrix
    origin: str
    weight: Matrix | None
    weighted_parameters: list[Matrix]


def hankel(matrix: PolyMatrix) -> Verdict:
    """Prove the inertia by the paper's criterion, reducing the matrix if no side is reduced."""
    return _apply_theorems(find_hermitian_form(matrix, may_reduce=True))


def hankel_as_given(matrix: PolyMatrix) -> Verdict:
    """Do the same without a reduction, which is costly and seldom leaves the hypothesis true."""
    return _apply_theorems(find_hermitian_form(matrix, may_reduce=False))


def find_hermitian_form(matrix: PolyMatrix, *, may_reduce: bool) -> HermitianForm:
    """Return the first side and weight for which every Markov parameter is Hermitian.

    H0 and H1 hold only parts of the parameters, so the hypothesis is never inferred from them.
    """
    failures = []
    for origin, given in _reduced_forms(matrix, may_reduce):
        screen = _Screen.of(given)
        for is_weighted in (False, True) if _may_weigh(given.hcdc) else (False,):
            index = screen.first_failure(is_weighted) if screen else None
            if index is None:
                form = given.to_exact()
                weight = _weight(form.hcdc) if is_weighted else None
                if is_weighted and weight is None:
                    break
                parameters = list(takewhile(Matrix.is_hermitian, _weighted(form, weight)))
                index = len(parameters)
                if index == parameter_count(form):
                    return HermitianForm(form, origin, weight, parameters)
            failures.append(
                f"{('hcdc⁻¹ ' if is_weighted else '')}s_{index} of {origin} is not Hermitian"
            )
    if not failures:
        raise CriterionNotApplicable("the matrix is neither column reduced nor row reduced")
    raise CriterionNotApplicable(
        "the criterion needs Hermitian Markov parameters, but " + "; ".join(failures)
    )


def _reduced_forms(matrix: PolyMatrix, may_reduce: bool) -> Iterator[tuple[str, PolyMatrix]]:
    size, is_reduced = matrix.shape[0], False
    for origin, side in ("F", matrix), ("F^T", matrix.T):
        if side.hcdc.rank() == size:
            is_reduced = True
            yield origin, side
    if may_reduce and not is_reduced:
        for origin, side in ("F", matrix), ("F^T", matrix.T):
            form = side.reduced_form()
            if form.hcdc.rank() == size:
                yield f"the reduced form of {origin}", form


def _may_weigh(leading: Matrix) -> bool:
    return leading.is_hermitian() and leading != Matrix.identity(leading.shape[0], leading.field)


def _weight(leading: Matrix) -> Matrix | None:
    """Return the positive definite one of ±hcdc⁻¹, if there is one."""
    signs = hermitian_inertia(leading)
    if signs.positive and signs.negative:
        return None
    return leading.inverse() if signs.positive else -leading.inverse()


def _weighted(form: PolyMatrix, weight: Matrix | None) -> Iterator[Matrix]:
    return (x if weight is None else weight @ x for x in generate_parameters(form))


class _Screen(NamedTuple):
    """A column reduced matrix and its conjugate modulo a prime, which refute the hypothesis early.

    Where both images keep the column degrees and are reduced, their parameters are the images of
    s_k and of its conjugate. If those are not transposes, s_k is not Hermitian. Nothing is ever
    accepted here: what passes is tested exactly.
    """

    images: list[PolyMatrix]

    @staticmethod
    def of(form: PolyMatrix) -> _Screen | None:
        size = form.shape[0]
        if size < _SCREENED_SIZE * (1 + form.field.is_exact):
            return None
        try:
            images = [x.modulo(PRIME) for x in ([form, form.bar][: 1 + form.field.is_complex])]
        except FieldError:
            return None
        faithful = (
            x.column_degrees == form.column_degrees and x.hcdc.rank() == size for x in images
        )
        return _Screen(images) if all(faithful) else None

    def first_failure(self, is_weighted: bool) -> int | None:
        sequences = [_weighted(x, x.hcdc.inverse() if is_weighted else None) for x in self.images]
        for index, terms in enumerate(zip(*sequences, strict=True)):
            if terms[0] != terms[-1].T:
                return index
        return None


def _apply_theorems(form: HermitianForm) -> Verdict:
    parameters, leading = form.weighted_parameters, form.matrix.hcdc
    if not leading.is_upper_triangular():
        # Any T with a triangular T⁻¹·hcdc gives the same inertia, and T = hcdc costs nothing.
        adjoint = leading.H
        parameters = [adjoint @ parameter @ leading for parameter in parameters]
    first, second = map(hermitian_inertia, assemble_hankel(parameters, form.matrix.column_degrees))
    positive, negative, zero = (a + b for a, b in zip(first, second, strict=True))
    subject = f"the {'' if form.weight is None else 'weighted '}Markov parameters of {form.origin}"
    if negative == zero == 0:
        reason = f"{subject} are Hermitian, and H0 and H1 are positive definite (Theorem 4.8)"
        return proof_of(Inertia(positive, 0, 0), reason)
    reason = (
        f"{subject} are Hermitian, and H0 and H1 together have {positive} positive, "
        f"{negative} negative and {zero} zero eigenvalues"
    )
    common = Inertia(0, 0, 0)
    if zero:
        dominant, subordinated = parity_parts(form.matrix)
        # D is a GCRD of D and 0, with far shorter coefficients than its Popov form.
        divisor = dominant if subordinated.is_zero() else gcrd(dominant, subordinated)
        common = root_inertia(divisor.det())
        reason += (
            f"; a GCRD of D and S has {common.left} eigenvalues on each side of the axis "
            f"and {common.axis} on it"
        )
    counts = positive + common.left, negative + common.right, zero - common.left - common.right
    return proof_of(Inertia(*counts), reason + " (Theorem 4.7)")
