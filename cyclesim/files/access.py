"""Which of the user's files this process may read, and those that it holds in memory.

As a rule it may read any. The workbench's workers may not, since their scenarios come from a page.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from cyclesim.errors import InputError


class _Access(NamedTuple):
    folders: Sequence[Path]
    held: Mapping[Path, bytes]


_access: _Access | None = None  # of the whole process, so that it binds every thread


@contextmanager
def confined(folders: Sequence[Path], held: Mapping[Path, bytes]) -> Iterator[None]:
    """Read only within some folders. The `held` contents stand in for the files at their paths."""
    global _access
    before = _access
    _access = _Access([folder.resolve() for folder in folders], held)
    try:
        yield
    finally:
        _access = before


def held_content(file: Path) -> bytes | None:
    """None if the file is to be read from the disk. One that may not be read is an InputError."""
    if _access is None:
        return None

    def is_inside(path: Path) -> bool:
        return any(path.is_relative_to(folder) for folder in _access.folders)

    # By its name first, so that the disk is not even asked about a place outside.
    named = Path(os.path.normpath(file.absolute()))
    if named in _access.held:
        return _access.held[named]
    if not (is_inside(named) and is_inside(Path(os.path.realpath(file)))):
        raise InputError(
            "this is outside the folder in which the workbench was started. Drop the file on the "
            "page, or copy it into that folder.",
            file,
        )
    return None
