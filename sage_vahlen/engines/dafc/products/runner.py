"""
A run of the DAFC on a product of hyperbolic spaces, as users hold it.

``DAFCRunner`` returns this class for the groups of quaternions over a number field. It adds limits
and checkpoints to the ``Covering`` of ``covering.py``, which does the work.
"""

from __future__ import annotations

from concurrent.futures import Executor
from math import inf
from time import monotonic
from typing import NoReturn

import numpy as np
from sage.all import SageObject

from ....support.checkpoint import Checkpoint, State
from ....support.errors import IncompleteRunError
from ....support.exact import positive_number
from ....support.files import FilePath, write_rows
from ....support.futures import require_executor
from ....support.kinds import Document, Recipe, SageVector
from .action import BASE_POINT
from .boundary import BoundaryBoxes
from .covering import Covering
from .generators import derive
from .result import NO_NORM, ActsOnProduct, ProductDAFCResult


class _Named:
    """A group under the description that its certificates have, for a ``Checkpoint``."""

    def __init__(self, group: ActsOnProduct) -> None:
        self._description = group._product_description

    def _is_described_by(self, description: Document) -> bool:
        return description == self._description()


class ProductDAFCRunner(SageObject):
    r"""
    A run of the DAFC for the elements of norm 1 in a quaternion division algebra over a number
    field.

    :class:`DAFCRunner` makes it, and describes the arguments. The group acts on a product of
    hyperbolic planes and spaces. The run cuts the product of their boundaries into *boxes*, and
    finds for each an element that brings all the far points in those directions nearer to the base
    point. :meth:`BF` is the union of the boxes that have none yet.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
        sage: runner = DAFCRunner(G); runner
        DAFC run on Norm-one group of an order in (-1,7/Q(sqrt(2))): BF has 128 boxes
        sage: runner.run().verify()
        True
    """

    def __init__(
        self,
        group: ActsOnProduct,
        checkpoint: FilePath | None = None,
        timeout: object = None,
        executor: Executor | None = None,
    ) -> None:
        """Start with all boxes open, or with the state of the checkpoint."""
        require_executor(executor)
        self._group = group
        self._executor = executor
        self._default_timeout = None if timeout is None else positive_number(timeout, "timeout")
        self._covering = Covering(group._product_action())
        self._checkpoint: Checkpoint | None = None
        if checkpoint is not None:
            self._use_checkpoint(checkpoint)

    def __reduce__(self) -> Recipe:
        return _load_product_runner, (self._group, self._covering.state())

    def _repr_(self) -> str:
        count = len(self._covering.open)
        state = f"has {count} box{'es' * (count > 1)}" if count else "is empty"
        return f"DAFC run on {self._group}: BF {state}"

    def _restore(self, state: State) -> None:
        covering = Covering(self._covering.action)
        covering.restore(state)
        self._covering = covering

    def _use_checkpoint(self, path: FilePath) -> None:
        """Save to this file from now on. Resume from it first, unless this run is further on."""
        # The base point is the same in every run of this task, so the file need not have it.
        checkpoint = Checkpoint(path, "dafc on a product", _Named(self._group), ())
        state = checkpoint.load()
        # A state has a row for each neighbour and each closed box.
        if state is not None and len(state[1]) > len(self._covering.state()[1]):
            self._restore(state)
        self._checkpoint = checkpoint

    def _advance(self, rounds: float, deadline: float) -> None:
        """Run rounds until none is needed or a limit is met, and save however that ends."""
        covering = self._covering

        def pause() -> bool:
            if self._checkpoint is not None:
                self._checkpoint.save_if_due(covering.state)
            return monotonic() > deadline

        try:
            while rounds and not self.is_finished() and not pause():
                covering.run_round(self._executor, pause)
                rounds -= 1
        finally:
            if self._checkpoint is not None:
                self._checkpoint.save(covering.state())

    def run(
        self, max_norm: object = None, timeout: object = None, checkpoint: FilePath | None = None
    ) -> ProductDAFCResult:
        r"""
        Go on until ``BF`` is empty, and return the generators that were found.

        INPUT:

        - ``max_norm`` -- must be ``None``, since this run has no :meth:`norm`
        - ``timeout`` -- (optional) the number of seconds after which to stop
        - ``checkpoint`` -- (optional) a file that the state is saved in. If it exists and its run
          has come further than this one, the run resumes from it.

        OUTPUT: the :meth:`result`. At the time limit, :class:`IncompleteRunError` is raised
        instead. After that, or after Ctrl-C, calling ``run`` again goes on where it stopped.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<a> = NumberField(x^3 - 2)
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(K, a + 1, -1)))
            sage: G.space_dimensions(), DAFCRunner(G).run().verify()
            ((2, 3), True)
        """
        if max_norm is not None:
            raise ValueError(NO_NORM)
        limit = self._default_timeout if timeout is None else positive_number(timeout, "timeout")
        if checkpoint is not None:
            self._use_checkpoint(checkpoint)
        self._advance(inf, inf if limit is None else monotonic() + limit)
        if self.is_finished():
            return self.result()
        # A limit given to the constructor is spent, so that the same runner can go on.
        self._default_timeout = None
        cause = f"the time limit of {limit:g} s ran out with {self._covering.summary()}"
        raise IncompleteRunError(f"{cause}; this error's .runner.run() goes on from there", self)

    def step(self) -> ProductDAFCRunner:
        r"""
        Try each of the largest boxes of ``BF``, and halve those that cannot be covered.

        OUTPUT: this runner, so that calls can be chained

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: runner = DAFCRunner(G)
            sage: runner.step().is_finished()
            False
        """
        self._advance(1, inf)
        return self

    def norm(self) -> NoReturn:
        r"""
        Raise an error, since this run does not take the elements in the order of the paper's norm.

        OUTPUT: none; ``ValueError`` is raised

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).norm()
            Traceback (most recent call last):
            ...
            ValueError: the paper's norms have no meaning for this run: ...
        """
        raise ValueError(NO_NORM)

    def is_finished(self) -> bool:
        r"""
        Return whether ``BF`` is empty.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).is_finished()
            False
        """
        return not len(self._covering.open)

    def result(self) -> ProductDAFCResult:
        r"""
        Return the generators that a finished run has found.

        OUTPUT: a result with ``gens``, ``verify`` and ``save_certificate``. If the run is not
        finished, :class:`IncompleteRunError` is raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).result()
            Traceback (most recent call last):
            ...
            IncompleteRunError: BF is not empty, so there is no result yet
        """
        if not self.is_finished():
            raise IncompleteRunError("BF is not empty, so there is no result yet", self)
        action = self._covering.action
        boxes, words = self._covering.closed()
        derivation = derive(self._covering.neighbours, words)
        rows = np.column_stack([boxes, derivation.words]).tolist()
        witness = {
            "method": "covering",
            "base_point": write_rows([BASE_POINT])[0],
            "products": derivation.products.tolist(),
            "boxes": [list(filter(None, row)) for row in rows],
        }
        generators = map(self._group, action.quaternions(derivation.generators))
        return ProductDAFCResult(self._group, list(generators), witness)

    def BF(self) -> BoundaryBoxes:
        r"""
        Return the part of the product of the boundaries that is not yet covered.

        OUTPUT: a union of boxes, with the methods ``is_empty`` and ``witness``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).BF()
            Union of 128 boxes in S^1 x S^1
        """
        return BoundaryBoxes(self._covering.action.dimensions, self._covering.open)

    def witness(self) -> tuple[SageVector, ...] | None:
        r"""
        Return a point that shows that the run is not finished.

        OUTPUT: a point of :meth:`BF`, as a rational direction in each factor, or ``None`` once that
        set is empty

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: runner = DAFCRunner(G).step()
            sage: runner.witness() in runner.BF()
            True
        """
        return self.BF().witness()


def _load_product_runner(group: ActsOnProduct, state: State) -> ProductDAFCRunner:
    """
    Build a runner from its pickle. Stored files name this function, so it must not be renamed.
    """
    runner = ProductDAFCRunner(group)
    runner._restore(state)
    return runner
