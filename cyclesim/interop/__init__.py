"""Our properties inside other programs: `TespyWrapper`, which needs the `tespy` extra."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cyclesim.interop.tespy_wrapper import TespyWrapper

__all__ = ["TespyWrapper"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'cyclesim.interop' has no attribute {name!r}")
    from cyclesim.interop.tespy_wrapper import TespyWrapper

    return TespyWrapper
