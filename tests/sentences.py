"""Holds what `modes` and `track_modes` say of rounded files against the unrounded model.

``python -m tests.sentences COUNT [FIRST]`` draws that many structures. Each has rational entries,
so a free body is exactly free, and the roots of its determinant are the truth. Each coefficient is
written with 6 to 17 digits, with an exponent or with fixed decimals.
"""

import math
import re
import sys
import tempfile
import warnings
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np

import polymat
from polymat import PolyMatrix, track
from polymat_stability import modes, track_modes

PASSIVE = "free", "grounded", "softly grounded", "undamped", "gyroscopic", "two parts"
KINDS = *PASSIVE, "buckled", "self-excited", "pendant", "excited part", "friction"


def exact(values):
    return np.vectorize(Fraction, otypes=[object])(values)


def springs(rng, size, stiffness):
    """The stiffness of a free chain with a few more links."""
    links = [(i, i + 1) for i in range(size - 1)]
    links += [rng.choice(size, 2, replace=False) for _ in range(rng.integers(3) * (size > 2))]
    K = exact(np.zeros((size, size)))
    for link in links:
        K[np.ix_(link, link)] += Fraction(stiffness * rng.uniform(1, 3)) * (
            2 * np.eye(2, dtype=int) - 1
        )
    return K


def structure(rng, kind):
    """Return K, D and M."""
    size, stiffness = int(rng.integers(3, 8)), 10 ** rng.uniform(0, 7)
    frequency, corner = math.sqrt(stiffness), exact(np.diag(np.eye(size)[0]))

    def small(scale, decades):
        return Fraction(scale * 10 ** rng.uniform(-decades, -1))

    K, M = springs(rng, size, stiffness), exact(np.diag(rng.uniform(1, 3, size)))
    last = exact(np.zeros((size, size)))
    if kind in ("pendant", "excited part", "two parts"):
        K[:-1, :-1], K[-1], K[:, -1] = springs(rng, size - 1, stiffness), 0, 0
        last[-1, -1] = 1
        if kind == "pendant":
            last[-2:, -2:] = [[1, -1], [-1, 1]]
    is_held = kind in ("grounded", "friction") or (kind in KINDS[3:] and rng.random() < 0.4)
    if is_held and kind != "buckled":
        K = K + Fraction(stiffness * rng.uniform(0.5, 2)) * corner
    D = small(frequency, 7) * int(rng.random() < 0.7) * M + small(1 / frequency, 6) * K
    K = K + small(stiffness, 7) * last
    skew = exact(np.triu(rng.uniform(-1, 1, (size, size)), 1))
    if kind == "undamped":
        D = 0 * D
    elif kind == "gyroscopic":
        D = D + small(frequency, 3) * (skew - skew.T)
    elif kind in ("softly grounded", "buckled"):
        K = K + (-1 if kind == "buckled" else 1) * small(stiffness, 8) * corner
    elif kind == "self-excited":
        D = D - small(frequency, 6) * (M if rng.random() < 0.5 else corner)
    elif kind == "friction":
        K = K + 10 * small(stiffness, 3) * skew
    else:
        D = D + (1 if kind == "two parts" else -1) * small(frequency, 6) * last
    return K, D, M


def layout(rng, term):
    """Return a format in which the largest entry has 6 to 17 digits."""
    digits, largest = int(rng.choice([6, 6, 7, rng.integers(6, 18)])), float(abs(term).max()) or 1
    decimals = max(digits - 1 - math.floor(math.log10(largest)), 1)
    return rng.choice([f"%.{digits - 1}e", f"%.{digits}g", f"%.{decimals}f"])


def exported(terms, layouts):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        paths = [Path(folder, f"{name}.txt") for name in "KDM"]
        for path, term, form in zip(paths, terms, layouts, strict=True):
            np.savetxt(path, np.array(term, float), fmt=form)
        return polymat.read_model(paths)


def true_roots(terms):
    return PolyMatrix.from_coefficients([term.tolist() for term in terms]).det().roots()


def mentioned_growth(text):
    """Return the fastest growth that a text leaves open."""
    if re.search("not proved|nothing is proved of|allows no proof|growth may have begun", text):
        return math.inf
    return max(map(float, re.findall(r"up to (\S+)/s", text)), default=0.0)


def check_modes(found, stored, roots, is_passive):
    """Hold a result against the true roots, and against the result for the stored numbers."""
    growth, summary = roots.real.max(), found.summary
    assert growth <= 0 or not is_passive
    assert summary == str(found).splitlines()[0] and "rigid" not in summary
    if found.stable is not None:
        assert growth < 0 if found.stable else growth > 0
    assert found.stable is False or "not stable" not in summary
    if found.verdict == "growing":
        assert found.stable is False and summary.startswith("growing")
    if found.verdict == "decaying":
        fastest = roots[abs(roots) < 0.999 * found.reach].real.max(initial=-1)
        # With no proof at the files' accuracy, a free part cannot be told from a softly held one.
        assert fastest <= 0 if "allows no proof" in summary else fastest < 0
    if found.stable is not False:
        assert growth <= mentioned_growth(summary)
    if stored.verdict == "growing" != found.verdict:
        assert re.search("As stored, .* grow", summary)
    for low, high in re.findall(
        r"of 0 grows, at a rate of (\S+) to (\S+)/s", summary.split(". ")[0]
    ):
        assert ((float(low) <= roots.real) & (roots.real <= float(high))).any()
    if found.stable is False:
        return "growth proved"
    return "growth mentioned" if growth > 0 else found.verdict


def check_onset(rng, terms, layouts):
    """Take the damping away, and hold both ends of the onset against the truth there."""
    K, D, M = terms
    excitation = Fraction(rng.uniform(1, 3)) * abs(D).max() * M

    def at(value):
        return K, D - Fraction(value) * excitation, M

    tracks = track_modes(lambda value: exported(at(value), layouts), [0, 0.5, 4])
    if tracks.onset is None:
        return "no onset"
    before, after = (true_roots(at(end)).real.max() for end in tracks.onset)
    sentence = str(tracks).splitlines()[0]
    assert after > 0
    assert before < 0 if "both proved" in sentence else before <= mentioned_growth(sentence)
    return "onset, both ends proved" if "both proved" in sentence else "onset, one end proved"


def check(seed):
    """Return the kind of one structure, and how each question about it ended."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    terms = structure(rng, kind)
    layouts = [layout(rng, term) for term in terms]
    given, wanted = exported(terms, layouts), {}
    if rng.random() < 0.3:
        wanted = {"count": int(rng.integers(1, 3)), "method": rng.choice(["auto", "sparse"])}
    found, stored = modes(given, **wanted), modes(given.matrix, **wanted)
    outcomes = [check_modes(found, stored, true_roots(terms), kind in PASSIVE)]
    if seed % 30 == 0 and terms[1].any():
        outcomes.append(check_onset(rng, terms, layouts))
    return [("passive" if kind in PASSIVE else "active", outcome) for outcome in outcomes]


def run(seeds):
    outcomes = Counter()
    for seed in track(seeds, "sentences"):
        try:
            outcomes.update(check(seed))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    return outcomes


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    counts = run(range(first, first + count))
    print(f"{count} structures, and no false or missing statement")
    for (kind, outcome), number in sorted(counts.items()):
        print(f"{number:8} {kind}: {outcome}")
