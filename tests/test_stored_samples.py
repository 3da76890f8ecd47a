"""Files of every released format still open. The samples are never written again."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from sage.all import Infinity, load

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
    ("name", "count"), [("quaternion", 20), ("congruence", 25), ("norm-one", 11), ("clifford", 34)]
)
def test_certificate(name, count):
    assert f"the {count} generators" in verify_certificate(SAMPLES / f"certificate-1-{name}.json")


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("dirichlet", "SL_2((-1,-3/Z))"),
        ("norm-one", "Norm-one group of an order in (-1,3/Q)"),
        ("voronoi", "GL_2(Z[sqrt(-5)])"),
        ("linear", "the unit group of an order in M_2(Q(sqrt(2)))"),
        ("matrices", "the unit group of a ring of rank 8 in M_8(Z)"),
        ("suborder", "the unit group of a suborder, in Conjugate of GL_2(Z)"),
    ],
)
def test_certificate_of_the_whole_group(name, group):
    answer = verify_certificate(SAMPLES / f"certificate-2-{name}.json")
    assert answer.startswith("proved: the generators generate the whole group (")
    assert answer.removesuffix(")").partition(", where ")[0].endswith(f" generators of {group}")


def test_dafc_checkpoint(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-1-dafc.json", tmp_path)
    runner = DAFCRunner(QuaternionSL2(-1, -3), checkpoint=path)
    assert runner.norm() == 10 and runner.run().stop_norm() == 18


def test_domain_checkpoint(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoint-1-domain.json", tmp_path)
    assert BianchiGroup(37).dirichlet_domain(checkpoint=path).cell().n_facets() == 194


def has_even_corner(g):
    return (g[1, 0] / 2).is_integral()


@pytest.mark.parametrize("name", ["folded", "misresumed", None])
def test_a_checkpoint_that_other_symmetries_have_folded(name, tmp_path):
    """The second sample was resumed by the release to the wrong stopping norm, 11."""
    group, path = BianchiGroup(1), tmp_path / "state.json"
    if name is None:
        generators = group.subgroup(has_even_corner).gens()
        DAFCRunner(group.subgroup(generators), checkpoint=path).advance_to(5)
    else:
        shutil.copy(SAMPLES / f"checkpoint-1-{name}.json", path)
    text = path.read_text()
    for subgroup in (group.subgroup(has_even_corner), group.subgroup(group.gamma0(2).gens()[::-1])):
        path.write_text(text)
        runner = DAFCRunner(subgroup, checkpoint=path)
        assert runner.norm() >= 5 and runner.run().stop_norm() == 6 and runner.run().verify()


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


LOAD_AFRESH = """
import json, os, sys
from sage.all import dumps, load, loads
batch, paths = int(sys.argv[1]), sys.argv[2:]
for start in range(0, len(paths), batch):
    assert "sage_vahlen" not in sys.modules
    if not os.fork():
        for thing in map(load, paths[start : start + batch]):
            print(json.dumps([repr(thing), repr(loads(dumps(thing)))]), flush=True)
        os._exit(0)
    if os.wait()[1]:
        sys.exit(1)
"""


@pytest.mark.parametrize("batch", [20, pytest.param(1, marks=pytest.mark.long)])
def test_every_class_loads_in_a_sage_that_has_not_imported_the_package(batch):
    printed = json.loads((SAMPLES / "objects-1" / "printed.json").read_text())
    paths = [SAMPLES / "objects-1" / f"{name}.sobj" for name in printed]
    command = [sys.executable, "-c", LOAD_AFRESH, str(batch), *paths]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert list(map(json.loads, done.stdout.splitlines())) == [[x, x] for x in printed.values()]


def sample(name):
    return load(str(SAMPLES / "objects-1" / f"{name}.sobj"))


def test_loaded_objects_still_work():
    assert sample("HermitianSpace").to_half_space((0, 1, 0, 0)) is Infinity
    assert sample("LorentzSpace").dimension() == 2
    assert sample("BoundarySet").witness() in sample("BoundarySet")
    assert not sample("CompactBoundarySet").is_empty()
    assert sample("CompactPolyhedron").has_finite_volume()
    assert sample("HyperbolicPolyhedron").lorentz_space().dimension() == 3
    assert sample("DirichletCell").facets() == BianchiGroup(19).dirichlet_domain().cell().facets()
    assert [sample(name).index() for name in ("Intersection", "Conjugate")] == [12, 3]
    assert sample("SubgroupCusp") in VahlenGroup(1).gamma0(6).cusps()
    assert sample("SubgroupRunner").run().stop_norm() == 6


def test_clifford_orders(tmp_path):
    stored = load(str(SAMPLES / "clifford-1.sobj"))
    algebra, order, group = stored["algebra"], stored["order"], stored["group"]
    assert algebra is CliffordNumbers([-1, -1, -3]) and order is algebra.maximal_stable_orders()[3]
    assert group is VahlenGroup(order) and stored["whole"] is VahlenGroup(algebra)
    assert stored["element"] == group([[1, algebra.gen(2)], [0, 1]])
    assert stored["subgroup"].index() == 24 and stored["domain"].stabilizer_order() == 24
    path = shutil.copy(SAMPLES / "checkpoint-1-clifford.json", tmp_path)
    runner = DAFCRunner(group, checkpoint=path)
    assert runner.norm() == 5 and runner.run().stop_norm() == 10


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
