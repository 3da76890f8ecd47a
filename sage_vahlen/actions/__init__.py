"""A group as the algorithms see it: integer matrices, stabilizers, and searches in an orbit."""
