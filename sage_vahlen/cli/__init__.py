"""The command ``sage-vahlen``, and the census that it can run."""

from __future__ import annotations

from collections.abc import Sequence


def main(words: Sequence[str] | None = None) -> int:
    """Run the command. Its modules are imported only now, since the census needs none of them."""
    from . import commands

    return commands.main(words)
