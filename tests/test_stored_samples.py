"""Files of every released format still open. The samples are never written again."""

import shutil
from pathlib import Path

import pytest
from sage.all import load

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    DAFCRunner,
    QuaternionSL2,
    VahlenGroup,
    census,
    chi,
    verify_certificate,
)

SAMPLES = Path(__file__).with_name("samples")


@pytest.mark.parametrize(
    ("name", "count"), [("quaternion", 20), ("congruence", 25), ("norm-one", 11)]
)
def test_certificate(name, count):
    assert f"the {count} generators" in verify_certificate(SAMPLES / f"certificate-1-{name}.json")


def test_dafc_checkpoint(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-1-dafc.json", tmp_path)
    runner = DAFCRunner(QuaternionSL2(-1, -3), checkpoint=path)
    assert runner.norm() == 10 and runner.run().stop_norm() == 18


def test_domain_checkpoint(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-1-domain.json", tmp_path)
    assert BianchiGroup(37).dirichlet_domain(checkpoint=path).cell().n_facets() == 194


def test_saved_objects():
    stored = load(str(SAMPLES / "objects-1.sobj"))
    assert [group.index() for group in stored["groups"]] == [1, 1, 4, 3, 3, 48, 1, 1, 4, 1]
    assert [group.ncusps() for group in stored["groups"]] == [1, 4, 2, 2, 2, 8, 0, 0, 2, 2]
    assert stored["element"] == VahlenGroup(3)([[1, CliffordNumbers(3).gen()], [0, 1]])
    assert stored["order"].discriminant() == 40
    assert stored["result"].verify() and stored["result"].stop_norm() == 18
    assert stored["runner"].norm() == 10 and stored["runner"].run().stop_norm() == 18
    assert stored["domain"].cell().n_facets() == 224
    assert stored["cusp"] in BianchiGroup(29).cusps()
    assert stored["polyhedron"].has_finite_volume() and stored["map"] == chi()


def test_saved_component():
    component = load(str(SAMPLES / "component-1.sobj"))
    assert component.division_algebra().discriminant() == 5
    assert component.norm_one_group().index() == 26


@pytest.mark.parametrize("name", ["census-1.csv", "census-1.jsonl"])
def test_census_table(name, tmp_path):
    path = shutil.copy(SAMPLES / name, tmp_path)
    (row,) = census(["quaternion:-1,-3"], output=path)
    assert (row["covolume"], row["abelian_invariants"]) == ("91/96*zeta(3)", [2, 2, 2, 2, 4])
    assert Path(path).read_text() == (SAMPLES / name).read_text()
