"""
Which simple components of a group algebra are exceptional: :func:`exceptional_components`.

In an *exceptional* component, unipotent units need not generate a subgroup of finite index in the
units of reduced norm 1. The *types* 1, 2 and 3 are the two by two matrices over the rationals, an
imaginary quadratic field and a definite rational quaternion algebra. Type 4 is a division algebra
other than a field or a totally definite quaternion algebra. The code calls the type ``kind``.

A component belongs to an irreducible character, given by its ``position`` from 0 in GAP's list
``Irr``. The character is *quaternionic* if its Frobenius-Schur indicator is -1. The component is a
division algebra exactly when the Schur index of the character equals its degree.

Types 1 and 3 show in the character table. A character of degree 2 with an imaginary quadratic field
is of type 2 or 4, and a quadratic form decides which. Any other component of type 4 is a division
algebra, where `g - 1` is zero or invertible. So no element `g` of the group has the eigenvalue 1
there, unless it acts trivially. Only for characters that pass this test is GAP's package Wedderga
asked for the Schur index.
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.all import QQ, ZZ, kronecker, lcm, libgap
from sage.libs.gap.element import GapElement

from ..algebra.scalars import is_imaginary_quadratic
from ..support.errors import BackendError
from ..support.kinds import Algebra
from .component import ExceptionalComponent
from .finite_group import FiniteGroup
from .simple_algebra import SimpleAlgebra, gap_root
from .splitting import rank_one_idempotent


def galois_representatives(group: FiniteGroup, base_field: Algebra) -> Iterator[int]:
    """
    Yield one character for each simple component over ``base_field``, as its position in ``Irr``.

    Characters share a component if they are conjugate under a Galois automorphism that fixes the
    base field. Such an automorphism raises the roots of unity to one of the ``powers``.
    """
    d = 1 if base_field is QQ else base_field.discriminant()
    modulus = lcm(int(group.gap.Exponent()), d)
    # The automorphism for k fixes the square root of d exactly when the Kronecker symbol is 1.
    powers = [k for k in ZZ(modulus).coprime_integers(modulus + 1) if kronecker(d, k) == 1]
    seen: set[str] = set()
    for position, character in enumerate(group.gap.Irr()):
        values = character.ValuesOfClassFunction()
        if str(values) not in seen:
            seen.update(str(values.GaloisCyc(k)) for k in powers)
            yield position


def _is_fixed_point_free(table: GapElement, character: GapElement) -> bool:
    """Return whether no element outside the kernel of a character has the eigenvalue 1."""
    kernel = character.ClassPositionsOfKernel().sage()
    others = (k for k in range(1, len(character) + 1) if k not in kernel)
    # The last multiplicity is that of the eigenvalue 1.
    return not any(int(list(table.EigenvaluesChar(character, k))[-1]) for k in others)


# GAP cannot finish loading a package that it has half read. So while Wedderga loads, this function
# replaces GAP's error handler by one that only notes an interrupt, and raises it afterwards.
_LOAD_WEDDERGA = """function()
    local plain, interrupted, loaded;
    plain := ErrorInner;
    interrupted := false;
    MakeReadWriteGlobal("ErrorInner");
    ASS_GVAR("ErrorInner", function(options, message)
        if message = ["user interrupt"] then
            interrupted := true;
        else
            return plain(options, message);
        fi;
    end);
    loaded := LoadPackage("wedderga");
    ASS_GVAR("ErrorInner", plain);
    MakeReadOnlyGlobal("ErrorInner");
    if interrupted then
        Error("user interrupt");
    fi;
    return loaded = true;
