"""Homology against published values, and against the laws that tie it to the rest."""

from collections import Counter

import pytest
from helpers import ROOT, fuchsian_group, kleinian_group, quaternion_group
from sage.all import (
    GF,
    QQ,
    ZZ,
    CuspForms,
    Gamma1,
    MatrixSpace,
    ModularSymbols,
    QuadraticField,
    QuaternionAlgebra,
    Zmod,
    dumps,
    identity_matrix,
    kronecker,
    libgap,
    load,
    loads,
    matrix,
    pi,
)

from sage_vahlen import (
    BianchiGroup,
    NormOneGroup,
    QuaternionSL2,
    VahlenGroup,
    unit_group,
)
from sage_vahlen.homology import correspondence
from sage_vahlen.support.errors import TooLargeError

long = pytest.mark.long


def invariants(text):
    """Read abelian groups by their invariant factors: ``"2 0, , 3"`` is ``[(2, 0), (), (3,)]``."""
    return [tuple(map(int, part.split())) for part in text.split(",")]


def bianchi(d, kind):
    """Return SL_2 for the kinds "SL" and "PSL", and GL_2 if the kind names an algorithm."""
    group = BianchiGroup(d)
    return unit_group(group, algorithm=kind) if kind in ("dirichlet", "voronoi") else group


# The homology of GL_2(Z[sqrt(-5)]) in the degrees 1 to 6.
GL2_5 = (
    "2 2 2 2 2, 4 4 12 0, 2 2 2 2 2 2 2 2 24, 2 2 2 2 2 2 2, 2 2 2 2 2 2 2 2 2 2 2 2 2 2,"
    "2 2 2 2 2 2 2 2 4 4 12"
)


# From the tutorial of Ellis's HAP, and for d = 5 from Schönnenbeck's master's thesis.
@pytest.mark.parametrize(
    ("kind", "d", "expected"),
    [
        ("SL", 43, "0 0, 2 2 12 0, 2 2 24, 2 2, 2, 2 2 12"),
        ("SL", 10, "2 2 0 0 0, 2 2 2 12 0 0, 2 2 2 24, 2 4 12, 2 2 2 6, 2 2 2 12"),
        ("PSL", 15, "6 0 0, 6 0, 6, 6"),
        ("PSL", 13, "2 2 0 0 0, 6 12 0 0, 2 6 6, 2 2 2 2, 2 2 2 2 2, 2 2 2 2 6 6"),
        ("PSL", 5, "2 6 0 0, 2 12 0, 2 2 6, 2 2 2 6, 2 2 2 2 6, 2 2 2 2 2 6"),
        ("dirichlet", 5, GL2_5),
        ("voronoi", 5, GL2_5),
    ],
)
def test_published_bianchi_homology(kind, d, expected):
    group = bianchi(d, kind)
    wanted = invariants(expected)
    assert [group.homology(n + 1, kind == "PSL") for n in range(len(wanted))] == wanted


def test_published_homology_of_a_subgroup():
    group = BianchiGroup(2).gamma0(4 + 5 * QuadraticField(-2, "a").gen())
    wanted = [(3, 6, 30, *[0] * 8), (*[2] * 9, *[0] * 7), (2,) * 9]
    assert [group.homology(n) for n in (1, 2, 3)] == wanted


@long
def test_senguns_cohomology_with_coefficients():
    group = BianchiGroup(11)
    found = group.cohomology(2, projective=True, coefficients=group.symmetric_power(5, 5))
    assert found == (*[2] * 8, 60, 660, 660, 660, *[0] * 6)


def test_the_modular_group_is_periodic():
    assert [VahlenGroup(1).homology(n) for n in (1200, 1201)] == [(), (12,)]


def test_soules_homology_of_sl3():
    group = NormOneGroup(MatrixSpace(ZZ, 3))
    assert [group.homology(n) for n in range(1, 5)] == invariants(", 2 2, 12 12, 2")


@long
def test_the_rational_homology_of_sl4_is_that_of_a_3_sphere():
    assert NormOneGroup(MatrixSpace(ZZ, 4)).betti_numbers() == (1, 0, 0, 1, 0, 0, 0, 0, 0, 0)


def test_a_finite_group_has_its_periodic_homology():
    group = unit_group(QuaternionAlgebra(2).maximal_order())
    assert [group.homology(n) for n in range(1, 6)] == invariants("3, , 24, , 3")
    assert [group.homology(n, True) for n in range(1, 4)] == invariants("3, 2, 6")
    assert group.euler_characteristic() == QQ((1, 24))


