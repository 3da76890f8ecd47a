r"""
The main loop of Voronoi's algorithm: cross every facet of every perfect cone, until no form is new.

An order acts on a lattice by integer matrices. A quadratic form is stored as its *coefficients* in
a fixed basis of forms, and the *point* of a vector lists the values of the basis forms at that
vector (``space.py``). So the value of a form at a vector is a dot product. A positive definite form
is *perfect* if its minimum and its minimal vectors determine it, and the points of those vectors
span its *perfect cone*. The perfect cones tile the convex *positive cone* face to face. So a list
of orbits of perfect forms is complete once crossing facets leads to no new orbit.

The orbits here are those of the *extended group*, which the units of the order generate with some
further automorphisms of the lattice (``extended_group.py``). At the end ``classes.py`` splits them
into *classes*, the orbits of the units. These terms are used too.

- The *code* of an element `g s_q` of the extended group is the tuple `(q, g_1, \dots, g_n)`. Here
  `s_q` is the chosen matrix of coset number `q`, with `s_0 = 1`, and the `g_i` are the coordinates
  of the unit `g` in a basis of the order.
- The *representatives* of a form are the minimal vectors that it stores: one from each orbit of the
  isometries that commute with the order. All vectors of such an orbit have the same point.
- A *frame* is a list of vectors whose images determine an element of the order.
- A *label* is a hash of a form and a vector, which stays the same when a unit moves both.

Most facets lead to a known orbit, and then need no enumeration of short vectors. Let `F` be the
form, and `R` the inward normal of the facet, which is a form too. The *neighbour*, the perfect form
beyond the facet, is the only other perfect form `F + \rho R` with `\rho > 0` and the minimum of
`F`. A *guess* is the point of a vector `x` with `R(x) < 0` that is probably minimal for the
neighbour. Choose `\rho` so that `F + \rho R` has the minimum of `F` as its value at `x`. If the
group carries a known perfect form with that minimum to this form, then this form is the neighbour.
Otherwise we enumerate. Thus a guess changes the time, but never the result.

``units/voronoi_run.py`` calls ``perfect_classes``, and ``tiling/voronoi_tile.py`` calls ``ridges``.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait

import numpy as np

from ...linear._kernel.vectors import dot
from ...linear.arrays import determinant_hash, identity, product
from ...linear.matrices import Array, Matrix, Vector, compact_array, integer_array, integer_rows
from ...support.files import FilePath
from ...support.futures import stop_queued
from ...support.kinds import Document
from ...support.pari_seed import fixed_pari_seed
from ...support.progress import Progress
from .checkpoint import WalkCheckpoint
from .classes import OrbitSplitting, PerfectClass
from .extended_group import ExtendedGroup
from .isometries import Frame
from .lattice import FormLattice
from .neighbours import FormWithMinimum, first_perfect_form, guesses, neighbour
from .perfect_cone import NO_THREADS, PerfectCone, interior_ridges, perfect_cone, perfect_cone_task

#: The most facets that are crossed between two records of the checkpoint, and so lost by a crash.
_CROSSINGS_PER_RECORD = 200
#: The most forms that workers may be ahead of the main process. Later ones are not submitted yet.
_MAX_TASKS = 256


class VoronoiWalk:
    """
    The state of the search for all orbits of perfect forms under the extended group.

    Forms are numbered as they are met, and their facets are crossed in that order. The result of
    crossing a facet is a *link*: the number of a form, followed by the code of an element that
    takes the cone of that form to the cone beyond the facet.
    """

    def __init__(self, lattice: FormLattice, symmetries: Sequence[Matrix]) -> None:
        """Start with no forms. The arguments are those of ``perfect_classes``."""
        self._lattice = lattice
        self._space = lattice.space
        # All the work is done on an LLL-reduced basis of the lattice, which ``space`` uses.
        reduced_symmetries = tuple(integer_rows(lattice.matrix_to_reduced(s)) for s in symmetries)
        self._group = ExtendedGroup(self._space, reduced_symmetries)
        # A worker process builds its own copy of the group from the recipe. The fingerprint is a
        # digest of the chosen bases, on which workers and checkpoints must agree with us.
        self._recipe = self._space.basis, self._space.form, reduced_symmetries
        self._fingerprint = self._group.fingerprint()
        self._checkpoint: WalkCheckpoint | None = None

        # One form from each orbit so far, and the cones that have been computed, by number.
        self._forms: list[FormWithMinimum] = []
        self._cones: dict[int, PerfectCone] = {}
        # A form is finished when all its facets are crossed. Each finished form has an array here,
        # whose row k is the link across normal k of its cone. So the length of this list is the
        # number of the *current* form, the first unfinished one. Its links so far are kept apart.
        self._links: list[Array] = []
        self._current_links: list[Vector] = []
        # ``_index[minimum, determinant][label]`` has the numbers of the forms with these two
        # invariants that have a representative with this label. Determinants are modulo a prime.
        self._index: dict[tuple[int, int], dict[int, Vector]] = {}
        # For each task that a worker has been given, the number of its form. And for each such form
        # whose task is done, the guesses for its normals.
        self._tasks: dict[Future[tuple[PerfectCone, list[Vector | None]]], int] = {}
        self._guesses: dict[int, list[Vector | None]] = {}
        self._progress = Progress("perfect forms", self._status)

    def _status(self) -> str:
        """Return the line of progress. It counts orbits of the extended group, and not classes."""
        return f"{len(self._forms)} orbits, {len(self._links)} finished; facets of the next: "

    def _add_form(self, form: FormWithMinimum) -> None:
        """Give the form of a new orbit the next number, and enter it in the index."""
        key = form.minimum, determinant_hash(self._space.gram(form.coefficients))
        by_label = self._index.setdefault(key, {})
        # Most labels belong to this form alone. Since ``() + number`` is the same object as
        # ``number``, they all share one tuple, which saves memory.
        number = (len(self._forms),)
        for label in self._group.labels(form):
            by_label[label] = by_label.get(label, ()) + number
        self._forms.append(form)

    def _add_cone(self, number: int, cone: PerfectCone) -> None:
        """Keep the cone of the form with this number, and record it in the checkpoint."""
        self._cones[number] = cone
        self._save({"class": number, "tile": vars(cone)})

    def _add_links(self, links: Iterable[Vector]) -> None:
        """Add links of the current form. If it then has all, the next form becomes current."""
        self._current_links.extend(links)
        if len(self._current_links) == len(self._cones[len(self._links)].normals):
            # A link has the number of a form, that of a coset, and the coordinates of a unit. The
            # width is given because a cone may have no links at all.
            width = 2 + len(self._space.basis)
            self._links.append(compact_array(self._current_links).reshape(-1, width))
            self._current_links = []

    def open_checkpoint(self, path: FilePath, description: object) -> None:
        """Resume from the file if it exists, and record all further work in it."""
        self._checkpoint = WalkCheckpoint(path, description, self._fingerprint, self._replay)

    def _save(self, record: Document) -> None:
        """Append a record to the checkpoint, if there is one. ``_replay`` lists its keys."""
        if self._checkpoint is not None:
            self._checkpoint.append(record)

    def _form_records(self, start: int) -> list[tuple[Vector, int, Array]]:
        """Return what a checkpoint holds of the forms from number ``start`` on."""
        return [(f.coefficients, f.minimum, f.representatives) for f in self._forms[start:]]

    def _replay(self, record: Document) -> None:
        """
        Restore the work that one record of a checkpoint holds. It has some of these keys.

        - ``forms``: new forms, each as its coefficients, its minimum and its representatives
        - ``class`` and ``tile``: the number of a form, and the fields of its ``PerfectCone``
        - ``crossings``: further links of the current form
        """
        for coefficients, minimum, representatives in record.get("forms", ()):
            form = FormWithMinimum(tuple(coefficients), minimum, compact_array(representatives))
            if {dot(form.coefficients, self._space.point(x)) for x in representatives} != {minimum}:
                raise ValueError("a form does not take its minimum at its vectors")
            self._add_form(form)
        if "tile" in record:
            fields = {
                name: value if name == "order" else compact_array(value)
                for name, value in record["tile"].items()
            }
            self._cones[record["class"]] = PerfectCone(**fields)
        if "crossings" in record:
            self._add_links(map(tuple, record["crossings"]))

    def _recognise(self, frame: Frame, coefficients: Vector, minimum: int) -> Vector | None:
        """
        Look for a known form that the extended group carries to the form with these coefficients.

        Only known forms with this ``minimum`` are tried. Return the link, which is the number of
        the known form and the code of the element, or ``None`` if there is none. The caller must
        choose ``frame`` among the vectors at which the given form has the value ``minimum``.
        """
        gram = self._space.gram(coefficients)
        by_label = self._index.get((minimum, determinant_hash(gram)), {})
        # An equivalence takes some minimal vector of the known form to the first vector of the
        # frame. Then a representative has one of the wanted labels, which rules out most forms.
        labels = by_label.keys() & self._group.wanted_labels(frame, gram)
        for number in sorted({number for label in labels for number in by_label[label]}):
            for code in self._group.equivalences(frame, gram, self._forms[number]):
                return number, *code
        return None

    def _cross(
        self, form: FormWithMinimum, normal: Vector, frame: Frame, guess: Vector | None
    ) -> Vector:
        """
        Return the link across the facet with this normal, and add the neighbour if its orbit is
        new.

        The points of the vectors of ``frame`` lie on the facet, so these vectors are minimal for
        the neighbour too. ``guess`` is ``None`` if no guess was found.
        """
        if guess is not None:
            # ``step_limit`` is the rho of the guess. ``moved`` returns the coefficients of F + rho
            # R and the minimum of F, both scaled by the same factor to integers.
            link = self._recognise(frame, *form.moved(normal, form.step_limit(normal, guess)))
            if link is not None:
                return link
        beyond = neighbour(self._space, form, normal, guess)
        link = self._recognise(frame, beyond.coefficients, beyond.minimum)
        if link is not None:
            return link
        # The neighbour itself stands for the new orbit. So the link has the code of the identity:
        # coset 0, and the coordinates of the unit 1.
        self._add_form(beyond)
        one = self._space.order.unit_coordinates(identity(self._space.rank))
        return len(self._forms) - 1, 0, *one

    def _finish_current_form(self) -> None:
        """Cross the remaining facets of the current form, whose cone must be known."""
        number = len(self._links)
        form = self._forms[number]
        normals = self._cones[number].normals
        point_columns = integer_array([self._space.point(x) for x in form.representatives]).T.copy()
        workers_guesses = iter(self._guesses.pop(number)) if number in self._guesses else None
        # Frames of a single vector, by its position among the representatives. In a division
        # algebra every vector is a frame, and all the facets through its point can share it.
        single_frames: dict[int, Frame] = {}

        def frame_on_facet(normal: Vector) -> Frame:
            """Return a frame of minimal vectors whose points lie on the facet of this normal."""
            # The positions of the representatives on the facet. They contain a frame, because a
            # facet that has a neighbour is not in the boundary of the positive cone.
            face = np.flatnonzero(product([normal], point_columns)[0] == 0)
            frame = single_frames.get(face[0]) or Frame(
                self._space.order, form.representatives[face]
            )
            if len(frame.vectors) == 1:
                single_frames[face[0]] = frame
            return frame

        while len(self._links) == number:
            start = len(self._current_links)
            batch = integer_rows(normals[start : start + _CROSSINGS_PER_RECORD])
            old_forms = len(self._forms)
            links: list[Vector] = []
            # ``batch`` must come first in ``zip``. The workers' guesses run on into the next batch,
            # and in the other order one of them would be read and lost.
            for normal, guess in zip(batch, workers_guesses or guesses(self._space, form, batch)):
                self._progress(start + len(links), len(normals))
                links.append(self._cross(form, normal, frame_on_facet(normal), guess))
            self._save({"forms": self._form_records(old_forms), "crossings": links})
            self._add_links(links)

    def _collect_from_workers(self, executor: Executor) -> None:
        """Submit the next forms, and collect cones until that of the current form is known."""
        current = len(self._links)
        submitted = set(self._tasks.values())
        for number in range(current, min(len(self._forms), current + _MAX_TASKS)):
            if number not in self._cones and number not in submitted:
                arguments = self._recipe, self._fingerprint, self._forms[number]
                self._tasks[executor.submit(perfect_cone_task, *arguments)] = number
        while True:
            # Waiting a second at a time lets the progress be shown. If the current cone is known,
            # only collect the tasks that are done already.
            seconds = 0 if current in self._cones else 1
            for task in wait(self._tasks, seconds, FIRST_COMPLETED).done:
                number = self._tasks.pop(task)
                cone, self._guesses[number] = task.result()
                self._add_cone(number, cone)
            if current in self._cones:
                return
            self._progress(0)

    def run(self, executor: Executor | None) -> list[PerfectClass]:
        """Finish the search, and return the classes of perfect forms under the units."""
        if not self._forms:
            self._add_form(first_perfect_form(self._space))
            self._save({"forms": self._form_records(0)})
        try:
            while len(self._links) < len(self._forms):
                current = len(self._links)
                if executor is not None:
                    self._collect_from_workers(executor)
                elif current not in self._cones:
                    cone = perfect_cone(self._group, self._forms[current], self._progress)
                    self._add_cone(current, cone)
                self._finish_current_form()
        finally:
            if executor is not None:
                stop_queued(executor, self._tasks)
        cones = [self._cones[number] for number in range(len(self._forms))]
        return OrbitSplitting(self._lattice, self._group, self._forms, cones, self._links).classes


@fixed_pari_seed()
def perfect_classes(
    lattice: FormLattice,
    checkpoint: FilePath | None = None,
    executor: Executor | None = None,
    description: object = None,
    symmetries: Sequence[Matrix] = (),
) -> list[PerfectClass]:
    r"""
    Return one perfect form from each orbit of the units of an order.

    INPUT:

    - ``lattice`` -- the order and the lattice on which it acts
    - ``checkpoint`` -- (optional) a file that records the work, and from which it resumes
    - ``executor`` -- (optional) an executor with processes, which finds the stabilizers and facets.
      One with threads is refused, because the work calls PARI, which crashes outside the main
      thread.
    - ``description`` -- (optional) JSON that names the group in the checkpoint
    - ``symmetries`` -- (default: none) automorphisms of the lattice that normalise the order and
      keep the space of forms. They reduce the work, and change only which form stands for an orbit.

    OUTPUT: a list of ``PerfectClass``. Each form but the first is a neighbour of an earlier one.
    PARI's seed is fixed during the call, so that no random choice inside PARI can make two runs
    differ.

    EXAMPLES:

    The perfect forms in four variables are the root lattices `A_4` and `D_4`. Here are their
    numbers of minimal vectors up to sign, and the orders of their groups::

        sage: from sage_vahlen.engines.voronoi.lattice import FormLattice
        sage: from sage_vahlen.engines.voronoi.walk import perfect_classes
        sage: basis = [a.rows() for a in MatrixSpace(ZZ, 4).basis()]
        sage: classes = perfect_classes(FormLattice(basis, identity_matrix(4).rows()))
        sage: sorted((len(c.vectors), c.order) for c in classes)
        [(10, 240), (12, 1152)]
    """
    if isinstance(executor, ThreadPoolExecutor):
        raise TypeError(NO_THREADS)
    walk = VoronoiWalk(lattice, symmetries)
    if checkpoint is not None:
        walk.open_checkpoint(checkpoint, description)
    return walk.run(executor)


def ridges(lattice: FormLattice, perfect_class: PerfectClass, normal: Vector) -> list[Vector]:
    """
    Return the normals of the facets of a perfect cone that are adjacent to the facet of ``normal``.

    Two facets are adjacent if they meet in a *ridge*, a face of codimension 2. A facet is left out
    if that ridge lies in the boundary of the positive cone.
    """
    return interior_ridges(
        lattice.space, tuple(perfect_class.rays), perfect_class.coefficients, normal
    )
