"""
Save the state of a long run in a file, so that the run can be resumed after an interruption.

A group acts on hyperbolic space, whose points are written as vectors, and one integer vector is
chosen as the *base point*. The *height* of a point of its orbit is an integer that grows with the
distance from the base point. Two kinds of run go through that orbit in order of height: the search
for generators up to finite index (``engines/dafc``), and the construction of a Dirichlet domain
(``engines/dirichlet``). The state of either is the height that the run has reached, and the orbit
points that it has kept.

The file also names the task, the group and the base point. Loading a file in which one of these
differs is an error. So a run that calls ``load`` first cannot overwrite the work of another;
``save`` itself replaces whatever file is there.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from time import monotonic
from typing import Protocol

from .errors import FileFormatError
from .files import FilePath, format_document, read_document, require_writable, write_atomically
from .kinds import Document

#: The version of the format that is written. Files of a later version are refused.
VERSION = 1
#: The fields that the checksum covers. The file's name for the height is ``"level"``.
_FIELDS = ("task", "group", "base_point", "level", "points")
#: The least time between two saves by ``save_if_due``. A call that comes sooner does nothing.
_SECONDS_BETWEEN_SAVES = 2.0
#: The pause between saves is also at least this many times the duration of the last save, so large
#: states are saved rarely.
_PAUSE_PER_SAVING_TIME = 20
#: The largest size of a checkpoint that is read. A larger file raises ``FileFormatError``.
_MAX_BYTES = 2**30

#: The height that the run has reached, and the orbit points that it has kept.
State = tuple[int, list[tuple[int, ...]]]


def _checksum(document: Document) -> str:
    """Return a hash of the ``_FIELDS`` of a checkpoint, by which damage to them is noticed."""
    content = json.dumps([document.get(key) for key in _FIELDS], sort_keys=True)
    return sha256(content.encode()).hexdigest()


class Described(Protocol):
    """A group that can be named in a file."""

    def _description(self) -> Document:
        """Return a JSON object from which the group can be recognised."""

    def _is_described_by(self, description: Document) -> bool:
        """Return whether a description is one of this group. A subgroup may have several."""


class Checkpoint:
    """
    The checkpoint file at ``path``, for one run. The file need not exist yet.

    ``task`` is a name for the kind of run, such as ``"domain"``.
    """

    def __init__(
        self, path: FilePath, task: str, group: Described, base_point: tuple[int, ...]
    ) -> None:
        require_writable(path)
        self._path = Path(path)
        self._group = group
        #: The fields that say which run the file belongs to.
        self._identity = {
            "task": task,
            "group": group._description(),
            "base_point": list(base_point),
        }
        #: The time on the monotonic clock before which :meth:`save_if_due` does nothing.
        self._next_save = 0.0

    def load(self) -> State | None:
        """
        Return the saved state, or ``None`` if there is no file or an empty one.

        Raise ``FileFormatError`` if the file is damaged or belongs to another run.
        """
        if not self._path.exists() or not self._path.stat().st_size:
            return None
        document = read_document(self._path, "checkpoint", VERSION, _MAX_BYTES)
        if document.get("sha256") != _checksum(document):
            raise FileFormatError(f"{self._path} is damaged: its checksum does not match")
        for key, expected in self._identity.items():
            found = document[key]
            # One subgroup can have several descriptions, so the group has the last word.
            if found != expected and not (key == "group" and self._group._is_described_by(found)):
                raise FileFormatError(
                    f"{self._path} is a checkpoint for another {key.replace('_', ' ')}: "
                    f"{json.dumps(found):.200}"
                )
        return document["level"], [tuple(point) for point in document["points"]]

    def save(self, state: State) -> None:
        """Replace the file by one with this state."""
        start = monotonic()
        height, points = state
        fields = {**self._identity, "level": height, "points": list(points)}
        fields["sha256"] = _checksum(fields)
        write_atomically(self._path, format_document("checkpoint", VERSION, fields))
        now = monotonic()
        self._next_save = now + max(_SECONDS_BETWEEN_SAVES, _PAUSE_PER_SAVING_TIME * (now - start))

    def save_if_due(self, state: Callable[[], State]) -> None:
        """Save ``state()``, unless the last save is too recent. Then ``state`` is not called."""
        if monotonic() >= self._next_save:
            self.save(state())
