"""Cuts text into tokens, and translates Unicode and LaTeX to one plain vocabulary."""

import re
import unicodedata
from typing import NamedTuple

from polymat._support.greek import GREEK, VARIANTS
from polymat.errors import LimitError, ParseError
from polymat.limits import MAX_NESTING


class Token(NamedTuple):
    """One word of the text. Its kind is "number", "name", or the plain sign that it stands for."""

    kind: str
    text: str
    offset: int
    spaced: bool  # whether white space comes before it


class AmbiguityError(ParseError):
    """Text has a reading that is likely wrong, which no other reader should take either."""


CLOSING = {"(": ")", "[": "]", "{": "}", "begin": "end"}
CLOSERS = frozenset(CLOSING.values())
IMAGINARY_UNITS = frozenset("ijI")
VARIABLES = ("s", "z", "λ")
"""The names that are the variable wherever they occur, in this order."""

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FRACTIONS = "¼-¾⅐-⅞"
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("−–‐‑‒﹣－", "-"),
        **dict.fromkeys("×·⋅∙∗\u2062", "*"),
        **dict.fromkeys("÷∕⁄", "/"),
        **dict.fromkeys("\ufeff\u200b", " "),
        **dict.fromkeys("“”‘’'", '"'),
        **dict(zip("＋，；（）［］ˆ＝≔≜", "+,;()[]^===", strict=True)),
    }
)
_TOKEN = re.compile(
    rf"""
    (?P<space>[^\S\r\n]*)
    (?: (?P<number>(?:[0-9]+(?:\.(?!\.\.)[0-9]*)?|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?)
      | (?P<skip>[#%][^\r\n]*|\(\*.*?\*\)|(?:\.\.\.|\\)[^\S\r\n]*(?:%[^\r\n]*)?(?:\r\n?|\n)
          | (?:np|numpy|sp|sympy)\.(?=[A-Za-z])
          | \A\s*Out\[[0-9]+\](?://\w+)?[:=] | ,\s*dtype=["\w.]+(?=\s*\))
          | syms(?:[ ]+[^\W\d]\w*(?:\(\w\))?)+[ ]*(?:[;,]|(?=[%\r\n]|\Z))
          | [$~] | \\[,;:!\ ()] | \\\[(?![A-Z][a-z]\w*\]) | \\\] | \Z
          | \\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|textstyle|rm|it)(?![A-Za-z])
          | [.:](?=(?:\s|\$|\\\]|\\end\{{\w+\*?\}})*\Z)
          | \\(?:begin|end)\{{(?:equation|displaymath)\*?\}})
      | (?P<unclosed>\(\*)
      | (?P<power>\.?\*\*|\.?\^)
      | (?P<sign>(?<=[\w)])//(?=[\w(])|[-+*/,;&=]|\.[*/]|:=)
      | (?P<subscript>(?:_|(?<=_))(?:\{{(?:\\[a-z]+\s*\{{\w+\}}|[\\\w, ]+)\}}|\\[a-z]+\{{\w+\}}
          | \\(?:{"|".join([*GREEK, *VARIANTS])}|infty|ell|max|min)(?![A-Za-z]))
          | _[^\W_])
      | (?P<name>[^\W\d_{_SUPERSCRIPTS}{_FRACTIONS}][^\W{_SUPERSCRIPTS}{_FRACTIONS}]*)
      | (?P<bracket>[][(){{}}"])
      | (?P<newline>\r\n?|\n)
      | (?P<superscript>[⁺⁻]?[{_SUPERSCRIPTS}]+)
      | (?P<fraction>[{_FRACTIONS}])
      | (?P<begin>\\begin\{{(?:array\}}\s*\{{[lcr|\s]*|(?:[bpBv]|small)?matrix)\}})
      | (?P<end>\\end\{{(?:array|(?:[bpBv]|small)?matrix)\}})
      | (?P<row>\\\\(?:\[[-0-9.]+(?:pt|ex|em|mm|cm)\])?|\\cr\b)
      | \\[dt]?frac\s*(?P<digits>[0-9]{{2}})
      | \\(?:math(?:rm|it|bf)|text|operatorname)\s*\{{\s*(?P<upright>[A-Za-z]+)\s*\}}
      | \\\[(?P<wolfram>\w+)\]
      | \\(?P<command>[A-Za-z]+|[{{}}])
      | (?P<other>.)
    )""",
    re.VERBOSE | re.DOTALL,
)
_UPPER_INDEX = re.compile(r"\{\([0-9]+\)\}")
_COMMANDS = {
    **dict.fromkeys(["cdot", "times", "ast"], "*"),
    **dict.fromkeys(["frac", "dfrac", "tfrac"], "frac"),
    **dict.fromkeys(["coloneqq", "triangleq"], "="),
    "div": "/",
    "{": "(",
    "}": ")",
}
_NAMED_LETTERS = {
    **GREEK,
    **VARIANTS,
    **{f"capital{word.lower()}": letter for word, letter in GREEK.items() if word.istitle()},
    **{"imath": "i", "jmath": "j", "imaginaryi": "i", "infty": "inf", "ell": "l", "det": "det"},
    "sqrt": "sqrt",
}
# Both forms of one letter, which an author would use for two symbols.
_TWO_FORMS = [
    *((re.compile(word), re.compile(f"(?<!var){word[3:]}")) for word in VARIANTS),
    *((re.compile(x), re.compile(unicodedata.normalize("NFKC", x))) for x in "ϵϑϰϱϕ"),
]


