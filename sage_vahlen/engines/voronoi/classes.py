r"""
The output of Voronoi's algorithm: the orbits, or *classes*, of perfect forms under the units.

An order in an algebra `A` acts on a lattice by integer matrices, and the *units* are those of the
order. Its *forms* are the symmetric matrices in `F_0 A`, for a fixed positive definite `F_0` with
`A^T F_0 = F_0 A` (``space.py``). A form is stored as its *coefficients* in a basis `B_k` of the
forms, and the *point* of a vector `x` lists the values `x^T B_k x`. A positive definite form is
*perfect* if its minimum and its minimal vectors determine it, and the points of those vectors span
its *cone*. These cones tile a convex cone, and the units permute them. A facet of a cone is given
by its inward *normal*. That is a linear function of points, so it too is stored like a form: the
value of a form at a vector is the dot product of its coefficients with the point of the vector.

The units, with some isometries that move no form, generate a group `N`. To save work, ``walk.py``
finds the orbits of the *extended group* `\Gamma`, which `N` generates with some automorphisms of
the lattice that normalise the order. The form that it keeps from each orbit is called a *source*,
and the sources are numbered. In this file a *coset* is always an element of the finite group
`Q = \Gamma / N`, and is given by its number; 0 is `N` itself. The *code* of an element of `\Gamma`
is a tuple that starts with the number of its coset, and ``group.element`` turns it into a matrix
(``extended_group.py``).

This file splits the orbits of `\Gamma` into classes. Let `S \le Q` consist of the cosets that meet
the stabilizer in `\Gamma` of a source `F`. If `g` and `g'` lie in the cosets `q` and `q'`, then
`gF` and `g'F` are in the same class exactly when `qS = q'S`. We cross facets breadth first. For
each new class this finds an element of `\Gamma` that moves the cone of a source to a cone of that
class, next to the cone of an earlier class. Only that element is stored. The data of the source are
moved by it when they are asked for, so that a class costs little memory until then.

The lattice has two bases: the one that the caller gave, and an LLL-reduced one on which all the
work is done. ``FormLattice`` translates matrices between them. Points, coefficients and
normals are the same for both bases.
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
    """
    What lies beyond one facet of the cone of a class.

    Beyond the facet with the inward ``normal`` is the image, under the unit ``element``, of the
    cone of class number ``target``.
    """

    normal: Vector
    target: int
    #: A matrix on the caller's basis of the lattice.
    element: Matrix


class OrbitSplitting:
    """
    The orbits of perfect forms under the extended group, and the classes into which they split.

    Source ``j`` has the form ``forms[j]`` and the cone ``cones[j]``. Row ``k`` of ``links[j]``, a
    *link*, says what lies beyond the facet with the normal ``cones[j].normals[k]``. It is the
    number of a source, and then the code of an element that moves the cone of that source there.

    ``group.coset_products[q][r]`` is the number of the product of the cosets `q` and `r`. The
    result of the splitting is the list ``classes``.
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
        # Entry [j][q] is the number of the class that contains the images of source j under the
        # elements of coset q. It is -1 until that class is met.
        self._class_numbers = [[-1] * len(group.coset_matrices) for _ in forms]
        self._add_class(0, 0, identity(group.space.rank))
        progress = Progress("perfect forms, classes under the units")
        # The list grows during the loop. Each class is added once, and they are finitely many.
        for known in self.classes:
            progress(len(self.classes))
            self._add_neighbours(known)

    def stabilizer_by_coset(self, source: int) -> dict[int, Array]:
        r"""
        Return one element of the stabilizer in `\Gamma` of a source from each coset that has any.

        The keys of the dictionary are the numbers of those cosets, which make up the subgroup `S`.
        The values are matrices on the reduced basis.
        """
        # The cone lists the code of such an element for each coset but 0. For 0 we take the
        # identity, which is ``coset_matrices[0]``.
        codes = self.cones[source].symmetries
        further = {int(code[0]): self.group.element(code) for code in codes}
        return {0: self.group.coset_matrices[0], **further}

    def _add_class(self, source: int, coset: int, from_source: Array) -> None:
        """Add the class of the image of a source under ``from_source``, a matrix in ``coset``."""
        # Every coset ``coset * r`` with r in S gives the same class. The elements of S other than 0
        # are the first entries of the codes in ``symmetries``.
        for r in (0, *(code[0] for code in self.cones[source].symmetries)):
            self._class_numbers[source][self.group.coset_products[coset][r]] = len(self.classes)
        self.classes.append(PerfectClass(self, source, coset, compact_array(from_source)))

    def _add_neighbours(self, known: PerfectClass) -> None:
        """Add each class that has a cone next to the cone of ``known``, unless it is listed."""
        times = self.group.coset_products
        links = self.links[known.source]
        stabilizer = self.stabilizer_by_coset(known.source)
        # The links describe only one facet from each orbit of the stabilizer in the extended group.
        # Their images under the elements h meet every orbit of the stabilizer among the units. Link
        # k names the source ``target`` and an element g of coset q. So the cone beyond the image of
        # its facet is that of ``target``, moved by known.from_source * h * g.
        for k, (target, q) in enumerate(links[:, :2].tolist()):
            for r, h in stabilizer.items():
                coset = times[times[known.coset][r]][q]
                if self._class_numbers[target][coset] < 0:
                    from_source = product(known.from_source, h, self.group.element(links[k, 1:]))
                    self._add_class(target, coset, from_source)

    def locate(self, source: int, coset: int, g: Array) -> tuple[int, Matrix]:
        """
        Find the class of the cone `C` to which ``g``, a matrix in ``coset``, moves a source's cone.

        Return the number of the class, and a unit that moves the cone of that class to `C`. The
        unit is on the caller's basis, while ``g`` is on the reduced basis.
        """
        number = self._class_numbers[source][coset]
        known = self.classes[number]
        # Solve coset * r = known.coset; then r is in S. Multiplying g by an element of coset r that
        # fixes the source does not change C, and puts g in the coset of known.from_source.
        r = self.group.coset_products[coset].index(known.coset)
        if r:
            g = product(g, self.stabilizer_by_coset(source)[r])
        # Now g * known.to_source moves the cone of the class to C. It lies in N, so some unit moves
        # all forms in the same way.
        unit = self.group.unit_acting_like(product(g, known.to_source))
        assert unit is not None
        return number, self.lattice.unit_from_reduced(unit)


