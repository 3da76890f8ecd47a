r"""
Orders in algebras over `\QQ`: subrings that are lattices of full rank.

There is one class for an order, ``order.Order``. Voronoi's method, which finds the unit group of an
order in any semisimple algebra, needs a representation by integer matrices, which
``integral_representation`` makes. The other modules read the orders that users give, and describe
the algebras that those orders lie in.
"""
