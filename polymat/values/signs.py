"""Notices a second-order model that was stored with the signs of its right-hand side."""

from typing import Any

from polymat._support.notes import note, warn


@note
def signs_of_right_side(is_damped: bool) -> str:
    """The diagonals of K, and of D if there is one, have no positive entry."""
    which = "stiffness and damping are" if is_damped else "stiffness is"
    return (
        f"the {which} negative on the diagonal. The model is M*s^2 + D*s + K: "
        "if it was stored as M x'' = D x' + K x, change the signs of D and K"
    )


def _diagonal(matrix: Any, exponent: int) -> list[Any]:
    """Return the real parts on the diagonal of a coefficient."""
    if matrix.is_sparse:
        return matrix.sparse_coefficients()[exponent].diagonal().real.tolist()
    term = matrix.coefficient(exponent)
    return [term[index, index].real for index in range(matrix.shape[0])]


def warn_of_signs(matrix: Any) -> None:
    """Warn if a polynomial matrix looks like M s² − D s − K, from M x″ = D x′ + K x."""
    rows, columns = matrix.shape
    if matrix.degree != 2 or rows != columns or matrix.field.characteristic or matrix.field.symbols:
        return
    stiffness = _diagonal(matrix, 0)
    if max(stiffness) > 0 or not any(stiffness):
        return
    damping, mass = _diagonal(matrix, 1), _diagonal(matrix, 2)
    # One negative spring without damping is an inverted pendulum, and no slip of the sign.
    if max(damping) <= 0 <= min(mass) and any(mass) and (rows > 1 or any(damping)):
        warn(signs_of_right_side(any(damping)))
