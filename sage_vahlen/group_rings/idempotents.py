"""A proper idempotent in a component that is no division algebra."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice, product

import numpy as np
from sage.all import QQ, ZZ, polygen, vector

from ..linear.arrays import determinant_hash
from ..linear.matrices import integer_array
from ..support.errors import UndecidedError, VerificationError
from ..support.kinds import SageVector
from ..support.progress import Progress
from .simple_algebra import SimpleAlgebra
from .wedderburn import Component

_MAX_TRIALS = 10**6


def _by_norm_equation(algebra: SimpleAlgebra) -> SageVector:
    """For degree 2. PARI's search may assume GRH, but what it finds is checked."""
    _, x, y, *rest = map(algebra.image, algebra.basis_elements)
    i = 2 * x - algebra.trace(x) * algebra.one
    j = next(filter(None, (algebra.product(i, z) - algebra.product(z, i) for z in (y, *rest))))
    a, b = (algebra.trace(algebra.product(z, z)) / 2 for z in (i, j))
    if not b:
        return j
    if a.is_square():
        return i - a.sqrt() * algebra.one
    field = algebra.centre.extension(polygen(algebra.centre) ** 2 - a, "r")
    u, v = b.is_norm(field, element=True, proof=False)[1]
    return u * algebra.one + v * i + j


def _small_sums(size: int) -> Iterator[dict[int, int]]:
    for count in range(1, size):
        for members in combinations(range(1, size), count):
            yield from ({0: 1, **dict(zip(members, s))} for s in product((1, -1), repeat=count))


def _by_search(component: Component) -> SageVector:
    ring, central = component.ring, component.idempotent
    basis, coordinates = ring.order_frame(central)
    steps = (ring.right_matrix(ring.basis_vector(g)) for g in range(ring.size))
    matrices = np.stack([integer_array((basis * m * coordinates).change_ring(ZZ)) for m in steps])
    progress = Progress("looking for a zero divisor")
    for tried, terms in enumerate(islice(_small_sums(ring.size), _MAX_TRIALS)):
        progress(tried)
        m = np.tensordot(list(terms.values()), matrices[list(terms)], 1)
        if m.any() and not determinant_hash(m):
            x = ring.multiply(vector(ZZ, ring.size, terms, sparse=False), central)
            if ring.right_matrix(x).rank() < len(m):
                return x
    raise UndecidedError(f"no zero divisor is among {_MAX_TRIALS} small elements")


def _zero_divisor(component: Component) -> SageVector:
    ring, algebra = component.ring, component.algebra
    if component.exceptional is not None:
        return ring.read(component.exceptional.to_group_algebra([[1, 0], [0, 0]]))
    if component.degree > 2:
        return _by_search(component)
    x = _by_norm_equation(algebra)
    traces = (algebra.trace(algebra.product(x, algebra.image(~g))) for g in ring.elements)
    return vector(QQ, [t.trace() for t in traces])


def proper_idempotent(component: Component) -> SageVector:
    ring, central = component.ring, component.idempotent
    found = ring.cyclic_idempotents(central)[0]
    if found == central:
        # The left ideal of a zero divisor is cut out by the orthogonal projection of 1 to it.
        ideal = ring.right_matrix(_zero_divisor(component)).row_space().basis_matrix()
        found = (ideal * ideal.T).solve_left(ideal.column(0)) * ideal
    is_idempotent = ring.multiply(found, found) == found == ring.multiply(found, central)
    if not is_idempotent or not found or found == central:
        raise VerificationError("the element that was found is no proper idempotent")
    return found
