r"""
The base class of the unit groups of orders in a simple algebra.

The units act on a lattice, and so on a cone of positive definite forms on it. A form is *perfect*
if its shortest vectors determine it up to a factor. Each such vector `x` gives the linear function
`F \mapsto F(x)` on forms. These functions span the form's *perfect cone*, and Voronoi's method
tiles the dual of the cone of forms by the perfect cones. A *class* is an orbit of perfect forms.

``UnitGroup`` has what follows from that alone: the perfect forms, and the certificates that are
written from them. A *certificate* is a JSON file from which ``verify_certificate`` proves that some
units generate the group. Its *witness* is the part that describes the tiling. The *ring* of the
group is its order, and a unit is stored as a tuple of *entries*, such as those of a matrix.
"""

from __future__ import annotations

from concurrent.futures import Executor
from typing import NamedTuple, cast

from sage.all import ZZ, matrix

from ..engines.dafc.certificate import write_fields
from ..engines.voronoi.witness import tiling_witness
from ..groups.element import GroupElement
from ..groups.hyperbolic import HyperbolicGroup
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, integer_rows
from ..models.whole_group import TiledArithmeticGroup
from ..subgroups.subgroup import Subgroup
from ..support.files import FilePath, require_writable, write_rows
from ..support.kinds import Document, Element, SageMatrix
from .voronoi_run import VoronoiRun


class WrittenRing(NamedTuple):
    """The ring of a unit group as a certificate writes it."""

    description: Document
    #: For each basis element of the ring, a row with the rational coordinates of all its entries.
    basis: SageMatrix
    #: The number of entries that share such a row.
    entry_count: int


class UnitGroup(TiledArithmeticGroup):
    r"""
    The group that :func:`unit_group` returns for an order in a simple algebra.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group(BianchiGroup(5)); U
        GL_2(Z[sqrt(-5)])
        sage: U.abelian_invariants()
        (2, 2, 2, 2, 2)
        sage: TestSuite(U).run()
    """

    def _run(self) -> VoronoiRun:
        """Return the run of Voronoi's method for the order. It need not have started."""
        raise NotImplementedError

    def _element(self, g: Matrix) -> Element:
        """Return the unit that has the matrix ``g`` on the lattice of the perfect forms."""
        raise NotImplementedError

    def _written_ring(self) -> WrittenRing:
        """Return the description and the basis of the order, as a certificate writes them."""
        raise NotImplementedError

    def _start_engine(self, checkpoint: FilePath | None, executor: Executor | None) -> None:
        """Find the tiling now, with the ``checkpoint`` and ``executor`` of :func:`unit_group`."""
        self._run().classes(checkpoint, executor)

    def _certify(self, path: FilePath, suborder: tuple[Subgroup, SageMatrix] | None) -> None:
        """
        Write the certificate of this group, or of the units of a smaller order.

        For the latter, ``suborder`` holds their group and the order's basis in the ring.
        """
        require_writable(path)
        description, basis, entry_count = self._written_ring()
        run = self._run()

        # The tiling of a subgroup has a copy of each perfect cone for each coset. ``cosets`` has
        # the matrix of one unit from each, on the lattice, and ``table`` tells how units permute
        # the cosets. ``run.representation`` turns units into such matrices.
        cosets = [integer_rows(matrix.identity(run.representation.rank))]
        table = None
        if suborder is not None:
            group, lattice = suborder
            rows = write_rows(hermite_basis(lattice * basis))
            description = {"family": "suborder", "ambient": description, "basis": rows}
            table = group._table()
            representatives = cast(list[GroupElement], group.coset_representatives())
            cosets = [integer_rows(run.representation.read(g.value())) for g in representatives]

        def permutation(g: Matrix) -> list[int]:
            return [0] if table is None else table.permutation(self._element(g)).tolist()

        # The witness refers to the units by their positions in ``matrices``.
        matrices, witness = tiling_witness(run.lattice, run.classes(), cosets, permutation)

        # Write each generator as a list of entries, and each entry as its rational coordinates.
        units = [self._element(g).entries() for g in matrices]
        rows = write_rows(self._ring.coordinates(units) * basis)
        width = basis.ncols() // entry_count
        generators = [[row[k : k + width] for k in range(0, len(row), width)] for row in rows]
        # On hyperbolic space the file also records 2 cosh of the farthest move of the base point.
        norm = max(map(self._model.norm, units)) if isinstance(self, HyperbolicGroup) else None
        write_fields(path, description, norm, generators, witness)

    def save_certificate(self, path: FilePath) -> None:
        r"""
        Write a certificate that a list of units generates the whole group.

        The units come from the group's tiling, by whichever engine it has. They stabilize a tile or
        take a tile to a neighbour.

        INPUT:

        - ``path`` -- the name of the JSON file to write

        OUTPUT: none. Check the file with :func:`verify_certificate`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: path = tmp_filename(ext=".json")
            sage: unit_group(MatrixSpace(ZZ, 4)).save_certificate(path)
            sage: verify_certificate(path)
            'proved: the generators generate the whole group (... generators of GL_4(Z))'
        """
        self._certify(path, None)

    def perfect_forms(
        self, checkpoint: FilePath | None = None, executor: Executor | None = None
    ) -> list[SageMatrix]:
        r"""
        Return one perfect form from each class under this group.

        A positive definite form is *perfect* if its minimum and its minimal vectors determine it
        among the forms that belong to the algebra.

        INPUT:

        - ``checkpoint`` -- (optional) a file that the run is saved in, and resumed from if it
          exists
        - ``executor`` -- (optional) a ``concurrent.futures`` executor, whose processes share the
          work

        OUTPUT: a list of primitive integer Gram matrices. Their lattice is spanned by the columns
        of the order, in its Hermite basis. For a quaternion order or a component of a group algebra
        it is the order itself, or a left ideal of it.

        ALGORITHM: Voronoi's walk from each perfect form to its neighbours.

        REFERENCES:

        - Braun, Coulangeon, Nebe and Schönnenbeck, *Computing in arithmetic groups with Voronoï's
          algorithm*

        EXAMPLES:

        The perfect lattices of rank 4 are `D_4` and `A_4`::

            sage: from sage_vahlen import *
            sage: sorted(form.det() for form in unit_group(MatrixSpace(ZZ, 4)).perfect_forms())
            [4, 5]
        """
        run = self._run()
        return [
            matrix(ZZ, run.lattice.gram(c.coefficients)) for c in run.classes(checkpoint, executor)
        ]
