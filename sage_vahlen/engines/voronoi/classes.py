r"""
The output of Voronoi's algorithm: the orbits, or *classes*, of perfect forms under the units.

``walk.py`` finds the orbits of the extended group `\Gamma`, and one *source* form in each. Let `Q`
be the finite quotient of `\Gamma` by the units and scalars, and `S` the image in `Q` of the
stabilizer of a source. The orbit of that source splits into one class for each left coset of `S` in
`Q`.

We go through the crossings breadth first. For each new class this finds a *shift*: an element of
`\Gamma` that moves the cone of the source to a cone of that class, next to the cone of an earlier
class. Only the shift is stored. Vectors, rays and crossings are moved by it when they are asked
for, so that a class costs little memory until then. If `Q` is trivial, every shift is the identity.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ...linear._kernel.vectors import transpose, vector_orbit
from ...linear.arrays import identity, inverse, product
from ...linear.matrices import Array, Matrix, Vector, compact_array, integer_rows
from ...support.progress import Progress
from .extended_group import ExtendedGroup
from .lattice import FormLattice
from .neighbours import FormWithMinimum
from .perfect_cone import PerfectCone


@dataclass(frozen=True)
class Crossing:
    """Beyond the facet with this inward normal is the cone of class ``target``, moved by a unit."""

    normal: Vector
    target: int
    #: The unit, in the caller's coordinates.
    element: Matrix


class OrbitSplitting:
    """
    The orbits of perfect forms under the extended group, and the classes into which they split.

    Source ``j`` has the form ``forms[j]`` and the cone ``cones[j]``. Row ``k`` of ``links[j]`` says
    what lies beyond normal ``k`` of that cone: it is the number of a source, and then the code of
    an element that moves the cone of that source there.
    """

    def __init__(
        self,
        lattice: FormLattice,
        group: ExtendedGroup,
        forms: list[FormWithMinimum],
        cones: list[PerfectCone],
        links: list[Array],
    ) -> None:
        """Find all the classes, starting from the first source and crossing facets."""
        self.lattice = lattice
        self.group = group
        self.forms = forms
        self.cones = cones
        self.links = links
        self.classes: list[PerfectClass] = []
        # Entry [j][q] is the number of the class of source j moved by coset q, or -1 until it is
        # met.
        self._class_numbers = [[-1] * len(group.cosets) for _ in forms]
        self._add_class(0, 0, identity(group.space.rank))
        progress = Progress("perfect forms, classes under the units")
        for known in self.classes:
            progress(len(self.classes))
            self._add_neighbours(known)

    def stabilizer_cosets(self, source: int) -> dict[int, Array]:
        """Return, by the number of its coset, an element of a source's stabilizer in each coset."""
        codes = self.cones[source].symmetries
        further = {int(code[0]): self.group.element(code) for code in codes}
        return {0: self.group.cosets[0], **further}

    def _add_class(self, source: int, coset: int, shift: Array) -> None:
        """Add the class of a source moved by ``shift``, which lies in the coset of that number."""
        for r in (0, *(code[0] for code in self.cones[source].symmetries)):
            self._class_numbers[source][self.group.table[coset][r]] = len(self.classes)
        self.classes.append(PerfectClass(self, source, coset, compact_array(shift)))

    def _add_neighbours(self, known: PerfectClass) -> None:
        """Add the classes next to a known class that have not been met yet."""
        table = self.group.table
        links = self.links[known.source]
        stabilizer = self.stabilizer_cosets(known.source)
        # The links cover the facets only up to the stabilizer in the extended group. Up to units,
        # each has to be moved by an element h of that stabilizer in each coset r.
        for k, (target, q) in enumerate(links[:, :2].tolist()):
            for r, h in stabilizer.items():
                coset = table[table[known.coset][r]][q]
                if self._class_numbers[target][coset] < 0:
                    shift = product(known.shift, h, self.group.element(links[k, 1:]))
                    self._add_class(target, coset, shift)

    def locate(self, source: int, coset: int, g: Array) -> tuple[int, Matrix]:
        """
        Return the class of the cone of a source moved by ``g``, an element of coset ``coset``.

        The result is the number of the class, and a unit that moves the cone of the class there.
        """
        number = self._class_numbers[source][coset]
        known = self.classes[number]
        # Change g by the stabilizer of the source, so that it lies in the coset of the shift.
        r = self.group.table[coset].index(known.coset)
        if r:
            g = product(g, self.stabilizer_cosets(source)[r])
        unit = self.group.unit_up_to_scalar(product(g, known.inverse_shift))
        assert unit is not None
        return number, self.lattice.unit_from_reduced(unit)