def test_the_central_units_are_taken_off():
    ring = MatrixSpace(QuadraticField(2).maximal_order(), 2)
    group = NormOneGroup(ring)
    for projective in (False, True):
        assert group.homology(1, projective) == group.abelian_invariants(projective)
    # Two invariant forms and one Eisenstein class: there is no cusp form of weight 2.
    assert group.betti_numbers() == (1, 0, 3, 0, 0)
    with pytest.raises(NotImplementedError, match="scalars are infinite"):
        unit_group(ring).homology(1, projective=True)


# Each group is made only when its test runs. The tests of the larger ones are marked long.
FAMILIES = {
    "modular": lambda: VahlenGroup(1),
    "modular subgroup": lambda: VahlenGroup(1).gamma1(5),
    "generated": lambda: VahlenGroup(1).subgroup([[[1, 2], [0, 1]], [[1, 0], [2, 1]]]),
    "vahlen 3": lambda: VahlenGroup(3),
    "fuchsian": lambda: fuchsian_group(10),
    "fuchsian units": lambda: unit_group(fuchsian_group(15), algorithm="voronoi"),
    "bianchi": lambda: BianchiGroup(3),
    "bianchi subgroup": lambda: unit_group(BianchiGroup(1)).gamma1(3),
    "kleinian": lambda: kleinian_group(7),
    "quaternion": lambda: quaternion_group(5),
    "linear": lambda: unit_group(MatrixSpace(ZZ, 3)),
    "norm one": lambda: NormOneGroup(MatrixSpace(ZZ, 3)).principal_congruence_subgroup(2),
}
LARGER = {
    "vahlen 4": lambda: VahlenGroup(4),
    "vahlen 5": lambda: VahlenGroup(5),
    "hurwitz": lambda: quaternion_group(2).gamma0(3),
    "standard": lambda: QuaternionSL2(-1, -3),
    "quaternion voronoi": lambda: unit_group(quaternion_group(11), algorithm="voronoi"),
    "real quadratic": lambda: unit_group(MatrixSpace(QuadraticField(5).maximal_order(), 2)),
}
EVERY_FAMILY = pytest.mark.parametrize(
    "make",
    [
        *(pytest.param(make, id=name) for name, make in FAMILIES.items()),
        *(pytest.param(make, id=name, marks=long) for name, make in LARGER.items()),
    ],
)


@EVERY_FAMILY
def test_the_first_homology_is_the_abelianisation(make):
    group = make()
    assert group.homology(0) == (0,)
    assert group.homology(1) == group.abelian_invariants()
    assert group.betti_numbers()[1] == group.abelian_invariants().count(0)
    if group._scalars().is_finite:
        assert group.homology(1, projective=True) == group.abelian_invariants(projective=True)


@EVERY_FAMILY
def test_the_boundary_squares_to_zero(make):
    """Check this in the contractible complex itself, with the elements that users are given."""
    complex_ = make().ambient().cell_complex()
    for dimension in range(2, complex_.dimension() + 1):
        for cell in complex_.cells(dimension)[:2]:
            total = Counter()
            # An image of a ridge is named by the first element that was seen to take it there.
            names = {}
            for sign, g, face in cell.boundary():
                for inner_sign, h, ridge in face.boundary():
                    if (ridge, g * h) not in names:
                        names.update(((ridge, g * h * s), g * h) for s in ridge.stabilizer())
                    name = names[ridge, g * h]
                    orientation = ridge.orientation_character(~name * g * h)
                    total[ridge, name] += sign * inner_sign * orientation
            assert total and not any(total.values())


@EVERY_FAMILY
def test_walls_boundary_squares_to_zero(make):
    homology = make()._homology()
    module = homology.module(projective=False, blocks=None, is_induced=False)
    chains = homology.chains(homology.kind(ZZ, 2, projective=False), module, ZZ, of_cusps=False)
    first, second = (chains.boundary(n).in_machine_integers() for n in (1, 2))
    assert second.count_nonzero() and not (second @ first).count_nonzero()


def test_the_limits_on_a_double_coset_are_exact(monkeypatch):
    group = VahlenGroup(1)
    homology = group._homology()
    resolutions = homology.resolutions
    one = resolutions.lazy_element(group.one())
    module = homology.module(False, None, False)
    monkeypatch.setattr(correspondence, "MAX_COSETS", 1)
    cosets = correspondence.DoubleCoset(resolutions.cover, [one], one)
    monkeypatch.setattr(correspondence, "MAX_COSETS", 0)
    with pytest.raises(TooLargeError, match="more than 0 cosets"):
        correspondence.DoubleCoset(resolutions.cover, [one], one)
    monkeypatch.setattr(correspondence, "MAX_TRIPLES", 0)
    with pytest.raises(TooLargeError, match="more than 0 triples"):
        cosets.triples(module, one, module)