def position(text: str, offset: int) -> tuple[int, int]:
    """Return the line and the column of an offset, counted from 1."""
    lines = re.split(r"\r\n?|\n", text[:offset])
    return len(lines), len(lines[-1]) + 1


def syntax_error(text: str, offset: int, reason: str) -> ParseError:
    """Return the error for a fault at an offset."""
    return ParseError(reason, *position(text, offset))


def ambiguity(text: str, offset: int, reason: str) -> AmbiguityError:
    """Return the error for text that could be read, but likely not as it was meant."""
    return AmbiguityError(reason, *position(text, offset))


def limit_error(text: str, offset: int, reason: str) -> LimitError:
    """Return the error for a limit that is exceeded at an offset."""
    line, column = position(text, offset)
    return LimitError(f"line {line}, column {column}: {reason}")


def shortened(word: str) -> str:
    """Return a piece of the user's text, cut to the length that a message can show."""
    return word if len(word) <= 30 else word[:27] + "..."


def quoted(word: str) -> str:
    """Return a piece of the user's text for a message: short, and free of control characters."""
    return repr(shortened(word))


def plain_name(name: str) -> str:
    """Return the one spelling of a name, so that ``lambda``, ``λ`` and ``𝜆`` are the same."""
    name = unicodedata.normalize("NFKC", name)
    return GREEK.get(name) or VARIANTS.get(name, name)