class PerfectClass:
    """
    The perfect form that stands for one orbit of the units, with its cone.

    It is the image of source number ``source`` under ``shift``, which is a matrix on the reduced
    basis and lies in coset number ``coset``. Vectors and units are given in the caller's
    coordinates.
    """

    def __init__(self, splitting: OrbitSplitting, source: int, coset: int, shift: Array) -> None:
        self.source = source
        self.coset = coset
        self.shift = shift
        self._splitting = splitting
        self._space = splitting.group.space
        self._form = splitting.forms[source]
        self._cone = splitting.cones[source]
        #: The least value of the form at a non-zero vector.
        self.minimum = self._form.minimum
        #: The order of the stabilizer among the units.
        self.order = self._cone.order

    @cached_property
    def inverse_shift(self) -> Array:
        return compact_array(inverse(self.shift))

    def _moved_forms(self, coefficients: Array | Matrix, g: Array) -> Matrix:
        """Return the coefficients of `F(g^{-1} x)`, for each form `F` that a row gives."""
        return integer_rows(product(coefficients, self._space.matrix(inverse(g))))

    @cached_property
    def coefficients(self) -> Vector:
        """The coefficients of the form."""
        return self._moved_forms((self._form.coefficients,), self.shift)[0]

    @cached_property
    def vectors(self) -> list[Vector]:
        """The minimal vectors whose first non-zero coordinate is positive, sorted."""
        representatives = product(self._form.representatives, self.shift.T)
        reduced = self._space.scalar_multiples(representatives)
        zero = (0,) * self._space.rank
        return sorted(
            {x for x in self._splitting.lattice.vectors_from_reduced(reduced) if x > zero}
        )

    @cached_property
    def rays(self) -> list[Vector]:
        """The points of minimal vectors that span the extreme rays of the cone, sorted."""
        extreme = product(self._form.representatives[self._cone.extreme], self.shift.T)
        return sorted(map(self._space.point, extreme))

    def _reduced_automorphisms(self) -> list[Array]:
        """Return generators of the stabilizer among the units, on the reduced basis."""
        of_source = map(self._space.order.element, self._cone.automorphisms)
        return [product(self.shift, g, self.inverse_shift) for g in of_source]

    @cached_property
    def automorphisms(self) -> list[Matrix]:
        """Generators of the stabilizer among the units."""
        return list(map(self._splitting.lattice.unit_from_reduced, self._reduced_automorphisms()))

    @cached_property
    def crossings(self) -> list[Crossing]:
        """A crossing for each orbit of the stabilizer on the facets, except for the dead ends."""
        if not len(self._cone.normals):
            return []
        splitting = self._splitting
        table = splitting.group.table
        # The source has one facet for each orbit of its stabilizer in the extended group. Moving
        # those by one element of that stabilizer in each coset r meets every orbit of the units.
        stabilizer = splitting.stabilizer_cosets(self.source)
        moves = {r: product(self.shift, h) for r, h in stabilizer.items()}
        normals = {r: self._moved_forms(self._cone.normals, g) for r, g in moves.items()}
        on_normals = [transpose(self._space.matrix(g)) for g in self._reduced_automorphisms()]
        found = []
        for k, (target, *code) in enumerate(splitting.links[self.source].tolist()):
            # Two cosets may give facets in one orbit of the units. Keep the first.
            seen: set[Vector] = set()
            for r, g in moves.items():
                normal = normals[r][k]
                if normal in seen:
                    continue
                if len(moves) > 1:
                    seen.update(vector_orbit([normal], on_normals))
                coset = table[table[self.coset][r]][code[0]]
                element = product(g, splitting.group.element(tuple(code)))
                found.append(Crossing(normal, *splitting.locate(target, coset, element)))
        return found
