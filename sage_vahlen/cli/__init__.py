"""
The shell command ``sage-vahlen``, and the census, which can also be run from Sage.

``commands.py`` lists the commands and reports their errors. Each command has a function that adds
its options and one that runs it, in ``generators.py``, ``homology.py`` or ``census/command.py``.
``groups.py`` has the options that choose a congruence subgroup.
"""

from __future__ import annotations

from collections.abc import Sequence


def main(words: Sequence[str] | None = None) -> int:
    """Run ``sage-vahlen`` with these words, or with ``sys.argv``, and return the exit status."""
    # Importing the package imports this module, for the census. The commands are not needed then.
    from . import commands

    return commands.main(words)
