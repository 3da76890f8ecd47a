r"""
Voronoi's algorithm, which finds the group of units of an order from its perfect forms.

An order in a simple algebra `A` acts by integer matrices on a lattice. The *forms* of the order are
the symmetric matrices in `F_0 A`, where `F_0` is one positive definite matrix with
`A^T F_0 = F_0 A`. A unit `g` acts on them by `F \mapsto g^T F g`. A positive definite form is
*perfect* if its minimum and its minimal vectors determine it among these forms. Each perfect form
gives a polyhedral cone, and these cones tile a convex cone on which the units act with finitely
many orbits. ``tiling/voronoi_tile.py`` derives generators and relations from that tiling.

A good order in which to read the files is this.

- ``space.py``: the forms of an order, and the cone that is tiled. It defines the terms.
- ``neighbours.py``: from one perfect form to the next.
- ``perfect_cone.py`` and ``facets.py``: the stabilizer and the facets of the cone of one form.
- ``isometries.py`` and ``extended_group.py``: whether two forms are equivalent.
- ``walk.py``: the main loop, and the entry point ``perfect_classes``.
- ``lattice.py`` and ``classes.py``: its input and its output.

Throughout, a matrix `g` acts on column vectors, and a form with Gram matrix `F` has the value
`x^T F x` at `x`. An array that lists vectors has one in each row. A *stack* is an array with three
axes, which lists matrices.

REFERENCES:

- Braun, Coulangeon, Nebe and Schönnenbeck, *Computing in arithmetic groups with Voronoï's
  algorithm*
"""
