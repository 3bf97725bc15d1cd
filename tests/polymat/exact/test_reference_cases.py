"""Published examples, and random ones answered by SageMath."""

import json

import pytest

from polymat import GF, QQ, QQ_I, PolyMatrix, Polynomial, gcrd


def check_unique_form(case, matrix, read):
    side, name = case["operation"].split("_")
    options = {"shifts": case["shifts"]} if "shifts" in case else {}
    assert getattr(matrix, f"{name}_form")(by=f"{side}s", **options) == read("form")


def check_reduced_form(case, matrix, read):
    side, name = case["operation"].replace("reduce", "reduced").split("_", 1)
    by, shifts = f"{side}s", case.get("shifts")
    form = getattr(matrix, f"{name}_form")(by=by, shifts=shifts)
    assert getattr(form, f"is_{name}")(by=by, shifts=shifts)
    assert form.popov_form(by=by) == read("form").popov_form(by=by)
    vectors = form.entry_degrees if side == "row" else form.entry_degrees.T
    degrees = [(x + (shifts or 0))[x >= 0].max() for x in vectors if x.max() >= 0]
    assert sorted(degrees) == case["expected"]["sorted_degrees"]


def check_smith(case, matrix, read):
    expected = [Polynomial(text, matrix.field) for text in case["expected"]["diagonal"]]
    for form in (matrix.smith_form(), matrix.smith_decomposition().form):
        assert [form[k, k] for k in range(min(matrix.shape))] == expected


def check_gcrd(case, matrix, read):
    # An empty list of rows does not tell its width.
    expected = gcrd(read("divisor")) if case["expected"]["divisor"] else matrix[:0, :]
    assert gcrd(matrix, PolyMatrix(case["matrix2"], matrix.field)) == expected


def check_kernel(case, matrix, read):
    side = case["operation"].split("_")[0]
    assert list(getattr(matrix, f"{side}_minimal_indices")()) == case["expected"]["minimal_indices"]
    if "basis" in case["expected"]:
        expected = read("basis").popov_form(by="rows" if side == "left" else "columns")
        assert getattr(matrix, f"{side}_kernel")() == expected


def check_indices(case, matrix, read):
    assert case["expected"] == {
        "normal_rank": matrix.rank(),
        "right_minimal_indices": list(matrix.right_minimal_indices()),
        "left_minimal_indices": list(matrix.left_minimal_indices()),
        "finite_eigenvalues": [x for factor in matrix.invariant_factors() for x in factor.roots()],
    }


CHECKS = {
    "weak_popov": check_reduced_form,
    "reduce": check_reduced_form,
    "popov": check_unique_form,
    "hermite": check_unique_form,
    "smith": check_smith,
    "gcrd": check_gcrd,
    "kernel": check_kernel,
    "minimal_indices": check_indices,
}


def check(case):
    name = case["field"]
    field = {"QQ": QQ, "QQ_I": QQ_I}.get(name) or GF(int(name[3:-1]))
    checker = next(value for key, value in CHECKS.items() if case["operation"].endswith(key))
    checker(
        case,
        PolyMatrix(case["matrix"], field),
        lambda key: PolyMatrix(case["expected"][key], field),
    )


@pytest.mark.parametrize("file", ["algebra_published.json", "algebra_random.json"])
@pytest.mark.parametrize("route", ["direct", "lifted"])
def test_cases(corpus, file, route, request):
    if route == "lifted":
        request.getfixturevalue("lifted")
    cases = json.loads((corpus / "cases" / file).read_text())
    assert cases
    for case in cases:
        try:
            check(case)
        except AssertionError as error:
            error.add_note(case["name"])
            raise
