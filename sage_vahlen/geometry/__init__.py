"""Hyperbolic space in three models, its polyhedra, and the search for lattice points in it."""
