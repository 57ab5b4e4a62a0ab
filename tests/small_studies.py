"""Quick scenarios for the tests of reports."""

import cyclesim

EVAPORATING, CONDENSING = "evaporator.saturation_temperature", "condenser.saturation_temperature"
CYCLE = {
    "compressor": {"isentropic_efficiency": 0.7, "displacement": "30 cm3", "speed": "3000 rpm"},
    "evaporator": {"saturation_temperature": "0 degC", "superheat": "5 K"},
    "condenser": {"saturation_temperature": "45 degC", "subcooling": "3 K"},
}


def _water(inlet):
    return {"fluid": "water", "inlet_temperature": inlet, "temperature_change": "5 K"}


WATER_TO_WATER = CYCLE | {
    "evaporator": {"pinch": "3 K", "superheat": "5 K", "secondary": _water("12 degC")},
    "condenser": {"pinch": "3 K", "subcooling": "3 K", "secondary": _water("30 degC")},
}


def study(refrigerants=("R134a", "R32", "R290"), **sections):
    scenario = {"version": 1, "refrigerants": list(refrigerants), "cycle": CYCLE}
    return cyclesim.run(scenario | sections)


def span(low, high, steps=None):
    return {"from": f"{low} degC", "to": f"{high} degC"} | ({"steps": steps} if steps else {})


def condensing_at(*temperatures):
    """Conditions, each named by its temperature in degrees Celsius."""
    return [{"name": f"at {T}", CONDENSING: f"{T} degC"} for T in temperatures]
