"""
One vocabulary for the algebras that matrix entries come from.

These are the rationals, number fields, quaternion algebras and Clifford algebras, and a *scalar* is
an element of any of them. Sage gives each kind its own methods for norms, coordinates and
conversion. The functions here hide the differences, so that the layers above seldom ask which
algebra they have.

A Clifford algebra has anticommuting generators with negative squares, and its elements are called
*Clifford numbers* (``clifford/numbers.py``). The *invariants* of a quaternion algebra are the
squares of its generators `i` and `j`. An *order* is a subring that is a lattice of full rank.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from sage.algebras.quatalg.quaternion_algebra import QuaternionAlgebra_ab
from sage.algebras.quatalg.quaternion_algebra_element import (
    QuaternionAlgebraElement_abstract as Quaternion,
)
from sage.all import AA, QQ, SR, NumberFields, QQbar, Rational, Rings, latex, parent
from sage.misc.repr import repr_lincomb
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.structure.element import Matrix, RingElement

from ..support.errors import IncomparableError
from ..support.exact import require_exact
from ..support.kinds import Algebra, Given, SageVector, Scalar
from .clifford.element import CliffordNumber, CliffordParent
from .unit import as_scalar_input


class SubringElement(RingElement):
    """The base class of the elements of orders. Each wraps an element of the order's algebra."""

    _algebra_element: Scalar


def unwrapped(x: Given) -> Given:
    """Return an element of one of this package's orders in its algebra, and anything else as is."""
    return x._algebra_element if isinstance(x, SubringElement) else x


def is_quaternion_algebra(ring: Algebra) -> bool:
    return isinstance(ring, QuaternionAlgebra_ab)


def centre_of(algebra: Algebra) -> Algebra:
    """Return the centre of a quaternion algebra or of a field."""
    return algebra.base_ring() if is_quaternion_algebra(algebra) else algebra


@cache
def is_imaginary_quadratic(ring: Algebra) -> bool:
    return (
        ring in NumberFields()
        and ring is not QQ
        and ring.is_absolute()
        and ring.signature() == (0, 1)
    )


def imaginary_unit(field: Algebra) -> Scalar:
    r"""
    Return `\sqrt{-d}` in the field `\QQ(\sqrt{-d})`, where `d` is positive and squarefree.

    If the field has a complex embedding, this is the root above the real axis.
    """
    # An element of trace 0 is a rational multiple of the root, and its norm shows which.
    pure = field.gen() - field.gen().trace() / 2
    norm = QQ(pure.norm())
    root = pure / (norm / norm.squarefree_part()).sqrt()
    below = field.coerce_embedding() is not None and complex(root).imag < 0
    return -root if below else root


def real_and_imaginary(x: Scalar) -> tuple[Rational, Rational]:
    r"""Return the rationals `a, b` with `x = a + b \sqrt{-d}`; see :func:`imaginary_unit`."""
    real = x.trace() / 2
    return real, QQ((x - real) / imaginary_unit(x.parent()))


def is_zero(x: Scalar) -> bool:
    """Return whether ``x`` is 0. Sage's truth value of a quaternion fails over a number field."""
    return not (any(x.coefficient_tuple()) if isinstance(x, Quaternion) else x)


def to_latex(x: Given) -> str:
    """Return the LaTeX form of ``x``. Sage's quaternions have none of their own."""
    if not isinstance(x, Quaternion):
        return latex(x)
    terms = zip(["1", *x.parent().latex_variable_names()], x.coefficient_tuple())
    return repr_lincomb(
        terms, is_latex=True, strip_one=True, repr_monomial=str, latex_scalar_mult=" "
    )


def euclidean_norm(x: Scalar) -> Rational:
    """
    Return `|x|^2`, for a real or complex number, a Clifford number or a quaternion.

    For a quaternion it is the reduced norm, which may be negative if the algebra is indefinite.
    """
    if isinstance(x, Quaternion):
        return x.reduced_norm()
    if isinstance(x, CliffordNumber) or is_imaginary_quadratic(parent(x)) or parent(x) is QQbar:
        return x.norm()
    return x * x


