r"""
One vocabulary for the algebras that matrix entries come from.

They are the rationals, imaginary quadratic fields, quaternion algebras and Clifford numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from sage.algebras.quatalg.quaternion_algebra import QuaternionAlgebra_ab
from sage.all import AA, QQ, SR, NumberFields, QQbar, Rational, Rings, latex, parent
from sage.misc.repr import repr_lincomb
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.structure.element import Matrix

from ..support.errors import IncomparableError
from ..support.exact import require_exact
from ..support.kinds import Algebra, Given, SageVector, Scalar
from .clifford.element import CliffordNumber
from .clifford.numbers import CliffordNumbers
from .unit import as_scalar_input


def is_quaternion_algebra(ring: Algebra) -> bool:
    return isinstance(ring, QuaternionAlgebra_ab)


@cache
def is_imaginary_quadratic(ring: Algebra) -> bool:
    return (
        ring in NumberFields()
        and ring is not QQ
        and ring.is_absolute()
        and ring.signature() == (0, 1)
    )


def imaginary_unit(field: Algebra) -> Scalar:
    r"""`\sqrt{-d}`, for squarefree `d`, in an imaginary quadratic field; above the real axis."""
    pure = field.gen() - field.gen().trace() / 2
    norm = QQ(pure.norm())
    root = pure / (norm / norm.squarefree_part()).sqrt()
    below = field.coerce_embedding() is not None and complex(root).imag < 0
    return -root if below else root


def is_zero(x: Scalar) -> bool:
    """Sage's own truth value of a quaternion fails over a number field."""
    return not (any(x.coefficient_tuple()) if hasattr(x, "coefficient_tuple") else x)


def to_latex(x: Given) -> str:
    """Sage's quaternions have no LaTeX form of their own."""
    if not hasattr(x, "coefficient_tuple"):
        return latex(x)
    terms = zip(["1", *x.parent().latex_variable_names()], x.coefficient_tuple())
    return repr_lincomb(
        terms, is_latex=True, strip_one=True, repr_monomial=str, latex_scalar_mult=" "
    )


def euclidean_norm(x: Scalar) -> Rational:
    """`|x|^2`."""
    if hasattr(x, "reduced_norm"):
        return x.reduced_norm()
    if isinstance(x, CliffordNumber) or is_imaginary_quadratic(parent(x)) or parent(x) is QQbar:
        return x.norm()
    return x * x


def mean_eigenvalue(x: Scalar) -> Rational:
    """Return the trace of multiplication by `x` on its algebra, divided by the dimension."""
    if isinstance(x, CliffordNumber):
        return x.real_part()
    if is_quaternion_algebra(parent(x)):
        x = x.coefficient_tuple()[0]
    return x.trace() / x.parent().degree()


def inner_product(x: Scalar, y: Scalar) -> Rational:
    r"""`\mathrm{Re}(\bar x y)`."""
    return (euclidean_norm(x + y) - euclidean_norm(x) - euclidean_norm(y)) / 2


def rational_basis(algebra: Algebra) -> tuple[Scalar, ...]:
    """The standard basis of an algebra as a vector space over the rationals."""
    if algebra is QQ:
        return (QQ.one(),)
    if algebra in NumberFields():
        return tuple(algebra.power_basis())
    scalars = rational_basis(algebra.base_ring())
    return tuple(scalar * element for element in algebra.basis() for scalar in scalars)


def rational_coordinates(x: Scalar) -> list[Rational]:
    """The coordinates in :func:`rational_basis`."""
    if isinstance(x, CliffordNumber):
        zero = QQ.zero()
        return [x._terms.get(blade, zero) for blade in range(1 << x.parent().ngens())]
    if hasattr(x, "coefficient_tuple"):
        if x.base_ring() is QQ:
            return list(x.coefficient_tuple())
        return [entry for scalar in x.coefficient_tuple() for entry in scalar.list()]
    return x.list()


def from_rational_coordinates(
    algebra: Algebra, coordinates: Sequence[Rational] | SageVector
) -> Scalar:
    if algebra is QQ:
        return QQ(coordinates[0])
    if isinstance(algebra, CliffordNumbers):
        return algebra.element_class(algebra, dict(enumerate(map(QQ, coordinates))))
    if is_quaternion_algebra(algebra) and algebra.base_ring() is not QQ:
        field = algebra.base_ring()
        entries, size = list(coordinates), field.degree()
        return algebra([field(entries[k * size :][:size]) for k in range(4)])
    return algebra([QQ(entry) for entry in coordinates])


