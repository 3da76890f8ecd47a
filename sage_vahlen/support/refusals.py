"""
Tell an error that refuses the user's input from one that shows a fault in this package.

A *refusal* is an error whose message was written for the user, such as "the level must be
positive". Any other error that reaches the user is an *internal error*. Both can be a
``ValueError``, so they are told apart by where they were raised. The code that reads commands and
files uses this, so that it never blames the input for a fault of the package.
"""

from __future__ import annotations

from opcode import opname
from pathlib import Path
from traceback import extract_tb

from .errors import VahlenError

#: The folder of the package.
_PACKAGE = Path(__file__).parents[1]


def _is_raised_by_package(error: BaseException) -> bool:
    """Return whether the error comes from a ``raise`` statement in the package's Python code."""
    # The last entry of the traceback is the place where the error arose.
    trace = error.__traceback__
    while trace is not None and trace.tb_next is not None:
        trace = trace.tb_next
    if trace is None:
        return False
    # Python's own errors, as from unpacking a list of the wrong length, arise in our code too.
    # So the instruction at that place must be a raise statement.
    code = trace.tb_frame.f_code
    return (
        code.co_filename.endswith(".py")
        and Path(code.co_filename).is_relative_to(_PACKAGE)
        and opname[code.co_code[trace.tb_lasti]] == "RAISE_VARARGS"
    )


def is_refusal(error: BaseException) -> bool:
    """
    Return whether an error refuses input that was given as text: a command, a name or a file.

    INPUT:

    - ``error`` -- an exception that has been raised and caught

    OUTPUT:

    ``True`` for the package's own exceptions, and for a ``ValueError`` or ``NotImplementedError``
    that the package raised with a message. Such an error from Sage or Python is no refusal: the
    package should have checked the input first. Nor is a plain ``TypeError``: the user gave only
    text, so an object of the wrong type was made by the package.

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
    return is_for_users and _is_raised_by_package(error)


def failure_message(error: BaseException) -> str:
    """Return one line about an error. For an internal error it says so, and names the place."""
    if is_refusal(error) or isinstance(error, OSError):
        return str(error) or type(error).__name__
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    frames = extract_tb(error.__traceback__)
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    return f"internal error, please report it: {cause}{place}"
