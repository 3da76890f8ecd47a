r"""
The DAFC itself: Algorithms 1 and 2 of Kiefer's paper, run side by side in the order of the norm.

A group acts on a lattice with a Lorentz form, and hyperbolic space is the set of the rays on which
that form is positive. The *base point* `p_0` is a lattice vector on such a ray, and an *orbit
point* is an image of `p_0` under the group. The *height* of a vector `x` is
`\langle x, p_0 \rangle`. For an orbit point at the distance `d` from `p_0`, the height is a fixed
multiple of the *norm* `2 \cosh d`. The code counts in heights, and users see norms.

The *bisector* of an orbit point `p` lies halfway between `p_0` and `p`, and has the normal
`p - p_0`. ``BF`` is the set of the boundary points that lie strictly on the side of `p_0` of every
bisector so far. The DAFC, or Dirichlet algorithm of finite covolume, ends when ``BF`` is empty. The
bisectors then bound a polyhedron of finite volume. It contains a fundamental domain of the subgroup
that their elements generate, so that subgroup has finite index.

Each step lists the lattice points of the next height that might matter (``candidates.py``), and
keeps the orbit points among them whose bisectors make ``BF`` smaller. A ``BoundaryTracker`` of
``backends.py`` holds ``BF``. Algorithm 1 (``box.py``) collects the bisectors that are vertical in
the upper half-space, until the *box* that they cut out of its boundary is compact.

The work is done in one chamber of the finite reflection group ``action.symmetry``, which fixes the
base point and normalises the group. What the user sees is unfolded, that is, reflected into all the
chambers, and then restricted to a fundamental cone of the stabilizer.

The whole state of a run is the last height that is done and the list of points that were kept.
Checkpoints and pickles store that, and everything else is built again from it.
"""

from __future__ import annotations

from concurrent.futures import Executor
from math import inf
from time import monotonic
from typing import Any

from sage.all import Polyhedron, Rational, SageObject, latex

from ...actions.lorentz_action import ActingGroup, action_of
from ...actions.orbit_test import OrbitTest
from ...geometry.polyhedron import HyperbolicPolyhedron
from ...linear.matrices import Vector
from ...support.checkpoint import Checkpoint, State
from ...support.errors import BackendError, FileFormatError, IncompleteRunError
from ...support.exact import positive_number, rational
from ...support.files import FilePath
from ...support.kinds import BoundaryPoint, Element, Recipe
from ...support.progress import Progress
from .backends import BoundaryTracker, start_tracker
from .boundary_set import BoundarySet
from .box import Box
from .candidates import candidates
from .products.result import NO_NORM, ActsOnProduct
from .products.runner import ProductDAFCRunner
from .qepcad import QepcadBackend
from .result import DAFCResult


