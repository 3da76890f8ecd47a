r"""
Writing a certificate: a JSON file from which ``verify_certificate`` proves a claim again.

The file names a group and lists generators. The claim that they have finite index needs nothing
more. The claim that they generate the whole group also needs a *witness*, which describes a
Dirichlet cell or the tiles of Voronoi's method. Every ``save_certificate`` ends here, and the
checker takes the constants of the format from here. The *norm* of an element `g` that acts on
hyperbolic space is `2 \cosh d(p_0, g p_0)`, where `p_0` is the base point.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch

from sage.all import Rational

from ...actions.lorentz_action import ActingGroup
from ...algebra.description import describe_element
from ...support.errors import TooLargeError
from ...support.files import MAX_FILE_BYTES, FilePath, format_document, write_atomically
from ...support.kinds import Document, Element

#: The latest version of the format. Version 1 has no witness, the witness of version 2 proves the
#: whole group, and that of version 3 is a covering, which proves finite index.
VERSION = 3
#: The keys that every certificate has, in the order in which they are written.
FIELDS = ("claim", "group", "largest_norm", "generator_count", "generators")
#: The two values of the key ``claim``.
FINITE_INDEX = "the generators generate a subgroup of finite index"
WHOLE_GROUP = "the generators generate the whole group"
#: The checker refuses a file with more generators than this, and so no such file is written.
MAX_GENERATORS = 200_000


def write_fields(
    path: FilePath,
    description: Document,
    largest_norm: Rational | None,
    generators: list[list[list[str]]],
    witness: Document | None,
) -> None:
    """
    Write a certificate whose group and generators are already in their JSON form.

    With a ``witness`` it claims the whole group, and without one finite index. ``largest_norm`` is
    ``None`` where the generators have no norm. If the checker would refuse the file for its size,
    nothing is written and :class:`TooLargeError` is raised.
    """
    claim = FINITE_INDEX if witness is None else WHOLE_GROUP
    norm = None if largest_norm is None else str(largest_norm)
    fields: Document = dict(zip(FIELDS, (claim, description, norm, len(generators), generators)))
    write_document(
        path, fields | ({"version": 1} if witness is None else {"version": 2, "witness": witness})
    )


def covering_document(
    description: Document, generators: list[list[list[str]]], witness: Document
) -> Document:
    """Return the content of a certificate whose witness is a covering of a product of spheres."""
    fields = dict(zip(FIELDS, (FINITE_INDEX, description, None, len(generators), generators)))
    return {"format": "sage_vahlen certificate", "version": 3, **fields, "witness": witness}


def write_document(path: FilePath, document: Document) -> None:
    """Write a certificate, unless the checker would refuse it for its size."""
    text = format_document("certificate", document["version"], document)
    if document["generator_count"] > MAX_GENERATORS or len(text) > MAX_FILE_BYTES:
        raise TooLargeError(
            f"the certificate would have {document['generator_count']} generators and {len(text)} "
            f"bytes; the limits of the checker are {MAX_GENERATORS} and {MAX_FILE_BYTES}"
        )
    write_atomically(path, text)


@singledispatch
def prove_document(document: object) -> str:
    """Prove the claim of a certificate's content. The checker, a later layer, registers itself."""
    raise NotImplementedError


def write_certificate(
    path: FilePath,
    group: ActingGroup,
    generators: Sequence[Element],
    witness: Document | None = None,
) -> None:
    """Write a certificate for a group that acts on hyperbolic space; see :func:`write_fields`."""
    # ``_certified_group`` is ``group`` itself, unless that is a subgroup in which the checker
    # cannot test membership. The claim is then made about its ambient group.
    description = group._certified_group()._description()
    largest_norm = max(g.norm() for g in generators)
    described = [describe_element(g) for g in generators]
    write_fields(path, description, largest_norm, described, witness)
