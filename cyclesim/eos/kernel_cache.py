"""Compiled kernels on disk, in place of Numba's own cache.

Numba's key misses a changed callee in another file, and it loads a damaged file unchecked, which
can crash the process. Here each compiled signature is one file that starts with a checksum. There
is no index, and a file appears by renaming, so processes can share the folder safely.
"""

import functools
import hashlib
import os
import pickle
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.misc.appdirs import user_cache_dir

from cyclesim.eos.compile_notice import announce, compile_bar, warn_once
from cyclesim.eos.compile_plan import shares_to_compile
from cyclesim.eos.kernel_sources import PACKAGE, source_digest

_VERSIONS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_MISSING = "this takes some seconds and happens only once"
_DAMAGED = "the copy in the cache was damaged"


@functools.cache
def cache_root() -> Path | None:
    """The first folder that can be written to, so that a read-only install has a cache too."""
    chosen = os.environ.get("CYCLESIM_CACHE_DIR")
    for folder in [Path(chosen or user_cache_dir("cyclesim", False)), PACKAGE / "__pycache__"]:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return None


class KernelCache(caching.NullCache):
    """The cache of one function. Numba's dispatcher calls its two public methods."""

    uses_workers = True  # except in a worker, or after they have failed

    def __init__(self, function: Any) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        self._sources = source_digest(Path(function.__code__.co_filename))

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function, or None if it has to be compiled."""
        context.refresh()
        if (file := self._file(signature, context.codegen())) is None:
            announce("set CYCLESIM_CACHE_DIR to a writable folder to keep it")
            return None
        if (pickled := _read(file) or self._from_workers(file)) is None:
            return None
        return compiler.CompileResult._rebuild(context, *pickle.loads(pickled))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        file = self._file(signature, compiled.codegen)
        if file is None or compiled.library.has_dynamic_globals:  # addresses in this process
            return
        pickled = serialize.dumps(compiled._reduce())
        staged = file.with_name(f"{uuid.uuid4().hex}.tmp")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            staged.write_bytes(_checksum(file, pickled) + pickled)
            staged.replace(file)
        except OSError as error:
            warn_once(f"the compiled code could not be kept in {file.parent}: {error.strerror}")
        finally:
            with suppress(OSError):
                staged.unlink()

    def _from_workers(self, file: Path) -> bytes | None:
        """Have all the entry points compiled now, so that the user waits only once."""
        from cyclesim.eos.compile_workers import can_start_workers, compile_in_workers

        outlook = _DAMAGED if os.access(file, os.F_OK) else _MISSING
        shares = shares_to_compile()
        if self.uses_workers and any(self._name in own for own in shares) and can_start_workers():
            with compile_bar(outlook) as show:
                compile_in_workers(shares, file.parent, lambda: bool(_read(file)), show)
            if pickled := _read(file):
                return pickled
            KernelCache.uses_workers = False
        announce(outlook)
        return None

    def _file(self, signature: Any, codegen: Any) -> Path | None:
        if (root := cache_root()) is None:
            return None
        key = repr((self._sources, _VERSIONS, codegen.magic_tuple(), list(map(str, signature))))
        return root / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.nbc"


def _checksum(file: Path, pickled: bytes) -> bytes:
    """It covers the name too, so that one kernel's file cannot pass for another's."""
    return hashlib.sha256(file.name.encode() + pickled).digest()


def _read(file: Path) -> bytes | None:
    """The pickled code, unless the file is missing or damaged."""
    try:
        content = file.read_bytes()
    except OSError:
        return None
    checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return pickled if checksum == _checksum(file, pickled) else None
