"""Voronoi's algorithm, against classical counts and against laws checked with other code."""

import json
import multiprocessing
import shutil
from collections import Counter
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from random import Random

import pytest
from sage.all import (
    QQ,
    ZZ,
    CyclotomicField,
    Graph,
    MatrixSpace,
    Polyhedron,
    QuadraticField,
    QuaternionAlgebra,
    euler_phi,
    identity_matrix,
    matrix,
    pari,
    primitive_root,
    sign,
    vector,
)

from sage_vahlen import FileFormatError
from sage_vahlen.engines.voronoi import facets, walk
from sage_vahlen.engines.voronoi.lattice import FormLattice
from sage_vahlen.engines.voronoi.perfect_cone import interior_ridges
from sage_vahlen.engines.voronoi.walk import perfect_classes
from sage_vahlen.finite.orbits import closure
from sage_vahlen.linear._kernel.vectors import multiply, vector_orbit
from sage_vahlen.linear.matrices import integer_array, integer_rows
from sage_vahlen.linear.reduced_form import ReducedForm

SAMPLE = Path(__file__).parents[2] / "samples" / "checkpoint-1-voronoi.jsonl"

# Here an order is a pair: the matrices of its basis on a lattice, and a positive definite form.
INTEGERS = [identity_matrix(1)], identity_matrix(1)


def regular(basis, involution):
    """An order acting on itself from the left, with the trace form of a positive involution."""
    inverse = matrix(QQ, [list(b) for b in basis]).inverse()

    def left(a):
        return (matrix(QQ, [list(a * b) for b in basis]) * inverse).T

    form = matrix(QQ, [[left(involution(a) * b).trace() for b in basis] for a in basis])
    return [left(a) for a in basis], form * form.denominator()


def quadratic(discriminant):
    field = QuadraticField(discriminant)
    basis = [field(1), (discriminant % 2 + field.gen()) / 2]
    return regular(basis, lambda x: x.conjugate())


def cyclotomic(n):
    return regular(CyclotomicField(n).power_basis(), lambda x: x.conjugate())


def quaternions(discriminant):
    algebra = QuaternionAlgebra(discriminant)
    a, b = map(sign, algebra.invariants())
    return regular(
        algebra.maximal_order().basis(),
        lambda x: algebra([x[0], a * x[1], b * x[2], -a * b * x[3]]),
    )


def tensor(first, second):
    """The tensor product of two orders, on the tensor product of their lattices."""
    basis = [a.tensor_product(b, subdivide=False) for a in first[0] for b in second[0]]
    return basis, first[1].tensor_product(second[1], subdivide=False)


def matrices(n, ring=INTEGERS):
    """The matrices of size n over an order, acting on columns."""
    return tensor((list(MatrixSpace(ZZ, n).basis()), identity_matrix(n)), ring)


def with_copies(order, count):
    """The same order, acting on several copies of its lattice."""
    return tensor(order, ([identity_matrix(count)], identity_matrix(count)))


def skewed(order, size):
    """The same order on a bad basis, made by row operations with multipliers up to this size."""
    random, rank = Random(1), order[1].nrows()
    change = identity_matrix(rank)
    for _ in range(3 * rank):
        change.add_multiple_of_row(*random.sample(range(rank), 2), random.randint(1, size))
    return [~change * a * change for a in order[0]], change.T * order[1] * change


class Lattice(FormLattice):
    """The engine's lattice, with points and minimal vectors that Sage and PARI compute."""

    def __init__(self, order):
        self.basis, self.form = order
        super().__init__(list(map(integer_rows, self.basis)), integer_rows(self.form))
        self.rank, self.dimension = self.form.nrows(), self.space.dimension
        self.forms = [matrix(self.gram(e)) for e in integer_rows(identity_matrix(self.dimension))]

    def point(self, x):
        return tuple(int(vector(x) * form * vector(x)) for form in self.forms)

    def minimal_vectors(self, perfect):
        """One of x and -x, for each minimal vector x."""
        columns = pari(matrix(self.gram(perfect.coefficients))).qfminim(None, None, 2)[2]
        return [vector(ZZ, list(x)) for x in columns]

    def form_at(self, point):
        """The inverse of the matrix X whose traces against the forms are an interior point."""
        spanning = [~self.form * form * ~self.form for form in self.forms]
        traces = matrix([[(form * x).trace() for x in spanning] for form in self.forms])
        inverse = ~sum(c * x for c, x in zip(traces.solve_right(vector(point)), spanning))
        return matrix(ZZ, inverse * inverse.denominator())