class PerfectClass:
    """
    The perfect form that stands for one orbit of the units, with its cone.

    The form is the image of source number ``source`` under ``from_source``, which is a matrix on
    the reduced basis and lies in coset number ``coset``. The ``automorphisms`` and the units of the
    ``crossings`` are translated to the caller's basis. The ``coefficients``, the ``rays`` and the
    normals need no translation.
    """

    def __init__(
        self, splitting: OrbitSplitting, source: int, coset: int, from_source: Array
    ) -> None:
        self.source = source
        self.coset = coset
        self.from_source = from_source
        self._splitting = splitting
        self._space = splitting.group.space
        # These two belong to the source, and have not been moved.
        self._form = splitting.forms[source]
        self._cone = splitting.cones[source]
        #: The number of units that fix the form.
        self.order = self._cone.order

    @cached_property
    def to_source(self) -> Array:
        """The inverse of ``from_source``."""
        return compact_array(inverse(self.from_source))

    def _moved_forms(self, coefficients: Array | Matrix, g: Array) -> Matrix:
        """Return the coefficients of `F(g^{-1} x)`, for each form `F` that a row gives."""
        # ``matrix(h)`` takes the point of x to that of h x, so it acts on forms from the right.
        return integer_rows(product(coefficients, self._space.matrix(inverse(g))))

    @cached_property
    def coefficients(self) -> Vector:
        """The coefficients of the form."""
        return self._moved_forms((self._form.coefficients,), self.from_source)[0]

    @cached_property
    def rays(self) -> list[Vector]:
        """
        For each extreme ray of the cone, the point of a minimal vector on it. The list is sorted.
        """
        # ``extreme`` of the cone has the positions of such vectors among those that the source
        # stores. Every minimal vector has the same point as a stored one.
        extreme = product(self._form.representatives[self._cone.extreme], self.from_source.T)
        return sorted(map(self._space.point, extreme))

    def _reduced_automorphisms(self) -> list[Array]:
        """Return generators of the group of units that fix the form, on the reduced basis."""
        # The cone stores the generators for the source, as coordinates in a basis of the order.
        of_source = map(self._space.order.element, self._cone.automorphisms)
        return [product(self.from_source, g, self.to_source) for g in of_source]

    @cached_property
    def automorphisms(self) -> list[Matrix]:
        """Generators of the group of units that fix the form."""
        return list(map(self._splitting.lattice.unit_from_reduced, self._reduced_automorphisms()))

    @cached_property
    def crossings(self) -> list[Crossing]:
        """
        A ``Crossing`` for one facet from each orbit of the units that fix the form.

        Facets in the boundary of the tiled cone are left out, since no cone lies beyond them.
        """
        if not len(self._cone.normals):
            return []
        splitting = self._splitting
        times = splitting.group.coset_products
        # The source lists one facet from each orbit of its stabilizer in the extended group. Each
        # of the ``moves`` takes the source to this form, and there is one for each coset r in S.
        # The images of the listed facets under all the moves meet every orbit that we want.
        stabilizer = splitting.stabilizer_by_coset(self.source)
        moves = {r: product(self.from_source, h) for r, h in stabilizer.items()}
        normals = {r: self._moved_forms(self._cone.normals, g) for r, g in moves.items()}
        # ``matrix(g)`` acts on points. Normals are dual to points, so the transposes generate the
        # action of the same group on normals.
        on_normals = [transpose(self._space.matrix(g)) for g in self._reduced_automorphisms()]
        found = []
        for k, (target, *code) in enumerate(splitting.links[self.source].tolist()):
            # Two moves may take facet k into the same orbit. Keep only the first.
            seen: set[Vector] = set()
            for r, g in moves.items():
                normal = normals[r][k]
                if normal in seen:
                    continue
                if len(moves) > 1:
                    seen.update(vector_orbit([normal], on_normals))
                # The link's element moves the cone of source ``target`` beyond facet k of our
                # source, and g carries it on to beyond ``normal``. ``coset`` is that of their
                # product.
                coset = times[times[self.coset][r]][code[0]]
                element = product(g, splitting.group.element(tuple(code)))
                found.append(Crossing(normal, *splitting.locate(target, coset, element)))
        return found
