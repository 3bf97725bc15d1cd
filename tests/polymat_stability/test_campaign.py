from tests.campaign import run


def test_no_route_is_wrong_on_hard_matrices():
    answered = run(range(640))
    assert answered["auto"] == answered["determinant"] > 550
    # A route that always declined would never be wrong.
    assert min(answered[name] for name in ("hankel", "enclosure", "dissipation", "robust")) > 50
