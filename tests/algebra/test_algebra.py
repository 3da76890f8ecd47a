"""Clifford numbers, quaternion orders and matrices, and the reader of the matrices of users."""

import pytest
from helpers import quaternion_group
from sage.all import (
    AA,
    QQ,
    RR,
    SL,
    SL2Z,
    ZZ,
    NumberField,
    QuadraticField,
    QuaternionAlgebra,
    latex,
    matrix,
    polygen,
    prod,
    vector,
)
from sage.all import TestSuite as SageTestSuite

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    DefiniteQuaternionOrder,
    QuaternionMatrixRing,
    maximal_order,
    split_clifford_order,
)
from sage_vahlen.algebra.matrices import is_matrix, read_entries, square_entries

x = polygen(QQ)
RINGS = [ZZ, QQ, AA, QuadraticField(2), NumberField(x**3 - 2, "c", embedding=AA(2) ** QQ("1/3"))]


@pytest.mark.parametrize("ring", RINGS, ids=str)
@pytest.mark.parametrize("n", [1, 2, 4])
def test_clifford_numbers_are_a_sage_parent(n, ring):
    algebra = CliffordNumbers(n, base_ring=ring)
    SageTestSuite(algebra).run(raise_on_failure=True)
    assert hash(algebra(3)) == hash(ring(3))
    assert algebra.random_element().parent() is algebra
    assert "mathcal" in latex(algebra)


@pytest.mark.parametrize("n", range(2, 7))
def test_clifford_product_agrees_with_sage(n):
    algebra = CliffordNumbers(n)
    a, b = algebra.random_element(), algebra.random_element()
    assert algebra(a.to_sage() * b.to_sage()) == a * b
    assert algebra(a.to_sage().transpose()) == a.star()
    assert algebra(a.to_sage().reflection()) == a.prime()


@pytest.mark.parametrize("n", range(1, 7))
def test_inverse_of_a_general_clifford_number(n):
    a = CliffordNumbers(n).random_element() + 1000
    assert a * ~a == 1 == ~a * a


@pytest.mark.parametrize("n", range(2, 8))
def test_products_of_vectors_are_in_the_clifford_group(n):
    algebra = CliffordNumbers(n, ZZ)
    vectors = [algebra.vector([ZZ.random_element(1, 4) for _ in range(n)]) for _ in range(3)]
    assert prod(vectors).is_in_clifford_group()
    assert prod(vectors).norm() == prod(v.norm() for v in vectors)
    assert not algebra.zero().is_in_clifford_group()


def test_a_real_norm_is_not_enough_for_the_clifford_group():
    algebra = CliffordNumbers(6)
    a = 1 + prod(algebra.gens())
    assert a * a.conjugate() == 2
    assert not a.is_in_clifford_group()


