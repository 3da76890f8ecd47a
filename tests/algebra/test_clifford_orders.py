"""Clifford algebras with any squares, their orders, and the Vahlen groups of those."""

import json
from itertools import product

import pytest
from helpers import assert_volume, multiply_out, random_word, relator_values, run_command
from sage.all import (
    AA,
    QQ,
    ZZ,
    QuadraticField,
    QuaternionAlgebra,
    catalan,
    dumps,
    factorial,
    loads,
    matrix,
    pari,
    pi,
    sqrt,
    zeta,
)
from sage.all import TestSuite as SageTestSuite

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    DAFCRunner,
    FileFormatError,
    HalfSpacePoint,
    QuaternionSL2,
    VahlenGroup,
    census,
    eta0,
    export,
    group_from_name,
    split_clifford_order,
    unit_group,
    verify_certificate,
)
from sage_vahlen.actions.symmetry import reflection_matrix
from sage_vahlen.algebra.clifford.with_basis import CliffordAlgebraWithBasis
from sage_vahlen.algebra.l_function import quadratic_L
from sage_vahlen.files.description import read_group
from sage_vahlen.files.names import standard_name

long = pytest.mark.long


def named(name):
    return group_from_name(f"clifford:{name}")


def hurwitz_order():
    i1, i2 = CliffordNumbers([-1, -1]).gens()
    return CliffordNumbers(3).order([i1, i2, (1 + i1 + i2 + i1 * i2) / 2])


def lopsided_order():
    """Its vectors have more reflections than it has, and do not generate it at an odd prime."""
    i1, i2, i3 = CliffordNumbers(4).gens()
    return CliffordNumbers(4).order([3 * i1, 3 * i2, 3 * i3, i1 * i2])


def half_hurwitz_order():
    """Its vectors are those of the plain order, and only two of the three axes may be swapped."""
    i1, i2, i3 = CliffordNumbers(4).gens()
    return CliffordNumbers(4).order([i3, *hurwitz_order().basis()])


def group_of(name):
    special = {
        "split": split_clifford_order,
        "lopsided": lopsided_order,
        "half": half_hurwitz_order,
    }
    return VahlenGroup(special[name]()) if name in special else named(name)


@pytest.mark.parametrize("squares", [(-1, -3), (-2, QQ(-5) / 3, -7), (-1, -2, -3, QQ(-1) / 2, -5)])
@pytest.mark.parametrize("size", [3, 10**25])
def test_products_are_those_of_sage(squares, size):
    algebra = CliffordNumbers(squares)
    x, y = algebra.random_element(size, 1), algebra.random_element(size, 3)
    assert x * y == algebra(x.to_sage() * y.to_sage())
    assert x.norm() == (x * x.conjugate()).real_part()
    assert loads(dumps(x)) == x


def test_algebras_meet_where_their_squares_agree():
    small, large = CliffordNumbers([-2], ZZ), CliffordNumbers([-2, -5])
    assert CliffordNumbers([-1, -1]) is CliffordNumbers(3) and CliffordNumbers([]).ngens() == 0
    assert (small.gen() + large.gen(1)).parent() is large
    assert (small.gen() * AA(2).sqrt()) ** 2 == -4
    assert small.gen() != CliffordNumbers(2).gen()
    with pytest.raises(TypeError):
        small.gen() + CliffordNumbers(3).gen()


