# Fourteen refrigerants in one water-to-water heat pump, at four conditions. Measured by Sand,
# Vineyard and Nowak (ORNL), ASHRAE Technical Data Bulletin 6(1), 66-75, 1990, and taken from the
# tables of Park (1992). Seven heating COPs that do not exceed their own cooling COP by more than
# 0.2 are marked suspect: they are shown, but neither fitted nor scored.
#
# One set of values serves every refrigerant and condition. The ten fitted ones are effective
# values that stand in for what was not reported; they are not measurements of the rig. A run
# shows the in-sample error. For the error of a prediction:
#   cyclesim calibrate ornl_1990.yaml --cross-validate refrigerant
version: 1
name: ORNL alternative-refrigerant rig, 1990
refrigerants: [R32, R125, R143a, R22, R218, R12, R134a, R152a, R134, R124, R142b, RC318, R114, R143]
baseline: R22
conditions: [-8.3C heating, 8.3C heating, 27.8C cooling, 35C cooling]
measurements: {file: ornl_1990_measured.csv, only_measured: true}

cycle:
  compressor:
    model: reciprocating
    displacement: 20.4 cm3        # reported
    speed: 3450 rpm               # assumed: usual at 60 Hz
    clearance: 0.013              # fitted
    valve_area: 17.6 mm2          # fitted
    constant_loss: 173 W          # fitted
    proportional_loss: 0.61       # fitted
    suction_heating: 0.71         # fitted
    heat_loss: 0.2                # fitted
  evaporator:
    model: tube-in-tube
    superheat: 8 K                # assumed: the needle valve was set by hand
    geometry:
      length: 3 m                 # reported
      inner_diameter: 8 mm        # assumed
      outer_diameter: 14 mm       # assumed
      enhancement: 8              # fitted
      friction_multiplier: 8.7    # fitted
    secondary: {fluid: ethylene-glycol, concentration: 30 %}    # assumed; water but at -8.3C
  condenser:
    model: tube-in-tube
    subcooling: 14 K              # fitted
    geometry:
      length: 3 m                 # reported
      inner_diameter: 8 mm        # assumed
      outer_diameter: 14 mm       # assumed
      enhancement: 2.4            # fitted
      friction_multiplier: 8.7    # fitted: the evaporator's

calibration:
  parameters:
    compressor.clearance: [0.01, 0.15]
    compressor.valve_area: [8 mm2, 100 mm2]
    compressor.constant_loss: [0 W, 600 W]
    compressor.proportional_loss: [0, 1]
    compressor.suction_heating: [0, 1]
    compressor.heat_loss: [0, 0.5]
    evaporator.geometry.enhancement: [1, 8]
    condenser.geometry.enhancement: [1, 8]
    evaporator.geometry.friction_multiplier:
      {min: 1, max: 30, also: [condenser.geometry.friction_multiplier]}
    condenser.subcooling: [0 K, 15 K]
  match: {cop_heating: 8 %, cop_cooling: 10 %, isentropic_efficiency: 0.04}

provenance:
  reported: [compressor.displacement, evaporator.geometry.length, condenser.geometry.length]
  assumed:
    - compressor.speed
    - evaporator.superheat
    - evaporator.geometry.inner_diameter
    - evaporator.geometry.outer_diameter
    - evaporator.secondary.concentration
    - condenser.geometry.inner_diameter
    - condenser.geometry.outer_diameter
  fitted:
    - compressor.clearance
    - compressor.valve_area
    - compressor.constant_loss
    - compressor.proportional_loss
    - compressor.suction_heating
    - compressor.heat_loss
    - evaporator.geometry.enhancement
    - condenser.geometry.enhancement
    - evaporator.geometry.friction_multiplier
    - condenser.geometry.friction_multiplier
    - condenser.subcooling
