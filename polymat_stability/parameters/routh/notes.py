"""What a table says about its special steps and its first column."""

from polymat._support.notes import note
from polymat._support.wording import counted
from polymat_stability.regions.shapes import Region

_WHY_NO_EPSILON = {
    "shared roots": "ε would move roots off the axis",
    "second pivot": "a second ε could mislead",
    "radicals": "the entries have radicals, which the table does not mix with an ε",
    "long rows": "ε would make the rows below too long",
}


@note
def mapped_region(variable: str, change: str, region: Region) -> str:
    return f"{variable} = {change} maps the left half-plane onto {region}"


@note
def roots_sent_to_infinity(count: int) -> str:
    return f"the map sends {counted(count, 'root')} on the circle to infinity"


@note
def made_real() -> str:
    return "multiplied by its conjugate to make it real, so each root counts twice"


@note
def zero_row(variable: str, power: int, auxiliary: str) -> str:
    return (
        f"{variable}^{power}: a row of zeros, replaced by the derivative of the auxiliary "
        f"polynomial {auxiliary}, whose roots are on the axis or mirrored in it"
    )


@note
def pivot_replaced(variable: str, power: int, epsilon: str) -> str:
    return f"{variable}^{power}: a zero pivot, replaced by a small {epsilon} > 0"


@note
def row_multiplied(variable: str, power: int, factor: str, cause: str) -> str:
    return (
        f"{variable}^{power}: a zero pivot. Here {_WHY_NO_EPSILON[cause]}, so the row was "
        f"multiplied by {factor}, which is positive on the axis"
    )


@note
def sign_changes(count: int) -> str:
    return f"{counted(count, 'change')} of sign in the first column"


@note
def never_stable() -> str:
    return "so no value is stable, unless the degree drops"


@note
def first_column_decides(*, degree_may_drop: bool) -> str:
    rule = "stable exactly where the whole first column has one sign"
    return f"{rule}, assuming that the leading coefficient is not zero" if degree_may_drop else rule


@note
def undefined_is_not_stable() -> str:
    return "a value at which the input divides by zero is not stable"