def test_bad_input_names_its_cause():
    algebra = CliffordNumbers(3)
    i1, i2 = algebra.gens()
    unstable = algebra.order([3 * i1, 3 * i2, i1 + i1 * i2])
    for call, cause in [
        (lambda: CliffordNumbers([-1, 3]), "must be negative, not 3"),
        (lambda: CliffordNumbers([0]), "must be negative, not 0"),
        (lambda: CliffordNumbers([-1.5]), "floating-point"),
        (lambda: CliffordNumbers([QQ(-1) / 2], ZZ), "squares must be integers"),
        (lambda: CliffordNumbers(3, AA).order(), "over the rationals"),
        (lambda: algebra.order([i1]), "rank 2, not 4"),
        (lambda: algebra.order([i1, (i1 + i2) / 2]), "not integral"),
        (lambda: algebra.order([i1, CliffordNumbers([-1, -3]).gen(1)]), "no canonical map"),
        (lambda: VahlenGroup(unstable), r"contains i1 \+ i1\*i2, but not its star\(\)"),
        (unstable.maximal_stable_orders, "not stable"),
        (unstable.clifford_units, "not stable"),
        (lambda: VahlenGroup(QuaternionAlgebra(2).maximal_order()), "order of CliffordNumbers"),
        (lambda: VahlenGroup([-3])([[1, i1], [0, 1]]), "no canonical map"),
        (lambda: VahlenGroup(hurwitz_order())([[1, i1 / 2], [0, 1]]), "not in the order"),
        (lambda: named("-1,-3:max3"), "max1 to max2"),
        (lambda: named("-1,-3:2"), "takes the squares"),
        (lambda: named("-1/0"), "takes the squares"),
        (lambda: named("1,3"), "must be negative"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            call()


def test_an_order_that_only_reversion_keeps_is_refused():
    i1, i2, i3 = CliffordNumbers(4).gens()
    order = CliffordNumbers(4).order([9 * i1, 9 * i2, 9 * i3, 3 * i1 * i2 + 3 * i1 * i2 * i3])
    assert all(x.lift().star() in order for x in order.basis())
    with pytest.raises(ValueError, match=r"not its prime\(\)"):
        VahlenGroup(order)


def test_the_hurwitz_order():
    order = hurwitz_order()
    group, units = VahlenGroup(order), [u.lift() for u in order.clifford_units()]
    assert CliffordNumbers(3).maximal_stable_orders() == (order,) and len(units) == 24
    # The units make all six unit translations conjugate, and their own abelianisation is Z/3.
    # So a group that they generate with SL_2(Z) has no quotient Z/2 x Z/2.
    assert {u * u.star() for u in units} == {s * v for v in order.vector_basis() for s in (1, -1)}
    diagonal = [[[u, 0], [0, u.prime()]] for u in units]
    assert group.subgroup([[[1, 1], [0, 1]], [[1, 0], [1, 1]], *diagonal]).index() == 1
    assert group.abelian_invariants() == group.abelian_invariants(projective=True) == (6,)
    assert group.subgroup(VahlenGroup(3)).index() == 3


@pytest.mark.parametrize(
    ("d", "conductor"), [(1, 1), (1, 3), (2, 1), (3, 1), (3, 2), (5, 1), (15, 1), (23, 1)]
)
def test_one_generator_gives_the_bianchi_groups(d, conductor):
    field, algebra = QuadraticField(-d, "a"), CliffordNumbers([-d])
    a, i1 = ((1 + x) / 2 if d % 4 == 3 else x for x in (field.gen(), algebra.gen()))
    ours, theirs = (
        VahlenGroup(algebra.order(conductor * i1)),
        BianchiGroup(field.order(conductor * a)),
    )
    assert conductor > 1 or ours is named(f"-{d}:max")
    for first, second in ((ours, theirs), (theirs, ours)):
        images = [second.from_vahlen(g.to_vahlen()) for g in first.gens()]
        assert [first.from_vahlen(g.to_vahlen()) for g in images] == list(first.gens())
    assert ours.covolume() - theirs.covolume() == 0
    assert ours.abelian_invariants() == theirs.abelian_invariants()
    assert sorted(c.shape() for c in ours.cusps()) == sorted(c.shape() for c in theirs.cusps())
    assert ours.gamma1(6).index() == theirs.gamma1(6).index()
    assert unit_group(ours) is unit_group(theirs)


def test_the_quaternion_groups_among_those_of_three_generators():
    hurwitz = QuaternionSL2(QuaternionAlgebra(2).maximal_order())
    for ours, theirs in (
        (named("-1,-1,-1:max"), hurwitz),
        (group_of("split"), QuaternionSL2(-1, -1)),
    ):
        assert ours.covolume() == theirs.covolume()
        assert ours.abelian_invariants() == theirs.abelian_invariants()
        assert all(g.to_quaternion().entries() in theirs for g in ours.gens())


@pytest.mark.parametrize("squares", [(-1, -1), (-1, -3), (-2, -5), (-3, -7), (-5, -5), (-4, -9)])
def test_maximal_stable_orders_of_two_generators(squares):
    algebra = CliffordNumbers(squares)
    orders = algebra.maximal_stable_orders()
    for order in orders:
        assert order.is_stable() and order.has_coerce_map_from(algebra.order())
        assert [other for other in orders if other.has_coerce_map_from(order)] == [order]
        # A larger stable order would contain an element of order p over this one.
        basis = [x.lift() for x in order.basis()]
        for p in ZZ(2 * squares[0] * squares[1]).prime_divisors():
            for z in list(product(range(p), repeat=4))[1:]:
                x = sum(c * b for c, b in zip(z, basis)) / p
                if x.norm() in ZZ and all(2 * (x * b).real_part() in ZZ for b in basis):
                    with pytest.raises(ValueError, match="no order"):
                        algebra.order([*basis, x, x.star()])
    assert orders


def short_elements(order, gram, rank=1):
    """All the tuples of ``rank`` elements of the order on which a form is 1."""
    basis, scale = [x.lift() for x in order.basis()], gram.denominator()
    for column in pari(gram * scale).qfminim(scale)[2]:
        z = matrix(ZZ, [list(column)])
        if z * gram * z.T == 1:
            rows = matrix(ZZ, rank, len(basis), z.list())
            yield [sum(c * b for c, b in zip(row, basis)) for row in rows]


def real_products(order, middle=1):
    basis = [x.lift() for x in order.basis()]
    return matrix(QQ, [[(x.conjugate() * middle * y).real_part() for y in basis] for x in basis])


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("-1,-3:max2", 12),
        ("-2,-5:max", 2),
        ("-1,-1,-3:max4", 24),
        ("lopsided", 4),
        ("split", 64),
        ("-1,-1,-1:max", 576),
        pytest.param("-1,-1,-1,-1:max6", 1920, marks=long),
    ],
)
def test_clifford_units_are_the_short_elements_of_the_clifford_group(name, count):
    order = group_of(name).coefficient_order()
    short = [x for (x,) in short_elements(order, real_products(order)) if x.is_in_clifford_group()]
    assert {u.lift() for u in order.clifford_units()} == {*short, *(-x for x in short)}
    assert len(order.clifford_units()) == count


