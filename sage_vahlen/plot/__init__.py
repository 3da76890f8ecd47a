"""
Pictures of hyperbolic polyhedra and of the set ``BF``, as Sage graphics.

``BF`` is the part of the boundary of hyperbolic space that lies in all the half-spaces that the
search for generators (``engines/dafc``) has found so far.

The pictures use floating point, and no exact result depends on them. They import none of the exact
geometry: a space arrives as a ``DrawnSpace`` (``chart.py``), and points and half-spaces as integer
vectors of the hyperboloid model.
"""
