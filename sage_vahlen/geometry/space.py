"""
The hyperbolic space of a group, as users see it.

The package computes with a ``LorentzLattice``, whose many methods take tuples of Python integers
and are not public. ``G.lorentz_space()`` returns a :class:`LorentzSpace` instead, a thin wrapper
with a few methods that speak in Sage's vectors and matrices.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, cast

from sage.all import ZZ, Rational, vector

from ..linear.matrices import Matrix, Vector
from ..support.kinds import Recipe, SageMatrix, SageVector, Scalar
from .hermitian import HermitianLattice
from .lorentz import LorentzLattice


class LorentzSpace:
    r"""
    A Lorentz lattice with a base point: the hyperboloid model that a group acts on.

    The lattice consists of the integer columns, with a form `\langle x, y \rangle` that has exactly
    one positive eigenvalue. A point of hyperbolic space is the ray of a vector `x` with
    `\langle x, x \rangle > 0` on the side of the base point, and the rays with
    `\langle x, x \rangle = 0` form the boundary.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: space = VahlenGroup(1).lorentz_space(); space
        Hyperbolic 2-space of a Lorentz lattice
        sage: space.gram_matrix(), space.base_point()
        (
        [ 0  1  0]
        [ 1  0  0]
        [ 0  0 -2], (1, 1, 0)
        )
    """

    def __init__(self, lattice: LorentzLattice) -> None:
        self._lattice = lattice

    def __repr__(self) -> str:
        return f"Hyperbolic {self.dimension()}-space of a Lorentz lattice"

    def __reduce__(self) -> Recipe:
        return public_space, (self._lattice,)

    def dimension(self) -> int:
        r"""
        Return the dimension of hyperbolic space, which is one less than the rank of the lattice.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).lorentz_space().dimension()
            5
        """
        return self._lattice.dimension

    def gram_matrix(self) -> SageMatrix:
        r"""
        Return the Gram matrix of the lattice.

        OUTPUT: a symmetric integer matrix. For a group of two by two matrices the vectors are
        Hermitian forms `(a, c, v)`, and this is the matrix of `2(ac - |v|^2)`, or of an integer
        multiple if that is needed to clear denominators. Here `a` and `c` are the diagonal entries.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(5).lorentz_space().gram_matrix().diagonal()
            [0, 0, -2, -10]
        """
        return self._lattice.gram_matrix()

    def base_point(self) -> SageVector:
        r"""
        Return the base point, which is the centre of the Dirichlet domain.

        OUTPUT: an integer vector

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(5).lorentz_space().base_point()
            (1, 1, 0, 0)
        """
        return vector(ZZ, self._lattice.base)

    def to_half_space(self, x: Sequence[Rational]) -> Any:
        r"""
        Return the point of the upper half-space model that a vector stands for.

        INPUT:

        - ``x`` -- the exact coordinates of a point of hyperbolic space or of its boundary

        OUTPUT: a :class:`HalfSpacePoint`, a boundary point or infinity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: space = VahlenGroup(1).lorentz_space()
            sage: [space.to_half_space(x) for x in [(1, 1, 0), (0, 1, 0), (4, 1, -2)]]
            [(0, 1), +Infinity, 1/2]
        """
        return self._lattice.chart.point(x)


class HermitianSpace(LorentzSpace):
    r"""
    The Lorentz space of a group of two by two matrices.

    Its vectors are the Hermitian matrices `(a, v; \bar v, c)`, written as `(a, c, v)`. Here `a` and
    `c` are integers, and `v` is a boundary point, given by its coordinates in a basis of the order
    of the group's entries. The point at the height `r` above the boundary point `y` is the ray of
    `(1, |y|^2 + r^2, -y)`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: space = BianchiGroup(5).lorentz_space()
        sage: space.to_half_space((2, 3, 1, 1)), space.to_half_space((2, 3, 1, 0))
        (-1/2*a - 1/2, (-1/2, 1.118033988749895?))
    """


def public_space(lattice: LorentzLattice) -> LorentzSpace:
    """Return the wrapper of ``lattice``. A group and its domains all hand out the same one."""
    if lattice.public_space is None:
        kind = HermitianSpace if isinstance(lattice, HermitianLattice) else LorentzSpace
        lattice.public_space = kind(lattice)
    return cast(LorentzSpace, lattice.public_space)


def lattice_of(space: LorentzSpace | LorentzLattice) -> LorentzLattice:
    """Return the lattice of ``space``, which is a wrapper if it comes from an old pickle."""
    return space._lattice if isinstance(space, LorentzSpace) else space


def _load_lorentz_space(gram: Matrix, base: Vector, flag: Matrix) -> LorentzSpace:
    """Rebuild a ``LorentzSpace`` from an old saved object; ``old_names.py`` leads here."""
    return public_space(LorentzLattice(gram, base, flag))


def _load_hermitian_space(axes: Sequence[Scalar], basis: Sequence[Scalar]) -> LorentzSpace:
    """Rebuild a ``HermitianSpace`` from an old saved object; ``old_names.py`` leads here."""
    return public_space(HermitianLattice(axes, basis))