@pytest.mark.parametrize(
    ("name", "reach"),
    [
        ("-1,-1", 7),
        ("-1,-3", 7),
        ("-2,-5:max", 6),
        ("-1,-1,-3:max4", 4),
        pytest.param("half", 7, marks=long),
        pytest.param("lopsided", 12, marks=long),
        pytest.param("-1,-1,-3:max4", 9, marks=long),
        pytest.param("-1,-1,-1,-1", 7, marks=long),
    ],
)
def test_the_lift_agrees_with_a_search_for_columns(name, reach):
    """A point is in the orbit exactly when two short columns make an element."""
    group = group_of(name)
    action, order = group._action(), group.coefficient_order()
    plain, basis = real_products(order), [v.lift() for v in order.vector_basis()]
    points = {
        action.symmetry.fold(p) for level in range(reach + 1) for p in action.search.sphere(level)
    }
    assert len(points) > 2
    for point in points:
        mixed = real_products(order, sum(c * v for c, v in zip(point[2:], basis)))
        gram = matrix.block([[point[0] * plain, mixed], [mixed.T, point[1] * plain]])
        columns = [
            column
            for column in short_elements(order, gram, 2)
            if all(not x or x.is_in_clifford_group() for x in column)
            and (column[0] * column[1].conjugate()).is_vector()
        ]
        exists = any(
            [[a, s * b], [c, s * d]] in group
            for (a, c), (b, d), s in product(columns[:1], columns, (1, -1))
        )
        element = action.lift(point)
        assert (element is not None) == exists
        assert element is None or (element.entries() in group and action.point(element) == point)


