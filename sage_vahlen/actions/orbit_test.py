"""
Decide whether lattice points lie in the orbit of the base point, with few calls of ``lift``.

A discrete group acts by integer matrices on a lattice, the hyperboloid model of hyperbolic space.
The *base point* is one fixed vector of that lattice. To *lift* a point is to find a group element
that takes the base point to it, or to show that there is none, and that is slow.

So a point is first *reduced*: a ``Reducer`` moves it as near to the base point as it can, by known
elements of the group and by reflections that keep the orbit. That does not change the answer, and
brings many points to the same one, whose answer is remembered. The searches of ``engines/dafc`` and
``engines/dirichlet`` use this.
"""

from __future__ import annotations

from ..geometry._kernel.reduction import Reducer
from ..linear.matrices import Matrix, Vector
from .lorentz_action import LorentzAction


class OrbitTest:
    """The test for the orbit of ``action``. The caller may teach ``reducer`` more elements."""

    def __init__(self, action: LorentzAction, reducer: Reducer) -> None:
        self._action = action
        self._reducer = reducer
        # The answer for each reduced point so far.
        self._matrices: dict[Vector, Matrix | None] = {action.space.base: action.space.identity}

    def reduced_matrix(self, point: Vector) -> Matrix | None:
        """
        Return ``None`` if ``point`` is not in the orbit, and otherwise a matrix of the group.

        The matrix takes the base point to the *reduction* of ``point``, and not to ``point``
        itself. If the reduction is the base point, the matrix is the object ``space.identity``.
        """
        reduced = self._reducer.reduce(point)
        if reduced not in self._matrices:
            element = self._action.lift(reduced)
            self._matrices[reduced] = None if element is None else self._action.matrix(element)
        return self._matrices[reduced]
