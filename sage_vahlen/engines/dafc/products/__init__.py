r"""
The DAFC on a product of hyperbolic planes and spaces, for quaternion division algebras.

The elements of reduced norm 1 of an order act on one hyperbolic space for each split place of the
algebra. In each, an element `h` has a *cap* in the boundary: the directions in which far points
come nearer to the base point under `h`. If the products of the caps of some elements cover the
product of the boundaries, those elements generate a subgroup of finite index. ``docs/proofs.rst``
has the proof.

- ``action.py``: the elements as isometries, in floating point.
- ``ellipsoids.py``: the search for elements among the short vectors of the order.
- ``neighbours.py``: the elements that move the base point little, and the triangles among them.
- ``boxes.py``: the pieces into which the product of the boundaries is cut.
- ``caps.py``: an element for each box, with the proof that its caps contain the box.
- ``covering.py``: the state of a run. Start here.
- ``runner.py``, ``boundary.py``, ``result.py``: what users hold.
- ``generators.py``: the few elements that a finished run returns.
- ``whole_group.py``: the proof that they generate the whole group.
- ``relations.py``, ``transversal.py``, ``schreier.py``: short relators, and from them the
  generators of subgroups.
"""
