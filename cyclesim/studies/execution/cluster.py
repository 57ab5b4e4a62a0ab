"""Chunks solved on a Dask cluster. Its workers need this build of cyclesim, and no user's file."""

import functools
import logging
import pickle
import threading
import time
import uuid
import zlib
from collections.abc import Callable
from typing import Any

from cyclesim._version import __version__
from cyclesim.errors import CyclesimError
from cyclesim.studies.execution.chunks import Chunk, ChunkedTable, Work
from cyclesim.studies.execution.record import code_digest

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 120.0  # long enough for a worker to be started, or started again
_POLL_SECONDS = 0.5
_FEWEST_IN_FLIGHT, _MOST_IN_FLIGHT = 4, 64


class Cluster:
    """A connection to a scheduler. Threads call a `solver`, and each waits for its own chunk."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            cause = "--scheduler needs Dask. Install it with `pip install 'dask[distributed]'`."
            raise CyclesimError(cause) from None
        self.address, self._stopping = address, threading.Event()
        if not address.strip():  # Dask would start a cluster of its own
            raise CyclesimError("give the scheduler's address, such as tcp://127.0.0.1:8786.")
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise CyclesimError(
                f"no Dask scheduler answers at {address!r} ({_first_line(error)}). "
                "Check the address, which looks like tcp://127.0.0.1:8786."
            ) from None

    def close(self) -> None:
        # If the scheduler is lost, Dask logs a traceback as it stops trying to reconnect.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = was_disabled

    def stop_waiting(self) -> None:
        self._stopping.set()

    def chunks_in_flight(self) -> int:
        """How many chunks to submit at once: two a thread, so that none waits for the network."""
        threads = sum(self._client.nthreads().values())
        return min(max(2 * threads, _FEWEST_IN_FLIGHT), _MOST_IN_FLIGHT)

    def solver(self, work: Work, with_states: bool = False) -> Callable[[range], list[bytes]]:
        """A function from some settings to their packed chunk."""
        self._stopping.clear()
        # Unlike scattered data, a task is run again if the worker that holds its result dies.
        payload = zlib.compress(pickle.dumps(work.table), 1)
        sent = self._client.submit(bytes, payload, key=f"scenario-{uuid.uuid4().hex}")

        def solve(settings: range) -> list[bytes]:
            arguments = (sent, code_digest(), settings.start, settings.stop, with_states)
            try:
                return self._awaited(self._client.submit(solve_chunk, *arguments, pure=False))
            except CyclesimError:
                raise
            except Exception as error:  # whatever went wrong out there arrives as its own type
                raise CyclesimError(
                    f"the cluster at {self.address} could not solve a chunk: "
                    f"{type(error).__name__}: {_first_line(error)}. Check that it is running, and "
                    f"that its scheduler and workers have cyclesim {__version__}."
                ) from None

        return solve

    def _awaited(self, future: Any) -> list[bytes]:
        # Not `result(timeout)`, whose timeout now and then surfaces as an UnboundLocalError.
        manned, done = time.monotonic(), threading.Event()
        future.add_done_callback(lambda _: done.set())
        while not self._stopping.is_set():
            if done.wait(_POLL_SECONDS):
                return future.result()
            if self._client.status != "running":
                raise ConnectionError("the scheduler is gone")
            if time.monotonic() - manned > NO_WORKER_SECONDS / 10 and self._client.nthreads():
                manned = time.monotonic()
            if time.monotonic() - manned > NO_WORKER_SECONDS:
                cause = f"has had no worker for {NO_WORKER_SECONDS:g} s. Start one."
                raise CyclesimError(f"the cluster at {self.address} {cause}")
        raise CyclesimError("the run was stopped.")


def solve_chunk(
    payload: bytes, code: str, start: int, stop: int, with_states: bool = False
) -> list[bytes]:
    """Solve one chunk on a Dask worker, and return it packed."""
    if code != code_digest():
        raise CyclesimError(
            f"a worker has another build of cyclesim (version {__version__}), whose results could "
            "differ. Install the same one everywhere."
        )
    return Chunk.solved(_table(payload), range(start, stop), with_states).packed()


@functools.lru_cache(maxsize=2)
def _table(payload: bytes) -> ChunkedTable:
    return pickle.loads(zlib.decompress(payload))()


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0].rstrip(".")[:200]
