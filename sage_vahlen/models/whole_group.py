"""
The base classes of the *whole* groups: all the units of an order, or all those of reduced norm 1.

A whole group is the *ambient* group of its subgroups. There are three classes, each of which can do
more than the one before: :class:`ArithmeticGroup` has a presentation, :class:`TiledArithmeticGroup`
also permutes the tiles of a cone, and :class:`HyperbolicArithmeticGroup` also acts on hyperbolic
space.

A *family*, such as the Bianchi groups, subclasses the last. It hands over a ``Model``, which is its
action on a Lorentz lattice with a chosen *base point*. It adds its class ``Element``, its name in
``_repr_`` and ``_latex_``, its ``_covolume``, and the ``_description`` by which files know it.

An element is stored as a tuple of *entries*, and ``_make`` turns such a tuple into an element
without a check. The *ring* is the order that the group lies in. The *scalars* are the central
subgroup by which the projective group is the quotient. The private methods answer the questions
that the public methods ask of every group; ``groups/hooks.py`` lists them.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from sage.all import ZZ, Integer, Rational, cached_method

from ..actions.lorentz_action import LorentzAction
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.real_extension import simplest
from ..algebra.scalars import euclidean_norm, rational_coordinates
from ..groups.cusp import Cusp
from ..groups.discrete import DiscreteGroup
from ..groups.element import GroupElement
from ..groups.group import ExactGroup, IsometryGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..groups.model import Model
from ..groups.ring import AmbientRing
from ..groups.tiled import GroupWithTiling
from ..homology.ambient import Resolutions, TiledEmbedding
from ..homology.representation import PolynomialAction
from ..linear.matrices import Vector
from ..subgroups import factory
from ..subgroups.hyperbolic import HyperbolicSubgroup
from ..subgroups.subgroup import Subgroup, read_max_index
from ..support.kinds import Element
from ..tiling.tiled_group import TiledGroup
from ..words.presentation import Presentation, PresentedGroup
from .symmetric_powers import symmetric_power

_Self = TypeVar("_Self")


class ArithmeticGroup(DiscreteGroup, ExactGroup):
    r"""
    A whole arithmetic group: the units of an order, or its elements of reduced norm 1.

    It is its own :meth:`ambient` group. It has the methods that relate a subgroup to its ambient
    group, so that programs can treat the two alike.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(7)
        sage: G.gamma0(2).ambient() is G, G.index()
        (True, 1)
    """

    #: The functions that make subgroups.
    _factory = factory
    #: The index in the ambient group is 1, so it is finite without any enumeration.
    _has_plainly_finite_index = True

    def __init__(self, ring: AmbientRing, is_finite: bool = False) -> None:
        self._ring = ring
        ExactGroup.__init__(self, ring.arithmetic, is_finite)

    def _violation(self, entries: Entries) -> str | None:
        """Return why these entries give no element of the group, or ``None`` if they give one."""
        return self._ring.violation(entries)

    def _simple_elements(self) -> list[GroupElement]:
        """Return some unipotent elements that need no search, or else the generators."""
        return list(map(self._make, self._ring.unipotents or [g.entries() for g in self.gens()]))

    def _central_elements(self) -> Sequence[Element]:
        """Return the roots of unity of the centre that lie in the group, starting with 1."""
        return self.one(), -self.one()

    def _elements(self) -> Sequence[Element] | None:
        """Return all the elements of a finite group. The default, ``None``, means infinite."""
        return None

    def _central_units(self) -> Sequence[Element]:
        """Return generators of the elements that are central in the algebra."""
        return self._scalars().generators()

    def _is_central(self, element: Element) -> bool:
        return self._scalars().has(element)

    def _central_presentation(self) -> Presentation:
        """
        Return the presentation, on a basis, of an abelian group that has all the central units.

        Subgroups ask for it only if the central units are infinitely many.
        """
        raise NotImplementedError

    def _has_infinite_index_in_a_part(self, generators: Sequence[Element]) -> bool:
        """
        Return ``True`` if a quick test in a simple component of the algebra shows that these
        elements generate a subgroup of infinite index. The answer ``False`` proves nothing.
        """
        return False

    def _presentation(self) -> Presentation:
        return self._tiled().presentation

    def _torsion(self) -> list[Element]:
        """Return elements of finite order, among them one from each conjugacy class."""
        return self._tiled().torsion

    def _torsion_with_all_orders(self) -> list[Element]:
        """Return a list of elements of finite order that may be shorter, but has every order."""
        return self._tiled().torsion_up_to_symmetry

    def _symmetric_power(self, k: int, conjugate: int) -> PolynomialAction:
        """Return the representation Sym^k, tensored with the complex conjugate of Sym^conjugate."""
        return symmetric_power(self._ring, k, conjugate)

    def ambient(self: _Self) -> _Self:
        r"""
        Return the whole group that this group lies in.

        OUTPUT: this group itself

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).ambient()
            SL_+(Gamma_2(Z))
        """
        return self

    def index(self, max_index: object = None) -> Integer:
        r"""
        Return the index of this group in :meth:`ambient`.

        INPUT:

        - ``max_index`` -- (optional) a limit on the number of cosets, as for a subgroup. It has no
          effect here.

        OUTPUT: the integer 1

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).index()
            1
        """
        # Refuse a bad limit, as a subgroup would.
        read_max_index(max_index)
        return ZZ.one()

    def coset_representatives(self, max_index: object = None) -> list[Element]:
        r"""
        Return an element of each right coset of this group in :meth:`ambient`.

        INPUT:

        - ``max_index`` -- (optional) a limit on the number of cosets, as for a subgroup. It has no
          effect here.

        OUTPUT: a list that holds the identity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).coset_representatives() == [VahlenGroup(2).one()]
            True
        """
        return [self.one()] * self.index(max_index)

    def _quick_index(self) -> Integer:
        """Return the index in the ambient group, which here needs no enumeration of cosets."""
        return ZZ.one()

    def _congruence_level(self) -> Integer:
        """Return the level of the group as a congruence subgroup of itself."""
        return ZZ.one()


class TiledArithmeticGroup(ArithmeticGroup, GroupWithTiling):
    """A whole group whose presentation, torsion and homology come from a tiling."""

    #: The extra base class that the subgroups of this group get.
    _subgroup_step: type = GroupWithTiling

    def _tiling(self) -> TiledGroup:
        """Return the tiling, by Dirichlet cells or by the cones of Voronoi's perfect forms."""
        raise NotImplementedError

    def _choose_sign(self, element: Element) -> Element:
        """
        Return whichever of `g` and `-g` is shown to users, since a tiling does not tell them apart.

        We add the first rational coordinates of the first and the last entry, and make that sum
        positive. For a two by two matrix it is as a rule the real part of the trace. If the sum is
        zero, we make the first non-zero coordinate of the last non-zero entry positive.
        """
        rows = [rational_coordinates(x) for x in element.entries()]
        leading = rows[0][0] + rows[-1][0] or next(x for row in reversed(rows) for x in row if x)
        return element if leading > 0 else -element

    def _tiled(self) -> PresentedGroup:
        """Return the object that gives the presentations and the torsion: here the tiling."""
        return self._tiling()

    @cached_method
    def _resolutions(self) -> Resolutions:
        """Return the resolutions from which this group and its subgroups get their homology."""
        return Resolutions(self._tiling())

    def _tiled_embedding(self, group: DiscreteGroup) -> TiledEmbedding:
        """Return the tiling and the coset table from which the homology of ``group`` is induced."""
        table = group._table() if isinstance(group, Subgroup) else None
        return TiledEmbedding(self._resolutions(), table, group.__contains__)