def to_algebraic(x: Scalar) -> Scalar:
    r"""A number in ``QQbar``. An imaginary quadratic field with no embedding gets the usual one."""
    if isinstance(x, CliffordNumber) and x.is_scalar():
        x = x.real_part()
    if is_imaginary_quadratic(parent(x)):
        real, root = x.trace() / 2, imaginary_unit(parent(x))
        return QQbar(real) + QQ((x - real) / root) * QQbar(-root.norm()).sqrt()
    return QQbar(x)


def _from_other_field(field: Algebra, x: Scalar) -> Scalar:
    """Convert from another copy of an imaginary quadratic field, or from an algebraic number."""
    root = imaginary_unit(field)
    if is_imaginary_quadratic(parent(x)):
        real, source_root = x.trace() / 2, imaginary_unit(parent(x))
        if source_root.norm() != root.norm():
            raise ValueError
        return real + QQ((x - real) / source_root) * root
    if parent(x) in NumberFields() and x.absolute_minpoly().degree() > 2:
        raise ValueError
    number = QQbar(x)
    return QQ(number.real()) + QQ(number.imag() / QQbar(root.norm()).sqrt()) * root


def normalised(x: Given) -> Scalar:
    """Sage leaves some quaternions with a common factor, and then they differ from their equals."""
    return x.parent()(x.coefficient_tuple()) if is_quaternion_algebra(parent(x)) else x


def _plain(x: Given) -> Scalar:
    """``x`` in the least of the rings that it is built from: a scalar leaves its algebra."""
    x = getattr(x, "_algebra_element", x)
    if isinstance(x, CliffordNumber):
        return _plain(x.real_part()) if x.is_scalar() else x
    source = parent(x)
    if is_quaternion_algebra(source):
        return x if any(x.coefficient_tuple()[1:]) else _plain(x.coefficient_tuple()[0])
    if isinstance(x, NumberFieldElement):
        x = source.fraction_field()(x)
        return QQ(x) if x.is_rational() else x
    return x


def _convert_plain(algebra: Algebra, x: Given) -> Scalar:
    source = parent(x)
    if isinstance(x, str | list | tuple | Matrix) or x is None:
        raise ValueError
    is_number = isinstance(x, NumberFieldElement) or source in (SR, QQbar, AA)
    has_other_units = isinstance(x, CliffordNumber) or is_quaternion_algebra(source)
    if algebra is QQ and has_other_units:
        raise ValueError
    if is_quaternion_algebra(algebra) or isinstance(algebra, CliffordNumbers):
        centre = algebra.base_ring()
        if is_quaternion_algebra(source) and is_quaternion_algebra(algebra):
            if source.invariants() != algebra.invariants():
                raise IncomparableError
            return algebra([convert(centre, c) for c in x.coefficient_tuple()])
        if (
            isinstance(algebra, CliffordNumbers)
            and not is_number
            and not is_quaternion_algebra(source)
        ):
            return algebra(x)
        if has_other_units:
            raise IncomparableError
        try:
            return algebra(convert(centre, x))
        except ValueError:
            # A square root of -1 lies in such an algebra in many ways, or in none.
            if is_number and algebra.ngens() and centre is QQ and not QQbar(x).imag().is_zero():
                raise IncomparableError from None
            raise
    if has_other_units:
        raise IncomparableError
    if is_imaginary_quadratic(algebra) and is_number:
        return _from_other_field(algebra, x)
    return algebra(x)


def convert(algebra: Algebra, x: Given) -> Scalar:
    """``x`` as an element of ``algebra``, refusing what is inexact or from another algebra."""
    if parent(x) is algebra:
        return normalised(x)
    x = as_scalar_input(x)
    require_exact(x)
    try:
        if parent(x) in Rings() and parent(x).characteristic():
            raise IncomparableError
        return _convert_plain(algebra, _plain(x))
    except IncomparableError:
        raise IncomparableError(
            f"{x!r} is not an element of {algebra}: it lies in {parent(x)}, "
            "and there is no canonical map from there"
        ) from None
    except (TypeError, ValueError, NotImplementedError):
        raise ValueError(f"{x!r} is not an element of {algebra}") from None
