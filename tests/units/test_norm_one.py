import pytest
from helpers import (
    assert_volume,
    fuchsian_group,
    hamilton_algebra,
    kleinian_group,
    multiply_out,
    quaternion_group,
    random_word,
    relator_values,
)
from sage.all import (
    QQ,
    ZZ,
    CyclotomicField,
    Gamma0,
    MatrixSpace,
    QuadraticField,
    QuaternionAlgebra,
    kronecker,
    matrix,
    pi,
    prod,
)

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    HalfSpacePoint,
    NormOneGroup,
    QuaternionMatrixRing,
    QuaternionSL2,
    maximal_order,
    verify_certificate,
)

DISCRIMINANTS = [
    d for d in map(ZZ, range(2, 211)) if d.is_squarefree() and len(d.factor()) % 2 == 0
]


def eichler_formulas(discriminant, level=1):
    """The area over pi, and the signature, for a squarefree level."""
    ramified, split = ZZ(discriminant).prime_divisors(), ZZ(level).prime_divisors()
    area = QQ(prod(p - 1 for p in ramified) * prod(p + 1 for p in split)) / 3
    two, three = (
        prod(1 - kronecker(d, p) for p in ramified) * prod(1 + kronecker(d, p) for p in split)
        for d in (-4, -3)
    )
    genus = 1 + area / 4 - QQ(two) / 4 - QQ(three) / 3
    return area, (genus, (2,) * two + (3,) * three, 0)


@pytest.mark.parametrize("discriminant", [*DISCRIMINANTS, 390, 2145])
def test_maximal_orders_over_q(discriminant):
    group = fuchsian_group(discriminant)
    area, signature = eichler_formulas(discriminant)
    assert (group.covolume() / pi).pyobject() == area
    assert group.signature() == signature
    assert group.abelian_invariants().count(0) == 2 * signature[0]


def test_genera():
    assert [fuchsian_group(d).signature()[0] for d in (6, 14, 26, 35, 210)] == [0, 1, 2, 3, 5]


def eichler_order(discriminant, p):
    """The intersection of a maximal order with its conjugate by an element of norm p."""
    order = maximal_order(QuaternionAlgebra(discriminant))
    while True:
        x = order.random_element(-5, 6).lift()
        if x.reduced_norm() % p == 0 and x / p not in order:
            return [x.parent().one(), *(b.lift() * y for b in order.basis() for y in (x, p))]


@pytest.mark.parametrize(
    ("discriminant", "level"), [(6, 5), (6, 7), (6, 13), (10, 3), (15, 2), (22, 5)]
)
def test_eichler_orders(discriminant, level):
    group = NormOneGroup(eichler_order(discriminant, level))
    assert ((group.covolume() / pi).pyobject(), group.signature()) == eichler_formulas(
        discriminant, level
    )


@pytest.mark.parametrize("invariants", [(-1, 3), (2, 5), (3, 3), (-4, 27), (1, 1), (1, 6)])
def test_other_orders_satisfy_gauss_bonnet(invariants):
    group = NormOneGroup(list(QuaternionAlgebra(*invariants).gens()))
    genus, orders, cusps = group.signature()
    assert (group.covolume() / (2 * pi)).pyobject() == 2 * genus - 2 + cusps + sum(
        1 - 1 / n for n in orders
    )
    assert DAFCRunner(group).run().hyperplane_norm() is None


@pytest.mark.parametrize("d", [7, 15, 23])
def test_hamilton_quaternions_over_a_field(d):
    for group in (kleinian_group(d), NormOneGroup(maximal_order(hamilton_algebra(d)))):
        assert group.ncusps() == 0 and relator_values(group, False) == {group.one()}
        assert_volume(group)


def test_other_algebras_over_a_field():
    field = QuadraticField(-1)
    i = field.gen()
    # An indefinite algebra, a split one, and the first with its invariants disguised.
    disguised = (2 * (1 + 2 * i) ** 2, 5 * ((1 + i) ** 2 - 2))
    algebras = [QuaternionAlgebra(field, a, b) for a, b in [(2, 5), (1, 1), disguised]]
    groups = [NormOneGroup(maximal_order(algebra)) for algebra in algebras]
    for group in groups:
        assert_volume(group)
    assert groups[0].abelian_invariants() == groups[2].abelian_invariants()
    assert groups[1].abelian_invariants() == BianchiGroup(1).abelian_invariants()
    assert [group.ncusps() for group in groups] == [0, 1, 0]


