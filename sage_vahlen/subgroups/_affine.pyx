# cython: cdivision=True
r"""
Short hashable keys for affine lattices `v + J`, where `J` contains all multiples of a modulus.

Let `G` be a group of units of an order, and `J` a lattice in that order that is closed under
multiplication. ``congruence.py`` names the coset `Hg` of the subgroup `H = G \cap (1 + J)` by the
affine lattice `(1 + J) g = g + Jg`, whose elements in `G` are just those of `Hg`. To enumerate the
cosets it needs the key of `H`, from :func:`affine_key`, and for each generator of `G` a
:class:`Mover`, which multiplies a coset by it. Here vectors are rows of *residues*, integers from 0
to the modulus minus 1.

The *Hermite basis* of `J` is its upper triangular basis with positive diagonal entries, the
*pivots*, in which each entry above a pivot is reduced modulo that pivot. A key is the bytes of some
rows of C integers: first `v` reduced modulo `J`, and then the Hermite basis of `J`. Both are
unique, so equal affine lattices have equal keys. Rows whose pivot is the modulus are left out,
since the other rows and the modulus determine `J`. So for a principal congruence subgroup of
integer level the key is just `g` modulo the level.

EXAMPLES::

    sage: from sage_vahlen.subgroups._affine import Mover, affine_key
    sage: line = affine_key((1, 0), [(1, 1)], 3)
    sage: swap = Mover(((0, 1), (1, 0)), 3)
    sage: swap(line) == affine_key((0, 1), [(2, 2)], 3), swap(line) == line
    (True, False)
"""

from libcpp.vector cimport vector

#: Up to this modulus, a residue fits a C ``int``, and a sum of two products of residues fits 63
#: bits. A larger one is refused.
MAX_MODULUS = 2**31 - 1

ctypedef long long wide


cdef inline wide residue(wide x, wide modulus):
    """Return the least non-negative residue. The remainder of C has the sign of ``x``."""
    x %= modulus
    return x + modulus if x < 0 else x


cdef class Echelon:
    """An upper triangular basis of a growing lattice, at first the modulus times the identity."""

    cdef int size
    cdef wide modulus
    # The entries of the square matrix, row after row.
    cdef vector[wide] rows

    def __init__(self, int size, wide modulus):
        cdef int j
        if not 0 < modulus <= MAX_MODULUS:
            raise ValueError(f"the modulus must be between 1 and {MAX_MODULUS}")
        self.size = size
        self.modulus = modulus
        self.rows.resize(size * size, 0)
        for j in range(size):
            self.rows[j * size + j] = modulus

    cdef insert(self, wide* v):
        """Enlarge the lattice by the vector ``v`` of residues, which is overwritten."""
        cdef int j, k
        cdef wide a, b, x, y, s, t, q, upper
        cdef wide* row
        for j in range(self.size):
            if v[j] == 0:
                continue
            row = &self.rows[j * self.size]
            # Euclid's algorithm, in which a = x row[j] + y v[j] and b = s row[j] + t v[j].
            a, b = row[j], v[j]
            x, s = 1, 0
            y, t = 0, 1
            while b != 0:
                q = a // b
                a, b = b, a - q * b
                x, s = s, x - q * s
                y, t = t, y - q * t
            # The same change of the two whole rows makes the gcd the pivot, and clears column j
            # of v. That entry of v is not read again, so it is not written. Later entries may be
            # reduced, since the rows below span the modulus times each later unit vector.
            row[j] = a
            for k in range(j + 1, self.size):
                upper = residue(x * row[k] + y * v[k], self.modulus)
                v[k] = residue(s * row[k] + t * v[k], self.modulus)
                row[k] = upper

    cdef reduce(self, wide* v, int start):
        """Subtract rows from ``v`` until its entries from ``start`` on are below the pivots."""
        cdef int j, k
        cdef wide q
        for j in range(start, self.size):
            if v[j] >= self.rows[j * self.size + j]:
                q = v[j] // self.rows[j * self.size + j]
                for k in range(j, self.size):
                    v[k] = residue(v[k] - q * self.rows[j * self.size + k], self.modulus)

    cdef bytes key(self, wide* v):
        """Return the key of ``v`` plus the lattice. This reduces ``v`` and the rows in place."""
        cdef vector[int] packed
        cdef int j, k
        self.reduce(v, 0)
        for k in range(self.size):
            packed.push_back(v[k])
        for j in range(self.size):
            if self.rows[j * self.size + j] < self.modulus:
                self.reduce(&self.rows[j * self.size], j + 1)
                for k in range(self.size):
                    packed.push_back(self.rows[j * self.size + k])
        return (<char*>packed.data())[: packed.size() * sizeof(int)]


def affine_key(point, lattice, modulus):
    """
    Return the key of ``point`` plus the span of the rows ``lattice``, modulo ``modulus``.

    The rows must have the length of ``point``, which is not checked.
    """
    cdef Echelon echelon = Echelon(len(point), modulus)
    cdef vector[wide] v
    for row in lattice:
        v = [entry % modulus for entry in row]
        echelon.insert(v.data())
    v = [entry % modulus for entry in point]
    return echelon.key(v.data())


cdef class Mover:
    """
    The function that takes the key of `v + J` to the key of `vM + JM`.

    The integer matrix `M` is given by its rows, and must be square and invertible modulo
    ``modulus``. A key must have been made with the same length of rows and the same modulus. None
    of this is checked. If `M` is the matrix of right multiplication by `x`, then the key of the
    coset `Hg` goes to that of `Hgx`.
    """

    cdef int size
    cdef wide modulus
    cdef vector[wide] matrix

    def __init__(self, matrix, modulus):
        self.size = len(matrix)
        self.modulus = modulus
        self.matrix = [entry % modulus for row in matrix for entry in row]

    cdef multiply(self, const int* row, vector[wide]& image):
        """Set ``image`` to the residues of ``row`` times the matrix."""
        cdef int j, k
        image.assign(self.size, 0)
        for j in range(self.size):
            if row[j] != 0:
                for k in range(self.size):
                    if self.matrix[j * self.size + k] != 0:
                        image[k] = (image[k] + row[j] * self.matrix[j * self.size + k]) % self.modulus

    def __call__(self, bytes key not None):
        cdef const int* rows = <const int*><const char*>key
        # The key holds ``count`` rows of ``size`` C integers each.
        cdef Py_ssize_t index, count = len(key) // (sizeof(int) * self.size)
        cdef Echelon echelon = Echelon(self.size, self.modulus)
        cdef vector[wide] image
        if count == 0:
            raise ValueError("the key is too short")
        # Row 0 of the key is the point, and the others span the lattice.
        for index in range(1, count):
            self.multiply(rows + index * self.size, image)
            echelon.insert(image.data())
        self.multiply(rows, image)
        return echelon.key(image.data())
