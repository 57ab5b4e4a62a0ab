"""A kind of component takes two classes and a line in the registry.

The registry is read when the package is imported, so the new kind lives in a process of its own.
"""

import json
import subprocess
import sys

from pytest import approx

from cyclesim import Fluid
from tests.oracles import ROOT

PROGRAM = '''
import json
from typing import ClassVar

from cyclesim.components.node import Column, Component, Node
from cyclesim.components.part import Power
from cyclesim.components.registry import TYPES


class HeaterNode(Node["Heater"]):
    is_line = True
    exergy_account = "pipes"
    results: ClassVar = {"T_out_C": Column("Leaving.", lambda node: node.outlet.state.T - 273.15)}

    def leaving(self, port):
        return self.inlet.h + self.part.heat / self.inlet.mass_flow

    @property
    def energy_input(self):
        return self.part.heat


class Heater(Component):
    """Passes a given heat to the refrigerant."""

    node: ClassVar = HeaterNode
    noun: ClassVar = "heater"

    heat: Power


TYPES["heater"] = Heater

import cyclesim
from cyclesim.inputs.json_schema import scenario_schema

components = {
    "pump": {"type": "compressor", "isentropic_efficiency": 0.7},
    "hot": {"type": "condenser", "saturation_temperature": "45 C"},
    "cold": {"type": "evaporator", "saturation_temperature": "0 C", "capacity": "3 kW"},
    "tape": {"type": "heater"},
}
cycle = {"components": components, "connections": ["pump -> hot -> valve -> cold -> tape -> pump"]}
sweep = {"tape.heat": ["100 W", "400 W"]}
table = cyclesim.run({"refrigerants": ["R134a"], "cycle": cycle, "sweep": sweep}).table
offered = list(scenario_schema()["$defs"]["type.heater"]["properties"])
print(json.dumps([table["tape.T_out_C"].tolist(), offered]))
'''


def test_a_registered_kind_is_drawn_swept_solved_and_in_the_schema():
    done = subprocess.run([sys.executable, "-c", PROGRAM], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    temperatures, offered = json.loads(done.stdout)

    fluid = Fluid("R134a")
    dew, liquid = fluid.state(T=273.15, q=1.0), fluid.state(T=318.15, q=0.0)
    flow = 3000 / (dew.h - liquid.h)
    expected = [fluid.state(p=dew.p, h=dew.h + heat / flow).T - 273.15 for heat in (100, 400)]
    assert temperatures == approx(expected, abs=1e-4)
    assert offered == ["type", "heat"]
