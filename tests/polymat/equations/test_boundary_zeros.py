"""Spectral factors of matrices that are singular at places on the axis or the circle."""

from math import comb, sqrt

import numpy as np
import pytest
from scipy.signal import firwin

from polymat import PolyMatrix, Polynomial, RationalFunction, spectral_factor


def stack(matrix):
    return np.array([np.asarray(term) for term in matrix.to_float().coefficients])


def square(W, region):
    return (W.paraconjugate() if region == "left" else W.vee.reversal()) @ W


@pytest.mark.parametrize("convert", [PolyMatrix.to_exact, PolyMatrix.to_float])
@pytest.mark.parametrize(
    ("text", "region"),
    [
        ("s", "left"),
        ("(s^2 + 4)*(s + 1)", "left"),
        ("s + 3*i", "left"),
        ("s^2*(s^2 + 1/3)^2", "left"),
        ("[s, 0; 0, 1]", "left"),
        ("[s^2 + 1/10, -1/10; -1/10, s^2 + 1/10]", "left"),
        ("[s^2 + 2, s + 1; 0, s^2 + s]", "left"),
        ("[s - i, 1; 0, s - i]", "left"),
        ("s + 1", "disc"),
        ("(s^2 + 1)*(s - 1/3)", "disc"),
        ("(s - 1)^3*(s^2 + s + 1)", "disc"),
        ("[s + 1, 0; 0, s + 1]", "disc"),
        ("[s^2 + 1, s - 1/3; 0, s^2 - s]", "disc"),
        ("[s - i, 2*s; 0, s + 1/2]", "disc"),
    ],
)
def test_a_normalised_factor_is_recovered(text, region, convert):
    W = PolyMatrix(text)
    found = spectral_factor(convert(square(W, region)), region)
    assert found.field is W.to_float().field
    assert stack(found) == pytest.approx(stack(W), abs=1e-12)


def test_a_laurent_polynomial_in_z():
    B = RationalFunction("z + 2 + 1/z", variable="z")
    assert str(spectral_factor(B, region="disc")) == "[z + 1.0]"


@pytest.mark.parametrize("order", [2, 4, 10, 20])
def test_the_filters_of_daubechies(order):
    y = RationalFunction("(2 - z - 1/z)/4")
    half_band = 2 * (1 - y) ** order * sum(comb(order - 1 + k, k) * y**k for k in range(order))
    taps = stack(spectral_factor(half_band, "disc")).ravel()
    correlation = np.convolve(taps, taps[::-1])
    assert correlation[1::2] == pytest.approx(np.eye(2 * order - 1)[order - 1], abs=1e-15)
    assert taps.sum() == pytest.approx(sqrt(2)) and len(taps) == 2 * order
    if order == 2:
        assert taps == pytest.approx(
            (np.array([1, 3, 3, 1]) + sqrt(3) * np.repeat([-1, 1], 2)) / 32**0.5
        )
    rounded = spectral_factor(Polynomial(correlation), "disc")
    assert stack(rounded).ravel() == pytest.approx(taps, abs=1e-13)


def test_a_deep_stop_band_in_floats():
    taps = firwin(61, 0.3, window="blackman")[1:-1]
    correlation = np.convolve(taps, taps[::-1])
    found = stack(spectral_factor(Polynomial(correlation), "disc")).ravel()
    assert np.convolve(found, found[::-1]) == pytest.approx(correlation, abs=1e-11)
    assert abs(np.roots(found[::-1])).max() < 1 + 1e-6


@pytest.mark.parametrize("seed", range(1, 9))
def test_random_matrices_with_zeros_on_the_boundary(seed):
    rng, region = np.random.default_rng(seed), ["left", "disc"][seed % 2]
    zeros = ["s^2 + 1", "1", "s" if region == "left" else "s + 1"]
    left, right = (PolyMatrix.from_coefficients(rng.integers(-9, 9, (k, 3, 3))) for k in (2, 1))
    F = left @ PolyMatrix.diagonal(zeros) @ right
    B = square(F if seed < 5 else F * 0.1, region)
    W = spectral_factor(B, region)
    assert abs(stack(square(W, region) - B)).max() <= 1e-10 * abs(stack(B)).max()
    values = W.eigenvalues()
    assert (values.real if region == "left" else abs(values) - 1).max() < 1e-4
    assert abs(values - 1j).min() < 1e-4
