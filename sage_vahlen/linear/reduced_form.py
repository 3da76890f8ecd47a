r"""
The short vectors of a positive definite form, which are listed on an LLL-reduced basis.

The form with the integer Gram matrix `G` has the value `x G x^T` at an integer row vector `x`. The
LLL algorithm finds a *reduced* basis of those vectors, one whose members are short and nearly
perpendicular for the form. Short vectors can be listed quickly only on such a basis. All vectors
that are given or returned are in the coordinates of `G`, not in those of the reduced basis.

:func:`short_vectors` lists exactly the vectors within a bound. :class:`ReducedForm` is for searches
that go through many nearby forms: it keeps the reduced basis, and lists vectors as an array.

EXAMPLES::

    sage: from sage_vahlen.linear.reduced_form import short_vectors
    sage: sorted(short_vectors(((2, 1), (1, 2)), 2))
    [(-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0)]
"""

from __future__ import annotations

from sage.all import ZZ, pari, vector

from ..support.kinds import SageMatrix, SageVector
from ._fincke_pohst import half_ball
from ._kernel.ellipsoid import Ellipsoids
from ._kernel.lll import reduce_form
from ._kernel.vectors import apply, dot, transpose
from .arrays import product
from .matrices import Array, Matrix, Vector, integer_array, integer_rows


class ReducedForm:
    """
    The positive definite form with the matrix ``gram``, reduced by LLL.

    The rows of ``start``, if given, are a basis that is nearly reduced already, which saves time.
    """

    def __init__(self, gram: Array, start: Array | None = None) -> None:
        if start is not None:
            gram = product(start, gram, start.T)
        # The rows of ``change`` are the reduced basis, and ``_reduced_gram`` is the form on it.
        change, self._reduced_gram = reduce_form(integer_rows(gram))
        #: The reduced basis, as rows.
        self.basis = integer_array(change) if start is None else product(change, start)
        #: The values of the form at the vectors of ``basis``.
        self.values = [row[i] for i, row in enumerate(self._reduced_gram)]

    def short_vectors(self, bound: int) -> Array:
        """
        Return, as rows and up to sign, all the non-zero vectors whose value is at most ``bound``.

        A few vectors whose value is slightly larger may be among them.
        """
        gram = integer_array(self._reduced_gram)
        # ``half_ball`` works in floating point. It lists one of z and -z, or returns None.
        found = None if gram.dtype.hasobject else half_ball(gram.astype(float), bound)
        if found is None:
            # The form is too large or too nearly singular for the quick method.
            zero = (0,) * len(gram)
            # These are all z with z.gram.z - bound <= 0. Of z and -z, keep the greater tuple.
            points = Ellipsoids(self._reduced_gram).points(zero, -bound)
            found = integer_array([z for z in points if z > zero])
        # Go back from the reduced basis to the coordinates of the given form.
        return product(found.reshape(-1, len(gram)), self.basis)


def short_vectors(gram: Matrix, bound: int) -> list[Vector]:
    """
    Return all the non-zero vectors at which a positive definite form is at most ``bound``.

    Both `x` and `-x` are listed. The result is exact: no vector is missed, and none is too long.
    """
    # The rows of ``basis`` are LLL-reduced, and ``reduced`` is their Gram matrix.
    basis, reduced = reduce_form(gram)
    found = Ellipsoids(reduced).points((0,) * len(gram), -bound)
    from_reduced = transpose(basis)
    # The enumeration may return points that are slightly too long.
    return [apply(from_reduced, z) for z in found if 0 < dot(z, apply(reduced, z)) <= bound]


def shortest_vector(gram: SageMatrix) -> SageVector:
    """Return a non-zero integer vector at which a positive definite rational form is least."""
    form = (gram * gram.denominator()).change_ring(ZZ)
    # Saved files depend on which of the shortest vectors is taken, and were made with PARI's
    # choice: the first column of the third item that ``qfminim`` returns. PARI works in floating
    # point, so its vector is returned only if the exact search finds nothing shorter.
    proposal = vector(ZZ, list(pari(form).qfminim(None, 1, 2)[2][0]))
    shorter = short_vectors(integer_rows(form), int(proposal * form * proposal) - 1)
    return min([proposal, *map(vector, shorter)], key=lambda x: x * form * x)