@pytest.mark.parametrize("n", [5, 6, 7, pytest.param(9, marks=long)])
def test_lifts_in_high_dimensions(n, monkeypatch):
    monkeypatch.setattr("sage_vahlen.models.vahlen_ring.MAX_SEARCH_DIMENSION", 9)
    group = VahlenGroup(n)
    action, algebra = group._action(), group.coefficient_algebra()
    g = group.one()
    for size in (2, 2, 2, 10**12, 2, 2, 2):
        g *= group([[algebra.vector([ZZ.random_element(size) for _ in range(n)]), -1], [1, 0]])
        assert action.element(action.matrix(g)) in (g, -g)
    # This isometry swaps two axes and negates one. It moves the classes of the dual lattice.
    swap = matrix.identity(n + 2)
    swap[3:5, 3:5] = matrix([[0, 1], [-1, 0]])
    assert action.element(tuple(tuple(map(int, row)) for row in swap * g.lorentz_matrix())) is None


@pytest.mark.parametrize(
    ("name", "reflections"), [("-1,-1:max", 9), ("-1,-1,-3:max4", 10), ("lopsided", 6)]
)
def test_mirrors_keep_the_group_and_its_levels(name, reflections):
    group = group_of(name)
    action, level = group._action(), group.principal_congruence_subgroup(2)
    assert sum(root[0] == 0 for root in action.symmetry.all_roots) == 2 * reflections
    elements = [*group.stabilizer(), *(group.random_element() for _ in range(3))]
    for root, g in product(action.mirrors(), elements[-12:]):
        mirror = matrix(reflection_matrix(action.space, root))
        image = action.element(
            tuple(tuple(map(int, r)) for r in mirror * g.lorentz_matrix() * mirror)
        )
        assert image is not None and (image in level) == (g in level)


def assert_gauss_bonnet(group):
    half, odd = divmod(group.lorentz_space().dimension(), 2)
    sphere = 2 * (4 * pi) ** half * factorial(half) / factorial(2 * half)
    assert group.euler_characteristic() == (0 if odd else (-1) ** half * group.covolume() / sphere)


def test_covolumes_of_the_plain_orders():
    # Up to n = 4 the domain is a union of Coxeter simplices, whose volumes are classical.
    simplices = [(2, pi / 6), (4, catalan / 12), (12, pi**2 / 864), (48, 7 * zeta(3) / 4608)]
    expected = [count * volume for count, volume in simplices]
    expected += [pi**3 / 360, quadratic_L(4, -4) / 6, 17 * pi**4 / 2520, 527 * zeta(5) / 96]
    assert [VahlenGroup(n).covolume() for n in range(1, 9)] == expected


@pytest.mark.parametrize("n", [1, 3, 5])
def test_covolumes_of_the_plain_orders_against_the_euler_characteristic(n):
    assert_gauss_bonnet(VahlenGroup(n))


@long
def test_the_covolume_in_dimension_eight():
    estimate = VahlenGroup(7).dirichlet_domain().numerical_volume()
    assert abs(estimate.value - float(17 * pi**4 / 2520)) < 6 * estimate.error < 0.2


@pytest.mark.parametrize(
    ("name", "covolume", "cusps", "invariants"),
    [
        ("-1,-1:max", pi**2 / 216, 1, (6,)),
        ("-1,-3", pi**2 / 9, 3, (2, 2, 2, 0)),
        ("-1,-3:max1", pi**2 / 135, 1, (2,)),
        ("-2,-5:max", pi**2 / 9, 1, (2, 0, 0)),
        ("-1,-1,-1:max", 7 * zeta(3) / 11520, 1, (3,)),
        ("-1,-1,-3:max1", sqrt(3) * quadratic_L(3, 12) / 40, 1, (2, 2)),
        # Two classes of cusps, so this maximal order is not Euclidean.
        ("-1,-1,-3:max4", sqrt(3) * quadratic_L(3, 12) / 8, 2, (2, 2, 0)),
        pytest.param("-1,-1,-1,-1:max1", pi**3 / 64800, 1, (6,), marks=long),
        pytest.param("-1,-1,-1,-1:max6", pi**3 / 21600, 2, (2, 2), marks=long),
    ],
    ids=str,
)
def test_domains_presentations_and_covolumes(name, covolume, cusps, invariants):
    group = named(name)
    assert (group.covolume() - covolume).expand() == 0
    assert (group.ncusps(), group.abelian_invariants()) == (cusps, invariants)
    assert relator_values(group, False) == {group.one()}
    g = random_word(group)
    assert multiply_out(group, group.word_problem(g)) == g
    assert_volume(group)
    assert_gauss_bonnet(group)


