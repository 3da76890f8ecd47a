"""
The checker of certificates, which shares no code with the searches that write them.

A *certificate* is a JSON file that names an arithmetic group, lists some of its elements, and
claims that they generate the whole group or a subgroup of finite index.

Start at ``checker.py``. It refuses bad files with ``shapes.py`` and ``screening.py``, runs one of
three proofs, and names the group with ``group_name.py``. The proofs are also in
``docs/proofs.rst``, which numbers the steps of the last two in the same way as their files.

- ``finite_index.py`` proves that the generators generate a subgroup of finite index.
- ``cell_proof.py`` proves from a Dirichlet cell that they generate the whole group. It uses
  ``polytope.py``, ``tubes.py``, ``lifts.py`` and ``equations.py``.
- ``voronoi_proof.py`` proves the same from perfect forms. It uses ``matrix_ring.py`` and
  ``isometries.py``.

``integers.py``, ``_ellipsoid.pyx`` and ``hull.py`` are their common tools. They repeat algorithms
that the package has elsewhere, on purpose: a fault in a search must not also be in its check.
"""
