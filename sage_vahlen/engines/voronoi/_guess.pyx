# cython: boundscheck=False, wraparound=False, cdivision=True
r"""
A guess, in floating point, at a new minimal vector of the neighbour of a perfect form.

Let `F` be a positive definite quadratic form with minimum 1 on the non-zero integer vectors, and
`R` an indefinite form. As `\rho` grows from 0, the value of `F + \rho R` at some integer vector
falls below 1. We look for the vector that does so first. In Voronoi's algorithm `F` is a perfect
form, and its *neighbour* is `F + \rho R` at that moment. "Below 1" always refers to the value of
the current `F + \rho R`.

We double `\rho`, and reduce `F + \rho R` by LLL, until a basis vector has a value below 1. Whenever
a vector does, we lower `\rho` until its value is 1, and go on from the same basis. Finally a pruned
enumeration looks for what LLL has missed. No library's LLL will do here, because the form may be
indefinite and the reduction has to stop at the first vector below 1.

``neighbours.py`` calls this. A wrong guess costs time, and never changes a result.

EXAMPLES::

    sage: import numpy
    sage: from sage_vahlen.engines.voronoi._guess import guess_vector
    sage: guess_vector(numpy.eye(2r), numpy.array([[0.0, -1.0], [-1.0, 0.0]])) in [(1, 1), (-1, -1)]
    True
"""

from libc.math cimport ceil, fabs, rint, sqrt
from libcpp.vector cimport vector

#: Only a value below this counts as below 1, so that rounding finds no minimal vector again.
cdef double BELOW_ONE = 1 - 1e-9
#: LLL subtracts one basis vector from another when their Gram-Schmidt coefficient exceeds this.
cdef double SIZE_REDUCED = 0.51
#: The constant of Lovász's condition, past which LLL swaps two basis vectors.
cdef double LOVASZ = 0.9
#: A guess takes at most this many steps for each entry of the form, and then gives its best so far.
cdef long STEPS_PER_ENTRY = 200


cdef class ShortVectorHunt:
    """A basis that LLL improves as the form changes. Each square matrix is stored row after row."""

    cdef int size
    cdef long steps_left
    # The rows of ``basis`` are lattice vectors, and ``gram`` is the current form on them.
    cdef vector[double] basis, gram
    # The Gram-Schmidt coefficients, and the values of the form at the orthogonalised basis.
    cdef vector[double] mu, square
    # The coordinates in ``basis`` of the last vector that was found below 1.
    cdef vector[double] z

    def __init__(self, int size):
        cdef int i
        self.size = size
        self.steps_left = STEPS_PER_ENTRY * size * size
        self.basis.resize(size * size, 0)
        self.gram.resize(size * size, 0)
        self.mu.resize(size * size, 0)
        self.square.resize(size, 0)
        self.z.resize(size, 0)
        for i in range(size):
            self.basis[i * size + i] = 1

    cdef void set_form(self, const double* form, const double* direction, double rho):
        """Set ``gram`` to the matrix of ``form + rho * direction`` on the current basis."""
        cdef int i, j, k
        cdef int n = self.size
        cdef double factor
        cdef vector[double] row
        for i in range(n):
            row.assign(n, 0)
            for k in range(n):
                factor = self.basis[i * n + k]
                if factor != 0:
                    for j in range(n):
                        row[j] += factor * (form[k * n + j] + rho * direction[k * n + j])
            for j in range(i + 1):
                self.gram[i * n + j] = self.gram[j * n + i] = dot(&row[0], &self.basis[j * n], n)

    cdef bint find_by_lll(self):
        """Run LLL until a basis vector is below 1. Return whether one is, and put it in ``z``."""
        cdef int i, j
        cdef int k = 0
        cdef int n = self.size
        cdef double multiple
        cdef double* gram = &self.gram[0]
        cdef double* basis = &self.basis[0]
        cdef double* mu = &self.mu[0]
        # Scratch space of length n, for the products of vector k with the orthogonalised basis.
        cdef vector[double] products = self.square
        while k < n and self.steps_left > 0:
            self.steps_left -= 1
            # Orthogonalise vector k against the earlier ones.
            for j in range(k):
                products[j] = gram[k * n + j] - dot(mu + j * n, &products[0], j)
                mu[k * n + j] = products[j] / self.square[j]
            self.square[k] = gram[k * n + k] - dot(mu + k * n, &products[0], k)
            # Shorten it by integer multiples of the earlier ones.
            for j in range(k - 1, -1, -1):
                if fabs(mu[k * n + j]) > SIZE_REDUCED:
                    multiple = rint(mu[k * n + j])
                    mu[k * n + j] -= multiple
                    for i in range(j):
                        mu[k * n + i] -= multiple * mu[j * n + i]
                    for i in range(n):
                        basis[k * n + i] -= multiple * basis[j * n + i]
                        gram[k * n + i] -= multiple * gram[j * n + i]
                    gram[k * n + k] -= multiple * gram[k * n + j]
                    for i in range(n):
                        gram[i * n + k] = gram[k * n + i]
            if gram[k * n + k] < BELOW_ONE:
                self.z.assign(n, 0)
                self.z[k] = 1
                return True
            # Swap it with the previous vector if Lovász's condition fails.
            if k > 0 and self.square[k] < (LOVASZ - mu[k * n + k - 1] ** 2) * self.square[k - 1]:
                for i in range(n):
                    swap_back(basis + k * n + i, n)
                    swap_back(gram + k * n + i, n)
                for i in range(n):
                    swap_back(gram + i * n + k, 1)
                k -= 1
            else:
                k += 1
        return False

    cdef bint find_by_enumeration(self, int position, double used):
        """
        Choose the coordinates 0 to ``position`` of ``z``. Return whether a choice is below 1.

        The later coordinates are fixed, and add ``used`` to the value. The enumeration is pruned:
        the last `k` of the `n` coordinates may add only a little more than `k / n`.
        """
        if position < 0:
            # All coordinates are chosen. The zero vector does not count.
            return used > 0
        cdef int j
        cdef int n = self.size
        cdef double allowance = min(BELOW_ONE, (n - position + 8.0 / n) / n) - used
        cdef double centre = 0
        for j in range(position + 1, n):
            centre -= self.mu[j * n + position] * self.z[j]
        cdef double radius = sqrt(allowance / self.square[position])
        # A vector and its negative are as good, so the last non-zero coordinate is positive.
        cdef double z = ceil(centre - radius) if used > 0 else 0
        cdef double added
        while z <= centre + radius and self.steps_left > 0:
            self.steps_left -= 1
            self.z[position] = z
            added = self.square[position] * (z - centre) * (z - centre)
            if self.find_by_enumeration(position - 1, used + added):
                return True
            z += 1
        return False


