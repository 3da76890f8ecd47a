"""One test for each place where Kiefer's paper must not be followed to the letter."""

from sage.all import QQ, QuaternionAlgebra, matrix, vector

from sage_vahlen import (
    CliffordNumbers,
    DAFCRunner,
    DefiniteQuaternionOrder,
    QuaternionMatrixRing,
    QuaternionSL2,
    VahlenGroup,
    split_clifford_order,
)
from sage_vahlen.engines.dafc.box import Box

HAMILTON = QuaternionAlgebra(-1, -1)
i, j, k = HAMILTON.gens()
i1, i2, i3 = CliffordNumbers(4).gens()


def test_norm_form_has_plus_xy():
    group = QuaternionSL2(-2, -5)
    assert group([[1, DefiniteQuaternionOrder(-2, -5).basis()[3]], [0, 1]]).norm() == 2 + 10


def test_inverse_when_a_is_zero():
    m = QuaternionMatrixRing(HAMILTON)([[0, i], [1 + j, k]])
    a, _, c, d = m.entries()
    assert (~m).entries()[1] == ~c - ~c * d * ~m.sigma() * c * a * ~c


def test_psi_has_a_factor_of_one_half():
    assert VahlenGroup(3).one().psi().is_one()


def test_isometric_sphere_has_centre_minus_c_inverse_a_prime():
    g = VahlenGroup(2)([[2, 1], [1, 1]])
    big_a, _, big_c, _ = g.psi().entries()
    assert (
        g.isometric_sphere("ball").center() == -(~big_c) * big_a.prime() != ~big_c * big_a.prime()
    )


def test_a_quadrant_is_not_compact():
    def is_on_quadrant(point):
        return sum(point[2:]) > 0

    box = Box(VahlenGroup(2)._action(), is_on_quadrant)
    box.add_height(3)
    assert len(box.points) == 2 and not box.polyhedron().lines()
    assert box.closing_height is None


def test_hyperplanes_above_k_are_kept():
    group = QuaternionSL2(QuaternionAlgebra(13).maximal_order())
    result = DAFCRunner(group).run()
    norms = {g.norm() for g in result.S() if g.bisector().is_hyperplane()}
    assert max(norms) > result.hyperplane_norm()


def test_inverse_of_chi_when_eta_and_mu_do_not_commute():
    g = QuaternionSL2(-1, -1)([[1, j], [1, i + j]])
    a, b, c, d = g.to_vahlen().entries()
    assert a * d.star() - b * c.star() == 1
    assert g.to_vahlen().to_quaternion() == g


def test_chi_of_i3_is_minus_k():
    assert VahlenGroup(4)([[1, i3], [0, 1]]).to_quaternion()[0, 1] == -k


def test_the_clifford_orders_have_index_16():
    order = split_clifford_order()
    assert abs(matrix([order.coordinates(x) for x in CliffordNumbers(4).basis()]).det()) == 16


def test_the_example_has_k_equal_to_3():
    assert DAFCRunner(VahlenGroup(4)).run().hyperplane_norm() == 3


def test_the_stabilizer_consists_of_rotations_and_has_the_given_chamber():
    assert {g.lorentz_matrix().det() for g in VahlenGroup(4).stabilizer()} == {1}
    inequalities = set(map(str, DAFCRunner(VahlenGroup(4)).BF().inequalities()))
    assert inequalities == {"z1 > 0", "z2 > 0", "z3 > 0", "z0^2 + z1^2 + z2^2 + z3^2 - 1 > 0"}


def test_a_chamber_for_a_stabilizer_that_has_no_reflections():
    group = QuaternionSL2(QuaternionAlgebra(5).maximal_order())
    walls = matrix(DAFCRunner(group).chamber().facets()) * group.lorentz_space().gram_matrix()
    matrices = {g.lorentz_matrix().str(): g.lorentz_matrix() for g in group.stabilizer()}
    for _ in range(5):
        x = vector([QQ.random_element(10**6, 10**6) for _ in range(6)])
        assert sum(min(walls * m * x) > 0 for m in matrices.values()) == 1
