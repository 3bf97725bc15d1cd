from tests.question_campaign import run


def test_the_answers_agree_with_independent_methods():
    seen = run(range(7, 12))
    assert min(seen[name] for name in ("any", "simple", "outside", "signs", "gains")) == 5
    assert min(seen[f"ends of {name}"] for name in ("edges", "delays", "gains")) > 2
