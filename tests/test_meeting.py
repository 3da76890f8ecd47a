"""Where one kind of group meets another, or meets Sage: the right values."""

import subprocess
import sys

import pytest
from helpers import fuchsian_group, quaternion_group
from sage.all import (
    GF,
    GL,
    QQ,
    SL,
    SL2Z,
    ZZ,
    AlternatingGroup,
    CyclicPermutationGroup,
    CyclotomicField,
    DihedralGroup,
    FreeGroup,
    Gamma0,
    Infinity,
    MatrixSpace,
    QuadraticField,
    QuaternionAlgebra,
    QuaternionGroup,
    Sp,
    SymmetricGroup,
    SymmetricGroupAlgebra,
    dumps,
    groups,
    libgap,
    loads,
    matrix,
    prod,
    vector,
)
from sage.libs.gap.element import GapElement

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    NormOneGroup,
    TooLargeError,
    UndecidedError,
    VahlenGroup,
    exceptional_components,
    unit_group,
)

V = VahlenGroup(1)
GL2, GL3 = (unit_group(MatrixSpace(ZZ, n)) for n in (2, 3))
SL3 = NormOneGroup(MatrixSpace(ZZ, 3))
K = QuadraticField(2, "r")
R = K.gen()
OK = K.maximal_order()


@pytest.mark.parametrize(
    ("make", "index"),
    [
        (lambda: BianchiGroup(1), 4),
        (lambda: BianchiGroup(3), 6),
        (lambda: BianchiGroup(5), 2),
        (lambda: V, 2),
        (lambda: SL3, 2),
        (lambda: fuchsian_group(6), 2),
        (lambda: quaternion_group(2), 1),
    ],
)
def test_the_norm_one_group_in_the_units(make, index):
    group = make()
    units = unit_group(group)
    for part in (units.subgroup(group), units.intersection(group)):
        assert part.index() == index and part.is_normal() and part == group
        assert part.abelian_invariants() == group.abelian_invariants()
    assert group.index_in(units) == index and group.intersection(units) == group
    if group is not SL3:
        assert units.subgroup(group).covolume() == group.covolume()


def test_a_congruence_subgroup_keeps_its_norm_among_the_units():
    part = GL2.subgroup(V.gamma0(11))
    assert (part.index(), part.abelian_invariants()) == (24, (2, 0, 0, 0))
    assert part == GL2.subgroup(Gamma0(11)) == GL2.gamma0(11).intersection(SL2Z)
    assert part.signature() == (1, (), 2) and part.level() == 11
    cusp_forms = part.hecke_module().cuspidal_submodule()
    assert cusp_forms.dimension() == 2 and cusp_forms.eigenvalue(2) == -2
    assert loads(dumps(part)) == part


def test_norm_one_has_infinite_index_when_the_centre_has_many_units():
    general, special = unit_group(GL(2, OK)), NormOneGroup(SL(2, OK))
    part = general.subgroup(special)
    assert part.index() is special.index_in(general) is Infinity
    assert general.intersection(special) == special == part and special.is_normal(general)
    assert [[1 + R, 0], [0, 1]] not in part and [[1 + R, 0], [0, R - 1]] in part
    assert general.subgroup([[[1, 1], [0, 1]], [[0, 1], [1, 0]]]).index() is Infinity


def test_a_group_inside_one_of_larger_dimension():
    gauss = BianchiGroup(1)
    i = gauss.coefficient_algebra().gen()
    modular = gauss.subgroup(V)
    assert modular.index() is Infinity and modular.order() is Infinity
    assert [[2, 1], [1, 1]] in modular and [[1, i], [0, 1]] not in modular
    assert modular.abelian_invariants(projective=True) == (6,) and modular.center().order() == 2
    assert modular.gamma0(2 + i).index_in(modular) == 6 and not modular.is_normal()
    assert [[1, -1], [0, 1]] in modular.conjugate([[i, 0], [0, -i]])
    assert modular.torsion_orders() == (2, 3, 4, 6) and loads(dumps(modular)) == V
    with pytest.raises(UndecidedError, match="infinite index"):
        modular.coset_representatives()


@pytest.mark.parametrize(
    "make",
    [
        lambda: libgap.SmallGroup(8, 3),
        lambda: libgap.SL(2, 2),
        lambda: libgap.SymmetricGroup(3),
        lambda: groups.presentation.Symmetric(3),
        lambda: SL(2, GF(2)),
        lambda: DihedralGroup(4),
    ],
)
def test_a_finite_group_lies_in_its_group_ring(make):
    group = make()
    units = unit_group(group)
    elements = list(group.AsList() if isinstance(group, GapElement) else group)
    assert all(g in units for g in elements) and units == unit_group(group)
    assert all(units(g * h) == units(g) * units(h) for g in elements for h in elements[:3])
    trivial = units.subgroup(group)
    assert trivial.order() == len(elements) and trivial.index() is Infinity
    assert set(trivial) == set(map(units, elements)) and trivial == group


