"""Homology and Hecke operators in the shell and in the census."""

import csv
import shutil

import pytest
from helpers import ROOT

from sage_vahlen import census
from sage_vahlen.cli import main


@pytest.mark.parametrize(
    ("words", "lines"),
    [
        ("homology bianchi:43 --degree 2-3", ["H_2: Z + (Z/2)^2 + Z/12", "H_3: (Z/2)^2 + Z/24"]),
        ("homology vahlen:1 --projective --cohomology", ["H^2: Z/6", "characteristic: -1/6"]),
        ("homology vahlen:1 --ring Q --symmetric-power 10", ["H_1: dimension 3"]),
        ("homology bianchi:5 --units --ring 2 --degree 1", ["GL_2", "H_1: dimension 5"]),
        ("homology gl:1", ["H_0: Z\n", "Euler characteristic: 1/2"]),
        pytest.param("homology gl:3", ["H_1: Z/2\n", "H_5: "], marks=pytest.mark.long),
        ("homology gl:3 --projective --degree 2-3", ["H_2: (Z/2)^2", "H_3: (Z/12)^2"]),
        ("homology gl:3 --level 2 --degree 1", ["level: 2, for Gamma (", "H_1: (Z/2)^9"]),
        ("homology vahlen:1 --level 2 --subgroup gamma1", ["for Gamma_1 (--subgroup gamma1)"]),
        ("hecke gl:2 --level 11 --bound 2", ["level: 11, for Gamma_0 (", "T(2) = -2"]),
        ("hecke vahlen:1 --level 23 --cuspidal --bound 3", ["x^2 + x - 1", "T(2) = alpha"]),
        ("hecke bianchi:1 --units --level 4+7i --new --bound 9", ["T(3) = -2"]),
        ("hecke maximal:5 --degree 2", ["cuspidal dimension 0", "T(2) = 2", "T(3) = 14"]),
    ],
)
def test_commands(capsys, words, lines):
    assert main(words.split()) == 0
    out = capsys.readouterr().out
    assert all(line in out for line in lines), out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("homology vahlen:1 --ring 6", "power of a prime"),
        ("homology vahlen:1 --degree 3-1", "--degree takes"),
        ("homology vahlen:1 --subgroup gamma0", "needs --level"),
        ("hecke vahlen:1 --ring Z", "finite field"),
        ("homology gl:3 --level 2,3", "the level is one integer"),
        ("hecke vahlen:3", "no Hecke operators"),
    ],
)
def test_bad_input(capsys, words, cause):
    assert main(words.split()) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(("command", "name"), [("homology", "Gamma"), ("hecke", "Gamma_0")])
def test_the_help_says_what_a_level_means(capsys, command, name):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"{name}(LEVEL)" in capsys.readouterr().out


@pytest.mark.long
def test_rows_without_a_covolume_are_kept(tmp_path):
    path = tmp_path / "table.csv"
    rows = census(["GL: 3", "units:C2"], output=path, jobs=1)
    assert [row["status"] for row in rows] == ["ok", "ok"]
    assert (rows[0]["abelian_invariants"], rows[0]["cusps"]) == ([2], None)
    assert census(["gl:3", "units:C2"], output=path, timeout=0.001) == rows


def test_a_census_table_gains_its_column(tmp_path):
    path = tmp_path / "table.csv"
    shutil.copy(ROOT / "tests" / "samples" / "census-1.csv", path)
    before = list(csv.DictReader(path.open()))
    name = before[0]["group"]
    (row,) = census([name], output=path, betti_numbers=True)
    after = list(csv.DictReader(path.open()))
    assert row["betti_numbers"][:2] == [1, row["abelian_invariants"].count(0)]
    assert after[0]["betti_numbers"] == str(row["betti_numbers"])
    assert after[1] == before[1] | {"betti_numbers": None}
    # The row is now kept, whether the column is asked for or not.
    text = path.read_text()
    assert census([name], output=path, betti_numbers=True) == [row]
    assert "betti_numbers" not in census([name], output=path)[0]
    assert path.read_text() == text


def test_a_stored_table_with_betti_numbers_is_kept(tmp_path):
    path = shutil.copy(ROOT / "tests" / "samples" / "census-1-betti.csv", tmp_path)
    (row,) = census(["bianchi:5"], output=path, betti_numbers=True, timeout=0.001)
    assert (row["status"], row["betti_numbers"]) == ("ok", [1, 2, 1, 0])


@pytest.mark.long
def test_a_finished_row_survives_a_timeout(tmp_path):
    path = tmp_path / "table.jsonl"
    shutil.copy(ROOT / "tests" / "samples" / "census-1.jsonl", path)
    text = path.read_text()
    (row,) = census([text.split('"')[3]], output=path, betti_numbers=True, timeout=0.001)
    assert (row["status"], row["betti_numbers"], path.read_text()) == ("timeout", None, text)
