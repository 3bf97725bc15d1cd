"""Turns transfer matrices and state-space systems into the polynomial matrix that judges them."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from polymat import (
    InvalidInputError,
    Model,
    ParametricMatrix,
    PolyMatrix,
    Polynomial,
    RationalFunction,
    RationalMatrix,
    ShapeError,
    read_parametric,
)
from polymat._support.notes import collecting
from polymat._support.text_notes import (
    cancelled_factor,
    power_as_variable,
    second_variable,
    side_as_label,
)
from polymat._support.written import recording
from polymat.interop.adapters import linear_system
from polymat.interop.adapters.for_sympy import expressions as symbolic
from polymat.interop.adapters.for_sympy.systems import parameters
from polymat.interop.adapters.system import LinearSystem
from polymat_stability.inputs.notes import (
    cancelled_in_decimals,
    cancelled_poles,
    constant_matrix,
    counts_as_written,
    improper_transfer,
    loop_by_poles,
    no_time_base,
)
from polymat_stability.inputs.reading import matrix_reading
from polymat_stability.inputs.variables import DISCRETE, region_guesses, state_guesses

POLES = "the poles of the transfer matrix"
_STATES = "the eigenvalues of s*I - A, of the state-space system"


class Subject(NamedTuple):
    """What a stability question is about.

    Attributes
    ----------
    matrix : PolyMatrix
        Its eigenvalues decide.
    description : str or None
        What these are, if something else than a polynomial matrix was given.
    sampled : bool
        The system has a sampling time, so the eigenvalues belong in the unit disc.
    rounded : bool
        The matrix is exact, but was computed from floats.
    notes : tuple of str
        What may not be as the user expects.
    has_delays : bool
        It was written with z in a denominator, which suggests the disc but does not select it.
    variable : str
        Its name in the input.
    label : str or None
        What stood before the matrix in text.
    guesses : tuple of str
        Those of the notes that are about a choice that could well be wrong.
    transfer : RationalMatrix or None
        The transfer matrix whose poles these are. `matrix` does not show their orders.
    """

    matrix: PolyMatrix
    description: str | None = None
    sampled: bool = False
    rounded: bool = False
    notes: tuple[str, ...] = ()
    has_delays: bool = False
    variable: str = "s"
    label: str | None = None
    guesses: tuple[str, ...] = ()
    transfer: RationalMatrix | None = None

    def noting(self, note: str) -> Subject:
        """Return the subject with one more note."""
        return self._replace(notes=(*self.notes, note))

    def guessing(self, guesses: Sequence[str]) -> Subject:
        """Return the subject with more notes on choices that could well be wrong."""
        return self._replace(notes=(*self.notes, *guesses), guesses=(*self.guesses, *guesses))

    def judged(self, region: object = "left") -> Subject:
        """Return the subject with a note if its variable suggests another region."""
        guesses = region_guesses(self.variable, [self.matrix], region)
        return self.guessing(guesses) if guesses else self

    def reading(self, region: object) -> str:
        """Return the `reading` of a result about this subject."""
        return matrix_reading(
            self.matrix,
            region,
            self.variable,
            meaning=self.description,
            label=self.label,
            guesses=self.guesses,
        )


def subject_of(value: Any) -> Subject:
    """Return the subject for anything that a stability question takes."""
    if isinstance(value, Model):
        subject = _in_variable(subject_of(value.matrix), value.variable)
        return subject.noting(counts_as_written()) if value.accuracy else subject
    if isinstance(value, (RationalMatrix, RationalFunction)):
        return _by_poles(RationalMatrix(value))
    if system := linear_system(value):
        return _of_system(system)
    if symbolic.is_equation(value):
        numerator, denominator = symbolic.one_side(value)
        return subject_of(numerator)._replace(has_delays=symbolic.names(denominator) == ["z"])
    try:
        return _of_matrix(value) if isinstance(value, PolyMatrix) else _of_entries(value)
    except InvalidInputError as error:
        if isinstance(value, str) and (equation := _equation_of(value, [error])):
            return equation
        if isinstance(value, str) and os.path.isfile(value):
            error.add_note("Text is the matrix itself: for a file give polymat.read(path).")
        if _is_flat(value):
            raise ShapeError(
                "a flat list of numbers is no matrix: for the coefficients of a polynomial, "
                "highest power first, give Polynomial(coefficients, descending=True)"
            ) from None
        if not symbolic.has_quotients(value):
            raise
        subject = _of_quotients(value)
        return subject.noting(loop_by_poles()) if symbolic.is_loop(value) else subject


def _of_matrix(matrix: PolyMatrix) -> Subject:
    notes = (constant_matrix(),) if matrix.degree == 0 else ()
    return Subject(matrix, notes=notes, variable=matrix.variable)


def _of_entries(value: Any) -> Subject:
    with collecting() as guesses, recording() as written:
        subject = _of_matrix(PolyMatrix(value))
    if (
        isinstance(value, str)
        and _may_be_misread(guesses)
        and (equation := _equation_of(value, guesses))
    ):
        return equation
    matrix = subject.matrix
    if side_as_label.is_in(guesses) and matrix.field.is_extension and matrix.shape == (1, 1):
        # As printed, the right side is rid of comments and final punctuation.
        text = f"{written.label} = {matrix[0, 0]}"
        if equation := _equation_with_radicals(text):
            return equation
    return _in_variable(subject.guessing(guesses), written.variable)._replace(label=written.label)


def _in_variable(subject: Subject, variable: str | None) -> Subject:
    rows, columns = subject.matrix.shape
    if variable is None or rows != columns:
        return subject
    guesses = state_guesses(variable, [subject.matrix], has_symbols=False)
    return subject.guessing(guesses)._replace(variable=variable)


def _is_flat(value: Any) -> bool:
    is_list = isinstance(value, (list, tuple)) or (
        isinstance(value, np.ndarray) and value.ndim == 1
    )
    return is_list and len(value) > 0 and all(isinstance(x, Number) for x in value)


def _may_be_misread(findings: Sequence[object]) -> bool:
    """Tell whether a side of an equation may have been dropped, or an exponent lowered."""
    kinds = side_as_label, power_as_variable, second_variable
    return any(kind.matches(finding) for kind in kinds for finding in findings)


def _equation_of(text: str, findings: Sequence[object]) -> Subject | None:
    """Return the numerator of an equation, or of a polynomial in 1/z, that has no symbols."""
    try:
        is_worth_it = any(x in text for x in "=zZq") or _may_be_misread(findings)
        found = read_parametric(text) if is_worth_it else None
    except InvalidInputError:
        return _equation_with_radicals(text)
    if (
        found is None
        or found.parameters
        or (found.denominator and found.terms[0][1].shape != (1, 1))
    ):
        return None
    return Subject(
        found.terms[0][1],
        notes=found.notes,
        has_delays=has_delays(found),
        variable=found.variable,
        label=found.label,
        guesses=cancelled_factor.removed_from(found.notes),
    )


def _equation_with_radicals(text: str) -> Subject | None:
    """Return the difference of the two sides, which `read_parametric` cannot read."""
    left, sign, right = text.rpartition("=")
    difference = left if right.strip() == "0" else f"({left}) - ({right})"
    with suppress(InvalidInputError):
        if sign and (subject := _of_entries(difference)).matrix.shape == (1, 1):
            return subject
    return None


def has_delays(model: ParametricMatrix) -> bool:
    """Tell whether the model divides by z, as models in discrete time are written."""
    is_shift = model.variable in (*DISCRETE, "q")
    return is_shift and any(term.degree > 0 for _, term in model.denominator)


def is_in_z(value: Any) -> bool:
    """Tell whether a value is text with the name z, which suggests discrete time."""
    return isinstance(value, str) and bool(re.search(r"(?<![^\W\d])z(?![A-Za-z_0-9])", value))


def is_sampled(value: Any) -> bool:
    """Tell whether a value is a system of any library with a sampling time."""
    return (system := linear_system(value)) is not None and system.is_sampled


def _of_quotients(value: Any) -> Subject:
    """Judge a SymPy expression or matrix by its poles."""
    subject, (variable,) = _by_poles(RationalMatrix(value)), symbolic.names(value)
    rounded = symbolic.has_floats(value)
    return subject._replace(rounded=rounded, has_delays=variable == "z", variable=variable)


def _of_system(system: LinearSystem) -> Subject:
    if others := ", ".join(parameters(system)):
        raise InvalidInputError(
            f"the system has symbols beside {system.variable} ({others}): subs() numbers for them, "
            "or give its denominator to stable_intervals or stability_conditions"
        )
    if system.states:
        subject = Subject(PolyMatrix.from_state_matrix(system.states[0]), _STATES)
    else:
        subject = _of_fractions(*fraction_entries(system))
    # python-control gives a static gain no time base either.
    if system.has_open_time and subject.matrix.degree > 0:
        subject = subject.noting(no_time_base())
    variable = variable_of(system)
    is_delayed = variable == "z" and not system.is_sampled
    return subject._replace(sampled=system.is_sampled, has_delays=is_delayed, variable=variable)


def variable_of(system: LinearSystem) -> str:
    """Return the name that a system gives its variable, or else the usual one."""
    return str(system.variable or ("z" if system.is_sampled else "s"))


def fraction_entries(system: LinearSystem) -> tuple[PolyMatrix, PolyMatrix]:
    """Return the numerators and the denominators of a transfer matrix."""
    numerators, denominators = (
        PolyMatrix([[Polynomial(entry[k]) for entry in row] for row in system.transfers()])
        for k in range(2)
    )
    return numerators, denominators


def _by_poles(transfer: RationalMatrix) -> Subject:
    notes = () if transfer.is_proper() else (improper_transfer(),)
    return Subject(PolyMatrix(transfer.pole_polynomial()), POLES, notes=notes, transfer=transfer)


def _of_fractions(numerators: PolyMatrix, denominators: PolyMatrix) -> Subject:
    """Judge a transfer matrix whose entries need be neither exact nor in lowest terms."""
    transfer = RationalMatrix.from_entries(numerators, denominators)
    subject = _by_poles(transfer)
    poles = subject.matrix[0, 0]
    given = dict.fromkeys(x for row in denominators.tolist() for x in row if x.degree > 0)
    if cancels := any(poles % entry.to_exact() for entry in given):
        subject = subject.noting(cancelled_poles())
    if _is_whole(numerators) and _is_whole(denominators):
        return subject
    typed = (part.to_exact(decimal=True) for part in (numerators, denominators))
    if RationalMatrix.from_entries(*typed).mcmillan_degree != transfer.mcmillan_degree:
        return subject.noting(cancelled_in_decimals())._replace(rounded=True)
    # Where the poles are the roots of the given denominators, their rounding can be examined.
    # The longest come first, since a product is more sensitive than its factors.
    factors = []
    for entry in sorted(given, key=lambda x: -x.degree):
        while not poles % entry.to_exact():
            poles //= entry.to_exact()
            factors.append(entry)
    # Rounding can bring back a pole that has cancelled.
    if cancels or poles.degree > 0:
        return subject._replace(rounded=True)
    return subject._replace(matrix=PolyMatrix.diagonal(factors)) if factors else subject


def _is_whole(matrix: PolyMatrix) -> bool:
    """Tell whether the coefficients are exact, or integers that no rounding has made."""
    return matrix.field.is_exact or all(
        (values == np.round(values)).all() and (abs(values) < 2**40).all()
        for values in map(np.asarray, matrix.coefficients)
    )