class HyperbolicArithmeticGroup(TiledArithmeticGroup, HyperbolicGroup, IsometryGroup):
    """A whole group that acts on hyperbolic space by ``model``. Each family is a subclass."""

    _subgroup_step = HyperbolicSubgroup

    def __init__(self, model: Model) -> None:
        self._model = model
        super().__init__(model.ring)

    def _norm(self, entries: Entries) -> Rational:
        r"""Return `2 \cosh d`, where `d` is the distance that an element moves the base point."""
        return self._model.norm(entries)

    def _base_form(self) -> Entries:
        r"""
        Return the Hermitian form of the base point, from which an element finds its ``bisector``.

        If all entries range over one order, that is the identity. Otherwise the base point is some
        point of the upper half-space at the height `r` above `y`, with the matrix
        `(1, -y; -\bar y, |y|^2 + r^2)`.
        """
        if self._ring.order() is not None:
            return super()._base_form()
        base = self._model.space.chart.point(self._model.space.base)
        y = base.boundary
        squared_length = euclidean_norm(y) + simplest(base.height**2)
        return self._arithmetic.read((1, -y, -y.conjugate(), squared_length))

    def _lift(self, point: Vector) -> Element | None:
        """Return an element that takes the base point to ``point``, or ``None`` if none does."""
        entries = self._model.lift(point)
        return None if entries is None else self._make(entries)

    @cached_method
    def _action(self) -> LorentzAction:
        """
        Return the model's action, on elements and not on entries, for the searches and tilings.
        """
        model = self._model
        read = model.from_matrix
        # After the lattice come the kernel of the action, the map to matrices, the choice between g
        # and -g, and generators of the base point's stabilizer. The arguments after the lift only
        # save time.
        return LorentzAction(
            model.space,
            self._central_elements(),
            lambda element: model.matrix(element.entries()),
            self._choose_sign,
            list(map(self._make, model.stabilizer())),
            self._lift,
            model.mirrors,
            nearby_search=model.nearby_search,
            from_matrix=None if read is None else lambda matrix: self._make(read(matrix)),
            residues=model.residues,
        )

    def _tiling(self) -> TiledGroup:
        """Return the tiling by the images of the Dirichlet cell of the base point."""
        return self._tessellate()

    @cached_method
    def _cusps(self) -> list[Cusp]:
        cusps = self._tiling().cusps
        return [Cusp(self, cusps.at_first_corner(cusp)) for cusp in cusps]

    def _locate_cusp(self, x: Vector) -> tuple[Cusp, Element]:
        """
        Return the listed cusp in the orbit of the null vector ``x``, and an element that takes that
        cusp to ``x``.
        """
        number, matrix = self._tiling().reduction.locate_cusp(x)
        return self._cusps()[number], self._action().known_element(matrix)

    def coefficient_order(self) -> Order:
        r"""
        Return the order that the entries of the elements lie in.

        OUTPUT: an order of :meth:`coefficient_algebra`. If the four entries range over different
        lattices, as in a conjugate of `SL_2(O)`, a ``ValueError`` is raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).coefficient_order().discriminant()
            12
            sage: B.<i, j, k> = QuaternionAlgebra(-1, 3)
            sage: NormOneGroup([i, j]).coefficient_order().basis()
            (1, i, j, k)
        """
        if (order := self._ring.order()) is None:
            raise ValueError(f"the entries of {self} do not range over one order")
        return order

    def _test_lorentz_action(self, **options: object) -> None:
        """Check for ``TestSuite`` that the action is by isometries, and can be undone."""
        tester = self._tester(**options)
        action = self._action()
        gram = action.space.gram_matrix()
        h = self.an_element()
        for g in tester.some_elements():
            m = g.lorentz_matrix()
            tester.assertEqual(m.transpose() * gram * m, gram)
            tester.assertEqual(m * h.lorentz_matrix(), (g * h).lorentz_matrix())
            tester.assertIn(action.element(action.matrix(g)), [g * k for k in action.kernel])

    #: The class of the elements. It stands last, since it would hide the type ``Element`` above.
    Element: type
