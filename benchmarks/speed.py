"""Speed beside CoolProp and TESPy, as ratios within one run, with the answers compared.

    python -m benchmarks.speed

Our side is always the whole of `cyclesim.run` on one thread: reading the scenario, every result
column, and the table. The peers work out the COP alone. Every case has its own temperatures. Ours
and the peer's take turns, and each time is the best of five.
"""

import time

import numpy as np
import pandas as pd

import cyclesim
from benchmarks import peers
from cyclesim.files.document import load_document
from cyclesim.inputs.bundled import bundled_folder

COMPRESSOR = {"isentropic_efficiency": peers.EFFICIENCY, "displacement": "20 cm3", "speed": "50 Hz"}


def best_times(*works):
    """For each, its least time and its result. The machine's speed drifts, so they take turns."""
    times, results = np.empty((5, len(works))), [work() for work in works]
    for turn in times:
        for index, work in enumerate(works):
            start = time.perf_counter()
            work()
            turn[index] = time.perf_counter() - start
    return zip(times.min(axis=0), results, strict=True)


def solved(scenario):
    table = cyclesim.run(scenario, jobs=1).table
    assert (table["status"] == "ok").all()
    return table


def saturation_scenario(fluid, cases):
    return {
        "refrigerants": [fluid],
        "cycle": {
            "compressor": COMPRESSOR,
            "evaporator": {"saturation_basis": "dew", "superheat": f"{peers.SUPERHEAT} K"},
            "condenser": {"saturation_basis": "dew", "subcooling": f"{peers.SUBCOOLING} K"},
        },
        "sweep": {
            "samples": cases,
            "evaporator.saturation_temperature": {"from": "253.15 K", "to": "283.15 K"},
            "condenser.saturation_temperature": {"from": "303.15 K", "to": "328.15 K"},
        },
    }


def exchanger_scenario(sweep):
    def water(T, change):
        return {"fluid": "water", "inlet_temperature": T, "temperature_change": change}

    cycle = {
        "compressor": COMPRESSOR,
        "evaporator": {"UA": "500 W/K", "superheat": "5 K", "secondary": water("288 K", "3 K")},
        "condenser": {"UA": "500 W/K", "subcooling": "5 K", "secondary": water("303 K", "5 K")},
    }
    return {"refrigerants": ["R134a"], "cycle": cycle, "sweep": sweep}


def booster_scenario(cases):
    scenario = load_document(bundled_folder() / "co2_booster.yaml").data
    del scenario["conditions"]
    cooler = {"type": "condenser", "outlet_temperature": "35 C"}
    scenario["cycle"]["components"]["gas_cooler"] = cooler
    sweep = {
        "chilled.saturation_temperature": {"from": "261 K", "to": "269 K"},
        "gas_cooler.pressure": {"from": "8.5e6 Pa", "to": "10e6 Pa"},
    }
    return scenario | {"sweep": sweep | {"samples": cases}}


def split_scenario(cases):
    """The bundled unit from geometry, on R410A, with its indoor coil wet."""
    cycle = load_document(bundled_folder() / "us_split.yaml").data["cycle"]
    sweep = {"outdoor.secondary.inlet_temperature": {"from": "28 C", "to": "40 C"}}
    scenario = {"refrigerants": ["R410A"], "cycle": cycle, "conditions": ["AHRI A"]}
    return scenario | {"sweep": sweep | {"samples": cases}}


def row(work, peer, ours, theirs, target, cops=None):
    """`ours` and `theirs` are seconds for a case. `cops` are ours and the peer's, if comparable."""
    figures = {"work": work, "peer": peer, "ours, us": round(ours * 1e6, 1)}
    figures |= {"peer, us": round(theirs * 1e6, 1), "ratio": round(theirs / ours, 1)}
    if cops is None:
        return figures | {"target": target}
    return figures | {
        "target": target,
        "worst COP difference": f"{np.nanmax(abs(cops[1] / np.asarray(cops[0]) - 1)):.1e}",
        "peer unsolved": f"{np.isnan(cops[1]).sum()} of {len(cops[1])}",
    }


