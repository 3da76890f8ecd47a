"""Exact Dirichlet domains, and what follows from them: presentations, words, cusps, volume."""
