# cython: cdivision=True
r"""
A pointed rational cone that is cut by one half-space at a time.

The cone keeps its extreme rays as primitive integer vectors, with the inequalities tight on each
and the graph of edges. The rays on the wrong side of a new inequality are connected in that graph,
so a cut floods through them and touches nothing else. Each edge that leaves the flooded part gets
a new ray. Two rays of the new facet span an edge exactly when no third ray lies on all the
inequalities that they share; this holds however degenerate the cone is.

A cut is worked out in full before the cone changes, so an interrupt leaves the cone intact.

EXAMPLES::

    sage: from sage_vahlen.geometry._kernel.cone import Cone
    sage: axes = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    sage: cone = Cone(axes, axes)
    sage: [ray.coordinates for ray in cone.cut((1, 1, -1))]
    [(1, 0, 1), (0, 1, 1)]
    sage: len(cone), cone.cut((1, 1, 0)) is None
    (4, True)
"""

from cpython.exc cimport PyErr_CheckSignals
from libcpp.vector cimport vector

from .integers cimport MAX_RANK, big_dot, int128, is_small, load_small, small_dot, to_python
from .table cimport VectorTable

from .vectors import combine, primitive

ctypedef unsigned long long bits

cdef extern from *:
    int popcount "__builtin_popcountll"(bits)


cdef class Ray:
    """An extreme ray. ``alive`` turns false when it is cut off."""

    cdef readonly tuple coordinates
    cdef readonly bint alive
    # The indices of the inequalities that vanish on the ray, in increasing order.
    cdef vector[int] tight
    cdef vector[int] neighbours
    cdef int slot
    # The side of the ray in the cut whose number is ``visited``.
    cdef long long visited
    cdef int side

    def __init__(self, tuple coordinates):
        self.coordinates = coordinates

    def inequalities(self):
        """The indices of the inequalities that vanish on this ray."""
        return self.tight


cdef class Cut:
    """What one inequality does to the cone."""

    cdef tuple form
    cdef long long small_form[MAX_RANK]
    cdef bint form_is_small
    cdef list removed, touched
    # Pairs (removed ray, surviving ray) joined by an edge that crosses the hyperplane.
    cdef list crossings

    def __init__(self, tuple form):
        self.form = form
        self.form_is_small = load_small(form, self.small_form)
        self.removed, self.touched, self.crossings = [], [], []


cdef int128 wide_gcd(int128 a, int128 b):
    cdef long long x, y
    if a < 0:
        a = -a
    if b < 0:
        b = -b
    while b != 0 and not (is_small(a) and is_small(b)):
        a, b = b, a % b
    if b == 0:
        return a
    x, y = <long long>a, <long long>b
    while y != 0:
        x, y = y, x % y
    return x


cdef vector[int] intersection(const vector[int]& a, const vector[int]& b):
    cdef vector[int] common
    cdef size_t i = 0, j = 0
    while i < a.size() and j < b.size():
        if a[i] < b[j]:
            i += 1
        elif a[i] > b[j]:
            j += 1
        else:
            common.push_back(a[i])
            i += 1
            j += 1
    return common


cdef bint is_neighbour(Ray ray, int slot):
    cdef int other
    for other in ray.neighbours:
        if other == slot:
            return True
    return False