def mean_eigenvalue(x: Scalar) -> Rational:
    """
    Return the trace of multiplication by `x` on its algebra, divided by the dimension.

    Every basis element of a quaternion or Clifford algebra other than 1 has trace 0, so only the
    coefficient of 1 counts. ``subgroups/finite.py`` recognises infinite groups from this number.
    """
    if isinstance(x, CliffordNumber):
        return x.real_part()
    if isinstance(x, Quaternion):
        x = x.coefficient_tuple()[0]
    return x.trace() / x.parent().degree()


def inner_product(x: Scalar, y: Scalar) -> Rational:
    r"""Return `\mathrm{Re}(\bar x y)`, the bilinear form of :func:`euclidean_norm`."""
    return (euclidean_norm(x + y) - euclidean_norm(x) - euclidean_norm(y)) / 2


def rational_basis(algebra: Algebra) -> tuple[Scalar, ...]:
    """
    Return the standard basis of an algebra as a vector space over the rationals.

    For a number field it is the power basis. For an algebra over a field, it is the field's basis
    times the first element of the algebra's basis, then times the second, and so on.
    """
    if algebra is QQ:
        return (QQ.one(),)
    if algebra in NumberFields():
        return tuple(algebra.power_basis())
    scalars = rational_basis(algebra.base_ring())
    return tuple(scalar * element for element in algebra.basis() for scalar in scalars)


def rational_coordinates(x: Scalar) -> list[Rational]:
    """Return the coordinates of ``x`` in the :func:`rational_basis` of its algebra."""
    if isinstance(x, CliffordNumber):
        zero = QQ.zero()
        # A basis element is a product of generators, numbered by the bit mask of its factors.
        return [x._terms.get(blade, zero) for blade in range(1 << x.parent().ngens())]
    if isinstance(x, Quaternion):
        if x.base_ring() is QQ:
            return list(x.coefficient_tuple())
        return [entry for scalar in x.coefficient_tuple() for entry in scalar.list()]
    return x.list()


def from_rational_coordinates(
    algebra: Algebra, coordinates: Sequence[Rational] | SageVector
) -> Scalar:
    """Return the element of ``algebra`` that has these coordinates in :func:`rational_basis`."""
    if algebra is QQ:
        return QQ(coordinates[0])
    if isinstance(algebra, CliffordParent):
        return algebra.element_class(algebra, dict(enumerate(map(QQ, coordinates))))
    if is_quaternion_algebra(algebra) and algebra.base_ring() is not QQ:
        field = algebra.base_ring()
        entries = list(coordinates)
        size = field.degree()
        return algebra([field(entries[k * size :][:size]) for k in range(4)])
    return algebra([QQ(entry) for entry in coordinates])


def to_algebraic(x: Scalar) -> Scalar:
    """
    Return ``x`` as an element of ``QQbar``.

    An imaginary quadratic field is embedded so that its :func:`imaginary_unit` has a positive
    imaginary part.
    """
    if isinstance(x, CliffordNumber) and x.is_scalar():
        x = x.real_part()
    if is_imaginary_quadratic(parent(x)):
        real, imaginary = real_and_imaginary(x)
        return QQbar(real) + imaginary * QQbar(-imaginary_unit(parent(x)).norm()).sqrt()
    return QQbar(x)


def _from_other_field(field: Algebra, x: Scalar) -> Scalar:
    """
    Return ``x`` in an imaginary quadratic field, from another number field, ``QQbar`` or ``SR``.

    ``ValueError`` or ``TypeError`` is raised if the field does not contain it.
    """
    root = imaginary_unit(field)
    if is_imaginary_quadratic(parent(x)):
        if imaginary_unit(parent(x)).norm() != root.norm():
            raise ValueError
        real, imaginary = real_and_imaginary(x)
        return real + imaginary * root
    if parent(x) in NumberFields() and x.absolute_minpoly().degree() > 2:
        raise ValueError
    number = QQbar(x)
    return QQ(number.real()) + QQ(number.imag() / QQbar(root.norm()).sqrt()) * root