cdef inline double dot(const double* u, const double* v, int size):
    cdef int i
    cdef double total = 0
    for i in range(size):
        total += u[i] * v[i]
    return total


cdef inline void swap_back(double* entry, int distance):
    """Swap an entry with the entry that stands ``distance`` places before it."""
    entry[0], entry[-distance] = entry[-distance], entry[0]


def guess_vector(const double[:, ::1] form, const double[:, ::1] direction):
    """
    Return the vector that seems to fall first below 1 under ``form + rho * direction``.

    Both arguments must be symmetric `n` by `n` arrays with `n > 0`; this is not checked. ``form``
    has the minimum 1, and the largest entries of ``direction`` should be about 1. The result is a
    tuple of integers, or ``None`` if no vector was seen to fall.
    """
    cdef int i, j
    cdef int n = form.shape[0]
    cdef ShortVectorHunt hunt = ShortVectorHunt(n)
    cdef vector[double] x, best
    cdef double value, slope
    cdef double rho = 0.25
    while True:
        hunt.set_form(&form[0, 0], &direction[0, 0], rho)
        # ``best`` is the last vector that was found. The enumeration runs only once there is one.
        if not (hunt.find_by_lll() or (best.size() and hunt.find_by_enumeration(n - 1, 0))):
            # Nothing is below 1. Either the last vector was the first to fall, or none has yet.
            if best.size() or hunt.steps_left <= 0:
                break
            rho *= 2
            continue
        # Write the vector that was found in the caller's coordinates.
        x.assign(n, 0)
        for i in range(n):
            for j in range(n):
                x[j] += hunt.z[i] * hunt.basis[i * n + j]
        # Go back to where its value is 1. If that is no step back, rounding has taken over.
        value = slope = 0
        for i in range(n):
            value += x[i] * dot(&form[i, 0], &x[0], n)
            slope += x[i] * dot(&direction[i, 0], &x[0], n)
        if not 0 < (1 - value) / slope < rho:
            break
        rho = (1 - value) / slope
        best = x
    return tuple([int(best[i]) for i in range(n)]) if best.size() else None
