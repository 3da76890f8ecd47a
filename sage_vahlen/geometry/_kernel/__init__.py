"""Compiled exact arithmetic. Vectors are tuples of Python integers, matrices tuples of rows."""
