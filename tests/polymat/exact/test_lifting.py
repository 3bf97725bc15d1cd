"""The modular algorithms agree with direct elimination, whatever the first primes do."""

from itertools import count
from math import prod
from random import Random

import pytest
from flint import fmpz

from polymat import QQ, QQ_I, PolyMatrix, gcld
from polymat.exact.modular import lifting
from polymat.fields.gaussian.residues import imaginary_unit
from tests.algebra import FIRST_PRIMES, MODULAR_FIELDS, samples, with_invariant_factors

P, Q = FIRST_PRIMES[:2]
ALL = prod(FIRST_PRIMES)

UNLUCKY = [
    f"[{P}*s + 1]",
    f"[{ALL}*s + 1]",
    f"[{ALL}*s^2 + s, {ALL}*s + 1]",
    f"[s, s + {ALL}]",
    f"[s, 1; s, 1 + {ALL}]",
    f"[s/{P} + 1, s^2/{Q}]",
    f"[{ALL}, {ALL}*s]",
    # The degree of the gcd is right modulo P, and the gcd is not.
    f"[({P}*s + 1)*s, ({P}*s + 1)*(s + {P})]",
    # One of the two images of i is unlucky.
    f"[(i - {imaginary_unit(P)})*s + 1]",
    f"[s, s + i + {imaginary_unit(P)}]",
    f"[s + 2^200 + 1/3^90, 0; 1, s + {ALL} + 1]",
]


def results(matrix):
    shifts = range(matrix.shape[0])
    return (
        matrix.popov_form(),
        matrix.popov_form(shifts=shifts),
        matrix.popov_decomposition(),
        matrix.right_kernel(),
        matrix.hermite_form(),
        matrix.hermite_decomposition(),
        matrix.invariant_factors(),
    )


@pytest.mark.parametrize("field", MODULAR_FIELDS, ids=str)
def test_lifted_results_are_the_direct_ones(field, request):
    matrices = list(samples(field, count=8))
    matrices.append(with_invariant_factors(Random(0), field, 3, 3, ["1", "s", "s^7 + s^2 + s"]))
    direct = list(map(results, matrices))
    request.getfixturevalue("lifted")
    assert list(map(results, matrices)) == direct


@pytest.mark.parametrize("text", UNLUCKY, ids=range(len(UNLUCKY)))
def test_unlucky_primes_cost_only_time(text, request):
    matrix = PolyMatrix(text)
    direct = results(matrix)
    form, transform = direct[2]
    assert matrix @ transform == form
    assert transform[:, matrix.rank() :] == direct[3]
    request.getfixturevalue("lifted")
    assert results(matrix) == direct


@pytest.mark.parametrize("field", [QQ, QQ_I], ids=str)
@pytest.mark.parametrize("everywhere", [False, True])
def test_tiny_primes_are_often_unlucky_and_do_no_harm(field, everywhere, request, monkeypatch):
    matrices = list(samples(field, seed=1))
    direct = list(map(results, matrices))
    monkeypatch.setattr(lifting, "primes", lambda: (p for p in count(5, 4) if fmpz(p).is_prime()))
    if everywhere:
        request.getfixturevalue("lifted")
    assert list(map(results, matrices)) == direct


def test_a_factor_that_vanishes_modulo_the_first_primes(lifted):
    assert gcld(f"[{ALL}*s + 1]") == PolyMatrix(f"[s + 1/{ALL}]")
