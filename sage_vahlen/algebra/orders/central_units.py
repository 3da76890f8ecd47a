"""
The units of an order of a number field, such as the centre of an order of an algebra.

They have finite index in the units of the field, which PARI computes and proves.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import QQ, ZZ, matrix, prod, vector

from ...linear.lattices import hermite_basis
from ...support.kinds import Algebra, Scalar


def units_of_order(field: Algebra, basis: Sequence[Scalar]) -> tuple[Scalar, list[Scalar]]:
    """
    Return the units of the order of ``field`` that has this basis over the integers.

    The result is a generator of its roots of unity, and a basis of its units modulo those.
    """
    if field is QQ:
        return QQ(-1), []
    units = field.unit_group(proof=True)
    root, *free = generators = list(map(field, units.gens_values()))

    # A unit of the field lies in the order exactly if it maps that lattice onto itself. So we want
    # the stabilizer of the lattice, and list its orbit, which is finite. A unit is written as its
    # vector of exponents in ``generators``, and ``exponents`` has a unit that leads to each image.
    start = hermite_basis([x.list() for x in basis])
    steps = [u.matrix() for u in generators]
    exponents = {start: vector([0] * len(steps))}
    orbit = [start]
    stabilizer = []
    for lattice in orbit:
        for step, increment in zip(steps, matrix.identity(len(steps))):
            image = hermite_basis(lattice * step)
            if image not in exponents:
                exponents[image] = exponents[lattice] + increment
                orbit.append(image)
            stabilizer.append(exponents[lattice] + increment - exponents[image])

    # By Schreier's lemma the vectors in ``stabilizer`` generate it. We add the relation of the
    # root of unity. The basis in Hermite form is lower triangular, so its first row is a power
    # of the root of unity alone.
    first, *rows = hermite_basis([*stabilizer, [units.zeta_order()] + [0] * len(free)])
    return root ** ZZ(first[0]), [prod(u ** ZZ(e) for u, e in zip(generators, row)) for row in rows]
