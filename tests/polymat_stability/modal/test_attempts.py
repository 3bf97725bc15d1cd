"""The table of attempts records how each one ended."""

import pickle

from polymat_stability import modes
from polymat_stability.modal import attempts


def test_the_result_keeps_each_attempt_as_a_record():
    found = modes("[s + 1, s; s, s + s/10^30 + 2]")
    assert [(x.code, x.fields["attempt"]) for x in found.attempts] == [
        ("attempt_fell_short", "dense"),
        ("attempt_failed", "exact degree"),
        ("attempt_succeeded", "exact roots"),
    ]
    assert attempts.not_told_from_infinity.matches(found.attempts[0].fields["obstacle"])
    assert found.explain().endswith("3. exact roots: covers all that was asked for")
    assert pickle.loads(pickle.dumps(found)).attempts == found.attempts
