"""Vessels in which spare charge collects: after the condenser, and after the evaporator."""

from typing import Any, ClassVar

import numpy as np

from cyclesim.arrays import PerCase
from cyclesim.components.exchangers.side import SideNode
from cyclesim.components.node import CHARGE, Column, Component, Node, Results
from cyclesim.components.part import Share, Volume
from cyclesim.errors import InputError
from cyclesim.fluids.state import State


class VesselNode(Node[Any]):
    """What enters leaves unchanged. Its level is the business of the exchanger that feeds it."""

    is_line = stores_liquid = True
    results: ClassVar[Results] = CHARGE | {
        "liquid_level": Column("The share of its volume that is liquid.", lambda node: node.level)
    }

    @property
    def has_volume(self) -> bool:
        return True

    def leaving(self, port: str) -> State:
        return self.inlet.state

    @property
    def feeder(self) -> SideNode:
        feeder = self.upstream()
        assert isinstance(feeder, SideNode)
        return feeder

    @property
    def level(self) -> PerCase:
        return self.feeder.vessel_level if self.feeder.fills_vessel else self.part.liquid_level

    @property
    def charge(self) -> PerCase:
        """Above the critical pressure, it is full of what enters."""
        inlet = self.inlet
        liquid = np.fmax(inlet.state.rho, inlet.bubble.rho)
        vapour = np.fmin(inlet.state.rho, inlet.dew.rho)
        return self.part.volume * (vapour + self.level * (liquid - vapour))


class ReceiverNode(VesselNode):
    def check(self) -> None:
        if self.upstream().heat_sign <= 0:
            raise InputError("a receiver follows a condenser. Elsewhere, use a separator.")


class AccumulatorNode(VesselNode):
    def check(self) -> None:
        if self.upstream().heat_sign >= 0:
            raise InputError("an accumulator follows an evaporator. Elsewhere, use a separator.")


class Receiver(Component):
    node: ClassVar = ReceiverNode
    noun: ClassVar = "receiver"

    volume: Volume
    """Of the vessel, for the charge."""
    liquid_level: Share = 0.2
    """The share of its volume that is liquid. With a given `charge`, it is a result."""


class Accumulator(Component):
    node: ClassVar = AccumulatorNode
    noun: ClassVar = "accumulator"

    volume: Volume
    """Of the vessel, for the charge."""
    liquid_level: Share = 0.0
    """The share of its volume that is liquid. With a given `charge` and a fixed expansion device,
    it is a result."""
