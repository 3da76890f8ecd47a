"""Clifford numbers, their orders and the units of those orders."""
