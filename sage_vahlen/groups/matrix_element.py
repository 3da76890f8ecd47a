r"""
Two by two matrices as elements of a group, and the half-spaces that they determine.

The entries lie in a Clifford algebra, a quaternion algebra or a number field, and the matrix acts
on the upper half-space by Möbius transformations. This is the class of the elements of the Vahlen
groups, the Bianchi groups and `SL_2` over quaternions. It adds what needs the four entries: the
bisector, the isometric sphere, and the maps of Kiefer's paper to Vahlen matrices and to the ball.

`C_n` is the Clifford algebra with the generators `i_1, \ldots, i_{n-1}` of square `-1`, and a
*Vahlen matrix* is a matrix over `C_n` that acts on the upper half-space of the points `y + r i_n`
with `r > 0`. The *base point* is the point from which a group measures distances. A point can also
be written as a positive Hermitian two by two matrix, on which an element acts linearly. The *axes*
of an algebra are an orthogonal basis of the boundary of the half-space, starting with 1. There are
at most two of them just when the algebra is commutative.
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.all import QQ, Infinity, QQbar, lcm, libgap, vector
from sage.libs.gap.element import GapElement
from sage.modules.free_module_element import FreeModuleElement

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.real_extension import boundary_axes
from ..algebra.scalars import euclidean_norm, inner_product, is_zero
from ..geometry.half_space import HalfSpace
from ..geometry.half_space_chart import HalfSpaceChart, linear_action
from ..geometry.isometry import Isometry
from ..geometry.moebius import move
from ..support.kinds import Element, Point, Scalar
from .hooks import GroupHooks
from .hyperbolic_element import HyperbolicElement


class MatrixElement(HyperbolicElement):
    r"""
    A matrix `(a, b; c, d)`, which acts by `z \mapsto (a z + b)(c z + d)^{-1}`.

    Call it on a boundary point, on infinity or on a :class:`HalfSpacePoint`. A Vahlen matrix over
    `C_n` also takes `y + r i_n` as a vector of `C_{n+1}`. Complex numbers, Sage's cusps and the
    points of its hyperbolic plane come back in their own form. It unpacks as ``a, b, c, d``.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: i1, i2 = CliffordNumbers(3).gens()
        sage: g = VahlenGroup(2)([[0, -1], [1, 1]])
        sage: g(oo), g(-1), g(i1), g(2*i2)
        (0, +Infinity, -1/2 + 1/2*i1, -1/5 + 2/5*i2)
        sage: h = VahlenGroup(1)([[0, -1], [1, 1]])
        sage: h(I), h(Cusp(1, 2)), list(h), SL2Z(h) in Gamma0(1)
        (1/2*I - 1/2, -2/3, [0, -1, 1, 1], True)
    """

    def _repr_(self) -> str:
        return matrices.format_matrix(self._entries)

    def _latex_(self) -> str:
        return matrices.latex_matrix(self._entries)

    def __getitem__(self, position: tuple[int, int] | int) -> Scalar | Entries:
        rows = (self._entries[:2], self._entries[2:])
        if not isinstance(position, tuple):
            return rows[position]
        row, column = position
        return rows[row][column]

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self._entries)

    def __call__(self, point: Point) -> Point:
        if isinstance(point, FreeModuleElement):
            return self._move_vector(point)
        return move(self._entries, point)

    def __hash__(self) -> int:
        return matrices.matrix_hash(self._entries)

    def _matrix_entries(self) -> Entries:
        """Return the entries `a, b, c, d`."""
        return self._entries

    #: What is read when the element is given to another group, or to a function, as a matrix.
    _matrix_input = _matrix_entries

    def _isometry(self) -> Isometry:
        """Return the element as a linear isometry, which knows its type and its fixed points."""
        # Act on all the Hermitian matrices, because a group over a field has no Lorentz lattice.
        algebra = self._arithmetic.algebra
        linear = linear_action(algebra, self._entries)
        # ``Isometry`` needs some point of hyperbolic space, and gets the identity matrix, whose two
        # diagonal coordinates come first. The chart takes Hermitian matrices to the half-space.
        inside = vector(QQ, [1, 1] + [0] * (linear.nrows() - 2))
        return Isometry(linear, inside, lambda: HalfSpaceChart(algebra))

    def _order_as_isometry(self) -> int | None:
        """Return the order of the isometry, or ``None`` if that is infinite."""
        # Only the discrete groups inherit from GroupHooks. Their elements act by integer matrices.
        if isinstance(self.parent(), GroupHooks):
            return super()._order_as_isometry()
        # A group over a field has no integer matrices, so the exact eigenvalues decide. They give
        # the order if the matrix is diagonalisable, as it is unless the element is parabolic.
        polynomial = linear_action(self._arithmetic.algebra, self._entries).charpoly()
        orders = [root.multiplicative_order() for root, _ in polynomial.roots(QQbar)]
        return None if Infinity in orders or self.is_parabolic() else lcm(orders)

    def _trace(self) -> Scalar:
        """Return `a + d`, or only its real part if the entries do not commute."""
        total = self._entries[0] + self._entries[3]
        # The commutative algebras have two axes, or are the rational field.
        if len(boundary_axes(total.parent())) == 2 or total.parent() is QQ:
            return total
        return inner_product(total, total.parent().one())

    def _libgap_(self) -> GapElement:
        """
        Return the matrix in GAP, with cyclotomic entries if they are rational or quadratic.

        GAP has no matrices over our noncommutative algebras, so those become larger rational ones.
        """
        axes = boundary_axes(self._arithmetic.algebra)
        if len(axes) > 2:
            return super()._libgap_()
        # Each axis is a square root of a rational number.
        roots = [libgap.Sqrt(QQ(axis * axis)) for axis in axes]

        def in_gap(x: Scalar) -> GapElement:
            coordinates = [QQ(inner_product(x, axis) / euclidean_norm(axis)) for axis in axes]
            return sum(libgap(coordinate) * root for coordinate, root in zip(coordinates, roots))

        a, b, c, d = map(in_gap, self._entries)
        return libgap([[a, b], [c, d]])

    def bisector(self) -> HalfSpace:
        r"""
        Return the half-space of the points closer to the base point `p` than to `g^{-1}(p)`.

        Here `g` is this element. Kiefer's paper calls the half-space `D_{g^{-1}}`.

        OUTPUT: a :class:`HalfSpace`. An element that fixes the base point raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: i, j, k = G.coefficient_algebra().gens()
            sage: G([[1, 0], [j, 1]]).bisector()
            Outside of the sphere with centre 1/3*j and squared radius 1/3
        """
        # If F is the Hermitian form of p, then g^dagger F g is that of g^-1(p). The difference of
        # the two forms is the normal of the bisector.
        form = self.parent()._base_form()
        adjoint = matrices.adjoint(self._entries)
        moved = matrices.multiply(matrices.multiply(adjoint, form), self._entries)
        if moved == form:
            raise ValueError("the element fixes the base point, so it has no bisector")
        # The difference is a Hermitian matrix with the real diagonal entries a and c. It gives the
        # half-space a |z|^2 + 2 Re(conj(v) z) + c > 0.
        a, v, _, c = (x - y for x, y in zip(moved, form))
        one = self._arithmetic.algebra.one()
        return HalfSpace(inner_product(a, one), v, inner_product(c, one))

    def isometric_sphere(self, model: str = "half_space") -> HalfSpace:
        r"""
        Return the outside of the sphere on which the element is a Euclidean isometry.

        INPUT:

        - ``model`` -- (default: ``"half_space"``) ``"half_space"`` or ``"ball"``

        OUTPUT: a :class:`HalfSpace`. In the half-space the sphere has the centre `-c^{-1} d` and
        the radius `1/|c|`, and `c = 0` raises a ``ValueError``. In the ball it is the isometric
        sphere of :meth:`psi`, which is the bisector about `i_n` carried over by :func:`eta0`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: g = VahlenGroup(1)([[1, 0], [2, 1]])
            sage: g.isometric_sphere()
            Outside of the sphere with centre -1/2 and squared radius 1/4
            sage: g.isometric_sphere("ball")
            Outside of the sphere with centre -1 - i1 and squared radius 1
        """
        if model == "ball":
            return self.psi().isometric_sphere()
        if model != "half_space":
            raise ValueError(f"unknown model {model!r}; choose 'half_space' or 'ball'")
        _, _, c, d = self._entries
        if is_zero(c):
            raise ValueError("the element fixes infinity, so it has no isometric sphere")
        # The three coefficients of the inequality |cz + d|^2 - 1 > 0.
        return HalfSpace(euclidean_norm(c), c.conjugate() * d, euclidean_norm(d) - 1)

    def fixes_base_point(self) -> bool:
        r"""
        Return whether the element fixes the base point, that is, whether its :meth:`norm` is 2.

        Kiefer's paper calls the group of these elements `SU_+`.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(4)([[0, -1], [1, 0]]).fixes_base_point()
            True
        """
        return bool(self.norm() == 2)

    def to_vahlen(self) -> Element:
        r"""
        Return the Vahlen matrix that is the same isometry as this element.

        For a matrix `g` of quaternions it is `\chi^{-1} \Lambda^{-1}(g)`; see :func:`chi` and
        :func:`Lambda`.

        OUTPUT: a matrix over a Clifford algebra whose generators have the square `-1`. Its
        coefficients lie in a real number field.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: i, j, k = G.coefficient_algebra().gens()
            sage: G([[1, j + k], [0, 1]]).to_vahlen()
            [1 sqrt3*i2 - sqrt3*i3]
            [0                   1]
        """
        return self._arithmetic.to_vahlen(self._entries)

    def psi(self) -> MatrixElement:
        r"""
        Return the matrix `\Psi(g)`, which acts on the ball as this element `g` does on the
        half-space.

        The two models correspond under :func:`eta0`.

        OUTPUT: a Vahlen matrix over `C_{n+1}`, if :meth:`to_vahlen` gives one over `C_n`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1)([[1, 2], [0, 1]]).psi()
            [1 + i1      1]
            [     1 1 - i1]
        """
        vahlen_matrix = self.to_vahlen()
        # The group's ``psi()`` returns the map Psi, which is then applied.
        return vahlen_matrix.parent().psi()(vahlen_matrix)
