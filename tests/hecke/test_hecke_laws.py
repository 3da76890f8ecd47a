"""Hecke operators do not depend on how a group is given, and claim no more than they proved."""

from functools import partial
from random import Random

import pytest
from helpers import fuchsian_group, quaternion_group
from sage.all import (
    GF,
    QQ,
    ZZ,
    ArithmeticSubgroup_Permutation,
    Gamma,
    Gamma0,
    GammaH,
    MatrixSpace,
    ModularSymbols,
    QuadraticField,
    companion_matrix,
    dumps,
    loads,
    matrix,
    polygen,
)

from sage_vahlen import BianchiGroup, UndecidedError, VahlenGroup, unit_group
from sage_vahlen.hecke import norm_search
from sage_vahlen.homology.eigensystems import Eigensystem, primary_parts, restricted

x = polygen(QQ)
V = VahlenGroup(1)
GAUSSIAN = QuadraticField(-1, "i")
i = GAUSSIAN.gen()


def polynomials(module, indices):
    return [module.hecke_polynomial(n) for n in indices]


def test_the_diamond_operator_of_gamma_h():
    module = V.subgroup(GammaH(7, [2])).hecke_module(weight=3).cuspidal_submodule()
    assert module.level() == 7
    assert [module.eigenvalue(n) for n in (2, 3, 7, 9)] == [-3, 0, -7, 9]


@pytest.mark.parametrize(
    ("level", "units", "weight"), [(13, [3], 3), (16, [7], 2), (20, [9], 3), (26, [3], 2)]
)
def test_gamma_h_against_modular_symbols(level, units, weight):
    group = GammaH(level, units)
    ours = V.subgroup(group).hecke_module(weight=weight).cuspidal_submodule()
    theirs = ModularSymbols(group, weight).cuspidal_submodule()
    assert ours.level() == level
    assert polynomials(ours, (2, 4, 5, 9, 13)) == polynomials(theirs, (2, 4, 5, 9, 13))
    assert ours.new_submodule().dimension() == 2 * group.dimension_new_cusp_forms(weight)


def _disguises(group):
    whole = group.ambient()
    yield whole.subgroup(list(group.gens()))
    yield whole.subgroup(lambda g: g in group)
    yield whole.subgroup(whole.gens()).intersection(group)
    yield group.conjugate(group.coset_representatives()[-1])
    yield whole.subgroup(list(group.conjugate(group.coset_representatives()[2]).gens()))


@pytest.mark.parametrize(
    ("make", "weight", "indices"),
    [
        (lambda: V.gamma0(22), 2, (2, 4, 9, 11)),
        (lambda: V.gamma1(7), 3, (2, 4, 7, 9)),
        (lambda: fuchsian_group(6).gamma0(5), 2, (2, 5, 7)),
        pytest.param(lambda: fuchsian_group(6).gamma1(5), 2, (5, 7, 49), marks=pytest.mark.long),
        pytest.param(
            lambda: BianchiGroup(GAUSSIAN).gamma1(3 + 2 * i),
            2,
            (1 + i, 2, 3 - 2 * i, 3 + 2 * i),
            marks=pytest.mark.long,
        ),
    ],
)
def test_the_operators_do_not_depend_on_how_the_group_is_given(make, weight, indices):
    group = make()
    module = group.hecke_module(weight=weight)
    assert module.dimension() > 0
    for other in _disguises(group):
        found = other.hecke_module(weight=weight)
        assert found.level() == module.level()
        assert found.good_primes(13) == module.good_primes(13)
        assert polynomials(found, indices) == polynomials(module, indices)
        assert found.new_submodule().dimension() == module.new_submodule().dimension()


def test_gamma0_by_generators_has_its_involutions():
    module = V.subgroup(Gamma0(14).gens()).hecke_module().cuspidal_submodule()
    assert (module.atkin_lehner_matrix(2), module.atkin_lehner_matrix(7)) == (1, -1)


def test_an_intersection_is_gamma_h():
    ours = V.gamma0(3).gamma1(5).hecke_module(weight=3).cuspidal_submodule()
    theirs = ModularSymbols(GammaH(15, [11]), 3).cuspidal_submodule()
    assert polynomials(ours, (3, 4, 5)) == polynomials(theirs, (3, 4, 5))
    assert ours.new_submodule().dimension() == 2 * GammaH(15, [11]).dimension_new_cusp_forms(3)


def test_a_principal_congruence_subgroup_by_generators():
    ours = V.subgroup(Gamma(4).gens()).hecke_module(weight=3)
    theirs = V.principal_congruence_subgroup(4).hecke_module(weight=3)
    assert ours.level() == 4
    assert polynomials(ours, (2, 3, 9)) == polynomials(theirs, (2, 3, 9))


