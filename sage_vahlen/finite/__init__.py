"""Finite groups given by generators: orbits, lists of all elements, and stabilizer chains."""
