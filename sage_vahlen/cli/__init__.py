"""The command ``sage-vahlen``, with the census."""

from .commands import main

__all__ = ["main"]
