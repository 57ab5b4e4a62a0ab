"""What all finned cores share: from j and f to a coefficient, a pressure drop and an efficiency."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.correlations.fins.curves import Curves, Factors, nodes
from cyclesim.correlations.fins.surface import AirFilm
from cyclesim.correlations.heat_transfer import Phase, Values
from cyclesim.correlations.validity import Excursion, Validity

WET_FRICTION_RATIO = 1.6


class Shape(NamedTuple):
    area_ratio: PerCase  # fins and tubes of all rows, over the face
    open_share: PerCase  # the narrowest section, over the face
    fin_share: PerCase  # of the area that the air touches
    fin_factor: PerCase  # m L / sqrt(h) of the straight fin that is as efficient
    length: PerCase  # m, in the Reynolds number


class Core(ABC):
    """A `Surface`. Its geometry is worked out on first use, so keep it between a solver's steps."""

    validity: ClassVar[Validity]

    @property
    @abstractmethod
    def shape(self) -> Shape: ...

    @abstractmethod
    def _factors(self, reynolds: Array) -> Factors:
        """The correlation at each of these nodes, for the nearest geometry within its range."""

    @abstractmethod
    def _dimensions(self) -> dict[str, PerCase]:
        """What `validity` limits, but for the Reynolds number."""

    @property
    def _tabulated(self) -> tuple[float, float]:
        return self.validity.limits["Reynolds_number"]

    @cached_property
    def curves(self) -> Curves:
        reynolds = nodes(*self._tabulated)
        return Curves(reynolds, self._factors(reynolds))

    @property
    def area_ratio(self) -> Values:
        return self.shape.area_ratio

    def reynolds(self, face_flux: Values, air: Phase) -> Values:
        return face_flux * self.shape.length / (self.shape.open_share * air.viscosity)

    def film(self, face_flux: Values, air: Phase) -> AirFilm:
        """In W/(m2 K) and Pa, with G the mass flux through the narrowest section A_c.

            h = j G cp Pr^(-2/3),    dp = f (A/A_c) G^2 / (2 rho)

        The air's acceleration as it warms is left out.
        """
        shape = self.shape
        flux = face_flux / shape.open_share
        colburn, friction = self.curves(self.reynolds(face_flux, air))
        return AirFilm(
            colburn * flux * air.cp * air.prandtl ** (-2 / 3),
            friction * shape.area_ratio / shape.open_share * flux**2 / (2 * air.rho),
        )

    def efficiency(self, coefficient: Values) -> Values:
        """1 - (A_fin/A) (1 - tanh(m L) / (m L)), with m^2 = 2 h / (k t) and h in W/(m2 K)."""
        reach = np.maximum(self.shape.fin_factor * np.sqrt(coefficient), 1e-9)
        return 1 - self.shape.fin_share * (1 - np.tanh(reach) / reach)

    def wet_friction_ratio(self) -> Values:
        """A constant: the usual ratio of Wang, Lin and Lee's wet f (2000) to Wang's dry one.

        Both are for uncoated plain fins. The ratio of the two fits scatters with no steady trend,
        and the wet one needs the flow of condensate, so a finer rule would be no truer.
        """
        return WET_FRICTION_RATIO

    def excursions(self, face_flux: Values, air: Phase) -> Iterator[Excursion]:
        reynolds = self.reynolds(face_flux, air)
        return self.validity.excursions(Reynolds_number=reynolds, **self._dimensions())
