"""The compiled kernel, and the searches for lattice points, against PPL and brute force."""

import gc
from itertools import product
from random import Random

import ppl
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.all import ZZ, matrix, vector

from sage_vahlen import BianchiGroup, QuaternionSL2
from sage_vahlen.actions.search import PointSearch
from sage_vahlen.geometry._kernel.cone import Cone
from sage_vahlen.linear._kernel.ellipsoid import Ellipsoids
from sage_vahlen.linear._kernel.table import VectorTable
from sage_vahlen.linear._kernel.vectors import apply, dot, primitive
from sage_vahlen.linear.reduced_form import short_vectors
from sage_vahlen.subgroups._affine import Mover, affine_key


def orthant(rank):
    """The cone of the vectors with no negative coordinate."""
    axes = [tuple(int(i == j) for j in range(rank)) for i in range(rank)]
    return Cone(axes, axes)


def ppl_rays(forms):
    """The extreme rays of ``forms >= 0`` according to PPL; none if the cone has no interior."""
    cone = ppl.C_Polyhedron(len(forms[0]), "universe")
    for form in forms:
        cone.add_constraint(ppl.Linear_Expression(list(form), 0) >= 0)
    if cone.affine_dimension() < len(forms[0]):
        return set()
    return {tuple(map(int, g.coefficients())) for g in cone.minimized_generators() if g.is_ray()}


def vectors(rays):
    return {ray.coordinates for ray in rays}


def assert_edges(cone):
    """Two rays must be neighbours exactly when their common inequalities have corank two."""
    for ray in cone.rays():
        neighbours = vectors(cone.neighbours(ray))
        for other in cone.rays():
            shared = [cone.forms[i] for i in set(ray.inequalities()) & set(other.inequalities())]
            is_edge = matrix(shared).rank() == cone.rank - 2
            assert (other.coordinates in neighbours) == is_edge


@pytest.mark.parametrize("size", [1, 2, 2**20, 2**31, 2**61, 10**40])
@pytest.mark.parametrize("rank", [3, 4, 6, 7])
def test_cone_agrees_with_ppl(rank, size):
    """Small coefficients make degenerate cones, and large ones leave the machine integers."""
    random = Random(rank * size)
    for _ in range(6):
        cone = orthant(rank)
        forms = list(cone.forms)
        for _ in range(10):
            form = [random.randint(-size, size) for _ in range(rank)]
            forms.append(tuple(form if sum(form) > 0 else [-x for x in form]))
            cone.cut(forms[-1])
            assert vectors(cone.rays()) == ppl_rays(forms)
        if len(cone) < 30:
            assert_edges(cone)


def test_degenerate_cone_with_huge_coordinates():
    """A cross-polytope, distorted so that its rays pass 128 bits."""
    scale = (1, 3**50, 5**40, 7**30, 2**100 + 1)

    def distorted(form):
        return tuple(entry * factor for entry, factor in zip(form, scale))

    forms = [distorted((10**3, *signs)) for signs in product((1, -1), repeat=4)]
    # The cone starts as a simplex that is far larger.
    directions = [*matrix.identity(4), (-1, -1, -1, -1)]
    start = [distorted((10**6, *map(int, direction))) for direction in directions]
    corners = [primitive(tuple(map(int, c * c.denominator()))) for c in matrix(start).inverse().T]
    cone = Cone(start, corners)
    for form in forms:
        cone.cut(form)
    assert vectors(cone.rays()) == ppl_rays(forms) and len(cone) == 8
    assert_edges(cone)


def test_a_cut_through_all_neighbours_of_a_ray_keeps_it():
    cone = orthant(3)
    cone.cut((1, 1, -1))
    cone.cut((0, 1, -1))
    cone.cut((-1, 1, -1))
    assert not cone.is_flat
    assert vectors(cone.rays()) == ppl_rays(cone.forms)


def test_an_interrupt_stops_a_search_and_leaves_a_cone_intact(request):
    """The search would take days, and the cuts never end, so each is stopped by an alarm."""
    # An interrupt that strikes in a callback of the garbage collector would be lost.
    gc.disable()
    request.addfinalizer(gc.enable)
    with pytest.raises(AlarmInterrupt):
        alarm(0.1)
        unit = [[int(i == j) for j in range(6)] for i in range(6)]
        Ellipsoids(unit).points([0] * 6, -(10**12), quadric=(unit, [0] * 6, 1))
    random = Random(1)
    cone = orthant(8)
    with pytest.raises(AlarmInterrupt):
        alarm(0.05)
        while True:
            form = [random.randint(-99, 99) for _ in range(8)]
            cone.cut(tuple(8 * x - sum(form) + 60 for x in form))
    cancel_alarm()
    rays = cone.rays()
    edges = {(ray.coordinates, end) for ray in rays for end in vectors(cone.neighbours(ray))}
    assert edges == {(end, start) for start, end in edges}
    assert all(min(apply(tuple(cone.forms), ray.coordinates)) == 0 for ray in rays)


