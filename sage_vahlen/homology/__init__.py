"""
The homology of a tiled group in every degree, and the maps that double cosets induce on it.

A *tiled group* permutes the polyhedral tiles of a convex cone, with finitely many orbits and with
finite stabilizers; see the layer ``tiling``.

The complex that is dual to the tiling (``cells.py``) gives resolutions (``cover.py``, ``wall.py``).
With coefficients they give sparse matrices (``chains.py``), whose homology ``subquotient.py``
computes. The groups call ``group_homology.py``. The layer ``hecke`` builds its operators on
``correspondence.py``, ``cusp_cells.py`` and ``eigensystems.py``.
"""
