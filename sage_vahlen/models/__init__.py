r"""
What the families of groups are made of.

A whole arithmetic group (``whole_group.py``) is put together from three objects.

- Its *arithmetic* reads, multiplies and inverts tuples of entries, and checks the equations.
- Its *ring* is the order that the group lies in, with a basis over the integers.
- Its *model*, if it acts on hyperbolic space, turns an element into an isometry of a Lorentz
  lattice, and *lifts* a lattice point to an element that takes the base point there.

There are two kinds of model. ``hermitian.py`` serves two by two matrices over an order, and
``sandwich.py`` serves any order in a quaternion algebra. The other files specialise or wrap these,
or hold the formulas for indices, covolumes and representations.
"""
