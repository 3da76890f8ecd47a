"""Laws that hold for every family of groups, and for every pair of families that can meet."""

from functools import cache
from random import Random

import pytest
from helpers import (
    fuchsian_group,
    hamilton_algebra,
    kleinian_group,
    maximal_group,
    quaternion_group,
)
from sage.all import (
    GL,
    ZZ,
    CyclicPermutationGroup,
    CyclotomicField,
    DihedralGroup,
    Infinity,
    MatrixSpace,
    QuadraticField,
    QuaternionAlgebra,
    SymmetricGroup,
    copy,
    matrix,
    prod,
)
from sage.structure.element import Matrix

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    NormOneGroup,
    QuaternionSL2,
    VahlenGroup,
    exceptional_components,
    unit_group,
)

REAL = QuadraticField(5, "r")
EISENSTEIN = QuadraticField(-3, "w")
INDEFINITE = QuaternionAlgebra(-1, 3)
HAMILTON = QuaternionAlgebra(-1, -1)


def twisted_bianchi_group():
    a = QuadraticField(-5).gen()
    upper = [matrix([[0, x], [0, 0]]) for x in (2, 1 + a)]
    lower = [matrix([[0, 0], [x, 0]]) for x in (1, (1 - a) / 2)]
    return NormOneGroup([*upper, *lower, a * matrix.identity(2)]).ambient()


MAKERS = {
    "vahlen 1": lambda: VahlenGroup(1),
    "vahlen 2": lambda: VahlenGroup(2),
    "vahlen 3": lambda: VahlenGroup(3),
    "clifford": lambda: VahlenGroup(CliffordNumbers(3).maximal_stable_orders()[0]),
    "SL2": lambda: NormOneGroup(MatrixSpace(ZZ, 2)).ambient(),
    "GL2": lambda: unit_group(GL(2, ZZ)),
    "GL2 by voronoi": lambda: unit_group(GL(2, ZZ), "voronoi"),
    "conjugate": lambda: NormOneGroup([[0, ZZ(1) / 2, 0, 0], [0, 0, 2, 0]]).ambient(),
    "bianchi": lambda: BianchiGroup(EISENSTEIN),
    "bianchi suborder": lambda: BianchiGroup(EISENSTEIN.order(EISENSTEIN.gen())),
    "bianchi units": lambda: unit_group(BianchiGroup(EISENSTEIN)),
    "bianchi 5": lambda: BianchiGroup(5),
    "twisted": twisted_bianchi_group,
    "lipschitz": lambda: QuaternionSL2(-1, -1),
    "hurwitz": lambda: quaternion_group(2),
    "fuchsian": lambda: NormOneGroup(list(INDEFINITE.gens())),
    "fuchsian maximal": lambda: fuchsian_group(6),
    "fuchsian units": lambda: unit_group(fuchsian_group(6)),
    "kleinian": lambda: kleinian_group(7),
    "kleinian units": lambda: unit_group(kleinian_group(7)),
    "two planes": lambda: maximal_group("x^2 - 2", "-1", "x + 3"),
    "two planes, units": lambda: unit_group(maximal_group("x^2 - 2", "-1", "x + 3")),
    "GL3": lambda: unit_group(GL(3, ZZ)),
    "SL3": lambda: NormOneGroup(MatrixSpace(ZZ, 3)),
    "hilbert": lambda: NormOneGroup(MatrixSpace(REAL.maximal_order(), 2)),
    "hilbert units": lambda: unit_group(GL(2, REAL.maximal_order())),
    "real field": lambda: unit_group(REAL.maximal_order()),
    "real suborder": lambda: unit_group(REAL.order(REAL.gen())),
    "cyclotomic": lambda: unit_group(CyclotomicField(5).maximal_order()),
    "one matrix": lambda: unit_group(matrix([[1, 1], [1, 0]])),
    "hurwitz units": lambda: unit_group(HAMILTON.maximal_order()),
    "lipschitz units": lambda: unit_group(list(HAMILTON.gens())),
    "clifford units": lambda: unit_group(CliffordNumbers(3).order()),
    "component": lambda: exceptional_components(SymmetricGroup(3))[0].unit_group(),
    "Z[S3]": lambda: unit_group(DihedralGroup(3)),
    "Z[C3]": lambda: unit_group(CyclicPermutationGroup(3)),
    "Z[C5]": lambda: unit_group(CyclicPermutationGroup(5)),
    "Z[C10]": lambda: unit_group(CyclicPermutationGroup(10)),
}

