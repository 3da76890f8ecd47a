r"""
The model of a discrete Vahlen group: from a matrix to its isometry of the lattice, and back.

The entries of a Vahlen matrix lie in an order of a Clifford algebra. The *vectors* of that algebra
are the combinations of the *axes* `1, i_1, \ldots, i_{n-1}`. The involution `x'` negates each
`i_k`, and `x^*` reverses products. A *Clifford unit* `u` is a unit that is a product of vectors,
and it rotates them by `v \mapsto u v u'^{-1}`. It is *local* if it lies in the completion of the
order at a prime. A lattice point `(A, C, v)` is a Hermitian form with the diagonal `A, C` and the
*corner* `v`, as in ``hermitian.py``. The base point is `p_0 = (1, 1, 0)`.

The Lorentz lattice is `\Lambda = H \oplus L`, for a hyperbolic plane `H` and the vectors `L` of the
order. A rotation of `\Lambda` that keeps the future cone comes from the group exactly when it
permutes the classes `\Lambda^* / \Lambda = L^* / L` as a local Clifford unit does; the manual
proves that. So the orbit is decided in rank `n + 2`, whatever the rank of the order.

An isometry that takes the base point `p_0` to `P` takes `H` to the plane of the only two null
vectors whose product with `P` is 1. It takes the *dual basis*, a reduced one of `L^*`, to short
vectors perpendicular to them. Vectors of the dual lattice are multiplied by the exponent of
`L^* / L`, so that their coordinates are integers.
"""

from __future__ import annotations

from functools import cached_property
from math import lcm

import numpy as np
from sage.all import QQ, ZZ, matrix

from ..actions.cusp_search import CuspSearch
from ..actions.nearby import NearbySearch
from ..actions.symmetry import FiniteReflectionGroup, reflection_matrix
from ..algebra.clifford.element import blades_of, from_array, to_array
from ..algebra.clifford.lattices import LEFT, RIGHT, multiplication
from ..algebra.matrices import Entries
from ..finite.orbits import closure
from ..geometry.hermitian import HermitianLattice
from ..geometry.lorentz import negative, restrict_form
from ..linear._kernel.vectors import apply, combine, dot, multiply, transpose
from ..linear.matrices import Array, Matrix, Vector, integer_rows
from ..linear.reduced_form import short_vectors
from ..support.kinds import SageMatrix, Scalar
from .hermitian import HermitianModel
from .vahlen_residues import SpinorResidues
from .vahlen_ring import VahlenRing, require_searchable


def _with_plane(block: SageMatrix) -> tuple[Array, int]:
    """Extend a map of `L` by the identity of `H`. Return its numerators and their denominator."""
    m = matrix.identity(QQ, 2).block_sum(block)
    return np.array(integer_rows(m * m.denominator()), object), int(m.denominator())


