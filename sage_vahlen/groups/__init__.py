"""
The methods that users call on groups and on their elements.

A group offers only what it can do, in three steps. A ``DiscreteGroup`` (``discrete.py``) has a
presentation, a ``GroupWithTiling`` (``tiled.py``) also has homology, and a ``HyperbolicGroup``
(``hyperbolic.py``) also has cusps and a fundamental domain. These classes know no particular group.
They ask a whole group or a subgroup the questions that ``hooks.py`` lists, so start reading there.

A family of groups describes itself by an ``Arithmetic`` (how to multiply), an ``AmbientRing``
(which order the elements lie in) and, on hyperbolic space, a ``Model`` (how they act).

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. A *family* is a class of whole groups, such as the
Bianchi groups.
"""
