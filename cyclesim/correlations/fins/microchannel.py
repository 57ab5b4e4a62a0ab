"""Folded louvred fins between flat tubes."""

from dataclasses import dataclass
from functools import cached_property
from math import radians
from typing import ClassVar

import numpy as np
from numpy import log

from cyclesim.arrays import Array, PerCase
from cyclesim.correlations.fins.core import Core, Shape
from cyclesim.correlations.fins.curves import Factors, by_node
from cyclesim.correlations.heat_transfer import Values
from cyclesim.correlations.validity import Validity

USUAL_LOUVRE_ANGLE = radians(28)
LOUVRED_SHARE = 0.85  # of a fin's height: the cuts stop short of the folds

# The sources that were read give only the range of Re. The rest spans the usual coils.
CHANG = Validity(
    "Chang and Wang's correlation for louvred fins on flat tubes",
    {
        "Reynolds_number": (100.0, 3000.0),
        "louvre_angle": (radians(10), radians(35)),
        "louvre_pitch": (0.8e-3, 3e-3),
        "fin_pitch": (0.9e-3, 3e-3),
        "fin_height": (5e-3, 20e-3),
        "tube_depth": (12e-3, 50e-3),
    },
)


@dataclass(frozen=True, kw_only=True, eq=False)
class MicrochannelFins(Core):
    """Lengths are in m. The fins are as deep as the tubes, and each slab acts as if alone."""

    validity: ClassVar = CHANG

    rows: Values  # slabs, one behind another
    tube_depth: Values  # along the air
    tube_height: Values
    tube_pitch: Values
    fin_pitch: Values  # from one fin to the next, which is half a period of the folds
    fin_thickness: Values
    fin_conductivity: Values  # W/(m K)
    louvre_pitch: Values = 1.3e-3
    louvre_angle: Values = USUAL_LOUVRE_ANGLE

    @property
    def fin_height(self) -> Values:
        return self.tube_pitch - self.tube_height

    @cached_property
    def shape(self) -> Shape:
        """Of rectangular passages. A fin is fed from both ends, and its cut edges add to m."""
        thickness, depth = self.fin_thickness, self.tube_depth
        high, wide = self.fin_height - thickness, self.fin_pitch - thickness
        cell = self.tube_pitch * self.fin_pitch
        per_coefficient = 2 * (1 + thickness / depth) / (self.fin_conductivity * thickness)
        return Shape(
            area_ratio=self.rows * 2 * (high + wide) * depth / cell,
            open_share=high * wide / cell,
            fin_share=high / (high + wide),
            fin_factor=(self.fin_height / 2 - thickness) * np.sqrt(per_coefficient),
            length=self.louvre_pitch,
        )

    def _dimensions(self) -> dict[str, PerCase]:
        return {name: getattr(self, name) for name in CHANG.limits if name != "Reynolds_number"}

    def _factors(self, reynolds: Array) -> Factors:
        """j of Chang and Wang 1997 and f of Chang et al. 2000, for Re = G lp / mu of 100 to 3000.

            j = Re^-0.49 (angle/90)^0.27 (fp/lp)^-0.14 (fl/lp)^-0.29 (td/lp)^-0.23 (ll/lp)^0.68
                (tp/lp)^-0.28 (t/lp)^-0.05
            f = 4.97 Re^(0.6049 - 1.064 angle^-0.2) ln(0.9 + sqrt(t/fp))^-0.527
                (ln(0.3 Re) dh/lp)^-2.966 (fp/ll)^(-0.7931 tp/fl) (tp/th)^-0.0446
                ln(1.2 + (lp/fp)^1.4)^-3.553 angle^-0.477

        The angle is in degrees; lp and ll are a louvre's pitch and length; fp, fl and t a fin's
        pitch, height and thickness; tp, td and th a tube's pitch, depth and height.

        The paper has another f below Re 150. It is left out, because on thin tubes it jumps down by
        up to 40 %, away from Kim and Bullard's fit (2002) to tests at such flows.
        """
        held = {name: by_node(CHANG.held(name, size)) for name, size in self._dimensions().items()}
        lp, fp, fl = held["louvre_pitch"], held["fin_pitch"], held["fin_height"]
        td, angle = held["tube_depth"], np.degrees(held["louvre_angle"])
        # Below 0.01, the first logarithm of f is negative.
        t = fp * by_node(np.clip(self.fin_thickness / self.fin_pitch, 0.02, 0.2))
        th = fl * by_node(np.minimum(self.tube_height / self.fin_height, 0.5))
        tp, ll = fl + th, LOUVRED_SHARE * fl
        dh = 2 * (fl - t) * (fp - t) / (fl + fp - 2 * t)

        j = (angle / 90) ** 0.27 * (fp / lp) ** -0.14 * (fl / lp) ** -0.29 * (td / lp) ** -0.23
        j = j * (ll / lp) ** 0.68 * (tp / lp) ** -0.28 * (t / lp) ** -0.05 * reynolds**-0.49
        f1 = reynolds ** (0.6049 - 1.064 * angle**-0.2) * log(0.9 + (t / fp) ** 0.5) ** -0.527
        f2 = (log(0.3 * reynolds) * dh / lp) ** -2.966 * (fp / ll) ** (-0.7931 * tp / fl)
        f3 = (tp / th) ** -0.0446 * log(1.2 + (lp / fp) ** 1.4) ** -3.553 * angle**-0.477
        return Factors(j, 4.97 * f1 * f2 * f3)
