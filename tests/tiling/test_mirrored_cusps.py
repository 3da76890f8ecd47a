"""Cusps as mirror images of a few, and the short cuts in the presentation of a Vahlen group."""

from collections import Counter

import pytest
from helpers import random_word

from sage_vahlen import BianchiGroup, VahlenGroup, VerificationError, group_from_name
from sage_vahlen.linear._kernel.vectors import apply
from sage_vahlen.support.progress import Progress
from sage_vahlen.tiling import word_problem
from sage_vahlen.tiling.cusp_classes import CuspClass, MirroredCusp
from sage_vahlen.tiling.dirichlet_tile import Tessellation
from sage_vahlen.words.words import evaluate, to_text


@pytest.mark.parametrize(
    ("name", "count"),
    [("bianchi:23", 3), ("maximal:11", 4), ("clifford:-1/2,-3,-1", 9), ("vahlen:5", 6)],
)
def test_a_mirrored_cusp_is_what_a_search_from_its_vertex_finds(name, count):
    group = group_from_name(name)
    tiled, action = group._tiled(), group._action()
    assert len(tiled.cusps) == count
    assert any(isinstance(cusp, MirroredCusp) for cusp in tiled.cusps)
    sizes = Counter(tiled.cusps.of_corner((tiled.tile, x)) for x in tiled.tile.ideal_vertices())
    for cusp in tiled.cusps:
        plain = CuspClass(action.space, (tiled.tile, cusp.vertex), Progress(""))
        assert sizes[cusp] == len(tiled.tile.stabilizer.orbit(x for _, x in plain.visited))
        assert cusp.rotation_order() == plain.rotation_order()
        assert cusp.lattice_gram().det() == plain.lattice_gram().det()
        for corner in plain.visited:
            assert tiled.cusps.of_corner(corner) is cusp
            assert apply(cusp.path_to(corner), cusp.vertex) == corner[1]
            assert action.element(cusp.path_to(corner)) is not None
        for m in [*cusp.translations, *cusp.rotations()]:
            assert apply(m, cusp.vertex) == cusp.vertex and action.element(m) is not None


def test_high_powers_at_every_cusp_have_short_words():
    group = VahlenGroup(5)
    presentation = group._presentation()
    for cusp in group.cusps():
        g = cusp.translations()[-1] ** 10**12
        word = presentation.word(g)
        assert len(word) < 1000 and evaluate(word, presentation.letter, group.one()) == g


def test_with_too_many_cusps_only_the_first_has_generators(monkeypatch):
    group = VahlenGroup(6)
    assert group.ngens() > 50
    monkeypatch.setattr(word_problem, "MAX_CUSPS_WITH_GENERATORS", 5)
    presentation = Tessellation(group._tiled().cell).presentation
    assert len(presentation.generators) < 30
    assert presentation.abelian_invariants(False) == group.abelian_invariants()
    first, *_, last = group.cusps()
    for g in (first.translations()[0] ** 10**12, last.translations()[0] ** 50):
        assert evaluate(presentation.word(g), presentation.letter, group.one()) == g


@pytest.mark.parametrize(
    "name", ["vahlen:1", "vahlen:5", "clifford:-1,-3:max", "clifford:-1/2,-3,-1"]
)
def test_an_element_is_read_off_its_matrix(name):
    group = group_from_name(name)
    action = group._action()
    for g in [*group.gens(), *(random_word(group) for _ in range(10))]:
        assert action.from_matrix(action.matrix(g)) in (g, -g)


@pytest.mark.parametrize(
    "name", ["vahlen:4", "vahlen:5", "clifford:-1,-2,-3:max", "clifford:-1/2,-3,-1"]
)
def test_relators_have_the_same_values_on_spinors(name):
    group = group_from_name(name)
    presentation = group._presentation()
    relators = presentation.relators(projective=True)
    values = list(map(presentation.relator_value, relators))
    assert values == list(map(presentation.value, relators))
    assert set(values) == {group.one(), -group.one()}
    with pytest.raises(VerificationError, match="does not hold"):
        presentation.relator_value(to_text([1]))


def test_a_cusp_is_listed_by_its_nearest_vertex():
    """Stored cusps and positions in the list rely on this."""
    group = BianchiGroup(23)
    a = group.coefficient_algebra().gen()
    assert [cusp.point() for cusp in group.cusps()[1:]] == [(1 - a) / 4, (1 + a) / 4]
    for cusp in group.cusps():
        assert all(g(cusp.point()) == cusp.point() for g in cusp.translations())
