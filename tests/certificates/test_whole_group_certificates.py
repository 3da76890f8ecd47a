"""Certificates of version 2: true ones pass, and each step of the proof can refuse a false one."""

import json
from itertools import product

import numpy as np
import pytest
from helpers import ROOT, fuchsian_group, kleinian_group, quaternion_group
from sage.all import QQ, ZZ, MatrixSpace, QuadraticField, QuaternionAlgebra, matrix
from test_certificates import check, restate, set_item, theta_group, written

from sage_vahlen import (
    BianchiGroup,
    FileFormatError,
    NormOneGroup,
    QuaternionSL2,
    TooLargeError,
    VahlenGroup,
    VerificationError,
    exceptional_components,
    unit_group,
    verify_certificate,
)
from sage_vahlen.certificates import integers
from sage_vahlen.certificates._ellipsoid import half_ellipsoid
from sage_vahlen.certificates.tubes import points_in_tubes
from sage_vahlen.cli.commands import main
from sage_vahlen.engines.dafc import certificate as writing

WHOLE = "the generators generate the whole group"
SAMPLES = ROOT / "tests" / "samples"


def sample(name):
    return json.loads((SAMPLES / f"certificate-2-{name}.json").read_text())


def triangular_order(size, level):
    return [
        matrix(ZZ, size, size, {(i, j): level if i == size - 1 > j else 1})
        for i, j in product(range(size), repeat=2)
    ]


def twisted_group():
    a = QuadraticField(-5).gen()
    upper = [matrix([[0, x], [0, 0]]) for x in (2, 1 + a)]
    return NormOneGroup([*upper, *(matrix([[0, 0], [x, 0]]) for x in (1, (1 - a) / 2))])


def slow(make):
    return pytest.param(make, marks=pytest.mark.long)


@pytest.mark.parametrize(
    "make",
    [
        lambda: VahlenGroup(1),
        lambda: VahlenGroup(5),
        lambda: BianchiGroup(23),
        lambda: quaternion_group(7),
        lambda: fuchsian_group(35),
        lambda: kleinian_group(7),
        twisted_group,
        lambda: NormOneGroup([matrix([[0, QQ(1) / 2], [0, 0]]), matrix([[0, 0], [6, 0]])]),
        lambda: BianchiGroup(7).gamma1(3),
        lambda: BianchiGroup(1).principal_congruence_subgroup(3),
        lambda: unit_group(BianchiGroup(3)),
        lambda: unit_group(fuchsian_group(10)),
        slow(lambda: VahlenGroup(7)),
        slow(lambda: VahlenGroup(4).principal_congruence_subgroup(2)),
        slow(lambda: quaternion_group(47)),
    ],
)
def test_domains(make, tmp_path):
    document = written(make().dirichlet_domain(), tmp_path)
    assert (document["version"], document["claim"]) == (2, WHOLE)
    assert check(document, tmp_path).startswith(f"proved: {WHOLE}")


@pytest.mark.parametrize(
    "make",
    [
        lambda: BianchiGroup(14),
        lambda: quaternion_group(5),
        lambda: fuchsian_group(15),
        lambda: MatrixSpace(ZZ, 4),
        lambda: MatrixSpace(QuadraticField(3).maximal_order(), 2),
        lambda: QuadraticField(7).maximal_order(),
        lambda: QuaternionAlgebra(2).maximal_order(),
        lambda: triangular_order(3, 2),
        lambda: triangular_order(2, 11),
        slow(lambda: MatrixSpace(ZZ, 6)),
        slow(lambda: next(c for c in exceptional_components((40, 1)) if c.type() == 4)),
    ],
)
def test_perfect_forms(make, tmp_path):
    document = written(unit_group(make(), algorithm="voronoi"), tmp_path)
    assert document["witness"]["method"] == "voronoi"
    assert check(document, tmp_path).startswith(f"proved: {WHOLE}")


@pytest.mark.parametrize("engine", ["normaliz", "ppl"])
def test_either_engine_finds_the_facets(engine):
    assert WHOLE in verify_certificate(SAMPLES / "certificate-2-linear.json", engine)


