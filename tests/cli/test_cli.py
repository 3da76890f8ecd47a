import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import COMMAND, ROOT
from sage.all import QuaternionAlgebra

from sage_vahlen import BianchiGroup, __version__, census
from sage_vahlen.cli import main

SAMPLES = ROOT / "tests" / "samples"


def run(capsys, *words):
    try:
        status = main(list(map(str, words)))
    except SystemExit as stop:
        status = stop.code
    return status, *capsys.readouterr()


@pytest.mark.parametrize(
    "command", ["", "dafc", "domain", "units", "voronoi", "homology", "hecke", "verify", "census"]
)
def test_help(capsys, command):
    status, out, _ = run(capsys, *command.split(), "--help")
    assert status == 0 and out.startswith("usage: sage-vahlen")


@pytest.mark.parametrize(
    ("words", "lines"),
    [
        ("dafc quaternion:-1,-3", ["hyperplane norm K: 5", "stopping norm: 18", "finite index"]),
        ("dafc vahlen:1 --level 3", ["Gamma(3)", "[[1, 3], [0, 1]]"]),
        ("dafc bianchi:1 --level 2 --subgroup gamma0 --backend qepcad", ["Gamma_0(2)"]),
        ("domain maximal:7", ["104 facets, 210 vertices, 2 ideal", "57/320*zeta(3)", "[2, 8]"]),
        ("domain bianchi:1 --level -1+2i --subgroup gamma0", ["a = sqrt(-1)", "cusps: 2"]),
        ("dafc quaternion:-1,-1 --level 1+i", ["Gamma(1 + i)", "k = i*j"]),
        ("domain maximal:6", ["signature: (0, (2, 2, 3, 3), 0)"]),
        ("domain gl:2", ["group: GL_2(Z)", "abelian invariants: [2, 2]"]),
        ("dafc gl:2 --level 2", ["level: 2, for Gamma (--subgroup principal, the default"]),
        ("units gl:3", ["abelian invariants: [2]", "generate the whole group:\n  [["]),
        ("units bianchi:5", ["a = sqrt(-5)", "abelian invariants: [2, 2, 2, 2, 2]"]),
        ("units all-units:S3", ["Z[S3]", "generate the whole group"]),
        ("domain vahlen:5", ["covolume: 1/360*pi^3"]),
        ("domain clifford:-1,-3:max2", ["i2^2 = -3", "covolume: 1/135*pi^2", "cusps: 1"]),
    ],
)
def test_output(capsys, words, lines):
    status, out, _ = run(capsys, *words.split())
    assert status == 0 and all(line in out for line in lines)


def test_version(capsys):
    assert run(capsys, "--version") == (0, f"sage-vahlen {__version__}\n", "")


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
        ("dafc vahlen:2 --level -2", "at least 1"),
        ("dafc vahlen:1 --level 1+i", "it is an integer"),
        ("dafc bianchi:5 --level 2+3i", "For this group, a = sqrt(-5)"),
        ("dafc bianchi:5 --level (1+a)/2", "not integral"),
        ("dafc bianchi:5 --level 1.5", "fraction"),
        ("dafc bianchi:5 --level 1/0", "zero"),
        ("dafc bianchi:5 --level (1+a", "expected ')' at the end"),
        ("dafc bianchi:5 --level 2,", "expected a number"),
        ("dafc bianchi:5 --level (9^999)^999", "too large"),
        ("dafc bianchi:5 --level exit(3)", "'exit' has no meaning"),
        ("dafc quaternion:-1,-1 --level 1+sqrt(-1)", "may be i or j"),
        ("dafc quaternion:-1,-1 --level 2+i", "two-sided"),
        ("dafc vahlen:2 --subgroup gamma0", "--level"),
        ("dafc vahlen:2 --timeout -1", "positive"),
        ("dafc vahlen:2 --output /nowhere/proof.json", "does not exist"),
        ("dafc vahlen:2 --output same --checkpoint same", "own"),
        ("voronoi gl:0", "a size from 1 to 99"),
        ("domain maximal:12", "squarefree"),
        ("domain quaternion:-11,-13", "--max-covolume"),
        ("verify /nowhere/proof.json", "No such file"),
    ],
)
def test_errors(capsys, words, cause):
    status, out, err = run(capsys, *words.split())
    assert status in (1, 2) and cause in err and not out and "Traceback" not in err


def unpack_too_few(*_, **__):
    _first, _second = ()


INTERNAL_ERRORS = {
    "TypeError": lambda *_, **__: len(5),
    "ValueError": unpack_too_few,
    "KeyError": lambda *_, **__: {}[0],
    # The package's own check of a type, which no text from the shell can fail.
    "TypeError: d must be": lambda *_, **__: BianchiGroup(None),
    "ValueError: ": lambda *_, **__: QuaternionAlgebra(0, 0),
}


@pytest.mark.parametrize("kind", INTERNAL_ERRORS)
@pytest.mark.parametrize(
    ("words", "place"),
    [
        (["dafc", "vahlen:2"], "cli.generators.DAFCRunner"),
        (["domain", "vahlen:2"], "files.names.GroupName.group"),
        (["units", "S3"], "cli.generators.unit_group"),
        (["voronoi", "gl:2"], "cli.generators.unit_group"),
        (["homology", "bianchi:1", "--units"], "cli.homology.unit_group"),
        (["hecke", "vahlen:1", "--level", "2"], "files.level_text.rational_coordinates"),
        (["verify", SAMPLES / "certificate-1-quaternion.json"], "files.description.span"),
        (["verify", SAMPLES / "certificate-2-linear.json"], "certificates.matrix_ring.numerator"),
    ],
)
def test_an_internal_error_is_not_bad_input(capsys, monkeypatch, words, place, kind):
    monkeypatch.setattr(f"sage_vahlen.{place}", INTERNAL_ERRORS[kind])
    status, _, err = run(capsys, *words)
    assert status == 1 and "Traceback" in err
    assert f"sage-vahlen: internal error, please report it: {kind}" in err


def test_a_census_tells_an_internal_error_from_bad_input():
    class Broken(ThreadPoolExecutor):
        def submit(self, *_):
            return super().submit(len, 5)

    with Broken(1) as executor:
        rows = census(["vahlen:1", "vahlen:x", 5], executor)
    assert rows[0]["message"].startswith("internal error, please report it: TypeError")
    assert rows[1]["message"] == "'vahlen:x' is no group: vahlen takes an integer"
    assert rows[2]["message"] == "expected a discrete group or its name, not 5"


def test_progress_and_ctrl_c():
    with subprocess.Popen(
        [*COMMAND, "domain", "maximal:97"], stderr=subprocess.PIPE, text=True
    ) as process:
        assert "Dirichlet domain" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith("interrupted\n")
    assert process.returncode == 130
