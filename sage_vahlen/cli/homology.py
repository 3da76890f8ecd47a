"""The commands ``sage-vahlen homology`` and ``sage-vahlen hecke``."""

from __future__ import annotations

import argparse
import re
from collections import Counter

from sage.all import GF, QQ, ZZ, Integer

from ..files.names import NAME_EXAMPLES, group_from_name
from ..groups.discrete import DiscreteGroup
from ..hecke.module import HeckeModule
from ..support.errors import UndecidedError
from ..support.kinds import Algebra, Given
from ..units.unit_group import unit_group
from .census.names import split_group_ring_name
from .groups import add_level_options, at_level, print_group


def _add_options(parser: argparse.ArgumentParser, subgroup: str, ring: str) -> None:
    add = parser.add_argument
    add("group", metavar="GROUP", help=NAME_EXAMPLES)
    add("--units", action="store_true", help="take all the units: GL_2 in place of SL_2")
    add_level_options(parser, subgroup)
    add("--projective", action="store_true", help="divide by the scalars")
    add("--ring", default=ring, help=f"Z, Q or the size of a finite field (default: {ring})")


def add_homology_options(parser: argparse.ArgumentParser) -> None:
    _add_options(parser, "principal", "Z")
    add = parser.add_argument
    add("--degree", help="such as 2, 1,3 or 0-6 (default: up to the dimension of the space)")
    add("--cohomology", action="store_true", help="give that instead")
    add("--symmetric-power", metavar="K[,L]", help="coefficients; L is the conjugate power")


def add_hecke_options(parser: argparse.ArgumentParser) -> None:
    _add_options(parser, "gamma0", "Q")
    add = parser.add_argument
    add("--degree", type=int, default=1, help="of the cohomology (default: 1)")
    add("--weight", type=int, default=2, help="of the forms (default: 2)")
    add("--cuspidal", action="store_true", help="keep the cuspidal part")
    add("--new", action="store_true", help="keep the new part")
    add("--bound", type=int, help="use the good primes up to this norm")


def _group(arguments: argparse.Namespace) -> DiscreteGroup:
    if split_group_ring_name(arguments.group):
        raise ValueError(
            "homology and Hecke operators need a tiling, and the units of a group ring have none; "
            "the command units, with --whole, gives their abelianisation"
        )
    group = group_from_name(arguments.group)
    return at_level(unit_group(group) if arguments.units else group, arguments)


def _ring(text: str) -> Algebra:
    plain = text.strip().upper()
    if plain in ("Z", "ZZ", "Q", "QQ"):
        return ZZ if plain[0] == "Z" else QQ
    size = re.fullmatch(r"(?:G?F_?)?\(?([0-9]{1,30})\)?", plain)
    if size is None or not ZZ(int(size[1])).is_prime_power():
        raise ValueError(f"--ring takes Z, Q or a power of a prime, not {text!r:.60}")
    return GF(int(size[1]), "z")


def _numbers(text: str, option: str, example: str) -> list[int]:
    parts = [
        re.fullmatch(r"\s*([0-9]{1,4})\s*(?:-\s*([0-9]{1,4})\s*)?", x) for x in text.split(",")
    ]
    ranges = [range(int(m[1]), int(m[2] or m[1]) + 1) if m else range(0) for m in parts]
    if not all(ranges):
        raise ValueError(f"{option} takes numbers such as {example}, not {text!r:.60}")
    return [n for numbers in ranges for n in numbers]


def abelian_group_text(invariants: tuple[Integer, ...]) -> str:
    powers = sorted(Counter(invariants).items())
    names = (
        (f"Z/{d}" if n == 1 else f"(Z/{d})^{n}") if d else "Z" if n == 1 else f"Z^{n}"
        for d, n in powers
    )
    return " + ".join(names) or "0"


def run_homology(arguments: argparse.Namespace) -> int:
    ring, group, coefficients = _ring(arguments.ring), _group(arguments), None
    if arguments.symmetric_power is not None:
        powers = _numbers(arguments.symmetric_power, "--symmetric-power", "4 or 2,2")
        if len(powers) > 2:
            raise ValueError("--symmetric-power takes one number or two")
        coefficients = group.symmetric_power(*powers)
    degrees = None
    if arguments.degree is not None:
        degrees = _numbers(arguments.degree, "--degree", "2, 1,3 or 0-6")
    print_group(group, arguments)
    print(f"coefficients: {ring if coefficients is None else f'{coefficients}; over {ring}'}")
    find, mark = (group.cohomology, "^") if arguments.cohomology else (group.homology, "_")
    for n in degrees or range(group._homology().dimension() + 1):
        found: Given = find(n, arguments.projective, ring, coefficients)
        text = abelian_group_text(found) if ring is ZZ else f"dimension {found.dimension()}"
        print(f"H{mark}{n}: {text}", flush=True)
    if arguments.degree is None:
        print(f"Euler characteristic: {group.euler_characteristic(arguments.projective)}")
    return 0


def _print_system(part: HeckeModule, primes: list[Given]) -> None:
    field = part.hecke_eigenvalue_field()
    if field.degree() > part.base_ring().degree():
        print(f"  alpha is a root of {field.gen().minpoly()}")
    for p in primes:
        try:
            print(f"  T({p}) = {part.eigenvalue(p)}", flush=True)
        except UndecidedError:
            print(f"  T({p}) has the polynomial {part.hecke_polynomial(p).factor()}", flush=True)


def run_hecke(arguments: argparse.Namespace) -> int:
    ring = _ring(arguments.ring)
    if ring is ZZ:
        raise ValueError("for Hecke operators --ring takes Q or the size of a finite field, not Z")
    group = _group(arguments)
    module = group.hecke_module(
        arguments.degree, ring, arguments.weight, projective=arguments.projective
    )
    primes = module.good_primes(arguments.bound)
    print_group(group, arguments)
    print(f"H^{arguments.degree} in weight {arguments.weight}: dimension {module.dimension()}")
    if arguments.cuspidal:
        module = module.cuspidal_submodule()
        print(f"cuspidal: dimension {module.dimension()}")
    if arguments.new:
        module = module.new_submodule()
        print(f"new: dimension {module.dimension()}")
    cuspidal = module.cuspidal_submodule()
    for number, part in enumerate(module.decomposition(arguments.bound), 1):
        inner = part.intersection(cuspidal).dimension()
        print(f"system {number}: dimension {part.dimension()}, cuspidal dimension {inner}")
        _print_system(part, primes)
    return 0
