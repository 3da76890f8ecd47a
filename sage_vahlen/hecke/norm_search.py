"""
Elements of an order with a given reduced norm. They are guessed, and the norm is exact.

A search that fails shows nothing about the order, so it raises ``UndecidedError``.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import islice
from math import isqrt
from random import Random

from sage.all import QQ, ZZ, Integer, Primes, gcd, matrix

from ..actions.search import short_vectors
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order, basis_of
from ..algebra.quaternion.order import norm_gram
from ..algebra.scalars import rational_coordinates
from ..groups.model import Model
from ..linear._kernel.vectors import apply, dot
from ..linear.lattices import hermite_basis, intersect_lattices
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.errors import UndecidedError
from ..support.kinds import Algebra, SageMatrix, Scalar

#: How many primes are tried as the norm of the first entry of a matrix, before the search fails.
_PIVOTS = 8
#: How many ideals in a row may yield no generator, before the search fails.
_BARREN_IDEALS = 3
#: How many short vectors of one ideal are tried as its generator, before the next ideal is taken.
_MAX_VECTORS = 200_000


def _undecided(norm: Scalar) -> UndecidedError:
    return UndecidedError(
        f"the operator is undecided: a random search found no element of norm {norm} in the "
        "order, though there may be one; double_coset_matrix takes any element"
    )


class NormSearch:
    """
    Where the reduced norm is a quadratic form.

    A random left ideal of the norm is principal, and some generator moves the base point no further
    than across the fundamental domain. So it is a short vector of the ideal.
    """

    def __init__(self, model: Model, centre: Algebra) -> None:
        self._model, self._centre, self._random = model, centre, Random(0)
        self._size, space = len(model.ring.basis), model.space

        integers = [centre.one()] if centre is QQ else centre.integral_basis()
        # The basis starts with 1.
        self._to_integers = ~hermite_basis(list(map(rational_coordinates, integers)))
        (heights,) = model.ring.polarised(
            lambda x: [space.height(apply(model.matrix(x), space.base))]
        )
        self._heights = matrix(ZZ, self._size, heights)
        (self._norms,) = model.ring.polarised(lambda x: [model.arithmetic.reduced_norm(x)])

    def _quotient_forms(self, divisor: Scalar) -> tuple[list[Matrix], int]:
        """Integer forms and a denominator, for the coordinates of the norm over the divisor."""
        rows = matrix(QQ, [rational_coordinates(x / (2 * divisor)) for x in self._norms])
        rows *= self._to_integers
        scale = rows.denominator()
        return [integer_rows(matrix(self._size, list(c * scale))) for c in rows.columns()], int(
            scale
        )

    def _ideal(self, divisor: Scalar) -> SageMatrix | None:
        model, (forms, scale) = self._model, self._quotient_forms(divisor)
        index, scalar = (
            int(divisor.norm() ** 2),
            model.ring.right_matrix(model.arithmetic.read(divisor)),
        )
        for _ in range(100 * index + 1000):
            z = tuple(self._random.randrange(index + 1) for _ in range(self._size))
            if all(dot(z, apply(form, z)) % scale == 0 for form in forms):
                ideal = hermite_basis(model.ring.right_matrix(model.ring.element(z)).stack(scalar))
                if ideal.det() == index and gcd(ideal.list()) == 1:
                    return ideal
        return None

    def _generator(self, ideal: SageMatrix, norm: Scalar) -> Entries | None:
        model, (forms, scale) = self._model, self._quotient_forms(norm)
        basis, gram = integer_rows(ideal.T), integer_rows(ideal * self._heights * ideal.T)
        bound = 2 * model.space.base_height * isqrt(int(norm.norm() ** (8 // self._size)))
        found: list[Vector] = []
        while len(found) < _MAX_VECTORS:
            found, bound = short_vectors(gram, bound), bound + bound // 2
            for z in (apply(basis, y) for y in sorted(found)):
                if dot(z, apply(forms[0], z)) == scale and (
                    model.arithmetic.reduced_norm(entries := model.ring.element(z)) == norm
                ):
                    return entries
        return None

    def elements(self, norm: Scalar) -> Iterator[Entries]:
        """Ever more of them, none divisible by an integer. The end is ``UndecidedError``."""
        parts = [QQ(p**e) for p, e in norm.factor()] if self._centre is QQ else [norm]
        failures = 0
        while failures < _BARREN_IDEALS:
            ideals = [ideal for part in parts if (ideal := self._ideal(part)) is not None]
            if len(ideals) < len(parts):
                break
            whole = matrix.identity(QQ, self._size)
            if (found := self._generator(reduce(intersect_lattices, ideals, whole), norm)) is None:
                failures += 1
            else:
                failures = 0
                yield found
        raise _undecided(norm)


def quaternions_of_norm(order: Order, norm: int) -> list[Scalar]:
    basis = basis_of(order)
    gram = integer_rows(norm_gram(basis.elements))
    found = (z for z in short_vectors(gram, 2 * norm) if dot(z, apply(gram, z)) == 2 * norm)
    return list(map(basis.combination, sorted(found)))


def matrix_of_norm(order: Order, norm: Integer) -> Entries:
    r"""
    Over a definite quaternion order, which may have no element of this norm itself.

    If `a` has the prime norm `l`, then `(a, b; c, d)` has the norm `|l d - c \bar a b|^2 / l`.
    """
    basis, random = basis_of(order), Random(0)
    one, zero = basis.algebra.one(), basis.algebra.zero()
    if found := quaternions_of_norm(order, norm):
        return one, zero, zero, found[0]
    primes = (q for q in Primes() if (norm * order.discriminant()) % q)
    pivots = ((q, found[0]) for q in primes if (found := quaternions_of_norm(order, q)))
    for q, a in islice(pivots, _PIVOTS):
        residues = {
            tuple(t % q for t in map(ZZ, basis.coordinates(x))): x
            for x in quaternions_of_norm(order, norm * q)
        }
        for _ in range(20 * q**3 if residues else 0):
            b, c = (basis.combination([random.randrange(q) for _ in range(4)]) for _ in "bc")
            product = c * a.conjugate() * b
            if (
                x := residues.get(tuple(-ZZ(t) % q for t in basis.coordinates(product)))
            ) is not None:
                return a, b, c, (x + product) / q
    raise _undecided(norm)