def test_overlapping_groups_of_gap_keep_their_own_elements():
    subgroups = [h for h in libgap.SmallGroup(8, 5).NormalSubgroups() if h.Size() == 4]
    for group, units in zip(subgroups, list(map(unit_group, subgroups))):
        assert len(set(map(units, group.AsList()))) == 4
        assert sum(g in units for h in subgroups for g in h.AsList()) == 4 + 6 * 2


def test_the_algebras_of_other_symmetric_groups():
    presented = groups.presentation.Symmetric(3)
    for ring in (presented.algebra(ZZ), SymmetricGroupAlgebra(ZZ, 3)):
        units = unit_group(ring)
        g, h = (ring(x) for x in ring.group().gens())
        assert g in units and g + h not in units and units(g * h) == units(g) * units(h)
        assert all(units(ring(u)) == u for u in units.gens())
        assert units.abelian_invariants() == unit_group(SymmetricGroup(3)).abelian_invariants()


def test_a_matrix_of_ours_is_no_element_of_a_finite_matrix_group():
    assert V([[1, 1], [0, 1]]) not in unit_group(SL(2, GF(2)))
    assert unit_group(CyclicPermutationGroup(4)).gens()[-1] not in V.gamma0(2).gamma1(3)


def test_units_convert_to_rings_and_act_on_vectors():
    u = unit_group(OK)(1 + R)
    assert K(u) == OK(u) == 1 + R and OK(u).parent() is OK
    ring = SymmetricGroup(3).algebra(ZZ)
    u = unit_group(ring).bicyclic_units()[0]
    assert ring(u) * ring(~u) == 1 and ring(u).parent() is ring
    assert V([[2, 1], [1, 1]]) * vector([1, 2]) == vector([4, 3])
    assert vector([1, 2]) * GL2([[1, 1], [0, -1]]) == vector([1, -1])
    assert GL3([[0, 1, 0], [0, 0, 1], [1, 0, 0]]) * vector(QQ, [1, 2, 3]) == vector([2, 3, 1])
    assert MatrixSpace(ZZ, 2)(GL2([[1, 1], [0, -1]])).det() == -1


def test_sages_linear_groups():
    assert unit_group(GL(3, ZZ)) is GL3 is unit_group(SL(3, ZZ))
    assert NormOneGroup(SL(3, ZZ)) is SL3 and unit_group(SL2Z) is GL2
    assert unit_group(GL(2, OK)) is unit_group(MatrixSpace(OK, 2))
    assert NormOneGroup(SL(2, OK)) is NormOneGroup(MatrixSpace(OK, 2))
    for ours, sages in ((GL2, GL(2, ZZ)), (GL3, GL(3, ZZ)), (SL3, SL(3, ZZ)), (V, SL(2, ZZ))):
        assert ours == sages and sages == ours and ours <= sages and ours >= sages
        g = sages.gens()[-1]
        assert ours(g) == g and g == ours(g) and hash(g) == hash(ours(g))
    assert SL(2, ZZ) != GL2 and GL(2, ZZ) != V and GL(2, ZZ) != GL3 and GL(2, ZZ) > V
    gauss = QuadraticField(-1).maximal_order()
    assert BianchiGroup(1) == SL(2, gauss) and unit_group(BianchiGroup(1)) == GL(2, gauss)
    assert GL3.subgroup(SL(3, ZZ)).index() == 2 and unit_group(Gamma0(11)).index() == 12
    assert (SL3.gen(0) * GL3.gen(0)).parent() is (GL3.gen(0) * SL3.gen(0)).parent() is GL3
    with pytest.raises(UndecidedError, match="MatrixSpace"):
        unit_group(Sp(4, ZZ))
    with pytest.raises(ValueError, match="no order.*maximal_order"):
        unit_group(GL(2, QQ))


def test_the_units_of_a_suborder_are_a_subgroup():
    assert unit_group(OK).subgroup(unit_group(K.order(5 * R))).index() == 3
    assert unit_group(K.order(5 * R)).index_in(unit_group(K.order(R))) == 3
    small, large = (unit_group(MatrixSpace(ring, 2)) for ring in (K.order(2 * R), OK))
    assert large.subgroup(small).index() == small.index_in(large) == 16
    units = unit_group(SymmetricGroup(3))
    assert units.subgroup(unit_group(AlternatingGroup(3))).order() == 6
    field = CyclotomicField(5)
    real = unit_group([field.gen() + ~field.gen()])
    assert real.index_in(unit_group(field.maximal_order())) == 5


