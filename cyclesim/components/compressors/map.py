"""A compressor by its maker's polynomials (AHRI 540, EN 12900, and their variable-speed forms)."""

import functools
from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import WithJsonSchema

from cyclesim import units as unit_table
from cyclesim.arrays import PerCase
from cyclesim.components.compressors.compression import Lift
from cyclesim.components.compressors.compressor import Compressor
from cyclesim.components.compressors.map_checks import capacity_findings, fault_in_file
from cyclesim.components.compressors.map_rating import Rating
from cyclesim.components.findings import Finding
from cyclesim.components.part import Difference, Pressure, Share, Speed, Temperature
from cyclesim.errors import InputError
from cyclesim.files.maps.reader import MapFile, MapFormat, MapLabels, read_map
from cyclesim.files.schema import Text
from cyclesim.fluids.fluid import Fluid, medium_of
from cyclesim.fluids.medium import Medium

_SUCTION_KEYS = ("superheat", "return_gas_temperature")
_RATING_KEYS = (*_SUCTION_KEYS, "subcooling", "gas_cooler_outlet_temperature")
_LABELS_SCHEMA = {
    "type": "object",
    "properties": {name: {"type": ["string", "number"]} for name in MapLabels.model_fields},
    "additionalProperties": False,
}


class MapCompressor(Compressor):
    alternatives: ClassVar = (*Compressor.alternatives, _SUCTION_KEYS)

    model: Literal["map"]
    """A compressor that is given by its maker's polynomials."""
    file: Text
    """A table with the coefficients of power, and of mass flow or cooling capacity."""
    refrigerant: Text
    """The one that the map was measured with."""
    units: Literal["ip", "si"]
    """`ip` is °F, W, lb/h and Btu/h; `si` is °C, with other units given here or in the file."""
    power_unit: Text | None = None
    """The unit of the map's power, for a file that does not give it."""
    mass_flow_unit: Text | None = None
    """The unit of the map's mass flow, for a file that does not give it."""
    capacity_unit: Text | None = None
    """The unit of the map's capacity. In an SI map it is that of the power by default."""
    speed_unit: Text | None = None
    """The unit of the file's speeds where it gives none, or of N in its polynomials."""
    discharge_pressure_unit: Text | None = None
    """Says that the second variable is the discharge pressure, as in a transcritical CO2 map. Only
    such a map can feed a gas cooler."""
    mapping: Annotated[MapLabels | None, WithJsonSchema(_LABELS_SCHEMA)] = None
    """The file's own label for `power`, `mass_flow`, `capacity` or `speed`."""
    sheet: Text | None = None
    """The workbook's sheet, where the file leaves it in doubt."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the file leaves it in doubt."""
    encoding: Text | None = None
    """The text's encoding, such as cp1252, where the file leaves it in doubt."""
    superheat: Difference = None
    """At which the map holds. Give it or `return_gas_temperature`, unless the file does."""
    return_gas_temperature: Temperature = None
    """In place of `superheat`, for a map at one suction temperature."""
    subcooling: Difference = None
    """At which the map's capacity holds. A map without mass flow is assumed to have 0 K."""
    gas_cooler_outlet_temperature: Temperature = None
    """At which the capacity of a map in discharge pressure holds. Such a map needs it if it has no
    mass flow."""
    superheat_correction: Share = 0.75
    """How much of a change in suction density reaches the flow. The default is assumed."""
    rated_speed: Speed = None
    """At which a map of one speed holds, if that is not the `speed` of the scenario's `cycle`."""
    min_evaporating_temperature: Temperature = None
    """The envelope's lowest suction dew point. A case outside the envelope is flagged."""
    max_evaporating_temperature: Temperature = None
    """The envelope's highest suction dew point."""
    min_condensing_temperature: Temperature = None
    """The envelope's lowest discharge dew point."""
    max_condensing_temperature: Temperature = None
    """The envelope's highest discharge dew point."""
    min_discharge_pressure: Pressure = None
    """The envelope's lowest discharge pressure."""
    max_discharge_pressure: Pressure = None
    """The envelope's highest discharge pressure."""

    _contents: MapFile

    def check(self) -> None:
        super().check()
        if self.rated_speed is not None and self.speed is None:
            raise InputError("with a rated_speed, give the speed too.")
        if self.discharge_pressure_unit:
            unit_table.to_si(1.0, self.discharge_pressure_unit, unit_table.PRESSURE)
        elif self.gas_cooler_outlet_temperature is not None:
            raise InputError("a gas_cooler_outlet_temperature needs a discharge_pressure_unit.")
        _rated_medium(self.refrigerant)
        form = MapFormat(*(getattr(self, key) for key in MapFormat._fields))
        self._contents = read_map(self.file, form)
        rating = self._rating()
        if rating.superheat is None and rating.return_gas_temperature is None:
            raise InputError("give the superheat or return_gas_temperature at which the map holds.")
        if self.covers_speeds and self.speed is None:
            raise InputError("this map covers several speeds. Give the speed, such as '60 Hz'.")
        lacks_outlet = rating.pressure_unit and rating.gas_cooler_outlet_temperature is None
        if lacks_outlet and not self._contents.mass_flow:
            raise InputError(
                "this map has no mass flow. Give the gas_cooler_outlet_temperature at which its "
                "capacity holds."
            )
        with np.errstate(all="ignore"):
            if fault := fault_in_file(rating, self.refrigerant):
                raise InputError(fault, self.file)

    @property
    def is_sized(self) -> bool:
        return True

    @property
    def can_feed_gas_cooler(self) -> bool:
        return bool(self.discharge_pressure_unit)

    @property
    def covers_speeds(self) -> bool:
        """Whether the file says how flow and power change with the speed."""
        return self._contents.covers_speeds

    @property
    def speed_in_file(self) -> float | None:
        """At which a map of one speed holds, if its file says."""
        return None if self.covers_speeds else self._contents.power[0].speed

    def flow_and_power(self, lift: Lift, speed: PerCase) -> tuple[PerCase, PerCase]:
        """The map's volume flow and isentropic efficiency hold at equal dew points, for any fluid.

            m = m_map (rho_rated / rho_map) (1 + F (rho / rho_rated - 1)),    P = m dh_s / eta_map

        in kg/s and W. rho_rated is this fluid's density at the map's superheat. F, the
        `superheat_correction`, is assumed to be the customary 0.75 unless it is given. A map in
        discharge pressure is read at an equal pressure ratio. With a map of one speed, flow and
        power are in proportion to the speed.
        """
        rating = self._rating()
        suction_dew = lift.medium.state(p=lift.suction.p, q=1.0)
        map_dew = rating.dew(suction_dew.T)
        point = rating.point(map_dew, self._second_variable(lift, map_dew.p), speed)
        rho_rated = rating.suction(lift.medium, suction_dew).rho
        gain = 1 + self.superheat_correction * (lift.suction.rho / rho_rated - 1)
        gain = gain * rho_rated / point.lift.suction.rho
        if speed is not None and not self.covers_speeds:
            gain = gain * speed / (self.speed if self.rated_speed is None else self.rated_speed)
        flow, power = rating.mass_flow(point), rating.power(point)
        return gain * flow, gain * power * lift.work / point.lift.work

    def cautions(self, lift: Lift) -> Iterator[Finding]:
        yield from super().cautions(lift)
        rating = self._rating()
        T_suction_dew = lift.medium.state(p=lift.suction.p, q=1.0).T
        yield from self._envelope_cautions(lift, T_suction_dew)
        p_own = rating.medium.state(T=T_suction_dew, q=1.0).p
        is_own = abs(p_own / lift.suction.p - 1) <= 1e-4
        yield Finding(~is_own, f"the compressor map is carried over from {self.refrigerant}")
        discharge = self._second_variable(lift, rating.dew(T_suction_dew).p)
        yield from capacity_findings(rating, self.refrigerant, T_suction_dew, discharge, self.speed)
        yield from self._input_cautions(np.full(np.shape(T_suction_dew), True))

    def speed_cautions(self, speed: PerCase) -> Iterator[Finding]:
        speeds = np.array([polynomial.speed for polynomial in self._contents.power])
        if len(speeds) > 1:
            low, high = speeds[0], speeds[-1]
            text = f"outside the compressor map's speeds, {60 * low:g} to {60 * high:g} rpm"
            yield Finding((speed < low * (1 - 1e-6)) | (speed > high * (1 + 1e-6)), text)

    def _envelope_cautions(self, lift: Lift, T_suction_dew: PerCase) -> Iterator[Finding]:
        p = lift.isentropic.p
        reached = {
            "evaporating_temperature": T_suction_dew,
            "condensing_temperature": lift.medium.state(p=p, q=1.0).T,  # NaN in a gas cooler
            "discharge_pressure": p,
        }
        for name, value in reached.items():
            for end, beyond in (("min", np.less), ("max", np.greater)):
                if (limit := self._stated(f"{end}_{name}")) is not None:
                    outside = beyond(value, limit) & (abs(value / limit - 1) > 1e-8)
                    yield Finding(outside, "outside the compressor map's envelope")
        floors = map(self._stated, ("min_discharge_pressure", "min_condensing_temperature"))
        if self.discharge_pressure_unit and all(floor is None for floor in floors):
            yield Finding(
                p < lift.medium.member("p_critical"),
                "a transcritical compressor map is used below the critical pressure: if it holds "
                "there, give its min_discharge_pressure",
            )

    def _input_cautions(self, every_case: PerCase) -> Iterator[Finding]:
        """On keys that have no effect, or that the file contradicts."""
        for note in self._contents.notes:
            yield Finding(every_case, note)
        for key in self.given(*_RATING_KEYS):
            if key not in _SUCTION_KEYS and not self._contents.capacity:
                yield Finding(every_case, f"the map has no capacity, so its {key} has no effect")
            elif (in_file := self._contents.conditions.get(key)) is not None:
                differs = every_case & (abs(getattr(self, key) - in_file) > 0.2)
                yield Finding(differs, f"the compressor map's file states another {key}")

    def _second_variable(self, lift: Lift, p_map_suction: PerCase) -> PerCase:
        if self.discharge_pressure_unit:
            return p_map_suction * lift.ratio
        return lift.medium.state(p=lift.isentropic.p, q=1.0).T

    def _stated(self, key: str) -> PerCase:
        """A key's value in the scenario, or else in the file; None if it is in neither."""
        given = getattr(self, key)
        return self._contents.conditions.get(key) if given is None else given

    def _rating(self) -> Rating:
        conditions = {key: self._stated(key) for key in _RATING_KEYS}
        if self.return_gas_temperature is not None:
            conditions["superheat"] = None
        medium, scale = _rated_medium(self.refrigerant), "°F" if self.units == "ip" else "°C"
        return Rating(self._contents, medium, scale, self.discharge_pressure_unit, **conditions)


@functools.cache
def _rated_medium(refrigerant: str) -> Medium:
    return medium_of(Fluid(refrigerant))
