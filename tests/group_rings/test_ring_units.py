"""The units of integral group rings."""

import numpy as np
import pytest
from helpers import ROOT, multiply_out, random_word, relator_values, run_command
from sage.all import (
    QQ,
    SL,
    ZZ,
    AbelianGroup,
    AlternatingGroup,
    CyclicPermutationGroup,
    DihedralGroup,
    FreeGroup,
    Infinity,
    MatrixSpace,
    QuaternionGroup,
    SymmetricGroup,
    dumps,
    gap,
    libgap,
    loads,
    matrix,
    set_random_seed,
)
from sage.libs.gap.element import GapElement
from sage.misc import sage_unittest

from sage_vahlen import TooLargeError, census, exceptional_components, export, unit_group
from sage_vahlen.files.names import finite_group_from_name
from sage_vahlen.group_rings.finite_index import ingredients


def small_groups(orders):
    return [(n, k) for n in orders for k in range(1, int(libgap.NrSmallGroups(n)) + 1)]


def assert_units(units):
    assert all(u.value() * (~u).value() == 1 for u in units)


@pytest.mark.parametrize(
    ("identifier", "euler", "invariants", "bicyclic"),
    [
        ((8, 4), "1/16", (2, 2, 2), None),
        ((6, 1), "-1/6", (2, 2, 2), 12),
        ((8, 3), "-1/8", (2, 2, 2, 2, 2), 16),
        ((12, 1), "-1/6", (2, 2, 4), None),
        ((16, 4), "-1/4", (2,) * 8 + (4,), None),
    ],
)
def test_groups_with_a_free_normal_complement(identifier, euler, invariants, bicyclic):
    """The free groups have the ranks 0, 3, 3, 5 and 9."""
    units = unit_group(identifier)
    assert (units.euler_characteristic(), units.abelian_invariants()) == (QQ(euler), invariants)
    if bicyclic:
        free = units.subgroup(units.bicyclic_units())
        assert (free.index(), free.euler_characteristic()) == (bicyclic, -2)
        assert free.abelian_invariants() == (0, 0, 0)


@pytest.mark.parametrize("identifier", [(12, 4), (16, 4), (12, 3), (16, 6), (10, 1)])
def test_presentations_and_words(identifier):
    set_random_seed(0)
    units = unit_group(identifier)
    assert relator_values(units, False) == {units.one()}
    assert relator_values(units, True) <= {units.one(), -units.one()}
    assert_units(units.gens())
    for u in (random_word(units, 5), *units.bicyclic_units()[:2], *units.bass_units()[:1]):
        assert multiply_out(units, units.word_problem(u)) == u
    assert units.subgroup(units.finite_index_gens()).index() < Infinity


@pytest.mark.parametrize(
    ("order", "rank"), [(1, 0), (5, 1), (6, 0), (8, 1), (12, 1), (15, 4), (26, 10)]
)
def test_higmans_theorem_on_cyclic_groups(order, rank):
    units = unit_group(CyclicPermutationGroup(order))
    torsion = (2, order) if order % 2 == 0 else (2 * order,)
    assert units.abelian_invariants() == torsion + (0,) * rank
    normalized = units.normalized_units()
    assert normalized.abelian_invariants() == (order,) * (order > 1) + (0,) * rank
    assert all(u.augmentation() == 1 for u in normalized.gens())
    assert rank > 4 or units.subgroup(units.bass_units() or [1]).index() < Infinity


@pytest.mark.parametrize(
    "identifier",
    [(24, 3), (24, 11), (27, 3), (20, 3), (40, 11), (40, 3)]
    + [
        pytest.param(x, marks=pytest.mark.long)
        for x in (*small_groups(range(1, 32)), (32, 50), (48, 18), (40, 1), (60, 5))
    ],
)
def test_finite_index_gens_are_units(identifier):
    units = unit_group(identifier).finite_index_gens()
    assert_units(units)
    assert len(set(units)) == len(units) < 200
    assert all(abs(c) < 1000 for u in units for c in u.entries())


@pytest.mark.long
@pytest.mark.parametrize("identifier", small_groups(range(1, 17)))
def test_the_whole_group_up_to_order_16(identifier):
    units = unit_group(identifier)
    for u in (*units.finite_index_gens()[:6], *units.gens()[:2]):
        assert multiply_out(units, units.word_problem(u)) == u


