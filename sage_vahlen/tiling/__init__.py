"""
What a tiling tells of its group: relations, the word problem, torsion and cusps.

Start with ``tiling.py``, which defines the terms, and ``tiled_group.py``, which the groups call.
"""