def normalised(x: Given) -> Scalar:
    """
    Return ``x``, in lowest terms if it is a quaternion.

    Sage leaves some quaternions with a common factor in their numerators and denominator, and those
    compare as unequal to the same quaternion in lowest terms.
    """
    return x.parent()(x.coefficient_tuple()) if isinstance(x, Quaternion) else x


def _in_least_ring(x: Given) -> Scalar:
    """
    Return ``x`` in the smallest of these rings that contains it: ``QQ``, the base field of its
    algebra, and its algebra. For example, the quaternion 2 becomes the rational 2.
    """
    x = unwrapped(x)
    if isinstance(x, CliffordNumber):
        return _in_least_ring(x.real_part()) if x.is_scalar() else x
    if isinstance(x, Quaternion):
        real, *pure = x.coefficient_tuple()
        return x if any(pure) else _in_least_ring(real)
    if isinstance(x, NumberFieldElement):
        x = x.parent().fraction_field()(x)
        return QQ(x) if x.is_rational() else x
    return x


def _convert_from_least_ring(algebra: Algebra, x: Given) -> Scalar:
    """
    Do the work of :func:`convert`, for a result ``x`` of :func:`_in_least_ring`.

    The errors have no text, since :func:`convert` adds it.
    """
    if isinstance(x, str | list | tuple | Matrix) or x is None:
        raise ValueError

    # A quaternion or a Clifford number goes only into an algebra with the same generators.
    if isinstance(x, Quaternion | CliffordNumber):
        if algebra is QQ:
            raise ValueError
        if isinstance(x, CliffordNumber):
            if isinstance(algebra, CliffordParent):
                return algebra(x)
        elif is_quaternion_algebra(algebra) and x.parent().invariants() == algebra.invariants():
            return algebra([convert(algebra.base_ring(), c) for c in x.coefficient_tuple()])
        raise IncomparableError

    # A number goes into a quaternion or Clifford algebra by way of the base field.
    is_number = isinstance(x, NumberFieldElement) or parent(x) in (SR, QQbar, AA)
    if is_quaternion_algebra(algebra) or (is_number and isinstance(algebra, CliffordParent)):
        field = algebra.base_ring()
        try:
            return algebra(convert(field, x))
        except ValueError:
            # A square root of -1 lies in such an algebra in many ways, or in none.
            if is_number and algebra.ngens() and field is QQ and not QQbar(x).imag().is_zero():
                raise IncomparableError from None
            raise
    if is_number and is_imaginary_quadratic(algebra):
        return _from_other_field(algebra, x)
    return algebra(x)


def convert(algebra: Algebra, x: Given) -> Scalar:
    """
    Return ``x``, as a user gave it, as an element of ``algebra``.

    This is stricter than Sage's ``algebra(x)``, which rounds floating-point numbers and copies
    coefficients between unrelated algebras. ``ValueError`` says that ``x`` is not in the algebra,
    and ``IncomparableError`` that no canonical map leads there from the ring of ``x``.
    """
    if parent(x) is algebra:
        return normalised(x)
    # An element of one of the package's unit groups becomes its value in the algebra, and the
    # diagonal entry if that value is a scalar matrix.
    x = as_scalar_input(x)
    require_exact(x)
    try:
        # No homomorphism leads from a ring of positive characteristic to the algebra.
        if parent(x) in Rings() and parent(x).characteristic():
            raise IncomparableError
        return _convert_from_least_ring(algebra, _in_least_ring(x))
    except IncomparableError:
        raise IncomparableError(
            f"{x!r} is not an element of {algebra}: it lies in {parent(x)}, "
            "and there is no canonical map from there"
        ) from None
    except (TypeError, ValueError, NotImplementedError):
        raise ValueError(f"{x!r} is not an element of {algebra}") from None
