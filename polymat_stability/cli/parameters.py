"""The command's questions with symbols: intervals, gains, conditions, tables and boxes."""

import re
from argparse import Namespace
from contextlib import suppress
from fractions import Fraction
from typing import Any

from polymat import (
    FileFormatError,
    InvalidInputError,
    ParametricMatrix,
    ParseError,
    Polynomial,
    read_parametric,
)
from polymat_stability.cli.sources import describe, load_model, load_text, source_file
from polymat_stability.parameters.boxes.search import stable_on_box
from polymat_stability.parameters.characteristic import (
    as_parametric,
    reading_of,
    region_notes,
    require_parameters,
)
from polymat_stability.parameters.conditions import stability_conditions
from polymat_stability.parameters.gains import letter_notes, plant_and_gain, stable_gains
from polymat_stability.parameters.intervals import StableSet, family_of, stable_set
from polymat_stability.parameters.reals.algebraic import RealAlgebraic
from polymat_stability.parameters.routh.table import routh_table
from polymat_stability.regions.images import LEFT
from polymat_stability.regions.shapes import Region, parse_region

Reply = tuple[bool | None, str, dict[str, Any]]
"""Whether it is stable, or None if that is undecided; the text; and the JSON fields."""

_NAME = r"[^\s=,;:\[\]()]+"
_RANGE = re.compile(r"\s*(?:[\[(]([^,]*),([^,]*)[\])]|([^:,]*?)(?:\.\.|:)([^:,]*))[\s,;]*")


def is_asked(options: Namespace) -> bool:
    """Tell whether the options ask one of these questions."""
    return options.parameter is not None or bool(
        options.gains or options.conditions or options.routh or options.box
    )


def reply(options: Namespace) -> Reply:
    """Read the matrix, and answer."""
    region = LEFT if options.region is None else parse_region(options.region)
    if options.routh:
        stable, text, fields = _routh(options, region)
    elif options.conditions:
        stable, text, fields = _conditions(options, region)
    elif options.box:
        stable, text, fields = _box(options, region)
    else:
        stable, text, fields = (_gains if options.gains else _intervals)(options, region)
    if (line := f"reading: {fields['reading']}") not in text.splitlines():
        text = f"{text}\n{line}"
    if options.region is not None:
        text, fields = f"{text}\nregion: {region}", fields | {"region": str(region)}
    return stable, text, fields


def _with_notes(stable: bool | None, lines: list[str], fields: dict[str, Any], notes: Any) -> Reply:
    text = "\n".join([*lines, *(f"note: {note}" for note in notes)])
    return stable, text, fields | ({"notes": list(notes)} if notes else {})


def _model(options: Namespace, region: Region, names: list[str]) -> ParametricMatrix:
    source: str | ParametricMatrix = load_text(options.source or options.state or "")
    if options.state is not None:
        source = read_parametric(source, names, variable=options.variable, state=True)
    model = as_parametric(source, region, names, options.variable)
    if model.parameters and all(term.degree <= 0 for _, term in model.terms):
        raise InvalidInputError(
            f"the matrix needs a variable beside the parameter {model.parameters[0]}: "
            "for a state matrix use --state"
        )
    return model


def _number(value: RealAlgebraic) -> dict[str, Any]:
    try:
        nearest = float(value)
    except OverflowError:
        nearest = None
    return {
        "value": nearest,
        "minimal_polynomial": str(value.minimal_polynomial),
        "bounds": [str(Polynomial(bound)) for bound in value.bounds],
    }


def _end(value: RealAlgebraic | float, closed: bool) -> dict[str, Any] | None:
    return _number(value) | {"closed": closed} if isinstance(value, RealAlgebraic) else None


def _set(options: Namespace, name: str, intervals: StableSet, notes: tuple[str, ...]) -> Reply:
    text = (
        f"stable exactly for {StableSet(intervals)}"
        if intervals
        else f"stable for no value of {name}"
    )
    # The minimal polynomials of a large model take long, and only JSON shows them.
    ends = [
        {"lower": _end(x.lower, x.lower_closed), "upper": _end(x.upper, x.upper_closed)}
        for x in (intervals if options.json else ())
    ]
    fields = {"parameter": name, "intervals": ends, "proved": True, "reading": intervals.reading}
    return _with_notes(bool(intervals), [f"{text} (proved)"], fields, notes)


def _intervals(options: Namespace, region: Region) -> Reply:
    name = options.parameter
    model = _model(options, region, [name])
    require_parameters(model, 1, "put a number for {}, or use --conditions")
    if not any(powers[0] for powers, _ in (*model.terms, *model.denominator)):
        raise InvalidInputError(f"the matrix does not depend on the parameter {name}")
    intervals = stable_set(family_of(model), region, name)._read_as(reading_of(model, region))
    return _set(options, name, intervals, _notes(options, model, region))


