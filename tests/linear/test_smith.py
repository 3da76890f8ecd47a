"""Invariant factors of large sparse matrices, and the abelianisations that need them."""

import numpy as np
import pytest
from sage.all import ZZ, choice, diagonal_matrix, matrix, randint, random_matrix
from scipy.sparse import csr_matrix

from sage_vahlen import BianchiGroup, QuaternionSL2
from sage_vahlen.linear import smith, sparse_core
from sage_vahlen.linear.lattices import hermite_basis

# These include a power of 2 too high for a machine word, a prime beyond trial division, and the
# first prime modulo which the rank is computed.
FACTORS = [1, 1, 1, 2, 4, 3, 6, 2**33, 40009, 2 * 40009**2, 8388593]


@pytest.mark.parametrize("height", [3, 10, 90])
def test_the_cokernel_agrees_with_sage(height, monkeypatch):
    monkeypatch.setattr(sparse_core, "_FEW_COLUMNS", 2)
    for _ in range(60):
        rank, width = randint(1, 8), randint(1, 8)
        scales = diagonal_matrix([choice(FACTORS) for _ in range(rank)])
        m = (
            random_matrix(ZZ, height, rank, x=-2, y=3)
            * scales
            * random_matrix(ZZ, rank, width, x=-1, y=2)
        )
        expected = [d for d in m.stack(matrix(ZZ, width)).elementary_divisors()[:width] if d != 1]
        assert list(smith.cokernel(csr_matrix(np.array(m.rows(), np.int64)))) == expected
        basis = hermite_basis(m)
        assert basis.row_module(ZZ) == m.row_module() and hermite_basis(m[::-1]) == basis


def gamma0(d, level):
    group = BianchiGroup(d)
    return group.gamma0(level(group.coefficient_algebra().gen()))


@pytest.mark.long
def test_large_torsion():
    invariants = gamma0(1, lambda i: -95 + 66 * i).abelian_invariants()
    primes = [3, 5, 31, 223, 857, 13913, 106103, 1267133821, 141880858099, 1290077458421]
    last = 16 * 92119226692240157 * 124336989193985597 * ZZ.prod(primes)
    assert invariants == (2, 2, 2, 2, 4, last, 0)
    invariants = gamma0(163, lambda a: (3 + a) / 2).abelian_invariants()
    assert invariants == (7, 98354249747699736781636269759366, *[0] * 14)


@pytest.mark.long
def test_wide_and_tall_cores():
    invariants = gamma0(17, lambda a: [24, 8 + 8 * a]).abelian_invariants()
    assert invariants.count(0) == 228 and invariants[:33] == (2,) * 33
    assert QuaternionSL2(-2, -5).gamma0(3).abelian_invariants() == (*[2] * 65, 12)
