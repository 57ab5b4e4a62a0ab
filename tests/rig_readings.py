"""A made-up test of a heat pump, with its exact results from CoolProp."""

import numpy as np
from CoolProp.CoolProp import PropsSI

C = 273.15
DISPLACEMENT, SPEED = 30e-6, 50.0
ACCURACY = {
    "temperatures": "0.1 K",
    "pressures": "0.25 % of 25 bar",
    "mass_flow": "0.3 % of reading",
    "power": "0.5 % of reading + 2 W",
    "source_flow": "1 % of reading",
    "sink_flow": "0.002 kg/s",
    "speed": "10 rpm",
    "displacement": "exact",
}


def perfect_test(fluid="R290", p=(5e5, 16e5), T=(10, 75, 40)):
    """Readings, in SI, that CoolProp balances exactly; and the results that they should give."""
    (low, high), (T1, T2, T3), flow = p, np.add(T, C), 0.013
    h1, s1, rho1 = (PropsSI(name, "T", T1, "P", low, fluid) for name in "HSD")
    h2, h3 = (PropsSI("H", "T", T, "P", high, fluid) for T in (T2, T3))
    work = PropsSI("H", "P", high, "S", s1, fluid) - h1
    power, cooling, heating = flow * (h2 - h1) + 100, flow * (h1 - h3), flow * (h2 - h3)

    def water(T):
        return PropsSI("H", "T", T + C, "P", 2e5, "Water")

    readings = {
        **{"p_suction": low, "p_discharge": high, "T_suction": T1, "T_discharge": T2},
        **{"T_liquid": T3, "mass_flow": flow, "power": power},
        **{"speed": SPEED, "displacement": DISPLACEMENT},
        **{
            "T_source_in": 17 + C,
            "T_source_out": 12 + C,
            "T_sink_in": 25 + C,
            "T_sink_out": 35 + C,
        },
        "source_flow": cooling / (water(17) - water(12)),
        "sink_flow": heating / (water(35) - water(25)),
    }
    expected = {
        "cop_heating_refrigerant": heating / power,
        "cop_cooling_refrigerant": cooling / power,
        "heating_capacity_refrigerant_W": heating,
        "cooling_capacity_refrigerant_W": cooling,
        "isentropic_efficiency": flow * work / power,
        "isentropic_efficiency_by_temperature": work / (h2 - h1),
        "volumetric_efficiency": flow / (rho1 * DISPLACEMENT * SPEED),
        "shell_loss_W": 100,
        "superheat_K": T1 - PropsSI("T", "P", low, "Q", 1, fluid),
    }
    return readings, expected


GOOD, EXPECTED = perfect_test()
T_DEW, T_BUBBLE = PropsSI("T", "P", 5e5, "Q", 1, "R290"), PropsSI("T", "P", 16e5, "Q", 0, "R290")