def minimum(perfect):
    return vector(perfect.coefficients) * vector(perfect.rays[0])


def ridges(lattice, perfect, normal):
    return interior_ridges(lattice.space, perfect.rays, perfect.coefficients, normal)


def forms_for_pari(gram, commuting):
    """Forms whose common isometries are the units that keep ``gram``."""
    basis = gram.LLL_gram()
    return pari([basis.T * f * basis for f in [gram, *(gram * a for a in commuting)]])


def summary(classes):
    return [(c.coefficients, c.rays, c.automorphisms, c.order, c.crossings) for c in classes]


def commutant(lattice):
    """A rational basis of the matrices that commute with the order."""
    one = identity_matrix(lattice.rank)
    brackets = [
        matrix(a).tensor_product(one) - one.tensor_product(matrix(a).T) for a in lattice.basis
    ]
    solutions = matrix(QQ, [row for bracket in brackets for row in bracket]).right_kernel_matrix()
    return [matrix(lattice.rank, list(c * c.denominator())) for c in solutions]


def check_laws(lattice, classes):
    """Check all that the classes claim, with PARI's lattice functions and Sage's polyhedra."""
    order = matrix(ZZ, [matrix(a).list() for a in lattice.basis]).row_module()
    commuting = commutant(lattice)
    balance = Counter()
    similar = {}
    for number, c in enumerate(classes):
        # The minimal vectors are right, and they make the form perfect.
        gram = matrix(lattice.gram(c.coefficients))
        vectors = lattice.minimal_vectors(c)
        assert vectors[0] * gram * vectors[0] == minimum(c)
        cone = Polyhedron(rays=[lattice.point(x) for x in vectors], base_ring=ZZ)
        assert cone.dim() == lattice.dimension and cone.n_rays() == len(c.rays)
        assert Polyhedron(rays=c.rays, base_ring=ZZ) == cone
        # The stabilizer is right, and no earlier class is equivalent.
        for g in map(matrix, c.automorphisms):
            assert vector(g.list()) in order and g.T * gram * g == gram
        forms = forms_for_pari(gram, commuting)
        assert forms.qfauto()[0] == c.order
        alike = similar.setdefault((minimum(c), gram.det(), c.order), [])
        assert not any(forms.qfisom(other) for other in alike)
        alike.append(forms)

        def is_inner(normal):
            return not matrix(lattice.gram(normal)).is_positive_semidefinite()

        # The crossings meet each orbit of facets once, and lead to cones that share the facet.
        normals = [tuple(side.A()) for side in cone.inequalities() if not side.b()]
        moves = [integer_rows(matrix(lattice.matrix(g)).T) for g in c.automorphisms]
        orbits = [vector_orbit([crossing.normal], moves) for crossing in c.crossings]
        assert sorted(n for orbit in orbits for n in orbit) == sorted(filter(is_inner, normals))
        for crossing, orbit in zip(c.crossings, orbits):
            g, normal = matrix(crossing.element), vector(crossing.normal)
            assert vector(g.list()) in order and abs(g.det()) == 1
            target = classes[crossing.target]
            beyond = {lattice.point(tuple(g * vector(x))) for x in lattice.minimal_vectors(target)}
            on_facet = {p for p in map(lattice.point, vectors) if normal * vector(p) == 0}
            assert {p for p in beyond if normal * vector(p) >= 0} == on_facet
            balance[number, crossing.target] += ZZ(len(orbit)) / c.order
        # The form is a neighbour of an earlier one.
        one = integer_rows(identity_matrix(lattice.rank))
        earlier = (crossing for other in classes[:number] for crossing in other.crossings)
        assert not number or any((x.target, x.element) == (number, one) for x in earlier)
    # Each crossing has a reverse, whose facet has a stabilizer of the same order.
    assert all(mass == balance[j, i] for (i, j), mass in balance.items())


