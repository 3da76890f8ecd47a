"""For a group with no tiling or no hyperbolic space, a command answers or refuses in one line."""

import pytest

from sage_vahlen import census, group_from_name
from sage_vahlen.cli import main
from sage_vahlen.cli.census.table import BETTI
from sage_vahlen.cli.census.worker import _invariants

LEVELS = ["", *(f"--level 2 --subgroup {kind}" for kind in ("principal", "gamma0", "gamma1"))]


def refusal(capsys, words):
    assert main([*words.split(), "--quiet"]) == 2
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1
    return err


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("name", ["gl:1", "gl:3"])
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("dafc", "acts on no hyperbolic space; use the command voronoi or units"),
        ("domain", "acts on no hyperbolic space; use the command voronoi or units"),
        ("hecke", "has no Hecke operators here"),
        ("hecke --units", "has no Hecke operators here"),
    ],
)
def test_a_group_on_no_hyperbolic_space(capsys, command, cause, name, level):
    assert cause in refusal(capsys, f"{command} {name} {level}")


@pytest.mark.parametrize("name", ["units:S3", "all-units:S3"])
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("dafc", "acts on no hyperbolic space; use the command units"),
        ("domain --level 2", "acts on no hyperbolic space; use the command units"),
        ("voronoi", "is for one simple algebra; use the command units"),
        ("homology", "need a tiling"),
        ("homology --units --level 2", "need a tiling"),
        ("hecke", "need a tiling"),
    ],
)
def test_a_group_with_no_tiling(capsys, command, cause, name):
    assert cause in refusal(capsys, f"{command} {name}")


@pytest.mark.parametrize(("kind", "symbol"), [("gamma0", "Gamma_0"), ("gamma1", "Gamma_1")])
def test_gl_3_has_only_principal_congruence_subgroups(capsys, kind, symbol):
    words = f"homology gl:3 --level 2 --subgroup {kind}"
    assert f"{symbol} is defined for" in refusal(capsys, words)


@pytest.mark.parametrize(
    ("words", "line"),
    [
        ("homology gl:3 --level 2 --subgroup principal --degree 1", "H_1: (Z/2)^9"),
        ("homology gl:3 --units --cohomology --ring 2 --degree 1", "H^1: dimension 1"),
        ("voronoi gl:3", "classes of perfect forms: 1"),
        ("units units:S3", "generate a subgroup of finite index"),
        ("units S3 --whole", "abelian invariants: [2, 2, 2]"),
    ],
)
def test_what_such_groups_can_do(capsys, words, line):
    assert main(words.split()) == 0
    assert line in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("units:S3", {}, "units generate up to finite index"),
        ("all-units:S3", {"abelian_invariants": [2, 2, 2]}, "units generate the whole group"),
        (
            "gl:3",
            {
                "abelian_invariants": [2],
                "projective_abelian_invariants": [],
                BETTI: [1, 0, 0, 0, 0, 0],
            },
            "no covolume or cusps",
        ),
    ],
)
def test_the_columns_of_a_census(name, values, message):
    found = _invariants(name, b"", (BETTI,))
    assert message in found.pop("message") and found == values


def test_betti_numbers_of_a_subgroup_with_no_tiling():
    subgroup = group_from_name("units:C4").principal_congruence_subgroup(2)
    (row,) = census([subgroup], betti_numbers=True)
    assert row["status"] == "error"
    assert row["message"] == "Betti numbers need a tiling, and this group has none"
