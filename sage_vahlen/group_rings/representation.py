r"""
The representation of a finite group `G` in an exceptional component `\QQ G e`, and the way back.

Here `e` is a primitive central idempotent. The component is *exceptional* if the general theorems
on units do not give generators of finite index in it, so that they must come from a tiling. There
are four types, which the code calls ``kind``. Types 1, 2 and 3 are the two by two matrices over
`\QQ`, an imaginary quadratic field and a definite quaternion algebra over `\QQ`. Type 4 is a
division algebra that is neither a field nor totally definite quaternions. This file needs it to be
a quaternion algebra.

The images of `G` span the order `\ZZ G e` over the integers. Fourier inversion takes a matrix back
to the group algebra: the coefficient of `g^{-1}` in `x` is `\chi(1) / |G|` times the trace of
`g x`, where `\chi` is the character of the component. The public class of ``component.py`` leaves
these computations to this file.
"""

from __future__ import annotations

from functools import cached_property
from itertools import count
from operator import mul

from sage.all import QQ, ZZ, Integer, Zmod, matrix, vector
from sage.groups.perm_gps.constructor import PermutationGroupElement

from ..algebra import matrices
from ..algebra.matrices import Entries, flat_coordinates, from_flat_coordinates
from ..algebra.quaternion.matrices import QuaternionMatrixRing
from ..algebra.scalars import convert
from ..finite.listing import GroupListing
from ..linear.lattices import hermite_basis
from ..support.errors import VerificationError
from ..support.kinds import Algebra, SageMatrix, Scalar
from ..support.progress import Progress
from .simple_algebra import SimpleAlgebra
from .splitting import as_matrices, as_quaternions, rank_one_idempotent


class ComponentRepresentation:
    """
    An exceptional component of the type ``kind``, written over a ``division_algebra`` of Sage.

    An element is a tuple of entries: four for the matrices of types 1 to 3, and one quaternion for
    type 4. If ``base_field`` is imaginary quadratic, its integers take the place of the integers.
    """

    def __init__(self, algebra: SimpleAlgebra, kind: int, base_field: Algebra) -> None:
        """Find an isomorphism to matrices or quaternions. A larger division algebra is refused."""
        if kind == 4 and algebra.degree > 2:
            raise NotImplementedError(
                f"the component is a division algebra of degree {algebra.degree}, for which Sage "
                "has no class; the values of unit_group(component) lie in the group algebra"
            )
        self._algebra = algebra
        self._kind = kind
        self._base_field = base_field
        idempotent = None if kind == 4 else rank_one_idempotent(algebra)
        # ``_entries`` is the isomorphism: it takes an element of ``algebra`` to its tuple.
        self.division_algebra, self._entries = (
            as_quaternions(algebra) if idempotent is None else as_matrices(algebra, idempotent)
        )

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return (left[0] * right[0],) if self._kind == 4 else matrices.multiply(left, right)

    def read(self, x: object) -> Entries:
        """Return the entries of a matrix, a quaternion, a number or an element of a unit group."""
        if self._kind == 4:
            return (convert(self.division_algebra, x),)
        return matrices.read_entries(self.division_algebra, x)

    def value(self, entries: Entries) -> Scalar | SageMatrix:
        """Return the matrix or the quaternion with these entries, as users get it."""
        if self._kind == 4:
            return entries[0]
        if self._kind == 3:
            return QuaternionMatrixRing(self.division_algebra)(entries)
        return matrix(self.division_algebra, 2, entries)

    @cached_property
    def images(self) -> dict[PermutationGroupElement, Entries]:
        """The image of each element of the group. The map is checked to be a homomorphism."""
        group = self._algebra.group.sage
        listing = GroupListing(group.one(), mul, group.gens())
        steps = [self._entries(self._algebra.image(x)) for x in group.gens()]
        images = listing.evaluate_words(steps, self.read(1), self.multiply)
        # Check image(g x) = image(g) image(x) for each generator x. The images were multiplied out
        # along words, so this is known where the word of g x is that of g followed by x.
        for g, word in listing.words.items():
            for letter, (x, step) in enumerate(zip(listing.generators, steps), 1):
                is_by_definition = listing.words[g * x] == (*word, letter)
                if not is_by_definition and images[g * x] != self.multiply(images[g], step):
                    raise VerificationError("the representation is not a homomorphism")
        return images

    @cached_property
    def order_basis(self) -> list[Entries]:
        r"""A basis of the order `\ZZ G e` over the integers."""
        scalars = [1] if self._base_field is QQ else self._base_field.integral_basis()
        rows = {
            tuple(flat_coordinates(scalar * x for x in image))
            for image in self.images.values()
            for scalar in scalars
        }
        size = len(self.read(1))
        basis = hermite_basis(list(rows))
        return [from_flat_coordinates(self.division_algebra, size, row) for row in basis]

    def coefficients(self, entries: Entries) -> dict[PermutationGroupElement, Scalar]:
        """Return the coefficients in the group algebra of the element with these entries."""
        # This is chi(1) / |G|, the factor of Fourier inversion.
        scale = QQ(self._algebra.degree) / len(self.images)
        found = {}
        for g, image in self.images.items():
            # The trace goes to the division algebra, then to its centre, then to the base field.
            product = self.multiply(image, entries)
            trace = product[0] if self._kind == 4 else product[0] + product[3]
            trace = trace.reduced_trace() if self._kind >= 3 else trace
            found[~g] = scale * (trace.trace() if self._base_field is QQ else trace)
        return found

    @cached_property
    def _fractional_parts(self) -> SageMatrix:
        """
        The matrix from coordinates in the order to `|G|` times the coefficients, modulo `|G|`.

        An element of the order lies in the integral group ring exactly when its coordinates times
        this matrix are zero. A coefficient in an imaginary quadratic field is written in an
        integral basis.
        """
        field = self._base_field
        to_integral = 1 if field is QQ else ~matrix([x.list() for x in field.integral_basis()])
        rows = [
            [c for x in self.coefficients(m).values() for c in vector(QQ, x.list()) * to_integral]
            for m in self.order_basis
        ]
        return (matrix(rows) * len(self.images)).change_ring(Zmod(len(self.images)))

    def least_exponent(self, entries: Entries) -> Integer:
        r"""
        Return the least `k > 0` with `u^k e + (1 - e)` in `\ZZ G`, for a unit `u` of the order.

        That element is the unit of `\ZZ G` that the component's ``lift_to_unit`` returns for `u`.
        Since `|G| \ZZ G e` lies in `\ZZ G`, the powers are needed only modulo `|G|`.
        """
        residues = Zmod(len(self.images))
        to_order = ~matrix(QQ, [flat_coordinates(m) for m in self.order_basis])
        products = matrix([flat_coordinates(self.multiply(m, entries)) for m in self.order_basis])
        times_unit = (products * to_order).change_ring(residues)
        one = power = (vector(flat_coordinates(self.read(1))) * to_order).change_ring(residues)
        progress = Progress("powers tried")
        # The condition is that u^k - e lies in Z G. The loop ends, since u is a unit of the finite
        # ring of the order modulo |G|, so that some power of u is the identity there.
        for exponent in count(1):
            progress(exponent)
            power = power * times_unit
            if not (power - one) * self._fractional_parts:
                break
        return ZZ(exponent)
