"""Clifford numbers, orders, quaternion matrices and the maps between them."""