class DAFCRunner(SageObject):
    r"""
    Find generators of a subgroup of finite index, by Kiefer's algorithm.

    The *norm* of an element `g` is `2 \cosh d(p_0, g p_0)`, where `p_0` is the base point in
    hyperbolic space. The *bisector* of `g` lies halfway between `p_0` and `g^{-1} p_0`.

    INPUT:

    - ``group`` -- a group of this package that acts on hyperbolic space, or one of its subgroups;
      or the :func:`NormOneGroup` of an order in a quaternion division algebra over any number
      field, or a congruence subgroup of that
    - ``backend`` -- what decides whether ``BF`` is empty: ``"polyhedral"`` (default), ``"ppl"``,
      ``"qepcad"`` or a :class:`QepcadBackend`
    - ``method`` -- 2 (default) works in the group itself. 1 is the paper's first Method, for
      subgroups of `SL_2(H(\ZZ))`: it works in the intersection with `\chi(SL_+(\Gamma_4(\ZZ)))`.
    - ``checkpoint`` -- (optional) a file that the state is saved in, and resumed from if it exists
    - ``max_norm``, ``timeout`` -- (optional) defaults for :meth:`run`, until it has stopped at one
    - ``executor`` -- (optional) a ``concurrent.futures`` executor that shares out the boxes of a
      product, as below. By default threads do; see :func:`use_threads`.

    OUTPUT: a runner that has not started; see :meth:`run` and :meth:`step`

    ALGORITHM:

    Start with a fundamental cone of the stabilizer of `p_0`, and cut it by the bisectors of the
    elements in the order of their norm. ``BF`` is the open part of the boundary of hyperbolic space
    that is left. Once it is empty, the polyhedron has finite volume, and the elements that were
    used generate a subgroup of finite index. In the upper half-space, the bisectors that are
    vertical hyperplanes bound a box `B` in the boundary; `K` is the norm at which `B` is compact.

    Over a number field, quaternions act on a product of hyperbolic planes and spaces, and ``BF``
    lies in the product of their boundaries. That is cut into boxes, and an element takes a box away
    if it is proved to bring the far points in those directions nearer to `p_0`, in every factor.
    Such a run has no order of norms, and no ``backend``, ``method`` or ``max_norm``.

    REFERENCES:

    - A. Kiefer, *On units in orders in 2-by-2 matrices over quaternion algebras with rational
      center*

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: result = DAFCRunner(QuaternionSL2(-1, -3)).run()
        sage: result.hyperplane_norm(), result.stop_norm(), result.verify()
        (5, 18, True)

    Norm by norm::

        sage: runner = DAFCRunner(BianchiGroup(2))
        sage: runner.step()
        DAFC run on SL_2(Z[sqrt(-2)]) at norm 3: B is not compact, BF is not empty
        sage: runner.witness() in runner.BF()
        True
        sage: runner.step()
        DAFC run on SL_2(Z[sqrt(-2)]) at norm 4: B is compact, BF is empty

    On the product of a plane and a 3-space::

        sage: K.<a> = NumberField(x^3 - 2)
        sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(K, a + 1, -1)))
        sage: DAFCRunner(G).run().verify()
        True
    """

    def __new__(cls, group: object, *arguments: Any, **options: Any) -> Any:
        # A group of quaternions over a number field gets a runner of another class.
        if isinstance(group, ActsOnProduct):
            return _product_runner(group, *arguments, **options)
        return super().__new__(cls)

    def __init__(
        self,
        group: ActingGroup,
        backend: str | QepcadBackend = "polyhedral",
        *,
        method: int = 2,
        checkpoint: FilePath | None = None,
        max_norm: Rational = None,
        timeout: object = None,
        executor: Executor | None = None,
    ) -> None:
        """Check the arguments, and start at the stabilizer or at the state of the checkpoint."""
        action_of(group)  # This raises a TypeError for anything but a group that acts.
        if executor is not None:
            raise ValueError(
                "an executor is for the quaternions over a number field; see use_threads"
            )
        if method not in (1, 2):
            raise ValueError(f"method must be 1 or 2, not {method!r}")
        self._group = group
        self._backend = backend
        self._method = int(method)
        # Method 1 works in the intersection with the image of a Vahlen group; see ``method`` above.
        self._action = action_of(group if method == 2 else group._vahlen_part())
        self._space = self._action.space
        self._default_max_norm, self._default_timeout = _read_limits(max_norm, timeout)
        # The reducer moves a point towards the base point by the elements found so far, which makes
        # it quicker to test whether the point is in the orbit.
        self._reducer = self._action.new_reducer()
        self._orbit_test = OrbitTest(self._action, self._reducer)
        self._restore((self._space.base_height, []))
        self._current_tracker()  # A bad backend is refused now, and not at the first step.
        self._checkpoint: Checkpoint | None = None
        if checkpoint is not None:
            self._use_checkpoint(checkpoint)

    def __reduce__(self) -> Recipe:
        # A pickle holds this number so that a later format can be told apart.
        version = 1
        settings = (self._group, self._backend, self._method)
        return _load_runner, (version, *settings, self._space.coordinate_system(), self._state())

    def _repr_(self) -> str:
        box = ""
        if self._space.infinity is not None:
            box = "B is compact, " if self._box.closing_height else "B is not compact, "
        emptiness = "empty" if self.is_finished() else "not empty"
        return f"DAFC run on {self._group} at norm {self.norm()}: {box}BF is {emptiness}"

    def _latex_(self) -> str:
        relation = "=" if self.is_finished() else r"\ne"
        return rf"BF_{{{self.norm()}}}\left({latex(self._group)}\right) {relation} \emptyset"

    def _state(self) -> State:
        """Return the last height that is done, and the orbit points that made ``BF`` smaller."""
        return self._height, list(self._points)

    def _restore(self, state: State) -> None:
        """Put the runner in a state, whose points must lie in the chamber of its symmetry group."""
        # The last height that is done.
        self._height = state[0]
        # The orbit points that have made BF smaller. After an interrupt, the last of them may
        # belong to the next height.
        self._points = list(state[1])
        # None means that the tracker has to be built from the points.
        self._tracker: BoundaryTracker | None = None
        # None means that the tracker has to be asked. With no points, BF is not empty.
        self._finished: bool | None = None if self._points else False
        self._box = Box(self._action, self._is_orbit_point)
        step = self._action.search.height_step
        for height in range(self._space.base_height + step, self._height + 1, step):
            self._box.add_height(height)

    def _refolded(self, state: State) -> State:
        """
        Return a stored state with its points moved to the chamber of this runner's symmetry group.

        The run that stored it may have used another reflection group, for instance because it had
        another description of the same subgroup. Any such group lies in that of the ambient group.
        """
        height, points = state
        symmetry = self._action.symmetry
        ambient_symmetry = action_of(self._group.ambient()).symmetry
        if symmetry.roots != ambient_symmetry.roots:
            points = ambient_symmetry.orbit(points)
        folded = {symmetry.fold(point) for point in points}

        # Replay the run on these points, and keep those that it would have kept.
        tracker = start_tracker("polyhedral", self._space, symmetry.walls)
        kept = []
        for point in self._space.nearest_first(folded):
            normal = self._space.normal(point)
            if tracker.is_changed_by(normal) and self._is_orbit_point(point):
                tracker.cut(normal)
                kept.append(point)
        if tracker.is_empty():
            height = min(height, self._space.height(kept[-1]))
        return height, kept

    def _use_checkpoint(self, path: FilePath) -> None:
        """Save to this file from now on. Resume from it first, unless this run is further on."""
        task = "dafc" if self._method == 2 else "dafc, method 1"
        checkpoint = Checkpoint(path, task, self._group, self._space.base)
        state = checkpoint.load()
        if state is not None and state[0] >= self._height:
            if not all(self._is_orbit_point(point) for point in state[1]):
                raise FileFormatError(f"{path} is damaged: it has a point outside the orbit")
            self._restore(self._refolded(state))
        self._checkpoint = checkpoint

    def _is_orbit_point(self, point: Vector) -> bool:
        """Return whether a lattice point is in the orbit. A new element speeds up later tests."""
        # This is None outside the orbit, and the identity if known elements take the point to the
        # base point. Any other matrix is new to the reducer.
        matrix = self._orbit_test.reduced_matrix(point)
        if matrix is not None and matrix is not self._space.identity:
            self._reducer.learn(matrix)
        return matrix is not None

    def _current_tracker(self) -> BoundaryTracker:
        """Return the tracker that holds ``BF``, after building it from the points if need be."""
        if self._tracker is None:
            normals = [*self._action.symmetry.walls, *map(self._space.normal, self._points)]
            self._tracker = start_tracker(self._backend, self._space, normals)
        return self._tracker

    def _next_height(self) -> int:
        return self._height + self._action.search.height_step

    def _take_step(self, deadline: float, progress: Progress) -> None:
        """
        Cut ``BF`` by the orbit points of the next height.

        ``deadline`` is a value of ``time.monotonic``. If it passes, or an exception is raised, the
        points kept so far stay, and the next call goes through the same height again.
        """
        height = self._next_height()
        tracker = self._current_tracker()
        tracker.deadline = deadline
        try:
            self._box.add_height(height)
            # The rays of the tracker's cone let the search skip points whose bisectors miss BF.
            for point in candidates(self._action, height, tracker.outside_rays()):
                progress()
                if monotonic() > deadline:
                    return
                if not self._is_orbit_point(point):
                    continue
                normal = self._space.normal(point)
                if tracker.is_changed_by(normal):
                    self._finished = None
                    self._points.append(point)
                    tracker.cut(normal)
            self._height = height
            # The tracker is asked now, while the deadline applies. The answer is remembered.
            self.is_finished()
        except BaseException as error:
            # The tracker may be half way through a cut. The points are enough to build it again.
            self._tracker = None
            was_stopped_at_deadline = isinstance(error, BackendError) and monotonic() > deadline
            if not was_stopped_at_deadline:
                raise
        finally:
            tracker.deadline = inf

    def _advance(self, max_norm: Rational, deadline: float) -> None:
        """
        Take steps until the run is finished, the deadline passes, or ``max_norm`` is reached.

        ``max_norm`` is ``None`` for no limit. The checkpoint is saved however the loop ends.
        """
        progress = Progress(
            "DAFC", lambda: f"norm {self.norm()}, {len(self._points)} bisectors up to symmetry"
        )
        try:
            while monotonic() <= deadline and not self.is_finished():
                if max_norm is not None and self._space.norm_at(self._next_height()) > max_norm:
                    break
                self._take_step(deadline, progress)
                progress()
                if self._checkpoint is not None:
                    self._checkpoint.save_if_due(self._state)
        finally:
            if self._checkpoint is not None:
                self._checkpoint.save(self._state())

    def run(
        self, max_norm: Rational = None, timeout: object = None, checkpoint: FilePath | None = None
    ) -> DAFCResult:
        r"""
        Go on until ``BF`` is empty, and return the generators that were found.

        INPUT:

        - ``max_norm`` -- (optional) a positive rational number; larger norms are not tried
        - ``timeout`` -- (optional) the number of seconds after which to stop
        - ``checkpoint`` -- (optional) a file that the state is saved in. If it exists and its run
          has come at least as far as this one, the run resumes from it.

        OUTPUT: a :class:`DAFCResult`. At a limit, :class:`IncompleteRunError` is raised instead.
        After that, or after Ctrl-C, calling ``run`` again goes on where it stopped.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: runner = DAFCRunner(VahlenGroup(5))
            sage: runner.run(max_norm=17)
            Traceback (most recent call last):
            ...
            IncompleteRunError: BF is not empty at norm 17, the limit max_norm; ...
            sage: runner.run().stop_norm()
            18
        """
        max_norm, timeout = _read_limits(max_norm, timeout)
        if max_norm is None:
            max_norm = self._default_max_norm
        if timeout is None:
            timeout = self._default_timeout
        if checkpoint is not None:
            self._use_checkpoint(checkpoint)
        deadline = inf if timeout is None else monotonic() + timeout
        self._advance(max_norm, deadline)
        if self._finished:
            return self.result()
        # Limits given to the constructor are spent, so that the same runner can go on.
        self._default_max_norm = self._default_timeout = None
        if monotonic() > deadline:
            cause = f"the time limit of {timeout:g} s ran out after norm {self.norm()}"
        else:
            cause = f"BF is not empty at norm {self.norm()}, the limit max_norm"
        raise IncompleteRunError(f"{cause}; this error's .runner.run() goes on from there", self)

    def step(self) -> DAFCRunner:
        r"""
        Cut by the bisectors of the next norm, unless the run is finished.

        OUTPUT: this runner, so that calls can be chained

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(5)).step().step().norm()
            4
        """
        return self.advance_to(self._space.norm_at(self._next_height()))

    def advance_to(self, norm: object) -> DAFCRunner:
        r"""
        Cut by the bisectors up to a given norm, or until the run is finished.

        INPUT:

        - ``norm`` -- a rational number

        OUTPUT: this runner, so that calls can be chained

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(5)).advance_to(100).norm()
            18
        """
        self._advance(rational(norm, "norm"), inf)
        return self

    def norm(self) -> Rational:
        r"""
        Return the norm that the run has reached.

        OUTPUT: a rational number. At the start it is 2, the norm of the elements of the stabilizer.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(3)).norm()
            2
        """
        return self._space.norm_at(self._height)

    def is_finished(self) -> bool:
        r"""
        Return whether the bisectors up to the current norm leave ``BF`` empty.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: runner = DAFCRunner(VahlenGroup(3))
            sage: runner.is_finished(), runner.step().is_finished()
            (False, True)
        """
        # A height that an interrupt has left half done must be completed before the answer is yes.
        if self._finished is None and self._space.height(self._points[-1]) <= self._height:
            self._finished = self._current_tracker().is_empty()
        return bool(self._finished)

    def result(self) -> DAFCResult:
        r"""
        Return the generators that a finished run has found.

        OUTPUT: a :class:`DAFCResult`. If the run is not finished, :class:`IncompleteRunError` is
        raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(3)).result()
            Traceback (most recent call last):
            ...
            IncompleteRunError: BF is not empty at norm 2, so there is no result yet
        """
        if not self.is_finished():
            raise IncompleteRunError(
                f"BF is not empty at norm {self.norm()}, so there is no result yet", self
            )
        # The paper's set S of generators has an element for each hyperplane of the box, and one for
        # each orbit of the base point's stabilizer on the other bisectors.
        stabilizer = self._action.stabilizer
        from_box = set(stabilizer.orbit(self._box.points))
        others = [point for point in self._unfolded_points() if point not in from_box]
        points = [*self._box.points, *stabilizer.representatives(others)]

        # The element that belongs to a bisector takes its orbit point to the base point.
        progress = Progress("DAFC, lifting orbit points")
        elements: list[Element] = []
        for point in points:
            progress(len(elements), len(points))
            elements.append(~self._action.lift_orbit_point(point))
        closing_height = self._box.closing_height
        return DAFCResult(
            self._group,
            self._action.stabilizer_generators(),
            elements,
            None if closing_height is None else self._space.norm_at(closing_height),
            self.norm(),
        )

    def _unfolded_points(self) -> list[Vector]:
        """Return the images in all chambers of the points up to the current norm, nearest first."""
        done = [point for point in self._points if self._space.height(point) <= self._height]
        return self._space.nearest_first(self._action.symmetry.orbit(done))

    def chamber(self) -> HyperbolicPolyhedron:
        r"""
        Return the fundamental cone of the stabilizer of the base point, from which the run starts.

        OUTPUT: a :class:`HyperbolicPolyhedron`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(4)).chamber()
            Polyhedron in hyperbolic 5-space with 4 facets
        """
        return HyperbolicPolyhedron(self._space, self._action.walls)

    def B(self) -> Polyhedron:
        r"""
        Return the box `B` that the vertical bisectors found so far cut out of the boundary.

        OUTPUT: the closure of `B`, as a Sage ``Polyhedron`` in the boundary of the upper half-space

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(2)).step().B().bounding_box()
            ((-1/2, -1/2), (1/2, 1/2))
        """
        return self._box.polyhedron()

    def BF(self) -> BoundarySet:
        r"""
        Return the part of the boundary that the bisectors up to the current norm leave uncovered.

        OUTPUT: a :class:`BoundarySet`, which lies in the boundary of :meth:`chamber`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: runner = DAFCRunner(VahlenGroup(4))
            sage: runner.BF().is_empty(), runner.step().BF().is_empty()
            (False, True)
        """
        bisectors = map(self._space.normal, self._unfolded_points())
        polyhedron = HyperbolicPolyhedron(self._space, [*self._action.walls, *bisectors])
        return BoundarySet(self._space, polyhedron._normals, self._backend)

    def witness(self) -> BoundaryPoint:
        r"""
        Return a point that shows that the run is not finished.

        OUTPUT: a point of :meth:`BF` with exact coordinates, or ``None`` once that set is empty

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: runner = DAFCRunner(QuaternionSL2(-1, -3)).advance_to(17)
            sage: runner.witness() in runner.BF(), runner.step().witness()
            (True, None)
        """
        return self.BF().witness()


