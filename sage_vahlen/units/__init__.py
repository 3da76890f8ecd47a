"""The functions ``unit_group`` and ``NormOneGroup``, and the groups that they return."""
