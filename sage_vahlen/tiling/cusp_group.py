r"""
The stabilizer of a cusp, split into translations and rotations.

Hyperbolic space is the set of timelike rays of a Lorentz lattice ``space``, and isometries are
integer matrices on columns. The lattice has a chosen timelike vector, the *base point*, and the
*height* of a vector is its Lorentz product with the base point. A cusp is a null vector `y`, and
the *horospheres* about it are the sets of points that have a constant product with `y`.

The stabilizer acts on a horosphere as a crystallographic group: it has a lattice of translations,
and the quotient by them is a finite group of rotations. A stabilizer chain for the rotations turns
any generators into a few rotations and a basis of the translations. The users' ``Cusp`` and the
word problem are built on this.

Let `y` be the null vector of the cusp. A translation that fixes `y` is determined by a rational
vector `w` that is perpendicular to `y` and to the base point. With `s = \langle x, y \rangle`, it
is `x \mapsto x + s w - (\langle x, w \rangle + s \langle w, w \rangle / 2) y`. We store the integer
vector `h^2 w`, where `h` is the height of `y`, and call it the *shift* of the translation.

The translations form a free abelian group. The *basis translations* are a basis of it with short
shifts, and the *exponents* of a translation are its coordinates in that basis.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property

from sage.all import QQ, ZZ, matrix, vector

from ..finite.chain import StabilizerChain
from ..finite.orbits import orbit_transversal
from ..geometry.lorentz import (
    LorentzLattice,
    negative,
    perpendicular_lattice,
    reduce_spacelike_basis,
)
from ..linear._kernel.vectors import apply, combine, divide, dot, multiply, transpose
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.kinds import SageMatrix


class RotationChain(StabilizerChain[Matrix]):
    """
    A stabilizer chain for the group that the isometries ``generators`` generate. They fix a cusp.

    The base is ``basis``, a basis of the directions of the horosphere, and ``rotate(g, v)`` applies
    the rotation of an isometry ``g`` to a direction ``v``. So the elements that fix the whole base
    are the translations, and :meth:`order` is the number of rotations.

    A stabilizer chain is that of Schreier and Sims (``finite/chain.py``): its subgroup at depth `k`
    fixes the first `k` vectors of the base. The three methods below are what that class asks for.
    """

    def __init__(
        self,
        space: LorentzLattice,
        basis: Matrix,
        rotate: Callable[[Matrix, Vector], Vector],
        generators: Iterable[Matrix],
    ) -> None:
        """Build the chain, and collect the translations that turn up on the way."""
        self._space = space
        self._basis = basis
        self._rotate = rotate
        super().__init__(space.identity, len(basis))
        #: Translations whose conjugates generate all the translations of the group.
        self.translations: set[Matrix] = set()
        for generator in generators:
            # The chain calls its second argument on the elements it meets that fix the whole base.
            self.add_generator(generator, self.translations.add)

    def multiply(self, left: Matrix, right: Matrix) -> Matrix:
        return multiply(left, right)

    def invert(self, element: Matrix) -> Matrix:
        return self._space.invert(element)

    def base_image(self, element: Matrix, depth: int) -> Vector:
        """Return the image of the direction number ``depth`` of the base under ``element``."""
        return self._rotate(element, self._basis[depth])


class CuspGroup:
    """
    The stabilizer of the primitive null vector ``vertex``, as a group of matrices.

    The function ``loops`` returns matrices that generate the stabilizer. They may be very many, so
    it is called only when the translations or rotations are first needed.
    """

    def __init__(
        self, space: LorentzLattice, vertex: Vector, loops: Callable[[], Iterable[Matrix]]
    ) -> None:
        self.vertex = vertex
        self._space = space
        self._loops = loops
        self._vertex_height = space.height(vertex)

    def _project(self, x: Vector) -> Vector:
        """Return `h (x - t y)`, with the number `t` for which this vector has the height 0."""
        # ``combine(a, x, b, y)`` is a x + b y.
        return combine(self._vertex_height, x, -self._space.height(x), self.vertex)

    def _shift(self, translation: Matrix) -> Vector:
        """Return the shift of a translation, which is read from the image of the base point."""
        # ``normal(p)`` is p minus the base point. By the header's formula it is h w, modulo y.
        return self._project(self._space.normal(apply(translation, self._space.base)))

    def _rotate(self, isometry: Matrix, shift: Vector) -> Vector:
        """Return the shift of `g t g^{-1}`, for the ``isometry`` `g` and the ``shift`` of `t`."""
        return divide((self._project(apply(isometry, shift)),), self._vertex_height)[0]

    @cached_property
    def _chain(self) -> RotationChain:
        """The stabilizer chain, which separates the generators into rotations and translations."""
        space = self._space
        # Every rotation keeps this lattice of directions, and the lengths in it. Few of its vectors
        # are as short as those of a reduced basis, so the chain's orbits are small.
        directions = [self._project(x) for x in perpendicular_lattice(space.gram, self.vertex)]
        basis = reduce_spacelike_basis(space.gram, integer_rows(hermite_basis(directions)))
        # The loops that move the base point least come first, and so become the generators.
        loops = sorted(set(self._loops()), key=lambda m: (space.height(apply(m, space.base)), m))
        return RotationChain(space, basis, self._rotate, loops)

    @cached_property
    def shifts(self) -> Matrix:
        """The shifts of the *basis translations*, which are a reduced basis of all translations."""
        # Enlarge the lattice of the chain's translations until the rotations map it to itself.
        basis: Matrix = ()
        spanning = {self._shift(translation) for translation in self._chain.translations}
        while (larger := integer_rows(hermite_basis(list(spanning)))) != basis:
            basis = larger
            spanning = set(basis)
            for rotation in self.rotations():
                spanning.update(self._rotate(rotation, shift) for shift in basis)
        reduced = reduce_spacelike_basis(self._space.gram, basis)
        # Of a shift and its negative take the lexicographically smaller, to fix the signs.
        return tuple(min(shift, negative(shift)) for shift in reduced)

    def rotations(self) -> list[Matrix]:
        """Return matrices that generate the stabilizer together with the translations."""
        # Depth 0 of the chain is the whole group.
        return [generator.element for generator in self._chain.generators_at[0]]

    def rotation_order(self) -> int:
        """Return the index of the translations in the stabilizer."""
        return self._chain.order()

    def lattice_gram(self) -> SageMatrix:
        """Return the Euclidean Gram matrix of the vectors `w` of the basis translations."""
        basis = matrix(QQ, self.shifts) / self._vertex_height**2
        return -basis * self._space.gram_matrix() * basis.transpose()

    def moved(self, isometry: Matrix) -> CuspGroup:
        """Return the stabilizer of the image of the vertex under a matrix of the group."""

        def conjugates() -> list[Matrix]:
            inverse = self._space.invert(isometry)
            generators = [*self.translations, *self.rotations()]
            return [multiply(isometry, multiply(m, inverse)) for m in generators]

        return CuspGroup(self._space, apply(isometry, self.vertex), conjugates)

    def translation(self, exponents: Vector) -> Matrix:
        """Return the product of the basis translations to the powers ``exponents``."""
        space, y = self._space, self.vertex
        shift = apply(transpose(self.shifts), exponents)
        square = space.square(shift)
        scale = self._vertex_height**2
        # Apply the formula of the module's header, with w = shift / scale, to each unit vector x.
        # The displacement is multiplied by 2 scale^2 to keep it integral on the way.
        columns = []
        for x, x_times_y, x_times_shift in zip(space.identity, space.form(y), space.form(shift)):
            along_y = -2 * scale * x_times_shift - square * x_times_y
            displacement = combine(2 * scale * x_times_y, shift, along_y, y)
            columns.append(tuple(a + b // (2 * scale**2) for a, b in zip(x, displacement)))
        return transpose(tuple(columns))

    @cached_property
    def translations(self) -> list[Matrix]:
        """The matrices of the basis translations."""
        indices = range(len(self.shifts))
        return [self.translation(tuple(int(i == j) for j in indices)) for i in indices]

    @cached_property
    def translation_conjugates(self) -> list[tuple[int, Matrix, int]]:
        r"""
        For each basis translation `t_i`, a triple `(j, c, e)` with `t_i = c t_j^e c^{-1}`.

        Here `c` is in the stabilizer, `e = \pm 1`, and `j` is as small as possible. So only the
        translations that occur as `t_j` need letters of their own in a presentation.
        """
        rotations, identity = self.rotations(), self._space.identity
        # For the shift of each conjugate of a basis translation that was met: j and c.
        known: dict[Vector, tuple[int, Matrix]] = {}
        for j, shift in enumerate(self.shifts):
            if shift not in known and negative(shift) not in known:
                orbit = orbit_transversal(shift, rotations, self._rotate, identity, multiply)
                known.update({image: (j, conjugator) for image, conjugator in orbit.items()})
        return [
            (*known[shift], 1) if shift in known else (*known[negative(shift)], -1)
            for shift in self.shifts
        ]

    def independent_translations(self) -> list[int]:
        """Return the positions `j` that occur in :attr:`translation_conjugates`."""
        return sorted({j for j, _, _ in self.translation_conjugates})

    @cached_property
    def _to_exponents(self) -> SageMatrix:
        """The matrix that takes a vector `w`, modulo the vertex, to its translation's exponents."""
        basis, gram = matrix(ZZ, self.shifts), self._space.gram_matrix()
        return (basis * gram * basis.transpose()).inverse() * basis * gram * self._vertex_height**2

    def horosphere_ratio(self, y: Vector, centre: Vector, x: Vector) -> Fraction:
        r"""
        Return `\langle x, y \rangle / \langle c, y \rangle`, where `c` is ``centre``.

        It is small when ``x`` lies on a much smaller horosphere about the ideal point ``y`` than
        `c` does. The word problem uses it to choose the cusp in which ``x`` lies deepest.
        """
        form = self._space.form(y)
        return Fraction(dot(form, x), dot(form, centre))

    def exponents_between(self, start: Vector, end: Vector) -> Vector:
        """
        Return the exponents of a translation that moves ``start`` close to the geodesic from
        ``end`` to the vertex.

        Some real exponents would move ``start`` exactly onto that geodesic, and we round them.
        """
        # Scaled to have the product 1 with y, a point is moved by just w, modulo y.
        first = vector(QQ, start) / self._space.product(start, self.vertex)
        second = vector(QQ, end) / self._space.product(end, self.vertex)
        return tuple(int(exponent.round()) for exponent in self._to_exponents * (second - first))
