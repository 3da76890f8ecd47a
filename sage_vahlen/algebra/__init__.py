r"""
The algebras over `\QQ` in which the groups lie, their orders, and matrices over them.

``scalars`` gives number fields, quaternion algebras and Clifford algebras one vocabulary, and
``matrices`` builds on it. The folder ``orders`` treats orders in any of these algebras, and the
folders ``clifford`` and ``quaternion`` add what is special to those two kinds.
"""
