"""A group as the engines see it: integer matrices, their stabilizers, and searches in an orbit."""