def against_coolprop(fluid, cases, peer_cases, peer_kinds):
    scenario = saturation_scenario(fluid, cases)
    sample = solved(scenario).head(peer_cases)
    temperatures = sample.filter(like="saturation_temperature").to_numpy().tolist()
    for backend, imposed, target in peer_kinds:
        state = peers.coolprop_state(fluid, backend)

        def work(state=state, imposed=imposed):
            return np.array([peers.coolprop_cycle(state, *T, imposed)[0] for T in temperatures])

        (ours, _), (theirs, cops) = best_times(lambda: solved(scenario), work)
        peer = f"CoolProp {backend}" + ", phase imposed" * imposed
        times = ours / cases, theirs / peer_cases
        yield row(fluid, peer, *times, target, (sample["cop_cooling"], cops))


def against_tespy(cases=20_000, split_cases=2000, peer_cases=20):
    keys = [f"{side}.secondary.inlet_temperature" for side in ("evaporator", "condenser")]
    spans = ({"from": "283 K", "to": "293 K"}, {"from": "298 K", "to": "318 K"})
    batch = exchanger_scenario({"samples": cases} | dict(zip(keys, spans, strict=True)))
    # In order, so that TESPy starts each case from a close neighbour.
    sample = solved(batch).head(peer_cases).sort_values(keys[1])
    machine = peers.TespyHeatPump("R134a", 500, 500, source_fall=3, sink_rise=5)
    points = sample[keys].to_numpy().tolist()
    singles = [exchanger_scenario({}) for _ in points]
    for scenario, point in zip(singles, points, strict=True):
        for side, T in zip(("evaporator", "condenser"), point, strict=True):
            scenario["cycle"][side]["secondary"]["inlet_temperature"] = f"{T} K"
    split = split_scenario(split_cases)
    (theirs, cops), (ours, _), (alone, tables), (coils, wet) = best_times(
        lambda: np.array([machine.cop_heating(*T) for T in points]),
        lambda: solved(batch),
        lambda: [cyclesim.run(one, jobs=1).table for one in singles],
        lambda: solved(split),
    )
    assert (wet["condensate_kg_s"] > 0).all()
    theirs, our_cops = theirs / peer_cases, [table["cop_heating"].item() for table in tables]
    yield row("two UA", "TESPy", ours / cases, theirs, 1500, (sample["cop_heating"], cops))
    yield row("the same, one case", "TESPy", alone / peer_cases, theirs, 10, (our_cops, cops))
    yield row("wet split unit", "TESPy, two UA", coils / split_cases, theirs, 40)


def booster_against_tespy(cases=20_000, peer_cases=20):
    scenario = booster_scenario(cases)
    keys = [key for key in scenario["sweep"] if key != "samples"]
    sample = solved(scenario).head(peer_cases).sort_values(keys[1])
    machine, points = peers.TespyBooster(120e3, 30e3, (0.7, 0.65)), sample[keys].to_numpy().tolist()
    (ours, _), (theirs, cops) = best_times(
        lambda: solved(scenario), lambda: np.array([machine.cop_cooling(*at) for at in points])
    )
    times = ours / cases, theirs / peer_cases
    return row("CO2 booster", "TESPy", *times, 1000, (sample["cop_cooling"], cops))


def main():
    pure_peers = [("HEOS", False, 15), ("BICUBIC&HEOS", False, "")]
    rows = list(against_coolprop("R134a", 100_000, 5000, pure_peers))
    for blend in ("R454B", "R407C", "R448A"):
        rows += against_coolprop(blend, 100_000, 100, [("HEOS", True, 200)])
    rows += [*against_tespy(), booster_against_tespy()]
    print(pd.DataFrame(rows).fillna("").to_string(index=False))


if __name__ == "__main__":
    main()
