"""The matrices on the Lorentz lattice, the stabilizers and the indices that the models give."""

import pytest
from helpers import MATRIX_GROUPS, fuchsian_group, random_point
from sage.all import (
    QQ,
    Infinity,
    vector,
)

from sage_vahlen import (
    CliffordNumbers,
    HalfSpacePoint,
    QuaternionSL2,
    VahlenGroup,
    eta0,
    eta0_inverse,
)


@pytest.mark.parametrize("group", MATRIX_GROUPS, ids=str)
def test_lorentz_action_is_the_moebius_action(group):
    space = group._model.space
    for _ in range(5):
        g, point = group.random_element(), random_point(group)
        assert space.chart.point(g.lorentz_matrix() * vector(space.read_point(point))) == g(point)
        assert space.chart.point(g.lorentz_matrix() * vector(space.infinity)) == g(Infinity)
        base = HalfSpacePoint(0 * point.boundary, 1)
        assert g.norm() == 2 * base.cosh_distance(g(base))


@pytest.mark.parametrize("n", range(1, 6))
def test_action_is_the_quotient_in_the_clifford_algebra(n):
    g = VahlenGroup(n).random_element()
    a, b, c, d = g.entries()
    z = CliffordNumbers(n + 1).vector([QQ.random_element() for _ in range(n)] + [QQ("2/3")])
    assert g(z) == (a * z + b) * ~(c * z + d)
    assert eta0_inverse(eta0(z)) == z and eta0(z).norm() < 1
    assert g.psi()(eta0(z)) == eta0(g(z))


def test_stabilizer_is_the_elements_of_norm_two():
    for group, size in [(VahlenGroup(1), 4), (VahlenGroup(5), 64), (QuaternionSL2(-1, -3), 32)]:
        assert len(set(group.stabilizer())) == size
        assert {g.norm() for g in group.stabilizer()} == {2}


def test_congruence_subgroups_of_a_fuchsian_group_have_their_index_by_formula():
    group = fuchsian_group(6)
    # The cosets of this level are far too many to list.
    p = 1000003
    assert group.gamma0(p).index() == p + 1
    assert group.gamma1(p).index() == p**2 - 1
    assert group.principal_congruence_subgroup(p).index() == p**3 - p
