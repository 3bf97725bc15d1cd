"""Hankel, Bézoutian and companion matrices of polynomial matrices and their fractions."""

from polymat.structured.bezout import bezoutian, finite_bezoutian
from polymat.structured.companion import (
    coefficient_hankel_section,
    companion_section,
    extended_companion_section,
    remainder_operator,
)
from polymat.structured.hankel import (
    finite_hankel,
    hankel_section,
    is_symmetric_about_real_line,
    rectangular_hankel,
)
from polymat.structured.indices import (
    column_index_set,
    columns_above_degree,
    row_index_set,
    rows_above_degree,
)

__all__ = [
    "bezoutian",
    "coefficient_hankel_section",
    "column_index_set",
    "columns_above_degree",
    "companion_section",
    "extended_companion_section",
    "finite_bezoutian",
    "finite_hankel",
    "hankel_section",
    "is_symmetric_about_real_line",
    "rectangular_hankel",
    "remainder_operator",
    "row_index_set",
    "rows_above_degree",
]
