"""The entry points, compiled into the cache by two processes side by side.

Numba compiles under one lock, so threads would not help. The processes are plain interpreters and
not `multiprocessing`'s, which would run the user's script again and may not be started by a Dask
worker. Nothing depends on them: the caller compiles whatever they leave undone.
"""

import errno
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import IO

from cyclesim.eos.kernel_sources import PACKAGE

_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 180.0  # without a sign of life, as from a process that has been suspended


def compile_in_workers(
    shares: Sequence[Sequence[str]],
    cache: Path,
    is_done: Callable[[], bool],
    show: Callable[[float], None],
) -> None:
    """Wait until each share's entry points are in the cache. `show` is told the part done."""
    with _turn(cache / "compiling.lock"), ExitStack() as stack:
        if is_done():  # by the process whose turn it was before
            return
        workers = []
        for names in shares if _cores() > 1 else [list(chain(*shares))]:
            with suppress(OSError):
                process = _start(names, cache)
                stack.callback(process.wait)
                stack.callback(process.kill)
                workers.append(_Watcher(process))
        while any(worker.is_working for worker in workers):
            time.sleep(_POLL_SECONDS)
            planned = sum(len(worker.planned) for worker in workers)
            show(sum(len(worker.compiled) for worker in workers) / max(planned, 1))


def can_start_workers() -> bool:
    """In a frozen or embedded Python, `sys.executable` is some other program."""
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return is_python and not getattr(sys, "frozen", False)


class _Watcher:
    """The kernels that a worker has to compile, and those that it has."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self.planned: set[str] = set()
        self.compiled: set[str] = set()
        self._process, self._last_news = process, time.monotonic()
        threading.Thread(target=self._read, args=[process.stdout], daemon=True).start()

    @property
    def is_working(self) -> bool:
        is_silent = time.monotonic() - self._last_news > _PATIENCE_SECONDS
        return self._process.poll() is None and not is_silent

    def _read(self, lines: IO[str]) -> None:
        with lines:
            self.planned = set(lines.readline().split())
            for line in lines:
                self.compiled |= self.planned.intersection(line.split())
                self._last_news = time.monotonic()


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def _start(names: Sequence[str], cache: Path) -> "subprocess.Popen[str]":
    # The worker has to find this very copy of the package, wherever the caller found it.
    path = [str(folder) for folder in sys.path if folder]
    if str(PACKAGE.parent) not in path:
        path.insert(0, str(PACKAGE.parent))
    environment = {
        "PYTHONPATH": os.pathsep.join(path),
        "CYCLESIM_CACHE_DIR": str(cache),
        "OPENBLAS_NUM_THREADS": "1",
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "cyclesim.eos.compile_worker", *names],
        env=os.environ | environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


@contextmanager
def _turn(file: Path) -> Iterator[None]:
    """Let one process at a time start workers. The system frees the lock of one that dies."""
    with ExitStack() as stack:
        with suppress(OSError):
            lock = stack.enter_context(file.open("ab"))
            deadline = time.monotonic() + _PATIENCE_SECONDS
            while not _try_to_lock(lock) and time.monotonic() < deadline:
                time.sleep(_POLL_SECONDS)
        yield


def _try_to_lock(file: IO[bytes]) -> bool:
    """False if another process holds it. A file system with no locks raises OSError."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            return False
        raise
    return True
