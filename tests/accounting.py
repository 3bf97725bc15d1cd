"""Checks that no part of a text file is dropped in silence.

    python -m tests.accounting [CASES] [SEED]

One number, sign or keyword of a valid file is changed, or a line or a variable is added. Then the
model must change, or its notes, or the file must be refused. A blank line must change nothing.
The exit status is 1 if any case fails.
"""

import random
import re
import sys
from typing import NamedTuple

import polymat
from tests import exports


class Sample(NamedTuple):
    text: str
    name: str = "matrix"
    is_whole: bool = False
    options: tuple = ()
    free: str = "(?!)"  # what cannot bear on the matrix, or is already named in a note
    variable: str = ""


DMIG = "".join(exports.DMIG.splitlines(keepends=True)[2:-2]) + "dmig,maax,5,3,,5,3,2.\n"
OCTAVE = exports.OCTAVE[exports.OCTAVE.index("# name: K") : exports.OCTAVE.index("# name: more")]
OCTAVE_CELL = "# name: P\n# type: cell\n# rows: 1\n# columns: 2\n" + (
    "# name: <cell-element>\n# type: scalar\n2.5\n\n# name: <cell-element>\n"
    "# type: sparse matrix\n# nnz: 1\n# rows: 1\n# columns: 1\n1 1 4.5\n"
)
KEYWORD = "*MATRIX INPUT, NAME=K,\n SCALE FACTOR=1., TYPE=UNSYMMETRIC\n"
TRIPLETS = (("layout", "triplets"), ("symmetric", True))
# The title, and the formats as far as the lines do not fill them.
BOEING = r"\A.*|^\(.*(?=\))"
# The number that ends a matrix and the line above it; the formats; a sign that says how runs
# would be stored, where there are none.
OP4 = r"^ +4 +1 +1\n.*[0-9](?=[0-9]$)|(?<=[ED]\+0)0(?=\n +3 +-3|\n\Z)|1(?= +2MAA)|1P.*| (?=3 +6)"

SAMPLES = {
    "table": Sample("650.5 -250 7\n-250 400 -150\n3.5 -150 1.5e-3\n"),
    "table with names": Sample(
        "Stiffness\n;a;b\na;1,5;-2,0D+03\nb;1/3;4\n", free=r"Stiffness|;a;b|\b[ab]\b"
    ),
    "table of polynomials": Sample("s+1,-2\n0.5,s^2\n", "F.csv", is_whole=True),
    "text below a title": Sample("My model\n[s + 1, -2\n 0.5, s^2]\n", is_whole=True),
    "json": Sample(
        polymat.to_json(polymat.PolyMatrix("[s - 3/4, 2]")), is_whole=True, free="1,(?=\n.*field)"
    ),
    "triplets": Sample(exports.TRIPLETS, options=TRIPLETS, free=r"\A.*"),
    "calculix": Sample(exports.UPPER.replace("0.0e+00", "7.5e+00"), "k.sti"),
    "abaqus": Sample(exports.ABAQUS_STIFFNESS, "k.mtx", free=r"^\*\*.*"),
    "abaqus keywords": Sample(
        KEYWORD + exports.ABAQUS_STIFFNESS,
        "k.inp",
        free=r"^\*\*.*|(?<==)K",
        variable="*MATRIX INPUT, NAME=M\n" + exports.ABAQUS_MASS,
    ),
    "market": Sample(exports.MARKET, variable=exports.MARKET),
    "market array": Sample("%%MatrixMarket matrix array complex general\n1 2\n1.5 -2\n3 4e1\n"),
    "boeing": Sample(exports.BOEING, free=BOEING, variable=exports.BOEING),
    "rutherford": Sample(exports.RUTHERFORD, free=BOEING, variable=exports.BOEING),
    "dmig": Sample(
        DMIG,
        is_whole=True,
        # The type of the output, the columns of a square matrix, and labels of continuations.
        free=r"(?<=2       )0 +(?=3$)|(?<=  )3(?=\nDMIG    )|(?<=1,1,)0$|\+K1",
        variable="DMIG,VAX,0,6,2,0\nDMIG,VAX,7,1,,7,1,5.\n",
    ),
    "op4": Sample(
        exports.OP4,
        is_whole=True,
        free=OP4,
        variable=exports.OP4[: exports.OP4.index("       3      -3")].replace("KAA", "VAX"),
    ),
    "octave": Sample(OCTAVE, is_whole=True, variable="# name: v\n# type: scalar\n3\n"),
    "octave cell": Sample(
        OCTAVE_CELL, is_whole=True, free="<cell-element>", variable="# name: P\n# type: bool\n1\n"
    ),
    "petsc": Sample(exports.PETSC, free=r"^%(Mat|  type).*|Mat_0|7(?= $)", variable=exports.PETSC),
    "scipy": Sample(exports.SCIPY),
    "openfast": Sample(
        exports.OPENFAST,
        is_whole=True,
        free=r"(?s)\A.*matrices:|B: .*|(?<=0\.000)E\+000",
        variable="C: 1 x 2\n 1.000E+000 0.000E+000\n",
    ),
}
LINES = ["7.25", "2 1 7.25", "SCALE FACTOR=1000.", "*TRANSPOSE", "CELAS2,1,5.,5,3", "units: kN"]