@pytest.mark.parametrize("size", [3, 2**60, 2**62, 10**30])
def test_table_signs_are_exact(size):
    random = Random(size)
    rows = [(size + random.randint(0, 2), size) for _ in range(20)]
    table = VectorTable(2, rows)
    for probe in [(size, -size - 1), (size, -size), (-size, size + 2), (1, -1)]:
        values = [row[0] * probe[0] + row[1] * probe[1] for row in rows]
        slot = table.most_negative(probe)
        assert values[slot] < 0 if slot >= 0 else min(values) >= 0
        assert table.orthogonal_to(probe) == [k for k, value in enumerate(values) if not value]


@pytest.mark.parametrize("factor", [1, pytest.param(2**45, marks=pytest.mark.long), 10**30])
def test_ellipsoids_miss_no_point(factor):
    """The factor takes the quadric past what the square root may be used for."""
    random = Random(factor)
    for _ in range(20):
        root = matrix(ZZ, 3, [random.randint(-2, 2) for _ in range(9)])
        gram = root * root.T + 1
        linear = vector([random.randint(-3, 3) for _ in range(3)])
        form = matrix(ZZ, 3, [random.randint(-2, 2) for _ in range(9)])
        form += form.T
        box = map(vector, product(range(-9, 10), repeat=3))
        inside = [z for z in box if z * gram * z + 2 * linear * z <= 12]
        expected = {tuple(z) for z in inside if z * form * z + 2 * linear * z == 4}
        quadric = (
            [[int(x) * factor for x in row] for row in form],
            [int(x) * factor for x in linear],
            -4 * factor,
        )
        found = Ellipsoids(gram.rows()).points(linear, -12, quadric=quadric)
        assert len(found) == len(set(found)) and expected <= set(found)
        assert set(Ellipsoids(gram.rows()).points(linear, -12)) == set(map(tuple, inside))


@pytest.mark.parametrize("rank", [1, 4, 8])
@pytest.mark.parametrize("steps", [5, 40, 400])
def test_short_vectors_of_a_disguised_standard_lattice(rank, steps):
    """Many steps take the form past the kernel's reduction, to PARI's."""
    random = Random(steps)
    change = matrix.identity(ZZ, rank)
    for _ in range(steps if rank > 1 else 0):
        change.add_multiple_of_row(*random.sample(range(rank), 2), random.choice((-1, 1)))
    gram = tuple(tuple(map(int, row)) for row in change * change.T)
    expected = {tuple(sign * row) for row in change.inverse() for sign in (1, -1)}
    assert set(short_vectors(gram, 1)) == expected


def forms_up_to(space, norm):
    """By brute force, the points of the hyperboloid of a Bianchi group up to this norm."""
    for a, c in product(range(1, norm), repeat=2):
        for v in product(range(-6, 7), repeat=space.rank - 2):
            if a + c <= norm and space.square((a, c, *v)) == 2:
                yield (a, c, *v)


@pytest.mark.parametrize("modulus", [1, 2])
def test_point_search_agrees_with_brute_force(modulus):
    space = BianchiGroup(7)._model.space
    search = PointSearch(space, modulus)
    points = {p for p in forms_up_to(space, 11) if not any(x % modulus for x in space.normal(p))}
    assert {p for height in range(2, 12) for p in search.sphere(height)} == points
    assert set(search.ball(space.base, 11)) == points
    centre = (3, 4, 1, 1)
    assert set(search.ball(centre, 20)) == {p for p in points if space.product(centre, p) <= 20}


def test_caps_find_what_the_whole_sphere_has_in_them():
    space = QuaternionSL2(-1, -3)._model.space
    search = PointSearch(space)
    x = (5, 7, 4, 3, 2, 1)
    height = 80
    bound = 20
    assert search._are_caps_quicker(height, [(x, bound)])
    whole = search.sphere(height, [(tuple(-e for e in space.form(x)), bound)])
    assert whole and search.sphere(height, caps=[(x, bound)]) == whole
    assert all(dot(space.form(x), p) <= bound for p in whole)


@pytest.mark.parametrize("modulus", [12, 2**31 - 1])
def test_affine_keys_name_affine_lattices(modulus):
    """The key depends on the coset of the lattice alone, and a matrix can act on keys."""
    random = Random(modulus)
    for _ in range(30):
        u, v, point = ([random.randrange(modulus) * f for _ in range(3)] for f in (2, 3, 1))
        key = affine_key(point, [u, v], modulus)
        other = [5 * a + b for a, b in zip(u, v)]
        assert affine_key([a + b for a, b in zip(point, other)], [other, u], modulus) == key
        m = matrix(ZZ, [[1, 5, 0], [0, 1, 7], [3, 15, 1]])
        moved = [list(map(int, vector(x) * m)) for x in (point, u, v)]
        assert Mover([list(map(int, r)) for r in m], modulus)(key) == affine_key(
            moved[0], moved[1:], modulus
        )
    assert affine_key([1, 0, 0], [[0, 2, 0]], modulus) != affine_key(
        [2, 0, 0], [[0, 2, 0]], modulus
    )
