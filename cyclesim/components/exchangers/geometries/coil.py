"""What all finned coils share."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np

from cyclesim import units
from cyclesim.arrays import Array, PerCase
from cyclesim.components.exchangers.geometries.geometry import ALUMINIUM, Geometry
from cyclesim.components.findings import Finding
from cyclesim.components.part import Conductivity, Factor, Length
from cyclesim.correlations.fins.surface import Surface
from cyclesim.errors import Fault, InputError
from cyclesim.exchange.coil_march import PASS, Inflow
from cyclesim.files.schema import Quantity

Rows = Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=1, le=24)]
_INCH = 0.0254


class Coil(Geometry):
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("fin_pitch", "fins_per_inch"),)
    # Whether the refrigerant takes every bank of a row before it goes on to the next row.
    goes_row_by_row: ClassVar[bool]

    length: Length
    """The finned length of each tube."""
    tube_pitch: Length
    """From one tube's centre to the next one's, across the air."""
    fin_pitch: Length = None
    """From one fin to the next. `14 FPI` is read too."""
    fins_per_inch: Annotated[PerCase, Quantity(units.DIMENSIONLESS, ge=1, le=60)] = None
    """In place of `fin_pitch`: the fins on an inch of tube."""
    fin_thickness: Length = 0.00011
    """Of the sheet that the fins are made of."""
    fin_conductivity: Conductivity = ALUMINIUM
    """Of the fins. The default is that of aluminium."""
    header_volume: Annotated[PerCase, Quantity(units.VOLUME, ge=0)] = 0.0
    """Of all headers and distributors. They hold refrigerant at the coil's mean density."""
    air_side_multiplier: Factor = 1.0
    """Multiplies the air's heat-transfer coefficient."""

    def check(self) -> None:
        if not self.given("fin_pitch", "fins_per_inch"):
            raise InputError("give the fin_pitch, or the fins_per_inch.", code=Fault.MISSING)

    @property
    def pitch_of_fins(self) -> PerCase:
        return _INCH / self.fins_per_inch if self.fin_pitch is None else self.fin_pitch

    @property
    def face_area(self) -> PerCase:
        raise NotImplementedError

    @property
    def depth_in_rows(self) -> PerCase:
        raise NotImplementedError

    @property
    def surface(self) -> Surface:
        raise NotImplementedError

    @property
    def face_shares(self) -> list[PerCase]:
        """Of each of its `banks`."""
        raise NotImplementedError

    def pass_table(self, count: int, from_liquid_end: bool) -> Array:
        """Of shape (cases, passes), from the end at which the air enters. See `coil_march`.

        A fraction of a row is a last row that is that much shallower.
        """
        rows, banks = self.depth_in_rows, list(enumerate(self.face_shares))
        banks = banks if from_liquid_end else banks[::-1]
        order = [(row, bank) for bank in banks for row in range(int(np.ceil(np.max(rows))))]
        if self.goes_row_by_row:
            order.sort(key=lambda place: place[0])
        table = np.empty((count, len(order)), PASS)
        for column, (row, (bank, share)) in zip(table.T, order, strict=True):
            column["surface"] = share * np.clip(rows - row, 0, 1) / rows
            column["air"], column["bank"] = share, bank
            if self.goes_row_by_row and bank != banks[0][0]:
                column["inflow"] = Inflow.BESIDE
            else:
                column["inflow"] = Inflow.BEHIND if row else Inflow.FRESH
        return table

    def contradictions(self, where: str) -> Iterator[Finding]:
        text = f"the {where}'s fins leave no gap: its fin_thickness is too large for their pitch"
        yield Finding(2 * self.fin_thickness >= self.pitch_of_fins, text)
