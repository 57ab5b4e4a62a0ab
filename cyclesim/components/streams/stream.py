"""A secondary stream that carries a known heat: its temperature against the heat passed."""

from dataclasses import dataclass

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.streams.properties import heat_capacity
from cyclesim.lazy import lazy

# Four-point Gauss-Lobatto quadrature from 0 to 1. Its first and last nodes are the stream's ends.
_NODES = np.array([0.0, 0.5 - 0.1 * 5**0.5, 0.5 + 0.1 * 5**0.5, 1.0])


@dataclass
class Stream:
    """A stream of constant heat capacity. Temperatures are in K."""

    T_in: PerCase
    T_out: PerCase
    heat_gain: PerCase  # W; negative if the stream is cooled
    capacity_rate: PerCase  # Q / (T_out - T_in), W/K; infinite for a stream that only boils

    @property
    def T_mean(self) -> PerCase:
        return (self.T_in + self.T_out) / 2

    @property
    def entropy_gain(self) -> PerCase:
        """C ln(T_out/T_in), in W/K."""
        return self.capacity_rate * np.log1p((self.T_out - self.T_in) / self.T_in)

    @property
    def kinks(self) -> tuple[PerCase, ...]:
        """The shares of the heat at which `temperature_at` has a corner, in rising order."""
        return ()

    def temperature_at(self, share: PerCase) -> PerCase:
        """The temperature once a share of the heat, from 0 at the inlet to 1, has passed.

        `share` may have any shape that ends in the cases' axis.
        """
        return self.T_in + (self.T_out - self.T_in) * share


class WaterStream(Stream):
    """Liquid water, whose cp rises by 16 % from 40 to 250 C and so is integrated along it."""

    @lazy
    def mean_cp(self) -> PerCase:
        """(h_out - h_in) / (T_out - T_in), in J/(kg K)."""
        return _mean(self._cp)

    @property
    def entropy_gain(self) -> PerCase:
        """m times the integral of cp dT / T, in W/K."""
        cp_over_ln_T = _mean(self._cp / self._T) / _mean(1 / self._T)
        return super().entropy_gain * cp_over_ln_T / self.mean_cp

    def temperature_at(self, share: PerCase) -> PerCase:
        """The cubic in the share that has the true slope, dT/dh = 1/cp, at both ends."""
        at_inlet, at_outlet = self.mean_cp / self._cp[0] - 1, self.mean_cp / self._cp[-1] - 1
        rise = self.T_out - self.T_in
        T = share * (rise * (at_inlet + at_outlet))  # then in place, as `share` may be large
        T -= rise * (2 * at_inlet + at_outlet)
        T *= share
        T += rise * (1 + at_inlet)
        T *= share
        T += self.T_in
        return T

    @lazy
    def _T(self) -> Array:
        """The temperatures at the quadrature's nodes, along the first axis."""
        return self.T_in + np.multiply.outer(_NODES, self.T_out - self.T_in)

    @lazy
    def _cp(self) -> Array:
        return heat_capacity("water", None, self._T)


def _mean(at_nodes: Array) -> PerCase:
    return (at_nodes[0] + at_nodes[3] + 5 * (at_nodes[1] + at_nodes[2])) / 12
