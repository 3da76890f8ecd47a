"""Tell an error that refuses the user's input from one that shows a fault in this package."""

from __future__ import annotations

from opcode import opname
from pathlib import Path
from traceback import extract_tb

from .errors import VahlenError

_PACKAGE = Path(__file__).parents[1]


def _is_raised_by_us(error: BaseException) -> bool:
    """Whether the error comes from a ``raise`` statement in the package's Python code."""
    trace = error.__traceback__
    while trace is not None and trace.tb_next is not None:
        trace = trace.tb_next
    if trace is None:
        return False
    # Python's own errors, as from unpacking a list of the wrong length, end in our frames too.
    code = trace.tb_frame.f_code
    return (
        code.co_filename.endswith(".py")
        and Path(code.co_filename).is_relative_to(_PACKAGE)
        and opname[code.co_code[trace.tb_lasti]] == "RAISE_VARARGS"
    )


def is_refusal(error: BaseException) -> bool:
    """
    Whether an error was meant for a user whose input is text: a command, a name or a file.

    The package's own exceptions are meant so. A ``ValueError`` or ``NotImplementedError`` is, if
    the package raised it with a message; one from Sage or Python has escaped our checks. A
    ``TypeError`` never is, since it is we who turn the text into objects.

    EXAMPLES::

        sage: from sage_vahlen import group_from_name
        sage: from sage_vahlen.support.refusals import is_refusal
        sage: for read in (group_from_name, int):
        ....:     try:
        ....:         read("maximal:12")
        ....:     except ValueError as error:
        ....:         print(is_refusal(error))
        True
        False
    """
    if isinstance(error, VahlenError):
        return True
    is_for_users = isinstance(error, ValueError | NotImplementedError) and bool(str(error))
    return is_for_users and _is_raised_by_us(error)


def failure_message(error: BaseException) -> str:
    """One line for the user. That of an internal error says so, and where it arose."""
    if is_refusal(error) or isinstance(error, OSError):
        return str(error) or type(error).__name__
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    frames = extract_tb(error.__traceback__)
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    return f"internal error, please report it: {cause}{place}"
