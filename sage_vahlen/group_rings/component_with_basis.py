r"""
A simple component `\QQ G e` of the algebra of a finite group, as an input to Voronoi's method.

That method (``engines/voronoi/``) finds the units of an order from their action on a cone of
positive definite forms. It needs a lattice that the order acts on, and one such form on it. Our
lattice is a left ideal of small rank, and the form is the sum of the squares of the coefficients.
For this form, the adjoint of multiplication by `g` is multiplication by `g^{-1}`. In a division
algebra the lattice is the order itself, and automorphisms of `G` may act on it, which saves time.

The package uses this for division algebras, for matrix rings other than the *exceptional* two by
two ones, which act on hyperbolic space, and for orders that users give by elements of `\QQ G`. As
in :func:`unit_group`, ``algorithm`` is ``"dirichlet"``, ``"voronoi"`` or ``None``, and
``max_classes`` is the limit on the estimated number of perfect forms.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul

from sage.all import QQ, ZZ, Parent, Rational, libgap, matrix, parent, vector
from sage.groups.perm_gps.permgroup import PermutationGroup_generic

from ..algebra.names import field_name
from ..algebra.orders.integral_representation import ActionOnLattice
from ..algebra.ring_closure import ring_closure
from ..algebra.scalars import convert, from_rational_coordinates, rational_coordinates
from ..algebra.unit import as_scalar_input
from ..finite.listing import GroupListing
from ..groups.discrete import DiscreteGroup
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, integer_rows
from ..support.files import write_rows
from ..support.kinds import Algebra, Document, Given, Recipe, SageMatrix, SageVector, Scalar
from ..units.unit_choice import linear_units
from ..units.voronoi_run import require_small_cone
from .group_ring import GroupRing, group_ring_of, is_in_group_algebra


@dataclass(frozen=True)
class ComponentWithBasis:
    """
    The component with a given ``idempotent`` of the algebra of a permutation ``group``.

    If ``quaternions`` has the images of the ``generators`` in a quaternion algebra, then users see
    elements as quaternions, and their coordinates are those of that algebra over the rationals.
    Otherwise users see elements of the group algebra, whose coordinates are their coefficients.
    """

    group: Parent
    generators: tuple[Given, ...]
    idempotent: tuple[Rational, ...]
    quaternions: tuple[Scalar, ...] = ()

    def __reduce__(self) -> Recipe:
        return ComponentWithBasis, (self.group, self.generators, self.idempotent, self.quaternions)

    @property
    def ring(self) -> GroupRing:
        r"""The algebra `\QQ G`, in which an element is the row of its coefficients."""
        return group_ring_of(self.group, self.generators)

    @property
    def parent(self) -> Algebra:
        """The algebra of Sage in which users see the elements. Such an element is a *value*."""
        return self.quaternions[0].parent() if self.quaternions else self.group.algebra(QQ)

    @cached_property
    def images(self) -> SageMatrix:
        """The matrix whose row `g` has the coordinates of `g e`."""
        ring = self.ring
        if not self.quaternions:
            return ring.right_matrix(vector(QQ, self.idempotent))
        listing = GroupListing(self.group.one(), mul, self.generators)
        values = listing.evaluate_words(self.quaternions, self.parent.one(), mul)
        return matrix(QQ, [rational_coordinates(values[g]) for g in ring.elements])

    def name(self) -> str:
        """Return a short text for the algebra, for messages and for printing its unit group."""
        if self.quaternions:
            return f"a quaternion algebra over {field_name(self.parent.base_ring())}"
        dimension = self.ring.rank(vector(self.idempotent))
        return f"a component of dimension {dimension} of a group algebra"

    def description(self) -> Document:
        """Return the fields that name the component in the JSON description of its unit group."""
        permutations = [list(map(str, g.domain())) for g in self.generators]
        return {"permutations": permutations, "idempotent": write_rows([self.idempotent])[0]}

    def cone_dimension(self) -> int:
        """
        Return the dimension of the cone of forms, which is that of the span of all
        `(g + g^{-1}) e`.
        """
        return (self.images + self.images.matrix_from_rows(self.ring.inverses.tolist())).rank()

    def to_coordinates(self, data: Given) -> list[Rational]:
        """Return the coordinates of a value. A number or a group element stands for its image."""
        data = as_scalar_input(data)
        is_sum = is_in_group_algebra(data)
        if self.quaternions and not is_sum and parent(data) is not self.group:
            return rational_coordinates(convert(self.parent, data))
        x = self.ring.read(data)
        if is_sum and self.ring.multiply(x, vector(self.idempotent)) != x:
            raise ValueError(f"{data} does not lie in the component")
        return list(x * self.images)

    def from_coordinates(self, row: SageVector) -> Given:
        """Return the value with these coordinates."""
        if self.quaternions:
            return from_rational_coordinates(self.parent, row)
        return self.ring.value(row)

    def act_on_lattice(self, basis: SageMatrix) -> ActionOnLattice:
        """Return the action of an order on a lattice. ``basis`` has its coordinates, as rows."""
        ring = self.ring
        central = vector(QQ, self.idempotent)
        # The same basis, as rows of coefficients in the group algebra.
        order = self.images.solve_left(basis) * ring.right_matrix(central)

        # The lattice is the order times an idempotent of small rank, scaled to be integral. That
        # idempotent is e times the average of the elements of a cyclic subgroup.
        least = ring.least_cyclic_idempotent(central)
        lattice = hermite_basis(order * ring.right_matrix(least))
        lattice = (lattice * lattice.denominator()).change_ring(ZZ).LLL()
        pivots = lattice.pivots()
        from_pivots = lattice.matrix_from_columns(pivots).inverse()

        def on_lattice(images: SageMatrix) -> SageMatrix:
            """Return the matrix on columns that takes the lattice's basis to these rows."""
            return (images.matrix_from_columns(pivots) * from_pivots).T

        def symmetries() -> list[Matrix]:
            """Return the matrices of automorphisms of the group that keep the lattice."""
            # These fix e, and are given as permutations of the elements of the group. They are
            # tried only if the lattice spans the whole component, which they map to itself.
            permutations = ring.automorphisms(central) if least == central else []
            found = (on_lattice(lattice.matrix_from_columns(p)) for p in permutations)
            return [integer_rows(m) for m in found if m.denominator() == 1]

        matrices = [on_lattice(lattice * ring.left_matrix(x)) for x in order]
        return ActionOnLattice(matrices, lattice * lattice.T, symmetries)


