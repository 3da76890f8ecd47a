"""Levels as they are typed in the shell."""

import pytest

from sage_vahlen import BianchiGroup, group_from_name
from sage_vahlen.files.level_text import legend, read_level_text


@pytest.mark.parametrize(
    ("name", "text", "level"),
    [
        ("vahlen:1", " +2^2 * 3", "12"),
        ("vahlen:1", "2\u2074*3\u00b2", "144"),
        ("vahlen:1", "2\u00b9\u2070", "1024"),
        ("bianchi:1", "2+3i", "[3*a + 2]"),
        ("bianchi:1", "-(1 + I)**2", "[-2*a]"),
        ("bianchi:5", "2,1+sqrt(-5)", "[2, a + 1]"),
        ("bianchi:5", "(2, 1 \u2212 \u221a\u22125)", "[2, -a + 1]"),
        ("bianchi:5", "(1+a), (3)", "[a + 1, 3]"),
        ("bianchi:5", "[2(1+a), sqrt(-20)]", "[2*a + 2, 2*a]"),
        ("bianchi:7", "(1+sqrt(-7))/2", "[1/2*a + 1/2]"),
        ("maximal:7", "1 + i j", "[1 + k]"),
        ("vahlen:3", "1 + i1i2", "[1 + i1*i2]"),
    ],
)
def test_levels(name, text, level):
    assert str(read_level_text(text, group_from_name(name).coefficient_algebra())) == level


def test_a_level_that_is_not_principal():
    group = BianchiGroup(5)
    assert group.gamma0(read_level_text("2,1+a", group.coefficient_algebra())).index() == 3


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("vahlen:1", None),
        ("vahlen:3", "i1^2 = -1, i2^2 = -1, and they anticommute"),
        ("bianchi:7", "a = sqrt(-7)"),
        ("quaternion:-2,-5", "i^2 = -2, j^2 = -5, k = i*j = -j*i"),
    ],
)
def test_the_letters_are_explained(name, text):
    assert legend(group_from_name(name).coefficient_algebra()) == text