def test_the_commutator_subgroup_has_the_form_of_level_36():
    group = V.subgroup([[[2, 1], [1, 1]], [[1, 1], [1, 2]], [[-1, 0], [0, -1]]])
    module = group.hecke_module()
    assert module.level() == 6
    assert [module.eigenvalue(n) for n in (5, 7, 13, 25)] == [0, -4, 2, -5]


@pytest.mark.parametrize("make", [BianchiGroup, lambda K: unit_group(BianchiGroup(K))])
def test_the_diamond_operator_over_a_quadratic_field(make):
    """Every system of a larger group is one of gamma1, with the same T_p and T_(p^2)."""
    whole, level = make(GAUSSIAN), GAUSSIAN.ideal(4 + i)
    gamma0 = whole.gamma0(level)

    def has_square_corner(g):
        return g in gamma0 and g[0, 0] ** 8 - 1 in level

    larger = whole.subgroup(has_square_corner).hecke_module(2)
    smaller = BianchiGroup(GAUSSIAN).gamma1(level).hecke_module(2)
    assert larger.dimension() > 0
    for n in (2 + i, (2 + i) ** 2, 4 + i):
        assert larger.hecke_polynomial(n).divides(smaller.hecke_polynomial(n))


@pytest.mark.parametrize(
    ("group", "level", "indices"), [(V, 7, (2, 3, 4, 7)), (fuchsian_group(6), 5, (5, 7))]
)
def test_odd_weight_among_units_of_both_norms(group, level, indices):
    units = unit_group(MatrixSpace(ZZ, 2) if group is V else group)
    theirs = group.gamma1(level)
    ours = (
        units.gamma1(level)
        if group is V
        else units.subgroup([g.entries()[0] for g in theirs.gens()])
    )
    found, wanted = (polynomials(H.hecke_module(weight=3), indices) for H in (ours, theirs))
    assert found == wanted


def test_a_group_that_is_no_congruence_subgroup_has_no_level():
    given = ArithmeticSubgroup_Permutation(S2="(1,2)(3,4)(5,6)", S3="(1,2,3)(4,5,7)")
    assert not given.is_congruence()
    module = V.subgroup(given.gens()).hecke_module(weight=4)
    with pytest.raises(ValueError, match="no congruence subgroup"):
        module.level()
    with pytest.raises(ValueError, match="cosets and not 8"):
        module.hecke_matrix(7)
    with pytest.raises(UndecidedError, match="no good prime"):
        module.decomposition(13)


def test_a_decomposition_looks_for_principal_primes():
    module = BianchiGroup(71).gamma0(3).hecke_module().cuspidal_submodule()
    assert [A.hecke_eigenvalue_field().degree() for A in module.decomposition()] == [2, 3]
    with pytest.raises(UndecidedError, match="no good prime of norm up to 30"):
        module.decomposition(30)


def test_a_part_says_when_it_may_split_further():
    module = V.gamma0(57).hecke_module().cuspidal_submodule().new_submodule()
    proved, open_part = module.decomposition(2)
    assert "not split" not in repr(proved)
    assert repr(loads(dumps(open_part))).endswith("not split by the primes up to norm 2")
    with pytest.raises(UndecidedError):
        open_part.eigenvalue(5)
    assert not any("not split" in repr(A) for A in module.decomposition())


def test_level_389():
    parts = V.gamma0(389).hecke_module().cuspidal_submodule().decomposition()
    assert [A.hecke_eigenvalue_field().degree() for A in parts] == [1, 2, 3, 6, 20]


def _commuting_matrices(field, factors):
    """Multiplication by each variable, modulo one polynomial in each, in a random basis."""
    blocks = [companion_matrix(f.change_ring(field)).dense_matrix() for f in factors]
    found = []
    for block in blocks:
        m = matrix(field, [[1]])
        for other in blocks:
            m = m.tensor_product(other if other is block else other**0, subdivide=False)
        found.append(m)
    size, random = found[0].nrows(), Random(0)
    upper = matrix(field, size, lambda a, b: random.randrange(2) if a < b else int(a == b))
    change = upper * upper.T
    return [change * m * ~change for m in found]


