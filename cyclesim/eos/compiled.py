"""How kernels are compiled and cached.

A `kernel` is called only by compiled code. An `entry_point` is called from Python, loops over
arrays without the GIL, and is cached on disk. Neither can allocate: Python passes in the output
arrays, and workspace lives on the stack. That keeps reference counting out of the inner loops.
"""

import functools
import hashlib
import logging
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import caching, cgutils, types
from numba.extending import intrinsic
from numba.misc.appdirs import user_cache_dir
from numba.np.arrayobj import populate_array

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_log = logging.getLogger("cyclesim")


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that other compiled functions call."""
    dispatcher = numba.njit(no_cpython_wrapper=True, **{"fastmath": False, **_OPTIONS, **options})(
        function
    )
    # Left alone, Numba compiles a callee again for every constant that it is called with.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: resolve(map(types.unliteral, args), kws)
    return dispatcher


def inlined_kernel(function: Function) -> Function:
    """Compile a small function into its callers, so that their loops can be vectorised."""
    return kernel(function, forceinline=True, fastmath={"contract"})


def summing_kernel(function: Function) -> Function:
    """Compile a function whose sums may be reordered, so that its loop can be vectorised."""
    return kernel(function, fastmath={"contract", "reassoc", "nsz"})


def entry_point(subject: str) -> Callable[[Function], Function]:
    """Compile a function that Python calls. `subject` tells the waiting user what it is."""

    def decorate(function: Function) -> Function:
        dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
        dispatcher._cache = (_DiskCache if _cache_root() else _NoCache)(function, subject)
        return dispatcher

    return decorate


def stack_allocator(dtype: Any) -> Callable[[], Any]:
    """A function that gives a kernel a zeroed record or array, valid until that kernel returns."""
    dtype = np.dtype(dtype)
    numba_type = numba.from_dtype(dtype)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        memory = cgutils.alloca_once(builder, cgutils.intp_t, size=dtype.itemsize // 8)
        cgutils.memset(builder, memory, cgutils.intp_t(dtype.itemsize), 0)
        if dtype.names:
            return builder.bitcast(memory, context.get_value_type(numba_type))
        array = context.make_array(numba_type)(context, builder)
        populate_array(
            array,
            data=builder.bitcast(memory, array.data.type),
            shape=[cgutils.intp_t(size) for size in numba_type.shape],
            strides=[cgutils.intp_t(stride) for stride in numba_type.strides],
            itemsize=dtype.base.itemsize,
            meminfo=None,
        )
        return array._getvalue()

    return intrinsic(lambda typing_context: (numba_type(), generate))


@functools.cache
def _cache_root() -> Path | None:
    """The first folder that can be written to, so that a read-only install has a cache too."""
    chosen = os.environ.get("CYCLESIM_CACHE_DIR")
    for folder in [Path(chosen or user_cache_dir("cyclesim", False)), _PACKAGE / "__pycache__"]:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return None


def _source_digest(source: Path) -> str:
    """A hash of a module and of every module of ours that it imports, directly or not."""
    texts: dict[Path, bytes] = {}
    pending = [source]
    while pending:
        path = pending.pop()
        if path not in texts and path.is_file():
            texts[path] = path.read_bytes()
            imported = re.findall(r"^from cyclesim\.([\w.]+) ", texts[path].decode(), re.MULTILINE)
            pending += [_PACKAGE / f"{name.replace('.', '/')}.py" for name in imported]
    versions = f"{numba.__version__} {np.__version__}".encode()
    return hashlib.sha256(b"".join([versions, *texts.values()])).hexdigest()[:16]


class _SourceLocator(caching._CacheLocator):
    """Keys the cache on all of a kernel's sources; Numba's own key misses a changed callee."""

    def __init__(self, source: str) -> None:
        self._py_file = source
        self._digest = _source_digest(Path(source))

    @classmethod
    def from_function(cls, function: Any, source: str) -> "_SourceLocator":
        return cls(source)

    def get_cache_path(self) -> str:
        return f"{_cache_root()}{os.sep}{self._digest}"

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return "0"


@functools.cache
def _announce(subject: str, outlook: str) -> None:
    _log.warning("cyclesim: compiling %s; %s.", subject, outlook)


class _DiskCache(caching.FunctionCache):
    class _impl_class(caching.CompileResultCacheImpl):
        _locator_classes = (_SourceLocator,)

    def __init__(self, function: Any, subject: str) -> None:
        super().__init__(function)
        self._subject = subject

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = super().load_overload(signature, context)
        if compiled is None:
            _announce(self._subject, "this takes some seconds and happens only once")
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            _log.warning("cyclesim: the compiled code could not be kept: %s", error)


class _NoCache(caching.NullCache):
    def __init__(self, function: Any, subject: str) -> None:
        self._subject = subject

    def load_overload(self, signature: Any, context: Any) -> None:
        _announce(self._subject, "set CYCLESIM_CACHE_DIR to a writable folder to keep the result")
