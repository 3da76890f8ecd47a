"""
The extreme rays of a cone that is given by inequalities, from Normaliz or PPL.

Both programs are exact, and the checker trusts them. ``finite_index.py`` asks for the vertices of a
polyhedron. ``voronoi_proof.py`` asks for the facets of a cone, which are the rays of its dual.
"""

from __future__ import annotations

from importlib.util import find_spec

Rows = list[list[int]]


def _by_normaliz(inequalities: Rows) -> Rows | None:
    from PyNormaliz import Cone

    cone = Cone(inequalities=inequalities)
    return None if cone.MaximalSubspace() else cone.ExtremeRays()


def _by_ppl(inequalities: Rows) -> Rows | None:
    import ppl

    cone = ppl.C_Polyhedron(len(inequalities[0]), "universe")
    for row in inequalities:
        cone.add_constraint(ppl.Linear_Expression(row, 0) >= 0)
    generators = list(cone.minimized_generators())
    if any(generator.is_line() for generator in generators):
        return None
    return [list(map(int, g.coefficients())) for g in generators if g.is_ray()]


def engines() -> list[str]:
    """Return the names of the installed programs, with the quicker on large cones first."""
    return ["normaliz", "ppl"] if find_spec("PyNormaliz") else ["ppl"]


def extreme_rays(inequalities: Rows, engine: str) -> Rows | None:
    """
    Return the extreme rays of the cone where the dot product with each row is non-negative.

    Return ``None`` if the cone contains a line. ``engine`` is a name from :func:`engines`.
    """
    return {"normaliz": _by_normaliz, "ppl": _by_ppl}[engine](inequalities)
