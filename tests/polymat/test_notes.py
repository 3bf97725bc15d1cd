import pickle
import re
import warnings
from pathlib import Path

import pytest

import polymat
from polymat import InputWarning, InvalidInputError, ToleranceWarning
from polymat._support.advice import argument, call, spelled
from polymat._support.notes import collecting, message_of, note, warn
from polymat_stability.cli.flags import ARGUMENTS, CALLS, Flags
from tests.releases.record import command_options


@note
def too_coarse(digits, remedy="tol"):
    return f"only {digits} digits: give {argument(remedy, 1e-6)} or use {call('modes', 'modes(F)')}"


def test_a_note_is_a_string_with_a_record():
    made = too_coarse(6)
    for found in made, pickle.loads(pickle.dumps(made)), message_of(InvalidInputError(made)):
        assert found == "only 6 digits: give tol=1e-06 or use modes(F)"
        assert (found.code, found.fields) == ("too_coarse", {"digits": 6, "remedy": "tol"})
        assert too_coarse.matches(found)
    assert too_coarse.matches(InvalidInputError(made)) and not too_coarse.matches(str(made))
    assert too_coarse.removed_from(["plain", made]) == ("plain",)


def test_the_command_is_told_its_flags():
    with spelled(Flags()):
        assert too_coarse(6) == "only 6 digits: give --tol 1e-06 or use --modes"
        assert argument("symmetric", False) == "--no-symmetric"
    flags = re.findall(r"--[a-z-]+", " ".join([*ARGUMENTS.values(), *CALLS.values()]))
    assert set(flags) <= set(command_options())


def test_warnings_are_collected_by_category():
    with warnings.catch_warnings(action="error"), collecting() as notes:
        warn(too_coarse(6))
        warn(too_coarse(6))
        with pytest.raises(ToleranceWarning):
            warn("close", ToleranceWarning)
    assert notes == [too_coarse(6)]
    with pytest.warns(InputWarning) as caught:
        warn(too_coarse(7))
    assert caught[0].filename == __file__ and too_coarse.matches(caught[0].message)


def test_the_library_names_no_flag():
    flags = re.compile("|".join(rf"{flag}\b" for flag in command_options()))
    named = {
        path.name
        for path in Path(polymat.__file__).parents[1].glob("polymat*/**/*.py")
        if "cli" not in path.parts[-2:] and flags.search(path.read_text(encoding="utf-8"))
    }
    # One explains the spelling, one has a released default, and one speaks for the command.
    assert named == {"advice.py", "limits.py", "exit_status.py"}


def test_each_code_is_declared_once():
    codes = [
        code
        for path in Path(polymat.__file__).parents[1].glob("polymat*/**/*.py")
        for code in re.findall(r"@note\ndef (\w+)", path.read_text(encoding="utf-8"))
    ]
    assert codes and sorted(codes) == sorted(set(codes))
