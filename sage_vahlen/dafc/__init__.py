"""Kiefer's algorithm: generators of a subgroup of finite index, norm by norm."""
