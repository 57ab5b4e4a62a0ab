"""What every finned surface answers, in SI.

The methods run inside a Newton solver, so they broadcast, and stay continuous and finite for any
positive flow. Mass flux is that of the air ahead of the coil, on the whole face.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from cyclesim.correlations.heat_transfer import Phase, Values
from cyclesim.correlations.validity import Excursion


class AirFilm(NamedTuple):
    coefficient: Values  # W/(m2 K), on fins and tubes
    pressure_drop: Values  # Pa, through the whole depth of a dry coil


class Surface(Protocol):
    @property
    def area_ratio(self) -> Values:
        """The area of fins and tubes that the air touches, in all rows, over the face's."""

    def film(self, face_flux: Values, air: Phase) -> AirFilm: ...

    def efficiency(self, coefficient: Values) -> Values:
        """Of the whole dry surface: 1 - (A_fin/A) (1 - eta_fin)."""

    def wet_friction_ratio(self) -> Values:
        """The pressure drop when all of it is wet, over that when it is dry."""

    def excursions(self, face_flux: Values, air: Phase) -> Iterator[Excursion]: ...
