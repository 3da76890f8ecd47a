r"""
The DAFC (Dirichlet algorithm of finite covolume), which finds generators up to finite index.

It takes the elements of a group in the order of their norm `2 \cosh d(p_0, g p_0)`, where `p_0` is
the base point, until their bisectors enclose a polyhedron of finite volume. The code orders orbit
points `p` by their *height* `\langle p, p_0 \rangle`, an integer that is proportional to the norm.

"The paper" in this folder is A. Kiefer, *On units in orders in 2-by-2 matrices over quaternion
algebras with rational center*. Start with ``runner.py``.
"""