def test_the_cells_of_a_subgroup():
    group = BianchiGroup(1).gamma1(3)
    complex_ = group.cell_complex()
    cells = [cell for d in range(4) for cell in complex_.cells(d)]
    assert sum(QQ((-1) ** c.dimension()) / len(c.stabilizer()) for c in cells) == 0
    for cell in cells:
        assert all(g in group and g(cell.point()) == cell.point() for g in cell.stabilizer())
        assert all(g in group for _, g, _ in cell.boundary())
    betti = complex_.chain_complex().betti()
    assert tuple(betti.get(n, 0) for n in range(4)) == group.betti_numbers()


@pytest.mark.parametrize(
    "name", ["modular", "modular subgroup", "generated", "fuchsian", "fuchsian units", "vahlen 3"]
)
def test_the_euler_characteristic_gives_the_covolume(name):
    group = FAMILIES[name]()
    factor = 4 * pi**2 / 3 if name == "vahlen 3" else -2 * pi
    assert bool(group.covolume() == factor * group.euler_characteristic(projective=True))


@long
def test_the_euler_characteristic_gives_the_covolume_in_dimension_6():
    group = VahlenGroup(5)
    estimate = group.dirichlet_domain().numerical_volume()
    exact = float(-8 * pi**3 / 15 * group.euler_characteristic(projective=True))
    assert abs(estimate.value - exact) < 6 * estimate.error < 0.2 * exact


@pytest.mark.parametrize("name", ["bianchi", "kleinian", "quaternion", "linear"])
def test_the_euler_characteristic_vanishes_in_odd_dimension(name):
    assert FAMILIES[name]().euler_characteristic() == 0


@pytest.mark.parametrize(
    "name",
    [
        "modular subgroup",
        "fuchsian",
        "bianchi",
        "kleinian",
        pytest.param("bianchi subgroup", marks=long),
    ],
)
@pytest.mark.parametrize("projective", [False, True])
def test_universal_coefficients(name, projective):
    group = FAMILIES[name]()
    for n in (1, 2, 3):
        own, lower = group.homology(n, projective), group.homology(n - 1, projective)
        # The map is computed from the cochains, while ``cohomology`` uses the chains.
        restriction = group.cohomology_map(n, projective=projective)
        assert group.cohomology(n, projective) == restriction.codomain().invariants()
        assert group.homology(n, projective, QQ).dimension() == own.count(0)
        for p in (2, 3, 5):
            size = sum(d % p == 0 for d in (*own, *filter(None, lower)))
            assert group.cohomology(n, projective, GF(p**2)) == GF(p**2) ** size


@pytest.mark.parametrize(("level", "weight"), [(1, 12), (1, 11), (4, 5), (5, 4)])
def test_eichler_shimura(level, weight):
    group = VahlenGroup(1).gamma1(level)
    found = group.cohomology(1, base_ring=QQ, coefficients=group.symmetric_power(weight - 2))
    assert found.dimension() == ModularSymbols(Gamma1(level), weight).dimension()


def test_coefficients_agree_over_all_rings():
    for group, powers in [(fuchsian_group(6), (2,)), (kleinian_group(7), (1, 1))]:
        module = group.symmetric_power(*powers)
        g, h = group.random_element(), group.random_element()
        assert module(g) * module(h) == module(g * h) != 1
        own, lower = (group.homology(n, coefficients=module) for n in (1, 0))
        assert group.betti_numbers(coefficients=module)[1] == own.count(0)
        size = sum(d % 7 == 0 for d in (*own, *filter(None, lower)))
        assert group.homology(1, False, GF(7), module).dimension() == size


def test_shapiros_lemma():
    whole = BianchiGroup(2)
    group = whole.gamma0(1 + whole.coefficient_algebra().gen())
    images = [whole.gamma0(group.level()).coset_permutation(g).matrix() for g in whole.gens()]
    module = whole.representation(images)
    for n in range(4):
        assert whole.homology(n, coefficients=module) == group.homology(n)
        assert whole.cohomology(n, True, coefficients=module) == group.cohomology(n, True)


def test_a_character_of_a_subgroup():
    group = VahlenGroup(1).gamma0(13)

    def character(value):
        logarithm = GF(13)(2).powers(12).index
        return group.representation(lambda g: value ** logarithm(g[1, 1].real_part() % 13))

    # The one newform of level 13 has a character of order 6. Two Eisenstein series go with it.
    field = QuadraticField(-3)
    for root in ((1 + field.gen()) / 2, GF(7)(3), GF(25).gen() ** 4):
        assert group.betti_numbers(coefficients=character(root)) == (0, 4, 0)
    quadratic = group.representation(lambda g: kronecker(g[1, 1].real_part(), 13))
    assert loads(dumps(quadratic))(group.gen(0)) == quadratic(group.gen(0))
    assert group.homology(0, coefficients=quadratic) == (2,)