class VahlenModel(HermitianModel):
    r"""
    The action of a Vahlen group on the Hermitian forms `(A, C, v)` whose corner `v` is a vector.

    The axes are `1, i_1, \ldots, i_{n-1}`.
    """

    ring: VahlenRing

    def __init__(self, ring: VahlenRing) -> None:
        super().__init__(ring)
        #: The lattice `L`, with its dual basis. Its ``rows`` are a basis of `L` along the axes, and
        #: its ``weights`` are the Gram matrix of the axes.
        self._vectors = ring.units.vectors
        self.from_matrix = self._entries_of

    @cached_property
    def space(self) -> HermitianLattice:
        require_searchable(self._vectors.rank)
        return HermitianLattice(self._axes, self._vectors.basis)

    def stabilizer(self, units: bool = False) -> list[Entries]:
        """Return generators of the stabilizer of `p_0` modulo -1: a swap, and diagonal matrices."""
        one, zero = self.algebra.one(), self.algebra.zero()
        diagonals = ((u, zero, zero, u.prime()) for u in self.ring.units.generators())
        return [(zero, -one, one, zero), *diagonals]

    @cached_property
    def _to_axes(self) -> tuple[Array, int]:
        """The map from coordinates in the lattice to coordinates along the axes, on columns."""
        return _with_plane(self._vectors.rows.T)

    @cached_property
    def _from_products(self) -> tuple[Array, int]:
        """The map from inner products with the axes to coordinates in the lattice, on columns."""
        return _with_plane(~(self._vectors.weights * self._vectors.rows.T))

    def _inner_products(self, entries: Entries) -> tuple[Array, int]:
        r"""
        Return the numerators of the inner products `\langle x e, f y \rangle`, and a denominator.

        The array has the indices `x, e, y, f`, where `x` and `y` number the four entries, and `e`
        and `f` the axes. Axis 0 is the number 1.
        """
        # ``to_array`` gives the coefficients of a Clifford number as numerators and a denominator.
        fractions = list(map(to_array, entries))
        common = lcm(*(below for _, below in fractions))
        numerators = [
            x if below == common else x.astype(object) * (common // below) for x, below in fractions
        ]
        blades = blades_of(self.algebra)
        # The squares of the generators may be fractions. ``blades.denominator`` is the product of
        # their denominators, and ``pairings`` returns the inner products times its cube.
        products = blades.pairings(np.array(numerators)).astype(object)
        return products, blades.denominator**3 * common**2

    def matrix(self, entries: Entries) -> Matrix:
        r"""
        Return the matrix of `g = (a, b; c, d)` on the lattice, acting on columns `(A, C, v)`.

        The form `P` goes to `h^\dagger P h`, where `h = g^{-1} = (d^*, -b^*; -c^*, a^*)`. Every
        coefficient of that map is an inner product of entries, so no Clifford numbers are
        multiplied.
        """
        products, denominator = self._inner_products(entries)
        a, b, c, d = range(4)
        # The matrix m takes v along the axes, and gives the new v by its products with the axes.
        m = np.empty((self._vectors.rank + 2,) * 2, object)

        # The new A is A |d|^2 + C |c|^2 - 2 <c v, d>.
        m[0] = products[d, 0, d, 0], products[c, 0, c, 0], *(-2 * products[c, :, d, 0])
        # The new C is A |b|^2 + C |a|^2 - 2 <a v, b>.
        m[1] = products[b, 0, b, 0], products[a, 0, a, 0], *(-2 * products[a, :, b, 0])
        # The new v has the product -A <b, f d> - C <a, f c> + <a v, f d> + <b w, f c> with the axis
        # f, where w = 2 Re(v) - v is the conjugate of v.
        m[2:, 0] = -products[b, 0, d]
        m[2:, 1] = -products[a, 0, c]
        m[2:, 2:] = (products[a, :, d] - products[b, :, c]).T
        m[2:, 2] += 2 * products[b, 0, c]

        # Change both sides to the basis of the lattice. The division is exact.
        left, left_denominator = self._from_products
        right, right_denominator = self._to_axes
        denominator *= left_denominator * right_denominator
        return integer_rows(left.dot(m).dot(right) // denominator)

    @cached_property
    def _dual_basis(self) -> Matrix:
        r"""A basis of `\Lambda^*`: the plane `H`, and then the dual basis."""
        vectors = self._vectors
        return integer_rows(
            matrix(ZZ, 2, 2, vectors.exponent).block_sum(matrix(vectors.dual_basis))
        )

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        """
        Return a matrix that takes the base point to ``point``, or ``None`` if there is none.

        A Vahlen group has no larger group of all units, so ``units`` makes no difference.
        """
        space, vectors = self.space, self._vectors
        # The points of the orbit are positive definite forms, with the Lorentz square of p_0.
        if point[0] <= 0 or space.square(point) != 2:
            return None
        # The majorant <x, P>^2 - <x, x> is positive definite, and is 1 on the null vectors we seek.
        form = space.form(point)
        majorant = tuple(combine(entry, form, -1, row) for entry, row in zip(form, space.gram))

        # Find the images of infinity and 0. Their first coordinates are |c|^2 and |d|^2, so sorting
        # them makes d non-zero. Either may be the image of infinity, since the stabilizer of p_0
        # swaps the two.
        ends = sorted(x for x in short_vectors(majorant, 1) if dot(form, x) > 0)
        if len(ends) != 2:
            return None

        # List the dual vectors that are perpendicular to both, and as short as the basis.
        bound = max(row[k] for k, row in enumerate(vectors.dual_gram))
        dual = self._dual_basis
        short = multiply(tuple(short_vectors(restrict_form(majorant, dual), bound)), dual)
        plane = tuple(map(space.form, ends))
        candidates = [x for x in short if not any(apply(plane, x))]

        # Among them, find a copy of the basis that permutes the classes as a local unit does. The
        # choice depends on the point alone, and gives (1, b; 0, 1) where it can: a translation
        # keeps the corners x[2:] of the dual basis, so the candidates with those come first.
        candidates.sort(key=lambda x: (x[2:] not in vectors.dual_basis, x))
        copies = vectors.isometries(
            candidates, lambda x: apply(majorant, x), self.ring.units.classes
        )
        images = next(copies, None)
        return None if images is None else self._entries(ends[0], ends[1], images)

    def _entries_of(self, isometry: Matrix) -> Entries:
        """Return one of the two matrices that act by ``isometry``, which must be in the group."""
        images = multiply(self._dual_basis[2:], transpose(isometry))
        zero, infinity = transpose(isometry)[:2]
        if zero[0]:
            return self._entries(infinity, zero, images)
        # The entry d is 0. So read off the product with (0, -1; 1, 0), and divide by that again.
        one, nothing = self.algebra.one(), self.algebra.zero()
        a, b, c, d = self._entries_of(
            multiply(isometry, self.matrix((nothing, -one, one, nothing)))
        )
        return -b, a, -d, c

    def _entries(self, infinity: Vector, zero: Vector, images: Matrix) -> Entries:
        """Return the matrix `(a, b; c, d)` with these images of infinity, 0 and the dual basis."""
        # The boundary point y has the null vector (1, |y|^2, -y), and translating by -y takes the
        # corner v of (A, C, v) to v + A y. The image of 0 is the point b d^-1 = shift / |d|^2.
        norm, shift = zero[0], negative(zero[2:])
        image_of_zero = self._clifford_vector(shift, norm)
        # Translate it back to 0. That leaves the matrix (u / |d|^2, 0; c, d), where u = d'. These
        # are the corners v of its images, times |d|^2.
        corners = tuple(combine(norm, x[2:], x[0], shift) for x in (*images, infinity))
        # This matrix rotates the dual basis as u does, and the image of infinity then gives c.
        # ``spinor`` returns the u with |u|^2 = norm that takes the dual basis to corners / norm.
        u = self._vectors.spinor(corners[:-1], norm, norm)
        # The last corner is -u conj(c), and |u|^2 is the norm.
        c = self._clifford_vector(negative(corners[-1]), norm).conjugate() * u
        d = u.prime()
        return u * QQ((1, norm)) + image_of_zero * c, image_of_zero * d, c, d

    def _clifford_vector(self, coordinates: Vector, denominator: int) -> Scalar:
        """Return the vector of `L` with these coordinates, divided by ``denominator``."""
        blades = blades_of(self.algebra)
        to_axes, scale = self._to_axes
        numerators = np.zeros(blades.size, object)
        numerators[blades.axes] = to_axes[2:, 2:].dot(np.array(coordinates, object))
        return from_array(self.algebra, numerators.tolist(), denominator * scale)

    def nearby_search(self) -> NearbySearch | None:
        """Return the search in the ring up to dimension 3, and above it that through the cusps."""
        if self.space.dimension <= 3:
            return super().nearby_search()
        vectors = self._vectors
        reflections = [reflection_matrix(self.space, root) for root in self.mirrors()]
        to_dual_basis, denominator = _with_plane(~matrix(QQ, vectors.dual_basis))
        # The label of a dual vector names the orbit of its class under the local units and the
        # reflections. Those generate the permutations by which an isometry may keep the orbit.
        labels: dict[Vector, int] = {}

        def mirror_images(residue: Vector) -> list[Vector]:
            return [vectors.residue(apply(m, (0, 0, *residue))) for m in reflections]

        def label(x: Vector) -> int:
            residue = vectors.residue(x)
            if residue not in labels:
                row = integer_rows(
                    [np.array(residue, object).dot(to_dual_basis[2:, 2:]) // denominator]
                )
                images = {vectors.residue(multiply(row, c)[0]) for c in self.ring.units.classes}
                labels.update(dict.fromkeys(closure(images, mirror_images), len(labels)))
            return labels[residue]

        return CuspSearch(self.space, self._dual_basis, vectors.exponent, label)

    def residues(self) -> SpinorResidues | None:
        """Return the action on spinors. Small algebras multiply quickly enough without it."""
        if self._vectors.rank <= 3:
            return None
        order = self.ring.given_order
        denominator = 1 if order is None else int(order._basis_matrix.denominator())
        return SpinorResidues(self.algebra.squares(), denominator)

    def _keeps_order(self, root: Vector) -> bool:
        """
        Return whether the automorphism `r x' r^{-1}` keeps the order, for the vector `r` of `L`.

        Here ``root`` has the coordinates of `r`, which is the normal of a reflection of `L`.
        If the order is kept, that reflection normalises the group, and so can be one of the
        mirrors.
        """
        order = self.ring.given_order
        # It keeps the vectors, and so any order that they generate. ``larger_primes`` are the
        # primes at which the order is larger than the ring that its vectors generate.
        if order is None or not self.ring.units.larger_primes:
            return True
        r = self.algebra.sum(v * x for v, x in zip(self._vectors.basis, root))
        # This is the matrix of x -> r x r^-1. The involution x' keeps the order in any case.
        inner = multiplication(r, LEFT) * multiplication(~r, RIGHT)
        return bool(order._in_basis(inner).denominator() == 1)

    def _boundary_roots(self) -> list[Vector]:
        """Return the roots of the group of those reflections of `L` that keep the order."""
        roots = [(0, 0, *root) for root in super()._boundary_roots() if self._keeps_order(root)]
        return [root[2:] for root in FiniteReflectionGroup(self.space, roots, ()).roots]
