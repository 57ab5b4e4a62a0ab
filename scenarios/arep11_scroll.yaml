# One scroll compressor (Copeland ZP21K5E) on a calorimeter, with R410A and with R32. Measured by
# Shrestha, Mahderekal, Sharma and Abdelaziz (ORNL), AHRI Low-GWP AREP Test Report 11, 2013; the
# table is from a secondary transcription.
#
# The model is fitted to the R410A rows alone, so its R32 results are predictions:
#   cyclesim calibrate arep11_scroll.yaml
version: 1
name: AREP 11 scroll compressor, from R410A to R32
refrigerants: [R410A, R32]
baseline: R410A

cycle:
  mode: cooling
  compressor:
    model: scroll
    displacement: 20.32 cm3
    speed: 3500 rpm
    volume_ratio: 2.5
    constant_loss: 200 W
    proportional_loss: 0.15
    leakage_area: 0.1 mm2
    internal_UA: 3 W/K
    shell_UA: 2 W/K
    ambient_temperature: 35 °C
  evaporator: {saturation_basis: dew}
  condenser: {saturation_basis: dew}

measurements:
  file: arep11_scroll.csv
  mapping:                # each row is an operating point of its own
    evaporator.saturation_temperature: T_suc_dew_F
    condenser.saturation_temperature: T_dis_dew_F
    evaporator.superheat: superheat_F
    condenser.subcooling: subcooling_F
    cop_cooling: {column: EER_Btu_Wh, unit: Btu/Wh}
    power: power_W
    mass_flow: m_dot_lb_h
    T_discharge: T_dis_F

calibration:
  parameters:
    compressor.displacement: [19 cm3, 23 cm3]    # the effective intake; 20.32 cm3 is reported
    compressor.volume_ratio: [1.5, 4]
    compressor.constant_loss: [0 W, 600 W]
    compressor.proportional_loss: [0, 0.6]
    compressor.leakage_area: [0 mm2, 0.5 mm2]
    compressor.internal_UA: [0 W/K, 15 W/K]
    compressor.shell_UA: [0 W/K, 10 W/K]
  match: {mass_flow: 1 %, power: 1 %, T_discharge: 1 K}    # the three independent channels
  fit_on: {refrigerant: R410A}

provenance:
  reported: [compressor.speed]
  assumed: [compressor.ambient_temperature]