def tokenize(text: str) -> list[Token]:
    """Return the tokens of a text, in which all brackets match.

    Quotation marks become parentheses, and LaTeX's rows and columns become ";" and ",".
    """
    if "var" in text or not text.isascii():
        for variant, plain in _TWO_FORMS:
            if (found := variant.search(text)) and plain.search(text):
                reason = "two forms of one letter would be taken for one symbol: rename this one"
                raise ambiguity(text, found.start(), reason)
    return _Scanner(text).run()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: list[Token] = []
        # Each open bracket, with its role: "numerator" or "denominator" of a \frac, or "".
        self.open: list[tuple[Token, str]] = []
        self.awaited = ""
        self.subscripts: dict[str, list[int]] = {}  # the lengths of the numbers in each
        self.offset, self.spaced = 0, False

    def run(self) -> list[Token]:
        append = self.tokens.append
        after_gap = False
        # The translation keeps the length, so offsets hold for the original text.
        for match in _TOKEN.finditer(self.text.translate(_PLAIN)):
            group = match.lastgroup or ""
            if group == "skip" or (group == "newline" and self.awaited):
                after_gap = True
                continue
            word, offset = match[group], match.end("space")
            spaced = after_gap or offset > match.start()
            after_gap = group == "newline"
            if self.awaited and word != "{":
                raise syntax_error(self.text, offset, r"write a fraction as \frac{a}{b}")
            if group == "number":
                append(Token(group, word, offset, spaced))
            elif group == "sign":
                append(Token("," if word == "&" else word[-1], word, offset, spaced))
            elif group == "power":
                append(Token("^", word, offset, spaced))
            elif group == "name":
                append(Token(group, plain_name(word), offset, spaced))
            else:
                self.offset, self.spaced = offset, spaced
                self.translate(group, word)
        if self.awaited:
            raise syntax_error(self.text, len(self.text), r"write a fraction as \frac{a}{b}")
        if self.open:
            token = self.open[-1][0]
            raise syntax_error(self.text, token.offset, f"{quoted(token.text)} is never closed")
        return self.tokens

    def emit(self, kind: str, word: str | None = None) -> None:
        self.tokens.append(Token(kind, word or kind, self.offset, self.spaced))
        self.spaced = False

    def fail(self, reason: str) -> ParseError:
        return syntax_error(self.text, self.offset, reason)

    def translate(self, group: str, word: str) -> None:
        if word == '"':
            self.quotation_mark()
        elif group in ("bracket", "begin", "end"):
            self.refuse_index(word)
            if word == r"\begin{vmatrix}":
                self.emit("name", "det")
            self.bracket(word if group == "bracket" else group, word)
        elif group == "unclosed":
            raise self.fail("the comment '(*' is never closed")
        elif group == "newline":
            self.emit("\n")
        elif group == "row":
            self.emit(";", word)
        elif group == "superscript":
            self.emit("^")
            if word[0] == "⁻":
                self.emit("-")
            self.emit("number", unicodedata.normalize("NFKC", word.lstrip("⁺⁻")))
        elif group in ("fraction", "digits"):
            self.simple_fraction(group, word)
        elif group == "subscript":
            self.subscript(word)
        elif group == "upright":
            self.emit("name", plain_name(word))
        elif group in ("command", "wolfram"):
            self.command(word.lower() if group == "wolfram" else word)
        elif word in "√∛":
            self.emit("name", "sqrt" if word == "√" else "cbrt")
        elif word in "⎡⎢⎣⎛⎜⎝":
            raise self.fail("a matrix drawn over several lines cannot be read: paste print(M)")
        elif word in "…⋯⋮⋱" or self.text.startswith("...", self.offset):
            raise self.fail("entries have been left out here: paste the whole matrix")
        else:
            raise self.fail(f"unexpected character {quoted(word)}")

    def refuse_index(self, bracket: str) -> None:
        """Refuse k_{n+1} and a^{(2)}, which would pass for a product and a power."""
        if bracket not in ("(", "{") or self.spaced or not self.tokens:
            return
        if self.tokens[-1].text.endswith("_"):
            raise self.fail("a subscript may have only letters and digits: rename the symbol")
        if self.tokens[-1].kind == "^" and _UPPER_INDEX.match(self.text, self.offset):
            raise self.fail("this may be an index or a derivative: write it as a subscript")

    def quotation_mark(self) -> None:
        if self.open and self.open[-1][0].text == '"':
            self.bracket(")", '"')
        elif self.tokens and self.tokens[-1].kind in CLOSERS and not self.spaced:
            raise self.fail("a transpose cannot be read: leave it out, and use F.T")
        elif self.tokens and self.tokens[-1].kind == "name" and not self.spaced:
            raise self.fail(
                "a derivative or a transpose cannot be read: give the characteristic polynomial, "
                "with s^2 for y'', s for y' and 1 for y"
            )
        else:
            self.bracket("(", '"')

    def subscript(self, word: str) -> None:
        """Join a LaTeX subscript to its name. The braces stay, to show where the name ends."""
        if self.spaced or not self.tokens or self.tokens[-1].kind != "name":
            raise self.fail("a subscript needs a name before it")
        index = re.sub(r"\\(?:math(?:rm|it)|text|rm)|[\W_]", "", word)
        name = self.tokens.pop()
        joined = f"{name.text.removesuffix('_')}_{{{index}}}"
        parts = [len(x) for x in re.findall("[0-9]+", word)]
        if self.subscripts.setdefault(joined, parts) != parts:
            raise self.fail("without their commas two subscripts are the same: rename one")
        self.tokens.append(name._replace(text=joined))

    def simple_fraction(self, group: str, word: str) -> None:
        if group == "fraction" and self.tokens and self.tokens[-1].kind == "number":
            raise self.fail("write a mixed number as one fraction, such as 3/2")
        parts = list(word) if group == "digits" else unicodedata.normalize("NFKC", word).split("⁄")
        top, bottom = parts
        for kind, part in [("(", "("), ("number", top), ("/", "/"), ("number", bottom), (")", ")")]:
            self.emit(kind, part)

    def command(self, word: str) -> None:
        meaning = _COMMANDS.get(word)
        if word in _NAMED_LETTERS or word == "exp":
            self.emit("name", _NAMED_LETTERS.get(word, word))
        elif meaning == "frac":
            self.emit("(")
            self.awaited = "numerator"
        elif meaning in ("(", ")"):
            self.bracket(meaning, word)
        elif meaning:
            self.emit(meaning)
        else:
            raise self.fail(f"the LaTeX command \\{word[:30]} is not part of a polynomial matrix")

    def bracket(self, kind: str, word: str) -> None:
        self.emit(kind, word)
        if kind in CLOSING:
            self.open.append((self.tokens[-1], self.awaited))
            self.awaited = ""
            if len(self.open) > MAX_NESTING:
                reason = f"brackets are nested deeper than the limit of {MAX_NESTING:,}"
                raise limit_error(self.text, self.offset, reason)
            return
        if not self.open:
            raise self.fail(f"{quoted(word)} closes nothing")
        opener, role = self.open.pop()
        if CLOSING[opener.kind] != kind or (opener.text == '"') != (word == '"'):
            line, column = position(self.text, opener.offset)
            raise self.fail(
                f"{quoted(word)} does not match the {quoted(opener.text)} "
                f"at line {line}, column {column}"
            )
        if role == "numerator":
            self.emit("/")
            self.awaited = "denominator"
        elif role == "denominator":
            self.emit(")")
