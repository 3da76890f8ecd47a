"""
The commands ``homology`` and ``hecke``.

Both compute from a *tiling*: a decomposition into polyhedra of a contractible space, which the
group permutes. Every named group has one except the units of a group ring. Hecke operators also
need an action on hyperbolic space. They are commuting operators `T(p)` on the cohomology, one for
each *good prime* `p`, which divides neither the level nor the discriminant.

Results are printed as they are found, because the later ones may take long. ``commands.py`` calls
two functions for each command: one adds its options, and the other runs it.
"""

from __future__ import annotations

import argparse
import re
from collections import Counter
from collections.abc import Iterable
from typing import cast

from sage.all import GF, QQ, ZZ, Integer

from ..files.names import NAME_EXAMPLES, parse_name
from ..groups.discrete import DiscreteGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..groups.tiled import GroupWithTiling
from ..hecke.module import HeckeModule
from ..support.errors import UndecidedError
from ..support.kinds import Algebra
from ..units.unit_group import unit_group
from .groups import add_level_options, at_level, print_group


def _add_common_options(parser: argparse.ArgumentParser, default_kind: str, ring: str) -> None:
    """Add the options of both commands, with a default kind of subgroup and a default ring."""
    add = parser.add_argument
    add("group", metavar="GROUP", help=NAME_EXAMPLES)
    add("--units", action="store_true", help="take all the units: GL_2 in place of SL_2")
    add_level_options(parser, default_kind)
    add("--projective", action="store_true", help="divide by the scalars")
    add("--ring", default=ring, help=f"Z, Q or the size of a finite field (default: {ring})")


def _group_before_level(arguments: argparse.Namespace) -> DiscreteGroup:
    """
    Return the group of which ``--level`` takes a subgroup.

    That is the named group, or with ``--units`` the group of all the units of its order.
    """
    name = parse_name(arguments.group)
    if name.is_group_ring():
        raise ValueError(
            "homology and Hecke operators need a tiling, and the units of a group ring have none; "
            "the command units, with --whole, gives their abelianisation"
        )
    return unit_group(name.group()) if arguments.units else name.group()


def _read_ring(text: str) -> Algebra:
    """Return the ring for ``--ring``: Z, Q, or a finite field written 9, F9, F_9 or GF(9)."""
    plain = text.strip().upper()
    if plain in ("Z", "ZZ", "Q", "QQ"):
        return ZZ if plain[0] == "Z" else QQ
    size = re.fullmatch(r"(?:G?F_?)?\(?([0-9]{1,30})\)?", plain)
    if size is None or not ZZ(int(size[1])).is_prime_power():
        raise ValueError(f"--ring takes Z, Q or a power of a prime, not {text!r:.60}")
    return GF(int(size[1]), "z")


def _read_numbers(text: str, option: str, examples: str) -> list[int]:
    """
    Return the numbers in a text such as ``1,4-6``.

    The name of the ``option`` and the ``examples`` of valid texts are only for the error message.
    """
    numbers: list[int] = []
    for part in text.split(","):
        ends = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:-\s*([0-9]{1,4})\s*)?", part)
        interval = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else None
        if not interval:
            raise ValueError(f"{option} takes numbers such as {examples}, not {text!r:.60}")
        numbers += interval
    return numbers


def abelian_group_text(invariants: Iterable[Integer]) -> str:
    """Write abelian invariants such as ``(2, 2, 12, 0)`` as ``Z + (Z/2)^2 + Z/12``."""
    summands = []
    for order, count in sorted(Counter(invariants).items()):
        if order == 0:
            summands.append("Z" if count == 1 else f"Z^{count}")
        else:
            summands.append(f"Z/{order}" if count == 1 else f"(Z/{order})^{count}")
    return " + ".join(summands) or "0"


def add_homology_options(parser: argparse.ArgumentParser) -> None:
    _add_common_options(parser, "principal", "Z")
    add = parser.add_argument
    add("--degree", help="such as 2, 1,3 or 0-6 (default: up to the dimension of the space)")
    add("--cohomology", action="store_true", help="give that instead")
    add("--symmetric-power", metavar="K[,L]", help="coefficients; L is the conjugate power")


