r"""
Check a certificate, with none of the code that found it.

A certificate is a JSON ``document`` that describes a group and lists generators. A claim that they
generate the whole group comes with a *witness*, the data that its proof starts from: a Dirichlet
cell in hyperbolic space, or the perfect forms of Voronoi's method. A claim of finite index comes
from the Dirichlet algorithm of finite covolume (DAFC). It needs no witness on one hyperbolic space.
On a product of them, the witness is a covering of the boundaries.

A group on hyperbolic space has a *model*, which turns its elements into integer matrices that keep
a *Lorentz* form `\langle x, y \rangle` of signature `(1, n)`. The *base point* `p_0` is a chosen
*timelike* vector, which means `\langle p_0, p_0 \rangle > 0`. The *norm* of an element is twice the
hyperbolic cosine of the distance by which it moves `p_0`.

The checker takes from the package only the algebra: the group's membership test, and its action on
the Lorentz lattice, which it checks to be isometric. The cheap checks come first, so that a bad
file is refused before any heavy work:

1. The fields have the right types and lengths (``shapes.py``).
2. If the group is slow to build, the generators pass the tests that need only the algebra of their
   entries (``screening.py``).
3. The generators lie in the group, and the largest of their norms is as stated.
4. The proof itself, which is in ``finite_index.py``, ``cell_proof.py``, ``voronoi_proof.py`` or
   ``covering_proof.py``.
"""

from __future__ import annotations

from cypari2 import PariError
from sage.all import QQ, ZZ, QuadraticForm, Rational, vector

from ..algebra.description import read_elements
from ..engines.dafc.certificate import FINITE_INDEX, VERSION, WHOLE_GROUP, prove_document
from ..files.description import read_group
from ..groups.hyperbolic import HyperbolicGroup
from ..groups.model import Model
from ..linear.matrices import Matrix
from ..support.collector import rare_cycle_collection
from ..support.errors import VerificationError
from ..support.files import MAX_DIGITS, FilePath, read_document, read_rational
from ..support.kinds import Document, Element
from ..support.progress import Progress
from ..support.refusals import is_refusal
from .cell_proof import CellProof
from .covering_proof import prove_by_covering
from .finite_index import prove_finite_volume
from .group_name import group_name, quaternion_group_name, ring_name
from .hull import engines
from .integers import Array, array, product
from .matrix_ring import read_ring
from .screening import screen_generators
from .shapes import check_shapes
from .voronoi_proof import VoronoiProof


def _read_generators(group: HyperbolicGroup, listed: list[list[list[str]]]) -> list[Element]:
    """Return the listed generators as elements. One outside ``group`` is a failed check."""
    elements = []
    progress = Progress("checking generators")
    for position, rows in enumerate(listed, 1):
        progress(position, len(listed))
        entries = read_elements(group.coefficient_algebra(), rows, len(rows), MAX_DIGITS)
        try:
            elements.append(group(entries))
        except ValueError as error:
            # A refusal is an error that the package raised about bad input. Any other is a fault of
            # the package, and must not be blamed on the file.
            if not is_refusal(error):
                raise
            raise VerificationError(f"generator {position} is not in the group: {error}") from None
    return elements


def _isometries(model: Model, elements: list[Element]) -> tuple[Array, Rational]:
    r"""
    Return the Lorentz matrices of ``elements``, and the largest of their norms.

    Every proof assumes what is checked here: the form has the signature `(1, n)`, the base point
    `p_0` is timelike, and each matrix keeps the form and the forward light cone. The norm of `g` is
    `2 \langle g p_0, p_0 \rangle / \langle p_0, p_0 \rangle`.
    """
    gram = array(model.space.gram)
    base = array(model.space.base)
    height = product(gram, base)
    base_square = int(product(height, base))
    signature = QuadraticForm(QQ, model.space.gram_matrix()).signature_vector()
    if signature != (1, len(base) - 1, 0) or base_square <= 0:
        raise VerificationError("the lattice is not a Lorentz lattice with a timelike base point")

    found: list[Matrix] = []
    progress = Progress("checking isometries")
    for g in elements:
        progress(len(found), len(elements))
        found.append(model.matrix(g.entries()))
    matrices = array(found)
    # These are the products <g p_0, p_0>, which are positive if g keeps the forward cone.
    heights = product(matrices, base, height)
    if (product(matrices.swapaxes(1, 2), gram, matrices) != gram).any() or heights.min() <= 0:
        raise VerificationError("a generator does not act as an isometry")
    return matrices, QQ((2 * int(heights.max()), base_square))


