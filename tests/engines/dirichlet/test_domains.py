from dataclasses import replace

import pytest
from helpers import MATRIX_GROUPS, assert_volume, fuchsian_group, quaternion_group
from sage.all import QQ, Infinity, Polyhedron, QuadraticField, QuaternionAlgebra, vector, zeta

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    HalfSpacePoint,
    QuaternionSL2,
    TooLargeError,
    VahlenGroup,
)
from sage_vahlen.engines.dirichlet.construction import Construction
from sage_vahlen.engines.dirichlet.folded_cell import FoldedCell
from sage_vahlen.engines.dirichlet.whole_group import points_to_rule_out

long = pytest.mark.long
# The order; covolume / zeta(3); the stabilizer's order; facets, vertices and ideal vertices; the
# largest norm of a facet; cusps; the abelian invariants of PSL_2.
ROWS = [
    (2, "7/11520", 576, (48, 26, 2), 3, 1, [3]),
    (3, "13/2880", 144, (24, 38, 2), 3, 1, [4]),
    (5, "31/720", 36, (48, 44, 2), 4, 1, [6]),
    (7, "57/320", 16, (104, 210, 2), 9, 1, [2, 8]),
    (11, "665/576", 16, (512, 1218, 50), 46, 4, [2, 12]),
    (17, "307/45", 36, (8508, 72626, 110), 340, 4, [2, 2, 18]),
    (23, "66913/2880", 16, (15820, 111338, 162), 616, 9, [2, 2, 2, 24]),
    (37, "12663/80", 4, (21366, 299656, 42), 423, 9, [2] * 6 + [38]),
    ((-1, -1), "7/384", 64, (16, 18, 18), 3, 2, [2, 2, 2]),
    ((-1, -3), "91/96", 16, (116, 354, 50), 26, 4, [2, 2, 2, 2, 4]),
    ((-2, -2), "14/3", 4, (76, 440, 40), 18, 6, [2] * 7 + [4]),
    ((-1, -5), "2821/192", 16, (4396, 12410, 394), 402, 16, [2] * 8 + [4]),
    ((-2, -5), "434/3", 4, (8854, 73454, 146), 326, 14, [2] * 14 + [12]),
]


def counts(polyhedron):
    return polyhedron.n_facets(), polyhedron.n_vertices(), polyhedron.n_ideal_vertices()


@pytest.mark.parametrize(
    "row",
    [pytest.param(row, marks=pytest.mark.long) if row[0] == 37 else row for row in ROWS],
    ids=lambda row: str(row[0]),
)
def test_quaternion_groups(row):
    name, covolume, stabilizer, cell_counts, largest_norm, cusps, invariants = row
    group = quaternion_group(name)
    domain = group.dirichlet_domain()
    assert (group.covolume() / zeta(3)).pyobject() == QQ(covolume)
    assert domain.stabilizer_order() == stabilizer
    assert counts(domain.cell()) == cell_counts
    assert max(n[0] + n[1] + 2 for n in domain.cell().facets()) == largest_norm
    assert group.ncusps() == cusps
    assert list(group.abelian_invariants(projective=True)) == invariants
    assert_volume(group)


@pytest.mark.parametrize(
    ("d", "linear", "projective"),
    [
        (1, [2, 2], [2, 2]),
        (2, [6, 0], [6, 0]),
        (3, [3], [3]),
        (5, [2, 6, 0, 0], [2, 6, 0, 0]),
        (7, [4, 0], [2, 0]),
        (10, [2, 2, 0, 0, 0], [2, 2, 0, 0, 0]),
        (11, [3, 0], [3, 0]),
        (15, [12, 0, 0], [6, 0, 0]),
        (19, [0], [0]),
        (23, [12, 0, 0, 0], [6, 0, 0, 0]),
        (43, [0, 0], [0, 0]),
    ],
)
def test_bianchi_abelianisations(d, linear, projective):
    assert list(BianchiGroup(d).abelian_invariants()) == linear
    assert list(BianchiGroup(d).abelian_invariants(projective=True)) == projective


@pytest.mark.parametrize(("d", "rank"), [(38, 10), (43, 2), (67, 3), (163, 7), (427, 21)])
def test_bianchi_ranks(d, rank):
    group = BianchiGroup(d)
    assert group.abelian_invariants().count(0) == rank
    assert group.ncusps() == QuadraticField(-d).class_number()
    assert_volume(group)


