"""Which entry points are compiled together, and for which arguments.

This only saves time: whatever is missing or wrong here is compiled when it is called, after a
second wait. `tests/eos/test_compile_workers.py` fails if that happens.
"""

import inspect
import pkgutil
import sys
from typing import Any

import numba
import numpy as np

# A share for each worker, of about equal cost. A kernel that both reach is compiled twice.
SHARES = [
    [
        "cyclesim.equilibrium.envelope.trace_envelopes",
        "cyclesim.equilibrium.blend_flash.flash_blend",
        "cyclesim.equilibrium.saturation_levels.saturation_levels",
    ],
    [
        "cyclesim.equilibrium.saturation._solve_nodes",
        "cyclesim.equilibrium.pure_flash.flash_pure",
        "cyclesim.eos.properties.fill_phase_properties",
        "cyclesim.equilibrium.tabulated_flash.flash_tabulated",
        "cyclesim.exchange.two_streams.fit_surface",
        "cyclesim.exchange.nodes.fill_straight",
        "cyclesim.exchange.nodes.add_bends",
        "cyclesim.exchange.nodes.fill_smallest",
        "cyclesim.exchange.coil_march.fit_coils",
        "cyclesim.transport.entropy_scaling.fill_transport",
        "cyclesim.transport.surface_tension.fill_surface_tension",
    ],
]
# Only a screening imports this module, and nobody else should have to wait for it.
_ONLY_IF_IMPORTED = {"cyclesim.equilibrium.saturation_levels"}

# Each array's elements and dimensions, by "function.argument" or else by "argument". Records are
# named and not imported, since most are defined in the layers above.
_ARRAYS: dict[str, tuple[type | str, int]] = {
    "models": ("cyclesim.eos.model.MODEL", 1),
    "members": ("cyclesim.equilibrium.states.MEMBER", 1),
    "curves": ("cyclesim.equilibrium.saturation.CURVE", 1),
    "bands": ("cyclesim.equilibrium.series.BAND", 2),
    "patches": ("cyclesim.equilibrium.series.PATCH", 2),
    "fits": (np.int8, 2),
    "parameters": ("cyclesim.transport.parameters.PARAMETERS", 2),
    "coils": ("cyclesim.exchange.coil_march.COIL", 1),
    "passes": ("cyclesim.exchange.coil_march.PASS", 2),
    "segments": ("cyclesim.exchange.coil_march.SEGMENT", 2),
    "given": ("cyclesim.equilibrium.saturation_levels.LEVELS", 1),
    "phases": ("cyclesim.eos.properties.PHASE_PROPERTIES", 1),
    "fill_phase_properties.out": ("cyclesim.eos.properties.PHASE_PROPERTIES", 1),
    "fill_surface_tension.out": (float, 1),
    "_solve_nodes.shares": (float, 1),
    "fill_straight.shares": (float, 2),
    "add_bends.shares": (float, 2),
    "add_bends.T": (float, 3),
    **dict.fromkeys(["member_of", "model_of", "statuses", "zones", "cases"], (np.int64, 1)),
    **dict.fromkeys(["a", "b", "T", "rho", "pinches", "sustained"], (float, 1)),
    **dict.fromkeys(["bends", "spare", "least"], (float, 1)),
    **dict.fromkeys(["out", "fractions", "liquid", "wanted", "pressures"], (float, 2)),
    **dict.fromkeys(["compositions", "differences", "loads", "resistances"], (float, 3)),
    **dict.fromkeys(["shares", "edges", "weights"], (float, 3)),
    "nodes": (float, 4),
    "envelopes": (float, 4),
}


def shares_to_compile() -> list[list[str]]:
    unused = _ONLY_IF_IMPORTED - sys.modules.keys()
    return [[name for name in share if name.rpartition(".")[0] not in unused] for share in SHARES]


def planned_signature(function: Any) -> tuple[Any, ...]:
    """The types of an entry point's arguments: a number's by annotation, an array's by name."""

    def type_of(argument: inspect.Parameter) -> Any:
        if argument.annotation in (bool, int, float):
            return numba.typeof(argument.annotation())
        own = _ARRAYS.get(f"{function.__name__}.{argument.name}")
        element, dimensions = own or _ARRAYS[argument.name]
        dtype = pkgutil.resolve_name(element) if isinstance(element, str) else element
        return numba.typeof(np.empty((0,) * dimensions, dtype))

    return tuple(map(type_of, inspect.signature(function).parameters.values()))
