import pytest

from polymat import QQ_I, Polynomial
from polymat.fields.gaussian.residues import IMAGE_PRIME as P
from polymat.fields.gaussian.residues import imaginary_unit


@pytest.mark.parametrize(
    "common",
    [
        "1",
        "s^2 + 1",
        "(s - i)^3*(s + 2/3)",
        "(s + 3^70*i)*(s - 1/7^40)",
        f"{P}*s + i",
        f"(i - {imaginary_unit(P)})*s + 1",
        f"s + i/{P}",
    ],
)
@pytest.mark.parametrize(
    "coprime",
    [
        ("s + 2*i", "s - 2*i"),
        ("i*s^2 + 3", "s + 1"),
        ("s", f"s + {P}"),
        (f"s + {P}", "s"),
        ("s", f"s + i + {imaginary_unit(P)}"),
        ("0", "2*i"),
        ("3", "0"),
    ],
)
def test_gcd_and_cofactors(common, coprime):
    divisor = Polynomial(common, QQ_I).monic().raw
    first, second = (Polynomial(f"({common})*({text})", QQ_I).raw for text in coprime)
    found, u, v = first.xgcd(second)
    assert first.gcd(second) == found == divisor
    assert u * first + v * second == divisor