def test_a_unit_group_writes_the_tiling_of_its_engine(tmp_path):
    document = written(unit_group(BianchiGroup(2), algorithm="dirichlet"), tmp_path)
    assert document["witness"]["method"] == "dirichlet"
    assert check(document, tmp_path).endswith("GL_2(Z[sqrt(-2)]))")


def test_a_subgroup_without_congruences_gets_only_finite_index(tmp_path):
    answer = check(written(theta_group().dirichlet_domain(), tmp_path), tmp_path)
    assert answer.endswith("generate a subgroup of finite index in SL_+(Gamma_1(Z))")


def test_the_fields_of_version_1_prove_finite_index(tmp_path):
    document = sample("dirichlet")
    del document["witness"]
    document.update(version=1, claim="the generators generate a subgroup of finite index")
    assert "finite index" in check(document, tmp_path)


def subgroup_cell(group, tmp_path):
    """A true cell with its true witness, whether or not the subgroup has congruences."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(group, "_certified_group", lambda: group, raising=False)
        document = written(group.dirichlet_domain(), tmp_path)
    return document | {"group": group.ambient()._description()}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        # These contain the whole stabilizer, so only a point of the cell shows them up.
        (theta_group, "not the cell of the whole group"),
        (lambda: fuchsian_group(26).principal_congruence_subgroup(3), "its stabilizer"),
        (lambda: BianchiGroup(2).gamma0(3), "its stabilizer"),
    ],
)
def test_the_cell_of_a_proper_subgroup_is_refused(make, cause, tmp_path):
    with pytest.raises(VerificationError, match=cause):
        check(subgroup_cell(make(), tmp_path), tmp_path)


@pytest.mark.parametrize("group", [fuchsian_group(6), kleinian_group(7), BianchiGroup(5)], ids=str)
def test_a_subgroup_with_the_whole_stabilizer_is_refused(group, tmp_path):
    kernel = group.principal_congruence_subgroup(2)
    larger = group.subgroup([*kernel.gens(), *group.stabilizer()])
    assert larger.index() > 1
    with pytest.raises(VerificationError, match="not the cell of the whole group"):
        check(subgroup_cell(larger, tmp_path), tmp_path)


@pytest.mark.parametrize(
    ("smaller", "larger", "cause"),
    [
        # They have the same cell, and differ by -1 or by the other central units.
        (VahlenGroup(1).gamma1(3), VahlenGroup(1).gamma0(3), "its stabilizer"),
        (BianchiGroup(3), unit_group(BianchiGroup(3)), "its stabilizer"),
        (VahlenGroup(1).gamma0(4), VahlenGroup(1).gamma0(2), "not the cell of the whole group"),
    ],
)
def test_a_certificate_does_not_pass_for_a_larger_group(smaller, larger, cause, tmp_path):
    document = written(smaller.dirichlet_domain(), tmp_path)
    with pytest.raises(VerificationError, match=cause):
        check(document | {"group": larger._description()}, tmp_path)


@pytest.mark.parametrize(("size", "level"), [(2, 11), (3, 2)])
def test_the_tiling_of_a_proper_subgroup_is_refused(size, level, tmp_path):
    document = written(unit_group(triangular_order(size, level), algorithm="voronoi"), tmp_path)
    document["group"] = document["group"]["ambient"]
    with pytest.raises(VerificationError, match="not those of the whole group"):
        check(document, tmp_path)


def test_a_class_that_is_listed_twice_is_refused(tmp_path):
    document = sample("voronoi")
    document["witness"]["tiles"].append(document["witness"]["tiles"][0])
    with pytest.raises(VerificationError, match="a unit takes form 0 to form 2"):
        check(document, tmp_path)


def test_the_units_that_fix_every_form_must_be_generated(tmp_path):
    document = written(unit_group(QuaternionAlgebra(2).maximal_order()), tmp_path)
    del document["witness"]["tiles"][0]["stabilizer"][1:]
    with pytest.raises(VerificationError, match="misses a unit"):
        check(document, tmp_path)


def drop(*path):
    def tamper(document):
        for key in path[:-1]:
            document = document[key]
        del document[path[-1]]

    return tamper


def without_a_vertex(document):
    simplices = document["witness"]["simplices"]
    simplices[:] = [simplex for simplex in simplices if simplex[0] != 3]


def with_a_flat_simplex(document):
    simplex = document["witness"]["simplices"][0]
    simplex[2] = simplex[1]


def with_a_simplex_twice(document):
    document["witness"]["simplices"].append(document["witness"]["simplices"][0])


def with_a_generator_out_of_the_chamber(document):
    document["generators"].append([["1", *"000"], ["9", "7", "5", "3"], [*"0000"], ["1", *"000"]])
    restate(document)


def with_the_last_point_alone(document):
    del document["generators"][1:-3]
    restate(document)


def without_the_last_generator(document):
    del document["generators"][-1]
    restate(document)


@pytest.mark.parametrize(
    ("name", "tamper", "cause"),
    [
        ("dirichlet", drop("witness", "simplices", 5), "not shown to be complete"),
        ("dirichlet", without_a_vertex, "not shown to be complete"),
        ("dirichlet", with_a_simplex_twice, "not shown to be complete"),
        ("dirichlet", with_a_flat_simplex, "simplex 0 is flat"),
        ("dirichlet", set_item("witness", "simplices", []), "no simplex"),
        ("dirichlet", set_item("witness", "simplices", 0, 0, 7), "does not pass its vertex"),
        ("dirichlet", set_item("witness", "simplices", 0, 1, -1), "does not list"),
        ("dirichlet", set_item("witness", "simplices", 0, 0, 10**30), "does not list"),
        ("dirichlet", set_item("witness", "vertices", 2, 2, 1000), "vertex 2 lies outside"),
        ("dirichlet", set_item("witness", "vertices", 2, [2, 2, 0, 0, 0, 0]), "not a primitive"),
        ("dirichlet", set_item("witness", "vertices", 2, 0, 10**100), "limit of 100 digits"),
        ("dirichlet", set_item("witness", "vertices", 2, 0, "1"), "lists of 6 integers"),
        ("dirichlet", set_item("witness", "points", 0, [1, 82, 9, 0, 0, 0]), "to point 0"),
        ("dirichlet", set_item("witness", "walls", 0, [1, 0, 0, 0, 0, 0]), "the base point"),
        ("dirichlet", set_item("witness", "walls", 0, [1, -1, 1, 1, 1, 1]), "breaks the lattice"),
        ("dirichlet", set_item("witness", "walls", 0, [0] * 6), "not independent"),
        ("dirichlet", with_a_generator_out_of_the_chamber, "does not keep the list"),
        ("dirichlet", with_the_last_point_alone, "no generator leads|stabilizer"),
        ("dirichlet", without_the_last_generator, "its stabilizer"),
        ("dirichlet", set_item("witness", "base_point", 0, 2), "base point"),
        ("dirichlet", set_item("witness", "method", "trust"), "method"),
        ("dirichlet", set_item("witness", "extra", 1), "unknown"),
        ("dirichlet", set_item("witness", None), "method"),
        ("dirichlet", set_item("largest_norm", "3"), "largest_norm"),
        ("dirichlet", set_item("generator_count", 1), "generator_count"),
        ("voronoi", drop("witness", "tiles", 1, "crossings", 0), "no crossing leads"),
        ("voronoi", drop("witness", "tiles", 1), "does not list"),
        ("voronoi", set_item("witness", "tiles", []), "not empty"),
        ("voronoi", set_item("witness", "tiles", 0, "crossings", 0, [0, 0]), "none of its facets"),
        ("voronoi", set_item("witness", "tiles", 0, "stabilizer", [7]), "does not keep form 0"),
        ("voronoi", set_item("witness", "tiles", 0, "stabilizer", []), "no crossing leads"),
        ("voronoi", set_item("witness", "tiles", 0, "form", 0, -1), "positive definite"),
        ("voronoi", set_item("witness", "tiles", 0, "form", 0, 1001), "adjoint"),
        ("voronoi", set_item("witness", "tiles", 1, "form", 0, 1001), "outside the space"),
        (
            "voronoi",
            set_item("witness", "tiles", 0, "form", [1, 0, 5, 0, 0, 1, 0, 0, 0, 5]),
            "form 0 is not perfect",
        ),
        ("voronoi", set_item("generators", 0, 0, 0, "7"), "generator 1 is not in the group"),
        ("voronoi", set_item("generators", 1, 0, 0, "1/2"), "generator 2 is not in the group"),
        ("voronoi", set_item("largest_norm", None), "exact number"),
        ("voronoi", set_item("group", {"family": "modular"}), "proves unit groups"),
        ("linear", set_item("largest_norm", "2"), "must be null"),
        ("linear", set_item("group", "size", 1000), "limits"),
        ("linear", set_item("group", "field", ["-4", "0", "1"]), "irreducible"),
        ("linear", set_item("group", "basis", 0, 0, "2"), "not an order"),
        ("matrices", set_item("group", "basis", 0, 0, "1/2"), "not integral"),
        ("matrices", set_item("group", "basis", 0, ["0"] * 64), "not independent"),
        ("suborder", set_item("group", "basis", 0, 0, "3"), "not valid"),
    ],
)
def test_tampering(name, tamper, cause, tmp_path):
    document = sample(name)
    tamper(document)
    with pytest.raises((VerificationError, FileFormatError), match=cause):
        check(document, tmp_path)


@pytest.mark.parametrize("vertex", [(0, 1, 0), (49, 9, 21), (89, 145, 113), (1, 10**4, 3)])
def test_the_tubes_miss_no_point(vertex):
    """The points `(a, c, b)` with `ac - b^2 = 1`, against a plain loop."""
    gram, (x, y, z) = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -2]]), vertex
    expected = {
        (a, c, b)
        for b in range(-300, 301)
        for a in map(int, ZZ(b * b + 1).divisors())
        if (a * y + (c := (b * b + 1) // a) * x - 2 * b * z) * (a + c) <= 2 * (x + y)
    }
    found = points_in_tubes(gram, np.array([1, 1, 0]), np.array([vertex]))
    assert expected and expected <= set(integers.rows(found))


def test_large_numbers_stay_exact():
    big = integers.array([[2**40, 1], [1, 2**62]])
    assert integers.product(big, big).tolist() == [
        [2**80 + 1, 2**40 + 2**62],
        [2**40 + 2**62, 2**124 + 1],
    ]
    # Floating point cannot tell these two values apart.
    form = integers.array([[10**40, 0], [0, 10**40 + 1]])
    assert sorted(integers.rows(integers.short_vectors(form, 10**40))) == [(-1, 0), (1, 0)]


def test_the_enumeration_refuses_a_form_that_it_cannot_bound():
    with pytest.raises(VerificationError, match="not positive definite"):
        half_ellipsoid([[1, 1], [1, 1]], 5)
    with pytest.raises(ValueError, match="not reduced"):
        half_ellipsoid([[1, 3], [3, 10]], 5)
    with pytest.raises(ValueError, match="must be square"):
        half_ellipsoid([[1, 0], [0]], 5)


def test_a_hopeless_enumeration_is_refused():
    with pytest.raises(TooLargeError, match="rank 40"):
        integers.short_vectors(np.eye(40, dtype=np.int64), 30)


def test_a_file_over_the_limit_is_not_written(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "MAX_FILE_BYTES", 1000)
    with pytest.raises(TooLargeError, match="limits of the checker"):
        QuaternionSL2(-1, -3).dirichlet_domain().save_certificate(tmp_path / "proof.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("domain bianchi:2 --level 2 --subgroup gamma0", "a congruence subgroup in SL_2"),
        ("voronoi gl:3", "GL_3(Z)"),
        ("voronoi bianchi:7", "GL_2(Z[(1 + sqrt(-7))/2])"),
    ],
)
def test_the_commands(words, name, tmp_path, capsys):
    path = str(tmp_path / "proof.json")
    assert main([*words.split(), "--output", path]) == 0
    capsys.readouterr()
    assert main(["verify", path]) == 0
    assert WHOLE in (answer := capsys.readouterr().out) and name in answer


@pytest.mark.parametrize(
    ("name", "status", "cause"),
    [
        ("gl:x", 2, "gl takes a size"),
        ("gl:7", 1, "over the limit"),
        ("vahlen:4", 2, "no unit group"),
    ],
)
def test_bad_names(name, status, cause, capsys):
    assert main(["voronoi", name]) == status
    assert cause in capsys.readouterr().err