end"""


def _load_wedderga() -> bool:
    """Load Wedderga, and return whether GAP has it. Ctrl-C takes effect once it is loaded."""
    return bool(libgap.IsPackageLoaded("wedderga") or libgap.function_factory(_LOAD_WEDDERGA)())


def _schur_index(group: FiniteGroup, position: int, base_field: Algebra) -> int:
    """Return the Schur index over ``base_field`` of the character at ``position``, from 0."""
    if not _load_wedderga():
        raise BackendError(
            "this group may have a division algebra as a component, and GAP's package Wedderga is "
            "needed to decide that; get it with `pip install passagemath-gap` or "
            "`sage -i gap_packages`"
        )
    field = libgap.Rationals if base_field is QQ else libgap.Field([gap_root(base_field)])
    return int(libgap.eval("SchurIndexByCharacter")(field, group.gap, position + 1))


def exceptional_component(
    group: FiniteGroup, position: int, base_field: Algebra
) -> ExceptionalComponent | None:
    """Return the component of the character at ``position``, or ``None`` if not exceptional."""
    table = group.gap.CharacterTable()
    character = group.gap.Irr()[position]
    degree = int(character.DegreeOfCharacter())
    is_quaternionic = base_field is QQ and table.Indicator([character], 2)[0] == -1
    # Degree 1 gives a field, and a quaternionic character of degree 2 a totally definite algebra.
    may_be_type_4 = (
        degree > 1
        and not (degree == 2 and is_quaternionic)
        and _is_fixed_point_free(table, character)
    )
    if degree not in (2, 4) and not may_be_type_4:
        return None
    algebra = SimpleAlgebra(group, character, base_field)
    if degree == 2 and is_imaginary_quadratic(algebra.centre):
        # There is an idempotent of rank one exactly when the algebra consists of matrices.
        kind = 4 if rank_one_idempotent(algebra) is None else 2
    elif algebra.centre is QQ and (degree, is_quaternionic) in ((2, False), (4, True)):
        # A rational character has the Schur index 1 or 2 (Brauer and Speiser), so a quaternionic
        # one of degree 4 gives M_2 of definite quaternions. A real representation of degree 2 has a
        # dihedral image, and a reflection g in it gives the zero divisor g - 1.
        kind = 3 if is_quaternionic else 1
    elif may_be_type_4 and _schur_index(group, position, base_field) == degree:
        kind = 4
    else:
        return None
    is_faithful = len(character.ClassPositionsOfKernel()) == 1
    return ExceptionalComponent(algebra, kind, is_faithful, base_field)


def exceptional_components(
    finite_group: object, base_field: Algebra = QQ
) -> list[ExceptionalComponent]:
    r"""
    Return the exceptional simple components of the rational group algebra of a finite group.

    These are the components in which unipotent units need not generate a subgroup of finite index
    in the units of reduced norm 1.

    Their types are (1) `M_2(\QQ)`, (2) `M_2` of an imaginary quadratic field, (3) `M_2` of a
    definite quaternion algebra over `\QQ`, and (4) a division algebra that is neither a field nor
    a totally definite quaternion algebra.

    INPUT:

    - ``finite_group`` -- a Sage or GAP group, or a pair that names a GAP ``SmallGroup``
    - ``base_field`` -- (default: `\QQ`) an imaginary quadratic field `K` gives the components of
      `KG` instead

    OUTPUT: a list of :class:`~sage_vahlen.group_rings.component.ExceptionalComponent`, sorted by
    type

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: exceptional_components(DihedralGroup(4))
        [Exceptional component M_2(Q) of type 1]
        sage: [c for c in exceptional_components((40, 3)) if c.is_faithful()]
        [Exceptional component M_2((-2,-5/Q)) of type 3]
        sage: exceptional_components(QuaternionGroup())
        []
        sage: exceptional_components(QuaternionGroup(), QuadraticField(-7))
        [Exceptional component (-1,-1/Q(sqrt(-7))) of type 4]

    ALGORITHM: The character table decides most components. Where it allows a division algebra, a
    rational quadratic form decides, or the Schur index from GAP's package Wedderga.

    REFERENCES:

    - E. Jespers and Á. del Río, *Group Ring Groups*, volume 1
    """
    if base_field is not QQ and not is_imaginary_quadratic(base_field):
        raise ValueError(
            f"the base field must be rational or imaginary quadratic, not {base_field}"
        )
    group = FiniteGroup(finite_group)
    positions = galois_representatives(group, base_field)
    found = (exceptional_component(group, position, base_field) for position in positions)
    return sorted(filter(None, found), key=ExceptionalComponent.type)
