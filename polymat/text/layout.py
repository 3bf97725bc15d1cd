"""Finds the rows and the entries of a matrix among its tokens."""

import re
from collections.abc import Iterator
from itertools import pairwise

from polymat._support.wording import counted
from polymat.errors import ParseError
from polymat.limits import check_dimensions
from polymat.text.numbers import refuse_lookalike
from polymat.text.remedies import refuse_recurrence
from polymat.text.tokens import (
    CLOSERS,
    CLOSING,
    VARIABLES,
    Token,
    ambiguity,
    limit_error,
    syntax_error,
)

Tokens = list[Token]

_OPERATORS = frozenset("+-*/^")
_ENDS_OPERAND = CLOSERS | {"number", "name"}
_STARTS_OPERAND = frozenset(CLOSING) | {"number", "name"}
_DETERMINANT = re.compile(r"\((?:[szλ]\*?I-[A-Z]|[A-Z]-[szλ]\*?I)\)")
_WRAPPERS = frozenset(
    [
        "Matrix",
        "ImmutableMatrix",
        "ImmutableDenseMatrix",
        "MutableDenseMatrix",
        "PolyMatrix",
        "RationalMatrix",
        "MatrixForm",
        "matrix",
        "array",
        "sym",
    ]
)


def _outermost(tokens: Tokens) -> Iterator[tuple[int, Token]]:
    """Yield the tokens that no bracket encloses, the outermost brackets included."""
    depth = 0
    for index, token in enumerate(tokens):
        if token.kind in CLOSERS:
            depth -= 1
        if not depth:
            yield index, token
        if token.kind in CLOSING:
            depth += 1


def _cut(tokens: Tokens, separators: str) -> list[Tokens]:
    cuts = [index for index, token in _outermost(tokens) if token.kind in separators]
    return [tokens[start + 1 : stop] for start, stop in pairwise([-1, *cuts, len(tokens)])]


def _is_group(tokens: Tokens) -> bool:
    """Tell whether the tokens are one pair of brackets with its contents."""
    if len(tokens) < 2 or tokens[0].kind not in CLOSING or tokens[-1].kind not in CLOSERS:
        return False
    closer = next(index for index, _ in _outermost(tokens) if index)
    return closer == len(tokens) - 1


def _trim(tokens: Tokens, kinds: str = "\n") -> Tokens:
    start, stop = 0, len(tokens)
    while start < stop and tokens[start].kind == "\n":
        start += 1
    while start < stop and tokens[stop - 1].kind in kinds:
        stop -= 1
    return tokens[start:stop]


def without_newlines(tokens: Tokens) -> Tokens:
    """Return the tokens with line breaks taken as plain white space."""
    return [token for token in tokens if token.kind != "\n"]


def is_label(tokens: Tokens) -> bool:
    """Tell whether the tokens are ``F``, ``F(s)``, ``G(s)H(s)`` or ``det(sI - A)``."""
    if len(tokens) > 4 and tokens[0].text == "det":
        words = "".join(token.text for token in tokens[1:])
        return bool(_DETERMINANT.fullmatch(words))
    kinds = "".join("n" if token.kind == "name" else token.kind[0].upper() for token in tokens)
    return kinds in ("n", "n(n)") or (
        kinds == "n(n)n(n)" and tokens[2].text == tokens[6].text and tokens[2].text in VARIABLES
    )


def _without_label(tokens: Tokens) -> tuple[Tokens, str | None]:
    """Return the tokens without ``F(s) =`` and a closing semicolon, and that label."""
    tokens, labels = _trim(tokens, "\n;,"), []
    for _ in range(2):
        end = next((index for index, x in enumerate(tokens[:20]) if x.kind == "="), 0)
        if is_label(tokens[:end]):
            labels.append("".join(token.text for token in tokens[:end]))
            tokens = _trim(tokens[end + 1 :])
    return tokens, " = ".join(labels) or None