def test_one_matrix_generates_a_quadratic_order():
    m = matrix([[0, 2], [1, 0]])
    for units in (unit_group(m), unit_group([m])):
        assert units.abelian_invariants() == (2, 0) and 1 + m in units and m not in units
        assert units.subgroup([-1, 1 + m]).index() == 1 and units <= GL2
        assert loads(dumps(units.gen(0))) == units.gen(0)
    assert unit_group(matrix([[0, -1], [1, 1]])).order() == 6
    assert unit_group(matrix([[0, 50], [1, 0]])).subgroup([-1]).index() is Infinity
    with pytest.raises(ValueError, match="zero divisors"):
        unit_group(matrix([[1, 0], [0, -1]]))
    with pytest.raises(ValueError, match="not integral"):
        unit_group(m / 2)


@pytest.mark.parametrize(("n", "order"), [(1, 2), (2, 4), (3, 8), (4, 16)])
def test_the_units_of_a_small_clifford_order_are_its_blades(n, order):
    algebra = CliffordNumbers(n)
    units = unit_group(algebra.order())
    assert units.order() == len(list(units)) == order and all(i in units for i in algebra.gens())
    assert units.subgroup([-1, *algebra.gens()]) == units and loads(dumps(units)) is units


def test_other_clifford_orders():
    algebra = CliffordNumbers([-1, -1])
    i1, i2 = algebra.gens()
    hurwitz = unit_group(algebra.order([i1, (1 + i1 + i2 + i1 * i2) / 2]))
    assert hurwitz.order() == 24 and hurwitz.abelian_invariants() == (3,)
    assert unit_group(CliffordNumbers([-1, -1, -2]).order()).order() is Infinity
    # These Clifford numbers are two by two matrices over Hamilton's quaternions.
    i1, i2, i3, i4 = CliffordNumbers(5).gens()
    units = unit_group(CliffordNumbers(5).order())
    assert 1 + i4 * (1 + i1 * i2 * i3) in units and 1 + i1 not in units
    assert all((~u).value() in CliffordNumbers(5).order() for u in units.gens())
    with pytest.raises(TooLargeError, match="dimension 36"):
        unit_group(CliffordNumbers(7).order())
    with pytest.raises(ValueError, match="coefficient_order"):
        unit_group(VahlenGroup(3))


