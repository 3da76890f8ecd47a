"""The interface of every discrete group, be it a whole arithmetic group or a subgroup."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from sage.all import ZZ, Groups, Hom, cached_method
from sage.categories.morphism import SetMorphism

from ..domain.construction import Construction
from ..domain.dirichlet import DirichletDomain
from ..domain.folded_cell import FoldedCell
from ..domain.presentation import Presentation
from ..domain.signature import Signature
from ..domain.words import evaluate, spell_out
from ..geometry.action import LorentzAction
from ..geometry.lorentz import LorentzSpace, Vector
from ..support.checkpoint import Checkpoint
from ..support.errors import TooLargeError
from ..support.exact import Value, positive_number
from ..support.files import FilePath
from .cusp import Cusp

if TYPE_CHECKING:
    from sage.all import Parent as _Parent
else:
    _Parent = object

#: By the dimension of hyperbolic space, the largest covolume that is attempted unasked.
MAX_COVOLUME = {2: 20_000, 3: 10_000}
MAX_COVOLUME_ABOVE = 3_000


class DiscreteGroup(_Parent):
    r"""
    A group that acts on hyperbolic space with a fundamental domain of finite volume.

    Every method here gives an exact, proved answer or raises an error.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(-1, -3)
        sage: G.covolume(), G.ncusps(), G.abelian_invariants(projective=True)
        (91/96*zeta(3), 4, (2, 2, 2, 2, 4))
    """

    _domain: DirichletDomain | None = None

    def _action(self) -> LorentzAction:
        raise NotImplementedError

    def _presentation(self) -> Presentation:
        raise NotImplementedError

    def _description(self) -> dict[str, Any]:
        """The group as JSON, for certificates and checkpoints."""
        raise NotImplementedError

    def _certified_group(self) -> DiscreteGroup:
        """The group that a certificate of finite index names."""
        return self

    def _lorentz_vector(self, point: Any) -> Vector:
        raise NotImplementedError

    def _cusps(self) -> list[Cusp]:
        raise NotImplementedError

    def _torsion(self) -> list[Value]:
        """Elements of finite order of the ambient group, with a conjugate of each of this one's."""
        raise NotImplementedError

    def _rough_covolume(self) -> float:
        try:
            return float(self.covolume().n())
        except OverflowError:
            return float("inf")

    def _adopt_domain(self, build: Callable[[], FoldedCell]) -> DirichletDomain:
        if self._domain is None:
            self._domain = DirichletDomain(self, build())
        return self._domain

    def lorentz_space(self) -> LorentzSpace:
        r"""
        The integer lattice that the group acts on.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-2, -5).lorentz_space().gram_matrix().diagonal()
            [0, 0, -2, -4, -10, -20]
        """
        return self._action().space

    def stabilizer(self) -> list[Value]:
        r"""
        The elements that fix the base point: the finite group `SU_+`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(4).stabilizer())
            32
        """
        action = self._action()
        elements = list(action.stabilizer.elements.values())
        return elements if action.minus_one is None else elements + [-g for g in elements]

    def dirichlet_domain(
        self, max_covolume: Any = None, checkpoint: FilePath | None = None
    ) -> DirichletDomain:
        r"""
        The exact fundamental domain.

        INPUT:

        - ``max_covolume`` -- a group of larger covolume is refused at once. The default is
          20000 in dimension 2, 10000 in dimension 3 and 3000 above. Once the domain is known,
          :meth:`gens` and the other methods use it.
        - ``checkpoint`` -- a file that the state is saved in, and resumed from if it exists

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).dirichlet_domain().cell()
            Dirichlet cell with 116 facets and 354 vertices, 50 of them ideal
        """
        dimension = self.lorentz_space().dimension()
        limit: float = MAX_COVOLUME.get(dimension, MAX_COVOLUME_ABOVE)
        if max_covolume is not None:
            limit = positive_number(max_covolume, "max_covolume")
        if self._domain is None and (covolume := self._rough_covolume()) > limit:
            raise TooLargeError(
                f"the covolume is about {covolume:.3g}, over the limit of {limit:g} for a domain "
                f"in dimension {dimension}; dirichlet_domain(max_covolume=...) raises the limit"
            )
        action, saved = self._action(), None
        if checkpoint is not None:
            saved = Checkpoint(checkpoint, "domain", self._description(), action.space._base)
            if self._domain is not None and saved.load() is None:
                points = self._domain._folded.facet_points()
                saved.save((action.space._level(points[-1]), points))
        return self._adopt_domain(lambda: Construction(action, saved).run())

    def gens(self) -> tuple[Value, ...]:
        r"""
        A small set that generates the group itself.

        It has a conjugate of each basis translation of each cusp, so that the powers of parabolic
        elements have short words.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in VahlenGroup(1).gens()]
            [(1, 1, 0, 1), (0, -1, 1, 0)]
        """
        return self._presentation().generators

    def ngens(self) -> int:
        r"""
        The number of :meth:`gens`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).ngens()
            2
        """
        return len(self.gens())

    def gen(self, index: int = 0) -> Value:
        r"""
        One of the :meth:`gens`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gen(1).order()
            4
        """
        return self.gens()[index]

    def presentation(self, projective: bool = False) -> Any:
        r"""
        A Sage finitely presented group on :meth:`gens`: this group, or its quotient by the sign.

        Every relator has been multiplied out on the matrices.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).presentation(projective=True)
            Finitely presented group < g0, g1 | g1^2, (g0*g1)^3 >
        """
        return self._presentation().group(bool(projective))

    def to_presentation(self, projective: bool = False) -> Any:
        r"""
        The homomorphism onto :meth:`presentation`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.to_presentation()(G.gen(0)^5)
            g0^5
        """
        target = self.presentation(projective)

        def image(element: Value) -> Value:
            word = self._presentation().word(self(element))
            refusal = "Sage writes this word out letter by letter; use word_problem"
            return target(spell_out(word, refusal))

        return SetMorphism(Hom(self, target, Groups()), image)

    def from_presentation(self, projective: bool = False) -> Any:
        r"""
        The map back from :meth:`presentation`. For the projective one it is defined up to sign.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(7)
            sage: g = G.random_element()
            sage: G.from_presentation()(G.to_presentation()(g)) == g
            True
        """
        presentation = self._presentation()

        def image(word: Value) -> Value:
            letters = ((int(letter), 1) for letter in word.Tietze())
            return evaluate(letters, presentation.letter, presentation.one)

        return SetMorphism(Hom(self.presentation(projective), self, Groups()), image)

    def word_problem(self, element: Any) -> list[tuple[Value, Value]]:
        r"""
        Pairs (generator, exponent) whose product is ``element``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: i, j, k = G.coefficient_algebra().gens()
            sage: g = G([[1, 0], [10^9*j + k, 1]])
            sage: word = G.word_problem(g)
            sage: prod(x^e for x, e in word) == g, len(word) < 200
            (True, True)
        """
        element = self(element)
        presentation = self._presentation()
        return [(presentation.generators[x - 1], ZZ(e)) for x, e in presentation.word(element)]

    def abelian_invariants(self, projective: bool = False) -> tuple[Value, ...]:
        r"""
        The invariant factors of the abelianisation. Each divides the next, and 0 stands for `\ZZ`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(15)
            sage: G.abelian_invariants(), G.abelian_invariants(projective=True)
            ((12, 0, 0), (6, 0, 0))
        """
        return self._presentation().abelian_invariants(bool(projective))

    def covolume(self) -> Value:
        r"""
        The exact volume of a fundamental domain, from a formula.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [VahlenGroup(n).covolume() for n in (1, 2, 3, 4)]
            [1/3*pi, 1/3*catalan, 1/72*pi^2, 7/96*zeta(3)]
        """
        return self._covolume()

    def _covolume(self) -> Value:
        raise NotImplementedError

    def cusps(self) -> list[Cusp]:
        r"""
        One :class:`Cusp` from each class.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(5).cusps()
            [Cusp at +Infinity, Cusp at 1/2*a + 1/2]
        """
        return list(self._cusps())

    def ncusps(self) -> Value:
        r"""
        The number of classes of cusps.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(23).ncusps()
            3
        """
        return ZZ(len(self._cusps()))

    @cached_method
    def torsion_orders(self, projective: bool = False) -> tuple[Value, ...]:
        r"""
        The finite orders, other than 1, of the elements of the group or of its projective image.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).torsion_orders(), VahlenGroup(1).torsion_orders(projective=True)
            ((2, 3, 4, 6), (2, 3))
        """
        orders, minus_one = set(), -self.one()
        for element in self._torsion():
            order = element.order()
            halves = projective and order % 2 == 0 and element ** (order // 2) == minus_one
            orders.add(order // 2 if halves else order)
        return tuple(sorted(orders - {1}))

    def is_torsion_free(self, projective: bool = False) -> bool:
        r"""
        Whether only the identity has finite order, in the group or in its projective image.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).principal_congruence_subgroup(2)
            sage: H.is_torsion_free(), H.is_torsion_free(projective=True)
            (False, True)
        """
        if not projective and -self.one() in self:
            return False
        return not self.torsion_orders(projective)

    def signature(self) -> Signature:
        r"""
        For a group on the hyperbolic plane: the genus, the orders of the elliptic points, and the
        number of cusps. They are read from the Dirichlet domain.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: NormOneGroup(QuaternionAlgebra(6).maximal_order()).signature()
            (0, (2, 2, 3, 3), 0)
            sage: VahlenGroup(1).gamma0(11).signature()
            (1, (), 2)
        """
        if self.lorentz_space().dimension() != 2:
            raise ValueError("only a group that acts on the hyperbolic plane has a signature")
        return self.dirichlet_domain()._signature()
