r"""
A pointed rational polyhedral cone that is cut by one half-space at a time.

Every polyhedron in hyperbolic space is held as such a cone, and Voronoi's method finds facets with
one. ``cone.hpp`` explains the method. A *form* is a linear form, given as the tuple of its
coefficients. The *slot* of an extreme ray is its position in the arrays of the C++ cone; the slot
of a ray that has been cut off is used again.

EXAMPLES:

The positive octant is cut by `x + y - z \ge 0`. The inequality `x + y \ge 0` changes nothing::

    sage: from sage_vahlen.geometry._kernel.cone import Cone
    sage: axes = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    sage: cone = Cone(axes, axes)
    sage: cone.cut((1, 1, -1)), cone.cut((1, 1, 0))
    (True, False)
    sage: sorted(ray.coordinates for ray in cone.rays())
    [(0, 1, 0), (0, 1, 1), (1, 0, 0), (1, 0, 1)]
"""

cimport cython

from ...linear._kernel.core cimport MAX_RANK, Vec, from_mat, from_view, to_mat, to_vec


@cython.no_gc
cdef class Ray:
    """
    An extreme ray of a :class:`Cone`, with its primitive integer vector as ``coordinates``.

    The cone makes a new object each time that it is asked, so compare rays by their coordinates.
    """

    cdef readonly tuple coordinates
    cdef Cone cone
    cdef RayHandle handle

    @property
    def alive(self):
        """Whether the ray has survived all the cuts so far."""
        return self.cone.data.is_alive(self.handle)

    cdef int slot(self) except -1:
        """Return the position of the ray in the arrays of the C++ cone."""
        if not self.cone.data.is_alive(self.handle):
            raise ValueError("the ray has been cut off")
        return self.handle.slot

    def inequalities(self):
        """Return the positions in ``cone.forms`` of the forms that vanish on the ray, in order."""
        return self.cone.data.rays[self.slot()].tight


cdef class Cone:
    """
    The cone on which some linear forms are non-negative. Its ``len`` counts its extreme rays.

    INPUT:

    - ``forms``, ``rays`` -- the simplicial cone to start from: form ``i`` is positive on ray ``i``
      and vanishes on the other rays
    - ``gram`` -- (optional) the matrix of a quadratic form. A ray is called *outside* if that form
      is negative on it; for a Lorentz form, it is outside the light cone.
    - ``height`` -- a linear form that is positive on the cone; by default the sum of ``forms``

    These conditions are not checked. Nor is it checked that there are as many rays as forms, and as
    many rows of ``gram`` if it is given.
    """

    def __cinit__(self, forms, rays, gram=(), height=None):
        self.converted_forms = list(forms)
        cdef int rank = len(self.converted_forms)
        if not 0 < rank <= MAX_RANK:
            raise ValueError(f"the rank must be between 1 and {<int>MAX_RANK}, not {rank}")
        if not height:
            height = tuple([sum(column) for column in zip(*self.converted_forms)])
        self.rank = rank
        self.data = new ConeData(
            to_mat(tuple(self.converted_forms), rank),
            to_mat(tuple(rays), rank),
            to_mat(gram, len(gram)),
            to_vec(height, rank),
        )

    def __dealloc__(self):
        del self.data

    def __len__(self):
        return self.data.points.size()

    @property
    def is_flat(self):
        """Whether a cut has left no interior. The cone then has no rays."""
        return not len(self)

    @property
    def outside_count(self):
        """The number of rays on which the quadratic form is negative."""
        return self.data.outside_count

    @property
    def forms(self):
        """The starting forms, then each one that has cut something off, even if now redundant."""
        cdef int index
        for index in range(len(self.converted_forms), self.data.forms.height()):
            self.converted_forms.append(from_view(self.data.forms[index]))
        return self.converted_forms

    cdef ray(self, int slot):
        """Return a :class:`Ray` for a position in the arrays of the C++ cone."""
        cdef Ray ray = Ray.__new__(Ray)
        ray.cone = self
        ray.handle = self.data.handle(slot)
        ray.coordinates = from_view(self.data.points[slot])
        return ray

    def rays(self, sign=None):
        """Return the extreme rays; with ``sign``, those where the quadratic form has that sign."""
        cdef size_t slot
        cdef bint wants_all = sign is None
        cdef int wanted = sign or 0
        # An empty slot has the ``serial`` 0, and ``square`` is the sign of the quadratic form.
        return [
            self.ray(slot)
            for slot in range(self.data.rays.size())
            if self.data.rays[slot].serial and (wants_all or self.data.rays[slot].square == wanted)
        ]

    def neighbours(self, Ray ray not None):
        """Return the rays that span an edge with ``ray``, a ray of this cone (not checked)."""
        return [self.ray(slot) for slot in self.data.rays[ray.slot()].neighbours]

    def facets(self):
        """Return the positions in :attr:`forms` of the inequalities that are facets, in order."""
        return self.data.facets()

    def ridges(self):
        """Return the pairs ``i < j`` of :meth:`facets` that meet in codimension two."""
        return self.data.ridges()

    def cut(self, form):
        """Intersect the cone with ``form >= 0``, and return whether anything was cut off."""
        return self.data.cut(to_vec(form, self.rank))

    def outer_piece(self, form):
        """
        Return the vectors of the extreme rays of the piece that ``cut(form)`` would remove.

        The cone is not changed. ``BoundedCone`` asks whether the piece crosses the light cone, for
        which it needs an outside ray. So, to save time, the list is empty if no outside ray is
        removed or is joined by an edge to a removed ray. For a Lorentz form the piece then has no
        outside ray, since the light cone is convex.
        """
        cdef Vec converted = to_vec(form, self.rank)
        cdef Cut cut = self.data.find_cut(converted)
        # The piece has the removed rays, their neighbours on which the form vanishes (touched), and
        # a new ray on each edge from a removed ray to one where the form is positive (crossings).
        cdef list old_rays = cut.touched
        old_rays += cut.removed
        cdef list far_ends = [edge.second for edge in cut.crossings]
        cdef int slot
        for slot in old_rays + far_ends:
            if self.data.rays[slot].square < 0:
                break
        else:
            return []
        cdef list piece = list(from_mat(self.data.crossing_points(cut, converted)))
        return piece + [from_view(self.data.points[slot]) for slot in old_rays]
