"""Disjoint discs, each with a known number of the eigenvalues of Λ + H.

Λ is diagonal, and only a bound Ĥ ≥ |H| is known. Take a circle with centre c and radius r, and put
d_i = | |λ_i − c| − r |. If some positive vector u has

    Ĥ u < d ∘ u,

then μ − Λ − tH is strictly diagonally dominant after scaling by u, for each μ on the circle and
each t from 0 to 1. No eigenvalue crosses the circle as t grows, so it holds as many eigenvalues of
Λ + H as of Λ. This is Gershgorin's theorem with the best scaling for each disc, which makes the
radius Ĥ_ii up to terms of second order.

H may depend analytically on μ outside a disc around 0. The count then holds for each disc outside
that one, and for the whole exterior of a circle around it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from polymat._support.patterns import components, split_by_label
from polymat_stability.guesses.estimates import perron_root
from polymat_stability.verified.rounding import Array, upward

_LEAST_WEIGHT = 2.0**-150
_STEPS = 40


class Remainder(NamedTuple):
    """A part of H that is at most ``gain(|μ|) * outer(rows, columns)``.

    It is analytic for |μ| ≥ `floor`, and `gain` falls as |μ| grows.
    """

    rows: Array
    columns: Array
    gain: Callable[[Array], Array]
    floor: float


class Group(NamedTuple):
    """A closed disc that holds one eigenvalue for each of the `members`, which index Λ."""

    members: Array
    centre: complex
    radius: float


def enclose_groups(
    values: Array, bound: Array, labels: Array, remainder: Remainder | None = None
) -> list[Group] | None:
    """Return disjoint discs that hold all eigenvalues. Equal `labels` share a disc.

    With a remainder, the first disc has the centre 0, and nothing is claimed of its inside.
    """
    # Discs are joined by their distances, which must not overflow.
    if not ((abs(values) < 2.0**1000).all() and np.isfinite(bound).all()):
        return None
    problem = _Problem(values, bound, remainder)
    groups = [problem.first_order(members) for members in split_by_label(labels)]
    if remainder is not None:
        groups.insert(0, problem.first_order(np.zeros(0, int), is_central=True))
    is_proved = [False] * len(groups)
    while True:
        links = _links(groups)
        if links is None and all(is_proved):
            return groups if np.isfinite([group.radius for group in groups]).all() else None
        if links is None:
            waiting = [k for k, done in enumerate(is_proved) if not done]
            has_central = remainder is not None and waiting[0] == 0
            proved = problem.prove([groups[k] for k in waiting], has_central=has_central)
            for k, group in zip(waiting, proved, strict=True):
                groups[k], is_proved[k] = group, True
            continue
        parts = split_by_label(links)
        is_proved = [len(part) == 1 and is_proved[part[0]] for part in parts]
        groups = [
            groups[part[0]]
            if len(part) == 1
            else problem.first_order(
                np.sort(np.concatenate([groups[k].members for k in part])),
                is_central=remainder is not None and part[0] == 0,
            )
            for part in parts
        ]


def middle(points: Array) -> complex:
    """Return the centre of the bounding box, which conjugation maps exactly to its conjugate."""
    real, imag = (part.min() / 2 + part.max() / 2 for part in (points.real, points.imag))
    return complex(real, imag)


def _links(groups: Sequence[Group]) -> Array | None:
    """Label the groups that must be joined, or return None if the discs are disjoint."""
    centres = np.array([group.centre for group in groups])
    radii = np.array([group.radius for group in groups])
    distances = abs(centres[:, None] - centres)
    meets = ~(upward(radii[:, None] + radii) < distances)
    np.fill_diagonal(meets, False)
    if not meets.any():
        return None
    # A wide disc takes only its nearest neighbours, since it may shrink once it has them.
    distances[~meets | (radii[:, None] < radii)] = np.inf
    reach = np.where(np.isfinite(radii), 1.5, 1.01) * distances.min(axis=1)
    return components((distances <= reach[:, None]) & np.isfinite(distances))


class _Problem(NamedTuple):
    values: Array
    bound: Array
    remainder: Remainder | None

    def first_order(self, members: Array, *, is_central: bool = False) -> Group:
        """Estimate a disc from the members alone."""
        centre = 0j if is_central else middle(self.values[members])
        least = self.remainder.floor if self.remainder and is_central else 0.0
        group = Group(members, centre, least)
        return group._replace(radius=max(self._inner_weights(group)[0], least))

    def _inner_weights(self, group: Group, feedback: Array | float = 0.0) -> tuple[float, Array]:
        """Guess a radius, and the part of u that belongs to the members."""
        members = group.members
        if not len(members):
            return 0.0, np.ones(0)
        offsets = abs(self.values[members] - group.centre)
        block = self.bound[members[:, None], members] + feedback
        if self.remainder is not None:
            rows, columns, gain, floor = self.remainder
            modulus = max(abs(self.values[members]).max(), floor)
            block += gain(np.array(modulus)) * np.outer(rows[members], columns[members])
        if len(members) == 1:
            return float(offsets[0] + block[0, 0]), np.ones(1)
        root, widest = perron_root(block + np.diag(offsets)), offsets.max()
        excess = 1.05 * max(root - widest, 2.0**-30 * root, _LEAST_WEIGHT)
        for _ in range(12 if np.isfinite(root) else 0):
            gaps = widest + excess - offsets
            try:
                weights = np.linalg.solve(np.diag(gaps) - block, np.full(len(members), excess))
            except np.linalg.LinAlgError:
                weights = -gaps
            if (weights > 0).all() and np.isfinite(weights).all():
                return widest + excess, np.maximum(weights / weights.max(), _LEAST_WEIGHT)
            excess *= 2
        return np.inf, np.ones(len(members))

    def _spread(self, weights: Array, moduli: Array) -> Array:
        """Bound Ĥ u for each column u, on a circle where |μ| is at least that modulus."""
        image = self.bound @ weights
        if self.remainder is not None:
            rows, columns, gain, floor = self.remainder
            gains = np.where(moduli >= floor, gain(np.maximum(moduli, floor)), np.inf)
            image += np.outer(rows, upward(gains * upward(columns @ weights)))
        return upward(image)

    def prove(self, groups: Sequence[Group], *, has_central: bool) -> list[Group]:
        """Return the groups with proved radii, and infinite ones where no u was found."""
        centres = np.array([group.centre for group in groups])
        distances = abs(self.values[:, None] - centres)
        is_inside = np.zeros(distances.shape, bool)
        weights = np.full(distances.shape, _LEAST_WEIGHT)
        for k, group in enumerate(groups):
            is_inside[group.members, k] = True
            weights[group.members, k] = self._inner_weights(group)[1]
        is_central = (np.arange(len(groups)) == 0) & has_central
        least = is_central * (self.remainder.floor if self.remainder else 0.0)
        radii, proved = np.array([group.radius for group in groups]), np.full(len(groups), np.inf)
        active = np.arange(len(groups))
        for step in range(_STEPS):
            u, inside, distance = weights[:, active], is_inside[:, active], distances[:, active]
            # The gain is that of a circle of twice the last radius, or of the least central one.
            moduli = abs(centres[active]) * (1 - 2.0**-48) - 2 * radii[active]
            moduli = np.where(is_central[active], least[active], moduli * (1 - 2.0**-48))
            image = self._spread(u, moduli)
            needed = np.where(inside, upward(distance + image / u), 0).max(axis=0, initial=0)
            radius = np.maximum(needed, least[active])
            # A distance errs by a few roundings, and `upward` has left room for the last two.
            gaps = distance * (1 - 2.0**-48) - radius
            holds = (inside | (upward(image) < gaps * u)).all(axis=0) & np.isfinite(radius)
            if self.remainder is not None:
                holds &= is_central[active] | (radius <= 2 * radii[active])
            proved[active[holds]] = radius[holds]
            radii[active] = radius
            weights[:, active] = np.where(inside, u, 1.25 * image / gaps + _LEAST_WEIGHT)
            active = active[~holds & (inside | (gaps > 0)).all(axis=0)]
            if not len(active):
                break
            # What the others feed back into a Jordan block changes its best scaling.
            for k in active if step in (0, 4) else ():
                members = groups[k].members
                if len(members) > 1:
                    fed = self.bound[members] @ np.where(is_inside[:, k], 0, weights[:, k])
                    feedback = fed[:, None] / weights[members, k].sum()
                    weights[members, k] = self._inner_weights(groups[k], feedback)[1]
        return [group._replace(radius=float(r)) for group, r in zip(groups, proved, strict=True)]
