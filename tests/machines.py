"""Short ways to describe and solve a cycle in a test."""

import cyclesim


def water(inlet, change, **more):
    return {"fluid": "water", "inlet_temperature": inlet, "temperature_change": change} | more


def scenario(*refrigerants, **changes):
    """A saturation-specified cycle at 0 and 45 C. Write a dot in a key as two underscores."""
    cycle = {
        "compressor": {"isentropic_efficiency": 0.7, "displacement": "20 cm3", "speed": "50 Hz"},
        "evaporator": {"saturation_temperature": "0 C", "superheat": "5 K"},
        "condenser": {"saturation_temperature": "45 C", "subcooling": "3 K"},
    }
    overrides = {key.replace("__", "."): value for key, value in changes.items()}
    conditions = [{"name": "test"} | overrides]
    return {"refrigerants": list(refrigerants), "cycle": cycle, "conditions": conditions}


def case(refrigerant, expected="ok", **changes):
    """The one row of results."""
    (row,) = cyclesim.run(scenario(refrigerant, **changes)).table.itertuples()
    assert row.status == expected, row.message
    return row
