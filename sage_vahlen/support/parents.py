"""
Sage's base classes of parents, with types.

Sage has no type stubs, so to mypy a class that inherits from one of Sage's has every attribute,
also a misspelt one. The groups therefore inherit from the names here. When the program runs these
are Sage's own classes, but mypy reads ``parents.pyi``, which lists just the methods that we use.
"""

from sage.all import Parent, UniqueRepresentation

#: The base of a class that only adds methods to a parent. ``parents.pyi`` declares it to be a
#: ``Parent``, so that mypy lets those methods call the methods of a parent.
ParentMixin = object

__all__ = ["Parent", "ParentMixin", "UniqueRepresentation"]
