"""
Combinatorial group theory, with no geometry.

This layer has words in free groups, presentations and their simplification, coset tables,
presentations of subgroups, and abelianisations. Start with ``words.py`` for the notation and with
``presentation.py`` for the interface that the other layers use.
"""
