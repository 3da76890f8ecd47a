"""
Subgroups of the package's arithmetic groups.

A whole group, such as ``BianchiGroup(1)``, is the *ambient group* of all its subgroups. Start
reading at ``subgroup.py``, the base class, and at ``factory.py``, which chooses the kind of
subgroup that methods such as ``gamma0``, ``subgroup`` and ``intersection`` return.
"""
