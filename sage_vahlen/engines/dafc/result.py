r"""
What a finished run of the DAFC has found: generators of a subgroup of finite index.

``DAFCRunner.run`` makes the result. It holds only the group, the matrices and two norms, so it can
be saved, and its claim can be proved again without the runner. The class explains the terms.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import Integer, Rational, SageObject, cached_method, latex

from ...actions.lorentz_action import ActingGroup, action_of
from ...geometry.polyhedron import HyperbolicPolyhedron
from ...support.errors import VerificationError
from ...support.files import FilePath
from ...support.kinds import Element, Recipe
from .certificate import write_certificate
from .qepcad import QepcadBackend
from .verification import bounding_normals, verify_finite_index


class DAFCResult(SageObject):
    r"""
    Generators of a subgroup *of finite index*, which need not be the whole group.

    :meth:`DAFCRunner.run` returns it. The notation is that of Kiefer's paper, which
    :class:`DAFCRunner` cites.

    The group acts on hyperbolic space, with a base point `p_0`. The *norm* of `g` is
    `2 \cosh d(p_0, g p_0)`, and its *bisector* is the hyperplane halfway between `p_0` and
    `g^{-1} p_0`. The DAFC (Dirichlet algorithm of finite covolume) starts with a fundamental cone
    of the finite stabilizer of `p_0`. It takes the elements in the order of their norm, and each
    cuts away what lies beyond its bisector. ``BF`` is the open part of the sphere at infinity that
    has not been cut away, and the run stops when it is empty. The polyhedron that is left then has
    finite volume. It contains a fundamental domain of the subgroup that the stabilizer and the
    elements generate, so that subgroup has finite covolume, and hence finite index.

    In the upper half-space, a bisector is a hemisphere or a vertical hyperplane. The vertical ones
    bound a Euclidean polyhedron in the boundary, the *box* `B`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: result = DAFCRunner(VahlenGroup(4)).run(); result
        12 generators of a subgroup of finite index in SL_+(Gamma_4(Z)) (K = 3, stopping norm 3)
        sage: loads(dumps(result)) == result
        True
    """

    def __init__(
        self,
        group: ActingGroup,
        stabilizer: Sequence[Element],
        elements: Sequence[Element],
        hyperplane_norm: Rational | None,
        stop_norm: Rational,
    ) -> None:
        self._group = group
        self._stabilizer = tuple(stabilizer)
        self._elements = tuple(elements)
        self._hyperplane_norm = hyperplane_norm
        self._stop_norm = stop_norm

    def _data(self) -> tuple[object, ...]:
        """Return the arguments of the constructor, which pickles store and equality compares."""
        return self._group, self._stabilizer, self._elements, self._hyperplane_norm, self._stop_norm

    def __reduce__(self) -> Recipe:
        return DAFCResult, self._data()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DAFCResult) and self._data() == other._data()

    def __hash__(self) -> int:
        return hash(self._data())

    def _repr_(self) -> str:
        box = "" if self._hyperplane_norm is None else f"K = {self._hyperplane_norm}, "
        return (
            f"{len(self.generators())} generators of a subgroup of finite index in {self._group} "
            f"({box}stopping norm {self._stop_norm})"
        )

    def _latex_(self) -> str:
        return (
            rf"\left[{latex(self._group)} : \langle g_1, \ldots, g_{{{len(self.generators())}}} "
            r"\rangle\right] < \infty"
        )

    def group(self) -> ActingGroup:
        r"""
        Return the group that was given to the runner.

        OUTPUT: the group in which the generators have finite index

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(2)).run().group()
            SL_+(Gamma_2(Z))
        """
        return self._group

    def S(self) -> list[Element]:
        r"""
        Return the paper's set `S`: the generators that move the base point.

        OUTPUT: a list of group elements. First comes one for each vertical bisector that the run
        found for the box `B`. The stabilizer of the base point permutes the other bisectors that
        made ``BF`` smaller, and one element for each of those orbits follows.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in DAFCRunner(VahlenGroup(2)).run().S()]
            [(1, -1, 0, 1), (1, -i1, 0, 1), (1, i1, 0, 1), (1, 1, 0, 1)]
        """
        return list(self._elements)

    def stabilizer_generators(self) -> list[Element]:
        r"""
        Return generators of the finite group that fixes the base point.

        OUTPUT: a list of group elements

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in DAFCRunner(VahlenGroup(2)).run().stabilizer_generators()]
            [(0, -1, 1, 0), (i1, 0, 0, -i1)]
        """
        return list(self._stabilizer)

    def generators(self) -> list[Element]:
        r"""
        Return all the generators that the run has found.

        OUTPUT: a list of group elements: :meth:`S`, and then the :meth:`stabilizer_generators`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.norm() for g in DAFCRunner(BianchiGroup(2)).run().generators()]
            [3, 3, 4, 4, 2]
        """
        return [*self._elements, *self._stabilizer]

    def gens(self) -> tuple[Element, ...]:
        r"""
        Return the :meth:`generators`, without those that are inverse to an earlier one.

        OUTPUT: a tuple of group elements that generate the same subgroup

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in DAFCRunner(VahlenGroup(1)).run().gens()]
            [(1, -1, 0, 1), (0, -1, 1, 0)]
        """
        kept: dict[Element, None] = {}
        for g in self.generators():
            if ~g not in kept:
                kept[g] = None
        return tuple(kept)

    def hyperplane_norm(self) -> Rational | None:
        r"""
        Return the paper's `K`, the norm at which the box `B` becomes compact.

        OUTPUT: the least rational `K` such that the vertical bisectors of the elements of norm at
        most `K` bound a compact part of the boundary. It is ``None`` if the run ended before that
        happened, as it does for a group with no point at infinity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(BianchiGroup(5)).run().hyperplane_norm()
            7
        """
        return self._hyperplane_norm

    def stop_norm(self) -> Rational:
        r"""
        Return the norm at which the run stopped.

        OUTPUT: the least rational `k` such that the bisectors of the elements of norm at most `k`
        leave ``BF`` empty, that is, cut the cone of the stabilizer down to a finite volume

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(QuaternionSL2(-2, -2)).run().stop_norm()
            18
        """
        return self._stop_norm

    @cached_method
    def polyhedron(self) -> HyperbolicPolyhedron:
        r"""
        Return the polyhedron of finite volume that proves that the index is finite.

        OUTPUT: a :class:`HyperbolicPolyhedron`. It is a fundamental cone of the stabilizer of the
        base point, cut by the bisectors of the elements of :meth:`S` and of their inverses, and by
        the images of those under the stabilizer. It contains a fundamental domain of
        :meth:`subgroup`, which therefore has finite covolume.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(4)).run().polyhedron().has_finite_volume()
            True
        """
        action = action_of(self._group)
        return HyperbolicPolyhedron(action.space, bounding_normals(action, self.generators()))

    def verify(self, backend: str | QepcadBackend = "polyhedral") -> bool:
        r"""
        Prove again, from the matrices alone, that the index is finite.

        It is also checked that :meth:`stop_norm` is the largest norm of a generator.

        INPUT:

        - ``backend`` -- ``"polyhedral"`` (default), ``"ppl"``, ``"qepcad"`` or a
          :class:`QepcadBackend`; see :func:`verify_finite_index`

        OUTPUT: ``True``. If a check fails, :class:`VerificationError` gives the cause.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(3)).run().verify(backend="ppl")
            True
        """
        generators = self.generators()
        verify_finite_index(self._group, generators, backend)
        largest = max(g.norm() for g in generators)
        if largest != self._stop_norm:
            raise VerificationError(
                f"the stopping norm is {self._stop_norm}, but the generators reach norm {largest}"
            )
        return True

    @cached_method
    def subgroup(self) -> ActingGroup:
        r"""
        Return the subgroup that the generators generate.

        OUTPUT: a subgroup of finite index in :meth:`group`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(BianchiGroup(1)).run().subgroup().index()
            1
        """
        return self._group.subgroup(self.gens())

    def index(self, **limits: object) -> Integer:
        r"""
        Return the index of :meth:`subgroup` in :meth:`group`.

        INPUT:

        - ``limits`` -- keywords for the method ``index`` of a subgroup, such as ``max_index``, the
          largest number of cosets to enumerate

        OUTPUT: a positive integer. If the enumeration needs more cosets than are allowed,
        :class:`UndecidedError` is raised.

        ALGORITHM: Coset enumeration, in a presentation of the whole group.

        EXAMPLES:

        The paper's example. With ``method=1`` the run uses only those quaternion matrices that
        come from the smaller group `SL_+(\Gamma_4(\ZZ))`::

            sage: from sage_vahlen import *
            sage: DAFCRunner(QuaternionSL2(-1, -1), method=1).run().index()
            4
        """
        # Each ``index`` is taken in the ambient group, the whole group that both lie in.
        return self.subgroup().index(**limits) // self._group.index(**limits)

    def save_certificate(self, path: FilePath) -> None:
        r"""
        Write a JSON file from which :func:`verify_certificate` proves that the index is finite.

        INPUT:

        - ``path`` -- the name of the file; an existing file is replaced

        OUTPUT: none

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: path = tmp_filename(ext=".json")
            sage: DAFCRunner(BianchiGroup(2)).run().save_certificate(path)
            sage: verify_certificate(path)
            'proved: the 5 generators generate a subgroup of finite index in SL_2(Z[sqrt(-2)])'
        """
        write_certificate(path, self._group, self.generators())