def component_units(
    rational_algebra: ComponentWithBasis,
    spanning: SageMatrix,
    algorithm: str | None,
    max_classes: object,
) -> DiscreteGroup:
    """Return the units of the order that is spanned by the rows of coordinates ``spanning``."""
    require_small_cone(rational_algebra.name(), rational_algebra.cone_dimension(), max_classes)
    return linear_units(rational_algebra, hermite_basis(spanning), algorithm, max_classes)


def generated_units(
    algebra: Parent, elements: Sequence[Given], algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    """Return the units of the order that ``elements`` of one component of ``algebra`` generate."""
    group = algebra.group()
    if not isinstance(group, PermutationGroup_generic):
        raise TypeError("the group of the algebra must be a permutation group")
    generators = tuple(group.gens())
    ring = group_ring_of(group, generators)
    rows = matrix([ring.read(x) for x in elements])

    # Find the one component in which the elements are not all zero.
    idempotents = {tuple(ring.idempotent(character)) for character in libgap(group).Irr()}
    touched = [e for e in idempotents if rows * ring.right_matrix(vector(e))]
    if len(touched) != 1:
        raise ValueError(
            f"the elements lie in {len(touched)} simple components, not in one; for the whole "
            "group ring, pass the group"
        )
    rational_algebra = ComponentWithBasis(group, generators, touched[0])

    # Close the span of the idempotent and the elements under products, in a basis of the component.
    basis = rational_algebra.images.row_space().basis_matrix()
    given = (vector(touched[0]), *rows)
    order = ring_closure(
        given, lambda x: list(basis.solve_left(x)), lambda row: row * basis, ring.multiply
    )
    return component_units(rational_algebra, order * basis, algorithm, max_classes)