def run_homology(arguments: argparse.Namespace) -> int:
    """Print the homology or cohomology in the chosen degrees, or else up to the dimension."""
    # Read all options before anything is printed.
    ring = _read_ring(arguments.ring)
    group = cast(GroupWithTiling, at_level(_group_before_level(arguments), arguments))
    coefficients = None
    if arguments.symmetric_power is not None:
        powers = _read_numbers(arguments.symmetric_power, "--symmetric-power", "4 or 2,2")
        if len(powers) > 2:
            raise ValueError("--symmetric-power takes one number or two")
        # The k-th symmetric power of the representation on columns; with a second number l, its
        # tensor product with the complex conjugate of the l-th power.
        coefficients = group.symmetric_power(*powers)
    degrees = None
    if arguments.degree is not None:
        degrees = _read_numbers(arguments.degree, "--degree", "2, 1,3 or 0-6")

    print_group(group, arguments)
    print(f"coefficients: {ring if coefficients is None else f'{coefficients}; over {ring}'}")
    compute, symbol = (group.cohomology, "H^") if arguments.cohomology else (group.homology, "H_")
    # By default, go up to the dimension of the space that is tiled.
    for degree in degrees or range(group._homology().dimension() + 1):
        # The result is a tuple of abelian invariants over Z, and a vector space over a field.
        result = compute(degree, arguments.projective, ring, coefficients)
        if isinstance(result, tuple):
            text = abelian_group_text(result)
        else:
            text = f"dimension {result.dimension()}"
        print(f"{symbol}{degree}: {text}", flush=True)
    if degrees is None:
        print(f"Euler characteristic: {group.euler_characteristic(arguments.projective)}")
    return 0


def add_hecke_options(parser: argparse.ArgumentParser) -> None:
    _add_common_options(parser, "gamma0", "Q")
    add = parser.add_argument
    add("--degree", type=int, default=1, help="of the cohomology (default: 1)")
    add("--weight", type=int, default=2, help="of the forms (default: 2)")
    add("--cuspidal", action="store_true", help="keep the cuspidal part")
    add("--new", action="store_true", help="keep the new part")
    add("--bound", type=int, help="use the good primes up to this norm")


def _print_eigenvalues(part: HeckeModule, primes: Iterable[object]) -> None:
    """
    Print the eigenvalue of each `T(p)` on one part of the decomposition.

    An eigenvalue outside the base field is written in terms of a generator ``alpha`` of a larger
    field. If the part cannot give a single eigenvalue at `p`, the factored characteristic
    polynomial of `T(p)` is printed instead.
    """
    field = part.hecke_eigenvalue_field()
    if field.degree() > part.base_ring().degree():
        print(f"  alpha is a root of {field.gen().minpoly()}")
    for p in primes:
        try:
            print(f"  T({p}) = {part.eigenvalue(p)}", flush=True)
        except UndecidedError:
            print(f"  T({p}) has the polynomial {part.hecke_polynomial(p).factor()}", flush=True)


def run_hecke(arguments: argparse.Namespace) -> int:
    """Decompose the cohomology in one degree under the Hecke operators, and print each part."""
    ring = _read_ring(arguments.ring)
    if ring is ZZ:
        raise ValueError("for Hecke operators --ring takes Q or the size of a finite field, not Z")
    whole = _group_before_level(arguments)
    if not isinstance(whole, HyperbolicGroup):
        raise ValueError(f"{whole} has no Hecke operators here: it acts on no hyperbolic space")
    group = cast(HyperbolicGroup, at_level(whole, arguments))
    module = group.hecke_module(
        arguments.degree, ring, arguments.weight, projective=arguments.projective
    )
    primes = module.good_primes(arguments.bound)
    print_group(group, arguments)
    print(f"H^{arguments.degree} in weight {arguments.weight}: dimension {module.dimension()}")

    # Pass to the submodule that the options ask for.
    if arguments.cuspidal:
        module = module.cuspidal_submodule()
        print(f"cuspidal: dimension {module.dimension()}")
    if arguments.new:
        module = module.new_submodule()
        print(f"new: dimension {module.dimension()}")

    # Each part of the decomposition carries one system of eigenvalues, with its conjugates.
    cuspidal = module.cuspidal_submodule()
    for number, part in enumerate(module.decomposition(arguments.bound), 1):
        print(
            f"system {number}: dimension {part.dimension()}, "
            f"cuspidal dimension {part.intersection(cuspidal).dimension()}"
        )
        _print_eigenvalues(part, primes)
    return 0