def other_orders():
    i, j, k = QuaternionAlgebra(-1, -1).gens()
    root = QuadraticField(-3).gen()
    return [
        *map(VahlenGroup, range(1, 5)),
        BianchiGroup(root.parent().order(root)),
        BianchiGroup(root.parent().order(3 * root)),
        QuaternionSL2(-1, -4),
        QuaternionSL2(-3, -3),
        QuaternionSL2([1, 2 * i, 2 * j, 2 * k]),
        QuaternionSL2([1, 3 * i, j - i, (1 + i + j + k) / 2 + i]),
    ]


@pytest.mark.parametrize("group", other_orders(), ids=str)
def test_covolume_formulas(group):
    assert_volume(group)


@pytest.mark.parametrize("n", [5, 6])
def test_vahlen_groups_beyond_the_coxeter_simplices(n):
    group = VahlenGroup(n)
    assert group.presentation().ngens() == group.ngens()
    assert DAFCRunner(group).run().stop_norm() <= max(
        x[0] + x[1] + 2 for x in group.dirichlet_domain().cell().facets()
    )
    assert_volume(group)


@pytest.mark.parametrize(
    "group", [*MATRIX_GROUPS, quaternion_group(7), fuchsian_group(15)], ids=str
)
def test_cell_agrees_with_ppl(group):
    for polyhedron in (group.dirichlet_domain().cell(), group.dirichlet_domain()):
        gram = group.lorentz_space().gram_matrix()
        cone = Polyhedron(ieqs=[[0, *(gram * n)] for n in polyhedron.facets()], backend="ppl")
        assert {tuple(ray) for ray in cone.rays()} == set(map(tuple, polyhedron.vertices()))
        assert cone.n_facets() == polyhedron.n_facets() == polyhedron.polyhedron().n_facets()
        assert polyhedron.polyhedron().n_vertices() == polyhedron.n_vertices()
        assert polyhedron.polyhedron() == Polyhedron(
            ieqs=polyhedron.polyhedron().inequalities_list()
        )


@pytest.mark.parametrize(
    "group",
    [
        quaternion_group(11),
        BianchiGroup(21),
        VahlenGroup(5),
        BianchiGroup(1).gamma0(5),
        VahlenGroup(3).gamma1(3),
    ],
    ids=str,
)
def test_symmetry_does_not_change_the_cell(group):
    plain = Construction(replace(group._action(), mirrors=tuple)).run()
    cell = group.dirichlet_domain().cell()
    assert [plain.action.space.normal(p) for p in plain.facet_points()] == cell._normals
    assert plain.count_vertices() == cell.n_vertices()


@pytest.mark.parametrize("group", [*MATRIX_GROUPS, fuchsian_group(10)], ids=str)
def test_side_pairings(group):
    domain, gram = group.dirichlet_domain(), group.lorentz_space().gram_matrix()
    cell = domain.cell()
    vertices = set(map(tuple, cell.vertices()))
    for normal, g in cell.side_pairings():
        on_facet = [x for x in cell.vertices() if x * gram * normal == 0]
        assert {tuple(g.lorentz_matrix() * x) for x in on_facet} <= vertices
    pairings = [side.element for side in domain.side_pairings()]
    assert {side.normal for side in domain.side_pairings()} == set(domain.facets())
    assert all(~g in pairings or -~g in pairings for g in pairings)
    assert group.subgroup([*pairings, -group.one()]).index() == 1


@pytest.mark.parametrize(
    ("group", "subgroup"),
    [
        (QuaternionSL2(-1, -1), QuaternionSL2(-1, -1).gamma0(2)),
        (VahlenGroup(1), VahlenGroup(1).subgroup([[[1, 2], [0, 1]], [[0, -1], [1, 0]]])),
        (BianchiGroup(5), BianchiGroup(5).gamma0(2)),
        (BianchiGroup(2), BianchiGroup(2).gamma0(BianchiGroup(2).coefficient_algebra().gen())),
        (fuchsian_group(6), fuchsian_group(6).principal_congruence_subgroup(2)),
    ],
    ids=str,
)
def test_a_subgroups_cell_is_not_taken_for_the_groups(group, subgroup):
    """Its facets are paired and its volume is finite, so only the last proof can tell."""
    action = replace(group._action(), mirrors=tuple, stabilizer_elements=[])
    space = action.space
    points = [
        tuple(map(int, n + vector(space.base))) for n in subgroup.dirichlet_domain().cell().facets()
    ]
    missed = [p for p in points_to_rule_out(FoldedCell(action, points)) if action.lift(p)]
    is_same_cell = (
        subgroup.dirichlet_domain().cell().facets() == group.dirichlet_domain().cell().facets()
    )
    assert bool(missed) != is_same_cell


