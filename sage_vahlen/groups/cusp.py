"""
A cusp of a group, with its stabilizer, as users see it.

A cusp is a boundary point that parabolic elements fix. Its stabilizer acts on each horosphere about
it as a crystallographic group: it has a lattice of translations, of finite index. The tiling finds
that group as Lorentz matrices, in a ``CuspGroup``. The class here turns them into elements of the
group, and derives the width and the shape of the cusp. ``G.cusps()`` returns its instances.

The group acts by integer matrices, its *Lorentz matrices*, on a lattice of signature `(1, n)`. A
boundary point is a *null vector* of that lattice, one of square 0; a ``CuspGroup`` calls it the
``vertex``. The *ambient group* is the group of all units, or of all units of norm 1, of the order
that the group comes from.
"""

from __future__ import annotations

from typing import Any, Protocol, cast

from sage.all import QQ, ZZ, Integer, QQbar, gcd, matrix, vector

from ..actions.lorentz_action import action_of
from ..algebra.clifford.element import CliffordNumber
from ..algebra.scalars import to_algebraic, to_latex
from ..geometry.moebius import AbstractCusp
from ..linear.matrices import Vector
from ..support.kinds import BoundaryPoint, Element, Recipe, SageMatrix, SageVector, Scalar
from ..tiling.cusp_group import CuspGroup
from .hyperbolic_element import HyperbolicElement
from .model import Model


class GroupWithCusps(Protocol):
    """What a cusp needs of its ``HyperbolicGroup``, whose module imports this one."""

    #: How the ambient group acts. It turns a null vector into the point that users see.
    _model: Model

    def ambient(self) -> GroupWithCusps: ...
    def _locate_cusp(self, x: Vector) -> tuple[Cusp, Element]:
        """Return the listed cusp in the orbit of ``x``, and an element that takes it to ``x``."""


class Cusp(AbstractCusp):
    r"""
    A boundary point that parabolic elements of a group fix.

    ``G.cusps()`` lists one from each orbit. An element can be called on a cusp, as on any point.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: cusp = BianchiGroup(5).cusps()[1]
        sage: all(g(cusp.point()) == cusp.point() for g in cusp.stabilizer_generators())
        True
    """

    def __init__(self, group: GroupWithCusps, stabilizer: CuspGroup) -> None:
        self._group = group
        self._stabilizer = stabilizer

    def _repr_(self) -> str:
        return f"Cusp at {self.point()}"

    def _latex_(self) -> str:
        return to_latex(self.point())

    def __reduce__(self) -> Recipe:
        return _load_cusp, (self._group, self._stabilizer.vertex)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Cusp)
            and self._stabilizer.vertex == other._stabilizer.vertex
            and self._group == other._group
        )

    def __hash__(self) -> int:
        return hash(self._stabilizer.vertex)

    def point(self) -> BoundaryPoint:
        r"""
        Return the cusp as a point of the boundary.

        OUTPUT: a boundary point or infinity. If the elements of the group are quaternions and not
        matrices, it is the :meth:`null_vector`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [cusp.point() for cusp in VahlenGroup(1).gamma0(2).cusps()]
            [+Infinity, 0]
        """
        return self._group._model.ideal_point(self._stabilizer.vertex)

    def null_vector(self) -> SageVector:
        r"""
        Return the cusp as a vector of the group's Lorentz lattice.

        OUTPUT: a primitive integer vector of square 0

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).cusps()[0].null_vector()
            (0, 1, 0, 0)
        """
        return vector(ZZ, self._stabilizer.vertex)

    def translations(self) -> list[Element]:
        r"""
        Return a basis of the lattice of the translations that fix the cusp.

        OUTPUT: a list of `n - 1` elements of the group, where `n` is the dimension of hyperbolic
        space. They are a basis as isometries, that is, up to sign.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in VahlenGroup(1).gamma0(5).cusps()[1].translations()]
            [(1, 0, 5, 1)]
        """
        # ``known_element`` finds an element of the group that has a given Lorentz matrix.
        return list(map(action_of(self._group).known_element, self._stabilizer.translations))

    def rotation_order(self) -> Integer:
        r"""
        Return the index of the translations in the stabilizer of the cusp, as groups of isometries.

        OUTPUT: a positive integer; the order of the finite group of the stabilizer's rotational
        parts

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(3).cusps()[0].rotation_order()
            3
        """
        return ZZ(self._stabilizer.rotation_order())

    def width(self) -> Integer:
        r"""
        Return the width of the cusp.

        OUTPUT: a positive integer; the index of the group's translations at this cusp in those of
        the ambient group, as groups of isometries. For subgroups of `SL_2(\ZZ)` this is the usual
        width.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: sorted(cusp.width() for cusp in VahlenGroup(1).gamma0(12).cusps())
            [1, 1, 3, 3, 4, 12]
        """
        # ``lattice_gram`` is the Gram matrix of the translations. Its determinant is the square of
        # the covolume of their lattice, so the ratio is the square of the index.
        ambient_cusp = self._group.ambient()._locate_cusp(self._stabilizer.vertex)[0]
        ratio = (
            self._stabilizer.lattice_gram().det() / ambient_cusp._stabilizer.lattice_gram().det()
        )
        return ZZ(ratio).isqrt()

    def shape(self) -> Scalar | SageMatrix:
        r"""
        Return the lattice of the translations at the cusp, up to similarity.

        OUTPUT: in dimension 3, the algebraic number `\tau` in the usual fundamental domain of
        `SL_2(\ZZ)` for which the lattice is similar to `\ZZ + \ZZ \tau`. In other dimensions, the
        Gram matrix of :meth:`translations`, scaled to have coprime integer entries.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(2).cusps()[0].shape()^2
            -2
            sage: QuaternionSL2(-1, -3).cusps()[0].shape().diagonal()
            [1, 1, 3, 3]
        """
        gram = self._stabilizer.lattice_gram()
        if gram.nrows() != 2:
            return matrix(ZZ, gram / gcd(gram.list()))
        # The Gram matrix does not tell a lattice from its mirror image, but the complex matrices
        # do. They are conjugate to (1, s; 0, 1) and (1, t; 0, 1), so their nilpotent parts have the
        # ratio t / s.
        first, second = map(_nilpotent_part, self.translations())
        return _reduced_modulus(next(y / x for x, y in zip(first, second) if x != 0))

    def stabilizer_generators(self) -> list[Element]:
        r"""
        Return generators of the stabilizer of the cusp in the group.

        OUTPUT: a list of elements of the group: the :meth:`translations`, then elements with a
        rotational part, and then those that act trivially, such as `-1`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.order() for g in BianchiGroup(1).cusps()[0].stabilizer_generators()]
            [+Infinity, +Infinity, 4, 2]
        """
        action = action_of(self._group)
        rotations = map(action.known_element, self._stabilizer.rotations())
        return [*self.translations(), *rotations, *action.kernel_generators()]


