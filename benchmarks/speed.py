"""Speed beside CoolProp and TESPy, as ratios within one run, with the answers compared.

    python -m benchmarks.speed

Our side is always the whole of `cyclesim.run` on one thread: reading the scenario, every result
column, and the table. The peers work out the COP alone. Every case has its own temperatures. Each
time is the best of three.
"""

import time

import numpy as np
import pandas as pd

import cyclesim
from benchmarks import peers

COMPRESSOR = {"isentropic_efficiency": peers.EFFICIENCY, "displacement": "20 cm3", "speed": "50 Hz"}


def best_time(work):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def ours(scenario):
    """Seconds for each case, and the table."""
    seconds, table = best_time(lambda: cyclesim.run(scenario, jobs=1).table)
    assert (table["status"] == "ok").all()
    return seconds / len(table), table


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


def row(work, peer, our_time, peer_time, our_cop, peer_cop, target):
    return {
        "work": work,
        "peer": peer,
        "ours, us": round(our_time * 1e6, 1),
        "peer, us": round(peer_time * 1e6, 1),
        "ratio": round(peer_time / our_time, 1),
        "target": target,
        "worst COP difference": f"{np.nanmax(abs(peer_cop / our_cop - 1)):.1e}",
        "peer unsolved": f"{np.isnan(peer_cop).sum()} of {len(peer_cop)}",
    }


def against_coolprop(fluid, cases, peer_cases, peer_kinds):
    seconds, table = ours(saturation_scenario(fluid, cases))
    sample = table.head(peer_cases)
    temperatures = sample.filter(like="saturation_temperature").to_numpy().tolist()
    for backend, imposed, target in peer_kinds:
        state = peers.coolprop_state(fluid, backend)

        def work(state=state, imposed=imposed):
            return np.array([peers.coolprop_cycle(state, *T, imposed)[0] for T in temperatures])

        peer_seconds, cops = best_time(work)
        peer = f"CoolProp {backend}" + ", phase imposed" * imposed
        our_cops = sample["cop_cooling"].to_numpy()
        yield row(fluid, peer, seconds, peer_seconds / peer_cases, our_cops, cops, target)


def against_tespy(cases=20_000, peer_cases=20):
    keys = [f"{side}.secondary.inlet_temperature" for side in ("evaporator", "condenser")]
    spans = ({"from": "283 K", "to": "293 K"}, {"from": "298 K", "to": "318 K"})
    seconds, table = ours(
        exchanger_scenario({"samples": cases} | dict(zip(keys, spans, strict=True)))
    )
    # In order, so that TESPy starts each case from a close neighbour.
    sample = table.head(peer_cases).sort_values(keys[1])
    machine = peers.TespyHeatPump("R134a", 500, 500, source_fall=3, sink_rise=5)
    points = sample[keys].to_numpy().tolist()
    peer_seconds, cops = best_time(lambda: np.array([machine.cop_heating(*T) for T in points]))
    peer, our_cops = peer_seconds / peer_cases, sample["cop_heating"].to_numpy()
    yield row("two UA exchangers", "TESPy", seconds, peer, our_cops, cops, 100)

    singles = [exchanger_scenario({}) for _ in points]
    for scenario, point in zip(singles, points, strict=True):
        for side, T in zip(("evaporator", "condenser"), point, strict=True):
            scenario["cycle"][side]["secondary"]["inlet_temperature"] = f"{T} K"
    seconds, tables = best_time(lambda: [cyclesim.run(one, jobs=1).table for one in singles])
    our_cops = np.array([one["cop_heating"].item() for one in tables])
    yield row("the same, one case", "TESPy", seconds / peer_cases, peer, our_cops, cops, 2)


def main():
    pure_peers = [("HEOS", False, 4), ("HEOS", True, 8), ("BICUBIC&HEOS", False, "")]
    rows = list(against_coolprop("R134a", 100_000, 5000, pure_peers))
    for blend in ("R454B", "R407C", "R448A"):
        rows += against_coolprop(blend, 100_000, 40, [("HEOS", False, 50), ("HEOS", True, 100)])
    rows += against_tespy()
    print(pd.DataFrame(rows).to_string(index=False))


if __name__ == "__main__":
    main()
