from random import Random

import pytest
import sympy

from polymat import (
    QQ,
    REAL,
    LimitError,
    PolyMatrix,
    Polynomial,
    RationalFunction,
    SymbolField,
    limits,
    record_decisions,
    to_sympy,
)
from tests.benchmarks.field_jobs import dense
from tests.field_campaign import KINDS, run_against_sage, run_specialisation

K = SymbolField("p", "q")


def assumptions(question):
    with record_decisions() as record:
        question()
    return set(map(str, record))


def test_a_smith_form_that_needs_no_assumption():
    F = PolyMatrix("[x - 2, y*(x - 2); 0, x^2 - 4]", SymbolField("y"))
    assert F.smith_form() == PolyMatrix("[x - 2, 0; 0, x^2 - 4]")
    assert assumptions(F.smith_form) == set()


def test_only_what_decides_is_recorded():
    F = PolyMatrix("[p, 1; 1, q]", K)
    assert assumptions(F.det) == assumptions(F.adjugate) == set()
    assert assumptions(F.rank) == assumptions(F.coefficient(0).inverse) == {"p*q - 1"}
    assert assumptions(lambda: Polynomial("s - p", K).gcd("s^2 - q^2")) == {"p - q", "p + q"}


def test_generic_results_specialise():
    failures, tally = run_specialisation(5)
    assert failures == [] and tally["kept"] > 200 and tally["excluded"] > 10


def test_specialize_takes_numbers_and_expressions():
    F = PolyMatrix("[p*s + q]", K)
    assert F.specialize(p=1, q=2).field is QQ and F.specialize(p=0.5, q=2).field is REAL
    assert F.specialize(p="q", q="p") == PolyMatrix("[q*s + p]", K)
    assert F.specialize({sympy.Symbol("p"): sympy.sqrt(2)}, q=0) == PolyMatrix("[sqrt(2)*s]")
    assert RationalFunction("q/(p*s + 1)", field=K).specialize(p=0, q=3) == 3


def test_the_determinant_is_that_of_sympy():
    F = dense(Random(0), 3, 3, 1, K) / K("p + 1")
    s, p, q = sympy.symbols("s p q")
    point = {s: 2, p: sympy.Rational(1, 3), q: -5}
    assert to_sympy(F.det()).subs(point) == to_sympy(F).subs(point).det()


@pytest.mark.parametrize("question", ["hermite_form", "smith_decomposition", "adjugate", "det"])
def test_swell_ends_in_an_error(question, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SYMBOLIC_WORK", 10**6)
    with pytest.raises(LimitError, match="specialize"):
        getattr(dense(Random(0), 7, 7, 2, K), question)()


@pytest.mark.parametrize("kind", KINDS)
def test_forms_agree_with_sage(kind):
    pytest.importorskip("sage.all__sagemath_modules")
    assert run_against_sage(KINDS[kind], 4)[0] == []


def test_a_column_that_may_vanish_is_an_assumption():
    assert assumptions(PolyMatrix("[s, (p - 3)*s]", K).is_reduced) == {"p - 3"}
