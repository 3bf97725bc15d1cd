"""Reads the linearisation files of OpenFAST (.lin).

Tables describe the states, inputs and outputs. Each matrix then follows a line ``A: 30 x 30``.
"""

import re

import numpy as np

from polymat._support.notes import note
from polymat.errors import FileFormatError
from polymat.io.listings import Dense
from polymat.io.notes import caution, unread
from polymat.io.numerals.columns import as_doubles, read_words
from polymat.io.variables import Named, Unusable
from polymat.limits import check_dimensions

_MATRIX = re.compile(rb"^[ \t]*(\w+): *([0-9]{1,12}) *x *([0-9]{1,12})[ \t\r]*$", re.MULTILINE)
_HEADING = re.compile(rb"^[ \t]*(?:Jacobian|Linearized state) matrices:", re.MULTILINE)
_STATES = re.compile(r"^ *Order of continuous states:\s*\n.*\n.*\n((?:[ \t]*[0-9].*\n)*)", re.M)
_STATE = re.compile(r"\s*([0-9]{1,12})\s.*?\s([TF])\s+(?:[0-9]\s+)?(\S.*?)\s*")


@note
def only_descriptions(last_line: int) -> str:
    """Word the part of the file that holds no matrix."""
    return f"of lines 1 to {last_line}, with the operating point, only the states' names are used"


@caution
def rotating_states(count: int) -> str:
    """Word what the eigenvalues of a turning rotor at one azimuth mean."""
    return (
        f"{count} states are in the rotating frame, and A holds at one azimuth: the stability of "
        "the turning rotor needs a multi-blade transformation of several such files"
    )


@caution
def other_states(count: int, kind: str) -> str:
    """Word the states that the state matrix leaves out."""
    return f"A does not describe the {count} {kind} states"


def is_openfast(data: bytes) -> bool:
    """Tell whether text begins as such a file does."""
    return bool(re.match(rb"\s*Linearized model\b", data[:1000]))


def read_openfast(data: bytes, decimal: bool) -> Named:
    """Return the matrices by name, and the descriptions of the states as the labels of A."""
    heads = list(_MATRIX.finditer(data))
    if not any(head[1] == b"A" for head in heads):
        raise FileFormatError(
            "the linearisation has no state matrix, which OpenFAST writes below `A: n x n`: it is "
            "cut short, has no continuous states, or comes from FAST 7"
        )
    header = data[: heads[0].start()].decode().replace("\r", "")
    line = header.count("\n") + 1
    labels, notes = _states(header)
    matrices = []
    for head, following in zip(heads, [*heads[1:], None], strict=True):
        body = _HEADING.sub(b"", data[head.end() : following.start() if following else None])
        name, height, width = head[1].decode(), int(head[2]), int(head[3])
        if name == "A" and labels is not None and not len(labels) == height == width:
            raise _damaged(f"it describes {len(labels)} states, but A is {height} × {width}")
        check_dimensions(height, width)
        *rows, rest = re.split(rb"\s*\n\s*", body.lstrip() + b"\n", maxsplit=max(height, 1))
        value: Dense | Unusable
        try:
            value = _matrix(rows, (height, width), decimal, f"{name} at line {line}")
            value = value._replace(labels=labels if name == "A" else None)
        except FileFormatError as error:
            if name == "A":
                raise
            value = Unusable(str(error))
        matrices.append((name, value))
        line += body.count(b"\n")
        notes += unread(rest, line + 1 - rest.count(b"\n"), f"below {name}")
    return Named.of(matrices, notes)._replace(state="A")


def _damaged(reason: str) -> FileFormatError:
    return FileFormatError(f"the OpenFAST file is damaged or cut short: {reason}")


def _matrix(lines: list[bytes], shape: tuple[int, int], decimal: bool, place: str) -> Dense:
    rows = [line.decode().split() for line in lines]
    if len(rows) != shape[0] or any(len(row) != shape[1] for row in rows):
        raise _damaged(f"{place} does not have {shape[0]} rows of {shape[1]} numbers")
    words = [word for row in rows for word in row]
    if words and len(re.sub(r".*[eE]", "", words[-1])) < len(re.sub(r".*[eE]", "", words[0])):
        raise _damaged(f"the last number of {place} is incomplete")
    values = read_words(words, lambda index: f"{place}, row {index // shape[1] + 1}", decimal)
    return Dense(np.reshape(as_doubles(values, decimal), shape), numerals=tuple(words[:200]))


def _states(header: str) -> tuple[tuple[str, ...] | None, list[str]]:
    """Return the descriptions of the continuous states, and the notes on the header."""
    notes: list[str] = [only_descriptions(header.count("\n"))]
    counted = re.findall(r"Number of (discrete|constraint) states: *([1-9][0-9]{0,9})", header)
    notes += [other_states(int(count), kind) for kind, count in counted]
    if (table := _STATES.search(header)) is None:
        return None, notes
    rows = [match for line in table[1].splitlines() if (match := _STATE.fullmatch(line))]
    if [int(row[1]) for row in rows] != list(range(1, table[1].count("\n") + 1)):
        raise _damaged("the table of the continuous states does not number them in order")
    is_parked = re.search(r"Rotor Speed: *-?0\.0* ", header)
    if not is_parked and (count := sum(row[2] == "T" for row in rows)):
        notes.append(rotating_states(count))
    return tuple(row[3] for row in rows), notes