def test_clifford_coercion():
    i1 = CliffordNumbers(2, ZZ).gen()
    assert (i1 + QQ("1/2")).parent() is CliffordNumbers(2, QQ)
    assert (i1 * AA(2).sqrt()).norm() == 2
    assert hash(i1) == hash(CliffordNumbers(5, QQ).gen())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0,), "at least 1"),
        ((17,), "limit"),
        ((2.0,), "floating-point"),
        ((2, RR), "floating-point"),
        ((2, QuadraticField(-1)), "not a real"),
    ],
)
def test_bad_clifford_numbers(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        CliffordNumbers(*arguments)


@pytest.mark.parametrize(("name", "count"), [(2, 24), (3, 12), (5, 6), (7, 4), ((-2, -5), 2)])
def test_orders_and_their_units(name, count):
    order = quaternion_group(name).coefficient_order()
    SageTestSuite(order).run(raise_on_failure=True)
    assert len(set(order.units())) == count
    assert all(u.lift().reduced_norm() == 1 for u in order.units())
    assert order.discriminant() == order.sage_order().discriminant()


def test_membership_in_an_order():
    order = DefiniteQuaternionOrder(-1, -1)
    i, j, k = order.rational_algebra().gens()
    assert i + j in order and 5 in order
    assert i / 2 not in order and (1 + i + j + k) / 2 not in order and 1.0 not in order
    assert QuaternionAlgebra(-1, -3).gen(1) not in order
    assert DefiniteQuaternionOrder([1, i + 5, j - i, k]) is order


@pytest.mark.parametrize("field", [QQ, QuadraticField(5)], ids=str)
def test_quaternion_matrices_invert_in_every_case(field):
    algebra = QuaternionAlgebra(field, -2, -5)
    ring = QuaternionMatrixRing(algebra)
    for zeros in [(), (0,), (1,), (2,), (3,), (0, 3), (1, 2)]:
        m = ring([0 if k in zeros else algebra.random_element() / 7 + 1 for k in range(4)])
        a, b, c, d = m.entries()
        assert m * ~m == 1 == ~m * m
        cross = (a * c.conjugate() * d * b.conjugate()).reduced_trace()
        assert m.reduced_norm() == (a * d).reduced_norm() + (b * c).reduced_norm() - cross
        assert m.dieudonne_determinant() ** 2 == m.sigma().reduced_norm()
    with pytest.raises(ZeroDivisionError):
        ~ring([[1, algebra.gen(0)], [2, 2 * algebra.gen(0)]])


def test_split_clifford_order_is_a_ring():
    SageTestSuite(split_clifford_order()).run(raise_on_failure=True)


@pytest.mark.parametrize("invariants", [(-4, -28), (QQ("-1/3"), -5), (3, 5), (1, 1), (-6, -35)])
def test_maximal_order(invariants):
    algebra = QuaternionAlgebra(*invariants)
    basis = [b.lift() for b in maximal_order(algebra).basis()]
    traces = matrix([[(a * b).reduced_trace() for a in basis] for b in basis])
    assert all(a * b in maximal_order(algebra) for a in basis for b in basis)
    assert len({maximal_order(algebra) for _ in range(5)}) == 1
    assert traces.det() == -(algebra.discriminant() ** 2)


def test_an_order_knows_its_centre_and_its_degree():
    field = QuadraticField(-7)
    orders = [
        BianchiGroup(3).coefficient_order(),
        DefiniteQuaternionOrder(-1, -3),
        maximal_order(QuaternionAlgebra(field, -1, -1)),
        *(CliffordNumbers(n).order() for n in (2, 3, 4, 5)),
    ]
    found = [(order._centre.degree(), order._degree) for order in orders]
    assert found == [(2, 1), (1, 2), (2, 2), (2, 1), (1, 2), (2, 2), (1, 4)]
    assert orders[2]._centre is field
    assert [orders[k]._centre.gen() ** 2 for k in (3, 5)] == [-1, 1]


def test_every_form_of_a_matrix_has_the_same_entries():
    rows = [[2, 3], [1, 2]]
    forms = [rows, (2, 3, 1, 2), list(map(vector, rows)), matrix(rows)]
    parents = [SL2Z, SL(2, ZZ), BianchiGroup(1), QuaternionMatrixRing(QuaternionAlgebra(-1, -1))]
    for data in (*forms, *(ring(matrix(rows)) for ring in parents)):
        assert is_matrix(data)
        assert square_entries(data) == [2, 3, 1, 2]
        assert read_entries(QQ, data) == (2, 3, 1, 2)


def test_a_scalar_stands_for_a_scalar_matrix():
    assert not is_matrix(5) and square_entries(5) is None
    assert read_entries(QQ, 5, 3) == (5, 0, 0, 0, 5, 0, 0, 0, 5)


@pytest.mark.parametrize("data", [[], [1, 2, 3], [[1, 2, 3], [4]], matrix(1, 4)], ids=str)
def test_a_matrix_that_is_not_square_is_refused(data):
    with pytest.raises(ValueError, match="expected a square matrix"):
        square_entries(data)
    with pytest.raises(ValueError, match="expected a 2 by 2 matrix"):
        read_entries(QQ, data)


@pytest.mark.parametrize("size", [2**62, -(2**63), 2**63])
def test_products_with_coefficients_at_the_limit_of_a_machine_word(size):
    algebra = CliffordNumbers(4)
    ones = algebra.sum(algebra.basis())
    assert (size * ones) * ones == size * algebra(ones.to_sage() ** 2)
