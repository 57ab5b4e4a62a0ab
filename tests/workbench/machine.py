"""A scenario whose COP CoolProp gives directly, and tests of that machine."""

from CoolProp.CoolProp import PropsSI

TEXT = """\
# My own note.
version: 1
refrigerants: [R134a]
cycle:
  capacity: 10 kW
  compressor: {isentropic_efficiency: 0.7}
  evaporator:
    saturation_temperature: 0 °C    # measured
    superheat: 5 K
  condenser: {saturation_temperature: 40 °C}
"""
EVAPORATING = ["cycle", "evaporator", "saturation_temperature"]
EFFICIENCY = ["cycle", "compressor", "isentropic_efficiency"]


def heating_cop(T_evap=0.0, T_cond=40.0, efficiency=0.7):
    low, high = (PropsSI("P", "T", T + 273.15, "Q", 0, "R134a") for T in (T_evap, T_cond))
    h1, s1 = (PropsSI(name, "T", T_evap + 278.15, "P", low, "R134a") for name in "HS")
    work = (PropsSI("H", "P", high, "S", s1, "R134a") - h1) / efficiency
    return (h1 + work - PropsSI("H", "P", high, "Q", 0, "R134a")) / work


def lab_table(efficiency):
    """As a European spreadsheet saves it, under the lab's own headings."""
    rows = (f"{T};{heating_cop(T, efficiency=efficiency):.5f}" for T in (-10, -5, 0, 5, 10))
    return "\r\n".join(["Verdampfung (°C);Leistungszahl", *rows]).replace(".", ",").encode("cp1252")


def fields_of(groups):
    """By their paths, joined with slashes."""
    found = {"/".join(map(str, f["path"])): f for group in groups for f in group["fields"]}
    for group in groups:
        found |= fields_of(group["groups"])
    return found
