import doctest
import io
import json
import os
import select
import shlex
import signal
import subprocess
import sys

import numpy as np
import pytest
import scipy.io

from polymat import GF, PolyMatrix, write
from polymat_stability.cli import answers as answers
from polymat_stability.cli import main

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def call(*words):
        status = main(list(map(str, words)))
        return status, *capsys.readouterr()

    return call


def test_json_has_the_six_fields(run):
    status, out, err = run("[s^2 + s + 2, -1; -1, s + 1]", "--json", "--method", "determinant")
    assert (status, err) == (0, "")
    assert json.loads(out) == {
        "reading": "det [s^2 + s + 2, -1; -1, s + 1] = 0; variable s; region re < 0",
        "stable": True,
        "inertia": {"left": 3, "right": 0, "axis": 0},
        "infinite": 1,
        "method": "determinant",
        "proved": True,
        "robust": None,
    }


@pytest.mark.parametrize(
    ("text", "status"),
    [("-s-1", 0), ("-s", 1), ("-2s+1", 1), ("-(s+1)^2", 0), ("lambda + 1.5", 0), ("x-1", 1)],
)
def test_text_that_could_pass_for_an_option_or_a_file(run, text, status):
    assert run(text)[::2] == run("--json", text)[::2] == (status, "")


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("λ² − 1\r\n".encode("utf-16"))))
    status, out, _ = run("-")
    assert (status, "1 left, 1 right" in out) == (1, True)


def test_the_report_says_which_variable_became_which_power(run):
    scipy.io.savemat("model.mat", {"X": 2.0, "Y": 3.0, "G": 1.0})
    named = run("model.mat", "--coefficients", "X,Y,I")
    assert named == run("model.mat", "--stiffness", "X", "--damping", "Y", "--mass", "I")
    assert "s^0: X, s^1: Y, s^2: the identity\nnote: not used: G" in named[1]


def test_typed_decimals_do_not_change_the_verdict_in_silence(run, tmp_path):
    for power, number in enumerate(["0.07", "0.7", "0.1"]):
        (tmp_path / f"{power}.csv").write_text(number)
    files = "--coefficients", "0.csv,1.csv,2.csv,I"
    assert "1 left, 2 right, 0 on the axis" in run(*files)[1]
    assert "not robust" in run(*files)[1]
    assert "1 left, 0 right, 2 on the axis" in run(*files, "--decimal")[1]


def test_a_tolerance(run):
    np.savez("model.npz", A0=np.eye(2), A1=[[1, 1], [1, 1 - 1e-15]])
    assert run("model.npz")[0] == 1
    status, out, _ = run("model.npz", "--tol", "1e-10", "--json")
    assert (status, json.loads(out)["proved"], json.loads(out)["infinite"]) == (0, False, 1)


def test_a_region(run):
    assert run("(2s - 1)(s + 1/3)", "--region", "|s| < 1")[0] == 0
    status, out, _ = run("(s + 1)(s + 2)(s + 3)(s + 4)", "--region", "-3>Re(s)", "--json")
    assert (status, json.loads(out)["counts"]) == (1, {"inside": 1, "outside": 2, "boundary": 1})
    np.savez("model.npz", A0=0.1, A1=1.0)
    assert "--decimal" in run("model.npz", "--region", "re < -0.1")[1]
    assert "1 on the boundary" in run("model.npz", "--region", "re < -0.1", "--decimal")[1]


def test_a_parameter(run, tmp_path):
    (tmp_path / "family.txt").write_text("[k*s^2 + s + 1]", "utf-16")
    status, out, _ = run("family.txt", "--parameter", "k", "--json")
    (interval,) = json.loads(out)["intervals"]
    assert (status, interval["upper"]) == (0, None)
    assert (interval["lower"]["value"], interval["lower"]["closed"]) == (0, True)
    assert run("s^2 + v", "--parameter", "v")[:2] == (
        1,
        "stable for no value of v (proved)\n"
        "reading: s^2 + v = 0; variable s; symbol v; region re < 0\n",
    )
    far = json.loads(run("s + v - 1e400", "--parameter", "v", "--json")[1])["intervals"][0]["lower"]
    assert (far["value"], far["bounds"]) == (None, [str(10**400)] * 2)


