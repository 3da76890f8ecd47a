"""
The commands that find generators: ``dafc``, ``domain``, ``units`` and ``voronoi``.

``dafc`` runs the DAFC, the algorithm of Kiefer's paper that finds generators of a subgroup of
finite index (``engines/dafc``). It goes through the group's elements by increasing *norm*, which
measures how far they move a base point `p`. Each `g` gives the open half-space of the points nearer
to `p` than to `g^{-1} p`. The part of the boundary of hyperbolic space that lies in all of them is
called BF, and the run ends when it is empty. The intersection of the half-spaces then has finite
volume. It contains a fundamental domain of the subgroup that the elements generate, so that
subgroup has finite index.

``domain`` finds a Dirichlet domain. Its *cell* is the polyhedron of the points that are nearer to a
base point than to the other points of its orbit. ``voronoi`` runs Voronoi's method, which finds the
units of an order from their action on *perfect forms*: positive definite forms that their shortest
vectors determine up to a factor. ``units`` prints generators of a unit group.

A run may take hours, so each command first checks that it will be able to write its files. A
*certificate* is a file from which the command ``verify`` proves the result again, a *checkpoint*
lets a run resume, and an *export* has the generators for another system. ``commands.py`` calls two
functions for each command: one adds its options, and the other runs it.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from math import isqrt
from pathlib import Path
from typing import cast

from ..actions.lorentz_action import ActingGroup
from ..algebra.matrices import square_entries
from ..engines.dafc.backends import BACKEND_NAMES
from ..engines.dafc.result import DAFCResult
from ..engines.dafc.runner import DAFCRunner
from ..files.export import SYSTEMS, export, writer_for
from ..files.names import ALL_UNITS, NAME_EXAMPLES, parse_name
from ..group_rings.ring_units import GroupRingUnitGroup
from ..groups.domain import DirichletDomain
from ..groups.hyperbolic import HyperbolicGroup
from ..support.errors import IncompleteRunError
from ..support.files import require_writable
from ..support.kinds import Element
from ..units.base import UnitGroup
from ..units.unit_group import unit_group
from .groups import add_level_options, at_level, print_group, print_notation


def _add_export_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--export",
        nargs=2,
        action="append",
        default=[],
        metavar=("SYSTEM", "FILE"),
        help=f"write the generators for {', '.join(SYSTEMS)}",
    )


def _add_hyperbolic_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that ``dafc`` and ``domain`` have in common."""
    add = parser.add_argument
    add("group", metavar="GROUP", help=NAME_EXAMPLES)
    # These are --level and --subgroup. The second argument is the default kind of subgroup.
    add_level_options(parser, "principal")
    add("--checkpoint", metavar="FILE", help="save the state here, and resume from it")
    add("--output", metavar="FILE", help="write a certificate")
    _add_export_option(parser)
    add("--threads", type=int, help="default: one for each core, up to 8")


def _check_files(arguments: argparse.Namespace) -> None:
    """Raise an error now if a file that the options name could not be written later."""
    files = [arguments.output, arguments.checkpoint, *(path for _, path in arguments.export)]
    paths = [Path(path).resolve() for path in files if path is not None]
    if len(set(paths)) < len(paths):
        raise ValueError("--output, --checkpoint and --export each need a file of their own")
    for path in paths:
        require_writable(path)
    # Looking up the writer raises ValueError for an unknown system.
    for system, _ in arguments.export:
        writer_for(system)


def _save(result: DAFCResult | DirichletDomain | UnitGroup, arguments: argparse.Namespace) -> None:
    """Write the certificate and the exports that the options ask for."""
    if arguments.output is not None:
        result.save_certificate(arguments.output)
    for system, path in arguments.export:
        export(result, system, path)


def _hyperbolic_group(arguments: argparse.Namespace) -> HyperbolicGroup:
    """Return the group that the arguments name. Refuse one that acts on no hyperbolic space."""
    name = parse_name(arguments.group)
    if not name.acts_on_hyperbolic_space():
        command = "units" if name.is_group_ring() else "voronoi or units"
        raise ValueError(f"{name} acts on no hyperbolic space; use the command {command}")
    # ``at_level`` passes to the congruence subgroup that --level and --subgroup ask for, if any.
    return cast(HyperbolicGroup, at_level(name.group(), arguments))


def _print_generators(generators: Sequence[Element]) -> None:
    """Print a generator a line. A matrix that takes several lines in Sage is a list of its rows."""
    for generator in generators:
        text = str(generator)
        if "\n" in text:
            entries = square_entries(generator) or []
            size = isqrt(len(entries))
            text = str([entries[k : k + size] for k in range(0, len(entries), size)])
        print(f"  {text}")


def add_dafc_options(parser: argparse.ArgumentParser) -> None:
    """
    Add the options of ``dafc``.

    Method 2 of the paper works in the group itself. Method 1 is for subgroups of `SL_2` over the
    integral quaternions, and works in the part that comes from integral Clifford matrices.
    """
    _add_hyperbolic_options(parser)
    add = parser.add_argument
    add("--backend", choices=BACKEND_NAMES, default="polyhedral", help="what decides BF")
    add("--method", type=int, choices=(1, 2), default=2, help="the paper's Method")
    add("--max-norm", type=int, help="give up after this norm")
    add("--timeout", type=float, metavar="SECONDS", help="give up after this time")


