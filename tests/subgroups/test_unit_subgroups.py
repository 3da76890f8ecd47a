"""Subgroups of unit groups, whose centre may be large and which need not span their algebra."""

import pytest
from helpers import multiply_out
from sage.all import ZZ, MatrixSpace, QuadraticField, QuaternionAlgebra, matrix

from sage_vahlen import NormOneGroup, UndecidedError, VahlenGroup, unit_group

K = QuadraticField(2, "r")
R = K.gen()


@pytest.mark.parametrize(("square", "is_abelian"), [(-7, True), (-1, False)])
def test_the_centre_of_the_units_of_a_totally_definite_order(square, is_abelian):
    algebra = QuaternionAlgebra(K, -1, square)
    units = unit_group([x * y for x in (1, R) for y in algebra.basis()])
    assert (algebra.gen(0) in units.center()) == is_abelian
    assert units.center().index() == (1 if is_abelian else 4)


def test_a_clifford_number_of_norm_one_need_not_be_a_vahlen_matrix():
    vahlen = VahlenGroup(3)
    blades = NormOneGroup(vahlen.coefficient_order())
    assert (blades.order(), sum(g in vahlen for g in blades)) == (8, 4)
    assert not blades <= vahlen
    assert blades.intersection(vahlen).order() == 4


def test_an_embedded_group_has_the_scalars_of_the_larger_group():
    golden = unit_group(matrix(ZZ, [[1, 1], [1, 0]]))
    assert unit_group(MatrixSpace(ZZ, 2)).subgroup(golden).abelian_invariants(True) == (0,)
    larger = unit_group(MatrixSpace(K.maximal_order(), 2))
    assert larger.subgroup(VahlenGroup(1)).abelian_invariants(True) == (6,)
    with pytest.raises(UndecidedError, match="scalars"):
        larger.subgroup(golden).abelian_invariants(True)


def test_the_projective_index_is_the_index_modulo_the_scalars():
    hurwitz = unit_group(QuaternionAlgebra(2).maximal_order())
    assert hurwitz.subgroup([]).projective_index() == 12
    assert unit_group(K.maximal_order()).subgroup([(1 + R) ** 2]).projective_index() == 1
    units = unit_group(MatrixSpace(K.maximal_order(), 2))
    # The unit 1 + R has order 2 modulo 2.
    level_two = units.principal_congruence_subgroup(2)
    assert (level_two.index(), level_two.projective_index()) == (96, 48)
    with pytest.raises(UndecidedError, match="modulo scalars"):
        units.subgroup(NormOneGroup(MatrixSpace(K.maximal_order(), 2))).projective_index()


def test_words_in_a_finite_group_with_needless_generators():
    hurwitz = unit_group(QuaternionAlgebra(2).maximal_order())
    first, *others = hurwitz.gens()
    group = hurwitz.subgroup([1, first, first**2, first, *others])
    assert (group.order(), group.presentation().order()) == (24, 24)
    assert group.presentation(projective=True).order() == 12
    assert all(multiply_out(group, group.word_problem(g)) == g for g in group)
