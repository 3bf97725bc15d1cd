"""Seeded small models, on which the probes are held against the dense proof.

``python -m tests.windows COUNT [FIRST]`` runs many.
"""

import sys
from collections import Counter
from contextlib import nullcontext
from unittest import mock

import numpy as np
import scipy.linalg

from polymat import PolyMatrix, track
from polymat_stability import modes
from polymat_stability.guesses.krylov import Effort
from polymat_stability.modal.sparse import patch
from tests.structures import assert_holds

KINDS = ("plain", "non-normal", "defective", "complex", "constraints", "edge", "cubic", "repeated")
LOW, HIGH, DAMPING = 0.625, 1.25, 0.6
# Exact in doubles, and on the inner edge, the outer one, the damping line, a corner and the axis.
ON_THE_EDGE = (0.375 + 0.5j, 0.75 + 1j, -0.5625 + 0.75j, -0.75 + 1j, 1j, 1.25j, 0.625, 1.25)


def with_eigenvalues(rng, values, coupling, chain=1):
    """A real state matrix with these eigenvalues and their conjugates, each in a Jordan chain."""
    blocks = [[[x.real, x.imag], [-x.imag, x.real]] if x.imag else [[x.real]] for x in values]
    blocks = [np.kron(np.eye(chain), x) + np.eye(chain * len(x), k=len(x)) for x in blocks]
    A = scipy.linalg.block_diag(*blocks)
    A += coupling * np.triu(rng.integers(-2, 3, A.shape) * (rng.random(A.shape) < 0.4), 2 * chain)
    # Integer row and column operations hide the form, and keep short entries exact.
    for _ in A:
        i, j = rng.choice(len(A), 2, replace=False)
        A[i] += A[j]
        A[:, j] -= A[:, i]
    return A


def model(seed):
    """Return the kind and the coefficients."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    size = int(rng.integers(3, 24))

    def dense(count):
        return list(rng.normal(size=(count, size, size)) / np.sqrt(size))

    values = (rng.integers(-24, 8, size) + 1j * rng.integers(0, 32, size)) / 16
    if kind == "non-normal":
        terms = [-with_eigenvalues(rng, values[:12], 2.0 ** rng.integers(-2, 2))]
    elif kind == "defective":
        terms = [-with_eigenvalues(rng, values[:5], 0.125, rng.integers(2, 4))]
    elif kind == "edge":
        chosen = rng.choice(ON_THE_EDGE, 4, replace=False)
        terms = [-with_eigenvalues(rng, np.r_[chosen, values[:10]], 0.125)]
    elif kind == "repeated":
        terms = [-with_eigenvalues(rng, np.repeat(values[:3], rng.integers(2, 7)), 0)]
    elif kind == "complex":
        terms = [x + 1j * y for x, y in zip(dense(3), dense(3), strict=True)]
    elif kind == "constraints":
        ties = rng.normal(size=(size // 3, size))
        terms = [
            np.block([[x, ties.T * (k == 0)], [ties * (k == 0), 0 * ties @ ties.T]])
            for k, x in enumerate(dense(rng.integers(2, 4)))
        ]
    else:
        terms = dense(4 if kind == "cubic" else 3)
        terms[-1] = terms[-1] * (rng.random(size) < 0.8)
    if len(terms) == 1:
        terms.append(np.eye(len(terms[0])))
    rows, columns = 2.0 ** rng.integers(-8, 9, (2, len(terms[0])))
    return kind, [x * np.outer(rows, columns) for x in terms]


def small_patches():
    """So few eigenvalues to a patch that small models need several, and the Krylov method."""
    first, second = patch._TRIES
    return mock.patch.object(patch, "_TRIES", (first._replace(effort=Effort(1, 3)), second))


def assert_lists_the_window(found, roots, radii):
    """Check the discs, and that no eigenvalue that is surely in the window is missing."""
    assert_holds(found, roots, radii)
    hertz, blur = abs(roots) / (2 * np.pi), radii / (2 * np.pi)
    is_wanted = (hertz - blur >= (found.above_hz or 0)) & (hertz + blur <= found.below_hz)
    is_wanted &= roots.real + (found.damping_below or 1) * abs(roots) >= 2 * radii
    for low, high in found.gaps_hz:
        is_wanted &= (hertz + blur < low) | (hertz - blur > high)
    for root, radius in zip(roots[is_wanted], radii[is_wanted], strict=True):
        assert any(abs(root - mode.eigenvalue) <= mode.radius + radius for mode in found), root


def compare(seed):
    """Hold the probes against the dense proof, and return how they did."""
    (kind, terms), variant = model(seed), seed // len(KINDS)
    unit = 2.0 ** (seed % 41 - 20)
    matrix = PolyMatrix.from_coefficients([x / unit**k for k, x in enumerate(terms)])
    low, high = (unit * x / (2 * np.pi) for x in (LOW, HIGH))
    wanted = [
        {"above_hz": low, "below_hz": high, "damping_below": DAMPING},
        {"above_hz": low, "below_hz": high},
        {"below_hz": high, "damping_below": 0.05},
        {"below_hz": high},
        {"count": 2},
    ][variant % 5]
    dense = modes(matrix, method="dense")
    if not dense.reach > unit * HIGH:
        return kind, "no dense proof to compare with"
    with small_patches() if variant % 2 else nullcontext():
        found = modes(matrix, **wanted, method="probes", chance=1e-30 * bool(variant % 7))
    if found.chance == 1:
        return kind, "declined"
    assert found.chance == 1e-30 * bool(variant % 7)
    counts = [mode.multiplicity for mode in dense]
    roots, radii = (
        np.repeat([getattr(x, name) for x in dense], counts) for name in ("eigenvalue", "radius")
    )
    if variant % 5 < 3:
        assert_lists_the_window(found, roots, radii)
    else:
        assert_holds(found, roots, radii)
    if found.reason:
        return kind, "short"
    if kind == "edge" and variant % 5 < 2:
        for value in unit * np.array(ON_THE_EDGE):
            if (abs(roots - value) <= radii).any():
                assert any(abs(value - mode.eigenvalue) <= mode.radius for mode in found), value
    return kind, "agreed"


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    outcomes = Counter()
    for seed in track(range(first, first + count), "windows"):
        try:
            outcomes[compare(seed)] += 1
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    print(f"{count} models, and no disagreement")
    for (kind, outcome), number in sorted(outcomes.items()):
        print(f"{number:8} {kind}: {outcome}")
