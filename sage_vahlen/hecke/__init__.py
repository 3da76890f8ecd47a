"""Hecke operators on the cohomology of the groups in dimensions 2, 3 and 5."""
