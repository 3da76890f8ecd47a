r"""
A simple component `\QQ G e`, for Voronoi's method.

The involution is `g \mapsto g^{-1}`, and the lattice is a small left ideal of the order. In a
division algebra that is the order itself, and the automorphisms of the group act on it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sage.algebras.group_algebra import GroupAlgebra_class
from sage.all import QQ, ZZ, Parent, Rational, libgap, matrix, parent, vector
from sage.groups.perm_gps.permgroup import PermutationGroup_generic

from ..algebra.names import field_name
from ..algebra.orders.linear_order import Realised
from ..algebra.ring_closure import ring_closure
from ..algebra.scalars import convert, from_rational_coordinates, rational_coordinates
from ..algebra.unit import as_scalar_input
from ..groups.discrete import DiscreteGroup
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, integer_rows
from ..support.files import write_rows
from ..support.kinds import Algebra, Document, Given, Recipe, SageMatrix, SageVector, Scalar
from ..units.suborders import linear_units
from ..units.voronoi_run import require_reachable
from .group_ring import GroupRing, group_ring_of


@dataclass(frozen=True)
class GroupSpelling:
    """Values lie in the group algebra, or in that of ``quaternions``, the generators' images."""

    group: Parent
    generators: tuple[Given, ...]
    idempotent: tuple[Rational, ...]
    quaternions: tuple[Scalar, ...] = ()

    def __reduce__(self) -> Recipe:
        return GroupSpelling, (self.group, self.generators, self.idempotent, self.quaternions)

    @property
    def ring(self) -> GroupRing:
        return group_ring_of(self.group, self.generators)

    @property
    def parent(self) -> Algebra:
        return self.quaternions[0].parent() if self.quaternions else self.group.algebra(QQ)

    @cached_property
    def images(self) -> SageMatrix:
        """The coordinates of each element of the group."""
        ring = self.ring
        if not self.quaternions:
            return ring.right_matrix(vector(QQ, self.idempotent))
        values = {ring.elements[0]: self.parent.one()}
        for g in ring.elements:
            for x, step in zip(self.generators, self.quaternions):
                values.setdefault(g * x, values[g] * step)
        return matrix(QQ, [rational_coordinates(values[g]) for g in ring.elements])

    def name(self) -> str:
        if self.quaternions:
            return f"a quaternion algebra over {field_name(self.parent.base_ring())}"
        dimension = self.ring.rank(vector(self.idempotent))
        return f"a component of dimension {dimension} of a group algebra"

    def description(self) -> Document:
        permutations = [list(map(str, g.domain())) for g in self.generators]
        return {"permutations": permutations, "idempotent": write_rows([self.idempotent])[0]}

    def cone_dimension(self) -> int:
        images = self.images
        return (images + images.matrix_from_rows(self.ring.inverses.tolist())).rank()

    def flatten(self, data: Given) -> list[Rational]:
        data = as_scalar_input(data)
        is_ours = hasattr(data, "monomial_coefficients") and not hasattr(data, "coefficient_tuple")
        if self.quaternions and not is_ours and parent(data) is not self.group:
            return rational_coordinates(convert(self.parent, data))
        x = self.ring.read(data)
        # A number or an element of the group stands for its image.
        if is_ours and self.ring.multiply(x, vector(self.idempotent)) != x:
            raise ValueError(f"{data} does not lie in the component")
        return list(x * self.images)

    def build(self, row: SageVector) -> Given:
        if self.quaternions:
            return from_rational_coordinates(self.parent, row)
        return self.ring.value(row, QQ)

    def realise(self, basis: SageMatrix) -> Realised:
        ring, central = self.ring, vector(QQ, self.idempotent)
        order = self.images.solve_left(basis) * ring.right_matrix(central)
        least = ring.cyclic_idempotents(central)[0]
        lattice = hermite_basis(order * ring.right_matrix(least))
        lattice = (lattice * lattice.denominator()).change_ring(ZZ).LLL()
        places = lattice.pivots()
        back = lattice.matrix_from_columns(places).inverse()

        def on_lattice(rows: SageMatrix) -> SageMatrix:
            return (rows.matrix_from_columns(places) * back).T

        def symmetries() -> list[Matrix]:
            moves = ring.automorphisms(central) if least == central else []
            found = (on_lattice(lattice.matrix_from_columns(move)) for move in moves)
            return [integer_rows(m) for m in found if m.denominator() == 1]

        matrices = [on_lattice(lattice * ring.left_matrix(x)) for x in order]
        return Realised(matrices, lattice * lattice.T, symmetries)


def component_units(
    spelling: GroupSpelling, basis: SageMatrix, algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    require_reachable(spelling.name(), spelling.cone_dimension(), ZZ.one, max_classes)
    return linear_units(spelling, basis, algorithm, max_classes)


def generated_units(
    elements: Sequence[Given], algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    """Of the order that some elements of one component of a group algebra generate."""
    group = next(x.parent().group() for x in elements if is_group_algebra(parent(x)))
    if not isinstance(group, PermutationGroup_generic):
        raise TypeError("the group of the algebra must be a permutation group")
    ring = group_ring_of(group, tuple(group.gens()))
    rows = matrix([ring.read(x) for x in elements])
    idempotents = {tuple(ring.idempotent(character)) for character in libgap(group).Irr()}
    touched = [e for e in idempotents if rows * ring.right_matrix(vector(e))]
    if len(touched) != 1:
        raise ValueError(
            f"the elements lie in {len(touched)} simple components, not in one; for the whole "
            "group ring, pass the group"
        )
    spelling = GroupSpelling(group, tuple(group.gens()), touched[0])
    frame = spelling.images.row_space().basis_matrix()
    given = (vector(touched[0]), *rows)
    basis = ring_closure(
        given, lambda x: list(frame.solve_left(x)), lambda row: row * frame, ring.multiply
    )
    return component_units(spelling, hermite_basis(basis * frame), algorithm, max_classes)


def is_group_algebra(ring: object) -> bool:
    return isinstance(ring, GroupAlgebra_class)
