"""Hecke operators against Sage's modular symbols, Cremona's tables, and theory in dimension 5."""

from itertools import combinations

import pytest
from helpers import fuchsian_group, hamilton_algebra, kleinian_group, quaternion_group
from sage.all import (
    GF,
    QQ,
    ZZ,
    BrandtModule,
    EllipticCurve,
    Gamma0,
    Gamma1,
    MatrixSpace,
    ModularSymbols,
    NumberField,
    QuadraticField,
    QuaternionAlgebra,
    matrix,
    polygen,
    sage_eval,
)

from sage_vahlen import (
    BianchiGroup,
    NormOneGroup,
    VahlenGroup,
    eichler_order,
    group_from_name,
    maximal_order,
    unit_group,
)
from sage_vahlen.hecke.definite import two_sided_ideal

long = pytest.mark.long
x = polygen(QQ)


@pytest.mark.parametrize(
    ("kind", "level", "weight"),
    [(Gamma0, 1, 12), (Gamma0, 44, 2), (Gamma0, 6, 4), (Gamma1, 7, 3), (Gamma1, 13, 2)],
)
def test_eichler_shimura(kind, level, weight):
    ours = VahlenGroup(1).subgroup(kind(level)).hecke_module(weight=weight)
    theirs = ModularSymbols(kind(level), weight)
    for n in (5, 25) if level == 6 else (3, 9) if level == 44 else (2, 4, 6):
        assert ours.hecke_polynomial(n) == theirs.hecke_polynomial(n)
    ours, theirs = ours.cuspidal_submodule(), theirs.cuspidal_submodule()
    for n in (2, 3, 7):
        assert ours.hecke_polynomial(n) == theirs.hecke_polynomial(n)
        assert ours.new_submodule().hecke_polynomial(n) == theirs.new_submodule().hecke_polynomial(
            n
        )