def test_the_final_proof_alone_finds_what_generators_of_a_subgroup_miss():
    group = BianchiGroup(5)
    subgroup = group.gamma0(3)
    seeds = [side.element for side in subgroup.dirichlet_domain().cell().side_pairings()]
    action = replace(group._action(), mirrors=tuple, seeds=lambda: seeds)
    cell = Construction(action).run(probe=False)
    assert len(cell.facet_points()) == group.dirichlet_domain().cell().n_facets() < len(seeds)


def test_the_papers_generators_are_not_taken_for_the_whole():
    group = QuaternionSL2(-1, -1)
    subgroup = DAFCRunner(group, method=1).run().subgroup()
    assert (
        subgroup.dirichlet_domain().stabilizer_order() * 4
        == group.dirichlet_domain().stabilizer_order()
    )
    assert not all(g in subgroup for g in group.gens())
    assert subgroup.abelian_invariants() == VahlenGroup(4).abelian_invariants()


@pytest.mark.parametrize("group", MATRIX_GROUPS, ids=str)
def test_reduce_point(group):
    domain, space = group.dirichlet_domain(), group._model.space
    y = space.boundary_point([QQ.random_element(10**9, 10**6) for _ in space.axes])
    point = HalfSpacePoint(y, QQ("1/10") ** 20)
    reduced, g = domain.reduce_point(point)
    assert point not in domain and reduced in domain and g(point) == reduced and g in group
    assert domain.reduce_point(group.random_element()(point))[0] == reduced
    x, h = domain.reduce_point(vector(space.read_point(point)))
    assert space.chart.point(x) == reduced and h == g


@pytest.mark.parametrize("group", [*MATRIX_GROUPS, VahlenGroup(2).gamma1(4)], ids=str)
def test_cusp_stabilizers(group):
    assert group.cusps()[0].point() is Infinity
    for cusp in group.cusps():
        assert all(
            g in group and g(cusp.point()) == cusp.point() for g in cusp.stabilizer_generators()
        )
        translations = cusp.translations()
        assert len(translations) == group.lorentz_space().dimension() - 1
        assert all(
            (g.lorentz_matrix() - 1) ** 3 == 0 and g.order() is Infinity for g in translations
        )


def test_the_cusp_at_infinity_has_all_units_and_translations():
    cusp = quaternion_group(2).cusps()[0]
    assert cusp.rotation_order() == 24 * 24 // 2
    shifts = [g[0, 1] for g in cusp.translations()]
    assert QuaternionSL2(shifts) is quaternion_group(2)


@pytest.mark.parametrize(
    ("group", "linear", "projective"),
    [
        (VahlenGroup(1), (2, 3, 4, 6), (2, 3)),
        (BianchiGroup(19), (2, 3, 4, 6), (2, 3)),
        # The Hurwitz order has a fifth root of unity in its two by two matrices.
        (quaternion_group(2), (2, 3, 4, 5, 6, 8, 10, 12), (2, 3, 4, 5, 6, 12)),
        (fuchsian_group(14), (2, 4), (2,)),
        (fuchsian_group(26), (2,), ()),
    ],
    ids=str,
)
def test_torsion_orders(group, linear, projective):
    assert group.torsion_orders() == linear
    assert group.torsion_orders(projective=True) == projective


def test_a_hopeless_group_is_refused_and_the_limit_can_be_moved():
    with pytest.raises(TooLargeError, match=r"covolume is about 9\.37e\+06.*max_covolume"):
        QuaternionSL2(-11, -13).gens()
    group = BianchiGroup(31)
    with pytest.raises(TooLargeError, match="limit of 1 "):
        group.dirichlet_domain(max_covolume=1)
    assert group.dirichlet_domain(max_covolume=Infinity) is group.dirichlet_domain()


@long
@pytest.mark.parametrize("name", [47, (-2, -7)], ids=str)
def test_the_largest_cells(name):
    assert_volume(quaternion_group(name))