def _unwrap(tokens: Tokens) -> tuple[Tokens, Tokens]:
    """Drop a call such as ``Matrix(...)``. Return what is left, and the sizes if it stated any."""
    sizes: Tokens = []
    for _ in range(4):
        if tokens and tokens[0].text in _WRAPPERS and _is_group(tokens[1:]):
            tokens = _trim(tokens[2:-1])
            if [token.kind for token in tokens[:5]] == ["number", ",", "number", ",", "["]:
                sizes, tokens = tokens[:3:2], tokens[4:]  # Maple's Matrix(2, 2, [...])
        elif _is_group(tokens) and tokens[0].kind != "begin":
            inner = _trim(tokens[1:-1])
            if not _is_group(inner) or (tokens[0].kind != "(" and inner[0].kind != "begin"):
                break
            tokens = inner
    return tokens, sizes


def _lines(tokens: Tokens) -> list[Tokens]:
    """Cut at semicolons and line breaks. A line that ends with an operator goes on."""
    joined: Tokens = []
    for token in tokens:
        if token.kind != "\n" or not joined or joined[-1].kind not in _OPERATORS:
            joined.append(token)
    return [without_newlines(line) for line in _cut(joined, ";\n") if line]


def _cut_at_spaces(entry: Tokens) -> list[Tokens]:
    """Apply MATLAB's rule: ``s -1`` is two entries, while ``s - 1`` and ``s-1`` are one."""
    starts = [
        index
        for index, token in _outermost(entry)
        if index
        and token.spaced
        and entry[index - 1].kind in _ENDS_OPERAND
        and (
            token.kind in _STARTS_OPERAND
            or (token.kind in "+-" and index + 1 < len(entry) and not entry[index + 1].spaced)
        )
    ]
    return [entry[start:stop] for start, stop in pairwise([0, *starts, len(entry)])]


def _is_one_expression(lines: list[Tokens]) -> bool:
    """Tell whether each line after the first begins with an operator and a space."""
    return all(
        len(line) > 1 and line[0].kind in _OPERATORS and line[1].spaced for line in lines[1:]
    )


