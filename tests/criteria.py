"""The paper's criterion, and two false versions of it, written as a user would."""

from polymat import hermitian_inertia
from polymat_stability import assemble_hankel, hankel_matrices, markov_parameters


def is_definite(H):
    return H.is_hermitian() and hermitian_inertia(H).positive == H.shape[0]


def definite_implies_stable(F):
    return True if all(map(is_definite, hankel_matrices(F))) else None


def without_the_triangular_step(F):
    parameters = markov_parameters(F)
    if not all(s.is_hermitian() for s in parameters):
        return None
    return all(map(is_definite, assemble_hankel(parameters, F.column_degrees)))


def theorem_4_8(F):
    return without_the_triangular_step(F) if F.hcdc.is_upper_triangular() else None
