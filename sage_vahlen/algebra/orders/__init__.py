r"""
Orders in algebras over `\QQ`: subrings that are lattices of full rank.

There is one class for an order, ``order.Order``. Voronoi's method, which finds the unit group of an
order in any semisimple algebra, needs the order as a ring of integer matrices, and
``integral_representation`` makes that ring. The other modules read the orders that users give, and
describe the algebras that those orders lie in.
"""
