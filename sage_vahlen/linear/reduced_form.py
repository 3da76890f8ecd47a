r"""
A positive definite form together with an LLL-reduced basis, on which its short vectors are listed.

Enumeration is quick and numerically safe only on a reduced basis. The step to a neighbouring
perfect form and the search for isometries both go through this class.
"""

from __future__ import annotations

from ._fincke_pohst import half_ball
from ._kernel.ellipsoid import Ellipsoids
from ._kernel.lll import reduce_form
from .arrays import product
from .matrices import Array, integer_array, integer_rows


class ReducedForm:
    """
    The positive definite form with the matrix ``gram``, reduced by LLL.

    The rows of ``start``, if given, are a basis that is nearly reduced already, which saves time.
    """

    def __init__(self, gram: Array, start: Array | None = None) -> None:
        if start is not None:
            gram = product(start, gram, start.T)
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
        found = None if gram.dtype.hasobject else half_ball(gram.astype(float), bound)
        if found is None:
            # The form is too large or too nearly singular for the quick method.
            zero = (0,) * len(gram)
            points = Ellipsoids(self._reduced_gram).points(zero, -bound)
            found = integer_array([z for z in points if z > zero])
        return product(found.reshape(-1, len(gram)), self.basis)