def values_without(group, is_left_out):
    """The group's generators and the other ingredients, as pairs of elements and coefficients."""
    units = unit_group(group)
    found = ingredients(units._group_ring, units._components, None)
    kept = [u for key, part in found.items() if not is_left_out(*key) for u in part]
    return [[(g, 1)] for g in group.gens()] + [list(units._element(u).value()) for u in kept]


def rank_of_norms(group, values):
    rows = []
    for representation in libgap(group).IrreducibleRepresentations():
        images = {
            g: np.array([[complex(x.sage()) for x in row] for row in representation.Image(g)])
            for g in group
        }
        sums = (sum(int(c) * images[g] for g, c in value) for value in values)
        rows.append([np.linalg.slogdet(m)[1] for m in sums])
    return np.linalg.matrix_rank(rows, 1e-6)


def test_without_the_centre_the_norms_fall_short():
    group = DihedralGroup(7)
    assert rank_of_norms(group, values_without(group, lambda kind, _: False)) == 2
    assert rank_of_norms(group, values_without(group, lambda kind, _: kind == "centre")) == 0


def euclid(m, s, t, j):
    """A word for the image in PGL(2, Z), in the inversion, the translation and diag(1, -1)."""
    (a, b), (c, d) = m
    if c:
        q = a // c
        return t**q * s * euclid(((c, d), (q * c - a, q * d - b)), s, t, j)
    return t ** (b * d) * j ** int(a != d)


def index_in_two_modular_groups(group, values):
    """For the dihedral group of order 12, by its two representations and GAP alone."""
    turn, flip = group.gens()
    free = libgap.FreeGroup(6)
    letters = list(free.GeneratorsOfGroup())
    relators = [x.Comm(y) for x in letters[:3] for y in letters[3:]]
    words = [free.One()] * len(values)
    for sign, (s, t, j) in ((1, letters[:3]), (-1, letters[3:])):
        relators += [s**2, j**2, (s * t) ** 3, (s * j) ** 2, (t * j) ** 2]
        rotation, reflection = sign * matrix([[0, -1], [1, -1]]), matrix([[0, 1], [1, 0]])
        images = {turn**a * flip**b: rotation**a * reflection**b for a in range(6) for b in (0, 1)}
        words = [
            word * euclid(sum(c * images[g] for g, c in value), s, t, j)
            for word, value in zip(words, values)
        ]
    table = libgap.function_factory(
        "{g, r, w} -> CosetTableFromGensAndRels(g, r, w : max := 100000, silent)"
    )(letters, relators, words)
    return len(table[0]) if table.IsList() else None


def test_without_a_component_or_the_gluing_the_cosets_do_not_close():
    group = DihedralGroup(6)

    def index(is_left_out):
        return index_in_two_modular_groups(group, values_without(group, is_left_out))

    assert index(lambda kind, number: False) is not None
    assert index(lambda kind, number: kind == "gluing") is None
    # The fields have the numbers 0 to 3.
    assert index(lambda kind, number: number == 5) is None


@pytest.mark.parametrize(
    "source",
    [
        SL(2, 2),
        AbelianGroup([5]),
        SymmetricGroup(3).algebra(ZZ),
        SL(2, 2).algebra(ZZ),
        libgap.SmallGroup(6, 1),
        AlternatingGroup(4),
    ],
    ids=str,
)
def test_sages_own_groups_and_rings(source):
    units = unit_group(source)
    ring = units.group_ring()
    assert isinstance(source, GapElement) or source in (ring, ring.group())
    assert all(u.value().parent() is ring and units(u.value()) == u for u in units.gens())
    g = ring(ring.group().gen(0))
    assert g in units and -g in units and 1 + g not in units and 2 not in units
    assert loads(dumps(units.gens())) == units.gens()
    sage_unittest.TestSuite(units).run(raise_on_failure=True)


def test_subgroups():
    units = unit_group(SymmetricGroup(3))
    assert units.principal_congruence_subgroup(2).index() == 12
    assert units.normalized_units().abelian_invariants() == units.abelian_invariants(True) == (2, 2)
    assert "\n" not in repr(units.normalized_units())