ORDERS = {
    "Z": (lambda: INTEGERS, 1, 2),
    "Z[i]": (lambda: quadratic(-4), 1, 4),
    "Hurwitz": (lambda: quaternions(2), 1, 24),
    "Z[sqrt 2]": (lambda: quadratic(8), 1, 2),
    "Z[sqrt 3]": (lambda: quadratic(12), 1, 2),
    "Z[zeta5]": (lambda: cyclotomic(5), 1, 10),
    "Z[zeta7]": (lambda: cyclotomic(7), 2, 14),
    "GL2(Z)": (lambda: matrices(2), 1, 2),
    "GL3(Z)": (lambda: matrices(3), 1, 2),
    "GL4(Z)": (lambda: matrices(4), 2, 2),
    "GL5(Z)": (lambda: matrices(5), 3, 2),
    "GL2(Z[i])": (lambda: matrices(2, quadratic(-4)), 1, 4),
    "GL2(Z[sqrt -5])": (lambda: matrices(2, quadratic(-20)), 2, 2),
    "GL2(Z[sqrt 2])": (lambda: matrices(2, quadratic(8)), 2, 2),
    "GL2(Z[sqrt 3])": (lambda: matrices(2, quadratic(12)), 3, 2),
    "GL2(Z[zeta5])": (lambda: matrices(2, cyclotomic(5)), 1, 10),
    "GL3(Z[i])": (lambda: matrices(3, quadratic(-4)), 1, 4),
    "GL3(Z[zeta3])": (lambda: matrices(3, quadratic(-3)), 2, 6),
    "GL2(Hurwitz)": (lambda: matrices(2, quaternions(2)), 1, 2),
    "Hurwitz over sqrt -7": (lambda: tensor(quaternions(2), quadratic(-7)), 1, 2),
}


@pytest.mark.parametrize("name", ORDERS)
def test_known_numbers_of_perfect_forms(name):
    order, count, kernel = ORDERS[name]
    lattice = Lattice(order())
    classes = perfect_classes(lattice)
    assert (len(classes), len(lattice.kernel())) == (count, kernel)
    check_laws(lattice, classes)


@pytest.mark.parametrize(
    "order",
    [
        lambda: quaternions(6),
        lambda: quaternions(35),
        lambda: quadratic(4 * 94),
        lambda: matrices(2, quadratic(-36)),
        lambda: matrices(2, quadratic(20)),
        lambda: matrices(2, quaternions(7)),
        lambda: with_copies(matrices(2), 2),
        lambda: with_copies(quadratic(13), 3),
        lambda: with_copies(INTEGERS, 8),
    ],
)
def test_laws_for_other_orders_and_modules(order):
    lattice = Lattice(order())
    check_laws(lattice, perfect_classes(lattice))


def test_the_seven_perfect_forms_in_dimension_six():
    """The last is the root lattice E6, whose cone has 38124 facets."""
    lattice = Lattice(matrices(6))
    classes = sorted(perfect_classes(lattice), key=lambda c: (len(c.rays), c.order))
    assert [(len(c.rays), c.order) for c in classes] == [
        (21, 96),
        (21, 672),
        (21, 10080),
        (22, 288),
        (27, 103680),
        (30, 46080),
        (36, 103680),
    ]
    e6 = classes[-1]
    moves = [integer_rows(matrix(lattice.matrix(g)).T) for g in e6.automorphisms]
    assert len(vector_orbit([crossing.normal for crossing in e6.crossings], moves)) == 38124
    assert min(len(ridges(lattice, e6, crossing.normal)) for crossing in e6.crossings) == 20


