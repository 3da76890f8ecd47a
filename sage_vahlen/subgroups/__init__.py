"""
Subgroups of the package's arithmetic groups.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. Start reading at ``subgroup.py``, the base class, and
at ``factory.py``, which chooses the kind of subgroup that methods such as ``gamma0``, ``subgroup``
and ``intersection`` return.
"""
