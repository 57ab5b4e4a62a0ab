"""The keys of the `seasonal` section that are for EN 14825."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag, model_validator

from cyclesim import units
from cyclesim.components.part import Share
from cyclesim.errors import InputError
from cyclesim.files.schema import Quantity, Section
from cyclesim.inputs.tables.lab_table import TableFile

Climate = Literal["average", "warmer", "colder"]
Application = Literal["low", "medium"]
_Applications = Annotated[
    Annotated[Literal["both", "low", "medium"], Tag("one")]
    | Annotated[list[Application], Field(min_length=1), Tag("each")],
    Discriminator(lambda given: "each" if isinstance(given, list | tuple) else "one"),
]
_Load = Annotated[Any, Quantity(units.POWER, ge=1, le=1e9)]
_Idle = Annotated[Any, Quantity(units.POWER, ge=0, le=1e9)]
_Loads = Annotated[
    Annotated[_Load, Tag("one")]
    | Annotated[dict[Climate, _Load], Field(min_length=1), Tag("each")],
    Discriminator(lambda given: "each" if isinstance(given, dict) else "one"),
]
_Bivalent = Annotated[Any, Quantity(units.TEMPERATURE, ge=213.15 - 1e-9, le=288.15 + 1e-9)]
_Bivalents = Annotated[
    Annotated[_Bivalent, Tag("one")]
    | Annotated[dict[Climate, _Bivalent], Field(min_length=1), Tag("each")],
    Discriminator(lambda given: "each" if isinstance(given, dict) else "one"),
]
_SIMULATION_KEYS = ("outlet", "mean_outlet", "water_flow", "cooling_application")


class En14825Keys(Section):
    """SCOP and SEER by the bin method of EN 14825."""

    design_load: _Loads | None = None
    """The building's load at the design temperature: one value, or one for each climate.
    It is the heating load, unless only cooling is rated."""
    medium_design_load: _Loads | None = None
    """In place of `design_load` for the medium application, where both are rated."""
    cooling_design_load: _Load = None
    """The load at 35 °C outdoors. By default the capacity there."""
    modes: list[Literal["heating", "cooling"]] | None = Field(None, min_length=1)
    """By default those that the machine is for, or that the table has points for."""
    climates: list[Climate] | None = Field(None, min_length=1)
    """By default, all that have a design load and, if points are declared, points."""
    declared: TableFile | None = None
    """A table of tests or declared points, which takes the place of the simulated machine."""
    bivalent_temperature: _Bivalents | None = None
    """Of declared points: no heater is needed from it up. One value, or one for each climate."""
    source: Literal["air", "brine", "water"] | None = None
    """Outdoor air, or in heating brine at 0 °C or water at 10 °C. By default the outdoor
    exchanger's, or else air."""
    sink: Literal["water", "air"] | None = None
    """What is heated or cooled indoors. By default the indoor exchanger's, or else water. Air is at
    20 °C in heating and 27 °C in cooling."""
    application: _Applications = "low"
    """Water at 35 °C (low) or at 55 °C (medium) in the coldest weather, or both."""
    cooling_application: Literal["fan-coil", "floor"] = "fan-coil"
    """Chilled water at 7 °C or at 18 °C in the hottest weather."""
    cooling_hours: Literal["room", "comfort"] | None = None
    """Those of a room air conditioner (by default, air to air up to 12 kW) or a comfort chiller."""
    outlet: Literal["variable", "fixed"] = "variable"
    """Whether the water's temperature follows the weather."""
    mean_outlet: bool = False
    """Whether a machine that cycles runs hotter, to meet the outlet temperature on average."""
    water_flow: Literal["fixed", "variable"] = "fixed"
    """Which is kept from the rating point: the water's flow, or else its temperature rise."""
    operating_limit: Annotated[Any, Quantity(units.TEMPERATURE, ge=200, le=280.15 + 1e-9)] = None
    """The outdoor temperature below which an electric heater takes over. By default, that of the
    coldest point."""
    degradation: Share = None
    """The cycling coefficient Cd, for points that have none. By default 0.9 for water and 0.25 for
    air."""
    defrost_factor: Annotated[Any, Quantity(units.DIMENSIONLESS, ge=0.1, le=1)] = 1.0
    """Multiplies the COP of the points below 7 °C, in place of any frost estimate. Measured points
    include defrost already."""
    reversible: bool = True
    """Whether the unit both heats and cools. If not, EN 14825 also charges it the other season's
    off and crankcase hours, and AHRI 210/240 rates it as cooling only."""
    thermostat_off_power: _Idle = 0.0
    """Drawn while the building needs no heating or cooling."""
    standby_power: _Idle = 0.0
    """Drawn in standby, for which only the cooling season has hours."""
    crankcase_power: _Idle = 0.0
    """Of the crankcase heater."""
    off_power: _Idle = 0.0
    """Drawn outside its season by a unit that is not reversible."""

    @model_validator(mode="after")
    def _keys_go_together(self) -> "En14825Keys":
        if self.declared and (idle := [k for k in _SIMULATION_KEYS if k in self.model_fields_set]):
            raise InputError(f"{idle[0]} has no effect on declared points. Remove it.")
        if self.bivalent_temperature is not None and not self.declared:
            raise InputError(
                "bivalent_temperature is for declared points. A simulated machine's follows from "
                "its size and the design load. Remove it."
            )
        if self.mean_outlet and self.water_flow == "variable":
            raise InputError("mean_outlet needs 'water_flow: fixed'.")
        if isinstance(self.design_load, dict):
            for climate in self.climates or ():
                if climate not in self.design_load:
                    raise InputError(f"design_load has none for the {climate} climate. Add one.")
        return self

    @property
    def applications(self) -> list[str]:
        if isinstance(self.application, list):
            return list(dict.fromkeys(self.application))
        return ["low", "medium"] if self.application == "both" else [self.application]

    def design_loads(self, usual: list[str]) -> dict[str, float]:
        """W, for each climate to rate. `usual` serves if the section names none."""
        if not isinstance(self.design_load, dict):
            assert self.design_load is not None
            return dict.fromkeys(self.climates or usual, float(self.design_load))
        return {climate: self.design_load[climate] for climate in self.climates or self.design_load}

    def bivalent_in(self, climate: str) -> float | None:
        """The bivalent temperature that is given for a climate, in K."""
        given: Any = self.bivalent_temperature
        return given.get(climate) if isinstance(given, dict) else given

    def media(self, outdoor_fluid: object, indoor_fluid: object) -> tuple[str, str]:
        """The source and the sink: outdoors and indoors, in cooling too."""
        own = "brine" if str(outdoor_fluid).endswith("glycol") else outdoor_fluid
        source = self.source or (str(own) if own in ("brine", "water") else "air")
        return source, self.sink or ("air" if indoor_fluid == "air" else "water")

    def rating_point(self, source: str, sink: str, application: str) -> str:
        """The EN 14511 point at which a machine that heats is sized."""
        outdoor = {"air": "A7", "brine": "B0", "water": "W10"}[source]
        water = "W35" if application == "low" else "W55"
        return f"{outdoor}/{'A20' if sink == 'air' else water}"

    def cooling_point(self, source: str, sink: str) -> str:
        """The same for a machine that cools."""
        outdoor = {"air": "A35", "brine": "B30", "water": "W30"}[source]
        water = "W7" if self.cooling_application == "fan-coil" else "W18"
        return f"{outdoor}/{'A27' if sink == 'air' else water}"
