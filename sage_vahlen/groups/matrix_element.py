"""Two by two matrices of determinant 1, and how they move points."""

from __future__ import annotations

from collections.abc import Iterator

from sage.all import QQ, libgap, vector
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
        if not isinstance(position, tuple):
            return (self._entries[:2], self._entries[2:])[position]
        row, column = position
        return (self._entries[:2], self._entries[2:])[row][column]

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self._entries)

    def __call__(self, point: Point) -> Point:
        if isinstance(point, FreeModuleElement):
            return self._move_vector(point)
        return move(self._entries, point)

    def __hash__(self) -> int:
        return matrices.matrix_hash(self._entries)

    def _matrix_input(self) -> Entries:
        return self._entries

    def _matrix_entries(self) -> Entries:
        return self._entries

    def _isometry(self) -> Isometry:
        algebra = self._arithmetic.algebra
        linear = linear_action(algebra, self._entries)
        inside = vector(QQ, [1, 1] + [0] * (linear.nrows() - 2))
        return Isometry(linear, inside, lambda: HalfSpaceChart(algebra))

    def _trace(self) -> Scalar:
        total = self._entries[0] + self._entries[3]
        if len(boundary_axes(total.parent())) == 2 or total.parent() is QQ:
            return total
        return inner_product(total, total.parent().one())

    def _libgap_(self) -> GapElement:
        """GAP has no matrices over our skew algebras, so those become larger rational ones."""
        axes = boundary_axes(self._arithmetic.algebra)
        if len(axes) > 2:
            return super()._libgap_()
        roots = [libgap.Sqrt(QQ(axis * axis)) for axis in axes]
        a, b, c, d = (
            sum(
                libgap(QQ(inner_product(x, e) / euclidean_norm(e))) * root
                for e, root in zip(axes, roots)
            )
            for x in self._entries
        )
        return libgap([[a, b], [c, d]])

    def bisector(self) -> HalfSpace:
        r"""
        The half-space `D_{g^{-1}}` of the points closer to the base point `p` than to `g^{-1}(p)`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: i, j, k = G.coefficient_algebra().gens()
            sage: G([[1, 0], [j, 1]]).bisector()
            Outside of the sphere with centre 1/3*j and squared radius 1/3
        """
        algebra, form = self._arithmetic.algebra, self.parent()._base_form()
        moved = matrices.multiply(
            matrices.multiply(matrices.adjoint(self._entries), form), self._entries
        )
        if moved == form:
            raise ValueError("the element fixes the base point, so it has no bisector")
        a, v, _, c = (x - y for x, y in zip(moved, form))
        return HalfSpace(inner_product(a, algebra.one()), v, inner_product(c, algebra.one()))

    def isometric_sphere(self, model: str = "half_space") -> HalfSpace:
        r"""
        The outside of the sphere on which the element is a Euclidean isometry.

        In the ``"half_space"`` its centre is `-c^{-1} d`. In the ``"ball"`` it is the isometric
        sphere of `\Psi(g)`, which is the bisector about `i_n` carried over by :func:`eta0`.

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
        return HalfSpace(euclidean_norm(c), c.conjugate() * d, euclidean_norm(d) - 1)

    def fixes_base_point(self) -> bool:
        r"""
        Whether the element lies in the stabilizer `SU_+`, that is, has norm 2.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(4)([[0, -1], [1, 0]]).fixes_base_point()
            True
        """
        return bool(self.norm() == 2)

    def to_vahlen(self) -> Element:
        r"""
        The Vahlen matrix `\chi^{-1} \Lambda^{-1}(g)`, over a real number field.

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
        The matrix `\Psi(g)` over `C_{n+1}`, which acts on the ball as `g` does on the half-space.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1)([[1, 2], [0, 1]]).psi()
            [1 + i1      1]
            [     1 1 - i1]
        """
        m = self.to_vahlen()
        return m.parent().psi()(m)
