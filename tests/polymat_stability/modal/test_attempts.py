"""The table of attempts records how each one ended."""

import pickle

import pytest

from polymat import PolyMatrix
from polymat_stability import modes
from polymat_stability.modal import dense


def test_the_result_keeps_each_attempt_as_a_record():
    found = modes("[s + 1, s; s, s + s/10^30 + 2]")
    assert (found.attempts[0].code, found.attempts[0].fields["attempt"]) == (
        "attempt_fell_short",
        "dense",
    )
    assert [(x.code, x.fields["attempt"]) for x in found.attempts[-2:]] == [
        ("attempt_failed", "exact degree"),
        ("attempt_succeeded", "exact roots"),
    ]
    assert dense.not_told_from_infinity.matches(found.attempts[0].fields["obstacle"])
    assert found.explain().endswith(". exact roots: covers all that was asked for")
    assert pickle.loads(pickle.dumps(found)).attempts == found.attempts


@pytest.mark.parametrize(
    ("octaves", "name"), [(6, "larger τ"), (-5, "smaller τ"), (12, "much larger τ")]
)
def test_an_ill_conditioned_shift_is_moved_only_in_its_block(monkeypatch, octaves, name):
    honest, tried = dense._cover, []

    def cover(model, variable, **options):
        if model.size == 2:
            tried.append(variable)
        is_usable = model.size == 1 or variable == tried[0] + octaves
        return honest(model, variable, **options) if is_usable else None

    monkeypatch.setattr(dense, "_cover", cover)
    found = modes(PolyMatrix("[s + 3, 1, 0; 1, s + 2, 0; 0, 1, s + 7]").to_float())
    assert len(found) == 3 and found.attempts[-1].fields == {"attempt": f"dense, {name}"}
    assert dense.too_nearly_singular.matches(found.attempts[0].fields["obstacle"])