@pytest.mark.parametrize("conductor", [2, 4])
def test_orders_without_the_roots_of_unity_of_their_field(conductor):
    field = QuadraticField(-3)
    group = BianchiGroup(field.order(conductor // 2 * field.gen()))
    first, second = (unit_group(group, name) for name in ("dirichlet", "voronoi"))
    assert first.abelian_invariants() == second.abelian_invariants()
    assert conductor == 4 or first.abelian_invariants() == (2, 2, 2)


def test_finite_subgroups():
    trivial = V.subgroup([])
    assert (trivial.order(), trivial.index(), list(trivial)) == (1, Infinity, [V.one()])
    assert trivial.abelian_invariants() == () and trivial.is_normal()
    cube = GL3.subgroup([[0, 1, 0, 0, 0, 1, 1, 0, 0], [0, 1, 0, -1, 0, 0, 0, 0, 1], -1])
    assert (cube.order(), cube.center().order(), cube.commutator_subgroup().order()) == (48, 2, 12)
    assert cube.presentation().order() == 48 and cube.presentation(projective=True).order() == 24
    assert cube.torsion_orders() == (2, 3, 4, 6) and cube.intersection(SL3).index_in(cube) == 2
    assert all(prod(g**e for g, e in cube.word_problem(x)) == x for x in list(cube)[1:])
    assert cube.principal_congruence_subgroup(2).order() == 8
    with pytest.raises(NotImplementedError, match="infinite"):
        list(V)


def test_finite_unit_groups():
    hurwitz = unit_group(QuaternionAlgebra(2).maximal_order())
    assert len(hurwitz) == len(hurwitz.list()) == 24 and V and V.subgroup([])
    assert len(set(hurwitz)) == 24 and hurwitz.commutator_subgroup().index() == 3
    units = unit_group(QuaternionGroup())
    assert len(set(units)) == 16 and units.center().order() == 4 and units.is_finite()
    assert units.subgroup(QuaternionGroup()) == units.normalized_units()
    assert not units.normalized_units().is_torsion_free()


def test_the_abelianisation_shows_the_index():
    units = unit_group(CyclicPermutationGroup(48))
    subgroup = units.subgroup(units.finite_index_gens())
    assert subgroup.index() == 2 == len(subgroup.coset_representatives())
    assert subgroup.abelian_invariants() == units.abelian_invariants()
    assert units.subgroup(units.finite_index_gens()[:-1]).index() is Infinity
    assert BianchiGroup(5).subgroup([[[1, 1], [0, 1]]]).index() is Infinity
    thin = V.subgroup([[[1, 3], [0, 1]], [[1, 0], [3, 1]]])
    assert thin.index_in(V.principal_congruence_subgroup(3), max_index=1000) is Infinity


def test_subgroups_of_an_abelian_group():
    units = unit_group(CyclotomicField(7).maximal_order())
    z = units.coefficient_algebra().gen()
    u = units(1 + z)
    small, large = units.subgroup([u**6, z]), units.subgroup([u**2, -z])
    assert small.index() is Infinity and small.index_in(large) == 6 and u**3 not in large
    assert large.abelian_invariants() == (14, 0) and large.torsion_orders() == (2, 7, 14)
    assert prod(g**e for g, e in large.word_problem(u**10 * units(z))) == u**10 * units(z)


def test_a_component_shows_an_infinite_index():
    # The whole unit group of this ring is out of reach.
    units = unit_group(SymmetricGroup(4))
    assert units.subgroup(units.bicyclic_units()[:1]).index() is Infinity
    units = unit_group(DihedralGroup(11))
    assert units.subgroup(units.bicyclic_units()[:40]).index() is Infinity


def test_centres():
    assert [g.center().order() for g in (V, V.gamma1(5), GL3, SL3, VahlenGroup(4))] == [
        2,
        1,
        2,
        1,
        2,
    ]
    assert unit_group(GL(2, OK)).center().abelian_invariants() == (2, 0)
    assert unit_group(DihedralGroup(4)).center().order() == 4
    # The central units of this ring are plus or minus the powers of -1 + g^2 + g^3.
    group = DihedralGroup(5)
    units = unit_group(group)
    g = units.group_ring()(group.gen(0))
    assert units.center() == units.subgroup([-1, g**2 + g**3 - 1])


def test_commutator_subgroups():
    assert GL3.commutator_subgroup() == SL3 and GL2.commutator_subgroup().index() == 4
    derived = V.commutator_subgroup()
    assert derived.index() == 12 and derived.abelian_invariants() == (0, 0)
    second = derived.commutator_subgroup()
    a, b = V([[2, 1], [1, 1]]), V([[1, 1], [1, 2]])
    assert second.index() is Infinity and second.is_normal() and a * b * ~a * ~b in second
    assert a not in second and second <= derived


def test_the_index_in_a_group_of_the_users_choice():
    units = exceptional_components(DihedralGroup(4))[0].unit_group()
    assert units.subgroup(units.gens()).index_in(units) == 1 < units.index()
    assert V.gamma0(12).index_in(Gamma0(4)) == 4 and V.gamma1(5).is_normal(Gamma0(5))
    with pytest.raises(ValueError, match="not a subgroup"):
        V.gamma0(2).index_in(V.gamma0(3))
    with pytest.raises(TypeError, match="index_in"):
        V.gamma0(4).index(V.gamma0(2))


def test_homology_uses_the_cosets_that_are_known(monkeypatch):
    subgroup = SL3.principal_congruence_subgroup(2)
    assert subgroup.index() == 168 and SL3.betti_numbers()[0] == 1
    for name, module in list(sys.modules.items()):
        if name.startswith("sage_vahlen") and "enumerate_orbit" in vars(module):
            monkeypatch.setattr(module, "enumerate_orbit", None)
    # In the top degree it is the Steinberg module over the field with two elements.
    assert subgroup.betti_numbers() == (1, 0, 0, 8, 0, 0)


def test_a_presented_group_that_may_be_infinite():
    free = FreeGroup(2)
    a, b = free.gens()
    with pytest.raises(UndecidedError, match="is finite is undecided"):
        unit_group(free / [a**2, b**3, (a * b) ** 7])
    with pytest.raises(ValueError, match="not finite"):
        unit_group(free / [a**2])
    assert unit_group(free / [a**2, b**3, (a * b) ** 2]).group_ring().dimension() == 6


INTERRUPT_WEDDERGA = """
import os, subprocess
from sage.all import libgap
from sage_vahlen import exceptional_components
from sage_vahlen.group_rings.classification import _load_wedderga
libgap.IsPackageLoaded("wedderga")
subprocess.Popen(["sh", "-c", f"sleep 0.15; kill -INT {os.getpid()}"])
try:
    _load_wedderga()
    os.wait()
except KeyboardInterrupt:
    print(exceptional_components((63, 1)))
"""


@pytest.mark.long
def test_an_interrupt_leaves_gap_able_to_use_wedderga():
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPT_WEDDERGA], capture_output=True, text=True
    )
    assert "division algebra of degree 3" in done.stdout, done.stderr
