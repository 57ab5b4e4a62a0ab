"""The columns of a run that only some scenarios have: the smallest room, and TEWI."""

import numpy as np

from cyclesim.arrays import Array
from cyclesim.inputs.law_checks import knows_charge
from cyclesim.inputs.room_checks import room_lfl
from cyclesim.inputs.scenario import Scenario
from cyclesim.studies.batches import Cases, Outcome
from cyclesim.studies.room_size import room_columns
from cyclesim.studies.tewi import tewi_columns, yearly_electricity_kWh


class LawColumns:
    def __init__(self, scenario: Scenario) -> None:
        self._settings, points = scenario.settings, scenario.points
        self._has_room = knows_charge(scenario.settings, scenario.cycles)
        self._has_baseline = scenario.baseline is not None
        if self._has_room:
            fluids = [scenario.refrigerants[point.refrigerant].fluid for point in points]
            swept = [axis.key for axis in scenario.sweep.axes]
            limits = [room_lfl(refrigerant, swept) for refrigerant in scenario.refrigerants]
            self._lfl = np.array([limits[point.refrigerant] for point in points], float)
            self._is_2L = np.array([fluid.safety_class == "A2L" for fluid in fluids])
        if self._settings.tewi:
            self._heats = np.array([[c.mode == "heating" for c in p.cycles] for p in points])
            self._leakages = [refrigerant.leakage for refrigerant in scenario.refrigerants]
            self._refrigerant = np.array([point.refrigerant for point in points])

    def room(self, cases: Cases, outcome: Outcome) -> dict[str, Array]:
        if not self._has_room:
            return {}
        charge, equipment = outcome("charge_kg"), self._settings.equipment
        if equipment and equipment.charge:
            charge = np.full(len(cases), equipment.charge)
        height = self._settings.installation_height
        return room_columns(charge, self._lfl[cases.point], self._is_2L[cases.point], height)

    def tewi(self, cases: Cases, outcome: Outcome, reference_rows: Array) -> dict[str, Array]:
        """The reference is the baseline, or without one the first refrigerant of each setting."""
        assert self._settings.tewi
        keys, variant = self._settings.tewi, 0 if cases.variant is None else cases.variant
        power = outcome("power_W") + np.nan_to_num(outcome("auxiliary_power_W"))
        heats = self._heats[cases.point, variant]
        cop = np.where(heats, outcome("system_cop_heating"), outcome("system_cop_cooling"))
        electricity = yearly_electricity_kWh(keys, power, power * cop, reference_rows)
        baseline_rows = reference_rows if self._has_baseline else None
        gwp = np.where(np.isnan(power), np.nan, outcome.gwp)
        own = self._leakages, self._refrigerant[cases.point]
        return tewi_columns(keys, gwp, outcome("charge_kg"), electricity, baseline_rows, *own)