@pytest.mark.parametrize(("level", "divisor", "weight"), [(37, 37, 2), (56, 8, 2), (10, 2, 4)])
def test_atkin_lehner_involutions(level, divisor, weight):
    ours = VahlenGroup(1).gamma0(level).hecke_module(weight=weight).cuspidal_submodule()
    theirs = ModularSymbols(level, weight).cuspidal_submodule()
    w = theirs.atkin_lehner_operator(divisor).matrix() / divisor ** (weight // 2 - 1)
    own = ours.atkin_lehner_matrix(divisor)
    assert own**2 == 1
    assert (own * ours.hecke_matrix(3)).charpoly() == (w * theirs.hecke_matrix(3)).charpoly()


@pytest.mark.parametrize(
    ("discriminant", "level", "weight"), [(6, 1, 6), (6, 25, 2), (10, 3, 4), (35, 1, 2), (14, 3, 2)]
)
def test_jacquet_langlands(discriminant, level, weight):
    order = eichler_order(QuaternionAlgebra(discriminant), level)
    ours = NormOneGroup(order).hecke_module(weight=weight).new_submodule()
    theirs = ModularSymbols(discriminant * level, weight, 1).cuspidal_submodule().new_submodule()
    assert ours.dimension() == 2 * theirs.dimension() > 0
    for n in (2, 3, 5, 7, 11):
        assert ours.hecke_polynomial(n) == theirs.hecke_polynomial(n) ** 2
    for p, e in ZZ(discriminant * level).factor():
        w = theirs.atkin_lehner_operator(p**e).matrix() / p ** (e * (weight // 2 - 1))
        sign = -1 if discriminant % p == 0 else 1
        assert ours.atkin_lehner_matrix(p**e).charpoly() == (sign * w).charpoly() ** 2


@pytest.mark.parametrize("discriminant", [69, 91])
def test_elements_of_large_norm_are_found(discriminant):
    ours = fuchsian_group(discriminant).hecke_module().atkin_lehner_matrix()
    theirs = ModularSymbols(discriminant, 2, 1).cuspidal_submodule().new_submodule()
    assert ours.charpoly() == theirs.atkin_lehner_operator().charpoly() ** 2


def test_eigenvalues_lie_in_one_number_field():
    module = VahlenGroup(1).gamma0(43).hecke_module().cuspidal_submodule()
    rational, quadratic = module.decomposition()
    assert rational.system_of_eigenvalues(12) == EllipticCurve([0, 1, 1, 0, 0]).anlist(12)[1:]
    a = quadratic.eigenvalue(2)
    assert a**2 == 2 and quadratic.system_of_eigenvalues([3, 5, 7]) == [-a, 2 - a, a - 2]
    with pytest.raises(ValueError, match="2 systems"):
        module.eigenvalue(2)


@pytest.mark.parametrize("size", [2, 3, 4, 7])
def test_finite_fields(size):
    """The group is free, so nothing but the reduction of the forms is there."""
    field, theirs = GF(size), ModularSymbols(Gamma1(11))
    ours = VahlenGroup(1).gamma1(11).hecke_module(1, field)
    for n in (2, 3, 4):
        assert ours.hecke_polynomial(n) == theirs.hecke_polynomial(n).change_ring(field)
    assert ours.cuspidal_submodule().eigenvalue(13) == field(4)


# Cremona's rational newforms, with their labels in the LMFDB.
NEWFORMS = {
    "2.0.4.1-65.2-a": (x**2 + 1, "4+7*a", "1+a:0 1+2*a:0 3:-2 2+3*a:-4 4+a:6"),
    "2.0.8.1-32.1-a": (x**2 + 2, "4*a", "1+a:0 -1+a:0 3+a:0 -3+a:0 -3+2*a:2"),
    "2.0.3.1-73.1-a": (x**2 - x + 1, "8+a", "1+a:-2 2:-1 2+a:-4 1+2*a:2 3+a:2"),
    "2.0.7.1-28.2-a": (x**2 - x + 2, "-2+4*a", "3:-2 -3+2*a:0 1+2*a:0 -5+2*a:0 3+2*a:0"),
    "2.0.11.1-11.1-a": (x**2 - x + 3, "-1+2*a", "a:-1 -1+a:-1 2:0 1+a:1 -2+a:1"),
    "2.0.19.1-19.1-a": (x**2 - x + 5, "-1+2*a", "2:-4 a:3 -1+a:3 1+a:-1 -2+a:-1"),
    "2.0.43.1-43.1-a": (x**2 - x + 11, "-1+2*a", "2:0 3:-2 a:3 -1+a:3 1+a:-5"),
}


@pytest.mark.parametrize("label", NEWFORMS)
@pytest.mark.parametrize("algorithm", ["dirichlet", pytest.param("voronoi", marks=long)])
def test_bianchi_newforms(label, algorithm):
    polynomial, level, table = NEWFORMS[label]
    field = NumberField(polynomial, "a")
    names = {"a": field.gen()}
    group = unit_group(BianchiGroup(field), algorithm=algorithm).gamma0(sage_eval(level, names))
    pairs = [entry.split(":") for entry in table.split()]
    primes = [field.ideal(sage_eval(p, names)) for p, _ in pairs]
    parts = group.hecke_module().cuspidal_submodule().new_submodule().decomposition(13)
    assert [int(value) for _, value in pairs] in [A.system_of_eigenvalues(primes) for A in parts]


def test_a_base_change_in_higher_weight_and_in_both_degrees():
    group, form = (
        unit_group(BianchiGroup(2)).gamma0(5),
        ModularSymbols(5, 4, 1).cuspidal_submodule(),
    )
    split, inert = 1 + group.coefficient_algebra().gen(), 7
    wanted = [form.eigenvalue(3), form.eigenvalue(7) ** 2 - 2 * 7**3]
    for degree in (1, 2):
        parts = group.hecke_module(degree, weight=4).cuspidal_submodule().decomposition(3)
        assert wanted in [A.system_of_eigenvalues([split, inert]) for A in parts]


def test_a_kleinian_group_has_the_forms_of_a_bianchi_group():
    algebra = hamilton_algebra(7)
    compact = NormOneGroup(maximal_order(algebra)).hecke_module(weight=4)
    bianchi = BianchiGroup(7).gamma0(2).hecke_module(weight=4)
    bianchi = bianchi.cuspidal_submodule().new_submodule()
    assert compact.dimension() == bianchi.dimension() > 0
    for p in compact.good_primes(11):
        assert compact.hecke_polynomial(p) == bianchi.hecke_polynomial(p)


def test_class_number_two():
    field = QuadraticField(-5, "a")
    module, (p, q) = BianchiGroup(field).hecke_module(), field.primes_above(3)
    with pytest.raises(ValueError, match="not principal.*another ideal class"):
        module.hecke_matrix(p)
    assert module.hecke_matrix(p * q) == module.hecke_matrix(3)
    assert BianchiGroup(field).hecke_module(0).hecke_matrix(3) == 16


def _conjugate_modular_group():
    return NormOneGroup([matrix([[0, QQ((1, 2))], [0, 0]]), matrix([[0, 0], [2, 0]])])


@pytest.mark.parametrize(
    ("make", "degree", "field", "bound"),
    [
        (lambda: VahlenGroup(1).principal_congruence_subgroup(4), 1, QQ, 5),
        (lambda: _conjugate_modular_group().gamma0(11), 1, QQ, 3),
        (lambda: VahlenGroup(1).gamma0(5), 3, GF(2), 7),
        (lambda: fuchsian_group(6).gamma1(7), 1, QQ, 11),
        (lambda: VahlenGroup(2).gamma0(5), 2, QQ, 9),
        (lambda: BianchiGroup(2).gamma0(2), 2, GF(2), 3),
        (lambda: BianchiGroup(7).gamma0(3), 2, GF(3), 2),
        pytest.param(lambda: kleinian_group(7), 2, GF(2), 11, marks=long),
        pytest.param(lambda: quaternion_group(7), 1, GF(2), 3, marks=long),
        pytest.param(lambda: quaternion_group(5), 2, GF(3), 3, marks=long),
        pytest.param(lambda: quaternion_group(11), 4, QQ, 3, marks=long),
    ],
)
def test_hecke_operators_commute(make, degree, field, bound):
    group = make()
    module = group.hecke_module(degree, field)
    assert module.dimension() == group.cohomology(degree, base_ring=field).dimension() > 0
    matrices = [module.hecke_matrix(p) for p in module.good_primes(bound)]
    assert len(matrices) > 1 and all(a * b == b * a for a, b in combinations(matrices, 2))
    # This raises an error unless the cuspidal part is kept.
    module.cuspidal_submodule().hecke_matrix(module.good_primes(bound)[0])


def test_the_two_resolutions_give_the_same_operators():
    """Wall's is forced on a characteristic that the cells would serve."""
    group = BianchiGroup(1).gamma0(5 + 2 * QuadraticField(-1, "a").gen()).gamma0(3)
    module = group.hecke_module(2, GF(7))
    homology, found = group._homology(), []
    homology.kind = lambda ring, degree, projective: homology.scalars(projective)
    try:
        space = type(module._space)(module._pair, 2, GF(7), 2, False)
    finally:
        del homology.kind
    assert space._resolution_kind is not None and module._space._resolution_kind is None
    for own in (space, module._space):
        found.append([own.hecke(p, 1).charpoly() for p in module.good_primes(5)])
    assert found[0] == found[1] and module.dimension() > 1


def test_an_operator_acts_on_constants_by_its_number_of_cosets():
    module = quaternion_group(5).hecke_module(0)
    assert [module.eigenvalue(2, kind=kind) for kind in (1, 2, 3)] == [15, 35, 15]
    assert kleinian_group(7).hecke_module(3).hecke_matrix(3) == 10


@pytest.mark.parametrize(
    "discriminant", [2, 3, 5, 7, *(pytest.param(d, marks=long) for d in (11, 13, 17, 19, 23))]
)
def test_eisenstein_classes_in_dimension_5(discriminant):
    """The eigenvalues are a_p(f) + p a_p(g), for f of weight 4 and g in the Brandt module."""
    group, brandt = group_from_name(f"maximal:{discriminant}"), BrandtModule(discriminant)
    forms = ModularSymbols(discriminant, 4, 1).cuspidal_submodule().new_submodule()
    betti, module = group.betti_numbers(), group.hecke_module(2)
    assert betti[2] - betti[3] == brandt.dimension() * forms.dimension()
    inner = module.cuspidal_submodule()
    assert inner.dimension() == betti[3]
    for p in (2, 3)[: 2 if 2 < discriminant < 17 else 1] if forms.dimension() else ():
        f, g = forms.hecke_matrix(p), brandt.hecke_matrix(p)
        predicted = (f.tensor_product(g**0) + p * (f**0).tensor_product(g)).charpoly()
        assert module.hecke_polynomial(p) == predicted * inner.hecke_polynomial(p)


@long
def test_the_symmetric_cube_at_discriminant_11():
    whole = quaternion_group(11)
    group = whole.gamma0(two_sided_ideal(whole.coefficient_order(), 11))
    module, curve = group.hecke_module(2).cuspidal_submodule(), EllipticCurve([0, -1, 1, 0, 0])
    wanted = [curve.ap(p) ** 3 - 2 * p * curve.ap(p) for p in (2, 3, 5)]
    assert wanted == [0, 5, -9]
    assert wanted in [A.system_of_eigenvalues([2, 3, 5]) for A in module.decomposition()]
    assert module.new_submodule() == module and module.atkin_lehner_matrix() ** 2 == 1
    # Poincaré duality.
    dual = group.hecke_module(3).cuspidal_submodule()
    assert dual.hecke_polynomial(3) == module.hecke_polynomial(3)


def test_old_and_new_in_dimension_5():
    whole = quaternion_group(5)
    module = whole.gamma0(two_sided_ideal(whole.coefficient_order(), 5)).hecke_module(2)
    w, t = module.atkin_lehner_matrix(), module.hecke_matrix(2)
    assert t == 2 and (module.dimension(), module.new_submodule().dimension()) == (2, 0)
    assert w**2 == whole.hecke_module(2).atkin_lehner_matrix()[0, 0] == -1


@long
def test_old_forms_at_a_split_prime_in_dimension_5():
    whole = quaternion_group(5)
    module = whole.gamma0(2).hecke_module(2)
    old = whole.hecke_module(2).eigenvalue(3)
    assert module.hecke_polynomial(3)(old) == 0 != module.new_submodule().hecke_polynomial(3)(old)
    assert module.new_submodule().dimension() > 0
    w, t = module.atkin_lehner_matrix(), module.hecke_matrix(3)
    assert w**2 == 1 and w * t == t * w


def test_a_vahlen_group_has_the_operators_of_its_quaternion_matrices():
    with pytest.warns(UserWarning, match="arbitrary one"):
        assert VahlenGroup(4).hecke_module(0).hecke_matrix(3) == 40


def test_refusals_give_their_reasons():
    module = VahlenGroup(1).gamma0(12).hecke_module()
    other = VahlenGroup(1).principal_congruence_subgroup(3).subgroup(lambda g: True)
    for call, error, cause in [
        (lambda: module.hecke_matrix(0), ValueError, "at least 1"),
        (lambda: module.atkin_lehner_matrix(2), ValueError, "exact divisor"),
        (lambda: module.double_coset_matrix([[1, 1], [1, 1]]), ValueError, "no inverse"),
        (lambda: module.hecke_matrix(2, 2), ValueError, "dimension 5"),
        (lambda: other.hecke_module().new_submodule(), NotImplementedError, "lower levels"),
        (lambda: VahlenGroup(1).hecke_module(1, ZZ), TypeError, "finite field"),
        (lambda: VahlenGroup(3).hecke_module(), NotImplementedError, "dimensions 2, 3"),
        (lambda: unit_group(MatrixSpace(ZZ, 3)).hecke_module(), AttributeError, "hecke_module"),
        (lambda: quaternion_group(5).hecke_module(2, weight=4), NotImplementedError, "weight 2"),
        (lambda: quaternion_group(5).hecke_module(2).hecke_matrix(5), ValueError, "discriminant"),
    ]:
        with pytest.raises(error, match=cause):
            call()