@pytest.mark.parametrize("discriminant, class_number", [(-23, 3), (-84, 4), (-163, 1), (-191, 13)])
def test_the_rays_of_a_bianchi_group_meet_every_ideal_class(discriminant, class_number):
    lattice = Lattice(matrices(2, quadratic(discriminant)))
    field = QuadraticField(discriminant)
    w = (discriminant % 2 + field.gen()) / 2
    vectors = [x for c in perfect_classes(lattice) for x in lattice.minimal_vectors(c)]
    ideals = {field.ideal(a + b * w, c + d * w) for a, b, c, d in vectors}
    assert len({tuple(ideal.ideal_class_log()) for ideal in ideals}) == class_number


@pytest.mark.parametrize("discriminant", [6, 10, 15, 26, 77, 210])
def test_eichlers_mass_formula(discriminant):
    """The Euler characteristic, summed over the orbits of tiles, edges and corners, is known."""
    lattice = Lattice(quaternions(discriminant))
    classes = perfect_classes(lattice)
    euler, corners = QQ(0), Graph(loops=True)
    for number, c in enumerate(classes):
        euler += (1 - ZZ(len(c.rays)) / 2) / c.order
        for ray in c.rays:
            corners.add_vertex((number, ray))
            for g in c.automorphisms:
                image = tuple(matrix(lattice.matrix(g)) * vector(ray))
                corners.add_edge((number, ray), (number, image))
        for crossing in c.crossings:
            for ray in classes[crossing.target].rays:
                image = tuple(matrix(lattice.matrix(crossing.element)) * vector(ray))
                if image in c.rays:
                    corners.add_edge((crossing.target, ray), (number, image))
    commuting = commutant(lattice)
    for (_, ray), *_ in corners.connected_components(sort=False):
        euler += 1 / ZZ(forms_for_pari(lattice.form_at(ray), commuting).qfauto()[0])
    assert euler == -euler_phi(discriminant) / 24


def test_skewed_coordinates_and_integers_beyond_a_machine_word():
    order = matrices(2, quadratic(-56))
    expected = sorted((len(c.rays), c.order) for c in perfect_classes(Lattice(order)))
    lattice = Lattice(skewed(order, 10**9))
    classes = perfect_classes(lattice)
    assert sorted((len(c.rays), c.order) for c in classes) == expected
    for c in classes:
        for crossing in c.crossings:
            g = matrix(lattice.matrix(crossing.element))
            values = [
                vector(crossing.normal) * g * vector(p) for p in classes[crossing.target].rays
            ]
            assert max(values) == 0


def test_the_walk_finds_a_large_fundamental_unit():
    classes = perfect_classes(Lattice(quadratic(4 * 991)))
    traces = {abs(matrix(x.element).trace()) for c in classes for x in c.crossings}
    assert traces == {2, 2 * 379516400906811930638014896080}


def test_points_and_stabilizers_are_equivariant():
    """Moving a vector by a unit moves its point, and a stabilizer fixes the centre of its cone."""
    lattice = Lattice(matrices(2, quaternions(3)))
    c = perfect_classes(lattice)[0]
    g = matrix(c.crossings[0].element) * matrix(c.automorphisms[-1])
    action, x = matrix(lattice.matrix(integer_rows(g))), vector(range(8))
    assert lattice.point(g * x) == tuple(action * vector(lattice.point(x)))
    centre = sum(map(vector, c.rays))
    assert all(matrix(lattice.matrix(a)) * centre == centre for a in c.automorphisms)
    elements = closure(c.automorphisms, lambda a: [multiply(a, b) for b in c.automorphisms])
    assert len(elements) == c.order
    assert lattice.space.is_interior(tuple(map(int, centre)))
    assert not lattice.space.is_interior(c.rays[0])