def run_dafc(arguments: argparse.Namespace) -> int:
    """Run the DAFC, verify its result, and print the generators of a subgroup of finite index."""
    _check_files(arguments)
    group = _hyperbolic_group(arguments)
    runner = DAFCRunner(
        cast(ActingGroup, group),
        arguments.backend,
        method=arguments.method,
        checkpoint=arguments.checkpoint,
    )
    try:
        result = runner.run(arguments.max_norm, arguments.timeout)
    except IncompleteRunError as error:
        # After its semicolon the message says how to go on in Sage. Say it for the shell instead.
        advice = (
            "the same command goes on from there"
            if arguments.checkpoint
            else "--checkpoint FILE would keep the state"
        )
        raise IncompleteRunError(f"no result: {str(error).partition(';')[0]}; {advice}") from None
    result.verify()
    _save(result, arguments)
    print_group(group, arguments)
    # The paper's K is the least norm at which the half-spaces with vertical walls bound a compact
    # part of the boundary. It is None if the run ended without that.
    if result.hyperplane_norm() is not None:
        print(f"hyperplane norm K: {result.hyperplane_norm()}")
    print(f"stopping norm: {result.stop_norm()}")
    generators = result.generators()
    print(f"verified: these {len(generators)} elements generate a subgroup of finite index")
    _print_generators(generators)
    return 0


def add_domain_options(parser: argparse.ArgumentParser) -> None:
    _add_hyperbolic_options(parser)
    parser.add_argument("--max-covolume", type=float, help="raise the limit on the group's size")


def run_domain(arguments: argparse.Namespace) -> int:
    """Find a Dirichlet domain, and print its size and the group's invariants and generators."""
    _check_files(arguments)
    group = _hyperbolic_group(arguments)
    domain = group.dirichlet_domain(arguments.max_covolume, arguments.checkpoint)
    _save(domain, arguments)
    cell = domain.cell()
    print_group(group, arguments)
    print(
        f"cell: {cell.n_facets()} facets, {cell.n_vertices()} vertices, "
        f"{cell.n_ideal_vertices()} ideal vertices"
    )
    # This counts the isometries that fix the base point, so g and -g count once.
    print(f"projective stabilizer order: {domain.stabilizer_order()}")
    print(f"covolume: {group.covolume()} (about {float(group.covolume().n()):.6g})")
    # Show what is known so far, since the presentation may take much longer.
    print(f"cusps: {group.ncusps()}", flush=True)
    # Only a Fuchsian group has a signature: its genus, its elliptic orders and its cusps.
    if domain.dimension() == 2 and not group._reverses_orientation():
        print(f"signature: {group.signature()}")
    print(f"abelian invariants: {list(group.abelian_invariants())}")
    print(f"projective abelian invariants: {list(group.abelian_invariants(projective=True))}")
    print(f"generators of the whole group: {group.ngens()}")
    _print_generators(group.gens())
    return 0


def add_units_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "group",
        metavar="GROUP",
        help="a SmallGroup such as 24,3, or S3, D8, Q8xC3; or gl:3, bianchi:5, ... for its order",
    )
    add("--whole", action="store_true", help="all units, not only up to finite index")
    add("--max-classes", type=float, help="raise the limit on the perfect forms")
    _add_export_option(parser)


def run_units(arguments: argparse.Namespace) -> int:
    """Print generators of the units of a group ring, or of the order of a named group."""
    _check_files(arguments)
    name = parse_name(arguments.group, allow_finite_group=True)
    # The source is a finite group (for its group ring), a matrix ring, or the named group.
    # ``max_classes`` limits the estimated number of classes of perfect forms.
    group = unit_group(name.unit_source(), max_classes=arguments.max_classes)
    print(repr(group), flush=True)
    if isinstance(group, GroupRingUnitGroup):
        # A name that starts with "all-units:" asks for the same as --whole.
        is_whole = arguments.whole or name.family == ALL_UNITS
        units = group.gens() if is_whole else group.finite_index_gens()
    else:
        # Say what letters such as i stand for in the entries.
        print_notation(group)
        # In one simple algebra the engines find all the units at once.
        is_whole = True
        units = group.gens()
    for system, path in arguments.export:
        export(group, system, path, finite_index=not is_whole)
    if is_whole:
        print(f"abelian invariants: {list(group.abelian_invariants())}")
    claim = "the whole group" if is_whole else "a subgroup of finite index"
    print(f"these {len(units)} units generate {claim}:")
    _print_generators(units)
    return 0


def add_voronoi_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "group",
        metavar="GROUP",
        help="gl:4 for GL_4(Z); or bianchi:5, maximal:6, ... for its order",
    )
    add("--checkpoint", metavar="FILE", help="save the state here, and resume from it")
    add("--output", metavar="FILE", help="write a certificate of the whole unit group")
    add("--max-classes", type=float, help="raise the limit on the perfect forms")


def run_voronoi(arguments: argparse.Namespace) -> int:
    """Run Voronoi's method on the order of a named group, and count its perfect forms."""
    _check_files(arguments)
    name = parse_name(arguments.group)
    if name.is_group_ring():
        raise ValueError("Voronoi's method is for one simple algebra; use the command units")
    group = cast(
        UnitGroup,
        unit_group(
            name.unit_source(),
            "voronoi",
            checkpoint=arguments.checkpoint,
            max_classes=arguments.max_classes,
        ),
    )
    print(f"group: {group}", flush=True)
    print(f"classes of perfect forms: {len(group.perfect_forms())}")
    _save(group, arguments)
    return 0
