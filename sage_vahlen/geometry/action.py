r"""
All that the algorithms know of a group.

``dafc`` and ``domain`` see a :class:`LorentzAction` and never ask which family it came from. Group
elements are opaque to them: they multiply, invert, compare and hash.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..support.exact import Value
from ._kernel.vectors import apply, multiply
from .lorentz import LorentzSpace, Matrix, Vector
from .search import PointSearch
from .stabilizer import Stabilizer
from .symmetry import Symmetry


@dataclass(eq=False)
class LorentzAction:
    """A lattice in the isometries of hyperbolic space, which acts with kernel inside `{1, -1}`."""

    space: LorentzSpace
    one: Value
    #: The element -1, or ``None`` if the group does not contain it.
    minus_one: Value | None
    #: Elements that generate the stabilizer of the base point, up to sign.
    stabilizer_elements: Sequence[Value]
    #: The homomorphism to the isometries of the lattice.
    matrix: Callable[[Value], Matrix]
    #: An element that moves the base point to a given vector, or ``None`` if there is none.
    lift: Callable[[Vector], Value | None]
    #: Roots of reflections that fix the base point and normalise the group. They only save time.
    mirrors: Callable[[], Iterable[Vector]] = tuple
    #: All orbit points are congruent to the base point modulo this. It only saves time.
    modulus: int = 1
    #: Elements to start the search from. They only save time.
    seeds: Callable[[], Iterable[Value]] = tuple
    #: Of an element and its negative, the one to show.
    choose_sign: Callable[[Value], Value] = lambda element: element

    @cached_property
    def stabilizer(self) -> Stabilizer:
        return Stabilizer(self.space, self.one, self.stabilizer_elements, self.matrix)

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(self.space, self.mirrors(), self.stabilizer.generator_matrices)

    @cached_property
    def search(self) -> PointSearch:
        return PointSearch(self.space, self.modulus)

    def point(self, element: Value) -> Vector:
        return apply(self.matrix(element), self.space._base)

    def lift_orbit_point(self, point: Vector) -> Value:
        element = self.lift(point)
        if element is None:
            raise ValueError(f"{point} is not in the orbit of the base point")
        return element

    def element(self, matrix: Matrix) -> Value | None:
        """An element with this matrix, or ``None``."""
        lifted = self.lift(apply(matrix, self.space._base))
        if lifted is None:
            return None
        rest = self.stabilizer.elements.get(multiply(self.matrix(~lifted), matrix))
        return None if rest is None else self.choose_sign(lifted * rest)

    def stabilizer_generators(self) -> list[Value]:
        """Generators of the stabilizer itself, with -1 if they need it."""
        generators = self.stabilizer.generators
        if self.minus_one is None:
            return list(generators)
        elements = self.stabilizer.elements
        reaches_minus_one = any(
            element * generator != elements[multiply(matrix, step)]
            for matrix, element in elements.items()
            for generator, step in zip(generators, self.stabilizer.generator_matrices)
        )
        return list(generators) if reaches_minus_one else [*generators, self.minus_one]
