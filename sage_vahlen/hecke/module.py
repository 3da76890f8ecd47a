"""
The Hecke module that users see: the cohomology of a group in one degree, or a submodule of it.

A module is a subspace of a ``HeckeSpace``, which computes each operator once on the whole
cohomology. The methods here restrict those matrices, and have the names that Sage's modular symbols
use. A module also remembers its *path*, the calls that made it from the whole cohomology. The
coordinates may differ between equal groups, so it is the path that is pickled, and that carries a
submodule from one group to an equal one.

The module's *Hecke pair* (``pair.py``) is its group, with the elements whose double cosets are the
operators. A prime is *good* if it divides neither the level nor the discriminant. A *system of
eigenvalues* gives each `T_p` its eigenvalue on one common eigenvector. A *primary part* is the
generalised eigenspace of one Galois orbit of systems; see ``homology/eigensystems.py``.
*In dimension 5* means for a group on hyperbolic 5-space, such as `SL_2` over definite quaternions.

``G.hecke_module()`` reaches :func:`hecke_module` through ``factory.py``.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import cache, lru_cache, partial

from sage.all import QQ, ZZ, Integer, SageObject
from sage.categories.morphism import Morphism

from ..groups.hyperbolic import HyperbolicGroup
from ..homology.eigensystems import (
    Eigensystem,
    Operator,
    characteristic_polynomial,
    primary_parts,
    restricted,
)
from ..homology.representation import is_finite_field, prime_ring
from ..support.errors import UndecidedError
from ..support.exact import flag, integer
from ..support.kinds import Algebra, Given, Recipe, SageMatrix, SageVector, Scalar
from ..support.memoize import memoized
from .pair import HeckePair, NoOperatorError
from .space import HeckeSpace

#: The number of whole cohomology spaces that are kept for later calls. Others are computed again.
_CACHED_SPACES = 8
_cached_space = lru_cache(_CACHED_SPACES)(HeckeSpace)

#: The steps that lead from the whole cohomology to a submodule. Stored files hold them. A step is
#: ``("cuspidal_submodule",)``, ``("new_submodule",)``, ``("intersection", path of the other)`` or
#: ``("decomposition", bound, number of the part)``.
Path = tuple[tuple[Given, ...], ...]


def hecke_module(
    pair: HeckePair, degree: object, ring: Given, weight: object, projective: bool
) -> HeckeModule:
    """Check the arguments of ``G.hecke_module``, and return the whole cohomology."""
    field = QQ if ring is None else ring
    if field is not QQ and not is_finite_field(field):
        raise TypeError(f"the base ring must be QQ or a finite field, not {field!r}")
    # The operators are defined over the prime field, so they are computed there.
    space = _cached_space(
        pair,
        int(integer(degree, "the degree", least=0)),
        prime_ring(field),
        int(integer(weight, "the weight", least=2)),
        flag(projective, "projective"),
    )
    return HeckeModule(space, field**space.dimension)


class HeckeModule(SageObject):
    r"""
    The cohomology of a group in one degree, or a part of it that the Hecke operators keep.

    Matrices act on rows, as in Sage's modular symbols. Submodules of the same cohomology
    compare as sets. Make a module by the method ``hecke_module`` of a group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: M = VahlenGroup(1).gamma0(23).hecke_module(); M
        Hecke module of dimension 5: H^1 of Gamma_0(23) in SL_+(Gamma_1(Z)) over Rational Field
        sage: [(A.dimension(), A.eigenvalue(2).minpoly()) for A in M.decomposition()]
        [(1, x - 3), (4, x^2 + x - 1)]
        sage: M.cuspidal_submodule() <= M, loads(dumps(M)) == M
        (True, True)
    """

    def __init__(
        self, space: HeckeSpace, subspace: Algebra, path: Path = (), bound: int | None = None
    ) -> None:
        self._space = space
        self._pair = space.pair
        #: The subspace, as a vector space of Sage in the coordinates of the whole cohomology.
        self._subspace = subspace
        self._path = path
        #: The bound of the decomposition that the module came from, if it came from one.
        self._bound = bound
        #: Whether it is a part of a decomposition that larger primes might split further.
        self._may_split = False

    def __reduce__(self) -> Recipe:
        return _load_hecke_module, (*self._key(), self._path)

    def _repr_(self) -> str:
        space = self._space
        part = "" if self.dimension() == space.dimension else "in "
        weight = "" if space.weight == 2 else f" in weight {space.weight}"
        group = f"{'projective ' if space.projective else ''}{self.group()}"
        caveat = f", not split by the primes up to norm {self._bound}" if self._may_split else ""
        return (
            f"Hecke module of dimension {self.dimension()}: {part}H^{space.degree} of {group}"
            f"{weight} over {self.base_ring()}{caveat}"
        )

    def _key(self) -> tuple[object, ...]:
        """Return what determines the whole cohomology, as the arguments that a pickle holds."""
        space = self._space
        return self.group(), space.degree, self.base_ring(), space.weight, space.projective

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, HeckeModule) or self._key() != other._key():
            return False
        return self.dimension() == other.dimension() and self._subspace == self._subspace_of(other)

    def _subspace_of(self, other: HeckeModule) -> Algebra:
        """
        Return the subspace of ``other`` in this module's coordinates. Their keys must be equal.
        """
        if self._pair is other._pair:
            return other._subspace
        return _follow(self.ambient(), other._path)._subspace

    def __hash__(self) -> int:
        return hash((self._key(), self.dimension()))

    def __le__(self, other: HeckeModule) -> bool:
        return self.intersection(other) == self

    def _cut_by(self, subspace: Algebra, *step: object) -> HeckeModule:
        """Return the intersection with a subspace of the cohomology. ``step`` extends the path."""
        common = self._subspace.intersection(subspace.change_ring(self.base_ring()))
        return HeckeModule(self._space, common, (*self._path, step), self._bound)

    def _matrix(self, operator: Callable[..., SageMatrix], *arguments: object) -> SageMatrix:
        """
        Return the restriction of ``operator(*arguments)`` to the module.

        If the group has no such operator, users get a plain ``ValueError``, not the private
        subclass.
        """
        try:
            return restricted(operator(*arguments), self._subspace)
        except NoOperatorError as error:
            raise ValueError(*error.args) from None

    def _warn_of_choice(self) -> None:
        """Warn if several double cosets could be `T_p` on this group, so that one was chosen."""
        if self._pair.has_arbitrary_operators:
            warnings.warn(
                f"on {self.group()}, T_p is an arbitrary one of the double cosets that agree with "
                "the level, and its eigenvalues may depend on the choice; double_coset_matrix "
                "takes the element of your choice",
                stacklevel=3,
            )

    def intersection(self, other: HeckeModule) -> HeckeModule:
        r"""
        Return the intersection with another submodule of the same cohomology.

        INPUT:

        - ``other`` -- a Hecke module of an equal group, with the same degree, base ring and weight

        OUTPUT: a :class:`HeckeModule`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = VahlenGroup(1).gamma0(33).hecke_module()
            sage: M.cuspidal_submodule().intersection(M.new_submodule()).dimension()
            2
        """
        if not isinstance(other, HeckeModule) or self._key() != other._key():
            raise ValueError("the two do not lie in one Hecke module")
        return self._cut_by(self._subspace_of(other), "intersection", other._path)

    def group(self) -> HyperbolicGroup:
        r"""
        Return the group whose cohomology this is.

        OUTPUT:

        Usually this is the group that was asked. For the whole group of an Eichler order it is a
        conjugate ``gamma0``, and for a Vahlen group in dimension 5 it is the image under
        :func:`chi`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(eichler_order(QuaternionAlgebra(6), 5))
            sage: G.hecke_module().group().level()
            5
        """
        return self._pair.group

    def level(self) -> Integer | object:
        r"""
        Return the level of the group, even if that was given by generators or by a test.

        OUTPUT:

        An integer or an ideal. For a group that is proved to be no congruence subgroup,
        ``ValueError`` is raised. If the search for a level fails, :class:`UndecidedError` is
        raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).hecke_module().level()
            11
            sage: VahlenGroup(1).subgroup(GammaH(7, [2])).hecke_module().level()
            7
        """
        return self._pair.group_level()

    def weight(self) -> Integer:
        r"""
        Return the weight of the modular forms, which is 2 for constant coefficients.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).hecke_module(weight=12).weight()
            12
        """
        return ZZ(self._space.weight)

    def degree(self) -> Integer:
        r"""
        Return the degree of the cohomology.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(2).hecke_module(2).degree()
            2
        """
        return ZZ(self._space.degree)

    def base_ring(self) -> Algebra:
        r"""
        Return the field of coefficients.

        OUTPUT: the rational field or a finite field

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).hecke_module(1, GF(3)).base_ring()
            Finite Field of size 3
        """
        return self._subspace.base_ring()

    def dimension(self) -> Integer:
        r"""
        Return the dimension over the base ring. This method is also called ``rank``.

        On a Riemann surface each cusp form counts twice, by the theorem of Eichler and Shimura.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).hecke_module().dimension()
            3
        """
        return ZZ(self._subspace.dimension())

    rank = dimension

    def free_module(self) -> Algebra:
        r"""
        Return the underlying vector space.

        OUTPUT: a vector space of Sage, in the coordinates of the :meth:`ambient_hecke_module`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(11).hecke_module().cuspidal_submodule()
            sage: S.free_module().degree()
            3
        """
        return self._subspace

    def basis(self) -> list[SageVector]:
        r"""
        Return the basis of :meth:`free_module` in which the matrices are written.

        OUTPUT: a list of vectors in echelon form

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(2).hecke_module().basis()
            [(1)]
        """
        return list(self._subspace.echelonized_basis())

    def ambient_hecke_module(self) -> HeckeModule:
        r"""
        Return the whole cohomology that this module lies in.

        OUTPUT: a :class:`HeckeModule`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = VahlenGroup(1).gamma0(11).hecke_module()
            sage: M.cuspidal_submodule().ambient_hecke_module() == M
            True
        """
        return HeckeModule(self._space, self._subspace.ambient_module())

    ambient = ambient_hecke_module

    def hecke_matrix(self, n: object, kind: object = 1) -> SageMatrix:
        r"""
        Return the matrix of the Hecke operator `T_n`. At a prime of the level this is `U_p`.

        For `SL_2` over an imaginary quadratic field, the operator depends on the generator of the
        ideal: multiplying ``n`` by a unit `u` multiplies `T_n` by `T_u`. In dimension 5 there is a
        warning if the group singles out no double coset, so that one had to be chosen.

        INPUT:

        - ``n`` -- a positive integer; over an imaginary quadratic field, an integer of the field
          or a principal ideal. In dimension 5 it must be squarefree, and prime to the level and the
          discriminant.
        - ``kind`` -- 1 (default), or in dimension 5 also 2 or 3; how many elementary divisors of
          the element are `n`

        OUTPUT: a square matrix over the base ring, which acts on rows in the :meth:`basis`

        ALGORITHM:

        For a prime `p`, an element of reduced norm `p` is chosen that agrees with the level. Its
        double coset acts through a chain map on the complex that is dual to the tiling. The other
        `T_n` follow from the usual relations.

        REFERENCES:

        - G. Shimura, *Introduction to the arithmetic theory of automorphic functions*

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = QuaternionSL2(QuaternionAlgebra(5).maximal_order()).hecke_module(2)
            sage: M.hecke_matrix(2), M.hecke_matrix(3)
            ([2], [14])
            sage: K.<a> = QuadraticField(-5)
            sage: BianchiGroup(K).hecke_module().hecke_matrix(K.prime_above(3))
            Traceback (most recent call last):
            ...
            ValueError: ... is not principal, so its Hecke operator does not act on this group...
        """
        self._warn_of_choice()
        return self._matrix(self._space.hecke, n, int(integer(kind, "kind", least=1)))

    def hecke_operator(self, n: object, kind: object = 1) -> Morphism:
        r"""
        Return the Hecke operator `T_n` as a linear map. This method is also called ``T``.

        INPUT:

        - ``n``, ``kind`` -- as for :meth:`hecke_matrix`

        OUTPUT: an endomorphism of the vector space :meth:`free_module`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(11).hecke_module().cuspidal_submodule()
            sage: v = S.basis()[0]
            sage: S.T(2)(v) == -2*v
            True
        """
        return self._subspace.hom(self.hecke_matrix(n, kind), self._subspace)

    T = hecke_operator

    def hecke_polynomial(self, n: object, var: str = "x") -> Scalar:
        r"""
        Return the characteristic polynomial of the Hecke operator `T_n`.

        INPUT:

        - ``n`` -- as for :meth:`hecke_matrix`
        - ``var`` -- string (default: ``"x"``); the name of the variable

        OUTPUT: a polynomial over the base ring

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = NormOneGroup(QuaternionAlgebra(26).maximal_order()).hecke_module()
            sage: M.hecke_polynomial(3).factor()
            (x - 1)^2 * (x + 3)^2
        """
        return characteristic_polynomial(self.hecke_matrix(n)).change_variable_name(var)

    def double_coset_matrix(self, element: object) -> SageMatrix:
        r"""
        Return the matrix of the double coset `H \alpha H`, where `H` is the group.

        This gives the diamond operators and complex conjugation too.

        INPUT:

        - ``element`` -- the element `\alpha` of the order of the ambient group; its norm is not 0

        OUTPUT: a square matrix over the base ring, which acts on rows in the :meth:`basis`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(11).hecke_module().cuspidal_submodule()
            sage: S.double_coset_matrix([[1, 0], [0, -1]]).charpoly()
            x^2 - 1
        """
        return self._matrix(self._space.double_coset, self._pair.read(element))

    def atkin_lehner_matrix(self, d: object = None) -> SageMatrix:
        r"""
        Return the matrix of the Atkin-Lehner involution `W_d`.

        The group must be a whole group or ``gamma0``. In even weight the matrix is scaled so that
        its square is 1, if the base ring allows that.

        In dimension 5, only the primes of ``d`` matter. At a ramified prime `P` that divides the
        level to an odd power, the square is the involution of `P` itself, so the order may be 4.

        INPUT:

        - ``d`` -- an exact divisor of the level times the discriminant. The default is the level,
          or the discriminant if the level is 1.

        OUTPUT: a square matrix over the base ring, which acts on rows in the :meth:`basis`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(37).hecke_module().cuspidal_submodule()
            sage: [(A.eigenvalue(2), A.atkin_lehner_matrix()[0, 0]) for A in S.decomposition()]
            [(-2, 1), (0, -1)]
        """
        return self._matrix(self._space.atkin_lehner, d)

    def atkin_lehner_operator(self, d: object = None) -> Morphism:
        r"""
        Return the Atkin-Lehner involution `W_d` as a linear map.

        INPUT:

        - ``d`` -- as for :meth:`atkin_lehner_matrix`

        OUTPUT: an endomorphism of the vector space :meth:`free_module`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: W = VahlenGroup(1).gamma0(14).hecke_module().atkin_lehner_operator(7)
            sage: (W * W).is_identity()
            True
        """
        return self._subspace.hom(self.atkin_lehner_matrix(d), self._subspace)

    def cuspidal_submodule(self) -> HeckeModule:
        r"""
        Return the submodule of the classes that vanish on the integral cycles of every cusp.

        It is taken to be zero in degree 0, and in the degrees from the dimension of the space on.

        Over a finite field it contains the reductions of the cusp forms. On a surface it has no
        other classes, or else there is a warning. In higher dimension it has torsion classes too.

        OUTPUT: a :class:`HeckeModule`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = BianchiGroup(43).hecke_module()
            sage: M.dimension(), M.cuspidal_submodule().dimension()
            (2, 1)
            sage: S = VahlenGroup(1).hecke_module(1, GF(5), 12).cuspidal_submodule()
            sage: S.dimension(), S.eigenvalue(2)
            (2, 1)
        """
        if excess := self._space.cuspidal_torsion():
            warnings.warn(
                f"over {self.base_ring()} the cuspidal part is larger by {excess} than the space "
                "of cusp forms: it has torsion classes with the same eigenvalues; reduce the "
                "polynomials over QQ to leave them out",
                stacklevel=2,
            )
        return self._cut_by(self._space.cuspidal, "cuspidal_submodule")

    cuspidal_subspace = cuspidal_submodule

    def new_submodule(self) -> HeckeModule:
        r"""
        Return the new submodule, which is the kernel of the degeneracy maps to the lower levels.

        The group must lie between ``gamma1`` and ``gamma0`` of its level, in a maximal order.

        OUTPUT: a :class:`HeckeModule`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(33).hecke_module().cuspidal_submodule()
            sage: S.dimension(), S.new_submodule().dimension()
            (6, 2)
        """
        return self._cut_by(self._space.new, "new_submodule")

    new_subspace = new_submodule

    def good_primes(self, bound: object = None) -> list[Given]:
        r"""
        Return the primes that divide neither level nor discriminant, and have a Hecke operator.

        Over an imaginary quadratic field only a principal prime has an operator.

        INPUT:

        - ``bound`` -- the largest norm of a prime; the default is that of :meth:`decomposition`

        OUTPUT: a list with a generator of each prime, in the order of the norms

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [p.norm() for p in BianchiGroup(5).gamma0(3).hecke_module().good_primes(30)]
            [5, 29, 29]
        """
        return self._space.good_primes(self._read_bound(bound))

    def _read_bound(self, bound: object) -> int:
        """Check a bound on the norms of primes. ``None`` gives the default of this module."""
        if bound is None:
            return self._bound or self._space.default_bound
        return int(integer(bound, "the bound", least=1))

    def _operators(self, bound: int) -> list[Operator]:
        """
        Return the `T_p` on the whole cohomology, for the good primes up to this norm.

        Each is a function that returns the matrix, so that only those that are used are computed.
        """
        self._warn_of_choice()
        return [cache(partial(self._space.hecke, p, 1)) for p in self._space.good_primes(bound)]

    def _require_operators(self, bound: int) -> None:
        """Refuse to decompose with no operator, which would pass the module off as one system."""
        if self.dimension() > 1 and not self._space.good_primes(bound):
            raise UndecidedError(
                f"the systems of eigenvalues are undecided: no good prime of norm up to {bound} "
                f"has an operator on {self.group()}; decomposition(bound) takes a larger bound"
            )

    def _is_one_system(self, subspace: Algebra, generator: SageMatrix) -> bool:
        """
        Return whether the dimension of a primary part shows that no further operator can split it.

        The part is ``subspace``. The matrix ``generator`` is an operator on it whose eigenvalue
        generates the field of all the eigenvalues.
        """
        # The multiplicity is the dimension of the part over its field of eigenvalues.
        ((_, multiplicity),) = characteristic_polynomial(generator).factor()
        if multiplicity != 2:
            return bool(multiplicity == 1)
        # By Eichler and Shimura, each system of a cusp form on a Riemann surface occurs at least
        # twice. ``is_gamma_h`` says that the group lies between gamma1 and gamma0, up to conjugacy.
        pair = self._pair
        is_doubled = pair.is_gamma_h and self.base_ring() is QQ and pair.has_complex_structure()
        return is_doubled and bool(subspace.is_subspace(self._space.cuspidal))

    def decomposition(self, bound: object = None) -> list[HeckeModule]:
        r"""
        Return the common generalised eigenspaces of the `T_p`, for the :meth:`good_primes`.

        INPUT:

        - ``bound`` -- the largest norm of a prime. The default is 30, or the norm of the fourth
          good prime if that is more. In dimension 5 it is the second good prime.

        OUTPUT:

        A list of submodules, the smallest first, with one for each Galois orbit of systems of
        eigenvalues. A part prints as "not split by the primes up to" the bound, unless its
        dimension proves that no larger prime can split it. If no prime up to the bound has an
        operator, :class:`UndecidedError` is raised.

        ALGORITHM:

        The module is split by the factors of the characteristic polynomials of the operators and
        of their combinations, until the eigenvalues on each part generate a single field.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = NormOneGroup(QuaternionAlgebra(35).maximal_order()).hecke_module()
            sage: [A.hecke_polynomial(2).factor() for A in M.decomposition()]
            [x^2, (x^2 + x - 4)^2]

        Two newforms of level 57 have the same eigenvalue at 2::

            sage: S = VahlenGroup(1).gamma0(57).hecke_module().cuspidal_submodule().new_submodule()
            sage: S.decomposition(2)[-1]
            Hecke module of dimension 4: ... not split by the primes up to norm 2
            sage: [A.dimension() for A in S.decomposition()]
            [2, 2, 2]
        """
        limit = self._read_bound(bound)
        self._require_operators(limit)
        return self._parts(limit)

    def _parts(self, bound: int) -> list[HeckeModule]:
        """Return the primary parts for the good primes up to this norm."""
        operators = self._operators(bound)
        # Each item is a subspace, with a matrix that generates its field of eigenvalues.
        found = list(primary_parts(self._subspace, operators))
        if len(found) > 1:
            # A path names a part by its number, so the order must not depend on coordinates. Ties
            # keep the order of ``primary_parts``, which depends only on characteristic polynomials.
            first = operators[0]()
            found.sort(key=lambda part: (part[0].dimension(), restricted(first, part[0]).trace()))
        parts = []
        for k, (subspace, generator) in enumerate(found):
            part = HeckeModule(
                self._space, subspace, (*self._path, ("decomposition", bound, k)), bound
            )
            part._may_split = not self._is_one_system(subspace, generator)
            parts.append(part)
        return parts

    @memoized()
    def _system(self, name: str) -> Eigensystem:
        """Return the only system of eigenvalues. ``name`` is for the generator of its field."""
        parts = list(primary_parts(self._subspace, self._operators(self._read_bound(None))))
        if len(parts) != 1:
            raise ValueError(
                f"the module has {len(parts)} systems of eigenvalues, and not one; "
                "take a part of decomposition()"
            )
        _, generator = parts[0]
        return Eigensystem(generator, name)

    def eigenvalue(self, n: object, name: str = "alpha", *, kind: object = 1) -> Scalar:
        r"""
        Return the eigenvalue of `T_n` on a module with one Galois orbit of systems of eigenvalues.

        A part of the :meth:`decomposition` is such a module. The eigenvalues for all `n` belong to
        the same eigenform. If `T_n` splits the module further, :class:`UndecidedError` is raised.

        INPUT:

        - ``n``, ``kind`` -- as for :meth:`hecke_matrix`
        - ``name`` -- string (default: ``"alpha"``); the name of the generator of the field

        OUTPUT: an element of the :meth:`hecke_eigenvalue_field`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(23).hecke_module().cuspidal_submodule()
            sage: S.eigenvalue(2), S.eigenvalue(3)
            (alpha, -2*alpha - 1)
        """
        return self._system(name).eigenvalue(self.hecke_matrix(n, kind))

    def hecke_eigenvalue_field(self, name: str = "alpha") -> Algebra:
        r"""
        Return the field that the eigenvalues at the :meth:`good_primes` generate.

        The module must have one Galois orbit of systems of eigenvalues, as for :meth:`eigenvalue`.

        INPUT:

        - ``name`` -- string (default: ``"alpha"``); the name of the generator of the field

        OUTPUT: the base ring, or a finite extension of it

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).hecke_module(weight=24).cuspidal_submodule()
            sage: S.hecke_eigenvalue_field().discriminant()
            144169
        """
        self._require_operators(self._read_bound(None))
        return self._system(name).field

    def system_of_eigenvalues(self, n: object, name: str = "alpha") -> list[Scalar]:
        r"""
        Return the :meth:`eigenvalue` of each of several Hecke operators.

        INPUT:

        - ``n`` -- a list of indices of operators, or an integer for `T_1, \ldots, T_n`
        - ``name`` -- string (default: ``"alpha"``); the name of the generator of the field

        OUTPUT: a list of elements of the :meth:`hecke_eigenvalue_field`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(11).hecke_module().cuspidal_submodule()
            sage: S.system_of_eigenvalues(6)
            [1, -2, -1, 2, 1, 2]
        """
        listed = n if isinstance(n, list | tuple) else range(1, integer(n, "n", least=0) + 1)
        return [self.eigenvalue(m, name) for m in listed]


def _follow(module: HeckeModule, path: Path) -> HeckeModule:
    """Return the submodule to which the steps of ``path`` lead from ``module``."""
    for method, *arguments in path:
        if method == "intersection":
            module = module.intersection(_follow(module.ambient(), arguments[0]))
        elif method == "decomposition":
            module = module._parts(arguments[0])[arguments[1]]
        else:
            module = getattr(module, method)()
    return module


def _load_hecke_module(
    group: Given, degree: int, field: Algebra, weight: int, projective: bool, path: Path
) -> HeckeModule:
    """Rebuild a pickled module. Stored files name this function."""
    return _follow(group.hecke_module(degree, field, weight, projective=projective), path)
