"""
The functions ``unit_group`` and ``NormOneGroup``, and the groups that they return.

``family_choice.py`` and ``unit_choice.py`` decide which class serves a given order. If its elements
of norm 1 act on hyperbolic space, its units are a ``HyperbolicUnitGroup``, and otherwise a
``LinearUnitGroup``. Both classes are those of a large order, and the units of a smaller one are a
``UnitSubgroup``.
"""
