import json
import shlex

import pytest

from polymat_stability.cli import main


@pytest.fixture
def ask(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "loop.txt").write_text("1 + K/(s(s + 1)(s + 2)) = 0\r\n", "utf-8-sig")
    (tmp_path / "K.csv").write_text("2.5\n")
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("'z^3 + z^2 + kz - 0.5' --parameter k --region disc", 0, "for -1/2 < k < 1/4 (proved)"),
        ("'z + k' --parameter k", 0, "for discrete time"),
        ("loop.txt --parameter K", 0, "0 < K < 6"),
        ("'1/(s(s + 1)(s + 2))' --gains --parameter K", 0, "0 < K < 6"),
        ("'s^3 + as^2 + s + b' --conditions", 0, "if 0 < b < a (proved)"),
        ("'a*y + b' --conditions --variable y", 0, "assuming a != 0"),
        ("'s^2 + a' --conditions", 1, "no value"),
        ("'1/(s(s + 1)(s + 2))' --gains", 0, "at k = 6, on the edge: ±1.414214i"),
        ("'exp(-s)/(2s + 1)' --gains --assume 'k >= 0'", 0, "for 0 <= k < 3.806882864825…"),
        ("'Ke^(-s)/s^2' --gains", 1, "no value of K"),
        ("'s + exp(-T*s)' --delays --json", 0, '"minimal_polynomial": null'),
        ("--state '[-exp(-h*s)]' --delays", 0, "0 <= h < 1.570796326794…"),
        ("'(z - 1)(z - a)' --parameter a --region disc --edge simple", 0, "for -1 <= a < 1 "),
        ("'(z - 1)(z - a)' --parameter a --region '|z|<=1'", 0, "for -1 <= a <= 1 "),
        ("'(2z - 1)(z - 3)' --region disc --outside 1", 0, "with exactly 1 outside (proved)"),
        ("'s^2' --edge simple --json", 1, '"semisimple": false'),
        ("'m*s + k' --conditions --assume 'm > 0' --json", 0, '"given": ["m > 0"]'),
        ("loop.txt --routh", 0, "(6 - K)/3"),
        ("'s^3 + s + 1' --routh", 1, "2 right"),
        ("--mass I --damping I --stiffness K.csv --routh", 0, "s^0 | 5/2"),
        ("'s^2 + as + b' --box a=1..2,b=0.5:1", 0, "whole box"),
        ("'s^2 + as + b' --box 'a=[1, 2]' --box b=-1..1", 1, "not stable at a = 3/2, b = 0"),
        ("'s + (a^2 - 2)^2 + (b^2 - 3)^2' --box 'a=1..2 b=1..2' --max-boxes 9", 3, "9 boxes"),
        ("'1 + 3/(s - 1) = 0'", 0, "1 left"),
    ],
)
def test_answers(ask, line, status, words):
    found, out, err = ask(line)
    assert (found, err) == (status, "") and words in out
    found, out, _ = ask(f"{line} --json")
    assert found == status and json.loads(out)["proved"] is (status != 3)


def test_json_is_exact(ask):
    def fields(line):
        return json.loads(ask(f"{line} --json")[1])

    assert fields("'s^2 + as + b' --box a=1..2,b=-1..1")["witness"] == {"a": "3/2", "b": "0"}
    assert fields("'ms + k' --conditions")["assumptions"] == ["m != 0"]
    assert fields("'2s^2 + s/3 + k' --routh")["rows"] == [["2", "k"], ["1/3"], ["k"]]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("s+a --box a=2..1", "reversed"),
        ("s+a --box a=1", "write a=1..2"),
        ("s+a --box a=1...2", "write a=1..2"),
        ("s+a --box a=1..2,a=3..4", "two intervals"),
        ("s+a+b --box a=1..2", "interval for b"),
        ("s+a --conditions --routh", "cannot be combined"),
        ("s+a --conditions --modes", "cannot be combined"),
        ("s+1 --max-boxes 3", "needs --box"),
        ("'1 + K/s' --parameter K", "= 0"),
        ("s^999+a --routh", "limit of 100"),
    ],
)
def test_bad_input(ask, line, cause):
    status, out, err = ask(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err
