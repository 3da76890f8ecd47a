r"""
The conjugates `T\, SL_2(O)\, T^{-1}`, which are `SL_2(O)` in other coordinates.

``NormOneGroup`` returns matrices in the coordinates that the user gave. If their entries are not
integral, a maximal order that contains them is often `T M_2(O) T^{-1}`, and this is its group.

The group acts on the upper half-space, and `i_n` is the point at height 1 above 0. The *base point*
is the centre of its Dirichlet domain. ``models/conjugate.py`` has the action.
"""

from __future__ import annotations

from sage.all import latex
from sage.symbolic.expression import Expression

from ..algebra.matrices import Entries
from ..algebra.scalars import rational_coordinates
from ..groups.matrix_element import MatrixElement
from ..models.conjugate import ConjugateModel
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.files import write_rows
from ..support.kinds import Document


class ConjugateGroup(HyperbolicArithmeticGroup):
    r"""
    The norm-one group of the maximal order `T M_2(O) T^{-1}`.

    Here ``base`` is the group `SL_2(O)`, and ``frame`` holds the entries of `T`. The base point is
    `T(i_n)`, and the Lorentz lattice is that of `SL_2(O)`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup([matrix([[0, 1/2], [0, 0]]), matrix([[0, 0], [2, 0]])]).ambient(); G
        Conjugate of SL_2(Z)
        sage: [[1, 1/2], [0, 1]] in G, [[1, 0], [1, 1]] in G
        (True, False)
        sage: TestSuite(G).run()
    """

    Element = MatrixElement

    def __init__(self, base: HyperbolicArithmeticGroup, frame: Entries) -> None:
        self._base_group = base
        self._frame = frame
        super().__init__(ConjugateModel(base._model, frame))

    def _repr_(self) -> str:
        return f"Conjugate of {self._base_group}"

    def _latex_(self) -> str:
        return rf"T \, {latex(self._base_group)} \, T^{{-1}}"

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        frame = write_rows(map(rational_coordinates, self._frame))
        return {"family": "conjugate", "base": self._base_group._description(), "frame": frame}

    def _covolume(self) -> Expression:
        return self._base_group.covolume()