def _nilpotent_part(translation: Element) -> list[Scalar]:
    r"""
    Return three complex numbers that determine a translation `(a, b; c, d)` of hyperbolic 3-space.

    They are `a - d`, `b` and `c`, divided by the trace `\pm 2` so that the sign of the matrix drops
    out.
    """
    entries = cast(HyperbolicElement, translation).matrix().list()
    if isinstance(entries[0], CliffordNumber):
        # A Clifford algebra with one generator is an imaginary quadratic field.
        generator = QQbar(entries[0].parent().squares()[0]).sqrt()
        coordinates = [entry.vector_coordinates() for entry in entries]
        entries = [QQbar(x) + QQbar(y) * generator for x, y in coordinates]
    a, b, c, d = map(to_algebraic, entries)
    return [x / (a + d) for x in (a - d, b, c)]


def _reduced_modulus(tau: Any) -> Scalar:
    r"""
    Return the modulus of the lattice `\ZZ + \ZZ \tau` in the fundamental domain of `SL_2(\ZZ)`.

    Of two equivalent points on the border of that domain, the one on the right is taken.
    """
    if tau.imag() < 0:
        tau = -tau
    # Move the real part into (-1/2, 1/2], and invert while tau lies inside the unit circle. This
    # ends: each such inversion raises the imaginary part, which takes only finitely many larger
    # values on the orbit.
    while True:
        tau -= (tau.real() - QQ((1, 2))).ceil()
        if tau.norm() > 1 or (tau.norm() == 1 and tau.real() >= 0):
            tau.exactify()
            return tau
        tau = -1 / tau


def _load_cusp(group: GroupWithCusps, vertex: tuple[int, ...]) -> Cusp:
    """Rebuild the saved cusp with the null vector ``vertex``. Stored files name this function."""
    cusp, element = group._locate_cusp(vertex)
    if tuple(cusp.null_vector()) == vertex:
        return cusp
    # The file is from a release that chose another point of this orbit. Move the stabilizer there.
    return Cusp(group, cusp._stabilizer.moved(action_of(group).matrix(element)))
