r"""
The exact Dirichlet cell of a group, and the proof that it belongs to the whole group.

The Dirichlet cell is the set of points that are at least as near to the base point `p_0` as to any
other point of its orbit. Here the *height* of a vector `x` is the Lorentz product
`\langle x, p_0 \rangle`; for an orbit point it grows with the distance from `p_0`.

Start with ``construction.py``, which has the main loop. It cuts a cone until the facets are paired
(``completion.py``), looks for missing elements (``probing.py``), and proves that none is left
(``whole_group.py``). The result is a ``FoldedCell`` (``folded_cell.py``), from which ``witness.py``
makes a certificate and ``volume.py`` an estimate of the volume.
"""
