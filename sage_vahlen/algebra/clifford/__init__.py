"""
Clifford algebras, their orders, and the units of those orders that lie in the Clifford group.

The entries of Vahlen matrices are Clifford numbers. ``blades``, ``element`` and ``numbers`` have
their arithmetic, ``lattices`` and ``order`` have the orders, and ``vectors`` and ``units`` count
and list the units, for covolumes, indices and stabilizers.
"""