@pytest.mark.parametrize(("name", "mark"), [("a.png", b"PNG"), ("a.SVG", b"<svg")])
def test_a_plot(run, tmp_path, name, mark):
    assert run("s - 1", "--plot", name)[0] == 1
    assert os.listdir() == [name]
    assert mark in (tmp_path / name).read_bytes()[:400]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "give a matrix"),
        ("''", "no matrix"),
        ("'[s, 1]'", "not square"),
        ("'[s, s; 1, 1]'", "singular"),
        ("'[s, 1;\n2, +]'", "line 2, column 4"),
        ("s^999999999", "limit"),
        ("missing.mat", "no file missing.mat"),
        ("data/model", "no file data/model"),
        ("A1", "no file A1"),
        (".", "cannot read"),
        ("nan.mat", "NaN"),
        ("shapes.mat", "differ in shape"),
        ("finite.json", "finite field"),
        ("s+1 --method best", "invalid choice"),
        ("s+1 --tol -1", "tol"),
        ("s+1 -v", "unrecognized"),
        ("s+1 --coefficients K,M", "matrix text"),
        ("s+1 --plot a.doc", ".png"),
        ("s+1 --plot nowhere/a.png", "folder"),
        ("s+1 --region 're <'", "region"),
        ("s+1 --region disc --tol 0", "cannot be combined"),
        ("s+1 --parameter v", "does not depend"),
        ("s+1 --parameter s", "needs a variable"),
        ("s+k --parameter v", "second variable"),
        ("--mass I", "--stiffness"),
        ("--mass I --stiffness K.csv", "no file K.csv"),
        ("'[s^2+2s+1, -2; -2s-3, s+3]' --method hankel", "Hermitian"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, words, cause):
    scipy.io.savemat("nan.mat", {"A0": np.nan, "A1": 1.0})
    scipy.io.savemat("shapes.mat", {"A0": np.eye(2), "A1": np.eye(3)})
    write(PolyMatrix("s + 1", GF(7)), "finite.json")
    status, out, err = run(*shlex.split(words))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_fault_of_ours_does_not_read_as_not_stable(run, monkeypatch):
    monkeypatch.setattr(answers, "analyze", None)
    assert run("s + 1")[0] == 2


def test_the_manual_shows_what_the_command_prints(run, monkeypatch, pytestconfig):
    root = pytestconfig.rootpath
    monkeypatch.chdir(root)
    manual = "".join(
        page.read_text("utf-8") for page in [root / "README.md", *root.glob("docs/*.md")]
    )
    sessions = manual.replace("\\\n", "").split("\n$ polymat-stability ")[1:]
    assert len(sessions) >= 3
    for session in sessions:
        line, _, shown = session.partition("```")[0].partition("\n")
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, run(*shlex.split(line))[1], flags), line


def test_shaft_needs_no_option(run, corpus):
    status, out, _ = run(corpus / "nlevp/original/shaft.mat")
    assert (status, "398 left, 0 right, 0 on the axis" in out) == (0, True)


def test_as_a_module_with_a_narrow_encoding(pytestconfig):
    words = ["-m", "polymat_stability", "docs/examples/paper_example.txt", "--explain"]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, *words], capture_output=True, cwd=pytestconfig.rootpath, env=environment
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.startswith(b"stable, by hankel")
    assert b"H0" in done.stdout


@posix
def test_a_long_native_call_shows_life_and_yields_to_ctrl_c():
    # A call that keeps the interpreter lock and never looks at signals, as FLINT's do.
    program = (
        "import signal, flint; from polymat_stability.cli import main, answers;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "answers.analyze = lambda *_, **__: pow(flint.fmpz(3), 7**200000, 5**500000);"
        "main(['s + 1'])"
    )
    screen, terminal = os.openpty()
    with subprocess.Popen([sys.executable, "-c", program], stderr=terminal) as process:
        try:
            assert select.select([screen], [], [], 60)[0]
            assert b"working" in os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == -signal.SIGINT
        finally:
            process.kill()
            os.close(terminal)
            os.close(screen)


@posix
@pytest.mark.parametrize(
    ("work", "name"),
    [
        ("with working('modes'): announce('factorising'); input()", b"modes: factorising |"),
        ("for _ in track(range(4), 'primes'): sleep(0.2), _ and input()", b"primes:  25% |"),
    ],
)
def test_the_clock_keeps_the_name_of_the_work(work, name):
    program = f"""
from time import sleep
from polymat_stability.cli.terminal import showing_time
from polymat._support.progress import announce, track, working
with showing_time():
    {work}
"""
    screen, terminal = os.openpty()
    termios = pytest.importorskip("termios")
    termios.tcsetwinsize(terminal, (24, 80))
    command, shown = [sys.executable, "-c", program], b""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=terminal) as process:
        try:
            while b"Ctrl-C" not in shown:
                assert select.select([screen], [], [], 60)[0]
                shown += os.read(screen, 1000)
        finally:
            process.communicate(b"\n" * 4)
            os.close(terminal)
            os.close(screen)
    assert name in shown and b"working" not in shown
