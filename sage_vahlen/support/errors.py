r"""
The exceptions that the package raises when it has no answer to a valid question.

Each but :class:`IncomparableError` is a :class:`VahlenError`, and its class says why there is no
answer. Bad input raises Python's own ``ValueError`` and ``TypeError``.
"""

from __future__ import annotations

from typing import Any


class IncomparableError(TypeError, ValueError):
    """
    It cannot be decided whether an object equals an element of a given ring or group.

    An example is a number from a field with no known embedding in the ring. A test ``x in G``
    answers ``False`` when the conversion ``G(x)`` fails. If the conversion raises this error, the
    test must raise it too, because ``False`` might be wrong.
    """


class VahlenError(Exception):
    r"""
    The base class of the exceptions that say why a valid question got no answer.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: issubclass(UndecidedError, VahlenError)
        True
    """


class TooLargeError(VahlenError, ValueError):
    r"""
    The work is refused because its size is over a limit. The message names the limit.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: QuaternionSL2(-11, -13).dirichlet_domain()
        Traceback (most recent call last):
        ...
        TooLargeError: the covolume is about 9.37e+06, over the limit ...max_covolume...
    """


class UndecidedError(VahlenError, RuntimeError):
    r"""
    A search reached its limit, which proves nothing either way.

    For instance, when a coset enumeration stops, the index may be over the limit, or infinite.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(1)
        sage: G.subgroup([G([[1, 1], [0, 1]])]).index(max_index=1000)
        Traceback (most recent call last):
        ...
        UndecidedError: the index is undecided: ...
    """


class IncompleteRunError(VahlenError, RuntimeError):
    r"""
    A run stopped at a limit that the user set, before it had an answer.

    The attribute ``runner`` is the object that did the work, such as a :class:`DAFCRunner`, in the
    state that it had reached. Its method ``run`` goes on from there.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: try:
        ....:     DAFCRunner(QuaternionSL2(-1, -3)).run(max_norm=10)
        ....: except IncompleteRunError as stop:
        ....:     runner = stop.runner
        sage: runner.norm(), runner.run().stop_norm()
        (10, 18)
    """

    def __init__(self, message: str, runner: Any = None) -> None:
        super().__init__(message)
        self.runner = runner


class VerificationError(VahlenError, ValueError):
    r"""
    A claim could not be proved from the evidence for it, such as a certificate or some generators.

    The message names the check that failed. The claim itself may still be true.

    In the example, the check takes the points that are closer to a base point than to some of its
    images under the subgroup. This polyhedron contains a fundamental domain of the subgroup, so
    finite volume would prove finite index. But its facets, the bisectors, leave it open to a piece
    of the boundary of hyperbolic space.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(1)
        sage: verify_finite_index(G, [G([[1, 3], [0, 1]]), G([[0, -1], [1, 0]])])
        Traceback (most recent call last):
        ...
        VerificationError: the bisectors leave part of the boundary uncovered, ...
    """


class BackendError(VahlenError, RuntimeError):
    r"""
    An outside program is missing, ran out of time or failed. Nothing was decided.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: DAFCRunner(VahlenGroup(4), backend=QepcadBackend(timeout=0.001)).run()  # optional - qepcad
        Traceback (most recent call last):
        ...
        BackendError: QEPCAD gave no answer in 0.001 s...
    """  # noqa: E501


class FileFormatError(VahlenError, ValueError):
    r"""
    A file is damaged, too large, of an unknown version or meant for something else.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: path = tmp_filename()
        sage: with open(path, "w") as file:
        ....:     _ = file.write("[]")
        sage: verify_certificate(path)
        Traceback (most recent call last):
        ...
        FileFormatError: ... is not a sage_vahlen certificate
    """
