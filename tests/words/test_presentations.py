"""Presentations and the word problem, checked on the matrices and against GAP."""

import pytest
from helpers import (
    MATRIX_GROUPS,
    fuchsian_group,
    kleinian_group,
    multiply_out,
    quaternion_group,
    random_word,
    relator_values,
)
from sage.all import ZZ, Infinity, matrix

from sage_vahlen import BianchiGroup, QuaternionSL2, TooLargeError, VahlenGroup
from sage_vahlen.tiling.relations import Ridges
from sage_vahlen.words.smith import abelian_invariants
from sage_vahlen.words.words import to_text, to_word

# Whole groups of every family, and last three subgroups.
GROUPS = [
    *MATRIX_GROUPS,
    VahlenGroup(5),
    quaternion_group(2),
    quaternion_group(11),
    fuchsian_group(26),
    kleinian_group(7),
    VahlenGroup(1).gamma1(5),
    BianchiGroup(2).gamma0(3),
    quaternion_group(2).gamma0(3),
]


@pytest.mark.parametrize("group", GROUPS, ids=str)
def test_relators_hold_on_matrices(group):
    one = group.one()
    assert relator_values(group, False) <= {one}
    assert relator_values(group, True) <= {one, -one}
    assert (
        group.presentation().ngens() == group.presentation(projective=True).ngens() == group.ngens()
    )


@pytest.mark.parametrize("group", GROUPS, ids=str)
def test_word_problem_and_maps(group):
    elements = [group.one(), random_word(group), group.random_element(), *group.stabilizer()[-2:]]
    for g in elements:
        assert multiply_out(group, group.word_problem(g)) == g
        assert group.from_presentation()(group.to_presentation()(g)) == g
        assert group.from_presentation(True)(group.to_presentation(True)(g)) in (g, -g)


@pytest.mark.parametrize(
    "group", [VahlenGroup(1), BianchiGroup(23), QuaternionSL2(-1, -3)], ids=str
)
def test_entries_of_100_digits(group):
    g = group.one()
    while g.norm() < 10**200:
        g *= random_word(group)
    assert multiply_out(group, group.word_problem(g)) == g


@pytest.mark.parametrize("group", [*MATRIX_GROUPS, *GROUPS[-3:]], ids=str)
def test_parabolic_powers_have_short_words(group):
    for cusp in group.cusps()[: None if group is group.ambient() else 1]:
        translations = cusp.translations()
        x = random_word(group, 3)
        g = x * translations[0] ** 10**9 * translations[-1] ** -(10**20 + 7) * ~x
        word = group.word_problem(g)
        assert multiply_out(group, word) == g and len(word) < 3000


def test_a_word_too_long_to_write_is_refused():
    group = BianchiGroup(1).principal_congruence_subgroup(4)
    with pytest.raises(TooLargeError, match="parabolic"):
        for cusp in reversed(group.cusps()):
            group.word_problem(cusp.translations()[0] ** 10**9)
    with pytest.raises(TooLargeError, match="word_problem"):
        VahlenGroup(1).to_presentation()([[1, 10**9], [0, 1]])


def test_word_problem_refuses_other_elements():
    with pytest.raises(ValueError, match="not in Gamma_0"):
        VahlenGroup(1).gamma0(2).word_problem([[1, 0], [1, 1]])


@pytest.mark.parametrize(
    "group", [quaternion_group(7), QuaternionSL2(-2, -2), BianchiGroup(21)], ids=str
)
def test_no_needed_relation_is_dropped(group):
    """Every ridge cycle is trivial in the finite quotients of the simplified presentation."""
    tiled = group._tiled()
    ridges = Ridges(tiled.tiling)
    fp_group = group.presentation(projective=True).gap()
    family = fp_group.FreeGroupOfFpGroup().One().FamilyObj()
    quotient = fp_group.EpimorphismPGroup(2, 2)
    for word in map(ridges.relator, range(len(ridges))):
        letters = list(to_word(tiled.presentation._rewriting.rewrite(word)))
        element = fp_group.One().FamilyObj().ElementOfFpGroup(family.AssocWordByLetterRep(letters))
        assert quotient.Image(element).IsOne()


@pytest.mark.parametrize("group", [VahlenGroup(3), quaternion_group(3), BianchiGroup(15)], ids=str)
def test_gap_finds_the_same_abelianisation(group):
    for projective in (False, True):
        factors = group.abelian_invariants(projective=projective)
        # GAP splits each invariant factor into prime powers.
        powers = [p**e for n in factors if n for p, e in n.factor()] + [0] * factors.count(0)
        from_gap = group.presentation(projective=projective).abelian_invariants()
        assert sorted(from_gap) == sorted(powers)


def test_sparse_abelianisation_agrees_with_the_smith_form():
    for rows in (2, 6, 30):
        for _ in range(30):
            m = matrix(ZZ, rows, 6, lambda *_: ZZ.random_element(-3, 4) * ZZ.random_element(2))
            m *= matrix.diagonal([1, 1, 2, 3, 4, 6])
            # Each row becomes a relator with those exponents.
            words = [
                [k if e > 0 else -k for k, e in enumerate(row, 1) for _ in range(abs(e))]
                for row in m
            ]
            expected = [d for d in m.stack(matrix(ZZ, 6, 6)).elementary_divisors()[:6] if d != 1]
            assert list(abelian_invariants(6, map(to_text, words))) == expected


def test_generating_sets_are_small():
    groups = [VahlenGroup(1), BianchiGroup(3), quaternion_group(2), QuaternionSL2(-1, -1)]
    assert all(group.ngens() <= 7 for group in groups)
    assert all(any(g.order() is Infinity for g in group.gens()) for group in groups)
