import signal
import subprocess

import pytest
from helpers import COMMAND

from sage_vahlen.cli import main


def run(capsys, *words):
    try:
        status = main(list(map(str, words)))
    except SystemExit as stop:
        status = stop.code
    return status, *capsys.readouterr()


@pytest.mark.parametrize("command", [[], ["dafc"], ["domain"], ["verify"], ["census"]])
def test_help(capsys, command):
    status, out, _ = run(capsys, *command, "--help")
    assert status == 0 and out.startswith("usage: sage-vahlen")


@pytest.mark.parametrize(
    ("words", "lines"),
    [
        ("dafc quaternion:-1,-3", ["hyperplane norm K: 5", "stopping norm: 18", "finite index"]),
        ("dafc vahlen:1 --level 3", ["Gamma(3)", "[[1, 3], [0, 1]]"]),
        ("dafc bianchi:1 --level 2 --subgroup gamma0 --backend qepcad", ["Gamma_0(2)"]),
        ("domain maximal:7", ["104 facets, 210 vertices, 2 ideal", "57/320*zeta(3)", "[2, 8]"]),
        ("domain maximal:6", ["signature: (0, (2, 2, 3, 3), 0)"]),
        ("domain vahlen:5", ["not proved"]),
    ],
)
def test_output(capsys, words, lines):
    status, out, _ = run(capsys, *words.split())
    assert status == 0 and all(line in out for line in lines)


def test_files(capsys, tmp_path):
    words = [
        "dafc",
        "bianchi:5",
        "--checkpoint",
        tmp_path / "state",
        "--output",
        tmp_path / "proof",
    ]
    status, out, err = run(capsys, *words, "--max-norm", 10)
    assert (status, out) == (1, "") and "no result" in err and not (tmp_path / "proof").exists()
    assert run(capsys, *words, "--export", "gap", tmp_path / "group.g")[0] == 0
    assert run(capsys, "verify", tmp_path / "proof")[0] == 0
    assert "generators :=" in (tmp_path / "group.g").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("dafc quaternion:1,-3", "indefinite"),
        ("dafc quaternion:-1.5,-3", "two integers"),
        ("dafc sl2:5", "vahlen:N"),
        ("dafc vahlen:0", "at least 1"),
        ("dafc vahlen:2 --level 0", "level"),
        ("dafc vahlen:2 --subgroup gamma0", "--level"),
        ("dafc vahlen:2 --timeout -1", "positive"),
        ("dafc vahlen:2 --output /nowhere/proof.json", "does not exist"),
        ("dafc vahlen:2 --output same --checkpoint same", "own"),
        ("domain maximal:12", "squarefree"),
        ("domain quaternion:-11,-13", "--max-covolume"),
        ("verify /nowhere/proof.json", "No such file"),
    ],
)
def test_errors(capsys, words, cause):
    status, out, err = run(capsys, *words.split())
    assert status in (1, 2) and cause in err and not out and "Traceback" not in err


def test_progress_and_ctrl_c():
    with subprocess.Popen(
        [*COMMAND, "domain", "maximal:47"], stderr=subprocess.PIPE, text=True
    ) as process:
        assert "Dirichlet domain" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith("interrupted\n")
    assert process.returncode == 130