@pytest.mark.parametrize(
    "order", [matrices(2), matrices(3), matrices(4), quaternions(6), quadratic(8)]
)
def test_ridges(order):
    """Two facets are adjacent if their common points have codimension 2 and contain a frame."""
    lattice = Lattice(order)
    for c in perfect_classes(lattice):
        normals = [
            tuple(side.A()) for side in Polyhedron(rays=c.rays).inequalities() if not side.b()
        ]
        for normal in normals[:5]:
            expected = []
            for other in normals:
                shared = [p for p in c.rays if not any(matrix([normal, other]) * vector(p))]
                vectors = [x for x in lattice.minimal_vectors(c) if lattice.point(x) in shared]
                images = [
                    [e for x in vectors for e in matrix(a) * vector(x)] for a in lattice.basis
                ]
                is_ridge = matrix(shared).rank() == lattice.dimension - 2
                if is_ridge and matrix(images).rank() == len(lattice.basis):
                    expected.append(other)
            assert ridges(lattice, c, tuple(map(int, normal))) == sorted(expected)


def test_adjacency_decomposition_at_every_depth(monkeypatch):
    monkeypatch.setattr(facets, "_is_large", lambda points, _: len(points) > points.shape[1])
    for order in matrices(4), matrices(2, quaternions(3)), matrices(2, quadratic(12)):
        lattice = Lattice(order)
        check_laws(lattice, perfect_classes(lattice))


def test_points_that_are_not_extreme():
    points = integer_array([(1, x, y) for x in range(3) for y in range(3)])
    orbits = facets.FacetOrbits(points, (1, 0, 0), [], facets.report_nothing)
    assert orbits.extreme_points() == [0, 2, 6, 8]


def test_guesses_change_nothing(monkeypatch):
    lattice = Lattice(matrices(2, quadratic(-91)))
    expected = summary(perfect_classes(lattice))
    monkeypatch.setattr(walk, "guesses", lambda _, __, normals: [None] * len(normals))
    assert summary(perfect_classes(lattice)) == expected


@pytest.mark.parametrize(
    "order, symmetries",
    [
        (
            matrices(2, quadratic(-116)),
            [identity_matrix(2).tensor_product(matrix(2, [1, 0, 0, -1]))],
        ),
        (matrices(2, quadratic(24)), [identity_matrix(2).tensor_product(matrix(2, [1, 0, 0, -1]))]),
        (cyclotomic(7), [matrix([list(CyclotomicField(7).gen() ** (3 * k)) for k in range(6)]).T]),
    ],
)
def test_symmetries_change_only_the_representatives(order, symmetries):
    lattice = Lattice(order)
    classes = perfect_classes(lattice, symmetries=[integer_rows(s) for s in symmetries])
    check_laws(lattice, classes)
    plain = perfect_classes(lattice)
    assert Counter((minimum(c), c.order, len(c.crossings)) for c in classes) == Counter(
        (minimum(c), c.order, len(c.crossings)) for c in plain
    )


def test_bad_input():
    basis = [integer_rows(a) for a in quadratic(8)[0]]
    with pytest.raises(ValueError, match="not positive definite"):
        FormLattice(basis, ((1, 0), (0, -2)))
    with pytest.raises(ValueError, match="does not keep the algebra"):
        FormLattice(basis, ((1, 0), (0, 1)))
    lattice = Lattice(quadratic(8))
    with pytest.raises(ValueError, match="normalise"):
        perfect_classes(lattice, symmetries=[((1, 1), (0, 1))])
    with pytest.raises(ValueError, match="automorphism of the lattice"):
        perfect_classes(lattice, symmetries=[((2, 0), (0, 2))])
    with ThreadPoolExecutor(1) as threads, pytest.raises(TypeError, match="must use processes"):
        perfect_classes(lattice, executor=threads)


@pytest.fixture(scope="module")
def bianchi():
    lattice = Lattice(matrices(2, quadratic(-56)))
    return lattice, summary(perfect_classes(lattice))


def test_processes_give_the_same_result(bianchi, tmp_path):
    lattice, expected = bianchi
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        assert summary(perfect_classes(lattice, tmp_path / "walk", pool)) == expected
    assert summary(perfect_classes(lattice, tmp_path / "walk")) == expected


