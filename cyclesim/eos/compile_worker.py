"""The program of a process that fills the cache for `compile_workers`.

Its arguments name the entry points. It prints lines of kernels' names: first all that it has to
compile, then those that it has. So it ends at the next kernel if nobody reads them any more.
"""

import functools
import gc
import os
import pkgutil
import sys
from typing import Any

from numba.core import event, types
from numba.core.dispatcher import Dispatcher

from cyclesim.eos.compile_plan import planned_signature
from cyclesim.eos.kernel_cache import KernelCache


class _Reporter(event.Listener):
    def on_start(self, happening: Any) -> None:
        pass

    def on_end(self, happening: Any) -> None:
        _report([happening.data["dispatcher"]])


def _report(kernels: list[Any]) -> None:
    print(*(f"{kernel.__module__}.{kernel.__name__}" for kernel in kernels), flush=True)


def _reached(entry_points: list[Any]) -> list[Any]:
    kernels = list(entry_points)
    for kernel in kernels:
        named = map(kernel.py_func.__globals__.get, kernel.py_func.__code__.co_names)
        kernels += [each for each in named if isinstance(each, Dispatcher) and each not in kernels]
    return kernels


def _remember_types() -> None:
    """Spare Numba from working out the type of, say, float * float for each of thousands of uses.

    That alters Numba for the whole process, so it is done only here, where no other code runs.
    """
    resolve, known = types.Function.get_call_type, {}

    def get_call_type(function: Any, context: Any, args: Any, kws: Any) -> Any:
        if kws or getattr(function.typing_key, "__module__", None) not in ("_operator", "math"):
            return resolve(function, context, args, kws)
        if (key := (function, tuple(args))) not in known:
            known[key] = resolve(function, context, args, kws)
        return known[key]

    types.Function.get_call_type = get_call_type
    types.Record.__repr__ = functools.cache(types.Record.__repr__)


def main() -> None:
    gc.disable()  # the process is short-lived, and keeps most of what it makes
    KernelCache.uses_workers = False
    _remember_types()
    entry_points = [pkgutil.resolve_name(name) for name in sys.argv[1:]]
    _report(_reached(entry_points))
    event.register("numba:compile", _Reporter())
    for entry_point in entry_points:
        entry_point.compile(planned_signature(entry_point.py_func))
        _report(_reached([entry_point]))  # in case it was in the cache
    os._exit(0)  # freeing the compiler's objects one by one would only keep the user waiting


if __name__ == "__main__":
    main()
