"""The same cycles on CoolProp and on TESPy, written as an expert would for speed."""

import logging

import CoolProp as cp
import numpy as np

import cyclesim

SUPERHEAT = SUBCOOLING = 5.0
EFFICIENCY = 0.7
SWEPT_RATE = 20e-6 * 50  # m3/s
_COOLPROP_NAMES = {"R290": "Propane", "R744": "CO2"}


def coolprop_state(name, backend="HEOS"):
    fractions = cyclesim.Fluid(name).mole_fractions
    state = cp.AbstractState(backend, "&".join(_COOLPROP_NAMES.get(n, n) for n in fractions))
    if len(fractions) > 1:
        state.set_mole_fractions([float(x) for x in fractions.values()])
    return state


def coolprop_cycle(state, T_evap, T_cond, impose_phase=True):
    """Cooling COP and discharge temperature, between two dew points; NaN where CoolProp raises."""

    def update(phase, *inputs):
        if impose_phase:
            state.unspecify_phase() if phase is None else state.specify_phase(phase)
        state.update(*inputs)

    try:
        update(None, cp.QT_INPUTS, 1.0, T_evap)
        p_evap = state.p()
        update(None, cp.QT_INPUTS, 1.0, T_cond)
        p_cond = state.p()
        update(None, cp.PQ_INPUTS, p_cond, 0.0)
        update(cp.iphase_liquid, cp.PT_INPUTS, p_cond, state.T() - SUBCOOLING)
        h_liquid = state.hmass()
        update(cp.iphase_gas, cp.PT_INPUTS, p_evap, T_evap + SUPERHEAT)
        h_suction = state.hmass()
        update(cp.iphase_gas, cp.PSmass_INPUTS, p_cond, state.smass())
        work = (state.hmass() - h_suction) / EFFICIENCY
        update(cp.iphase_gas, cp.HmassP_INPUTS, h_suction + work, p_cond)
        return (h_suction - h_liquid) / work, state.T()
    except ValueError:
        return np.nan, np.nan


def _tespy_network():
    from tespy.networks import Network
    from tespy.tools.logger import logger

    logger.setLevel(logging.ERROR)
    return Network(iterinfo=False)


class TespyHeatPump:
    """Water to water, with two moving-boundary exchangers of given UA. It starts from its last."""

    def __init__(self, fluid, evaporator_UA, condenser_UA, source_fall, sink_rise):
        from tespy import components as parts
        from tespy.connections import Connection, Ref

        self.network = _tespy_network()
        closer, valve = parts.CycleCloser("closer"), parts.Valve("valve")
        self.compressor = parts.Compressor("compressor", eta_s=EFFICIENCY)
        evaporator = parts.MovingBoundaryHeatExchanger("evaporator", pr1=1, pr2=1)
        self.condenser = parts.MovingBoundaryHeatExchanger("condenser", pr1=1, pr2=1)
        suction = Connection(evaporator, "out2", self.compressor, "in1")
        liquid = Connection(self.condenser, "out1", valve, "in1")
        self.source = Connection(parts.Source("source"), "out1", evaporator, "in1")
        self.sink = Connection(parts.Source("sink"), "out1", self.condenser, "in2")
        cooled = Connection(evaporator, "out1", parts.Sink("cooled"), "in1")
        warmed = Connection(self.condenser, "out2", parts.Sink("warmed"), "in1")
        self.network.add_conns(
            Connection(self.compressor, "out1", closer, "in1"),
            Connection(closer, "out1", self.condenser, "in1"),
            Connection(valve, "out1", evaporator, "in2"),
            *(suction, liquid, self.source, self.sink, cooled, warmed),
        )
        suction.set_attr(fluid={fluid: 1}, v=SWEPT_RATE, td_dew=SUPERHEAT, T_dew=278.0)
        liquid.set_attr(td_bubble=SUBCOOLING, T_bubble=313.0)
        self.source.set_attr(fluid={"water": 1}, p=2e5, T=288.0)
        self.sink.set_attr(fluid={"water": 1}, p=2e5, T=303.0)
        cooled.set_attr(T=Ref(self.source, 1, -source_fall))
        warmed.set_attr(T=Ref(self.sink, 1, sink_rise))
        self.network.solve("design")  # at given temperatures first, for starting values
        suction.set_attr(T_dew=None)
        liquid.set_attr(T_bubble=None)
        evaporator.set_attr(UA=evaporator_UA)
        self.condenser.set_attr(UA=condenser_UA)
        self.network.solve("design")

    def cop_heating(self, T_source, T_sink):
        self.source.set_attr(T=T_source)
        self.sink.set_attr(T=T_sink)
        self.network.solve("design")
        return (
            -self.condenser.Q.val_SI / self.compressor.P.val_SI
            if self.network.converged
            else np.nan
        )


class TespyBooster:
    """A CO2 booster with a flash-gas bypass. It starts from its last solution."""

    def __init__(self, chilled_W, frozen_W, efficiencies):
        from tespy import components as parts
        from tespy.connections import Connection

        self.network, self.heat = _tespy_network(), chilled_W + frozen_W
        main, booster = self.compressors = [
            parts.Compressor(name, eta_s=efficiency)
            for name, efficiency in zip(("main", "booster"), efficiencies, strict=True)
        ]
        cooler = parts.SimpleHeatExchanger("gas cooler", pr=1)
        chilled = parts.SimpleHeatExchanger("chilled", pr=1, Q=chilled_W)
        frozen = parts.SimpleHeatExchanger("frozen", pr=1, Q=frozen_W)
        closer, receiver = parts.CycleCloser("closer"), parts.DropletSeparator("receiver")
        splitter, mixer = parts.Splitter("splitter"), parts.Merge("mixer", num_in=3)
        valves = [parts.Valve(f"valve {number}") for number in range(4)]
        self.cooled = Connection(cooler, "out1", valves[0], "in1")
        flashed = Connection(valves[0], "out1", receiver, "in1")
        self.chilled = Connection(chilled, "out1", mixer, "in1")
        cold = Connection(frozen, "out1", booster, "in1")
        suction = Connection(mixer, "out1", main, "in1")
        self.network.add_conns(
            Connection(main, "out1", closer, "in1"),
            Connection(closer, "out1", cooler, "in1"),
            Connection(receiver, "out1", splitter, "in1"),
            Connection(splitter, "out1", valves[1], "in1"),
            Connection(valves[1], "out1", chilled, "in1"),
            Connection(splitter, "out2", valves[2], "in1"),
            Connection(valves[2], "out1", frozen, "in1"),
            Connection(booster, "out1", mixer, "in2", h0=490e3),
            Connection(receiver, "out2", valves[3], "in1"),
            Connection(valves[3], "out1", mixer, "in3"),
            *(self.cooled, flashed, self.chilled, cold, suction),
        )
        self.cooled.set_attr(fluid={"CO2": 1}, p=90e5, T=308.15, m0=1.0)
        flashed.set_attr(p=38e5)
        self.chilled.set_attr(T_dew=265.15, td_dew=6)
        cold.set_attr(T_dew=241.15, td_dew=8)
        suction.set_attr(h0=445e3)
        self.network.solve("design")

    def cop_cooling(self, T_chilled, p_gas_cooler):
        self.chilled.set_attr(T_dew=T_chilled)
        self.cooled.set_attr(p=p_gas_cooler)
        self.network.solve("design")
        power = sum(compressor.P.val_SI for compressor in self.compressors)
        return self.heat / power if self.network.converged else np.nan