def test_the_maximal_stable_orders_of_four_generators():
    orders = CliffordNumbers(5).maximal_stable_orders()
    # Five have the vectors of the Hurwitz order, with one of the five axes left over.
    halves = [
        [v.lift() for v in order.vector_basis() if v.lift() not in CliffordNumbers(5).order()]
        for order in orders
    ]
    assert [len(found) for found in halves] == [1, 1, 1, 1, 1, 0]
    assert [list(v.vector_coordinates()).index(0) for (v,) in halves[:5]] == [4, 3, 2, 1, 0]


def subgroups(group, level):
    return group.gamma0(level), group.gamma1(level), group.principal_congruence_subgroup(level)


@pytest.mark.parametrize(
    ("name", "levels", "limit"),
    [
        ("-1,-1", (2, 4), 1000),
        ("-1,-1:max", (2, 3, 4), 1200),
        ("-2,-5:max", (2, 5), 600),
        ("-1,-1,-3:max4", (2, 3), 1200),
        pytest.param("-1,-1", (4, 6, 8), 300000, marks=long),
        pytest.param("-1,-1:max", (4, 8), 20000, marks=long),
        pytest.param("-1,-3:max", (2, 3, 4, 9), 60000, marks=long),
        pytest.param("-1,-1,-1", (2, 4, 8), 20000, marks=long),
        pytest.param("-1,-1,-1:max", (2, 4), 70000, marks=long),
        pytest.param("split", (2, 4), 20000, marks=long),
        pytest.param("-1,-1,-1,-1", (2, 4), 70000, marks=long),
    ],
)
def test_indices_against_enumeration(name, levels, limit):
    group = group_of(name)
    small = [h for level in levels for h in subgroups(group, level) if h._formula() <= limit]
    assert len(small) >= 3
    assert [h._formula() for h in small] == [h._table().size for h in small]


@pytest.mark.parametrize("factor", [1, 2, pytest.param(4, marks=long)])
def test_levels_that_are_no_integers(factor):
    for group in (VahlenGroup(3), VahlenGroup(hurwitz_order())):
        level = factor * (1 + group.coefficient_algebra().gen())
        for subgroup in subgroups(group, level)[: 2 if factor == 1 else 1]:
            assert subgroup.index() == subgroup._table().size


@long
def test_units_modulo_a_deep_level_that_is_no_integer():
    group = VahlenGroup(hurwitz_order())
    subgroup = group.gamma1(4 + 4 * group.coefficient_algebra().gen())
    assert subgroup._formula() == subgroup._table().size


