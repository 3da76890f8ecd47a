"""Files of every released format still open. The samples are never written again."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import released_objects as released
from sage.all import GF, QQ, I, Infinity, load, matrix, pi

import sage_vahlen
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


def test_certificate_of_a_covering():
    answer = verify_certificate(SAMPLES / "certificate-3-covering.json")
    assert "finite index in the norm-one group of an order in (a + 1, -1)" in answer


def test_a_run_on_a_product(tmp_path):
    stored = load(str(SAMPLES / "products-1.sobj"))
    group = stored["group"]
    assert group.space_dimensions() == (2, 3) and stored["subgroup"].index() == 6
    assert stored["result"].verify() and stored["element"] in stored["units"]
    assert stored["runner"].witness() in stored["BF"] and stored["runner"].run().verify()
    assert stored["covolume"] == group.covolume() and stored["tiled"].covolume() == 4 * pi**2
    path = shutil.copy(SAMPLES / "checkpoint-1-product.json", tmp_path)
    runner = DAFCRunner(group, checkpoint=path)
    assert stored["BF"].witness() in runner.BF() != DAFCRunner(group).BF()
    assert runner.run().verify()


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


@pytest.mark.parametrize("batch", [125, pytest.param(1, marks=pytest.mark.long)])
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


@pytest.mark.parametrize("name", [*released.WHOLE_GROUPS, *released.GROUPS_OVER_FIELDS])
def test_a_loaded_whole_group_is_the_group_itself(name):
    assert sample(name) is released.MAKERS[name]()


@pytest.mark.parametrize("name", released.SUBGROUPS)
def test_a_loaded_subgroup_has_the_same_elements(name):
    loaded, made = sample(name), released.MAKERS[name]()
    assert loaded.ambient() is made.ambient() and loaded.index() == made.index()
    assert loaded == made


@pytest.mark.parametrize("name", released.ELEMENTS)
def test_a_loaded_element_multiplies_with_new_ones(name):
    loaded, made = sample(name), released.MAKERS[name]()
    assert loaded.parent() is made.parent() and loaded * ~made == made.parent().one()


@pytest.mark.parametrize("name", released.ALGEBRA)
def test_loaded_rings_and_their_elements(name):
    assert sample(name) == released.MAKERS[name]()


def test_loaded_subgroups_still_work():
    assert sample("CongruenceSubgroup-gamma0").signature() == (1, (), 2)
    assert sample("CongruenceSubgroup-gamma1").level() == 5
    assert sample("CongruenceSubgroup-linear").index() == 168
    assert sample("GeneratedSubgroup-theta").signature() == (0, (2,), 2)
    assert sample("GeneratedSubgroup-linear").index() == 2
    assert sample("NormalizedUnits-S3").index() == 2
    assert sample("TestedSubgroup-key").ncusps() == 3
    assert sample("TestedSubgroup-kernel") == VahlenGroup(1).principal_congruence_subgroup(2)
    # Levels are still read in the order that the subgroup came from.
    expected = released.eichler_matrices().principal_congruence_subgroup(2)
    assert sample("GeneratedSubgroup-in-order").principal_congruence_subgroup(2) == expected


def test_loaded_morphisms_still_work():
    translation = VahlenGroup(1)([[1, 1], [0, 1]])
    assert sample("GeneratorMorphism-cosets")(translation).order() == 2
    assert sample("GeneratorMorphism-subgroup")(translation**2) == translation**2
    for name in ("Chi-rational", "Lambda-inverse", "Psi-rational"):
        loaded = sample(name)
        element = loaded.domain()([[2, 1], [1, 1]])
        assert loaded(element) == released.MAKERS[name]()(element)
    assert sample("OrderEmbedding")(3) == 3


def test_loaded_geometry_still_works():
    assert sample("Cusp-bianchi").rotation_order() == 2
    assert sample("Cusp-subgroup") in VahlenGroup(1).gamma0(11).cusps()
    assert sample("Cusp-subgroup").width() in (1, 11)
    assert len(sample("Cusp-hurwitz").translations()) == 4
    assert sample("DirichletDomain-fuchsian").group().covolume() == 2 * pi / 3
    assert sample("DirichletDomain-fuchsian").n_ideal_vertices() == 0
    assert sample("DirichletDomain-recentred") == VahlenGroup(1).dirichlet_domain(base_point=2 * I)
    assert sample("DirichletCell-recentred").n_facets() == 3
    assert sample("SidePairing-picard").element in BianchiGroup(1)
    assert sample("HyperbolicPolyhedron-used").has_finite_volume()
    assert sample("BoundarySet-used").witness() in sample("BoundarySet-used")
    assert sample("HalfSpace-bisector") == BianchiGroup(1)([[2, 1], [1, 1]]).bisector()
    assert sample("HalfSpacePoint-clifford").height == 2
    assert sample("DAFCResult-verified").verify() and sample("DAFCResult-verified").index() == 1
    assert sample("DAFCRunner-finished").is_finished()
    assert sample("DAFCRunner-fuchsian").run().verify()
    assert sample("DAFCRunner-method-1").run() == sample("DAFCResult-method-1")
    assert sample("IncompleteRunError-stopped").runner.run().verify()


@pytest.mark.parametrize(
    "name", [name for name in released.GEOMETRY if "Space-" in name and "Half" not in name]
)
def test_a_loaded_space_keeps_its_half_space_model(name):
    loaded, made = sample(name), released.MAKERS[name]()
    assert loaded.gram_matrix() == made.gram_matrix()
    assert loaded.to_half_space(loaded.base_point()) == made.to_half_space(made.base_point())


def test_loaded_homology_still_works():
    assert sample("CellComplex-subgroup").chain_complex().betti(1) == 3
    assert sample("CellComplex-linear").f_vector() == (1, 1, 2, 1)
    assert sample("Representation-symmetric") == BianchiGroup(1).symmetric_power(1, 1)
    assert sample("Representation-given")([[1, 1], [0, 1]]).trace() == 3
    cycle = matrix([[0, 0, 1], [1, 0, 0], [0, 1, 0]])
    assert sample("Representation-linear")(cycle) == cycle
    assert sample("HeckeModule-ambient").hecke_matrix(2).trace() == -2 - 2 + 3
    assert sample("HeckeModule-cuspidal").eigenvalue(3) == -1
    assert sample("HeckeModule-new").eigenvalue(2) == 1
    assert sample("HeckeModule-intersection").eigenvalue(5) == -2
    assert sample("HeckeModule-factor").eigenvalue(2) == -2
    assert sample("HeckeModule-weight").eigenvalue(2) == -24
    assert sample("HeckeModule-finite-field").base_ring() is GF(5)
    for name in ("HeckeModule-bianchi", "HeckeModule-fuchsian", "HeckeModule-hurwitz"):
        assert sample(name) == released.MAKERS[name]()


def test_loaded_components_and_tables_still_work():
    assert sample("ExceptionalComponent-used").unit_group() == released.component().unit_group()
    assert sample("ExceptionalComponent-quaternion").division_algebra().base_ring() is QQ
    lift = sample("GroupRingUnit-lift")
    assert lift.unit * lift.inverse == 1
    (row,) = sample("CensusTable-betti")
    assert row["abelian_invariants"] == [12] and "vahlen:1" in sample("CensusTable-betti").to_csv()


def test_public_functions_and_classes_that_were_saved_by_name():
    stored = load(str(SAMPLES / "names-1.sobj"))
    assert len(stored) == 33
    assert [name for name, thing in stored.items() if thing is not getattr(sage_vahlen, name)] == []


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
