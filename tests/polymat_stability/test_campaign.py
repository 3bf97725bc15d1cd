from tests import descriptor_campaign
from tests.campaign import run


def test_no_route_is_wrong_on_hard_matrices():
    answered = run([*range(180), 350])
    assert answered["auto"] == answered["determinant"] + answered["auto by blocks"] > 140
    # A route that always declined would never be wrong.
    routes = "hankel", "enclosure", "dissipation", "single", "lyapunov", "arb", "robust"
    routes += "modes", "sparse storage"
    assert min(answered[name] for name in routes) > 8
    assert answered["moments"] > 50
    assert answered["auto by enclosure in Arb"] and answered["auto by blocks"]


def test_no_route_is_wrong_on_descriptor_models():
    answered = run(range(16), descriptor_campaign.check)
    for name in "index 1: whole spectrum", "constraints: counts by damped":
        assert answered[name]
    assert answered["index 2: part of the spectrum"] and answered["index 3: part of the spectrum"]
