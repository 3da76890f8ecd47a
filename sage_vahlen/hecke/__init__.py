"""
Hecke operators on the cohomology of arithmetic groups in dimensions 2, 3 and 5.

A Hecke operator is the map of a double coset, which the layer ``homology`` computes for any
element. This layer decides *which* element gives each operator, and presents the results.

- ``module.py`` has the class that users see, and ``space.py`` the matrices behind it.
- ``pair.py`` chooses the element of each operator, by congruences modulo the level of the group.
  ``classical.py`` completes it for dimensions 2 and 3, ``definite.py`` for dimension 5, and
  ``factory.py`` picks one of the two.
- ``congruence.py`` finds the level of a subgroup, and ``norm_search.py`` elements of a given norm.
"""