#: A group, one that contains it, and the index.
INCLUSIONS = [
    ("vahlen 1", "SL2", 1),
    ("vahlen 1", "GL2", 2),
    ("vahlen 1", "vahlen 2", Infinity),
    ("vahlen 2", "vahlen 3", Infinity),
    ("vahlen 3", "clifford", 3),
    ("SL2", "GL2 by voronoi", 2),
    ("GL2", "GL2 by voronoi", 1),
    ("SL2", "bianchi", Infinity),
    ("GL2", "bianchi units", Infinity),
    ("GL2", "lipschitz", Infinity),
    ("SL2", "hilbert", Infinity),
    ("GL2", "hilbert units", Infinity),
    ("one matrix", "GL2", Infinity),
    ("lipschitz units", "kleinian", Infinity),
    ("bianchi suborder", "bianchi", 10),
    ("bianchi suborder", "bianchi units", 60),
    ("lipschitz", "hurwitz", 30),
    ("lipschitz units", "hurwitz units", 3),
    ("hurwitz units", "hurwitz", Infinity),
    ("fuchsian maximal", "fuchsian units", 2),
    ("kleinian", "kleinian units", 2),
    ("two planes", "two planes, units", Infinity),
    ("SL3", "GL3", 2),
    ("hilbert", "hilbert units", Infinity),
    ("real suborder", "real field", 3),
    ("real field", "hilbert units", Infinity),
    ("Z[C3]", "Z[S3]", Infinity),
]
#: Pairs that meet, with neither inside the other.
OVERLAPS = [
    ("conjugate", "vahlen 1"),
    ("conjugate", "GL2"),
    ("GL2", "bianchi"),
    ("GL2", "vahlen 2"),
    ("GL2", "hilbert"),
    ("twisted", "bianchi 5"),
    ("twisted", "GL2"),
    ("one matrix", "SL2"),
    ("component", "vahlen 1"),
    ("clifford units", "vahlen 3"),
    ("hurwitz units", "lipschitz"),
    ("hurwitz units", "kleinian"),
    ("component", "GL2"),
]


@cache
def group_named(name):
    return MAKERS[name]()


def samples(group, count=6):
    """Seeded short words, and the generators themselves."""
    random, generators = Random(1), group.gens()
    words = (random.choices(generators, k=random.randint(2, 5)) for _ in range(count))
    return [*generators[:4], *(prod(word) for word in words if generators)]


def small_subgroup(group):
    """A subgroup of small index that congruences define."""
    try:
        return group.gamma0(2)
    except ValueError:
        return group.principal_congruence_subgroup(2)


def frozen(value):
    if isinstance(value, Matrix):
        value = copy(value)
        value.set_immutable()
    return value


def assert_equal(first, second):
    assert first == second and second == first
    assert not (first != second) and not (second != first)  # noqa: SIM202
    assert hash(first) == hash(second)


@pytest.mark.parametrize("name", MAKERS)
def test_an_element_is_equal_to_its_value(name):
    group = group_named(name)
    elements = samples(group, 3)
    for g in elements:
        assert_equal(g, frozen(g.value()))
        assert group(g.value()) == g and g.value().parent()(g) == g.value()
        assert all((g == h.value()) == (g.value() == h) == (g == h) for h in elements)


@pytest.mark.parametrize("name", MAKERS)
def test_a_subgroup_is_equal_to_the_one_that_its_generators_give(name):
    group = group_named(name)
    for subgroup in (
        group,
        small_subgroup(group),
        group.center(),
        group.subgroup(samples(group)[-1:]),
    ):
        assert_equal(group.subgroup(subgroup.gens()), subgroup)
        assert_equal(group.subgroup(subgroup), subgroup)
        assert subgroup <= group and subgroup.index_in(subgroup) == 1


