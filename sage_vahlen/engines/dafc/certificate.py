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

from sage.all import Rational

from ...actions.lorentz_action import ActingGroup
from ...algebra.description import describe_element
from ...support.errors import TooLargeError
from ...support.files import MAX_FILE_BYTES, FilePath, format_document, write_atomically
from ...support.kinds import Document, Element

#: The latest version of the format. A claim of finite index is still written as version 1.
VERSION = 2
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
    if witness is None:
        text = format_document("certificate", 1, fields)
    else:
        text = format_document("certificate", VERSION, fields | {"witness": witness})
    if len(generators) > MAX_GENERATORS or len(text) > MAX_FILE_BYTES:
        raise TooLargeError(
            f"the certificate would have {len(generators)} generators and {len(text)} bytes; the "
            f"limits of the checker are {MAX_GENERATORS} and {MAX_FILE_BYTES}"
        )
    write_atomically(path, text)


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
