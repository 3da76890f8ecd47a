"""Exact linear algebra over the integers: matrices, quadratic forms and Smith forms."""