def conjugated_ring(group, frame, basis=None):
    algebra = group.coefficient_algebra()
    is_field = not hasattr(algebra, "invariants")
    ring = MatrixSpace(algebra, 2) if is_field else QuaternionMatrixRing(algebra)
    frame = ring(frame)
    return [frame * ring(list(m)) * ~frame for m in basis or group._ring.basis], frame, ring


@pytest.mark.parametrize("name", [2, 5, 11, (-1, -1)], ids=str)
def test_a_conjugate_of_the_matrices_over_an_order(name):
    original = quaternion_group(name)
    i, j, _ = original.coefficient_algebra().gens()
    generators, frame, ring = conjugated_ring(original, [[1 + i, j / 3], [2, 5]])
    group = NormOneGroup(generators)
    assert (group.covolume() / original.covolume()).pyobject() == 1
    assert group.abelian_invariants() == original.abelian_invariants()
    assert group.ncusps() == original.ncusps()
    assert all(~frame * ring(g) * frame in original for g in group.gens())
    g = group(frame * ring(random_word(original)) * ~frame)
    assert multiply_out(group, group.word_problem(g)) == g
    cusp = group.cusps()[-1]
    assert all(x(cusp.point()) == cusp.point() for x in cusp.stabilizer_generators())
    point, x = group.dirichlet_domain().reduce_point(HalfSpacePoint(i / 7, QQ("1/50")))
    assert point in group.dirichlet_domain() and x in group


def test_the_same_order_gives_the_same_group():
    generators = conjugated_ring(QuaternionSL2(-1, -3), [[3, 1], [0, 1]])[0]
    assert len({NormOneGroup(generators) for _ in range(4)}) == 1


def test_orders_in_the_rational_matrices():
    frame = matrix(QQ, [[2, 1], [QQ("1/3"), 7]])
    basis = [matrix(2, m) for m in ([1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 11, 0])]
    group = NormOneGroup([frame * m * ~frame for m in basis])
    assert group.index() == 12 and group.signature() == (1, (), 2)
    assert all(~frame * g.matrix() * frame in Gamma0(11) for g in group.gens())


def twisted_group():
    root = QuadraticField(-5).gen()
    upper = [[0, x, 0, 0] for x in (2, 1 + root)]
    return NormOneGroup([*upper, [0, 0, 1, 0], [0, 0, (1 - root) / 2, 0], [root, 0, 0, root]])


def test_orders_over_an_imaginary_quadratic_field():
    original = BianchiGroup(5)
    root = original.coefficient_algebra().gen()
    group = NormOneGroup(conjugated_ring(original, [[1 + root, 3], [QQ("1/2"), root]])[0])
    assert group.index() == 1 and group.abelian_invariants() == original.abelian_invariants()
    twisted = twisted_group()
    assert twisted.abelian_invariants() != original.abelian_invariants()
    assert_volume(twisted)
    for cusp in twisted.cusps():
        assert all(g(cusp.point()) == cusp.point() for g in cusp.stabilizer_generators())
    point, _ = twisted.dirichlet_domain().reduce_point(HalfSpacePoint(root / 7, QQ("1/50")))
    assert point in twisted.dirichlet_domain()


def test_certificates_for_every_family(tmp_path):
    conjugate = NormOneGroup(conjugated_ring(QuaternionSL2(-1, -1), [[3, 0], [0, 1]])[0])
    rational = NormOneGroup([[0, 1, 0, 0], [0, 0, 3, 0]])
    for group in (fuchsian_group(10), kleinian_group(7), twisted_group(), conjugate, rational):
        DAFCRunner(group).run().save_certificate(tmp_path / "proof.json")
        assert verify_certificate(tmp_path / "proof.json").startswith("proved")


def bad_orders():
    i, j, _ = QuaternionAlgebra(-1, 3).gens()
    return [
        (list(QuaternionAlgebra(QuadraticField(5), -1, -1).gens()), "rank 4, not 8"),
        (list(QuaternionAlgebra(CyclotomicField(7), -1, -1).gens()), "rank 4, not 24"),
        (QuaternionAlgebra(2).maximal_order(), "definite"),
        ([i], "rank 2"),
        ([i / 2, j], "not integral"),
        ([[0, QQ("1/2"), 0, 0], [0, 0, 1, 0]], "not integral"),
        ([[0, 1, 0, 0]], "rank 2"),
        ([[0, 1.5, 0, 0]], "floating-point"),
        ([[i, 0, 0, j]], "rank 4, not 16"),
        ([[QuadraticField(2).gen(), 0, 0, 0]], "rank 3, not 8"),
        (7, "order"),
    ]


@pytest.mark.parametrize(
    ("order", "cause"), bad_orders(), ids=lambda x: x if isinstance(x, str) else ""
)
def test_bad_orders(order, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        NormOneGroup(order)
