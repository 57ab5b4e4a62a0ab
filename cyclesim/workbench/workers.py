"""The processes that do the page's tasks.

A process, unlike a thread, can be stopped at any moment, and does not slow the next slider's answer
by holding the GIL. Each sends a task's answer in parts, as lines of JSON, and then an empty line.
"""

import asyncio
import json
import multiprocessing
import signal
import threading
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Self

from cyclesim.workbench.limits import MAX_WORKERS

_READY = 2  # so that one answers while the other winds up a task that was overtaken
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2.0  # for a cancelled task to reach its next part, before its process is killed
_END = _STOP = b""


class Workers:
    def __init__(self, folder: Path) -> None:
        self.is_closing: Callable[[], bool] = lambda: False
        self._folder, self._lock = folder, threading.Lock()
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()

    def __enter__(self) -> Self:
        self._idle = [self._started() for _ in range(_READY)]
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            for worker in self._all:
                worker.kill()

    async def lines(
        self, task: str, body: bytes, is_abandoned: Callable[[], Awaitable[bool]]
    ) -> AsyncIterator[bytes]:
        """A task's answer. The page cancels it by hanging up."""
        while not (worker := self._take()):
            await asyncio.sleep(_POLL_SECONDS)
            if self.is_closing() or await is_abandoned():
                return
        is_finished = False
        try:
            await asyncio.to_thread(worker.pipe.send_bytes, task.encode() + b"\n" + body)
            while not (is_finished or self.is_closing() or await is_abandoned()):
                if await asyncio.to_thread(worker.pipe.poll, _POLL_SECONDS):
                    is_finished = (line := worker.pipe.recv_bytes()) == _END
                    yield line
        except (EOFError, OSError):
            yield _line(
                faults=[{"text": "The calculation's process ended, perhaps out of memory."}]
            )
        finally:
            if is_finished:
                self._give_back(worker, is_fit=True)
            else:
                threading.Thread(target=self._cancel, args=[worker], daemon=True).start()

    def _take(self) -> "_Worker | None":
        with self._lock:
            if self._idle:
                return self._idle.pop()
            return self._started() if len(self._all) < MAX_WORKERS else None

    def _started(self) -> "_Worker":
        self._all.add(worker := _Worker(self._folder))
        return worker

    def _cancel(self, worker: "_Worker") -> None:
        self._give_back(worker, worker.stop())

    def _give_back(self, worker: "_Worker", is_fit: bool) -> None:
        with self._lock:
            if is_fit:
                self._idle.append(worker)
                return
            worker.kill()
            self._all.remove(worker)
            if len(self._all) < _READY and not self.is_closing():
                self._idle.insert(0, self._started())  # the last to be taken, as it is still cold


class _Worker:
    def __init__(self, folder: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs, folder), daemon=True)
        self._process.start()
        theirs.close()

    def stop(self) -> bool:
        """Ask it to drop its task. Returns whether it did so in time."""
        deadline = time.monotonic() + _GRACE_SECONDS
        with suppress(EOFError, OSError):
            self.pipe.send_bytes(_STOP)
            while (left := deadline - time.monotonic()) > 0 and self.pipe.poll(left):
                if self.pipe.recv_bytes() == _END:
                    return True
        return False

    def kill(self) -> None:
        self._process.kill()
        self._process.join()


class _Cancelled(BaseException):
    """Not an Exception, so that no handler of errors takes it for one."""


def _line(**part: Any) -> bytes:
    return json.dumps(part, allow_nan=False).encode() + b"\n"


def _work(pipe: Connection, folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this
    from cyclesim.workbench.tasks import perform, warm_up

    lock = threading.Lock()

    def send(**part: Any) -> None:
        with lock:
            if pipe.poll():
                raise _Cancelled
            pipe.send_bytes(_line(**part))

    warm_up(folder)
    with suppress(EOFError, OSError):  # the server has gone
        while True:
            if (message := pipe.recv_bytes()) != _STOP:
                task, _, body = message.partition(b"\n")
                with suppress(_Cancelled):
                    perform(task.decode(), body, folder, send)
                pipe.send_bytes(_END)
