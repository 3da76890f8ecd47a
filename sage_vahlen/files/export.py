"""
Write generators and presentations as input for GAP, Magma and PARI/GP.

None of these systems knows the package's groups, so an element is exported as rational matrices and
rational coordinates. :func:`_collect` gathers these data, which are the same for every system, and
one function for each system writes them in its syntax. Users call :func:`export`, and so does the
option ``--export`` of the command line.

The *entries* of an element are the four entries of a two by two matrix, or else the element itself.
If the group acts on hyperbolic space, the *Lorentz matrix* of an element gives its action on the
hyperboloid model. The *projective group* is the quotient by the central scalars, such as `PSL_2`
for `SL_2`. A ``DAFCResult`` comes from a search that finds generators of a subgroup of finite
index, and no relators.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from sage.all import Rational, libgap, matrix

from ..algebra.scalars import rational_coordinates
from ..engines.dafc.products.result import ProductDAFCResult
from ..engines.dafc.result import DAFCResult
from ..group_rings.ring_element import RingArithmetic
from ..groups.discrete import DiscreteGroup
from ..groups.domain import DirichletDomain
from ..groups.element import regular_matrix
from ..groups.hyperbolic import HyperbolicGroup
from ..support.exact import flag
from ..support.files import FilePath, write_atomically
from ..support.kinds import Element, SageMatrix
from ..words.words import to_word

#: Relators, by the name of the finitely presented group that they define. In a relator the number
#: `k` stands for the `k`-th generator, counted from 1, and `-k` for its inverse.
_Presentations = dict[str, list[tuple[int, ...]]]


@dataclass
class _ExportedData:
    """What an export says about some generators, in any system."""

    #: The comment in the first line.
    title: str
    #: The image of each generator in a faithful representation over the rationals.
    matrices: list[SageMatrix]
    #: The Lorentz matrix of each generator. It is empty unless the group acts on hyperbolic space.
    lorentz: list[SageMatrix]
    #: For each generator, the rational coordinates of each of its entries. If the group does not
    #: act on hyperbolic space, a generator is a single entry, with its coordinates in the order.
    entries: list[list[list[Rational]]]
    #: The relators of the group and of its projective group. There are none if the generators are
    #: proved to generate only some subgroup of finite index.
    presentations: _Presentations
    #: For a group ring, the finite group's elements as permutations, in the coordinates' order.
    permutations: Sequence[str] = ()


def _inline_list(item: object) -> str:
    """Write nested lists and tuples on one line, with square brackets."""
    if isinstance(item, list | tuple):
        return f"[{', '.join(map(_inline_list, item))}]"
    return str(item)


def _tall_list(items: Iterable[str]) -> str:
    """Write a list with a line for each item."""
    return "[\n  " + ",\n  ".join(items) + "\n]"


def _free_group_word(word: tuple[int, ...]) -> str:
    """Write a relator such as ``(1, 1, -2)`` as ``F.1^2*F.2^-1``, for GAP and Magma."""
    runs = ((letter, len(list(run))) for letter, run in groupby(word))
    return "*".join(f"F.{abs(x)}^{n if x > 0 else -n}".removesuffix("^1") for x, n in runs)


def _gap_lines(data: _ExportedData) -> list[str]:
    """Return the input for GAP. For a group ring it also makes the units in GAP's own ring."""

    def matrices(items: list[SageMatrix]) -> str:
        return _tall_list(_inline_list(list(map(list, m))) for m in items)

    lines = [
        f"# {data.title}",
        f"generators := {matrices(data.matrices)};;",
        f"lorentz := {matrices(data.lorentz)};;",
        f"entries := {_tall_list(map(_inline_list, data.entries))};;",
    ]
    if data.permutations:
        lines += [
            f"elements := {_tall_list(data.permutations)};;",
            "group := Group(elements);;",
            "ring := GroupRing(Integers, group);;",
            "units := List(entries,",
            "  c -> ElementOfMagmaRing(FamilyObj(One(ring)), 0, Flat(c), elements));;",
        ]
    if data.presentations:
        lines.append(f"F := FreeGroup({len(data.matrices)});;")
    return lines + [
        f"{name} := F / {_tall_list(map(_free_group_word, relators))};;"
        for name, relators in data.presentations.items()
    ]


def _magma_lines(data: _ExportedData) -> list[str]:
    """Return the input for Magma. The coordinates of a generator's entries form one flat list."""

    def matrices(items: list[SageMatrix]) -> str:
        return _tall_list(f"Matrix(Rationals(), {m.nrows()}, {m.list()})" for m in items)

    # Magma writes a list of rationals as "[Rationals() | 1, 2]". The slices [1:] drop the opening
    # bracket of a plain list, so that such a prefix can take its place.
    flat = (f"[Rationals() | {_inline_list(sum(entries, []))[1:]}" for entries in data.entries)
    lines = [
        f"// {data.title}",
        f"generators := {matrices(data.matrices)};",
        f"lorentz := {matrices(data.lorentz)};",
        f"entries := {_tall_list(flat)};",
    ]
    if data.presentations:
        lines.append(f"F := FreeGroup({len(data.matrices)});")
    return lines + [
        f"{name} := quo<F | [F | {_tall_list(map(_free_group_word, relators))[1:]}>;"
        for name, relators in data.presentations.items()
    ]


