r"""
Algorithm 1 of Kiefer's paper: the box `B` that the vertical bisectors cut out of the boundary.

A group acts on hyperbolic space, whose points are vectors of a Lorentz lattice. The *bisector* of a
point in the orbit of the base point lies halfway between that point and the base point.

In the upper half-space model, most bisectors are hemispheres. The bisector of an orbit point on the
same horosphere about infinity as the base point is a vertical hyperplane instead. `B` is the
Euclidean polyhedron that these hyperplanes bound. ``DAFCRunner`` collects them until `B` is
compact, and puts an element for each of them among the generators that it returns. For example, a
group of translations has as `B` the Voronoi cell of its lattice.

The *height* of a vector is its Lorentz product with the base point, and not the last coordinate of
the half-space. For an orbit point it grows with the distance from the base point.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.all import QQ, Polyhedron

from ...actions.lorentz_action import LorentzAction
from ...geometry.lorentz import negative
from ...geometry.polyhedron import require_half_space_model
from ...linear.matrices import Vector


class Box:
    """
    The box `B` of ``action``, as far as it is known.

    ``is_orbit_point`` tells whether a lattice point is in the orbit of the base point.
    """

    def __init__(self, action: LorentzAction, is_orbit_point: Callable[[Vector], bool]) -> None:
        self._action = action
        self._is_orbit_point = is_orbit_point
        #: The orbit points whose bisectors are the hyperplanes found so far.
        self.points: list[Vector] = []
        #: The height at which the box became compact, or ``None`` if it has not.
        self.closing_height: int | None = None

    def add_height(self, height: int) -> None:
        """
        Add the hyperplanes of the orbit points of this height. Heights must come in order.

        Nothing is done once the box is compact, or if the space has no point at infinity.
        """
        space = self._action.space
        if space.infinity is None or self.closing_height is not None:
            return
        # The horosphere is where the product with infinity is the same as for the base point.
        # ``form`` has the coefficients of the linear map p -> <infinity, p>.
        form = space.form(space.infinity)
        value = space.height(space.infinity)
        # A condition (f, c) means f . p + c >= 0, so these two make an equation.
        on_horosphere = [(form, -value), (negative(form), value)]
        # List the lattice points of this height that meet the conditions. The last argument only
        # speeds that up, by confining the search to the cap where <infinity, p> <= value.
        candidates = self._action.search.sphere(height, on_horosphere, [(space.infinity, value)])
        found = [point for point in candidates if self._is_orbit_point(point)]
        if found:
            # An interrupted step may have left points of this height already.
            self.points = [point for point in self.points if space.height(point) < height] + found
            if self.polyhedron().is_compact():
                self.closing_height = height

    def polyhedron(self) -> Polyhedron:
        """Return the closure of `B`, in the coordinates of the boundary of the upper half-space."""
        space = require_half_space_model(self._action.space)
        inequalities = []
        for point in self.points:
            # ``split`` gives a, c and v of the bisector's inequality a |z|^2 + 2 v . z + c > 0, and
            # a is 0 for a hyperplane. The dot product weights each axis by its squared length.
            _, constant, linear = space.split(space.normal(point))
            inequalities.append([constant, *(2 * linear.pairwise_product(space.weights))])
        # With no hyperplanes yet, the inequality 1 >= 0 tells Sage the dimension.
        whole_boundary = [[1] + [0] * len(space.axes)]
        return Polyhedron(ieqs=inequalities or whole_boundary, base_ring=QQ)
