"""Cohomology with Hecke operators, and its submodules, as users see them."""

from __future__ import annotations

import warnings
from functools import cache, lru_cache, partial

from sage.all import QQ, ZZ, Integer, SageObject
from sage.categories.morphism import Morphism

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
from .space import HeckeFamily, HeckeSpace, NoOperatorError

#: How a submodule was made, which outlasts its coordinates: methods, with their arguments.
Path = tuple[tuple[Given, ...], ...]
_space = lru_cache(maxsize=8)(HeckeSpace)


def hecke_module(
    family: HeckeFamily, degree: object, ring: Given, weight: object, projective: bool
) -> HeckeModule:
    field = QQ if ring is None else ring
    if field is not QQ and not is_finite_field(field):
        raise TypeError(f"the base ring must be QQ or a finite field, not {field!r}")
    n, k = int(integer(degree, "the degree", least=0)), int(integer(weight, "the weight", least=2))
    space = _space(family, n, prime_ring(field), k, flag(projective, "projective"))
    return HeckeModule(space, field**space.dimension)


class HeckeModule(SageObject):
    r"""
    The cohomology of a group in one degree, or a part of it that the Hecke operators keep.

    Matrices act on rows, as in Sage's modular symbols. Submodules of one module compare as sets.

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
        self, space: HeckeSpace, rows: Algebra, path: Path = (), bound: int | None = None
    ) -> None:
        self._path = path
        self._space, self._rows, self._family = space, rows, space.family
        self._bound = bound
        #: For a part of a decomposition that is not proved to be one system, the bound it had.
        self._unsplit_up_to: int | None = None
        self._system = cache(self._find_system)

    def __reduce__(self) -> Recipe:
        space = self._space
        arguments = space.degree, self.base_ring(), space.weight, space.projective
        return _load_hecke_module, (self.group(), *arguments, self._path)

    def _repr_(self) -> str:
        space = self._space
        part = "" if self.dimension() == space.dimension else "in "
        weight = "" if space.weight == 2 else f" in weight {space.weight}"
        group = f"{'projective ' if space.projective else ''}{self.group()}"
        bound = self._unsplit_up_to
        caveat = "" if bound is None else f", not split by the primes up to norm {bound}"
        return (
            f"Hecke module of dimension {self.dimension()}: {part}H^{space.degree} of {group}"
            f"{weight} over {self.base_ring()}{caveat}"
        )

    def _key(self) -> tuple[object, ...]:
        space = self._space
        return self.group(), space.degree, self.base_ring(), space.weight, space.projective

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, HeckeModule) or self._key() != other._key():
            return False
        return self.dimension() == other.dimension() and self._rows == self._rows_of(other)

    def _rows_of(self, other: HeckeModule) -> Algebra:
        if self._family is other._family:
            return other._rows
        return _follow(self.ambient(), other._path)._rows

    def __hash__(self) -> int:
        return hash((self._key(), self.dimension()))

    def __le__(self, other: HeckeModule) -> bool:
        return self.intersection(other) == self

    def _part(self, rows: Algebra, *step: object) -> HeckeModule:
        rows = rows.change_ring(self.base_ring())
        return HeckeModule(
            self._space, self._rows.intersection(rows), (*self._path, step), self._bound
        )

    def _own(self, m: SageMatrix) -> SageMatrix:
        return restricted(m, self._rows)

    def intersection(self, other: HeckeModule) -> HeckeModule:
        r"""
        The intersection with another submodule of the same module.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = VahlenGroup(1).gamma0(33).hecke_module()
            sage: M.cuspidal_submodule().intersection(M.new_submodule()).dimension()
            2
        """
        if not isinstance(other, HeckeModule) or self._key() != other._key():
            raise ValueError("the two do not lie in one Hecke module")
        return self._part(self._rows_of(other), "intersection", other._path)

    def group(self) -> Given:
        r"""
        The group.

        For the whole group of an Eichler order it is a conjugate ``gamma0``, and for a Vahlen group
        in dimension 5 the image under :func:`chi`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(eichler_order(QuaternionAlgebra(6), 5))
            sage: G.hecke_module().group().level()
            5
        """
        return self._family.group

    def level(self) -> Integer | object:
        r"""
        The level of the group. It is found also if the group has only generators or a test.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).hecke_module().level()
            11
            sage: VahlenGroup(1).subgroup(GammaH(7, [2])).hecke_module().level()
            7
        """
        return self._family.group_level()

    def weight(self) -> Integer:
        r"""
        The weight, which is 2 for constant coefficients.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).hecke_module(weight=12).weight()
            12
        """
        return ZZ(self._space.weight)

    def degree(self) -> Integer:
        r"""
        The degree of the cohomology.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(2).hecke_module(2).degree()
            2
        """
        return ZZ(self._space.degree)

    def base_ring(self) -> Algebra:
        r"""
        The field.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).hecke_module(1, GF(3)).base_ring()
            Finite Field of size 3
        """
        return self._rows.base_ring()

    def dimension(self) -> Integer:
        r"""
        The dimension. A newform in dimension 2 counts twice, by Eichler and Shimura.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).hecke_module().dimension()
            3
        """
        return ZZ(self._rows.dimension())

    rank = dimension

    def free_module(self) -> Algebra:
        r"""
        The vector space, in the coordinates of the :meth:`ambient_hecke_module`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(11).hecke_module().cuspidal_submodule()
            sage: S.free_module().degree()
            3
        """
        return self._rows

    def basis(self) -> list[SageVector]:
        r"""
        The basis of :meth:`free_module` that the matrices are written in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(2).hecke_module().basis()
            [(1)]
        """
        return list(self._rows.echelonized_basis())

    def ambient_hecke_module(self) -> HeckeModule:
        r"""
        The whole cohomology.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = VahlenGroup(1).gamma0(11).hecke_module()
            sage: M.cuspidal_submodule().ambient_hecke_module() == M
            True
        """
        return HeckeModule(self._space, self._rows.ambient_module())

    ambient = ambient_hecke_module

    def hecke_matrix(self, n: object, kind: object = 1) -> SageMatrix:
        r"""
        The matrix of `T_n`, which at a prime of the level is `U_p`.

        Over an imaginary quadratic field, ``n`` is an integer of it or a principal ideal. For
        `SL_2` the operator depends on the generator, through ``double_coset_matrix`` of a unit.

        In dimension 5, ``n`` is squarefree, and ``kind`` 1, 2 or 3 gives the operator with that
        many elementary divisors `n`.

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
        number = int(integer(kind, "kind", least=1))
        try:
            self._warn_of_choice()
            return self._own(self._space.hecke(n, number))
        except NoOperatorError as error:
            raise ValueError(*error.args) from None

    def hecke_operator(self, n: object, kind: object = 1) -> Morphism:
        r"""
        `T_n` as an endomorphism of :meth:`free_module`. It is also called ``T``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(11).hecke_module().cuspidal_submodule()
            sage: v = S.basis()[0]
            sage: S.T(2)(v) == -2*v
            True
        """
        return self._rows.hom(self.hecke_matrix(n, kind), self._rows)

    T = hecke_operator

    def hecke_polynomial(self, n: object, var: str = "x") -> Scalar:
        r"""
        The characteristic polynomial of `T_n`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: M = NormOneGroup(QuaternionAlgebra(26).maximal_order()).hecke_module()
            sage: M.hecke_polynomial(3).factor()
            (x - 1)^2 * (x + 3)^2
        """
        return characteristic_polynomial(self.hecke_matrix(n)).change_variable_name(var)

    def double_coset_matrix(self, element: object) -> SageMatrix:
        r"""
        The matrix of the double coset of any element of the order whose norm is not 0.

        This gives diamond operators and complex conjugation too.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(11).hecke_module().cuspidal_submodule()
            sage: S.double_coset_matrix([[1, 0], [0, -1]]).charpoly()
            x^2 - 1
        """
        return self._own(self._space.double_coset(self._family.read(element)))

    def atkin_lehner_matrix(self, d: object = None) -> SageMatrix:
        r"""
        The Atkin-Lehner involution at an exact divisor of the level times the discriminant.

        By default ``d`` is the level, or the discriminant if the level is 1. In even weight the
        matrix is scaled so that its square is 1, if the base ring allows that.

        In dimension 5, ``d`` only names the primes. At a ramified prime `P` that divides the level
        to an odd power, the square is the involution of `P` itself, so the order may be 4.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(37).hecke_module().cuspidal_submodule()
            sage: [(A.eigenvalue(2), A.atkin_lehner_matrix()[0, 0]) for A in S.decomposition()]
            [(-2, 1), (0, -1)]
        """
        try:
            return self._own(self._space.atkin_lehner(d))
        except NoOperatorError as error:
            raise ValueError(*error.args) from None

    def atkin_lehner_operator(self, d: object = None) -> Morphism:
        r"""
        The :meth:`atkin_lehner_matrix` as an endomorphism of :meth:`free_module`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: W = VahlenGroup(1).gamma0(14).hecke_module().atkin_lehner_operator(7)
            sage: (W * W).is_identity()
            True
        """
        return self._rows.hom(self.atkin_lehner_matrix(d), self._rows)

    def cuspidal_submodule(self) -> HeckeModule:
        r"""
        The classes that vanish on the cycles of every cusp.

        There are none in degree 0, nor from the dimension of the space on.

        Over a finite field it contains the reductions of the cusp forms. On a surface it has no
        more than these, or there is a warning. In higher dimension it has torsion classes too.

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
        return self._part(self._space.cuspidal, "cuspidal_submodule")

    cuspidal_subspace = cuspidal_submodule

    def new_submodule(self) -> HeckeModule:
        r"""
        The kernel of the degeneracy maps to the lower levels.

        The group must lie between ``gamma1`` and ``gamma0`` of its level.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(33).hecke_module().cuspidal_submodule()
            sage: S.dimension(), S.new_submodule().dimension()
            (6, 2)
        """
        return self._part(self._space.new, "new_submodule")

    new_subspace = new_submodule

    def good_primes(self, bound: object = None) -> list[Given]:
        r"""
        The primes up to this norm that divide neither level nor discriminant, and are principal.

        Each is given by a generator. The default is the bound of :meth:`decomposition`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [p.norm() for p in BianchiGroup(5).gamma0(3).hecke_module().good_primes(30)]
            [5, 29, 29]
        """
        return self._space.good_primes(self._read_bound(bound))

    def _read_bound(self, bound: object) -> int:
        if bound is None:
            return self._bound or self._space.default_bound
        return int(integer(bound, "the bound", least=1))

    def _warn_of_choice(self) -> None:
        if self._family.has_arbitrary_operators:
            warnings.warn(
                f"on {self.group()}, T_p is an arbitrary one of the double cosets that agree with "
                "the level, and its eigenvalues may depend on the choice; double_coset_matrix "
                "takes the element of your choice",
                stacklevel=3,
            )

    def _operators(self, bound: int) -> list[Operator]:
        self._warn_of_choice()
        return [cache(partial(self._space.hecke, p, 1)) for p in self._space.good_primes(bound)]

    def _require_operators(self, bound: int) -> None:
        """With no operator at all, one part would be a claim that rests on nothing."""
        if self.dimension() > 1 and not self._space.good_primes(bound):
            raise UndecidedError(
                f"the systems of eigenvalues are undecided: no good prime of norm up to {bound} "
                f"has an operator on {self.group()}; decomposition(bound) takes a larger bound"
            )

    def _is_one_system(self, rows: Algebra, generator: SageMatrix) -> bool:
        """Whether the dimension of a part shows that no further operator can split it."""
        ((_, multiplicity),) = characteristic_polynomial(generator).factor()
        if multiplicity != 2:
            return bool(multiplicity == 1)
        # By Eichler and Shimura, each system of a cusp form occurs at least twice.
        family = self._family
        is_doubled = family.has_complex_structure and family.is_standard and self.base_ring() is QQ
        return is_doubled and bool(rows.is_subspace(self._space.cuspidal))

    def decomposition(self, bound: object = None) -> list[HeckeModule]:
        r"""
        The generalised eigenspaces of the `T_p` for the :meth:`good_primes` up to a norm.

        INPUT:

        - ``bound`` -- the largest norm of a prime. The default is 30, or the norm of the fourth
          good prime if that is more. In dimension 5 it is the second good prime.

        OUTPUT:

        A list of submodules, the smallest first. Conjugate systems of eigenvalues share one. A part
        prints as "not split by the primes up to" the bound, unless its dimension proves that it is
        a single system. If no prime up to the bound has an operator, :class:`UndecidedError` is
        raised.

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
        operators = self._operators(bound)
        found = list(primary_parts(self._rows, operators))
        if len(found) > 1:
            first = operators[0]()
            found.sort(key=lambda part: (part[0].dimension(), restricted(first, part[0]).trace()))
        parts = []
        for k, (rows, generator) in enumerate(found):
            part = HeckeModule(self._space, rows, (*self._path, ("decomposition", bound, k)), bound)
            if not self._is_one_system(rows, generator):
                part._unsplit_up_to = bound
            parts.append(part)
        return parts

    def _find_system(self, name: str) -> Eigensystem:
        parts = list(primary_parts(self._rows, self._operators(self._read_bound(None))))
        if len(parts) != 1:
            raise ValueError(
                f"the module has {len(parts)} systems of eigenvalues, and not one; "
                "take a part of decomposition()"
            )
        return Eigensystem(parts[0][1], name)

    def eigenvalue(self, n: object, name: str = "alpha", *, kind: object = 1) -> Scalar:
        r"""
        The eigenvalue of `T_n` on a part of the :meth:`decomposition`.

        All lie in one field, the :meth:`hecke_eigenvalue_field`, and belong to one eigenform.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(23).hecke_module().cuspidal_submodule()
            sage: S.eigenvalue(2), S.eigenvalue(3)
            (alpha, -2*alpha - 1)
        """
        return self._system(name).eigenvalue(self.hecke_matrix(n, kind))

    def hecke_eigenvalue_field(self, name: str = "alpha") -> Algebra:
        r"""
        The field that the eigenvalues at the primes of the :meth:`decomposition` generate.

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
        The eigenvalues for a list of primes, or those of `T_1, \ldots, T_n` for an integer.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).gamma0(11).hecke_module().cuspidal_submodule()
            sage: S.system_of_eigenvalues(6)
            [1, -2, -1, 2, 1, 2]
        """
        listed = n if isinstance(n, list | tuple) else range(1, integer(n, "n", least=0) + 1)
        return [self.eigenvalue(m, name) for m in listed]


def _follow(module: HeckeModule, path: Path) -> HeckeModule:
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
    """Stored files name this function."""
    return _follow(group.hecke_module(degree, field, weight, projective=projective), path)