def _gp_lines(data: _ExportedData) -> list[str]:
    """Return the input for PARI/GP. It has no free groups, so a relator is a list of numbers."""

    def one_matrix(m: SageMatrix) -> str:
        return "[" + "; ".join(", ".join(map(str, row)) for row in m) + "]"

    variables = {
        "generators": map(one_matrix, data.matrices),
        "lorentz": map(one_matrix, data.lorentz),
        "entries": map(_inline_list, data.entries),
    } | {name: map(_inline_list, relators) for name, relators in data.presentations.items()}
    # Braces let a statement run over several lines.
    statements = (f"{{{name} = {_tall_list(items)};}}" for name, items in variables.items())
    return [f"\\\\ {data.title}", *statements]


#: For each system, the function that returns the lines of its input.
SYSTEMS = {"gap": _gap_lines, "magma": _magma_lines, "gp": _gp_lines}


def writer_for(system: object) -> Callable[[_ExportedData], list[str]]:
    """Return the function in ``SYSTEMS`` for a name in any letter case, or raise ``ValueError``."""
    if writer := SYSTEMS.get(str(system).lower()):
        return writer
    raise ValueError(f"unknown system {system!r}; choose from {', '.join(SYSTEMS)}")


def _checked_presentations(group: DiscreteGroup) -> _Presentations:
    """Return the relators of the group and its projective group, once they are checked to hold."""
    presentation = group._presentation()
    relators = {}
    for name, projective in (("presentation", False), ("projective_presentation", True)):
        presentation.check_relators(projective)
        relators[name] = list(map(to_word, presentation.relators(projective)))
    return relators


def _collect(source: object, finite_index: bool) -> _ExportedData:
    """Return the data that :func:`export` writes for these two of its arguments."""
    group = (
        source.group()
        if isinstance(source, DAFCResult | ProductDAFCResult | DirichletDomain)
        else source
    )
    if not isinstance(group, DiscreteGroup):
        raise TypeError(f"expected a discrete group, its domain or a DAFC result, not {group!r}")

    # Choose the generators. Only ``gens()`` comes with relators; the other two choices do not.
    title = f"Generators of a subgroup of finite index in {group}"
    presentations = {}
    generators: Sequence[Element]
    if isinstance(source, DAFCResult | ProductDAFCResult):
        generators = source.generators()
    elif not finite_index:
        title = f"Generators of {group}"
        generators = group.gens()
        presentations = _checked_presentations(group)
    else:
        generators = group.finite_index_gens()

    if isinstance(group, HyperbolicGroup):
        matrices = list(map(regular_matrix, generators))
        lorentz = [g.lorentz_matrix() for g in generators]
        entries = [list(map(rational_coordinates, g.entries())) for g in generators]
        return _ExportedData(title, matrices, lorentz, entries, presentations)

    # Any other group consists of units of an order, ``group._ring``. The conversion of such a unit
    # to GAP gives a rational matrix, which is read back from there.
    ring = group._ring
    matrices = [matrix(libgap(g).sage()) for g in generators]
    entries = [[ring.coordinates([g.entries()]).list()] for g in generators]
    data = _ExportedData(title, matrices, [], entries, presentations)
    # If the order is a group ring, the coordinates belong to the elements of its finite group.
    if isinstance(ring.arithmetic, RingArithmetic):
        data.permutations = list(map(str, ring.arithmetic.ring.gap_elements))
    return data


def export(
    source: object, system: str, path: FilePath | None = None, finite_index: bool = False
) -> str:
    r"""
    Return generators of a group, and presentations if it has them, as input for another system.

    INPUT:

    - ``source`` -- a discrete group, its Dirichlet domain, or a :class:`DAFCResult`
    - ``system`` -- ``"gap"``, ``"magma"`` or ``"gp"``
    - ``path`` -- (optional) a file to write the text to as well
    - ``finite_index`` -- (default: ``False``) whether to write the group's ``finite_index_gens()``
      in place of its ``gens()``

    OUTPUT:

    A string, which defines these variables when the other system reads it:

    - ``generators`` -- the generators in a faithful representation by rational matrices
    - ``lorentz`` -- their Lorentz matrices, if the group acts on hyperbolic space
    - ``entries`` -- the rational coordinates of their entries
    - ``presentation`` and ``projective_presentation`` -- the group and the projective group as
      finitely presented groups on these generators. In GP they are lists of relators, where `k`
      stands for the `k`-th generator and `-k` for its inverse. They are left out when the
      generators are those of a subgroup of finite index.
    - ``ring`` and ``units`` -- in GAP and for a group ring only, the ring and the generators in it

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: print(export(VahlenGroup(1), "gap"))
        # Generators of SL_+(Gamma_1(Z))
        generators := [
          [[1, 1], [0, 1]],
          [[0, -1], [1, 0]]
        ];;
        ...
        projective_presentation := F / [
          F.2^2,
          F.1*F.2*F.1*F.2*F.1*F.2
        ];;
        <BLANKLINE>

    The DAFC finds a subgroup of finite index, and no relators::

        sage: text = export(DAFCRunner(VahlenGroup(1)).run(), "gp")
        sage: "finite index" in text, "presentation" in text
        (True, False)
    """
    writer = writer_for(system)
    text = "\n".join(writer(_collect(source, flag(finite_index, "finite_index")))) + "\n"
    if path is not None:
        write_atomically(path, text)
    return text
