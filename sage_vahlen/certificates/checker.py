r"""
Check a certificate, with none of the code that found it.

The checker takes from the package only the algebra: the group's membership test, its action on the
Lorentz lattice, which it checks to be isometric, and the equation of the elements that lead to a
point. The cheap checks come first: the shapes of the fields, then that the generators lie in the
group and have the stated norm, and only then the proof.
"""

from __future__ import annotations

from cypari2 import PariError
from sage.all import QQ, ZZ, QuadraticForm, Rational, vector

from ..algebra.description import read_elements
from ..engines.dafc.certificate import VERSION, WHOLE_GROUP
from ..files.description import read_group
from ..groups.discrete import DiscreteGroup
from ..linear.matrices import Matrix
from ..support.collector import rare_cycle_collection
from ..support.errors import VerificationError
from ..support.files import MAX_DIGITS, FilePath, read_document, read_rational
from ..support.kinds import Document, Element
from ..support.progress import Progress
from ..support.refusals import is_refusal
from .cell_proof import CellProof
from .finite_index import prove_finite_volume
from .group_name import group_name, ring_name
from .hull import engines
from .integers import Array, array, product
from .matrix_ring import read_ring
from .screening import screen_generators
from .shapes import check_shapes
from .voronoi_proof import VoronoiProof


def _read_generators(group: DiscreteGroup, listed: list[object]) -> list[Element]:
    algebra, size = group.coefficient_algebra(), len(group.one().entries())
    elements, progress = [], Progress("checking generators")
    for position, rows in enumerate(listed, 1):
        progress(position, len(listed))
        entries = read_elements(algebra, rows, size, MAX_DIGITS)
        try:
            elements.append(group(entries))
        except ValueError as error:
            if not is_refusal(error):
                raise
            raise VerificationError(f"generator {position} is not in the group: {error}") from None
    return elements


def _isometries(group: DiscreteGroup, elements: list[Element]) -> tuple[Array, Rational]:
    """The Lorentz matrices, and their largest norm."""
    space, found, progress = group._model.space, list[Matrix](), Progress("checking isometries")
    gram, base = array(space.gram), array(space.base)
    level = product(gram, base)
    signature = QuadraticForm(QQ, space.gram_matrix()).signature_vector()
    if signature != (1, len(base) - 1, 0) or product(level, base) <= 0:
        raise VerificationError("the lattice is not a Lorentz lattice with a timelike base point")
    for g in elements:
        progress(len(found), len(elements))
        found.append(group._model.matrix(g.entries()))
    matrices = array(found)
    levels = product(matrices, base, level)
    if (product(matrices.swapaxes(1, 2), gram, matrices) != gram).any() or levels.min() <= 0:
        raise VerificationError("a generator does not act as an isometry")
    return matrices, QQ((2 * int(levels.max()), int(product(level, base))))


def _check_norm(stated: object, largest: Rational | None) -> None:
    if largest is not None and read_rational(stated) != largest:
        raise VerificationError(f"largest_norm is wrong: the generators reach the norm {largest}")


def _prove_by_bisectors(document: Document, engine: str | None) -> str:
    """Prove a claim of version 1, or one with a Dirichlet cell, and return the group's name."""
    group = read_group(document["group"])
    elements = _read_generators(group, document["generators"])
    matrices, largest = _isometries(group, elements)
    _check_norm(document["largest_norm"], largest)
    if "witness" in document:
        CellProof(group, elements, matrices, document["witness"]).check()
    else:
        space = group._model.space
        base = vector(ZZ, space.base)
        prove_finite_volume(space.gram_matrix(), base, matrices.tolist(), engine or engines()[0])
    return group_name(group, document["group"])


def _prove_by_forms(document: Document, engine: str | None) -> str:
    """Prove a claim with a Voronoi tiling, and return the group's name."""
    ring = read_ring(document["group"])
    units, largest = ring.read_units(document["generators"])
    _check_norm(document["largest_norm"], largest)
    VoronoiProof(ring, units, document["witness"], engine).check()
    return ring_name(ring.name(), document["group"])


@rare_cycle_collection()
def verify_certificate(path: FilePath, engine: str | None = None) -> str:
    r"""
    Prove the claim of a certificate from what the file lists, and return that claim.

    A DAFC result claims finite index. A Dirichlet domain and a unit group claim that the generators
    generate the whole group. The claim names the group in full, so that different groups have
    different claims.

    A claim that the file does not prove raises :class:`VerificationError`, and a damaged file
    :class:`FileFormatError`, each with the cause. No text of the file is evaluated.

    INPUT:

    - ``engine`` -- ``"normaliz"`` or ``"ppl"``, for the proofs that need a convex hull; by default
      the one that suits it, of those that are installed

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: path = tmp_filename(ext=".json")
        sage: DAFCRunner(VahlenGroup(4)).run().save_certificate(path)
        sage: verify_certificate(path, engine="ppl")
        'proved: the 12 generators generate a subgroup of finite index in SL_+(Gamma_4(Z))'
        sage: BianchiGroup(5).dirichlet_domain().save_certificate(path)
        sage: verify_certificate(path)
        'proved: the generators generate the whole group (... generators of SL_2(Z[sqrt(-5)]))'

    A subgroup is named with its level::

        sage: DAFCRunner(BianchiGroup(2).gamma0(3)).run().save_certificate(path)
        sage: verify_certificate(path)
        'proved: ... finite index in Gamma_0(3), a congruence subgroup in SL_2(Z[sqrt(-2)])'
    """
    if engine is not None and engine not in engines():
        raise ValueError(f"the engine {engine!r} is not available; choose from {engines()}")
    document = read_document(path, "certificate", VERSION)
    check_shapes(document)
    screen_generators(document)
    witness = document.get("witness")
    has_tiles = witness is not None and witness["method"] == "voronoi"
    try:
        name = (_prove_by_forms if has_tiles else _prove_by_bisectors)(document, engine)
    except PariError as error:
        raise VerificationError(f"PARI could not finish the check: {error}") from None
    count = document["generator_count"]
    if witness is None:
        return f"proved: the {count} generators generate a subgroup of finite index in {name}"
    return f"proved: {WHOLE_GROUP} ({count} generator{'s' * (count > 1)} of {name})"
