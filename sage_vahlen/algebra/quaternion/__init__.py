"""Quaternion algebras, their orders, and matrices over them."""