def test_the_table():
    assert repr(unit_group((24, 3))).splitlines() == [
        "Unit group of Z[SL(2,3)], with the components",
        "  Q                    field                 Dirichlet's unit theorem",
        "  Q(sqrt(-3))          field                 Dirichlet's unit theorem",
        "  quaternions over Q   totally definite      its norm-one group is finite",
        "  M_3(Q)               not exceptional       elementary units, by Vaserstein et al.",
        "  M_2(Q(sqrt(-3)))     exceptional, type 2   a presentation, from a tiling",
    ]


@pytest.mark.long
def test_the_open_case_of_the_paper():
    units = unit_group((56, 10)).finite_index_gens()
    assert len(units) < 200 and all(u.value() * (~u).value() == 1 for u in units)


@pytest.mark.long
@pytest.mark.parametrize("identifier", [(40, 1), (48, 1)])
def test_voronoi_confirms_the_part_that_the_dafc_lifts(identifier):
    component = exceptional_components(identifier)[-1]
    group, units = component.unit_group(), unit_group(component.group())
    parts = [component.representation(u.value()) for u in units.finite_index_gens()]
    assert group.subgroup(parts).index() < Infinity


def test_the_listed_elements_of_the_open_case_are_units():
    a, b = QuaternionGroup().gens()
    elements = [(a**i * b**j, k) for k in range(7) for j in range(2) for i in range(4)]
    quotients = [[elements.index((~g * h, (n - m) % 7)) for h, n in elements] for g, m in elements]
    rows = np.loadtxt(ROOT / "docs" / "q8_c7_units.txt", int)
    assert rows.shape == (28, 56)
    assert all(matrix(ZZ, row[quotients].tolist()).det() == 1 for row in rows)


def test_refusals():
    with pytest.raises(TooLargeError, match=r"degree 3 over .* is out of reach.*dimension 36"):
        unit_group((63, 1)).finite_index_gens()
    with pytest.raises(TooLargeError, match=r"M_2\(Q\(zeta11\)\^\+\).*finite_index_gens"):
        unit_group((22, 1)).gens()
    with pytest.raises(TooLargeError, match="order 720"):
        unit_group(SymmetricGroup(6))
    with pytest.raises(ValueError, match="over the integers"):
        unit_group(SymmetricGroup(3).algebra(QQ))
    with pytest.raises(ValueError, match="not finite"):
        unit_group(FreeGroup(2))
    with pytest.raises(ValueError, match="no inverse"):
        unit_group(SymmetricGroup(3))(2)


@pytest.mark.parametrize(
    ("name", "identifier"),
    [("S3", [6, 1]), ("d8", [8, 3]), ("Q8 x C3", [24, 11]), ("(24, 3)", [24, 3]), ("Q12", [12, 1])],
)
def test_names(name, identifier):
    assert finite_group_from_name(name).IdGroup().sage() == identifier


@pytest.mark.parametrize("name", ["D7", "Q6", "X3", "24,99", "C0", "", "S3x"])
def test_bad_names(name):
    with pytest.raises(ValueError, match="no "):
        finite_group_from_name(name)


def test_gap_reads_the_export_of_the_command(tmp_path):
    path = tmp_path / "units.g"
    done = run_command("units", "24,3", "--export", "gap", path)
    assert done.returncode == 0 and "generate a subgroup of finite index" in done.stdout
    gap.eval(f'Read("{path}");')
    assert gap.eval("IdGroup(group)").replace(" ", "") == "[24,3]"
    assert gap.eval("ForAll(units, u -> u^-1 in ring and u * u^-1 = One(ring))") == "true"
    assert f"these {gap.eval('Length(units)')} units" in done.stdout


@pytest.mark.parametrize("source", [SymmetricGroup(3), MatrixSpace(ZZ, 3)], ids=str)
def test_the_exported_relators_hold_in_gap(source, tmp_path):
    export(unit_group(source), "gap", tmp_path / "units.g")
    libgap.Read(str(tmp_path / "units.g"))
    check = "r -> IsOne(MappedWord(r, GeneratorsOfGroup(F), generators))"
    assert libgap.eval(f"ForAll(RelatorsOfFpGroup(presentation), {check})")


def test_a_census():
    first, second = census(["Units: 63, 1", "all-units:d8"])
    assert (first["group"], first["status"]) == ("units:63,1", "error")
    assert second["abelian_invariants"] == [2] * 5
