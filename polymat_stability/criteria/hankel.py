"""The criterion of Ni, Hu and Zhan: Theorems 4.7 and 4.8, by columns or rows, with a weight."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from polymat import Matrix, PolyMatrix, gcrd, hermitian_inertia
from polymat_stability.hankel import assemble_hankel
from polymat_stability.markov import generate_parameters
from polymat_stability.roots import root_inertia
from polymat_stability.splitting import parity_parts
from polymat_stability.verdict import CriterionNotApplicable, Inertia, Verdict, proof_of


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
    for origin, form in _reduced_forms(matrix.to_exact(), may_reduce):
        for weight in _weights(form):
            parameters = []
            for index, parameter in enumerate(generate_parameters(form)):
                parameters.append(parameter if weight is None else weight @ parameter)
                if not parameters[-1].is_hermitian():
                    name = f"s_{index}" if weight is None else f"hcdc⁻¹ s_{index}"
                    failures.append(f"{name} of {origin} is not Hermitian")
                    break
            else:
                return HermitianForm(form, origin, weight, parameters)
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


def _weights(form: PolyMatrix) -> Iterator[Matrix | None]:
    yield None
    leading = form.hcdc
    size = leading.shape[0]
    if leading.is_hermitian() and leading != Matrix.identity(size):
        signs = hermitian_inertia(leading)
        if size in (signs.positive, signs.negative):
            yield leading.inverse() if signs.positive else -leading.inverse()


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
        common = root_inertia(gcrd(*parity_parts(form.matrix)).det())
        reason += (
            f"; a GCRD of D and S has {common.left} eigenvalues on each side of the axis "
            f"and {common.axis} on it"
        )
    counts = positive + common.left, negative + common.right, zero - common.left - common.right
    return proof_of(Inertia(*counts), reason + " (Theorem 4.7)")
