"""Seeded small structures, and checks of modes against each other and against exact roots.

``python -m tests.structures COUNT [FIRST]`` holds the sparse method against the dense one.
"""

import sys
from collections import Counter

import numpy as np
import scipy.sparse as sp

from polymat import Model, PolyMatrix, track
from polymat_stability import modes

KINDS = (
    *("friction", "gyroscopic", "dashpots", "free", "singular mass", "repeated", "undamped"),
    *("structural", "negative damping", "buckled", "first order"),
)


def grid(rng, rows, columns, *, free):
    """The stiffness of a grid of springs."""
    steps = [sp.eye_array(n - 1, n, k=1) - sp.eye_array(n - 1, n) for n in (rows, columns)]
    strains = sp.vstack(
        [sp.kron(steps[0], sp.eye_array(columns)), sp.kron(sp.eye_array(rows), steps[1])]
    )
    stiffness = strains.T @ sp.diags_array(rng.uniform(0.5, 2, strains.shape[0])) @ strains
    ground = (np.arange(rows * columns) < columns) * float(not free)
    return (stiffness + sp.diags_array(ground)).toarray()


def structure(seed):
    """Return the kind, the matrix, and a band in Hz that holds a few modes."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    is_free = kind == "free" or rng.random() < 0.15
    K = grid(rng, rng.integers(5, 16), rng.integers(2, 5), free=is_free)
    M = np.diag(rng.uniform(0.5, 2, len(K))) + 0.1 * (K != 0)
    if kind in ("repeated", "gyroscopic", "friction"):
        K, M = np.kron(np.eye(2), K), np.kron(np.eye(2), M)
    size, turn = len(K), np.kron([[0, 1], [-1, 0]], np.eye(len(K) // 2))
    D = rng.choice([0, 1e-4, 0.02]) * M + rng.choice([0, 1e-3, 0.05]) * K
    spots = rng.permutation(size) < rng.integers(1, 4)
    if kind == "friction":
        K = K + rng.uniform(0, 0.4) * np.triu(turn) * np.tile(rng.random(size // 2) < 0.2, 2)
    elif kind == "gyroscopic":
        D = D + rng.uniform(0, 0.1) * turn @ (M if rng.random() < 0.5 else K)
    elif kind == "dashpots":
        D = D + np.diag(spots * 10 ** rng.uniform(-3, 0.7))
    elif kind == "singular mass":
        M = np.diag(M.diagonal() * (rng.random(size) < 0.6))
        D = rng.choice([0, 0.02]) * K
    elif kind == "undamped":
        D = 0 * D
    elif kind == "structural":
        K = K * (1 + 0.02j)
    elif kind == "negative damping":
        D = D - np.diag(spots * rng.uniform(0, 0.3))
    elif kind == "buckled":
        K = K - rng.uniform(0, 0.03) * M
    terms = [K + 0.05 * np.eye(size, k=1), M] if kind == "first order" else [K, D, M]
    unit, scales = 10 ** rng.uniform(-2, 5), 10 ** rng.uniform(-3, 3, size)
    scaled = [sp.csr_array(x * np.outer(scales, scales) / unit**k) for k, x in enumerate(terms)]
    return kind, PolyMatrix.from_coefficients(scaled), unit * rng.uniform(0.2, 0.8) / (2 * np.pi)


def assert_holds(found, roots, radii=None):
    """Check discs and claims against the true eigenvalues, or against sharper discs around them."""
    roots = np.asarray(roots, complex)
    radii = 4e-16 * abs(roots) if radii is None else radii
    is_listed = np.zeros(len(roots), bool)
    for mode in found:
        distances = abs(roots - mode.eigenvalue)
        assert (distances + radii < mode.radius).sum() <= mode.multiplicity, mode
        assert (distances - radii <= mode.radius).sum() >= mode.multiplicity, mode
        is_listed |= distances - radii <= mode.radius
    assert is_listed[abs(roots) + radii < found.reach].all()
    assert ((roots.real - radii)[~is_listed] <= found.growth_beyond).all()


def moved(rng, matrix, accuracy):
    """Move each entry by nearly the whole accuracy, in a random direction."""
    stack = np.array([np.asarray(term) for term in matrix.to_float().coefficients])
    turns = np.exp(2j * np.pi * rng.random(stack.shape))
    signs = turns if np.iscomplexobj(stack) else np.sign(turns.real)
    return PolyMatrix.from_coefficients(stack * (1 + 0.97 * accuracy * signs))


def compare(seed, count=None, digits=None):
    """Hold the two methods against each other, and return how the sparse one did."""
    kind, matrix, band = structure(seed)
    given = Model(matrix, accuracy=digits and 5 / 10**digits)
    wanted = {"count": min(count, matrix.shape[0] // 2)} if count else {"below_hz": band}
    dense, sparse = modes(matrix, method="dense"), modes(given, **wanted, method="sparse")
    assert dense.proved and dense.reach > 2 * np.pi * band
    if not sparse.proved:
        return kind, "declined"
    counts = [mode.multiplicity for mode in dense]
    centres, radii = (
        np.repeat([getattr(x, name) for x in dense], counts) for name in ("eigenvalue", "radius")
    )
    assert_holds(sparse, centres, radii)
    return kind, "short" if sparse.reason else "agreed"


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    outcomes = Counter()
    for seed in track(range(first, first + count), "structures"):
        try:
            wanted = [None, 1, None, 2, None, 5, 12][seed % 7]
            outcomes[compare(seed, wanted, [None, None, 3, 6, 9][seed % 5])] += 1
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    print(f"{count} structures, and no disagreement")
    for (kind, outcome), number in sorted(outcomes.items()):
        print(f"{number:8} {kind}: {outcome}")