def _check_norm(stated: object, largest: Rational | None) -> None:
    """Compare the file's largest norm with the true one, which is ``None`` if there is no norm."""
    if largest is not None and read_rational(stated) != largest:
        raise VerificationError(f"largest_norm is wrong: the generators reach the norm {largest}")


def _prove_by_bisectors(document: Document, engine: str | None) -> str:
    """Prove a claim of finite index, or one with a Dirichlet cell, and return the group's name."""
    group = read_group(document["group"])
    elements = _read_generators(group, document["generators"])
    matrices, largest = _isometries(group._model, elements)
    _check_norm(document["largest_norm"], largest)
    if "witness" in document:
        CellProof(group, elements, matrices, document["witness"]).check()
    else:
        space = group._model.space
        base = vector(ZZ, space.base)
        prove_finite_volume(space.gram_matrix(), base, matrices.tolist(), engine or engines()[0])
    return group_name(group, document["group"])


def _prove_by_forms(document: Document, engine: str | None) -> str:
    """Prove a claim whose witness is a list of perfect forms, and return the group's name."""
    ring = read_ring(document["group"])
    units, largest = ring.read_units(document["generators"])
    _check_norm(document["largest_norm"], largest)
    VoronoiProof(ring, units, document["witness"], engine).check()
    return ring_name(ring.name(), document["group"])


@prove_document.register(dict)
def _prove(document: Document, engine: str | None = None) -> str:
    """Prove the claim of the content of a certificate, and return it."""
    # The method is "dirichlet", "voronoi" or "covering", or None if there is no witness.
    method = check_shapes(document)
    try:
        if method == "covering":
            prove_by_covering(document)
            name = quaternion_group_name(document["group"])
        else:
            screen_generators(document)
            prove = _prove_by_forms if method == "voronoi" else _prove_by_bisectors
            name = prove(document, engine)
    except PariError as error:
        raise VerificationError(f"PARI could not finish the check: {error}") from None
    count = document["generator_count"]
    if document["claim"] == FINITE_INDEX:
        return f"proved: the {count} generators generate a subgroup of finite index in {name}"
    return f"proved: {WHOLE_GROUP} ({count} generator{'s' * (count > 1)} of {name})"


# The decorator only makes Python's garbage collector run less often.
@rare_cycle_collection()
def verify_certificate(path: FilePath, engine: str | None = None) -> str:
    r"""
    Return the claim of a certificate, after proving it from what the file lists.

    The certificate of a DAFC result claims that its generators generate a subgroup of finite index.
    That of a Dirichlet domain or of a unit group claims that they generate the whole group. The
    file is not trusted, and no text in it is evaluated.

    INPUT:

    - ``path`` -- string or path; a file that ``save_certificate`` has written

    - ``engine`` -- ``"normaliz"``, ``"ppl"`` or ``None`` (default); the program for the proofs that
      need a convex hull. By default the installed program that suits each hull is taken.

    OUTPUT:

    A string that starts with ``"proved:"``. It names the group in full, so that different groups
    have different claims. A claim that the file does not prove raises :class:`VerificationError`, a
    damaged file :class:`FileFormatError`, and a check that would be too long
    :class:`TooLargeError`, each with the cause.

    ALGORITHM:

    Finite index is proved by showing that the bisectors of the generators bound a polyhedron of
    finite volume. For the whole group the file has a Dirichlet cell, which is shown to contain no
    point of the orbit but the base point, or a list of perfect forms, which is shown to be closed
    under Voronoi's neighbour relation. All arithmetic is exact, and none of the searches that made
    the file is run.

    REFERENCES:

    - U. Fincke and M. Pohst, *Improved methods for calculating vectors of short length in a
      lattice, including a complexity analysis*.
    - O. Braun, R. Coulangeon, G. Nebe and S. Schönnenbeck, *Computing in arithmetic groups with
      Voronoï's algorithm*.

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
    return _prove(read_document(path, "certificate", VERSION), engine)
