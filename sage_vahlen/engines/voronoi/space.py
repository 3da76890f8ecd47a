r"""
The space of quadratic forms that belongs to an order, and the cone that Voronoi's algorithm tiles.

Let an order in a simple algebra `A` act on the lattice `L = \ZZ^m`, so that `A` consists of
rational matrices. Let `F_0` be a positive definite Gram matrix whose adjoint
`a \mapsto F_0^{-1} a^T F_0` keeps `A`; that is, `A^T F_0 = F_0 A`. The *forms* of the order are the
symmetric matrices `F_0 a` with `a \in A`. By the condition on `F_0`, they include `g^T F g` for
each form `F` and each `g \in A`, so the units act on them. We fix a basis `B_1, \dots, B_d` of the
integer ones, and store a form as its *coefficients* in that basis.

For the order `M_m(\ZZ)` every symmetric matrix is a form. A smaller algebra has fewer, and so a
cone of smaller dimension: for `\ZZ[\sqrt 2]`, which acts on the numbers `u + v \sqrt 2`, the forms
are the combinations of `u^2 + 2 v^2` and `2uv`.

The *point* of a vector `x \in L` is `(x^T B_1 x, \dots, x^T B_d x)`. The value of a form at `x` is
thus the dot product of its coefficients with the point of `x`. Non-negative combinations of such
points are called points too. They fill the closure of the *positive cone*, which is dual to the
cone of positive definite forms, and on which the units of the order act linearly.

A point `p` *stands for* the one symmetric matrix `X` in `A F_0^{-1}` with
`\operatorname{tr}(B_k X) = p_k` for all `k`. For the point of `x`, this is the projection of
`x x^T` to `A F_0^{-1}`, and for `M_m(\ZZ)` it is `x x^T` itself. It is positive semidefinite, and a
unit `g` takes it to `g X g^T`. The point is interior exactly when `X` is positive definite. Then
`X^{-1}` is a form, and the same units fix both. In a division algebra every non-zero `X F_0 \in A`
is invertible, so the point of every non-zero vector of `L` is interior.

A *commuting isometry* is an isometry of `(L, F_0)` that commutes with `A`, such as a root of unity
in the centre. These finitely many matrices keep every form, and so they keep the point of every
vector. We therefore store just one *representative* from each of their orbits on vectors.

A *stack* is an array with three axes, which lists matrices. To *flatten* a matrix is to write its
entries in one row. Every other file of this folder computes in a ``FormSpace``.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from random import Random

import numpy as np

from ...finite.listing import GroupListing
from ...linear._kernel.vectors import multiply
from ...linear.arrays import (
    Sublattice,
    determinant_hash,
    identity,
    images,
    independent_rows,
    perpendicular,
    product,
    row_keys,
    saturation,
    scaled_inverse,
)
from ...linear.forms import is_definite, lll_reduce
from ...linear.matrices import Array, Matrix, Vector, integer_array, integer_rows
from .isometries import automorphisms, label_matrix

#: With more commuting isometries than this, they cost more time than they save. Then we use only 1
#: and -1.
_MAX_COMMUTING_ISOMETRIES = 2000


def _flattened(matrices: Sequence[Array] | Array) -> Array:
    """Return the array in which each row holds all the entries of one of the matrices."""
    return integer_array([a.ravel() for a in matrices])


class FormSpace:
    """
    The forms, points and commuting isometries of an order.

    ``basis`` is a basis of the order, as integer matrices, and ``form`` is the Gram matrix of
    `F_0`.
    """

    def __init__(self, basis: tuple[Matrix, ...], form: Matrix) -> None:
        """Find LLL-reduced bases of the order, of its forms, and of the commuting matrices."""
        self.basis = basis
        self.form = form
        #: The rank `m` of the lattice.
        self.rank = len(form)
        self._form = integer_array(form)
        # Only the direction of the inverse matters, so an integer multiple stands for it.
        self._inverse_form = scaled_inverse(self._form)[0]
        order_basis = self._reduced_basis(integer_array(basis), self._form)

        # The adjoint keeps A exactly when transposition keeps F_0 A. Then the sums M + M^T for M in
        # F_0 A span the forms.
        bilinear = [product(self._form, a).astype(object) for a in order_basis]
        with_transposes = _flattened(bilinear + [a.T for a in bilinear])
        if len(independent_rows(with_transposes)) > len(order_basis):
            raise ValueError("the adjoint of the form does not keep the algebra")
        # ``saturation`` returns a basis of all the integer vectors in the rational span.
        symmetric = saturation(_flattened([a + a.T for a in bilinear]))
        #: The stack of the Gram matrices `B_1, ..., B_d`.
        self.form_basis = self._reduced_basis(symmetric, self._inverse_form)
        #: The dimension `d` of the space of forms, and of the positive cone.
        self.dimension = len(self.form_basis)
        self._integer_forms = Sublattice(self.form_basis)

        # A basis of the integer matrices that commute with the order.
        self._commutant = self._reduced_basis(self._commuting_matrices(order_basis), self._form)
        #: The matrices of the order, with the reduced basis to which their coordinates refer.
        self.order = Sublattice(order_basis)
        #: A random matrix that commutes with the order, by which isometries are found quickly.
        self.label_matrix = label_matrix(self._commutant)
        self._dual_basis = self._find_dual_basis()

    def _reduced_basis(self, matrices: Array, left: Array) -> Array:
        r"""
        Return a stack that is an LLL-reduced basis of the integer span of independent matrices.

        The norm of `a` is the trace of ``left`` times `a F_0^{-1} a^T`. It does not depend on the
        basis of the lattice if ``left`` is `F_0` for endomorphisms, and `F_0^{-1}` for forms.
        """
        stack = matrices.reshape(-1, self.rank, self.rank)
        weighted = _flattened([product(left, a, self._inverse_form) for a in stack])
        change, _ = lll_reduce(product(weighted, _flattened(stack).T).tolist())
        return product(change, _flattened(stack)).reshape(stack.shape)

    def _commuting_matrices(self, basis: Array) -> Array:
        r"""
        Return, flattened, a basis of the integer matrices that commute with the stack ``basis``.

        Let `a_k` be that basis of `A`, and `a_k^*` its dual for the trace. The map
        `Y \mapsto \sum_k a_k Y a_k^*` takes all matrices onto those that commute with `A`. Applying
        it to some random `Y = x y^T` is much quicker than solving the linear equations.
        """
        traces = product(_flattened(basis), _flattened([a.T for a in basis]).T)
        dual = product(scaled_inverse(traces)[0], _flattened(basis)).reshape(basis.shape)
        # By the double centraliser theorem, dim(A) times the dimension that we seek is m^2.
        dimension = self.rank**2 // len(basis)
        random = Random(0)
        found: list[Array] = []
        while len(found) < dimension:
            x = [random.randint(-2, 2) for _ in range(self.rank)]
            y = [random.randint(-2, 2) for _ in range(self.rank)]
            # This is the sum over k of the column a_k x times the row y^T a_k^*.
            # ``images(stack, x)`` has a row for each matrix of the stack: that matrix times x.
            found.append(product(images(basis, x).T, images(dual.transpose(0, 2, 1), y)).ravel())
            if len(found) == dimension:
                found = [found[i] for i in independent_rows(integer_array(found))]
        return saturation(integer_array(found))

    def _find_dual_basis(self) -> Array:
        """
        Return, flattened, the matrices `X` of the points `(1, 0, ..., 0)`, ..., `(0, ..., 0, 1)`.

        They are the basis that is dual to the `B_k` for the trace, times one positive number.
        """
        inverse = self._inverse_form
        spanning = _flattened([product(inverse, form, inverse) for form in self.form_basis])
        traces = product(spanning, self._integer_forms.rows.T)
        dual = product(scaled_inverse(traces)[0], spanning)
        return integer_array(dual // np.gcd.reduce(dual.ravel()))

    def _group_elements(self, generators: Sequence[Matrix]) -> Array:
        """Return the stack of the elements of a finite group of matrices, the identity first."""
        listing = GroupListing(integer_rows(identity(self.rank)), multiply, generators)
        return integer_array(list(listing.words))

    @cached_property
    def commuting_isometries(self) -> Array:
        """The stack of all the commuting isometries, or of just 1 and -1 if they are very many."""
        # The commuting matrices are an order too, and we want its units that keep F_0. What
        # commutes with them is our own order.
        c = label_matrix(self.order.basis)
        generators, size = automorphisms(Sublattice(self._commutant), c, self._form)
        if size > _MAX_COMMUTING_ISOMETRIES:
            generators = [integer_rows(-identity(self.rank))]
        return self._group_elements(generators)

    @cached_property
    def _transposed_isometries(self) -> Array:
        """The transposes of all the commuting isometries, side by side."""
        return integer_array(self.commuting_isometries.reshape(-1, self.rank).T)

    def scalar_multiples(self, vectors: Array) -> Array:
        """
        Return the images of each of the vectors under each commuting isometry, all as rows.

        The name treats the commuting isometries as scalars, like `-1` or a central root of unity.
        """
        return product(vectors, self._transposed_isometries).reshape(-1, self.rank)

    def representatives(self, vectors: Array) -> list[Vector]:
        """
        Return the sorted representatives of these vectors' orbits under the commuting isometries.

        The representative of an orbit is its largest vector in the lexicographic order.
        """
        unseen = dict(zip(row_keys(vectors), range(len(vectors))))
        found = set()
        while unseen:
            _, position = unseen.popitem()
            orbit = self.scalar_multiples(vectors[position][None])
            # ``row_keys`` may give equal vectors different keys, if their arrays have different
            # types. Then we merely meet this orbit again.
            for key in row_keys(orbit):
                unseen.pop(key, None)
            contenders = orbit[orbit[:, 0] == orbit[:, 0].max()]
            found.add(max(integer_rows(contenders)))
        return sorted(found)

    def point(self, x: Vector | Array) -> Vector:
        """Return the point of a vector: the values at it of the forms in ``form_basis``."""
        column = integer_array(x)[:, None]
        return tuple(product(images(self.form_basis, x), column).ravel().tolist())

    def gram(self, coefficients: Vector) -> Array:
        """Return the Gram matrix of the form with these coefficients."""
        return self._integer_forms.element(coefficients)

    def coefficients(self, grams: Array) -> Matrix:
        """Return a row of coefficients for each Gram matrix in a stack, or for a single one."""
        found = self._integer_forms.solve(grams)
        if found is None:
            raise ValueError("the matrix does not keep the space of forms")
        return integer_rows(found)

    def matrix(self, g: Array) -> Matrix:
        """Return the matrix that takes the point of each `x`, as a column, to the point of `gx`."""
        # Row k holds the coefficients of g^T B_k g. Two large products give these for all k.
        halves = product(self.form_basis.reshape(-1, self.rank), g).reshape(self.form_basis.shape)
        return self.coefficients(product(halves.transpose(0, 2, 1).reshape(-1, self.rank), g))

    def _point_as_matrix(self, point: Vector) -> Array:
        """Return a positive multiple of the symmetric matrix `X` of a point."""
        return product([point], self._dual_basis).reshape(self.rank, self.rank)

    def is_interior(self, point: Vector) -> bool:
        """Return whether a point of the closed positive cone is in its interior."""
        x = self._point_as_matrix(point)
        # The matrix is semidefinite, so a non-zero determinant is enough. The quick test computes
        # it modulo a prime, and only the answer 0 needs the exact test.
        return determinant_hash(x) != 0 or is_definite(x)

    def point_rank(self, point: Vector) -> int:
        """Return the rank of the matrix `X` of a point."""
        return len(independent_rows(self._point_as_matrix(point)))

    def kernel(self) -> Array:
        """Return the stack of the units that fix every point, the identity first."""
        # A unit keeps every form exactly when it keeps F_0 and commutes with F_0^{-1} F for each F.
        # Cut the order down to what commutes with those, one form at a time.
        basis = self.order.basis
        for form in self.form_basis:
            a = product(self._inverse_form, form)
            brackets = _flattened([product(a, b).astype(object) - product(b, a) for b in basis])
            # ``perpendicular`` solves for the combinations of the basis whose bracket is 0.
            basis = product(perpendicular(brackets.T), _flattened(basis)).reshape(-1, *a.shape)
        centraliser = self._reduced_basis(saturation(_flattened(basis)), self._form)
        generators, _ = automorphisms(Sublattice(centraliser), self.label_matrix, self._form)
        return self._group_elements(generators)
