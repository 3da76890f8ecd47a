"""
The back end that decides whether ``BF`` is empty with QEPCAD, as Kiefer's paper proposes.

``BF`` is the part of the boundary of hyperbolic space that lies in some open half-spaces, each
given by its normal. The DAFC, the Dirichlet algorithm of finite covolume, adds half-spaces until
``BF`` is empty. The set consists of the real solutions of some strict quadratic inequalities.

The program QEPCAD decides whether there is a solution by cylindrical algebraic decomposition. It is
far slower than the polyhedral back ends, but shares no reasoning with them, so it serves as a
check.

Sage's interface supplies the command line. The process is started here and not by that interface,
which has no time limit and leaves QEPCAD running when Sage is killed.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import re
import resource
import shlex
import signal
import subprocess
import sys
from dataclasses import dataclass, replace
from math import ceil, inf
from time import monotonic
from typing import Any

from sage.all import QQ, PolynomialRing, matrix, vector
from sage.features import FeatureNotPresentError

from ...geometry.hermitian import HermitianLattice
from ...geometry.lorentz import LorentzLattice, negative
from ...linear.matrices import Vector
from ...support.errors import BackendError
from ...support.exact import integer, positive_number

_INSTALL_HINT = (
    "QEPCAD is not installed; get it with `pip install passagemath-qepcad` or `sage -i qepcad`, "
    'or use backend="polyhedral"'
)
#: The request to Linux's ``prctl`` that sets the signal a process gets when its parent dies.
_PR_SET_PDEATHSIG = 1
#: The exit status of a shell that does not find its command.
_COMMAND_NOT_FOUND = 127
#: The least memory that QEPCAD's option ``+N`` takes. Below it the program aborts.
_LEAST_CELLS = 20_000
#: The most memory that the option takes. Above it the program aborts, or wraps around at 2^32.
_MOST_CELLS = 1_073_741_822


@dataclass(frozen=True)
class QepcadBackend:
    r"""
    The back end ``"qepcad"`` of the DAFC, with limits of your choice.

    Pass it as ``backend`` wherever the name of a back end is accepted. A question that exceeds a
    limit raises a :class:`BackendError`.

    INPUT:

    - ``timeout`` -- (default: 60) the number of seconds for each question to QEPCAD
    - ``cells`` -- (default: 20000000) the size of QEPCAD's memory, from 20000 to 1073741822

    REFERENCES:

    - G. E. Collins and H. Hong, *Partial cylindrical algebraic decomposition for quantifier
      elimination*

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: backend = QepcadBackend(timeout=30)
        sage: DAFCRunner(BianchiGroup(2), backend=backend).run().stop_norm()  # optional - qepcad
        4
        sage: QepcadBackend(cells=10)
        Traceback (most recent call last):
        ...
        ValueError: cells must be from 20000 to 1073741822, which is QEPCAD's range, not 10
    """

    timeout: float = 60
    cells: int = 20_000_000

    def __post_init__(self) -> None:
        # The class is frozen, so the checked values cannot be stored by plain assignment.
        object.__setattr__(self, "timeout", positive_number(self.timeout, "timeout"))
        object.__setattr__(self, "cells", int(integer(self.cells, "cells")))
        if not _LEAST_CELLS <= self.cells <= _MOST_CELLS:
            raise ValueError(
                f"cells must be from {_LEAST_CELLS} to {_MOST_CELLS}, which is QEPCAD's range, "
                f"not {self.cells}"
            )

    def __call__(self, space: LorentzLattice) -> _QepcadTracker:
        """Return a tracker whose set is the whole boundary of ``space``, as every back end does."""
        return _QepcadTracker(space, self)


def _command(cells: int) -> list[str]:
    """Return the words of the command that starts QEPCAD with this much memory."""
    try:
        from sage.interfaces.qepcad import Qepcad_expect

        return shlex.split(Qepcad_expect(memcells=cells).command())
    except (ImportError, FeatureNotPresentError):
        raise BackendError(_INSTALL_HINT) from None


def _run(script: str, limits: QepcadBackend) -> str:
    """
    Feed ``script`` to a new QEPCAD process, and return all that it prints.

    A bad exit status is added to the output as a line of failure. However this function ends, the
    process ends too.
    """
    prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None

    def bind_to_parent() -> None:
        """In the new process, make sure that QEPCAD cannot run on for ever if Sage is killed."""
        # Linux ends the process with its parent; elsewhere the limit on processor time does.
        seconds = ceil(min(limits.timeout, 1e9)) + 1
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        if prctl is not None:
            prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))

    with subprocess.Popen(
        [*_command(limits.cells), "-noecho"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        start_new_session=True,
        preexec_fn=bind_to_parent,
    ) as process:
        try:
            # The system's timers overflow on an infinite or huge timeout.
            output = process.communicate(script, timeout=min(limits.timeout, 1e6))[0]
        except subprocess.TimeoutExpired:
            raise BackendError(
                f"QEPCAD gave no answer in {limits.timeout:g} s; raise QepcadBackend(timeout=...) "
                'or use backend="polyhedral"'
            ) from None
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode == _COMMAND_NOT_FOUND:
        raise BackendError(_INSTALL_HINT)
    if process.returncode:
        output += f"\nFailure: exit status {process.returncode}"
    return output


def _existence_script(positive: list[Any], zero: list[Any]) -> str:
    """
    Return the input that asks QEPCAD whether a system of rational polynomials has a real solution.

    The polynomials in ``positive`` must be positive there, and those in ``zero`` must vanish.
    """
    clauses = [f"{p * p.denominator()} > 0" for p in positive]
    clauses += [f"{p * p.denominator()} = 0" for p in zero]
    formula = r" /\ ".join(clauses).replace("*", " ")
    # E means "there is one" and F "there are infinitely many". For an open set they agree, and F is
    # quicker, because it needs only the open cells of the decomposition.
    quantifier = "E" if zero else "F"
    names = [*positive, *zero][0].parent().variable_names()
    prefix = "".join(f"({quantifier} {name})" for name in names)
    # The lines are a title, the variables, the number of free variables, and the formula.
    return f"[BF]\n({','.join(names)})\n0\n{prefix}[{formula}].\nfinish\n"


def _read_answer(output: str) -> bool:
    """Return the truth value in QEPCAD's output. Any sign of trouble raises a ``BackendError``."""
    trouble = re.findall(r"^.*(?:fail|error|too few cells|warning).*$", output, re.I | re.M)
    answer = re.search(r"quantifier-free formula:\s+(TRUE|FALSE)\s+=+\s+The End", output)
    if trouble or answer is None:
        cause = "; ".join(line.strip() for line in trouble) or "no answer in its output"
        raise BackendError(
            f"QEPCAD failed ({cause}); more memory may help: QepcadBackend(cells=...)"
        )
    return answer[1] == "TRUE"


