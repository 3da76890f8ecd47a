"""Homomorphisms compare by their domains, codomains and values."""

import pytest
from sage.all import GF, SymmetricGroup, dumps, loads, matrix, vector

from sage_vahlen import VahlenGroup

A, B = [[1, 2], [0, 1]], [[1, 0], [2, 1]]


@pytest.mark.parametrize(
    "images",
    [
        [SymmetricGroup(3)((1, 2)), SymmetricGroup(3)((1, 2, 3))],
        [GF(7)(2), GF(7)(3)],
        [matrix(GF(3), A), matrix(GF(3), B)],
    ],
)
def test_a_map_out_of_a_generated_subgroup_equals_its_saved_copy(images):
    f = VahlenGroup(1).subgroup([A, B]).hom(images)
    copy = loads(dumps(f))
    assert f == copy and copy == f
    assert (f != copy) is False
    assert hash(f) == hash(copy)


def test_maps_compare_by_values_and_not_by_lists_of_images():
    group = VahlenGroup(1)
    two, three = GF(7)(2), GF(7)(3)
    f = group.subgroup([A, B]).hom([two, three])
    assert f == group.subgroup([B, A]).hom([three, two])
    assert f != group.subgroup([B, A]).hom([two, three])
    assert f != f.domain().hom([three, two])
    assert f != [two, three]


def test_maps_with_another_domain_or_codomain_differ():
    group = VahlenGroup(1)
    trivial = group.hom([GF(7)(1)] * 2)
    assert trivial != group.hom([GF(5)(1)] * 2)
    assert trivial != group.subgroup([A, B]).hom([GF(7)(1)] * 2)
    assert group.subgroup([A, B]).hom([GF(7)(1)] * 2) != trivial


def test_a_kernel_of_a_map_to_matrices():
    group = VahlenGroup(1)
    reduction = group.hom([matrix(GF(3), g) for g in group.gens()])
    assert reduction.kernel() == group.principal_congruence_subgroup(3)


def test_a_kernel_of_a_map_to_vectors():
    assert VahlenGroup(1).hom([vector(GF(2), [1, 0])] * 2).kernel().index() == 2
