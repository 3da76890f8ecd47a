"""
Quaternion algebras: their orders, their local invariants, and matrices over them.

Sage has the algebras themselves. This folder adds what the groups need and Sage lacks, such as
maximal orders over imaginary quadratic fields, positive involutions, and inverses of matrices.
"""