cdef class Cone:
    """
    INPUT:

    - ``forms``, ``rays`` -- the first, simplicial cone: form ``i`` is positive on ray ``i`` and
      vanishes on the others
    """

    cdef readonly int rank
    # Every inequality that has cut the cone; a later cut may have made it redundant.
    cdef readonly list forms
    # True once a cut has left no interior. The cone then has no rays.
    cdef readonly bint is_flat
    cdef list slots
    cdef dict by_coordinates
    cdef VectorTable table
    cdef long long visit

    def __init__(self, forms, rays):
        cdef Ray ray
        cdef int i, j
        self.forms = list(forms)
        self.rank = len(self.forms)
        self.slots = []
        self.by_coordinates = {}
        self.table = VectorTable(self.rank)
        for i, coordinates in enumerate(rays):
            ray = Ray(primitive(coordinates))
            for j in range(self.rank):
                if j != i:
                    ray.tight.push_back(j)
                    ray.neighbours.push_back(j)
            self.store(ray)

    def __len__(self):
        return len(self.by_coordinates)

    def __contains__(self, tuple coordinates):
        """Whether a primitive vector is an extreme ray."""
        return coordinates in self.by_coordinates

    def rays(self):
        return list(self.by_coordinates.values())

    def neighbours(self, Ray ray not None):
        """The rays that span an edge with ``ray``."""
        if not ray.alive:
            raise ValueError("the ray has been cut off")
        return [self.slots[slot] for slot in ray.neighbours]

    def cut(self, tuple form, Ray hint=None):
        """
        Intersect with ``form >= 0``. Return the new rays, or ``None`` if nothing is cut off.

        ``hint``, a ray that is probably cut off, saves the search for one.
        """
        cdef Cut cut = self.flood(form, hint)
        cdef Ray ray
        if cut is None:
            return None
        if len(cut.removed) + len(cut.touched) == len(self):
            for ray in self.rays():
                self.discard(ray)
            self.forms.append(form)
            self.is_flat = True
            return []
        cdef list created = self.crossing_rays(cut)
        cdef vector[int] edges
        self.find_edges(created + cut.touched, edges)
        self.commit(cut, created, edges)
        return created

    def piece(self, tuple form, set wanted=None):
        """
        The extreme rays of the part where ``form <= 0``, as a list of those that a cut would
        remove and a list of those on the hyperplane. The cone is not changed.

        Return ``None`` if nothing would be cut off, or if no edge of that part comes from an
        edge of the cone that ends in one of the ``wanted`` rays.
        """
        cdef Cut cut = self.flood(form, None)
        cdef Ray ray
        if cut is None:
            return None
        if wanted is not None and wanted.isdisjoint(cut.removed + cut.touched):
            if wanted.isdisjoint([pair[1] for pair in cut.crossings]):
                return None
        return (
            [ray.coordinates for ray in cut.removed],
            [ray.coordinates for ray in self.crossing_rays(cut) + cut.touched],
        )

    cdef store(self, Ray ray):
        ray.slot = self.table.add(ray.coordinates)
        if ray.slot == len(self.slots):
            self.slots.append(ray)
        else:
            self.slots[ray.slot] = ray
        self.by_coordinates[ray.coordinates] = ray
        ray.alive = True

    cdef discard(self, Ray ray):
        self.table.remove(ray.slot)
        self.slots[ray.slot] = None
        del self.by_coordinates[ray.coordinates]
        ray.alive = False

    cdef int side_of(self, Ray ray, Cut cut) except -2:
        cdef const long long* small = self.table.small_row(ray.slot)
        cdef int128 value
        if small != NULL and cut.form_is_small:
            value = small_dot(small, cut.small_form, self.rank)
            return (value > 0) - (value < 0)
        big = big_dot(ray.coordinates, cut.form)
        return 1 if big > 0 else -1 if big < 0 else 0

    cdef Cut flood(self, tuple form, Ray start):
        cdef Ray ray, other
        cdef Py_ssize_t position = 0
        cdef int slot
        if len(form) != self.rank:
            raise ValueError(f"expected {self.rank} coordinates, not {len(form)}")
        cdef Cut cut = Cut(form)
        if start is None or not start.alive or self.side_of(start, cut) >= 0:
            slot = self.table.most_negative(form)
            if slot < 0:
                return None
            start = self.slots[slot]
        self.visit += 1
        start.visited, start.side = self.visit, -1
        cut.removed.append(start)
        while position < len(cut.removed):
            ray = cut.removed[position]
            position += 1
            for slot in ray.neighbours:
                other = self.slots[slot]
                if other.visited != self.visit:
                    other.visited, other.side = self.visit, self.side_of(other, cut)
                    if other.side < 0:
                        cut.removed.append(other)
                    elif other.side == 0:
                        cut.touched.append(other)
                if other.side > 0:
                    cut.crossings.append((ray, other))
        return cut

    cdef list crossing_rays(self, Cut cut):
        cdef Ray removed, kept, ray
        cdef list created = []
        for removed, kept in cut.crossings:
            PyErr_CheckSignals()
            ray = Ray(self.crossing(removed, kept, cut))
            ray.tight = intersection(removed.tight, kept.tight)
            created.append(ray)
        return created

    cdef tuple crossing(self, Ray removed, Ray kept, Cut cut):
        """The primitive vector where the edge between two rays meets the hyperplane."""
        cdef const long long* u = self.table.small_row(removed.slot)
        cdef const long long* v = self.table.small_row(kept.slot)
        cdef int128 wide[MAX_RANK]
        cdef int128 a, b, divisor
        cdef int i
        if u != NULL and v != NULL and cut.form_is_small:
            a = small_dot(v, cut.small_form, self.rank)
            b = -small_dot(u, cut.small_form, self.rank)
            divisor = wide_gcd(a, b)
            a, b = a // divisor, b // divisor
            if is_small(a) and is_small(b):
                divisor = 0
                for i in range(self.rank):
                    wide[i] = a * <int128>u[i] + b * <int128>v[i]
                    divisor = wide_gcd(wide[i], divisor)
                return tuple([to_python(wide[i] // divisor) for i in range(self.rank)])
        return primitive(combine(
            big_dot(kept.coordinates, cut.form), removed.coordinates,
            -big_dot(removed.coordinates, cut.form), kept.coordinates,
        ))

    cdef int tight_sets(self, list rays, vector[bits]& sets) except -1:
        """Write each ray's inequalities as a bit set; return the number of words in a set."""
        cdef Ray ray
        cdef dict position = {}
        cdef int index, bit, words
        cdef Py_ssize_t i
        for ray in rays:
            for index in ray.tight:
                position.setdefault(index, len(position))
        words = len(position) // 64 + 1
        sets.resize(len(rays) * words, 0)
        for i, ray in enumerate(rays):
            for index in ray.tight:
                bit = position[index]
                sets[i * words + bit // 64] |= 1ULL << (bit % 64)
        return words

    cdef find_edges(self, list rays, vector[int]& edges):
        """Append the edges among the rays of the new facet, as pairs of positions in ``rays``."""
        cdef vector[bits] sets
        cdef int words = self.tight_sets(rays, sets)
        cdef int count = len(rays)
        cdef vector[int] partners
        cdef int i, j, w, shared
        for i in range(count):
            PyErr_CheckSignals()
            # With the new inequality, an edge lies on at least rank - 2 of them.
            partners.clear()
            for j in range(count):
                shared = 0
                for w in range(words):
                    shared += popcount(sets[i * words + w] & sets[j * words + w])
                if shared >= self.rank - 3 and j != i:
                    partners.push_back(j)
            for j in partners:
                if j > i and not has_third(sets.data(), words, i, j, partners):
                    edges.push_back(i)
                    edges.push_back(j)

    cdef commit(self, Cut cut, list created, const vector[int]& edges):
        cdef Ray ray, removed, kept, other
        cdef vector[int] survivors
        cdef int slot, first, second, index = len(self.forms)
        cdef size_t k
        cdef list facet = created + cut.touched
        self.forms.append(cut.form)
        for ray in cut.touched:
            survivors.clear()
            for slot in ray.neighbours:
                other = self.slots[slot]
                if other.visited != self.visit or other.side >= 0:
                    survivors.push_back(slot)
            ray.neighbours = survivors
        for ray, (removed, kept) in zip(created, cut.crossings):
            self.store(ray)
            ray.neighbours.push_back(kept.slot)
            for k in range(kept.neighbours.size()):
                if kept.neighbours[k] == removed.slot:
                    kept.neighbours[k] = ray.slot
        for ray in cut.removed:
            self.discard(ray)
        for ray in facet:
            ray.tight.push_back(index)
        for k in range(edges.size() // 2):
            first, second = edges[2 * k], edges[2 * k + 1]
            ray, other = facet[first], facet[second]
            if not is_neighbour(ray, other.slot):
                ray.neighbours.push_back(other.slot)
                other.neighbours.push_back(ray.slot)


cdef bint has_third(const bits* sets, int words, int i, int j, const vector[int]& partners):
    """Whether a partner of ray ``i`` other than ``j`` lies on all that ``i`` and ``j`` share."""
    cdef size_t k
    cdef int w
    for k in range(partners.size()):
        if partners[k] != j:
            for w in range(words):
                if sets[i * words + w] & sets[j * words + w] & ~sets[partners[k] * words + w]:
                    break
            else:
                return True
    return False
