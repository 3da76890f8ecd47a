r"""
The isomorphisms `\chi` and `\Lambda`, which lead from Vahlen matrices to matrices of quaternions.

A *Vahlen matrix* is a matrix `(a, b; c, d)` over a Clifford algebra, with conditions on the entries
that make `x \mapsto (ax + b)(cx + d)^{-1}` a Möbius map of the span of 1 and the generators. That
span is the boundary of hyperbolic space. For three generators of square -1 these matrices form the
group `SL_+(\Gamma_4)`, which acts on 5-space, as does `SL_2` over a definite quaternion algebra.

`\chi` replaces the generators `i_1, i_2, i_3` in each entry by Hamilton's quaternions `i, j, -k`.
`\Lambda` goes on to another definite quaternion algebra, by rescaling `i` and `j`. The formulas are
in ``algebra/quaternion/isomorphisms.py``, and here they become morphisms between groups. The names
are those of Kiefer's paper.
"""

from __future__ import annotations

from sage.all import QQ

from ..algebra.clifford.numbers import require_real_ring
from ..algebra.quaternion import isomorphisms
from ..algebra.quaternion.order import require_definite
from ..groups.morphisms import EntryMorphism
from ..support.kinds import Algebra
from .quaternion import QuaternionSL2
from .vahlen import VahlenGroup


def chi(field: Algebra = QQ) -> EntryMorphism:
    r"""
    Return the isomorphism `\chi` from `SL_+(\Gamma_4)` to `SL_2` of Hamilton's quaternions.

    INPUT:

    - ``field`` -- (default: ``QQ``) the field of the coefficients: ``QQ``, ``AA`` or a real number
      field. ``ZZ`` stands for ``QQ``.

    OUTPUT: a morphism from ``VahlenGroup(4, field)``. Its inverse is ``~chi(field)``.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
        sage: g = QuaternionSL2(B)([[1, j], [1, i + j]])
        sage: chi()((~chi())(g)) == g
        True
    """
    require_real_ring(field)
    field = field.fraction_field()
    target = QuaternionSL2(isomorphisms.hamilton_quaternions(field))
    maps = (lambda m: tuple(map(isomorphisms.chi_entry, m)), isomorphisms.chi_inverse_entries)
    # ``maps`` act on tuples of entries, forwards and backwards. The last argument is the call by
    # which a pickle makes the morphism again.
    return EntryMorphism("Chi", VahlenGroup(4, field), target, maps, (chi, (field,)))


def Lambda(algebra: Algebra) -> EntryMorphism:
    r"""
    Return the isomorphism `\Lambda` onto `SL_2` of a definite quaternion algebra.

    INPUT:

    - ``algebra`` -- a definite quaternion algebra `(x, y / \QQ)`

    OUTPUT: a morphism from `SL_2` of Hamilton's quaternions over `\QQ(\sqrt{|x|}, \sqrt{|y|})`.
    Its inverse embeds ``algebra`` in those quaternions, by `i \mapsto \sqrt{|x|}\, i` and
    `j \mapsto \sqrt{|y|}\, j`. The morphism itself is defined only on the matrices whose entries
    lie in the image of that embedding.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-2, -8)
        sage: (~Lambda(B))([[1, i + j + k], [0, 1]])
        [1 sqrt2*i + 2*sqrt2*j + 4*k]
        [0                         1]
    """
    target = QuaternionSL2(algebra)
    require_definite(algebra)
    source = QuaternionSL2(isomorphisms.hamilton_quaternions(isomorphisms.real_field_of(algebra)))
    maps = (
        lambda m: tuple(isomorphisms.lambda_entry(algebra, x) for x in m),
        lambda m: tuple(map(isomorphisms.lambda_inverse_entry, m)),
    )
    return EntryMorphism("Lambda", source, target, maps, (Lambda, (algebra,)))
