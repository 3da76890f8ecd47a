import pytest
from helpers import assert_volume
from sage.all import (
    GL,
    QQ,
    ZZ,
    AlternatingGroup,
    CyclicPermutationGroup,
    DihedralGroup,
    FreeGroup,
    Infinity,
    QuadraticField,
    QuaternionGroup,
    SymmetricGroup,
    dumps,
    gap,
    latex,
    libgap,
    loads,
)

from sage_vahlen import BackendError, TooLargeError, exceptional_components
from sage_vahlen.group_rings import classification

DISCRIMINANTS = {
    (32, 8): [2],
    (32, 50): [2],
    (40, 3): [5],
    (48, 18): [3],
    (48, 28): [3],
    (48, 40): [2],
    (64, 37): [2, 2],
    (72, 19): [3, 3],
    (72, 20): [3],
    (72, 24): [3],
    (96, 190): [2],
    (96, 202): [2],
    (120, 5): [3],
    (144, 124): [3, 3, 3],
    (144, 128): [2],
    (144, 148): [3, 3],
    (160, 199): [2],
    (240, 89): [5],
    (240, 90): [5],
    (320, 1581): [2, 2],
    (384, 618): [2],
    (720, 409): [3, 3],
    (1152, 155468): [2],
}


def faithful(group, kind):
    return [c for c in exceptional_components(group) if c.type() == kind and c.is_faithful()]


@pytest.mark.parametrize("identifier", DISCRIMINANTS, ids=str)
def test_components_of_type_3(identifier):
    components = faithful(libgap.SmallGroup(*identifier), 3)
    assert (
        sorted(c.division_algebra().discriminant() for c in components) == DISCRIMINANTS[identifier]
    )


def types_by_wedderga(group):
    libgap.LoadPackage("wedderga")
    algebra = libgap.GroupRing(libgap.Rationals, group)
    for size, part in libgap.eval("WedderburnDecompositionWithDivAlgParts")(algebra):
        is_field = not part.IsRecord()
        centre, index = (part, 1) if is_field else (part["Center"], int(part["SchurIndex"]))
        degree = int(centre.DegreeOverPrimeField())
        is_real = all(x.ComplexConjugate() == x for x in centre.GeneratorsOfField())
        is_definite = index == 2 and is_real and "infinity" in str(part["LocalIndices"])
        if size == 2 and is_field and (degree == 1 or (degree == 2 and not is_real)):
            yield degree
        elif size == 2 and degree == 1 and is_definite:
            yield 3
        elif size == 1 and index > 1 and not is_definite:
            yield 4


@pytest.mark.parametrize("order", [16, 24, 40, 56, 63])
def test_types_agree_with_wedderga(order):
    for group in libgap.AllSmallGroups(order):
        assert [c.type() for c in exceptional_components(group)] == sorted(types_by_wedderga(group))


def check_unit(component):
    group = component.norm_one_group()
    g = next(g for g in group.gens() if g.order() is Infinity)
    exponent, unit, inverse = component.lift_to_unit(g)
    assert unit * inverse == 1 == inverse * unit and len(unit) > 1
    assert sum(unit.coefficients()) == 1
    assert group(component.representation(unit)) == g**exponent
    idempotent = component.to_group_algebra(1)
    rational = idempotent.parent().sum_of_terms((x, idempotent.base_ring()(c)) for x, c in unit)
    assert rational * (1 - idempotent) == 1 - idempotent
    for smaller in range(1, exponent):
        lift = 1 - idempotent + component.to_group_algebra(g**smaller)
        assert not all(c.is_integral() for c in lift.coefficients())
    return unit


@pytest.mark.parametrize("identifier", [(32, 50), (48, 18), (40, 3)], ids=str)
def test_from_a_group_to_a_unit(identifier):
    (component,) = faithful(libgap.SmallGroup(*identifier), 3)
    assert check_unit(component).parent() is component.group().algebra(ZZ)


@pytest.mark.parametrize(
    "group", [SymmetricGroup(3), DihedralGroup(6), GL(2, 3), (16, 6), (24, 1)], ids=str
)
def test_types_1_and_2(group):
    components = exceptional_components(group)
    assert components and {c.type() for c in components} <= {1, 2}
    for component in components:
        check_unit(component)
        x, y = component.group().random_element(), component.group().random_element()
        image = component.representation
        assert image(x * y) == image(x) * image(y)
        assert component.to_group_algebra(image(x)) == component.to_group_algebra(1) * x
        assert latex(component)


def test_elements_of_the_group_as_it_was_given():
    for group, element in [
        (GL(2, 3), GL(2, 3).gen(1)),
        (g := libgap.SmallGroup(32, 50), g.GeneratorsOfGroup()[0]),
    ]:
        component = [c for c in exceptional_components(group) if c.is_faithful()][0]
        image = component.representation(element)
        assert image != 1 and image ** int(libgap(element).Order()) == 1


def test_a_group_from_the_gap_interface():
    (component,) = exceptional_components(gap("SmallGroup(32, 50)"))
    assert component.group().order() == 32


@pytest.mark.parametrize("identifier", [(16, 6), (40, 3)], ids=str)
def test_a_component_is_saved_with_its_matrices(identifier):
    component = exceptional_components(identifier)[-1]
    assert loads(dumps(component)).order() == component.order()


def test_type_4_within_scope():
    (component,) = exceptional_components(QuaternionGroup(), QuadraticField(-7))
    assert component.type() == 4 and component.division_algebra().invariants() == (-1, -1)
    assert_volume(component.norm_one_group())
    check_unit(component)
    assert [c.type() for c in exceptional_components(QuaternionGroup(), QuadraticField(-1))] == [2]


@pytest.mark.parametrize(
    ("identifier", "reason"), [((56, 10), r"Q\(zeta7\) has roughly"), ((63, 1), "dimension 36")]
)
def test_type_4_out_of_reach_names_the_reason(identifier, reason):
    (component,) = faithful(identifier, 4)
    assert "division algebra" in repr(component) and component.division_algebra() is not None
    with pytest.raises(TooLargeError, match=reason):
        component.unit_group("voronoi")


def test_groups_with_no_exceptional_component():
    for group in (
        CyclicPermutationGroup(1),
        CyclicPermutationGroup(12),
        AlternatingGroup(5),
        (1, 1),
    ):
        assert exceptional_components(group) == []


def test_a_missing_wedderga_gives_an_install_hint(monkeypatch):
    class WithoutPackages:
        def IsPackageLoaded(self, name):
            return False

        def function_factory(self, text):
            return libgap.function_factory(text.replace("wedderga", "no such package"))

    monkeypatch.setattr(classification, "libgap", WithoutPackages())
    assert len(exceptional_components((32, 50))) == 1
    with pytest.raises(BackendError, match="Wedderga"):
        exceptional_components((63, 1))


@pytest.mark.parametrize(
    ("group", "cause"),
    [
        (FreeGroup(2), "not finite"),
        (QQ(5), "finite group"),
        ("S3", "finite group"),
        ((8, 9), "no SmallGroup"),
    ],
)
def test_bad_groups(group, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        exceptional_components(group)
