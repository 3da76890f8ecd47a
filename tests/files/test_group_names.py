"""The one parser of the short names of groups."""

import pytest
from sage.all import ZZ, MatrixSpace

from sage_vahlen import BianchiGroup, QuaternionSL2, VahlenGroup, group_from_name, unit_group
from sage_vahlen.files.names import parse_name, standard_name
from sage_vahlen.groups.hyperbolic import HyperbolicGroup


@pytest.mark.parametrize(
    ("text", "standard"),
    [
        (" Vahlen : +04 ", "vahlen:4"),
        ("QUATERNION:\u22122, - 5", "quaternion:-2,-5"),
        ("bianchi\uff1a7", "bianchi:7"),
        ("clifford: -1, -6/2 : MAX", "clifford:-1,-3:max1"),
        ("clifford:-1/2", "clifford:-1/2"),
        ("GL: 3", "gl:3"),
        ("Units: SmallGroup(24, 3)", "units:24,3"),
        ("all\u2013units:q8 \u00d7 c3", "all-units:Q8xC3"),
    ],
)
def test_standard_spellings(text, standard):
    assert standard_name(text) == standard == standard_name(standard)
    assert parse_name(text) == parse_name(standard)


def test_names_give_the_groups_of_the_constructors():
    assert group_from_name("vahlen:3") is group_from_name("clifford:-1,-1") is VahlenGroup(3)
    assert group_from_name("quaternion:-2,-5") is QuaternionSL2(-2, -5)
    assert group_from_name("bianchi:5") is BianchiGroup(5)
    assert group_from_name("gl:3") is unit_group(MatrixSpace(ZZ, 3))
    assert group_from_name("units:C4").order() == group_from_name("all-units:4,1").order() == 8


@pytest.mark.parametrize(
    "name", ["gl:1", "gl:2", "gl:3", "vahlen:2", "maximal:6", "clifford:-1", "units:C2"]
)
def test_a_name_knows_the_step_of_its_group(name):
    is_hyperbolic = isinstance(group_from_name(name), HyperbolicGroup)
    assert parse_name(name).acts_on_hyperbolic_space() == is_hyperbolic


def test_a_finite_group_alone_is_read_only_on_request():
    assert str(parse_name("s3", allow_finite_group=True)) == "units:S3"
    assert str(parse_name("gl:3", allow_finite_group=True)) == "gl:3"
    with pytest.raises(ValueError, match="'s3' is no group; write vahlen:N"):
        parse_name("s3")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("vahlen", "write vahlen:N"),
        ("vahlen:1,2", "vahlen takes an integer"),
        ("quaternion:-1", "two integers"),
        ("gl:x", "a size from 1 to 99"),
        ("gl:100", "a size from 1 to 99"),
        ("clifford:-1:min", "the squares of the generators"),
        ("clifford:-1:max7", "there is no max7"),
        ("units:X3", "is no finite group"),
        ("units:D7", "there is no group D7"),
    ],
)
def test_bad_names(text, cause):
    with pytest.raises(ValueError, match=cause):
        group_from_name(text)
