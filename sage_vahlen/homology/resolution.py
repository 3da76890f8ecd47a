r"""
The interface of a resolution: a complex of `\ZZ G`-modules from which homology is computed.

Here `G` is a *tiled group*: it permutes the polyhedral tiles of a cone by integer matrices, with
finitely many orbits. The *kernel of the action* is the finite group of the elements whose matrix is
the identity. Each module has finitely many *generators*, and is spanned by their *translates*,
their images under `G`, which acts from the left. Each generator of degree 0 belongs to one tile.
There are two kinds of resolution.

- ``Cover`` is the cellular chain complex of a contractible space. Its generators have finite
  stabilizers, so it serves only over a field in which their orders are invertible.
- ``WallResolution`` is free, and serves over any ring.

``chains.py`` tensors a resolution with coefficients. Hecke operators need more than the boundary
maps: they need a way to *fill* a cycle, which is to find a chain with that boundary. That is how a
chain map is extended from one degree to the next.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element

Coefficient = int | Fraction
#: A generator of one of the modules, which stands for its orbit. Each resolution has its own type.
Orbit = Any
#: An element of one of the modules: the non-zero coefficient of each translate of a generator. Each
#: resolution has its own type of key, and :meth:`Resolution.terms` gives a common form.
Chain = dict[Any, Coefficient]

_Key = TypeVar("_Key", bound=Hashable)
_Number = TypeVar("_Number", int, Coefficient)


def add_to(
    chain: dict[_Key, _Number], terms: Iterable[tuple[_Key, _Number]], factor: _Number
) -> None:
    """Add ``factor`` times some pairs (key, coefficient) to a chain in place, and keep no zeros."""
    for key, value in terms:
        if total := chain.get(key, 0) + factor * value:
            chain[key] = total
        else:
            chain.pop(key, None)


class LazyElement:
    """
    A group element whose integer matrix is known, and which is itself computed only on demand.

    The matrix, by which the element acts on the tiling, is enough for most work. The element is
    slow to find, so ``find`` is called only when it is needed. Instances compare by identity.
    """

    def __init__(self, matrix: Matrix, find: Callable[[], Element]) -> None:
        self.matrix = matrix
        self._find = find

    @cached_property
    def element(self) -> Element:
        """The element itself. Unlike the matrix, it tells `g` from `-g`."""
        return self._find()


#: The triple (a, g, generator) stands for a times the image of the generator under g.
Term = tuple[Coefficient, LazyElement, Orbit]


class Resolution(ABC):
    """A resolution for a tiled group, with a way to fill cycles."""

    @abstractmethod
    def orbits(self, degree: int) -> Sequence[Orbit]:
        """Return the generators of the module in this degree. A negative degree has none."""

    @abstractmethod
    def boundary(self, orbit: Orbit) -> list[Term]:
        """Return the boundary of a generator."""

    @abstractmethod
    def centre(self, orbit: Orbit) -> Vector:
        """Return the central point of the tile that a generator of degree 0 belongs to."""

    def stabilizer(self, orbit: Orbit) -> list[tuple[int, LazyElement]]:
        """
        Return the pairs (sign, s) for which ``s`` takes a generator to ``sign`` times itself.

        Elements with the same matrix on the tiling are listed once, and the kernel of the action is
        left out. In a free resolution the list is empty.
        """
        return []

    def symmetries(self, orbit: Orbit) -> list[tuple[int, LazyElement]]:
        """
        Return some pairs (sign, s), as in :meth:`stabilizer`, that generate the whole stabilizer.

        Here the stabilizer includes the kernel of the action. In a free resolution the list is
        empty.
        """
        return []

    @abstractmethod
    def vertex(self, point: Vector) -> Chain:
        """Return a translate of a generator of degree 0 whose tile contains the point."""

    @abstractmethod
    def translate(self, g: LazyElement, chain: Chain) -> Iterable[tuple[Any, Coefficient]]:
        """Return the image of a chain under ``g``, as pairs for :func:`add_to`."""

    @abstractmethod
    def terms(self, chain: Chain) -> list[Term]:
        """Return a chain as a sum of multiples of translates of the generators."""

    @abstractmethod
    def fill(self, cycle: Chain) -> Chain:
        """
        Return a chain whose boundary is ``cycle``.

        In degree 0, the caller must give a cycle whose coefficients sum to 0.
        """
