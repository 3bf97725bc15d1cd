import json
from pathlib import Path

import pytest

from polymat import (
    GF,
    QQ_I,
    FileFormatError,
    NumberField,
    PolyMatrix,
    SymbolField,
    from_json,
    read,
    to_json,
    write,
)

VERSION_2 = {
    "finite": PolyMatrix("[a*s + 1, a^200]", GF(256, modulus="a^8 + a^4 + a^3 + a + 1")),
    "radicals": PolyMatrix("[sqrt(2 + sqrt(2))*s + i, 2^(1/3)/3]"),
    "named": PolyMatrix("[r*s + 1/2, r^2]", NumberField("r^3 - 2", near=-1 - 1j)),
    "symbols": PolyMatrix("[s/(p + 1), i*omega_n^2]", SymbolField("p", "omega_n", base=QQ_I)),
}


@pytest.mark.parametrize("name", VERSION_2)
def test_stored_files_of_version_2_keep_opening(name):
    stored = read(Path(__file__).parent / "version2" / f"{name}.json")
    assert stored == VERSION_2[name] and stored.field == VERSION_2[name].field


def test_only_the_new_fields_need_version_2():
    assert {json.loads(to_json(F))["version"] for F in VERSION_2.values()} == {2}
    assert json.loads(to_json(PolyMatrix("[s + i]")))["version"] == 1


def test_radicals_can_be_written_as_text(tmp_path):
    write(VERSION_2["radicals"], tmp_path / "F.txt")
    assert read(tmp_path / "F.txt") == VERSION_2["radicals"]


@pytest.mark.parametrize(
    "change",
    [
        {"version": 1},
        {"field": {}},
        {"field": {"order": "12", "modulus": "a^2 + 1"}},
        {"field": {"order": 4, "modulus": "a^2 + a + 1"}},
        {"field": {"symbols": "p", "generators": []}},
        {"field": {"symbols": [], "generators": []}},
        {
            "field": {
                "symbols": ["p"],
                "generators": [{"polynomial": "r^2 - 1", "near": ["1", "0"]}],
            }
        },
        {"field": {"symbols": ["p"], "generators": [{"polynomial": "r^2 - 2", "near": ["1"]}]}},
        {"field": {"symbols": ["p"], "generators": [["radical"]]}},
        {"coefficients": [[["s", "1"]]]},
        {"coefficients": [[["1/(p - p)", "1"]]]},
        {"coefficients": [[[0.5, "1"]]]},
    ],
)
def test_damage_is_named(change):
    with pytest.raises(FileFormatError):
        from_json(json.dumps(json.loads(to_json(VERSION_2["symbols"])) | change))