def test_an_interrupt_cancels_what_is_queued(bianchi):
    """Ctrl-C must not leave tasks waiting in an executor that belongs to the user."""

    class Interrupted(Executor):
        """It finishes the first task, leaves the second queued, and is interrupted at the third."""

        tasks = []

        def submit(self, function, *arguments):
            if len(self.tasks) == 2:
                raise KeyboardInterrupt
            self.tasks.append(Future())
            if len(self.tasks) == 1:
                self.tasks[0].set_result(function(*arguments))
            return self.tasks[-1]

    with pytest.raises(KeyboardInterrupt):
        perfect_classes(bianchi[0], executor=Interrupted())
    assert Interrupted.tasks[1].cancelled()


def test_resuming_from_anywhere(bianchi, tmp_path, monkeypatch):
    lattice, expected = bianchi
    monkeypatch.setattr(walk, "_CROSSINGS_PER_RECORD", 2)
    path = tmp_path / "walk"
    perfect_classes(lattice, path)
    whole = path.read_bytes()
    ends = [k + 1 for k, byte in enumerate(whole) if byte == ord("\n")]
    for end in [0, *ends[::2], *(end - 5 for end in ends[1::4])]:
        path.write_bytes(whole[:end])
        assert summary(perfect_classes(lattice, path)) == expected
        assert path.read_bytes() == whole


def test_a_foreign_or_damaged_checkpoint_is_left_alone(bianchi, tmp_path):
    """The error names the cause, and the file keeps its bytes."""
    lattice, path = bianchi[0], tmp_path / "walk"
    perfect_classes(lattice, path, description={"name": "first"})
    whole = path.read_bytes()
    lines = whole.splitlines(keepends=True)
    later = json.dumps({**json.loads(lines[0]), "version": 2}).encode() + b"\n"
    for content, other, name, message in [
        (whole, lattice, "second", "another group"),
        (whole, Lattice(matrices(2)), "first", "another lattice"),
        (whole.replace(b'"class":1', b'"class":2'), lattice, "first", "damaged in line 5"),
        (b"".join(lines[:3] + lines[4:])[:-5], lattice, "first", "damaged in line 4"),
        (later, lattice, "first", "version 2"),
        (b"some notes", lattice, "first", "is not a"),
        (b"\xff[\n", lattice, "first", "is not a"),
    ]:
        path.write_bytes(content)
        with pytest.raises(FileFormatError, match=message):
            perfect_classes(other, path, description={"name": name})
        assert path.read_bytes() == content


def test_the_stored_checkpoint_still_resumes(bianchi, tmp_path):
    path = shutil.copy(SAMPLE, tmp_path)
    classes = perfect_classes(bianchi[0], path, description="GL(2, Z[sqrt(-14)])")
    assert len(classes) == 9
    check_laws(bianchi[0], classes)


def test_short_vectors_agree_with_pari():
    random = Random(2)
    for rank in [*range(1, 11)] * 3:
        basis = matrix(rank, [random.randint(-4, 4) for _ in range(rank**2)])
        gram = basis * basis.T + 1
        bound = int(gram[0, 0])
        for scale in 1, 2**50 + 1, 10**30:
            form = ReducedForm(integer_array(scale * gram))
            found = [vector(x) for x in form.short_vectors(scale * bound).tolist()]
            assert 2 * sum(x * gram * x <= bound for x in found) == pari(gram).qfminim(bound)[0]


@pytest.mark.long
@pytest.mark.parametrize("n, count", [(11, 5), (13, 25), (17, 1344)])
def test_cyclotomic_perfect_forms_up_to_the_galois_group(n, count):
    root = CyclotomicField(n).gen() ** primitive_root(n)
    galois = integer_rows(matrix([list(root**k) for k in range(n - 1)]).T)
    classes = perfect_classes(Lattice(cyclotomic(n)), symmetries=[galois])
    assert len({c.source for c in classes}) == count


@pytest.mark.long
def test_an_ipyparallel_cluster(bianchi, tmp_path):
    import ipyparallel

    options = {"n": 2, "controller_ip": "127.0.0.1", "controller_location": "127.0.0.1"}
    with ipyparallel.Cluster(profile_dir=str(tmp_path), **options) as client:
        assert summary(perfect_classes(bianchi[0], executor=client.executor())) == bianchi[1]