def outcome(sample, text):
    file = exports.file(text, sample.name)
    try:
        model = polymat.read_model(file if sample.is_whole else [file], **dict(sample.options))
    except polymat.PolymatError:
        return None
    return model.matrix, model.labels, model.matrix.field, model.sources, model.notes


def replaced(sample, pattern, change, rng):
    free = [found.span() for found in re.finditer(sample.free, sample.text, re.MULTILINE)]
    places = [
        found
        for found in re.finditer(pattern, sample.text)
        if not any(start <= found.start() and found.end() <= stop for start, stop in free)
    ]
    if not places:
        return None
    found = rng.choice(places)
    return sample.text[: found.start()] + change(found[0]) + sample.text[found.end() :]


def with_line(sample, line, rng):
    lines = sample.text.splitlines(keepends=True)
    lines.insert(rng.randint(0, len(lines)), line + "\n")
    return "".join(lines)


def other_digit(digit, rng):
    return rng.choice([x for x in "123456789" if x != digit])


def other_word(word, rng):
    place = rng.randrange(len(word))
    return word[:place] + ("Q" if word[place].isupper() else "q") + word[place + 1 :]


def changed(sample, way, rng):
    if way == "number":  # a digit that a double can hold
        return replaced(sample, r"(?<![0-9]{9})[0-9]", lambda x: other_digit(x, rng), rng)
    if way == "sign":
        signs = r"-(?=[0-9.]*[1-9])|[ +](?=[0-9.]*[1-9])"
        return replaced(sample, signs, lambda x: "+" if x == "-" else "-", rng)
    if way == "keyword":
        return replaced(sample, r"[A-PR-Za-pr-z]{2,}", lambda x: other_word(x, rng), rng)
    if way == "variable":
        return sample.text + sample.variable if sample.variable else None
    if way == "line":
        return with_line(sample, rng.choice(LINES), rng)
    if way == "field":
        return replaced(sample, r"(?m)(?<=\S)$", lambda _: rng.choice([" 7.25", ",7.25"]), rng)
    return with_line(sample, "", rng)


WAYS = ["number", "sign", "keyword", "line", "field", "number", "blank", "variable"]


def failures(name, seeds):
    """Yield the way and the text of each change that goes unaccounted."""
    sample = SAMPLES[name]
    before = outcome(sample, sample.text)
    assert before is not None, name
    for seed in seeds:
        way = WAYS[seed % len(WAYS)]
        if (text := changed(sample, way, random.Random(f"{name} {seed}"))) is not None:
            after = outcome(sample, text)
            if (after and after[:2] != before[:2]) if way == "blank" else after == before:
                yield way, text


def main(cases=2000, first=0):
    total = 0
    for name, sample in SAMPLES.items():
        found = dict.fromkeys(failures(name, range(first, first + cases)))
        print(f"{name}: {len(found)} unaccounted")
        for way, text in list(found)[:10]:
            lines = [line for line in text.split("\n") if line not in sample.text.split("\n")]
            print(f"  {way}: {lines}")
        total += len(found)
    return int(total > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
