"""The tiling on its own: several orbits of tiles, reversed orientation, and larger kernels."""

from dataclasses import dataclass, replace
from functools import cached_property

import pytest
from helpers import quaternion_group, random_word
from sage.all import GL, ZZ, QuaternionGroup, SymmetricGroup, matrix

from sage_vahlen import BianchiGroup, VahlenGroup
from sage_vahlen.actions.stabilizer import Stabilizer
from sage_vahlen.engines.dirichlet.construction import Construction
from sage_vahlen.linear._kernel.vectors import apply, transpose
from sage_vahlen.linear.matrices import integer_rows
from sage_vahlen.tiling.dirichlet_tile import Tessellation
from sage_vahlen.tiling.finite_order import order_modulo
from sage_vahlen.tiling.tiled_group import TiledGroup
from sage_vahlen.tiling.tiling import Tile, Tiling
from sage_vahlen.words.words import evaluate


class MovedTile(Tile):
    """The image of the ambient group's cell under ``g``, as a tile of a subgroup."""

    def __init__(self, owner, g):
        self.owner, self.g, self.cell = owner, g, owner.cell
        self.out, self.back = owner.action.matrix(g), owner.action.matrix(~g)
        fixing = [h for s in owner.turns if (h := g * s * ~g) in owner.group]
        facets = [apply(self.out, facet) for facet in self.cell.facets]
        super().__init__(
            apply(self.out, self.cell.centre), Stabilizer(owner.action, fixing), facets
        )

    def form(self, facet):
        return apply(transpose(self.back), self.cell.form(apply(self.back, facet)))

    def across(self, facet):
        number, g = self.owner.locate(self.g * self.cell.element(apply(self.back, facet)))
        return number, lambda: g, self.owner.action.matrix(g)

    def adjacent(self, facet):
        return [apply(self.out, x) for x in self.cell.adjacent(apply(self.back, facet))]

    def height(self, x):
        return self.cell.height(apply(self.back, x))

    def anchors(self):
        unfolded = self.owner.group.ambient()._action().symmetry.orbit(self.cell.anchors())
        return [apply(self.out, x) for x in unfolded]

    def vertices(self):
        return [apply(self.out, x) for x in self.cell.vertices()]

    def is_interior(self, x):
        return self.cell.is_interior(x)

    def ideal_vertices(self):
        return [apply(self.out, x) for x in self.cell.ideal_vertices()]


class AmbientTiles(TiledGroup):
    def __init__(self, group):
        self.group, self.action = group, group._action()
        self.cell, self.turns = group.ambient()._tessellate().tile, group.ambient().stabilizer()
        self.positions = [group.one()]
        for g in self.positions:
            for step in map(self.cell.element, self.cell.facets):
                if self.locate(g * step) is None:
                    self.positions.append(g * step)

    def locate(self, g):
        pairs = ((n, g * s * ~h) for n, h in enumerate(self.positions) for s in self.turns)
        return next((pair for pair in pairs if pair[1] in self.group), None)

    @cached_property
    def tiling(self):
        return Tiling(self.action, [MovedTile(self, g) for g in self.positions])


def assert_words(presentation, elements):
    for projective in (False, True):
        presentation.check_relators(projective)
    for g in elements:
        assert evaluate(presentation.word(g), presentation.letter, presentation.one) == g


@pytest.mark.parametrize(
    "group",
    [
        VahlenGroup(1).gamma0(13),
        VahlenGroup(1).gamma1(5),
        BianchiGroup(2).gamma0(3),
        BianchiGroup(5).gamma0(2),
        VahlenGroup(3).gamma0(2),
    ],
    ids=str,
)
def test_several_orbits_of_tiles_give_what_the_cosets_give(group):
    tiled = AmbientTiles(group)
    assert len(tiled.tiling.tiles) > 1
    for projective in (False, True):
        expected = group.abelian_invariants(projective)
        assert tiled.presentation.abelian_invariants(projective) == expected
        assert tiled.local_presentation.abelian_invariants(projective) == expected
    assert len(tiled.cusps) == group.ncusps()
    assert sorted({g.order() for g in tiled.torsion} - {1}) == list(group.torsion_orders())
    powers = [cusp.translations()[0] ** 10**9 for cusp in group.cusps()]
    assert_words(tiled.presentation, [random_word(group), *powers])


def test_an_action_that_reverses_orientation():
    modular, general = VahlenGroup(1), GL(2, ZZ)
    flip = general([1, 0, 0, -1])

    def embed(g):
        return general([x.real_part() for x in g.entries()])

    def on_forms(g):
        a, b, c, d = (~g).matrix().list()
        rows = [[a * a, c * c, 2 * a * c], [b * b, d * d, 2 * b * d], [a * b, c * d, a * d + b * c]]
        return integer_rows(rows)

    action = modular._action()
    tiled = Tessellation(
        Construction(
            replace(
                action,
                kernel=[general.one(), general([-1, 0, 0, -1])],
                matrix=on_forms,
                choose_sign=lambda g: g,
                stabilizer_elements=[flip, general([0, -1, 1, 0])],
                lift=lambda point: (g := action.lift(point)) and embed(g),
                from_matrix=None,
            )
        ).run()
    )
    assert matrix(on_forms(flip)).det() == -1
    assert tiled.presentation.abelian_invariants(False) == (2, 2)
    assert {order_modulo(g, general.one().__eq__) for g in tiled.torsion} == {1, 2, 3, 4, 6}
    assert [cusp.rotation_order() for cusp in tiled.cusps] == [2]
    assert_words(tiled.presentation, [embed(random_word(modular)) * flip])


@dataclass(frozen=True)
class Pair:
    """An element of a direct product."""

    moving: object
    finite: object

    def __mul__(self, other):
        return Pair(self.moving * other.moving, self.finite * other.finite)

    def __pow__(self, exponent):
        return Pair(self.moving**exponent, self.finite**exponent)

    def __invert__(self):
        return self**-1


@pytest.mark.parametrize(
    ("group", "finite", "invariants"),
    [
        (VahlenGroup(1), SymmetricGroup(3), (2, 12)),
        (quaternion_group(3), QuaternionGroup(), (2, 2, 4)),
    ],
    ids=str,
)
def test_a_kernel_that_is_not_central(group, finite, invariants):
    action, twist = group._action(), finite.gen(0)
    larger = replace(
        action,
        kernel=[Pair(k, x) for k in action.kernel for x in sorted(finite, key=lambda x: x.order())],
        matrix=lambda g: action.matrix(g.moving),
        choose_sign=lambda g: g,
        stabilizer_elements=[Pair(s, twist) for s in action.stabilizer_elements],
        lift=lambda point: (g := action.lift(point)) and Pair(g, twist),
        from_matrix=None,
    )
    tiled = Tessellation(Construction(larger).run())
    for presentation in (tiled.presentation, tiled.local_presentation):
        assert presentation.abelian_invariants(False) == invariants
        assert presentation.abelian_invariants(True) == group.abelian_invariants(projective=True)
        assert_words(presentation, [Pair(random_word(group), x) for x in finite])