class Layout:
    """The entries of a matrix, as lists of tokens.

    Attributes
    ----------
    shape : tuple of int
    entries : list
        Row after row. It is empty for ``zeros(rows, columns)``.
    label : str or None
        What stood before an "=".
    is_bare : bool
        It is one expression, without the brackets of a matrix.
    """

    def __init__(self, text: str, tokens: Tokens) -> None:
        self._text = text
        self.entries: list[Tokens] = []
        self.is_bare = False
        tokens, self.label = _without_label(whole := tokens)
        tokens, sizes = _unwrap(tokens)
        if not tokens:
            raise syntax_error(text, len(text), "there is no matrix in the text")
        if tokens[0].text == "zeros":
            self.shape = self._zeros(tokens)
            return
        rows = self._rows(tokens)
        self.shape = (len(rows), len(rows[0]) if rows else 0)
        self.entries = [entry for row in rows for entry in row]
        if sizes and [size.text for size in sizes] != list(map(str, self.shape)):
            raise self._fail(sizes[0], "the rows do not have these sizes: write out all of each")
        if self.is_bare:
            refuse_recurrence(text, whole)
        for entry in self.entries:
            refuse_lookalike(text, entry)

    def _fail(self, token: Token, reason: str) -> ParseError:
        return syntax_error(self._text, token.offset, reason)

    def _zeros(self, tokens: Tokens) -> tuple[int, int]:
        kinds = [token.kind for token in tokens[1:]]
        sizes = [token.text for token in tokens[2:5:2]]
        if kinds != ["(", "number", ",", "number", ")"] or not "".join(sizes).isdigit():
            raise self._fail(tokens[0], "write a zero matrix as zeros(rows, columns)")
        if max(map(len, sizes)) > 18:
            raise limit_error(self._text, tokens[0].offset, "the size is far beyond the limit")
        check_dimensions(int(sizes[0]), int(sizes[1]))
        return int(sizes[0]), int(sizes[1])

    def _rows(self, tokens: Tokens) -> list[list[Tokens]]:
        first = tokens[0]
        if _is_group(tokens) and first.kind != "(":
            inner = tokens[1:-1]
            if first.kind == "begin":
                lines = [line for line in _cut(without_newlines(inner), ";") if line]
                self._refuse_decimal_commas(lines, is_certain=True)
                return self._grid(lines, first, "commas")
            if listed := self._listed_rows(without_newlines(inner), first.kind):
                has_commas = any(token.kind == "," for _, token in _outermost(inner))
                rule = "commas" if first.kind == "{" else "list" if has_commas else "matlab"
                if rule == "matlab" and (joined := _numpy_complex(listed)):
                    return joined
                return self._grid(listed, first, rule)
            if first.kind == "{":
                return self._grid(_lines(without_newlines(inner)), first, "commas")
            lines = _lines(inner)
            if len(lines) == 1 and any(token.text.endswith(".") for token in inner):
                return _numpy_complex(lines) or self._grid(lines, first, "matlab")
            return self._grid(lines, first, "matlab")
        if [token.kind for token in tokens[:3]] == ["number", "*", "\n"]:
            raise self._fail(
                first, "a common factor, as MATLAB shows it, cannot be read: paste mat2str(A)"
            )
        lines = _lines(tokens)
        if all(_is_group(line) and line[0].kind == "[" for line in lines):
            return self._grid([line[1:-1] for line in lines], first, "matlab")
        separated = any(token.kind in ",;" for _, token in _outermost(tokens))
        if not separated and _is_one_expression(lines):
            self._refuse_columns(lines)
            self.is_bare = True
            return [[without_newlines(tokens)]]
        rows = self._grid(lines, first, "matlab")
        if not separated:
            self._refuse_loose_signs(rows)
        return rows

    def _is_far(self, token: Token) -> bool:
        """Tell whether a tab or several spaces come before a token."""
        gap = self._text[max(token.offset - 2, 0) : token.offset]
        return gap.isspace() or gap.endswith("\t")

    def _refuse_columns(self, lines: list[Tokens]) -> None:
        """Refuse a displayed row, whose wide gaps would pass for products."""
        for line in lines:
            for part in _cut_at_spaces(line)[1:]:
                if part[0].kind not in "+-" and self._is_far(part[0]):
                    reason = "this gap may part two entries: write a comma or a *"
                    raise ambiguity(self._text, part[0].offset, reason)

    def _refuse_loose_signs(self, rows: list[list[Tokens]]) -> None:
        """Refuse displayed columns such as ``1 +s   2 -s``, which wide gaps part otherwise."""
        loose = [
            [x[0] for x in row[1:] if x[0].kind in "+-" and not self._is_far(x[0])] for row in rows
        ]
        signs = {sign.offset for row in loose for sign in row}
        pairs = ((a, b) for row in rows for a, b in pairwise(row) if b[0].offset in signs)
        has_names = [any(token.kind == "name" for token in a + b) for a, b in pairs]
        if not has_names or not all(has_names) or len(set(map(len, loose))) > 1:
            return
        has_gaps = any(self._is_far(entry[0]) for row in rows for entry in row[1:])
        if has_gaps or any(sign.kind == "+" for row in loose for sign in row):
            raise ambiguity(
                self._text,
                loose[0][0].offset,
                "in columns without brackets it is unclear whether a new entry begins at this "
                "sign: put commas between the entries, or the matrix in [ ]",
            )

    def _refuse_decimal_commas(self, lines: list[Tokens], is_certain: bool) -> None:
        """Refuse a comma between digits, in a row whose entries something else sets apart."""
        for line in lines:
            for index, token in _outermost(line):
                if token.text != ",":
                    continue
                around = self._text[max(token.offset - 1, 0) : token.offset + 2]
                if re.fullmatch(r"[0-9],[0-9]", around) or (is_certain and index):
                    raise ambiguity(
                        self._text,
                        token.offset,
                        "this comma may be part of a number: write decimals with a point, and "
                        "set all entries apart in one way",
                    )

    def _listed_rows(self, tokens: Tokens, bracket: str) -> list[Tokens]:
        """Return the contents of the inner lists, or nothing if this is not a list of lists."""
        marks = []
        for index, token in _outermost(tokens):
            if token.kind in (bracket, CLOSING[bracket]):
                marks.append(index)
            elif token.kind not in ",;":
                return []
        starts, stops = marks[::2], marks[1::2]
        return [tokens[start + 1 : stop] for start, stop in zip(starts, stops, strict=True)]

    def _cut_at_commas(self, line: Tokens) -> list[Tokens]:
        entries = _cut(line, ",")
        if not entries[-1] and not (line and line[-1].text == "&"):
            entries.pop()
        passed = 0
        for entry in entries:
            if not entry:
                raise self._fail(line[min(passed, len(line) - 1)], "an entry is missing: write 0")
            passed += len(entry) + 1
        return entries

    def _grid(self, lines: list[Tokens], start: Token, rule: str) -> list[list[Tokens]]:
        """Cut rows into entries.

        The rule says what a space does: nothing ("commas"), what it does in MATLAB ("matlab"),
        or that only where commas alone make no matrix ("list").
        """
        rows = by_commas = [self._cut_at_commas(line) for line in lines]
        counts = list(map(len, rows))
        if rule != "commas":
            rows = [[part for entry in row for part in _cut_at_spaces(entry)] for row in by_commas]
            if rule == "matlab":
                by_commas = [
                    row if len(row) > 1 else cut for row, cut in zip(by_commas, rows, strict=True)
                ]
            if by_commas != rows and _is_plausible(by_commas):
                if rule == "matlab" and _is_rectangular(rows):
                    raise self._ambiguity(by_commas)
                rows = by_commas
        for number, row in enumerate(rows, start=1):
            if len(row) != len(rows[0]):
                reason = f"row {number} has {_entries(row)}, but row 1 has {_entries(rows[0])}"
                if rule != "commas" and any(len(_cut(line, ",")) < 2 for line in lines):
                    reason += " (a space separates entries: [s -1] has two, [s - 1] has one)"
                raise self._fail(row[0][0] if row else start, reason)
        mixed = [
            x for x, row, count in zip(lines, rows, counts, strict=True) if len(row) > count > 1
        ]
        self._refuse_decimal_commas(mixed, is_certain=False)
        return rows

    def _ambiguity(self, rows: list[list[Tokens]]) -> ParseError:
        cuts = (_cut_at_spaces(entry) for row in rows for entry in row)
        return self._fail(
            next(parts[1][0] for parts in cuts if len(parts) > 1),
            "this row has commas, so it is unclear whether a new entry begins at this space: "
            "put a comma here, or take the space out",
        )


def _numpy_complex(lines: list[Tokens]) -> list[list[Tokens]] | None:
    """Return the entries of NumPy's print of a complex array, which pads them: ``2. +1.j``."""
    rows = []
    for line in lines:
        words = "".join(
            token.text if token.kind != "number" else "n" if "." in token.text else "?"
            for token in line
        )
        if not re.fullmatch(r"(?:-?n[-+]nj)+", words):
            return None
        ends = [index + 1 for index, token in enumerate(line) if token.text == "j"]
        rows.append([line[start:stop] for start, stop in pairwise([0, *ends])])
    return rows if _is_rectangular(rows) else None


def _entries(row: list[Tokens]) -> str:
    return counted(len(row), "entry", "entries")


def _is_rectangular(rows: list[list[Tokens]]) -> bool:
    return len({len(row) for row in rows}) <= 1


def _is_plausible(rows: list[list[Tokens]]) -> bool:
    """Tell whether the rows are equally long, and no entry runs on into a number, as ``1 2``."""
    return _is_rectangular(rows) and not any(
        part[0].kind == "number"
        for row in rows
        for entry in row
        for part in _cut_at_spaces(entry)[1:]
    )
