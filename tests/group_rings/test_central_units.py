"""The central units of integral group rings, and the reduced norms of units."""

import pytest
from sage.all import (
    AlternatingGroup,
    CyclicPermutationGroup,
    DiCyclicGroup,
    DihedralGroup,
    SymmetricGroup,
    direct_product_permgroups,
)

from sage_vahlen import TooLargeError, unit_group


def times_s3(order):
    return direct_product_permgroups([CyclicPermutationGroup(order), SymmetricGroup(3)])


@pytest.mark.long
def test_a_large_cyclotomic_field_is_refused_before_pari_is_asked_for_its_units():
    with pytest.raises(TooLargeError, match=r"Q\(zeta37\) is out of reach.*degree 36, over 32"):
        unit_group(times_s3(37)).center()


def test_the_central_units_of_an_abelian_group_do_not_rest_on_grh():
    with pytest.raises(TooLargeError, match="degree 36, over 32"):
        unit_group(CyclicPermutationGroup(37))._central_presentation()