@pytest.mark.parametrize(
    ("field", "factors", "expected"),
    [
        (QQ, [x**2 - 2, x**3 - 2], [(6, 6)]),
        (QQ, [x**3 - 2, x**2 - 2], [(6, 6)]),
        (QQ, [x**2 - 2, x**2 - 3, x**2 - 6], [(4, 4), (4, 4)]),
        (QQ, [x**3 - 2, x**3 - 2], [(3, 3), (6, 6)]),
        (QQ, [x**2 - 2, x**4 - 2], [(4, 4), (4, 4)]),
        (QQ, [(x**2 - 2) ** 2, x**3 - 2], [(12, 6)]),
        (QQ, [(x**2 - 2) ** 2, (x**2 - 2) ** 2], [(8, 2), (8, 2)]),
        (QQ, [x**3, x**2 * (x - 1)], [(3, 1), (6, 1)]),
        (GF(2), [x**2 + x + 1, x**3 + x + 1], [(6, 6)]),
        (GF(2), [x**3 + x + 1, x**3 + x + 1], [(3, 3)] * 3),
        (GF(2), [(x**2 + x + 1) ** 2, x**4 + x + 1], [(8, 4), (8, 4)]),
        (GF(3), [(x**2 + 1) ** 3, x**3 - x - 1], [(18, 6)]),
        (GF(4), [x**3 + x + 1, x**4 + x + 1], [(6, 6), (6, 6)]),
    ],
)
def test_primary_parts(field, factors, expected):
    matrices = _commuting_matrices(field, factors)
    operators = [partial(matrix, m) for m in matrices]
    found = []
    for space, generator in primary_parts(field ** matrices[0].nrows(), operators):
        system = Eigensystem(generator, "a")
        found.append((space.dimension(), system.field.degree() // field.degree()))
        first, second = (restricted(m, space) for m in matrices[:2])
        values = system.eigenvalue(first), system.eigenvalue(second)
        assert all(f.change_ring(system.field)(a) == 0 for f, a in zip(factors, values))
        assert system.eigenvalue(first * second + first) == values[0] * values[1] + values[0]
    assert sorted(found) == expected


def test_no_operator_is_computed_that_can_split_nothing():
    operators = [partial(companion_matrix, x**3 - 2), pytest.fail]
    assert len(list(primary_parts(QQ**3, operators))) == 1


def test_a_search_that_fails_is_undecided(monkeypatch):
    module = fuchsian_group(10).gamma0(7).hecke_module(0, GF(101))
    monkeypatch.setattr(norm_search.NormSearch, "_generator", lambda *arguments: None)
    for call in (module.hecke_matrix, module.good_primes, module.decomposition):
        with pytest.raises(UndecidedError, match="search found no element"):
            call(3)
    monkeypatch.undo()
    assert module.good_primes(3) == [3]
    monkeypatch.setattr(norm_search, "quaternions_of_norm", lambda order, norm: [])
    monkeypatch.setattr(norm_search, "_MAX_FIRST_ENTRIES", 0)
    with pytest.raises(UndecidedError, match="search found no element"):
        quaternion_group(2).hecke_module(0, GF(101)).hecke_matrix(3)


@pytest.mark.parametrize(
    ("level", "weight", "p"),
    [(1, 12, 5), (1, 12, 7), (1, 8, 5), (1, 16, 5), (13, 2, 3), (11, 4, 5)],
)
def test_cusp_forms_modulo_a_prime(level, weight, p):
    ours = V.gamma0(level).hecke_module(1, GF(p), weight).cuspidal_submodule()
    theirs = ModularSymbols(level, weight).cuspidal_submodule()
    for n in (2, 3):
        assert ours.hecke_polynomial(n) == theirs.hecke_polynomial(n).change_ring(GF(p))


def test_torsion_that_is_congruent_to_a_cusp_form_brings_a_warning():
    module = V.gamma0(2).hecke_module(1, GF(5), 8)
    for _ in range(2):
        with pytest.warns(UserWarning, match="larger by 1"):
            module.cuspidal_submodule()


def test_constants_and_volumes_are_not_cuspidal():
    modules = [fuchsian_group(14).hecke_module(degree) for degree in range(3)]
    assert [M.dimension() for M in modules] == [1, 2, 1]
    assert [M.cuspidal_submodule().dimension() for M in modules] == [0, 2, 0]


@pytest.mark.parametrize(
    ("make", "degree", "weight", "indices"),
    [
        (lambda: V, 1, 12, (2, 4)),
        (lambda: V.gamma0(33), 1, 2, (2, 3, 4, 11)),
        (lambda: V.gamma1(8), 1, 3, (2, 3, 9)),
        (lambda: fuchsian_group(6).gamma0(5), 1, 4, (2, 5, 7)),
        (lambda: fuchsian_group(6).gamma1(5), 1, 3, (5, 7)),
        (lambda: BianchiGroup(GAUSSIAN).gamma0(3 + 3 * i), 2, 2, (i, 1 + i, 2 + i, 3 * i)),
    ],
)
def test_a_group_has_the_same_operators_among_all_units(make, degree, weight, indices):
    def facts(group):
        module = group.hecke_module(degree, weight=weight)
        new = module.new_submodule()
        parts = new.cuspidal_submodule().decomposition(7)
        return (
            module.level(),
            polynomials(module, indices),
            polynomials(new, indices[-1:]),
            [(A.dimension(), "not split" in repr(A)) for A in parts],
        )

    group = make()
    units = unit_group(MatrixSpace(ZZ, 2) if group.ambient() is V else group.ambient())
    assert group.hecke_module(degree, weight=weight).dimension() > 0
    assert facts(units.subgroup(group)) == facts(group)


def test_gamma0_has_its_involutions_among_all_units():
    group = unit_group(MatrixSpace(ZZ, 2)).subgroup(V.gamma0(14))
    module = group.hecke_module().cuspidal_submodule()
    assert (module.atkin_lehner_matrix(2), module.atkin_lehner_matrix(7)) == (1, -1)


def test_the_old_forms_of_gamma1_among_all_units():
    units = unit_group(MatrixSpace(ZZ, 2))
    forms = units.gamma1(3).hecke_module(weight=12).cuspidal_submodule()
    assert (forms.dimension(), forms.new_submodule().dimension()) == (6, 2)
    bianchi = BianchiGroup(GAUSSIAN)
    ours, theirs = (G.gamma1(3).hecke_module(weight=3) for G in (unit_group(bianchi), bianchi))
    assert polynomials(ours.new_submodule(), (2, 3)) == polynomials(theirs.new_submodule(), (2, 3))


def test_a_subgroup_of_infinite_index_is_refused():
    translations = V.subgroup([[[1, 1], [0, 1]]])
    for group in (
        translations,
        V.subgroup([]),
        unit_group(MatrixSpace(ZZ, 2)).subgroup(translations),
        BianchiGroup(GAUSSIAN).subgroup(V),
        VahlenGroup(4).subgroup([[[1, 1], [0, 1]]]),
    ):
        with pytest.raises(ValueError, match="infinite index, so it has no Hecke operators"):
            group.hecke_module()


def test_submodules_compare_as_sets_whatever_their_history():
    module = V.gamma0(33).hecke_module()
    cuspidal = module.cuspidal_submodule()
    new = cuspidal.new_submodule()
    by_generators = V.subgroup(Gamma0(33).gens()).hecke_module()
    for other in (
        loads(dumps(cuspidal.intersection(module.new_submodule()))),
        loads(dumps(cuspidal.decomposition()[0])),
        by_generators.new_submodule().cuspidal_submodule(),
    ):
        assert new == other == loads(dumps(new)) and hash(other) == hash(new)
        assert other <= cuspidal and not cuspidal <= other
    first, second = V.gamma0(37).hecke_module().cuspidal_submodule().decomposition()
    assert loads(dumps(first)) != second
    assert loads(dumps(first)).intersection(second).dimension() == 0


@pytest.mark.parametrize(("level", "corner"), [(9, 3), (16, 4)])
def test_a_conjugate_of_gamma1_that_lies_in_gamma0(level, corner):
    """At a level with a square factor, gamma1 lies in several conjugates of gamma0."""
    group = V.gamma1(level)
    conjugate = group.conjugate(V([[1, 0], [corner, 1]]))
    assert conjugate != group and conjugate <= V.gamma0(level)
    ours, theirs = (H.hecke_module(weight=3) for H in (conjugate, group))
    assert polynomials(ours, (2, 3, 5)) == polynomials(theirs, (2, 3, 5))
    assert ours.new_submodule().dimension() == theirs.new_submodule().dimension()


def test_an_arbitrary_double_coset_in_dimension_5_brings_a_warning():
    whole = quaternion_group(2)
    _, one, other, _ = whole.coefficient_algebra().basis()
    gamma1 = whole.gamma1(one + other)
    for group in (gamma1, whole.commutator_subgroup()):
        module = group.hecke_module(0)
        with pytest.warns(UserWarning, match="arbitrary one of the double cosets"):
            assert module.hecke_matrix(3) == 40
        with pytest.warns(UserWarning, match="arbitrary one of the double cosets"):
            module.decomposition(3)


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_group_of_an_order_in_dimension_5_has_one_operator():
    whole = quaternion_group(2)
    _, one, other, _ = whole.coefficient_algebra().basis()
    gamma0 = whole.gamma0(one + other)
    conjugate = gamma0.conjugate(gamma0.coset_representatives()[-1])
    for group in (gamma0, whole.subgroup(list(conjugate.gens()))):
        assert group.hecke_module(0).hecke_matrix(3) == 40
