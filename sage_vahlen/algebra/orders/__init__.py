r"""
Orders in algebras over `\QQ`: subrings that are lattices of full rank.

There is one class for an order, ``order.Order``. For Voronoi's method an order of any semisimple
algebra is represented by integer matrices, in ``integral_representation``. The other modules read
the orders that users give, and describe the algebras that those lie in.
"""
