version: 1
name: ORNL alternative-refrigerant rig, 1990
refrigerants: [R32, R125, R143a, R22, R218, R12, R134a, R152a, R134, R124, R142b, RC318, R143, R114]
baseline: R22
cycle:
  compressor:
    model: reciprocating
    displacement: 20.4 cm3
    speed: 3450 rpm
    clearance: 0.08
    valve_area: 30 mm2
    constant_loss: 300 W
    proportional_loss: 0.3
    suction_heating: 0.3
    heat_loss: 0.2
  evaporator:
    model: tube-in-tube
    geometry: {length: 3 m, inner_diameter: 8 mm, outer_diameter: 16 mm, enhancement: 3, refrigerant_side: annulus}
    superheat: 5 K
  condenser:
    model: tube-in-tube
    geometry: {length: 3 m, inner_diameter: 8 mm, outer_diameter: 16 mm, enhancement: 3, refrigerant_side: annulus}
    subcooling: 5 K
conditions: [-8.3C heating, 8.3C heating, 27.8C cooling, 35C cooling]
measurements: {file: ornl_1990_measured.csv, only_measured: true}
