"""How a group of matrices multiplies Sage's vectors, as in ``g * v`` and ``v * g``."""

from __future__ import annotations

from operator import mul

from sage.all import Parent
from sage.categories.action import Action

from ..support.kinds import Given


class ActionOnVectors(Action):
    """An element acts as its matrix does: on columns from the left, and on rows from the right."""

    def __init__(self, group: Parent, module: Parent, is_left: bool) -> None:
        Action.__init__(self, group, module, is_left, mul)

    def _act_(self, element: Given, x: Given) -> Given:
        return element.matrix() * x if self.is_left() else x * element.matrix()
