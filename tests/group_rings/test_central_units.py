"""The central units of integral group rings, and the reduced norms of units."""

import pytest
from sage.all import (
    ZZ,
    AlternatingGroup,
    CyclicPermutationGroup,
    DiCyclicGroup,
    DihedralGroup,
    SymmetricGroup,
    direct_product_permgroups,
    matrix,
)

from sage_vahlen import TooLargeError, unit_group
from sage_vahlen.group_rings.centre import ComponentCentre


def times_s3(order):
    return direct_product_permgroups([CyclicPermutationGroup(order), SymmetricGroup(3)])


@pytest.mark.long
def test_a_large_cyclotomic_field_is_refused_before_pari_is_asked_for_its_units():
    with pytest.raises(TooLargeError, match=r"Q\(zeta37\) is out of reach.*degree 36, over 32"):
        unit_group(times_s3(37)).center()


def test_the_central_units_of_an_abelian_group_do_not_rest_on_grh():
    with pytest.raises(TooLargeError, match="degree 36, over 32"):
        unit_group(CyclicPermutationGroup(37))._central_presentation()


@pytest.mark.parametrize(
    ("group", "invariants", "index"),
    [
        (DihedralGroup(5), (2, 0), 8),
        (DihedralGroup(7), (2, 0, 0), 12),
        (DihedralGroup(8), (2, 2, 0), 32),
        (DiCyclicGroup(4), (2, 2, 0), 32),
        (times_s3(5), (10, 0, 0, 0), 307200),
        (AlternatingGroup(5), (2, 0), 96),
    ],
    ids=["D10", "D14", "D16", "Q16", "C5 x S3", "A5"],
)
def test_the_index_of_the_centre_in_the_units_of_the_character_fields(group, invariants, index):
    """The indices were counted by testing the units of those fields for integer coefficients."""
    units = unit_group(group)
    centre = units.center()
    assert centre.abelian_invariants() == invariants
    assert all(z * units(g) == units(g) * z for z in centre.gens() for g in group.gens())
    rows = [[] for _ in centre.gens()]
    orders = []
    for component in units._components:
        part = ComponentCentre(component)
        _, own_orders, logarithm = part._field_units()
        orders += own_orders
        for row, z in zip(rows, centre.gens()):
            row += logarithm(part.reduced_trace(units._unit(z)) / component.degree)
    lattice = matrix(ZZ, rows).stack(matrix.diagonal(ZZ, orders, sparse=False))
    assert lattice.hermite_form(include_zero_rows=False).det() == index


@pytest.mark.parametrize("group", [DihedralGroup(5), AlternatingGroup(5)], ids=["D10", "A5"])
def test_a_reduced_norm_is_a_determinant(group):
    units = unit_group(group)
    unit = units._unit(units.bass_units()[0] * units(group.gen(1)))
    ring = units._group_ring
    for component in units._components:
        centre = ComponentCentre(component)
        norm = centre.reduced_norm(unit)
        part = unit.part(component.idempotent).vector()
        assert norm.norm() ** component.degree == ring.right_matrix(part).det()
        assert centre.reduced_norm(unit * unit) == norm**2
        if component.degree == 2:
            assert 2 * norm == centre.reduced_trace(unit) ** 2 - centre.reduced_trace(unit * unit)
