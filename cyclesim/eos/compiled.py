"""How kernels are compiled.

A `kernel` is called only by compiled code. An `entry_point` is called from Python, loops over
arrays without the GIL, and is cached on disk. Neither can allocate: Python passes in the output
arrays, and workspace lives on the stack. That keeps reference counting out of the inner loops.
A new entry point, or a new name for an array argument, also goes into `compile_plan.py`.
"""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from cyclesim.eos.kernel_cache import KernelCache
from cyclesim.eos.kernel_compiler import KernelCompiler
from cyclesim.errors import CyclesimError

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": KernelCompiler,
}


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that other compiled functions call."""
    if numba.config.DISABLE_JIT:
        return function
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


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls."""
    if numba.config.DISABLE_JIT:
        return cast(Function, _refuse_to_interpret)
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return dispatcher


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


def _refuse_to_interpret(*arguments: Any) -> NoReturn:
    raise CyclesimError(
        "NUMBA_DISABLE_JIT is set, but the property code works only when it is compiled, because "
        "it keeps its workspace on the machine's stack. Unset NUMBA_DISABLE_JIT, or set it to 0."
    )