def _product_runner(
    group: ActsOnProduct,
    backend: object = "polyhedral",
    *,
    method: int = 2,
    checkpoint: FilePath | None = None,
    max_norm: Rational = None,
    timeout: object = None,
    executor: Executor | None = None,
) -> ProductDAFCRunner:
    """Take the arguments of :class:`DAFCRunner`, and refuse those that need a single space."""
    if (backend, method) != ("polyhedral", 2):
        raise ValueError("this group has no backend or method to choose: it is covered by boxes")
    if max_norm is not None:
        raise ValueError(NO_NORM)
    return ProductDAFCRunner(group, checkpoint, timeout, executor)


def _read_limits(max_norm: Rational, timeout: object) -> tuple[Any, Any]:
    """Check that each limit is positive or ``None``, and return the two as numbers."""
    if max_norm is not None:
        max_norm = rational(max_norm, "max_norm")
        positive_number(max_norm, "max_norm")
    return max_norm, None if timeout is None else positive_number(timeout, "timeout")


def _load_runner(
    version: int,
    group: ActingGroup,
    backend: str | QepcadBackend,
    method: int,
    coordinates: Any,
    state: State,
) -> DAFCRunner:
    """
    Build a runner from its pickle. Stored files name this function, so it must not be renamed.

    ``coordinates`` is the ``coordinate_system()`` of the space in which ``state`` was written.
    """
    runner = DAFCRunner(group, backend, method=method)
    # Another version of PARI may have led to another base point; then the run starts again.
    if coordinates == runner._space.coordinate_system():
        runner._restore(runner._refolded(state))
    return runner
