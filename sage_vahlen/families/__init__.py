"""
The whole arithmetic groups that act on hyperbolic space, one file a family.

A family reads its arguments, chooses its parts from ``models/``, and gives its name, its covolume
and its description. The one other file, ``isomorphisms.py``, has the maps between two families.
"""
