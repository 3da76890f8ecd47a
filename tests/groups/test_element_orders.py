"""The order of an element of a group over a field, which is not discrete."""

import pytest
from sage.all import AA, QQ, Infinity, QuadraticField, QuaternionAlgebra, cos, pi, sin

from sage_vahlen import QuaternionSL2, VahlenGroup


@pytest.mark.parametrize(
    "rows, order",
    [
        ([[1, 0], [0, 1]], 1),
        ([[-1, 0], [0, -1]], 2),
        ([[0, -1], [1, -1]], 3),
        ([[0, -2], [QQ("1/2"), 0]], 4),
        ([[1, -1], [1, 0]], 6),
        ([[1, QQ("1/2")], [0, 1]], Infinity),
        ([[2, 0], [0, QQ("1/2")]], Infinity),
        ([[QQ("3/5"), QQ("-4/5")], [QQ("4/5"), QQ("3/5")]], Infinity),
    ],
)
def test_rational_matrices(rows, order):
    for group in (VahlenGroup(3, QQ), QuaternionSL2(QuaternionAlgebra(-1, -3))):
        assert group(rows).order() == order


def test_clifford_entries():
    group = VahlenGroup(3, QQ)
    i1, i2 = group.coefficient_algebra().gens()
    unit = (1 + i1 + i2 + i1 * i2) / 2
    assert group([[unit, 0], [0, ~unit.star()]]).order() == 6
    assert group([[i1 * i2, i1 * i2], [0, i1 * i2]]).order() == Infinity


def test_irrational_entries():
    c, s = AA(cos(pi / 5)), AA(sin(pi / 5))
    assert VahlenGroup(2, AA)([[c, -s], [s, c]]).order() == 10
    field = QuadraticField(2)
    assert VahlenGroup(3, field)([[field.gen(), -1], [1, 0]]).order() == 8
    assert VahlenGroup(3, field)([[field.gen() - 1, -1], [1, 0]]).order() == Infinity
