r"""
Clifford algebras, their orders, and the units of those orders that lie in the Clifford group.

A Clifford algebra has anticommuting generators `i_h` with negative squares. A *Clifford vector* is
a linear combination of `1, i_1, i_2, \ldots`, and the *Clifford group* consists of the products of
non-zero vectors. Vahlen matrices are the analogue of `SL_2` over such an algebra.

The entries of Vahlen matrices are Clifford numbers. ``blades``, ``element`` and ``numbers`` have
their arithmetic, ``lattices`` and ``order`` have the orders, and ``vectors`` and ``units`` count
and list the units, for covolumes, indices and stabilizers.
"""