class _QepcadTracker:
    """
    A ``BoundaryTracker`` that collects the normals, and starts QEPCAD for each question.

    It has no cone, and so no outside rays. ``backends.py`` describes the methods.
    """

    deadline = inf

    def __init__(self, space: LorentzLattice, limits: QepcadBackend) -> None:
        self._space = space
        self._limits = limits
        self._normals: list[Vector] = []

    def cut(self, normal: Vector) -> None:
        self._normals.append(normal)

    def is_empty(self) -> bool:
        return not self._has_point(self._normals)

    def is_changed_by(self, normal: Vector) -> bool:
        # The half-space removes an open part just if its opposite contains a point of the set.
        return self._has_point([*self._normals, negative(normal)])

    def outside_rays(self) -> None:
        return None

    def _system(self, normals: list[Vector]) -> tuple[list[Any], list[Any]]:
        """Return the polynomials that are positive on the set, and those that vanish on it."""
        space = self._space
        if isinstance(space, HermitianLattice):
            # In the upper half-space the boundary is all of R^n, and needs no equation.
            return [space.polynomial(normal) for normal in normals], []
        # With no rational point at infinity, the boundary is the sphere of the Klein model. The
        # rows of ``flag`` are a basis of the vectors perpendicular to the base point, and x has to
        # be null.
        ring = PolynomialRing(QQ, space.rank - 1, "z")
        x = vector(ring, space.base) + vector(ring.gens()) * matrix(ring, space.flag)
        return [x * vector(space.form(n)) for n in normals], [x * space.gram_matrix() * x]

    def _has_point(self, normals: list[Vector]) -> bool:
        """Return whether some boundary point lies in all the open half-spaces of ``normals``."""
        positive, zero = self._system(normals)
        # QEPCAD can hang on a constant clause, so those are decided here.
        if any(p.is_constant() and p.constant_coefficient() <= 0 for p in positive):
            return False
        positive = [p for p in positive if not p.is_constant()]
        if not positive and not zero:
            return True
        # A deadline that has passed still needs a positive timeout.
        timeout = min(self._limits.timeout, max(self.deadline - monotonic(), 0.001))
        output = _run(_existence_script(positive, zero), replace(self._limits, timeout=timeout))
        return _read_answer(output)
