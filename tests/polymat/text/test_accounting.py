"""Nothing in a text is dropped in silence: a change alters what is read, or is noted or refused."""

import re
import warnings
from random import Random

import pytest

from polymat import PolymatError, RationalMatrix, read_parametric
from polymat_stability import analyze


def joined(rows, within, between):
    return between.join(within.join(row) for row in rows)


def latex(rows):
    return joined(rows, " & ", r" \\ ").replace("*", " ")


MATRICES = {
    "MATLAB": lambda x: f"[{joined(x, ', ', '; ')}]",
    "MATLAB's script": lambda x: f"syms s\nF = [{joined(x, ' ', chr(10))}];",
    "MATLAB's output": lambda x: f"[{joined(x, ', ', ']' + chr(10) + '[')}]",
    "columns": lambda x: joined(x, ", ", "\n"),
    "lists": lambda x: f"[[{joined(x, ', ', '], [')}]]",
    "quoted lists": lambda x: "[['" + joined(x, "', '", "'], ['") + "']]",
    "Mathematica": lambda x: "{{" + joined(x, ", ", "}, {").replace("*", " ") + "}}",
    "SymPy": lambda x: f"Matrix([[{joined(x, ', ', '], [').replace('^', '**')}]])",
    "NumPy": lambda x: f"np.array([[{joined(x, ', ', '], [')}]], dtype=object)",
    "Maple": lambda x: f"A := Matrix(2, 2, [[{joined(x, ', ', '], [')}]]):",
    "Julia": lambda x: f"[{joined(x, ' ', '; ').replace('/', '//')}]",
    "LaTeX": lambda x: rf"$F(s) = \begin{{bmatrix}} {latex(x)} \end{{bmatrix}}$",
    "LaTeX's array": lambda x: rf"\left[\begin{{array}}{{cc}} {latex(x)} \end{{array}}\right]",
    "determinant": lambda x: f"det([{joined(x, ', ', '; ')}]) = 0",
    "LaTeX's bars": lambda x: rf"\begin{{vmatrix}} {latex(x)} \end{{vmatrix}} = 0",
}
EQUATIONS = {
    "polynomial": lambda a, b: a,
    "label": lambda a, b: f"p(s) = {a}",
    "zero": lambda a, b: f"{a} = 0",
    "label and zero": lambda a, b: f"P = {a} == 0",
    "two sides": lambda a, b: f"{a} = {b}",
    "variable as a side": lambda a, b: f"s = {a}",
    "gain as a side": lambda a, b: f"K = -({a})",
    "loop": lambda a, b: f"1 + K({a})/({b}) = 0",
    "fraction": lambda a, b: rf"1 + \frac{{{a}}}{{{b}}} = 0",
    "Unicode": lambda a, b: a.replace("^2", "²").replace("-", "−").replace("*", "·"),
    "lowered exponents": lambda a, b: f"{a.replace('^', '').replace('*', ' ')} + K = 0",
    "delays": lambda a, b: a.replace("s^2", "z^-2").replace("s", "z^-1"),
}
KEYWORDS = {
    "Matrix": "Transpose",
    "array": "diag",
    "bmatrix": "vmatrix",
    "det": "inv",
    "frac": "binom",
    "syms": "clear",
    "P =": "s =",
    "p(s) =": "z =",
    "K =": "P =",
    "s =": "z =",
}
LINES = ["7", "+ 7", "-7", "k = 7", "s + 7 = 0", "[7, 8]", "syms s + 7", "end", "- s", "= 7"]


def polynomial(rng):
    def number():
        top = rng.choice([2, 3, 5, 7, 11, 13])
        return rng.choice([f"{top}", f"{top}.25", f"{top}/17", f"{top}e-2"])

    return f"{number()}*s^2{rng.choice('+-')}{number()}*s{rng.choice('+-')}{number()}"


def example(name, rng):
    if name in EQUATIONS:
        return EQUATIONS[name](polynomial(rng), polynomial(rng))
    return MATRICES[name]([[polynomial(rng) for _ in range(2)] for _ in range(2)])


def changes(text, rng):
    """Change one digit, one sign and each keyword, and add a symbol and each of the lines."""
    digit = rng.choice(list(re.finditer("[0-9]", text)))
    yield text[: digit.start()] + ("4" if digit[0] != "4" else "6") + text[digit.end() :]
    yield f"{text[: digit.end()]}*k{text[digit.end() :]}"
    sign = rng.choice(list(re.finditer("[-−+]", text)))
    yield text[: sign.start()] + ("-" if sign[0] == "+" else "+") + text[sign.end() :]
    yield from (text.replace(old, new) for old, new in KEYWORDS.items() if old in text)
    line = rng.choice(LINES)
    yield from (f"{line}\n{text}", f"{text}\n{line}", f"{text}; {line}")


def by_analysis(text):
    report = analyze(text)
    return report.matrix, report.reading, report.notes


def by_symbols(text):
    found = read_parametric(text)
    return found, found.label


def outcome(read, text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return read(text), [str(x.message) for x in caught]
        except PolymatError:
            return None


def dropped(name, seed):
    """Return the changes of one example that a reader passed over."""
    rng = Random(f"{name} {seed}")
    text = example(name, rng)
    known = {read: outcome(read, text) for read in (by_analysis, by_symbols, RationalMatrix)}
    assert any(known.values()), text
    return [
        (read.__name__, changed)
        for changed in changes(text, rng)
        for read, before in known.items()
        if before is not None and outcome(read, changed) == before
    ]


@pytest.mark.parametrize("name", [*MATRICES, *EQUATIONS])
def test_no_change_is_passed_over(name):
    assert [change for seed in range(3) for change in dropped(name, seed)] == []