def _notes(options: Namespace, model: ParametricMatrix, region: Region) -> tuple[str, ...]:
    return region_notes(model, region) if options.region is None else model.notes


def _gains(options: Namespace, region: Region) -> Reply:
    name, text = options.parameter or "k", load_text(options.source)
    notes = letter_notes(text) if options.region is None else ()
    gains = stable_gains(text, name, region=region)
    return _set(options, plant_and_gain(text, name)[1], gains, notes)


def _conditions(options: Namespace, region: Region) -> Reply:
    model = _model(options, region, [])
    conditions = stability_conditions(model, region=region)
    text = conditions._sentence()
    if text.startswith(("no value", "every value")):
        verdict = f"stable for {text} (proved)"
    elif "\n" in text:
        verdict = f"stable exactly if all of these hold (proved)\n{text}"
    else:
        verdict = f"stable exactly if {text} (proved)"
    fields = {
        "parameters": conditions.parameters,
        "polynomial": conditions.polynomial,
        "conditions": list(map(str, conditions.inequalities)),
        "assumptions": list(map(str, conditions.assumptions)),
        "latex": conditions.to_latex(),
        "reading": conditions.reading,
        "proved": True,
    }
    lines = [verdict, f"polynomial: {conditions.polynomial}"]
    is_possible = all(x.expression for x in conditions.inequalities)
    return _with_notes(is_possible, lines, fields, _notes(options, model, region))


def _routh(options: Namespace, region: Region) -> Reply:
    source, account = _numbers_or_symbols(options, region)
    table = routh_table(source, region=region)
    fields = {
        "polynomial": table.polynomial,
        "rows": [[_exact(x) for x in row] for row in table.rows],
        "inertia": table.inertia and table.inertia._asdict(),
        "notes": table.notes,
        "latex": table.to_latex(),
        "reading": table.reading,
        "proved": True,
    }
    text = "\n".join([str(table), f"polynomial: {table.polynomial}", *account])
    return table.inertia is None or table.inertia.stable, text, fields


def _numbers_or_symbols(options: Namespace, region: Region) -> tuple[Any, list[str]]:
    """Return the matrix of any files that the command reads, or else text with symbols."""
    if options.state and options.source is None and options.descriptor is None:
        # Only a state matrix with symbols is read here. All others are read like any matrix.
        with suppress(InvalidInputError):
            is_text = options.state.lstrip().startswith(("[", "{"))
            if is_text and (found := _model(options, region, [])).parameters:
                return found, []
    has_names = any((options.coefficients, options.mass, options.state, options.descending))
    if has_names or (options.source != "-" and source_file(options.source) is not None):
        try:
            model = load_model(options)
        except (ParseError, FileFormatError) as error:
            # Only a file with symbols or an equation gets a second reading.
            with suppress(FileFormatError):
                if not has_names and re.search(r"(?<![\d.])[^\W\d]", load_text(options.source)):
                    return _model(options, region, []), []
            raise error
        return model.matrix, describe(model)
    return _model(options, region, []), []


def _exact(value: Any) -> str:
    return str(Polynomial(value) if isinstance(value, Fraction) else value)


def _box(options: Namespace, region: Region) -> Reply:
    box = _parse_box(options.box)
    model = _model(options, region, list(box))
    verdict = stable_on_box(model, box, region=region, max_boxes=options.max_boxes)
    witness = verdict.point and {
        name: _number(x) if isinstance(x, RealAlgebraic) else _exact(x) for name, x in verdict.point
    }
    fields: dict[str, Any] = {"stable": verdict.stable, "witness": witness}
    fields |= {
        "reason": verdict.reason,
        "boxes": verdict.boxes,
        "reading": verdict.reading,
        "proved": verdict.stable is not None,
    }
    text = verdict._sentence() + (" (proved)" if verdict.stable is False else "")
    return _with_notes(verdict.stable, [text], fields, _notes(options, model, region))


def _parse_box(words: list[str]) -> dict[str, tuple[str, str]]:
    """Read ``a=1..2, b=-1:1`` or ``a=[1, 2]``."""
    box = {}
    for word in words:
        before, *parts = re.split(rf"({_NAME})\s*=", word)
        ranges = [_RANGE.fullmatch(part) for part in parts[1::2]]
        ends = [[x.strip() for x in found.groups() if x and x.strip()] for found in ranges if found]
        if before.strip() or "..." in word or [len(x) for x in ends] != [2] * max(len(ranges), 1):
            raise InvalidInputError(f"cannot read the box {word[:60]!r}: write a=1..2,b=-1..1")
        for name, (low, high) in zip(parts[::2], ends, strict=True):
            if name in box:
                raise InvalidInputError(f"the box has two intervals for {name}")
            box[name] = low, high
    return box