def test_the_projective_group_of_a_subgroup_without_minus_one():
    group = VahlenGroup(1).gamma1(3)
    module = group.symmetric_power(1)
    for n in range(3):
        assert group.homology(n, True, coefficients=module) == group.homology(
            n, coefficients=module
        )
    with pytest.raises(ValueError, match="scalars act"):
        VahlenGroup(1).homology(1, True, coefficients=module)


def test_the_map_on_first_homology_has_the_cokernel_of_the_presentation():
    whole = BianchiGroup(2)
    for group in (whole.principal_congruence_subgroup(2), whole.gamma1(3)):
        induced = group.homology_map(1)
        assert induced.domain().invariants() == group.abelian_invariants()
        image = whole.to_presentation()
        free, relators = whole.presentation().free_group(), whole.presentation().relations()
        quotient = free / [*relators, *(free(image(g).Tietze()) for g in group.gens())]
        order = (induced.codomain() / induced.image()).cardinality()
        assert order == libgap(quotient).AbelianInvariants().Product().sage()


def test_inclusions_compose_and_restriction_is_injective_over_the_rationals():
    """The maps are functorial, and by the transfer a subgroup loses no rational cohomology."""
    whole = BianchiGroup(7)
    middle, small = whole.gamma0(2), whole.gamma0(4)
    for n in (1, 2):
        first, second = small.homology_map(n, middle), middle.homology_map(n)
        direct = small.homology_map(n)
        assert all(second(first(x)) == direct(x) for x in first.domain().gens())
        assert small.cohomology_map(n, middle).codomain().invariants() == small.cohomology(n)
        assert small.cohomology_map(n, middle, base_ring=QQ).is_injective()
    modular = VahlenGroup(1)
    restriction = modular.gamma0(2).cohomology_map(1, None, False, QQ, modular.symmetric_power(10))
    assert restriction.rank() == 3 == 2 * CuspForms(1, 12).dimension() + 1
    assert (
        whole.homology_map(1, unit_group(whole)).codomain().invariants()
        == unit_group(whole).abelian_invariants()
    )


def test_the_map_with_coefficients_of_a_subgroup():
    whole = VahlenGroup(1)
    middle, small = whole.gamma0(2), whole.gamma0(4)
    power = whole.symmetric_power(6)
    maps = [
        small.homology_map(1, middle, coefficients=v) for v in (power, middle.representation(power))
    ]
    first, second = (
        (f.image().invariants(), (f.codomain() / f.image()).invariants()) for f in maps
    )
    assert first == second and first[0].count(0) == 4


def test_stored_objects_load():
    module, powers, given, cells = load(str(ROOT / "tests" / "samples" / "homology-1.sobj"))
    assert module.system_of_eigenvalues([2, 3]) == [-2, -3] and loads(dumps(module)) == module
    assert (powers.dimension(), cells.dimension()) == (8, 2)
    assert given([[1, 1], [0, 1]]) == matrix([[-1]])


def test_a_representation_outlasts_the_choice_of_generators():
    whole = VahlenGroup(1)
    rebuild, (group, _, _) = whole.representation(whole.symmetric_power(2)).__reduce__()
    others = [whole([[1, 1], [0, 1]]), whole([[1, 0], [1, 1]])]
    loaded = rebuild(group, others, list(map(whole.symmetric_power(2), others)))
    g = whole.an_element()
    assert loaded(g) == whole.symmetric_power(2)(g)


def test_bad_input_names_its_cause():
    """Each mistake raises the right kind of error, with the words that say what to change."""
    group = VahlenGroup(1)
    for call, error, cause in [
        (lambda: group.homology(-1), ValueError, "at least 0"),
        (lambda: group.homology(1.5), TypeError, "must be an integer"),
        (lambda: group.homology(1, QQ), TypeError, "base_ring="),
        (lambda: group.homology(1, base_ring=Zmod(6)), TypeError, "finite field"),
        (lambda: group.homology(1, coefficients="x"), TypeError, "symmetric_power"),
        (lambda: group.symmetric_power(1, 1), ValueError, "3-space"),
        (lambda: group.representation([identity_matrix(2)]), ValueError, "2 generators"),
        (lambda: group.representation([matrix([[-1]]), matrix([[1]])]), ValueError, "relator"),
        (lambda: group.representation([matrix([[2]]), matrix([[1]])]), ValueError, "no inverse"),
        (lambda: group.homology_map(1, group.gamma0(2)), ValueError, "not a subgroup"),
    ]:
        with pytest.raises(error, match=cause):
            call()
    with pytest.raises(ValueError, match="not one of"):
        group.homology(1, coefficients=group.gamma0(2).representation(lambda g: 1))