@pytest.mark.parametrize("name", MAKERS)
def test_the_centre_and_the_commutators(name):
    group = group_named(name)
    elements = samples(group, 3)
    centre, derived = group.center(), group.commutator_subgroup()
    assert all(z * g == g * z for z in centre.gens() for g in group.gens())
    assert all((g in centre) == all(g * h == h * g for h in group.gens()) for g in elements)
    assert all(g * h * ~g * ~h in derived for g, h in zip(elements, elements[1:]))
    invariants = group.abelian_invariants()
    assert derived.index_in(group) == (Infinity if 0 in invariants else prod(invariants))
    assert centre.is_normal(group) and derived.is_normal(group)


def assert_membership_agrees(first, second):
    elements = [*samples(first), *samples(second)]
    for common in (first.intersection(second), second.intersection(first)):
        assert [g in common for g in elements] == [g in first and g in second for g in elements]
        assert common <= first and common <= second
    assert_equal(first.intersection(second), second.intersection(first))
    for small, large in ((first, second), (second, first)):
        assert (small <= large) == (large >= small) == all(g in large for g in small.gens())


@pytest.mark.parametrize(("small", "large", "index"), INCLUSIONS)
def test_a_group_inside_another(small, large, index):
    small, large = group_named(small), group_named(large)
    part, elements = large.subgroup(small), [*samples(small), *samples(large)]
    assert_equal(part, small)
    assert [g in part for g in elements] == [g in small for g in elements]
    for g in samples(small, 2):
        assert_equal(large(g), g)
    assert small.index_in(large) == part.index_in(large) == index
    assert (large <= small) == (index == 1)
    assert part.abelian_invariants() == small.abelian_invariants()
    assert_membership_agrees(small, large)


@pytest.mark.parametrize(("small", "large", "index"), INCLUSIONS)
def test_indices_multiply(small, large, index):
    small, large = group_named(small), group_named(large)
    least = small_subgroup(small)
    assert least.index_in(large) == least.index_in(small) * index
    assert large.subgroup(least).index_in(large.subgroup(small)) == least.index_in(small)
    middle = small_subgroup(large)
    assert_membership_agrees(small, middle)
    common = small.intersection(middle)
    assert common.index_in(middle) * middle.index_in(large) == common.index_in(small) * index


@pytest.mark.parametrize(("first", "second"), OVERLAPS)
def test_groups_that_overlap(first, second):
    first, second = group_named(first), group_named(second)
    assert first != second and not first <= second and not second <= first
    assert_membership_agrees(first, second)
    assert_membership_agrees(small_subgroup(first), second)
    with pytest.raises(ValueError, match="not a subgroup"):
        second.subgroup(first)


def test_groups_of_all_families_can_share_a_set():
    groups = list(map(group_named, MAKERS))
    assert len(set(groups)) == len(groups)


def orders_that_are_not_maximal():
    gauss = QuadraticField(-1)
    i, j, k = INDEFINITE.gens()
    a, b, _ = hamilton_algebra(7).gens()
    root = hamilton_algebra(7).base_ring().gen()
    yield "Z[2i]", BianchiGroup(gauss.order(2 * gauss.gen()))
    yield "Z[sqrt(-7)]", BianchiGroup(QuadraticField(-7).order(QuadraticField(-7).gen()))
    yield "(-1,3/Z)", [i, j]
    yield "conductor 3", [i, 3 * j]
    yield "Eichler", [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 6, 0]]
    yield "Lipschitz", QuaternionSL2(-1, -1)
    yield "Kleinian", [a, b, (1 + root) / 2]


@pytest.mark.parametrize(
    "order", [pytest.param(order, id=name) for name, order in orders_that_are_not_maximal()]
)
def test_the_engines_agree_on_orders_that_are_not_maximal(order):
    first, second = (unit_group(order, name) for name in ("dirichlet", "voronoi"))
    assert first.abelian_invariants() == second.abelian_invariants()
    assert first.torsion_orders() == second.torsion_orders()
    assert first.subgroup([first(g) for g in second.gens()]).index_in(first) == 1
    assert second.subgroup([second(g) for g in first.gens()]).index_in(second) == 1