@pytest.mark.parametrize("n", [4, 5, pytest.param(6, marks=long), pytest.param(7, marks=long)])
def test_every_level_is_counted(n):
    group, dimension = VahlenGroup(n), (n + 2) * (n + 1) // 2
    # Modulo 2 the regular part of the form is that of SL_2.
    for k in (1, 2, 3):
        whole = 3 * 2 ** (k * dimension - 2)
        expected = [3 * 2 ** (k * n - 1), whole // 2 ** (k * n), whole]
        assert [h.index() for h in subgroups(group, 2**k)] == expected
    assert group.gamma1(12).index() == group.gamma1(4).index() * group.gamma1(3).index()


@pytest.mark.parametrize("name", ["-2,-5/9:max", "-1,-1,-3:max4"])
def test_a_group_has_what_the_other_families_have(name, tmp_path):
    group = named(name)
    algebra, g = group.coefficient_algebra(), group.random_element()
    for parent in (group, group.coefficient_order(), algebra, VahlenGroup(algebra)):
        SageTestSuite(parent).run(raise_on_failure=True)
    z = CliffordNumbers([*algebra.squares(), -1]).vector([1] * (algebra.ngens() + 2))
    assert g.psi()(eta0(z)) == eta0(g(z)) and group.from_vahlen(g.to_vahlen()) == g
    base, space = HalfSpacePoint(algebra.zero(), 1), group.lorentz_space()
    assert 2 * base.cosh_distance(g(base)) == g.norm() == g.to_vahlen().norm()
    assert space.to_half_space(g.lorentz_matrix() * space.base_point()) == g(base)
    assert VahlenGroup(1) <= VahlenGroup(algebra.squares()) < group
    assert not VahlenGroup(algebra.squares()).has_coerce_map_from(group)
    assert "presentation" in export(group, "gap")
    for certified in (group, group.gamma0(2)):
        DAFCRunner(certified).run().save_certificate(tmp_path / "proof.json")
        assert "finite index" in verify_certificate(tmp_path / "proof.json")


def test_qepcad_agrees():
    group = named("-7:max")
    assert (
        DAFCRunner(group, backend="qepcad").run().stop_norm() == DAFCRunner(group).run().stop_norm()
    )


def test_descriptions_are_checked():
    description = json.loads(json.dumps(VahlenGroup(hurwitz_order())._description()))
    assert read_group(description) is VahlenGroup(hurwitz_order())
    rows = [["1", "0", "0", "0"], ["0", "3", "0", "0"], ["0", "0", "1", "0"]]
    for change, cause in [
        ({"squares": ["-1", "1"]}, "must be negative"),
        ({"squares": ["-1", "-2"]}, "not closed"),
        ({"basis": rows}, "its rank is 3, not 4"),
        ({"basis": [*rows[:2], ["0", "0", "3", "0"], ["0", "1", "0", "1"]]}, "not closed|stable"),
        ({"basis": [[str(x) for x in row] for row in matrix.identity(4)]}, "standard form"),
    ]:
        with pytest.raises(FileFormatError, match=cause):
            read_group(description | change)


def test_a_certificate_with_squares_of_the_wrong_shape_is_refused(tmp_path):
    path = tmp_path / "proof.json"
    DAFCRunner(VahlenGroup(hurwitz_order())).run().save_certificate(path)
    document = json.loads(path.read_text())
    for squares, cause in [
        (["-1"] * 12, "past the limit"),
        (5, "not valid"),
    ]:
        path.write_text(json.dumps(document | {"group": document["group"] | {"squares": squares}}))
        with pytest.raises(FileFormatError, match=cause):
            verify_certificate(path)


def test_names():
    assert standard_name(" Clifford: \u22121, -6/2 : MAX") == "clifford:-1,-3:max1"
    assert named("-1,-1") is VahlenGroup(3) is VahlenGroup(CliffordNumbers(3).order())
    assert named("-1/2,-3").coefficient_order().vector_basis()[1] ** 2 == -2


@long
def test_the_shell_and_the_census(tmp_path):
    path = tmp_path / "proof.json"
    assert run_command("dafc", "clifford:-1,-3:max2", "--output", path).returncode == 0
    assert "finite index" in run_command("verify", path).stdout
    (row,) = census(["clifford:-2,-5:max"], output=tmp_path / "table.csv")
    assert (row["group"], row["covolume"]) == ("clifford:-2,-5:max1", "1/9*pi^2")


@pytest.mark.parametrize(("n", "rank"), [(4, 8), (5, 8), (6, 8), (7, 8), (8, 16)])
def test_both_simple_factors_act_on_the_left_ideal(n, rank):
    """In C_8 a product of blades that are not central is central, and must be avoided too."""
    algebra = CliffordNumbers(n)
    e = CliffordAlgebraWithBasis(algebra)._idempotent()
    volume = algebra({tuple(range(1, n)): 1})
    assert volume == algebra.basis()[-1]
    assert e * e == e
    assert e.real_part() * algebra.dimension() == rank
    if n % 4 == 0:
        assert (1 + volume) * e and (1 - volume) * e
