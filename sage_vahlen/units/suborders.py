"""
The units of an order, as a subgroup of finite index in the units of a larger order.

The units of the larger order are the *ambient* group, and that order is the *ambient ring*. Only
the ambient group gets a tiling, by Dirichlet cells or by the cones of Voronoi's *perfect forms*:
the positive forms that their shortest vectors determine up to a factor. The perfect forms of the
smaller order follow from the action on the cosets. So does its *certificate*, a file that proves
that some units generate its group.
"""

from __future__ import annotations

from concurrent.futures import Executor
from functools import partial
from typing import cast

from ..finite.orbits import closure, orbit_representatives
from ..groups.discrete import DiscreteGroup
from ..groups.element import GroupElement
from ..subgroups.congruence import CongruenceSubgroup
from ..subgroups.norm_one import NormOneSubgroup
from ..subgroups.suborder import SuborderGroup
from ..support.files import FilePath
from ..support.kinds import Given, Recipe, SageMatrix
from .base import UnitGroup


def order_lattice(group: DiscreteGroup) -> SageMatrix:
    """Return the basis of the order that defines a subgroup, in the ambient ring's coordinates."""
    if isinstance(group, NormOneSubgroup):
        # The group is the norm-one part of a subgroup, whose lattice is the one to look at.
        group = group._part
    # A congruence subgroup consists of the g with g - 1 in a lattice that is closed under
    # products. If that lattice contains 1, it is an order, and ``_ring_lattice`` returns it.
    if isinstance(group, CongruenceSubgroup) and (lattice := group._ring_lattice()) is not None:
        return lattice
    raise ValueError(f"{group} is not given as the group of an order")


def _orbit(permutations: list[list[int]], coset: int) -> list[int]:
    return closure([coset], lambda c: [images[c] for images in permutations])


class UnitSubgroup(SuborderGroup):
    r"""
    The units of an order, as a subgroup of those of a larger one.

    :func:`unit_group` returns such a group, whose :meth:`ambient` is that of the larger order.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 11, 0]]); U
        Unit group of an order in GL_2(Z)
        sage: U.index(), len(U.perfect_forms())
        (12, 3)
    """

    def __init__(self, ambient: DiscreteGroup, lattice: Given) -> None:
        super().__init__(ambient, lattice)
        #: How the group is printed, in plain text and in LaTeX.
        self._names = ("Unit group of an order", r"\Lambda^\times")

    def _recipe(self) -> Recipe:
        """
        Return what a pickle stores: this class, with the same arguments as for the base class.
        """
        return UnitSubgroup, super()._recipe()[1]

    def perfect_forms(
        self, checkpoint: FilePath | None = None, executor: Executor | None = None
    ) -> list[SageMatrix]:
        r"""
        Return one form from each class, under this group, of the ambient group's perfect forms.

        INPUT:

        - ``checkpoint`` -- (optional) a file that the run is saved in, and resumed from if it
          exists
        - ``executor`` -- (optional) a ``concurrent.futures`` executor, whose processes share the
          work

        OUTPUT: a list of primitive integer Gram matrices, in the basis that the ``perfect_forms``
        of the ambient group use

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(unit_group(VahlenGroup(1).gamma0(2)).perfect_forms())
            1
        """
        ambient = cast(UnitGroup, self._ambient)
        table = self._table()
        forms = ambient.perfect_forms(checkpoint, executor)
        # The finished run of Voronoi's method. It has a record for each of ``forms``, whose
        # ``automorphisms`` are matrices that generate the group of the units that fix the form.
        run = ambient._run()
        found = []
        for form, perfect in zip(forms, run.classes()):
            # The class of a form splits into one for each orbit of its automorphisms on the cosets.
            rows = [table.permutation(ambient._element(g)).tolist() for g in perfect.automorphisms]
            for coset in orbit_representatives(range(table.size), partial(_orbit, rows)):
                # Units act on columns, so t takes the form F to m^T F m, where m = t^-1. For the
                # right coset Ht, the class of that form under H does not depend on t.
                inverse = cast(GroupElement, ~table.representative(coset))
                m = run.representation.read(inverse.value())
                found.append(m.T * form * m)
        return found

    def save_certificate(self, path: FilePath) -> None:
        r"""
        Write a certificate that a list of units generates this whole group.

        INPUT:

        - ``path`` -- the name of the JSON file to write

        OUTPUT: none. Check the file with :func:`verify_certificate`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: path = tmp_filename(ext=".json")
            sage: unit_group([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 11, 0]]).save_certificate(path)
            sage: verify_certificate(path)
            'proved: the generators generate the whole group (... subgroup in GL_2(Z))'
        """
        # The ambient group has the tiling. It is told which subgroup to certify, and its order.
        cast(UnitGroup, self._ambient)._certify(path, (self, order_lattice(self)))
