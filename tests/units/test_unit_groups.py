"""The units of an order, by Dirichlet's method and by Voronoi's."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest
from helpers import (
    assert_volume,
    fuchsian_group,
    multiply_out,
    quaternion_group,
    random_word,
    relator_values,
)
from sage.all import (
    QQ,
    ZZ,
    CyclotomicField,
    MatrixSpace,
    NumberField,
    QuadraticField,
    QuaternionAlgebra,
    SymmetricGroup,
    dumps,
    loads,
    matrix,
    pi,
    polygen,
    set_random_seed,
)
from sage.misc import sage_unittest

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    FileFormatError,
    NormOneGroup,
    TooLargeError,
    VahlenGroup,
    exceptional_components,
    maximal_order,
    unit_group,
    verify_certificate,
)

ENGINES = ["dirichlet", "voronoi"]


def quaternion_order(a, b, d):
    return maximal_order(QuaternionAlgebra(QQ if d == 1 else QuadraticField(d), a, b))


def matrix_ring(d, n=2):
    return MatrixSpace(ZZ if d == 1 else QuadraticField(d).maximal_order(), n)


def icosians():
    golden = (1 + QuadraticField(5).gen()) / 2
    i, j, k = QuaternionAlgebra(QuadraticField(5), -1, -1).gens()
    return [(1 + i + j + k) / 2, (golden + i / golden + j) / 2]


def division_component(identifier):
    return next(c for c in exceptional_components(identifier) if c.type() == 4)


def check_group(group):
    set_random_seed(0)
    assert relator_values(group, False) <= {group.one()}
    for g in (random_word(group, 6) for _ in range(3)):
        assert multiply_out(group, group.word_problem(g)) == g
        assert group(g.value()) == g


@pytest.mark.parametrize("algorithm", ENGINES)
@pytest.mark.parametrize(
    "order, invariants",
    [
        (lambda: matrix_ring(1), (2, 2)),
        (lambda: matrix_ring(-5), (2, 2, 2, 2, 2)),
        (lambda: quaternion_order(2, 3, 1), (24,)),
        (lambda: quaternion_order(-1, -1, -7), (3, 6)),
        (lambda: quaternion_order(-5, -2, -1), (2, 6, 24)),
    ],
)
def test_published_abelianisations(order, invariants, algorithm):
    group = unit_group(order(), algorithm)
    assert group.abelian_invariants() == invariants
    check_group(group)


@pytest.mark.parametrize("n, count", [(1, 1), (2, 1), (3, 1), (4, 2), (5, 3)])
def test_general_linear_groups_over_the_integers(n, count):
    group = unit_group(matrix_ring(1, n))
    assert len(group.perfect_forms()) == count
    assert group.abelian_invariants() == ((2, 2) if n == 2 else (2,))
    check_group(group)


def test_a_real_quadratic_ring():
    group = unit_group(matrix_ring(14))
    assert group.abelian_invariants() == (2, 2, 2, 0)
    assert group.abelian_invariants(projective=True) == (2, 2, 2, 2)
    check_group(group)


BOTH = {
    **{f"bianchi {d}": lambda d=d: BianchiGroup(d) for d in (1, 3, 6, 15, 23)},
    **{f"shimura {n}": lambda n=n: fuchsian_group(n) for n in (6, 35, 210)},
    **{f"definite {x}": lambda x=x: quaternion_group(x) for x in (2, 3, 5, 7, (-1, -1), (-1, -3))},
}


@pytest.mark.parametrize("name", BOTH)
def test_the_engines_generate_the_same_group(name):
    first, second = (unit_group(BOTH[name](), algorithm) for algorithm in ENGINES)
    assert first is not second
    for projective in (False, True):
        assert first.abelian_invariants(projective) == second.abelian_invariants(projective)
    assert (first.ncusps(), first.torsion_orders()) == (second.ncusps(), second.torsion_orders())
    for ours, theirs in ((first, second), (second, first)):
        for g in ours.gens():
            assert multiply_out(theirs, theirs.word_problem(g)) == g


@pytest.mark.parametrize("name", ["bianchi 3", "bianchi 6", "shimura 35", "definite 5"])
def test_voronoi_checks_the_cell_of_the_norm_one_group(name):
    group = BOTH[name]()
    units = unit_group(group, "voronoi")
    inside = units.subgroup([units(g) for g in group.gens()])
    norms = {g.reduced_norm() for g in units.gens()}
    expected = max(x.multiplicative_order() for x in norms | {a * b for a in norms for b in norms})
    assert inside.index() == expected
    assert inside.abelian_invariants() == group.abelian_invariants()


@pytest.mark.parametrize("algorithm", ENGINES)
def test_the_general_linear_group_has_all_that_a_group_has(algorithm, tmp_path):
    group = unit_group(VahlenGroup(1), algorithm)
    assert (group.covolume(), group.ncusps()) == (pi / 6, 1)
    assert group.abelian_invariants(projective=True) == (2, 2)
    assert [group.gamma0(6).index(), group.principal_congruence_subgroup(3).index()] == [12, 48]
    assert group.gamma0(2).abelian_invariants() == (2, 2, 2)
    assert matrix([[0, 1], [1, 0]]) in group
    assert matrix([[2, 0], [0, 1]]) not in group
    DAFCRunner(group).run().save_certificate(tmp_path / "proof.json")
    assert verify_certificate(tmp_path / "proof.json")


@pytest.mark.parametrize(
    "order",
    [
        lambda: BianchiGroup(1),
        lambda: BianchiGroup(3),
        lambda: BianchiGroup(14),
        lambda: quaternion_order(2, 3, 1),
        lambda: quaternion_order(-1, -1, -7),
        lambda: exceptional_components(SymmetricGroup(3))[0],
    ],
)
def test_covolumes(order):
    assert_volume(unit_group(order()))


def test_congruence_indices_are_orders_of_finite_groups():
    gaussian = unit_group(BianchiGroup(1))
    # The determinants are the four units, which stay distinct modulo 3.
    level = gaussian.principal_congruence_subgroup(3)
    assert level.index() == len(level.coset_representatives()) == 4 * 720
    assert unit_group(matrix_ring(1, 3)).principal_congruence_subgroup(2).index() == 168


@pytest.mark.parametrize(
    "order, torsion",
    [
        (lambda: matrix_ring(1, 3), (2, 3, 4, 6)),
        (lambda: matrix_ring(1, 4), (2, 3, 4, 5, 6, 8, 10, 12)),
        (lambda: matrix_ring(5), (2, 3, 4, 5, 6, 10)),
        (lambda: CyclotomicField(5).maximal_order(), (2, 5, 10)),
        (icosians, (2, 3, 4, 5, 6, 10)),
    ],
)
def test_torsion(order, torsion):
    assert unit_group(order()).torsion_orders() == torsion


def test_quaternions_over_larger_fields():
    # The icosians modulo their centre are A_5.
    group = unit_group(icosians())
    assert group.presentation(projective=True).order() == 60
    assert group.abelian_invariants() == (0,)
    field = QuadraticField(2)
    check_group(unit_group([*QuaternionAlgebra(field, -1, 3).gens(), field.gen()]))
    with pytest.raises(ValueError, match="no rational positive involution"):
        unit_group([*QuaternionAlgebra(field, -1, field.gen()).gens(), field.gen()], "voronoi")


def test_generators_in_a_group_algebra():
    group = SymmetricGroup(4)
    algebra = group.algebra(QQ)
    idempotent = sum(algebra(g) * (g.matrix().trace() - 1) for g in group) / 8
    units = unit_group([idempotent * algebra(g) for g in group.gens()])
    assert all(u.value() * (~u).value() == idempotent for u in units.gens())
    assert units.torsion_orders() == (2, 3, 4, 6)
    with pytest.raises(ValueError, match="simple components, not in one"):
        unit_group([algebra(g) for g in group.gens()])


@pytest.mark.parametrize(
    "identifier, classes, invariants",
    [
        pytest.param((40, 1), 667, None, marks=pytest.mark.long),
        pytest.param((48, 1), 7950, (2, 10, 80, 0), marks=pytest.mark.long),
    ],
)
def test_components_of_type_four(identifier, classes, invariants):
    component = division_component(identifier)
    units, norm_one = unit_group(component), component.norm_one_group()
    assert len(units.perfect_forms()) == classes
    check_group(units)
    assert units.abelian_invariants().count(0) >= 1
    assert invariants in (None, units.abelian_invariants())
    assert all(g.value().reduced_norm() == 1 for g in norm_one.gens())
    lift = component.lift_to_unit(next(g for g in norm_one.gens() if not g.order() < 100))
    assert lift.unit * lift.inverse == 1 != lift.unit


def test_refusals():
    cubic = NumberField(polygen(QQ) ** 3 - 2, "a")
    with pytest.raises(ValueError, match="no rational positive involution"):
        unit_group(MatrixSpace(cubic.maximal_order(), 2))
    with pytest.raises(TooLargeError, match="cone of dimension 28"):
        unit_group(matrix_ring(1, 7))
    with pytest.raises(TooLargeError, match="cone of dimension"):
        unit_group(MatrixSpace(CyclotomicField(11).maximal_order(), 3))
    with pytest.raises(ValueError, match="no Dirichlet domain"):
        unit_group(matrix_ring(1, 3), "dirichlet")
    with pytest.raises(ValueError, match="unknown algorithm"):
        unit_group(matrix_ring(1), "ford")
    with pytest.raises(ValueError, match="no unit group"):
        unit_group(VahlenGroup(4))
    with pytest.raises(AttributeError, match="does not act on a hyperbolic space"):
        unit_group(matrix_ring(1, 3)).dirichlet_domain()


def test_checkpoints_and_processes(tmp_path):
    path = tmp_path / "forms.jsonl"
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as executor:
        forms = unit_group(BianchiGroup(21), checkpoint=path, executor=executor).perfect_forms()
    assert unit_group(BianchiGroup(21), "voronoi", checkpoint=path).perfect_forms() == forms
    before = path.read_bytes()
    with pytest.raises(FileFormatError):
        unit_group(BianchiGroup(22), "voronoi", checkpoint=path)
    assert path.read_bytes() == before


def test_hyperbolic_groups_default_to_dirichlet():
    assert unit_group(BianchiGroup(887)) is unit_group(BianchiGroup(887), "dirichlet")
    assert unit_group(BianchiGroup(7)) is unit_group(BianchiGroup(7), "dirichlet")


@pytest.mark.parametrize(
    "make",
    [
        lambda: unit_group(BianchiGroup(3), "voronoi"),
        lambda: unit_group(quaternion_order(2, 3, 1)),
        lambda: unit_group(matrix_ring(2)),
        lambda: unit_group(BianchiGroup(2).gamma0(3)),
        lambda: NormOneGroup(matrix_ring(1, 3)),
    ],
)
def test_parents(make):
    group = make()
    sage_unittest.TestSuite(group).run(raise_on_failure=True)
    assert loads(dumps(group.gens())) == group.gens()
