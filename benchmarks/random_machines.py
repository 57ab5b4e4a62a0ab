"""Seeded scenarios of plausible machines, over every layout, component model and kind of fluid."""

import numpy as np

import cyclesim

FLUIDS = (
    *("R134a", "R32", "R290", "R1234yf", "R1234ze(E)", "R600a", "R717", "R22", "R1233zd(E)"),
    *("R410A", "R407C", "R454B", "R448A", "R455A", "R513A", "R404A"),
)
CAPACITY = 6000.0  # W, about which every size is scattered


def random_scenario(seed, samples):
    """One structure and one fluid, with a Latin hypercube over all its sizes and temperatures."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    cycle, sweep = {}, {"samples": samples, "seed": seed}

    def span(key, low, high, unit=""):
        sweep[key] = {"from": f"{low:.6g} {unit}", "to": f"{high:.6g} {unit}"}

    layout = pick("basic", "basic", "transcritical", "economiser", "flash-tank")
    gas_cooler = layout == "transcritical" or (layout != "basic" and random.random() < 0.15)
    name = "R744" if gas_cooler else pick(*FLUIDS)
    cycle |= {"layout": layout, "mode": pick("heating", "cooling")}
    fluid = cyclesim.Fluid(name)
    suction = fluid.state(T=273.15, q=1.0)
    liquid = fluid.state(T=308.15, p=9e6) if gas_cooler else fluid.state(T=313.15, q=0.0)
    flow = CAPACITY / (suction.h - liquid.h)
    displacement = flow / suction.rho / 50 * 1e6

    model = pick("efficiency", "reciprocating", "scroll")
    cycle["compressor"] = {"model": model, "speed": "3000 rpm"}
    span("compressor.displacement", 0.6 * displacement, 1.6 * displacement, "cm3")
    span(*pick(("compressor.heat_loss", 0, 0.15), ("compressor.shell_UA", 0, 4, "W/K")))
    if model == "efficiency":
        span("compressor.isentropic_efficiency", 0.5, 0.85)
        span("compressor.volumetric_efficiency", 0.7, 1)
    else:
        span("compressor.constant_loss", 0, 250, "W")
        span("compressor.proportional_loss", 0.05, 0.3)
        span("compressor.suction_heating", 0, 0.5)
        span("compressor.leakage_area", 0, 0.006 * displacement, "mm2")
    if model == "scroll":
        span("compressor.volume_ratio", 1.8, 3.2)
    if model == "reciprocating":
        span("compressor.clearance", 0.01, 0.06)
        span("compressor.valve_area", displacement, 3 * displacement, "mm2")
    if random.random() < 0.25:
        cycle["capacity_by"] = pick("size", "speed")
        span("capacity", 0.5 * CAPACITY, 1.3 * CAPACITY, "W")

    for side in ("evaporator", "condenser"):
        sizing = pick("saturation", "UA", "UA", "pinch", "approach", "geometry")
        cycle[side] = _exchanger(side, sizing, gas_cooler, flow, suction.rho, pick, span)
        if random.random() < 0.3:
            span(f"{side}.pressure_drop", 0, 0.06 * suction.p / 1e3, "kPa")
    if not gas_cooler:
        span("condenser.subcooling", 0, 8, "K")
    elif random.random() < 0.3:
        cycle["condenser"]["pressure"] = "optimal"
    else:
        span("condenser.pressure", 80, 125, "bar")

    area = flow / np.sqrt(2 * liquid.rho * (liquid.p - suction.p)) * 1e6
    device = pick("thermostatic", "thermostatic", "thermostatic", "orifice", "capillary")
    cycle["expansion"] = {"model": device}
    if device == "thermostatic":
        span("evaporator.superheat", 0, 10, "K")
    elif device == "orifice":
        span("expansion.area", 0.4 * area, 1.0 * area, "mm2")
    else:
        bore = np.sqrt(4 * area / np.pi)
        span("expansion.diameter", 1.4 * bore, 1.9 * bore, "mm")
        span("expansion.length", 400 * bore, 900 * bore, "mm")

    if random.random() < 0.35:
        span("suction_line.effectiveness", 0.1, 0.8)
    if layout in ("economiser", "flash-tank") and random.random() < 0.3:
        cycle["high_stage"] = {"speed": "3000 rpm", "isentropic_efficiency": 0.7}
        span("high_stage.displacement", 0.45 * displacement, 0.8 * displacement, "cm3")
    if layout == "economiser":
        span("injection.superheat", 1, 6, "K")
        span("injection.approach", 2, 7, "K")
    return {"refrigerants": [name], "cycle": cycle, "sweep": sweep}


def _exchanger(side, sizing, gas_cooler, flow, vapour_density, pick, span):
    is_condenser = side == "condenser"
    if sizing == "saturation":
        if is_condenser and gas_cooler:
            span("condenser.outlet_temperature", 20, 42, "C")
            return {}
        span(f"{side}.saturation_temperature", *((28, 60) if is_condenser else (-25, 12)), "C")
        return {"saturation_basis": pick("mean", "dew", "bubble")}

    liquid = "water" if is_condenser else "ethylene-glycol"
    medium = liquid if sizing == "geometry" else pick(liquid, "air")
    exchanger = {"secondary": {"fluid": medium}}
    if medium == "ethylene-glycol":
        exchanger["secondary"]["concentration"] = 0.4
    inlet = (18, 42 if gas_cooler else 50) if is_condenser else (-12, 18)
    span(f"{side}.secondary.inlet_temperature", *inlet, "C")
    if pick(True, False):
        span(f"{side}.secondary.temperature_change", 3, 12 if is_condenser else 7, "K")
    else:
        rate = CAPACITY / 6 / (1000 if medium == "air" else 4000)
        span(f"{side}.secondary.mass_flow", 0.7 * rate, 2 * rate, "kg/s")

    if sizing == "geometry":
        bore = np.sqrt(4 * flow / (np.pi * vapour_density * 9)) * 1e3  # vapour at 9 m/s
        exchanger |= {"model": "tube-in-tube"}
        span(f"{side}.geometry.inner_diameter", 0.9 * bore, 1.3 * bore, "mm")
        span(f"{side}.geometry.outer_diameter", 1.3 * bore + 6, 1.3 * bore + 10, "mm")
        span(f"{side}.geometry.length", 6, 20, "m")
        span(f"{side}.geometry.enhancement", 1, 2.5)
        return exchanger
    exchanger["model"] = pick("counterflow", "counterflow", "parallel", "crossflow")
    ranges = {"UA": (300, 3000, "W/K"), "pinch": (1, 8, "K"), "approach": (3, 14, "K")}
    span(f"{side}.{sizing}", *ranges[sizing])
    return exchanger
