"""
Search for elements of an order with a given reduced norm.

A Hecke operator comes from the double coset of such an element.
:class:`NormSearch` serves ``classical.py``, where the norm is an indefinite quadratic form. The
functions after it serve ``definite.py``. The searches are random with a fixed seed, and the norm of
each result is exact. A search that fails shows nothing, so it raises ``UndecidedError``.

For :class:`NormSearch`, the order is ``model.ring``. An element is a tuple of *entries*, or a row
of integer coordinates in the order's basis, and a left ideal is a matrix of such rows. The
``model`` lets the elements act on a lattice with a Lorentz form, whose cone is hyperbolic space.
The *height* of a vector is its Lorentz product with a fixed *base point*, and grows with the
distance from that point. A *number* is an element of the centre of the algebra.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import islice
from math import isqrt
from random import Random

from sage.all import QQ, ZZ, Integer, Primes, gcd, matrix

from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.quaternion.order import norm_gram
from ..algebra.scalars import rational_coordinates
from ..groups.model import Model
from ..linear._kernel.vectors import apply, dot
from ..linear.lattices import hermite_basis, intersect_lattices
from ..linear.matrices import Matrix, Vector, integer_rows
from ..linear.reduced_form import short_vectors
from ..support.errors import UndecidedError
from ..support.kinds import Algebra, SageMatrix, Scalar

#: How many primes are tried as the norm of the first entry of a matrix. Past it, the search fails.
_MAX_FIRST_ENTRIES = 8
#: How many ideals in a row may yield no generator. Past it, the search fails.
_MAX_FAILED_IDEALS = 3
#: How many short vectors of one ideal are tried as its generator. Past it, the next ideal is taken.
_MAX_VECTORS = 200_000


def _undecided(norm: Scalar) -> UndecidedError:
    """Return the error for a search that has found no element of this norm."""
    return UndecidedError(
        f"the operator is undecided: a random search found no element of norm {norm} in the "
        "order, though there may be one; double_coset_matrix takes any element"
    )


class NormSearch:
    """
    The search in the ring of ``model``, which has rank 4 over the field ``centre``.

    We pick a random left ideal of the wanted norm. By strong approximation it should be principal.
    Its generators differ by units, so one of them moves the base point no further than across the
    fundamental domain. That generator is a short vector of the ideal, for the positive definite
    form that gives the Lorentz height of the image of the base point.
    """

    def __init__(self, model: Model, centre: Algebra) -> None:
        """Write the height and the reduced norm as quadratic forms on the ring."""
        self._ring = ring = model.ring
        self._centre = centre
        self._random = Random(0)
        # The rank over the integers: 4 if the centre is Q, and 8 if it is imaginary quadratic.
        self._rank = len(ring.basis)
        space = model.space
        self._base_height = space.base_height

        integers = [centre.one()] if centre is QQ else centre.integral_basis()
        #: Takes a number to its coordinates in a basis of the integers that starts with 1.
        self._to_integers = ~hermite_basis(list(map(rational_coordinates, integers)))
        # The height of the image of the base point, and the reduced norm, are quadratic forms on
        # the order. ``polarised`` returns twice the Gram matrix of each, as one flat list.
        (heights,) = ring.polarised(lambda x: [space.height(apply(model.matrix(x), space.base))])
        self._height_form = matrix(ZZ, self._rank, heights)
        (self._norm_form,) = ring.polarised(lambda x: [ring.arithmetic.reduced_norm(x)])

    def _quotient_forms(self, divisor: Scalar) -> tuple[list[Matrix], int]:
        """
        Return the reduced norm divided by ``divisor``, as integer Gram matrices and a denominator.

        The quotient is a number, and there is one quadratic form for each of its coordinates in the
        basis of the centre's integers. So ``divisor`` divides the norm of an element exactly if the
        denominator divides the values of all the forms.
        """
        rows = matrix(QQ, [rational_coordinates(x / (2 * divisor)) for x in self._norm_form])
        rows *= self._to_integers
        denominator = rows.denominator()
        forms = [matrix(self._rank, list(column * denominator)) for column in rows.columns()]
        return list(map(integer_rows, forms)), int(denominator)

    def _random_ideal(self, norm: Scalar) -> SageMatrix | None:
        """
        Return the basis of a left ideal of this norm, or ``None`` if the search finds none.

        The ideal does not lie in `n` times the order for any integer `n > 1`.
        """
        ring = self._ring
        forms, denominator = self._quotient_forms(norm)
        # This is the index in the order of a left ideal of this norm.
        index = int(norm.norm() ** 2)
        multiples_of_norm = ring.right_matrix(ring.arithmetic.read(norm))
        # Such an ideal is generated by `norm` and an element whose reduced norm it divides. About
        # one random element in sqrt(index) has such a norm, so the number of tries is generous.
        for _ in range(100 * index + 1000):
            z = tuple(self._random.randrange(index + 1) for _ in range(self._rank))
            if all(dot(z, apply(form, z)) % denominator == 0 for form in forms):
                ideal = hermite_basis(ring.right_matrix(ring.element(z)).stack(multiples_of_norm))
                if ideal.det() == index and gcd(ideal.list()) == 1:
                    return ideal
        return None

    def _generator(self, ideal: SageMatrix, norm: Scalar) -> Entries | None:
        """Return an element of this norm among the short vectors of an ideal, or ``None``."""
        forms, denominator = self._quotient_forms(norm)
        basis_columns = integer_rows(ideal.T)
        gram = integer_rows(ideal * self._height_form * ideal.T)
        # Start at the height of a generator that would fix the base point, and widen the search.
        # That is the base point's own height times |norm|. The power below is |norm|^2 for both
        # kinds of centre. The factor 2 is there because the Gram matrix is doubled.
        bound = 2 * self._base_height * isqrt(int(norm.norm() ** (8 // self._rank)))
        vectors: list[Vector] = []
        while len(vectors) < _MAX_VECTORS:
            vectors = short_vectors(gram, bound)
            bound += bound // 2
            for vector in sorted(vectors):
                z = apply(basis_columns, vector)
                # The first coordinate of the quotient must be 1, which is quick to test.
                if dot(z, apply(forms[0], z)) == denominator:
                    entries = self._ring.element(z)
                    if self._ring.arithmetic.reduced_norm(entries) == norm:
                        return entries
        return None

    def elements(self, norm: Scalar) -> Iterator[Entries]:
        """
        Yield elements of this norm that no integer `n > 1` divides in the order.

        The iteration never just stops: when the search fails, it raises ``UndecidedError``.
        """
        # Random elements hit one prime power at a time much sooner than the whole norm.
        parts = [QQ(p**e) for p, e in norm.factor()] if self._centre is QQ else [norm]
        whole_ring = matrix.identity(QQ, self._rank)
        failures = 0
        while failures < _MAX_FAILED_IDEALS:
            ideals = [ideal for ideal in map(self._random_ideal, parts) if ideal is not None]
            if len(ideals) < len(parts):
                break
            found = self._generator(reduce(intersect_lattices, ideals, whole_ring), norm)
            if found is None:
                failures += 1
            else:
                failures = 0
                yield found
        raise _undecided(norm)


def quaternions_of_norm(order: Order, norm: int) -> list[Scalar]:
    """Return the elements of this reduced norm in a definite quaternion order."""
    # This form is twice the reduced norm.
    gram = integer_rows(norm_gram(order._basis))
    found = (z for z in short_vectors(gram, 2 * norm) if dot(z, apply(gram, z)) == 2 * norm)
    return list(map(order._combination, sorted(found)))


def matrix_of_norm(order: Order, norm: Integer) -> Entries:
    r"""
    Return a 2 x 2 matrix of this reduced norm over a definite quaternion order.

    The order itself may have no element of the norm. But if `a` has a prime norm `q`, then
    `(a, b; c, d)` has the norm `q |d - c a^{-1} b|^2`, as one row operation shows. That is
    `|x|^2 / q`, where `x = q d - c \bar a b`. So we choose `b` and `c` at random, until some `x` of
    norm `q` times ``norm`` makes `d` integral.
    """
    if quaternions := quaternions_of_norm(order, norm):
        one, zero = order._algebra.one(), order._algebra.zero()
        return one, zero, zero, quaternions[0]

    def residue(x: Scalar, q: Integer) -> tuple[Integer, ...]:
        return tuple(ZZ(t) % q for t in order._coordinates(x))

    random = Random(0)
    primes = (q for q in Primes() if (norm * order.discriminant()) % q)
    first_entries = ((q, a) for q in primes for a in quaternions_of_norm(order, q)[:1])
    for q, a in islice(first_entries, _MAX_FIRST_ENTRIES):
        # d = (x + product) / q is integral if x is congruent to -product modulo q.
        by_residue = {residue(x, q): x for x in quaternions_of_norm(order, norm * q)}
        # The product c conj(a) b can take about q^3 residues, so 20 q^3 tries should meet them all.
        for _ in range(20 * q**3 if by_residue else 0):
            b, c = (order._combination([random.randrange(q) for _ in range(4)]) for _ in range(2))
            product = c * a.conjugate() * b
            x = by_residue.get(residue(-product, q))
            if x is not None:
                return a, b, c, (x + product) / q
    raise _undecided(norm)
