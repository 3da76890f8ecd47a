"""Cannon's colouring, on graphs whose answers are known."""

from itertools import islice

import numpy as np

from sage_vahlen.words.cosets import letter_permutations
from sage_vahlen.words.edge_generators import EdgeGenerators
from sage_vahlen.words.presentation import breadth_first_tree


def test_a_chosen_edge_is_coloured_even_if_its_letter_is_nearly_done(monkeypatch):
    points = np.arange(307 * 2).reshape(307, 2)
    shifts = [(-153, -1), (0, -1), (-1, 0)]
    moves = letter_permutations([np.roll(points, shift, (0, 1)).ravel() for shift in shifts])
    graph = EdgeGenerators([], moves, breadth_first_tree(moves))
    edges = graph._uncoloured_edges
    monkeypatch.setattr(graph, "_uncoloured_edges", lambda colouring: islice(edges(colouring), 50))
    words = graph.normal_generators()
    assert 3 <= len(set(words)) == len(words) < 50
