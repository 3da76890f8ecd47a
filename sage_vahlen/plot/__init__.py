"""
Pictures of polyhedra and of the set ``BF``, as Sage graphics.

The pictures use floating point and decide nothing. They import none of the exact geometry: a space
arrives as a ``DrawnSpace``, and everything else as integer vectors.
"""
