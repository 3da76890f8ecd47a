"""What the families share: the class of a whole group, and the ways to act on a Lorentz lattice."""
